"""A space as a solid, and the liquid in it."""

import copy
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.liquids import cut_one
from hullgeom.buoyancy.kernels.stack import Shelf
from hullgeom.buoyancy.kernels.tree import build_tree
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.constants import SEA_WATER
from hullgeom.core.findings import Finding
from hullgeom.core.lazy import lazy
from hullgeom.core.roots import root
from hullgeom.geometry.mesh.booleans import Mesh, Solid, centre_of
from hullgeom.ship.schema.shapes import SpaceTable, Use

USUAL_PERMEABILITY = 0.95
# SOLAS II-1/7-3, at the deepest, the partial and the light draft. A tank for liquids may also take in nothing.
PERMEABILITIES: dict[Use, tuple[float, float, float]] = {
    "void": (0.95, 0.95, 0.95),
    "machinery": (0.85, 0.85, 0.85),
    "accommodation": (0.95, 0.95, 0.95),
    "stores": (0.60, 0.60, 0.60),
    "liquid": (0.95, 0.95, 0.95),
    "dry-cargo": (0.70, 0.80, 0.95),
    "container": (0.70, 0.80, 0.95),
    "liquid-cargo": (0.70, 0.80, 0.95),
    "ro-ro": (0.90, 0.90, 0.95),
}
# A film or a spike with less than this share of the volume is no top or bottom of a tank.
FILM = 1e-10
# Levels are found within this share of the tank's size.
CLOSE_ENOUGH = 1e-11
# The greatest free-surface moment is sought among so many levels, and again about the best, so many times.
LEVELS_TRIED, ROUNDS = 200, 3


class Attitude(NamedTuple):
    """Heel and pitch, in radians."""

    heel: float = 0.0
    pitch: float = 0.0

    @classmethod
    def of(cls, heel: float, trim: float, lpp: float) -> "Attitude":
        """The attitude from a heel in degrees and a trim in metres by the stern."""
        return cls(math.radians(heel), math.atan(-trim / lpp * math.cos(math.radians(heel))))

    @property
    def up(self) -> Floats:
        """The vertical, in the ship's coordinates."""
        level = math.cos(self.pitch)
        return np.array([-math.sin(self.pitch), level * math.sin(self.heel), level * math.cos(self.heel)])


UPRIGHT = Attitude()


class Filling(NamedTuple):
    """The moulded volume below each of some planes, with its moment and its surface.

    `inertia` is the surface's, about its level fore-and-aft axis.
    """

    volume: Floats
    moment: Floats
    area: Floats
    inertia: Floats


