"""Time rooms, slack tanks and damage on the 37,000 t tanker, with NavalToolbox on the same tanks in the same run.

    python benchmarks/ships.py

It exits with 1 if a figure is out of its bounds, or if GZ is not that of a third method.
See docs/methods/benchmarks.md.
"""

import os
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import navaltoolbox
import numpy as np
import trimesh

import hullgeom
from referee import levers_with_slack_tanks
from speed import Figure, ratio, report, run, seconds

HEELS = [float(heel) for heel in range(0, 91, 5)]
SLACK, CASES = 30, 1000
GZ_TOLERANCE = 2  # Per cent of the greatest lever.
ROOMS = """
import sys, time, hullgeom
load_ship, start = hullgeom.load_ship, time.perf_counter()
ship = load_ship(sys.argv[1])
loaded = time.perf_counter()
assert all(space.volume for space in ship.spaces.values())
print(loaded - start, time.perf_counter() - loaded)
"""


def with_condition(path: Path, name: str, fill: dict[str, float], spaces: str = "") -> hullgeom.Ship:
    """The ship with more spaces and one more condition."""
    changed, listed = path.with_name(f"{name}.toml"), "".join(f'"{key}" = {value}\n' for key, value in fill.items())
    text = f'{path.read_text(encoding="utf-8")}\n{spaces}\n[[conditions]]\nname = "{name}"\n[conditions.fill]\n{listed}'
    changed.write_text(text, encoding="utf-8")
    return hullgeom.load_ship(changed)


def rooms(path: Path) -> Iterator[Figure]:
    """In a fresh process, with the loft not cached."""
    os.environ["HULLGEOM_CACHE"] = "off"
    loading, building = map(float, run(sys.executable, "-c", ROOMS, str(path)).stdout.split())
    yield Figure("Hull and 54 rooms, s", loading + building, most=5, detail=f"{building:.2g} s for the rooms")


def slack_tanks(path: Path) -> Iterator[Figure]:
    """The thirty largest tanks, half full."""
    tanks = [space for space in hullgeom.load_ship(path).spaces.values() if space.net < 1]
    names = [space.name for space in sorted(tanks, key=lambda space: -space.volume)[:SLACK]]
    ship = with_condition(path, "slack", dict.fromkeys(names, 50))
    ours = partial(hullgeom.gz_curve, ship, condition="slack", heels=HEELS)
    curve = ours()
    yield Figure(f"19 heels with {SLACK} slack tanks, ms", 1000 * seconds(ours), most=50)

    hullgeom.save(ship.envelope, path.with_name("hull.stl"))
    vessel = navaltoolbox.Vessel(navaltoolbox.Hull(str(path.with_name("hull.stl"))))
    for name in names:
        space, file = ship.spaces[name], path.with_name(f"{name}.stl")
        trimesh.Trimesh(space.vertices, space.faces, process=False).export(file)
        tank = navaltoolbox.Tank(str(file), 1000 * space.density * space.net)
        tank.fill_percent = 50
        vessel.add_tank(tank)
    calculator = navaltoolbox.StabilityCalculator(vessel, 1025.0)
    theirs = partial(calculator.gz_curve, 1000 * curve.displacement, curve.cog, HEELS)
    value, detail = ratio(theirs, ours)
    yield Figure("The same against NavalToolbox, times faster", value, least=100, detail=detail)
    misses = 100 * np.abs(theirs().values() - curve.gz) / np.abs(curve.gz).max()
    disputed = ~(misses <= GZ_TOLERANCE)  # A NaN is in dispute too.
    disputed[misses.argmax()] = True
    heels = curve.heel[disputed].tolist()
    miss = np.abs(curve.gz[disputed] - refereed(ship, names, heels, path.parent)).max()
    detail = f"at the heels {heels}, where NavalToolbox differs by up to {misses.max():.2g} % of the peak"
    yield Figure("GZ differs from the referee's by, m", miss, most=1e-5, detail=detail)


def refereed(ship: hullgeom.Ship, slack: list[str], heels: list[float], folder: Path) -> list[float]:
    """The levers of the lightship with some tanks half full, by a third method."""

    def saved(body: hullgeom.Hull | hullgeom.Space) -> Path:
        trimesh.Trimesh(body.vertices, body.faces, process=False).export(file := folder / f"{body.name}.off")
        return file

    tanks = {saved(space): space.density * space.net for space in (ship.spaces[name] for name in slack)}
    weights = ship.to_dict()["lightship"]["weights"]
    return levers_with_slack_tanks(saved(ship.envelope), ship.density, weights, tanks, heels)


def many_tanks(path: Path) -> Iterator[Figure]:
    """The cargo area, divided into 30 and into 300 tanks."""
    curves = []
    for count in (SLACK, 10 * SLACK):
        ends = np.linspace(35, 155, count + 1).tolist()
        spaces = "".join(
            f'[[spaces]]\nname = "slice {k}"\nx = [{ends[k]}, {ends[k + 1]}]\ndensity = 0.8\n' for k in range(count)
        )
        ship = with_condition(path, "slices", {"slice *": 50}, spaces)
        curves.append(partial(hullgeom.gz_curve, ship, condition="slices", heels=HEELS))
    value, detail = ratio(curves[1], curves[0])
    yield Figure("Ten times the tanks, times as long", value, most=10, detail=detail)


def damage(path: Path) -> Iterator[Figure]:
    """The generated damages, in the departure condition with its cargo at five levels."""
    text = path.read_text(encoding="utf-8")
    departure = text[text.index('[[conditions]]\nname = "departure"') : text.index('[[conditions]]\nname = "ballast"')]
    conditions = {
        f"{level}": departure.replace("departure", f"{level}").replace("= 98", f"= {level}") for level in range(90, 95)
    }
    ship = with_condition(path, "damage", {}, "".join(conditions.values()))
    start = time.perf_counter()
    names = hullgeom.damage_stability(ship, condition="departure", generate=True).damage
    detail = f"{len(names)} damages; generating and first solving them took {time.perf_counter() - start:.2g} s"
    names = names[-CASES // len(conditions) :]

    def curve(case: tuple[str, str]) -> hullgeom.GzCurve:
        return hullgeom.gz_curve(ship, condition=case[0], damage=case[1], heels=range(0, 61, 5))

    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        assert len(list(pool.map(curve, product(conditions, names)))) == CASES
    yield Figure(f"{CASES} damage cases of 13 heels, s", time.perf_counter() - start, most=10, detail=detail)
    start = time.perf_counter()
    hullgeom.damage_stability(ship, condition=list(conditions), damage=names)
    yield Figure("The same with all criteria, to both sides and up to 90°, s", time.perf_counter() - start, most=10)

    beyond = []
    for count in (1, len(conditions)):
        tracemalloc.start()
        table = hullgeom.damage_stability(ship, condition=list(conditions)[:count], damage=names)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        beyond.append((peak - kept) / 1e6)
    detail = f"{beyond[0]:.3g} MB and {beyond[1]:.3g} MB; a result takes {kept / len(table.status) / 1000:.2g} kB"
    yield Figure("Memory beyond the results, for five times the cases", beyond[1] / beyond[0], most=1.2, detail=detail)


def main() -> None:
    """Print a line for each figure."""
    with tempfile.TemporaryDirectory() as folder:
        hullgeom.copy_samples(folder)
        path = Path(folder, "tanker37000", "ship.toml")
        report(rooms(path), slack_tanks(path), many_tanks(path), damage(path))


if __name__ == "__main__":
    main()
