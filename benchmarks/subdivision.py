"""The time and the memory of the subdivision index, on the sample box and on the 37,000 t tanker.

    python benchmarks/subdivision.py

It exits with 1 if a figure is out of its bounds. See docs/methods/benchmarks.md.
"""

import os
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import hullgeom
from speed import Figure, report, run

DRAFTS = {"deepest": {"gm": 2.5}, "partial": {"gm": 3}, "light": {"draft": 6, "gm": 5, "trim": 1.5}}
# These zones alone give about a seventh of the cases.
MAIN_BULKHEADS = [7.2, 33.6, 60, 100, 140, 159.5]
CASES = 5000


def box(path: Path) -> Iterator[Figure]:
    """The whole command in a fresh process. Of three runs the median counts, and so not one that compiles."""
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        run(sys.executable, "-m", "hullgeom", "subdivision", str(path))
        runs.append(time.perf_counter() - start)
    yield Figure("The box's 552 cases, s", median(runs), most=5, detail=f"{min(runs):.3g} to {max(runs):.3g}")


def tanker(path: Path) -> Iterator[Figure]:
    """From the ship file to the index, and then again with the memory traced."""
    start = time.perf_counter()
    tables = hullgeom.load_ship(path).to_dict() | {"subdivision": {"ship": "cargo", **DRAFTS}}
    cases = hullgeom.subdivision_index(ship := hullgeom.build_ship(tables)).cases
    spent = time.perf_counter() - start
    yield Figure("Cases of the tanker", cases, least=CASES)
    yield Figure("All of them, s", spent, most=60, detail=f"{spent * CASES / cases:.3g} s for each {CASES}")
    tables["subdivision"]["zones"] = MAIN_BULKHEADS
    hullgeom.subdivision_index(coarse := hullgeom.build_ship(tables))
    beyond, details = [], []
    for each in (coarse, ship):
        tracemalloc.start()
        index = hullgeom.subdivision_index(each)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        beyond.append((peak - kept) / 1e6)
        details.append(f"{beyond[-1]:.3g} MB beyond {kept / 1e6:.3g} MB of results for {index.cases} cases")
        del index
    yield Figure(
        "Memory beyond the results, many cases over few", beyond[1] / beyond[0], most=1.2, detail="; ".join(details)
    )


def main() -> None:
    """Print a line for each figure."""
    os.environ["HULLGEOM_CACHE"] = "off"
    with tempfile.TemporaryDirectory() as folder:
        hullgeom.copy_samples(folder)
        report(box(Path(folder, "box120", "ship.toml")), tanker(Path(folder, "tanker37000", "ship.toml")))


if __name__ == "__main__":
    main()
