"""The sharp edges of a closed mesh, and its decks."""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.sorting_order import stable_order
from hullgeom.geometry.mesh.topology import components, directed_edges, dot, edge_keys, face_vectors

# A smooth part of the hull whose normals have on average this much of the vertical is a deck.
FACES_UP = 0.9
# A triangle that is narrower than this share of the length is a sliver, whose edges turn any way.
SLIVER = 1e-7


class Creases(NamedTuple):
    """Which faces are deck; the sharp edges as segments, without those within a deck; and which of these bound one."""

    is_deck: Bools
    segments: Floats
    bounds_deck: Bools


def creases_of(vertices: Floats, faces: Ints, angle: float) -> Creases:
    """The decks and the sharp edges of a mesh. An edge is sharp if its faces meet at more than `angle` radians."""
    start, end = directed_edges(faces)
    order = stable_order(edge_keys(start, end, len(vertices)))
    left, right = order[::2] // 3, order[1::2] // 3
    vectors = face_vectors(vertices, faces)
    areas = np.sqrt(dot(vectors, vectors))
    products = dot(vectors.take(left, axis=0), vectors.take(right, axis=0))
    is_sharp = products <= math.cos(angle) * areas[left] * areas[right]
    part = components(len(faces), left[~is_sharp], right[~is_sharp])
    length, part_areas = np.ptp(vertices[:, 0]), np.bincount(part, areas)
    is_deck = ((np.bincount(part, vectors[:, 2]) > FACES_UP * part_areas) & (part_areas > SLIVER * length**2))[part]
    sides, left, right = order[::2][is_sharp], left[is_sharp], right[is_sharp]
    segments = vertices[np.column_stack([start[sides], end[sides]])]
    lengths = np.maximum(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1), 1e-300)
    widths = 2 * np.minimum(areas[left], areas[right]) / lengths
    is_real = (widths > SLIVER * length) | (is_deck[left] != is_deck[right])
    is_drawn = is_real & ~(is_deck[left] & is_deck[right])
    return Creases(is_deck, segments[is_drawn], (is_deck[left] | is_deck[right])[is_drawn])
