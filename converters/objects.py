"""The contents of a model that is in memory: arrays, or the objects of trimesh, meshio or geomdl."""

from collections.abc import Iterable
from typing import Any

from hullgeom.converters.contents import Contents, ModelPart, placed
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.polygons import triangles_of
from hullgeom.geometry.mesh.solid import mesh_arrays

MOST_CORNERS = 100


def contents_of(model: Any) -> tuple[str, Contents]:
    """A name for the model, and its contents."""
    if isinstance(model, Hull):
        raise InputError(f"{model.name} is a hull already. Use it as it is, or pass its to_trimesh() or to_geomdl().")
    if _is_of("trimesh", "Scene", model):
        return "trimesh scene", _of_a_scene("trimesh scene", model)
    if _is_of("trimesh", "Trimesh", model):
        return "trimesh mesh", Contents((_part("trimesh mesh", model.vertices, model.faces),), _unit_of(model))
    if _is_of("meshio", "Mesh", model):
        from hullgeom.converters.meshes.through_meshio import from_meshio

        return "meshio mesh", from_meshio("meshio mesh", model)
    is_several = isinstance(model, Iterable) and not hasattr(model, "degree_u") and not isinstance(model, dict | bytes)
    items = list(model) if is_several else [model]
    if items and all(getattr(item, "pdimension", None) == 2 for item in items):
        from hullgeom.converters.cad.geomdl import from_geomdl

        return "geomdl surfaces", from_geomdl("geomdl surfaces", items)
    if len(items) == 2 and all(isinstance(item, Iterable) and not isinstance(item, str) for item in items):
        return "mesh", Contents((_part("mesh", items[0], items[1]),))
    raise TypeError(
        "load takes a path, a pair (vertices, faces), a mesh of trimesh or meshio, or geomdl's surfaces, "
        f"not {type(model).__name__}. For offsets in memory, use loft."
    )


def _is_of(library: str, kind: str, model: object) -> bool:
    """Whether an object is of a library's class. The library is not imported to find that out."""
    return any(base.__name__ == kind and base.__module__.split(".")[0] == library for base in type(model).__mro__)


def _part(name: str, vertices: Any, faces: Any) -> ModelPart:
    points, polygons = mesh_arrays(name, vertices, faces, most_corners=MOST_CORNERS)
    if not len(polygons):
        raise InputError(f"{name} has no faces. Give its triangles.")
    return ModelPart(corners=triangles_of(points[polygons]))


def _of_a_scene(name: str, scene: Any) -> Contents:
    from hullgeom.converters.meshes.trimesh_scene import nodes_of

    parts = [
        ModelPart(names, placed(_part(name, mesh.vertices, mesh.faces).corners, matrix))
        for names, matrix, mesh in nodes_of(scene)
    ]
    return Contents(tuple(parts), _unit_of(scene))


def _unit_of(model: Any) -> float | None:
    """The metres in the unit that an object of trimesh names, if it names one."""
    from trimesh.units import unit_conversion

    if not model.units:
        return None
    try:
        return float(unit_conversion(model.units, "meters"))
    except (KeyError, ValueError):
        raise InputError(f'The mesh has the unit "{model.units}", which is not known. Set its units to None.') from None
