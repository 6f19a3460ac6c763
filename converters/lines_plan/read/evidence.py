"""What the long views say of the section at any place along the ship."""

import numpy as np

from hullgeom.converters.lines_plan.read.levels import APART, Leg, distances_from
from hullgeom.converters.lines_plan.read.long_views import AGREES, ENDS_ON_IT, SLIGHT_KNUCKLE, crossings_at
from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.wireframe.polylines import corners_of, crossings_at_levels

# Beside a waterline or a buttock, this is what the others count: the keel; a waterline that is absent; a deck edge or a
# knuckle, of which a view gives one coordinate only; and the deck's height at a section that may have stopped short.
KEEL, ABSENT, EDGE, DOUBTFUL_EDGE = 2.0, 0.5, 0.5, 0.1
# So many waterlines or buttocks tell the sections apart as well as more do.
MOST_LEVELS = 16


def _at_some_levels(legs: list[Leg]) -> list[Leg]:
    levels = sorted({leg.level or 0.0 for leg in legs})
    kept = set(levels[:: (len(levels) - 1) // MOST_LEVELS + 1]) if levels else set()
    return [leg for leg in legs if (leg.level or 0.0) in kept]


class Evidence:
    """The points (y, z) at which the waterlines, the buttocks and the profile pass some places.

    Attributes:
        counts: How many curves pass each place.
    """

    def __init__(self, match: MatchedViews, x: Floats) -> None:
        self._body, self.x = match.body, x
        reach = ENDS_ON_IT * match.body.size
        places, points, self._edges = [], [], []
        for kind, roles in ((ViewKind.PLAN, [Role.WATERLINE]), (ViewKind.PROFILE, [Role.BUTTOCK, Role.PROFILE])):
            legs, edges = _at_some_levels(match.with_role(kind, *roles)), match.with_role(kind, Role.DECK, Role.KNUCKLE)
            table = crossings_at([leg.line for leg in legs], x, reach)
            pairs = np.column_stack([table.value, np.array([leg.level or 0.0 for leg in legs])[table.line]])
            places.append(table.place)
            points.append(pairs if kind == ViewKind.PLAN else pairs[:, ::-1])
            self._edges.append(crossings_at([leg.line for leg in edges], x, reach))
        self._place, self._points = np.concatenate(places), np.concatenate(points)
        lobes = [distances_from(lobe, self._points, match.body) for lobe in match.body.sections if lobe.is_lobe]
        self._from_a_lobe = np.min([np.full(len(self._points), np.inf), *lobes], axis=0)
        self._absent = self._absent_waterlines(match, places[0], points[0][:, 1])
        self.counts = np.bincount(
            np.concatenate([self._place, *(edge.place for edge in self._edges)]), minlength=len(x)
        )

    def _absent_waterlines(self, match: MatchedViews, places: Ints, heights: Floats) -> dict[float, Bools]:
        """The places that each waterline below all decks does not pass."""
        body = match.body
        tops = [
            section.top[1] for section in body.sections if section.top[0] > 0 and not body.stops_at_the_side(section)
        ]
        levels = {leg.level or 0.0 for leg in _at_some_levels(match.with_role(ViewKind.PLAN, Role.WATERLINE))}
        every = np.arange(len(self.x))
        return {z: ~np.isin(every, places[heights == z]) for z in sorted(levels) if z < min(tops, default=-np.inf)}

    def misses(self, section: DrawnSection) -> Floats:
        """How far a section lies from the curves at each place, on average."""
        body, apart = self._body, APART * self._body.size
        gaps = distances_from(section, self._points, body)
        weights = np.where(self._concerns(section, gaps), np.where(self._points[:, 0] == 0, KEEL, 1.0), 0.0)
        total, count = (self._summed(self._place, values) for values in (gaps * weights, weights))
        heights, breadths = np.array(list(self._absent)), np.zeros(len(self._absent))
        np.maximum.at(breadths, *crossings_at_levels(section.line, 1, heights))
        clearances = np.min([breadths, body.width - breadths, heights - section.line[:, 1].min()], axis=0)
        for is_absent, clearance in zip(self._absent.values(), clearances.tolist(), strict=True):
            if clearance > apart:
                total, count = total + ABSENT * apart * is_absent, count + ABSENT * is_absent
        if not section.is_lobe:
            corners = section.line[np.append(corners_of(section.line, SLIGHT_KNUCKLE), -1)]
            for axis, edge in enumerate(self._edges):
                gaps = np.abs(edge.value[:, None] - corners[:, axis]).min(axis=1).clip(max=apart)
                weight = DOUBTFUL_EDGE if axis == 1 and body.stops_at_the_side(section) else EDGE
                total += self._summed(edge.place, weight * gaps)
                count += self._summed(edge.place, np.full(len(gaps), weight))
        return np.asarray(np.divide(total, count, out=np.full(len(self.x), apart), where=count > 0))

    def _summed(self, places: Ints, values: Floats) -> Floats:
        return np.bincount(places, values, len(self.x)).astype(float)

    def _concerns(self, section: DrawnSection, gaps: Floats) -> Bools:
        """Which of the points a section has to pass.

        A lobe answers for its own heights only. A section does not for a lobe below it, or for the deck's crown.
        """
        body, (y, z) = self._body, self._points.T
        near, low, high = AGREES * body.size, section.line[:, 1].min(), section.line[:, 1].max()
        if section.is_lobe:
            return np.asarray(((z > low - near) & (z < high + near)) | (gaps < near))
        is_on_a_lobe = (self._from_a_lobe < 2 * near) & (z < low)
        is_the_crown = (y < near) & (z > (low + section.top[1]) / 2) & (gaps > near)
        return np.asarray(~is_on_a_lobe & ~is_the_crown)
