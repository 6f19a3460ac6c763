"""One step of a control net towards its source."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.cubics import CUBIC, basis
from hullgeom.geometry.fitting.least_squares import NormalEquations, Wishes, along, shares_at
from hullgeom.geometry.fitting.net_fairing import fairing
from hullgeom.geometry.fitting.patch_edges import PatchEdge, PatchOutline
from hullgeom.geometry.fitting.restraints import Restraints
from hullgeom.geometry.fitting.samples import RegionSource, Samples, mostly
from hullgeom.geometry.fitting.seams import MIRROR
from hullgeom.geometry.fitting.seating import Seats
from hullgeom.geometry.fitting.skin import FlatPlane
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.nurbs.patch import Patch

# A miss along the surface weighs this much of one across it. It only keeps a step short, since each sample is then
# seated anew.
SLIP = 0.002
# The pull of the map, which keeps rows and columns in their places, is felt at one in so many samples.
HOMING_EVERY = 3
# A point is put into a flat, or abeam of a round profile, if more than this share of what it shapes is so.
MOSTLY = 0.6
# Where the surface goes on smoothly into a neighbour, its slope weighs so many times as much as a sample.
TANGENT = 10.0
# A round profile in a coarse mesh is a ridge between facets. It weighs only this much, or the surface would be pinched.
FACETED_PROFILE = 0.02
# No point that is off the profile comes nearer to the centreplane than this share of the tolerance.
THINNEST = 0.05
# The mean miss is taken at so many heights.
LEVELS = 4
# A step is taken at most so often, to keep within the bounds.
ATTEMPTS = 3


class PatchTask(NamedTuple):
    """All that is given for one patch.

    Attributes:
        planes: Those of the flats, by their numbers in the source and the outline.
        parallel: The ends of its parallel body, if it has one.
        tolerance: The usual miss that it may have, which is also the height of a ripple that is ironed out.
    """

    source: RegionSource
    outline: PatchOutline
    planes: list[FlatPlane]
    parallel: tuple[float, float] | None
    centreplane: FlatPlane | None
    tolerance: float


@dataclass(frozen=True, eq=False)
class NetStepper:
    """Steps on one set of knots, with one set of samples: first those of the surface, and then those of each edge."""

    task: PatchTask
    knots: tuple[Floats, Floats]
    parts: list[Samples]

    @cached_property
    def samples(self) -> Samples:
        """All the samples."""
        return Samples.joined(self.parts)

    @cached_property
    def _straight_rows(self) -> list[bool]:
        """Whether the first and the last row run straight along the parallel body."""
        aft, fore = self.task.parallel or (0.0, 0.0)
        rows = (
            np.concatenate([edge.points for edge in self.task.outline.edges if (edge.axis, edge.level) == (0, level)])
            for level in (0, 1)
        )
        within = (row[(row[:, 0] > aft) & (row[:, 0] < fore), 1:] for row in rows)
        return [not len(row) or np.ptp(row, axis=0).max() < THINNEST * self.task.tolerance for row in within]

    @cached_property
    def _bounds(self) -> list[FlatPlane]:
        """The planes that no point may pass.

        Where the hull ends at a flat, so must the net, or the surface would swell beside the flat. At the centreplane,
        the two sides would pass through each other.
        """
        source, _, planes, _, centreplane, tolerance = self.task
        flats = (planes[flat] for flat in np.unique(source.flats[source.flats >= 0]))
        bounds = [plane for plane in flats if plane.heights(source.square.points).max() < tolerance]
        if centreplane is not None:
            bounds.append(FlatPlane(-centreplane.normal, -centreplane.offset - THINNEST * tolerance))
        return bounds

    @cached_property
    def _at_home(self) -> tuple[Ints, Floats]:
        return shares_at(self.knots, self.samples.homes)

    def around(self, values: Floats) -> Floats:
        """The mean of some values round each sample, over the reach of a control point."""
        points, shares = self._at_home
        sums, masses = (np.bincount(points.ravel(), part.ravel()) for part in (shares * values[:, None], shares))
        return dot(shares, (sums / np.maximum(masses, 1e-300))[points])

    def by_height(self, values: Floats) -> Floats:
        """For each sample of the surface, the mean of some values over the curved area at about its height."""
        samples = self.parts[0]
        z, areas = samples.points[:, 2], samples.areas * (self.task.source.flats[samples.faces] < 0)
        levels = (z - z.min()) / max(np.ptp(z), 1e-300) * (LEVELS - 1)
        shares = np.maximum(1 - np.abs(levels[:, None] - np.arange(LEVELS)), 0)
        means: Floats = shares @ ((areas * values) @ shares / np.maximum(areas @ shares, 1e-300))
        return means

    def onto_the_map(self) -> Patch:
        """The patch whose points are where the map has them."""
        shape = (len(self.knots[0]) - CUBIC - 1, len(self.knots[1]) - CUBIC - 1, 3)
        patch = Patch(np.full(shape, self.samples.points.mean(axis=0)), self.knots, (CUBIC, CUBIC))
        equations = NormalEquations(patch.control)
        self._pull_home(equations, np.ones(len(self.samples.points)))
        return _solved(patch, equations, Restraints(patch, self.task.outline), fairing(patch, 0.0), [])

    def step(self, patch: Patch, seats: Seats, urgency: Floats, homing: Floats, swell: Floats) -> Patch:
        """The patch that follows the samples from their seats, each with its urgency, and the map with some weight.

        It aims `swell` metres outside the samples of the surface.
        """
        equations, restraints = NormalEquations(patch.control), Restraints(patch, self.task.outline)
        self._pull_home(equations, homing)
        ends = np.cumsum([len(part.points) for part in self.parts])
        # Columns that a neighbour's edge has set are meant to be close, as round the nose of a rudder.
        outline = self.task.outline
        may_crowd = any(edge.curve is not None for edge in outline.edges) and not any(outline.is_pointed)
        wishes = fairing(patch, self.task.tolerance, may_crowd)
        for edge, samples, start, end in zip(self.task.outline.edges, self.parts[1:], ends, ends[1:], strict=False):
            own = Seats(*(column[start:end] for column in seats))
            wishes += self._on_edge(patch, restraints, edge, samples, own, urgency[start:end])
        inner = slice(ends[0])
        points, shares = shares_at(self.knots, seats.places[inner])
        weights = _even_weights(points, shares) * urgency[inner]
        normals = seats.normals[inner]
        equations.follow(points, shares, normals, weights, SLIP, self.parts[0].points + swell[:, None] * normals)
        self._hold_flats(patch, restraints, points, shares)
        return _solved(patch, equations, restraints, wishes, self._bounds)

    def _pull_home(self, equations: NormalEquations, weights: Floats) -> None:
        targets = self.samples.points[::HOMING_EVERY]
        points, shares = self._at_home[0][::HOMING_EVERY], self._at_home[1][::HOMING_EVERY]
        weights = weights[::HOMING_EVERY] * _even_weights(points, shares)
        equations.pull(points, shares, weights, targets)

    def _on_edge(
        self, patch: Patch, restraints: Restraints, edge: PatchEdge, samples: Samples, seats: Seats, urgency: Floats
    ) -> list[Wishes]:
        """The wishes of one edge. Its flats and a round profile are added to the restraints."""
        first, shares = basis(patch.knots[edge.axis], seats.places[:, edge.axis])
        in_row, row, steps = first[:, None] + np.arange(CUBIC + 1), edge.row(patch), samples.faces
        weights, is_smooth, wishes = _even_weights(in_row, shares) * urgency, edge.is_smooth[steps], []
        if edge.leg.beyond == MIRROR:
            weights = weights * np.where(is_smooth & (samples.depths > self.task.tolerance), FACETED_PROFILE, 1)
        if edge.curve is None:
            tangents = unit_vectors(seats.along_v if edge.axis else seats.along_u)
            wishes.append(Wishes(row[in_row], shares, along(tangents, SLIP * weights, weights), samples.points))
            for flat in np.unique(edge.flats[edge.flats >= 0]):
                is_in = mostly(in_row, shares, (edge.flats[steps] == flat).any(axis=1), len(row)) > MOSTLY
                restraints.hold(row[is_in], self.task.planes[flat])
        if edge.leg.beyond == MIRROR:
            restraints.round_the_profile(edge, mostly(in_row, shares, is_smooth, len(row)) > MOSTLY)
        elif edge.normals is not None and is_smooth.any():
            points = np.hstack([row[in_row], edge.row(patch, 1)[in_row]])
            normals, order = unit_vectors(edge.normals[steps] + edge.normals[steps + 1]), np.argsort(points[0])
            slopes = np.hstack([shares, -shares])[:, order]
            wishes.append(
                Wishes(points[:, order], slopes, along(normals, TANGENT * weights * is_smooth, 0.0), 0 * normals)
            )
        return wishes

    def _hold_flats(self, patch: Patch, restraints: Restraints, points: Ints, shares: Floats) -> None:
        source, control = self.task.source, patch.control.reshape(-1, 3)
        flats = source.flats[self.parts[0].faces]
        is_flat = np.zeros(len(control), dtype=bool)
        for flat in np.unique(flats[flats >= 0]):
            is_in = mostly(points, shares, flats == flat, len(control)) > MOSTLY
            restraints.hold(np.flatnonzero(is_in), self.task.planes[flat])
            is_flat |= is_in
        if self.task.parallel is not None:
            restraints.keep_parallel(self.task.parallel, is_flat, self._straight_rows)


def _solved(
    patch: Patch, equations: NormalEquations, restraints: Restraints, wishes: list[Wishes], bounds: list[FlatPlane]
) -> Patch:
    """The patch after the step. The points that pass a bound are held in it, and the step is taken again."""
    for group in (*restraints.wishes(), *wishes):
        equations.wish(group)
    control = restraints.met_by(equations.solved())
    for attempt in range(ATTEMPTS):
        beyond = [(np.flatnonzero(plane.heights(control.reshape(-1, 3)) > 0), plane) for plane in bounds]
        if not len(held := np.concatenate([np.arange(0), *(restraints.hold(*pair) for pair in beyond)])):
            break
        if attempt < ATTEMPTS - 1:
            equations.wish(restraints.holding(held))
            control = equations.solved()
        control = restraints.met_by(control)
    return replace(patch, control=control)


def _even_weights(points: Ints, shares: Floats) -> Floats:
    """A weight for each sample, such that those of each control point weigh about 1 in all."""
    weights: Floats = 1 / np.einsum("ik,ik->i", shares, np.bincount(points.ravel(), shares.ravel())[points])
    return weights
