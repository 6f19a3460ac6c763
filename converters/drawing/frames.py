"""Which curves about a centreline are sections, and how their pieces belong together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hullgeom.arguments import Floats, Ints
from hullgeom.converters.drawing.page import ACROSS, Page
from hullgeom.geometry.loft.batten import turns_of
from hullgeom.geometry.wires.polylines import beyond, distances, girths, is_straight, resampled, swept_area

# As shares of the plan's height: a section starts within the first of the centreline, or the second if it has a flat
# keel; two curves meet within the third; and a curve lower than the fourth is no section.
ROOTED, FLAT_KEEL, MEETS, LOWEST = 0.02, 0.08, 2e-3, 0.03
# A body plan is at most this many times wider on each side than it is high.
WIDEST = 4.0
# A closed part of a section that ends below this share of the height is a bulb or a boss.
LOBE = 0.75
# A curve meets the flat of the side if its last chord leans by less than this.
UPRIGHT_SIDE = 0.1
# A turn of so many radians may be where a section ends and the deck line begins.
CORNER = 0.5
# A cambered deck rises by less than this share of its half-breadth.
CAMBER = 0.12
# A curve through the centreline that is so many times wider than most is a buttock.
WIDER = 1.35


@dataclass(frozen=True, eq=False)
class Frame:
    """A section in the body plan, with y outward from the centreline and z as on the page.

    Attributes:
        pieces: Its curves, from the keel up.
        side: 1 on the right, and -1 on the left.
        stops_at_the_side: It is drawn only until it meets the flat of the side.
        has_a_loose_lobe: Its first piece is a bulb or a boss that was drawn apart, and may be another section's.
        copies: How often it is drawn, as it may be for each station of the parallel body.
        camber: The rise of the deck that was drawn on from its top to the centreline, if one was.
        gap: How far from the centreline it starts, as it does on a flat keel.
    """

    pieces: tuple[Floats, ...]
    side: int
    layer: str
    stops_at_the_side: bool = False
    has_a_loose_lobe: bool = False
    copies: int = 1
    camber: float = 0.0
    gap: float = 0.0

    @property
    def top(self) -> Floats:
        """Its last point."""
        point: Floats = self.pieces[-1][-1]
        return point


def pieces_of(page: Page, k: int, centre: float) -> Iterator[tuple[int, Floats]]:
    """A curve's parts on each side of an upright line, each running as a section does."""
    curve = page.curves[k] - (centre, 0)
    for side in (1, -1):
        for piece in beyond(curve * (side, 1), 0, 0.0, 1, 1e-4 * np.ptp(curve, axis=0).max()):
            top, rise = int(piece[:, 1].argmax()), np.ptp(piece[:, 1])
            if (piece[[0, -1], 0] < MEETS * rise).all() and piece[[0, -1], 1].max() < piece[top, 1] - LOBE * rise:
                # Two sections that the deck line has joined at their tops.
                yield from ((side, piece[: top + 1]), (side, piece[top:][::-1]))
            else:
                yield side, piece if swept_area(piece) >= 0 else piece[::-1]


