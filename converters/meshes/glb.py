"""GLB, through trimesh. glTF is in metres, and has y up."""

from pathlib import Path

import numpy as np
import trimesh

from hullgeom.converters.contents import MOST_TRIANGLES, Contents, ModelPart, placed, require_few, signed
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError

# The node that turns a hull of ours upright for a viewer. Reading undoes the turn.
Y_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


def read(name: str, path: str) -> Contents:
    """The contents of a GLB file. Each node with a mesh is a part, in the scene's coordinates."""
    content = Path(path).read_bytes()
    if int.from_bytes(content[8:12], "little") > len(content):
        raise InputError(f"{name} is truncated: its header promises more bytes than it holds. Copy it again.")
    for extension in (b"KHR_draco_mesh_compression", b"EXT_meshopt_compression"):
        if extension in content[: 20 + int.from_bytes(content[12:16], "little")]:
            raise InputError(f"{name} is compressed with {extension.decode()}. Export it without compression.")
    scene = trimesh.load_scene(path, process=False, skip_materials=True)
    nodes = [(node, *scene.graph[node]) for node in scene.graph.nodes_geometry]
    nodes = [(node, matrix, key) for node, matrix, key in nodes if isinstance(scene.geometry[key], trimesh.Trimesh)]
    require_few(name, sum(len(scene.geometry[key].faces) for *_, key in nodes), "triangles", MOST_TRIANGLES)
    if len(nodes) == 1 and (stated := signed((), str(nodes[0][0]).encode())).unit and np.allclose(nodes[0][1], Y_UP):
        return Contents(
            (ModelPart(corners=np.array(scene.geometry[nodes[0][2]].triangles)),), stated.unit, (), stated.is_half
        )
    parts = (
        ModelPart(tuple(dict.fromkeys(map(str, (node, key)))), placed(np.array(scene.geometry[key].triangles), matrix))
        for node, matrix, key in nodes
    )
    return Contents(tuple(parts))


def write(vertices: Floats, faces: Ints, signature: str) -> bytes:
    """A mesh as the bytes of a GLB file."""
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.Trimesh(vertices, faces, process=False), signature, "hull", transform=Y_UP)
    return bytes(scene.export(file_type="glb"))
