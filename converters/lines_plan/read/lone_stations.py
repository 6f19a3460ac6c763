"""The stations of a body plan that stands alone: from layers, from labels, or from how the sections nest."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.levels import Places
from hullgeom.converters.lines_plan.read.nesting import likeliest_spacing, nested
from hullgeom.converters.lines_plan.read.numbering import Numbering, by_labels, by_layers, in_drawing_order, shapes_of
from hullgeom.converters.lines_plan.read.perpendiculars import finer_end
from hullgeom.converters.lines_plan.read.reading import Hints
from hullgeom.converters.lines_plan.read.section import MEETS, DrawnSection
from hullgeom.converters.offsets.station_positions import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold

# A section without a label fits a free station if its half-breadths are within this share of the greatest of what
# its neighbours give there.
FITS_BETWEEN = 0.04
# A section within this share of a labelled one is its copy.
COPY = 2e-3
SET_THEM = "Give the x of each section, from aft, with --stations-at."
IF_WRONG = "If that is wrong, give the x of each section, from aft, with --stations-at."


class PlacedSections(NamedTuple):
    """The sections by x in metres, and the length between the perpendiculars if the aft one is at x = 0."""

    places: Places
    lpp: float | None
    findings: list[Finding]


class _NumberedSections(NamedTuple):
    """The sections by station number, and the numbers of the aft and the fore perpendicular."""

    sections: dict[float, DrawnSection]
    aft: float
    fore: float
    findings: list[Finding]


def stations_of(body: BodyPlan, sections: list[DrawnSection], hints: Hints) -> PlacedSections:
    """The sections of a body plan, each at the x of its station.

    `sections` are those of the body plan that are to be placed.
    """
    page, opens = body.page, [section for section in sections if not section.is_lobe]
    named = by_layers(body) or by_labels(body, sections)
    is_labelled = 2 * len({section for _, section in named}) >= len(opens)
    numbers = _labelled(body, named, opens, hints) if is_labelled else _unlabelled(body, opens, hints)
    order = sorted(numbers.sections, key=lambda number: (number - numbers.aft) / (numbers.fore - numbers.aft))
    findings, lpp = numbers.findings, hints.lpp
    placed = set(numbers.sections.values())
    lobes = [section for section in sections if section.is_lobe and section not in placed]
    stacks = _with_lobes([numbers.sections[number] for number in order], lobes, body)
    if hints.stations is not None:
        x = sorted(set(hints.stations))
        if len(x) != len(order):
            raise InputError(
                f"{page.name} has {counted(len(order), 'section')}, but --stations-at gives {len(x)} positions. "
                "Give one for each section, or leave out curves with --layer or --window."
            )
    elif is_labelled and any(station.kind == "x" for station, _ in named):
        x = order
    else:
        if lpp is None:
            lpp, source = _stated_length(body, abs(numbers.fore - numbers.aft))
            message = f"The drawing states {source}, which was used. To set another length, give --lpp."
            findings.append(Finding("stations", "note", message))
        x = [(number - numbers.aft) / (numbers.fore - numbers.aft) * lpp for number in order]
    return PlacedSections(dict(zip(x, stacks, strict=True)), lpp, findings)


def _stated_length(body: BodyPlan, intervals: float) -> tuple[float, str]:
    stated = body.page.stated
    if stated.lpp:
        return stated.lpp, f"a length of {stated.lpp:g} m"
    if stated.station_spacing:
        return stated.station_spacing * intervals, f"a station spacing of {stated.station_spacing:g} m"
    raise InputError(
        f"{body.page.name} is only a body plan, so it does not give the ship's length. Give --lpp, or --stations-at."
    )


def _labelled(body: BodyPlan, named: Numbering, opens: list[DrawnSection], hints: Hints) -> _NumberedSections:
    kinds = {station.kind for station, _ in named}
    counted_kinds = ("x",) if "x" in kinds else ("station", "frame")
    lobes_first = sorted(named, key=lambda pair: not pair[1].is_lobe)
    numbers = {station.value: section for station, section in lobes_first if station.kind in counted_kinds}
    if "x" in kinds:
        return _NumberedSections(numbers, 0.0, 1.0, [])
    most = max(numbers, default=0.0)
    if ("frame" in kinds or most > 2 * max(CUSTOMARY_INTERVALS)) and hints.stations is None:
        raise InputError(
            f"{body.page.name}: the sections are labelled with frame numbers, whose spacing is not known. {SET_THEM}"
        )
    ends: dict[str, DrawnSection] = {
        station.kind: section for station, section in named if station.kind in ("AP", "FP")
    }
    customary = [n for n in CUSTOMARY_INTERVALS if n - (1 if ends else 0.75) <= most <= n * (1 + PAST_THE_END)]
    from_the_bow = _counts_from_the_bow(body, numbers, ends, hints)
    has_the_far_end = ("AP" if from_the_bow else "FP") in ends
    last = float(customary[0] if customary else max(int(most) + (1 if has_the_far_end else 0), 1))
    aft, fore = (last, 0.0) if from_the_bow else (0.0, last)
    numbers |= {aft if kind == "AP" else fore: section for kind, section in ends.items()}
    findings = []
    if hints.stations is None or (from_the_bow and not hints.is_backward):
        is_sure = bool(customary) and (bool(ends) or hints.is_backward or not from_the_bow)
        message = (
            f"Station {aft:g} was taken as the aft perpendicular and station {fore:g} as the forward perpendicular. "
            f"{IF_WRONG}"
        )
        findings.append(Finding("stations", "note" if is_sure else "warning", message))
    added = _free_stations(numbers, [section for section in opens if section not in numbers.values()], body)
    if added:
        listed = fold(f"{number:g}" for number in sorted(added))
        message = f"Sections without a label were put at the stations {listed}, judging by their shape. {IF_WRONG}"
        findings.append(Finding("stations", "warning", message))
    return _NumberedSections(numbers | added, aft, fore, findings)


def _counts_from_the_bow(
    body: BodyPlan, numbers: dict[float, DrawnSection], ends: dict[str, DrawnSection], hints: Hints
) -> bool:
    """Whether the stations are numbered from the bow.

    The fore body is drawn on the right, and is the finer. Station 0 is aft unless those say otherwise.
    """
    rising = [numbers[number] for number in sorted(numbers) if not numbers[number].is_lobe]
    if len(rising) < 2:
        return hints.is_backward
    if ends:
        kind, section = next(iter(ends.items()))
        end, first, last = shapes_of([section, rising[0], rising[-1]], body)
        is_at_zero = np.abs(end - first).sum() < np.abs(end - last).sum()
        if rising[0].side != rising[-1].side and section.side:
            is_at_zero = section.side == rising[0].side
        return bool(is_at_zero == (kind == "FP"))
    if hints.is_backward:
        return True
    sides = int(np.sign(rising[-1].side - rising[0].side))
    return sides + finer_end(rising) < 0


def _free_stations(
    numbers: dict[float, DrawnSection], rest: list[DrawnSection], body: BodyPlan
) -> dict[float, DrawnSection]:
    """The sections without a label, each at the free whole, half or quarter station that suits its shape."""
    known = np.array(sorted(numbers))
    labelled, shapes = shapes_of([numbers[number] for number in known], body), shapes_of(rest, body)
    is_new = np.abs(shapes[:, None] - labelled).max(axis=2).min(axis=1) > COPY
    rest, shapes = [section for section, flag in zip(rest, is_new, strict=True) if flag], shapes[is_new]
    free: Floats = np.setdiff1d(np.arange(np.ceil(4 * known[0]), 4 * known[-1]) / 4, known)
    if not rest or not len(free):
        return {}
    between = np.column_stack([np.interp(free, known, column) for column in labelled.T])
    misses = np.abs(shapes[:, None] - between).mean(axis=2)
    rarity = 1 + (free % 1 > 0) + 2 * (free % 0.5 > 0)
    pairs = zip(*linear_sum_assignment(misses * rarity), strict=True)
    return {float(free[column]): rest[row] for row, column in pairs if misses[row, column] < FITS_BETWEEN}


def _unlabelled(body: BodyPlan, opens: list[DrawnSection], hints: Hints) -> _NumberedSections:
    order, how = nested(body, opens, None if hints.stations is None else len(set(hints.stations)))
    if hints.is_backward:
        order = order[::-1]
    message = f"The sections have no labels. They were put in {how}"
    if hints.stations is not None:
        spacing: Floats | None = np.arange(len(order), dtype=float)
    else:
        spacing = likeliest_spacing(shapes_of(order, body))
    if spacing is None:
        raise InputError(
            f"{body.page.name}: its {len(order)} sections have no labels, and their shapes fit neither even spacing "
            f"nor the customary stations. {SET_THEM}"
        )
    if hints.stations is None:
        message += f", at the stations {', '.join(f'{number:g}' for number in spacing)} from AP to FP. {IF_WRONG}"
    else:
        message += "."
    finding = Finding("stations", "warning", f"{message} If bow and stern are exchanged, give --forward=-x.")
    return _NumberedSections(dict(zip(spacing.tolist(), order, strict=True)), 0.0, float(spacing[-1]), [finding])


def _with_lobes(order: list[DrawnSection], lobes: list[DrawnSection], body: BodyPlan) -> list[list[DrawnSection]]:
    """The sections of each station, with the bulbs and the bosses that are drawn apart.

    Each of those goes under the section of its side that starts closest above it. One that the file lists next to it is
    preferred.
    """
    stacks = [[section] for section in order]
    gaps = np.array([[section.line[0, 1] - lobe.top[1] for section in order] for lobe in lobes]).reshape(-1, len(order))
    is_opposite = np.outer([lobe.side for lobe in lobes], [section.side for section in order]) < 0
    listed = in_drawing_order([*dict.fromkeys(order), *lobes], body) if lobes else []
    together = {frozenset(pair) for pair in pairwise(listed)}
    is_next = np.array([[{lobe, section} in together for section in order] for lobe in lobes]).reshape(gaps.shape)
    costs = np.where(
        (gaps < -MEETS * body.height / 10) | is_opposite, 2 * body.height, np.abs(gaps) / (1 + 9 * is_next)
    )
    for row, column in zip(*linear_sum_assignment(costs), strict=True):
        if costs[row, column] < body.height:
            stacks[column].insert(0, lobes[row])
    return stacks
