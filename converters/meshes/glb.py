"""GLB and glTF, through trimesh. glTF is in metres, and has y up."""

import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import trimesh

from hullgeom.converters.contents import MOST_TRIANGLES, Contents, ModelPart, placed, require_few, signed
from hullgeom.converters.meshes.trimesh_scene import nodes_of
from hullgeom.converters.meshes.up_axis import with_y_up
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError

# The node that turns a hull of ours upright for a viewer. Reading undoes the turn.
Y_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])
TRIANGLE_FAN = 6


def read(name: str, path: str) -> Contents:
    """The contents of a GLB or glTF file. Each node with a mesh is a part, in the scene's coordinates."""
    content, kind = Path(path).read_bytes(), Path(path).suffix[1:]
    if kind == "glb" and int.from_bytes(content[8:12], "little") > len(content):
        raise InputError(f"{name} is truncated: it is shorter than its header says. Copy it again.")
    document = json.loads(content[20 : 20 + int.from_bytes(content[12:16], "little")] if kind == "glb" else content)
    if cause := next(_unsupported(document), None):
        raise InputError(f"{name} {cause}.")
    # Given bytes and no path, trimesh has no folder in which to look for other files.
    nodes = nodes_of(trimesh.load_scene(io.BytesIO(content), file_type=kind, process=False, skip_materials=True))
    require_few(name, sum(len(node.mesh.faces) for node in nodes), "triangles", MOST_TRIANGLES)
    if len(nodes) == 1:
        only = nodes[0]
        if (stated := signed((), only.names[0].encode())).unit and np.allclose(only.matrix, Y_UP):
            return Contents((ModelPart(corners=np.array(only.mesh.triangles)),), stated.unit, (), stated.is_half)
    parts = tuple(ModelPart(names, placed(np.array(mesh.triangles), matrix)) for names, matrix, mesh in nodes)
    return with_y_up(Contents(parts, unit=1.0))


def _unsupported(document: dict[str, Any]) -> Iterator[str]:
    """What a file holds that trimesh would pass over or look for elsewhere, with the remedy."""
    for extension in document.get("extensionsUsed", []) + document.get("extensionsRequired", []):
        if extension.endswith(("_mesh_compression", "_meshopt_compression")):
            yield f"is compressed with {extension}. Export it without compression"
        if extension == "EXT_mesh_gpu_instancing":
            yield f"places copies of a mesh with {extension}. Export it without GPU instances"
    for buffer in document.get("buffers", []):
        if not (uri := buffer.get("uri", "data:")).startswith("data:"):
            yield f'keeps its data in another file, "{uri[:80]}", which is not opened. Export it as one .glb file'
    for node in (node for node in document.get("nodes", []) if "mesh" in node):
        mesh = document["meshes"][node["mesh"]]
        called = f'the mesh "{mesh.get("name", node["mesh"])}"'
        if "skin" in node or any(node.get("weights", mesh.get("weights", []))):
            yield f"deforms {called} by a skin or by morph targets. Apply those, and export it again"
        for primitive in mesh["primitives"]:
            positions = document["accessors"][primitive["attributes"]["POSITION"]]
            if primitive.get("mode") == TRIANGLE_FAN:
                yield f"gives {called} as fans of triangles. Export it with plain triangles"
            if "sparse" in positions or positions.get("normalized"):
                yield f"gives the points of {called} as a sparse or normalized accessor. Export it without compression"


def write(vertices: Floats, faces: Ints, signature: str) -> bytes:
    """A mesh as the bytes of a GLB file."""
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.Trimesh(vertices, faces, process=False), signature, "hull", transform=Y_UP)
    return bytes(scene.export(file_type="glb"))
