"""The meshes of a scene of trimesh, whether that came from a GLB file or from a program."""

from typing import Any, NamedTuple

import numpy as np
import trimesh

from hullgeom.core.arrays import Floats


class SceneNode(NamedTuple):
    """A mesh, with the matrix that places it. Its names are that of its node, and its own if that is another."""

    names: tuple[str, ...]
    matrix: Floats
    mesh: trimesh.Trimesh


def nodes_of(scene: Any) -> list[SceneNode]:
    """The nodes that hold triangles. Those with points or lines are left out."""
    nodes = []
    for node in scene.graph.nodes_geometry:
        matrix, key = scene.graph[node]
        if isinstance(mesh := scene.geometry[key], trimesh.Trimesh):
            nodes.append(SceneNode(tuple(dict.fromkeys(map(str, (node, key)))), np.asarray(matrix), mesh))
    return nodes
