"""The deck at the side, found on a closed mesh."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import Edges, area_vectors, unit_vectors

# A deck slopes by less than 30°.
LEVEL = 0.866
# What faces up below this share of the deck's height is the top of a bulb, a boss or a bilge keel.
LOWEST_DECK = 0.7
# The line is kept within this share of the hull's length.
THINNING = 2e-6
EDGES_AT_ONCE = 2_000_000


def deck_edges(vertices: Floats, faces: Ints) -> tuple[Floats, Floats] | None:
    """The port and the starboard deck edge from aft: at each x, the outermost point that faces up.

    None if nothing does.
    """
    corners = vertices[faces]
    normals, heights = area_vectors(corners), corners[..., 2].mean(axis=1) - vertices[:, 2].min()
    is_deck = unit_vectors(normals)[:, 2] > LEVEL
    if not is_deck.any():
        return None
    usual = np.quantile(heights[is_deck], 0.25, weights=normals[is_deck, 2], method="inverted_cdf")
    edges = Edges(faces[is_deck & (heights >= LOWEST_DECK * usual)])
    ends = vertices[edges.ends(edges.sides(edges.count == 1))]
    ends = np.where((ends[:, 0, 0] > ends[:, 1, 0])[:, None, None], ends[:, ::-1], ends)
    ends = ends[ends[:, 0, 0] < ends[:, 1, 0]]
    tolerance = THINNING * float(np.ptp(vertices[:, 0]))
    return _thinned(_outermost(ends, 1, tolerance), tolerance), _thinned(_outermost(ends, -1, tolerance), tolerance)


def _outermost(ends: Floats, side: int, tolerance: float) -> Floats:
    """For each interval between the x of the corners, both ends of the edge that lies furthest to one side."""
    x = np.unique(ends[..., 0])
    start, rate = ends[:, 0], (ends[:, 1] - ends[:, 0]) / (ends[:, 1, :1] - ends[:, 0, :1])
    intervals = np.column_stack([x[:-1], x[1:]])[np.diff(x) > tolerance]
    points = []
    for block in np.array_split(intervals, len(intervals) * len(ends) // EDGES_AT_ONCE + 1):
        middle = block.mean(axis=1)[:, None]
        spans = (ends[:, 0, 0] < middle) & (middle < ends[:, 1, 0])
        outward = np.where(spans, side * (start[:, 1] + (middle - start[:, 0]) * rate[:, 1]), -np.inf)
        edge, block = outward.argmax(axis=1)[spans.any(axis=1)], block[spans.any(axis=1)]
        found = start[edge, None] + (block - start[edge, :1])[..., None] * rate[edge, None]
        found[..., 0] = block
        points.append(found.reshape(-1, 3))
    return np.concatenate(points)


def _thinned(line: Floats, tolerance: float) -> Floats:
    """The points of a line that Douglas and Peucker's method keeps."""
    kept, spans = {0, len(line) - 1}, [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        offsets, along = line[first:last] - line[first], unit_vectors(line[last] - line[first])
        gaps = np.linalg.norm(offsets - np.outer(offsets @ along, along), axis=1)
        if gaps[worst := int(gaps.argmax())] > tolerance:
            kept.add(first + worst)
            spans += [(first, first + worst), (first + worst, last)]
    return line[sorted(kept)]
