"""Open CASCADE's faces as patches."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely

from hullgeom.converters.cad.facets import faceted, stored_triangles
from hullgeom.converters.cad.occ import OCP, explored, matrix_of
from hullgeom.converters.cad.shells import closed_shells
from hullgeom.converters.cad.splines import patch_from
from hullgeom.converters.cad.trims import edges_of, relaid, require_its_edges
from hullgeom.converters.contents import ModelPart, placed
from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.outline import DEGREE, Outline, bernstein, interpolation
from hullgeom.geometry.nurbs.patch import Loop, Patch, bezier_knots
from hullgeom.geometry.nurbs.tessellation import can_be_meshed
from hullgeom.geometry.nurbs.trimming import BadPatch, in_order, is_rectangle, require_spline, spline_of, trimmed

# A surface that has no NURBS form in its own parameters is followed to the first share of its size, if that takes no
# more than so many spans each way, and else to the second.
FOLLOWED, MOST_SPANS, FOLLOWED_AT_WORST = 1e-11, 128, 1e-6
# A trim that strays from its edge by more than this share of the face's size is made anew.
TRIMS_FOLLOW = 2e-6
# A face that covers more than this share of itself twice is wrongly trimmed.
OVERLAPS = 1e-3
# Open CASCADE marks an unbounded surface with parameters of 1e100.
UNBOUNDED = 1e50


class ReadFace(NamedTuple):
    """A face in its own axes, its patch if it has one, and what is wrong with that, if anything."""

    face: Any
    patch: Patch | None
    fault: str


# The faces that have been read, by their shape and their sense. An assembly has each in many places.
KnownFaces: TypeAlias = dict[tuple[int, Any], ReadFace]


def part_of(
    names: Iterable[str],
    faces: Iterable[Any],
    unit: float,
    what: str,
    *,
    hidden: bool = False,
    known: KnownFaces | None = None,
) -> ModelPart:
    """A part made of the faces, with their lengths divided by `unit`. `what` names them in the file.

    Open CASCADE meshes a valid face that gives no patch, or one that hullgeom cannot mesh.
    """
    faces, known = list(faces), {} if known is None else known
    patches, stand_ins, meshes, lost = [], [], [np.empty((0, 3, 3))], []
    for face, shell in zip(faces, closed_shells(faces).tolist(), strict=True):
        try:
            if not OCP.BRep.BRep_Tool.IsGeometric_s(face):
                meshes.append(stored_triangles(face) / unit)
                continue
            _, patch, fault = _read_once(face, known)
        except Exception as error:  # Open CASCADE's errors have no common base in Python.
            patch, fault = None, _fault_of(error)
        if fault and (stand_in := faceted(face, unit, f"{what} ({fault})")):
            stand_ins.append((stand_in, shell))
        elif patch is not None:
            patches.append((replace(patch, control=placed(patch.control, matrix_of(face.Location())) / unit), shell))
        else:
            lost.append(f"{what} ({fault})")
    return ModelPart(
        tuple(dict.fromkeys(filter(None, names))),
        np.concatenate(meshes),
        tuple(patch for patch, _ in patches),
        tuple(lost),
        hidden,
        faceted=tuple(stand_in for stand_in, _ in stand_ins),
        shells=tuple(shell for _, shell in (*patches, *stand_ins)),
    )


def _read_once(placed_face: Any, known: KnownFaces) -> ReadFace:
    face = OCP.TopoDS.TopoDS.Face(placed_face.Located(OCP.TopLoc.TopLoc_Location()))
    if (key := (hash(face), face.Orientation())) in known:
        return known[key]
    patch, fault = None, ""
    try:
        patch = patch_of(face)
        require_its_edges(patch, outline := Outline.of(patch), face)
        if not can_be_meshed(patch, outline):
            raise BadPatch("trimming curves cross each other")
    except Exception as error:  # Open CASCADE's errors have no common base in Python.
        fault = _fault_of(error)
    known[key] = ReadFace(face, patch, fault)  # The face is kept, so that no other can take its hash.
    return known[key]


def _fault_of(error: Exception) -> str:
    return f"its {error}" if isinstance(error, BadPatch) else f"Open CASCADE failed on it with {type(error).__name__}"


def patch_of(face: Any, closely: float = TRIMS_FOLLOW) -> Patch:
    """A face as a patch: its surface, cut down to its trims, and the trims, which follow its edges `closely`."""
    is_reversed = face.Orientation() == OCP.TopAbs.TopAbs_REVERSED
    face = OCP.TopoDS.TopoDS.Face(face.Oriented(OCP.TopAbs.TopAbs_FORWARD))
    surface = OCP.BRep.BRep_Tool.Surface_s(face)
    wires = [edges for wire in explored(face, "Wire") if (edges := list(edges_of(wire, face)))]
    loops = [in_order([trim for _, trim in edges]) for edges in wires]
    bounds = np.array(OCP.BRepTools.BRepTools.UVBounds_s(face) if loops else surface.Bounds()).reshape(2, 2)
    if not (np.abs(bounds) < UNBOUNDED).all():
        raise BadPatch("surface has no bounds")
    while isinstance(surface, OCP.Geom.Geom_RectangularTrimmedSurface):
        surface = surface.BasisSurface()
    is_whole = not loops or is_rectangle(loops)
    patch = _surface(surface, _reach(loops, bounds, is_whole), is_whole)
    require_spline(patch.control, patch.knots, patch.degrees, patch.weights)
    if not is_whole:
        allowed = closely * float(np.ptp(patch.control, axis=(0, 1)).max())
        closer = [in_order([relaid(edge, face, patch, allowed) or trim for edge, trim in edges]) for edges in wires]
        try:
            patch = trimmed(patch, closer, 2 * _tolerance(face))
        except BadPatch:  # Near a pole of the surface, a trim that is made anew may end far from its neighbour.
            patch = trimmed(patch, loops, 2 * _tolerance(face))
        _require_one_turn(surface, patch)
    return patch.reversed() if is_reversed else patch


def _require_one_turn(surface: Any, patch: Patch) -> None:
    """Refuse trims that go round the surface more than once.

    On a closed surface, an edge can be placed a turn off. The face then covers a hole twice instead of never.
    """
    for axis, letter in enumerate("UV"):
        if getattr(surface, f"Is{letter}Periodic")():
            turn = getattr(surface, f"{letter}Period")() * np.eye(2)[axis]
            ring = Outline.of(patch).rings()[0]
            one, other = (shapely.make_valid(shapely.Polygon(points)) for points in (ring, ring + turn))
            if one.intersection(other).area > OVERLAPS * one.area:
                raise BadPatch("trimming curves go round its surface more than once")


def is_on_a_closed_surface(face: Any) -> bool:
    """Whether the face's surface meets itself along a seam, as a cylinder does."""
    surface = OCP.BRep.BRep_Tool.Surface_s(face)
    return surface is not None and bool(surface.IsUClosed() or surface.IsVClosed())


