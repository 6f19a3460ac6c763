"""Count how random sheets are read: PYTHONPATH=tests python tests/converters/lines_plan/trial.py FIRST_SEED COUNT"""

import os
import sys
import tempfile
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

from test_habits import WITHIN, errors_of

import hullgeom
from drawing_office import SHIPS, Habits, ship_for, write_sheet
from shapes import warnings_of


def outcome_of(seed):
    ship = SHIPS[ship_for(seed)]
    habits = Habits.drawn(seed, ship)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"a.{habits.output}"
        truth = write_sheet(ship, path, habits, seed)
        try:
            hull = hullgeom.load(path, **truth.options)
        except hullgeom.InputError as error:
            print(seed, ship.name, error, flush=True)
            return "refused"
    errors, warnings = errors_of(hull, truth), warnings_of(hull)
    is_right = max(map(abs, errors.values())) <= WITHIN
    if not is_right:
        print(
            seed, ship.name, ", ".join(f"{name} {error:+.2%}" for name, error in errors.items()), warnings, flush=True
        )
    return f"{'right' if is_right else 'wrong'}, {'with a' if warnings else 'with no'} warning"


if __name__ == "__main__":
    os.environ["HULLGEOM_CACHE"] = "off"
    first, count = map(int, sys.argv[1:])
    with Pool() as pool:
        print(dict(Counter(pool.imap(outcome_of, range(first, first + count)))))
