"""GZ curves and cross curves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hullgeom.buoyancy.cap_findings import clearances, findings_at, upward
from hullgeom.buoyancy.defaults import require_few_rows
from hullgeom.buoyancy.hydrostatics import hydrostatics, on_exactness
from hullgeom.buoyancy.kernels.floating import (
    DRAFT,
    HEIGHT,
    LARGE_PITCH,
    LEVER,
    LIGHTEST,
    OUTCOME,
    PITCH,
    TRIM,
    UPENDS,
    float_at_heels,
)
from hullgeom.buoyancy.kernels.tree import body_of
from hullgeom.core.arguments import finite, finite_list, point, positive
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import EquilibriumError, InputError
from hullgeom.core.findings import Finding
from hullgeom.core.results import Result, column, given
from hullgeom.geometry.hull import Hull, Vessel, in_water
from hullgeom.geometry.provenance import Cap
from hullgeom.geometry.spacing import round_levels
from hullgeom.stability.onset import immersion_angle

if TYPE_CHECKING:
    from hullgeom.ship.model import Ship

GZ_HEELS = range(0, 91, 5)
KN_HEELS = range(0, 91, 10)
KN_DISPLACEMENTS = 20
# A load may exceed the whole hull's displacement by this share, which is rounding.
FULL_BY_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True, eq=False)
class GzCurve(Result):
    """A row for each heel. Draft and trim are NaN at ±90°."""

    title = "Righting levers"

    condition: str | None = given("", "Condition", None)
    damage: str | None = given("", "Damage", None)
    displacement: float = given("t", "Displacement")
    cog: tuple[float, float, float] = given("m", "Centre of gravity")
    free_trim: bool = given("", "Free trim")
    density: float = given("t/m³", "Water density")
    exact: bool = given("", "Integrated on the surfaces", False)
    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Fore perpendicular")

    heel: Floats = column("deg", "Heel to starboard")
    gz: Floats = column("m", "Righting lever")
    draft: Floats = column("m", "Draft")
    trim: Floats = column("m", "Trim by the stern")
    _ship: "Ship | None" = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class KnTable(Result):
    """A row for each displacement and heel."""

    title = "Cross curves"

    free_trim: bool = given("", "Free trim")
    density: float = given("t/m³", "Water density")
    exact: bool = given("", "Integrated on the surfaces", False)

    displacement: Floats = column("t", "Displacement")
    heel: Floats = column("deg", "Heel to starboard")
    kn: Floats = column("m", "Righting lever about y = 0, z = 0")
    lcg: Floats = column("m", "x of the centre of gravity")


class _HullLoad(NamedTuple):
    displacement: float
    density: float
    cog: Floats
    trim: float | None
    exact: bool


def gz_curve(
    hull: "Hull | Ship",
    *,
    displacement: float | None = None,
    cog: Iterable[float] | None = None,
    draft: float | None = None,
    kg: float | None = None,
    condition: str | None = None,
    damage: str | None = None,
    heels: Numbers | None = None,
    trim: float | None = None,
    density: float | None = None,
    exact: bool = False,
) -> GzCurve:
    """Righting levers for a displacement in tonnes and a centre of gravity (x, y, z), or for a ship's condition.

    With `draft` and `kg`, the load is what floats upright there, with G at the height `kg` above z = 0.
    `heels` are degrees to starboard, from -180 to 180. The ship trims freely, unless `trim` gives the metres by the
    stern to hold it at. `exact` integrates on the NURBS surfaces in place of their mesh. A `damage` is one of the ship
    file's, or the names of spaces joined by +. The density is by default the ship's, or that of sea water.
    """
    angles = _heels(GZ_HEELS if heels is None else heels)
    if draft is not None and kg is not None and displacement is None and cog is None:
        (displacement, cog), draft, kg = _floating_at(hull, draft, kg, trim or 0.0, density, exact), None, None
    if not isinstance(hull, Hull) and all(each is None for each in (displacement, cog, draft, kg)):
        from hullgeom.stability.loaded import levers_of

        if density is not None or exact:
            raise InputError(
                "A condition has its own density, and is solved on the mesh. Leave out --density and --exact."
            )
        return GzCurve(**levers_of(hull, condition, damage, angles, None if trim is None else finite("trim", trim)))
    if displacement is None or cog is None or any(each is not None for each in (draft, kg, condition, damage)):
        raise InputError(
            "Give --displacement and --cog; or --draft and --kg; or for a ship, --condition and perhaps --damage."
        )
    (hull, density), displacement = in_water(hull, density), positive("displacement", displacement)
    centre = point("cog", cog)
    load = _HullLoad(displacement, density, centre, trim, exact)
    found = _solve(hull, load, angles)
    found.setflags(write=False)
    return GzCurve(
        name=hull.name,
        findings=_findings(hull, [load], angles, found),
        displacement=displacement,
        cog=tuple(centre.tolist()),
        free_trim=trim is None,
        density=density,
        exact=bool(exact and hull.patches),
        ap=hull.ap,
        fp=hull.fp,
        heel=angles,
        gz=found[LEVER],
        draft=found[DRAFT],
        trim=found[TRIM],
    )


def _floating_at(
    hull: Hull | Vessel, draft: float, kg: float, trim: float, density: float | None, exact: bool
) -> tuple[float, tuple[float, float, float]]:
    """The displacement, and the point at that height on the vertical through B."""
    if not (upright := hydrostatics(hull, draft, trim=trim, density=density, exact=exact)).waterplane_area:
        raise InputError(f"{upright.name} has no waterline at a draft of {draft:g} m. Check --draft and the units.")
    ahead = (finite("kg", kg) - upright.kb) * trim / (upright.fp - upright.ap)
    return upright.displacement, (upright.lcb + ahead, upright.tcb, kg)


def kn_table(
    hull: Hull | Vessel,
    displacements: Numbers | None = None,
    *,
    heels: Numbers | None = None,
    lcg: float | None = None,
    trim: float | None = None,
    density: float | None = None,
    exact: bool = False,
) -> KnTable:
    """Righting levers for a centre of gravity at y = 0, z = 0, so that GZ = KN − KG · sin(heel).

    The ship trims freely about `lcg`, which is by default the centre of buoyancy on an even keel at each
    displacement. `trim` holds the trim at so many metres by the stern instead.
    """
    hull, density = in_water(hull, density)
    if lcg is not None and trim is not None:
        raise InputError("--lcg sets the trim of a freely trimming ship, and --trim fixes it. Give one of the two.")
    if displacements is None:
        displacements = round_levels(0, hull.volume * density, KN_DISPLACEMENTS)
    masses = np.array([positive("displacement", mass) for mass in finite_list("displacement", displacements)])
    angles = _heels(KN_HEELS if heels is None else heels)
    require_few_rows(len(masses) * len(angles))
    centres = [
        _upright_lcb(hull, mass, density, trim or 0.0, exact) if lcg is None else finite("lcg", lcg) for mass in masses
    ]
    loads = [
        _HullLoad(mass, density, np.array([x, 0.0, 0.0]), trim, exact) for mass, x in zip(masses, centres, strict=True)
    ]
    found = np.hstack([_solve(hull, load, angles) for load in loads])
    every_heel = np.tile(angles, len(masses))
    table = np.array([masses.repeat(len(angles)), every_heel, found[LEVER], np.repeat(centres, len(angles))])
    table.setflags(write=False)
    return KnTable(
        name=hull.name,
        findings=_findings(hull, loads, every_heel, found),
        free_trim=trim is None,
        density=density,
        exact=bool(exact and hull.patches),
        displacement=table[0],
        heel=table[1],
        kn=table[2],
        lcg=table[3],
    )


def _heels(heels: Numbers) -> Floats:
    angles = finite_list("heel", heels)
    if (largest := np.abs(angles).max()) > 180:
        raise InputError(f"A heel of {largest:g}° is out of range. Give heels from -180 to 180 degrees.")
    angles.setflags(write=False)
    return angles


def _upright_lcb(hull: Hull, displacement: float, density: float, trim: float, exact: bool) -> float:
    draft = _solve(hull, _HullLoad(displacement, density, np.zeros(3), trim, exact), _heels(0))[DRAFT, 0]
    return hydrostatics(hull, draft, trim=trim, exact=exact).lcb


def _positions(hull: Hull, load: _HullLoad, heels: Floats) -> Floats:
    volume = min(load.displacement / load.density, hull.volume)
    fixed_trim = math.nan if load.trim is None else finite("trim", load.trim)
    return float_at_heels(*body_of(hull), volume, load.cog, heels, fixed_trim, hull.ap, hull.fp)


def _solve(hull: Hull, load: _HullLoad, heels: Floats) -> Floats:
    displacement, density, cog, trim, exact = load
    most = hull.volume * density
    if not LIGHTEST * most <= displacement <= most * (1 + FULL_BY_ROUNDING):
        fault = "cannot float" if displacement > most else "is hardly wet at"
        raise EquilibriumError(
            f"{hull.name} {fault} {displacement:.8g} t: fully immersed it displaces {most:.8g} t. "
            "Check the units (--units) and the displacement."
        )
    found = _positions(hull, load, heels)
    if exact and hull.patches and not found[OUTCOME].any():
        from hullgeom.stability.refinement import refined

        found = refined(hull, found, displacement / density, cog, heels, math.nan if trim is None else float(trim))
    if found[OUTCOME].any():
        first = np.flatnonzero(found[OUTCOME])[0]
        fault = "would stand on its end" if found[OUTCOME, first] == UPENDS else "reached no floating position"
        raise EquilibriumError(
            f"{hull.name} {fault} at {heels[first]:g}° of heel, with {displacement:.8g} t at x = {cog[0]:g}, "
            f"z = {cog[2]:g} m. The hull runs from x = {hull.bounds[0, 0]:.5g} to {hull.bounds[1, 0]:.5g} m. "
            "Check the centre of gravity, or fix the trim (--trim)."
        )
    return found


def _findings(hull: Hull, loads: list[_HullLoad], heels: Floats, found: Floats) -> tuple[Finding, ...]:
    """The rows run through the same heels for each load."""

    def onset(cap: Cap, clear: Floats) -> str:
        def clearance_at(heel: float) -> float:
            there = _positions(hull, loads[worst], _heels(heel))
            return float(clearances(hull, cap, there[HEIGHT], upward(math.radians(heel), there[PITCH]))[0])

        rows = len(heels) // len(loads)
        worst = int(np.lexsort((clear, np.abs(heels), clear >= 0))[0]) // rows
        angle = immersion_angle(heels[:rows], clear.reshape(-1, rows)[worst], clearance_at)
        return f"from heel {round(angle, 1) + 0.0:g}°" + (f" at {loads[worst].displacement:g} t" if loads[1:] else "")

    findings = hull.findings
    if hull._repairs.caps:
        findings = findings_at(hull, found[HEIGHT], upward(np.radians(heels), found[PITCH]), onset)
    worst = np.abs(found[PITCH]).argmax()
    if abs(pitch := found[PITCH, worst]) > LARGE_PITCH:
        message = (
            f"At {heels[worst]:g}° of heel the ship lies {abs(math.degrees(pitch)):.1f}° down by the "
            f"{'bow' if pitch > 0 else 'stern'}. Check the x of the centre of gravity, or a fixed trim."
        )
        findings += (Finding("large-trim", "warning", message),)
    return findings + on_exactness(hull, loads[0].exact)
