"""Hydrostatic particulars at a given draft, trim and heel."""

import math
from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from hullgeom.arguments import SEA_WATER, Floats, Ints, Numbers, finite, finite_list, water_density
from hullgeom.buoyancy.caps import findings_at_drafts, upward
from hullgeom.buoyancy.compiled import helper, kernel
from hullgeom.buoyancy.cut import cut, gather, lowest_of_flats, waterline_extent
from hullgeom.buoyancy.defaults import default_drafts
from hullgeom.buoyancy.sections import immersed_section
from hullgeom.buoyancy.tree import Body, body_of
from hullgeom.buoyancy.vectors import axes, dot, minus, pitch_of
from hullgeom.errors import InputError
from hullgeom.findings import Finding, fold
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.slicing import Slicer
from hullgeom.results import Result, column, given

Value = TypeVar("Value")

# A volume below this share of the hull's, or a waterplane below this share of its square, is rounding noise.
NOISE = 1e-13
# An STL stores a deck at 5.1 m as 5.0999999. A face within this share of the draft from the water lies in it.
IN_THE_PLANE = 1.2e-7
# A midship coefficient that exceeds 1 by more than this is no rounding.
OVER_FULL = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class _Particulars(Result, Generic[Value]):
    title = "Hydrostatics"

    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Fore perpendicular")
    trim: float = given("m", "Trim by the stern")
    heel: float = given("deg", "Heel to starboard")
    density: float = given("t/m³", "Water density")

    draft: Value = column("m", "Draft")
    volume: Value = column("m³", "Displaced volume")
    displacement: Value = column("t", "Displacement")
    lcb: Value = column("m", "x of the centre of buoyancy")
    tcb: Value = column("m", "y of the centre of buoyancy")
    kb: Value = column("m", "z of the centre of buoyancy")
    waterplane_area: Value = column("m²", "Waterplane area")
    lcf: Value = column("m", "x of the centre of flotation")
    bmt: Value = column("m", "Transverse metacentric radius")
    bml: Value = column("m", "Longitudinal metacentric radius")
    kmt: Value = column("m", "Height of the transverse metacentre")
    kml: Value = column("m", "Height of the longitudinal metacentre")
    tpc: Value = column("t/cm", "Tonnes per centimetre of immersion")
    mtc: Value = column("t·m/cm", "Moment to trim one centimetre")
    wetted_area: Value = column("m²", "Wetted area")
    lwl: Value = column("m", "Length of the waterline")
    bwl: Value = column("m", "Breadth of the waterline")
    cb: Value = column("", "Block coefficient")
    cp: Value = column("", "Prismatic coefficient")
    cm: Value = column("", "Midship coefficient")
    cwp: Value = column("", "Waterplane coefficient")


@dataclass(frozen=True, kw_only=True, eq=False)
class Hydrostatics(_Particulars[float]):
    """The particulars at one draft. A value that does not exist there, such as the centre of no volume, is NaN."""


@dataclass(frozen=True, kw_only=True, eq=False)
class HydrostaticTable(_Particulars[Floats]):
    """The fields of `Hydrostatics`, as arrays over the drafts."""


_COLUMNS = tuple(item.name for item in fields(Hydrostatics) if item.metadata.get("column"))
_COLUMN_COUNT = len(_COLUMNS)
_midship_outlines: WeakKeyDictionary[Hull, Floats] = WeakKeyDictionary()


@helper
def _ratio(above: float, below: float) -> float:
    return above / below if below > 0 else math.nan


