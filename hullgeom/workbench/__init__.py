"""The workbench: a local page on which to see a hull, correct its reading, float it and load the ship."""
