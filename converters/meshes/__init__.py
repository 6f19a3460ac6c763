"""The mesh formats of meshio and trimesh. Only `formats` runs in the user's process; the others run in a child."""
