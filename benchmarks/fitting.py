"""Fit some hulls with the whole command, and print its figures, its time and its memory.

    python benchmarks/fitting.py [MODEL...]

The time is also given over that of `check` on the same file, which is the reading alone.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

SAMPLES = Path(__file__).parent.parent / "samples"
HULLS = [SAMPLES / name for name in ("wigley/offsets.csv", "series60/offsets.csv", "ferry60/ship.toml")]


def run(*words: object) -> tuple[dict[str, Any], float, float]:
    """A command's JSON, its seconds from start to exit, and its peak memory in MB."""
    command, start = [sys.executable, "-m", "hullgeom", *map(str, words), "--json"], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed = process.stdout.read() if process.stdout else b""
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(printed), time.perf_counter() - start, usage.ru_maxrss / 1024


def measure(model: Path) -> str:
    """One row of the table."""
    run("check", model)  # This compiles what is needed, and fills the cache.
    _, reading, _ = run("check", model)
    with tempfile.TemporaryDirectory() as folder:
        fit, seconds, megabytes = run("fit", model, Path(folder, "hull.igs"))
    length = 1000 * fit["within"]
    cells = (
        model,
        fit["patches"],
        fit["control_points"],
        *(
            f"{1e4 * share:.2f}"
            for share in (fit["deviation_99"] / length, fit["deviation"] / length, fit["volume_change"])
        ),
        f"{seconds:.1f}",
        f"{seconds / reading:.1f}",
        f"{megabytes:.0f}",
    )
    return " | ".join(map(str, cells))


if __name__ == "__main__":
    print("Hull | Patches | Points | 99 %, 1e-4 L | Worst, 1e-4 L | Volume, 1e-4 | Seconds | Over check | MB")
    for model in map(Path, sys.argv[1:]) if sys.argv[1:] else HULLS:
        print(measure(model), flush=True)
