"""Fill the outline of a piece with panels, and measure how far they lie inside the surface."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.edge_chains import angles_between
from hullgeom.geometry.mesh.topology import area_vectors, dot, unit_vectors
from hullgeom.geometry.panelling.dissection import simple_loops
from hullgeom.geometry.panelling.nodes import PieceOutline
from hullgeom.geometry.panelling.panel_mesh import PanelMesh

# The cost of a triangle that has no area, or that faces inward. A well-shaped one costs about 8.
UNUSABLE = 1e6
# A triangle has no area if that is below this share of the squares of its sides.
FLATTEST = 1e-3
# No corner of a quadrilateral is further than this from square, and its halves are folded by less than the second.
MOST_SKEW, MOST_FOLD = np.radians(62), np.radians(25)
# Three points that give the exact mean of a quadratic over a triangle (Strang and Fix, 1973).
GAUSS_POINTS = (np.ones((3, 3)) + 3 * np.eye(3)) / 6
# Lines are tried against about this many triangles at once, which bounds the memory.
PAIRS_AT_ONCE = 500_000


class FilledPiece(NamedTuple):
    """The panels of a piece.

    Attributes:
        panels: Rows of four nodes. A triangle repeats its last.
        gaps: The mean distance from each panel out to the surface.
        overturned: The area of the panels that face into the body, seen along its normal.
    """

    panels: Ints
    gaps: Floats
    overturned: float


def fill(vertices: Floats, outline: PieceOutline) -> FilledPiece:
    """The best panels between the nodes of an outline."""
    corners = vertices[outline.faces]
    used, index = np.unique(outline.faces, return_inverse=True)
    normals = np.zeros((len(used), 3))
    np.add.at(normals, index.reshape(-1, 3), area_vectors(corners)[:, None])
    normal_at = dict(zip(outline.nodes, unit_vectors(normals[np.searchsorted(used, outline.vertices)]), strict=True))
    panels, overturned = [np.empty((0, 4), dtype=np.int64)], 0.0
    for loop in simple_loops([*outline.nodes, outline.nodes[0]]):
        points, outward = vertices[loop], np.array([normal_at[node] for node in loop])
        rows = _paired(points, _best_triangles(points, outward))
        seen = dot(PanelMesh(points, rows, False).vectors(), outward[rows].mean(axis=1))
        overturned -= float(seen[seen < 0].sum())
        panels.append(np.array(loop)[rows])
    joined = np.concatenate(panels)
    return FilledPiece(joined, _gaps(vertices[joined], corners), overturned)


def _best_triangles(points: Floats, normals: Floats) -> Ints:
    """For each chord (i, j) of a polygon, the apex of the triangle on it in the best filling of what it cuts off.

    This is Klincsek's dynamic programme (1980). A triangle costs more the more slender it is, seen along the normal.
    """
    count = len(points)
    points, in_planes = points - points[0], points[:, 1:] == 0
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    crosses = np.cross(points[:, None], points) / 2
    # A chord in the waterplane or the centreplane would pinch the body there.
    chords = UNUSABLE / 10 * (in_planes[:, None] & in_planes).any(axis=2)
    costs, apexes = np.zeros((count, count)), np.zeros((count, count), dtype=np.int64)
    for span in range(2, count):
        i = np.arange(count - span)[:, None]
        j, k = i + span, i + np.arange(1, span)
        vectors = crosses[i, k] + crosses[k, j] + crosses[j, i]
        seen = dot(vectors, normals[i] + normals[k] + normals[j]) / 3
        sides = squares[i, k] + squares[k, j] + squares[j, i] + 1e-300
        shapes = seen**3 / np.maximum(dot(vectors, vectors), 1e-300) / sides
        # Of triangles that are all unusable, as on a ledge of no width, the short ones are the easiest to mend.
        unusable = UNUSABLE * (1 + sides / (squares.max() + 1e-300) - shapes)
        totals = costs[i, k] + costs[k, j] + np.where(shapes > FLATTEST, 1 / np.maximum(shapes, FLATTEST), unusable)
        i, j = i[:, 0], j[:, 0]
        apexes[i, j] = i + 1 + totals.argmin(axis=1)
        costs[i, j] = totals.min(axis=1) + chords[i, j]
    return apexes


def _paired(points: Floats, apexes: Ints) -> Ints:
    """The triangles joined in pairs, for the most and the squarest quadrilaterals. They form a tree, so it is exact."""
    chords, quadrilaterals = [(0, len(points) - 1)], {}
    for i, j in chords:
        k = int(apexes[i, j])
        for start, end in ((i, k), (k, j)):
            if end - start > 1:
                chords.append((start, end))
                quadrilaterals[start, end] = sorted((i, j, k, int(apexes[start, end])))
    rows = np.array(list(quadrilaterals.values()), dtype=np.int64).reshape(-1, 4)
    worth = dict(zip(quadrilaterals, _squareness(points[rows]).tolist(), strict=True))

    # What a triangle and those beyond it gain if it may take a partner from among them, and which partner that is.
    gain, partner = dict[tuple[int, int], float](), {}
    for i, j in reversed(chords):
        k = int(apexes[i, j])
        offers = {side: worth[side] - gain[side] for side in ((i, k), (k, j)) if side in worth}
        gain[i, j] = max([0.0, *offers.values()])
        if gain[i, j] > 0:
            partner[i, j] = max(offers, key=offers.__getitem__)
    panels, taken = [], set()
    for i, j in chords:
        if (i, j) in taken:
            continue
        if (i, j) in partner:
            taken.add(partner[i, j])
            panels.append(quadrilaterals[partner[i, j]])
        else:
            panels.append([i, int(apexes[i, j]), j, j])
    return np.array(panels)


def _squareness(corners: Floats) -> Floats:
    """From 1 for a rectangle down to 0 for a quadrilateral that is too skew, or folded, or not convex."""
    sides = np.roll(corners, -1, axis=1) - corners
    before = np.roll(sides, 1, axis=1)
    skews = np.abs(angles_between(before, sides) - np.pi / 2).max(axis=1)
    normals = np.cross(before, sides)
    folds = angles_between(normals[:, :2], normals[:, 2:]).min(axis=1)
    is_convex = (dot(normals, normals.sum(axis=1, keepdims=True)) > 0).all(axis=1)
    return np.where(is_convex & (folds < MOST_FOLD), np.maximum(1 - (skews / MOST_SKEW) ** 2, 0), 0.0)


def _gaps(panels: Floats, surface: Floats) -> Floats:
    """The mean distance from each panel out to a surface. A warped panel counts as the mean of its two foldings."""
    halves = panels[:, [[0, 1, 2], [0, 2, 3], [1, 2, 3], [1, 3, 0]]]
    vectors = area_vectors(halves.reshape(-1, 3, 3))
    points = (GAUSS_POINTS @ halves).reshape(-1, 3)
    sizes = np.linalg.norm(vectors, axis=1)
    normals, reach = (np.repeat(values, 3, axis=0) for values in (unit_vectors(vectors), np.sqrt(sizes)))
    blocks = np.array_split(np.arange(len(points)), len(points) * len(surface) // PAIRS_AT_ONCE + 1)
    distances = np.concatenate([_distances(points[block], normals[block], surface) for block in blocks])
    gaps = np.where(np.abs(distances) < reach, distances, 0.0).reshape(-1, 4, 3).mean(axis=2)
    sizes = sizes.reshape(-1, 4)
    means: Floats = (gaps * sizes).sum(axis=1) / np.maximum(sizes.sum(axis=1), 1e-300)
    return means


def _distances(points: Floats, directions: Floats, surface: Floats) -> Floats:
    """How far each line runs, forward or back, to the nearest triangle that faces its way; infinite if it misses."""
    points, surface = points - surface[0, 0], surface - surface[0, 0]
    vectors, following = area_vectors(surface), np.roll(surface, -1, axis=1)
    # A line meets a triangle if it passes all three sides in the same sense, which Plücker's coordinates tell.
    lines = np.hstack([directions, np.cross(points, directions)])
    sides = np.concatenate([np.cross(surface, following), following - surface], axis=2)
    meets = np.ones((len(points), len(surface)), dtype=bool)
    for k in range(3):
        meets &= lines @ sides[:, k].T >= 0
    line, face = np.nonzero(meets)
    slopes = dot(directions[line], vectors[face])
    line, face, slopes = line[slopes > 0], face[slopes > 0], slopes[slopes > 0]
    found = dot(surface[face, 0] - points[line], vectors[face]) / slopes
    distances, furthest_first = np.full(len(points), np.inf), np.argsort(-np.abs(found))
    distances[line[furthest_first]] = found[furthest_first]
    return distances
