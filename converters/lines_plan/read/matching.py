"""Give each section its station, by how well the views then agree."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.arguments import Floats
from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.levels import (
    APART,
    IDENTIFIED,
    Identifier,
    Leg,
    Places,
    distances_from,
    legs_in,
)
from hullgeom.converters.lines_plan.read.long_views import AGREES, FEWEST_STATIONS, KNUCKLE, LongView, crossings_at
from hullgeom.converters.lines_plan.read.reading import Kind
from hullgeom.converters.lines_plan.read.sections import Section
from hullgeom.converters.lines_plan.read.words import Station, stations_in
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.geometry.wires.polylines import corners_of, crossings, swept_area

# A section that has this share of its offsets at a station is first tried there.
PROMISING = 0.35
# A section stands at a station if it misses by less than so many times what is usual on this sheet, or by less than
# the second share of the body plan's size. Beyond the third, the other views outvote it.
USUAL, CLOSE, CONTRADICTED = 6.0, 5e-3, 0.025
# A section with this share of the greatest area may stand for several stations of the parallel body.
PARALLEL = 0.97
# As shares of the length: two stations within the first are one, and a section is repeated only beyond the second.
ONE_STATION, CLEAR = 2e-4, 0.012
# A section that fits no ruled station is tried at so many places, and then at so many round the best.
SEARCHED, REFINED = 400, 41
# A label within so many of its heights from a section speaks for it.
LABEL_REACH = 3.0
# The keel in the profile counts as so many waterlines.
KEEL_WEIGHT = 2.0
ROUNDS = 2


@dataclass(frozen=True, eq=False)
class Match:
    """The views of one ship, with one x for all. `places` holds the sections of each station from the keel up."""

    body: BodyPlan
    views: dict[Kind, LongView]
    stations: Floats
    places: Places
    legs: dict[Kind, list[Leg]]

    @property
    def span(self) -> tuple[float, float]:
        """The x of the end sections."""
        return min(self.places), max(self.places)

    @property
    def unplaced(self) -> list[Section]:
        """The sections that have no station."""
        placed = {section for sections in self.places.values() for section in sections}
        return [section for section in self.body.sections if section not in placed]

    def with_role(self, kind: Kind, *roles: Role) -> list[Leg]:
        """Some of a view's legs."""
        return [leg for leg in self.legs.get(kind, []) if leg.role in roles]

    def share_identified(self, kind: Kind) -> float:
        """The share of a view's crossings of the stations that have a role."""
        legs = [leg for leg in self.legs[kind] if not leg.is_mirrored]
        return sum(leg.stations for leg in legs if leg.role != Role.UNUSED) / max(sum(leg.stations for leg in legs), 1)


def matched(body: BodyPlan, views: list[LongView]) -> Match | None:
    """The sections placed by one long view or by both, if enough of them fit."""
    views = [views[0], *(aligned(view, views[0]) for view in views[1:])]
    every = np.sort(np.concatenate([view.stations for view in views]))
    stations = every[np.diff(every, prepend=-np.inf) > ONE_STATION * np.ptp(every)]
    fits = np.full((len(views), len(body.sections), len(stations)), np.nan)
    for k, view in enumerate(views):
        fits[k][:, np.abs(view.stations[:, None] - stations).argmin(axis=1)] = view.fits
    fit = np.nanmean(fits, axis=0)
    promising = np.nanmax(fits, axis=0) > PROMISING
    rows, columns = linear_sum_assignment(-fit * promising * [[not s.is_lobe] for s in body.sections])
    places = {
        float(stations[j]): [body.sections[s]]
        for s, j in zip(rows, columns, strict=True)
        if promising[s, j] and not body.sections[s].is_lobe
    }
    ruled = stations if any(view.is_ruled for view in views) else np.empty(0)
    match = Match(body, {view.kind: view for view in views}, ruled, places, {})
    for _ in range(ROUNDS):  # Better places tell the curves apart better, and that gives better places.
        if len(match.places) < FEWEST_STATIONS:
            return None
        match = _identified(match)
        match = replace(match, places=_placed(match, fit if len(ruled) else fit[:, :0]))
    return _identified(match) if len(match.places) >= FEWEST_STATIONS else None


