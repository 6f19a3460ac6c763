"""The level from which the form coefficients measure the draft of a hull with perpendiculars.

It is z = 0 where that is a baseline, which has at most a dome, a rudder or a keel below it. Otherwise it is the
hull's own bottom.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.topology import cone_volumes
from hullgeom.geometry.slicing import Slicer

# At most this share of the hull's volume lies below a baseline. A destroyer's sonar dome has a quarter of that, and a
# light boat has more below its waterline.
MOST_BELOW = 0.03
# The hull's lowest point is at most this share of its depth above a baseline.
MOST_ABOVE = 0.01
# A coefficient that exceeds 1 by more than this is no rounding.
OVER_FULL = 0.01
# The coefficients say little at a draft where this share of the displacement lies below the baseline, or this share
# of the draft below the keel.
MISLEADING = 0.1


class DraftDatum(NamedTuple):
    """The z from which the draft is measured, and the volume of the hull below that."""

    level: float
    volume_below: float


@once_for_each
def datum_of(hull: Hull) -> DraftDatum:
    """Where a hull's draft is measured from."""
    keel, top = hull.bounds[:, 2].tolist()
    if keel <= MOST_ABOVE * (top - keel) and (volume := _volume_below(hull, 0.0)) <= MOST_BELOW * hull.volume:
        return DraftDatum(0.0, volume)
    bottom = _bottom_of(hull)
    return DraftDatum(bottom, _volume_below(hull, bottom))


def _volume_below(hull: Hull, level: float) -> float:
    if hull.bounds[0, 2] >= level:
        return 0.0
    corners = hull.vertices[hull.faces[(hull.vertices[:, 2] < level)[hull.faces].any(axis=1)]]
    apex = np.array([hull.midship, hull.bounds[:, 1].mean(), level])  # Cones from a point at that level need no lid.
    return float(cone_volumes(below(corners - apex, np.array([0.0, 0.0, 1.0]), 0.0)[0]).sum())


def _bottom_of(hull: Hull) -> float:
    """The lowest z in the middle half between the perpendiculars, which leaves out a dome and a rudder."""
    reach, slicer = hull.lpp / 4, Slicer(hull.vertices, hull.faces, 0)
    heights = np.concatenate(
        [
            hull.vertices[np.abs(hull.vertices[:, 0] - hull.midship) <= reach, 2],
            *(slicer.outline(hull.midship + side * reach)[..., 2].ravel() for side in (-1, 1)),
        ]
    )
    return float(heights.min() if len(heights) else hull.bounds[0, 2])


def on_the_coefficients(
    hull: Hull, drafts: Floats, volumes: Floats, cb: Floats, cm: Floats, *, is_upright: bool
) -> tuple[Finding, ...]:
    """Findings on where the draft was measured from, and on the drafts at which that spoils the coefficients."""
    level, volume_below = datum_of(hull)
    keel, start = float(hull.bounds[0, 2]), f"z = {level:.5g} m"
    are_shallow = (volumes > 0) & (
        (volume_below > MISLEADING * volumes) | (keel - level > MISLEADING * (drafts - level))
    )
    are_absurd = (are_shallow & (cb > 1 + OVER_FULL)) | (is_upright & (cm > 1 + OVER_FULL))
    findings = []
    if level:
        message = f"The keel is not at z = 0, so the form coefficients measure the draft from the bottom, at {start}."
        findings.append(Finding("coefficients", "note", message))
    basis = f"The form coefficients measure the draft from {start}, and the hull's lowest point is at z = {keel:.5g} m."
    if are_absurd.any():
        message = (
            f"The block or the midship coefficient exceeds 1 at draft {_listed(drafts[are_absurd])} m. "
            f"{basis} If that point is the keel, move the origin to it (--origin)."
        )
        findings.append(Finding("coefficients", "warning", message))
    elif are_shallow.any():
        message = (
            f"{basis} So the coefficients are not meaningful at a draft as small as {_listed(drafts[are_shallow])} m."
        )
        findings.append(Finding("coefficients", "note", message))
    return tuple(findings)


def _listed(drafts: Floats) -> str:
    return fold(f"{draft:g}" for draft in drafts)