@kernel
def _table(
    nodes: Floats,
    triangles: Floats,
    centre: Floats,
    listed: Floats,
    queue: Ints,
    vertices: Floats,
    midship_outline: Floats,
    drafts: Floats,
    trim: float,
    heel: float,
    density: float,
    ap: float,
    fp: float,
    has_perpendiculars: bool,
    whole_volume: float,
) -> tuple[Floats, Floats, float]:
    """The columns in the order of their fields, each water plane's height above the origin, and the pitch."""
    table, heights = np.empty((_COLUMN_COUNT, len(drafts))), np.empty(len(drafts))
    body = Body(nodes, triangles, centre, listed, queue)
    origin = (centre[0], centre[1], centre[2])
    pitch = pitch_of(heel, trim / (fp - ap))
    level = axes(heel, pitch)
    lowest = math.inf
    for k in range(len(vertices)):
        lowest = min(lowest, dot((vertices[k, 0], vertices[k, 1], vertices[k, 2]), level.up))

    for k, draft in enumerate(drafts):
        on_plane = ((ap + fp) / 2, 0.0, draft)
        height, heights[k] = dot(minus(on_plane, origin), level.up), dot(on_plane, level.up)
        band = gather(body, level.up, height, IN_THE_PLANE * abs(draft) + NOISE * (fp - ap))
        height = lowest_of_flats(body, band)
        solid, plane = cut(body, band, level, height)
        volume = solid.volume if solid.volume > NOISE * whole_volume else 0.0
        area = plane.area if plane.area > NOISE * whole_volume ** (2 / 3) else 0.0
        flotation_x, flotation_y = _ratio(plane.x, area), _ratio(plane.y, area)
        inertia_x = plane.xx - plane.x * flotation_x if area else 0.0
        inertia_y = plane.yy - plane.y * flotation_y if area else 0.0
        lwl, bwl = waterline_extent(body, band, level, height) if area else (0.0, 0.0)
        kb = origin[2] + _ratio(solid.moment[2], volume)
        bmt, bml = _ratio(inertia_y, volume), _ratio(inertia_x, volume)
        length, depth = (fp - ap, draft) if has_perpendiculars else (lwl, heights[k] - lowest)
        midship_area = immersed_section(midship_outline, draft, heel)[0]
        row = (
            draft,
            volume,
            volume * density,
            origin[0] + _ratio(solid.moment[0], volume),
            origin[1] + _ratio(solid.moment[1], volume),
            kb,
            area,
            origin[0] + flotation_x * level.ahead[0] + height * level.up[0],
            bmt,
            bml,
            kb + bmt,
            kb + bml,
            area * density / 100,
            inertia_x * density / (100 * (fp - ap)),
            solid.wetted_area,
            lwl,
            bwl,
            _ratio(volume, length * bwl * depth),
            _ratio(volume, length * midship_area),
            _ratio(midship_area, bwl * depth),
            _ratio(area, length * bwl),
        )
        for place, value in enumerate(row):
            table[place, k] = value
    return table, heights, pitch


def _compute(hull: Hull, drafts: Floats, trim: float, heel: float, density: float) -> tuple[Floats, dict[str, Any]]:
    """The columns, and the other fields of the result."""
    trim, heel, density = finite("trim", trim), finite("heel", heel), water_density(density)
    if abs(heel) == 90 or abs(heel) > 180:
        raise InputError(
            f"A draft cannot fix the water plane at a heel of {heel:g}°. "
            "Give a heel from -180 to 180 other than ±90, or find the position for a displacement with gz."
        )
    if (outline := _midship_outlines.get(hull)) is None:
        outline = _midship_outlines[hull] = Slicer(hull.vertices, hull.faces, 0).outline(hull.midship)
    angle = math.radians(heel)
    table, heights, pitch = _table(
        *body_of(hull), hull.vertices, outline, drafts, trim, angle, density,
        hull.ap, hull.fp, hull.has_perpendiculars, hull.volume,
    )  # fmt: skip
    table.setflags(write=False)
    findings = hull.findings
    if hull._repairs.caps:
        findings = findings_at_drafts(hull, drafts, heights, upward(angle, pitch))
    if not (waterplanes := table[_COLUMNS.index("waterplane_area")]).all():
        findings += (_no_waterplane(hull, drafts[waterplanes == 0]),)
    if hull.has_perpendiculars and not heel and (over := table[_COLUMNS.index("cm")] > 1 + OVER_FULL).any():
        findings += (_over_full(drafts[over]),)
    rest = {"name": hull.name, "findings": findings, "ap": hull.ap, "fp": hull.fp}
    return table, rest | {"trim": trim, "heel": heel, "density": density}


def _over_full(drafts: Floats) -> Finding:
    return Finding(
        "coefficients",
        "warning",
        f"The midship coefficient exceeds 1 at draft {fold(f'{draft:g}' for draft in drafts)} m. With perpendiculars, "
        "the form coefficients take z = 0 for the keel. If the keel is lower, move the origin there (--origin).",
    )


def _no_waterplane(hull: Hull, drafts: Floats) -> Finding:
    low, high = hull.bounds[:, 2]
    return Finding(
        "no-waterplane",
        "note",
        f"At draft {fold(f'{draft:g}' for draft in drafts)} m the hull is dry or wholly immersed. It reaches from "
        f"z = {low:.5g} to {high:.5g} m; if that is not expected, check --units and --origin.",
    )


def hydrostatics(
    hull: Hull, draft: float, *, trim: float = 0.0, heel: float = 0.0, density: float = SEA_WATER
) -> Hydrostatics:
    """The particulars at one draft, with the trim in metres by the stern and the heel in degrees to starboard."""
    table, rest = _compute(hull, np.array([finite("draft", draft)]), trim, heel, density)
    return Hydrostatics(**rest, **dict(zip(_COLUMNS, table[:, 0].tolist(), strict=True)))


def hydrostatic_table(
    hull: Hull, drafts: Numbers | None = None, *, trim: float = 0.0, heel: float = 0.0, density: float = SEA_WATER
) -> HydrostaticTable:
    """The particulars at each of the drafts; without any, at round drafts from the keel to the top of the hull."""
    levels = default_drafts(hull) if drafts is None else finite_list("draft", drafts)
    table, rest = _compute(hull, levels, trim, heel, density)
    return HydrostaticTable(**rest, **dict(zip(_COLUMNS, table, strict=True)))
