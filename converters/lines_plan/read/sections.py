"""Which curves about a centreline are sections, and how their pieces belong together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.arguments import Bools, Floats
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.geometry.wires.joining import ALONG_AN_AXIS
from hullgeom.geometry.wires.polylines import (
    beyond,
    corners_of,
    crossings,
    distances,
    girths,
    is_straight,
    resampled,
    swept_area,
)

# As shares of the body plan's height: a section starts within the first of the centreline, or within the second if it
# has a flat keel; two curves meet within the third; two pieces of one section may lie the fourth apart; and a curve
# that is lower than the fifth is no section.
ROOTED, FLAT_KEEL, MEETS, IN_TWO_PIECES, LOWEST = 0.02, 0.08, 3e-3, 0.02, 0.02
# A body plan is at most this many times wider on each side than it is high.
WIDEST = 5.0
# A closed curve that ends below this share of the height is a bulb or a boss. A higher one has its deck drawn.
LOBE = 0.75
# A turn of so many radians may be where a section ends and another line begins.
CORNER = 0.5
# A curve through the centreline that is so many times wider than most sections is a buttock of the profile behind.
WIDER = 1.3
# A straight line that reaches this share of the half-breadth is a diagonal, not a V section.
LONGEST_V = 0.7
# Sections that differ by less than this share of the height are one, drawn several times.
SAME = 4e-4
# A circle's points lie within this share of its radius. A propeller's is higher than the second share of the plan.
ROUND, SMALLEST_PROPELLER = 0.01, 0.25
# So many points stand for a section in comparing it with another, and so many in measuring distances from it.
COMPARED, MEASURED = 24, 1500
# A body plan has far fewer curves than this. More are lettering or hatching.
MOST_PIECES = 600


@dataclass(frozen=True, eq=False)
class Section:
    """A curve of the body plan, with y outward from the centreline and z as on the page, running up from the keel.

    Attributes:
        side: 1 on the right, -1 on the left, and 0 if it is drawn on both.
        drawn: Its polylines on the sheet.
        copies: How often it is drawn on one side, as it may be for each station of the parallel body.
        is_lobe: It is a bulb or a boss, which shares its station with another curve.
        plan: The number of its body plan, where the two bodies are drawn apart.
    """

    line: Floats
    side: int
    layer: str
    drawn: tuple[Floats, ...] = ()
    copies: int = 1
    is_lobe: bool = False
    plan: int = 0

    @property
    def top(self) -> Floats:
        """Its last point."""
        point: Floats = self.line[-1]
        return point

    @cached_property
    def whole(self) -> Floats:
        """The line, led in to the centreline along the flat of the bottom."""
        return np.vstack([[0, self.line[0, 1]], self.line]) if self.line[0, 0] > 0 else self.line

    @cached_property
    def tree(self) -> KDTree:
        """Close points along it, to measure distances with."""
        return KDTree(resampled(self.whole, MEASURED))


class Found(NamedTuple):
    """The sections about a centreline, and the other curves among them, in the same coordinates."""

    sections: list[Section]
    others: list[Section]


def sections_about(page: Page, centre: float, low: float, high: float) -> Found:
    """The sections at about these heights."""
    height, boxes = high - low, page.boxes
    corners = (centre - WIDEST * height, low - height / 3), (centre + WIDEST * height, high + height / 2)
    is_inside = ((boxes[:, 0] >= corners[0]) & (boxes[:, 1] <= corners[1])).all(axis=1)
    is_inside &= np.ptp(boxes, axis=1).max(axis=1) > LOWEST * height
    if is_inside.sum() > MOST_PIECES:
        is_inside &= (
            np.ptp(boxes, axis=1).max(axis=1) >= np.sort(np.ptp(boxes[is_inside], axis=1).max(axis=1))[-MOST_PIECES]
        )
    inside = [k for k in np.flatnonzero(is_inside).tolist() if not is_a_propeller(page.curves[k].line, height)]
    pieces = [
        Section(line, side, page.curves[k].layer)
        for k in _without_buttocks(page, inside, centre, height)
        for side, line in halves_of(page.curves[k].line, centre)
    ]
    pieces, deck_lines = without_deck_lines(pieces, low, height)
    sections, others = rooted([replace(piece, line=without_a_hook(piece.line, height)) for piece in pieces], height)
    sections, others = with_upper_pieces(sections, others, height)
    sections = [
        replace(
            section,
            drawn=(section.line * (section.side, 1) + (centre, 0),),
            is_lobe=bool(section.top[0] < MEETS * height and section.top[1] < low + LOBE * height),
        )
        for section in sections
    ]
    sections, frames = without_the_frame(distinct(sections, height))
    sections, stubs = without_stubs(sections, low, height)
    return Found(sections, [*others, *deck_lines, *frames, *stubs])


def without_stubs(sections: list[Section], low: float, height: float) -> Found:
    """The edges of a transom may go on as a chine or a deck edge. Those are nearly level, or end far below the deck."""
    if not sections:
        return Found([], [])
    width = max(section.line[:, 0].max() for section in sections)
    deck = np.median([section.line[:, 1].max() for section in sections])

    def is_a_stub(section: Section) -> bool:
        run, rise = np.ptp(section.line, axis=0)
        is_low = section.top[1] < (low + deck) / 2 and section.top[0] < (1 - ROOTED) * width
        return not section.is_lobe and (
            is_low or (rise < FLAT_KEEL * height and run > width / 2 and len(corners_of(section.line, 2 * CORNER)) == 0)
        )

    flags = np.array([is_a_stub(section) for section in sections])
    return Found(list(compress(sections, ~flags)), list(compress(sections, flags)))


def without_the_frame(sections: list[Section]) -> Found:
    """The baseline and the ruled sides make a box round the sections. A barge has several boxes, and they are its own."""
    steps = [np.abs(np.diff(section.line, axis=0)) for section in sections]
    is_a_box = np.array([(step.min(axis=1) <= ALONG_AN_AXIS * step.max(axis=1)).all() for step in steps], dtype=bool)
    copies = np.array([section.copies for section in sections])
    if copies[is_a_box].sum() > 2 or 4 * is_a_box.sum() > len(sections):
        return Found(sections, [])
    return Found(list(compress(sections, ~is_a_box)), list(compress(sections, is_a_box)))


def halves_of(curve: Floats, centre: float) -> Iterator[tuple[int, Floats]]:
    """A curve's parts on each side of an upright line, each running as a section does."""
    moved = curve - (centre, 0)
    for side in (1, -1):
        for piece in beyond(moved * (side, 1), 0, 0.0, 1, 1e-4 * np.ptp(curve, axis=0).max()):
            summit, rise = int(piece[:, 1].argmax()), np.ptp(piece[:, 1])
            if piece[[0, -1], 1].max() < piece[summit, 1] - rise / 2 and piece[summit, 0] > 0:
                # Two sections that meet at their tops, or the outer and the inner skin of one.
                yield side, piece[: summit + 1]
                yield side, piece[summit:][::-1]
            else:
                yield side, piece if swept_area(piece) >= 0 else piece[::-1]


