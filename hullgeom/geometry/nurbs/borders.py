"""The loops of a patch as a solid needs them: closed to the last bit, and without trims that have no length."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.caps import UNIT_KNOTS
from hullgeom.geometry.nurbs.edge_curves import between, edge_of, places_on
from hullgeom.geometry.nurbs.outline import Outline, inside, rectangle
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim
from hullgeom.geometry.nurbs.trimming import ON_THE_SIDE

# A side that is shorter than the gap is a pole if it spans this share of its parameter. Else it is just a short trim.
POLE_SPAN = 1e-3


@dataclass(frozen=True, eq=False)
class Border:
    """A stretch of a patch's edge, with the patch on its left: its trim, and its curve in space at the same parameter.

    A side that has collapsed to a point `is_a_pole`.
    """

    trim: Trim
    curve: Trim
    is_a_pole: bool = False

    @property
    def ends(self) -> Floats:
        """The first and the last point in space."""
        return self.curve.control[[0, -1]]

    def cut_at(self, places: Floats) -> list["Border"]:
        """The parts between rising parameters."""
        cuts = [self.trim.knots[0], *places, self.trim.knots[-1]]
        return [Border(between(self.trim, *ends), between(self.curve, *ends)) for ends in pairwise(cuts)]


def separate_faces(patch: Patch) -> list[Patch]:
    """A patch for each outer loop of the trims, with that loop first and then its holes."""
    if len(patch.trims) < 2:
        return [patch]
    outline = Outline.of(patch)
    loops = np.unique(outline.loop).tolist()
    rings, areas = dict(zip(loops, outline.rings(), strict=True)), outline.areas()
    faces = {k: [patch.trims[k]] for k in loops if areas[k] > 0}
    for hole in (k for k in loops if areas[k] < 0):
        outer = max(faces, key=lambda k: (inside([rings[k]], *rings[hole].T).mean() > 0.5, -areas[k]))
        faces[outer].append(patch.trims[hole])
    return [replace(patch, trims=tuple(trims)) for trims in faces.values()]


def borders_of(patch: Patch, gap: float) -> list[list[Border]]:
    """The borders in each loop of a patch. None is closed in itself, and only a pole is shorter than the gap."""
    return [_borders(patch, loop, gap) for loop in patch.trims or [rectangle(patch)]]


def _borders(patch: Patch, loop: Loop, gap: float) -> list[Border]:
    trims, poles = [], set()
    for trim in _bridged(loop):
        if np.linalg.norm(np.ptp(patch.at(trim.evaluate(places_on(trim))), axis=0)) > gap:
            trims.append(trim)
        elif _spans_a_side(patch, trim):
            poles.add(len(trims))
            trims.append(_line(*trim.control[[0, -1]]))
    borders = []
    for k, trim in enumerate(_meeting(trims)):
        border = Border(trim, edge_of(patch, trim), k in poles)
        if not border.is_a_pole and np.linalg.norm(np.diff(border.ends, axis=0)) <= gap:
            borders += border.cut_at(trim.knots[[0, -1]].mean(keepdims=True))
        else:
            borders.append(border)
    return borders


def _line(start: Floats, end: Floats) -> Trim:
    return Trim(np.array([start, end]), UNIT_KNOTS, 1)


def _bridged(loop: Loop) -> list[Trim]:
    """The trims with a line across each gap, as an `Outline` has it, and with each polyline as its lines."""
    trims = []
    for trim, following in pairwise([*loop, loop[0]]):
        trims += [_line(*ends) for ends in pairwise(trim.control)] if trim.degree == 1 else [trim]
        if (trim.control[-1] != following.control[0]).any():
            trims.append(_line(trim.control[-1], following.control[0]))
    return trims


def _spans_a_side(patch: Patch, trim: Trim) -> bool:
    low, high = np.array([knots[[0, -1]] for knots in patch.knots]).T
    shares = (trim.control - low) / (high - low)
    is_on_a_side = (shares.max(axis=0) <= ON_THE_SIDE) | (shares.min(axis=0) >= 1 - ON_THE_SIDE)
    return bool(is_on_a_side.any() and np.abs(shares[-1] - shares[0]).max() >= POLE_SPAN)


def _meeting(trims: list[Trim]) -> list[Trim]:
    """The trims, each ending where the next one starts. A line of constant u or v stays one."""
    controls = [trim.control.copy() for trim in trims]
    for before, after in pairwise([*controls, *controls[:1]]):
        before[-1] = after[0] = np.where(np.ptp(before, axis=0) == 0, before[-1], after[0])
    return [replace(trim, control=control) for trim, control in zip(trims, controls, strict=True)]
