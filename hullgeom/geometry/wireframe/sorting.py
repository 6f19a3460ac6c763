"""Sort curves in space into sections, waterlines, buttocks and the rest."""

from collections.abc import Sequence

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.joining import joined
from hullgeom.geometry.wireframe.polylines import girths, is_straight, swept_area
from hullgeom.geometry.wireframe.wires import Wireframe

# As shares of the size of all the curves: how far a plane curve may leave its plane, and the widest gap in a curve.
PLANE, GAP = 2e-5, 2e-4
# A curve that is smaller than this share of the largest in its plane is a mark, not a part of the hull.
SCRAP = 0.02


def size_of(curves: Sequence[Floats]) -> float:
    """The diagonal of the box round the curves."""
    return float(np.linalg.norm(np.ptp(np.concatenate(curves), axis=0)))


def by_level(curves: Sequence[Floats], axis: int, near: float) -> dict[float, list[Floats]]:
    """The curves that lie square to an axis, in their other two coordinates."""
    flat = [curve for curve in curves if np.ptp(curve[:, axis]) <= near]
    levels = np.array([curve[0, axis] for curve in flat])
    order = np.argsort(levels)
    groups = np.split(order, np.flatnonzero(np.diff(levels[order]) > near) + 1) if flat else []
    return {float(np.median(levels[group])): [np.delete(flat[k], axis, axis=1) for k in group] for group in groups}


def shaped_levels(curves: Sequence[Floats], axis: int) -> dict[float, list[Floats]]:
    """The joined curves at each level along an axis that are more than lines of a grid."""
    size = size_of(curves)
    found = {}
    for level, pieces in by_level(curves, axis, PLANE * size).items():
        chains = [chain for chain in joined(pieces, GAP * size) if np.ptp(chain, axis=0).min() > PLANE * size]
        largest = max((girths(chain)[-1] for chain in chains), default=0.0)
        if chains := [chain for chain in chains if girths(chain)[-1] > SCRAP * largest]:
            found[level] = chains
    return found


def wireframe_of(curves: Sequence[Floats], *, is_exact: bool) -> Wireframe:
    """The wireframe of some curves, which are in the ship's axes."""
    size = size_of(curves)
    sections = shaped_levels(curves, 0)
    if sections and not is_exact:
        # A short piece of a long curve can lie square to the ship by chance.
        areas = {x: max(abs(swept_area(line - line[0])) for line in lines) for x, lines in sections.items()}
        is_curved = {x: not all(is_straight(line, 1e-3) for line in lines) for x, lines in sections.items()}
        sections = {x: lines for x, lines in sections.items() if is_curved[x] or areas[x] > 1e-4 * max(areas.values())}
    lengthwise = [curve for curve in curves if np.ptp(curve[:, 0]) > PLANE * size]
    cuts = [
        [
            (level, line)
            for level, pieces in by_level(chosen, axis, PLANE * size).items()
            for line in joined(pieces, GAP * size)
        ]
        for chosen, axis in ((lengthwise, 2), (curves, 1))
    ]
    waterlines, buttocks = ([(at, line) for at, line in levels if np.ptp(line[:, 0]) > GAP * size] for levels in cuts)
    edges = joined(lengthwise, GAP * size)
    return Wireframe(
        sections,
        [(z, line) for z, line in waterlines if is_exact or np.ptp(line[:, 1]) > PLANE * size],
        buttocks,
        [line[:, ::2] for line in edges],
        [line[:, :2] for line in edges],
        is_exact,
    )
