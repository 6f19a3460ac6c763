"""Move the nodes a little, so that the panels straddle the surface and each quadrilateral is exactly flat.

Panels with their corners on a convex surface lie inside it, and displace too little. And a panel code flattens a
warped quadrilateral, which opens gaps round it. Where the surface twists too much for flat quadrilaterals, some are
split into two triangles, which take up the twist of their neighbours.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.edge_chains import angles_between
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.panelling.panel_mesh import PanelMesh, WettedFigures, wetted_figures

# To flatten its panels, a node may leave the surface by the first share of their size, and slide along it by the
# second share of its narrowest. On a sharp edge or the waterline it may move by the third share of the former.
OFF_THE_SURFACE, ALONG_THE_SURFACE, ON_AN_EDGE = 0.055, 0.3, 0.7
# To straddle the surface, a node moves by at most this share of its narrowest panel, so that none is turned over.
MOST_OFFSET = 0.3
# A quadrilateral is flat if its diagonals pass within this share of the body's size, which is a few roundings.
FLAT = 2e-15
# A node does not move in a direction that its panels face less than this, as a mean square of their normals.
BARELY_FACED = 0.02
# Keeps the equations solvable where flat quadrilaterals depend on each other, as round a tube.
DAMPING = 1e-9
# Each round splits, of the quadrilaterals that pull a node too far, those that pull at least this share of the most.
HARDEST = 0.5
MOST_ROUNDS, MOST_NEWTON_STEPS, SWELLING_STEPS = 60, 12, 2
# To meet the waterplane and the volume, a node's offset changes by at most its own size, so too few panels still miss
# them. Offsets that change these by less than the second share are only rounding.
MOST_SWELL, LEAST_SWELL = 1.0, 1e-9
# A corner of a quadrilateral must turn by at least the angle with this sine.
LEAST_TURN = 0.15
# In the choice of a diagonal, a fold of this angle along it counts as much as its length.
DOUBLING_FOLD = np.radians(20)


def fitted(mesh: PanelMesh, gaps: Floats, on_an_edge: Bools, hull: WettedFigures) -> PanelMesh:
    """The mesh with flat panels. `gaps` lie between its panels and the surface, which has the figures `hull`."""
    is_free = np.ones(mesh.vertices.shape, dtype=bool)
    is_free[:, 1:] = ~((mesh.vertices[:, 1:] == 0) & on_an_edge[:, None] & (mesh.is_half, True))
    offsets, normals = _offsets(mesh, gaps, is_free)
    give = _give(mesh, normals, on_an_edge) * is_free[:, :, None] * is_free[:, None, :]
    # What is still missing of the waterplane and then of the volume is made up where the surface is curved.
    swell = np.linalg.norm(offsets, axis=1, keepdims=True) * unit_vectors(normals * is_free)
    on_the_water = ~is_free[:, 2:]

    def swollen(shares: Floats) -> PanelMesh:
        vertices = mesh.vertices + offsets + np.where(on_the_water, shares[0], shares[1]) * swell
        vertices[:, 2] = np.minimum(vertices[:, 2], mesh.vertices[:, 2] / 2)
        return mesh._replace(vertices=vertices)

    def excess(panels: PanelMesh) -> Floats:
        figures = wetted_figures(panels.triangles())
        return np.array([figures.waterplane_area - hull.waterplane_area, figures.volume - hull.volume])

    shares = np.zeros(2)
    rates = np.array([excess(swollen(share)) - excess(swollen(shares)) for share in np.eye(2)]).T
    is_kept = _those_to_keep(swollen(shares).vertices, mesh.panels, give, mesh.is_quadrilateral)
    for _ in range(SWELLING_STEPS):
        missed = excess(_flattened(swollen(shares), give, is_kept))
        for k, whole in enumerate((hull.waterplane_area, hull.volume)):
            if rates[k, k] > LEAST_SWELL * whole > 0:
                change = np.clip(shares[k] - missed[k] / rates[k, k], -MOST_SWELL, MOST_SWELL) - shares[k]
                shares[k] += change
                missed += change * rates[:, k]
    return _flattened(swollen(shares), give, is_kept)


def _at_nodes(mesh: PanelMesh, values: Floats) -> Floats:
    """For each node, the mean of its panels' values by their areas."""
    weights = np.repeat(np.linalg.norm(mesh.vectors(), axis=1)[:, None], 4, axis=1)
    weights[~mesh.is_quadrilateral] *= (4 / 3, 4 / 3, 4 / 3, 0)
    panel = np.repeat(np.arange(len(weights)), 4)
    matrix = sparse.csr_array((weights.ravel(), (mesh.panels.ravel(), panel)))
    means: Floats = matrix @ values.reshape(len(values), -1) / np.maximum(matrix.sum(axis=1), 1e-300)[:, None]
    return means.reshape(-1, *values.shape[1:])


