"""From the tables of a ship to those of its transformed image, key by key as `fates` says."""

import math
import re
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.design.bending import moved_frames, moved_grid, moved_line
from hullgeom.design.fates import DROPPED, Fate, fates_of
from hullgeom.design.warping import EDGE_MISS, Warp, warped_mesh
from hullgeom.geometry.hull import closed_hull
from hullgeom.geometry.mesh.booleans import Mesh
from hullgeom.ship.frames import FURTHEST
from hullgeom.ship.inner import IN_MEMORY
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.values import Table
from hullgeom.ship.source import KeyPath
from hullgeom.ship.surfaces import grid_of
from hullgeom.ship.validation import tables_in

# Lengths are rounded to so many decimals, as frames are, so that a frame and the same x as a number stay one plane.
DECIMALS = 9
# The grid of a plane that bends reaches past the ship by this share of its size, so that it leaves no corner out.
BEYOND = 0.1
# A surface and the hull may each miss their image by what is allowed, so they part by less than so many times that.
SUNK = 3
# The keys whose values are tables by name, and not one table.
BY_NAME = ("fill", "grain")

_FRAME_NUMBER = re.compile(r"\s*(#\s*-?[\d.]+)")


class Mover:
    """Moves the tables of one ship, and keeps what it dropped, what it guessed, and the meshes that it moved.

    Attributes:
        ratios: Of the lengths between the perpendiculars, of the breadths and of the depths.
        factors: On the figures that go with the power or with a mass. They are 1 until they are known.
        bent: The names of the surfaces that gained points.
    """

    def __init__(self, ship: Ship, warp: Warp, drafts: tuple[float, float] | None) -> None:
        """`drafts` are the old and the new summer draft, if there is one."""
        self._ship, self.warp, self.drafts, hull = ship, warp, drafts, ship.hull
        length = float(np.ptp(warp.along(np.array([hull.ap, hull.fp]))))
        self.ratios, self._allowed = (length / hull.lpp, *warp.factors), EDGE_MISS * length
        self._frames = moved_frames(ship.inner.frames, warp.along, *hull.bounds[:, 0])
        stations = np.linspace(hull.bounds[0], hull.bounds[1], 101)
        self.changes_nothing = bool(np.abs(warp(stations) - stations).max() < 10.0**-DECIMALS) and (
            drafts is None or math.isclose(*drafts)
        )
        self._image = cache(self._image_of)
        self.factors = dict.fromkeys(("power", "deadweight", "lightship", "steel", "outfit"), 1.0)
        self.dropped: dict[str, None] = {}
        self.doubtful: dict[str, None] = {}
        self.bent: set[str] = set()
        self.meshes: dict[KeyPath, Mesh] = {}

    def tables(self, data: dict[str, Any]) -> dict[str, Any]:
        """The new tables. Those that are passed are the ship's own, and name no file but those of its solids."""
        moved = self._table(data, ShipFile, ())
        self.bent |= {surface["name"] for surface in moved.get("surfaces", ()) if surface.get("mirror") in self.bent}
        return moved

    def _table(self, table: dict[str, Any], kind: type[Table], path: KeyPath) -> dict[str, Any]:
        moved, fates = {}, _fates(kind)
        for key, value in table.items():
            fate, at = fates[key], (*path, key)
            if fate.measured_by in table:
                fate = DROPPED
            if self.changes_nothing and (fate == DROPPED or fate.is_doubtful):
                moved[key] = value
            elif fate == DROPPED:
                self.dropped[_key_of(at)] = None
            elif fate.action == "surface":
                moved |= self._surface(table)
            elif fate.action == "open":
                moved[key] = self._inside(value, next(tables_in(kind.model_fields[key].annotation)), at)
            elif fate.action != "spend" and (new := self._value(fate, value, at)) is not None:
                moved[key] = new
            if fate.is_doubtful and value and not self.changes_nothing:
                self.doubtful[_key_of(at)] = None
        return moved

    def _inside(self, value: Any, kind: type[Table], path: KeyPath) -> Any:
        if isinstance(value, list):
            return [self._inside(item, kind, (*path, number)) for number, item in enumerate(value)]
        if not isinstance(value, dict):  # A name or a per cent stands for the table.
            return value
        if path[-1] in BY_NAME:
            return {name: self._inside(item, kind, (*path, k)) for k, (name, item) in enumerate(value.items())}
        return self._table(value, kind, path)

    def _value(self, fate: Fate, value: Any, path: KeyPath) -> Any:
        match fate.action:
            case "x":
                return [*map(self._x, value)] if isinstance(value, list) else self._x(value)
            case "scale":
                return _times(value, math.prod(r**power for r, power in zip(self.ratios, fate.powers, strict=True)))
            case action if action in self.factors:
                return _times(value, self.factors[fate.action])
            case "draft":
                return self._draft(value)
            case "point":
                return self._point(value)
            case "line":
                return self._line(value, "xyz")
            case "profile":
                return self._line([*value, value[0]], "xz")[:-1]
            case "frames":
                return self._frame_table()
            case "mesh":
                self._move_the_mesh(path[:-1])
                return IN_MEMORY
        return value

    def _image_of(self, x: float) -> float:
        return round(float(self.warp.along(np.array([x]))[0]), DECIMALS) + 0.0

    def _x(self, value: float | str) -> float | str:
        """The image of an x, of a frame or of a limit. A frame stays one, with the distance that it then needs."""
        if not isinstance(value, str):
            return self._image(value) if math.isfinite(value) else value
        if not (frame := _FRAME_NUMBER.match(value)):
            return value
        x = self._image(self._ship.inner.frames.x(value))
        if not self._frames.spacings or abs(offset := round(x - self._frames.x(frame[1]), DECIMALS)) > FURTHEST:
            return x
        return frame[1] + f"{offset:+.{DECIMALS}f}".rstrip("0").rstrip(".") if offset else frame[1]

    def _point(self, point: list[Any], axes: str = "xyz") -> list[Any]:
        return [
            self._x(value) if axis == "x" else _times(self._number(value), self.ratios["xyz".index(axis)])
            for value, axis in zip(point, axes, strict=True)
        ]

    def _number(self, value: float | str) -> float:
        return self._ship.inner.frames.x(value) if isinstance(value, str) else value

    def _draft(self, z: float) -> float:
        keel, up = self._ship.inner.outside.keel, self.ratios[2]
        ratio = up if self.drafts is None else (self.drafts[1] - up * keel) / (self.drafts[0] - keel)
        return round(up * keel + ratio * (z - keel), DECIMALS)

    def _line(self, points: list[Any], axes: str) -> list[Any]:
        """A polyline in some of the axes. If it stays straight between its points, its frames stay frames."""
        columns, line = ["xyz".index(axis) for axis in axes], np.zeros((len(points), 3))
        line[:, columns] = [[*map(self._number, point)] for point in points]
        if len(moved := moved_line(line, self.warp, self._allowed)) > len(points):
            return _listed(moved[:, columns])
        return [self._point(point, axes) for point in points]

    def _surface(self, table: dict[str, Any]) -> dict[str, Any]:
        """The key that gives a surface its shape. A plane that bends becomes a grid."""
        name = table["name"].strip()
        # A deck that bends is laid a little lower, so that none of it stands above the hull, whose triangles stay flat.
        sunk = SUNK * self._allowed if name == self._ship.inner.tables.deck.surface else 0.0
        if "points" in table:
            if len(points := self._line(table["points"], table["axes"])) == len(table["points"]):
                return {"points": points}
            self.bent.add(name)
            return {"points": _listed(points - np.where(np.array([*table["axes"]]) == "z", sunk, 0))}
        grid = self._grid(name)
        if grid is not None and (image := moved_grid(grid, self.warp, self._allowed)).size > grid.size:
            self.bent.add(name)
            return {"grid": _listed(image - (0, 0, sunk))}
        if "grid" in table:
            return {"grid": [[*map(self._point, line)] for line in table["grid"]]}
        return {"through": [*map(self._point, table["through"])]}

    def _grid(self, name: str) -> Floats | None:
        """A surface's grid, or that of a plane across the whole ship. Three points in one line have none."""
        surface = next(surface for surface in self._ship.inner.tables.surfaces if surface.name == name)
        if surface.through is None:
            return np.array(surface.grid)
        corners = np.array(surface.through)
        facing = int(np.abs(np.cross(corners[1] - corners[0], corners[2] - corners[0])).argmax())
        low, high = np.reshape(self._ship.inner.outside.exposed.bounding_box(), (2, 3))
        with suppress(ValueError):
            return grid_of(
                name, {name: surface}, facing, np.array([low, high]) + np.outer([-BEYOND, BEYOND], high - low)
            )
        return None

    def _frame_table(self) -> dict[str, Any] | None:
        if not (spacings := self._frames.spacings):
            self.dropped["frames"] = None
            return None
        spacing = spacings[0][1] if len(spacings) == 1 else {str(frame): value for frame, value in spacings}
        return {"origin": self._frames.origin, "spacing": spacing}

    def _move_the_mesh(self, path: KeyPath) -> None:
        if path not in self.meshes:
            hull = self._ship.hull
            body = closed_hull(*self._ship.inner.meshes[path], name=hull.name, ap=hull.ap, fp=hull.fp)
            moved = warped_mesh(body, self.warp)
            self.meshes[path] = Mesh(moved.vertices, moved.faces)


_fates = cache(fates_of)


def _key_of(path: KeyPath) -> str:
    return ".".join(step for step in path if isinstance(step, str))


def _times(value: Any, factor: float) -> Any:
    """A number, or a list of limits, times a factor. The name of a surface stays."""
    if isinstance(value, list):
        return [_times(item, factor) for item in value]
    return value if isinstance(value, str) else round(value * factor, DECIMALS)


def _listed(points: Floats) -> list[Any]:
    listed: list[Any] = (points.round(DECIMALS) + 0.0).tolist()
    return listed
