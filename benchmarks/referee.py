"""Righting levers by Manifold's booleans and SciPy's root finder, with no code of hullgeom or of its peer."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import manifold3d
import numpy as np
import trimesh
from numpy.typing import NDArray
from scipy.optimize import brentq, fsolve
from scipy.spatial.transform import Rotation

Vector = NDArray[np.float64]


def levers_by_booleans(path: Path, draft: float, kg: float, heels: list[float]) -> list[float]:
    """With free trim, for the load that floats upright at the draft. The heels rise from zero in small steps."""
    hull = _solid_in(path)
    upright = _below(hull, draft)
    return _levers(hull, upright.volume(), np.array([_centre_of(upright)[0], 0, kg]), [], heels)


def levers_with_slack_tanks(
    path: Path, density: float, weights: Sequence[Mapping[str, Any]], tanks: Mapping[Path, float], heels: list[float]
) -> list[float]:
    """With free trim, for weights with a `mass` and a `cog`, and half-full tanks, each with its liquid's density."""
    liquids = [(tank := _solid_in(file), tanks[file] * tank.volume() / 2) for file in tanks]
    total = sum(weight["mass"] for weight in weights) + sum(mass for _, mass in liquids)
    fixed = np.sum([weight["mass"] / total * np.array(weight["cog"]) for weight in weights], axis=0)
    shares = [(tank, mass / total) for tank, mass in liquids]
    return _levers(_solid_in(path), total / density, fixed, shares, heels)


def _levers(
    hull: Any, volume: float, fixed: Vector, liquids: list[tuple[Any, float]], heels: list[float]
) -> list[float]:
    """`fixed` is the moment of what does not shift, over the whole mass. Each liquid has its share of that mass."""

    def state(position: Vector, heel: float) -> list[float]:
        """The share of volume too much, and the x and the y of G from B."""
        turn = Rotation.from_euler("xy", [np.radians(heel), position[0]])
        wet = _below(_turned(hull, turn), position[1])
        cog = turn.apply(fixed) + sum(share * _centre_of_the_lower_half(tank, turn) for tank, share in liquids)
        ahead, to_port, _ = cog - _centre_of(wet)
        return [wet.volume() / volume - 1, ahead, to_port]

    def unbalance(position: Vector, heel: float) -> list[float]:
        return state(position, heel)[:2]

    position, levers = np.array([0, _level_for(hull, volume)]), []
    for heel in heels:
        position = fsolve(unbalance, position, args=(heel,), epsfcn=1e-10)
        levers.append(state(position, heel)[2])
    return levers


def _solid_in(path: Path) -> Any:
    mesh = trimesh.load_mesh(path, process=path.suffix == ".stl")  # Only an STL's vertices need welding.
    return manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))


def _turned(solid: Any, turn: Rotation) -> Any:
    return solid.transform(np.c_[turn.as_matrix(), np.zeros(3)])


def _below(solid: Any, height: float) -> Any:
    return solid.trim_by_plane((0, 0, -1), -height)


def _level_for(solid: Any, volume: float) -> float:
    """The height below which a solid has some volume."""
    _, _, bottom, _, _, top = solid.bounding_box()
    return float(brentq(lambda height: _below(solid, height).volume() - volume, bottom, top))


def _centre_of(solid: Any) -> Vector:
    mesh = solid.to_mesh64()
    return np.array(trimesh.Trimesh(mesh.vert_properties, mesh.tri_verts, process=False).center_mass)


def _centre_of_the_lower_half(tank: Any, turn: Rotation) -> Vector:
    turned = _turned(tank, turn)
    return _centre_of(_below(turned, _level_for(turned, tank.volume() / 2)))
