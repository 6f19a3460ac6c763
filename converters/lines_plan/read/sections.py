"""Which curves about a centreline are sections, and how their pieces belong together."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from hullgeom.converters.lines_plan.read.copies import distinct
from hullgeom.converters.lines_plan.read.not_sections import (
    is_a_propeller,
    without_buttocks,
    without_deck_lines,
    without_stubs,
    without_the_frame,
)
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.section import (
    FLAT_KEEL,
    LOBE,
    MEETS,
    ROOTED,
    SAME,
    DrawnSection,
    FoundSections,
)
from hullgeom.converters.lines_plan.read.tops import shell_of
from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.polylines import (
    beyond,
    boxes_of,
    crossings,
    extent_of,
    is_straight,
    resampled,
    swept_area,
)

# As shares of the body plan's height: two pieces of one section may lie the first apart, and a curve that is lower
# than the second is no section.
IN_TWO_PIECES, LOWEST = 0.02, 0.02
# A body plan is at most this many times wider on each side than it is high.
WIDEST = 5.0
# Its curves may reach these shares of that height below and above those that found it.
BELOW, ABOVE = 1 / 3, 1 / 2
# A straight line that reaches this share of the half-breadth is a diagonal, not a V section.
LONGEST_V = 0.7
# A line is straight within this share of its length, and a floor within the second.
STRAIGHT, STRAIGHT_FLOOR = 1e-3, 5e-3
# A floor rises by less than the first, and a section leaves a flat at less than the second.
STEEPEST_FLOOR, LEVEL = 1 / 3, 1 / 20
# A bulb has less than this share of the half-breadth.
WIDEST_LOBE = 0.8
# A body plan has far fewer curves than this. More are lettering or hatching.
MOST_PIECES = 600


def curves_about(page: Page, centre: float, low: float, high: float) -> list[int]:
    """The numbers of the curves that may belong to a body plan at about these heights."""
    height, sizes = high - low, np.ptp(page.boxes, axis=1).max(axis=1)
    corners = (centre - WIDEST * height, low - BELOW * height), (centre + WIDEST * height, high + ABOVE * height)
    is_inside = ((page.boxes[:, 0] >= corners[0]) & (page.boxes[:, 1] <= corners[1])).all(axis=1)
    candidates = np.flatnonzero(is_inside & (sizes > LOWEST * height))
    return sorted(candidates[np.argsort(-sizes[candidates])[:MOST_PIECES]].tolist())


def sections_about(page: Page, centre: float, low: float, high: float) -> FoundSections:
    """The sections about a centreline at about these heights, and the other curves among them."""
    height = high - low
    inside = [k for k in curves_about(page, centre, low, high) if not is_a_propeller(page.curves[k].line, height)]
    pieces = [
        DrawnSection(line, side, page.curves[k].layer)
        for k in without_buttocks(page, inside, centre, height)
        for side, line in halves_of(page.curves[k].line, centre)
    ]
    pieces = [replace(piece, line=_closed_exactly(piece.line, height)) for piece in pieces]
    pieces, deck_lines = without_deck_lines(pieces, low, height)
    pieces = [replace(piece, line=without_a_hook(piece.line, height)) for piece in pieces]
    sections, others = rooted([on_its_own_bottom(piece, page, centre, height) for piece in pieces], height)
    sections, others = with_upper_pieces(sections, others, height)
    width = max((section.line[:, 0].max() for section in sections), default=0.0)
    sections = [replace(section, line=_without_a_level_top(section.line, height, width)) for section in sections]
    sections = [
        replace(
            section,
            drawn=(section.line * (section.side, 1) + (centre, 0),),
            is_lobe=_is_a_lobe(section.line, low, height, width),
        )
        for section in sections
    ]
    sections, frames = without_the_frame(distinct(sections, height))
    sections, stubs = without_stubs(sections, low, height)
    return FoundSections(sections, [*others, *deck_lines, *frames, *stubs])


def _without_a_level_top(line: Floats, height: float, width: float) -> Floats:
    """A section without a level line at its top.

    A level line from the ship's side to the centreline is a flat deck or a ruled waterline, and gives no shape.
    """
    shell = shell_of(line)
    is_level = np.ptp(line[len(shell) - 1 :, 1]) < SAME * height
    return shell if is_level and shell[-1, 0] > WIDEST_LOBE * width else line


def _is_a_lobe(line: Floats, low: float, height: float, width: float) -> bool:
    """Whether a curve is a bulb or a boss, which closes low down and is narrow.

    A wide curve is a section with its deck, below a forecastle.
    """
    y, z = line[-1]
    return bool(y < MEETS * height and z < low + LOBE * height and line[:, 0].max() < WIDEST_LOBE * width)


def halves_of(curve: Floats, centre: float) -> Iterator[tuple[int, Floats]]:
    """A curve's parts on each side of an upright line, each running as a section does."""
    moved, near = curve - (centre, 0), 1e-4 * max(extent_of(curve))
    for side in (1, -1):
        for piece in beyond(moved * (side, 1), 0, 0.0, 1, near):
            summit, rise = int(piece[:, 1].argmax()), np.ptp(piece[:, 1])
            if piece[[0, -1], 1].max() < piece[summit, 1] - rise / 2 and piece[summit, 0] > 0:
                # Two sections that meet at their tops, or the outer and the inner skin of one.
                yield side, piece[: summit + 1]
                yield side, piece[summit:][::-1]
            else:
                yield side, _from_the_keel(piece)


