"""The closed hull that every calculation starts from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

import hullgeom
from hullgeom.core.arguments import water_density
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.constants import SEA_WATER
from hullgeom.core.findings import Finding
from hullgeom.core.results import in_a_notebook
from hullgeom.geometry.mesh.topology import bounds_of, enclosed_volume
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.provenance import Remainder, Repairs, Tracing


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Hull:
    """One closed solid, in metres: x forward, y to port, z up. `load` makes it, and it never changes.

    Attributes:
        name: The name of the file that it came from, or of its ship.
        vertices: Points, with the shape (n, 3).
        faces: Three indices into `vertices` for each triangle, anticlockwise seen from outside.
        patches: The NURBS surface that the triangles follow; empty for a mesh.
        ap, fp: The x of the perpendiculars. Where none were given, these are the hull's ends.
        has_perpendiculars: Whether they were given.
        findings: What was assumed or repaired.
    """

    name: str
    vertices: Floats
    faces: Ints
    ap: float
    fp: float
    has_perpendiculars: bool = False
    patches: tuple[Patch, ...] = ()
    findings: tuple[Finding, ...] = ()
    _repairs: Repairs = field(default_factory=Repairs)
    _lumps: Floats = field(default_factory=lambda: np.empty((0, 7)))
    _remainder: Remainder = field(default_factory=Remainder)
    _tracing: Tracing = field(default_factory=Tracing)
    _inputs: dict[str, str] = field(default_factory=dict)  # The checksum of each file that it was read from.

    def __post_init__(self) -> None:
        # The moment tree is built once for each hull, so a change in place would leave it stale.
        self.vertices.setflags(write=False)
        self.faces.setflags(write=False)

    @cached_property
    def bounds(self) -> Floats:
        """The low and the high corner of the box round the hull, with the shape (2, 3)."""
        corners = bounds_of(self.vertices)
        corners.setflags(write=False)
        return corners

    @cached_property
    def volume(self) -> float:
        """The whole enclosed volume, in m³."""
        return enclosed_volume(self.vertices, self.faces)

    @property
    def lpp(self) -> float:
        """The length between the perpendiculars."""
        return self.fp - self.ap

    @property
    def midship(self) -> float:
        """The x midway between the perpendiculars, where the draft is measured."""
        return (self.ap + self.fp) / 2

    def _repr_html_(self) -> str:
        return in_a_notebook(hullgeom.check(self), self)

    def __repr__(self) -> str:
        size = " × ".join(f"{extent:.5g}" for extent in self.bounds[1] - self.bounds[0])
        return f"<Hull {self.name}: {size} m, {len(self.faces)} triangles, {len(self.patches)} patches>"


class Vessel(Protocol):
    """What the functions for hulls need of a `Ship`."""

    @property
    def hull(self) -> Hull:
        """The moulded hull."""

    @property
    def envelope(self) -> Hull:
        """All that is buoyant."""

    @property
    def density(self) -> float:
        """That of the water."""


def hull_of(model: Hull | Vessel) -> Hull:
    """A hull itself, or a ship's moulded one."""
    return model if isinstance(model, Hull) else model.hull


def in_water(model: Hull | Vessel, density: float | None = None) -> tuple[Hull, float]:
    """What is buoyant, and the density that was given, or else the ship's, or else that of sea water."""
    hull, usual = (model, SEA_WATER) if isinstance(model, Hull) else (model.envelope, model.density)
    return hull, usual if density is None else water_density(density)
