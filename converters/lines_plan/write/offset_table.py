"""The table of offsets that goes with a lines plan."""

import numpy as np

from hullgeom.converters.lines_plan.write.curves import ABOVE_THE_FLAT, LinesPlan
from hullgeom.converters.lines_plan.write.views import station_number
from hullgeom.converters.offsets.write_offsets import Rows
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.wireframe.polylines import crossings_of

# Offsets are rounded to about this share of the breadth.
ROUNDING = 1e-4
# Points within this share of the depth are at one height.
FLAT = 1e-7
# A bottom that rises by less than this slope is flat, and only drawn unevenly. A real rise of floor is far steeper.
LEVEL = 1e-3


def offsets_of(hull: Hull, plan: LinesPlan, *, required: bool) -> Rows:
    """The table of half-breadths at the waterlines, heights at the buttocks, and the keel and the deck edge.

    Such a table cannot give a multihull or a lopsided hull. It is then empty, unless it is `required`.
    """
    if not plan.symmetric or len(plan.profile) > 1:
        if required:
            raise InputError(
                f"{hull.name} is no symmetric single hull, as a grid of offsets needs. Use convert for a long table."
            )
        return []
    digits, depth = max(-int(np.floor(np.log10(ROUNDING * np.ptp(hull.bounds[:, 1])))), 3), np.ptp(hull.bounds[:, 2])
    header = [
        *("Station", "x [m]"),
        *(f"WL {z:g} m" for z in plan.waterlines),
        *("Deck half-breadth", "Deck height", "Keel height"),
        *(f"Buttock {y:g} m" for y in plan.buttocks),
    ]
    rows: Rows = [[*header]]
    for x, curves in plan.stations.items():
        if not (lines := [curve[:, 1:] for curve in curves]):
            continue
        ends = np.concatenate([line[[0, -1]] for line in lines])
        top, keel = ends[ends[:, 1].argmax()], ends[:, 1].min()
        deck = top if top[0] > 0 else (np.nan, np.nan)
        bottom, uneven = _flat_of_bottom(lines, keel, depth), ABOVE_THE_FLAT * depth
        breadths = [
            bottom if abs(z - keel) < uneven else crossings_of(lines, 1, z, FLAT * depth) for z in plan.waterlines
        ]
        heights = [crossings_of(lines, 0, y) for y in plan.buttocks]
        values = [
            x,
            *(y[-1] if len(y) else np.nan for y in breadths),
            *deck,
            keel,
            *(z[0] if len(z) else np.nan for z in heights),
        ]
        rows.append(
            [
                station_number(hull, x),
                *(None if np.isnan(value) else round(float(value), digits) + 0.0 for value in values),
            ]
        )
    return rows


def _flat_of_bottom(lines: list[Floats], keel: float, depth: float) -> Floats:
    """The half-breadths of a section's points at the keel and of the ends of its level pieces there, in order."""
    found = []
    for line in lines:
        (across, up), is_low = np.abs(np.diff(line, axis=0)).T, line[:, 1] < keel + ABOVE_THE_FLAT * depth
        is_level = (up <= LEVEL * across) & is_low[:-1] & is_low[1:]
        found += [line[line[:, 1] < keel + FLAT * depth, 0], line[:-1][is_level, 0], line[1:][is_level, 0]]
    return np.sort(np.concatenate(found))
