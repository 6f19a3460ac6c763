"""Immersed areas of transverse sections: the Bonjean curves."""

import math
from dataclasses import dataclass

import numpy as np

from hullgeom.buoyancy.cap_findings import findings_at_drafts, upward
from hullgeom.buoyancy.defaults import default_drafts, default_stations, require_few_rows
from hullgeom.core.arguments import finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.compiled import helper, kernel, quickest
from hullgeom.core.results import Result, column
from hullgeom.geometry.hull import Hull, Vessel, in_water
from hullgeom.geometry.slicing import Slicer

# Uncompiled, a segment of an outline takes about so long at each draft.
SECONDS_A_SEGMENT = 1.5e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionTable(Result):
    """The immersed areas of the upright hull's sections (Bonjean data), as `section_table` returns them.

    There is one row for each pair of a draft and a station. All stations of the first draft come first.
    """

    title = "Sectional areas"

    draft: Floats = column("m", "Draft")
    x: Floats = column("m", "Station")
    area: Floats = column("m²", "Immersed area")
    moment: Floats = column("m³", "Moment of the area about z = 0")


@helper
def _immersed_section(outline: Floats, draft: float, heel: float) -> tuple[float, float]:
    """Area and moment about z = 0 of a section below the waterline through (0, draft), at a heel in radians.

    Triangles are drawn from that point, so the waterline itself adds nothing.
    """
    sin_heel, cos_heel = math.sin(heel), math.cos(heel)
    area = moment = 0.0
    for k in range(len(outline)):
        y0, z0, y1, z1 = outline[k, 0, 1], outline[k, 0, 2] - draft, outline[k, 1, 1], outline[k, 1, 2] - draft
        over0, over1 = y0 * sin_heel + z0 * cos_heel, y1 * sin_heel + z1 * cos_heel
        if over0 >= 0 and over1 >= 0:
            continue
        if over0 > 0 or over1 > 0:
            share = over0 / (over0 - over1)
            y, z = y0 + share * (y1 - y0), z0 + share * (z1 - z0)
            y0, z0, y1, z1 = (y, z, y1, z1) if over0 > 0 else (y0, z0, y, z)
        triangle = (y0 * z1 - y1 * z0) / 2
        area += triangle
        moment += triangle * (draft + (z0 + z1) / 3)
    return area, moment


@kernel
def _bonjean(outline: Floats, drafts: Floats, heel: float) -> Floats:
    result = np.empty((2, len(drafts)))
    for k in range(len(drafts)):
        result[0, k], result[1, k] = _immersed_section(outline, drafts[k], heel)
    return result


def immersed_sections(outline: Floats, drafts: Floats, heel: float) -> Floats:
    """The areas of a section at some drafts and a heel in radians, and in a second row their moments about z = 0."""
    return quickest(_bonjean, SECONDS_A_SEGMENT * len(outline) * len(drafts))(outline, drafts, heel)


def section_table(hull: Hull | Vessel, drafts: Numbers | None = None, *, x: Numbers | None = None) -> SectionTable:
    """Compute the immersed areas of transverse sections of the upright hull, for the Bonjean curves.

    A station in a transom or a step gives the larger of the two areas that meet there.

    Args:
        hull: A hull, or a ship, whose whole buoyant body is then used.
        drafts: The drafts in metres, measured from z = 0. The default is up to twenty round drafts between the keel and
            the top of the hull.
        x: The positions of the stations, in metres. The default is 21 evenly spaced stations from AP to FP.

    Returns:
        The area of both sides in m², and its moment about z = 0 in m³, for each draft and station.

    Raises:
        InputError: A draft or an x is not a finite number, or the table would have more than a million rows.
    """
    hull = in_water(hull)[0]
    levels = default_drafts(hull) if drafts is None else finite_list("draft", drafts)
    stations = default_stations(hull) if x is None else finite_list("x", x)
    require_few_rows(len(levels) * len(stations))
    slicer = Slicer(hull.vertices, hull.faces, 0)
    area, moment = np.stack([immersed_sections(slicer.outline(x), levels, 0.0) for x in stations], axis=2)
    table = np.array([levels.repeat(len(stations)), np.tile(stations, len(levels)), area.ravel(), moment.ravel()])
    table.setflags(write=False)
    return SectionTable(
        name=hull.name,
        findings=findings_at_drafts(hull, levels, levels, upward(0.0, 0.0)),
        draft=table[0],
        x=table[1],
        area=table[2],
        moment=table[3],
    )
