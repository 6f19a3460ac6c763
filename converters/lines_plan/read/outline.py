"""The outline of the hull on a sheet whose views are matched: its deck edge, its stem and its stern."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.lines_plan.read import profile
from hullgeom.converters.lines_plan.read.deck import (
    AT_THE_TOP,
    Bulwark,
    across_the_gaps,
    breaks_in,
    bulwark_under,
    crown_over,
    polylines_of,
    rail_of,
    through_the_tops,
)
from hullgeom.converters.lines_plan.read.edges import SAMPLES, Line, Top, followed, table_of
from hullgeom.converters.lines_plan.read.long_views import crossings_at
from hullgeom.converters.lines_plan.read.matching import Match
from hullgeom.converters.lines_plan.read.reading import Curve, Hints, Kind, View
from hullgeom.converters.lines_plan.read.tops import deck_point, is_an_edge, led_to
from hullgeom.converters.lines_plan.read.words import ANY_WATERLINE, BULWARK, DECK, is_named, says
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.findings import Finding
from hullgeom.geometry.wires.ends import RISE
from hullgeom.geometry.wires.polylines import beyond, distances

# What it costs to take a line of each role for the deck edge. A ruled line in the profile counts as unused.
DECK_COSTS = {
    Role.DECK: 0.0,
    Role.UNUSED: 0.2,
    Role.KNUCKLE: 0.2,
    Role.WATERLINE: 0.3,
    Role.PROFILE: 1.0,
    Role.BUTTOCK: 1.0,
}
# As shares of the depth: lines of the profile that end this near each other are joined; and the head of the stem
# lies no further below the rail.
JOINED, AT_THE_HEAD = 0.015, 0.08
# A section that stops at the side below this share of the depth says nothing of the deck.
AT_THE_BILGE = 0.5
# A way to the outermost head may cost so many depths more than one to the nearest.
DETOUR = 4.0
# A curve is a deck edge in part if this share of it is.
IN_PART = 0.1
# A label names a level line within so many of its heights.
LABEL_REACH = 1.5


@dataclass(frozen=True, eq=False)
class Outline:
    """`curves` are those of the match, with their first roles, and `views` those of its profile and its plan."""

    match: Match
    curves: list[Curve]
    layers: dict[Curve, str]
    views: dict[Kind, View]
    sections: dict[float, Floats]
    doubtful: set[float]
    hints: Hints

    @cached_property
    def _depth(self) -> float:
        return float(np.ptp(np.concatenate(list(self.sections.values()))[:, 1]))

    @cached_property
    def _half_breadth(self) -> float:
        return max(float(line[:, 0].max()) for line in self.sections.values())

    @cached_property
    def _x(self) -> Floats:
        long = [curve for kind in self.views for curve in self._in(kind)]
        known = [curve.in_ship[:, 0] for curve in long if curve.role != Role.UNUSED]
        low, high = np.quantile(np.concatenate([*known, list(self.sections)]), [0, 1])
        # A stem or a transom past the end sections crosses no station, and has no role yet.
        touching = [
            curve.in_ship[:, 0]
            for curve in long
            if curve.in_ship[:, 0].min() < high + self._depth / 4 and curve.in_ship[:, 0].max() > low - self._depth / 4
        ]
        along = np.concatenate([*touching, [low, high]])
        return np.linspace(along.min(), along.max(), SAMPLES)

    def _in(self, kind: Kind) -> list[Curve]:
        return [curve for curve in self.curves if curve.view == self.views[kind]]

    def _rules(self, kind: Kind, axis: int) -> list[Floats]:
        """The upright (0) or the level (1) ruled lines of a view."""
        page = self.match.body.page
        level, start, end = page.levels if axis else page.uprights
        ends = np.stack([np.column_stack([level, start]), np.column_stack([level, end])], axis=1)
        ends = ends[..., ::-1] if axis else ends
        lines = self.views[kind].to_ship(ends[~self.match.body.holds(ends)])
        low, high = self._band(kind)
        is_inside = (lines[..., 1].max(axis=1) > low) & (lines[..., 1].min(axis=1) < high)
        is_inside &= lines[..., 0].max(axis=1) >= self._x[0] - self._depth / 100
        is_inside &= lines[..., 0].min(axis=1) <= self._x[-1] + self._depth / 100
        return list(lines[is_inside])

    def _band(self, kind: Kind) -> tuple[float, float]:
        if kind == Kind.PLAN:
            return (1 - AT_THE_TOP) * self._half_breadth, (1 + AT_THE_TOP) * self._half_breadth
        heights = np.concatenate(list(self.sections.values()))[:, 1]
        return heights.min() - JOINED * self._depth, heights.max() + self._depth / 4

    def _deck_lines(self, kind: Kind) -> list[Line]:
        cost = DECK_COSTS[Role.UNUSED if kind == Kind.PROFILE else Role.BUTTOCK]
        lines = [Line(rule, cost) for rule in self._rules(kind, 1)]
        for curve in self._in(kind):
            lines.append(Line(curve.in_ship, 0.0 if is_named(self.layers[curve], DECK) else DECK_COSTS[curve.role]))
        return lines

    @cached_property
    def _tops(self) -> list[Top]:
        keel = min(line[:, 1].min() for line in self.sections.values())
        tops = [Top(x, deck_point(line)[1], x in self.doubtful) for x, line in self.sections.items()]
        return [top for top in tops if not top.is_doubtful or top.value > keel + AT_THE_BILGE * self._depth]

    @cached_property
    def rail(self) -> Floats:
        """The height of the line through the sections' tops, or NaN where the profile does not show it."""
        if Kind.PROFILE not in self.views or len(self._tops) < 2:
            return np.full(SAMPLES, np.nan)
        return rail_of(self._deck_lines(Kind.PROFILE), self._tops, self._x, self._depth)

    @cached_property
    def _is_bulwark_wanted(self) -> bool:
        if self.hints.bulwarks is not None:
            return self.hints.bulwarks
        page = self.match.body.page
        return bool(says(page.texts, BULWARK)) or any(is_named(layer, BULWARK) for layer in self.layers.values())

    @cached_property
    def _bulwark(self) -> Bulwark | None:
        if Kind.PROFILE not in self.views or self.hints.bulwarks is False:
            return None
        lines = [
            curve.in_ship
            for curve in self._in(Kind.PROFILE)
            if curve.role != Role.BUTTOCK or is_named(self.layers[curve], DECK)
        ]
        lines += self._rules(Kind.PROFILE, 1)
        lines = [
            line for line in lines if np.ptp(line[:, 1]) > self._depth / 1000 or self._may_be_a_deck(float(line[0, 1]))
        ]
        return bulwark_under(self.rail, lines, self._x, self._depth, self._half_breadth)

    def _may_be_a_deck(self, z: float) -> bool:
        """Whether a level line of the profile is more than a waterline of the grid."""
        view, labels = self.views[Kind.PROFILE], self.match.body.page.labels
        levels = np.unique([z, *(rule[0, 1] for rule in self._rules(Kind.PROFILE, 1))])
        beside = []
        for text in labels:
            gaps = np.abs(view.to_ship(text.middle)[1] - np.append(levels, np.nanmax(self.rail, initial=z)))
            if gaps[np.searchsorted(levels, z)] < min(
                LABEL_REACH * text.height * view.scale[1], 1.01 * gaps.min() + 1e-9
            ):
                beside.append(text)
        if says(beside, DECK) or says(beside, ANY_WATERLINE):
            return not says(beside, ANY_WATERLINE)
        near = self._depth / 1000
        below = levels[levels < z - near][-3:]
        if (np.abs(2 * below[:, None] - z - levels) < near).any():  # It carries on an even spacing.
            return False
        long_view = self.match.views[Kind.PROFILE]
        in_the_body_plan = view.to_ship(long_view.to_page(np.outer(self.match.body.heights, (0, 1))))[:, 1]
        return self._is_bulwark_wanted or not (np.abs(in_the_body_plan - z) < near).any()

    @cached_property
    def deck(self) -> Floats:
        """The height of the deck edge."""
        is_cut = self._bulwark is not None and self._is_bulwark_wanted
        below = self.rail - self._bulwark.deck if self._bulwark is not None and is_cut else None
        return through_the_tops(self.rail, below, self._tops, self._x, self._depth)

    @property
    def bulwark_height(self) -> float:
        """How much is cut off."""
        return self._bulwark.height if self._bulwark is not None and self._is_bulwark_wanted else 0.0

    def camber(self) -> float:
        """The rise of the deck that the profile shows."""
        if Kind.PROFILE not in self.views:
            return 0.0
        lines = [curve.in_ship for curve in self._in(Kind.PROFILE) if curve.role != Role.BUTTOCK]
        return crown_over(self.deck, lines, self._x, self._half_breadth)

    def is_an_edge(self, line: Floats) -> bool:
        """Whether a line of the body plan is a deck edge or a knuckle that the profile shows too."""
        curves = [curve.in_ship for curve in self._in(Kind.PROFILE) if curve.role != Role.BUTTOCK]
        return is_an_edge(line, self.sections, curves)

    def is_a_lower_deck(self, curve: Curve) -> bool:
        """Whether a curve without a role is a deck edge in part, and goes on under a poop or a forecastle."""
        if curve.role != Role.UNUSED or curve.view is None:
            return False
        if is_named(self.layers[curve], DECK):
            return True
        edges = [self.rail, self.deck] if curve.view.kind == Kind.PROFILE else [self._deck_in_the_plan]
        values = table_of([curve.in_ship], self._x).values
        is_on = np.any([np.abs(values - edge) < AT_THE_TOP * self._depth / 6 for edge in edges], axis=0)
        return bool(is_on.sum() > IN_PART * np.count_nonzero(~np.isnan(values)))

    def findings(self) -> list[Finding]:
        """What was made of a bulwark."""
        if self._bulwark is None:
            if not self.hints.bulwarks:
                return []
            message = "--bulwarks was not used: the profile has no deck line a little below the tops of the sections."
            return [Finding("bulwark", "warning", message)]
        is_there = self._bulwark.is_there
        height = np.nanmedian((self.rail - self._bulwark.deck)[is_there])
        where = f"{height:.2f} m below the tops of the sections, from x = {self._x[is_there][0]:.4g} to {self._x[is_there][-1]:.4g} m"
        if self._is_bulwark_wanted:
            message = f"A deck line runs {where}. What is above it was left out as a bulwark; --no-bulwarks keeps it."
            return [Finding("bulwark", "note", message)]
        message = (
            f"A line runs {where}. The sections count up to their tops. If they end in a bulwark, give --bulwarks; "
            "if not, --no-bulwarks."
        )
        return [Finding("bulwark", "warning", message)]

    def deck_curves(self) -> list[Curve]:
        """The deck edge in both long views."""
        edges = {Kind.PROFILE: self._within_the_heads(self.deck), Kind.PLAN: self._deck_in_the_plan}
        return [
            Curve(Role.DECK, view.to_sheet(line), view)
            for kind, view in self.views.items()
            for line in polylines_of(self._x, edges[kind], self._depth)
        ]

    def _within_the_heads(self, edge: Floats) -> Floats:
        """A ruled deck line runs on past the stem and the stern."""
        edge, step = edge.copy(), self._x[1] - self._x[0]
        for sense, way in self._ways.items():
            end = max(self.sections, key=lambda x: x * sense)
            if abs(way[-1, 1] - self._height_near(self.deck, way[-1, 0])) < AT_THE_TOP * self._depth:
                edge[self._x * sense > max(way[-1, 0] * sense, end * sense) + step / 2] = np.nan
        return edge

    def _height_near(self, edge: Floats, x: float) -> float:
        """That of an edge where it is known, or else of the nearest section's top."""
        known = ~np.isnan(edge)
        places = np.concatenate([self._x[known], [top.x for top in self._tops]])
        heights = np.concatenate([edge[known], [top.value for top in self._tops]])
        if known.any() and np.abs(self._x[known] - x).min() < self._depth:
            places, heights = self._x[known], edge[known]
        return float(heights[np.abs(places - x).argmin()]) if len(places) else np.inf

    @cached_property
    def _deck_in_the_plan(self) -> Floats:
        if Kind.PLAN not in self.views:
            return np.full(SAMPLES, np.nan)
        tops = []
        for x, line in self.sections.items():
            height = self.deck[np.abs(self._x - x).argmin()]
            shell = line if np.isnan(height) or line[-1, 0] == 0 else led_to(line, height)
            if shell is not None:
                tops.append(Top(x, deck_point(shell)[0]))
        if len(tops) < 2:
            return np.full(SAMPLES, np.nan)
        size = self._half_breadth
        lines = self._deck_lines(Kind.PLAN)
        edge = followed(lines, tops, self._x, size, AT_THE_TOP * size, breaks_in(self.deck, self._depth))
        edge = across_the_gaps(edge, tops, self._x)
        # A waterline that passes the tops of upright sides is not the deck edge where the ends are raked.
        sheer = np.flatnonzero(~np.isnan(self._within_the_heads(self.deck)))
        if len(sheer):
            is_past = (self._x < tops[0].x) & (self._x < self._x[max(sheer[0] - 2, 0)])
            is_past |= (self._x > tops[-1].x) & (self._x > self._x[min(sheer[-1] + 2, SAMPLES - 1)])
            edge[is_past] = np.nan
        return edge

    def profile_curves(self) -> list[Curve]:
        """The keel and the stem or the stern, from amidships to each end."""
        return [
            Curve(Role.PROFILE, self.views[Kind.PROFILE].to_sheet(way), self.views[Kind.PROFILE])
            for way in self._ways.values()
        ]

    @cached_property
    def _ways(self) -> dict[int, Floats]:
        """For the stern (-1) and the bow (1)."""
        if Kind.PROFILE not in self.views:
            return {}
        lines = self._profile_lines()
        ways = {sense: self._way(lines, sense) for sense in (-1, 1)}
        return {sense: way for sense, way in ways.items() if way is not None}

    @cached_property
    def _keels(self) -> Floats:
        stations = [curve for curve in self.curves if curve.role == Role.STATION]
        lowest: dict[float, float] = {}
        for curve in stations:
            assert curve.position is not None
            line = curve.in_ship
            lowest[curve.position] = min(lowest.get(curve.position, np.inf), line[0, 1])
        return np.array(sorted(lowest.items()))

    def _waterline_ends(self) -> Floats:
        """The points (x, z) of the profile at which waterlines close, or end at a transom past the end sections."""
        ends = [
            (x, curve.position)
            for curve in self.curves
            if curve.role == Role.WATERLINE
            for x, y in curve.in_ship[[0, -1]]
            if abs(y) < JOINED * self._depth or not min(self.sections) < x < max(self.sections)
        ]
        return np.unique(np.array(ends).reshape(-1, 2), axis=0)

    def _profile_lines(self) -> list[Line]:
        """A line on which waterlines end is a part of the profile, even if it crosses no station."""
        near = JOINED * self._depth
        ends, lines = self._waterline_ends(), []
        for curve in self._in(Kind.PROFILE):
            below_the_head = self._height_near(self.rail, curve.in_ship[:, 0].mean()) - 2 * AT_THE_HEAD * self._depth
            for line in (part for sense in (-1, 1) for part in beyond(curve.in_ship, 1, below_the_head, sense)):
                lines.append(Line(line, self._cost_of(line, curve.role, ends)))
        for rule in self._rules(Kind.PROFILE, 1):
            is_on_it = np.abs(self._keels[:, 1] - rule[0, 1]) < near / 3
            is_the_keel = (is_on_it[1:] & is_on_it[:-1]).any()
            lines.append(Line(rule, profile.BASELINE if is_the_keel else profile.GAP))
        for rule in self._rules(Kind.PROFILE, 0):
            is_upright = np.count_nonzero(distances(ends, [rule]) < near / 3) > 1
            lines.append(Line(rule, profile.BASELINE if is_upright else profile.OTHER))
        return lines

    def _cost_of(self, line: Floats, role: Role, ends: Floats) -> float:
        near = JOINED * self._depth
        if self._runs_along_the_deck(line):
            return 2 * profile.OTHER
        table = crossings_at([line], self._keels[:, 0], 0.0)
        over_the_keel = table.value - self._keels[table.place, 1]
        if role == Role.PROFILE or (len(over_the_keel) > 1 and np.abs(over_the_keel).max() < near / 3):
            return profile.ON_THE_PROFILE
        heights = np.unique(ends[distances(ends, [line]) < near / 2, 1])
        if len(over_the_keel) > 1 and over_the_keel.min() > near:
            return 2 * profile.OTHER
        if len(heights) > (0 if role == Role.UNUSED else 1):
            return profile.ON_THE_PROFILE
        return profile.UNKNOWN if role == Role.UNUSED else profile.OTHER

    def _runs_along_the_deck(self, line: Floats) -> bool:
        """The deck at the centre lies in the centreplane too, and is no way to the stem."""
        run, rise = np.ptp(line, axis=0)
        rails = np.array([self._height_near(self.rail, x) for x in line[[0, len(line) // 2, -1], 0]])
        return bool(rise < run / 3 and (line[[0, len(line) // 2, -1], 1] > rails - AT_THE_HEAD * self._depth).all())

    def _way(self, lines: list[Line], sense: int) -> Floats | None:
        near, middle = JOINED * self._depth, (self._keels[0, 0] + self._keels[-1, 0]) / 2
        keels = self._keels[(self._keels[:, 0] - middle) * sense > -np.ptp(self._keels[:, 0]) / 40][::sense]
        keels = keels[distances(keels, [line.points for line in lines if line.cost < profile.OTHER]) < near]
        curves = self._in(Kind.PROFILE)
        if not len(keels) or not curves:
            return None
        # Only its own half of the lines is open to a way, or it might go round the other end and along the deck.
        start = keels[0, 0] - sense * self._depth
        lines = [Line(part, cost) for points, cost in lines for part in beyond(points, 0, start, sense)]
        for ends in self._ends_of_a_way(lines, sense):
            for keel in keels[:3]:
                way = profile.way_between(lines, keel, ends, near, DETOUR * self._depth)
                if way is not None:
                    return self._up_to_the_deck(way)
        return None

    def _ends_of_a_way(self, lines: list[Line], sense: int) -> list[Floats]:
        """The heads of lines at the deck, the outermost first. Failing those, the ends of the profile's own lines."""
        curves = [curve.in_ship for curve in self._in(Kind.PROFILE)]
        known = [line.points for line in lines if line.cost < profile.UNKNOWN]
        uprights = [line for line in known if np.ptp(line[:, 0]) < JOINED * self._depth]
        tips = np.concatenate([line[[0, -1, (line @ (sense, RISE)).argmax()]] for line in curves])
        for x, top in (line[line[:, 1].argmax()] for line in uprights):
            tips = np.vstack([tips, (x, min(top, self._height_near(self.rail, x)))])
        rails = np.array([self._height_near(self.rail, x) for x in tips[:, 0]])
        heads = tips[np.abs(tips[:, 1] - rails) < AT_THE_HEAD * self._depth]
        keels = [curve.in_ship[[0, -1]] for curve in self._in(Kind.PROFILE) if curve.role == Role.PROFILE]
        last, groups = max(self.sections, key=lambda x: x * sense), []
        for points in (heads, np.concatenate([tips[:0], *keels])):
            outboard = points[(points[:, 0] - last) * sense > -self._depth / 2]
            groups.append(outboard[np.argsort(-outboard @ (sense, RISE))])
        return groups

    def _up_to_the_deck(self, way: Floats) -> Floats:
        """Without the part that belongs to a bulwark or a camber."""
        deck = self._height_near(self.deck, way[-1, 0])
        if way[:, 1].max() > deck + AT_THE_TOP * self._depth / 4 and way[0, 1] < deck:
            way = beyond(way, 1, deck, -1)[0]
        return way
