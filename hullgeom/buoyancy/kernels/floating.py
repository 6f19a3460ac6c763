"""Floating positions at a given heel.

The waterplane's moments are the exact derivatives of volume and trimming moment, so Newton's method in sinkage and
pitch takes two or three cuts from a near start. Where it strays, a bracketed search in each of the two takes over.
"""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.cones import Cut
from hullgeom.buoyancy.kernels.cut import covers, cut, gather, half_size
from hullgeom.buoyancy.kernels.tree import NODE_AREA, Body
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, axes, dot, pitch_of, reach
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel, routine

# Newton's last step is applied to the result without another cut. It may move the water by this share of the mean
# immersed depth, which leaves an error of about its square.
LAST_STEP = 1e-6
NEWTON_STEPS = 8
# Half the width of the band that Newton's steps share, in mean triangle sizes. It affects speed alone.
BAND = 0.2
# The bracketed search ends when volume and lever are within this share of the load and of the body's size.
RESIDUAL = 1e-11
# Sums over the whole body carry this share of its bounding box as rounding noise.
VOLUME_NOISE = 1e-15
SEARCH_STEPS = 200
LARGEST_PITCH_STEP = math.radians(5)
LARGEST_PITCH = math.radians(89)
# Below this share of the whole hull's displacement, rounding would decide where the centre of buoyancy lies.
LIGHTEST = 1e-7
# No ship in service pitches this far at rest, so the centre of gravity is probably mistaken.
LARGE_PITCH = math.radians(10)

# Columns of what `float_at_heels` returns.
LEVER, DRAFT, TRIM, PITCH, HEIGHT, OUTCOME = range(6)
FLOATS, NO_CONVERGENCE, UPENDS = 0.0, 1.0, 2.0


class Target(NamedTuple):
    """A volume to displace, and the centre of gravity from the body's centre."""

    volume: float
    cog: Vector


class Position(NamedTuple):
    """A floating position, the righting lever there, and how the position changes with heel."""

    outcome: float
    pitch: float
    height: float
    lever: float
    pitch_rate: float
    height_rate: float


@helper
def _failed(outcome: float) -> Position:
    return Position(outcome, math.nan, math.nan, math.nan, math.nan, math.nan)


@helper
def _bow_up_moment(now: Cut, level: Axes, load: Target) -> float:
    return dot(now.solid.moment, level.ahead) - now.solid.volume * dot(load.cog, level.ahead)


@helper
def _pitch_stiffness(now: Cut, level: Axes, load: Target) -> float:
    """The stiffness in pitch: volume times the longitudinal metacentric height."""
    plane = now.plane
    inertia = plane.xx - plane.x**2 / plane.area if plane.area > 0 else 0.0
    return inertia + dot(now.solid.moment, level.up) - now.solid.volume * dot(load.cog, level.up)


@helper
def next_position(now: Cut, level: Axes, load: Target, pitch: float, height: float, free: bool) -> Position:
    """The position after one more step of Newton's method from the cut at `pitch` and `height`."""
    plane, solid = now.plane, now.solid
    cog_x, cog_y = dot(load.cog, level.ahead), dot(load.cog, level.port)
    if not plane.area > 0:
        return Position(FLOATS, pitch, height, cog_y - dot(solid.moment, level.port) / solid.volume, 0.0, 0.0)
    centre_x, centre_y = plane.x / plane.area, plane.y / plane.area
    lacking = load.volume - solid.volume
    stiffness = _pitch_stiffness(now, level, load)
    compliance = 1 / stiffness if free and stiffness > 0 else 0.0
    turn = -(_bow_up_moment(now, level, load) + lacking * (centre_x - cog_x)) * compliance
    rise = lacking / plane.area - centre_x * turn
    lever = cog_y - (dot(solid.moment, level.port) + plane.y * rise + plane.xy * turn) / load.volume

    # Heeling about the ship's x axis rolls it about the level axis and yaws it about the vertical.
    roll, yaw = level.ahead[0], -level.up[0]
    pitch_rate = (roll * (plane.xy - plane.x * centre_y) + yaw * load.volume * lever) * compliance
    return Position(FLOATS, pitch + turn, height + rise, lever, pitch_rate, roll * centre_y - centre_x * pitch_rate)


@routine
def _newton(body: Body, load: Target, heel: float, pitch: float, height: float, free: bool) -> Position:
    size = half_size(body)
    half_width = BAND * math.sqrt(body.nodes[1, NODE_AREA] / len(body.triangles))
    level = axes(heel, pitch)
    band = gather(body, level.up, height, half_width)
    for _ in range(NEWTON_STEPS):
        if not covers(body, band, level.up, height):
            band = gather(body, level.up, height, half_width)
        now = cut(body, band, level, height)
        if not now.plane.area > 0 or (free and not _pitch_stiffness(now, level, load) > 0):
            break
        better = next_position(now, level, load, pitch, height, free)
        moved = abs(better.height - height) + abs(better.pitch - pitch) * reach(size, level.ahead)
        if moved <= LAST_STEP * min(load.volume / now.plane.area, reach(size, level.up)):
            return better
        if abs(better.pitch - pitch) > LARGEST_PITCH_STEP or abs(better.pitch) > LARGEST_PITCH:
            break
        pitch, height, level = better.pitch, better.height, axes(heel, better.pitch)
    return _failed(NO_CONVERGENCE)


