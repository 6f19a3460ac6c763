"""A hull's mesh and patches as the objects of other libraries. Each library is imported when it is asked for."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.solid import unpinched
from hullgeom.geometry.nurbs.patch import Patch, Trim, weighted


def as_trimesh(vertices: Floats, faces: Ints) -> Any:
    """A mesh as trimesh has it, in metres."""
    import trimesh

    mesh = trimesh.Trimesh(*map(np.array, unpinched(vertices, faces)), process=False)
    mesh.units = "meters"
    return mesh


def as_meshio(vertices: Floats, faces: Ints) -> Any:
    """A mesh as meshio has it."""
    import meshio

    points, triangles = map(np.array, unpinched(vertices, faces))
    return meshio.Mesh(points, [("triangle", triangles)])


def as_geomdl(patches: Iterable[Patch]) -> Any:
    """A container of geomdl's surfaces, each with its trims."""
    from geomdl import multi

    container = multi.SurfaceContainer()
    for patch in patches:
        container.add(_geomdl_surface(patch))
    return container


def on_the_unit_square(patch: Patch) -> Patch:
    """The same patch with all its knots from 0 to 1, as geomdl expects, and its trims moved to suit."""
    low, size = np.array([(knots[0], np.ptp(knots)) for knots in patch.knots]).T
    trims = tuple(
        tuple(replace(trim, control=(trim.control - low) / size, knots=_from_zero_to_one(trim.knots)) for trim in loop)
        for loop in patch.trims
    )
    return replace(patch, knots=(_from_zero_to_one(patch.knots[0]), _from_zero_to_one(patch.knots[1])), trims=trims)


def kept_inside(patch: Patch) -> list[bool]:
    """Whether each loop of trims bounds the patch, and is no hole. geomdl calls such a loop reversed."""
    from hullgeom.geometry.nurbs.outline import Outline

    return [bool(area > 0) for area in Outline.of(patch).areas()[: len(patch.trims)]]


def _from_zero_to_one(knots: Floats) -> Floats:
    shares: Floats = (knots - knots[0]) / np.ptp(knots)
    return shares


def _geomdl_surface(patch: Patch) -> Any:
    from geomdl import NURBS, BSpline, multi

    square = on_the_unit_square(patch)
    surface = (BSpline if patch.weights is None else NURBS).Surface(normalize_kv=False)
    surface.degree_u, surface.degree_v = map(int, patch.degrees)
    net = weighted(patch.control, patch.weights)
    surface.set_ctrlpts(net.reshape(-1, net.shape[-1]).tolist(), *net.shape[:2])
    surface.knotvector_u, surface.knotvector_v = (knots.tolist() for knots in square.knots)
    for loop, is_outer in zip(square.trims, kept_inside(patch), strict=True):
        curves = multi.CurveContainer([_geomdl_curve(trim) for trim in loop])
        curves.opt = ["reversed", int(is_outer)]
        surface.add_trim(curves)
    return surface


def _geomdl_curve(trim: Trim) -> Any:
    from geomdl import NURBS, BSpline

    curve = (BSpline if trim.weights is None else NURBS).Curve(normalize_kv=False)
    curve.degree = int(trim.degree)
    curve.set_ctrlpts(weighted(trim.control, trim.weights).tolist())
    curve.knotvector = trim.knots.tolist()
    return curve
