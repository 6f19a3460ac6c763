"""The closed hull that every calculation starts from."""

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from numpy.typing import ArrayLike

from hullgeom.core.arguments import finite, water_density
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.constants import SEA_WATER, SHIP_FILE
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.notebook import ShownInNotebooks
from hullgeom.geometry import exchange
from hullgeom.geometry.mesh.solid import mesh_arrays, require_a_boundary
from hullgeom.geometry.mesh.topology import bounds_of, enclosed_volume
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.provenance import Provenance
from hullgeom.geometry.slicing import Slicer

if TYPE_CHECKING:
    import geomdl.multi
    import meshio
    import trimesh


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Hull(ShownInNotebooks):
    """A hull as one closed solid, in metres, with x forward, y to port and z up.

    `load` makes a hull from a file, and `loft` makes one from offsets in memory. A hull never changes, and its arrays
    are read-only. If you construct a hull yourself, its mesh must already be closed and face outward.

    Attributes:
        name: The name of the file that the hull came from, or of its ship.
        vertices: The points of the mesh in metres, with the shape (n, 3).
        faces: Three indices into `vertices` for each triangle, anticlockwise seen from outside.
        ap: The x of the aft perpendicular, in metres. If no perpendiculars were given, it is the hull's aft end.
        fp: The x of the forward perpendicular, in metres. If none were given, it is the hull's forward end.
        has_perpendiculars: Whether the perpendiculars were given.
        patches: The NURBS surfaces that the triangles follow. A hull that is only a mesh has none.
        findings: The notes and warnings on what was assumed or repaired while the hull was made.
        provenance: How the hull was made. This is for hullgeom's own use, and may change in any release.

    Raises:
        GeometryError: The mesh is open, faces inward or overlaps itself.
        InputError: The arrays have the wrong shape or invalid values, or `ap` does not lie aft of `fp`.
    """

    name: str
    vertices: Floats
    faces: Ints
    ap: float
    fp: float
    has_perpendiculars: bool = False
    patches: tuple[Patch, ...] = ()
    findings: tuple[Finding, ...] = ()
    provenance: Provenance = field(default_factory=Provenance)
    # The arrays that are known to bound a solid. `replace` hands them on, so only a new mesh is checked.
    _checked: tuple[Floats, Ints] | None = None

    def __post_init__(self) -> None:
        if self._checked is None or self._checked[0] is not self.vertices or self._checked[1] is not self.faces:
            vertices, faces = _checked_mesh(self.name, self.vertices, self.faces)
            object.__setattr__(self, "vertices", vertices)
            object.__setattr__(self, "faces", faces)
            object.__setattr__(self, "_checked", (vertices, faces))
        if finite("ap", self.ap) >= finite("fp", self.fp):
            raise InputError(
                f"{self.name}: ap = {self.ap:g} must lie aft of fp = {self.fp:g}. Exchange or correct them."
            )
        # The moment tree is built once for each hull, so a change in place would leave it stale.
        self.vertices.setflags(write=False)
        self.faces.setflags(write=False)

    @cached_property
    def bounds(self) -> Floats:
        """The bounding box in metres, with the shape (2, 3): the least x, y and z, and then the greatest."""
        corners = bounds_of(self.vertices)
        corners.setflags(write=False)
        return corners

    @cached_property
    def volume(self) -> float:
        """The whole volume that the mesh encloses, above and below the water, in m³."""
        return enclosed_volume(self.vertices, self.faces)

    @property
    def lpp(self) -> float:
        """The length between perpendiculars, in metres."""
        return self.fp - self.ap

    @property
    def midship(self) -> float:
        """The x midway between the perpendiculars, in metres. The draft is measured there."""
        return (self.ap + self.fp) / 2

    def section(self, x: float) -> list[Floats]:
        """Cut the hull with a transverse plane.

        Args:
            x: The position of the station, in metres.

        Returns:
            The closed curves of the cut, or an empty list if the plane misses the hull. Each curve has the shape
            (n, 3), with its first point repeated at the end. It goes round the whole cut, including both sides and the
            deck. A cut in a flat face, such as a transom, gives the outline of that face.
        """
        return Slicer(self.vertices, self.faces, 0).loops(finite("x", x))

    def buttock(self, y: float) -> list[Floats]:
        """Cut the hull with a plane that is parallel to the centreplane.

        Args:
            y: The distance of the plane to port, in metres.

        Returns:
            The closed curves of the cut, in the form that `section` gives.
        """
        return Slicer(self.vertices, self.faces, 1).loops(finite("y", y))

    def waterline(self, z: float) -> list[Floats]:
        """Cut the hull with a horizontal plane.

        Args:
            z: The height of the plane above z = 0, in metres.

        Returns:
            The closed curves of the cut, in the form that `section` gives.
        """
        return Slicer(self.vertices, self.faces, 2).loops(finite("z", z))

    def to_trimesh(self) -> "trimesh.Trimesh":
        """Return a copy of the closed mesh, as a `Trimesh` of the library trimesh."""
        return exchange.as_trimesh(self.vertices, self.faces)

    def to_meshio(self) -> "meshio.Mesh":
        """Return a copy of the closed mesh, as a `Mesh` of the library meshio."""
        return exchange.as_meshio(self.vertices, self.faces)

    def to_geomdl(self) -> "geomdl.multi.SurfaceContainer":
        """Return a copy of the NURBS patches and their trimming curves, as a `SurfaceContainer` of the library geomdl.

        Raises:
            GeometryError: The hull is only a mesh, and has no patches.
        """
        if not self.patches:
            raise GeometryError(f"{self.name} is a mesh, and has no NURBS patches. Use to_trimesh or to_meshio.")
        return exchange.as_geomdl(self.patches)

    def __repr__(self) -> str:
        size = " × ".join(f"{extent:.5g}" for extent in self.bounds[1] - self.bounds[0])
        return f"<Hull {self.name}: {size} m, {len(self.faces)} triangles, {len(self.patches)} patches>"


