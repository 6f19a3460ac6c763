"""Hulls made from formulas, as meshes and solids, to fit surfaces to."""

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64

import hullgeom

LENGTH, HALF_BREADTH, DEPTH, BILGE = 60.0, 5.0, 6.0, 1.5
# The ship's parallel body.
AFT, FORE = 20.0, 38.0
KNUCKLE = 4.5


def solid_of(port):
    """The solid of a port side, as a grid from aft to forward and from the keel to the deck, closed straight across."""
    rings = np.concatenate([port, (port * (1, -1, 1))[:, ::-1]], axis=1)
    following = np.roll(rings, -1, axis=1)
    quads = [np.stack([rings[:-1], following[:-1], following[1:], rings[1:]], axis=2).reshape(-1, 4, 3)]
    for end, order in ((port[0], 1), (port[-1], -1)):
        image = end * (1, -1, 1)
        quads.append(np.stack([end[:-1], image[:-1], image[1:], end[1:]], axis=1)[:, ::order])
    quads = np.concatenate(quads)
    # The two sides are cut into triangles alike.
    quads = np.where((quads[..., 1].sum(axis=1) < -1e-9)[:, None, None], np.roll(quads, 1, axis=1), quads)
    hull = hullgeom.load(as_pair(quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)))
    return Manifold(Mesh64(np.array(hull.vertices), hull.faces.astype(np.uint64)))


def as_pair(corners):
    return corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3)


def hull_of(*solids):
    mesh = sum(solids[1:], solids[0]).to_mesh64()
    return hullgeom.load((np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, dtype=np.int64)))


def ship_side(stations=91, around=24):
    """A flat bottom, a round bilge and a wall side in the parallel body, a raised transom, and a sharp, plumb stem."""
    angles = np.linspace(0, np.pi / 2, around + 1)
    y = np.concatenate(
        [np.linspace(0, HALF_BREADTH - BILGE, 5)[:-1], HALF_BREADTH - BILGE * (1 - np.sin(angles)), [HALF_BREADTH] * 6]
    )
    z = np.concatenate([np.zeros(4), BILGE * (1 - np.cos(angles)), np.linspace(BILGE, DEPTH, 7)[1:]])
    x = np.linspace(0, LENGTH, stations)[:, None]
    run, entrance = np.clip(1 - x / AFT, 0, 1), np.clip((x - FORE) / (LENGTH - FORE), 0, 1)
    rise = 3 * run**3
    return np.stack(
        np.broadcast_arrays(x, y * (1 - 0.3 * run**3) * (1 - entrance**3), rise + z * (1 - rise / DEPTH)), axis=-1
    )


def ship(**fineness):
    return solid_of(ship_side(**fineness))


def canoe_side(stations=61, around=30, length=10.0):
    """Round sections with a sheer, a transom and a pointed bow."""
    x, angles = np.linspace(0, 1, stations)[:, None], np.linspace(0, 1.3, around)
    fullness = 1 - ((x - 0.42) / 0.58) ** 2
    sheer = 1 + 0.3 * (x - 0.4) ** 2
    heights = sheer - fullness * (np.cos(angles) - np.cos(1.3)) / (1 - np.cos(1.3))
    return np.stack(np.broadcast_arrays(length * x, 1.4 * fullness * np.sin(angles), heights), axis=-1)


def chine_side(stations=61):
    """A planing hull: a straight bottom and a straight side in each section, with the chine rising to the stem."""
    x = np.linspace(0, 1, stations)[:, None]
    keel = np.hstack([12 * x, 0 * x, 0.8 * x**6])
    chine = np.hstack([12 * x, 1.6 * (1 - x**3), 0.35 + 0.75 * x**3])
    sheer = np.hstack([12 * x, 1.9 * (1 - x**4), 1.5 + 0.3 * x**2])
    steps = np.linspace(0, 1, 9)[:, None]
    bottom, side = (low[:, None] + (high - low)[:, None] * steps for low, high in ((keel, chine), (chine, sheer)))
    return np.concatenate([bottom, side[:, 1:]], axis=1)


def foil(chord, thickness, span, points=40):
    """A fin with a round nose towards +x and a sharp tail, hanging from z = 0."""
    along = (1 - np.cos(np.linspace(0, np.pi, points))) / 2
    half = thickness * 1.3 * np.sqrt(along) * (1 - along)
    outline = np.column_stack([-chord * np.append(along, along[-2:0:-1]), np.append(half, -half[-2:0:-1])])
    return Manifold.extrude(CrossSection([outline]), span).translate((0, 0, -span))


def knuckled_side(follows_it):
    """The ship with its side leaning out above a knuckle, which grows from nothing amidships towards the bow."""
    side = ship_side(121)[:, :-6]
    steps = np.linspace(0, 1, 37)[1:] + (0 if follows_it else 0.012) * np.sin(np.arange(121))[:, None] * (
        np.arange(36) < 35
    )
    upper = np.repeat(side[:, -1:], 36, axis=1)
    upper[..., 2] += (DEPTH - upper[..., 2]) * steps
    upper[..., 1] *= 1 + 0.3 * np.clip((upper[..., 0] - 34) / 26, 0, 1) ** 2 * np.maximum(upper[..., 2] - KNUCKLE, 0)
    return np.concatenate([side, upper], axis=1)