def aligned(view: LongView, other: LongView) -> LongView:
    """A view moved along the ship so that its sections lie at the other's x. Most stand one over the other."""
    both = (view.fits.max(axis=1) > PROMISING) & (other.fits.max(axis=1) > PROMISING)
    shifts = view.stations[view.fits[both].argmax(axis=1)] - other.stations[other.fits[both].argmax(axis=1)]
    if not len(shifts):
        return view
    near = np.ptp(other.stations) / 100
    votes = (np.abs(shifts[:, None] - shifts) < near).sum(axis=1)
    if view.scale[0] == other.scale[0] and 2 * (np.abs(shifts) < near).sum() >= votes.max():
        return view
    shift = float(np.median(shifts[np.abs(shifts - shifts[votes.argmax()]) < near]))
    return replace(view, origin=view.origin + (shift / view.scale[0], 0), stations=view.stations - shift)


def _identified(match: Match) -> Match:
    legs = {
        kind: Identifier(kind, match.body, match.places).identified(legs_in(view, match.body, match.span))
        for kind, view in match.views.items()
    }
    return replace(match, legs=legs)


class Evidence:
    """The points (y, z) at which the waterlines, the buttocks and the profile pass some places along the ship."""

    def __init__(self, match: Match, x: Floats) -> None:
        self._body, self.x = match.body, x
        reach = AGREES * match.body.size / 4
        places, points, edges = [], [], []
        for kind, roles in ((Kind.PLAN, [Role.WATERLINE]), (Kind.PROFILE, [Role.BUTTOCK, Role.PROFILE])):
            legs = match.with_role(kind, *roles)
            table = crossings_at([leg.line for leg in legs], x, reach)
            pairs = np.column_stack([table.value, np.array([leg.level or 0.0 for leg in legs])[table.line]])
            places.append(table.place)
            points.append(pairs if kind == Kind.PLAN else pairs[:, ::-1])
            edges.append(crossings_at([leg.line for leg in match.with_role(kind, Role.DECK, Role.KNUCKLE)], x, reach))
        self._place, self._points, self._edges = np.concatenate(places), np.concatenate(points), edges
        self._absent = (
            {
                level: ~np.isin(np.arange(len(x)), places[0][points[0][:, 1] == level])
                for level in np.unique([leg.level for leg in match.with_role(Kind.PLAN, Role.WATERLINE)]).tolist()
                if level
                < min(
                    section.top[1]
                    for section in match.body.sections
                    if section.top[0] > 0 and not match.body.stops_at_the_side(section)
                )
            }
            if any(s.top[0] > 0 and not match.body.stops_at_the_side(s) for s in match.body.sections)
            else {}
        )
        self.counts = np.bincount(np.concatenate([self._place, *(edge.place for edge in edges)]), minlength=len(x))

    def misses(self, section: Section) -> Floats:
        """How far a section lies from them at each place, on average. A lobe answers for its own heights only."""
        body, (y, z) = self._body, self._points.T
        near, apart = AGREES * body.size, APART * body.size
        gaps = distances_from(section, self._points, body)
        low, high = section.line[:, 1].min(), section.line[:, 1].max()
        if section.is_lobe:
            counts = (z < high + near) & (z > low - near) | (gaps < near)
        else:
            lobes = [distances_from(lobe, self._points, body) for lobe in body.sections if lobe.is_lobe]
            is_a_lobe_s = (np.min([gaps + apart, *lobes], axis=0) < 2 * near) & (z < low)
            is_the_deck = (y < near) & (z > (low + section.top[1]) / 2) & (gaps > near)
            counts = ~is_a_lobe_s & ~is_the_deck
        counts = counts * np.where(y == 0, KEEL_WEIGHT, 1)
        total = np.bincount(self._place, gaps * counts, len(self.x)).astype(float)
        count = np.bincount(self._place, counts, len(self.x)).astype(float)
        # Where the section has a breadth at a drawn waterline, that waterline has to pass.
        for level, is_absent in self._absent.items():
            y = crossings(section.line, 1, level).max(initial=0)
            if min(y, body.width - y, level - low) > apart:
                total, count = total + is_absent * apart / 2, count + is_absent / 2
        for axis, edge in enumerate(self._edges if not section.is_lobe else ()):
            offsets = np.append(section.line[corners_of(section.line, KNUCKLE / 2), axis], section.top[axis])
            gaps = np.abs(edge.value[:, None] - offsets).min(axis=1).clip(max=apart)
            weight = 0.1 if axis == 1 and body.stops_at_the_side(section) else 0.5
            total += weight * np.bincount(edge.place, gaps, len(self.x))
            count += weight * np.bincount(edge.place, minlength=len(self.x))
        misses: Floats = np.where(count > 0, total / np.maximum(count, 1e-9), apart)
        return misses