def _offsets(mesh: PanelMesh, gaps: Floats, is_free: Bools) -> tuple[Floats, Floats]:
    """The move of each node that best closes the gaps of its panels, and the normal there."""
    normals = unit_vectors(mesh.vectors())
    facing = _at_nodes(mesh, normals[:, :, None] * normals[:, None]) * is_free[:, :, None] * is_free[:, None, :]
    values, directions = np.linalg.eigh(facing)
    pulls = np.einsum("nij,ni->nj", directions, _at_nodes(mesh, gaps[:, None] * normals) * is_free)
    moves = np.where(values > BARELY_FACED, pulls / np.maximum(values, BARELY_FACED), 0.0)
    moves *= np.minimum(1, MOST_OFFSET * _room(mesh) / np.maximum(np.linalg.norm(moves, axis=1), 1e-300))[:, None]
    return np.einsum("nij,nj->ni", directions, moves) * is_free, unit_vectors(_at_nodes(mesh, normals))


def _room(mesh: PanelMesh) -> Floats:
    """For each node, the width of its narrowest panel."""
    widths = np.sqrt(np.linalg.norm(mesh.vectors(), axis=1) * (2 - mesh.is_quadrilateral) / mesh.aspect_ratios())
    room = np.full(len(mesh.vertices), np.inf)
    np.minimum.at(room, mesh.panels, widths[:, None])
    return room


def _give(mesh: PanelMesh, normals: Floats, on_an_edge: Bools) -> Floats:
    """For each node, the matrix that turns a unit ball into the ellipsoid within which it may move."""
    along = ALONG_THE_SURFACE * _room(mesh)
    off = np.minimum(OFF_THE_SURFACE * np.sqrt(_at_nodes(mesh, np.linalg.norm(mesh.vectors(), axis=1))), along)
    off, along = (np.where(on_an_edge, ON_AN_EDGE * off, reach)[:, None, None] for reach in (off, along))
    give: Floats = along * np.eye(3) + (off - along) * normals[:, :, None] * normals[:, None]
    return give


def _step(vertices: Floats, quadrilaterals: Ints, give: Floats) -> tuple[Floats, Floats]:
    """The least moves that flatten the quadrilaterals to first order, in units of `give`, and how hard each pulls."""
    a, b, c, d = vertices[quadrilaterals.T]
    slopes = np.stack([np.cross(c - a, d - a), np.cross(d - a, b - a), np.cross(b - a, c - a)], axis=1)
    slopes = np.einsum("qkij,qki->qkj", give[quadrilaterals], np.hstack([-slopes.sum(axis=1)[:, None], slopes]))
    scales = np.maximum(np.linalg.norm(slopes.reshape(-1, 12), axis=1), 1e-300)
    columns = (3 * quadrilaterals[:, :, None] + np.arange(3)).ravel()
    entries = (slopes / scales[:, None, None]).ravel(), (np.repeat(np.arange(len(a)), 12), columns)
    matrix = sparse.csr_array(entries, shape=(len(a), vertices.size))
    system = sparse.csc_array(matrix @ matrix.T + DAMPING * sparse.eye_array(len(a)))
    pulls = splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(
        dot(np.cross(b - a, c - a), d - a) / scales
    )
    return -(matrix.T @ pulls).reshape(-1, 3), np.abs(pulls)


