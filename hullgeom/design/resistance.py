"""`resistance`: the speed and power of a displacement hull, from what is measured on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from hullgeom.buoyancy.bonjean import section_table
from hullgeom.buoyancy.hydrostatics import Hydrostatics, hydrostatics, midship_outline_of
from hullgeom.core.arguments import finite, finite_list, positive
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.constants import GRAVITY, KNOT
from hullgeom.core.errors import InputError
from hullgeom.core.results import Result, column, frozen, given
from hullgeom.design import holtrop
from hullgeom.design.holtrop import Form
from hullgeom.geometry.hull import Hull, Vessel, in_water
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.topology import area_vectors, areas
from hullgeom.geometry.slicing import Slicer
from hullgeom.geometry.spacing import round_levels
from hullgeom.rules.ranges import label, on_ranges
from hullgeom.rules.working import Step, Steps
from hullgeom.ship.frames import Frames
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.estimates import ResistanceInputs

Work: TypeAlias = Steps[ResistanceInputs]

METHOD = "Holtrop and Mennen's method"
VISCOSITY = 1.189e-6  # m²/s, of sea water at 15 °C.
# The entrance is the chord between these shares of the breadth, which leaves out the rounding of the stem.
ENTRANCE = 0.05, 0.15
# A transom faces aft within 40°, and lies within this share of the length from the waterline's end.
FACES_AFT, AT_THE_STERN = 0.766, 0.03
# The bulb is cut this share of the length ahead of the waterline. Its centre counts up to that share of the draft.
AHEAD, HIGHEST_BULB = 1e-3, 0.6
SLOWEST = 0.1  # Knots.


@dataclass(frozen=True, kw_only=True, eq=False)
class ResistanceTable(Result):
    """The resistance and the power in calm, deep water with a clean hull, with a row for each speed.

    The propeller's values are NaN if no diameter was given.
    """

    title = "Resistance (an estimate)"

    draft: float = given("m", "Draft")
    displacement: float = given("t", "Displacement")
    design_speed: float = given("kn", "Design speed of the propeller", math.nan)
    diameter: float = given("m", "Propeller diameter", math.nan)
    blades: int | None = given("", "Blades", None)
    area_ratio: float = given("", "Expanded area ratio", math.nan)
    pitch_ratio: float = given("", "Pitch over diameter", math.nan)
    steps: tuple[Step, ...] = given("", "Inputs")

    speed: Floats = column("kn", "Speed")
    froude: Floats = column("", "Froude number")
    resistance: Floats = column("kN", "Total resistance")
    power: Floats = column("kW", "Effective power")
    friction: Floats = column("kN", "Frictional resistance, by the ITTC 1957 line")
    form: Floats = column("kN", "Form resistance")
    appendages: Floats = column("kN", "Appendage resistance")
    wave: Floats = column("kN", "Wave resistance")
    bulb: Floats = column("kN", "Resistance of a bulb near the surface")
    transom: Floats = column("kN", "Resistance of the immersed transom")
    correlation: Floats = column("kN", "Correlation allowance")
    delivered_power: Floats = column("kW", "Power delivered to all propellers")
    rpm: Floats = column("1/min", "Propeller speed")
    efficiency: Floats = column("", "Open-water efficiency")


def resistance_table(
    hull: Hull | Vessel,
    speeds: Numbers | None = None,
    *,
    draft: float | None = None,
    density: float | None = None,
    diameter: float | None = None,
    blades: int = 4,
    screws: int = 1,
    design_speed: float | None = None,
    given: Mapping[str, Any] | None = None,
) -> ResistanceTable:
    """Estimate the resistance and the effective power on an even keel, by the method of Holtrop and Mennen.

    If you give a `diameter`, the best Wageningen B propeller for the design speed is found too.

    Args:
        hull: A hull or a ship.
        speeds: The speeds, in knots. By default they are round values over the range of the method.
        draft: The draft, in metres. For a ship, the default is its summer draft.
        density: The density of the water, in t/m³. By default it is the ship's, or that of sea water for a hull.
        diameter: The diameter of the propeller, in metres.
        blades: The number of propeller blades, from 2 to 7.
        screws: The number of propellers, 1 or 2.
        design_speed: The speed for which the propeller is chosen, in knots. By default it is the highest speed.
        given: Values to use instead of those measured on the hull, such as `{"wetted_area": 2400}`.

    Raises:
        InputError: There is no draft, or the hull is a multihull or too unlike a ship for the method.
    """
    if draft is None and isinstance(hull, Ship):
        draft = hull.inner.tables.summer_draft
    work, (hull, density) = Steps("resistance", ResistanceInputs(), given, Frames()), in_water(hull, density)
    if draft is None:
        raise InputError("The resistance needs a draft. Give --draft, or a ship file with a summer_draft.")
    if not (afloat := hydrostatics(hull, finite("--draft", draft), density=density)).waterplane_area:
        raise InputError(f"{hull.name} has no waterline at a draft of {draft:g} m. Check --draft and the units.")
    form = _measured(work, hull, afloat)
    if not form.has_an_answer:
        raise InputError(
            f"{hull.name} has a prismatic coefficient of {form.cp:.3g}, L/B of {form.length / form.breadth:.3g}, a "
            f"transom of {form.transom_area:.3g} m² and an LCB {form.lcb:.3g} % forward of mid-length. {METHOD} is for "
            "usual ship forms, and gives no result for these values."
        )
    critical, fastest = (
        math.sqrt(GRAVITY * form.length) / KNOT,
        0.24 if form.cp > 0.75 else 0.3 if form.cp > 0.67 else 0.45,
    )
    knots = round_levels(0, fastest * critical, 20) if speeds is None else finite_list("--speed", speeds)
    if knots.min() < 0 or (knots[knots > 0] < SLOWEST).any():
        raise InputError(f"--speed is in knots, and must be 0 or at least {SLOWEST:g}.")
    work.clause = "Holtrop 1984"
    work.step("form_factor", "Form factor, 1 + k", holtrop.form_factor(form))
    parts = {
        key: force * (knots > 0) for key, force in holtrop.components(form, np.maximum(knots, SLOWEST) * KNOT).items()
    }
    total = np.sum(list(parts.values()), axis=0)
    powering = frozen(**dict.fromkeys(("delivered_power", "rpm", "efficiency"), np.nan * knots))
    if diameter is not None:
        design = positive("--design-speed", knots.max() if design_speed is None else design_speed)
        powering = _powering(work, form, knots, total, positive("--diameter", diameter), blades, screws, design)
    work.findings += on_ranges(
        METHOD,
        ("the length", form.length, 20, 400),
        ("Cp", form.cp, 0.55, 0.85),
        ("L/B", form.length / form.breadth, 3.9, 9.5),
        ("B/T", form.breadth / form.draft, 2.1, 4),
        ("the Froude number", knots.max() / critical, 0, fastest),
    )
    return ResistanceTable(
        name=hull.name,
        findings=(*afloat.findings, *work.findings, label(f"{METHOD} of 1984, with no allowance for wind or sea")),
        draft=afloat.draft,
        displacement=form.volume * density,
        steps=work.steps(),
        **frozen(speed=knots, froude=knots / critical, resistance=total, power=total * knots * KNOT, **parts),
        **powering,
    )


def _measured(work: Work, hull: Hull, afloat: Hydrostatics) -> Form:
    level, waterline = afloat.draft, Slicer(hull.vertices, hull.faces, 2).outline(afloat.draft)
    aft, fore = float(waterline[..., 0].min()), float(waterline[..., 0].max())
    stations = np.linspace(aft, fore, 12)[1:-1, None]
    if np.median(((waterline[:, 0, 0] < stations) != (waterline[:, 1, 0] < stations)).sum(axis=1)) > 2:
        raise InputError(
            f"{hull.name} is a multihull at this draft, and {METHOD} is for one hull. Estimate each hull separately."
        )
    keel = float(midship_outline_of(hull)[..., 2].min(initial=level))
    cuts = section_table(hull, level, x=[(aft + fore) / 2, fore + AHEAD * (fore - aft)])
    if keel >= level or not cuts.area[0]:
        raise InputError(f"{hull.name} is dry amidships at a draft of {level:g} m. Check --draft, --ap and --fp.")
    draft, work.clause = level - keel, "Hull"
    length = work.input("lwl", "Length of the waterline", "m", lambda: afloat.lwl)
    breadth = work.input("bwl", "Breadth of the waterline", "m", lambda: afloat.bwl)
    work.step("immersion", "Draft above the keel amidships", draft, "m")
    volume = work.input("volume", "Displaced volume", "m³", lambda: afloat.volume)
    ahead = 100 * (afloat.lcb - (aft + fore) / 2) / afloat.lwl
    lcb = work.input("lcb_percent", "LCB, forward of the middle of the waterline", "%", lambda: ahead)
    cm = work.input("cm", "Midship coefficient", "", lambda: cuts.area[0] / (afloat.bwl * draft))
    cwp = work.input("cwp", "Waterplane coefficient", "", lambda: afloat.waterplane_area / (afloat.lwl * afloat.bwl))
    own_transom = _transom_area(hull, level, aft + AT_THE_STERN * (fore - aft))
    transom = work.input("transom_area", "Immersed transom area", "m²", lambda: own_transom)
    wetted = work.input(
        "wetted_area", "Wetted area, without the transom", "m²", lambda: afloat.wetted_area - own_transom
    )
    entrance = work.input("entrance_angle", "Half angle of entrance, at B/10", "deg", lambda: _entrance(waterline))
    bulb = work.input("bulb_area", "Sectional area of the bulb at the stem", "m²", lambda: cuts.area[1])
    centre = cuts.moment[1] / cuts.area[1] - keel if cuts.area[1] else None if bulb else 0
    height = work.input("bulb_height", "Centre of the bulb's section above the keel", "m", lambda: centre)
    stern = work.input("stern", "Afterbody: −25 pram, −10 V, 0 normal, 10 U", "", lambda: 0, "rule")
    appendages = work.input("appendage_area", "Wetted area of rudders and other appendages", "m²", lambda: 0, "rule")
    appendages *= work.input("appendage_factor", "Form factor of the appendages", "", lambda: 1.5, "rule")
    viscosity = work.inputs.viscosity or VISCOSITY
    sizes = length, breadth, draft, volume, lcb, cm, cwp, wetted, entrance
    bulbous = bulb, min(height, HIGHEST_BULB * draft)
    return Form(*sizes, *bulbous, transom, stern, appendages, afloat.density, viscosity)


def _transom_area(hull: Hull, level: float, fore: float) -> float:
    corners = hull.vertices[hull.faces[(hull.vertices[:, 0] < fore)[hull.faces].all(axis=1)]]
    wet = below(corners, np.array([0.0, 0.0, 1.0]), level)[0]
    aftward = -area_vectors(wet)[:, 0]
    return float(aftward[aftward > FACES_AFT * areas(wet)].sum())


def _entrance(waterline: Floats) -> float:
    """The half angle of entrance in degrees, from the foremost points at which the waterline has two half-breadths."""
    (x, x_end), (y, y_end) = waterline[..., 0].T, waterline[..., 1].T
    middle, breadth, reached = (y.max() + y.min()) / 2, np.ptp(y), []
    for level in middle + breadth * np.array(ENTRANCE):
        k = np.flatnonzero((y < level) != (y_end < level))
        reached.append((x[k] + (x_end - x)[k] * (level - y[k]) / (y_end - y)[k]).max(initial=x.min()))
    return min(math.degrees(math.atan2(np.ptp(ENTRANCE) * breadth, reached[0] - reached[1])), 89.0)


def _powering(
    work: Work, form: Form, knots: Floats, total: Floats, diameter: float, blades: int, screws: int, design: float
) -> dict[str, Any]:
    from hullgeom.design.propeller import AREA_RATIOS, PITCH_RATIOS, best_screw, least_area_ratio

    if blades not in AREA_RATIOS or screws not in (1, 2):
        raise InputError(f"--blades must be from 2 to 7 and --screws must be 1 or 2, not {blades} and {screws}.")
    if diameter > form.draft:
        raise InputError(
            f"A --diameter of {diameter:g} m is more than the draft of {form.draft:.4g} m. Give it in metres."
        )
    wake = work.input("wake", "Wake fraction", "", lambda: holtrop.wake(form, design * KNOT, diameter, screws), "rule")
    deduction = work.input(
        "thrust_deduction", "Thrust deduction", "", lambda: holtrop.thrust_deduction(form, diameter, screws), "rule"
    )
    if wake >= 0.8:
        raise work.missing(
            "wake", f"the wake fraction, since the formula gives an unrealistic {wake:.2g} for this hull"
        )
    work.clause, share, inflow = "Wageningen B", 1 / ((1 - deduction) * screws), (1 - wake) * KNOT
    depth = work.input(
        "shaft_depth", "Immersion of the shaft centreline", "m", lambda: form.draft - diameter / 2, "rule"
    )
    needed = share * float(sum(holtrop.components(form, np.array(design * KNOT)).values()))
    keller = least_area_ratio(
        work.step("thrust", "Thrust per propeller", needed, "kN"), diameter, blades, depth, form.density, screws
    )
    work.step("least_area_ratio", "Minimum blade area ratio, by Keller", keller)
    screw = best_screw(needed, design * inflow, form.density, diameter, blades, keller)
    rotative = holtrop.rotative_efficiency(form, screw.area_ratio, screw.pitch_ratio, screws)
    work.step("rotative_efficiency", "Relative rotative efficiency", rotative)
    turns, efficiency = np.transpose(
        [
            screw.working(share * force, speed * inflow, form.density) if speed else (0, math.nan)
            for force, speed in zip(total.tolist(), knots.tolist(), strict=True)
        ]
    )
    work.findings += on_ranges(
        "the Wageningen B series",
        ("the blade area ratio needed against cavitation", keller, 0, AREA_RATIOS[blades][1]),
        ("the best pitch ratio", screw.pitch_ratio, PITCH_RATIOS[0] + 0.01, PITCH_RATIOS[1] - 0.01),
    )
    delivered = np.where(knots > 0, screws * share * total * knots * inflow / (efficiency * rotative), 0)
    return {
        "design_speed": design,
        **screw._asdict(),
        **frozen(delivered_power=delivered, rpm=60 * turns, efficiency=efficiency),
    }
