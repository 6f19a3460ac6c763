"""The moment tree: triangles in nested boxes, each box holding the sums of what is in it.

The tree is complete and stored as a heap: node k has the children 2k and 2k + 1, and the root is node 1.
Every leaf holds the same number of triangles, the shortfall being made up with triangles of no size.
"""

import math
import threading
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import areas, bounds_of, cone_volumes

MOST_IN_A_LEAF = 16
# Water planes run nearly along the ship, so long flat boxes are crossed least. Extents are weighed by these
# factors when the axis of a split is chosen.
SPLIT_WEIGHTS = (1 / 30, 1.0, 1.0)
# Boxes are grown by this share of the body's size, so that rounding never sets a box and its corners at odds.
BOX_SLACK = 1e-13

# Columns of `Tree.nodes`. Volume and moment are those of the cones from the body's centre to the triangles.
CENTRE, HALF_SIZE, NODE_VOLUME, NODE_MOMENT, NODE_AREA = 0, 3, 6, 7, 10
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
    vertices = vertices - centre
    leaves = 2 ** max(1, math.ceil(math.log2(len(faces) / MOST_IN_A_LEAF)))
    shortfall = -len(faces) % leaves
    fillers = faces[np.linspace(0, len(faces) - 1, shortfall).astype(int), :1].repeat(3, axis=1)
    faces = np.concatenate([faces, fillers])
    a, b, c = vertices.take(faces.T, axis=0)
    corners = vertices.take(faces.take(_median_order(a + b + c, leaves), axis=0), axis=0)

    triangles = np.empty((len(corners), TRIANGLE_AREA + 1))
    triangles[:, :TRIANGLE_VOLUME] = corners.reshape(-1, 9)
    triangles[:, TRIANGLE_VOLUME] = cone_volumes(corners)
    triangles[:, TRIANGLE_AREA] = areas(corners)
    return Tree(_nodes(triangles, leaves, BOX_SLACK * vertices.max()), triangles, centre)


def _median_order(centroids: Floats, leaves: int) -> Ints:
    """The order of the triangles in the leaves. Every group is halved at its median, a whole level at a time."""
    order = np.arange(len(centroids))
    weighed = np.ascontiguousarray((centroids * SPLIT_WEIGHTS).T, dtype=np.float32)
    groups = 1
    while groups < leaves:
        members = weighed.take(order, axis=1).reshape(3, groups, -1)
        along = members[np.ptp(members, axis=2).argmax(axis=0), np.arange(groups)]
        halves = np.argpartition(along, along.shape[1] // 2, axis=1)
        order = np.take_along_axis(order.reshape(groups, -1), halves, axis=1).ravel()
        groups *= 2
    return order


def _nodes(triangles: Floats, leaves: int, slack: float) -> Floats:
    """The boxes and the sums of all nodes, from the leaves up."""
    by_leaf = np.ascontiguousarray(triangles.reshape(leaves, -1, TRIANGLE_AREA + 1).T)
    corners, volumes = by_leaf[:TRIANGLE_VOLUME].reshape(3, 3, -1, leaves), by_leaf[TRIANGLE_VOLUME]
    low, high = corners.min(axis=(0, 2)), corners.max(axis=(0, 2))
    sums = np.array([volumes, *(volumes * corners.sum(axis=0) / 4), by_leaf[TRIANGLE_AREA]]).sum(axis=1)
    nodes = np.zeros((2 * leaves, NODE_AREA + 1))
    while width := low.shape[1]:
        nodes[width : 2 * width] = np.concatenate([(low + high) / 2, (high - low) / 2 + slack, sums]).T
        left, right = np.s_[:, : width - 1 : 2], np.s_[:, 1::2]
        low, high = np.minimum(low[left], low[right]), np.maximum(high[left], high[right])
        sums = sums[left] + sums[right]
    return nodes
