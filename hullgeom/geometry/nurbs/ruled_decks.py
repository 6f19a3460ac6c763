"""The strips of a deck that has sheer and no camber, as one patch from side to side."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.nurbs.bezier import BezierCurve, chained
from hullgeom.geometry.nurbs.caps import UNIT_KNOTS
from hullgeom.geometry.nurbs.patch import Patch, bezier_knots

# Edges whose directions differ by less than this angle in radians run on without a corner, which CAD programs dislike
# within a face.
SMOOTH = 1e-6
MIRROR = np.array([1, -1, 1])


def with_ruled_decks_joined(patches: tuple[Patch, ...], gap: float) -> tuple[Patch, ...]:
    """The patches, with one in the place of each smooth run of strips that are ruled across on both sides."""
    edges = {k: edge for k, patch in enumerate(patches) if (edge := _outer_edge(patch, gap)) is not None}
    to_port = [k for k, edge in edges.items() if edge[:, 1].sum() > 0]
    runs: list[list[tuple[int, int]]] = []
    for port in sorted(to_port, key=lambda k: min(edges[k][[0, -1], 0])):
        image = edges[port][::-1] * MIRROR
        twins = [k for k, edge in edges.items() if np.abs(edge - image).max() <= gap]
        if len(twins) != 1 or any(twins[0] in pair for run in runs for pair in run):
            continue
        for run in runs:
            if _runs_on(edges[run[-1][0]], edges[port], gap):
                run.append((port, twins[0]))
                break
            if _runs_on(edges[port], edges[run[0][0]], gap):
                run.insert(0, (port, twins[0]))
                break
        else:
            runs.append([(port, twins[0])])
    kept = dict(enumerate(patches))
    for run in runs:
        first, *others = sorted(k for pair in run for k in pair)
        kept[first] = _across(np.array([edges[port] for port, _ in run]))
        for k in others:
            del kept[k]
    return tuple(kept.values())


def _outer_edge(patch: Patch, gap: float) -> Floats | None:
    """The edge of a strip that is ruled from the centreplane along y: one cubic, with the strip on its left."""
    if patch.trims or patch.weights is not None or patch.degrees[1] != 3 or patch.control.shape[1] != 4:
        return None
    if np.ptp(patch.control[..., ::2], axis=0).max() > gap:
        return None
    first: Floats = patch.control[0]
    last: Floats = patch.control[-1]
    if np.ptp(first[:, ::2], axis=0).max() <= gap:  # A step in the breadth has a strip without any area.
        return None
    for edge, middle in ((last, first), (first[::-1], last)):
        if np.abs(middle[:, 1]).max() <= gap < np.abs(edge[:, 1]).max():
            return edge
    return None


def _runs_on(edge: Floats, following: Floats, gap: float) -> bool:
    """Whether one edge carries on from another. Where they meet on the centreline, there are two decks."""
    if np.abs(edge[-1] - following[0]).max() > gap or edge[-1, 1] <= gap:
        return False
    arriving, leaving = unit_vectors(edge[-1] - edge[-2]), unit_vectors(following[1] - following[0])
    return bool(dot(arriving, leaving) > np.cos(SMOOTH))


def _across(pieces: Floats) -> Patch:
    """The patch from a port edge to its image."""
    edge = chained(pieces)
    return Patch(
        np.stack([edge, edge * MIRROR], axis=1), (bezier_knots(BezierCurve.of(pieces).breaks, 3), UNIT_KNOTS), (3, 1)
    )