@routine
def _sink(body: Body, level: Axes, volume: float, height: float) -> tuple[Cut, float]:
    """The cut that holds the volume, and its height; NaN if none was found."""
    size = half_size(body)
    high = reach(size, level.up)
    low = -high
    allowed = RESIDUAL * volume + VOLUME_NOISE * 8 * size[0] * size[1] * size[2]
    last_step = math.inf
    if not low < height < high:
        height = 0.0
    for _ in range(SEARCH_STEPS):
        now = cut(body, gather(body, level.up, height, 0.0), level, height)
        lacking = volume - now.solid.volume
        if abs(lacking) <= allowed:
            return now, height
        low, high = (height, high) if lacking > 0 else (low, height)
        step = lacking / now.plane.area
        if not (low < height + step < high and abs(step) < last_step):
            step = (low + high) / 2 - height
        height, last_step = height + step, abs(step)
    return now, math.nan


@routine
def _search(body: Body, load: Target, heel: float, pitch: float, height: float, free: bool) -> Position:
    """Pitch the way the moment turns the ship until it changes sign, then close in. This ends at a stable position."""
    allowed = RESIDUAL * max(half_size(body))
    low, high = -math.inf, math.inf
    last_step = math.inf
    for _ in range(SEARCH_STEPS):
        level = axes(heel, pitch)
        now, height = _sink(body, level, load.volume, height)
        if math.isnan(height):
            break
        moment = _bow_up_moment(now, level, load)
        if not free or abs(moment) <= allowed * load.volume or high - low <= RESIDUAL:
            return next_position(now, level, load, pitch, height, free)
        low, high = (low, pitch) if moment > 0 else (pitch, high)
        stiffness = _pitch_stiffness(now, level, load)
        length = min(abs(moment) / stiffness, LARGEST_PITCH_STEP) if stiffness > 0 else LARGEST_PITCH_STEP
        step = -math.copysign(length, moment)
        if high - low < math.inf and not (low < pitch + step < high and length < last_step):
            step = (low + high) / 2 - pitch
        if abs(pitch) >= LARGEST_PITCH and step * pitch > 0:
            return _failed(UPENDS)
        pitch, last_step = min(max(pitch + step, -LARGEST_PITCH), LARGEST_PITCH), abs(step)
    return _failed(NO_CONVERGENCE)


@helper
def _extrapolate(before: float, rate_before: float, last: float, rate: float, back: float, ahead: float) -> float:
    """Continue the cubic through two values and their rates, the first `back` before the last, by `ahead`."""
    if not 0 < abs(ahead) <= 2 * abs(back):
        return last + rate * ahead
    chord = (last - before) / back
    square, cube = (2 * rate + rate_before - 3 * chord) / back, (rate + rate_before - 2 * chord) / back**2
    return last + ahead * (rate + ahead * (square + ahead * cube))


@helper
def record(
    result: Floats, k: int, found: Position, origin: Vector, heel: float, trim: float, ap: float, fp: float
) -> None:
    """Fill a column of what `float_at_heels` returns, for a heel in degrees."""
    up = axes(math.radians(heel), found.pitch).up
    height = found.height + dot(origin, up)
    on_its_side = abs(heel) == 90
    result[LEVER, k], result[PITCH, k], result[HEIGHT, k] = found.lever, found.pitch, height
    result[DRAFT, k] = math.nan if on_its_side else (height - up[0] * (ap + fp) / 2) / up[2]
    result[TRIM, k] = math.nan if on_its_side else up[0] * (fp - ap) / up[2] if math.isnan(trim) else trim
    result[OUTCOME, k] = found.outcome


@kernel
def float_at_heels(
    nodes: Floats,
    triangles: Floats,
    centre: Floats,
    listed: Floats,
    queue: Ints,
    volume: float,
    cog: Floats,
    heels: Floats,
    trim: float,
    ap: float,
    fp: float,
) -> Floats:
    """The floating positions: a column for each heel in degrees, with the rows LEVER to OUTCOME.

    A `trim` of NaN is free.

    HEIGHT is that of the water above the ship's origin, measured along the vertical.
    """
    result = np.empty((OUTCOME + 1, len(heels)))
    body = Body(nodes, triangles, centre, listed, queue)
    origin = (centre[0], centre[1], centre[2])
    load = Target(volume, (cog[0] - centre[0], cog[1] - centre[1], cog[2] - centre[2]))
    free = math.isnan(trim)
    before = last = _failed(NO_CONVERGENCE)
    for k in range(len(heels)):
        heel = math.radians(heels[k])
        pitch, height = 0.0, 0.0
        if last.outcome == FLOATS:
            ahead = math.radians(heels[k] - heels[k - 1])
            back = math.radians(heels[k - 1] - heels[k - 2]) if before.outcome == FLOATS else math.nan
            pitch = _extrapolate(before.pitch, before.pitch_rate, last.pitch, last.pitch_rate, back, ahead)
            height = _extrapolate(before.height, before.height_rate, last.height, last.height_rate, back, ahead)
        if not free:
            pitch = pitch_of(heel, trim / (fp - ap))
        elif not abs(pitch) < LARGEST_PITCH_STEP:
            pitch = math.nan  # Far from level there may be two stable positions: always take the one found from level.
        found = _failed(NO_CONVERGENCE)
        if not math.isnan(pitch):
            found = _newton(body, load, heel, pitch, height, free)
        if found.outcome != FLOATS:
            found = _search(body, load, heel, 0.0 if free else pitch, height, free)
        before, last = last, found
        record(result, k, found, origin, heels[k], trim, ap, fp)
    return result
