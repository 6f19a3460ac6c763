"""One module or folder for each file format. They know geometry, and no calculation."""