def _from_the_keel(line: Floats) -> Floats:
    """A line turned so that it runs up from the keel.

    It starts at its lower end if only that is on the centreline, whatever deck edge was joined to its top.
    """
    rising = line if line[0, 1] <= line[-1, 1] else line[::-1]
    if rising[0, 0] < MEETS * np.ptp(line[:, 1]) < rising[-1, 0]:
        return rising
    return line if swept_area(line) >= 0 else line[::-1]


def _closed_exactly(line: Floats, height: float) -> Floats:
    """A line that ends on the centreline, if it is a deck or a bulb that is drawn in to within a hair of it."""
    is_closed = line[-1, 0] < SAME * height and line[:, 0].max() > ROOTED * height
    return np.vstack([line[:-1], (0, line[-1, 1])]) if is_closed else line


def without_a_hook(line: Floats, height: float) -> Floats:
    """A section without a short hook past its highest point.

    A spline may overshoot its last offset and turn back, and a section may end in a stub of deck line.
    """
    summit = int(line[:, 1].argmax())
    is_short = max(extent_of(line[summit:])) < ROOTED * height
    return line[: summit + 1] if is_short and summit > 0 and line[-1, 0] > 0 else line


def on_its_own_bottom(piece: DrawnSection, page: Page, centre: float, height: float) -> DrawnSection:
    """A piece led in to the centreline, if its bottom is drawn apart.

    A flat-bottomed boat's side is drawn apart from its bottom, which is a level line that ends where it starts.
    """
    (y, z), near = piece.line[0], MEETS * height
    level, start, end = page.levels
    inner, outer = (start, end) if piece.side > 0 else (end, start)
    is_its_bottom = (np.abs(level - z) < near) & (np.abs((outer - centre) * piece.side - y) < near)
    is_its_bottom &= (inner - centre) * piece.side < near
    run, rise = piece.top - piece.line[0]
    if y > near and rise > abs(run) and is_its_bottom.any():
        return replace(piece, line=np.vstack([[0, z], piece.line]))
    return piece


