"""Sections that are drawn more than once: for several stations, or on both sides."""

from dataclasses import replace

import numpy as np

from hullgeom.converters.lines_plan.read.section import COMPARED, ROOTED, SAME, DrawnSection
from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.wireframe.polylines import (
    distances,
    resampled,
)

# The two halves of a whole section lie within so many times the tolerance of each other.
TWO_HALVES = 2.0


def distinct(sections: list[DrawnSection], height: float) -> list[DrawnSection]:
    """The sections with each shape once, whether it is drawn several times or on both sides."""
    shapes = np.array([resampled(section.whole, COMPARED) for section in sections]).reshape(-1, COMPARED, 2)
    is_taken, kept = np.zeros(len(sections), dtype=bool), []
    sides = np.array([section.side for section in sections])
    for k, section in enumerate(sections):
        if is_taken[k]:
            continue
        is_same = ~is_taken & (np.abs(shapes - shapes[k]).max(axis=(1, 2)) < SAME * height)
        if (sides[is_same] == section.side).all():
            is_opposite = ~is_taken & (sides != section.side)
            is_same[_mirror_image(section, sections, is_opposite, shapes - shapes[k], height)] = True
        is_taken |= is_same
        same = [sections[j] for j in np.flatnonzero(is_same)]
        right = [other for other in same if other.side > 0]
        left = [other for other in same if other.side < 0]
        drawn = tuple(side[0].drawn[0] for side in (right, left) if side)
        layer = "\n".join(dict.fromkeys(other.layer for other in same))
        side = 0 if right and left else section.side
        kept.append(replace(section, side=side, layer=layer, drawn=drawn, copies=max(len(right), len(left))))
    return kept


def _mirror_image(
    section: DrawnSection, sections: list[DrawnSection], is_free: Bools, offsets: Floats, height: float
) -> list[int]:
    """The other half of a whole section, if there is one. It may have been drawn a little longer or shorter."""
    gaps = np.where(is_free, np.abs(offsets).max(axis=(1, 2)), np.inf)
    nearest = int(gaps.argmin())
    if gaps[nearest] > ROOTED * height:
        return []
    inner = resampled(sections[nearest].line, COMPARED)[1:-1]
    return [nearest] if distances(inner, [section.whole]).max() < TWO_HALVES * SAME * height else []
