"""Extra sections where the deck edge breaks between two stations, as at a poop or a forecastle.

They are cut from a first loft, so the shell below runs on undisturbed while the deck steps.
"""

from collections.abc import Mapping

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, Section
from hullgeom.geometry.loft.batten import turns_of
from hullgeom.geometry.loft.guides import DeckEdge, X, Y, Z
from hullgeom.geometry.loft.knuckles import SEAM_TURN, distinct
from hullgeom.geometry.loft.stations import Station
from hullgeom.geometry.loft.strips import Strip
from hullgeom.geometry.nurbs.patch import Patch

# A break within this share of the length from a station is at that station.
AT_THE_STATION = 1e-5
# The cut stops this share of its height below the deck edge, and is led from there to the given point.
BELOW_THE_EDGE = 0.08
PROBES = 257
# A point closer than this share of the girth to the one before it is left out.
CROWDED = 3e-3


def breaks_between(stations: list[Station], edge: DeckEdge) -> Floats:
    """The x of the deck edge's knuckles that fall between stations."""
    places, knuckles = np.array([station.x for station in stations]), edge.stations[edge.sheer.corners]
    clear = np.abs(knuckles[:, None] - places).min(axis=1) > AT_THE_STATION * np.ptp(places)
    breaks: Floats = knuckles[clear & (knuckles > places[0]) & (knuckles < places[-1])]
    return breaks


def section_at(x: float, surfaces: Mapping[Strip, Patch], edge: DeckEdge) -> Section:
    """The loft's section, up to a little below the deck edge."""
    cuts = [cut for strip, surface in surfaces.items() if len(cut := _cut(x, strip, surface))]
    rows = np.concatenate(sorted(cuts, key=lambda cut: cut[0, Z]))
    top = edge.at(x)[Z]
    rows = rows[rows[:, Z] <= top - BELOW_THE_EDGE * (top - rows[0, Z])]
    # Points that crowd each other would turn the cut's small errors into ripples.
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(rows[:, 1:3], axis=0), axis=1))])
    crowded = np.diff(along, prepend=-np.inf) < CROWDED * along[-1]
    rows = rows[~crowded | (rows[:, 3] > 0) | (rows[:, Y] == 0)]
    points, marks = distinct(rows[:, 1:3], np.where(rows[:, 3] > 0, KNUCKLE, SMOOTH))
    marks[np.abs(turns_of(points)[1]) < SEAM_TURN] = SMOOTH
    return Section(x, points, marks)


def _cut(x: float, strip: Strip, surface: Patch) -> Floats:
    """Rows of x, y, z and a flag for a crease: where each line passes x, and where the profile does between two."""
    lines = surface.evaluate(strip.u[: strip.shared], np.linspace(0, 1, PROBES))
    passes = (lines[:, 0, X] < x) & (lines[:, -1, X] > x)
    rows = []
    for k, line in enumerate(lines):
        if k and passes[k] != passes[k - 1]:
            short = lines[k - 1] if passes[k] else line
            ends = lines[k - 1 : k + 1, 0 if short[0, X] >= x else -1]
            rows.append(
                [x, 0, ends[0, Z] + (x - ends[0, X]) / (ends[1, X] - ends[0, X]) * (ends[1, Z] - ends[0, Z]), 0]
            )
        if passes[k]:
            rows.append([x, *(np.interp(x, line[:, X], line[:, axis]) for axis in (Y, Z)), strip.creases[k]])
    return np.array(rows, dtype=float)
