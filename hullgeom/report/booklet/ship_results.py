"""The results that several chapters of a ship's booklet rest on. Each is worked out once, when it is first needed."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hullgeom.core.errors import EquilibriumError, HullgeomError
from hullgeom.core.findings import Finding
from hullgeom.core.lazy import lazy
from hullgeom.report.booklet.kg_limits import KgLimits, kg_limits
from hullgeom.rules.criterion import Status, is_complete, overall
from hullgeom.rules.damage.damage_stability import DamageTable, damage_stability
from hullgeom.rules.intact.intact_stability import StabilityTable, conditions_of, intact_stability, past_the_load_line
from hullgeom.rules.probabilistic.three_drafts import has_an_index
from hullgeom.rules.statutory.freeboard import Freeboard, freeboard
from hullgeom.ship.loads import Load, load_of
from hullgeom.ship.model import Ship
from hullgeom.stability.levers import GzCurve, gz_curve

HEELS = (0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70)
NOT_EVALUATED: Status = "not-evaluated"
INTACT, LOAD_LINE, DAMAGE = "Intact stability", "Summer load line", "Damage stability"


class WorkedCondition(NamedTuple):
    """A loading condition with its results. If the ship finds no floating position it has none, and a finding says why.

    Attributes:
        curves: GZ at `HEELS`, to starboard and to port.
    """

    load: Load
    table: StabilityTable | None
    curves: tuple[GzCurve, ...]
    findings: tuple[Finding, ...]

    @property
    def status(self) -> Status:
        """The verdict on its intact stability."""
        return "fail" if self.table is None else completed([self.table.status[0]], self.findings)


def completed(statuses: list[Status], findings: tuple[Finding, ...]) -> Status:
    """The status of several cases together. It is no pass if a clause that the ship falls under was left out."""
    return overall(statuses if is_complete(findings) else [*statuses, NOT_EVALUATED])


def load_line_status(findings: Iterable[Finding]) -> Status:
    """The verdict on the load line, from the findings of the checks that were made of it."""
    return "fail" if any(finding.code == "too-deep" for finding in findings) else "pass"


class ShipResults:
    """What a ship file asks for, and the results. One that cannot be had raises its error each time it is read."""

    def __init__(self, ship: Ship) -> None:
        file = ship.inner.tables
        names_intact_rules = "intact" in file.rules.model_fields_set and file.rules.intact
        self.ship = ship
        self.wants_conditions = bool(ship.conditions or file.limits or names_intact_rules)
        self.wants_limits = self.wants_conditions and bool(file.rules.intact)
        self.wants_damage = bool(file.rules.damage or ship.damages)
        self.has_damage_rules = self.wants_damage or has_an_index(ship)
        self.wants_freeboard = "freeboard" in file.model_fields_set

    @lazy
    def conditions(self) -> list[WorkedCondition]:
        """Each loading condition."""
        return [self._worked(name) for name in conditions_of(self.ship, None)]

    @property
    def floated(self) -> list[StabilityTable]:
        """The intact stability of each condition that the ship floats in."""
        with suppress(HullgeomError):
            return [condition.table for condition in self.conditions if condition.table is not None]
        return []

    @property
    def usable(self) -> list[str]:
        """The conditions that the ship floats in. If it floats in none, the first stands for all and says why."""
        return [table.names[0] for table in self.floated] or conditions_of(self.ship, None)[:1]

    @lazy
    def limits(self) -> KgLimits:
        """The maximum KG for the intact rules."""
        return kg_limits(self.ship, self.deepest_draft)

    @lazy
    def damage(self) -> DamageTable:
        """The damage cases of the usable conditions."""
        return damage_stability(self.ship, condition=self.usable)

    @lazy
    def freeboard(self) -> Freeboard:
        """The freeboard by the load line convention."""
        return freeboard(self.ship)

    @lazy
    def deepest_draft(self) -> float:
        """The summer draft, or the draft that the freeboard allows if that is less; infinite with neither."""
        assigned = self.ship.inner.tables.summer_draft
        return min(math.inf if assigned is None else assigned, self._allowed_draft)

    @property
    def name_of_the_deepest_draft(self) -> str:
        """What a reader is to call `deepest_draft`."""
        is_assigned = self.deepest_draft == self.ship.inner.tables.summer_draft
        return "summer draft" if is_assigned else "greatest summer draft that the freeboard allows"

    @lazy
    def _allowed_draft(self) -> float:
        with suppress(HullgeomError):  # The chapter on the freeboard says why there is none.
            if self.wants_freeboard:
                return self.ship.inner.outside.keel + self.freeboard.draft
        return math.inf

    @lazy
    def known_limits(self) -> KgLimits | None:
        """The maximum KG, if the booklet has a chapter with it."""
        with suppress(HullgeomError):
            return self.limits if self.wants_limits else None
        return None

    @lazy
    def _known_damage(self) -> DamageTable | None:
        with suppress(HullgeomError):
            return self.damage
        return None

    def verdicts_on(self, condition: WorkedCondition) -> dict[str, Status]:
        """The status of one condition in each check that the booklet makes of it."""
        verdicts = {INTACT: condition.status}
        if self.deepest_draft < math.inf:
            verdicts[LOAD_LINE] = load_line_status(condition.findings)
        if self.wants_damage:
            verdicts[DAMAGE] = self._damage_status(condition.load.name)
        return verdicts

    def _damage_status(self, condition: str) -> Status:
        if (damage := self._known_damage) is None:
            return NOT_EVALUATED
        cases = zip(damage.condition, damage.status, strict=True)
        return completed([status for name, status in cases if name == condition], damage.findings)

    def _worked(self, name: str) -> WorkedCondition:
        load, too_deep = load_of(self.ship, name), past_the_load_line(self.ship, [name], self._allowed_draft)
        try:
            table = intact_stability(self.ship, condition=name)
            curves = tuple(gz_curve(self.ship, condition=name, heels=side * np.array(HEELS)) for side in (1, -1))
        except EquilibriumError as error:
            lost = Finding("left-out", "warning", f"{error} This condition fails, and no other chapter uses it.")
            return WorkedCondition(load, None, (), (*load.findings, lost, *too_deep))
        findings = [*(finding for result in (table, *curves) for finding in result.findings), *too_deep]
        return WorkedCondition(load, table, curves, tuple(dict.fromkeys(findings)))
