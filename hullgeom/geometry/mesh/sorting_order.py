"""Orders that sort arrays. Equal values stay as they were, so the order is the same on every processor."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints

# Below so many values, numpy's own stable sort is the quicker.
FEW_VALUES = 1500
ALL_BUT_THE_SIGN = 2**63 - 1


def stable_order(values: Floats | Ints) -> Ints:
    """What `numpy.argsort` gives as a stable sort, several times sooner.

    numpy sorts whole numbers far faster than it finds their order. So each value becomes one, with its place for its
    last bits. That leaves only nearly equal values out of order, and the stable sort is quick on those.
    """
    if len(values) < FEW_VALUES:
        return values.argsort(kind="stable")
    bits = np.add(values, 0.0, dtype=float).view(np.int64)  # Adding zero turns -0.0 into 0.0.
    rising = bits ^ (bits >> 63 & ALL_BUT_THE_SIGN)  # The bits of a negative number rise as it falls.
    for_the_place = 2 ** len(values).bit_length() - 1
    rough = np.sort(rising & ~for_the_place | np.arange(len(values))) & for_the_place
    order: Ints = rough.take(values.take(rough).argsort(kind="stable"))
    return order


def lexical_order(*columns: Floats | Ints) -> Ints:
    """The order that sorts rows by the first column, those that are equal there by the second, and so on."""
    order = stable_order(columns[-1])
    for column in reversed(columns[:-1]):
        order = order.take(stable_order(column.take(order)))
    return order
