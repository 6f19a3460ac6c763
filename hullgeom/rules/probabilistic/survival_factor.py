"""The factor s of SOLAS II-1/7-2: the chance that the ship survives with some spaces open to the sea."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hullgeom.core.errors import EquilibriumError
from hullgeom.core.findings import Finding
from hullgeom.rules.case import Case, points_of
from hullgeom.rules.damage.stages import Stage, stages_of
from hullgeom.rules.intact.passenger import crowding_moment
from hullgeom.rules.probabilistic.compartments import permeability_at
from hullgeom.rules.probabilistic.three_drafts import IntactShip
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.ship.windage import side_area
from hullgeom.stability.afloat import Afloat, clearances
from hullgeom.stability.curve import LeverCurve, cap_findings
from hullgeom.stability.flooding import lost_buoyancy
from hullgeom.stability.spreading import curves_from_rest, spread


class Enough(NamedTuple):
    """The lever in metres and the range in degrees from which a ship is sure to survive."""

    lever: float
    range: float


FINAL, FINAL_WITH_A_RO_RO_SPACE, WHILE_FLOODING = Enough(0.12, 16), Enough(0.20, 20), Enough(0.05, 7)
# The heel from which s falls, and that at which it is zero. While flooding, only the second counts.
PASSENGER_HEELS, CARGO_HEELS = (7, 15), (25, 30)
# The part of the greatest lever that no heeling moment may use, in metres.
KEPT_LEVER = 0.04
PASSENGER_MASS, CROWD_ARM, WIND_PRESSURE, NEWTONS_IN_A_TONNE = 0.075, 0.45, 120, 9806
# These must be dry in every stage, and the other openings in the final one.
ALWAYS_DRY = ("escape-hatch", "control")
# The water that goes on through an opening or a duct is judged in so many steps.
STEPS = 4


class Survival(NamedTuple):
    """The factor s, and the stage that gives it. Where the ship sinks or capsizes, the figures are NaN.

    Attributes:
        cause: What keeps s below 1.
        flooded: The names of the spaces that have water in that stage.
    """

    s: float
    cause: str | None
    flooded: tuple[str, ...]
    heel: float = math.nan
    range: float = math.nan
    gz_max: float = math.nan


def final_factor(heel: float, lever: float, extent: float, heels: tuple[float, float], enough: Enough) -> float:
    """s at a final stage, from the heel at rest, the greatest lever and the range."""
    return _heel_factor(heel, heels) * stage_factor(lever, extent, enough)


def _heel_factor(heel: float, heels: tuple[float, float]) -> float:
    low, high = heels
    return math.sqrt(_share(high - abs(heel), high - low))


def stage_factor(lever: float, extent: float, enough: Enough = WHILE_FLOODING) -> float:
    """s from the greatest lever and the range alone."""
    return float((_share(lever, enough.lever) * _share(extent, enough.range)) ** (1 / 4))


def _share(value: float, whole: float) -> float:
    return min(max(value / whole, 0.0), 1.0)


def heeling_moment(ship: Ship, intact: IntactShip, breadth: float, side: int) -> float:
    """The greatest of the moments of crowding, wind and survival craft on a passenger ship, in t·m."""
    if (passengers := ship.inner.tables.passengers) is None:
        message = (
            "the subdivision index of a passenger ship needs this table. Add [passengers] with count and "
            "launching_moment."
        )
        raise ship.inner.source.error(("passengers",), message)
    if passengers.launching_moment is None:
        message = (
            "the subdivision index of a passenger ship needs the heeling moment from launching its survival craft. "
            "Give it in t·m, even if it is 0."
        )
        raise ship.inner.source.error(("passengers", "launching_moment"), message)
    if (crowd := crowding_moment(ship, side)) is None:
        crowd = PASSENGER_MASS * passengers.count * CROWD_ARM * breadth
    elif passengers.crowding_moment is None:
        crowd *= max(PASSENGER_MASS / passengers.mass, 1)
    upright = Afloat(ship, intact.load).at(0)
    windage = side_area(ship, (), upright.pitch, upright.height)
    arm = windage.height + (intact.draft - ship.inner.outside.keel) / 2
    return max(crowd, WIND_PRESSURE * windage.area * arm / NEWTONS_IN_A_TONNE, passengers.launching_moment)


class Assessor:
    """Finds s for the ship at one draft. Threads may share it. What it has to say, it adds to `findings`."""

    def __init__(self, ship: Ship, spaces: Sequence[Space], intact: IntactShip, breadth: float) -> None:
        self._ship, self._intact, self._spaces = ship, intact, {space.name: space for space in spaces}
        self._is_passenger_ship = ship.inner.tables.subdivision.ship == "passenger"
        self._heels = PASSENGER_HEELS if self._is_passenger_ship else CARGO_HEELS
        self._judges_stages = self._is_passenger_ship or any(o.kind == "duct" for o in ship.inner.tables.openings)
        self._moments = {
            side: heeling_moment(ship, intact, breadth, side) if self._is_passenger_ship else 0.0 for side in (1, -1)
        }
        self.findings: dict[Finding, None] = {}
        self.wet_caps: list[Finding] = []

    def survival(self, names: tuple[str, ...]) -> Survival:
        """s with these spaces breached: the least over the stages, with the tanks for liquids flooding and not."""
        try:
            found = self._least(names, tanks_flood=True)
            if found.s > 0 and any(self._spaces[name].inner.use == "liquid" for name in names):
                found = min(found, self._least(names, tanks_flood=False), key=lambda survival: survival.s)
        except EquilibriumError as error:
            self.findings[Finding("left-out", "warning", f"{error} That damage counts with s = 0.")] = None
            return Survival(0.0, "no floating position", names)
        return found

    def _least(self, breached: tuple[str, ...], *, tanks_flood: bool) -> Survival:
        def flood(names: tuple[str, ...]) -> tuple[Afloat, list[Finding]]:
            spaces = [self._spaces.get(name) or self._ship.inner.space(name) for name in names]
            if not tanks_flood:
                spaces = [space for space in spaces if space.inner.use != "liquid"]
            shares = {space: permeability_at(space, self._intact.number) for space in spaces}
            return lost_buoyancy(self._ship, self._intact.load, shares)

        phases = spread(self._ship, breached, flood)
        self.findings |= dict.fromkeys(phases[-1].findings)
        has_ro_ro = any(self._spaces[name].inner.use == "ro-ro" for name in phases[-1].spaces)
        enough = FINAL_WITH_A_RO_RO_SPACE if has_ro_ro and self._is_passenger_ship else FINAL
        stages = list(stages_of(self._intact.load, phases, 1, STEPS if self._judges_stages else 1))
        # The final stage comes first, so that it stands for the others where they are no worse.
        found = [min(self._each_way(stage, enough), key=_worse_first) for stage in reversed(stages)]
        if not self.wet_caps:  # The first damage that wets a cap is enough to say so.
            case = f"{self._intact.load.name} with {', '.join(breached)} flooded, and perhaps in other damage cases"
            self.wet_caps += cap_findings(phases[-1].afloat, case)
        return min(found, key=lambda survival: survival.s)

    def _each_way(self, stage: Stage, enough: Enough) -> Iterator[Survival]:
        when = ""
        if stage.passing:
            when = f' while water passes "{stage.passing[0].name}"'
        if not (curves := curves_from_rest(stage.case.afloat)):
            fate = "sinks" if math.isnan(stage.case.afloat.at(0).lever) else "capsizes"
            yield Survival(0.0, fate + when, stage.spaces)
        for curve in curves:
            rest = curve.rest or 0.0
            flooding = curve.immersion(stage.case.unprotected, rest, curve.vanishing)
            end = curve.vanishing if flooding is None else flooding
            lever, extent = max(curve.peak(rest, end)[1], 0.0), end - rest
            if wet := _under_water(stage.case, curve, every_kind=stage.is_lasting):
                s, cause = 0.0, f'"{wet}" under water'
            elif stage.is_lasting:
                s, cause = self._final(curve, lever, extent, enough)
            elif abs(rest) > self._heels[1]:
                s, cause = 0.0, "heel"
            else:
                s, cause = stage_factor(lever, extent), _shorter_of(lever, extent, WHILE_FLOODING)
            if cause == "range" and flooding is not None:
                cause = f'range to "{stage.case.lowest_opening(curve.at(end))}"'
            yield Survival(s, cause + when if s < 1 else None, stage.spaces, curve.side * rest + 0.0, extent, lever)

    def _final(self, curve: LeverCurve, lever: float, extent: float, enough: Enough) -> tuple[float, str]:
        """s_final times s_mom, and the factor that takes most from it."""
        heel, moment = curve.rest or 0.0, self._moments[curve.side]
        against_the_moment = _share((lever - KEPT_LEVER) * self._intact.displacement, moment) if moment else 1.0
        factors = {
            "heel": _heel_factor(heel, self._heels),
            _shorter_of(lever, extent, enough): stage_factor(lever, extent, enough),
            "heeling moment": against_the_moment,
        }
        s = final_factor(heel, lever, extent, self._heels, enough) * against_the_moment
        return s, min(factors, key=factors.__getitem__)


def _worse_first(survival: Survival) -> tuple[float, float]:
    """The figures are rounded, so that of two sides that are alike it is always starboard that is shown."""
    return round(survival.s, 7), round(survival.range, 3)


def _shorter_of(lever: float, extent: float, enough: Enough) -> str:
    return "GZ" if lever / enough.lever < extent / enough.range else "range"


def _under_water(case: Case, curve: LeverCurve, *, every_kind: bool) -> str | None:
    """The name of an opening that is under water at rest, and must not be."""
    heights = clearances(curve.at(curve.rest or 0.0), points_of(case.openings)).tolist()
    for opening, height in zip(case.openings, heights, strict=True):
        if height < 0 and (every_kind or opening.kind in ALWAYS_DRY):
            return opening.name
    return None