def _placed(match: Match, fit: Floats) -> Places:
    """At a ruled station where a section fits one, and else where it fits best."""
    body, x = match.body, match.stations
    evidence = Evidence(match, x)
    misses = np.array([evidence.misses(section) for section in body.sections]).reshape(len(body.sections), len(x))
    is_open = np.array([not section.is_lobe for section in body.sections])
    # Offsets that a section has and the station lacks count too, and a label breaks a tie.
    lacking = (fit.max(axis=1, initial=0, keepdims=True) - fit).clip(0, 1) * CLOSE * body.size
    cost = misses + lacking - _agreeing_labels(match) * CLOSE * body.size / 2
    places: Places = {}
    limit = CLOSE * body.size
    for group in (np.flatnonzero(is_open), np.flatnonzero(~is_open)):
        rows, columns = linear_sum_assignment(np.minimum(cost[group], CONTRADICTED * body.size))
        if len(rows) and is_open[group[0]]:
            usual = USUAL * float(np.median(misses[group[rows], columns]))
            limit = min(max(limit, usual), CONTRADICTED * body.size)
        for s, j in zip(group[rows], columns, strict=True):
            is_its_best = misses[s, j] < 3 * misses[s].min() + CLOSE * body.size / 2
            if misses[s, j] < limit and is_its_best and _has_room(places.get(float(x[j]), []), body.sections[s], body):
                places.setdefault(float(x[j]), []).insert(0, body.sections[s])
    _place_the_rest(match, places, misses, limit)
    _repeat_sections(match, places, misses, cost, evidence)
    return {at: sorted(places[at], key=lambda section: section.line[0, 1]) for at in sorted(places)}


def _has_room(present: list[Section], section: Section, body: BodyPlan) -> bool:
    """Sections of one station stand one over the other."""
    overlaps = (min(other.top[1], section.top[1]) - max(other.line[0, 1], section.line[0, 1]) for other in present)
    return all(overlap < AGREES * body.size for overlap in overlaps)


def _agreeing_labels(match: Match) -> Floats:
    """1 for each section and station that carry the same number."""
    body, view = match.body, next(iter(match.views.values()))
    agree = np.zeros((len(body.sections), len(match.stations)))
    at_sections: dict[Station, set[int]] = {}
    at_stations: dict[Station, set[int]] = {}
    for text in body.page.labels if len(match.stations) else ():
        if not (named := stations_in(text.words)):
            continue
        if body.holds(np.array([[text.middle, text.middle]]))[0]:
            gaps = np.array(
                [min(np.linalg.norm(line - text.middle, axis=1).min() for line in s.drawn) for s in body.sections]
            )
            for station in named if gaps.min() < LABEL_REACH * text.height else ():
                at_sections.setdefault(station, set()).update(np.flatnonzero(gaps < gaps.min() + text.height).tolist())
        else:
            gaps = np.abs(match.stations - view.from_page(text.middle)[0]) / view.scale[0]
            if gaps.min() < LABEL_REACH * text.height:
                at_stations.setdefault(named[0], set()).add(int(gaps.argmin()))
    for station in at_sections.keys() & at_stations.keys():
        agree[np.ix_(list(at_sections[station]), list(at_stations[station]))] = 1
    return agree


