"""Shapes: NURBS patches, the loft, closed meshes and their slices."""
