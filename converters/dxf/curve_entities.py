"""The lines, arcs and polylines of DXF, in world coordinates."""

import math
from typing import Any

import numpy as np
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT

from hullgeom.converters.dxf.point_runs import VERTEX_COLUMNS, packed_vertices
from hullgeom.core.arrays import Floats

# Arcs are cut into steps of this angle, whose chords stray by 4e-5 of the radius.
STEP = math.radians(1)


def curve_of(entity: Any) -> Floats | None:
    """A polyline with the shape (n, 3), if the entity is a curve. Splines are cut together, by `flattened`."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz])
    if kind in ("ARC", "CIRCLE"):
        start, end = np.radians([dxf.start_angle, dxf.end_angle] if kind == "ARC" else [0, 360])
        return in_the_world(entity, _conic(np.array(dxf.center.xyz), abs(dxf.radius) * np.eye(3)[:2], start, end))
    if kind == "ELLIPSE":
        axes = np.array([dxf.major_axis.xyz, entity.minor_axis.xyz])
        return _conic(np.array(dxf.center.xyz), axes, dxf.start_param, dxf.end_param)
    if kind == "LWPOLYLINE":
        rows = np.array(entity.lwpoints.values, dtype=float).reshape(-1, 5)[:, (0, 1, 4)]
        return in_the_world(entity, _bulged(rows, float(dxf.elevation), is_closed=entity.closed))
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        vertices = _vertices_of(entity)
        points = vertices[:, :3]
        if entity.is_3d_polyline or not len(points):
            return np.vstack([points, points[:1]]) if entity.is_closed else points.copy()
        rows = vertices[:, (0, 1, 3)]
        return in_the_world(entity, _bulged(rows, dxf.elevation.z or points[0, 2], is_closed=entity.is_closed))
    return None


def _vertices_of(polyline: Any) -> Floats:
    """Rows of x, y, z, the bulge and the flags. A splined polyline holds its frame as well, which is left out."""
    if (rows := packed_vertices(polyline)) is None:
        every = (vertex.dxf for vertex in polyline.vertices)
        rows = np.array([(*dxf.location.xyz, dxf.get("bulge", 0), dxf.get("flags", 0)) for dxf in every], dtype=float)
    rows = rows.reshape(-1, VERTEX_COLUMNS)
    fitted: Floats = rows[rows[:, -1].astype(np.int64) & VTX_SPLINE_FRAME_CONTROL_POINT == 0]
    return fitted


def in_the_world(entity: Any, points: Floats) -> Floats:
    """The world coordinates of points that are given in an entity's own axes."""
    if not entity.dxf.hasattr("extrusion"):
        return points
    axes = entity.ocs()
    return points @ np.array([axes.ux.xyz, axes.uy.xyz, axes.uz.xyz]) if axes.transform else points


def _conic(centre: Floats, axes: Floats, start: float, end: float) -> Floats:
    sweep = (end - start) % math.tau or (math.tau if end != start else 0.0)
    angles = np.linspace(start, start + sweep, max(math.ceil(sweep / STEP), 4) + 1)
    points: Floats = centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ axes
    if sweep > math.tau - 1e-9:
        points[-1] = points[0]
    return points


def _bulged(rows: Floats, elevation: float, *, is_closed: bool) -> Floats:
    """The polyline through rows of x, y and the bulge.

    The bulge is the tangent of a quarter of the angle of the arc to the next point.
    """
    if is_closed:
        rows = np.vstack([rows, rows[:1]])
    if not rows[:, 2].any():
        return np.add(rows, (0, 0, elevation))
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
