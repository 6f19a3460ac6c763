"""What each curve of a long view is: the waterline or the buttock at which it passes through the sections."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.long_views import (
    AGREES,
    ENDS_ON_IT,
    SLIGHT_KNUCKLE,
    Crossings,
    LongView,
    crossings_at,
)
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.lines_plan.read.words import EDGE_LAYER, is_named
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.wireframe.polylines import beyond, boxes_of, corners_of, crossings, extent_of, legs_of

# As shares of the body plan's size: a curve is a waterline or a buttock if it misses the sections by less than the
# first on average, where no miss counts for more than the second.
IDENTIFIED, APART = 0.015, 0.04
# A level that no line of the grid gives must fit so many times better than any that one does, at so many stations.
BETTER, FEWEST_CROSSINGS = 3.0, 3
# As shares of that size, it must fit within the first, or within the second where a grid is drawn. Misses that differ
# by less than the third are a tie.
UNRULED, OFF_THE_GRID, TIE = 4e-3, 1e-3, 2e-4
# A line is ruled within this share of its length, and long if it has the second share of the ship's.
RULED, LONG = 3e-4, 0.1
# A curve on the far side of the centreline has to fit so many times better.
MIRRORED = 6.0
# Curves are told apart between turns of more than so many radians, since two may have been joined there.
CORNER = 0.6
# A view reaches so many times its size past the outermost curves that cross stations, and this share above and below.
OVERHANG, MARGIN = 2.0, 0.3
# So many sections tell the curves apart as well as more do.
MOST_ASKED = 60

Places = dict[float, list[DrawnSection]]


@dataclass(frozen=True, eq=False)
class Leg:
    """A part of a curve between corners, in its view's own coordinates.

    Attributes:
        curve: A number that the legs of one curve share.
        is_mirrored: It lies on the other side of the centreline, and was folded over.
        stations: How many stations with a section it crosses.
    """

    line: Floats
    curve: int
    layer: str
    is_mirrored: bool = False
    role: Role = Role.UNUSED
    level: float | None = None
    stations: int = 0


def legs_in(view: LongView, body: BodyPlan, span: tuple[float, float]) -> list[Leg]:
    """The curves that lie in a view, cut amidships and at their corners."""
    page, near = body.page, APART * body.size
    boxes = np.sort(view.from_page(page.boxes), axis=1)
    band = (-body.width, body.width) if view.kind == ViewKind.PLAN else (body.low, body.high)
    low = band[0] - (near if view.kind == ViewKind.PLAN else MARGIN * body.height)
    inside = (boxes[:, 0, 1] >= low) & (boxes[:, 1, 1] <= band[1] + MARGIN * body.size) & ~body.holds(page.boxes)
    # The view goes on as far as the curves do that pass its sections, though it may lack the sections there.
    passing = boxes[inside & (boxes[:, 0, 0] < span[1]) & (boxes[:, 1, 0] > span[0]), :, 0]
    ends = np.quantile(passing, [0.25, 0.75], axis=0).diagonal() if len(passing) else span
    span = min(span[0], ends[0]), max(span[1], ends[1])
    reach = max(OVERHANG * body.size, (span[1] - span[0]) / 4)
    inside &= (boxes[:, 0, 0] >= span[0] - reach) & (boxes[:, 1, 0] <= span[1] + reach)
    legs, number = [], 0
    for k in np.flatnonzero(inside).tolist():
        line = view.from_page(page.curves[k].line)
        sides = [(line, False)]
        if view.kind == ViewKind.PLAN and line[:, 1].min() < -near / 10:
            sides = [(part * (1, sense), sense < 0) for sense in (1, -1) for part in beyond(line, 1, 0.0, sense)]
        for side, is_mirrored in sides:
            for half in (part for sense in (-1, 1) for part in beyond(side, 0, (span[0] + span[1]) / 2, sense)):
                parts = [leg for leg in legs_of(half, CORNER) if not _is_of_the_grid(leg, view, body, span)]
                legs += [Leg(leg, number, page.curves[k].layer, is_mirrored) for leg in parts]
                number += 1
    return legs


def _is_of_the_grid(leg: Floats, view: LongView, body: BodyPlan, span: tuple[float, float]) -> bool:
    """Whether a leg is a line of the grid.

    A curve may have been joined to the centreline, or to a station line well inside the ends.
    """
    run, rise = extent_of(leg)
    if view.kind == ViewKind.PLAN and np.abs(leg[:, 1]).max() < TIE * body.size * 4:
        return True
    is_inside = abs(leg[0, 0] - (span[0] + span[1]) / 2) < (0.5 - LONG) * (span[1] - span[0])
    return bool(is_inside and run < RULED * rise and rise > body.height / 2)


class _Choice(NamedTuple):
    role: Role
    level: float | None


class Identifier:
    """Gives the legs of one view their roles, by the sections that have their stations."""

    def __init__(self, kind: ViewKind, body: BodyPlan, places: Places) -> None:
        self._kind, self._body = kind, body
        self._x = np.array(sorted(places)[:: len(places) // MOST_ASKED + 1])
        self._middle = self._x.mean()
        self._sections = [places[x] for x in self._x]
        self._axis = 0 if kind == ViewKind.PLAN else 1  # That of a section's coordinates which the view shows.
        near = ENDS_ON_IT * body.size
        ruled = (
            body.heights
            if kind == ViewKind.PLAN
            else np.concatenate([[0.0], body.breadths[body.breadths < body.width - near], [body.width]])
        )
        self._levels = (
            np.union1d(ruled, [body.low]) if kind == ViewKind.PLAN and not self._is_ruled(body.low) else ruled
        )

    def _is_ruled(self, height: float) -> bool:
        return bool((np.abs(self._body.heights - height) < AGREES * self._body.size).any())

    def identified(self, legs: list[Leg]) -> list[Leg]:
        """The legs with their roles."""
        table = crossings_at([leg.line for leg in legs], self._x, ENDS_ON_IT * self._body.size)
        choices = [self._choice(level) for level in self._levels] + [
            _Choice(Role.DECK, None),
            _Choice(Role.KNUCKLE, None),
        ]
        misses = np.column_stack([self._misses(table, self._levels), *self._edge_misses(table)])
        # A level straight line may be the grid's, and fits any level along a flat.
        run, rise = np.ptp(boxes_of([leg.line for leg in legs]), axis=1).T
        is_level = (rise < RULED * run) & (run > LONG * np.ptp(self._x))
        curves, found = np.array([leg.curve for leg in legs]), []
        for curve in dict.fromkeys(curves.tolist()):
            found += self._of_a_curve(
                np.flatnonzero((curves == curve) & ~is_level).tolist(), legs, table, misses, choices
            )
        return found + [legs[k] for k in np.flatnonzero(is_level)]

    def _choice(self, level: float) -> _Choice:
        if self._kind == ViewKind.PLAN:
            return _Choice(Role.WATERLINE, float(level))
        if level == self._body.width:  # The outline of the flat of the side gives no shape.
            return _Choice(Role.UNUSED, level)
        return _Choice(Role.BUTTOCK, float(level)) if level else _Choice(Role.PROFILE, None)

    def _misses(self, table: Crossings, levels: Floats) -> Floats:
        """How far the point of each crossing at each level lies from the station's sections."""
        body = self._body
        points = np.stack(np.broadcast_arrays(table.value[:, None], levels), axis=-1)
        if self._kind != ViewKind.PLAN:
            points = points[..., ::-1]
        misses = np.full(points.shape[:2], APART * body.size)
        for place in np.unique(table.place).tolist():
            here = table.place == place
            for section in self._sections[place]:
                misses[here] = np.minimum(misses[here], distances_from(section, points[here], body))
        return misses

    def _edge_misses(self, table: Crossings) -> tuple[Floats, Floats]:
        """How far each crossing lies from the top of its section, and from the nearest knuckle."""
        deck, knuckle = np.full((2, len(table.value)), APART * self._body.size)
        for place in np.unique(table.place).tolist():
            here, line = table.place == place, self._sections[place][-1].line
            corners = line[corners_of(line, SLIGHT_KNUCKLE)]
            top = corners[-1] if line[-1, 0] == 0 and len(corners) else line[-1]
            deck[here] = np.minimum(deck[here], np.abs(table.value[here] - top[self._axis]))
            gaps = np.abs(table.value[here, None] - corners[:, self._axis])
            knuckle[here] = gaps.min(axis=1, initial=APART * self._body.size)
        return deck, knuckle

    def _of_a_curve(
        self, numbers: list[int], legs: list[Leg], table: Crossings, misses: Floats, choices: list[_Choice]
    ) -> list[Leg]:
        """The legs of one curve, with their roles.

        A leg has its whole curve's role if that suits it. One that crosses no station has its neighbour's.
        """
        limit = IDENTIFIED * self._body.size
        of_the_curve = (table.line[:, None] == np.array(numbers)).any(axis=1)
        if not of_the_curve.any():
            return [replace(legs[number], role=Role.UNUSED, level=None, stations=0) for number in numbers]
        table = Crossings(*(column[of_the_curve] for column in table))
        rows = [table.line == number for number in numbers]
        misses = misses[of_the_curve] + self._against_the_layer(legs[numbers[0]].layer)
        misses[:, :-2] += self._left_uncrossed(np.concatenate([legs[number].line for number in numbers]))
        usual = self._best(misses.mean(axis=0))
        chosen: list[_Choice | None] = []
        for row in rows:
            if not row.any():
                chosen.append(None)
                continue
            means = misses[row].mean(axis=0)
            best = self._best(means)
            if means[usual] < min(limit, means[best] + UNRULED * self._body.size):
                best = usual
            # A lone crossing fits some level by chance, so it has to fit closely.
            fits = (
                means[best]
                < limit * min(row.sum() if best != usual else of_the_curve.sum(), FEWEST_CROSSINGS) / FEWEST_CROSSINGS
            )
            unruled = (
                None if is_named(legs[numbers[0]].layer, EDGE_LAYER) else self._unruled(table, row, float(means[best]))
            )
            if legs[numbers[0]].is_mirrored:  # The diagonals are drawn on that side, and nearly fit some level.
                fits, unruled = means[best] < limit / MIRRORED, None
            chosen.append(unruled or (choices[best] if fits else _Choice(Role.UNUSED, None)))
        known = [k for k, choice in enumerate(chosen) if choice is not None]
        found = []
        for k, number in enumerate(numbers):
            choice = chosen[min(known, key=lambda other: abs(other - k))]
            assert choice is not None
            if not rows[k].any() and self._is_ruled_across(legs[number].line):
                choice = _Choice(Role.UNUSED, None)
            found.append(replace(legs[number], role=choice.role, level=choice.level, stations=int(rows[k].sum())))
        return found

    def _is_ruled_across(self, line: Floats) -> bool:
        """Whether a line is upright in the plan.

        It is then a transom seen from above, or a line of the grid, and gives no shape.
        """
        run, rise = extent_of(line)
        return self._kind == ViewKind.PLAN and bool(run < RULED * rise)

    def _against_the_layer(self, layer: str) -> Floats:
        """A small cost on the roles that a layer's name speaks against."""
        costs = np.zeros(len(self._levels) + 2)
        if is_named(layer, EDGE_LAYER):
            is_the_profile = (self._levels == 0) & (self._kind == ViewKind.PROFILE)  # It is an edge too.
            costs[:-2] = np.where(is_the_profile, 0, AGREES * self._body.size)
        return costs

    def _left_uncrossed(self, points: Floats) -> Floats | float:
        """A small cost on each level at which a waterline would have to cross the next section.

        Upright sides fit every level, and this tells them apart: a waterline closes before the next section.
        """
        if self._kind != ViewKind.PLAN:
            return 0.0
        x = points[np.abs(points[:, 0] - self._middle).argmax(), 0]
        outward = np.flatnonzero((self._x - x) * np.sign(x - self._middle) > AGREES * self._body.size)
        if not len(outward) or points[:, 1].min() > AGREES * self._body.size:
            return 0.0
        keel = self._sections[outward[np.abs(self._x[outward] - x).argmin()]][-1].line[0, 1]
        return np.where(self._levels > keel + AGREES * self._body.size, 4 * TIE * self._body.size, 0.0)

    def _best(self, mean_misses: Floats) -> int:
        """The number of the choice that misses least.

        Where they fit alike, a waterline or a buttock goes before the deck edge, and that before a knuckle.

        The flat of the side comes last.
        """
        means = mean_misses.copy()
        if self._kind == ViewKind.PROFILE:
            means[-3] += 3 * TIE * self._body.size
        means[-2:] += np.array([1, 2]) * TIE * self._body.size
        return int(means.argmin())

    def _unruled(self, table: Crossings, row: Bools, rival: float) -> _Choice | None:
        """A level that the body plan's grid lacks, found from where the sections have the curve's offsets."""
        near = AGREES * self._body.size
        if rival < UNRULED * self._body.size or len(np.unique(table.place[row])) < FEWEST_CROSSINGS:
            return None
        of_the_leg = Crossings(table.line[row], table.place[row], table.value[row])
        levels = np.concatenate(
            [
                crossings(section.line, self._axis, value)
                for place, value in zip(of_the_leg.place, of_the_leg.value, strict=True)
                for section in self._sections[place]
            ]
        )
        levels = levels if self._kind == ViewKind.PLAN else levels[levels < self._body.width - near]
        if not len(levels) or np.ptp(of_the_leg.value) < near:
            return None
        means = self._misses(of_the_leg, levels).mean(axis=0)
        # Where a grid is drawn, a curve off it is more often a deck line that is nearly level.
        limit = (UNRULED if len(self._levels) <= FEWEST_CROSSINGS else OFF_THE_GRID) * self._body.size
        return self._choice(levels[means.argmin()]) if means.min() < min(limit, rival / BETTER) else None


def distances_from(section: DrawnSection, points: Floats, body: BodyPlan) -> Floats:
    """How far points lie from a section, which goes on upward if it stops at the flat of the side."""
    gaps = section.gaps_to(points, APART * body.size)
    if body.stops_at_the_side(section):
        gaps = np.where(points[..., 1] > section.top[1], np.abs(points[..., 0] - section.top[0]), gaps)
    return np.minimum(gaps, APART * body.size)
