"""The damage stability criteria, and the damages that they prescribe."""