def _place_the_rest(match: Match, places: Places, misses: Floats, limit: float) -> None:
    """A section between the ruled stations goes where the curves pass through it."""
    body = match.body
    placed = {section for sections in places.values() for section in sections}
    rest = [s for s, section in enumerate(body.sections) if section not in placed]
    lines = [leg.line for legs in match.legs.values() for leg in legs if leg.role != Role.UNUSED]
    if not rest or not lines:
        return
    along = np.concatenate(lines)[:, 0]
    coarse = Evidence(match, np.linspace(along.min(), along.max(), SEARCHED))
    length = float(np.ptp(along))
    for s in sorted(rest, key=lambda s: body.sections[s].is_lobe):
        section = body.sections[s]
        k = int(np.where(coarse.counts > 1, coarse.misses(section), np.inf).argmin())
        fine = Evidence(match, np.linspace(coarse.x[max(k - 1, 0)], coarse.x[min(k + 1, SEARCHED - 1)], REFINED))
        own = fine.misses(section)
        at, missed = float(fine.x[own.argmin()]), float(own.min())
        known = np.union1d(match.stations, list(places))
        nearest = float(known[np.abs(known - at).argmin()]) if len(known) else np.inf
        if abs(nearest - at) < length / 500:
            at, allowed = nearest, max(limit, IDENTIFIED * body.size)
        else:
            allowed = min(limit, CLOSE * body.size)
        if missed < allowed and _has_room(places.get(at, []), section, body):
            places.setdefault(at, []).append(section)
            continue
        # A section that is drawn a little wrongly still belongs to the free station that it fits best.
        if len(match.stations) and float(match.stations[j := int(misses[s].argmin())]) not in places:
            if misses[s, j] < IDENTIFIED * body.size and not section.is_lobe:
                places[float(match.stations[j])] = [section]


def _repeat_sections(match: Match, places: Places, misses: Floats, cost: Floats, evidence: Evidence) -> None:
    """One section stands for all of the parallel body, and for its twin in a hull whose two ends are alike."""
    body = match.body
    if len(places) < 2:
        return
    areas = np.array([_area_below(section, body) for section in body.sections])
    is_parallel = (areas > PARALLEL * areas.max()) | [section.copies > 1 for section in body.sections]
    aft, fore = min(places), max(places)
    first_places = {stack[-1]: x for x, stack in places.items()}
    middle = np.mean(
        [x for section, x in first_places.items() if is_parallel[body.sections.index(section)]] or [aft, fore]
    )
    sides = np.array([np.sign(first_places.get(section, np.nan) - middle) for section in body.sections])
    may_stand = is_parallel[:, None] | (sides[:, None] * (match.stations - middle) < 0)
    cost = np.where(may_stand & [[not section.is_lobe] for section in body.sections], cost, np.inf)
    for j in np.argsort(cost.min(axis=0)).tolist():
        s, x = int(cost[:, j].argmin()), float(match.stations[j])
        if np.abs(np.array(list(places)) - x).min() < CLEAR * (fore - aft):
            continue
        if evidence.counts[j]:
            fits = misses[s, j] < min(1.5 * misses[s].min() + CLOSE * body.size / 5, IDENTIFIED * body.size)
        else:  # No curve is drawn there, as where all lie on the ruled flats.
            s, fits = int(areas.argmax()), aft < x < fore
        if fits:
            places[x] = [body.sections[s]]


def _area_below(section: Section, body: BodyPlan) -> float:
    """A section's area up to the top of the body plan, so that those which stop at the side compare alike."""
    return swept_area(np.vstack([section.whole, [section.top[0], body.high]]))
