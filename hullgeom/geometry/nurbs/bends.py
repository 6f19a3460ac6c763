"""How a patch bends, and from that the grid that follows it to a given deviation."""

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.cell_sag import TWIST, cell_sag, edge_sags
from hullgeom.geometry.nurbs.grids import spaced
from hullgeom.geometry.nurbs.outline import Outline, inside
from hullgeom.geometry.nurbs.patch import Patch

FEWEST_PROBES = 12
# A row of cells is spaced for its mean sag, since volume is what counts, but no cell may sag this many times as far.
WORST_CELL = 6.0
# A line that winds within the surface costs no volume. It is followed this many times less closely, to avoid folds.
WINDING = 20.0
# A grid line is put on a knot where the surface turns by more than this angle, or where its sag grows by this factor.
CREASE, EDGE_OF_A_FLAT = 1e-5, 50.0


class Bends:
    """The sag along u and along v, and the twist, of each cell of a grid. Cells outside the trims count as flat."""

    def __init__(self, patch: Patch, outline: Outline | None, lines: tuple[Floats, Floats]) -> None:
        self.patch, self.outline, self.lines = patch, outline, lines
        self.fine = patch.evaluate(*(divided(places, 2) for places in lines))
        cells = cell_sag(self.fine)
        self.counts = np.ones(cells.areas.shape, dtype=bool) if outline is None else _counting(outline, lines)
        self.areas: Floats = cells.areas * self.counts
        self._row_areas = [np.maximum(self.areas.sum(axis=1 - axis), 1e-300) for axis in (0, 1)]
        self._bulges, self._twist = [bulge * self.counts for bulge in cells.bulges], cells.twists * self.counts
        self._sags = [
            self._of_rows(np.maximum(np.abs(self._bulges[axis]), cells.sags[axis] * self.counts / WINDING), axis)
            for axis in (0, 1)
        ]
        # The rim of a trimmed patch is its outline, and no line of the grid.
        self._rims = [np.zeros(len(places) - 1) for places in lines]
        if outline is None:
            rims = (self.fine[:, [0, -1]].swapaxes(0, 1), self.fine[[0, -1]])
            self._rims = [edge_sags(rim).max(axis=0) for rim in rims]
        # No step is longer than the patch, even where that is flat.
        self._floors = [(0.9 * np.diff(places) / (places[-1] - places[0])) ** 2 for places in lines]
        self._steps: dict[tuple[float, float], tuple[Floats, Floats]] = {}

    @classmethod
    def probing(cls, patch: Patch) -> "Bends":
        """The bends on a grid that resolves each knot span."""
        outline = Outline.of(patch) if patch.trims else None
        return cls(patch, outline, probe_lines(patch, outline))

    def steps(self, deviation: float, at_the_rim: float) -> tuple[Floats, Floats]:
        """The steps that each row of cells needs."""
        if known := self._steps.get((deviation, at_the_rim)):
            return known
        along_u, along_v = (
            np.sqrt(np.maximum(sags / deviation, rim / at_the_rim) + floor)
            for sags, rim, floor in zip(self._sags, self._rims, self._floors, strict=True)
        )
        for _ in range(2):
            lacking = self._twist / (TWIST * deviation * (along_u[:, None] * along_v))
            if lacking.max() <= 1:
                break
            more_u, more_v = (np.sqrt(np.maximum(self._of_rows(lacking, axis), 1)) for axis in (0, 1))
            along_u, along_v = along_u * more_u, along_v * more_v
        self._steps[deviation, at_the_rim] = along_u, along_v
        return along_u, along_v

    def triangles(self, deviation: float, at_the_rim: float) -> float:
        """About how many triangles there would be."""
        along_u, along_v = self.steps(deviation, at_the_rim)
        return float(2 * along_u.sum() * along_v.sum())

    def missed(self, deviation: float, at_the_rim: float) -> float:
        """About how much volume the triangles would miss."""
        along_u, along_v = self.steps(deviation, at_the_rim)
        cells = np.outer(along_u, along_v)
        bulge = self._bulges[0] / along_u[:, None] ** 2 + self._bulges[1] / along_v**2
        return float((self.areas * np.abs(2 * np.abs(bulge) - self._twist / cells)).sum() / 3)

    def grid(self, deviation: float, at_the_rim: float) -> tuple[Floats, Floats]:
        """The u and the v to mesh at."""
        steps = self.steps(deviation, at_the_rim)
        u, v = (spaced(self.lines[axis], steps[axis], self._kept(axis, steps[axis])) for axis in (0, 1))
        return u, v

    def _of_rows(self, values: Floats, axis: int) -> Floats:
        mean = (values * self.areas).sum(axis=1 - axis) / self._row_areas[axis]
        blend: Floats = np.maximum(mean, values.max(axis=1 - axis) / WORST_CELL)
        return blend

    def _kept(self, axis: int, steps: Floats) -> Floats:
        lines, other = self.lines[axis], self.lines[1 - axis]
        inner = np.flatnonzero((lines[1:-1, None] == self.patch.knots[axis]).any(axis=1)) + 1
        if not len(inner):
            return lines[[0, -1]]
        widths = np.diff(lines)
        places = np.concatenate([lines[inner] - 1e-8 * widths[inner - 1], lines[inner] + 1e-8 * widths[inner]])
        grid = (places, (other[:-1] + other[1:]) / 2)[:: 1 - 2 * axis]
        before, after = np.split(unit_vectors(self.patch.tangents(*grid)[axis]).swapaxes(0, axis), 2)
        is_crease = (np.linalg.norm(after - before, axis=2) > CREASE).any(axis=1)
        sags = np.sort([self._sags[axis][inner - 1], self._sags[axis][inner]], axis=0)
        ends_a_flat = (sags[1] > EDGE_OF_A_FLAT * sags[0]) & (np.maximum(steps[inner - 1], steps[inner]) > 0.5)
        return np.concatenate([lines[[0, -1]], lines[inner[is_crease | ends_a_flat]]])


def probe_lines(patch: Patch, outline: Outline | None) -> tuple[Floats, Floats]:
    """The u and the v of a grid that resolves each knot span within the outline."""
    lines = []
    for axis, knots in enumerate(patch.knots):
        low, high = knots[[0, -1]]
        if outline is not None:
            low, high = outline.samples[..., axis].min(), outline.samples[..., axis].max()
        near = 1e-9 * (high - low)
        breaks = np.unique([low, *knots[(knots > low + near) & (knots < high - near)], high])
        lines.append(divided(breaks, max(FEWEST_PROBES // (len(breaks) - 1), 2 if len(breaks) < 100 else 1)))
    return lines[0], lines[1]


def _counting(outline: Outline, lines: tuple[Floats, Floats]) -> Bools:
    """The cells that lie inside the outline or hold some of it."""
    u, v = ((places[:-1] + places[1:]) / 2 for places in lines)
    found = inside(outline.rings(), u[:, None], v)
    points = outline.in_steps(1 + min(4 * sum(found.shape), 20_000 // len(outline.arcs)))
    found[tuple(np.searchsorted(places[1:-1], points[..., axis]) for axis, places in enumerate(lines))] = True
    return found
