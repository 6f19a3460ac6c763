"""Part a wetted surface at its sharp edges, and leave out those that are only flaws of its mesh."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.edge_chains import angles_between, chains_of
from hullgeom.geometry.mesh.topology import Edges, area_vectors, components, dot, edge_keys, runs, unit_vectors
from hullgeom.geometry.panelling.chains import NARROWEST, corners_of

# Faces that meet at more than this have a sharp edge. A column of 12 facets keeps them, and one of 16 is round.
SHARP = np.radians(25)
# An edge that is milder than this angle, and has another beside it within this share of a panel, is a facet of a bend.
MILD, BESIDE = np.radians(50), 0.3
# Between faces that are each a panel wide, a far slighter edge is meant, and is no facet of a curved surface.
SLIGHT = np.radians(4)
# As shares of a panel's side: a region that is narrower than the first, or fits in a square of the second, is a flaw.
NARROWEST_REGION, SMALLEST_REGION = 0.01, 0.12
# A sharp edge that parts no regions counts if it is this many panels long.
SHORTEST_CREASE = 1.5
# A slender tube gets smaller panels than the rest, down to this share of their size.
SMALLEST_SIZE = 0.3
# Flaws may lie within flaws, so they are absorbed in rounds.
ROUNDS = 8


class SmoothRegions(NamedTuple):
    """The smooth parts of a surface.

    Attributes:
        of_face: The region of each face. Curved regions come first, since flat ones can follow any nodes.
        sizes, areas, curvatures: For each region, the side of a panel, its area, and its mean curvature in 1/m.
        sharp_pairs: The sorted `edge_keys` of the pairs of faces that have a sharp edge between them.
        is_corner: For each vertex, whether the edges of the regions branch or turn there.
    """

    of_face: Ints
    sizes: Floats
    areas: Floats
    curvatures: Floats
    sharp_pairs: Ints
    is_corner: Bools


def smooth_regions(vertices: Floats, faces: Ints, size: float, turn: float) -> SmoothRegions:
    """The regions for panels of a size, which span the angle `turn` in a bend."""
    edges, vectors = Edges(faces), area_vectors(vertices[faces])
    one, other = edges.pairs()
    left, right, ends = one // 3, other // 3, edges.ends(one)
    areas = np.linalg.norm(vectors, axis=1)
    side_lengths = np.linalg.norm(vertices[edges.start] - vertices[edges.end], axis=1)
    lengths, angles = side_lengths[one], angles_between(vectors[left], vectors[right])
    is_wide = 2 * areas > size * side_lengths.reshape(-1, 3).max(axis=1)
    is_sharp = (angles > SHARP) | ((angles > SLIGHT) & is_wide[left] & is_wide[right])
    is_sharp[is_sharp] = (angles[is_sharp] > MILD) | ~_have_another_beside(vertices[ends[is_sharp]], BESIDE * size)
    bends = np.where(is_sharp, 0.0, angles * lengths)
    rim = edges.sides(edges.count != 2)

    for _ in range(ROUNDS):
        region = components(len(faces), left[~is_sharp], right[~is_sharp])
        is_border = region[left] != region[right]
        sides = np.concatenate([one[is_border], other[is_border], rim])
        area = np.bincount(region, areas).astype(float)
        outline = np.bincount(region[sides // 3], side_lengths[sides], len(area))
        is_flaw = (2 * area < NARROWEST_REGION * size * outline) | (area < (SMALLEST_REGION * size) ** 2)
        if not (absorbed := _to_longest_neighbour(region[left], region[right], lengths, is_flaw)).any():
            break
        is_sharp &= ~absorbed
    region = components(len(faces), left[~is_sharp], right[~is_sharp])
    is_border = region[left] != region[right]
    inner = np.flatnonzero(is_sharp & ~is_border)
    crease = components(len(vertices), *ends[inner].T)[ends[inner, 0]]
    is_sharp[inner] = np.bincount(crease, lengths[inner])[crease] > SHORTEST_CREASE * size

    area = np.bincount(region, areas).astype(float)
    curvature = np.bincount(region[left], bends, len(area)) / np.maximum(area, 1e-300)
    sizes = sizes_for(curvature, size, turn)
    order = np.lexsort((-area, curvature * np.sqrt(area) < SLIGHT))
    rim_ends = edges.ends(edges.order[edges.first[edges.count != 2]])
    borders = np.concatenate([ends[is_border], rim_ends])
    vertex_sizes = np.full(len(vertices), size)
    np.minimum.at(vertex_sizes, faces, sizes[region, None])
    is_corner = _corners(vertices, borders, ends[is_sharp & ~is_border], vertex_sizes)
    sharp_pairs = np.sort(edge_keys(left[is_sharp], right[is_sharp], len(faces)))
    return SmoothRegions(np.argsort(order)[region], sizes[order], area[order], curvature[order], sharp_pairs, is_corner)


def sizes_for(curvatures: Floats, size: float, turn: float) -> Floats:
    """The side of a panel in regions of some curvatures. It is less than `size` where panels would be too slender."""
    sizes: Floats = np.clip(NARROWEST * turn / np.maximum(curvatures, 1e-300), SMALLEST_SIZE * size, size)
    return sizes


def _have_another_beside(segments: Floats, reach: float) -> Bools:
    """Which segments have, for most of their length, another that runs the same way beside them within reach."""
    along = segments[:, 1] - segments[:, 0]
    lengths, steps = np.linalg.norm(along, axis=1), (4 * np.linalg.norm(along, axis=1) / reach).astype(np.int64) + 1
    segment, step = runs(steps)
    points = segments[segment, 0] + along[segment] * ((step + 0.5) / steps[segment])[:, None]
    weights, directions = (lengths / steps)[segment], unit_vectors(along)[segment]
    one, other = KDTree(points).query_pairs(reach, output_type="ndarray").T
    apart = np.linalg.norm(np.cross(points[one] - points[other], directions[one]), axis=1)
    is_beside = (np.abs(dot(directions[one], directions[other])) > np.cos(SHARP)) & (
        apart > np.sin(SHARP) * np.linalg.norm(points[one] - points[other], axis=1)
    )
    one, other = np.append(one[is_beside], other[is_beside]), np.append(other[is_beside], one[is_beside])
    has_company = np.bincount(one, weights[other], len(points)) > reach / 2
    is_accompanied: Bools = 2 * np.bincount(segment, has_company, len(segments)) > steps
    return is_accompanied


def _to_longest_neighbour(left: Ints, right: Ints, lengths: Floats, is_flaw: Bools) -> Bools:
    """Which edges lie between a flaw and the region with which it shares most of its outline."""
    count, is_border = len(is_flaw), left != right
    keys = np.concatenate([left * count + right, right * count + left])
    pairs, pair = np.unique(keys[np.tile(is_border, 2)], return_inverse=True)
    pairs = pairs[np.argsort(-np.bincount(pair, np.tile(lengths[is_border], 2)))]
    regions, longest = np.unique(pairs // count, return_index=True)
    one_way, other_way = np.split(np.isin(keys, pairs[longest[is_flaw[regions]]]), 2)
    return one_way | other_way


def _corners(vertices: Floats, borders: Ints, creases: Ints, sizes: Floats) -> Bools:
    degree = np.bincount(borders.ravel(), minlength=len(vertices))
    is_corner: Bools = degree > 2
    is_corner[creases] |= degree[creases] > 0
    is_corner |= (degree > 0) & (vertices[:, 1:] == 0).all(axis=1)  # The waterline meets the centreplane.
    for chain in chains_of(borders, is_corner):
        is_corner[chain.vertices[corners_of(vertices[chain.vertices], float(sizes[chain.vertices].min()))]] = True
    return is_corner
