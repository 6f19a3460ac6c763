"""The baseline, the scale and the perpendiculars of a drawing, from its labels."""

from typing import NamedTuple

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.half_breadths import Plan
from hullgeom.converters.drawing.labels import (
    BASELINE,
    HIGHEST_WATERLINE,
    height_in,
    line_through,
    particular,
    plain,
    stations_in,
)
from hullgeom.converters.drawing.page import Hints, Page
from hullgeom.converters.offsets.stations import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.errors import InputError
from hullgeom.findings import Finding
from hullgeom.geometry.wires.polylines import crossings_of

# Two statements of the scale agree within this share.
AGREE = 0.012
# A ship or a boat is between so many metres wide, and at most so many times longer.
NARROWEST, WIDEST, SLENDEREST = 0.4, 80.0, 30.0
# A ruled line within this share of the depth from the lowest point of the sections is the baseline.
AT_THE_KEEL = 0.02
# The stern is so many times wider than the bow, if the shape is to tell them apart.
FINER = 2.0
SET_THE_SCALE = "Give --units and --scale to set it."


class Clue(NamedTuple):
    """The metres in a unit of the body plan, and what says so. A weak clue is often wrong."""

    metres: float
    source: str
    is_weak: bool = False


class Perpendiculars(NamedTuple):
    """Their x on the page. Each is None if nothing tells."""

    aft: float | None
    fore: float | None
    is_backward: bool
    is_labelled: bool
    doubt: str = ""


def baseline_of(page: Page, body: BodyPlan, hints: Hints) -> tuple[float, list[Clue], list[Finding]]:
    """Its height on the page, and the scale if the waterlines' labels give it."""
    (width, low, high), levels = body.extent, body.grid(page)[0]
    named, base = [], None
    for text in page.texts if len(levels) else ():
        level = levels[np.abs(levels - (text.anchor[1] + text.middle[1] - text.height / 2) / 2).argmin()]
        if abs(level - text.middle[1]) < 1.5 * text.height:
            if (height := height_in(text.words)) is not None:
                named.append((level, height[0] * (height[1] or 1), height[1] or 0))
            elif BASELINE.fullmatch(plain(text.words)):
                base = float(level)
    clues = []
    rows = np.array([*named, *[(base, 0, 0)] * (base is not None)]).reshape(-1, 3)
    if (fit := line_through(rows[:, 0], rows[:, 1], 2e-3 * (high - low))) and fit[1] > 0 and fit[2].mean() > 0.5:
        zero, step, agree = fit
        values, has_unit = np.unique(rows[agree, 1]), rows[agree, 2].any()
        is_counted = not has_unit and bool((np.diff(values) == 1).all())
        in_mm = not has_unit and values.max() > HIGHEST_WATERLINE
        clues.append(Clue((0.001 if in_mm else 1) / step, "the waterlines' labels", is_counted or len(values) < 3))
        if base is None and (not is_counted or abs(zero - low) < AT_THE_KEEL * (high - low)):
            base = float(levels[np.abs(levels - zero).argmin()]) if np.abs(levels - zero).min() < 1e-3 * width else zero
    if hints.baseline is not None or base is not None:
        return base if hints.baseline is None and base is not None else float(hints.baseline or 0), clues, []
    near = levels[np.abs(levels - low) < AT_THE_KEEL * (high - low)]
    base = float(near[np.abs(near - low).argmin()]) if len(near) else low
    is_plain = len(near) > 0 and not (levels < base).any()
    what = "ruled line at the keel" if len(near) else "lowest point of the sections"
    said = (
        f"No label names the baseline, so z = 0 was put at the {what}, at {base:.6g} in the drawing. "
        "--baseline sets it."
    )
    return base, clues, [Finding("baseline", "note" if is_plain else "warning", said)]


