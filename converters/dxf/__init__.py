"""Reading DXF: faces, curves and text, with blocks expanded."""
