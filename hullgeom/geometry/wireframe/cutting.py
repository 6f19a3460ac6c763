"""Sections of a hull, as many as a table needs to give the hull again."""

import heapq
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import area_vectors
from hullgeom.geometry.slicing import Slicer, polylines
from hullgeom.geometry.wireframe.wires import Wireframe

# As shares of the length: the distance of a section from a step, and from an end that runs out; and the least spacing.
AT_A_STEP, FROM_A_TIP, CLOSEST = 5e-5, 1e-3, 1.5e-3
# Faces square to the ship that cover this share of the greatest section are a step, or a flat end.
STEP = 4e-3
MOST_STEPS = 12
FEWEST_INTERVALS = 20
# Straight lines between two sections may miss this share of the volume.
MISSED = 4e-6


def steps_of(hull: Hull) -> Floats:
    """The x of the hull's flat ends and of its steps."""
    corners = hull.vertices[hull.faces]
    length = float(np.ptp(hull.bounds[:, 0]))
    square = corners[np.ptp(corners[..., 0], axis=1) < AT_A_STEP * length / 2]
    square = square[np.argsort(square[:, 0, 0])]
    group = np.cumsum(np.diff(square[:, 0, 0], prepend=-np.inf) > AT_A_STEP * length) - 1
    areas = np.bincount(group, np.abs(area_vectors(square)[:, 0]))
    largest = np.argsort(-areas)[:MOST_STEPS]
    places = np.bincount(group, square[..., 0].mean(axis=1)) / np.bincount(group)
    return np.sort(places[largest[areas[largest] > STEP * hull.volume / length]])


def beside_steps(hull: Hull) -> Floats:
    """The x of a section in each flat end, and of one on each side of each step."""
    (aft, fore), steps = hull.bounds[:, 0], steps_of(hull)
    hair = AT_A_STEP * (fore - aft)
    is_end = np.minimum(steps - aft, fore - steps) < 3 * hair
    ends = np.where(steps - aft < fore - steps, aft, fore)[is_end]
    return np.unique([*ends, *(steps[~is_end] - hair), *(steps[~is_end] + hair)])


def section_at(slicer: Slicer, hull: Hull, x: float) -> Floats:
    """The segments of a section. At an end, they are those just inside it."""
    aft, fore = hull.bounds[:, 0]
    hair = AT_A_STEP * (fore - aft) / 2
    segments = slicer.segments(float(np.clip(x, aft + hair, fore - hair)), from_above=x < (aft + fore) / 2)
    segments[..., 0] = x
    return segments


def sections_of(hull: Hull, most: int) -> Wireframe:
    """Whole sections, which crowd where the area changes unevenly."""
    slicer, (aft, fore) = Slicer(hull.vertices, hull.faces, 0), hull.bounds[:, 0].tolist()
    length, needed = fore - aft, beside_steps(hull).tolist()
    even = np.linspace(aft, fore, FEWEST_INTERVALS + 1).clip(aft + FROM_A_TIP * length, fore - FROM_A_TIP * length)
    places = sorted([*needed, *(x for x in even.tolist() if all(abs(x - at) > CLOSEST * length for at in needed))])

    def area(x: float) -> float:
        segments = section_at(slicer, hull, x)
        return float(np.cross(segments[:, 0], segments[:, 1])[:, 0].sum() / 2)

    def bay(a: float, b: float) -> tuple[float, float, float]:
        if b - a < 2 * CLOSEST * length:
            return 0.0, a, b
        low, high = area(a), area(b)
        return -(b - a) * max(abs(area(a + t * (b - a)) - low - t * (high - low)) for t in (0.3, 0.7)), a, b

    queue = [bay(a, b) for a, b in pairwise(places)]
    heapq.heapify(queue)
    while len(places) < most and -queue[0][0] > MISSED * hull.volume:
        _, a, b = heapq.heappop(queue)
        places.append(middle := (a + b) / 2)
        for part in (bay(a, middle), bay(middle, b)):
            heapq.heappush(queue, part)
    cuts = {x: [line[:, 1:] for line in polylines(section_at(slicer, hull, x), 1e-7 * length)] for x in sorted(places)}
    return Wireframe({x: lines for x, lines in cuts.items() if lines}, is_exact=True)
