"""Triangles on one patch: a grid, whose cells are cut by the trims. Patches are joined afterwards, by closing."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
import shapely

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.mesh.topology import Edges, sag, unique_rows, weld
from hullgeom.geometry.nurbs.bends import Bends
from hullgeom.geometry.nurbs.grids import SurfaceMesh, halves, slivers_under
from hullgeom.geometry.nurbs.outline import Outline, inside
from hullgeom.geometry.nurbs.patch import FacetedFace, Patch
from hullgeom.geometry.nurbs.patch_meshes import Meshed, PatchMeshes

# Points on each piece of a patch's edge, with both its ends.
RIM = np.linspace(0, 1, 7)
# A row of cells that turns out to need more than this many steps is cut again.
TOO_WIDE = 1.7
REFINEMENTS = 4
# A joint of the outline within this share of a cell from a grid line lies on it.
ON_THE_LINE = 1e-7
# A trial mesh strays by this share of its patch's size.
ON_TRIAL = 1e-4
# Control points that leave a plane by less than this share of their spread differ from it by rounding.
IN_A_PLANE = 1e-9


# What meshes probed patches, to a deviation and to one at the rim, as `mesh_in_turn` does.
Mesher: TypeAlias = Callable[[Sequence[Bends], float, float], list[Meshed]]


def meshed_as_given(face: FacetedFace) -> Meshed:
    """Another mesher's triangles, as those of a patch with straight edges."""
    vertices, faces = weld(face.corners)
    edges = Edges(faces)
    start, end = vertices[edges.ends(edges.sides(edges.count == 1))].swapaxes(0, 1)
    return Meshed(SurfaceMesh(vertices[faces], np.zeros(len(faces))), np.linspace(start, end, len(RIM), axis=1))


def can_be_meshed(patch: Patch, outline: Outline) -> bool:
    """Whether `mesh_patch` will cover the patch. Only one whose trims cross needs a trial."""
    if not patch.trims:
        return True
    rings = [ring for ring in outline.rings() if len(ring) >= 3]
    if shapely.MultiLineString([np.vstack([ring, ring[:1]]) for ring in rings]).is_simple:
        return True
    size = float(np.ptp(patch.control, axis=(0, 1)).max())
    trial = mesh_patch(Bends.probing(patch), ON_TRIAL * size, ON_TRIAL * size)
    return not PatchMeshes.of([trial]).missing_areas(size).any()


def mesh_in_turn(probes: Sequence[Bends], deviation: float, at_the_rim: float) -> list[Meshed]:
    """The mesh of each patch."""
    return [mesh_patch(probe, deviation, at_the_rim) for probe in probes]


def mesh_patch(probed: Bends, deviation: float, at_the_rim: float) -> Meshed:
    """Mesh a patch so that its triangles stray by about `deviation`, and its edges by `at_the_rim`."""
    patch, outline = probed.patch, probed.outline
    bends = Bends(patch, outline, probed.grid(deviation, at_the_rim))
    for _ in range(REFINEMENTS):
        steps = bends.steps(deviation, at_the_rim)
        if max(needed.max() for needed in steps) <= TOO_WIDE:
            break
        u, v = (
            np.sort(np.concatenate([lines, (lines[:-1] + lines[1:])[needed > TOO_WIDE] / 2]))
            for lines, needed in zip(bends.lines, steps, strict=True)
        )
        bends = Bends(patch, outline, (u, v))
    return _whole(bends) if outline is None else _trimmed(bends, outline, at_the_rim)


def _whole(bends: Bends) -> Meshed:
    grid = bends.fine[::2, ::2]
    is_inner = np.zeros(grid.shape[:2], dtype=bool)
    is_inner[1:-1, 1:-1] = True
    cells = halves(bends.fine, inner_corners=is_inner)
    u, v = bends.lines
    i, j = np.arange(len(u) - 1), np.arange(len(v) - 1)
    i, j = (
        np.concatenate([i, 0 * j + len(i), len(i) - i, 0 * j]),
        np.concatenate([0 * i, j, 0 * i + len(j), len(j) - j]),
    )
    ring = np.column_stack([u[i], v[j]])
    rims = bends.patch.at(ring[:, None] + RIM[:, None] * (np.roll(ring, -1, axis=0) - ring)[:, None])
    rims[:, 0], rims[:, -1] = grid[i, j], np.roll(grid[i, j], -1, axis=0)
    return Meshed(SurfaceMesh(cells.corners.reshape(-1, 3, 3), cells.slivers.ravel()), rims)


