"""The mesh formats. Those that meshio or trimesh read and write are handled in a child process."""
