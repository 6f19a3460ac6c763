"""The order in which points fall into the leaves of a tree, if every group is halved at its median.

The points are sorted along each axis once. Halving a group then keeps all three orders, so each median is at hand.
"""

import math

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.compiled import helper, routine
from hullgeom.geometry.mesh.topology_twins import sorted_by


@routine
def median_order(points: Floats, leaves: int) -> Ints:
    """The numbers of the points, leaf after leaf. Each group is split across its longest extent."""
    orders = (_order_along(points, 0), _order_along(points, 1), _order_along(points, 2))
    is_upper, spare = np.empty(len(points), dtype=np.bool_), np.empty(len(points), dtype=np.int64)
    size = len(points)
    while size > len(points) // leaves:
        for start in range(0, len(points), size):
            longest = _longest_axis(points, orders, start, start + size - 1)
            for place in range(size):
                is_upper[np.uint64(orders[longest][np.uint64(start + place)])] = 2 * place >= size
            for axis in range(3):
                if axis != longest:
                    _halve(orders[axis], start, size, is_upper, spare)
        size //= 2
    return orders[0]


@routine
def _order_along(points: Floats, axis: int) -> Ints:
    """The order along an axis, in as many equal steps as there are points. A finer order would gain nothing."""
    low, high = math.inf, -math.inf
    for k in range(len(points)):
        low, high = min(low, points[k, axis]), max(high, points[k, axis])
    steps = np.empty(len(points), dtype=np.int64)
    for k in range(len(points)):
        steps[k] = int((points[k, axis] - low) / (high - low) * (len(points) - 1)) if high > low else 0
    return sorted_by(steps, np.arange(len(points)), len(points))[0]


@helper
def _longest_axis(points: Floats, orders: tuple[Ints, Ints, Ints], first: int, last: int) -> int:
    along = points[orders[0][last], 0] - points[orders[0][first], 0]
    across = points[orders[1][last], 1] - points[orders[1][first], 1]
    up = points[orders[2][last], 2] - points[orders[2][first], 2]
    return 0 if along >= max(across, up) else 1 if across >= up else 2


@helper
def _halve(order: Ints, start: int, size: int, is_upper: Bools, spare: Ints) -> None:
    """Bring a group's lower half before its upper half, each in the order that it has."""
    lower, upper = np.uint64(start), np.uint64(0)  # An unsigned index spares the test for counting from the end.
    # Which half a point is in is anybody's guess, so the loop counts and overwrites in place of branching.
    for place in range(start, start + size):
        point = order[np.uint64(place)]
        order[lower] = spare[upper] = point
        goes_up = is_upper[np.uint64(point)]
        lower, upper = lower + np.uint64(not goes_up), upper + np.uint64(goes_up)
    for place in range(size // 2):
        order[lower + np.uint64(place)] = spare[place]
