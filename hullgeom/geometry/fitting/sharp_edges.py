"""Tell the edges that a hull really has from the facets and the slivers of its mesh."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.mesh.edge_chains import angles_between
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.topology import dot, unit_vectors

# A slighter edge than this is no knuckle.
SLIGHTEST = np.radians(4)
# Normals are taken this share of the length to each side of an edge, which is beyond the slivers beside it.
BESIDE = 1.5e-4
# An edge is a facet of a bend if the surface goes on turning the same way within the next triangle, by at least this
# share of its own turn. A turn of more than the second angle is never that of a facet.
GOES_ON, STEEPEST_FACET = 0.35, np.radians(50)
# Facets do not stray from their bend by more than this share of the length. Wider strips are meant to be flat.
DEEPEST_FACET = 1.5e-3


def turns_at(skin: Skin, sides: Ints) -> Floats:
    """The angle by which the body turns at each of some sides of the faces, or 0 if it is smooth there."""
    start, end = skin.vertices[skin.edges.ends(sides)].swapaxes(0, 1)
    middles, along, normals = (start + end) / 2, unit_vectors(end - start), unit_vectors(skin.vectors)
    own, opposite = normals[sides // 3], skin.opposite[sides]
    # Beyond an open edge lies the mirror image.
    beyond = np.where(opposite[:, None] < 0, own * (1, -1, 1), normals[opposite // 3])
    leftward = unit_vectors(np.cross(own + beyond, along))
    step = BESIDE * skin.length
    (left, left_turn, left_width), (right, right_turn, right_width) = (
        _to_one_side(skin.body, middles, sense * along, sense * leftward, step) for sense in (1, -1)
    )
    turns = _turn(left, right, along)
    is_facet = np.zeros(len(sides), dtype=bool)
    for further, width in ((left_turn, left_width), (right_turn, right_width)):
        goes_on = (further * np.sign(turns) >= GOES_ON * np.abs(turns)) & (np.abs(further) < STEEPEST_FACET)
        is_facet |= goes_on & (width * np.abs(turns) / 8 < DEEPEST_FACET * skin.length)
    return np.where(is_facet & (np.abs(turns) < STEEPEST_FACET), 0.0, np.abs(turns))


def crease_turns(skin: Skin) -> Floats:
    """The turn at each of the skin's `edges.pairs`, or 0 where it is smooth."""
    one, other = skin.edges.pairs()
    angles = angles_between(skin.vectors[one // 3], skin.vectors[other // 3])
    turns, doubtful = np.zeros(len(one)), np.flatnonzero(angles > SLIGHTEST)
    turns[doubtful] = turns_at(skin, one[doubtful])
    return np.where(turns > SLIGHTEST, turns, 0.0)


def facet_depths(skin: Skin, turns: Floats) -> Floats:
    """How far each face lies from the smooth surface through its corners, judged by its edges that are no creases."""
    sides = np.stack(skin.edges.pairs())
    lengths = np.linalg.norm(np.diff(skin.vertices[skin.edges.ends(sides[0])], axis=1)[:, 0], axis=1)
    angles = angles_between(*skin.vectors[sides // 3])
    # Beside a flat, the bend is that of the narrower face.
    widths = 2 * np.linalg.norm(skin.vectors, axis=1)[sides // 3].min(axis=0) / np.maximum(lengths, 1e-300)
    depths = np.zeros(len(skin.faces))
    np.maximum.at(depths, sides // 3, np.tile(widths * angles / 8 * ((turns == 0) & (angles < STEEPEST_FACET)), (2, 1)))
    return depths


def _to_one_side(
    body: NearestPoints, middles: Floats, along: Floats, leftward: Floats, step: float
) -> tuple[Floats, Floats, Floats]:
    """The normal to the left of each edge, how much the surface turns beyond that triangle, and that one's width."""
    near = body.to(middles + step * leftward, step).faces
    away = unit_vectors(np.cross(body.normals[near], along))
    widths = np.maximum(dot(body.corners[near] - middles[:, None], away[:, None]).max(axis=1), 3 * step)
    far = body.to(middles + 1.5 * widths[:, None] * away).faces
    return body.normals[near], _turn(body.normals[far], body.normals[near], along), widths


def _turn(left: Floats, right: Floats, along: Floats) -> Floats:
    """The angle between two normals about an edge, which is positive if that is convex."""
    left, right = (normal - along * dot(normal, along)[:, None] for normal in (left, right))
    angles: Floats = np.arctan2(dot(np.cross(left, right), along), dot(left, right))
    return angles
