"""The reading of a sheet whose body plan is matched with its long views."""

from collections import Counter
from dataclasses import replace

import numpy as np

from hullgeom.converters.contents import Text
from hullgeom.converters.lines_plan.read.body_curves import BodyCurves, findings_on, labelled_transom, without_stations
from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.deck_edge import DrawnDeckEdge
from hullgeom.converters.lines_plan.read.levels import IDENTIFIED, Leg, distances_from
from hullgeom.converters.lines_plan.read.lone_body_plan import labels_beside
from hullgeom.converters.lines_plan.read.long_lines import LongLines
from hullgeom.converters.lines_plan.read.long_views import LongView
from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.perpendiculars import Perpendiculars, perpendiculars_of
from hullgeom.converters.lines_plan.read.reading import (
    CORRECT_IT,
    DrawnCurve,
    Hints,
    Reading,
    UnreadError,
    View,
    ViewKind,
)
from hullgeom.converters.lines_plan.read.scale import (
    LIKELY,
    POSSIBLE,
    SURE,
    Clue,
    FileUnit,
    baseline_of,
    dimension_clues,
    scale_of,
    stated_clues,
    usual_step,
)
from hullgeom.converters.lines_plan.read.section import MEETS, DrawnSection
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted
from hullgeom.geometry.wireframe.polylines import is_straight

# A curve without a role counts against a reading if it crosses so many stations, over this share of the length.
DOUBTFUL, LONG = 3, 0.1
# A waterline ends at a transom if it has this share of the half-breadth there. So many of them show its outline.
BLUNT, FEWEST_ENDS = 0.05, 2
# Waterlines that end within this share of the length of each other end at an upright transom.
UPRIGHT = 1e-3
# So many sections do not stop at one height by chance.
FEWEST_AT_A_DECK = 3
# A leg that leaves its chord by less than this share of its length is straight, and raises no doubt.
STRAIGHT = 2e-3


def reading_of_a_sheet(match: MatchedViews, bodies: list[BodyPlan], unit: FileUnit, hints: Hints) -> Reading:
    """The reading of a matched sheet: the roles of all its curves, in metres."""
    body, (match, transom) = match.body, _with_the_transom_apart(match)
    ends = perpendiculars_of(match, hints)
    baseline = baseline_of(body, _waterline_labels(match), hints)
    ratio = 1 / next(iter(match.views.values())).scale[0]
    clues = [*_length_clues(match, ends, hints), *baseline.clues, *stated_clues(body)]
    try:
        given = hints._replace(unit=hints.unit and hints.unit * ratio)
        named = unit._replace(metres=unit.metres and unit.metres * ratio)
        metres, on_the_scale = scale_of(body, [*clues, *dimension_clues(body.page, body, ratio)], named, given)
    except InputError as error:
        raise UnreadError(str(error), without_stations(body)) from None

    def x_of(place: float) -> float:
        return (place - ends.aft) * metres * ends.bow + 0.0

    drawn = BodyCurves(body, baseline.level, metres)
    views = {kind: _view(view, ends, baseline.level, metres) for kind, view in match.views.items()}
    places = {x_of(x): match.places[x] for x in sorted(match.places, key=x_of)}
    legs = {
        _curve(leg, match.views[kind], views[kind], baseline.level, metres): leg
        for kind in views
        for leg in match.legs[kind]
    }
    opens = {x: stack[-1] for x, stack in places.items() if not stack[-1].is_lobe}
    sheet = LongLines(
        match,
        views,
        {curve: leg.layer for curve, leg in legs.items() if not leg.is_mirrored or leg.role != Role.UNUSED},
        {x: drawn.in_metres(section.whole) for x, section in opens.items()},
        np.array([(x, drawn.in_metres(stack[0].line)[0, 1]) for x, stack in places.items()]),
        doubtful_tops(opens, body),
    )
    deck = DrawnDeckEdge(sheet, hints.bulwarks)
    lowest_deck = float(np.nanmin(deck.heights, initial=sheet.depth))
    curves = [
        *drawn.placed({x: [drawn.without_an_edge(s, deck.is_an_edge) for s in stack] for x, stack in places.items()}),
        *([] if transom is None else drawn.of(transom, Role.TRANSOM)),
        *(
            curve
            for curve, leg in legs.items()
            if _counts(leg, match) and not (curve in sheet.layers and deck.is_a_lower_deck(curve))
        ),
        *deck.curves(),
        *drawn.camber(deck.is_an_edge if ViewKind.PROFILE in views else None, deck.camber(), lowest_deck),
        *drawn.doubts([section for section in match.unplaced if section is not transom], list(opens.values())),
        *drawn.grid(),
        *(curve for view in views.values() for curve in _grid(view, sheet.sections, list(places))),
    ]
    findings = [*_on_the_views(match), *findings_on(body, bodies, metres), *baseline.findings, *ends.findings]
    if hints.stations is not None:
        findings.append(
            Finding(
                "stations",
                "warning",
                "--stations-at was not used, because the profile or the half-breadth plan gives the stations.",
            )
        )
    perpendiculars = (0.0, x_of(ends.fore)) if ends.is_labelled and ends.fore is not None else None
    return Reading(tuple(curves), (*findings, *on_the_scale, *deck.findings()), perpendiculars, deck.bulwark_height)