def _those_to_keep(vertices: Floats, panels: Ints, give: Floats, is_quadrilateral: Bools) -> Bools:
    """Which quadrilaterals can all be flat, with no node moved further than it may."""
    is_kept = is_quadrilateral.copy()
    for _ in range(MOST_ROUNDS):
        if not len(kept := np.flatnonzero(is_kept)):
            break
        moves, pulls = _step(vertices, panels[kept], give)
        is_strained = (np.linalg.norm(moves, axis=1) > 1)[panels[kept]].any(axis=1)
        if not is_strained.any():
            break
        # Splitting one relieves its neighbours, so only the hardest of each neighbourhood goes in one round.
        pulls = pulls * is_strained * (1 + 1e-6 * np.arange(len(kept)) / len(kept))
        around = pulls
        for _ in range(2):
            at_nodes = np.zeros(len(vertices))
            np.maximum.at(at_nodes, panels[kept], around[:, None])
            around = at_nodes[panels[kept]].max(axis=1)
        is_kept[kept[is_strained & (pulls == around)]] = False
    return is_kept


def _flattened(mesh: PanelMesh, give: Floats, is_kept: Bools) -> PanelMesh:
    """The mesh with the kept quadrilaterals flat and convex, by Newton's method, and with the others split."""
    slack, is_kept = FLAT * float(np.abs(mesh.vertices).max()), is_kept.copy()
    while True:
        vertices, kept = mesh.vertices, mesh.panels[is_kept]
        for _ in range(MOST_NEWTON_STEPS):
            if (_warps(vertices[kept]) <= slack).all():
                break
            moves = _step(vertices, kept, give)[0]
            moves /= max(1.0, float(np.linalg.norm(moves, axis=1).max()))
            vertices = vertices + np.einsum("nij,nj->ni", give, moves)
        warps = _warps(vertices[kept])
        has_emerged = (vertices[:, 2] >= 0) & (mesh.vertices[:, 2] < 0)
        is_spoilt = (warps > max(slack, HARDEST * warps.max(initial=0))) | has_emerged[kept].any(axis=1)
        is_spoilt |= ~_is_convex(vertices[kept])
        if not is_spoilt.any():
            return _split(mesh._replace(vertices=vertices), mesh.is_quadrilateral & ~is_kept)
        is_kept[np.flatnonzero(is_kept)[is_spoilt]] = False


def _warps(corners: Floats) -> Floats:
    """The distance between the diagonals of each quadrilateral."""
    a, b, c, d = corners.transpose(1, 0, 2)
    return np.abs(dot(unit_vectors(np.cross(c - a, d - b)), b - a))


def _is_convex(corners: Floats) -> Bools:
    sides = unit_vectors(np.roll(corners, -1, axis=1) - corners)
    turns = np.cross(np.roll(sides, 1, axis=1), sides)
    is_convex: Bools = dot(turns, unit_vectors(turns.sum(axis=1, keepdims=True))).min(axis=1) > LEAST_TURN
    return is_convex


def _split(mesh: PanelMesh, is_split: Bools) -> PanelMesh:
    """Some quadrilaterals as two triangles each, across the shorter diagonal unless that folds or pinches it."""
    rows = mesh.panels[is_split]
    corners = mesh.vertices[rows]
    sides = np.roll(corners, -1, axis=1) - corners
    normals = np.cross(np.roll(sides, 1, axis=1), sides)
    folds = angles_between(normals[:, [1, 0]], normals[:, [3, 2]])
    diagonals = np.linalg.norm(corners[:, :2] - corners[:, 2:], axis=2) * (1 + folds / DOUBLING_FOLD)
    diagonals[((corners[:, :2, 1:] == 0) & (corners[:, 2:, 1:] == 0)).any(axis=2)] = np.inf
    rows = np.where((diagonals[:, 1] < diagonals[:, 0])[:, None], np.roll(rows, 1, axis=1), rows)
    return mesh._replace(panels=np.concatenate([mesh.panels[~is_split], rows[:, [0, 1, 2, 2]], rows[:, [0, 2, 3, 3]]]))
