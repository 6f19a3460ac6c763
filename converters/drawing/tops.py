"""Where the sections of a drawing end: some stop short at the flat of the side, and some go on up a bulwark."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.labels import BULWARK, DECK, says
from hullgeom.converters.drawing.page import Hints, Page
from hullgeom.converters.drawing.profile import Profile
from hullgeom.findings import Finding, counted, fold
from hullgeom.geometry.wires.polylines import beyond, crossings_of, distances
from hullgeom.geometry.wires.wireframe import Wireframe

# A bulwark is between so many metres high, and at most this share of the section's height.
LOWEST, HIGHEST, LARGEST_SHARE = 0.25, 1.7, 0.35
FEWEST_STATIONS = 3


def raised(
    places: dict[float, int], body: BodyPlan, decks: list[Floats]
) -> tuple[dict[float, list[Floats]], list[Finding]]:
    """The sections by x. Those that stop at the side go on up to a deck line, or else to their neighbours' height."""
    frames = {x: body.frames[s] for x, s in sorted(places.items())}
    whole = {x: frame.top[1] for x, frame in frames.items() if not frame.stops_at_the_side and frame.top[0] > 0}
    sections, guessed, count = {x: list(frame.pieces) for x, frame in frames.items()}, 0, 0
    for x, frame in frames.items():
        if not frame.stops_at_the_side or not whole:
            continue
        before, after = [z for at, z in whole.items() if at < x][-1:], [z for at, z in whole.items() if at > x][:1]
        lower, higher = min(before + after), max(before + after)
        drawn = crossings_of(decks, 0, x)
        drawn = drawn[(drawn > (frame.top[1] + lower) / 2) & (drawn < higher + (higher - frame.top[1]) / 50)]
        sections[x][-1] = np.vstack([frame.pieces[-1], [frame.top[0], drawn[-1] if len(drawn) else lower]])
        guessed, count = guessed + (not len(drawn) and higher > lower), count + 1
    if not count:
        return sections, []
    said = f"{counted(count, 'section')} ended at the flat of the side, and went on upright to the deck"
    said += ", whose height was taken from their neighbours. Give --deck-edge to set it." if guessed else "."
    return sections, [Finding("capped", "warning" if guessed else "note", said)]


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
    labels = np.array([text.anchor for text in says(page.texts, DECK)]).reshape(-1, 2)
    reach = 3 * max((text.height for text in says(page.texts, DECK)), default=0)
    lines = profile.others + [
        line for line in profile.rules if (distances(labels, [profile.on_the_page(line)]) < reach).any()
    ]
    decks = {}
    for x, pieces in wires.sections.items():
        (y, top), heights = pieces[-1][-1], crossings_of(lines, 0, x)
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
        said = f"A line runs {where}. They count up to their tops. If they end in a bulwark, give --bulwarks; if not, --no-bulwarks."
        return wires, [Finding("bulwark", "warning", said)]
    sections = dict(wires.sections)
    for x, z in decks.items():
        sections[x] = [*sections[x][:-1], *beyond(sections[x][-1], 1, z, -1)[:1]]
    said = f"A deck line runs {where}. What is above it was left out as a bulwark; --no-bulwarks keeps it."
    return replace(wires, sections=sections), [Finding("bulwark", "note" if hints.bulwarks else "warning", said)]
