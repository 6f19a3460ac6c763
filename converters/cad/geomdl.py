"""The JSON and the objects of geomdl (NURBS-Python).

Its JSON is read and written here, because geomdl rescales knots but not the trims that refer to them.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hullgeom.converters.contents import MOST_LEVELS, MOST_PATCHES, Contents, ModelPart, misnamed, require_few
from hullgeom.converters.input_file import decode
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.exchange import kept_inside, on_the_unit_square
from hullgeom.geometry.nurbs.outline import rectangle
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim, polygon_loop
from hullgeom.geometry.nurbs.trimming import BadPatch, in_order, spline_of, trimmed


def read_json(name: str, content: bytes) -> Contents:
    """Surfaces with their trims. A surface may have a "name", and the file a "unit" in metres."""
    text = decode(content)
    if not text.lstrip().startswith(("{", "[")):
        raise misnamed(name, "JSON")
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        fault = "is truncated" if error.pos >= len(text.rstrip()) - 1 else f"is not valid JSON ({error.msg})"
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: the file {fault}. Export it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{name} has lists that are nested too deeply, or a number that is too long. Export it again."
        ) from None
    shape = document.get("shape") if isinstance(document, dict) else None
    if not isinstance(shape, dict) or shape.get("type") != "surface" or not isinstance(shape.get("data"), list):
        raise InputError(f'{name} holds no "shape" of the type "surface". Write it with geomdl.exchange.export_json.')
    unit = document.get("unit")
    return Contents(_parts(name, shape["data"]), unit if isinstance(unit, float) and 0 < unit < 1e4 else None)


def from_geomdl(name: str, surfaces: Iterable[Any]) -> Contents:
    """The contents of some of geomdl's surfaces."""
    return Contents(_parts(name, [_as_data(surface) for surface in surfaces]))


def _as_data(item: Any) -> dict[str, Any]:
    """An object in the form of the JSON."""
    data: dict[str, Any] = {"reversed": item.opt_get("reversed")}
    if not hasattr(item, "ctrlpts"):
        is_container = isinstance(item, Iterable) and hasattr(item, "add")
        return data | ({"data": [_as_data(curve) for curve in item]} if is_container else {"points": item.evalpts})
    data["control_points"] = {"points": item.ctrlpts, "weights": item.weights if item.rational else None}
    if item.pdimension == 1:
        return data | {"degree": item.degree, "knotvector": item.knotvector}
    data |= {key: getattr(item, key) for key in ("name", "degree_u", "degree_v", "knotvector_u", "knotvector_v")}
    sizes = {"size_u": item.ctrlpts_size_u, "size_v": item.ctrlpts_size_v}
    return data | sizes | {"trims": {"data": [_as_data(trim) for trim in item.trims]}}


def _parts(name: str, surfaces: list[Any]) -> tuple[ModelPart, ...]:
    require_few(name, len(surfaces), "surfaces", MOST_PATCHES)
    parts = []
    for number, data in enumerate(surfaces, 1):
        try:
            parts.append(
                ModelPart(
                    (str(data["name"]),) if data.get("name") not in (None, "surface") else (), patches=(_patch(data),)
                )
            )
        except BadPatch as fault:
            raise InputError(f"{name}, surface {number}: its {fault}. Correct that surface.") from None
        except KeyError as key:
            raise InputError(f"{name}, surface {number}: the key {key} is missing. Export it again.") from None
        except (AttributeError, IndexError, OverflowError, TypeError, ValueError):
            raise InputError(
                f"{name}, surface {number}: its control points, sizes and knots do not agree. Export the file again."
            ) from None
    return tuple(parts)


def _net(data: Any, *shape: int) -> tuple[Floats, Floats | None]:
    points, weights = np.array(data["control_points"]["points"], dtype=float), data["control_points"].get("weights")
    return points.reshape(*shape, points.shape[1]), np.array(weights, dtype=float).reshape(shape) if weights else None


def _patch(data: Any) -> Patch:
    control, weights = _net(data, int(data["size_u"]), int(data["size_v"]))
    if control.shape[2] != 3:
        raise BadPatch("points need three coordinates")
    knots = [np.array(data[f"knotvector_{axis}"], dtype=float) for axis in "uv"]
    degrees = int(data["degree_u"]), int(data["degree_v"])
    control, (u, v), weights = spline_of(control, knots, degrees, weights)
    surface = Patch(control, (u, v), degrees, weights)
    if not (trims := (data.get("trims") or {}).get("data")):
        return surface.reversed() if data.get("reversed") else surface
    loops = [in_order(_curves(trim, 0)) for trim in trims]
    # geomdl cuts out what a trim encloses, unless it is "reversed".
    if not any(trim.get("reversed") for trim in trims):
        loops.append(rectangle(surface))
    return trimmed(surface, loops)


def _curves(data: Any, depth: int) -> Loop:
    if "data" in data and depth < MOST_LEVELS:
        return tuple(curve for part in data["data"] for curve in _curves(part, depth + 1))
    if "points" in data:
        points = np.array(data["points"], dtype=float)[:, :2]
        return tuple(replace(t, control=spline_of(t.control, [t.knots], [1], None)[0]) for t in polygon_loop(points))
    control, weights = _net(data, -1)
    degree = int(data["degree"])
    control, (knots,), weights = spline_of(
        control[:, :2], [np.array(data["knotvector"], dtype=float)], [degree], weights
    )
    return (Trim(control, knots, degree, weights),)


def json_of(patches: Iterable[Patch], unit_name: str) -> tuple[bytes, bool]:
    """Patches in metres as geomdl's JSON in another unit. They need no joining, so the file is always valid."""
    unit = METRES_PER[unit_name]
    data = [_surface_data(replace(patch, control=patch.control / unit)) for patch in patches]
    document = {"shape": {"type": "surface", "count": len(data), "data": data}, "unit": unit}
    return json.dumps(document).encode() + b"\n", True


def _spline_data(control: Floats, weights: Floats | None) -> dict[str, Any]:
    points: dict[str, Any] = {"points": control.reshape(-1, control.shape[-1]).tolist()}
    if weights is not None:
        points["weights"] = weights.ravel().tolist()
    return {"type": "spline", "rational": weights is not None, "dimension": control.shape[-1], "control_points": points}


def _surface_data(patch: Patch) -> dict[str, Any]:
    data, square = _spline_data(patch.control, patch.weights), on_the_unit_square(patch)
    for axis, knots, degree, size in zip("uv", square.knots, patch.degrees, patch.control.shape, strict=False):
        data |= {f"degree_{axis}": degree, f"knotvector_{axis}": knots.tolist(), f"size_{axis}": size}
    loops = []
    for loop, is_outer in zip(square.trims, kept_inside(patch), strict=True):
        curves = [
            _spline_data(trim.control, trim.weights) | {"degree": trim.degree, "knotvector": trim.knots.tolist()}
            for trim in loop
        ]
        loops.append({"type": "container", "count": len(curves), "data": curves, "reversed": int(is_outer)})
    return data | ({"trims": {"count": len(loops), "data": loops}} if loops else {})
