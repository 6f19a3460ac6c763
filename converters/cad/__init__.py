"""IGES, STEP, Rhino and geomdl files. All that needs Open CASCADE runs in a child."""
