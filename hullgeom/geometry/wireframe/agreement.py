"""How far a wireframe's waterlines and buttocks miss its sections."""

import numpy as np

from hullgeom.core.findings import Finding, near
from hullgeom.geometry.wireframe.polylines import crossings, distances
from hullgeom.geometry.wireframe.wires import Wireframe

# As shares of the breadth: the mean miss and the greatest one above which the views get a warning.
MEAN, GREATEST = 1e-3, 1e-2


def disagreement(wires: Wireframe) -> list[Finding]:
    """A finding on the points where the other curves cross the stations, if there are any."""
    breadth, rows = 2 * float(np.abs(wires.extent()[:, 1]).max()), []
    for x, lines in sorted(wires.sections.items())[1:-1]:  # An end section may be a transom, which curves run across.
        top = max(float(line[:, 1].max()) for line in lines)
        points = [(y, z) for z, line in wires.waterlines for y in crossings(line, 0, x) if y]
        points += [
            (y, z)
            for y, line in wires.buttocks
            for z in np.sort(crossings(line, 0, x))[: 1 if y == 0 else None]
            if z < top - GREATEST * breadth * (1 if y else 10)
        ]
        to_port = np.abs(np.array(points).reshape(-1, 2)[:, :1]), np.array(points).reshape(-1, 2)[:, 1:]
        folded = [np.column_stack([np.abs(line[:, 0]), line[:, 1]]) for line in lines]
        gaps = np.minimum(distances(np.hstack(to_port), folded), distances(np.array(points).reshape(-1, 2), lines))
        rows += [(gap, x, *point) for gap, point in zip(gaps, points, strict=True)]
    if not rows:
        return []
    gaps, (worst, *place) = np.array([row[0] for row in rows]), max(rows)
    message = (
        f"The waterlines and buttocks miss the sections by {1000 * gaps.mean():.3g} mm on average at {len(gaps)} "
        f"crossings, and by {1000 * worst:.3g} mm at most, near {near(place)}."
    )
    if gaps.mean() > MEAN * breadth or worst > GREATEST * breadth:
        return [
            Finding("views-differ", "warning", f"{message} The hull follows the sections. Check the drawing there.")
        ]
    return [Finding("views-differ", "note", message)]
