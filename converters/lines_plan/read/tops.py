"""Where the sections end: some stop short at the flat of the side, some go on up a bulwark, some round the deck."""

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.polylines import beyond, corners_of, crossings_of, distances, resampled

# A section turns by more than so many radians at the deck edge.
DECK_CORNER = 0.5
# A cambered deck rises by less than this share of its half-breadth, and is drawn over at least the second share of
# the ship's.
CAMBER, WIDE = 0.12, 0.8
# A section lies on the flat of the side within the first share of the half-breadth, and ends there within the second.
ON_THE_SIDE, AT_THE_SIDE = 3e-4, 5e-3
# It leans by less than this there.
UPRIGHT = 0.3
# As shares of the depth: a section that stops short runs less than the first up the side, and ends more than the
# second below its neighbours.
SHORT_RUN, STOPS_SHORT = 1 / 12, 0.05
# A line within this share of the half-breadth of some sections' tops is their deck edge.
THROUGH_THE_TOPS = 2e-3
# Halfway across, a camber has at least this share of its rise. A sheer line is hollow, and has less.
HALFWAY_RISE = 0.45


def deck_point(line: Floats) -> Floats:
    """The deck edge of a section: its top, or the corner at which its deck begins."""
    corners = corners_of(line, DECK_CORNER)
    point: Floats = line[-1]
    if point[0] == 0 and len(corners) and line[corners[-1], 1] > (line[0, 1] + point[1]) / 2:
        point = line[corners[-1]]
    return point


def shell_of(line: Floats) -> Floats:
    """A section up to its deck edge."""
    return line[: int(np.flatnonzero((line == deck_point(line)).all(axis=1))[-1]) + 1]


def led_to(line: Floats, height: float) -> Floats | None:
    """A section cut off at a height, or continued upright to it. Nothing is left of one that lies above."""
    if line[-1, 1] <= height:
        return line if line[-1, 1] == height else np.vstack([line, [line[-1, 0], height]])
    return beyond(line, 1, height, -1)[0] if line[0, 1] < height else None


def stopping_short(sections: dict[float, Floats]) -> dict[float, float]:
    """The height of its neighbours' tops, for each section that ends where it meets the flat of the side."""
    points = np.concatenate(list(sections.values()))
    half_breadth, depth = points[:, 0].max(), np.ptp(points[:, 1])
    at_the_side = {x: line for x, line in sections.items() if ends_on_the_side(line, half_breadth)}
    # How far below its neighbours each may end: hardly at all if it only just reaches the side.
    slack = {}
    for x, line in at_the_side.items():
        run = np.ptp(line[line[:, 0] > line[-1, 0] - ON_THE_SIDE * half_breadth, 1])
        is_shared = sum(abs(other[-1, 1] - line[-1, 1]) < depth / 50 for other in at_the_side.values()) > 1
        if run < SHORT_RUN * depth or line[-1, 1] < points[:, 1].min() + depth / 2:
            slack[x] = STOPS_SHORT * depth
        elif not is_shared:
            slack[x] = 2 * STOPS_SHORT * depth
    whole = np.array([(x, *deck_point(line)) for x, line in sections.items() if x not in slack]).reshape(-1, 3)
    whole, heights = whole[whole[:, 1] > 0], {}
    if not len(whole):
        return {}
    for x in slack:
        beside = np.concatenate([whole[whole[:, 0] < x][-1:, 2], whole[whole[:, 0] > x][:1, 2]])
        if sections[x][-1, 1] < beside.min() - slack[x]:
            heights[x] = float(beside.min())
    return heights


def ends_on_the_side(line: Floats, half_breadth: float) -> bool:
    """Whether a section ends on the flat of the side, where a draughtsman may stop short of the deck."""
    run, rise = np.abs(np.diff(resampled(line, 200)[-2:], axis=0)[0])
    return bool(line[-1, 0] > (1 - AT_THE_SIDE) * half_breadth and run < UPRIGHT * rise)


def is_an_edge(line: Floats, sections: dict[float, Floats], sheers: list[Floats]) -> bool:
    """Whether a line of the body plan crosses the aft or the fore sections where the profile's lines pass them.

    It then runs along the ship, as a deck edge does, and not across it.
    """
    near = np.ptp(line[:, 1]) / 10 + THROUGH_THE_TOPS * line[:, 0].max() / 4
    middle = (min(sections) + max(sections)) / 2
    aft_body: list[bool] = []
    fore_body: list[bool] = []
    for x, section in sections.items():
        link = shapely.shortest_line(shapely.LineString(line), shapely.LineString(section))
        y, z = link.coords[0]
        if link.length < near and y < WIDE * line[:, 0].max():
            body = fore_body if x > middle else aft_body
            body.append(bool((np.abs(crossings_of(sheers, 0, x, near) - z) < near).any()))
    return any(3 * sum(body) > 2 * len(body) for body in (aft_body, fore_body))


def camber_of(line: Floats, tops: Floats, half_breadth: float) -> float:
    """The rise at the greatest breadth of a deck that is drawn in the body plan, or zero if the line is none.

    The deck edge also runs in to the centreline there, but through the tops of the sections.
    """
    line = line if line[0, 0] > line[-1, 0] else line[::-1]
    (y, z), (inner, crown) = line[0], line[-1]
    rise, near = crown - z, THROUGH_THE_TOPS * half_breadth
    if inner > near or y < WIDE * half_breadth or not near < rise < CAMBER * y or line[:, 1].max() > crown + near:
        return 0.0
    if np.interp(y / 2, *line[::-1].T) < z + HALFWAY_RISE * rise:
        return 0.0
    inboard = tops[(tops[:, 0] > y / 20) & (tops[:, 0] < y) & (tops[:, 1] > z + rise / 10)]
    on_it = inboard[distances(inboard, [line]) < min(near, rise / 10), 0]
    # Near the side a top may lie on a true camber by chance, so it takes one more there.
    if len(on_it) > 2 or np.count_nonzero(on_it < WIDE * y) > 1:
        return 0.0
    return float(rise * (half_breadth / y) ** 2)
