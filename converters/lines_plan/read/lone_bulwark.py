"""A bulwark in a body plan that stands alone: a deck line that crosses the sections a little below their tops."""

from dataclasses import replace

import numpy as np
import shapely

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.levels import Places
from hullgeom.converters.lines_plan.read.rails import (
    HIGHEST,
    LARGEST_SHARE,
    LOWEST,
    PARALLEL,
    on_a_bulwark,
    speaks_of_a_bulwark,
)
from hullgeom.converters.lines_plan.read.section import MEETS, DrawnSection
from hullgeom.converters.lines_plan.read.tops import led_to
from hullgeom.core.findings import Finding
from hullgeom.geometry.wireframe.polylines import is_straight

# A deck line crosses at least so many sections. It is curved by this share of its length, as no diagonal is.
FEWEST, CURVED = 4, 1e-3


def without_a_bulwark(
    body: BodyPlan, places: Places, metres: float, option: bool | None
) -> tuple[Places, list[Finding]]:
    """The sections cut at the line below their tops, and a finding on it.

    They are cut only if the user or the sheet says that the line is the deck.
    """
    heights = {} if option is False else _heights(body, [stack[-1] for stack in places.values()], metres)
    x = [at for at, stack in places.items() if stack[-1] in heights]
    if not x:
        message = "--bulwarks was not used: no deck line crosses the sections a little below their tops."
        return places, [Finding("bulwark", "warning", message)] if option else []
    usual = float(np.median(list(heights.values())))
    is_cut = bool(option) or speaks_of_a_bulwark(body.page, [other.layer for other in body.others])
    finding = on_a_bulwark(usual * metres, (x[0], x[-1]), is_cut=is_cut)
    if not is_cut:
        return places, [finding]
    # On the flat of the side the deck line runs along the sections. Those that reach the rail have the bulwark too.
    lowest_rail = min(section.top[1] for section in heights) - usual / 2
    for stack in places.values():
        if body.stops_at_the_side(stack[-1]) and stack[-1].top[1] > lowest_rail:
            heights.setdefault(stack[-1], usual)
    lowered = {section: _lowered(section, height, body) for section, height in heights.items()}
    return {at: [lowered.get(section, section) for section in stack] for at, stack in places.items()}, [finding]


def _heights(body: BodyPlan, sections: list[DrawnSection], metres: float) -> dict[DrawnSection, float]:
    """How far each section rises above a deck line, where it does so by about as much as the others."""
    least, most = LOWEST / metres, min(HIGHEST / metres, LARGEST_SHARE * body.height)
    heights: dict[DrawnSection, float] = {}
    for other in body.others:
        if is_straight(other.line, CURVED):
            continue
        line, rises = shapely.LineString(other.line), {}
        for section in sections:
            if section.plan == other.plan and section.side in (0, other.side) and not body.stops_at_the_side(section):
                link = shapely.shortest_line(line, shapely.LineString(section.line))
                if link.length < MEETS * body.height and least < (height := section.top[1] - link.coords[0][1]) < most:
                    rises[section] = height
        values = list(rises.values())
        if len(rises) >= FEWEST and np.ptp(values) < PARALLEL / 2 * np.median(values):
            heights |= {section: min(height, heights.get(section, np.inf)) for section, height in rises.items()}
    return heights


def _lowered(section: DrawnSection, height: float, body: BodyPlan) -> DrawnSection:
    """A section with its top lowered by a height. One that lies wholly in the bulwark keeps a sliver of its foot."""
    deck = max(section.top[1] - height, section.line[0, 1] + MEETS * body.height)
    rise = body.axes[section.plan].rise
    drawn = [led_to(line, deck + rise) for line in section.drawn]
    line = led_to(section.line, deck)
    assert line is not None
    return replace(section, line=line, drawn=tuple(half for half in drawn if half is not None))
