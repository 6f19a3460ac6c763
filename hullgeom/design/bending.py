"""The images of a ship's frames, lines and surfaces. What is straight may bend, and then gains points."""

from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.design.warping import MOST_ROUNDS, Shift, Warp
from hullgeom.geometry.mesh.topology import sag
from hullgeom.ship.frames import FURTHEST, Frames

# A segment is tried at these shares of its length. Its middle alone would miss an S.
SHARES = np.linspace(0, 1, 9)[1:-1, None, None, None]
# The frame table reaches so many frames from frame 0 at most.
MOST_FRAMES = 2000
# Spacings that differ by less than this share are the same. So many digits keep each frame within a nanometre.
SAME_SPACING, DIGITS = 1e-11, 13


def moved_frames(frames: Frames, along: Shift, aft: float, fore: float) -> Frames:
    """The table in which each frame between two x lies on the image of the old one.

    It is empty if there was none, or if a spacing would be more than a file may have.
    """
    if not frames.spacings:
        return frames
    starts, spacings = np.transpose(frames.spacings)
    numbers = np.arange(-MOST_FRAMES, MOST_FRAMES + 1)
    steps = spacings[np.maximum(np.searchsorted(starts, numbers[:-1], "right") - 1, 0)]
    x = frames.origin + np.concatenate(
        [-np.cumsum(steps[MOST_FRAMES - 1 :: -1])[::-1], [0], np.cumsum(steps[MOST_FRAMES:])]
    )
    first, last = np.clip(np.searchsorted(x, [aft, fore]) - np.array([1, 0]), 0, 2 * MOST_FRAMES)
    chosen = slice(min(first, MOST_FRAMES), max(last, MOST_FRAMES + 1) + 1)
    numbers, images = numbers[chosen], along(x[chosen])
    if (new := np.diff(images)).max() > FURTHEST:
        return Frames()
    breaks = [0, *np.flatnonzero(np.abs(np.diff(new)) > SAME_SPACING * new[1:]) + 1, len(new)]
    runs = [(int(numbers[a]), _short((images[b] - images[a]) / (b - a))) for a, b in pairwise(breaks)]
    # The first spacing holds aft of its frame too, so it is listed at frame 0 if it reaches that far.
    runs[0] = min(0, int(numbers[breaks[1] - 1])), runs[0][1]
    return Frames(_short(images[numbers == 0][0]), tuple(runs))


def _short(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def moved_grid(grid: Floats, warp: Warp, allowed: float) -> Floats:
    """The image of a grid with the shape (lines, points, 3). No line of it misses by more than is allowed."""
    across = _refined(grid, warp, allowed).swapaxes(0, 1)
    return warp(_refined(across, warp, allowed).swapaxes(0, 1))


def moved_line(points: Floats, warp: Warp, allowed: float) -> Floats:
    """The image of a polyline with the shape (points, 3)."""
    line: Floats = moved_grid(points[None], warp, allowed)[0]
    return line


def _refined(grid: Floats, warp: Warp, allowed: float) -> Floats:
    """The grid with a point in the middle of each segment that bends, and of that segment in every other line."""
    for _ in range(MOST_ROUNDS):
        start, end = grid[:, :-1], grid[:, 1:]
        misses = sag(warp(start), warp(start + SHARES * (end - start)), warp(end))
        if not len(bent := np.flatnonzero((misses > allowed).any(axis=(0, 1)))):
            break
        grid = np.insert(grid, bent + 1, (start[:, bent] + end[:, bent]) / 2, axis=1)
    return grid
