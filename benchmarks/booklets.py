"""The time to write each sample tanker's booklet, in a fresh process and with the hull not cached.

    python benchmarks/booklets.py

It exits with 1 if a figure is out of its bounds. See docs/methods/benchmarks.md.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import hullgeom
from speed import Figure, report


def written(ship: Path, suffix: str) -> float:
    """The seconds from the command's start to its exit."""
    (out := ship.with_suffix(suffix)).unlink(missing_ok=True)
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "hullgeom", "report", ship, out], capture_output=True, check=False)
    assert out.exists()
    return time.perf_counter() - start


def figures(folder: Path) -> Iterator[Figure]:
    """The median of three runs, so that one which compiles does not count."""
    for name in ("tanker1450", "tanker37000"):
        for suffix in (".html", ".pdf"):
            runs = [written(folder / name / "ship.toml", suffix) for _ in range(3)]
            yield Figure(f"{name} as {suffix}, s", median(runs), most=30, detail=f"{min(runs):.3g} to {max(runs):.3g}")


def main() -> None:
    """Print a line for each figure."""
    os.environ["HULLGEOM_CACHE"] = "off"
    with tempfile.TemporaryDirectory() as folder:
        hullgeom.copy_samples(folder)
        report(figures(Path(folder)))


if __name__ == "__main__":
    main()