def doubtful_tops(sections: dict[float, DrawnSection], body: BodyPlan) -> set[float]:
    """The stations whose sections may have stopped short of the deck, at the flat of the side.

    Several that end at one height end at a level deck, unless each is only the parallel body's section again.
    """
    uses = Counter(sections.values())
    heights = np.array([section.top[1] for section in uses if uses[section] == 1 and body.stops_at_the_side(section)])

    def is_at_a_deck(section: DrawnSection) -> bool:
        alike = int(np.count_nonzero(np.abs(heights - section.top[1]) < MEETS * body.height / 3))
        return uses[section] == 1 and alike >= FEWEST_AT_A_DECK and float(section.top[1]) > body.low + body.height / 2

    return {x for x, section in sections.items() if body.stops_at_the_side(section) and not is_at_a_deck(section)}


def _with_the_transom_apart(match: MatchedViews) -> tuple[MatchedViews, DrawnSection | None]:
    """The match without a raked transom among its sections, and that transom if it is whole.

    A raked transom's outline looks like a section, but it is where the waterlines end, each at another x.
    """
    body, middle = match.body, float(np.mean(match.span))
    ends = np.array(
        [
            (x, y, leg.level)
            for leg in match.with_role(ViewKind.PLAN, Role.WATERLINE)
            for x, y in leg.line[[0, -1]]
            if y > BLUNT * body.width and abs(x - middle) > (0.5 - LONG) * np.ptp(match.span)
        ]
    ).reshape(-1, 3)
    # A section has no waterline that stops short of its station.
    outermost = [
        stack[-1]
        for x, stack in match.places.items()
        if (
            (distances_from(stack[-1], ends[:, 1:], body) < IDENTIFIED * body.size / 2)
            & ((x - ends[:, 0]) * np.sign(ends[:, 0] - middle) > UPRIGHT * np.ptp(match.span))
        ).any()
    ]
    labelled = labelled_transom(body)
    transoms = []
    for section in [*([labelled] if labelled else []), *match.unplaced, *outermost]:
        on_it = ends[distances_from(section, ends[:, 1:], body) < IDENTIFIED * body.size / 2]
        is_raked = len(np.unique(on_it[:, 2])) >= FEWEST_ENDS and UPRIGHT * np.ptp(match.span) < np.ptp(on_it[:, 0])
        is_raked = is_raked and np.ptp(on_it[:, 0]) < body.height
        if is_raked or (section is labelled and section in match.unplaced):
            transoms.append(section)
    places = {x: stack for x, stack in match.places.items() if stack[-1] not in transoms}
    # Its lower edge may be drawn apart, and is not the whole of it.
    whole = [section for section in transoms if section.top[1] > ends[:, 2].max(initial=-np.inf) - body.height / 20]
    return replace(match, places=places), whole[0] if whole else None


def _waterline_labels(match: MatchedViews) -> list[Text]:
    """The texts that may name waterlines: those beside the body plan, and the profile's moved to its heights."""
    body, labels = match.body, labels_beside(match.body)
    view = match.views.get(ViewKind.PROFILE)
    if view is None:
        return labels
    for text in body.page.labels:
        middle = view.from_page(text.middle)
        if abs(middle[0] - np.mean(match.span)) < np.ptp(match.span):
            labels.append(text._replace(middle=middle, height=text.height * view.scale[0]))
    return labels


