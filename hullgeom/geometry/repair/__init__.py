"""From any triangles to one closed solid, with a finding for each repair."""
