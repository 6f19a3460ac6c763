"""Where a finding is: the points and the stations that it names, and the repairs of its kind."""

import re
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, points_in, stations_in
from hullgeom.geometry.hull import Hull, hull_of
from hullgeom.geometry.provenance import FaceOrigin
from hullgeom.ship.model import Ship

FACES_BY_CODE = {
    "capped": (FaceOrigin.DECK, FaceOrigin.END),
    "flipped": (FaceOrigin.FLIPPED,),
    "hole": (FaceOrigin.HOLE,),
    "mirrored": (FaceOrigin.MIRRORED,),
    "well": (FaceOrigin.LID,),
}
# These speak of a sheet, so their places are on it.
ON_THE_SHEET = ("baseline", "bulwark", "scale", "sheet-differs", "stations", "views", "views-differ")
# The figures of these are an origin, a size or the drawing's own coordinates, and no place on the hull.
ON_THE_WHOLE = ("askew", "backward", "baseline", "no-unit", "off-centre", "scale", "units", "upside-down", "views")


class FindingPlace(NamedTuple):
    """What to mark in the view. With nothing at all, the finding is about the whole hull.

    Attributes:
        points: Those that the message names, to ring.
        dots: Many points, such as those of a seam.
        faces: The origins of the triangles to colour.
    """

    points: list[tuple[float, float, float]]
    dots: Floats
    lines: list[Floats]
    faces: tuple[FaceOrigin, ...] = ()
    spaces: tuple[str, ...] = ()

    @property
    def is_the_whole_hull(self) -> bool:
        """Whether there is nothing to mark."""
        return not (self.points or len(self.dots) or self.lines or self.faces or self.spaces)


def place_of(finding: Finding, model: Hull | Ship) -> FindingPlace:
    """The place of a finding on a hull or a ship."""
    hull, nowhere = hull_of(model), np.empty((0, 3))
    if finding.code in ON_THE_WHOLE:
        return FindingPlace([], nowhere, [])
    repairs, points = hull.provenance.repairs, points_in(finding.message)
    dots = {"stitched": repairs.stitched, "stray": repairs.dropped, "inner-shell": repairs.dropped}
    if finding.code == "suspect-offset":
        points += [(x, y, z) for x, y, z in hull.provenance.tracing.suspects.tolist()]
    lines = [loop for x in dict.fromkeys(stations_in(finding.message)) for loop in hull.section(x)]
    faces = tuple(origin for origin in FACES_BY_CODE.get(finding.code, ()) if origin in repairs.kinds)
    edges = [cap.edge for cap in repairs.caps] if finding.code == "capped" and not (faces or lines) else []
    spaces = () if isinstance(model, Hull) else model.spaces
    return FindingPlace(
        points,
        np.concatenate([dots.get(finding.code, nowhere), *edges]),
        lines,
        faces,
        tuple(name for name in spaces if re.search(rf"(?<![\w.]){re.escape(name)}(?!\w|\.\w)", finding.message)),
    )
