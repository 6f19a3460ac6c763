"""The curves of a body plan that rise like sections and are none."""

from dataclasses import replace
from itertools import compress, pairwise

import numpy as np

from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.section import (
    COMPARED,
    FLAT_KEEL,
    LOBE,
    MEETS,
    ROOTED,
    SAME,
    DrawnSection,
    FoundSections,
)
from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.joining import ALONG_AN_AXIS
from hullgeom.geometry.wireframe.polylines import (
    corners_of,
    distances,
    is_straight,
)

# A turn of so many radians may be where a section ends and another line begins. Half as much may be a chine.
CORNER = 0.5
# A curve through the centreline that is so many times wider than most sections is a buttock of the profile behind.
WIDER = 1.3
# A circle's points lie within this share of its radius. A propeller's is higher than the second share of the plan.
ROUND, SMALLEST_PROPELLER = 0.01, 0.25
# As shares of the height: the top of a piece counts if it is taller than the first, and a deck lies above the second.
TALL, LOWEST_DECK = 0.1, 1 / 3
# A line is curved if it leaves its chord by this share of that, and the points on it must span the second share of it.
CURVED, SPREAD = 0.01, 1 / 8
# Chines of neighbouring sections lie close together, so a line must pass them so many times more exactly than tops.
EXACTER = 3.0
# Boxes are sections if they are more than so many, or more than this share of all.
FEW_BOXES, MOSTLY_BOXES = 2, 0.25


def is_a_propeller(curve: Floats, height: float) -> bool:
    """Whether a curve is a large circle, or the upright half of one."""
    if len(curve) < COMPARED or abs(curve[0, 0] - curve[-1, 0]) > MEETS * height:
        return False
    (left, bottom), (right, top) = curve.min(axis=0), curve.max(axis=0)
    if not SMALLEST_PROPELLER * height < top - bottom < LOBE * height:
        return False
    across = (left + right) / 2 if np.array_equal(curve[0], curve[-1]) else curve[0, 0]
    radii = np.linalg.norm(curve - (across, (bottom + top) / 2), axis=1)
    return bool(np.ptp(radii) < ROUND * radii.max())


def without_buttocks(page: Page, inside: list[int], centre: float, height: float) -> list[int]:
    """The numbers of the curves that are no buttocks of a profile behind the body plan.

    Where the body plan lies over the profile, the buttocks run through it and on, and the sections do not.
    """
    left, right = (page.boxes[inside, :, 0] - centre).T
    reach = np.maximum(-left, right)
    touches = (left < FLAT_KEEL * height) & (right > -FLAT_KEEL * height)
    is_tall = np.ptp(page.boxes[inside, :, 1], axis=1) > LOWEST_DECK * height
    usual = reach[touches & is_tall]
    if not len(usual):
        return inside
    widest = _last_of_the_crowd(np.sort(usual))
    is_buttock = touches & (reach > widest + MEETS * height)
    return [k for k, flag in zip(inside, is_buttock, strict=True) if not flag]


