"""IGES, STEP and Rhino files. Only `formats` runs in the user's process; the others run in a child."""
