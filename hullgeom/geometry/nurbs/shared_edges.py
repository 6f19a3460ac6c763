"""Which patches meet along which borders. No surface is changed, but a border is cut where its neighbours end."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import components
from hullgeom.geometry.nurbs.borders import Border, borders_of
from hullgeom.geometry.nurbs.edge_curves import ROUNDING, nearest_on, places_on
from hullgeom.geometry.nurbs.patch import Patch

# Two borders are compared at up to about so many points.
MOST_PROBES = 40
# Patches that were made to share an edge or a plane do so within this share of the hull's size.
EXACT = 1e-9


class JoinedFace(NamedTuple):
    """A patch, and the borders in each of its loops."""

    patch: Patch
    loops: list[list[Border]]

    @property
    def borders(self) -> list[Border]:
        """Those of all loops."""
        return list(chain(*self.loops))


class Joined(NamedTuple):
    """Faces, and how they meet.

    Attributes:
        corners: For each border, the numbers of the corners at which it starts and ends.
        mates: For a border, the one that runs back along it. There is none at a free edge.
        gaps: For a border that has a mate, the greatest distance between the two.
        crowded: The borders at edges where more than two faces meet.
    """

    faces: list[JoinedFace]
    corners: dict[Border, tuple[int, int]]
    mates: dict[Border, Border]
    gaps: dict[Border, float]
    crowded: set[Border]

    def free_borders(self) -> list[Border]:
        """The borders that have a length and no mate."""
        return [border for border in self.corners if border not in self.mates and not border.is_a_pole]

    def neighbours(self) -> Ints:
        """The numbers of the two faces at each pair of mates, with the shape (n, 2)."""
        face_of = {border: k for k, face in enumerate(self.faces) for border in face.borders}
        pairs = [(face_of[border], face_of[mate]) for border, mate in self.mates.items()]
        return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def size_of(patches: Iterable[Patch]) -> float:
    """The longest side of the box round the control points."""
    return float(np.ptp(np.concatenate([patch.control.reshape(-1, 3) for patch in patches]), axis=0).max())


def joined(patches: Iterable[Patch], gap: float) -> Joined:
    """The patches in their order, with the borders paired that lie within the gap of each other."""
    whole = _paired([JoinedFace(patch, borders_of(patch, gap)) for patch in patches], gap)
    if not (free := whole.free_borders()):
        return whole
    ends = np.array([*{whole.corners[border][k]: border.ends[k] for border in free for k in (0, 1)}.values()])
    parts = {border: _cut_at_corners(border, ends, gap) for border in free}
    faces = [
        JoinedFace(patch, [[part for border in loop for part in parts.get(border, [border])] for loop in loops])
        for patch, loops in whole.faces
    ]
    return _paired(faces, gap)


def _cut_at_corners(border: Border, corners: Floats, gap: float) -> list[Border]:
    control = border.curve.control
    corners = corners[((corners >= control.min(axis=0) - gap) & (corners <= control.max(axis=0) + gap)).all(axis=1)]
    corners = corners[np.linalg.norm(corners[:, None] - border.ends, axis=2).min(axis=1) > gap]
    if not len(corners):
        return [border]
    places, distances = nearest_on(border.curve, corners)
    places = np.sort(places[distances <= gap])
    points = np.vstack([border.ends[0], border.curve.evaluate(places)])
    is_apart = np.linalg.norm(np.diff(points, axis=0), axis=1) > gap
    is_apart &= np.linalg.norm(points[1:] - border.ends[1], axis=1) > gap
    return border.cut_at(places[is_apart]) if is_apart.any() else [border]


def _paired(faces: list[JoinedFace], gap: float) -> Joined:
    borders = [border for face in faces for border in face.borders]
    ends = np.array([border.ends for border in borders]).reshape(-1, 3)
    near = KDTree(ends).query_pairs(gap, output_type="ndarray")
    numbers = components(len(ends), near[:, 0], near[:, 1]).reshape(-1, 2).tolist()
    corners = {border: (start, end) for border, (start, end) in zip(borders, numbers, strict=True)}
    between_corners = defaultdict(list)
    for border in borders:
        if not border.is_a_pole:
            between_corners[frozenset(corners[border])].append(border)
    mates, gaps, crowded = {}, {}, set()
    for candidates in between_corners.values():
        while candidates:
            border = candidates.pop(0)
            beside = {other: apart for other in candidates if (apart := _distance(border, other)) <= gap}
            if len(beside) > 1:
                crowded.update([border, *beside])
            # Where bodies touch, the next face is of the same body, since files list one body after the other.
            if mate := next((other for other in beside if corners[other] != corners[border]), None):
                candidates.remove(mate)
                mates[border], mates[mate] = mate, border
                gaps[border] = gaps[mate] = beside[mate]
    return Joined(faces, corners, mates, gaps, crowded)


def _distance(border: Border, other: Border) -> float:
    """The greatest distance between two borders that have the same corners."""
    curve, back = border.curve, other.curve
    if len(curve.control) == len(back.control) == 2:
        return float(np.linalg.norm(border.ends[:, None] - other.ends, axis=2).min(axis=1).max())
    places = places_on(curve)
    places = places[:: len(places) // MOST_PROBES + 1]
    probes = curve.evaluate(places)
    # Most mates are one curve with one parameter, and need no search.
    opposite = back.evaluate(np.interp(places, curve.knots[[0, -1]], back.knots[[-1, 0]]))
    if (apart := np.linalg.norm(opposite - probes, axis=1).max()) <= ROUNDING * np.abs(probes).max():
        return float(apart)
    return float(nearest_on(back, probes)[1].max())
