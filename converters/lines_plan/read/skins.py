"""Sections that are drawn twice, for the outside of the shell and for the inside."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.section import COMPARED, DrawnSection
from hullgeom.geometry.wireframe.polylines import resampled, swept_area

# A shell is thinner than this share of the body plan's size.
THICKEST = 0.06
# Along one section, and from one to the next, its thickness varies by less than this share.
EVEN = 0.25
# So much of each end of a section is not compared, since the skins part at the keel and at the rail.
ENDS = 4
# At least this share of all sections must be inner skins. A few that run parallel by chance are stations.
FEWEST = 0.3
# So many thicknesses are tried at most.
MOST_THICKNESSES = 100


class Skins(NamedTuple):
    """The outer sections, the inner ones, and the thickness between them."""

    outer: list[DrawnSection]
    inner: list[DrawnSection]
    thickness: float


def skins_of(sections: list[DrawnSection], size: float) -> Skins:
    """The sections parted into outer and inner skins.

    An inner skin runs at one small distance inside another section, and at the same distance as the others do.
    """
    areas = np.array([swept_area(section.whole) for section in sections])
    points = np.array([resampled(section.line, COMPARED)[ENDS:-ENDS] for section in sections])
    thickness = np.full((len(sections), len(sections)), np.nan)
    for outer, section in enumerate(sections):
        middles = section.gaps_to(points[:, points.shape[1] // 2], 2 * THICKEST * size)
        close = np.flatnonzero((middles < (1 + EVEN) * THICKEST * size) & (areas < areas[outer]))
        if not len(close):
            continue
        gaps = section.gaps_to(points[close], 2 * THICKEST * size)
        usual = np.sort(gaps)[:, [(gaps.shape[1] - 1) // 2, gaps.shape[1] // 2]].sum(axis=1) / 2  # The median.
        is_parallel = (np.abs(gaps - usual[:, None]).max(axis=1) < EVEN * usual) & (usual < THICKEST * size)
        thickness[close[is_parallel], outer] = usual[is_parallel]
    candidates = np.unique(thickness[~np.isnan(thickness)])
    candidates = candidates[:: len(candidates) // MOST_THICKNESSES + 1]
    if not len(candidates):
        return Skins(sections, [], 0.0)
    fits = [(np.abs(thickness - value) < EVEN / 2 * value).any(axis=1) for value in candidates]
    best = int(np.argmax([flags.sum() for flags in fits]))
    is_inner = fits[best]
    is_outer = (np.abs(thickness - candidates[best]) < EVEN / 2 * candidates[best]).any(axis=0)
    # In an evenly tapered hull each section lies so inside the next. Skins come in pairs.
    if (is_inner & ~is_outer).sum() < max(FEWEST * len(sections), 2):
        return Skins(sections, [], 0.0)
    return Skins(
        [section for section, flag in zip(sections, is_inner, strict=True) if not flag],
        [section for section, flag in zip(sections, is_inner, strict=True) if flag],
        float(candidates[best]),
    )