def _tolerance(face: Any) -> float:
    return float(OCP.BRep.BRep_Tool.MaxTolerance_s(face, OCP.TopAbs.TopAbs_VERTEX))


def _reach(loops: list[Loop], bounds: Floats, is_whole: bool) -> Floats:
    """The range of u and of v that the face needs."""
    if loops and is_whole:
        points = np.concatenate([trim.control for trim in loops[0]])
        bounds = np.column_stack([points.min(axis=0), points.max(axis=0)])
    if not (bounds[:, 1] > bounds[:, 0]).all():
        raise BadPatch("trimming curves enclose nothing")
    return bounds


def _surface(surface: Any, bounds: Floats, is_whole: bool) -> Patch:
    geom, convert = OCP.Geom, OCP.GeomConvert.GeomConvert.SurfaceToBSplineSurface_s
    if isinstance(surface, geom.Geom_Plane):
        corners = _points(surface, *bounds)
        return Patch(corners, (bounds[0].repeat(2), bounds[1].repeat(2)), (1, 1))
    limits = np.array(surface.Bounds()).reshape(2, 2)
    for axis, is_periodic in enumerate((surface.IsUPeriodic(), surface.IsVPeriodic())):
        low, high = bounds[axis, 0] + (limits[axis] - limits[axis, 0]) if is_periodic else limits[axis]
        near = 1e-9 * np.ptp(bounds[axis])
        if (
            is_periodic and bounds[axis, 1] > high + 1000 * near
        ):  # A seam that goes round a hole spans more than a turn.
            return _followed(surface, bounds)
        bounds[axis] = np.where(np.abs(bounds[axis] - (low, high)) < near, (low, high), bounds[axis].clip(low, high))
    if isinstance(surface, geom.Geom_BezierSurface):
        surface = convert(surface)
    if isinstance(surface, geom.Geom_BSplineSurface):
        patch = _segment(surface.Copy(), bounds)
        # A periodic surface may come back shifted by whole periods.
        u, v = (knots + (start - knots[0]) for knots, start in zip(patch.knots, bounds[:, 0], strict=True))
        return replace(patch, knots=(u, v))
    if is_whole and not isinstance(surface, geom.Geom_OffsetSurface):
        spline = convert(geom.Geom_RectangularTrimmedSurface(surface, *bounds.ravel().tolist()))
        with suppress(OCP.Standard.Standard_OutOfRange):  # As it raises for a whole cone.
            patch = _segment(spline, np.array(spline.Bounds()).reshape(2, 2))
            # Of a turn that starts a hair past zero, Open CASCADE converts only a third.
            middle = patch.at(np.array([knots[[0, -1]].mean() for knots in patch.knots]))
            missed = np.abs(middle - surface.Value(*bounds.mean(axis=1)).Coord()).max()
            if missed <= FOLLOWED_AT_WORST * np.ptp(patch.control, axis=(0, 1)).max():
                return patch
    return _followed(surface, bounds)


