"""Hydrostatic particulars at a given draft, trim and heel."""

import math
from dataclasses import dataclass, fields
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from hullgeom.buoyancy.baseline import datum_of, on_the_coefficients
from hullgeom.buoyancy.bonjean import immersed_sections
from hullgeom.buoyancy.cap_findings import findings_at_drafts, upward
from hullgeom.buoyancy.defaults import default_drafts
from hullgeom.buoyancy.kernels.cones import Cut
from hullgeom.buoyancy.kernels.cut import cut, gather, lowest_of_flats, waterline_extent
from hullgeom.buoyancy.kernels.plain_cut import on_the_hull
from hullgeom.buoyancy.kernels.tree import Body
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, axes, dot, minus, pitch_of
from hullgeom.core.arguments import finite, finite_list
from hullgeom.core.arrays import Floats, Ints, Numbers
from hullgeom.core.compiled import helper, kernel
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.lazy import once_for_each
from hullgeom.core.results import Chart, Result, column, given
from hullgeom.geometry.hull import Hull, Vessel, in_water
from hullgeom.geometry.mesh.volume_error import volume_in_doubt
from hullgeom.geometry.slicing import Slicer

Value = TypeVar("Value")

# A volume below this share of the hull's, or a waterplane below this share of its square, is rounding noise.
NOISE = 1e-13
# An STL stores a deck at 5.1 m as 5.0999999. A face within this share of the draft from the water lies in it.
IN_THE_PLANE = 1.2e-7
# A row takes a cut, and as much again for the extent of its waterline.
CUTS_FOR_A_ROW = 2
PANELS = (
    ("volume", "displacement"),
    ("lcb", "lcf"),
    ("kb", "kmt"),
    ("kml",),
    ("waterplane_area", "wetted_area"),
    ("tpc",),
    ("mtc",),
    ("cb", "cp", "cm", "cwp"),
)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Particulars(Result, Generic[Value]):
    title = "Hydrostatics"

    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Forward perpendicular")
    trim: float = given("m", "Trim by the stern")
    heel: float = given("deg", "Heel to starboard")
    density: float = given("t/m³", "Water density")
    exact: bool = given("", "Integrated on the surfaces", False)

    draft: Value = column("m", "Draft")
    volume: Value = column("m³", "Displaced volume")
    displacement: Value = column("t", "Displacement")
    lcb: Value = column("m", "LCB")
    tcb: Value = column("m", "TCB")
    kb: Value = column("m", "KB")
    waterplane_area: Value = column("m²", "Waterplane area")
    lcf: Value = column("m", "LCF")
    bmt: Value = column("m", "Transverse metacentric radius")
    bml: Value = column("m", "Longitudinal metacentric radius")
    kmt: Value = column("m", "Height of the transverse metacentre")
    kml: Value = column("m", "Height of the longitudinal metacentre")
    tpc: Value = column("t/cm", "Tonnes per centimetre of immersion")
    mtc: Value = column("t·m/cm", "Moment to change trim by one centimetre")
    wetted_area: Value = column("m²", "Wetted surface area")
    lwl: Value = column("m", "Length of the waterline")
    bwl: Value = column("m", "Breadth of the waterline")
    cb: Value = column("", "Block coefficient")
    cp: Value = column("", "Prismatic coefficient")
    cm: Value = column("", "Midship coefficient")
    cwp: Value = column("", "Waterplane coefficient")
    volume_error: Value = column("m³", "Greatest error of the volume", 0.0)

    def chart(self) -> Chart:
        """The hydrostatic curves."""
        title = f"hydrostatic curves, trim {self.trim:g} m, heel {self.heel:g}°, density {self.density:g} t/m³"
        return Chart(title, "draft", PANELS, is_upright=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Hydrostatics(_Particulars[float]):
    """The hydrostatic particulars at one draft, as `hydrostatics` returns them.

    A value that does not exist at that draft is NaN. An example is the LCB of a hull that is out of the water.
    """


@dataclass(frozen=True, kw_only=True, eq=False)
class HydrostaticTable(_Particulars[Floats]):
    """The hydrostatic particulars at a series of drafts, as `hydrostatic_table` returns them.

    The fields are those of `Hydrostatics`. Each field that depends on the draft is an array over the drafts.
    """


_COLUMNS = tuple(item.name for item in fields(Hydrostatics) if item.metadata.get("column"))
_COLUMN_COUNT = len(_COLUMNS)


class _Common(NamedTuple):
    """The values that all rows share.

    `lowest` is the height of the hull's lowest point above the ship's origin. With perpendiculars, the form
    coefficients measure the draft from the z of `datum`.
    """

    origin: Vector
    level: Axes
    lowest: float
    datum: float
    density: float
    ap: float
    fp: float
    has_perpendiculars: bool
    whole_volume: float


class _Lengths(NamedTuple):
    """The measures of a waterline that the form coefficients need."""

    lwl: float
    bwl: float
    midship_area: float


@helper
def _ratio(above: float, below: float) -> float:
    return above / below if below > 0 else math.nan


@helper
def _has_waterplane(ship: _Common, now: Cut) -> bool:
    return bool(now.plane.area > NOISE * ship.whole_volume ** (2 / 3))


@helper
def _fill(table: Floats, k: int, ship: _Common, draft: float, height: float, now: Cut, lengths: _Lengths) -> None:
    """Write a row from the cut at a height above the body's centre."""
    (solid, plane), (lwl, bwl, midship_area), origin, level, lpp = (
        now,
        lengths,
        ship.origin,
        ship.level,
        ship.fp - ship.ap,
    )
    volume = solid.volume if solid.volume > NOISE * ship.whole_volume else 0.0
    area = plane.area if _has_waterplane(ship, now) else 0.0
    flotation_x, flotation_y = _ratio(plane.x, area), _ratio(plane.y, area)
    inertia_x = plane.xx - plane.x * flotation_x if area else 0.0
    inertia_y = plane.yy - plane.y * flotation_y if area else 0.0
    kb = origin[2] + _ratio(solid.moment[2], volume)
    bmt, bml = _ratio(inertia_y, volume), _ratio(inertia_x, volume)
    immersed = dot(((ship.ap + ship.fp) / 2, 0.0, draft), level.up) - ship.lowest
    length, depth = (lpp, draft - ship.datum) if ship.has_perpendiculars else (lwl, immersed)
    row = (
        draft,
        volume,
        volume * ship.density,
        origin[0] + _ratio(solid.moment[0], volume),
        origin[1] + _ratio(solid.moment[1], volume),
        kb,
        area,
        origin[0] + flotation_x * level.ahead[0] + height * level.up[0],
        bmt,
        bml,
        kb + bmt,
        kb + bml,
        area * ship.density / 100,
        inertia_x * ship.density / (100 * lpp),
        solid.wetted_area,
        lwl,
        bwl,
        _ratio(volume, length * bwl * depth),
        _ratio(volume, length * midship_area),
        _ratio(midship_area, bwl * depth),
        _ratio(area, length * bwl),
        0.0,
    )
    for place, value in enumerate(row):
        table[place, k] = value


@kernel
def _table(
    nodes: Floats,
    triangles: Floats,
    centre: Floats,
    listed: Floats,
    queue: Ints,
    midship_areas: Floats,
    drafts: Floats,
    heel: float,
    pitch: float,
    lowest: float,
    datum: float,
    density: float,
    ap: float,
    fp: float,
    has_perpendiculars: bool,
    whole_volume: float,
) -> tuple[Floats, Floats]:
    """The table's columns in the order of their fields, and each water plane's height above the origin."""
    table, heights = np.empty((_COLUMN_COUNT, len(drafts))), np.empty(len(drafts))
    body = Body(nodes, triangles, centre, listed, queue)
    origin = (centre[0], centre[1], centre[2])
    level = axes(heel, pitch)
    ship = _Common(origin, level, lowest, datum, density, ap, fp, has_perpendiculars, whole_volume)

    for k, draft in enumerate(drafts):
        on_plane = ((ap + fp) / 2, 0.0, draft)
        height, heights[k] = dot(minus(on_plane, origin), level.up), dot(on_plane, level.up)
        band = gather(body, level.up, height, IN_THE_PLANE * abs(draft) + NOISE * (fp - ap))
        height = lowest_of_flats(body, band)
        now = cut(body, band, level, height)
        lwl, bwl = waterline_extent(body, band, level, height) if _has_waterplane(ship, now) else (0.0, 0.0)
        _fill(table, k, ship, draft, height, now, _Lengths(lwl, bwl, midship_areas[k]))
    return table, heights


def _refill(table: Floats, hull: Hull, level: Axes, heights: Floats, datum: float, density: float) -> None:
    """Replace the rows of the mesh by those of the surface."""
    from hullgeom.buoyancy.exact import surface_of

    surface = surface_of(hull)
    lowest = surface.lowest(level) if surface.has_true_edges else float((hull.vertices @ level.up).min())
    if datum and datum == hull.bounds[0, 2] and surface.has_true_edges:  # A round bottom lies below its mesh.
        datum = surface.lowest(axes(0.0, 0.0))
    origin = tuple(surface.centre.tolist())
    ship = _Common(origin, level, lowest, datum, density, hull.ap, hull.fp, hull.has_perpendiculars, hull.volume)
    for k, height in enumerate((heights - surface.centre @ level.up).tolist()):
        now, missed = surface.cut(level, height)
        lwl, bwl = table[[_COLUMNS.index("lwl"), _COLUMNS.index("bwl")], k]
        if not _has_waterplane(ship, now):
            lwl = bwl = 0.0
        elif surface.has_true_edges and math.isfinite(sum(extent := surface.waterline_extent(level, height))):
            lwl, bwl = extent
        _fill(
            table,
            k,
            ship,
            table[0, k],
            height,
            now,
            _Lengths(lwl, bwl, surface.section_area(level, height, hull.midship)),
        )
        table[-1, k] = missed


@once_for_each
def midship_outline_of(hull: Hull) -> Floats:
    """The segments of the section midway between the perpendiculars."""
    return Slicer(hull.vertices, hull.faces, 0).outline(hull.midship)


def _compute(
    hull: Hull, drafts: Floats, trim: float, heel: float, density: float, exact: bool
) -> tuple[Floats, dict[str, Any]]:
    """The columns of the hydrostatic table, and the other fields of the result."""
    trim, heel = finite("trim", trim), finite("heel", heel)
    if abs(heel) == 90 or abs(heel) > 180:
        raise InputError(
            f"A draft does not define the waterplane at a heel of {heel:g}°. "
            "Give a heel from -180 to 180 other than ±90, or use gz to find the floating position for a displacement."
        )
    angle, datum = math.radians(heel), datum_of(hull).level if hull.has_perpendiculars else 0.0
    pitch = pitch_of(angle, trim / hull.lpp)
    midship_areas = immersed_sections(midship_outline_of(hull), drafts, angle)[0]
    lowest = float((hull.vertices @ axes(angle, pitch).up).min()) if heel or trim else float(hull.bounds[0, 2])
    table, heights = on_the_hull(_table, hull, CUTS_FOR_A_ROW * len(drafts))(
        midship_areas, drafts, angle, pitch, lowest, datum, density,
        hull.ap, hull.fp, hull.has_perpendiculars, hull.volume,
    )  # fmt: skip
    if exact and hull.patches:
        _refill(table, hull, axes(angle, pitch), heights, datum, density)
    elif len(hull.provenance.lumps):
        table[-1] = volume_in_doubt(hull.provenance.lumps, upward(angle, pitch)[:, 0], heights)
    table.setflags(write=False)
    findings = hull.findings
    if hull.provenance.repairs.caps or hull.provenance.repairs.floors:
        findings = findings_at_drafts(hull, drafts, heights, upward(angle, pitch))
    if not (waterplanes := table[_COLUMNS.index("waterplane_area")]).all():
        findings += (_no_waterplane(hull, drafts[waterplanes == 0]),)
    if hull.has_perpendiculars:
        volumes, cb, cm = (table[_COLUMNS.index(key)] for key in ("volume", "cb", "cm"))
        findings += on_the_coefficients(hull, drafts, volumes, cb, cm, is_upright=not heel)
    rest = {"name": hull.name, "findings": findings + on_exactness(hull, exact), "ap": hull.ap, "fp": hull.fp}
    return table, rest | {"trim": trim, "heel": heel, "density": density, "exact": bool(exact and hull.patches)}


def on_exactness(hull: Hull, exact: bool) -> tuple[Finding, ...]:
    """A note if `exact` was asked of a hull that has no surfaces."""
    if not exact or hull.patches:
        return ()
    message = "The hull is a mesh, so --exact changes nothing: all results are exact for its triangles."
    return (Finding("no-surfaces", "note", message),)


def _no_waterplane(hull: Hull, drafts: Floats) -> Finding:
    low, high = hull.bounds[:, 2]
    return Finding(
        "no-waterplane",
        "note",
        f"At draft {fold(f'{draft:g}' for draft in drafts)} m the hull is out of the water or fully immersed. "
        f"It reaches from z = {low:.5g} to {high:.5g} m. If that is not expected, check --units and --origin.",
    )


def hydrostatics(
    hull: Hull | Vessel,
    draft: float,
    *,
    trim: float = 0.0,
    heel: float = 0.0,
    density: float | None = None,
    exact: bool = False,
) -> Hydrostatics:
    """Compute the hydrostatic particulars at one draft, trim and heel.

    Args:
        hull: A hull, or a ship, whose whole buoyant body is then used.
        draft: The draft in metres, measured from z = 0 on the centreline, midway between the perpendiculars.
        trim: The trim by the stern, in metres: the draft at AP minus the draft at FP. The default is 0.
        heel: The heel to starboard, in degrees, from -180 to 180 other than ±90. The default is 0.
        density: The density of the water, in t/m³. The default is the ship's own, or 1.025 for a hull.
        exact: Integrate on the NURBS surfaces instead of their mesh, which is slower. Without it, `volume_error` bounds
            the volume that the mesh misses. It changes nothing for a hull that is only a mesh.

    Returns:
        The displacement, the centres, the metacentres, the areas and the form coefficients.

    Raises:
        InputError: An argument is not a finite number, or the heel or the density is out of range.
        GeometryError: With `exact`, the surfaces cannot be integrated.
    """
    hull, density = in_water(hull, density)
    table, rest = _compute(hull, np.array([finite("draft", draft)]), trim, heel, density, exact)
    return Hydrostatics(**rest, **dict(zip(_COLUMNS, table[:, 0].tolist(), strict=True)))


def hydrostatic_table(
    hull: Hull | Vessel,
    drafts: Numbers | None = None,
    *,
    trim: float = 0.0,
    heel: float = 0.0,
    density: float | None = None,
    exact: bool = False,
) -> HydrostaticTable:
    """Compute the hydrostatic particulars at a series of drafts, all at one trim and heel.

    Args:
        hull: A hull, or a ship, whose whole buoyant body is then used.
        drafts: The drafts in metres, measured from z = 0 on the centreline, midway between the perpendiculars. The
            default is up to twenty round drafts between the keel and the top of the hull.
        trim: The trim by the stern, in metres: the draft at AP minus the draft at FP. The default is 0.
        heel: The heel to starboard, in degrees, from -180 to 180 other than ±90. The default is 0.
        density: The density of the water, in t/m³. The default is the ship's own, or 1.025 for a hull.
        exact: Integrate on the NURBS surfaces instead of their mesh, which is slower. Without it, `volume_error` bounds
            the volume that the mesh misses. It changes nothing for a hull that is only a mesh.

    Returns:
        The values that `hydrostatics` gives, each as an array with one element for each draft.

    Raises:
        InputError: An argument is not a finite number, or the heel or the density is out of range.
        GeometryError: With `exact`, the surfaces cannot be integrated.
    """
    hull, density = in_water(hull, density)
    levels = default_drafts(hull) if drafts is None else finite_list("draft", drafts)
    table, rest = _compute(hull, levels, trim, heel, density, exact)
    return HydrostaticTable(**rest, **dict(zip(_COLUMNS, table, strict=True)))
