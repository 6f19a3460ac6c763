"""The edges of Open CASCADE's faces as trims."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from hullgeom.converters.cad.occ import OCP, explored, listed
from hullgeom.converters.cad.splines import trim_from
from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.flattening import followed
from hullgeom.geometry.nurbs.outline import DEGREE, Outline, interpolation
from hullgeom.geometry.nurbs.patch import Patch, Trim, bezier_knots
from hullgeom.geometry.nurbs.trimming import BadPatch, require_spline

PROBES = (0.02, 0.11, 0.24, 0.39, 0.52, 0.68, 0.83, 0.97)
MOST_SPANS = 256
NEWTON_STEPS = 4
# A new trim is taken only if it comes this many times nearer to the edge. Otherwise the edge is off the surface.
BETTER = 3.0
# An outline has the length of its edges within this share, as measured in few steps or else in many.
AS_LONG, STEPS_ON_AN_ARC = 0.01, (16, 256)


def edges_of(wire: Any, face: Any) -> Iterator[tuple[Any, Trim]]:
    """Each edge that bounds the face, with its curve on the surface in the direction of the wire."""
    for edge in explored(wire, "Edge"):
        if edge.Orientation() not in (OCP.TopAbs.TopAbs_FORWARD, OCP.TopAbs.TopAbs_REVERSED):
            continue
        if (curve := OCP.BRep.BRep_Tool.CurveOnSurface_s(edge, face, 0.0, 0.0)) is None:
            raise BadPatch("edge does not lie on its surface")
        adaptor = OCP.BRepAdaptor.BRepAdaptor_Curve2d(edge, face)
        if (end := adaptor.LastParameter()) - (start := adaptor.FirstParameter()) > 1e-9:
            trim = _trim(curve, start, end)
            require_spline(trim.control, [trim.knots], [trim.degree], trim.weights)
            yield edge, _as_the_wire_runs(edge, trim)


def require_its_edges(patch: Patch, outline: Outline, face: Any) -> None:
    """Raise unless the patch's outline is as long as the edges of the face that it was made of.

    It is not if a part of the surface was lost, or if a trim wavers, as Open CASCADE's do near a pole.
    """
    edges = [edge for edge in explored(face, "Edge") if not OCP.BRep.BRep_Tool.Degenerated_s(edge)]
    bounding = (OCP.TopAbs.TopAbs_FORWARD, OCP.TopAbs.TopAbs_REVERSED)
    curves = (OCP.BRepAdaptor.BRepAdaptor_Curve(edge) for edge in edges if edge.Orientation() in bounding)
    length = sum(_length(curve) for curve in curves)
    if not length:
        return
    for steps in STEPS_ON_AN_ARC:
        points = patch.at(outline.in_steps(steps))
        if abs(np.linalg.norm(np.diff(points, axis=1), axis=2).sum() - length) <= AS_LONG * length:
            return
    raise BadPatch("trimming curves do not follow its edges")


def _length(curve: Any) -> float:
    """Without a tolerance, Open CASCADE misses the length of a slender ellipse by several per cent."""
    measure = OCP.GCPnts.GCPnts_AbscissaPoint.Length_s
    return float(measure(curve, AS_LONG / 100 * measure(curve) + 1e-300))


def free_curves(shape: Any, unit: float) -> tuple[Floats, ...]:
    """The edges that bound no face, as polylines with their lengths divided by `unit`."""
    curves = []
    for edge in explored(shape, "Edge", outside="Face"):
        with suppress(Exception):  # An edge that has no curve is no part of a drawing.
            curve = OCP.BRepAdaptor.BRepAdaptor_Curve(edge)
            joints = OCP.collections.Array1_double(1, curve.NbIntervals(OCP.GeomAbs.GeomAbs_CN) + 1)
            curve.Intervals(joints, OCP.GeomAbs.GeomAbs_CN)
            curves.append(followed(partial(_points, curve), np.array(listed(joints))) / unit)
    return tuple(curves)


def _points(curve: Any, places: Floats) -> Floats:
    return np.array([curve.Value(t).Coord() for t in places.tolist()])


def _as_the_wire_runs(edge: Any, trim: Trim) -> Trim:
    return trim if edge.Orientation() == OCP.TopAbs.TopAbs_FORWARD else trim.reversed()


def _trim(curve: Any, start: float, end: float) -> Trim:
    while isinstance(curve, OCP.Geom2d.Geom2d_TrimmedCurve):
        curve = curve.BasisCurve()
    if isinstance(curve, OCP.Geom2d.Geom2d_Line):
        return Trim(np.array([curve.Value(t).Coord() for t in (start, end)]), np.array([0.0, 0.0, 1.0, 1.0]), 1)
    if not curve.IsPeriodic():
        start, end = max(start, curve.FirstParameter()), min(end, curve.LastParameter())
    spline = OCP.Geom2dConvert.Geom2dConvert.CurveToBSplineCurve_s(OCP.Geom2d.Geom2d_TrimmedCurve(curve, start, end))
    if spline.IsPeriodic():
        spline.SetNotPeriodic()
        spline.Segment(spline.FirstParameter(), spline.LastParameter())
    return trim_from(spline)


def relaid(edge: Any, face: Any, surface: Patch, allowed: float) -> Trim | None:
    """A trim that follows the edge's curve in space, if the edge's own strays from it by more than `allowed`.

    Where a file has no curves on its surfaces, Open CASCADE makes them through some two dozen points.
    """
    tool = OCP.BRep.BRep_Tool
    if tool.Degenerated_s(edge) or tool.IsClosed_s(edge, face):
        return None
    space, flat = OCP.BRepAdaptor.BRepAdaptor_Curve(edge), OCP.BRepAdaptor.BRepAdaptor_Curve2d(edge, face)
    # The edge's own tolerance does not always own up to the distance.
    on_face = OCP.BRepAdaptor.BRepAdaptor_Curve(edge, face)
    probes = np.interp(PROBES, (0, 1), (space.FirstParameter(), space.LastParameter())).tolist()
    if max(space.Value(t).Distance(on_face.Value(t)) for t in probes) <= allowed:
        return None
    joints = OCP.collections.Array1_double(1, space.NbIntervals(OCP.GeomAbs.GeomAbs_C2) + 1)
    space.Intervals(joints, OCP.GeomAbs.GeomAbs_C2)
    breaks, (nodes, matrix) = np.array(listed(joints)), interpolation(DEGREE)

    def at(curve: Any, shares: Floats) -> Floats:
        t = breaks[:-1, None] + np.diff(breaks)[:, None] * shares
        return np.array([curve.Value(place).Coord() for place in t.ravel().tolist()]).reshape(*t.shape, -1)

    checks, best, missed = np.array([0.13, 0.5, 0.7]), None, np.inf
    breaks = divided(breaks, max(4 // (len(breaks) - 1), 1))
    if (before := np.abs(surface.at(at(flat, checks)) - at(space, checks)).max()) <= allowed:
        return None
    while best is None or (missed > allowed / 10 and len(breaks) <= MOST_SPANS):
        pieces = matrix @ _projected(surface, at(space, nodes), at(flat, nodes))
        trim = Trim(
            np.concatenate([pieces[:, :-1].reshape(-1, 2), pieces[-1:, -1]]), bezier_knots(breaks, DEGREE), DEGREE
        )
        places = trim.evaluate(breaks[:-1, None] + np.diff(breaks)[:, None] * checks)
        if not (now := np.abs(surface.at(places) - at(space, checks)).max()) < missed / 2:
            break
        best, missed, breaks = trim, now, divided(breaks, 2)
    return _as_the_wire_runs(edge, best) if best is not None and BETTER * missed < before else None


def _projected(surface: Patch, points: Floats, places: Floats) -> Floats:
    """The places of the nearest points of the surface, by Gauss and Newton's method from near ones."""
    ranges = np.array([np.ptp(knots) for knots in surface.knots])
    for _ in range(NEWTON_STEPS):
        here = surface.at(places)
        slopes = np.stack([surface.at(places + 1e-7 * step) - here for step in np.diag(ranges)], axis=-1) / 1e-7
        steps = (np.linalg.pinv(slopes, rcond=1e-5) @ (points - here)[..., None])[..., 0]
        places = places + ranges * steps.clip(-0.05, 0.05)
    return places