def frames_about(page: Page, centre: float, low: float, high: float) -> tuple[list[Frame], list[Floats]]:
    """The sections at about these heights, and the tall curves among them that are none."""
    height = high - low
    box = (centre - WIDEST * height, low - height / 3), (centre + WIDEST * height, high + height / 2)
    inside = [k for k in np.flatnonzero(page.within(*box)).tolist() if not _is_a_disc(page.curves[k], height)]
    pieces = [(Frame((piece,), side, page.layers[k]), k) for k in inside for side, piece in pieces_of(page, k, centre)]
    pieces = _without_those_that_pass(page, centre, pieces, height)
    floors = [frame.pieces[0] for frame, _ in pieces if frame.pieces[0][0, 0] < FLAT_KEEL * height]
    loose = [(f, k) for f, k in pieces if (np.ptp(f.pieces[0], axis=0) > np.array([MEETS, LOWEST]) * height).all()]
    loose.sort(key=lambda pair: pair[0].pieces[0][0, 0])
    width = max((f.pieces[0][:, 0].max() for f, _ in loose if _is_rooted(f.pieces[0], height)), default=0)
    base = page.ruled(ACROSS, (low - height, low + height / 3), (centre - width, centre + width), width / 2)
    rooted, unused = [], []
    for frame, k in loose:
        piece, whole = frame.pieces[0], None
        if _is_rooted(piece, height):
            whole = np.vstack([piece[0] * (0, 1), piece]) if piece[0, 0] else piece
            frame = replace(frame, gap=float(piece[0, 0]))
        elif piece[0, 0] <= width:
            whole = _led_in(piece, np.append(base, low), floors, height)
        if whole is not None and (not is_straight(piece, 1e-3) or piece[:, 0].max() < 0.7 * width):
            rooted.append((replace(frame, pieces=(whole,)), k))
            width = max(width, piece[:, 0].max())
        elif (
            piece[:, 0].max() <= width
            and np.ptp(piece[:, 1]) > height / 2
            and piece[-1, 0] > FLAT_KEEL * height
            and len(piece) > 3
        ):
            unused.append(piece * (frame.side, 1) + (centre, 0))
    rooted = _trimmed(page, centre, [(_without_camber(frame, low + height / 2), k) for frame, k in rooted], height)
    frames = _distinct(_stacked(rooted, low + LOBE * height, height), height)
    return (_with_open_sides(frames, width, height) if frames else []), unused


def _without_those_that_pass(
    page: Page, centre: float, pieces: list[tuple[Frame, int]], height: float
) -> list[tuple[Frame, int]]:
    """Where the body plan lies over the profile, its sections end on the centreline and the buttocks run through."""
    if not pieces:
        return pieces
    lines, reach = [frame.pieces[0] for frame, _ in pieces], page.boxes[[k for _, k in pieces], :, 0] - centre
    is_cut, widths = np.array([line[0, 0] == 0 for line in lines]), np.array([line[:, 0].max() for line in lines])
    runs_through = is_cut & (np.abs(reach).min(axis=1) > FLAT_KEEL * height)
    is_drawn_to = is_cut & (page.ends_at(np.array([(centre, line[0, 1]) for line in lines])) > 0)
    passes = runs_through & ~is_drawn_to & (np.abs(reach.mean(axis=1)) > MEETS * height)
    if (is_cut & ~passes).sum() < 3:  # The two bodies may have been joined at the keel.
        passes &= [np.abs(page.curves[k][:, 0] - centre).min() > 1e-6 * height for _, k in pieces]
    else:
        usual = widths[is_drawn_to if is_drawn_to.sum() > 2 else is_cut & ~passes]
        passes |= runs_through & (widths > WIDER * np.quantile(usual, 0.7))
    return [pair for pair, flag in zip(pieces, passes, strict=True) if not flag]


def _without_camber(frame: Frame, lowest: float) -> Frame:
    """A section that goes on round a nearly flat deck ends at the deck edge."""
    piece = frame.pieces[0]
    corners = np.flatnonzero(turns_of(piece)[1] > CORNER)
    if piece[-1, 0] or not len(corners) or piece[-1, 1] < lowest:
        return frame
    (y, z), rise = piece[corners[-1]], piece[-1, 1] - piece[corners[-1], 1]
    is_a_deck = 0 <= rise < CAMBER * y and np.ptp(piece[corners[-1] :, 1]) < rise + y / 200
    return replace(frame, pieces=(piece[: corners[-1] + 1],), camber=rise) if is_a_deck and z > lowest else frame


