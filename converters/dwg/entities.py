"""An entity as ezdwg decodes it, written as the same entity of ezdxf."""

from typing import Any

from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT

_TEXT = ("text", "insert", "align_point", "height", "rotation", "halign", "valign", "extrusion")
_INSERT = ("name", "insert", "xscale", "yscale", "zscale", "rotation", "extrusion")
# The values that both libraries know by the same name and hold in the same unit.
SAME_VALUES = {
    "LINE": ("start", "end"),
    "ARC": ("center", "radius", "start_angle", "end_angle", "extrusion"),
    "CIRCLE": ("center", "radius", "extrusion"),
    "ELLIPSE": ("center", "major_axis", "extrusion"),
    "SPLINE": ("degree",),
    "LWPOLYLINE": ("elevation", "extrusion"),
    "POLYLINE_2D": ("extrusion",),
    "POLYLINE_3D": (),
    "POLYLINE_MESH": (),
    "POLYLINE_PFACE": (),
    "3DFACE": (),
    "POINT": ("location",),
    "TEXT": _TEXT,
    "ATTRIB": _TEXT,
    "MTEXT": ("insert", "char_height", "attachment_point", "text_direction", "extrusion"),
    "INSERT": _INSERT,
    "MINSERT": (*_INSERT, "column_count", "row_count", "column_spacing", "row_spacing"),
    "DIMENSION": ("defpoint", "defpoint2", "defpoint3", "angle", "text", "geometry", "extrusion"),
}
DIMENSION_TYPES = {"LINEAR": 0, "ALIGNED": 1}
CLOSED_IN_M, CLOSED_IN_N = 1, 32


def add_entity(space: Any, kind: str, values: dict[str, Any], common: dict[str, Any]) -> Any:
    """Add an entity to a layout or a block, or an attribute to its insert. `common` holds its layer and visibility."""
    attributes = common | {key: values[key] for key in SAME_VALUES[kind] if values.get(key) is not None}
    match kind:
        case "ELLIPSE":
            sweep = {"start_param": values["start_angle"], "end_param": values["end_angle"]}
            return space.new_entity(kind, attributes | sweep | {"ratio": values["axis_ratio"]})
        case "SPLINE":
            return _spline(space.new_entity(kind, attributes), values)
        case "LWPOLYLINE":
            return space.add_lwpolyline(_bulged_rows(values), "xyb", close=values["closed"], dxfattribs=attributes)
        case "POLYLINE_2D":
            attributes["elevation"] = (0, 0, values.get("elevation") or values["points"][0][2])
            rows = _without_frame(_bulged_rows(values), values)
            return space.add_polyline2d(rows, "xyb", close=values["closed"], dxfattribs=attributes)
        case "POLYLINE_3D":
            points = _without_frame(values["points"], values)
            return space.add_polyline3d(points, close=values["closed"], dxfattribs=attributes)
        case "POLYLINE_MESH" | "POLYLINE_PFACE" | "3DFACE":
            return _faces(space, kind, values, attributes)
        case "MTEXT":
            return space.add_mtext(values.get("raw_text") or values["text"], attributes)
        case "ATTRIB":
            attributes["flags"] = values["attribute_flags"]
            return space.add_attrib("VALUE", values["text"], values["insert"], attributes)
        case "MINSERT":
            return space.new_entity("INSERT", attributes)
        case "DIMENSION":
            if values["dimtype"] not in DIMENSION_TYPES:
                return None
            return space.new_entity(kind, attributes | {"dimtype": DIMENSION_TYPES[values["dimtype"]]})
    return space.new_entity(kind, attributes)


def _spline(spline: Any, values: dict[str, Any]) -> Any:
    spline.control_points, spline.fit_points = values["control_points"], values["fit_points"]
    spline.knots, spline.weights, spline.closed = values["knots"], values["weights"], values["closed"]
    for key in ("start_tangent", "end_tangent"):
        # A tangent that is not set is stored as zero.
        if any(values.get(key) or ()):
            spline.dxf.set(key, values[key])
    return spline


def _bulged_rows(values: dict[str, Any]) -> list[tuple[float, ...]]:
    bulges = dict(enumerate(values["bulges"] or ()))
    return [(point[0], point[1], bulges.get(k, 0.0)) for k, point in enumerate(values["points"])]


def _without_frame(rows: list[tuple[float, ...]], values: dict[str, Any]) -> list[tuple[float, ...]]:
    """A polyline's rows without the frame, which a splined one holds as well as its fitted points."""
    flags = dict(enumerate(values["vertex_flags"]))
    return [row for k, row in enumerate(rows) if not flags.get(k, 0) & VTX_SPLINE_FRAME_CONTROL_POINT]


def _faces(space: Any, kind: str, values: dict[str, Any], attributes: dict[str, Any]) -> Any:
    if kind == "3DFACE":
        return space.add_3dface(values["points"], attributes)
    if kind == "POLYLINE_PFACE":
        points, mesh = values["vertices"], space.add_mesh(attributes)
        mesh.vertices = points
        mesh.faces = [[abs(k) - 1 for k in dict.fromkeys(face) if k] for face in values["faces"]]
        return mesh
    rows, columns = values["m_vertex_count"], values["n_vertex_count"]
    if rows * columns != len(values["points"]):
        raise ValueError("the mesh is smoothed, or lacks vertices")
    mesh = space.add_polymesh((rows, columns), attributes)
    for vertex, point in zip(mesh.vertices, values["points"], strict=True):
        vertex.dxf.location = point
    mesh.close(bool(values["flags"] & CLOSED_IN_M), bool(values["flags"] & CLOSED_IN_N))
    return mesh
