"""GZ curves and cross curves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hullgeom.arguments import SEA_WATER, Floats, Numbers, finite, finite_list, point, positive, water_density
from hullgeom.buoyancy.caps import findings_at
from hullgeom.buoyancy.defaults import require_few_rows
from hullgeom.buoyancy.equilibrium import DRAFT, HEIGHT, LEVER, OUTCOME, PITCH, TRIM, UPENDS, float_at_heels
from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.buoyancy.tree import body_of
from hullgeom.errors import EquilibriumError, InputError
from hullgeom.findings import Finding
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.spacing import round_levels
from hullgeom.results import Result, column, given

GZ_HEELS = range(0, 91, 5)
KN_HEELS = range(0, 91, 10)
KN_DISPLACEMENTS = 20
# A load may exceed the whole hull's displacement by this share, which is rounding.
FULL_BY_ROUNDING = 1e-12
# Below this share of the whole hull's displacement, rounding would decide where the centre of buoyancy lies.
LIGHTEST = 1e-7
# No ship in service pitches this far at rest, so the centre of gravity is probably mistaken.
LARGE_PITCH = math.radians(10)


@dataclass(frozen=True, kw_only=True, eq=False)
class GzCurve(Result):
    """A row for each heel. Draft and trim are NaN at ±90°."""

    title = "Righting levers"

    displacement: float = given("t", "Displacement")
    cog: tuple[float, float, float] = given("m", "Centre of gravity")
    free_trim: bool = given("", "Free trim")
    density: float = given("t/m³", "Water density")
    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Fore perpendicular")

    heel: Floats = column("deg", "Heel to starboard")
    gz: Floats = column("m", "Righting lever")
    draft: Floats = column("m", "Draft")
    trim: Floats = column("m", "Trim by the stern")


@dataclass(frozen=True, kw_only=True, eq=False)
class KnTable(Result):
    """A row for each displacement and heel."""

    title = "Cross curves"

    free_trim: bool = given("", "Free trim")
    density: float = given("t/m³", "Water density")

    displacement: Floats = column("t", "Displacement")
    heel: Floats = column("deg", "Heel to starboard")
    kn: Floats = column("m", "Righting lever about y = 0, z = 0")
    lcg: Floats = column("m", "x of the centre of gravity")


def gz_curve(
    hull: Hull,
    *,
    displacement: float,
    cog: Iterable[float],
    heels: Numbers | None = None,
    trim: float | None = None,
    density: float = SEA_WATER,
) -> GzCurve:
    """Righting levers for a displacement in tonnes and a centre of gravity (x, y, z).

    `heels` are degrees to starboard, from -180 to 180. The ship trims freely, unless `trim` gives the metres by the
    stern to hold it at.
    """
    displacement, density = positive("displacement", displacement), water_density(density)
    centre = point("cog", cog)
    angles = _heels(GZ_HEELS if heels is None else heels)
    found = _solve(hull, displacement, density, centre, angles, trim)
    found.setflags(write=False)
    return GzCurve(
        name=hull.name,
        findings=_findings(hull, angles, found),
        displacement=displacement,
        cog=tuple(centre.tolist()),
        free_trim=trim is None,
        density=density,
        ap=hull.ap,
        fp=hull.fp,
        heel=angles,
        gz=found[LEVER],
        draft=found[DRAFT],
        trim=found[TRIM],
    )


def kn_table(
    hull: Hull,
    displacements: Numbers | None = None,
    *,
    heels: Numbers | None = None,
    lcg: float | None = None,
    trim: float | None = None,
    density: float = SEA_WATER,
) -> KnTable:
    """Righting levers for a centre of gravity at y = 0, z = 0, so that GZ = KN − KG · sin(heel).

    The ship trims freely about `lcg`, which is by default the centre of buoyancy on an even keel at each
    displacement. `trim` holds the trim at so many metres by the stern instead.
    """
    density = water_density(density)
    if lcg is not None and trim is not None:
        raise InputError("--lcg sets the trim of a freely trimming ship, and --trim fixes it. Give one of the two.")
    if displacements is None:
        displacements = round_levels(0, hull.volume * density, KN_DISPLACEMENTS)
    masses = np.array([positive("displacement", mass) for mass in finite_list("displacement", displacements)])
    angles = _heels(KN_HEELS if heels is None else heels)
    require_few_rows(len(masses) * len(angles))
    centres = [_upright_lcb(hull, mass, density, trim or 0.0) if lcg is None else finite("lcg", lcg) for mass in masses]
    found = np.hstack(
        [_solve(hull, m, density, np.array([x, 0.0, 0.0]), angles, trim) for m, x in zip(masses, centres, strict=True)]
    )
    every_heel = np.tile(angles, len(masses))
    table = np.array([masses.repeat(len(angles)), every_heel, found[LEVER], np.repeat(centres, len(angles))])
    table.setflags(write=False)
    return KnTable(
        name=hull.name,
        findings=_findings(hull, every_heel, found),
        free_trim=trim is None,
        density=density,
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


def _upright_lcb(hull: Hull, displacement: float, density: float, trim: float) -> float:
    draft = _solve(hull, displacement, density, np.zeros(3), _heels(0), trim)[DRAFT, 0]
    return hydrostatics(hull, draft, trim=trim).lcb


def _solve(hull: Hull, displacement: float, density: float, cog: Floats, heels: Floats, trim: float | None) -> Floats:
    most = hull.volume * density
    if not LIGHTEST * most <= displacement <= most * (1 + FULL_BY_ROUNDING):
        fault = "cannot float" if displacement > most else "is hardly wet at"
        raise EquilibriumError(
            f"{hull.name} {fault} {displacement:.8g} t: fully immersed it displaces {most:.8g} t. "
            "Check the units (--units) and the displacement."
        )
    volume = min(displacement / density, hull.volume)
    fixed_trim = math.nan if trim is None else finite("trim", trim)
    found = float_at_heels(*body_of(hull), volume, cog, heels, fixed_trim, hull.ap, hull.fp)
    if found[OUTCOME].any():
        first = np.flatnonzero(found[OUTCOME])[0]
        fault = "would stand on its end" if found[OUTCOME, first] == UPENDS else "reached no floating position"
        raise EquilibriumError(
            f"{hull.name} {fault} at {heels[first]:g}° of heel, with {displacement:.8g} t at x = {cog[0]:g}, "
            f"z = {cog[2]:g} m. The hull runs from x = {hull.bounds[0, 0]:.5g} to {hull.bounds[1, 0]:.5g} m. "
            "Check the centre of gravity, or fix the trim (--trim)."
        )
    return found


def _findings(hull: Hull, heels: Floats, found: Floats) -> tuple[Finding, ...]:
    findings = findings_at(hull, found[HEIGHT], np.radians(heels), found[PITCH], heels, "heel {:g}°")
    worst = np.abs(found[PITCH]).argmax()
    if abs(pitch := found[PITCH, worst]) > LARGE_PITCH:
        message = (
            f"At {heels[worst]:g}° of heel the ship lies {abs(math.degrees(pitch)):.1f}° down by the "
            f"{'bow' if pitch > 0 else 'stern'}. Check the x of the centre of gravity, or a fixed trim."
        )
        findings += (Finding("large-trim", "warning", message),)
    return findings