def _is_a_disc(curve: Floats, height: float) -> bool:
    """A propeller's circle, or half of it."""
    radius = np.ptp(curve[:, 1]) / 2
    if len(curve) < 20 or abs(curve[0, 0] - curve[-1, 0]) > MEETS * height or not height / 8 < radius < height / 2.2:
        return False
    across = (curve[:, 0].min() + curve[:, 0].max()) / 2 if np.array_equal(curve[0], curve[-1]) else curve[0, 0]
    return bool(np.ptp(np.hypot(curve[:, 0] - across, curve[:, 1] - curve[:, 1].min() - radius)) < 2e-3 * radius)


def _is_rooted(piece: Floats, height: float) -> bool:
    # A diagonal falls in one straight line, and may have been joined to the side of the grid.
    rises = piece[-1, 1] > piece[0, 1] and piece[1, 1] > piece[0, 1] - height / 4
    return bool(rises and piece[0, 0] < (FLAT_KEEL if np.ptp(piece[:, 1]) > height / 3 else ROOTED) * height)


def _led_in(piece: Floats, base: Floats, floors: list[Floats], height: float) -> Floats | None:
    """A section that is drawn only from where it leaves the bottom, led in along the baseline or another curve."""
    if piece[-1, 1] < piece[0, 1] + height / 30 or is_straight(piece, 1e-3):
        return None
    leaving = resampled(piece, 40)[1] - piece[0]
    if leaving[0] <= 0:
        return None
    start = shapely.Point(piece[0])
    for floor in floors:
        line = shapely.LineString(floor)
        if line.distance(start) < MEETS * height and (place := line.project(start)) > 0:
            arriving = piece[0] - shapely.get_coordinates(line.interpolate(max(place - height / 50, 0)))[0]
            if arriving @ leaving > 0.9 * np.linalg.norm(arriving) * np.linalg.norm(leaving):
                return np.vstack([floor[:1] * (0, 1), floor[1:][girths(floor)[1:] < place - MEETS * height], piece])
    is_on_the_base = (
        np.abs(base - piece[0, 1]).min() < MEETS * height and piece[0, 1] <= piece[:, 1].min() + MEETS * height
    )
    return np.vstack([[0, piece[0, 1]], piece]) if is_on_the_base and leaving[0] > leaving[1] / 2 else None


def _trimmed(page: Page, centre: float, found: list[tuple[Frame, int]], height: float) -> list[tuple[Frame, int]]:
    """Without the deck line, which runs through the sections' tops and may have been joined to one of them."""
    tops, trimmed = np.array([(*frame.top, frame.side) for frame, _ in found]).reshape(-1, 3), []
    for frame, k in found:
        piece = frame.pieces[0]
        others = np.unique(tops[(tops[:, 2] == frame.side) & (tops[:, :2] != frame.top).any(axis=1), :2], axis=0)
        inboard = others[others[:, 0] < piece[:, 0].max() - ROOTED * height]
        passed = inboard[distances(inboard, [piece]) < 2 * MEETS * height]
        if len(passed) > 1:
            first = np.searchsorted(
                girths(piece), shapely.line_locate_point(shapely.LineString(piece), shapely.points(passed)).min()
            )
            joints = np.flatnonzero(page.ends_at(piece * (frame.side, 1) + (centre, 0)) > 1)
            if (end := _end_of_the_section(piece, int(first), joints, len(passed))) is not None:
                frame = replace(frame, pieces=(piece[: end + 1],), camber=0.0)
                if np.ptp(frame.pieces[0][:, 1]) < height / 5:
                    continue
        trimmed.append((frame, k))
    return trimmed


def _end_of_the_section(piece: Floats, first: int, joints: Ints, passed: int) -> int | None:
    """Before the first top that a curve passes: its last joint if it has few, or a corner, or its widest point."""
    upper = np.flatnonzero(piece[:first, 1] > piece[0, 1] + np.ptp(piece[:, 1]) / 2)
    if not len(upper):
        return 0 if passed > 2 else None
    if 0 < len(joints := joints[(joints >= upper[0]) & (joints < first)]) < 3:
        return int(joints[-1])
    widest = first - 1 - int(piece[:first][::-1, 0].argmax())
    corners = upper[np.abs(turns_of(piece)[1][upper]) > CORNER]
    corners = corners[(corners >= widest) | (piece[corners, 0] > 0.98 * piece[widest, 0])]
    return int(corners[-1]) if len(corners) else widest if passed > 2 else None


