"""Floating positions of a ship whose liquids stay level, and whose flooded spaces give no buoyancy.

Each body is a row of `members`. The buoyant ones come first and share the sea's surface: the hull with the density of
the sea, and each flooded space with minus that times its permeability. Each of the others is a tank with a surface of
its own. A body's sums are multiplied by its density, so "volume" is mass here. Positions are taken from the centre
of the first tree on the stack.
"""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.cones import Cut, Solid, Waterplane
from hullgeom.buoyancy.kernels.cut import cut, gather, vector_at
from hullgeom.buoyancy.kernels.floating import (
    FLOATS,
    LARGEST_PITCH,
    LARGEST_PITCH_STEP,
    NO_CONVERGENCE,
    RESIDUAL,
    SEARCH_STEPS,
    UPENDS,
)
from hullgeom.buoyancy.kernels.stack import Stack
from hullgeom.buoyancy.kernels.tree import HALF_SIZE, Body
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, axes, dot, minus, pitch_of, plus, reach, times
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel, routine

# A last step is applied without another cut. It may move a surface by this share of the depth below it, which leaves
# an error of about its square.
LAST_STEP = 5e-5
# The same for the first round at each heel, which only has to improve the pitch.
FIRST_STEP = 2e-2
# A surface below this share of the square of the body's size is rounding noise.
NO_SURFACE = 1e-12

# Columns of `members`. The pivot is the centre of the last surface found: the next turns about it.
TREE, DENSITY, MASS, PIVOT = 0, 1, 2, 3
MEMBER_COLUMNS = 6


class Inertia(NamedTuple):
    """Second moments of a surface about its own centre."""

    xx: float
    xy: float
    yy: float


class ShipPosition(NamedTuple):
    """A floating position. Angles are radians.

    Attributes:
        lever, slope: GZ, and its rate of change with heel.
        energy: The height of G above B. Its change with heel is the area under the GZ curve.
        height: That of the water above the ship's origin, along the vertical.
        gm, gm_solid: The metacentric height with and without the free surfaces.
        x, y, z: The centre of gravity, with the liquids where they lie.
    """

    outcome: float
    heel: float
    pitch: float
    pitch_rate: float
    height: float
    lever: float
    slope: float
    energy: float
    gm: float
    gm_solid: float
    x: float
    y: float
    z: float


POSITION_COLUMNS = len(ShipPosition._fields)


@helper
def _offset(stack: Stack, tree: int) -> Vector:
    return minus(vector_at(stack.centres, tree, 0), vector_at(stack.centres, 0, 0))


@helper
def _half_size(stack: Stack, tree: int) -> Vector:
    return vector_at(stack.nodes, stack.starts[tree, 0] + 1, HALF_SIZE)


@routine
def _weighed(stack: Stack, members: Floats, first: int, last: int, level: Axes, height: float) -> Cut:
    """The cut of the members from `first` up to `last` by one plane, each multiplied by its density."""
    mass, moment = 0.0, (0.0, 0.0, 0.0)
    area = x = y = xx = xy = yy = 0.0
    for row in range(first, last):
        tree, density = int(members[row, TREE]), members[row, DENSITY]
        nodes = stack.nodes[stack.starts[tree, 0] : stack.starts[tree + 1, 0]]
        triangles = stack.triangles[stack.starts[tree, 1] : stack.starts[tree + 1, 1]]
        body, offset = Body(nodes, triangles, stack.centres[tree], stack.listed, stack.queue), _offset(stack, tree)
        body_height = height - dot(offset, level.up)
        solid, plane = cut(body, gather(body, level.up, body_height, 0.0), level, body_height)
        ahead, port = dot(offset, level.ahead), dot(offset, level.port)
        mass += density * solid.volume
        moment = plus(moment, times(density, plus(solid.moment, times(solid.volume, offset))))
        area += density * plane.area
        x += density * (plane.x + ahead * plane.area)
        y += density * (plane.y + port * plane.area)
        xx += density * (plane.xx + ahead * (2 * plane.x + ahead * plane.area))
        xy += density * (plane.xy + ahead * plane.y + port * (plane.x + ahead * plane.area))
        yy += density * (plane.yy + port * (2 * plane.y + port * plane.area))
    return Cut(Solid(mass, moment, 0.0), Waterplane(area, x, y, xx, xy, yy))


