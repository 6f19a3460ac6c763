"""GLB, through trimesh. glTF is in metres, and has y up."""

from pathlib import Path

import numpy as np
import trimesh

from hullgeom.converters.contents import MOST_TRIANGLES, Contents, ModelPart, placed, require_few, signed
from hullgeom.converters.meshes.trimesh_scene import nodes_of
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
    nodes = nodes_of(trimesh.load_scene(path, process=False, skip_materials=True))
    require_few(name, sum(len(node.mesh.faces) for node in nodes), "triangles", MOST_TRIANGLES)
    if len(nodes) == 1:
        only = nodes[0]
        if (stated := signed((), only.names[0].encode())).unit and np.allclose(only.matrix, Y_UP):
            return Contents((ModelPart(corners=np.array(only.mesh.triangles)),), stated.unit, (), stated.is_half)
    return Contents(tuple(ModelPart(names, placed(np.array(mesh.triangles), matrix)) for names, matrix, mesh in nodes))


def write(vertices: Floats, faces: Ints, signature: str) -> bytes:
    """A mesh as the bytes of a GLB file."""
    scene = trimesh.Scene()
    scene.add_geometry(trimesh.Trimesh(vertices, faces, process=False), signature, "hull", transform=Y_UP)
    return bytes(scene.export(file_type="glb"))
