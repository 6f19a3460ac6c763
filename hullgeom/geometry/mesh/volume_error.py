"""How much volume lies between a mesh and its surface, summed in boxes so that any water plane can look it up."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.sorting_order import stable_order
from hullgeom.geometry.mesh.topology import bounds_of

# Water planes are nearly level, so the boxes are flat.
BOXES = (8, 12, 48)
# Each sliver is measured as if the surface were quadratic over its triangle. This factor covers the rest.
SAFETY = 1.25


def lumps_of(corners: Floats, slivers: Floats, mirror: float | None = None) -> Floats:
    """The boxes that hold the volume in doubt, with a row for each: its centre, its half size, and that volume.

    `mirror` adds the image about that y.
    """
    corners, slivers = corners.compress(slivers != 0, axis=0), np.abs(slivers[slivers != 0])
    if not len(slivers):
        return np.empty((0, 7))
    a, b, c = corners.swapaxes(0, 1)
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    least, most = bounds_of(low)[0], bounds_of(high)[1]
    shares = (low - least) / np.maximum(most - least, 1e-300)
    box = np.ravel_multi_index(tuple((shares * BOXES).astype(np.int64).T), BOXES, mode="clip")
    order = stable_order(box)
    first = np.flatnonzero(np.diff(box[order], prepend=-1))
    low, high = (
        np.minimum.reduceat(low.take(order, axis=0), first),
        np.maximum.reduceat(high.take(order, axis=0), first),
    )
    lumps = np.column_stack([(low + high) / 2, (high - low) / 2, SAFETY * np.add.reduceat(slivers[order], first)])
    if mirror is None:
        return lumps
    image = lumps.copy()
    image[:, 1] = 2 * mirror - lumps[:, 1]
    return np.concatenate([lumps, image])


def volume_in_doubt(lumps: Floats, up: Floats, heights: Floats) -> Floats:
    """The volume in doubt at each water plane p · up = height: the sum over the boxes that reach below it."""
    lowest = lumps[:, :3] @ up - lumps[:, 3:6] @ np.abs(up)
    order = np.argsort(lowest)
    sums: Floats = np.concatenate([[0], np.cumsum(lumps[order, 6])])[np.searchsorted(lowest[order], heights)]
    return sums