def _trimmed(bends: Bends, outline: Outline, at_the_rim: float) -> Meshed:
    """The triangles of a trimmed patch, worked out in coordinates that count the cells, so that each is a square."""
    patch, grid = bends.patch, bends.fine[::2, ::2]
    outline = outline.cut_by(bends.lines)
    for left in range(REFINEMENTS, -1, -1):
        rims = patch.at(outline.in_steps(len(RIM) - 1))
        steps = np.sqrt(sag(rims[:, :1], rims[:, 1:-1], rims[:, -1:]).max(axis=1) / at_the_rim)
        if steps.max() <= 1 or not left:
            break
        outline = outline.divided(np.ceil(np.maximum(steps, 1)).astype(np.int64))

    # One more line on each side, since an outline may bulge a little past its samples.
    padded = [np.concatenate([2 * lines[:1] - lines[1], lines, 2 * lines[-1:] - lines[-2]]) for lines in bends.lines]
    numbers = [np.arange(-1.0, len(lines) - 1) for lines in padded]
    joints = np.column_stack([np.interp(outline.arcs[:, 0, k], padded[k], numbers[k]) for k in (0, 1)])
    joints = np.where(np.abs(joints - joints.round()) < ON_THE_LINE, joints.round(), joints)
    rings = outline.by_loop(joints)
    touched = np.zeros(bends.counts.shape, dtype=bool)
    # A joint on a line touches the cells on both its sides.
    rows, columns = _cells(np.stack([joints, np.ceil(joints) - 1], axis=1), touched)
    touched[rows[:, None], columns] = True
    whole = ~touched & inside(rings, *(np.indices(touched.shape) + 0.5))
    cut = _cut_cells(rings, touched, _stretch(patch, grid))

    # The joints, the cut triangles' corners and the middles of their sides are all evaluated at once.
    nodes = np.concatenate([joints, cut.reshape(-1, 2)])
    places = np.column_stack([np.interp(nodes[:, k], numbers[k], padded[k]) for k in (0, 1)])
    of_corners = places[len(joints) :].reshape(-1, 3, 2)
    found = patch.at(np.concatenate([places, ((of_corners + of_corners[:, [2, 0, 1]]) / 2).reshape(-1, 2)]))
    points, middles = found[: len(nodes)], found[len(nodes) :].reshape(-1, 3, 3)
    volumes = slivers_under(points[len(joints) :].reshape(-1, 3, 3), middles)
    on_grid = (nodes == np.minimum(np.maximum(nodes.round(), 0), touched.shape)).all(axis=1)
    points[on_grid] = grid[tuple(nodes[on_grid].astype(np.int64).T)]

    rims[:, 0] = points[: len(joints)]
    rims[:, -1] = np.concatenate([part for ring in outline.by_loop(rims[:, 0]) for part in (ring[1:], ring[:1])])
    mesh = SurfaceMesh(points[len(joints) :].reshape(-1, 3, 3), volumes)
    if whole.any():
        cells = halves(bends.fine)
        mesh = SurfaceMesh.joined(
            [SurfaceMesh(cells.corners[whole].reshape(-1, 3, 3), cells.slivers[whole].ravel()), mesh]
        )
    return Meshed(mesh, rims)


def _cells(points: Floats, marks: Bools) -> tuple[np.ndarray, ...]:
    return tuple(np.minimum(np.maximum(points, 0), np.subtract(marks.shape, 1)).astype(np.int64).T)


def _stretch(patch: Patch, grid: Floats) -> Floats:
    """The proportions in which the cells are to be triangulated, as powers of two, which lose no digit.

    The cells of a curved patch bend alike both ways, and count as squares. A long flat one has its true shape, or else
    it would get slivers from end to end, which cross all those of a body that lies against it.
    """
    offsets = (patch.control - patch.control[0, 0]).reshape(-1, 3)
    spreads = np.linalg.svd(offsets, compute_uv=False)
    if spreads[2] > IN_A_PLANE * spreads[0]:
        return np.ones(2)
    sides = np.array([np.linalg.norm(np.diff(grid, axis=axis), axis=2).mean() for axis in (0, 1)])
    if sides.min() <= IN_A_PLANE * sides.max():
        return np.ones(2)
    stretch: Floats = np.exp2(np.log2(sides / sides.min()).round())
    return stretch


def _cut_cells(rings: list[Floats], touched: Bools, stretch: Floats) -> Floats:
    """Anticlockwise triangles on what lies inside the rings, in the cells that they touch."""
    square = np.array([[0, 0], [1, 0], [0, 1], [1, 1], [0, 0], [0, 1], [1, 0], [1, 1]], dtype=float)
    sides = unique_rows((np.argwhere(touched)[:, None] + square).reshape(-1, 4))[0].reshape(-1, 2, 2)
    sides += 0.5 * (sides == touched.shape) - 0.5 * (sides == 0)  # The outline often runs along the grid's border.
    lines = np.append(shapely.linestrings(sides), [shapely.linearrings(ring) for ring in rings if len(ring) >= 3])
    try:
        pieces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
        spots = shapely.get_coordinates(shapely.point_on_surface(pieces))
        pieces = pieces[touched[_cells(spots, touched)] & inside(rings, *spots.T)]
        if stretch.max() > 1:
            pieces = shapely.transform(pieces, lambda points: points * stretch)
        found = shapely.constrained_delaunay_triangles(pieces)
    except shapely.errors.GEOSException:
        return np.empty((0, 3, 2))  # The patch's area then shows what is missing.
    corners = shapely.get_coordinates(found).reshape(-1, 4, 2)[:, :3] / stretch
    b, c = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return np.where((b[:, 0] * c[:, 1] > b[:, 1] * c[:, 0])[:, None, None], corners, corners[:, ::-1])
