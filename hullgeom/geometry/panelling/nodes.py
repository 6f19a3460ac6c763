"""Set the panels' corners along the outlines of the pieces, and merge those that fall too close together."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.edge_chains import Chain, chains_of, girths
from hullgeom.geometry.mesh.topology import Edges
from hullgeom.geometry.panelling.chains import corners_of, panels_along
from hullgeom.geometry.panelling.dissection import IN_THE_CUT, Dissection, outlines

# A curve gets one more panel from this share of one. Strips are up to 1.5 panels wide, and must get one across.
ROUNDS_UP = 0.65
# A station keeps its neighbour's number of rows while that is within these shares of what it needs itself.
FEWEST_ROWS, MOST_ROWS = 0.8, 1.4
# Nodes are merged within these shares of a panel: if a cut has just missed an older node; if they are of one region;
# and if both are needed to keep a corner or a narrow face.
NEAR_MISS, CROWDED, COINCIDENT = 0.35, 0.15, 0.02
# A curve that leaves the waterline or the centreplane and returns needs a node between, or the body would be flat.
FEWEST_IN_AN_ARCH, FEWEST_IN_A_RING = 2, 4
# So does one that is this many times as long as its chord, as half of a hole is.
ARCHED = 1.3


class PieceOutline(NamedTuple):
    """A piece's faces, the vertices round it that are nodes, and the nodes that stand for those after merging."""

    faces: Ints
    vertices: list[int]
    nodes: list[int]


