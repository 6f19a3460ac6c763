"""Redraw the manual's pictures from the sample ships.

    python docs/tools/draw_pictures.py [NAME ...] [--into FOLDER]

It needs the extras `docs` and `app`. The screenshots also need Chromium on the PATH.
"""

import argparse
import tempfile
from contextlib import chdir
from pathlib import Path

from pictures.catalogue import PICTURES
from pictures.images import save_with_a_palette
from pictures.sample_ships import SHIPS

import hullgeom

FOLDER = Path(__file__).resolve().parent.parent / "pictures"


def main() -> None:
    """Draw the pictures that are named, or all of them, and print the size of each file."""
    parser = argparse.ArgumentParser(description="Redraw the manual's pictures from the sample ships.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"The default is all of: {', '.join(PICTURES)}.")
    parser.add_argument("--into", type=Path, default=FOLDER, metavar="FOLDER", help="The default is docs/pictures.")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in PICTURES]:
        parser.error(f"There is no picture called {', '.join(unknown)}. Choose from: {', '.join(PICTURES)}.")
    folder = arguments.into.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        hullgeom.copy_samples(SHIPS)
        for name in arguments.names or PICTURES:
            file = folder / f"{name}.png"
            save_with_a_palette(PICTURES[name](), file)
            print(f"{file.name}: {file.stat().st_size / 1000:.0f} kB", flush=True)


if __name__ == "__main__":
    main()
