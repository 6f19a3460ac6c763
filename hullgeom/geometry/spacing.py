"""Round numbers for drafts, waterlines and buttocks."""

import math

import numpy as np

from hullgeom.core.arrays import Floats

# A level within this share of a step from the end of the range is at that end.
AT_THE_END = 1e-3


def round_step(span: float, most: int) -> float:
    """The smallest of 1, 2, 2.5 or 5 times a power of ten that divides the span into at most `most` steps."""
    decade = 10.0 ** math.floor(math.log10(span / most))
    return next(factor * decade for factor in (1, 2, 2.5, 5, 10) if factor * decade * (most + AT_THE_END) >= span)


def round_levels(low: float, high: float, most: int) -> Floats:
    """The multiples of a round step that lie between `low` and `high`, without these two."""
    step = round_step(high - low, most)
    multiples = np.arange(math.floor(low / step + AT_THE_END) + 1, math.ceil(high / step - AT_THE_END))
    levels: Floats = np.round(multiples * step, 12)
    return levels
