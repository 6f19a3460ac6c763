"""The moment tree: triangles in nested boxes, each box holding the sums of what is in it.

The tree is complete and stored as a heap: node k has the children 2k and 2k + 1, and the root is node 1.
Every leaf holds the same number of triangles, the shortfall being made up with triangles of no size.
"""

import math
import threading
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hullgeom.buoyancy.kernels.medians import median_order
from hullgeom.buoyancy.kernels.vectors import Vector, dot, minus
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel, read_only
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import bounds_of
from hullgeom.geometry.mesh.triangle import area_vector, cone_volume, corners_of

MOST_IN_A_LEAF = 8
# Water planes run nearly along the ship, so long flat boxes are crossed least. Extents are weighed by these
# factors when the axis of a split is chosen.
SPLIT_WEIGHTS = (1 / 30, 1.0, 1.0)
# Boxes are grown by this share of the body's size, so that rounding never sets a box and its corners at odds.
BOX_SLACK = 1e-13

# Columns of `Tree.nodes`. Volume and moment are those of the cones from the body's centre to the triangles.
CENTRE, HALF_SIZE, NODE_VOLUME, NODE_MOMENT, NODE_AREA = 0, 3, 6, 7, 10
LOW, HIGH = CENTRE, HALF_SIZE
# Columns of `Tree.triangles`, after the three corners.
TRIANGLE_VOLUME, TRIANGLE_AREA = 9, 10


class Tree(NamedTuple):
    """A body moved to its own centre, which keeps the digits wherever the file's origin lies."""

    nodes: Floats
    triangles: Floats
    centre: Floats


class Body(NamedTuple):
    """A tree as the kernels take it, with room for a solve to list triangles, a column each, and to queue nodes."""

    nodes: Floats
    triangles: Floats
    centre: Floats
    listed: Floats
    queue: Ints


class _Bodies(threading.local):
    """The bodies of one thread, by hull.

    Each thread has its own room, so several can cut one hull at once. Fresh memory for each solve would be slow.
    """

    def __init__(self) -> None:
        self.of: WeakKeyDictionary[Hull, Body] = WeakKeyDictionary()


_bodies = _Bodies()


@once_for_each
def _tree_of(hull: Hull) -> Tree:
    return build_tree(hull.vertices, hull.faces)


def body_of(hull: Hull) -> Body:
    """The hull's tree, built on first use, with this thread's room."""
    if (body := _bodies.of.get(hull)) is None:
        tree = _tree_of(hull)
        # Eight spare columns keep the rows from lying a power of two apart, where they would share cache lines.
        listed = np.empty((TRIANGLE_AREA + 1, len(tree.triangles) + 8))
        queue = np.empty(len(tree.nodes) + len(tree.triangles) + 1, dtype=np.int64)
        body = _bodies.of[hull] = Body(*tree, listed, queue)
    return body


def build_tree(vertices: Floats, faces: Ints) -> Tree:
    """Sort the triangles of a closed mesh into a tree."""
    centre = bounds_of(vertices).mean(axis=0)
    leaves = 2 ** max(1, math.ceil(math.log2(len(faces) / MOST_IN_A_LEAF)))
    return Tree(*_sorted(read_only(vertices), read_only(faces), centre, leaves), centre)


@kernel
def _sorted(vertices: Floats, faces: Ints, centre: Floats, leaves: int) -> tuple[Floats, Floats]:
    """The nodes, and the triangles in the order of the leaves."""
    count, origin = len(faces) + -len(faces) % leaves, (centre[0], centre[1], centre[2])
    centroids = np.empty((count, 3))
    for k in range(count):
        a, b, c = _corners(vertices, faces, origin, k, count)
        for axis in range(3):
            centroids[k, axis] = (a[axis] + b[axis] + c[axis]) * SPLIT_WEIGHTS[axis]
    triangles = np.empty((count, TRIANGLE_AREA + 1))
    for row, k in enumerate(median_order(centroids, leaves)):
        a, b, c = _corners(vertices, faces, origin, k, count)
        for axis in range(3):
            triangles[row, axis], triangles[row, 3 + axis], triangles[row, 6 + axis] = a[axis], b[axis], c[axis]
        normal = area_vector(a, b, c)
        triangles[row, TRIANGLE_VOLUME] = cone_volume(a, b, c)
        triangles[row, TRIANGLE_AREA] = math.sqrt(dot(normal, normal))
    return _nodes(triangles, leaves), triangles


@helper
def _corners(vertices: Floats, faces: Ints, origin: Vector, k: int, count: int) -> tuple[Vector, Vector, Vector]:
    """Triangle k of so many. Those beyond the faces have no size, and are spread evenly among them."""
    is_a_filler = k >= len(faces)
    a, b, c = corners_of(vertices, faces, (k - len(faces)) * len(faces) // (count - len(faces)) if is_a_filler else k)
    if is_a_filler:
        b = c = a
    return minus(a, origin), minus(b, origin), minus(c, origin)


@helper
def _nodes(triangles: Floats, leaves: int) -> Floats:
    """The boxes and the sums, from the leaves up. The first six columns hold each box's corners until the end."""
    nodes, in_a_leaf = np.zeros((2 * leaves, NODE_AREA + 1)), len(triangles) // leaves
    for leaf in range(leaves):
        rows = range(leaf * in_a_leaf, (leaf + 1) * in_a_leaf)
        for axis in range(3):
            low, high, moment = math.inf, -math.inf, 0.0
            for row in rows:
                a, b, c = triangles[row, axis], triangles[row, 3 + axis], triangles[row, 6 + axis]
                low, high = min(low, min(a, b, c)), max(high, max(a, b, c))
                moment += triangles[row, TRIANGLE_VOLUME] * (a + b + c) / 4
            nodes[leaves + leaf, LOW + axis], nodes[leaves + leaf, HIGH + axis] = low, high
            nodes[leaves + leaf, NODE_MOMENT + axis] = moment
        for row in rows:
            nodes[leaves + leaf, NODE_VOLUME] += triangles[row, TRIANGLE_VOLUME]
            nodes[leaves + leaf, NODE_AREA] += triangles[row, TRIANGLE_AREA]
    for node in range(leaves - 1, 0, -1):
        for axis in range(3):
            nodes[node, LOW + axis] = min(nodes[2 * node, LOW + axis], nodes[2 * node + 1, LOW + axis])
            nodes[node, HIGH + axis] = max(nodes[2 * node, HIGH + axis], nodes[2 * node + 1, HIGH + axis])
        for column in range(NODE_VOLUME, NODE_AREA + 1):
            nodes[node, column] = nodes[2 * node, column] + nodes[2 * node + 1, column]
    slack = BOX_SLACK * max(nodes[1, HIGH], nodes[1, HIGH + 1], nodes[1, HIGH + 2])
    for node in range(1, 2 * leaves):
        for axis in range(3):
            low, high = nodes[node, LOW + axis], nodes[node, HIGH + axis]
            nodes[node, CENTRE + axis], nodes[node, HALF_SIZE + axis] = (low + high) / 2, (high - low) / 2 + slack
    return nodes
