"""Give each section its station, by how well the views then agree."""

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.evidence import Evidence
from hullgeom.converters.lines_plan.read.levels import (
    IDENTIFIED,
    Places,
)
from hullgeom.converters.lines_plan.read.long_views import AGREES
from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.lines_plan.read.words import StationLabel, stations_in
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.polylines import swept_area

# A section stands at a station if it misses by less than so many times what is usual on this sheet, or by less than
# the second share of the body plan's size. Beyond the third, the other views outvote it.
USUAL, CLOSE, CONTRADICTED = 6.0, 5e-3, 0.025
# It may miss its own station by so many times more than the one that it fits best, and a second station by so many.
FIRST_PLACE, SECOND_PLACE = 3.0, 1.5
# A section with this share of the greatest area may stand for several stations of the parallel body.
PARALLEL = 0.97
# As shares of the length: a section within the first of a station is at it, and is repeated only beyond the second.
AT_THE_STATION, CLEAR = 2e-3, 0.012
# A section that fits no ruled station is tried at so many places, and then at so many round the best.
SEARCHED, REFINED = 400, 41
# A label within so many of its heights from a section speaks for it.
LABEL_REACH = 3.0


def assign_stations(match: MatchedViews, fit: Floats) -> Places:
    """The sections by x: each at a ruled station if it fits one, and else where it fits best."""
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
            is_its_best = misses[s, j] < FIRST_PLACE * misses[s].min() + CLOSE * body.size / 2
            if misses[s, j] < limit and is_its_best and _has_room(places.get(float(x[j]), []), body.sections[s], body):
                places.setdefault(float(x[j]), []).insert(0, body.sections[s])
    _place_the_rest(match, places, misses, limit)
    _repeat_sections(match, places, misses, cost, evidence)
    return {at: sorted(places[at], key=lambda section: section.line[0, 1]) for at in sorted(places)}


def _has_room(present: list[DrawnSection], section: DrawnSection, body: BodyPlan) -> bool:
    """Whether a section can share a station with those that are there.

    Sections of one station stand one over the other.
    """
    overlaps = (min(other.top[1], section.top[1]) - max(other.line[0, 1], section.line[0, 1]) for other in present)
    return all(overlap < AGREES * body.size for overlap in overlaps)


def _agreeing_labels(match: MatchedViews) -> Floats:
    """A table with 1 for each section and station that carry the same number."""
    body, view = match.body, next(iter(match.views.values()))
    agree = np.zeros((len(body.sections), len(match.stations)))
    drawn = [shapely.MultiLineString(section.drawn) for section in body.sections]
    at_sections: dict[StationLabel, set[int]] = {}
    at_stations: dict[StationLabel, set[int]] = {}
    if not len(match.stations):
        return agree
    for text in body.page.labels:
        if not (named := stations_in(text.words)):
            continue
        if body.holds(np.array([[text.middle, text.middle]]))[0]:
            gaps = shapely.distance(shapely.Point(text.middle), drawn)
            if gaps.min() < LABEL_REACH * text.height:
                nearest = np.flatnonzero(gaps < gaps.min() + text.height).tolist()
                for station in named:
                    at_sections.setdefault(station, set()).update(nearest)
        else:
            gaps = np.abs(match.stations - view.from_page(text.middle)[0]) / view.scale[0]
            if gaps.min() < LABEL_REACH * text.height:
                at_stations.setdefault(named[0], set()).add(int(gaps.argmin()))
    for station in at_sections.keys() & at_stations.keys():
        agree[np.ix_(list(at_sections[station]), list(at_stations[station]))] = 1
    return agree


def _place_the_rest(match: MatchedViews, places: Places, misses: Floats, limit: float) -> None:
    """Place the sections that have no station yet.

    A section between the ruled stations goes where the curves pass through it.
    """
    body = match.body
    taken = {section for sections in places.values() for section in sections}
    rest = [s for s, section in enumerate(body.sections) if section not in taken]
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
        fine_misses = fine.misses(section)
        at, missed = float(fine.x[fine_misses.argmin()]), float(fine_misses.min())
        known = np.union1d(match.stations, list(places))
        nearest = float(known[np.abs(known - at).argmin()]) if len(known) else np.inf
        if abs(nearest - at) < AT_THE_STATION * length:
            at, allowed = nearest, max(limit, IDENTIFIED * body.size)
        else:
            allowed = min(limit, CLOSE * body.size)
        if missed < allowed and _has_room(places.get(at, []), section, body):
            places.setdefault(at, []).append(section)
            continue
        # A section that is drawn a little wrongly still belongs to the free station that it fits best.
        if len(match.stations) and not section.is_lobe and misses[s].min() < IDENTIFIED * body.size:
            places.setdefault(float(match.stations[misses[s].argmin()]), [section])


def _repeat_sections(match: MatchedViews, places: Places, misses: Floats, cost: Floats, evidence: Evidence) -> None:
    """Repeat sections at the free stations that they fit.

    One section stands for all of the parallel body, and for its twin in a hull whose two ends are alike.

    One section stands for all of the parallel body, and for its twin in a hull whose two ends are alike.
    """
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
            fits = misses[s, j] < min(SECOND_PLACE * misses[s].min() + CLOSE * body.size / 5, IDENTIFIED * body.size)
        else:  # No curve is drawn there, as where all lie on the ruled flats.
            s, fits = int(areas.argmax()), aft < x < fore
        if fits:
            places[x] = [body.sections[s]]


def _area_below(section: DrawnSection, body: BodyPlan) -> float:
    """A section's area up to the top of the body plan, so that those which stop at the side compare alike."""
    return swept_area(np.vstack([section.whole, [section.top[0], body.high]]))
