"""The time and the memory to read or refuse large sheets, beside ezdxf's time to open them.

python benchmarks/drawings.py

Each figure comes from a fresh process. Any sheet of up to 6 MB is to be answered within 20 s and 1 GB.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from ezdxf.filemanagement import new

import hullgeom
from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
from hullgeom.converters.lines_plan.write.layout import lay_out
from hullgeom.converters.lines_plan.write.sheet import Label
from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.wireframe.polylines import girths, resampled

CURVES = 18_000


class Run(NamedTuple):
    """What one process took, and what it printed."""

    seconds: float
    megabytes: float
    printed: str


def tanker(folder: Path) -> Hull:
    """The larger sample."""
    hullgeom.copy_samples(folder)
    ship = folder / "tanker37000"
    guides = {key: ship / f"{key}.csv" for key in ("stem", "stern", "deck_edge")}
    return hullgeom.load(ship / "offsets.csv", lpp=168, **guides)  # type: ignore[arg-type]


def exploded(lines: list[Floats], count: int) -> list[Floats]:
    """The curves as about so many single lines."""
    curved = [line for line in lines if len(line) > 5]
    step = sum(girths(line)[-1] for line in curved) / count
    pieces = [line for line in lines if len(line) <= 5]
    for line in curved:
        along = girths(line)
        places = np.union1d(along, np.arange(0, along[-1], step))
        points = np.column_stack([np.interp(places, along, column) for column in line.T])
        pieces += [np.array(pair) for pair in pairwise(points)]
    return pieces


def scribbles(low: Floats, high: Floats, size: float) -> list[Floats]:
    """Random arches in a box, which stand for lettering or for structure."""
    random = np.random.default_rng(0)
    starts, steps = random.uniform(low, high, (CURVES, 1, 2)), random.normal(0, size, (CURVES, 1, 2))
    return list(starts + steps * np.array([(0, 0), (0.5, 0.1), (0.9, 0.5), (1, 1)]))


def write(path: Path, lines: Iterable[Floats], labels: Iterable[Label] = ()) -> Path:
    """On one layer, and with no unit."""
    document = new("R2000", units=0)
    space = document.modelspace()
    for line in lines:
        if len(line) == 2:
            space.add_line(*line.tolist())
        else:
            space.add_lwpolyline(line.tolist())
    for label in labels:
        space.add_text(label.text, height=label.height).set_placement((label.x, label.y))
    document.saveas(path)
    return path


def sheets(folder: Path, hull: Hull) -> dict[str, Path]:
    """The kinds of sheet that take long."""
    usual = lay_out(hull, lines_of(hull, Wanted()))
    lines = [line for strokes in usual.strokes.values() for line, _ in strokes]
    (aft, _, _), (fore, width, top) = hull.bounds
    close = Wanted(np.linspace(aft, fore, 202)[1:-1], np.linspace(0, top, 62)[1:-1], np.linspace(0, width, 32)[1:-1])
    dense = lay_out(hull, lines_of(hull, close))
    dense_lines = [
        resampled(line, 3 * len(line)) if len(line) > 20 else line
        for strokes in dense.strokes.values()
        for line, _ in strokes
    ]
    low, high = usual.bounds()
    beside = np.array([high[0] - low[0], 0])
    return {
        "Exploded into lines": write(folder / "exploded.dxf", exploded(lines, CURVES), usual.labels),
        "200 stations and 60 waterlines": write(folder / "dense.dxf", dense_lines, dense.labels),
        "Beside 18,000 other curves": write(
            folder / "beside.dxf", [*lines, *scribbles(low + beside, high + beside, 3)], usual.labels
        ),
        "18,000 curves and no ship": write(folder / "none.dxf", scribbles(low, high, 20)),
    }


def timed(*arguments: str | Path) -> Run:
    """From start to exit."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        printed = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1000, printed)


def main() -> None:
    """Print the figures."""
    os.environ["HULLGEOM_CACHE"] = "off"
    with tempfile.TemporaryDirectory() as folder:
        hull = tanker(Path(folder))
        for name, path in sheets(Path(folder), hull).items():
            peer = timed("-c", "import sys; from ezdxf import recover; recover.readfile(sys.argv[1])", path)
            ours = timed("-m", "hullgeom", "check", path, "--json")
            answer = (
                f"volume {json.loads(ours.printed)['volume'] / hull.volume - 1:+.2%}" if ours.printed else "refused"
            )
            print(
                f"{name}, {path.stat().st_size / 1e6:.1f} MB: {ours.seconds:.1f} s and {ours.megabytes:.0f} MB, "
                f"{ours.seconds / peer.seconds:.1f} times ezdxf's {peer.seconds:.1f} s; {answer}.",
                flush=True,
            )


if __name__ == "__main__":
    main()
