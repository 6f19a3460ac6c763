"""From a flat drawing to a wireframe, with findings on all that had to be inferred."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan, body_plans
from hullgeom.converters.drawing.half_breadths import Plan, half_breadth_plan, in_the_body_plan
from hullgeom.converters.drawing.labels import particular
from hullgeom.converters.drawing.matching import placed, restacked, waterlines_of
from hullgeom.converters.drawing.page import ACROSS, UPRIGHT, Hints, Page
from hullgeom.converters.drawing.profile import Profile, profile_of
from hullgeom.converters.drawing.scale import Clue, baseline_of, perpendiculars_of, scale_of
from hullgeom.converters.drawing.stations import SAME, stations_of
from hullgeom.converters.drawing.tops import up_to_the_deck, without_bulwarks
from hullgeom.errors import InputError
from hullgeom.findings import Finding, counted
from hullgeom.geometry.repairs import Tracing
from hullgeom.geometry.wires.agreement import disagreement
from hullgeom.geometry.wires.polylines import distances, resampled, swept_area
from hullgeom.geometry.wires.wireframe import Level, Wireframe

# A bay without sections gets a warning if it is longer than this share of the plan.
LONGEST_BAY = 0.16
# An end section with more than this share of the greatest area may have an overhang that matters.
BLUNT = 0.05
CHOOSE = "To choose, give --window or --layer, or the body plan's --centreline."


class Reading(NamedTuple):
    """A drawing's curves in the ship, and the length between its perpendiculars if the aft one is at x = 0."""

    wires: Wireframe
    findings: list[Finding]
    tracing: Tracing
    lpp: float | None = None


def read_page(page: Page, flag: float | None, hints: Hints) -> Reading:
    """`flag` is the unit that the file names."""
    if not (bodies := body_plans(page, hints.centreline)):
        raise InputError(
            f"{page.name}: no body plan was found, which is three or more curves that rise from one upright line. "
            f"{CHOOSE}"
        )
    for body in bodies:
        if body is not bodies[0] and abs(body.centre - bodies[0].centre) < bodies[0].extent[0]:
            continue  # It is a part of the first.
        plan = half_breadth_plan(page, body)
        if plan is not None and (waterlines := waterlines_of(plan, body, body.grid(page)[0])):
            if (sorted_out := restacked(plan, body, waterlines)) is not body:
                plan = half_breadth_plan(page, sorted_out)
            if plan is not None and (reading := _sheet(page, sorted_out, plan, waterlines, flag, hints)):
                return _with_rivals(reading, body, bodies)
    return _with_rivals(_alone(page, bodies[0], flag, hints), bodies[0], bodies)


def _with_rivals(reading: Reading, body: BodyPlan, bodies: list[BodyPlan]) -> Reading:
    """With a word on the camber, and on any other body plan."""
    if reading.wires.camber:
        said = (
            f"The deck has the camber of {reading.wires.camber:.3g} m that the body plan shows. --camber sets another."
        )
        reading.findings.append(Finding("capped", "note", said))
    width = body.extent[0]
    for other in bodies:
        if abs(other.centre - body.centre) > 1.5 * width and other.score > body.score / 2 and len(other.frames) > 5:
            said = (
                f"The body plan at x = {body.centre:.6g} was read, "
                f"but there seems to be another at {other.centre:.6g}. {CHOOSE}"
            )
            return reading._replace(findings=[*reading.findings, Finding("views", "warning", said)])
    return reading