def _last_of_the_crowd(reaches: Floats) -> float:
    """The greatest reach from the centreline that is still a section's.

    Sections crowd towards the greatest breadth, so a leap in the upper part of their reaches ends them.
    """
    for k in range(max(len(reaches) // 2, 3), len(reaches)):
        if reaches[k] > WIDER * reaches[k - 1] and reaches[k - 3] * WIDER > reaches[k - 1]:
            return float(reaches[k - 1])
    return float(reaches[-1])


def without_deck_lines(pieces: list[DrawnSection], low: float, height: float) -> FoundSections:
    """The pieces without the deck edges and the chines, and those lines apart.

    A line through the tops of other sections is the deck edge, and a curve through their corners is a chine. That holds
    also where it was joined to a section.
    """
    tall = [piece for piece in pieces if np.ptp(piece.line[:, 1]) > TALL * height]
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
            is_the_deck = leg[0, 1] > low + LOWEST_DECK * height and _runs_through(leg, tops, height)
            may_be_a_chine = start > 0 and is_low and len(leg) > COMPARED / 4 and not is_straight(leg, CURVED)
            if is_the_deck or (may_be_a_chine and _runs_through(leg, chines, height / EXACTER)):
                cut = start
                break
        if cut > 0:
            kept.append(replace(piece, line=piece.line[: cut + 1]))
        if cut < len(piece.line) - 1:
            edge, end_section = _parted_from_the_end_section(piece.line[cut:], height)
            lines.append(replace(piece, line=edge))
            if end_section is not None:
                kept.append(replace(piece, line=end_section))
    return FoundSections(kept, lines)


def _parted_from_the_end_section(edge: Floats, height: float) -> tuple[Floats, Floats | None]:
    """A deck edge, and the end section if that was joined to it.

    A deck edge ends at the top of the end section, and may have been joined to it and run on down to its keel.
    """
    corners = corners_of(edge, CORNER)
    if len(corners) and edge[-1, 0] == 0:
        k = int(corners[np.argmax(edge[corners, 1])])
        if edge[k, 1] > edge[:, 1].max() - MEETS * height and edge[k, 1] - edge[-1, 1] > TALL * height:
            return edge[: k + 1], edge[k:][::-1]
    return edge, None


def _runs_through(leg: Floats, points: Floats, height: float) -> bool:
    """Whether two or more points lie on a line that is not upright, apart from each other and from its ends."""
    near = MEETS * height
    if np.ptp(leg[:, 0]) < ROOTED * height or not len(points):
        return False
    inside = points[((points > leg.min(axis=0) - near) & (points < leg.max(axis=0) + near)).all(axis=1)]
    if len(inside) < 2:
        return False
    inside = inside[np.linalg.norm(inside[:, None] - leg[[0, -1]], axis=2).min(axis=1) > 3 * near]
    on_it = inside[distances(inside, [leg]) < near] if len(inside) > 1 else inside
    return bool(len(on_it) > 1 and np.ptp(on_it[:, 0]) > max(3 * near, SPREAD * np.ptp(leg[:, 0])))


def without_the_frame(sections: list[DrawnSection]) -> FoundSections:
    """The sections without the frame of the body plan, and that frame apart.

    The baseline and the ruled sides make a box round the sections. A barge has several, which are its own.
    """
    steps = [np.abs(np.diff(section.line, axis=0)) for section in sections]
    is_a_box = np.array([(step.min(axis=1) <= ALONG_AN_AXIS * step.max(axis=1)).all() for step in steps], dtype=bool)
    copies = np.array([section.copies for section in sections])
    if copies[is_a_box].sum() > FEW_BOXES or is_a_box.sum() > MOSTLY_BOXES * len(sections):
        return FoundSections(sections, [])
    return FoundSections(list(compress(sections, ~is_a_box)), list(compress(sections, is_a_box)))


def without_stubs(sections: list[DrawnSection], low: float, height: float) -> FoundSections:
    """The sections without the stubs of other lines, and those stubs apart.

    The edges of a transom may go on as a chine or a deck edge. Those are nearly level, or end far below the deck.
    """
    if not sections:
        return FoundSections([], [])
    width = max(section.line[:, 0].max() for section in sections)
    deck = np.median([section.line[:, 1].max() for section in sections])

    def is_a_stub(section: DrawnSection) -> bool:
        run, rise = np.ptp(section.line, axis=0)
        is_low = section.top[1] < (low + deck) / 2 and section.top[0] < (1 - ROOTED) * width
        is_flat = rise < FLAT_KEEL * height and run > width / 2 and not len(corners_of(section.line, 2 * CORNER))
        return bool(is_low or is_flat) and not section.is_lobe

    flags = np.array([is_a_stub(section) for section in sections])
    return FoundSections(list(compress(sections, ~flags)), list(compress(sections, flags)))