def _length_clues(match: MatchedViews, ends: Perpendiculars, hints: Hints) -> list[Clue]:
    stated, clues = match.body.page.stated, []
    if ends.fore is not None:
        run = abs(ends.fore - ends.aft)
        if hints.lpp:
            source = f"--lpp {hints.lpp:g}" if ends.is_labelled else f"the given length of {hints.lpp:g} m"
            clues.append(Clue(hints.lpp / run, source, SURE if ends.is_labelled else LIKELY, ends.is_labelled))
        if stated.lpp:
            weight = SURE if ends.is_labelled else POSSIBLE
            clues.append(Clue(stated.lpp / run, f"the stated length of {stated.lpp:g} m", weight))
    step = ends.spacing or usual_step(match.stations)
    if stated.station_spacing and step:
        clues.append(Clue(stated.station_spacing / step, "the stated spacing of the stations", LIKELY))
    lines = [leg.line for legs in match.legs.values() for leg in legs if leg.role != Role.UNUSED]
    if stated.length and lines:
        length = float(np.ptp(np.concatenate(lines)[:, 0]))
        clues.append(Clue(stated.length / length, f"the stated length overall of {stated.length:g} m", POSSIBLE))
    return clues


def _view(view: LongView, ends: Perpendiculars, base: float, metres: float) -> View:
    x, y = view.to_page(np.array([ends.aft, base if view.kind == ViewKind.PROFILE else 0.0])).tolist()
    return View(view.kind, (x, y), (float(view.scale[0]) * metres * ends.bow, float(view.scale[1]) * metres))


def _curve(leg: Leg, long_view: LongView, view: View, base: float, metres: float) -> DrawnCurve:
    """A leg as a curve of the reading.

    A curve on the far side of a whole plan keeps its place, in a view that is turned over.
    """
    line = long_view.to_page(leg.line * (1, -1) if leg.is_mirrored else leg.line)
    if leg.is_mirrored:
        view = replace(view, scale=(view.scale[0], -view.scale[1]))
    if leg.level is None:
        return DrawnCurve(leg.role, line, view)
    return DrawnCurve(leg.role, line, view, (leg.level - (base if leg.role == Role.WATERLINE else 0)) * metres)


def _counts(leg: Leg, match: MatchedViews) -> bool:
    """Whether a leg is a part of the reading. The deck edge and the profile are found anew, as whole lines."""
    if leg.role != Role.UNUSED or leg.level is not None:
        return leg.role in (Role.WATERLINE, Role.BUTTOCK, Role.KNUCKLE)
    (aft, fore), (start, end) = match.span, (leg.line[:, 0].min(), leg.line[:, 0].max())
    if leg.is_mirrored or end - start < LONG * (fore - aft):
        return False
    if max(aft - start, end - fore) > 2 * LONG * (fore - aft):  # The sections may be those of half the ship.
        return True
    return leg.stations >= DOUBTFUL and not (match.body.skin or is_straight(leg.line, STRAIGHT))


def _grid(view: View, sections: dict[float, Floats], stations: list[float]) -> list[DrawnCurve]:
    """A long view's axis, and its station lines."""
    points = np.concatenate(list(sections.values()))
    role, top = (
        (Role.CENTRELINE, points[:, 0].max()) if view.kind == ViewKind.PLAN else (Role.BASELINE, points[:, 1].max())
    )
    axis = DrawnCurve(role, view.to_sheet(np.array([[stations[0], 0], [stations[-1], 0]])), view, is_ruled=True)
    uprights = [view.to_sheet(np.array([[x, 0], [x, top]])) for x in stations]
    return [axis, *(DrawnCurve(Role.STATION, line, view, x, True) for x, line in zip(stations, uprights, strict=True))]


def _on_the_views(match: MatchedViews) -> list[Finding]:
    used = len(match.body.sections) - len(match.unplaced)
    centres = " and ".join(f"{axes.centre:.6g}" for axes in match.body.axes)
    message = (
        f"{counted(used, 'section')} of the body plan (at x = {centres} in the drawing) were matched to "
        f"{len(match.places)} stations in the {' and the '.join(match.views)}"
    )
    ratio = 1 / next(iter(match.views.values())).scale[0]
    message += "." if ratio == 1 else f", drawn at {ratio:g} times the scale of the body plan."
    if ViewKind.PROFILE not in match.views:
        message += f" No profile was found, so the ends and the deck are estimated. {CORRECT_IT}"
    elif ViewKind.PLAN not in match.views:
        message += f" No half-breadth plan was found. {CORRECT_IT}"
    return [Finding("views", "note" if len(match.views) == 2 else "warning", message)]
