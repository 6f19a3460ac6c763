"""Where the sections of a drawing end: some stop short at the flat of the side, and some go on up a bulwark."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.frames import Frame
from hullgeom.converters.drawing.labels import BULWARK, says
from hullgeom.converters.drawing.page import Hints, Page
from hullgeom.converters.drawing.profile import Profile
from hullgeom.findings import Finding, counted, fold
from hullgeom.geometry.wires.polylines import beyond, crossings_of
from hullgeom.geometry.wires.wireframe import Wireframe

# A bulwark is between so many metres high, and at most this share of the section's height.
LOWEST, HIGHEST, LARGEST_SHARE = 0.25, 1.7, 0.35
FEWEST_STATIONS = 3
# A deck line slopes by less than the first, and passes a top within the second share of the depth.
STEEPEST_DECK, AT_THE_DECK = 0.12, 0.01


def up_to_the_deck(
    places: dict[float, int], body: BodyPlan, profile: Profile | None
) -> tuple[dict[float, list[Floats]], list[Finding]]:
    """The sections by x, with those that end on the flat of the side led to the deck.

    There a section may stop as it meets the side, or may have been joined to a line that goes on upward.
    """
    frames = {x: body.frames[s] for x, s in sorted(places.items())}
    near = AT_THE_DECK * (body.extent[2] - body.extent[1])
    decks = [] if profile is None else profile.others + profile.rules
    whole = {x: frame for x, frame in frames.items() if not frame.stops_at_the_side and frame.top[0] > 0}
    drawn = {x: crossings_of(decks, 0, x) for x in frames}
    is_shown = {x: bool((np.abs(drawn[x] - frame.top[1]) < near).any()) for x, frame in frames.items()}
    sections, moved, guessed = {x: list(frame.pieces) for x, frame in frames.items()}, 0, 0
    for x, frame in frames.items():
        others = [(at, other.top[1]) for at, other in whole.items() if other is not frame]
        beside = [z for at, z in others if at < x][-1:] + [z for at, z in others if at > x][:1]
        (y, z), shell = frame.top, frame.pieces[-1]
        if is_shown[x] or not beside or not y:
            continue
        if frame.stops_at_the_side:
            found = drawn[x][(drawn[x] > (z + min(beside)) / 2) & (drawn[x] < max(beside) + near)]
            height, is_sure = found[-1] if len(found) else min(beside), bool(len(found) or np.ptp(beside) < near)
        else:
            side = shell[shell[:, 0] < y - near / 10, 1].max(initial=-np.inf)
            found = drawn[x][(drawn[x] > side) & (2 * sum(is_shown.values()) > len(whole))]
            is_a_spike = len(beside) == 2 and max(beside) < z - 10 * near and np.ptp(beside) < 2 * near
            height, is_sure = found[-1] if len(found) else max(beside) if is_a_spike else z, False
            if not side < height < z or (not len(found) and len(_run(frames, x, height + near)) > 1):
                continue
        sections[x][-1] = np.vstack([shell[: np.flatnonzero(shell[:, 1] < height)[-1] + 1], [y, height]])
        moved, guessed = moved + 1, guessed + (not is_sure)
    said = (
        f"{counted(moved, 'section')} ended on the flat of the side, and not at the deck. Each was led to the height "
    )
    said += "of the deck line or of its neighbours." + " Give --deck-edge if that is wrong." * bool(guessed)
    return sections, [Finding("capped", "warning" if guessed else "note", said)] * bool(moved)


def _run(frames: dict[float, Frame], x: float, height: float) -> set[Frame]:
    """The different sections round x that are all higher than a height."""
    lower = [at for at, frame in frames.items() if frame.top[1] <= height]
    aft, fore = (
        max((at for at in lower if at < x), default=-np.inf),
        min((at for at in lower if at > x), default=np.inf),
    )
    return {frame for at, frame in frames.items() if aft < at < fore}


def without_bulwarks(
    page: Page,
    wires: Wireframe,
    profile: Profile | None,
    metres: float,
    hints: Hints,
    in_the_ship: Callable[[float], float],
) -> tuple[Wireframe, list[Finding]]:
    """Cut the sections at a deck line that runs a little below their tops, if the user or a label says so."""
    if profile is None or hints.bulwarks is False:
        return wires, []
    lines = profile.others + profile.rules
    decks = {}
    for x, pieces in wires.sections.items():
        (y, top), heights = pieces[-1][-1], crossings_of(lines, 0, x)
        step = LOWEST / metres
        beside = np.concatenate([crossings_of(lines, 0, x + sense * step) for sense in (-1, 1)])
        heights = heights[np.abs(heights[:, None] - beside).min(axis=1, initial=np.inf) < STEEPEST_DECK * step]
        gaps = top - heights
        fits = (gaps > LOWEST / metres) & (gaps < min(HIGHEST / metres, LARGEST_SHARE * (top - pieces[0][0, 1])))
        if y > 0 and fits.any():
            decks[x] = float(heights[fits].min())
    if len(decks) < FEWEST_STATIONS:
        said = "--bulwarks was not used: the profile has no deck line a little below the tops of the sections."
        return wires, [Finding("bulwark", "warning", said)] * bool(hints.bulwarks)
    gaps = np.array([wires.sections[x][-1][-1, 1] - z for x, z in decks.items()]) * metres
    where = (
        f"{np.median(gaps):.2f} m below the tops of the sections at x = {fold(f'{in_the_ship(x):.4g}' for x in decks)}"
    )
    if not (hints.bulwarks or says(page.texts, BULWARK)):
        said = (
            f"A line runs {where}. They count up to their tops. If they end in a bulwark, give --bulwarks; if not, "
            "--no-bulwarks."
        )
        return wires, [Finding("bulwark", "warning", said)]
    sections = dict(wires.sections)
    for x, z in decks.items():
        sections[x] = [*sections[x][:-1], *beyond(sections[x][-1], 1, z, -1)[:1]]
    said = f"A deck line runs {where}. What is above it was left out as a bulwark; --no-bulwarks keeps it."
    return replace(wires, sections=sections), [Finding("bulwark", "note" if hints.bulwarks else "warning", said)]