def _alone(page: Page, body: BodyPlan, flag: float | None, hints: Hints) -> Reading:
    base, clues, findings = baseline_of(page, body, hints)
    metres, on_the_scale = scale_of(page, body, clues, flag, hints)
    places, lpp, on_stations = stations_of(page, body, hints)
    sections, on_tops = up_to_the_deck(places, body, None)
    wires = Wireframe(sections, camber=body.camber).moved((1, metres, metres), (0, 0, -base * metres))
    said = (
        f"A body plan of {counted(len(body.frames), 'section')} was read, "
        f"with its centreline at x = {body.centre:.6g} in the drawing."
    )
    long = np.ptp(page.boxes[~in_the_body_plan(page, body), :, 0], axis=1) > 3 * body.extent[0]
    if long.sum() > 3:
        said += f" Longer curves were not used, since they do not have its breadths at its ruled waterlines. {CHOOSE}"
    views = [Finding("views", "warning" if long.sum() > 3 else "note", said)]
    if body.unused:
        said = (
            f"{counted(len(body.unused), 'tall curve')} in the body plan did not start at its centreline, "
            "and went unused. Join any that is a section (--plot shows them)."
        )
        views.append(Finding("left-out", "warning", said))
    areas = [sum(map(swept_area, own)) for own in wires.sections.values()]
    if max(areas[0], areas[-1]) > BLUNT * max(areas):
        said = (
            "A body plan does not show what lies beyond its end sections, and those are not small. "
            "If the hull overhangs them, give --stem and --stern, or read the whole sheet."
        )
        views += [Finding("overhang", "warning", said)] * (not hints.has_ends)
    tracing = _tracing(page, body, base, places, {})
    return Reading(wires, [*views, *findings, *on_the_scale, *on_stations, *on_tops], tracing, lpp)


def _sheet(
    page: Page, body: BodyPlan, plan: Plan, waterlines: list[Level], flag: float | None, hints: Hints
) -> Reading | None:
    for _ in range(2):  # Better places tell the curves apart better, and that gives better places.
        profile = profile_of(page, body, plan, waterlines)
        buttocks, others, rules = ([], [], []) if profile is None else (profile.buttocks, profile.others, profile.rules)
        plan = replace(plan, places=placed(plan, body, waterlines, buttocks, others + rules))
        if len(plan.places) < max(len(body.frames) / 3, 2):
            return None
        waterlines = waterlines_of(plan, body, body.grid(page)[0])

    base, clues, findings = baseline_of(page, body, hints)
    ends = perpendiculars_of(page, plan, hints)
    if ends.aft is not None and ends.fore is not None:
        run = abs(ends.fore - ends.aft) / plan.ratio
        if stated := particular(page.texts, "lpp"):
            clues.insert(0, Clue(stated / run, f"the stated length of {stated:g} m", not ends.is_labelled))
        if hints.lpp:
            clues.insert(0, Clue(hints.lpp / run, f"--lpp {hints.lpp:g}", not ends.is_labelled and len(clues) > 0))
    metres, on_the_scale = scale_of(
        page, body, clues, flag, hints._replace(unit=hints.unit and hints.unit * plan.ratio)
    )
    along = metres / plan.ratio * (-1 if ends.is_backward else 1)
    origin = ends.aft if ends.aft is not None else list(plan.places)[-ends.is_backward]
    if ends.aft is None and ends.fore is not None and hints.lpp:
        origin = ends.fore - hints.lpp / along
    if ends.doubt:
        findings.append(Finding("stations", "warning", ends.doubt))
    if not ends.is_labelled or ends.aft is None:
        said = (
            f"No label names the aft perpendicular. x = 0 was put at {origin:.6g} in the drawing, with the bow to the "
            f"{'left' if ends.is_backward else 'right'}. --origin moves it, and --forward=-x puts the bow to the left."
        )
        findings.append(Finding("stations", "warning", said))

    sections, on_tops = up_to_the_deck(plan.places, body, profile)
    drawn = Wireframe(sections, waterlines, buttocks, others + rules, plan.curves, camber=body.camber)
    drawn, on_bulwarks = without_bulwarks(page, drawn, profile, metres, hints, lambda x: (x - origin) * along)
    wires = drawn.moved((along, metres, metres), (-origin * along, 0, -base * metres))
    places = {(x - origin) * along: s for x, s in plan.places.items()}
    if hints.stations is not None:
        findings.append(
            Finding("stations", "warning", "--stations-at was not used: the half-breadth plan gives the stations.")
        )
    findings = [*_on_the_views(body, plan, profile, wires), *findings, *on_the_scale, *on_tops, *on_bulwarks]
    lpp = None if ends.aft is None or ends.fore is None or not ends.is_labelled else (ends.fore - ends.aft) * along
    return Reading(wires, findings, _tracing(page, body, base, places, _roles(plan, profile, waterlines)), lpp)


