"""Righting levers by Manifold's booleans and SciPy's root finder, with no code of hullgeom or of its peer."""

from pathlib import Path

import manifold3d
import numpy as np
import trimesh
from numpy.typing import NDArray
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation


def levers_by_booleans(path: Path, draft: float, kg: float, heels: list[float]) -> list[float]:
    """With free trim, for the load that floats upright at the draft. The heels rise from zero in small steps."""
    mesh = trimesh.load_mesh(path)
    solid = manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))

    def immersed(turn: Rotation, height: float) -> trimesh.Trimesh:
        wet = solid.transform(np.c_[turn.as_matrix(), np.zeros(3)]).trim_by_plane((0, 0, -1), -height).to_mesh64()
        return trimesh.Trimesh(wet.vert_properties, wet.tri_verts, process=False)

    upright = immersed(Rotation.identity(), draft)
    cog = (upright.center_mass[0], 0, kg)

    def state(position: NDArray[np.float64], heel: float) -> list[float]:
        """The share of volume too much, and the x and the y of G from B."""
        turn = Rotation.from_euler("xy", [np.radians(heel), position[0]])
        wet = immersed(turn, position[1])
        ahead, to_port, _ = turn.apply(cog) - wet.center_mass
        return [wet.volume / upright.volume - 1, ahead, to_port]

    def unbalance(position: NDArray[np.float64], heel: float) -> list[float]:
        return state(position, heel)[:2]

    position, levers = np.array([0, draft]), []
    for heel in heels:
        position = fsolve(unbalance, position, args=(heel,), epsfcn=1e-10)
        levers.append(state(position, heel)[2])
    return levers
