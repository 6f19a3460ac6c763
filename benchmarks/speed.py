"""Time hullgeom beside NavalToolbox in one run, through the public functions of both, and print the ratios.

    python benchmarks/speed.py SMALL.stl LARGE.stl[.gz]

It exits with 1 if a ratio is out of its bounds, or if the two programs disagree. See docs/methods/benchmarks.md.
"""

import argparse
import gzip
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import navaltoolbox
import numpy as np
import trimesh

import hullgeom

HEELS = [float(heel) for heel in range(0, 61, 5)]
DRAFTS_IN_A_TABLE = 20
ROUNDS = 7
SHORTEST_TIMING = 0.2  # Seconds; a quicker call is repeated.
SCALING_FROM = 50_000  # Triangles.
PEAK_MEMORY = """
import sys, hullgeom
hull = hullgeom.load(sys.argv[1])
hullgeom.hydrostatic_table(hull)
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


class Figure(NamedTuple):
    """One measurement and its bounds."""

    name: str
    value: float
    least: float = 0.0
    most: float = np.inf
    detail: str = ""


class Case(NamedTuple):
    """A hull at 45 % of its depth, with G over B at 80 % of the height of the metacentre."""

    hull: hullgeom.Hull
    displacement: float
    cog: tuple[float, float, float]

    @classmethod
    def of(cls, path: Path) -> "Case":
        hull = hullgeom.load(path)
        upright = hullgeom.hydrostatics(hull, float(np.interp(0.45, (0, 1), hull.bounds[:, 2])))
        return cls(hull, upright.displacement, (upright.lcb, 0.0, 0.8 * upright.kmt))

    def curve(self) -> hullgeom.GzCurve:
        return hullgeom.gz_curve(self.hull, displacement=self.displacement, cog=self.cog, heels=HEELS)


def seconds(call: Callable[[], object]) -> float:
    """The mean time of one call."""
    start, count = time.perf_counter(), 0
    while (spent := time.perf_counter() - start) < SHORTEST_TIMING:
        call()
        count += 1
    return spent / count


def ratio(first: Callable[[], object], second: Callable[[], object]) -> tuple[float, str]:
    """The median of the ratios of times taken in turn, so that a busy spell slows both."""
    for _ in range(2):  # The second call of a kernel loads it.
        first(), second()
    times = np.array([(seconds(first), seconds(second)) for _ in range(ROUNDS)])
    detail = "{:.4g} ms and {:.4g} ms".format(*1000 * np.median(times, axis=0))
    return statistics.median(times[:, 0] / times[:, 1]), detail


def beside_the_peer(path: Path, scratch: Path) -> Iterator[Figure]:
    """A GZ curve and a hydrostatic table."""
    case, plain = Case.of(path), scratch / "plain.stl"
    plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
    vessel = navaltoolbox.Vessel(navaltoolbox.Hull(str(plain)))
    stability = navaltoolbox.StabilityCalculator(vessel, 1025.0)
    upright = navaltoolbox.HydrostaticsCalculator(vessel, 1025.0)
    drafts = np.interp(np.linspace(0.25, 0.65, DRAFTS_IN_A_TABLE), (0, 1), case.hull.bounds[:, 2]).tolist()
    name = f"{path.name} ({len(case.hull.faces):,} triangles)"

    their_curve = partial(stability.gz_curve, 1000 * case.displacement, case.cog, HEELS)
    value, detail = ratio(their_curve, case.curve)
    yield Figure(f"{name}: GZ curve, times faster", value, least=300, detail=detail)
    ours = case.curve().gz
    miss = np.abs(their_curve().values() - ours).max() / np.abs(ours).max()
    yield Figure(f"{name}: GZ differs by, % of its peak", 100 * miss, most=2)

    def their_table() -> list[float]:
        return [upright.from_draft(draft).volume for draft in drafts]

    our_table = partial(hullgeom.hydrostatic_table, case.hull, drafts)
    value, detail = ratio(their_table, our_table)
    yield Figure(f"{name}: hydrostatic table, times faster", value, least=100, detail=detail)
    yield Figure(f"{name}: volumes differ by, %", 100 * np.abs(their_table() / our_table().volume - 1).max(), most=0.1)


def scaling(path: Path, scratch: Path) -> Iterator[Figure]:
    """The same hull with each triangle split into sixteen."""
    hull = hullgeom.load(path)
    mesh = trimesh.Trimesh(hull.vertices, hull.faces, process=False)
    while len(mesh.faces) < SCALING_FROM:
        mesh = mesh.subdivide()
    mesh.export(scratch / "coarse.stl")
    mesh.subdivide().subdivide().export(scratch / "fine.stl")
    coarse, fine = Case.of(scratch / "coarse.stl"), Case.of(scratch / "fine.stl")
    value, detail = ratio(fine.curve, coarse.curve)
    counts = f"{len(fine.hull.faces):,} against {len(coarse.hull.faces):,} triangles"
    yield Figure(f"GZ curve on {counts}, times as long", value, most=7, detail=detail)
    if sys.platform == "linux":  # Elsewhere a child's peak is not to be had from the standard library.
        peak = int(run(sys.executable, "-c", PEAK_MEMORY, str(scratch / "fine.stl")).stdout) * 1024
        yield Figure("Peak memory to load and use the finer mesh, MB", peak / 1e6, most=1000)


def run(*command: str) -> subprocess.CompletedProcess[str]:
    """Run a command that must succeed."""
    return subprocess.run(command, capture_output=True, text=True, check=True)


def report(*groups: Iterator[Figure]) -> None:
    """Print a line for each figure, and exit with 1 if any misses."""
    missed = False
    for name, value, least, most, detail in chain(*groups):
        holds = least <= value <= most
        missed |= not holds
        bound = f"at least {least:g}" if least else f"at most {most:g}"
        print(f"{'ok  ' if holds else 'MISS'} {name}: {value:.3g} ({bound}) {detail}", flush=True)
    sys.exit(missed)


def main() -> None:
    """Print a line for each figure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("small", type=Path)
    parser.add_argument("large", type=Path)
    small, large = vars(parser.parse_args()).values()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        report(beside_the_peer(small, scratch), beside_the_peer(large, scratch), scaling(small, scratch))


if __name__ == "__main__":
    main()
