"""Zebra stripes: bands in which a surface makes the same angle with one direction, known as isophotes.

A stripe breaks at a knuckle, has a corner where the curvature jumps, and wavers where the surface is unfair. Unlike
reflections, the stripes keep their course on the hull wherever the eye is.
"""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.report.plots.camera import Raster

# Forward and upward alike, so that a wave in a waterline shows as well as one in a section, and the same on both sides.
LIGHT = np.array([1.0, 0.0, 1.0]) / np.sqrt(2)
# The degrees that a stripe, black or white, may span; a wider one would hide a wave. Each goes into 45° an odd number
# of times. So a flat side is white and a flat bottom or transom black, each in mid-stripe and safe from rounding.
STRIPES = (0.6, 1.0, 1.8, 3.0)
# Stripes are as fine as leaves them so many pixels wide on this share of the curved surface in sight. The rest is the
# tightest bends, which would else make them too coarse for the sides.
LEAST_WIDTH, CLEAR_SHARE = 3.5, 0.85
# The white is a pale grey, which stands out from the paper.
BLACK, WHITE = np.array([0.08, 0.09, 0.12]), np.array([0.93, 0.94, 0.96])
# A surface that turns by fewer degrees than this in a pixel is flat.
FLAT = 1e-4


class Isophotes:
    """The angle between the surface and the light at each pixel that a raster covers."""

    def __init__(self, raster: Raster, corner_normals: Floats) -> None:
        sines = dot(unit_vectors(raster.interpolated(corner_normals)), LIGHT)
        self._angles = np.degrees(np.arcsin(sines.clip(-1, 1)))
        field = np.full(raster.is_covered.shape, np.nan)
        field[raster.is_covered] = self._angles
        self._turns = np.hypot(*(_change(field, axis)[raster.is_covered] for axis in (0, 1)))

    def finest_stripe(self) -> float:
        """The least of `STRIPES` that the picture shows clearly."""
        curved = self._turns[self._turns > FLAT]
        least = LEAST_WIDTH * np.quantile(curved, CLEAR_SHARE) if len(curved) else 0
        return next((stripe for stripe in STRIPES if stripe >= least), STRIPES[-1])

    def whiteness(self, stripe: float) -> Floats:
        """The share of each pixel that white stripes take up. Where stripes crowd, they blend to an even grey."""
        # Counted in stripes from the flat of side, which is white: white is from 0 to 1, from 2 to 3 and so on.
        counts, spans = self._angles / stripe + 0.5, np.maximum(self._turns, FLAT) / stripe
        shares: Floats = (_white_up_to(counts + spans / 2) - _white_up_to(counts - spans / 2)) / spans
        return shares.clip(0, 1)

    def colours(self, stripe: float) -> Floats:
        """The colour of each pixel, for stripes of so many degrees."""
        colours: Floats = BLACK + self.whiteness(stripe)[:, None] * (WHITE - BLACK)
        return colours


def _change(field: Floats, axis: int) -> Floats:
    """The change from pixel to pixel: the lesser of the two sides, since the greater may be a jump across an edge."""
    before, after = np.diff(field, axis=axis, prepend=np.nan), np.diff(field, axis=axis, append=np.nan)
    return np.nan_to_num(np.fmin(np.abs(before), np.abs(after)))


def _white_up_to(counts: Floats) -> Floats:
    pairs = np.floor(counts / 2)
    white: Floats = pairs + np.minimum(counts - 2 * pairs, 1)
    return white
