"""The ship file, and the spaces, tanks and loads that it describes."""
