"""Which way the bow points on a sheet, and where its perpendiculars are."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.reading import Hints, ViewKind
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.lines_plan.read.words import Fit, line_through, stations_in
from hullgeom.converters.offsets.station_positions import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding

# A label names a station line within so many of its heights, and labels lie on an even scale within this share of
# the length.
LABEL_REACH, ON_THE_SCALE = 2.0, 2e-3
FEWEST_LABELS = 4
# The end sections of a stern are so many times wider for their depth than those of a bow, if shape is to tell.
FINER = 1.4
# What speaks for the bow's side: its shape, the custom of drawing it to the right, numbering from aft, and the custom
# of the fore body on the right of the body plan.
BY_SHAPE, BY_CUSTOM, BY_NUMBERS, BY_THE_BODY_PLAN = 1.5, 1.0, 0.9, 0.7
# A station line within this share of an interval of a number's place is that station.
AT_THE_NUMBER = 0.05
# The main grid spans more than the first share of the station lines, and more than the second of its own are drawn.
MAIN_SPAN, MOSTLY_DRAWN = 0.8, 0.9


class Perpendiculars(NamedTuple):
    """The perpendiculars of a sheet, in the x of its matched views.

    Attributes:
        aft: Where x = 0 is.
        fore: None if nothing tells.
        bow: 1 if it points to the right, and -1 if to the left.
        spacing: The distance from one numbered station to the next, if they are numbered.
    """

    aft: float
    fore: float | None
    bow: int
    is_labelled: bool
    spacing: float | None
    findings: list[Finding]


def finer_end(sections: list[DrawnSection]) -> int:
    """Which end of some sections in order is plainly a bow: 1 for the last, -1 for the first, and else 0."""
    count = max(len(sections) // 7, 1)
    first, last = (
        np.mean([np.log(_breadth_low_down(section) / np.ptp(section.line[:, 1])) for section in end])
        for end in (sections[:count], sections[-count:])
    )
    if abs(first - last) < np.log(FINER):
        return 0
    return 1 if first > last else -1


def _breadth_low_down(section: DrawnSection) -> float:
    """The greatest half-breadth in the lower half of a section, where a bow has no flare yet."""
    line = section.whole
    middle = (line[:, 1].min() + line[:, 1].max()) / 2
    k = int((line[:, 1] > middle).argmax())
    return float(
        max(line[:k, 0].max(initial=0), np.interp(middle, line[k - 1 : k + 1, 1], line[k - 1 : k + 1, 0]), 1e-9)
    )


def perpendiculars_of(match: MatchedViews, hints: Hints) -> Perpendiculars:
    """The perpendiculars, from the labels at the station lines or else from their spacing."""
    left, right = match.span
    stations = np.union1d(match.stations, list(match.places))
    stations = stations[np.abs(stations - (left + right) / 2) < 0.7 * (right - left)]
    named, fit = _labels(match, stations)
    bow, findings = _bow(match, named, fit, hints)
    aft, fore = named.get("AP"), named.get("FP")
    if fit is not None:
        ends = _numbered_ends(fit, stations)[:: 1 if fit.step * bow > 0 else -1]
        aft, fore = ends[0] if aft is None else aft, ends[1] if fore is None else fore
    spacing = None if fit is None else abs(fit.step)
    if aft is not None:
        return Perpendiculars(aft, fore, bow, True, spacing, findings)
    first, last = _main_grid(stations, ON_THE_SCALE * (right - left) / 4) or (left, right)
    aft, end = (first, last)[::bow]
    page_x = next(iter(match.views.values())).to_page(np.array([aft, 0]))[0]
    message = (
        f"No label names the aft perpendicular, so x = 0 was put at {page_x:.6g} in the drawing, with the bow to the "
        f"{'right' if bow > 0 else 'left'}. To move it, give --origin."
    )
    findings.append(Finding("stations", "warning", message))
    return Perpendiculars(aft, end if fore is None else fore, bow, False, spacing, findings)


def _labels(match: MatchedViews, stations: Floats) -> tuple[dict[str, float], Fit | None]:
    """The places of the labels AP and FP, and the even scale of the station numbers."""
    named: dict[str, tuple[float, float]] = {}
    numbered = []
    for text in match.body.page.labels:
        found = stations_in(text.words)
        if len(found) != 1 or match.body.holds(np.array([[text.middle, text.middle]]))[0]:
            continue
        for view in match.views.values():
            x, across = view.from_page(np.array([text.anchor, text.middle])).T
            gaps = np.abs(stations[:, None] - x).min(axis=1) / view.scale[0]
            middle = match.body.width / 2 if view.kind == ViewKind.PLAN else (match.body.low + match.body.high) / 2
            is_beside = (
                abs(across[1] - middle)
                < 1.5 * max(match.body.width, match.body.height) + 6 * text.height * view.scale[0]
            )
            if gaps.min() < LABEL_REACH * text.height and is_beside:
                place = float(stations[gaps.argmin()])
                if found[0].kind in ("AP", "FP"):
                    named[found[0].kind] = min(named.get(found[0].kind, (np.inf, 0.0)), (gaps.min(), place))
                elif found[0].kind == "station":
                    numbered.append((place, found[0].value))
    places, values = np.unique(np.array(numbered).reshape(-1, 2), axis=0).T
    fit = line_through(places, values, ON_THE_SCALE * np.ptp(stations))
    if fit is not None and (fit.agree.sum() < FEWEST_LABELS or np.ptp(places[fit.agree]) < np.ptp(stations) / 2):
        fit = None
    return {kind: place for kind, (_, place) in named.items()}, fit


def _bow(match: MatchedViews, named: dict[str, float], fit: Fit | None, hints: Hints) -> tuple[int, list[Finding]]:
    middle = float(np.mean(match.span))
    if named:
        return (1 if named.get("FP", middle) > named.get("AP", middle) else -1), []
    if hints.is_backward:
        return -1, []
    sections = {x: sections[-1] for x, sections in match.places.items() if not sections[-1].is_lobe}
    shape = finer_end(list(sections.values()))
    sides = int(np.sign(round(np.mean([s.side * np.sign(x - middle) for x, s in sections.items()]))))
    numbers = 0 if fit is None else int(np.sign(fit.step))
    bow = 1 if BY_CUSTOM + BY_SHAPE * shape + BY_NUMBERS * numbers + BY_THE_BODY_PLAN * sides > 0 else -1
    if bow > 0 and min(shape, numbers) >= 0:
        return bow, []
    message = f"No label says AP or FP. The bow was taken to be on the {'right' if bow > 0 else 'left'}"
    if numbers:
        message += f", with station 0 at the {'aft' if numbers == bow else 'forward'} perpendicular"
    remedy = (
        "If the bow is on the left, give --forward=-x"
        if bow > 0
        else "If that is wrong, label the perpendiculars AP and FP"
    )
    return bow, [Finding("stations", "warning", f"{message}. {remedy}.")]


def _numbered_ends(fit: Fit, stations: Floats) -> tuple[float | None, float | None]:
    """The places of station 0, and of station 10 or 20 if that is the last."""
    numbers = (stations - fit.zero) / fit.step
    last = [n for n in CUSTOMARY_INTERVALS if 0.94 * n <= numbers.max() <= n * (1 + 2 * PAST_THE_END)]

    def place(number: float) -> float:
        nearest = int(np.abs(numbers - number).argmin())
        return (
            float(stations[nearest]) if abs(numbers[nearest] - number) < AT_THE_NUMBER else fit.zero + number * fit.step
        )

    return place(0), place(last[0]) if last else None


def _main_grid(stations: Floats, near: float) -> tuple[float, float] | None:
    """The ends of the longest run of 10 or 20 equal intervals."""
    pairs = sorted(((a, b) for a in stations[:6] for b in stations[-6:]), key=lambda pair: pair[0] - pair[1])
    for a, b in pairs:
        if b - a > MAIN_SPAN * np.ptp(stations):
            for count in CUSTOMARY_INTERVALS:
                if (np.abs(np.linspace(a, b, count + 1)[:, None] - stations).min(axis=1) < near).mean() > MOSTLY_DRAWN:
                    return float(a), float(b)
    return None
