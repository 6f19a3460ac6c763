"""The curves and the text of DXF entities, in world coordinates."""

import math
from typing import Any

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.contents import Text
from hullgeom.geometry.nurbs.flattening import flattened
from hullgeom.geometry.nurbs.trimming import require_spline
from hullgeom.geometry.patch import Trim

# Arcs are cut into steps of this angle, whose chords stray by 4e-5 of the radius.
STEP = math.radians(1)
# A letter is about this share of its height wide.
LETTER = 0.8
LONGEST_TEXT = 2000


def curve_of(entity: Any) -> Floats | None:
    """A polyline with the shape (n, 3), if the entity is a curve."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz])
    if kind in ("ARC", "CIRCLE"):
        start, end = np.radians([dxf.start_angle, dxf.end_angle] if kind == "ARC" else [0, 360])
        return _in_the_world(entity, _conic(np.array(dxf.center.xyz), abs(dxf.radius) * np.eye(3)[:2], start, end))
    if kind == "ELLIPSE":
        axes = np.array([dxf.major_axis.xyz, entity.minor_axis.xyz])
        return _conic(np.array(dxf.center.xyz), axes, dxf.start_param, dxf.end_param)
    if kind == "SPLINE":
        return _spline(entity)
    if kind == "LWPOLYLINE":
        rows = np.array(entity.get_points("xyb"), dtype=float).reshape(-1, 3)
        return _in_the_world(entity, _bulged(rows, float(dxf.elevation), is_closed=entity.closed))
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A splined polyline holds its frame as well as its fitted points.
        vertices = [each for each in entity.vertices if not each.dxf.flags & each.SPLINE_FRAME_CONTROL_POINT]
        points = np.array([each.dxf.location.xyz for each in vertices]).reshape(-1, 3)
        if entity.is_3d_polyline or not len(points):
            return np.vstack([points, points[: int(entity.is_closed)]])
        rows = np.column_stack([points[:, :2], [each.dxf.bulge for each in vertices]])
        return _in_the_world(entity, _bulged(rows, dxf.elevation.z or points[0, 2], is_closed=entity.is_closed))
    return None


def _in_the_world(entity: Any, points: Floats) -> Floats:
    axes = entity.ocs()
    return points @ np.array([axes.ux.xyz, axes.uy.xyz, axes.uz.xyz]) if axes.transform else points


def _conic(centre: Floats, axes: Floats, start: float, end: float) -> Floats:
    sweep = (end - start) % math.tau or math.tau * (end != start)
    angles = np.linspace(start, start + sweep, max(math.ceil(sweep / STEP), 4) + 1)
    points: Floats = centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ axes
    if sweep > math.tau - 1e-9:
        points[-1] = points[0]
    return points


def _bulged(rows: Floats, elevation: float, *, is_closed: bool) -> Floats:
    """Rows of x, y and the bulge, which is the tangent of a quarter of the angle of the arc to the next point."""
    rows = np.vstack([rows, rows[: int(is_closed)]])
    places, parts, done = rows[:, 0] + 1j * rows[:, 1], [], 0
    for k in np.flatnonzero(np.abs(rows[:-1, 2]) > 1e-7).tolist():
        sweep = 4 * math.atan(rows[k, 2])
        turns = np.exp(1j * np.linspace(0, sweep, max(math.ceil(abs(sweep) / STEP), 4) + 1)[1:-1])
        parts += [
            places[done : k + 1],
            places[k] + (places[k + 1] - places[k]) * (turns - 1) / (np.exp(1j * sweep) - 1),
        ]
        done = k + 1
    places = np.concatenate([*parts, places[done:]])
    return np.column_stack([places.real, places.imag, np.full(len(places), elevation)])


def _spline(entity: Any) -> Floats:
    if not entity.control_point_count() and entity.fit_point_count() == 2:
        return np.array(entity.fit_points, dtype=float)
    spline = entity.construction_tool()
    control, knots = np.array([point.xyz for point in spline.control_points]), np.array(spline.knots())
    weights = np.array(spline.weights()) if spline.is_rational else None
    require_spline(control, [knots], [spline.degree], weights)
    return flattened(Trim(control, knots, spline.degree, weights))


def text_of(entity: Any) -> Text | None:
    """The words and the place of a TEXT, an MTEXT or an attribute."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "MTEXT":
        words, height, angle = entity.plain_text()[:LONGEST_TEXT], dxf.char_height, math.radians(entity.get_rotation())
        down, across = divmod(min(max(dxf.attachment_point, 1), 9) - 1, 3)
        anchor, shares = np.array(dxf.insert.xyz), ((1 - across) / 2, (down - 1) / 2)
    elif kind in ("TEXT", "ATTRIB"):
        words, height, angle = entity.plain_text()[:LONGEST_TEXT], dxf.height, math.radians(dxf.rotation)
        is_aligned = (dxf.halign in (1, 2, 4) or (not dxf.halign and dxf.valign)) and dxf.hasattr("align_point")
        anchor = np.array((dxf.align_point if is_aligned else dxf.insert).xyz)
        shares = ({1: 0, 2: -0.5, 4: 0}.get(dxf.halign, 0.5), {2: 0, 3: -0.5}.get(dxf.valign, 0.5 * (dxf.halign != 4)))
    else:
        return None
    if not (words := words.strip()):
        return None
    offset = complex(shares[0] * LETTER * max(map(len, words.splitlines())), shares[1]) * height * np.exp(1j * angle)
    points = np.array([anchor, np.add(anchor, (offset.real, offset.imag, 0))])
    anchor, middle = points if kind == "MTEXT" else _in_the_world(entity, points)
    return Text(words, anchor, middle, float(height), angle)
