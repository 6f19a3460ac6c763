"""The ship seen from the side, above and below the water."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hullgeom.geometry.mesh.booleans import outline
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import Windage

# The outline is kept within this share of the ship's length.
THINNING = 1e-7


class SideArea(NamedTuple):
    """The windage area, the height of its centre above that of the area below water, and the waterline's length.

    `height` is that of its centre above the water.
    """

    area: float
    lever: float
    waterline: float
    height: float = 0.0


def profile_of(ship: Ship, cargo: tuple[Windage, ...] = ()) -> BaseGeometry:
    """The outline (x, z) of the hull and its superstructures, with the given profiles. Overlaps count once."""

    def seen() -> BaseGeometry:
        return outline(ship.inner.outside.exposed, 1).simplify(THINNING * ship.hull.lpp)

    def make() -> BaseGeometry:
        return shapely.union_all(
            [ship.inner.built("side", seen), *_polygons(ship, (*ship.inner.tables.windage, *cargo))]
        )

    return ship.inner.once(("profile", cargo), make)


def _polygons(ship: Ship, profiles: Iterable[Windage]) -> Iterable[shapely.Polygon]:
    for windage in profiles:
        if not (polygon := shapely.Polygon(windage.profile)).is_valid:
            raise ship.inner.source.error(
                ("windage",),
                f'the profile of "{windage.name}" crosses itself. List its corners in order round the outline.',
            )
        yield polygon


def side_area(ship: Ship, cargo: tuple[Windage, ...], pitch: float, height: float) -> SideArea:
    """The windage area at an upright position, given by its pitch and by the water's height above the origin."""
    turn = np.array([[np.cos(pitch), -np.sin(pitch)], [np.sin(pitch), np.cos(pitch)]])
    level = shapely.transform(profile_of(ship, cargo), lambda points: points @ turn - (0, height))
    aft, low, fore, high = level.bounds
    above, below = (level.intersection(shapely.box(aft, z, fore, z + high - low)) for z in (0, low - high))
    line = level.intersection(shapely.LineString([(aft, 0), (fore, 0)])).bounds
    if above.is_empty or below.is_empty:
        return SideArea(0.0, 0.0, fore - aft)
    return SideArea(above.area, above.centroid.y - below.centroid.y, line[2] - line[0], above.centroid.y)
