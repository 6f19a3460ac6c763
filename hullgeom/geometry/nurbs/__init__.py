"""Trimmed NURBS patches: their outlines, their meshes, and the solid that they bound."""
