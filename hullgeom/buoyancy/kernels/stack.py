"""Many moment trees in one set of arrays, so that a kernel can take a ship with its tanks in one call."""

import threading
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.tree import NODE_AREA, TRIANGLE_AREA, Tree
from hullgeom.core.arrays import Floats, Ints


class Stack(NamedTuple):
    """Several trees in one set of arrays.

    Tree k has the nodes and the triangles from `starts[k]` to `starts[k + 1]`. The rest is room to work in.
    """

    nodes: Floats
    triangles: Floats
    centres: Floats
    starts: Ints
    listed: Floats
    queue: Ints


class Shelf:
    """The trees of one ship. A tree keeps its number for good, and threads may add and cut at once."""

    def __init__(self) -> None:
        self._lock, self._per_thread = threading.Lock(), threading.local()
        self._nodes, self._triangles = np.empty((0, NODE_AREA + 1)), np.empty((0, TRIANGLE_AREA + 1))
        self._centres, self._starts = np.empty((0, 3)), np.zeros((1, 2), dtype=np.int64)
        self._largest = 0

    def add(self, tree: Tree) -> int:
        """Put a tree on the shelf, and return its number."""
        with self._lock:
            used = self._starts[-1]
            self._nodes = _appended(self._nodes, used[0], tree.nodes)
            self._triangles = _appended(self._triangles, used[1], tree.triangles)
            self._centres = np.vstack([self._centres, tree.centre])
            self._starts = np.vstack([self._starts, np.add(used, (len(tree.nodes), len(tree.triangles)))])
            self._largest = max(self._largest, len(tree.nodes) + len(tree.triangles))
            return len(self._centres) - 1

    def stack(self) -> Stack:
        """All the trees so far, with this thread's room."""
        with self._lock:
            if len(getattr(self._per_thread, "queue", ())) <= self._largest:
                self._per_thread.listed = np.empty((TRIANGLE_AREA + 1, self._largest + 8))
                self._per_thread.queue = np.empty(self._largest + 1, dtype=np.int64)
            return Stack(
                self._nodes,
                self._triangles,
                self._centres,
                self._starts,
                self._per_thread.listed,
                self._per_thread.queue,
            )


def _appended(table: Floats, used: int, rows: Floats) -> Floats:
    """The table with rows added after those in use, in a larger array if need be.

    The rows in use are never written again, so a kernel may go on reading them.
    """
    if used + len(rows) > len(table):
        grown = np.empty((2 * (used + len(rows)), table.shape[1]))
        grown[:used], table = table[:used], grown
    table[used : used + len(rows)] = rows
    return table