def _stacked(found: list[tuple[Frame, int]], highest_lobe: float, height: float) -> list[Frame]:
    """Each bulb or boss goes under the curve that it was drawn with, or else under the lowest free one above it."""
    is_lobe = [frame.top[0] < MEETS * height and frame.top[1] < highest_lobe for frame, _ in found]
    lobes = [pair for pair, flag in zip(found, is_lobe, strict=True) if flag]
    uppers = sorted(
        (pair for pair, flag in zip(found, is_lobe, strict=True) if not flag), key=lambda p: p[0].pieces[0][0, 1]
    )
    frames, alone = [frame for frame, _ in uppers], []

    def fits(lobe: Frame, at: int) -> bool:
        upper = frames[at]
        return (
            upper.side == lobe.side
            and upper.layer == lobe.layer
            and upper.pieces[0][0, 1] >= lobe.top[1] - MEETS * height
        )

    lobes.sort(key=lambda pair: (pair[1] not in {k for _, k in uppers}, -swept_area(pair[0].pieces[0])))
    for lobe, k in lobes:
        free = [at for at in range(len(frames)) if fits(lobe, at)]
        own = [at for at in free if uppers[at][1] == k] or [at for at in free if len(frames[at].pieces) == 1]
        if own:
            pieces = (*lobe.pieces, *frames[own[0]].pieces)
            frames[own[0]] = replace(frames[own[0]], pieces=pieces, has_a_loose_lobe=uppers[own[0]][1] != k)
        else:
            alone.append(replace(lobe, has_a_loose_lobe=True))
    return frames + alone


def _distinct(frames: list[Frame], height: float) -> list[Frame]:
    """Without the curves that were drawn twice, and the scraps that lie on a longer one."""
    kept: list[Frame] = []
    for frame in sorted(frames, key=lambda frame: -sum(girths(piece)[-1] for piece in frame.pieces)):
        probes, rise = resampled(frame.pieces[-1], 24), frame.top[1] - frame.pieces[0][0, 1]
        is_scrap = rise < height / 2
        covers = [
            other
            for other in kept
            if other.side == frame.side
            and other.layer == frame.layer
            and (is_scrap or np.abs(other.top - frame.top).max() < MEETS * height / 20)
            and len(other.pieces) >= len(frame.pieces)
        ]
        same = next((other for other in covers if distances(probes, other.pieces).max() < MEETS * height / 20), None)
        if same is None:
            kept.append(frame)
        elif not is_scrap:
            kept[kept.index(same)] = replace(same, copies=same.copies + 1)
    return kept


def _with_open_sides(frames: list[Frame], width: float, height: float) -> list[Frame]:
    """Mark the sections that end as they reach the greatest breadth, well below the others' tops."""
    usual = np.quantile([frame.top[1] for frame in frames], 0.75)

    def stops(frame: Frame) -> bool:
        piece = frame.pieces[-1]
        on_the_side = piece[piece[:, 0] > frame.top[0] - MEETS * height / 20, 1]
        is_low = frame.top[1] < usual - height / 10 and frame.top[0] > width - MEETS * height
        run, rise = np.abs(piece[-1] - piece[-2])
        is_low &= (
            sum(
                abs(other.top[1] - frame.top[1]) < MEETS * height / 4 and other.top[0] < frame.top[0] - MEETS * height
                for other in frames
            )
            < 2
        )
        return bool(is_low and np.ptp(on_the_side) < height / 12 and run < UPRIGHT_SIDE * rise)

    return [replace(frame, stops_at_the_side=stops(frame)) for frame in frames]