def _segment(spline: Any, bounds: Floats) -> Patch:
    """The part of a spline surface within the bounds, as a patch.

    Open CASCADE can fail to open a periodic spline once it has been cut, so it is opened first where that fits.
    """
    limits = np.array(spline.Bounds()).reshape(2, 2)
    for axis, letter in enumerate("UV"):
        near = 1e-9 * np.ptp(limits[axis])
        if getattr(spline, f"Is{letter}Periodic")():
            if bounds[axis, 0] < limits[axis, 0] - near or bounds[axis, 1] > limits[axis, 1] + near:
                continue
            getattr(spline, f"Set{letter}NotPeriodic")()
            bounds[axis] = bounds[axis].clip(*limits[axis])
    spline.CheckAndSegment(*bounds.ravel().tolist())
    for letter in "UV":
        if getattr(spline, f"Is{letter}Periodic")():
            getattr(spline, f"Set{letter}NotPeriodic")()
    patch = patch_from(spline)
    control, (u, v), weights = spline_of(patch.control, patch.knots, patch.degrees, patch.weights)
    return Patch(control, (u, v), patch.degrees, weights)


def _points(surface: Any, u: Floats, v: Floats) -> Floats:
    return np.array([[surface.Value(a, b).Coord() for b in v.tolist()] for a in u.tolist()])


def _followed(surface: Any, bounds: Floats) -> Patch:
    """A patch of polynomial pieces that follows a surface in its own parameters.

    The trims would not fit those of the surface's exact NURBS form.
    """
    adaptor = OCP.GeomAdaptor.GeomAdaptor_Surface(surface, *bounds.ravel().tolist())
    size = float(np.linalg.norm(np.ptp(_points(surface, *(divided(limits, 7) for limits in bounds)), axis=(0, 1))))
    (degree_u, breaks_u), (degree_v, breaks_v) = (_spans(adaptor, bounds, axis, size) for axis in (0, 1))
    net = _points(surface, _nodes(breaks_u, degree_u), _nodes(breaks_v, degree_v))
    for degree in (degree_u, degree_v):
        pieces = np.einsum("ab,nb...->na...", interpolation(degree)[1], _pieces(net, degree))
        net = np.concatenate([pieces[:, :-1].reshape(-1, *net.shape[1:]), net[-1:]]).swapaxes(0, 1)
    return Patch(net, (bezier_knots(breaks_u, degree_u), bezier_knots(breaks_v, degree_v)), (degree_u, degree_v))


def _nodes(breaks: Floats, degree: int) -> Floats:
    return np.append(breaks[:-1, None] + np.diff(breaks)[:, None] * interpolation(degree)[0][:-1], breaks[-1])


def _pieces(values: Floats, degree: int) -> Floats:
    pieces: Floats = values[np.arange(0, len(values) - 1, degree)[:, None] + np.arange(degree + 1)]
    return pieces


def _spans(adaptor: Any, bounds: Floats, axis: int, size: float) -> tuple[int, Floats]:
    """The lowest degree and the fewest breaks that follow the surface along one parameter."""
    smooth, letter = OCP.GeomAbs.GeomAbs_CN, "UV"[axis]
    joints = OCP.collections.Array1_double(1, getattr(adaptor, f"Nb{letter}Intervals")(smooth) + 1)
    getattr(adaptor, f"{letter}Intervals")(joints, smooth)
    breaks, across = np.unique(np.clip([*joints, *bounds[axis]], *bounds[axis])), divided(bounds[1 - axis], 6)
    checks = np.array([0.13, 0.5, 0.79])

    def along(places: Floats) -> Floats:
        u, v = (places, across) if axis == 0 else (across, places)
        return _points(adaptor, u, v).swapaxes(0, axis)

    def error(degree: int) -> float:
        weights = bernstein(degree, checks) @ interpolation(degree)[1]
        guessed = np.einsum("ab,nb...->na...", weights, _pieces(along(_nodes(breaks, degree)), degree))
        true = along((breaks[:-1, None] + np.diff(breaks)[:, None] * checks).ravel())
        return float(np.abs(guessed.reshape(true.shape) - true).max() / size)

    for degree in (1, 3):
        if error(degree) <= FOLLOWED:
            return degree, breaks
    while (missed := error(DEGREE)) > FOLLOWED and len(breaks) <= MOST_SPANS // 2 + 1:
        breaks = divided(breaks, 2)
    if missed > FOLLOWED_AT_WORST:
        raise BadPatch("surface cannot be converted to NURBS")
    return DEGREE, breaks