def set_nodes(surface: Dissection, region: int, turn: float) -> None:
    """Divide the outlines of a region's pieces, but for those that an earlier region has divided."""
    size, region_of = float(surface.regions.sizes[region]), surface.region
    near = surface.touching(surface.faces[region_of == region])
    edges = Edges(surface.faces[near])
    sides = edges.order[[edges.first, edges.first + edges.count - 1]].T
    pieces, regions = surface.piece[near[sides // 3]], region_of[near[sides // 3]]
    is_outline = ((pieces[:, 0] != pieces[:, 1]) | (edges.count != 2)) & (regions == region).any(axis=1)
    ends, pieces = edges.ends(sides[is_outline, 0]), pieces[is_outline]
    is_open = regions[is_outline].min(axis=1) == region
    pieces[regions[is_outline] != region] = -1
    sizes = surface.regions.sizes[regions[is_outline]].min(axis=1)

    is_node = surface.age > 0
    for chain in chains_of(ends, is_node):
        is_node[chain.vertices[[0, -1]]] = True
        if is_open[chain.edges[0]]:
            is_node[chain.vertices[corners_of(surface.vertices[chain.vertices], sizes[chain.edges[0]])]] = True
    chains = [chain for chain in chains_of(ends, is_node) if is_open[chain.edges[0]]]
    needs = [panels_along(surface.vertices[chain.vertices], sizes[chain.edges[0]], turn) for chain in chains]
    counts = _counts([float(panels[-1]) for _, panels in needs], [pieces[chain.edges[0]].tolist() for chain in chains])

    split, shares = [np.empty((0, 2), dtype=np.int64)], [np.empty(0)]
    for chain, (places, panels), count in zip(chains, needs, counts, strict=True):
        if places[-1] > CROWDED * size:
            count = max(count, _fewest(surface.vertices, chain))
        along = girths(surface.vertices[chain.vertices])
        wanted = np.interp(np.arange(1, count) * panels[-1] / count, panels, places)
        nearest = np.rint(np.interp(wanted, along, np.arange(len(along)))).astype(np.int64)
        is_there = np.abs(along[nearest] - wanted) < IN_THE_CUT * size
        is_node[chain.vertices[nearest[is_there]]] = True
        edge = np.searchsorted(along, wanted[~is_there]) - 1
        split.append(np.column_stack([chain.vertices[edge], chain.vertices[edge + 1]]))
        shares.append((wanted[~is_there] - along[edge]) / np.diff(along)[edge])
    surface.age[is_node & (surface.age == 0)] = region + 2
    added = surface.insert(np.concatenate(split), np.concatenate(shares))
    surface.age[added] = region + 2


def _fewest(vertices: Floats, chain: Chain) -> int:
    if chain.vertices[0] == chain.vertices[-1]:
        return FEWEST_IN_A_RING
    points = vertices[chain.vertices]
    in_plane = points[:, 1:] == 0
    returns = (in_plane[0] & in_plane[-1] & ~in_plane.all(axis=0)).any()
    return FEWEST_IN_AN_ARCH if returns or girths(points)[-1] > ARCHED * np.linalg.norm(points[-1] - points[0]) else 1


def _counts(needs: list[float], pieces: list[list[int]]) -> list[int]:
    """The number of panels along each curve. The two long sides of a strip get the same number if they can."""
    around, opposite = defaultdict(list), defaultdict(list)
    longest_first = sorted(range(len(needs)), key=lambda k: -needs[k])
    for k in longest_first:
        for piece in set(pieces[k]) - {-1}:
            around[piece].append(k)
    for one, other in (curves[:2] for curves in around.values() if len(curves) > 1):
        opposite[one].append(other)
        opposite[other].append(one)
    counts = [0] * len(needs)
    for start in longest_first:
        waiting = [(start, 0)]
        while waiting:
            k, offered = waiting.pop()
            if not counts[k]:
                fits = offered and FEWEST_ROWS * needs[k] <= offered <= MOST_ROWS * needs[k]
                counts[k] = offered if fits else max(1, int(needs[k] + 1 - ROUNDS_UP))
                waiting += [(other, counts[k]) for other in opposite[k]]
    return counts


def piece_outlines(surface: Dissection) -> tuple[list[PieceOutline], Bools]:
    """The nodes round each piece, and for each vertex whether it is on a sharp edge or on the rim of the surface."""
    edges = Edges(surface.faces)
    one, other = edges.pairs()
    is_sharp = surface.is_sharp(one // 3, other // 3) & (surface.piece[one // 3] != surface.piece[other // 3])
    sharp = edges.ends(np.concatenate([one[is_sharp], other[is_sharp], edges.sides(edges.count != 2)]))
    on_an_edge = np.bincount(sharp.ravel(), minlength=len(surface.vertices)) > 0
    sharp_sides, is_node = set(map(tuple, sharp.tolist())), (surface.age > 0).tolist()

    order = np.argsort(surface.piece, kind="stable")
    found, links = [], []
    for faces in np.split(surface.faces[order], np.flatnonzero(np.diff(surface.piece[order])) + 1):
        for loop in outlines(faces):
            starts = [side for side in pairwise([*loop, loop[0]]) if is_node[side[0]]]
            links += [(a[0], b[0], a in sharp_sides) for a, b in pairwise([*starts, *starts[:1]])]
            found.append((faces, [vertex for vertex, _ in starts]))
    merged = _merged(surface, np.array(links, dtype=np.int64).reshape(-1, 3), on_an_edge)
    return [PieceOutline(faces, loop, merged[loop].tolist()) for faces, loop in found if loop], on_an_edge


def _merged(surface: Dissection, links: Ints, on_an_edge: Bools) -> Ints:
    """The node that stands for each. A link has two nodes that follow each other, and 1 if a sharp edge joins them."""
    vertices, age = surface.vertices, surface.age
    sizes = np.full(len(vertices), np.inf)
    np.minimum.at(sizes, surface.faces, surface.regions.sizes[surface.region, None])
    in_planes = (vertices[:, 1:] == 0) & on_an_edge[:, None]
    lengths = np.linalg.norm(vertices[links[:, 0]] - vertices[links[:, 1]], axis=1)
    short = np.flatnonzero(lengths < NEAR_MISS * sizes[links[:, :2]].min(axis=1))
    stands_for = np.arange(len(vertices))

    def survivor(node: int) -> int:
        while stands_for[node] != node:
            node = int(stands_for[node])
        return node

    for a, b, is_along_an_edge in links[short[np.argsort(lengths[short])]].tolist():
        kept, lost = sorted(map(survivor, (a, b)), key=lambda k: (-in_planes[k].sum(), not on_an_edge[k], age[k], k))
        reach = CROWDED if age[kept] == age[lost] or age[kept] == 1 else NEAR_MISS
        if age[lost] == 1 or (on_an_edge[lost] and not is_along_an_edge):
            reach = COINCIDENT
        is_near = np.linalg.norm(vertices[kept] - vertices[lost]) < reach * min(sizes[kept], sizes[lost])
        if is_near and (in_planes[kept] >= in_planes[lost]).all():
            stands_for[lost] = kept
    while (stands_for != stands_for[stands_for]).any():
        stands_for = stands_for[stands_for]
    return stands_for
