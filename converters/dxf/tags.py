"""The tags on the curves of a lines plan that release 0.1.0 wrote, which say where each was cut.

They hold no shape: that is read from the curves. A drawing whose curves were changed is read like any other. Later
drawings name their layers instead.

A tag holds the number of tagged curves; the axis that the view looks along; the sign of y, or 0 for both sides; the
curve's mean x, mean y and length; the place of the ship's origin on the sheet; and the levels of the cut.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hullgeom.converters.contents import TaggedCut
from hullgeom.core.arrays import Floats

APPLICATION = "HULLGEOM"
# The layers whose curves give the hull.
SHAPING = ("STATIONS", "DECK", "WATERLINES", "BUTTOCKS", "PROFILE", "DECK_EDGE")
UNCHANGED = 1e-7


def _fingerprint(line: Floats) -> tuple[float, float, float]:
    x, y = line[:, :2].mean(axis=0).tolist()
    return x, y, float(np.linalg.norm(np.diff(line[:, :2], axis=0), axis=1).sum())


def cuts_of(curves: Iterable[tuple[Any, Floats]]) -> tuple[TaggedCut, ...]:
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
            cuts += [TaggedCut(axis, level, (line[:, :2] - reals[3:5]) * factors) for level in levels or [None]]
    return tuple(cuts)
