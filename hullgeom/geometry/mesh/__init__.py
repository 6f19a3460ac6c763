"""Triangle meshes: their topology, and the clipping, rays and booleans that work on them."""