def rooted(pieces: list[DrawnSection], height: float) -> FoundSections:
    """The pieces that rise from the centreline, or from the flat of the bottom within the breadth of the others."""
    least = np.array([MEETS, LOWEST]) * height
    tall = [piece for piece in pieces if (extent_of(piece.line) > least).all()]
    tall = [piece for piece in tall if _rises(piece.line, height)]
    curved = [piece for piece in tall if not is_straight(piece.line, STRAIGHT)]
    sections = [piece for piece in curved if piece.line[0, 0] < FLAT_KEEL * height]
    if not sections:
        return FoundSections([], pieces)
    width = max(float(section.line[:, 0].max()) for section in sections)
    floors = [piece for piece in pieces if piece.line[0, 0] < FLAT_KEEL * height]
    reaches = boxes_of([floor.line for floor in floors]) + np.array([[-1], [1]]) * MEETS * height
    bottom = min(float(piece.line[:, 1].min()) for piece in curved if piece.line[0, 0] <= width)
    for piece in sorted(curved, key=lambda piece: piece.line[0, 0]):
        y, z = piece.line[0]
        if not FLAT_KEEL * height <= y <= width + FLAT_KEEL * height:
            continue
        passing = compress(floors, ((reaches[:, 0] <= (y, z)) & (reaches[:, 1] >= (y, z))).all(axis=1))
        line = piece.line if z < bottom + MEETS * height else _along_a_floor(piece, passing, height)
        if line is not None:
            sections.append(replace(piece, line=line))
            tall.remove(piece)
            pieces = [other for other in pieces if other is not piece]
            width = max(width, float(line[:, 0].max()))
    for piece in tall:
        if piece not in curved and piece.line[0, 0] < ROOTED * height and piece.top[0] < LONGEST_V * width:
            sections.append(piece)
    others = [piece for piece in pieces if piece not in sections and piece.line[:, 0].min() <= width + MEETS * height]
    return FoundSections(sections, others)


def _rises(line: Floats, height: float) -> bool:
    """Whether a line rises as a section does, from near its lowest point.

    A diagonal or a chine line, taken upward, ends on the centreline.
    """
    (start_y, start_z), (top_y, top_z) = line[0], line[-1]
    if top_z - start_z < np.ptp(line[:, 1]) / 2:
        return False
    runs_inward = top_y < start_y - FLAT_KEEL * height and line[:, 0].max() < start_y + MEETS * height
    return not runs_inward


def _along_a_floor(piece: DrawnSection, floors: Iterable[DrawnSection], height: float) -> Floats | None:
    """The line of a piece that starts off the centreline, or None if it is no section.

    With rise of floor, a section starts on the line that the others follow. It is led in along that.
    """
    start = piece.line[0]
    for floor in floors:
        heights = crossings(floor.line, 0, start[0], MEETS * height)
        if floor.side == piece.side and (np.abs(heights - start[1]) < MEETS * height).any():
            inner = floor.line[: int((floor.line[:, 0] >= start[0] - MEETS * height).argmax()) or len(floor.line) - 1]
            if (
                is_straight(np.vstack([inner, start]), STRAIGHT_FLOOR)
                and start[1] - inner[0, 1] < STEEPEST_FLOOR * start[0]
            ):
                return np.vstack([inner[:1], piece.line])
    if _leaves_level(piece.line):
        return piece.line
    return None


def _leaves_level(line: Floats) -> bool:
    """Whether a curve starts level and ends steep, as a section does that leaves a flat above the baseline."""
    (run, rise), (_, climb) = np.diff(resampled(line, 200)[:2], axis=0)[0], line[-1] - line[0]
    return bool(abs(rise) < LEVEL * run and climb > np.ptp(line[:, 0]) / 2)


def with_upper_pieces(sections: list[DrawnSection], others: list[DrawnSection], height: float) -> FoundSections:
    """The sections with their upper pieces joined on, and the curves that are left.

    A piece that starts where a section stops, and goes on upward, is the rest of it.
    """
    sections, others = list(sections), list(others)
    for _ in range(len(others)):
        if not sections or not others:
            break
        starts = np.array([piece.line[0] * (piece.side, 1) for piece in others])
        tops = np.array([section.top * (section.side, 1) for section in sections])
        gaps = np.linalg.norm(starts[:, None] - tops, axis=2)
        climbs = np.array([piece.top - piece.line[0] for piece in others])
        gaps[(climbs[:, 1] < np.abs(climbs[:, 0]) / 2) | (climbs[:, 1] < LOWEST * height)] = np.inf
        gaps[:, tops[:, 0] == 0] = np.inf
        gaps[np.array([piece.layer for piece in others])[:, None] != [section.layer for section in sections]] = np.inf
        upper, lower = np.unravel_index(gaps.argmin(), gaps.shape)
        if gaps[upper, lower] > IN_TWO_PIECES * height:
            break
        rest = others.pop(upper).line
        rest = rest[int((rest[:, 1] > tops[lower, 1]).argmax()) :]
        sections[lower] = replace(sections[lower], line=np.vstack([sections[lower].line, rest]))
    return FoundSections(sections, others)
