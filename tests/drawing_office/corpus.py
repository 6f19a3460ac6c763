"""Writes every single habit and some random mixes, each with its truth: python -m drawing_office.corpus FOLDER"""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from . import SHIPS, SINGLE_HABITS, Habits, ship_for, write_sheet

MIXES = 60


def write_corpus(folder):
    folder.mkdir(parents=True, exist_ok=True)
    cases = [(name, ship, habits, 0) for name, (ship, habits) in SINGLE_HABITS.items()]
    for seed in range(MIXES):
        ship = ship_for(seed)
        cases.append((f"mix{seed:02}_{ship}", ship, Habits.drawn(seed, SHIPS[ship]), seed))
    for name, ship, habits, seed in cases:
        truth = write_sheet(SHIPS[ship], folder / f"{name}.{habits.output}", habits, seed)
        record = asdict(truth) | {"ship": ship, "habits": asdict(habits), "seed": seed}
        (folder / f"{name}.json").write_text(json.dumps(record, indent=1))


if __name__ == "__main__":
    write_corpus(Path(sys.argv[1]))
