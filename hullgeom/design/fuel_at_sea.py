"""The brake power and the fuel at the speed of a voyage. Both follow the hull's effective power."""

from typing import NamedTuple

from hullgeom.core.errors import InputError
from hullgeom.design.cost_methods import CostMethod, CostWork, customary
from hullgeom.design.resistance import resistance_table
from hullgeom.design.ship_figures import ShipFigures
from hullgeom.rules.working import summer_draft

# Ours: what is usual for a single screw with its shafting, and the customary margin in per cent.
PROPULSIVE_EFFICIENCY, SEA_MARGIN = 0.7, 15
# The resistance, the efficiency and the margin are each good to about a tenth. Together they explain this factor.
CALIBRATION_AGREES = 4 / 3
# Diesel engines, with their generators, burn so many g/kWh.
USUAL_CONSUMPTION = 140, 300
# A power that was rounded to the kW is not more than the installed one for that reason.
ROUNDED_POWER = 0.5
# Below this share of its power an engine burns more for each kWh, and the generators' fuel is no longer small.
LEAST_LOAD = 0.1
TONNES_A_DAY = 24e-6  # Of 1 g/h.


class Steaming(NamedTuple):
    """The brake power in kW, and the fuel in t a day."""

    power: float
    daily_fuel: float


def steaming_at(work: CostWork, method: CostMethod, figures: ShipFigures, speed: float) -> Steaming:
    """The power and the fuel at a speed in knots: estimated, or scaled from what is known at the service speed."""
    work.clause, inputs = "Power", work.inputs
    consumption = _consumption(work, method)
    if inputs.service_power is not None:
        known = work.step("service_power", "Brake power at the service speed", inputs.service_power, "kW", "given")
        power = _calibrated(work, figures, speed, "service_power", known)
    elif inputs.daily_fuel is not None:
        known = inputs.daily_fuel / (TONNES_A_DAY * consumption)
        work.step("known_power", "Brake power that burns this fuel", known, "kW")
        power = _calibrated(work, figures, speed, "daily_fuel", known)
    else:
        power = _effective_power(work, "voyage", speed, figures.draft) * _brake_over_effective(work)
    work.step("brake_power", f"Brake power at {speed:g} kn, on both legs", power, "kW")
    if power > figures.power + ROUNDED_POWER:
        work.warn(
            "underpowered",
            f"{speed:g} kn need {power:.0f} kW, and {figures.power:.0f} kW are installed, so the ship cannot keep this "
            "speed and the freight rate is not realistic. Give a lower speed or more power.",
        )
    elif power < LEAST_LOAD * figures.power:
        work.warn(
            "low-load",
            f"{speed:g} kn need only {power:.0f} kW of the {figures.power:.0f} kW that are installed. At so low a load "
            "the ship burns more fuel than this estimate assumes. Check the speed and the power.",
        )
    return Steaming(power, work.step("sea_fuel", "Fuel at sea", TONNES_A_DAY * consumption * power, "t/day"))


def _consumption(work: CostWork, method: CostMethod) -> float:
    """The specific consumption, in g/kWh."""
    fuel, power, description = work.inputs.daily_fuel, work.inputs.service_power, "Specific fuel consumption"
    if fuel is not None:
        work.step("daily_fuel", "Fuel at the service speed", fuel, "t/day", "given")
    if fuel is None or power is None:
        return customary(work, method, "consumption", description, "g/kWh")
    implied, (least, most) = fuel / (TONNES_A_DAY * power), USUAL_CONSUMPTION
    if work.inputs.consumption is not None:
        raise work.ship.inner.source.error(
            ("cost", "consumption"),
            f"daily_fuel and service_power already give a consumption of {implied:.0f} g/kWh. Give only two of these "
            "three keys.",
        )
    if not least <= implied <= most:
        work.warn(
            "odd-consumption",
            f"A daily_fuel of {fuel:g} t at a service_power of {power:g} kW is {implied:.4g} g/kWh, and engines burn "
            f"from {least} to {most} g/kWh. Check both.",
        )
    return work.step("consumption", description, implied, "g/kWh")


def _calibrated(work: CostWork, figures: ShipFigures, speed: float, key: str, known: float) -> float:
    """The brake power at a speed, from the one that is known at the ship's service speed and summer draft."""
    if (service := work.ship.inner.tables.speed) is None:
        raise work.ship.inner.source.error(
            ("cost", key),
            "this value is for the ship's service speed, but the file gives no speed. Add speed at the top of the "
            "file, before any table.",
        )
    draft = summer_draft(work.ship) or figures.draft
    is_as_known = speed == service and figures.draft == draft
    try:
        effective = _effective_power(work, "service", service, draft)
    except InputError:
        if not is_as_known:
            raise
        work.warn("unchecked-power", f"The resistance of this hull cannot be estimated, so {key} was not checked.")
        return known
    estimated = effective * _brake_over_effective(work)
    factor = work.step("calibration", "Known brake power / estimated brake power", known / estimated)
    if not 1 / CALIBRATION_AGREES <= factor <= CALIBRATION_AGREES:
        work.warn(
            "calibration-differs",
            f"By {key}, {service:g} kn take {known:.0f} kW, which is {factor:.3g} times the estimate of "
            f"{estimated:.0f} kW. The fuel is computed from {key}. Check that it is for the loaded ship at that speed.",
        )
    if is_as_known:
        return known
    return known * _effective_power(work, "voyage", speed, figures.draft) / effective


def _effective_power(work: CostWork, occasion: str, speed: float, draft: float) -> float:
    try:
        table = resistance_table(work.ship, speed, draft=work.ship.inner.outside.keel + draft)
    except InputError as error:
        raise work.ship.inner.source.error(
            ("cost",),
            f"the power cannot be estimated. {error} "
            "Give service_power or daily_fuel, and cost the ship at its service speed and summer draft.",
        ) from None
    work.findings += [finding for finding in table.findings if finding.code != "estimate"]
    description = f"Effective power at {speed:g} kn and {draft:.4g} m"
    return work.step(f"effective_power.{occasion}", description, table.power[0], "kW")


def _brake_over_effective(work: CostWork) -> float:
    efficiency = work.input("propulsive_efficiency", "Propulsive efficiency", "", lambda: PROPULSIVE_EFFICIENCY, "rule")
    margin = work.input("sea_margin", "Sea margin", "%", lambda: SEA_MARGIN, "rule")
    return (1 + margin / 100) / efficiency
