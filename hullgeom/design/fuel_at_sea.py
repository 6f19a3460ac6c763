"""The brake power and the fuel at the speed of a voyage. Both follow the hull's effective power."""

from typing import NamedTuple

from hullgeom.core.errors import InputError
from hullgeom.design.cost_methods import CostMethod, CostWork, customary
from hullgeom.design.resistance import resistance_table
from hullgeom.design.ship_figures import ShipFigures

# Ours: what is usual for a single screw with its shafting, and the customary margin in per cent.
PROPULSIVE_EFFICIENCY, SEA_MARGIN = 0.7, 15
# The resistance, the efficiency and the margin are each good to about a tenth. Together they explain this factor.
CALIBRATION_AGREES = 4 / 3
# Diesel engines, with their generators, burn so many g/kWh.
USUAL_CONSUMPTION = 140, 300
# A power that was rounded to the kW is not more than the installed one for that reason.
ROUNDED_POWER = 0.5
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
        [effective] = _effective_powers(work, figures, [speed])
        power = effective * _brake_over_effective(work)
    work.step("brake_power", f"Brake power at {speed:g} kn, out and home", power, "kW")
    if power > figures.power + ROUNDED_POWER:
        work.warn(
            "underpowered",
            f"{speed:g} kn need {power:.0f} kW, and {figures.power:.0f} kW are installed, so the ship cannot keep this "
            "speed and the rate is not one that it can earn. Give a lower speed or more power.",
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
            ("cost", "consumption"), f"daily_fuel and service_power make it {implied:.0f} g/kWh. Give two of the three."
        )
    if not least <= implied <= most:
        work.warn(
            "odd-consumption",
            f"A daily_fuel of {fuel:g} t at a service_power of {power:g} kW is {implied:.4g} g/kWh, and engines burn "
            f"from {least} to {most}. Check both.",
        )
    return work.step("consumption", description, implied, "g/kWh")


def _calibrated(work: CostWork, figures: ShipFigures, speed: float, key: str, known: float) -> float:
    """The brake power at a speed, from the one that is known at the ship's service speed."""
    if (service := work.ship.inner.tables.speed) is None:
        raise work.ship.inner.source.error(
            ("cost", key), "it holds at the ship's service speed, and the file has none. Add speed above all tables."
        )
    try:
        effective = _effective_powers(work, figures, list(dict.fromkeys([service, speed])))
    except InputError:
        if speed != service:
            raise
        work.warn("unchecked-power", f"The resistance of this hull cannot be estimated, so {key} was not checked.")
        return known
    estimated = effective[0] * _brake_over_effective(work)
    factor = work.step("calibration", "Known over estimated brake power", known / estimated)
    if not 1 / CALIBRATION_AGREES <= factor <= CALIBRATION_AGREES:
        work.warn(
            "calibration-differs",
            f"By {key}, {service:g} kn take {known:.0f} kW, which is {factor:.3g} times the estimate of "
            f"{estimated:.0f} kW. The fuel follows {key}; check that it holds at this speed and draft.",
        )
    return known * effective[-1] / effective[0]


def _effective_powers(work: CostWork, figures: ShipFigures, speeds: list[float]) -> list[float]:
    try:
        table = resistance_table(work.ship, speeds, draft=work.ship.inner.outside.keel + figures.draft)
    except InputError as error:
        raise work.ship.inner.source.error(
            ("cost",),
            f"the power cannot be estimated. {error} "
            "Without an estimate, only the ship's service speed can be costed, with its service_power or daily_fuel.",
        ) from None
    work.findings += [finding for finding in table.findings if finding.code != "estimate"]
    return [
        work.step(f"effective_power.{speed:g}", f"Effective power at {speed:g} kn, by Holtrop", power, "kW")
        for speed, power in zip(speeds, table.power, strict=True)
    ]


def _brake_over_effective(work: CostWork) -> float:
    efficiency = work.input("propulsive_efficiency", "Propulsive efficiency", "", lambda: PROPULSIVE_EFFICIENCY, "rule")
    margin = work.input("sea_margin", "Sea margin", "%", lambda: SEA_MARGIN, "rule")
    return (1 + margin / 100) / efficiency
