"""Give each section its station, and each waterline its height, by how well the views then agree."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.frames import Frame
from hullgeom.converters.drawing.half_breadths import APART, DENSE, EXACT, Plan
from hullgeom.geometry.wires.polylines import beyond, crossings, crossings_of, distances, is_straight, passing
from hullgeom.geometry.wires.wireframe import Level

# A curve is a waterline, or a section is at all near a place, within this share of the half-breadth on average.
IDENTIFIED = 0.012
# A section is plainly at a station if it misses by less than the first share of the half-breadth, or by less than so
# many times what is usual on this sheet.
CLOSE, USUAL = 1.5e-3, 4.0


def halves(curves: list[Floats], middle: float) -> list[Floats]:
    """Each curve is told apart aft and forward, since two may have been joined where they run together amidships."""
    return [piece for curve in curves for sense in (-1, 1) for piece in beyond(curve, 0, middle, sense)]


def waterlines_of(plan: Plan, body: BodyPlan, heights: Floats) -> list[Level]:
    """The plan's curves that have the sections' breadths at one of the heights."""
    width, found = body.extent[0], []
    for curve in halves(plan.curves, float(np.mean(plan.span))) if len(heights) else ():
        misses, at_the_top = [], []
        for x, s in plan.places.items():
            for y in crossings(curve, 0, x)[:2]:
                misses.append(distances(np.column_stack([np.full(len(heights), y), heights]), body.frames[s].pieces))
                at_the_top.append(abs(y - body.frames[s].top[0]))
        if not misses or (is_straight(curve, 1e-4) and np.ptp(curve[:, 1]) < EXACT * width):
            continue
        scores = np.minimum(misses, APART * width).mean(axis=0)
        is_deck = np.mean(np.minimum(at_the_top, APART * width)) < scores.min() - EXACT * width / 2
        if scores.min() < IDENTIFIED * width and not is_deck:
            found.append((float(heights[scores.argmin()]), curve))
    return found


class Evidence:
    """The points at which the waterlines and the buttocks pass some places along the ship."""

    def __init__(self, x: Floats, body: BodyPlan, waterlines: list[Level], buttocks: list[Level]) -> None:
        self.x, (self._width, _, self._top), near = x, body.extent, EXACT * body.extent[0]
        tables = [np.empty((0, 3))]
        for kind, curves in enumerate((waterlines, buttocks)):
            for level, line in curves:
                # A curve that ends on a station is read just inside its end, clear of any transom.
                j, other = passing([line], x.clip(line[:, 0].min() + near / 2, line[:, 0].max() - near / 2))
                reaches = (x[j] > line[:, 0].min() - near) & (x[j] < line[:, 0].max() + near)
                tables.append(np.insert(np.column_stack([j, other])[reaches], 2 - kind, level, axis=1))
        table = np.concatenate(tables)
        self._column, self._points = table[:, 0].astype(int), table[:, 1:]
        self._levels = np.unique([z for z, _ in waterlines])
        # A waterline that stops short of a station says that the section has no breadth there, or the greatest.
        present = [np.isin(np.arange(len(x)), self._column[self._points[:, 1] == z]) for z in self._levels]
        self._is_absent = ~np.array(present, dtype=bool).reshape(-1, len(x))

    def misses(self, frames: list[Frame]) -> Floats:
        """How far each section lies from them at each place, on average."""
        points, width, rows = self._points, self._width, []
        for frame in frames:
            pieces = [*frame.pieces, *[np.array([frame.top, (frame.top[0], self._top)])] * frame.stops_at_the_side]
            # On the centreline, the profile also passes the deck.
            counts = (points[:, 0] > 0) | (points[:, 1] < frame.top[1] - 0.02 * width) | (frame.top[0] == 0)
            own = np.minimum(distances(points, pieces), APART * width) * counts
            spare = np.array([_lead(frame.pieces, z, width) for z in self._levels]) @ self._is_absent
            count, total = (np.bincount(self._column, each, len(self.x)) for each in (counts, own))
            rows.append(np.where(count > 0, (total + spare / 4) / np.maximum(count, 1), APART * width))
        return np.array(rows).reshape(len(frames), len(self.x))


def _lead(pieces: tuple[Floats, ...], z: float, width: float) -> float:
    """How plainly a section has hull at a height, short of the greatest breadth."""
    y = crossings_of(pieces, 1, z).max(initial=0)
    return float(min(y, width - y, APART * width, max(z - min(piece[:, 1].min() for piece in pieces), 0)))


def restacked(plan: Plan, body: BodyPlan, waterlines: list[Level]) -> BodyPlan:
    """With each bulb or boss that was drawn apart under the section with which it fits the waterlines best."""
    if not (loose := [frame for frame in body.frames if frame.has_a_loose_lobe]):
        return body
    evidence = Evidence(np.union1d(plan.stations, np.linspace(*plan.span, DENSE // 2)), body, waterlines, [])
    lobes = [Frame(frame.pieces[:1], frame.side, frame.layer) for frame in loose]
    frames = [replace(f, pieces=f.pieces[f.has_a_loose_lobe :], has_a_loose_lobe=False) for f in body.frames]
    frames = [frame for frame in frames if frame.pieces]
    bare, alone = (evidence.misses(own).min(axis=1) for own in (frames, lobes))
    cost = np.full((len(lobes), len(frames) + len(lobes)), body.extent[0])
    for k, lobe in enumerate(lobes):
        cost[k, len(frames) + k] = alone[k]
        for s, frame in enumerate(frames):
            if frame.side == lobe.side and frame.pieces[0][0, 1] >= lobe.top[1] - EXACT * body.extent[0]:
                cost[k, s] = evidence.misses([replace(frame, pieces=lobe.pieces + frame.pieces)]).min() - bare[s]
    for k, s in enumerate(linear_sum_assignment(cost)[1].tolist()):
        if s < cost.shape[1] - len(lobes):
            frames[s] = replace(frames[s], pieces=lobes[k].pieces + frames[s].pieces)
        else:
            frames.append(lobes[k])
    return replace(body, frames=frames)


def placed(
    plan: Plan, body: BodyPlan, waterlines: list[Level], buttocks: list[Level], tops: list[Floats]
) -> dict[float, int]:
    """By x, the number of each section: at a station line if it fits one, and else where it fits best.

    `tops` are the profile's curves, which tell apart sections that differ only in their height.
    """
    width, (aft, fore), x = body.extent[0], plan.span, plan.stations
    misses = Evidence(x, body, waterlines, buttocks).misses(body.frames) if len(x) else np.empty((len(body.frames), 0))
    cost = misses + _tie_breaks(x, body, plan, tops)
    rows, columns = linear_sum_assignment(np.minimum(cost, APART * width / 2))
    limit = max(CLOSE * width, USUAL * float(np.median(misses[rows, columns])) if len(x) else 0)
    places = {
        float(x[j]): int(s)
        for s, j in zip(rows, columns, strict=True)
        if misses[s, j] < min(limit, 3 * misses[s].min() + CLOSE * width)
    }
    if rest := [s for s in range(len(body.frames)) if s not in places.values()]:
        dense = Evidence(np.linspace(aft, fore, DENSE), body, waterlines, buttocks)
        coarse = dense.misses([body.frames[s] for s in rest]) + _tie_breaks(dense.x, body, plan, tops)[rest]
        for s, k in zip(rest, coarse.argmin(axis=1).tolist(), strict=True):
            fine = np.linspace(dense.x[max(k - 1, 0)], dense.x[min(k + 1, DENSE - 1)], 41)
            own = Evidence(fine, body, waterlines, buttocks).misses([body.frames[s]])[0]
            free = np.where(np.isin(x, list(places)), np.inf, misses[s])
            is_at_a_station = free.min(initial=np.inf) < 2 * own.min() + CLOSE * width
            is_at_a_station |= bool(len(x)) and abs(x[free.argmin()] - fine[own.argmin()]) < (fore - aft) / 1000
            at, missed = (x[free.argmin()], free.min()) if is_at_a_station else (fine[own.argmin()], own.min())
            is_clear = np.abs(np.array([*places, np.inf]) - at).min() > (fore - aft) / 500
            if is_clear and missed < max(limit, (IDENTIFIED if is_at_a_station else 3 * CLOSE) * width):
                places[float(at)] = s
    for j in np.argsort(cost.min(axis=0)):  # One section stands for all of the parallel body.
        s = int(cost[:, j].argmin())
        is_clear = np.abs(np.array([*places, np.inf]) - x[j]).min() > (fore - aft) / 50
        if is_clear and misses[s, j] < min(limit, 1.5 * misses[s].min() + EXACT * width / 2):
            places[float(x[j])] = s
    return dict(sorted(places.items()))


def _tie_breaks(x: Floats, body: BodyPlan, plan: Plan, tops: list[Floats]) -> Floats:
    """Small costs for a top that the profile does not show, and for the side that the first match did not use."""
    width = body.extent[0]
    j, heights = passing(tops, x)
    gaps = np.full((len(x), len(body.frames)), np.inf)
    np.minimum.at(gaps, j, np.abs(heights[:, None] - [frame.top[1] for frame in body.frames]))
    sides, middle = np.array([frame.side for frame in body.frames]), np.mean(plan.span)
    lean = sum(body.frames[s].side * (at - middle) for at, s in plan.places.items())
    is_crossed = sides[:, None] * (x - middle) * (lean or 1) < 0
    costs: Floats = np.minimum(gaps.T, APART * width) / 25 + is_crossed * EXACT * width / 5
    return costs
