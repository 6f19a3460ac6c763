"""What the rule sets for a damaged ship have in common."""

from collections.abc import Callable
from typing import NamedTuple

from hullgeom.core.findings import Finding
from hullgeom.rules.case import Case, points_of
from hullgeom.rules.criterion import Criterion, Requirement, not_applied, to_both_sides
from hullgeom.rules.damage.extents import Extents, Opened
from hullgeom.ship.loads import Load
from hullgeom.ship.schema.shapes import Use
from hullgeom.ship.spaces import PERMEABILITIES
from hullgeom.stability.afloat import clearances
from hullgeom.stability.curve import LeverCurve
from hullgeom.stability.flooding import Breach

# For these, the deterministic rules have the permeabilities of SOLAS II-1/7-3.
CHECKED_USES: dict[Use, str] = {
    "machinery": "a machinery space",
    "stores": "a store",
    "accommodation": "accommodation",
    "void": "a void",
}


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
    """A warning of each space that floods less than the rules say for its use, where that is known."""
    return [
        not_applied(
            clause,
            f"{space.name} has a permeability of {space.permeability:g}, and the rule requires "
            f"{PERMEABILITIES[use][0]:g} for {CHECKED_USES[use]}. Correct its permeability.",
        )
        for space in case.afloat.flooded
        if (use := space.inner.use) in CHECKED_USES and space.permeability < PERMEABILITIES[use][0]
    ]