def is_a_propeller(curve: Floats, height: float) -> bool:
    """Whether a curve is a large circle, or the upright half of one."""
    (left, bottom), (right, top) = curve.min(axis=0), curve.max(axis=0)
    if len(curve) < COMPARED or abs(curve[0, 0] - curve[-1, 0]) > MEETS * height:
        return False
    if not SMALLEST_PROPELLER * height < top - bottom < LOBE * height:
        return False
    across = (left + right) / 2 if right - left > 0.75 * (top - bottom) else curve[0, 0]
    radii = np.linalg.norm(curve - (across, (bottom + top) / 2), axis=1)
    return bool(np.ptp(radii) < ROUND * radii.max())


def _without_buttocks(page: Page, inside: list[int], centre: float, height: float) -> list[int]:
    """Where the body plan lies over the profile, the buttocks run through it and on, and the sections do not."""
    left, right = (page.boxes[inside, :, 0] - centre).T
    reach = np.maximum(-left, right)
    runs_through = np.minimum(-left, right) > FLAT_KEEL * height
    touches = (left < FLAT_KEEL * height) & (right > -FLAT_KEEL * height)
    is_tall = np.ptp(page.boxes[inside, :, 1], axis=1) > height / 3
    usual = reach[touches & is_tall]
    if not len(usual):
        return inside
    widest = _last_of_the_crowd(np.sort(usual))
    is_buttock = (runs_through | touches) & (reach > widest)
    return [k for k, flag in zip(inside, is_buttock, strict=True) if not flag]


