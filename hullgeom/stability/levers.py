"""GZ curves and cross curves."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hullgeom.buoyancy.defaults import require_few_rows
from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.buoyancy.kernels.floating import (
    DRAFT,
    LEVER,
    TRIM,
)
from hullgeom.core.arguments import finite, finite_list, point, positive
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import InputError
from hullgeom.core.findings import near
from hullgeom.core.results import Chart, Result, column, given
from hullgeom.geometry.hull import Hull, Vessel, hull_of, in_water, require_a_model
from hullgeom.geometry.spacing import round_levels
from hullgeom.stability.bare_hull import HullLoad, findings_of, floating_at, heels_as_an_array

if TYPE_CHECKING:
    from hullgeom.geometry.waves import Wave
    from hullgeom.ship.model import Ship
    from hullgeom.stability.poising import OnAWave

GZ_HEELS = range(0, 91, 5)
KN_HEELS = range(0, 91, 10)
KN_DISPLACEMENTS = 20


@dataclass(frozen=True, kw_only=True, eq=False)
class GzCurve(Result):
    """The GZ curve for one loading, with a row for each angle of heel. The draft and the trim are NaN at ±90°."""

    title = "Righting levers"

    condition: str | None = given("", "Condition", None)
    damage: str | None = given("", "Damage", None)
    displacement: float = given("t", "Displacement")
    cog: tuple[float, float, float] = given("m", "Centre of gravity")
    free_trim: bool = given("", "Free trim")
    density: float = given("t/m³", "Water density")
    exact: bool = given("", "Integrated on the surfaces", False)
    ap: float = given("m", "Aft perpendicular")
    fp: float = given("m", "Forward perpendicular")

    heel: Floats = column("deg", "Heel to starboard")
    gz: Floats = column("m", "Righting lever")
    draft: Floats = column("m", "Draft")
    trim: Floats = column("m", "Trim by the stern")
    ship: "Ship | None" = field(default=None, repr=False)

    def chart(self) -> Chart | None:
        """The chart of a bare hull's levers. Those of a ship's condition have a fuller picture."""
        if self.condition is not None:
            return None
        trim = "free" if self.free_trim else "fixed"
        return Chart(f"GZ at {self.displacement:g} t, G at {near(self.cog)} m, {trim} trim", "heel", (("gz",),))


@dataclass(frozen=True, kw_only=True, eq=False)
class WaveGzCurve(GzCurve):
    """The GZ curve on a wave, beside that in still water. The draft and the trim refer to the wave's mid-height."""

    title = "Righting levers on a wave"

    wave: str = given("", "Wave")
    wave_height: float = given("m", "Wave height")
    wave_length: float = given("m", "Wave length")
    wave_crest: float = given("m", "Position of a wave crest")

    gz: Floats = column("m", "Righting lever on the wave")
    draft: Floats = column("m", "Draft, to the wave's middle")
    still_gz: Floats = column("m", "Righting lever in still water")
    poised: "OnAWave | None" = field(default=None, repr=False)

    def chart(self) -> None:
        """No chart, since these levers have a picture that shows the wave too."""


