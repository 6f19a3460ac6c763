"""The fair surface of a whole hull, body by body."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.fitting.body_fit import BodyFit, FitTarget
from hullgeom.geometry.fitting.halving import are_twins
from hullgeom.geometry.fitting.patch_layout import laid_out
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.solid import bodies_of, unpinched
from hullgeom.geometry.mesh.topology import Edges, areas, bounds_of, compact
from hullgeom.geometry.nurbs.patch import Patch

MOST_BODIES = 50


class FairBody(NamedTuple):
    """The patches of one body, and whether the facets of its mesh show."""

    patches: list[Patch]
    is_coarse: bool


def fair_bodies(
    vertices: Floats, faces: Ints, whole: NearestPoints, target: FitTarget, tell: Callable[[float], None]
) -> list[FairBody]:
    """The patches of each body of a closed mesh. `tell` is told the share of the work that is done."""
    length, middle = float(np.ptp(vertices, axis=0).max()), float(bounds_of(vertices)[:, 1].mean())
    count = len(faces)
    vertices, faces = unpinched(vertices, faces)
    numbers = bodies_of(vertices, faces, Edges(faces))
    shares = np.bincount(numbers, areas(vertices[faces])) / areas(vertices[faces]).sum()
    if len(shares) > MOST_BODIES:
        raise GeometryError(f"it has {len(shares)} separate bodies, and the limit is {MOST_BODIES}")
    fitted: list[tuple[NearestPoints, FairBody]] = []
    done = 0.0
    for number in np.argsort(-shares):
        points, own = compact(vertices, faces[numbers == number])
        body = whole if len(shares) == 1 and len(own) == count else NearestPoints(points, own)
        if twin := next((fair for other, fair in fitted if are_twins(points, other, middle, length)), None):
            fitted.append((body, twin._replace(patches=[patch.mirrored(middle) for patch in twin.patches])))
        else:
            try:
                layout = laid_out(points, own, body, length, target.worst, target.is_bold)
                patches = BodyFit(layout, target, partial(_tell_of_a_part, tell, done, shares[number])).patches()
            except GeometryError as fault:
                which = f"in the body near {near(bounds_of(points).mean(axis=0))}, " if len(shares) > 1 else ""
                raise GeometryError(f"{which}{fault}") from fault
            fitted.append((body, FairBody(patches, layout.skin.is_coarse)))
        done += shares[number]
    return [fair for _, fair in fitted]


def _tell_of_a_part(tell: Callable[[float], None], start: float, share: float, done: float) -> None:
    tell(start + done * share)