def _last_of_the_crowd(reaches: Floats) -> float:
    """Sections crowd towards the greatest breadth, so a leap in the upper part of their reaches ends them."""
    for k in range(max(len(reaches) // 2, 3), len(reaches)):
        if reaches[k] > WIDER * reaches[k - 1] and reaches[k - 3] * WIDER > reaches[k - 1]:
            return float(reaches[k - 1])
    return float(reaches[-1])


def without_deck_lines(pieces: list[Section], low: float, height: float) -> Found:
    """A line through the tops of other sections is the deck edge, and a curve through their corners is a chine.

    That holds also where it was joined to a section.
    """
    tall = [piece for piece in pieces if np.ptp(piece.line[:, 1]) > height / 10]
    tops = np.array([piece.top * (piece.side, 1) for piece in tall]).reshape(-1, 2)
    corners = [piece.line[corners_of(piece.line, CORNER / 2)] * (piece.side, 1) for piece in tall]
    chines = np.concatenate([tops[:0], *corners])
    kept, lines = [], []
    for piece in pieces:
        line, cut = piece.line * (piece.side, 1), len(piece.line) - 1
        is_low = line[-1, 0] == 0 or line[-1, 1] < low + height / 2
        # A deck edge leaves the flat of the side without a corner.
        off_the_side = int(np.flatnonzero(piece.line[:, 0] > piece.line[:, 0].max() - SAME * height)[-1])
        for start, stop in pairwise(sorted({0, *corners_of(line, CORNER).tolist(), off_the_side, cut})):
            leg = line[start : stop + 1]
            is_the_deck = leg[0, 1] > low + height / 3 and _runs_through(leg, tops, height)
            is_curved = len(leg) > COMPARED / 4 and not is_straight(leg, 0.01)
            if is_the_deck or (start > 0 and is_curved and is_low and _runs_through(leg, chines, height / 3)):
                cut = start
                break
        if cut > 0:
            kept.append(replace(piece, line=piece.line[: cut + 1]))
        if cut < len(piece.line) - 1:
            lines.append(replace(piece, line=piece.line[cut:]))
    return Found(kept, lines)


def _runs_through(leg: Floats, points: Floats, height: float) -> bool:
    """Whether two or more points lie on a line that is not upright, apart from each other and from its ends."""
    near = MEETS * height
    if np.ptp(leg[:, 0]) < ROOTED * height or not len(points):
        return False
    inside = points[((points > leg.min(axis=0) - near) & (points < leg.max(axis=0) + near)).all(axis=1)]
    inside = inside[np.abs(inside[:, None, 0] - leg[[0, -1], 0]).min(axis=1) > 3 * near]
    on_it = inside[distances(inside, [leg]) < near] if len(inside) > 1 else inside
    return bool(len(on_it) > 1 and np.ptp(on_it[:, 0]) > max(3 * near, np.ptp(leg[:, 0]) / 8))


def without_a_hook(line: Floats, height: float) -> Floats:
    """A spline through offsets may overshoot its last one and turn back, and a section may end in a stub of deck line."""
    summit = int(line[:, 1].argmax())
    is_short = np.ptp(line[summit:], axis=0).max() < ROOTED * height
    return line[: summit + 1] if is_short and summit > 0 and line[-1, 0] > 0 else line


def rooted(pieces: list[Section], height: float) -> Found:
    """The pieces that rise from the centreline, or from the flat of the bottom within the breadth of the others."""
    tall = [piece for piece in pieces if (np.ptp(piece.line, axis=0) > np.array([MEETS, LOWEST]) * height).all()]
    tall = [piece for piece in tall if _rises(piece.line, height)]
    curved = [piece for piece in tall if not is_straight(piece.line, 1e-3)]
    sections = [piece for piece in curved if piece.line[0, 0] < FLAT_KEEL * height]
    if not sections:
        return Found([], pieces)
    width = max(float(section.line[:, 0].max()) for section in sections)
    floors = [piece for piece in pieces if piece.line[0, 0] < FLAT_KEEL * height]
    bottom = min(float(piece.line[:, 1].min()) for piece in curved if piece.line[0, 0] <= width)
    for piece in sorted(curved, key=lambda piece: piece.line[0, 0]):
        y, z = piece.line[0]
        if not FLAT_KEEL * height <= y <= width + FLAT_KEEL * height:
            continue
        line = piece.line if z < bottom + MEETS * height else _along_a_floor(piece, floors, height)
        if line is not None:
            sections.append(replace(piece, line=line))
            tall.remove(piece)
            pieces = [other for other in pieces if other is not piece]
            width = max(width, float(line[:, 0].max()))
    for piece in tall:
        if piece not in curved and piece.line[0, 0] < ROOTED * height and piece.top[0] < LONGEST_V * width:
            sections.append(piece)
    others = [piece for piece in pieces if piece not in sections and piece.line[:, 0].min() <= width + MEETS * height]
    return Found(sections, others)


def _rises(line: Floats, height: float) -> bool:
    """A section starts near its lowest point. A diagonal or a chine line, taken upward, ends on the centreline."""
    (start_y, start_z), (top_y, top_z) = line[0], line[-1]
    if top_z - start_z < np.ptp(line[:, 1]) / 2:
        return False
    runs_inward = top_y < start_y - FLAT_KEEL * height and line[:, 0].max() < start_y + MEETS * height
    return not runs_inward


def _along_a_floor(piece: Section, floors: list[Section], height: float) -> Floats | None:
    """With rise of floor, a section starts on the line that the others follow. It is led in along that."""
    start = piece.line[0]
    for floor in floors:
        if (
            floor.side == piece.side
            and (np.abs(crossings(floor.line, 0, start[0], MEETS * height) - start[1]) < MEETS * height).any()
        ):
            inner = floor.line[: int((floor.line[:, 0] >= start[0] - MEETS * height).argmax()) or len(floor.line) - 1]
            if is_straight(np.vstack([inner, start]), 5e-3) and start[1] - inner[0, 1] < start[0] / 3:
                return np.vstack([inner[:1], piece.line])
    if _leaves_level(piece.line):
        return piece.line
    return None


def _leaves_level(line: Floats) -> bool:
    """Whether a curve starts level and ends steep, as a section does that leaves a flat above the baseline."""
    (run, rise), (_, climb) = np.diff(resampled(line, 200)[:2], axis=0)[0], line[-1] - line[0]
    return bool(abs(rise) < run / 20 and climb > np.ptp(line[:, 0]) / 2)


def with_upper_pieces(sections: list[Section], others: list[Section], height: float) -> Found:
    """A piece that starts where a section stops, and goes on upward, is the rest of it."""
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
    return Found(sections, others)


def distinct(sections: list[Section], height: float) -> list[Section]:
    """Each shape once, whether it is drawn several times or on both sides."""
    shapes = np.array([resampled(section.whole, COMPARED) for section in sections]).reshape(-1, COMPARED, 2)
    is_taken, kept = np.zeros(len(sections), dtype=bool), []
    sides = np.array([section.side for section in sections])
    for k, section in enumerate(sections):
        if is_taken[k]:
            continue
        is_same = ~is_taken & (np.abs(shapes - shapes[k]).max(axis=(1, 2)) < SAME * height)
        if (sides[is_same] == section.side).all():
            is_same[
                _mirror_image(section, sections, ~is_taken & (sides != section.side), shapes - shapes[k], height)
            ] = True
        is_taken |= is_same
        same = [sections[j] for j in np.flatnonzero(is_same)]
        right = [other for other in same if other.side > 0]
        left = [other for other in same if other.side < 0]
        drawn = tuple(side[0].drawn[0] for side in (right, left) if side)
        layer = "\n".join(dict.fromkeys(other.layer for other in same))
        side = 0 if right and left else section.side
        kept.append(replace(section, side=side, layer=layer, drawn=drawn, copies=max(len(right), len(left))))
    return kept


def _mirror_image(
    section: Section, sections: list[Section], is_free: Bools, offsets: Floats, height: float
) -> list[int]:
    """The other half of a whole section, if there is one. It may have been drawn a little longer or shorter."""
    gaps = np.where(is_free, np.abs(offsets).max(axis=(1, 2)), np.inf)
    nearest = int(gaps.argmin())
    if gaps[nearest] > ROOTED * height:
        return []
    inner = resampled(sections[nearest].line, COMPARED)[1:-1]
    return [nearest] if distances(inner, [section.whole]).max() < 2 * SAME * height else []


def girth_of(section: Section) -> float:
    """The length that is drawn."""
    return float(girths(section.line)[-1])
