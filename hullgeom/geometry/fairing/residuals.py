"""How far each point lies from the cubic through its neighbours: round its section, and along the ship.

Each family is linear in the moves of the points, so one sparse matrix says what any move does to the fairness.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.lines import KNUCKLE, Section
from hullgeom.geometry.loft.batten import batten
from hullgeom.geometry.mesh.topology import dot

# The points of a section stand for a curve if they are fewer than this, and else for a polyline.
FEW, IN_A_SPAN = 60, 4
# A move that meets the next section at less than this cosine says nothing about it.
GRAZING = 0.2
# A move that passes a span by this share of its length meets it, but for rounding.
AT_AN_END = 1e-9
BESIDE = np.array([-2, -1, 1, 2])


class Family(NamedTuple):
    """Residuals, and their change for a unit move of each point. The points are numbered through all the sections.

    The residual `rows[k]` changes by `factors[k]` when the point `points[k]` moves.
    """

    values: Floats
    rows: Ints
    points: Ints
    factors: Floats
    point_count: int


class _Rows(NamedTuple):
    """The rows of a family: for each residual, its value and the same number of points with their factors."""

    values: Floats
    points: Ints
    factors: Floats


def round_the_sections(sections: Sequence[Section], moves: Sequence[Floats]) -> Family:
    """The residuals of the points against their neighbours in the same section.

    `moves` holds the direction in which each point may move. No cubic spans a knuckle.
    """
    rows, first = [], 0
    for section, move in zip(sections, moves, strict=True):
        points, index = section.points, np.arange(len(section.points))
        is_break = section.marks == KNUCKLE
        beside = (index[:, None] + BESIDE).clip(0, len(index) - 1)
        is_known = (beside == index[:, None] + BESIDE) & _is_on_the_hull(section)[beside]
        offsets = points[beside] - points[:, None]
        along = dot(offsets, move[:, None, ::-1] * (-1, 1))
        is_known[:, [0, 3]] &= (
            is_known[:, 1:3] & ~is_break[beside[:, 1:3]] & (along[:, [0, 3]] * along[:, 1:3] > 1.1 * along[:, 1:3] ** 2)
        )
        fits = is_known[:, 1:3].all(axis=1) & (along[:, 1] * along[:, 2] < 0) & ~is_break & (points[:, 0] > 0)
        weights = _weights(along[fits], is_known[fits])
        factors = -weights * dot(move[beside[fits]], move[fits, None])
        values = -(weights * dot(offsets[fits], move[fits, None])).sum(axis=1)
        rows.append(
            _Rows(values, first + np.column_stack([index[fits], beside[fits]]), np.insert(factors, 0, 1, axis=1))
        )
        first += len(index)
    return _family(rows, first)


def along_the_ship(sections: Sequence[Section], moves: Sequence[Floats]) -> Family:
    """The residual of each point against the places where its line of move meets the two sections on each side."""
    firsts = np.cumsum([0] + [len(section.points) for section in sections])
    traces, rows = [_trace(section) for section in sections], []
    for s in range(1, len(sections) - 1):
        points, move, others = sections[s].points, moves[s], (s + BESIDE).clip(0, len(sections) - 1)
        reach, place, cosine = np.array([_met(points, move, *traces[k]) for k in others]).transpose(1, 2, 0)
        is_known = (np.abs(cosine) > GRAZING) & (others == s + BESIDE)
        is_known[:, [0, 3]] &= is_known[:, 1:3]
        fits = is_known[:, 1:3].all(axis=1) & (points[:, 0] > 0)
        along = np.array([sections[k].x - sections[s].x for k in others])
        weights = _weights(np.broadcast_to(along, is_known.shape)[fits], is_known[fits])
        last = np.array([len(sections[k].points) - 1 for k in others])
        below = np.minimum(place[fits].astype(int), np.maximum(last - 1, 0))
        share, ends = place[fits] - below, firsts[others] + np.array([below, np.minimum(below + 1, last)])
        # A point that moves square to its own section shifts that section further along this line.
        gain = weights / np.where(is_known[fits] & np.ptp(move, axis=0).any(), cosine[fits], 1)
        factors = np.hstack([np.ones((fits.sum(), 1)), -gain * (1 - share), -gain * share])
        fitted = firsts[s] + np.flatnonzero(fits)
        rows.append(_Rows(-(weights * reach[fits]).sum(axis=1), np.column_stack([fitted, *ends]), factors))
    return _family(rows, int(firsts[-1]))


def _is_on_the_hull(section: Section) -> Bools:
    """Which points lie on the hull. In a grid, a zero only says that there is no hull."""
    flags: Bools = (section.points[:, 0] > 0) | (not section.sampled)
    return flags


def _weights(places: Floats, is_known: Bools) -> Floats:
    """Lagrange's weights of the known places for the value at zero."""
    others = is_known[:, None] & is_known[..., None] & ~np.eye(4, dtype=bool)
    gaps = np.where(others, places[:, None] - places[..., None], 1)
    weights: Floats = np.where(others, places[:, None] / np.where(gaps == 0, np.inf, gaps), 1).prod(axis=2) * is_known
    return weights


