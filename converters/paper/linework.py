"""The stroked paths of a sheet of paper. They are gathered as plain numbers, and made into polylines all at once."""

from array import array
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullgeom.converters.contents import require_few
from hullgeom.converters.paper.labels import Layer
from hullgeom.converters.paper.plane import Matrix, Rectangle
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.options import LARGEST

Points = NDArray[np.complex128]

# More would take over ten seconds or 700 MB.
MOST_PATHS, MOST_GIVEN_POINTS, MOST_POINTS = 200_000, 1_500_000, 3_000_000
# A polyline strays from its Bézier curve by less than this share of the page's size.
STRAYS = 1e-5
# A curve as large as the page needs about 300 steps; one that needs more lies mostly outside it.
MOST_STEPS = 1000
# A line that runs along the edge of its clip stays, though it was rounded to the outside. In millimetres.
CLIP_SLACK = 0.05
# The points of a closed subpath that is a single line.
THERE_AND_BACK = 3


class PaperLines(NamedTuple):
    """Polylines in millimetres of paper: all their points, where each begins and ends, and the layer of each."""

    points: Floats
    bounds: list[tuple[int, int]]
    layers: list[Layer]
    broken: int = 0


class Linework:
    """A pen that gathers the paths of a sheet.

    What it has drawn since the last `stroke` or `discard` is the current path.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        # x and y in turn, in the path's own axes. The other arrays count points.
        self._numbers = array("d")
        self._starts = array("q")
        self._first_handles = array("q")
        self._stroke_ends = array("q")
        self._matrices, self._clips = array("d"), array("d")
        self._layers: list[Layer] = []
        self._kept = 0
        self._is_closed = False

    @property
    def place(self) -> tuple[float, float]:
        """Where the pen is."""
        return self._numbers[-2], self._numbers[-1]

    @property
    def is_drawing(self) -> bool:
        """Whether there is a current path."""
        return len(self._numbers) > self._kept

    def move(self, x: float, y: float) -> None:
        """Begin a subpath."""
        self._starts.append(len(self._numbers) // 2)
        self._add((x, y))
        self._is_closed = False

    def line(self, x: float, y: float) -> None:
        """Draw straight on."""
        if self._is_closed or len(self._numbers) == self._kept:
            self._resume(x, y)
        self._add((x, y))

    def curve(self, *numbers: float) -> None:
        """Draw a cubic Bézier curve, given x and y of its two handles and of its end."""
        if self._is_closed or len(self._numbers) == self._kept:
            self._resume(numbers[0], numbers[1])
        self._first_handles.append(len(self._numbers) // 2)
        self._add(numbers)

    def _add(self, numbers: tuple[float, ...]) -> None:
        self._numbers.extend(numbers)
        if len(self._numbers) > 2 * MOST_GIVEN_POINTS:
            self._require_few()

    def _resume(self, x: float, y: float) -> None:
        """Begin a subpath where the closed one began, or at the given point if there is none."""
        if self.is_drawing:
            x, y = self._numbers[2 * self._starts[-1] : 2 * self._starts[-1] + 2]
        self.move(x, y)

    def close(self) -> None:
        """Draw back to the start of the subpath. A single line, which reportlab closes, is not drawn twice."""
        if not self.is_drawing or self._is_closed:
            return
        first = 2 * self._starts[-1]
        start = self._numbers[first : first + 2]
        if self._numbers[-2:] != start:
            self._numbers.extend(start)
        if len(self._numbers) - first == 2 * THERE_AND_BACK:
            del self._numbers[-2:]
        self._is_closed = True

    def box(self, matrix: Matrix) -> Rectangle:
        """A box on paper that holds the current path."""
        x, y = self._numbers[self._kept :: 2], self._numbers[self._kept + 1 :: 2]
        return matrix.box(Rectangle(min(x), min(y), max(x), max(y))) if x else Rectangle.around([])

    def stroke(self, matrix: Matrix, clip: Rectangle, layer: Layer) -> None:
        """Keep the current path. The matrix takes it to millimetres of paper."""
        if self.is_drawing:
            self._kept = len(self._numbers)
            self._stroke_ends.append(self._kept // 2)
            self._matrices.extend(matrix)
            self._clips.extend(clip)
            self._layers.append(layer)
            self._require_few()

    def _require_few(self) -> None:
        """Refuse a drawing as soon as it is too large."""
        require_few(self._name, len(self._starts), "paths or more", MOST_PATHS)
        require_few(self._name, len(self._numbers) // 2, "points or more on its paths", MOST_GIVEN_POINTS)

    def discard(self) -> None:
        """Forget the current path."""
        del self._numbers[self._kept :]
        for places in (self._starts, self._first_handles):
            while places and 2 * places[-1] >= self._kept:
                places.pop()

    def lines(self, page: Rectangle) -> PaperLines:
        """A polyline for each subpath that is not wholly outside its clip."""
        self.discard()
        if not self._layers:
            return PaperLines(np.empty((0, 3)), [], [])
        starts, handles = np.array(self._starts), np.array(self._first_handles)
        strokes = np.searchsorted(self._stroke_ends, starts, side="right")
        with np.errstate(all="ignore"):
            points = self._on_paper()
            is_sound = np.logical_and.reduceat(np.abs(points) < LARGEST, starts)
        points[~np.repeat(is_sound, np.diff(starts, append=len(points)))] = 0
        size = max(page.right - page.left, page.top - page.bottom)
        if not np.isfinite(size):
            size = max(np.ptp(points.real), np.ptp(points.imag))
        points, starts = self._flattened(points, starts, handles, STRAYS * size)
        points, starts = _without_repeats(points, starts)
        ends = np.append(starts[1:], len(points))
        is_shown = _meet(points, starts, np.array(self._clips).reshape(-1, 4)[strokes])
        kept = np.flatnonzero(is_sound & is_shown & (ends - starts > 1))
        return PaperLines(
            np.column_stack([points.real, points.imag, np.zeros(len(points))]),
            list(zip(starts[kept].tolist(), ends[kept].tolist(), strict=True)),
            [self._layers[stroke] for stroke in strokes[kept].tolist()],
            int((~is_sound).sum()),
        )

    def _on_paper(self) -> Points:
        x, y = np.array(self._numbers).reshape(-1, 2).T
        across, up, origin = np.array(self._matrices).view(np.complex128).reshape(-1, 3).T
        counts = np.diff(self._stroke_ends, prepend=0)
        points: Points = np.repeat(origin, counts)
        points += x * np.repeat(across, counts)
        points += y * np.repeat(up, counts)
        return points

    def _flattened(self, points: Points, starts: Ints, handles: Ints, strays: float) -> tuple[Points, Ints]:
        """The points with the two handles of each Bézier curve replaced by points on it."""
        if not len(handles) or not strays > 0:
            return points, starts
        control = [points[handles + k] for k in (-1, 0, 1, 2)]
        steps = _steps(control, strays)
        counts = np.ones(len(points), dtype=np.int64)
        counts[handles], counts[handles + 1] = steps - 1, 0
        require_few(self._name, int(counts.sum()), "points on its paths", MOST_POINTS)
        places, flat = np.cumsum(counts) - counts, np.repeat(points, counts)
        for count in np.unique(steps).tolist():
            alike, share = np.flatnonzero(steps == count)[:, None], np.arange(1, count) / count
            start, first, second, end = (column[alike] for column in control)
            flat[places[handles[alike]] + np.arange(count - 1)] = (
                start
                + 3 * share * (1 - share) * ((1 - share) * (first - start) + share * (second - start))
                + share**3 * (end - start)
            )
        return flat, places[starts]


def _steps(control: list[Points], strays: float) -> Ints:
    """How many equal steps each Bézier curve needs. A chord strays by the second derivative times step² / 8."""
    start, first, second, end = control
    bend = 6 * np.maximum(np.abs(start - 2 * first + second), np.abs(first - 2 * second + end))
    steps: Ints = np.clip(np.ceil(np.sqrt(bend / (8 * strays))), 1, MOST_STEPS).astype(np.int64)
    chord = np.where(np.abs(end - start) < strays, strays, end - start)
    # Seen from a straight curve's chord, its handles lie between 0 and 1 on the real axis.
    handles = np.array([first - start, second - start]) / chord
    steps[(np.abs(handles - np.clip(handles.real, 0, 1)) * np.abs(chord) < strays).all(axis=0)] = 1
    return steps


def _without_repeats(points: Points, starts: Ints) -> tuple[Points, Ints]:
    is_new = np.append(True, points[1:] != points[:-1])
    is_new[starts] = True
    return points[is_new], np.cumsum(is_new)[starts] - 1


def _meet(points: Points, starts: Ints, clips: Floats) -> NDArray[np.bool_]:
    """Whether the box around each polyline meets its clip."""
    meet = np.ones(len(starts), dtype=bool)
    for axis, values in enumerate((points.real, points.imag)):
        low = np.maximum(np.minimum.reduceat(values, starts), clips[:, axis])
        meet &= low <= np.minimum(np.maximum.reduceat(values, starts), clips[:, axis + 2]) + CLIP_SLACK
    return meet
