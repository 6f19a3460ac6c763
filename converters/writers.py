"""The bytes of a mesh or of patches in each format. A module is imported only when a file needs it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import OutputError
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.nurbs.patch import Patch

MESHES = (".stl", ".obj", ".ply", ".glb", ".vtu", ".vtk", ".msh", ".bdf", ".nas")
SURFACES = (".igs", ".iges", ".step", ".stp", ".json")


def mesh_bytes(name: str, suffix: str, vertices: Floats, faces: Ints, signature: str, *, ascii: bool) -> bytes:
    """A mesh, with the signature in a comment."""
    if suffix == ".stl":
        from hullgeom.converters.meshes.stl import stl_of

        return stl_of(vertices, faces, signature, ascii=ascii)
    if suffix == ".obj":
        from hullgeom.converters.meshes.obj import obj_of

        return obj_of(vertices, faces, signature)
    if suffix in (".bdf", ".nas"):
        from hullgeom.converters.meshes.nastran import nastran_of

        return nastran_of(vertices, faces, signature)
    if suffix == ".glb":
        return bytes(_in_a_child(name, "meshes.glb.write", vertices, faces, signature))
    return bytes(_in_a_child(name, "meshes.through_meshio.write", suffix, vertices, faces, signature, ascii))


def surface_bytes(name: str, suffix: str, patches: Sequence[Patch], unit: str) -> tuple[bytes, bool]:
    """Patches in metres as a file in `unit`, and whether Open CASCADE finds the shape valid."""
    if suffix == ".json":
        from hullgeom.converters.cad.geomdl import json_of

        return json_of((replace(p, control=p.control / METRES_PER[unit]) for p in patches), METRES_PER[unit]), True
    content, is_valid = _in_a_child(
        name, "cad.export." + ("iges" if suffix.startswith(".ig") else "step"), patches, unit
    )
    return content, is_valid


def _in_a_child(name: str, function: str, *arguments: Any) -> Any:
    from hullgeom.converters.child import call

    failure = OutputError(f"{name} cannot be written ({{cause}}). Try another format, such as STL.")
    return call(f"hullgeom.converters.{function}", arguments, failure, {})
