"""The tags on the curves of hullgeom's own lines plan, which say where each was cut.

They hold no shape: that is read from the curves. A drawing whose curves were changed is read like any other.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.contents import Cut

APPLICATION = "HULLGEOM"
# The layers whose curves give the hull.
SHAPING = ("STATIONS", "DECK", "WATERLINES", "BUTTOCKS", "PROFILE", "DECK_EDGE")
INTEGER, REAL = 1071, 1040
UNCHANGED = 1e-7


class Tag(NamedTuple):
    """How a curve on the sheet gives curves of the ship.

    Attributes:
        axis: The ship's axis that the view looks along.
        origin: Where the ship's origin lies on the sheet.
        senses: The signs that turn the sheet's distance from the centreplane into y. A symmetric hull has both.
        levels: Where along the axis it was cut. An edge has no level.
    """

    axis: int
    origin: tuple[float, float]
    senses: tuple[int, ...]
    levels: tuple[float, ...] = ()


def data_of(tag: Tag, line: Floats, count: int) -> list[tuple[int, float]]:
    """The extended data of a curve, which is one of `count` tagged ones."""
    reals = (*_fingerprint(line), *tag.origin, *tag.levels)
    return [(INTEGER, count), (INTEGER, tag.axis), (INTEGER, sum(tag.senses)), *((REAL, float(each)) for each in reals)]


def _fingerprint(line: Floats) -> tuple[float, float, float]:
    x, y = line[:, :2].mean(axis=0).tolist()
    return x, y, float(np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1).sum())


def cuts_of(curves: Iterable[tuple[Any, Floats]]) -> tuple[Cut, ...]:
    """The ship's curves from the entities of the model space and their polylines, if all is as it was written."""
    shaping = [(entity, line) for entity, line in curves if entity.dxf.layer in SHAPING]
    cuts = []
    for entity, line in shaping:
        values = [tag.value for tag in entity.get_xdata(APPLICATION)] if entity.has_xdata(APPLICATION) else []
        if len(values) < 8 or not all(isinstance(value, int | float) for value in values):
            return ()
        count, axis, sense, *reals = values
        is_as_written = np.allclose(reals[:3], _fingerprint(line), rtol=0, atol=UNCHANGED * np.abs(line).max())
        if count != len(shaping) or axis not in (0, 1, 2) or not is_as_written or not np.isfinite(reals).all():
            return ()
        for sign in (sense,) if sense else (1, -1):
            factors = ((sign, 1), (1, 1), (1, sign))[axis]
            levels = [level * sign if axis == 1 else level for level in reals[5:]]
            cuts += [Cut(axis, level, (line[:, :2] - reals[3:5]) * factors) for level in levels or [None]]
    return tuple(cuts)
