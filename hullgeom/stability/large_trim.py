"""The warning that a hull floats far down by one end."""

import math

from hullgeom.buoyancy.kernels.floating import LARGE_PITCH
from hullgeom.core.findings import Finding


def on_a_large_trim(subject: str, pitch: float, to_check: str) -> tuple[Finding, ...]:
    """A warning if the pitch, in radians by the bow, is so large that a mistake in the load is likely."""
    if not abs(pitch) > LARGE_PITCH:
        return ()
    end = "bow" if pitch > 0 else "stern"
    message = f"{subject} trims {abs(math.degrees(pitch)):.1f}° by the {end}. Check {to_check}."
    return (Finding("large-trim", "warning", message),)