class InnerSpace:
    """The inner interface of a `Space`: its table, its solid, and the levels of a liquid in it."""

    def __init__(self, table: SpaceTable, solid: Solid, mesh: Mesh, shelf: Shelf) -> None:
        self.table, self.solid, self._mesh, self._shelf = table, solid, mesh, shelf

    @property
    def use(self) -> Use | None:
        """What the space is for, if the file says so."""
        return self.table.use or ("machinery" if self.table.machinery else None)

    @lazy
    def volume(self) -> float:
        """The moulded volume, in m³."""
        return float(self.solid.volume()) if len(self._mesh.faces) else 0.0

    @lazy
    def centre(self) -> Floats:
        """The centre of the space's volume."""
        if not len(self._mesh.faces):
            return np.full(3, np.nan)
        return centre_of(self.solid)

    @lazy
    def bounds(self) -> Floats:
        """The low and the high corner of the box round the space."""
        if not len(self._mesh.faces):
            return np.full((2, 3), np.nan)
        return np.array([self._mesh.vertices.min(axis=0), self._mesh.vertices.max(axis=0)])

    @lazy
    def tree(self) -> int:
        """The number of the space's moment tree on the ship's shelf."""
        return self._shelf.add(build_tree(*self._mesh))

    def with_keys(self, **keys: object) -> "InnerSpace":
        """The same solid and moment tree, with some keys of the table changed."""
        tree, other = self.tree, copy.copy(self)
        other.table, other.tree = self.table.model_copy(update=keys), tree
        return other

    def below(self, heights: Floats | list[float], attitude: Attitude = UPRIGHT) -> Filling:
        """The part below each of some levels. Their heights are above the ship's origin, along the vertical."""
        tree = self.tree
        found = cut_one(*self._shelf.stack(), tree, attitude.heel, attitude.pitch, np.array(heights, dtype=float))
        return Filling(found[:, 0], found[:, 1:4], found[:, 4], found[:, 5])

    def height_at(self, share: float, attitude: Attitude = UPRIGHT) -> float:
        """The height of the level that leaves a share of the volume below it."""

        def excess(height: float) -> tuple[float, float]:
            below = self.below([height], attitude)
            return float(below.volume[0]) - share * self.volume, float(below.area[0])

        heights = self._mesh.vertices @ attitude.up
        low, high = float(heights.min()), float(heights.max())
        return root(excess, (low, -share), (high, 1 - share), CLOSE_ENOUGH * (high - low))

    @lazy
    def pipe(self) -> Floats:
        """The sounding pipe. Without one, soundings are taken through the centre, from the lowest point's level."""
        if self.table.pipe:
            return np.array(self.table.pipe)
        levels = np.unique(self._mesh.vertices[:, 2])
        bottom = levels[max(int(np.searchsorted(levels, self.height_at(FILM))) - 1, 0)]
        top = levels[min(int(np.searchsorted(levels, self.height_at(1 - FILM))), len(levels) - 1)]
        return np.array([[*self.centre[:2], bottom], [*self.centre[:2], top]])

    @lazy
    def marks(self) -> Floats:
        """The sounding at each point of the pipe."""
        return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(self.pipe, axis=0), axis=1))])

    def heights_of(self, soundings: Floats, attitude: Attitude) -> Floats:
        """The height of the level at each sounding."""
        return np.interp(soundings, self.marks, self.pipe @ attitude.up)

    @lazy
    def greatest_inertia(self) -> float:
        """The greatest inertia of the upright surface at any level, moulded."""
        (low, high), greatest = self.bounds[:, 2], 0.0
        for _ in range(ROUNDS):
            heights = np.linspace(low, high, LEVELS_TRIED)
            best = int((inertias := self.below(heights).inertia).argmax())
            low, high = heights[max(best - 1, 0)], heights[min(best + 1, LEVELS_TRIED - 1)]
            greatest = max(greatest, float(inertias[best]))
        return greatest


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Space:
    """A tank, a hold or a room, as a closed mesh. A space without volume has no triangles.

    Attributes:
        vertices: The points of the mesh, in metres, with the shape (n, 3).
        faces: The triangles, as three indices into `vertices` each.
        findings: What was assumed in building the space.
        inner: The interface for hullgeom's own packages, which may change in any release.
    """

    vertices: Floats
    faces: Ints
    findings: tuple[Finding, ...] = ()
    inner: InnerSpace

    @property
    def name(self) -> str:
        """The space's name in the ship file."""
        return self.inner.table.name

    @property
    def net(self) -> float:
        """The fraction of the moulded volume that liquid can fill."""
        return self.inner.table.net

    @property
    def density(self) -> float:
        """The density of the space's liquid, in t/m³."""
        return self.inner.table.density or SEA_WATER

    @property
    def permeability(self) -> float:
        """The fraction of the volume that floods: the space's own value, or else the greatest for its use."""
        table = self.inner.table
        if table.permeability is not None:
            return table.permeability
        return USUAL_PERMEABILITY if table.use is None else max(PERMEABILITIES[table.use])

    @property
    def volume(self) -> float:
        """The moulded volume, in m³."""
        return self.inner.volume

    @property
    def centre(self) -> Floats:
        """The centre of the space's volume as (x, y, z), in metres."""
        return self.inner.centre

    @property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z of the space, in metres."""
        return self.inner.bounds

    def __repr__(self) -> str:
        return f"<Space {self.name}: {self.volume:.6g} m³>"