@helper
def _inertia(plane: Waterplane) -> Inertia:
    x, y = plane.x / plane.area, plane.y / plane.area
    return Inertia(plane.xx - plane.x * x, plane.xy - plane.x * y, plane.yy - plane.y * y)


@helper
def _set_pivot(members: Floats, row: int, pivot: Vector) -> None:
    members[row, PIVOT], members[row, PIVOT + 1], members[row, PIVOT + 2] = pivot


@routine
def _settle(
    stack: Stack, members: Floats, first: int, last: int, level: Axes, allowed: float
) -> tuple[Vector, Inertia, bool]:
    """Find the level surface that holds the first member's mass.

    Returns the moment of that mass, or NaN; the surface's inertia; and whether the last step was small enough for a
    result.
    """
    tree, mass = int(members[first, TREE]), members[first, MASS]
    size, middle = _half_size(stack, tree), dot(_offset(stack, tree), level.up)
    depth = reach(size, level.up)
    low, high, last_step = middle - depth, middle + depth, math.inf
    height = dot(vector_at(members, first, PIVOT), level.up)
    if not low < height < high:
        height = middle
    for _ in range(SEARCH_STEPS):
        solid, plane = _weighed(stack, members, first, last, level, height)
        lacking = mass - solid.volume
        step = lacking / plane.area
        share = abs(step) / min(mass / plane.area, depth)
        if plane.area > NO_SURFACE * dot(size, size) and share <= allowed:
            across = plus(times(plane.x / plane.area, level.ahead), times(plane.y / plane.area, level.port))
            _set_pivot(members, first, plus(across, times(height + step, level.up)))
            slice_moment = times(lacking, plus(across, times(height + step / 2, level.up)))
            return plus(solid.moment, slice_moment), _inertia(plane), share <= LAST_STEP
        if abs(lacking) <= RESIDUAL * mass or high - low <= RESIDUAL * depth:
            _set_pivot(members, first, times(height, level.up))
            return plus(solid.moment, times(lacking, _offset(stack, tree))), Inertia(0.0, 0.0, 0.0), True
        low, high = (height, high) if lacking > 0 else (low, height)
        if not (low < height + step < high and abs(step) < last_step):
            step = (low + high) / 2 - height
        height, last_step = height + step, abs(step)
    return (math.nan, math.nan, math.nan), Inertia(0.0, 0.0, 0.0), True


@helper
def _failed(outcome: float, heel: float) -> ShipPosition:
    nan = math.nan
    return ShipPosition(outcome, heel, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan)


