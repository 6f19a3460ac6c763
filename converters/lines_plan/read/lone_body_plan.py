"""The reading of a body plan that has no long views."""

from dataclasses import replace

import numpy as np

from hullgeom.converters.contents import Text
from hullgeom.converters.lines_plan.read.body_curves import (
    BodyCurves,
    findings_on,
    is_on_another_layer,
    labelled_transom,
    without_stations,
)
from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.lone_bulwark import without_a_bulwark
from hullgeom.converters.lines_plan.read.lone_stations import stations_of
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, Hints, Reading, UnreadError
from hullgeom.converters.lines_plan.read.scale import FileUnit, baseline_of, dimension_clues, scale_of, stated_clues
from hullgeom.converters.lines_plan.read.section import FLAT_KEEL, ROOTED
from hullgeom.converters.lines_plan.read.tops import shell_of
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted
from hullgeom.geometry.wireframe.polylines import swept_area

# An end section with more than this share of the greatest area may have an overhang that matters.
BLUNT = 0.05
# Curves that are so many times longer than the half-breadth belong to a long view, if there are more than so many.
LONG, FEW = 3.0, 3
# The midship section fills at least this share of the box round all the sections, as even a deep V does.
FULLEST = 0.3
# A section comes back in by less than this share of its half-breadth.
TUMBLEHOME = 0.7
# A body plan is squat if it is so many times wider on each side than it is high.
SQUAT = 1.5
# The ruled waterlines of a body plan end within so many half-breadths of its centreline.
GRID_REACH = 3.0
# For each section, fewer than so many other curves cross a body plan that are larger than this share of its height.
MOST_ACROSS, LARGE = 10, 0.1


def stands_alone(body: BodyPlan, hints: Hints) -> bool:
    """Whether curves that no long view bears out are a body plan, and not the end of a profile or some structure.

    Its sections nest in a full one, some of them start on the centreline, and its grid is its own.
    """
    if hints.centreline is not None:
        return True
    opens = [section for section in body.sections if not section.is_lobe]
    fullest = max(abs(swept_area(np.vstack([s.whole, (s.top[0], max(s.top[1], body.high))]))) for s in opens)
    if fullest < FULLEST * body.width * body.height:
        return False
    if sum(section.line[0, 0] < ROOTED * body.height for section in body.sections) < 2:
        return False
    if any(_zigzags(section.line) for section in opens) and len(opens) < 2 * FEW:
        return False
    return body.is_titled or not (_is_part_of_a_long_view(body) or _is_in_a_tangle(body))


def _is_in_a_tangle(body: BodyPlan) -> bool:
    """Whether a body plan lies among very many curves, of which a few rise from one line by chance."""
    boxes = body.page.boxes
    low, high = (body.centre - body.width, body.low), (body.centre + body.width, body.high)
    is_across = ((boxes[:, 1] > low) & (boxes[:, 0] < high)).all(axis=1)
    is_large = np.ptp(boxes, axis=1).min(axis=1) > LARGE * body.height
    return bool((is_across & is_large).sum() > MOST_ACROSS * sum(section.copies for section in body.sections))


def _zigzags(line: Floats) -> bool:
    """Whether a line runs out and back in again by much, as no section does below its deck."""
    shell = shell_of(line)
    return bool((np.maximum.accumulate(shell[:, 0]) - shell[:, 0]).max() > TUMBLEHOME * shell[:, 0].max())


def _is_part_of_a_long_view(body: BodyPlan) -> bool:
    """Whether what looks like a body plan is the end of a long view.

    The buttocks at one end of a profile rise from a station line too, but their waterlines run on.
    """
    levels = body.page.levels
    is_own = np.isin(levels.level, body.heights) & (levels.start < body.centre + body.width)
    is_own &= levels.end > body.centre - body.width
    runs_on = (levels.end - levels.start)[is_own] > GRID_REACH * body.width
    is_one_sided = len({section.side for section in body.sections}) == 1 and body.sections[0].side != 0
    from_the_centreline = np.mean([section.line[0, 0] < FLAT_KEEL * body.height for section in body.sections])
    is_squat = body.width > SQUAT * body.height
    return bool((is_one_sided or is_squat) and runs_on.sum() > 1) or bool(is_squat and from_the_centreline < 0.5)


def labels_beside(body: BodyPlan) -> list[Text]:
    """The texts that may name the body plan's waterlines."""
    reach = GRID_REACH * body.width
    return [text for text in body.page.labels if abs(text.middle[0] - body.centre) < reach + 10 * text.height]


def reading_of_a_body_plan(body: BodyPlan, bodies: list[BodyPlan], unit: FileUnit, hints: Hints) -> Reading:
    """The reading of a body plan that stands alone.

    The stations come from its labels, and the length from the user or from what it states.
    """
    page, transom = body.page, labelled_transom(body)
    sections = [
        section for section in body.sections if section is not transom and not is_on_another_layer(section, body)
    ]
    baseline = baseline_of(body, labels_beside(body), hints)
    try:
        clues = [*baseline.clues, *stated_clues(body), *dimension_clues(page, body, 1.0)]
        metres, on_the_scale = scale_of(body, clues, unit, hints)
        stations = stations_of(body, sections, hints)
    except InputError as error:
        raise UnreadError(str(error), without_stations(body)) from None
    drawn = BodyCurves(body, baseline.level, metres)
    placed = {section for stack in stations.places.values() for section in stack}
    doubts = drawn.doubts([section for section in sections if section not in placed], list(placed))
    places, on_the_bulwark = without_a_bulwark(body, stations.places, metres, hints.bulwarks)

    message = (
        f"A body plan of {counted(len(placed), 'section')} was read, with its centreline at x = {body.centre:.6g} in "
        "the drawing. There is no other view to confirm the positions of its stations."
    )
    long = np.ptp(page.boxes[~body.holds(page.boxes), :, 0], axis=1) > LONG * body.width
    if long.sum() > FEW:
        message += (
            " The drawing also has longer curves. They were not used, because they do not match the sections. "
            f"{CORRECT_IT}"
        )
    findings = [Finding("views", "warning" if long.sum() > FEW else "note", message)]
    areas = [sum(swept_area(section.whole) for section in stack) for stack in stations.places.values()]
    if max(areas[0], areas[-1]) > BLUNT * max(areas) and not hints.has_ends:
        message = (
            "The end sections are large, and a body plan does not show what lies beyond them. "
            "If the hull overhangs them, give --stem and --stern, or read a drawing that has the profile too."
        )
        findings.append(Finding("overhang", "warning", message))
    findings += [*findings_on(body, bodies, metres), *baseline.findings, *on_the_scale, *stations.findings]
    up_to_the_deck = replace(body, sections=[section for stack in places.values() for section in stack])
    camber = BodyCurves(up_to_the_deck, baseline.level, metres).camber()
    curves = (*drawn.placed(places), *drawn.grid(), *camber, *doubts)
    return Reading(curves, (*findings, *on_the_bulwark), None if stations.lpp is None else (0.0, stations.lpp))