def _on_the_views(body: BodyPlan, plan: Plan, profile: Profile | None, wires: Wireframe) -> list[Finding]:
    used = len(set(plan.places.values()))
    said = (
        f"{counted(used, 'section')} of the body plan about x = {body.centre:.6g} in the drawing were put at "
        f"{len(plan.places)} stations by the half-breadth plan about y = {plan.centre:.6g}"
    )
    said += "." if plan.ratio == 1 else f", which is drawn at {plan.ratio:g} of its scale."
    said += "" if profile else " No profile was found over it, so the ends are estimated."
    findings = [Finding("views", "note" if profile else "warning", said), *disagreement(wires)]
    placed_lines = [piece for s in set(plan.places.values()) for piece in body.frames[s].pieces]
    gaps = [distances(resampled(frame.pieces[-1], 20), placed_lines).max() for frame in body.frames]
    if lost := sum(gap > SAME * body.extent[0] for gap in gaps):
        said = f"{counted(lost, 'curve')} in the body plan fitted no station, and went unused. --plot shows which."
        findings.append(Finding("left-out", "warning", said))
    along = np.concatenate([line[:, 0] for _, line in wires.waterlines] or [np.array(list(wires.sections))])
    x = np.unique([along.min(), *wires.sections, along.max()])
    if np.diff(x).max() > LONGEST_BAY * np.ptp(x):
        k = np.diff(x).argmax()
        said = (
            f"No section was found between x = {x[k]:.4g} and {x[k + 1]:.4g} m. "
            "Compare the hull there with the drawing (--plot)."
        )
        findings.append(Finding("views", "warning", said))
    return findings


def _roles(plan: Plan, profile: Profile | None, waterlines: list[Level]) -> dict[str, list[Floats]]:
    aft, fore = plan.span
    roles = {
        "Waterlines": [plan.on_the_page(line) for _, line in waterlines],
        "Centreline and baseline": [np.array([[aft, plan.centre], [fore, plan.centre]])],
    }
    if profile is not None:
        roles["Deck and other lines"] = [profile.on_the_page(line) for line in profile.others]
        roles["Buttocks"] = [profile.on_the_page(line) for y, line in profile.buttocks if y]
        roles["Profile"] = [profile.on_the_page(line) for y, line in profile.buttocks if not y]
    return roles


def _tracing(
    page: Page, body: BodyPlan, base: float, places: dict[float, int], roles: dict[str, list[Floats]]
) -> Tracing:
    width, low, high = body.extent
    axes = [
        np.array([[body.centre, low], [body.centre, high]]),
        np.array([[body.centre - width, base], [body.centre + width, base]]),
    ]
    used = set(places.values())
    every = {
        "Not used": [*page.curves, *page.rule_lines(ACROSS), *page.rule_lines(UPRIGHT)],
        **roles,
        "Centreline and baseline": [*roles.get("Centreline and baseline", []), *axes],
        "Sections": [line for s in used for line in body.on_the_page(body.frames[s])],
        "Sections without a station": [
            *body.unused,
            *(line for s, frame in enumerate(body.frames) if s not in used for line in body.on_the_page(frame)),
        ],
    }
    labels: list[tuple[str, float, float]] = []
    for rank, s in enumerate(dict.fromkeys(s for _, s in sorted(places.items()))):
        line = body.on_the_page(body.frames[s])[-1]
        at = line[np.abs(np.arange(len(line)) / len(line) - 0.25 - 0.15 * (rank % 4)).argmin()]
        own = [x for x in places if places[x] == s]
        labels.append(("…".join(dict.fromkeys(f"{round(x, 2) + 0.0:g}" for x in (min(own), max(own)))), at[0], at[1]))
    return Tracing({role: tuple(lines) for role, lines in every.items() if lines}, tuple(labels))
