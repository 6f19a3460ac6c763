"""The order in which points fall into the leaves of a tree, if every group is halved at its median."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, routine

# A key has a coordinate in its upper half, and the point's number in its lower. So no two keys are equal.
NUMBER_BITS = 32
NUMBER = 2**NUMBER_BITS - 1
# A coordinate is counted in so many steps from the origin to the farthest point.
STEPS = 2.0**30


@routine
def median_order(points: Floats, leaves: int) -> Ints:
    """The numbers of the points, leaf after leaf. Each group is split across its longest extent."""
    farthest = 0.0
    for k in range(len(points)):
        farthest = max(farthest, max(abs(points[k, 0]), abs(points[k, 1]), abs(points[k, 2])))
    steps, to_the_metre = np.empty((len(points), 3), dtype=np.int32), STEPS / farthest if farthest > 0 else 0.0
    for k in range(len(points)):
        for axis in range(3):
            steps[k, axis] = int(points[k, axis] * to_the_metre)
    keys, size = np.arange(len(points)), len(points)
    while size > len(points) // leaves:
        for start in range(0, len(points), size):
            _halve(keys[start : start + size], steps)
        size //= 2
    for place in range(len(keys)):
        keys[place] &= NUMBER
    return keys


@helper
def _halve(keys: Ints, steps: Ints) -> None:
    axis = _longest_axis(keys, steps)
    for place in range(len(keys)):
        number = keys[place] & NUMBER
        keys[place] = np.int64(steps[number, axis]) << NUMBER_BITS | number
    _select(keys, len(keys) // 2)


@helper
def _longest_axis(keys: Ints, steps: Ints) -> int:
    low_x = low_y = low_z = NUMBER
    high_x = high_y = high_z = -NUMBER
    for key in keys:
        x, y, z = steps[key & NUMBER, 0], steps[key & NUMBER, 1], steps[key & NUMBER, 2]
        low_x, low_y, low_z = min(low_x, x), min(low_y, y), min(low_z, z)
        high_x, high_y, high_z = max(high_x, x), max(high_y, y), max(high_z, z)
    along, across, up = high_x - low_x, high_y - low_y, high_z - low_z
    return 0 if along >= max(across, up) else 1 if across >= up else 2


@helper
def _select(keys: Ints, count: int) -> None:
    """Bring the lowest so many keys to the front, by quickselect."""
    start, stop = 0, len(keys)
    while start < count < stop:
        pivot = _partition(keys, start, stop, _median_of_three(keys, start, stop))
        start, stop = (pivot + 1, stop) if pivot < count else (start, pivot)


@helper
def _median_of_three(keys: Ints, start: int, stop: int) -> int:
    """The place of the middle one of three keys. They are unevenly spaced, since a mesh's order is often regular."""
    size = stop - start
    a, b, c = start + size * 3 // 17, start + size // 2, start + size * 11 // 13
    low, high = (a, b) if keys[a] < keys[b] else (b, a)
    return low if keys[c] < keys[low] else high if keys[c] > keys[high] else c


@helper
def _partition(keys: Ints, start: int, stop: int, chosen: int) -> int:
    """Put the chosen key after all lower ones and before all higher ones, and return its place."""
    pivot, below = keys[chosen], np.uint64(start)  # An unsigned index spares the test for counting from the end.
    keys[chosen] = keys[stop - 1]
    # Whether a key is lower is anybody's guess, so each is exchanged, and the loop has no branch.
    for place in range(np.uint64(start), np.uint64(stop - 1)):
        key = keys[place]
        keys[place], keys[below] = keys[below], key
        below += np.uint64(key < pivot)
    keys[stop - 1], keys[below] = keys[below], pivot
    return int(np.int64(below))