def perpendiculars_of(page: Page, plan: Plan, hints: Hints) -> Perpendiculars:
    """From the labels at the station lines, or else from their spacing."""
    (aft, fore), stations = plan.span, plan.stations if len(plan.stations) else np.array(list(plan.places))
    near, named, numbered = 2e-3 * (fore - aft), dict[str, tuple[float, float]](), []
    for text in page.texts:
        gaps = np.minimum(np.abs(stations - text.anchor[0]), np.abs(stations - text.middle[0]))
        if len(own := stations_in(text.words)) == 1 and gaps.min() < 1.5 * text.height:
            if own[0].kind in ("AP", "FP"):
                named[own[0].kind] = min(named.get(own[0].kind, (np.inf, 0)), (gaps.min(), stations[gaps.argmin()]))
            elif own[0].kind != "x":
                numbered.append((stations[gaps.argmin()], own[0].value, own[0].kind == "station"))
    ap, fp = (float(named[key][1]) if key in named else None for key in ("AP", "FP"))
    rows, doubt = np.array(numbered).reshape(-1, 3), ""
    if (
        (fit := line_through(rows[:, 0], rows[:, 1], near))
        and fit[2].sum() > 3
        and np.ptp(rows[fit[2], 0]) > (fore - aft) / 2
    ):
        zero, step, agree = fit
        most = (max(aft - zero, fore - zero, key=lambda run: run / step)) / step
        counts = [
            n for n in CUSTOMARY_INTERVALS if 0.94 * n <= most <= n * (1 + 1.5 * PAST_THE_END) and rows[agree, 2].all()
        ]
        ends = [
            float(stations[np.abs(stations - at).argmin()]) if np.abs(stations - at).min() < near else at
            for at in (zero, *(zero + n * step for n in counts))
        ]
        from_the_bow = (fp is not None and abs(fp - zero) < near) or (
            ap is not None and abs(ap - zero) > (fore - aft) / 2
        )
        if ap is None and fp is None:
            bow = -1 if hints.is_backward else _bow_by_shape(plan) or np.sign(step)
            from_the_bow = bow * step < 0
            if not hints.is_backward and (from_the_bow or bow < 0):
                doubt = (
                    f"No label says AP or FP. The bow was taken to the {'left' if bow < 0 else 'right'}, "
                    "with station 0 "
                    f"at the {'fore' if from_the_bow else 'aft'} perpendicular. Label them if that is wrong."
                )
        first, last = (*ends, None)[:2][:: -1 if from_the_bow else 1]
        ap, fp = first if ap is None else ap, last if fp is None else fp
    if ap is not None or fp is not None:
        return Perpendiculars(
            ap, fp, (ap if ap is not None else -(fp or 0) + aft + fore) > (aft + fore) / 2, True, doubt
        )
    ap, fp = _main_grid(stations, near)[:: -1 if hints.is_backward else 1]
    return Perpendiculars(ap, fp, hints.is_backward, False)


def _bow_by_shape(plan: Plan) -> int:
    """1 if the right end is plainly the finer one, -1 if the left is, and else 0."""
    left, right = (crossings_of(plan.curves, 0, x).max(initial=0) for x in np.interp([0.02, 0.98], (0, 1), plan.span))
    return int(left > FINER * right) - int(right > FINER * left)


def _main_grid(stations: Floats, near: float) -> tuple[float, float]:
    """The ends of the longest run of 10 or 20 equal intervals, or else the end stations."""
    for a, b in sorted(((a, b) for a in stations[:6] for b in stations[-6:]), key=lambda pair: pair[0] - pair[1]):
        for count in CUSTOMARY_INTERVALS if b - a > 0.8 * np.ptp(stations) else ():
            if (np.abs(np.linspace(a, b, count + 1)[:, None] - stations).min(axis=1) < near / 4).mean() > 0.9:
                return float(a), float(b)
    return float(stations[0]), float(stations[-1])


def scale_of(
    page: Page, body: BodyPlan, clues: list[Clue], flag: float | None, hints: Hints
) -> tuple[float, list[Finding]]:
    """The metres in a unit of the body plan. The scale in a title block is that of a print, and tells nothing."""
    breadth = 2 * body.extent[0]
    if stated := particular(page.texts, "breadth"):
        clues = [*clues, Clue(stated / breadth, f"the stated breadth of {stated:g} m", True)]
    narrowest, widest = (hints.lpp / SLENDEREST, hints.lpp) if hints.lpp else (NARROWEST, WIDEST)
    if flag and narrowest < flag * breadth < widest:
        clues = [*clues, Clue(flag, "the file's unit", True)]
    if hints.unit:
        clues = [Clue(hints.unit, "--units and --scale"), *(clue for clue in clues if clue.source.startswith("--lpp"))]
    if not clues:
        for metres, unit in ((1.0, "metres"), (0.001, "millimetres")):
            if narrowest < metres * breadth < widest:
                said = (
                    f"Nothing in the drawing gives its scale. It was taken to be at full size in {unit}, "
                    f"which makes the hull {metres * breadth:.4g} m wide. {SET_THE_SCALE}"
                )
                return metres, [Finding("scale", "warning", said)]
        raise InputError(f"{page.name} gives no scale, and its body plan is {breadth:.6g} units wide. {SET_THE_SCALE}")

    def agree(one: Clue, other: Clue) -> bool:
        return abs(one.metres / other.metres - 1) < AGREE

    best = max(clues, key=lambda clue: (not clue.is_weak, clue.is_weak and sum(agree(clue, other) for other in clues)))
    # A file that is at full size in a common unit is so exactly.
    metres = next(
        (each for each in (1.0, 0.001, 0.01, 0.3048, 0.0254) if abs(best.metres / each - 1) < 2e-4), best.metres
    )
    said = f"One unit of the drawing is {metres:.6g} m, from {best.source}."
    if against := [clue for clue in clues if not agree(clue, best) and (best.is_weak or not clue.is_weak)]:
        said += f" But {against[0].source} would make it {against[0].metres:.6g} m."
    is_sure = not against and (not best.is_weak or sum(agree(best, other) for other in clues) > 1)
    if is_sure and hints.unit:
        return metres, []
    return metres, [Finding("scale", "note" if is_sure else "warning", f"{said} {SET_THE_SCALE}")]