def _checked_mesh(name: str, vertices: ArrayLike, faces: ArrayLike) -> tuple[Floats, Ints]:
    points, triangles = mesh_arrays(name, vertices, faces)
    try:
        require_a_boundary(points, triangles)
    except GeometryError as fault:
        raise GeometryError(
            f"{name} is not a closed hull: {fault}. "
            "Use load((vertices, faces)), which closes the mesh, turns its faces outward and reports each repair."
        ) from None
    return points, triangles


def closed_hull(vertices: Floats, faces: Ints, **fields: Any) -> Hull:
    """A hull of a mesh that hullgeom has closed itself, and need not check again."""
    return Hull(vertices=vertices, faces=faces, _checked=(vertices, faces), **fields)


def with_mesh(hull: Hull, vertices: Floats, faces: Ints, **changes: Any) -> Hull:
    """The hull with another mesh that hullgeom has made of it. The patches no longer fit, and are left out."""
    return replace(hull, vertices=vertices, faces=faces, patches=(), _checked=(vertices, faces), **changes)


class Vessel(Protocol):
    """What the functions for hulls need of a `Ship`."""

    @property
    def hull(self) -> Hull:
        """The moulded hull."""

    @property
    def envelope(self) -> Hull:
        """The buoyant body."""

    @property
    def density(self) -> float:
        """The density of the water."""


def hull_of(model: Hull | Vessel) -> Hull:
    """A hull itself, or a ship's moulded one."""
    require_a_model(model)
    return model if isinstance(model, Hull) else model.hull


def require_a_model(model: object) -> None:
    """Refuse a path, or anything else, in the place of a hull or a ship."""
    if not (isinstance(model, Hull) or hasattr(type(model), "envelope")):
        raise not_a_model(model, "a hull or a ship")


def in_water(model: Hull | Vessel, density: float | None = None) -> tuple[Hull, float]:
    """The buoyant body, and the density that was given, or else the ship's, or else that of sea water."""
    hull, usual = hull_of(model), SEA_WATER
    if not isinstance(model, Hull):
        hull, usual = model.envelope, model.density
    return hull, usual if density is None else water_density(density)


def not_a_model(given: object, wanted: str) -> InputError:
    """The error for something else in the place of a hull or a ship."""
    if isinstance(given, str | os.PathLike):
        path = str(os.fspath(given))
        if path.lower().endswith(SHIP_FILE):
            opener, example = "load_ship", path
        elif wanted == "a ship":
            opener, example = "load_ship", "ship.toml"
        else:
            opener, example = "load", path
        return InputError(f'"{path}" is a path, and this needs {wanted}. Pass hullgeom.{opener}("{example}").')
    remedy = "Pass its .hull" if isinstance(getattr(given, "hull", None), Hull) else "Make one with load or load_ship"
    return InputError(f"This needs {wanted}, and was given a {type(given).__name__}. {remedy}.")
