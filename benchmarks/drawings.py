"""The time to import a large sheet, beside ezdxf's time to open it. Each figure comes from a fresh process.

python benchmarks/drawings.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
from ezdxf.filemanagement import new

import hullgeom
from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
from hullgeom.converters.lines_plan.write.layout import lay_out
from hullgeom.geometry.curve import divided

VERTICES = 50_000
# Every so many of the curves are exploded into lines.
EXPLODED = 2


def write_sheet(folder: Path) -> tuple[Path, float]:
    """The sample tanker on one layer, with no units and no tags; and its volume."""
    hullgeom.copy_samples(folder)
    ship = folder / "tanker37000"
    hull = hullgeom.load(
        ship / "offsets.csv",
        lpp=168,
        stem=ship / "stem.csv",
        stern=ship / "stern.csv",
        deck_edge=ship / "deck_edge.csv",
    )
    sheet, document = lay_out(hull, lines_of(hull, Wanted())), new("R2000", units=0)
    lines, space = [line for own in sheet.strokes.values() for line, _ in own], document.modelspace()
    parts = -(-VERTICES // sum(map(len, lines)))
    for k, line in enumerate(lines):
        points = np.column_stack([divided(column, parts if len(line) > 5 else 1) for column in line.T]).tolist()
        for piece in pairwise(points) if k % EXPLODED == 0 else [points]:
            space.add_line(*piece) if len(piece) == 2 else space.add_lwpolyline(piece)
    for label in sheet.labels:
        space.add_text(label.text, height=label.height).set_placement((label.x, label.y))
    document.saveas(folder / "sheet.dxf")
    return folder / "sheet.dxf", hull.volume


def timed(*arguments: str | Path) -> tuple[float, str]:
    """The seconds from start to exit, and what Python printed."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def main() -> None:
    """Print the figures."""
    os.environ["HULLGEOM_CACHE"] = "off"
    with tempfile.TemporaryDirectory() as folder:
        path, volume = write_sheet(Path(folder))
        peer, _ = timed("-c", "import sys; from ezdxf import recover; recover.readfile(sys.argv[1])", path)
        ours, found = timed("-m", "hullgeom", "check", path, "--json")
        print(
            f"{path.stat().st_size / 1e6:.1f} MB: {ours:.1f} s, which is {ours / peer:.1f} times ezdxf's {peer:.1f} s."
        )
        print(f"The volume differs by {json.loads(found)['volume'] / volume - 1:.3%}.")


if __name__ == "__main__":
    main()
