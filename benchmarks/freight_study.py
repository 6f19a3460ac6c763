"""Time the how-to that finds the bulk carrier with the least freight rate, exactly as the manual prints it.

    python benchmarks/freight_study.py

It exits with 1 if a figure is out of its bounds. See docs/methods/benchmarks.md.
"""

import os
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from typing import Any

import hullgeom
from speed import Figure, report

HOW_TO = Path(__file__).parent.parent / "docs" / "how-to" / "design-studies.md"
PICTURE = "freight-rate.png"


def figures() -> Iterator[Figure]:
    """The time runs from the table of offsets to the picture."""
    blocks = re.findall(r"```python\n(.*?)```", HOW_TO.read_text(encoding="utf-8"), re.S)
    found: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        hullgeom.copy_samples("ships")
        start, before = time.perf_counter(), sum(os.times()[:4])
        exec(next(block for block in blocks if PICTURE in block), found)
        seconds, worked = time.perf_counter() - start, sum(os.times()[:4]) - before
    groups = ", ".join(f"{label.lower()}: {len(group)}" for label, group in found["groups"].items())
    yield Figure("The study takes, s", seconds, most=180, detail=f"{worked:.0f} s of processor time")
    yield Figure("Variants that were costed", len(found["costs"]), least=300, detail=groups)
    yield Figure("Variants that fail their stability criteria", len(found["unstable"]), least=1)


def main() -> None:
    """Print a line for each figure."""
    report(figures())


if __name__ == "__main__":
    main()
