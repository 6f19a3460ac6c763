"""Sections of a hard-chine hull that are not drawn, made from its keel, its chines and its deck edge."""

from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.bays import KNUCKLE, Boundary
from hullgeom.geometry.wireframe.polylines import corners_of, crossings, crossings_of
from hullgeom.geometry.wireframe.wires import Wireframe

# A line is the chine of a section if it passes its knuckle within this share of the section's size.
PASSES = 0.015
# A chine that has come within this share of that size of the centreline has run out on the stem.
RUN_OUT = 0.02


def chine_section(like: Boundary, x: float, wires: Wireframe, profile: list[Floats], deck: Floats) -> list[Floats]:
    """The section at x, with the panels of a drawn one laid between the lines there. It is empty if a line is missing.

    `deck` is the deck edge (y, z) at x.
    """
    line, keels = like.lines[-1], crossings_of(profile, 0, x)
    if len(like.lines) > 1 or line[-1, 0] == 0 or len(keels) != 1 or np.isnan(deck[0]) or keels[0] >= deck[1]:
        return []
    size = float(np.ptp(line, axis=0).max())
    anchors = {0: np.array([0, keels[0]])}
    for k in corners_of(line, KNUCKLE / 2).tolist():
        y, z = (
            _followed(lines, like.x, value, x, size)
            for lines, value in zip((wires.plans, wires.sheers), line[k], strict=True)
        )
        if y is not None and z is not None and y > RUN_OUT * size and z > keels[0]:
            anchors[k] = np.array([y, z])
    if len(anchors) == 1:
        return []
    anchors[len(line) - 1] = deck
    panels = [_laid(line[start : stop + 1], anchors[start], anchors[stop])[:-1] for start, stop in pairwise(anchors)]
    section = np.vstack([*panels, deck])
    return [section] if (section[1:, 0] > 0).all() else []


def _followed(lines: list[Floats], start: float, value: float, x: float, size: float) -> float | None:
    """The value at x of the line that passes a value at `start`."""
    found = []
    for line in lines:
        here, there = crossings(line, 0, start, PASSES * size), crossings(line, 0, x)
        if len(here) and len(there) and abs(here[0] - value) < PASSES * size:
            found.append((abs(here[0] - value), float(there[0])))
    return min(found)[1] if found else None


def _laid(panel: Floats, start: Floats, end: Floats) -> Floats:
    """A panel turned and scaled to run between two points, so that a straight one stays straight."""
    points = (panel - panel[0]) @ (1, 1j)
    moved = points * complex(*(end - start)) / points[-1]
    return np.asarray(start + np.column_stack([moved.real, moved.imag]))
