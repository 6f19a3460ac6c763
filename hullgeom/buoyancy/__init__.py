"""The compiled core, and the hydrostatics that rest on it."""
