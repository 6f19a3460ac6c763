"""What the rule sets for a damaged ship have in common."""

from collections.abc import Callable
from typing import NamedTuple

from hullgeom.core.findings import Finding
from hullgeom.rules.case import Case, points_of
from hullgeom.rules.criterion import Criterion, Requirement, not_applied, to_both_sides
from hullgeom.rules.damage.extents import Extents, Opened
from hullgeom.ship.loads import Load
from hullgeom.stability.afloat import clearances
from hullgeom.stability.curve import LeverCurve
from hullgeom.stability.flooding import Breach

MACHINERY_PERMEABILITY = 0.85


class Casualty(NamedTuple):
    """What the criteria need to know besides the damaged ship: its load while intact, and its damage."""

    intact: Load
    breach: Breach
    is_final: bool


class DamageRules(NamedTuple):
    """One rule set.

    Attributes:
        criteria: Those that each case must meet.
        extents: The damages that the ship must survive.
        not_covered: The clauses that are left to the surveyor on every ship.
    """

    criteria: Callable[[Case, Casualty], list[Criterion]]
    extents: Callable[[Extents], Opened]
    not_covered: str


def dry_openings(case: Case, requirement: Requirement) -> list[Criterion]:
    """The criterion for the least height of any opening above the water, if there are openings."""

    def check(curve: LeverCurve) -> list[Criterion]:
        if curve.rest is None or case.heel is None:
            return [requirement.met_by(None)]
        return [requirement.met_by(clearances(curve.at(curve.rest), points_of(case.openings)).min())]

    return to_both_sides(case.curves, check) if case.openings else []


def on_permeabilities(case: Case, clause: str) -> list[Finding]:
    """A warning of each machinery space that floods less than the rules say. The use of other spaces is not known."""
    return [
        not_applied(
            clause,
            f"{space.name} floods at {space.permeability:g}, and a machinery space must at "
            f"{MACHINERY_PERMEABILITY:g}. Correct its permeability.",
        )
        for space in case.afloat.flooded
        if space.inner.table.machinery and space.permeability < MACHINERY_PERMEABILITY
    ]
