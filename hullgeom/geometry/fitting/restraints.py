"""What must hold exactly: shared edges, corners, the centreplane, the flats and the parallel body."""

import numpy as np
from scipy.ndimage import binary_dilation

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.cubics import CUBIC, SAME_KNOT, basis, basis_matrix, greville
from hullgeom.geometry.fitting.least_squares import Wishes, along
from hullgeom.geometry.fitting.patch_edges import PatchEdge, PatchOutline
from hullgeom.geometry.fitting.seams import MIRROR
from hullgeom.geometry.fitting.skin import FlatPlane
from hullgeom.geometry.mesh.topology import dot
from hullgeom.geometry.nurbs.patch import Patch

# A restraint weighs so much more than the source does. What it still misses is put right after each step.
FIRM = 1e5
# A point that is held in one plane is held in another too, only if the sine of their angle is more than this.
DISTINCT = 0.05


class Restraints:
    """For each control point, the directions in which it is held and a place that satisfies them; and ties in rows."""

    def __init__(self, patch: Patch, outline: PatchOutline) -> None:
        self._patch = patch
        count = patch.control[..., 0].size
        self._held, self._anchors = np.zeros((count, 3, 3)), np.zeros((count, 3))
        self._ties: list[tuple[Ints, Ints, int]] = []
        self._passes: list[Wishes] = []
        numbers = np.arange(count).reshape(patch.control.shape[:2])
        for end, corners, is_pointed in zip((0, -1), outline.corners, outline.is_pointed, strict=True):
            self.pin(numbers[end] if is_pointed else numbers[end, [0, -1]], corners[0] if is_pointed else corners)
        for edge in outline.edges:
            if edge.curve is not None:
                self._repeat(edge)
        for edge, parameter, point, is_sharp in outline.joints:
            first, shares = basis(patch.knots[edge.axis], np.array([parameter]))
            points = edge.row(patch)[first[:, None] + np.arange(CUBIC + 1)]
            if is_sharp:
                self.pin(points[shares > SAME_KNOT], point)
            else:
                self._passes.append(Wishes(points, shares, FIRM * np.eye(3)[None], point[None]))
        self._is_on_the_profile = np.zeros(count, dtype=bool)
        for edge in (*outline.edges, *outline.bridges):
            if edge.plane is not None:
                self.hold(points := edge.row(patch)[self._reach(edge)], edge.plane)
                self._is_on_the_profile[points] |= edge.leg.beyond == MIRROR

    def pin(self, points: Ints, places: Floats) -> None:
        """Fix some points."""
        self._held[points], self._anchors[points] = np.eye(3), places

    def hold(self, points: Ints, plane: FlatPlane) -> Ints:
        """Keep some points in a plane, unless they are held otherwise, and return those that were not."""
        free = plane.normal - self._held[points] @ plane.normal
        is_new = dot(free, free) > DISTINCT**2
        points, free = points[is_new], free[is_new]
        scaled = free / dot(free, free)[:, None]
        self._anchors[points] -= scaled * plane.heights(self._anchors[points])[:, None]
        self._held[points] += scaled[:, :, None] * free[:, None]
        return points

    def tie(self, leaders: Ints, followers: Ints, free_axis: int) -> None:
        """Keep pairs of points on a line along one axis, unless both are fixed."""
        is_fixed = np.einsum("ikk->i", self._held) > 2.5
        kept = ~(is_fixed[leaders] & is_fixed[followers])
        self._ties.append((leaders[kept], followers[kept], free_axis))

    def keep_parallel(self, ends: tuple[float, float], is_flat: Bools, is_straight: list[bool]) -> None:
        """Keep the columns between two stations alike, but for rows that shape only flats, and may follow a sheer."""
        x = self._patch.control[..., 0]
        # A span is parallel only if all four of its columns are alike, so those just beyond the ends count too.
        margins = np.abs(np.gradient(x, axis=0)) / 2
        columns = np.flatnonzero(((x >= ends[0] - margins) & (x <= ends[1] + margins)).all(axis=1))
        is_curved = np.count_nonzero(~is_flat.reshape(x.shape)[columns], axis=0) > 0
        if (is_curved[[0, -1]] & np.logical_not(is_straight)).any():
            return
        is_tied = binary_dilation(is_curved, iterations=CUBIC)
        is_tied[[0, -1]] &= is_straight
        for column in columns[1:][np.diff(columns) == 1]:
            points = column * x.shape[1] + np.flatnonzero(is_tied)
            self.tie(points - x.shape[1], points, 0)

    def round_the_profile(self, edge: PatchEdge, is_round: Bools) -> None:
        """Put the second row abeam of the profile at some of its points, so that the two sides meet smoothly."""
        rim, second = edge.row(self._patch), edge.row(self._patch, 1)
        chosen = is_round & self._reach(edge)
        # Where the profile goes on round a corner of the patch, the points beside that corner cannot be abeam of both.
        chosen[:2] &= not self._is_on_the_profile[second[0]]
        chosen[-2:] &= not self._is_on_the_profile[second[-1]]
        self.tie(rim[chosen], second[chosen], 1)

    def holding(self, points: Ints) -> Wishes:
        """The wishes that hold some points."""
        return Wishes(points[:, None], np.ones((len(points), 1)), FIRM * self._held[points], self._anchors[points])

    def wishes(self) -> list[Wishes]:
        """The restraints, for a step of least squares."""
        wishes = [self.holding(np.flatnonzero(self._held.any(axis=(1, 2))))]
        for leaders, followers, axis in self._ties:
            pairs, count = np.sort(np.column_stack([leaders, followers]), axis=1), len(leaders)
            weights = along(np.eye(3)[[axis] * count], 0.0, FIRM)
            wishes.append(Wishes(pairs, np.tile([1.0, -1.0], (count, 1)), weights, np.zeros((count, 3))))
        return wishes + self._passes

    def met_by(self, control: Floats) -> Floats:
        """A net that nearly meets the restraints, made to meet them exactly."""
        points = self._onto_the_planes(control.reshape(-1, 3))
        for leaders, followers, axis in self._ties:
            across = np.arange(3) != axis
            points[np.ix_(followers, across)] = points[np.ix_(leaders, across)]
        return self._onto_the_planes(points).reshape(control.shape)

    def _onto_the_planes(self, points: Floats) -> Floats:
        moved: Floats = self._anchors + np.einsum("ijk,ik->ij", np.eye(3) - self._held, points - self._anchors)
        return moved

    def _reach(self, edge: PatchEdge) -> Bools:
        """Which control points of its side shape an edge."""
        knots, (start, end) = self._patch.knots[edge.axis], edge.span
        return (knots[CUBIC + 1 :] > start + SAME_KNOT) & (knots[: -CUBIC - 1] < end - SAME_KNOT)

    def _repeat(self, edge: PatchEdge) -> None:
        assert edge.curve is not None
        knots, (start, end), reach = self._patch.knots[edge.axis], edge.span, self._reach(edge)
        places = greville(knots)[reach]
        points = edge.curve.evaluate(((places - start) / (end - start)).clip(0, 1))
        control = points[0] + np.linalg.solve(basis_matrix(knots, places)[:, reach], points - points[0])
        self.pin(edge.row(self._patch)[reach], control)
