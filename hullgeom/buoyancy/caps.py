"""Whether a result leans on a deck that the file did not have."""

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.findings import Finding
from hullgeom.geometry.hull import Hull

# Water must stand this share of the hull's length above the edge, so that a draft at the top waterline is dry.
AWASH = 1e-9
ROWS_AT_ONCE = 512


def findings_at(
    hull: Hull, heights: Floats, heels: Floats | float, pitches: Floats | float, values: Floats, label: str
) -> tuple[Finding, ...]:
    """The hull's findings, and one more if the added deck is wet in any row.

    Each row has a water plane, by its height above the origin and its attitude in radians, and one of `values`
    to name it by in `label`.
    """
    if not len(hull._cap_edge):
        return hull.findings
    heels, pitches, _ = np.broadcast_arrays(heels, pitches, heights)
    up = np.array([-np.sin(pitches), np.cos(pitches) * np.sin(heels), np.cos(pitches) * np.cos(heels)])
    blocks = np.array_split(up, len(heights) // ROWS_AT_ONCE + 1, axis=1)
    lowest = np.concatenate([(hull._cap_edge @ block).min(axis=0) for block in blocks])
    wet = values[lowest < heights - AWASH * hull.lpp]
    if not len(wet):
        return hull.findings
    first = wet[np.abs(wet).argmin()] if label.startswith("heel") else wet.min()
    message = (
        f"The deck that was added at the top of the table is under water in {len(wet)} of {len(values)} cases, from "
        f"{label.format(first)}. These hold only if the ship is watertight there and has no buoyancy above. "
        "If the table does not end at the deck, give the deck edge (--deck-edge)."
    )
    return (*hull.findings, Finding("cap-immersed", "warning", message))
