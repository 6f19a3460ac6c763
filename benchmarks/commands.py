"""How long a user waits: whole commands from start to exit, with the cache of models off.

    python benchmarks/commands.py SMALL.stl [--earlier HULLGEOM] ["check MODEL --units m" ...]

One GZ curve is timed beside a script of NavalToolbox. The other commands are timed beside an earlier release's command,
if that is given. It exits with 1 if a ratio is out of its bounds. See docs/methods/benchmarks.md.
"""

import argparse
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from speed import HEELS, Case, Figure, report

HULLGEOM = (sys.executable, "-m", "hullgeom")
PEER = """
import sys, navaltoolbox
tonnes, *cog = map(float, sys.argv[2:])
vessel = navaltoolbox.Vessel(navaltoolbox.Hull(sys.argv[1]))
print(navaltoolbox.StabilityCalculator(vessel, 1025.0).gz_curve(1000 * tonnes, tuple(cog), {heels}).values())
"""
SHORT_RUNS, LONG_RUNS = 15, 3
OF_THE_SAMPLES = (
    "hydrostatics {samples}/series60/offsets.csv --lpp 130",
    "stability {samples}/tanker37000/ship.toml",
    "report {samples}/tanker1450/ship.toml {samples}/booklet.pdf",
)


def seconds(command: Sequence[object], **variables: str) -> float:
    """The time from a command's start to its exit. A criterion may fail, but there must be an answer."""
    start = time.perf_counter()
    environment = os.environ | {"HULLGEOM_CACHE": "off"} | variables
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment, check=False)
    if done.returncode not in (0, 1) or "Traceback" in done.stderr:
        sys.exit(done.stderr)
    return time.perf_counter() - start


def one_curve(path: Path, scratch: Path) -> Iterator[Figure]:
    """A GZ curve of a small mesh, beside the peer's script and with nothing compiled yet. The runs take turns."""
    case = Case.of(path)
    load = [f"--displacement={case.displacement}", "--cog={},{},{}".format(*case.cog)]
    ours = [*HULLGEOM, "gz", path, *load, "--heel", ",".join(map(str, HEELS))]
    theirs = [sys.executable, "-c", PEER.format(heels=HEELS), path, case.displacement, *case.cog]
    runs = [
        (seconds(ours), seconds(theirs), seconds(ours, NUMBA_CACHE_DIR=str(scratch / f"empty{k}")))
        for k in range(SHORT_RUNS)
    ]
    later, peer, first = map(statistics.median, zip(*runs, strict=True))
    yield Figure("gz over NavalToolbox's script", later / peer, most=4, detail=f"{later:.3f} s and {peer:.3f} s")
    yield Figure("Its first run over a later one", first / later, most=1.5, detail=f"{first:.3f} s and {later:.3f} s")


def beside_a_release(lines: Sequence[str], earlier: Path | None, samples: Path) -> None:
    """Print each command's time. The first run of each may compile, and does not count."""
    for line in lines:
        words = [word.format(samples=samples) for word in shlex.split(line)]
        commands: list[list[object]] = [[*HULLGEOM, *words], *([[earlier, *words]] if earlier else [])]
        _, *runs = ([seconds(command) for command in commands] for _ in range(1 + LONG_RUNS))
        now, *before = map(statistics.median, zip(*runs, strict=True))
        gain = "".join(f", {then / now:.2f} times faster than {then:.2f} s" for then in before)
        print(f"     {line}: {now:.2f} s{gain}", flush=True)


def main() -> None:
    """Print a line for each figure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("small", type=Path)
    parser.add_argument("more", nargs="*", help="More commands, each in quotes.")
    parser.add_argument("--earlier", type=Path, help="The command of an earlier release, in its own environment.")
    given = parser.parse_intermixed_args()
    with tempfile.TemporaryDirectory() as name:
        # Both releases get the earlier one's samples, since later ones may have keys that it does not know.
        seconds([*([given.earlier] if given.earlier else HULLGEOM), "samples", folder := Path(name)])
        beside_a_release([*OF_THE_SAMPLES, *given.more], given.earlier, folder)
        report(one_curve(given.small, folder))


if __name__ == "__main__":
    main()
