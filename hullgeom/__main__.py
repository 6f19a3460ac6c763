"""`python -m hullgeom` is the command."""

from hullgeom.cli.main import run

run()
