"""Write a hull as a GHS geometry file."""

import re

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.wireframe.polylines import simplified
from hullgeom.geometry.wireframe.sides import Side

# GHS takes this many sections in a shape, and points in a section.
MOST = 255
# Straight lines between the points stray by this share of a section's size.
STRAYS = 5e-5


def ghs_bytes(name: str, sides: list[Side]) -> bytes:
    """The text of a GHS file of one displacing part, with a component for each side.

    Only a side about the centreplane is written as a half.
    """
    shapes = []
    for side in sides:
        halves = {-x: _half(pieces) for x, pieces in side.wires.sections.items()}
        if side.plane == 0 and len(side.senses) == 2:
            shapes.append((0, halves))
            continue
        signs = (1, -1) if side.is_twinned else (1,)
        for sign in signs:
            rings = {}
            for x, half in halves.items():
                ring = (
                    np.vstack([half, half[-2:0:-1] * (-1, 1)]) if len(side.senses) == 2 else half * (side.senses[0], 1)
                )
                rings[x] = np.add(ring, (side.plane, 0)) * (-sign, 1)
                rings[x] = rings[x][:: -sign * side.senses[0]]
            shapes.append((1, rings))
    title = re.sub(r"[^ -~]|[*\\]", " ", name).strip()[:50]
    lines = [f"Hull of {title}", "P:M", "N:1"]
    for number, (_, sections) in enumerate(shapes, 1):
        lines += ["*", f"S{number}", str(len(sections))]
        for x, points in sorted(sections.items()):
            lines += [f"{_feet(x)},{len(points)}", *(f"{_feet(y)},{_feet(z)}" for y, z in points.tolist())]
        lines.append("0,0,0")
    names = [f"HULL{number if number > 1 else ''}" for number in range(1, len(shapes) + 1)]
    for number, (key, (side_factor, _)) in enumerate(zip(names, shapes, strict=True), 1):
        lines += ["**", key, str(side_factor), "1", "0,0,0", f"S{number}"]
    lines += ["***", "HULL", "SALT WATER", "1", "1.025", "0,0,0", str(len(names)), *names, "****"]
    return ("\r\n".join(lines) + "\r\n").encode()


def _half(pieces: list[Floats]) -> Floats:
    line = np.concatenate([*pieces, pieces[-1][-1:] * (0, 1)])
    tolerance = STRAYS * float(np.ptp(line, axis=0).max())
    while len(points := np.concatenate([simplified(piece, tolerance) for piece in pieces])) > MOST // 2 - 1:
        tolerance *= 1.5
    return np.vstack([points, line[-1:]]) if points[-1, 0] else points


def _feet(metres: float) -> str:
    return f"{round(metres / METRES_PER['ft'], 6) + 0.0:.6f}".rstrip("0")