@dataclass(frozen=True, kw_only=True, eq=False)
class KnTable(Result):
    """The cross curves of stability, with a row for each displacement and heel."""

    title = "Cross curves"

    free_trim: bool = given("", "Free trim")
    density: float = given("t/m³", "Water density")
    exact: bool = given("", "Integrated on the surfaces", False)

    displacement: Floats = column("t", "Displacement")
    heel: Floats = column("deg", "Heel to starboard")
    kn: Floats = column("m", "Righting lever for a centre of gravity at y = 0, z = 0")
    lcg: Floats = column("m", "LCG")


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
    wave: Literal["hogging", "sagging"] | None = None,
    wave_height: float | None = None,
    wave_length: float | None = None,
    wave_shape: Literal["trochoid", "sine"] = "trochoid",
    wave_crest: float | str | None = None,
) -> GzCurve:
    """Compute the curve of righting levers, GZ, in still water or on a wave.

    Give the loading in one of three ways: `displacement` and `cog`; `draft` and `kg`; or, for a ship, `condition`.

    Args:
        hull: A hull or a ship.
        displacement: The displacement, in tonnes.
        cog: The centre of gravity as (x, y, z), in metres.
        draft: The draft in metres at which the hull floats upright. It sets the displacement and the LCG.
        kg: The height of the centre of gravity above z = 0, in metres.
        condition: The name of a loading condition. It may be left out if the ship has only one.
        damage: The name of a damage case of the ship file, or the names of spaces joined by +.
        heels: The angles of heel, in degrees to starboard, from -180 to 180. The default is 0 to 90 in steps of 5.
        trim: A fixed trim, in metres by the stern. By default the ship trims freely.
        density: The density of the water, in t/m³. By default it is the ship's, or that of sea water for a hull. A
            loading condition has its own.
        exact: Integrate on the NURBS surfaces instead of their mesh. This is not possible with a condition or a wave.
        wave: "hogging" for a wave with its crest amidships, or "sagging" for one with its trough there.
        wave_height: The height of the wave, in metres. By default it is a twentieth of the wave's length.
        wave_length: The length of the wave, in metres. By default it is the length between perpendiculars.
        wave_shape: The profile of the wave, "trochoid" or "sine".
        wave_crest: The position of a wave crest, in metres or as a frame, instead of `wave`.

    Returns:
        A `GzCurve`, or a `WaveGzCurve` if a wave is given.

    Raises:
        InputError: The loading is not given in one of the three ways.
        EquilibriumError: The intact hull cannot float the load, or has no floating position at one of the heels.
    """
    require_a_model(hull)
    sea = None
    if wave_shape != "trochoid" or any(value is not None for value in (wave, wave_height, wave_length, wave_crest)):
        from hullgeom.geometry.waves import wave_along

        sea = wave_along(hull_of(hull), wave, wave_height, wave_length, wave_shape, _x_of(hull, wave_crest))
    if sea and exact:
        raise InputError("GZ on a wave is computed on the mesh, not on the exact surfaces. Leave out --exact.")
    angles = heels_as_an_array(GZ_HEELS if heels is None else heels)
    if draft is not None and kg is not None and displacement is None and cog is None:
        (displacement, cog), draft, kg = _load_at(hull, draft, kg, trim or 0.0, density, exact), None, None
    if not isinstance(hull, Hull) and all(value is None for value in (displacement, cog, draft, kg)):
        from hullgeom.stability.loaded import levers_of

        if density is not None or exact:
            raise InputError(
                "A loading condition has its own water density, and is computed on the mesh. Leave out --density and "
                "--exact."
            )
        fields = levers_of(hull, condition, damage, angles, None if trim is None else finite("trim", trim), sea)
        return WaveGzCurve(**fields) if sea else GzCurve(**fields)
    if displacement is None or cog is None or any(value is not None for value in (draft, kg, condition, damage)):
        raise InputError(
            "Give the loading in one of three ways: --displacement and --cog; or --draft and --kg; or, for a ship "
            "file, --condition, with or without --damage."
        )
    (hull, density), displacement = in_water(hull, density), positive("displacement", displacement)
    centre = point("cog", cog)
    load = HullLoad(displacement, density, centre, trim, exact)
    found = floating_at(hull, load, angles)
    found.setflags(write=False)
    still = GzCurve(
        name=hull.name,
        findings=findings_of(hull, [load], angles, found),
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
    return _on_a_wave(still, hull, load, sea) if sea else still


def _x_of(hull: "Hull | Ship", crest: float | str | None) -> float | None:
    """The x of a wave's crest, which in a ship may be given as a frame."""
    if not isinstance(crest, str):
        return crest
    return finite("--wave-crest", crest) if isinstance(hull, Hull) else float(hull.x(crest)[0])  # type: ignore[arg-type]


def _on_a_wave(still: GzCurve, hull: Hull, load: HullLoad, wave: "Wave") -> WaveGzCurve:
    from hullgeom.stability.wave_levers import of_a_hull

    fields: dict[str, Any] = vars(still) | of_a_hull(hull, load, wave, still.heel, still.findings)
    return WaveGzCurve(**fields, still_gz=still.gz)


def _load_at(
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
    """Compute the cross curves of stability, KN.

    KN is the righting lever for a centre of gravity at y = 0, z = 0, so that GZ = KN − KG · sin(heel).

    Args:
        hull: A hull or a ship. Of a ship, the buoyant envelope is used.
        displacements: The displacements, in tonnes. By default they are round values over the range of the hull.
        heels: The angles of heel, in degrees to starboard. The default is 0 to 90 in steps of 10.
        lcg: The LCG with which the ship trims freely, in metres. By default it is the LCB on an even keel at each
            displacement.
        trim: A fixed trim, in metres by the stern, instead of free trim. It cannot be given with `lcg`.
        density: The density of the water, in t/m³. By default it is the ship's, or that of sea water for a hull.
        exact: Integrate on the NURBS surfaces instead of their mesh.

    Raises:
        EquilibriumError: The hull cannot float a displacement, or has no floating position at one of the heels.
    """
    hull, density = in_water(hull, density)
    if lcg is not None and trim is not None:
        raise InputError("--lcg sets the trim of a freely trimming ship, and --trim fixes it. Give one of the two.")
    if displacements is None:
        displacements = round_levels(0, hull.volume * density, KN_DISPLACEMENTS)
    masses = np.array([positive("displacement", mass) for mass in finite_list("displacement", displacements)])
    angles = heels_as_an_array(KN_HEELS if heels is None else heels)
    require_few_rows(len(masses) * len(angles))
    centres = [
        _upright_lcb(hull, mass, density, trim or 0.0, exact) if lcg is None else finite("lcg", lcg) for mass in masses
    ]
    loads = [
        HullLoad(mass, density, np.array([x, 0.0, 0.0]), trim, exact) for mass, x in zip(masses, centres, strict=True)
    ]
    found = np.hstack([floating_at(hull, load, angles) for load in loads])
    every_heel = np.tile(angles, len(masses))
    table = np.array([masses.repeat(len(angles)), every_heel, found[LEVER], np.repeat(centres, len(angles))])
    table.setflags(write=False)
    return KnTable(
        name=hull.name,
        findings=findings_of(hull, loads, every_heel, found),
        free_trim=trim is None,
        density=density,
        exact=bool(exact and hull.patches),
        displacement=table[0],
        heel=table[1],
        kn=table[2],
        lcg=table[3],
    )


def _upright_lcb(hull: Hull, displacement: float, density: float, trim: float, exact: bool) -> float:
    draft = floating_at(hull, HullLoad(displacement, density, np.zeros(3), trim, exact), heels_as_an_array(0))[DRAFT, 0]
    return hydrostatics(hull, draft, trim=trim, exact=exact).lcb
