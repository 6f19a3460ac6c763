"""The lines of a matched sheet in metres, among which the deck edge, the stem and the stern are looked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.converters.lines_plan.read.edge_following import SAMPLES, Top, table_of
from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.page import RuledLines
from hullgeom.converters.lines_plan.read.reading import DrawnCurve, View, ViewKind
from hullgeom.converters.lines_plan.read.tops import deck_point
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Bools, Floats

# A section that stops at the side below this share of the depth says nothing of the deck.
AT_THE_BILGE = 0.5
# As shares of the depth: a line belongs to the hull's end if it comes within the first of the known curves, a deck may
# lie that far above the sections, and a ruled line belongs to a view within the second.
BEYOND, AT_THE_EDGE = 0.25, 0.015
# The line at the greatest breadth is ruled within this share of it.
AT_THE_SIDE = 0.03


@dataclass(frozen=True, eq=False)
class LongLines:
    """What the profile and the half-breadth plan hold.

    Attributes:
        layers: The curves of both, with the roles that the sections gave them, and the layer of each.
        sections: By x, the section that reaches the deck, as (y, z).
        keels: The lowest point (x, z) of each station.
        doubtful: The x of the sections that may have stopped short at the flat of the side.
    """

    match: MatchedViews
    views: dict[ViewKind, View]
    layers: dict[DrawnCurve, str]
    sections: dict[float, Floats]
    keels: Floats
    doubtful: set[float]

    @cached_property
    def _points(self) -> Floats:
        return np.concatenate(list(self.sections.values()))

    @cached_property
    def depth(self) -> float:
        """The height from the lowest point of the sections to the highest."""
        return float(np.ptp(self._points[:, 1]))

    @cached_property
    def half_breadth(self) -> float:
        """The greatest half-breadth of the sections."""
        return float(self._points[:, 0].max())

    @cached_property
    def x(self) -> Floats:
        """Evenly spaced places from one end of the hull to the other."""
        known = [curve.in_ship[:, 0] for curve in self.layers if curve.role != Role.UNUSED]
        along, reach = np.concatenate([*known, list(self.sections)]), BEYOND * self.depth
        low, high = along.min(), along.max()
        # A stem or a transom past the end sections crosses no station, and has no role yet.
        runs = (curve.in_ship[:, 0] for curve in self.layers)
        along = np.concatenate([along, *(run for run in runs if run.min() < high + reach and run.max() > low - reach)])
        return np.linspace(along.min(), along.max(), SAMPLES)

    @cached_property
    def tops(self) -> list[Top]:
        """The heights at which the sections end."""
        bilge = self._points[:, 1].min() + AT_THE_BILGE * self.depth
        tops = [Top(x, deck_point(line)[1], x in self.doubtful) for x, line in self.sections.items()]
        return [top for top in tops if not top.is_doubtful or top.value > bilge]

    def curves(self, kind: ViewKind) -> list[DrawnCurve]:
        """The curves of one view, without what is folded over from the far side of a plan."""
        return [curve for curve in self.layers if curve.view == self.views.get(kind)]

    def gap(self) -> Bools:
        """Where the profile is left open for the body plan: no curve of it passes, and the body plan lies there."""
        is_passed = ~np.isnan(table_of([curve.in_ship for curve in self.curves(ViewKind.PROFILE)], self.x).values).all(
            axis=0
        )
        middle = self.views[ViewKind.PROFILE].to_sheet(
            np.column_stack([self.x, np.full(SAMPLES, self._points[:, 1].mean())])
        )
        if not self.match.body.holds(np.stack([middle, middle], axis=1)).any():
            return np.zeros(SAMPLES, dtype=bool)
        return np.asarray(~is_passed)

    def level_rules(self, kind: ViewKind) -> list[Floats]:
        """The profile's level ruled lines, or the plan's one at the greatest breadth."""
        return self._inside(kind, _ends_of(self.match.body.page.levels)[..., ::-1])

    def upright_rules(self) -> list[Floats]:
        """The profile's upright ruled lines."""
        return self._inside(ViewKind.PROFILE, _ends_of(self.match.body.page.uprights))

    def _inside(self, kind: ViewKind, rules: Floats) -> list[Floats]:
        lines, near = self.views[kind].to_ship(rules[~self.match.body.holds(rules)]), AT_THE_EDGE * self.depth
        if kind == ViewKind.PLAN:
            low, high = (1 - AT_THE_SIDE) * self.half_breadth, (1 + AT_THE_SIDE) * self.half_breadth
        else:
            low, high = self._points[:, 1].min() - near, self._points[:, 1].max() + BEYOND * self.depth
        is_inside = (lines.max(axis=1) > (self.x[0] - near, low)) & (lines.min(axis=1) < (self.x[-1] + near, high))
        return list(lines[is_inside.all(axis=1)])

    def height_near(self, edge: Floats, x: float) -> float:
        """The height of an edge near an x if it is known there, or else that of the nearest section's top."""
        places, heights = self.x[~np.isnan(edge)], edge[~np.isnan(edge)]
        if np.abs(places - x).min(initial=np.inf) > self.depth:
            places = np.append(places, [top.x for top in self.tops])
            heights = np.append(heights, [top.value for top in self.tops])
        return float(heights[np.abs(places - x).argmin()]) if len(places) else np.inf


def _ends_of(rules: RuledLines) -> Floats:
    """Each line's two ends, with its level first."""
    return np.stack([np.column_stack([rules.level, end]) for end in (rules.start, rules.end)], axis=1)
