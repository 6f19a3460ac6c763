"""Time a batch of STL hulls beside a loop over NavalToolbox, and against its own size and workers.

    python benchmarks/batch.py [--hulls 1000] [--peer 1000] [--tolerance 2e-4]

It exits with 1 if a figure is out of its bounds, or if the answers disagree. See docs/methods/benchmarks.md.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import navaltoolbox
import numpy as np
import psutil

import hullgeom
from hullgeom.core.arrays import Floats
from referee import levers_by_booleans
from speed import HEELS, Figure, report

# NavalToolbox 0.9.3 is wrong by a quarter where the water passes through vertices, as at these hulls' even metres.
DRAFTS = [0.5 * step + 0.125 for step in range(1, 21)]
DRAFT, KG = 6.125, 6.0
GZ_TOLERANCE = 2  # Per cent of the greatest lever.


def write_hulls(folder: Path, count: int, tolerance: float) -> list[Path]:
    """Variants of Series 60."""
    hullgeom.copy_samples(folder)
    parent = hullgeom.load(folder / "series60" / "offsets.csv", lpp=130, tolerance=tolerance)
    hullgeom.save(parent, folder / "parent.stl")
    parent, paths = hullgeom.load(folder / "parent.stl"), [folder / f"{k}.stl" for k in range(count)]
    for path, (length, breadth) in zip(
        paths, np.random.default_rng(0).uniform((110, 18), (150, 24), (count, 2)), strict=True
    ):
        hullgeom.save(hullgeom.transform(parent, length=length, breadth=breadth).hull, path)
    return paths


def ours(paths: list[Path], workers: int) -> tuple[float, float]:
    """The seconds from the command's start to its exit, and the peak megabytes of all its processes together."""
    jobs, table = paths[0].with_name("jobs.csv"), paths[0].with_name("table.csv")
    rows = (f"{path.name},hydrostatics,0.625:10.125:0.5,,\n{path.name},gz,{DRAFT},{KG},0:60:5\n" for path in paths)
    jobs.write_text("file,command,draft,kg,heel\n" + "".join(rows))
    table.with_name("table.csv.resume").unlink(missing_ok=True)
    words = ["batch", "hydrostatics", "--jobs", str(jobs), "-o", str(table), "--workers", str(workers)]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-m", "hullgeom", *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as batch:
        while batch.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (batch, *batch.children())))
            with suppress(psutil.TimeoutExpired):
                batch.wait(0.25)
    seconds = time.perf_counter() - start
    assert batch.returncode == 0
    return seconds, peak / 1e6


def theirs(path: Path) -> tuple[list[float], list[float]]:
    """The volumes and the levers."""
    vessel = navaltoolbox.Vessel(navaltoolbox.Hull(str(path)))
    calculator = navaltoolbox.HydrostaticsCalculator(vessel, 1025.0)
    table = [calculator.from_draft(draft) for draft in DRAFTS]
    load = table[DRAFTS.index(DRAFT)]
    curve = navaltoolbox.StabilityCalculator(vessel, 1025.0).gz_curve(1025 * load.volume, (load.lcb, 0, KG), HEELS)
    return [row.volume for row in table], curve.values()


def agreement(paths: list[Path], volumes: Floats, levers: Floats) -> Iterator[Figure]:
    """Our table against the peer's answers, a row for each hull. A third method settles a disputed GZ curve."""
    with paths[0].with_name("table.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    own_volumes, own_levers = (
        np.reshape([float(row[key]) for row in rows if row[key]], (len(paths), -1))[: len(volumes)]
        for key in ("volume", "gz")
    )
    miss = 100 * np.abs(own_volumes - volumes).max() / own_volumes.max()
    yield Figure("Volume differs by, % of the greatest", miss, most=0.1)
    misses = 100 * np.abs(own_levers - levers).max(axis=1) / own_levers.max()
    disputed = ~(misses <= GZ_TOLERANCE)  # A NaN is in dispute too.
    for k in np.flatnonzero(disputed):
        miss = np.abs(own_levers[k] - levers_by_booleans(paths[k], DRAFT, KG, HEELS)).max()
        detail = f"NavalToolbox differs by {misses[k]:.2g} %"
        yield Figure(f"GZ of {paths[k].name} differs from the referee's by, m", miss, most=1e-5, detail=detail)
    yield Figure(
        "Curves in dispute, %",
        100 * disputed.mean(),
        most=1,
        detail=f"the others differ by {misses[~disputed].max(initial=0):.2g} % of the greatest lever",
    )


def figures(paths: list[Path], for_the_peer: int) -> Iterator[Figure]:
    """The peer's time is scaled up if it was given only some of the hulls."""
    ours(paths[:2], 1)
    start = time.perf_counter()
    volumes, levers = map(np.array, zip(*map(theirs, paths[:for_the_peer]), strict=True))
    peer = (time.perf_counter() - start) * len(paths) / for_the_peer
    runs = np.median([[ours(paths[: len(paths) // 10], 2), ours(paths, 1), ours(paths, 2)] for _ in range(3)], axis=0)
    (few, little), (alone, _), (all_, much) = runs
    yield Figure(
        f"{len(paths)} hulls of {len(hullgeom.load(paths[0]).faces):,} triangles, times faster than NavalToolbox",
        peer / all_,
        least=20,
        detail=f"{peer:.3g} s and {all_:.3g} s",
    )
    yield from agreement(paths, volumes, levers)
    yield Figure(
        "Two workers against one, times faster", alone / all_, least=1.7, detail=f"{alone:.3g} s and {all_:.3g} s"
    )
    yield Figure("Ten times the jobs, times as long", all_ / few, most=11, detail=f"{all_:.3g} s and {few:.3g} s")
    yield Figure(
        "Ten times the jobs, times the memory", much / little, most=1.1, detail=f"{much:.3g} MB and {little:.3g} MB"
    )


def main() -> None:
    """Print a line for each figure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hulls", type=int, default=1000)
    parser.add_argument("--peer", type=int, help="Give the peer only so many.")
    parser.add_argument("--tolerance", type=float, default=2e-4, help="Of the hulls' meshes.")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        report(figures(write_hulls(Path(folder), given.hulls, given.tolerance), given.peer or given.hulls))


if __name__ == "__main__":
    main()