def _trace(section: Section) -> tuple[Floats, Floats, Bools]:
    """A polyline on the section, where each of its points lies among the given ones, and which spans are hull."""
    points, count = section.points, len(section.points)
    if section.sampled or not 2 < count < FEW or not np.diff(points, axis=0).any(axis=1).all():
        is_hull = _is_on_the_hull(section)
        spans = (is_hull[:-1] & is_hull[1:]) & (points[:-1, 0] + points[1:, 0] > 0)
        return points, np.arange(count, dtype=float), spans
    curve = batten(points, section.marks == KNUCKLE)
    line = curve.at(curve.dense(IN_A_SPAN))
    return line, np.arange(len(line)) / IN_A_SPAN, line[:-1, 0] + line[1:, 0] > 0


def _met(points: Floats, move: Floats, line: Floats, places: Floats, is_hull: Bools) -> Floats:
    """Rows of how far along its move each point meets a polyline, where on that, and the cosine (0 for never)."""
    if len(line) < 2:
        return np.zeros((3, len(points)))
    across = move[:, ::-1] * (-1, 1)
    own = dot(across, points)
    aside = (across if np.ptp(move, axis=0).any() else across[:1]) @ line.T  # Parallel moves need only one row.
    # Only the few spans whose ends are not plainly on one side of a point's move can meet it.
    slack = AT_AN_END * np.ptp(line, axis=0).sum()
    is_left, is_right = aside > own[:, None] + slack, aside < own[:, None] - slack
    may_meet = is_hull & ~(is_left[:, :-1] & is_left[:, 1:]) & ~(is_right[:, :-1] & is_right[:, 1:])
    row, k = np.divmod(np.flatnonzero(may_meet), len(is_hull))
    before, after = (dot(across[row], line[at]) - own[row] for at in (k, k + 1))
    rise = after - before
    share = -before / np.where(rise == 0, np.nan, rise)
    start, end = (dot(move[row], line[at]) - dot(move[row], points[row]) for at in (k, k + 1))
    reach = start + share * (end - start)
    cosine = rise / np.maximum(np.linalg.norm(line[k + 1] - line[k], axis=1), 1e-300)
    met = np.array([reach, places[k] + share.clip(0, 1) * (places[k + 1] - places[k]), cosine])
    order = np.lexsort((np.abs(reach), row))
    order = order[(share[order] > -AT_AN_END) & (share[order] < 1 + AT_AN_END)]
    nearest = order[np.diff(row[order], prepend=-1) > 0]
    found = np.zeros((3, len(points)))
    found[:, row[nearest]] = met[:, nearest]
    return found


def _family(rows: list[_Rows], count: int) -> Family:
    if not rows:
        return Family(np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), count)
    values, points, factors = (np.concatenate(column) for column in zip(*rows, strict=True))
    is_real = np.abs(factors) > 1e-7
    return Family(values, np.nonzero(is_real)[0], points[is_real], factors[is_real], count)
