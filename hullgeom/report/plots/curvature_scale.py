"""The one scale of colours for Gaussian curvature."""

import math

from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import AsinhNorm

from hullgeom.core.arrays import Floats

# As multiples of 1 / (breadth × depth): the scale is linear up to about the first, which is a nearly developable
# plate, and ends at the second, which is a bulb.
NEARLY_DEVELOPABLE, STRONGEST = 0.02, 30
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def curvature_colours(bounds: Floats) -> ScalarMappable:
    """Blue for a saddle and red for a dome, on a scale that suits a hull in this box."""
    unit = 1 / (bounds[1] - bounds[0])[1:].prod()
    return ScalarMappable(AsinhNorm(NEARLY_DEVELOPABLE * unit, -STRONGEST * unit, STRONGEST * unit), "coolwarm")


def mark_powers_of_ten(bar: Colorbar) -> None:
    """Label a scale of `curvature_colours` in plain text. Matplotlib's own labels are formulas, which no plot sets."""
    end = bar.mappable.get_clim()[1]
    powers = range(math.ceil(math.log10(end * NEARLY_DEVELOPABLE / STRONGEST)), math.floor(math.log10(end)) + 1)
    labels = {0.0: "0"}
    for power in powers:
        text = "10" + str(power).translate(RAISED) if abs(power) > 1 else f"{10**power:g}"
        labels |= {10.0**power: text, -(10.0**power): f"−{text}"}
    bar.set_ticks(sorted(labels), labels=[labels[value] for value in sorted(labels)])
    bar.minorticks_off()