@routine
def _balance(
    stack: Stack, members: Floats, buoyant: int, fixed: Vector, heel: float, pitch: float, free: bool
) -> ShipPosition:
    """Pitch the way the moment turns the ship, by Newton's method within a bracket. `fixed` is the solids' moment."""
    mass, size, origin = members[0, MASS], _half_size(stack, int(members[0, TREE])), vector_at(stack.centres, 0, 0)
    low, high, last_step = -math.inf, math.inf, math.inf
    for turns in range(SEARCH_STEPS):
        level, allowed, is_settled = axes(heel, pitch), LAST_STEP if turns or not free else FIRST_STEP, True
        weight, xx, xy, yy = fixed, 0.0, 0.0, 0.0
        buoyancy, sea = fixed, Inertia(0.0, 0.0, 0.0)
        for row in range(buoyant - 1, len(members)):  # The sea first, then each tank.
            moment, surface, is_level = _settle(stack, members, row if row >= buoyant else 0, row + 1, level, allowed)
            is_settled &= is_level
            if row < buoyant:
                buoyancy, sea = moment, surface
            else:
                weight, xx, xy, yy = plus(weight, moment), xx + surface.xx, xy + surface.xy, yy + surface.yy
        apart = times(1 / mass, minus(weight, buoyancy))
        ahead, lever, energy = dot(apart, level.ahead), dot(apart, level.port), dot(apart, level.up)
        if math.isnan(energy):
            break
        gml, coupling, gm = (sea.xx - xx) / mass - energy, (sea.xy - xy) / mass, (sea.yy - yy) / mass - energy
        compliance = 1 / gml if free and gml > 0 else 0.0
        turn = ahead * compliance
        if not is_settled:  # The moment is rough, so it sets no bracket.
            pitch += max(-LARGEST_PITCH_STEP, min(turn, LARGEST_PITCH_STEP))
            continue
        is_close = compliance > 0 and abs(turn) * reach(size, level.ahead) <= LAST_STEP * reach(size, level.up)
        if not free or is_close or abs(ahead) <= RESIDUAL * max(size) or high - low <= RESIDUAL:
            # Heeling about the ship's x axis rolls it about the level axis and yaws it about the vertical.
            roll, yaw = level.ahead[0], -level.up[0]
            rate = (roll * coupling + yaw * lever) * compliance
            height = dot(plus(vector_at(members, 0, PIVOT), origin), axes(heel, pitch + turn).up)
            shifted = times(turn / mass, plus(times(xx, level.ahead), times(xy, level.port)))
            x, y, z = plus(origin, plus(times(1 / mass, weight), shifted))
            slope, gm_solid = roll * gm - coupling * rate, sea.yy / mass - energy
            lever -= coupling * turn
            return ShipPosition(FLOATS, heel, pitch + turn, rate, height, lever, slope, energy, gm, gm_solid, x, y, z)
        low, high = (pitch, high) if ahead > 0 else (low, pitch)
        length = min(abs(turn), LARGEST_PITCH_STEP) if gml > 0 else LARGEST_PITCH_STEP
        step = math.copysign(length, ahead)
        if high - low < math.inf and not (low < pitch + step < high and length < last_step):
            step = (low + high) / 2 - pitch
        if abs(pitch) >= LARGEST_PITCH and step * pitch > 0:
            return _failed(UPENDS, heel)
        pitch, last_step = min(max(pitch + step, -LARGEST_PITCH), LARGEST_PITCH), abs(step)
    return _failed(NO_CONVERGENCE, heel)


@kernel
def float_with_liquids(
    nodes: Floats,
    triangles: Floats,
    centres: Floats,
    starts: Ints,
    listed: Floats,
    queue: Ints,
    members: Floats,
    buoyant: int,
    fixed: Floats,
    heel: float,
    pitch: float,
    trim_per_length: float,
) -> Floats:
    """The floating position at one heel, as the fields of a `ShipPosition`.

    The trim is free from a first `pitch` if `trim_per_length` is NaN.

    `fixed` is the moment of all that does not shift. The pivots in `members` are moved.
    """
    stack, free = Stack(nodes, triangles, centres, starts, listed, queue), math.isnan(trim_per_length)
    if not free:
        pitch = pitch_of(heel, trim_per_length)
    elif not abs(pitch) < LARGEST_PITCH_STEP:
        pitch = 0.0  # Far from level there may be two stable positions: always take the one found from level.
    found = _balance(stack, members, buoyant, (fixed[0], fixed[1], fixed[2]), heel, pitch, free)
    result = np.empty(POSITION_COLUMNS)
    for place in range(POSITION_COLUMNS):
        result[place] = found[place]
    return result


@kernel
def cut_one(
    nodes: Floats,
    triangles: Floats,
    centres: Floats,
    starts: Ints,
    listed: Floats,
    queue: Ints,
    tree: int,
    heel: float,
    pitch: float,
    heights: Floats,
) -> Floats:
    """Cut one tree by planes, each given by its height above the ship's origin.

    A plane's row has the volume and its moment (3), then the surface's area, its inertia in heel, the level x of its
    centre and its inertia in pitch.
    """
    stack, level = Stack(nodes, triangles, centres, starts, listed, queue), axes(heel, pitch)
    origin, member, result = vector_at(centres, 0, 0), np.ones((1, MEMBER_COLUMNS)), np.zeros((len(heights), 8))
    member[0, TREE] = tree
    for k in range(len(heights)):
        solid, plane = _weighed(stack, member, 0, len(member), level, heights[k] - dot(origin, level.up))
        size = _half_size(stack, tree)
        result[k, 0] = solid.volume
        result[k, 1], result[k, 2], result[k, 3] = plus(solid.moment, times(solid.volume, origin))
        if plane.area > NO_SURFACE * dot(size, size):
            result[k, 4], result[k, 5], result[k, 7] = plane.area, _inertia(plane).yy, _inertia(plane).xx
            result[k, 6] = plane.x / plane.area + dot(origin, level.ahead)
    return result
