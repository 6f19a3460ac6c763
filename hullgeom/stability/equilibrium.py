"""`equilibrium`: where a bare hull floats with a solid load."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from hullgeom.buoyancy.cap_findings import findings_at, upward
from hullgeom.buoyancy.kernels.floating import DRAFT, HEIGHT, LEVER, PITCH, TRIM
from hullgeom.buoyancy.stiffness import Immersed, immersed
from hullgeom.core.arguments import point, positive
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import EquilibriumError
from hullgeom.core.findings import Finding, near
from hullgeom.core.results import Result, frozen, given
from hullgeom.core.roots import root
from hullgeom.geometry.hull import Hull, Vessel, in_water
from hullgeom.stability.bare_hull import HullLoad, floating_at, heels_as_an_array, positions_at
from hullgeom.stability.large_trim import on_a_large_trim

# The lever is sampled at these heels, in degrees. The first ones find a loll however slight.
SAMPLED = np.concatenate([[0], np.geomspace(1e-4, 0.25, 12), np.arange(0.5, 90, 0.5), [89.99]])
CLOSE_ENOUGH = 1e-10  # Degrees.
# As shares of the breadth: an upright lever below the first is rounding, and one below the second comes from the mesh.
ROUNDING, SYMMETRIC = 1e-13, 1e-5
# The position that is found must hold the load, and have B under G, within this share of the load and of the length.
RESIDUAL = 1e-7
# With less than this share of its buoyancy to spare, a hull has no waterline.
AWASH = 1e-9
REMEDY = "Check the centre of gravity."


@dataclass(frozen=True, kw_only=True, eq=False)
class Equilibrium(Result):
    """The floating position that a hull takes when it is released from upright.

    `stiffness` is the matrix of hydrostatic stiffness. It has a row for each force and moment, and a column for each
    motion: surge, sway, heave, roll, pitch and yaw. These are taken about G, in level axes with x forward, y to port
    and z up. So positive roll is to starboard, and positive pitch is by the bow. A small motion in metres and radians
    causes the restoring force `-stiffness @ motion`, in kN and kN·m.
    """

    title = "Floating position"

    displacement: float = given("t", "Displacement")
    cog: tuple[float, float, float] = given("m", "Centre of gravity")
    density: float = given("t/m³", "Water density")
    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Forward perpendicular")
    draft: float = given("m", "Draft amidships")
    trim: float = given("m", "Trim by the stern")
    heel: float = given("deg", "Heel to starboard")
    draft_aft: float = given("m", "Draft aft")
    draft_fwd: float = given("m", "Draft forward")
    cob: tuple[float, float, float] = given("m", "Centre of buoyancy")
    waterplane_area: float = given("m²", "Waterplane area")
    gm: float = given("m", "Transverse GM in this position")
    gml: float = given("m", "Longitudinal GM in this position")
    gm_upright: float = given("m", "Transverse GM if held upright")
    stiffness: Floats = given("kN, m, rad", "Hydrostatic stiffness about G")
    hull: Hull = field(repr=False)


def equilibrium(
    hull: Hull | Vessel, *, displacement: float, cog: Iterable[float], density: float | None = None
) -> Equilibrium:
    """Find the floating position of a hull that is free in draft, trim and heel.

    For a hull that is unstable upright, the result is at the angle of loll, with a warning.

    Args:
        hull: A hull or a ship. Of a ship, only the buoyant envelope is used. To float its loading conditions, use
            `intact_stability`.
        displacement: The displacement, in tonnes.
        cog: The centre of gravity as (x, y, z), in metres.
        density: The density of the water, in t/m³. By default it is the ship's, or that of sea water for a hull.

    Raises:
        EquilibriumError: The hull cannot float this displacement, or has no stable equilibrium within 90° of heel.
    """
    hull, density = in_water(hull, density)
    load = HullLoad(positive("displacement", displacement), density, point("cog", cog), None, exact=False)
    position = _position(hull, load, 0.0)
    if load.displacement > (1 - AWASH) * density * hull.volume:
        raise EquilibriumError(
            f"{hull.name} is wholly immersed at {load.displacement:.8g} t, and has no draft. Give a smaller "
            "displacement."
        )
    gm_upright = _immersed(hull, load, 0.0, position).metacentric_heights()[0]
    heel = _heel_at_rest(hull, load, float(position[LEVER]), gm_upright)
    position = _position(hull, load, heel)
    wet = _immersed(hull, load, heel, position)
    _require_balance(hull, load, wet)

    (gm, gml), draft, trim = wet.metacentric_heights(), float(position[DRAFT]), float(position[TRIM])
    return Equilibrium(
        name=hull.name,
        findings=_findings(hull, heel, position, gm_upright),
        displacement=load.displacement,
        cog=tuple(load.cog.tolist()),
        density=density,
        ap=hull.ap,
        fp=hull.fp,
        draft=draft,
        trim=trim,
        heel=heel,
        draft_aft=draft + trim / 2,
        draft_fwd=draft - trim / 2,
        cob=tuple((load.cog + wet.buoyancy @ wet.level).tolist()),
        waterplane_area=float(wet.moments[0, 0]),
        gm=gm,
        gml=gml,
        gm_upright=gm_upright,
        hull=hull,
        **frozen(stiffness=wet.stiffness(density)),
    )


def _position(hull: Hull, load: HullLoad, heel: float) -> Floats:
    return floating_at(hull, load, heels_as_an_array(heel), REMEDY)[:, 0]


def _immersed(hull: Hull, load: HullLoad, heel: float, position: Floats) -> Immersed:
    return immersed(hull, load.cog, math.radians(heel), float(position[PITCH]), float(position[HEIGHT]))


def _heel_at_rest(hull: Hull, load: HullLoad, upright_lever: float, gm: float) -> float:
    """The first heel from upright at which the lever rises through zero. A symmetric hull lolls to starboard."""
    breadth = float(np.ptp(hull.bounds[:, 1]))
    is_balanced = abs(upright_lever) <= ROUNDING * breadth
    if is_balanced and gm > ROUNDING * breadth:
        return 0.0
    lolls = gm < 0 and abs(upright_lever) <= SYMMETRIC * breadth
    if lolls and (heel := _first_rest(hull, load, 1)) is not None:
        return heel
    if is_balanced and _position(hull, load, 0.5)[LEVER] > 0:
        return 0.0
    side = 1 if upright_lever < 0 else -1
    if (heel := _first_rest(hull, load, side)) is None:
        raise EquilibriumError(
            f"{hull.name} capsizes with {load.displacement:.8g} t at {near(load.cog)}: it has no stable equilibrium "
            f"within 90° of heel. Upright, its GM is {gm:.4g} m. Lower G, or move it towards the centreline."
        )
    return heel


def _first_rest(hull: Hull, load: HullLoad, side: int) -> float | None:
    levers = side * positions_at(hull, load, heels_as_an_array(side * SAMPLED))[LEVER]
    rising = np.flatnonzero((levers[:-1] < 0) & (levers[1:] >= 0))
    if not len(rising) or np.isnan(levers[: rising[0]]).any():
        return None

    def lever(angle: float) -> tuple[float, float]:
        return side * float(_position(hull, load, side * angle)[LEVER]), math.nan

    before, after = ((float(SAMPLED[k]), float(levers[k])) for k in (rising[0], rising[0] + 1))
    return side * root(lever, before, after, CLOSE_ENOUGH) + 0.0


def _require_balance(hull: Hull, load: HullLoad, wet: Immersed) -> None:
    """Check the position by a cut of its own. The lever can jump through zero where the hull swings to another trim."""
    excess = wet.volume * load.density / load.displacement - 1
    if not (abs(excess) <= RESIDUAL and math.hypot(*wet.buoyancy[:2]) <= RESIDUAL * hull.lpp and wet.moments[0, 0] > 0):
        raise EquilibriumError(
            f"{hull.name} reached no floating position with {load.displacement:.8g} t at {near(load.cog)}. {REMEDY}"
        )


def _findings(hull: Hull, heel: float, position: Floats, gm_upright: float) -> tuple[Finding, ...]:
    pitch = float(position[PITCH])
    up = upward(math.radians(heel), pitch)
    findings = list(findings_at(hull, position[[HEIGHT]], up, lambda *_: "which is the floating position"))
    if gm_upright < 0:
        message = (
            f"Upright, the hull is unstable, with a GM of {gm_upright:.4g} m. Its angle of loll is {abs(heel):.2f}°, "
            "and it may fall to the other side. Lower G."
        )
        findings.append(Finding("loll", "warning", message))
    return (*findings, *on_a_large_trim("The hull", pitch, "the LCG"))
