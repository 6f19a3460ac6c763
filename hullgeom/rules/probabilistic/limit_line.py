"""The least GM of the subdivision index against the draft, for the limiting KG (SOLAS II-1/5-1)."""

import math
from typing import NamedTuple

from hullgeom.core.findings import Finding
from hullgeom.rules.criterion import Criterion, Requirement
from hullgeom.rules.probabilistic.assessment import Assessment
from hullgeom.rules.probabilistic.least_gm import least_gm_of
from hullgeom.rules.probabilistic.three_drafts import IntactShip, along_the_drafts, intact_ships
from hullgeom.ship.model import Ship

SUBDIVISION = "subdivision"
LEAST_GM = Requirement(SUBDIVISION, "SOLAS II-1/5-1", "GM for the subdivision index", "m", "min", math.nan)


class LimitLine(NamedTuple):
    """The least GM at each of the three drafts."""

    intacts: list[IntactShip]
    gm: list[float]
    findings: list[Finding]

    def at(self, draft: float) -> Criterion:
        """The criterion that the least GM at a draft just meets. Where there is none, it fails and says why."""
        deepest, _, light = self.intacts
        gm = along_the_drafts(self.intacts, self.gm, draft)
        lacking = f"The subdivision index holds only for drafts from {light.draft:g} to {deepest.draft:g} m."
        return LEAST_GM.met_by(gm, gm, "No GM meets the subdivision index." if math.isnan(self.gm[0]) else lacking)


def limit_line(ship: Ship, trim: float) -> LimitLine:
    """The line for a trim at the deepest and the partial draft. The light draft keeps its own."""
    intacts = intact_ships(ship, trim)
    assessment = Assessment(ship, intacts)
    given = assessment.attainment(intacts)
    least = least_gm_of(assessment, given, ship.inner.outside.keel)
    findings = [*assessment.findings, *given.findings, *least.findings]
    if not math.isnan(least.gm[0]):
        values = ", ".join(f"{gm:.3f} m at {intact.draft:.4g} m" for intact, gm in zip(intacts, least.gm, strict=True))
        message = (
            f"The subdivision index is met with a GM of {values}. Between these drafts, GM is interpolated linearly. "
            "The three values keep the proportions of the GMs under [subdivision]; other proportions give another "
            "curve."
        )
        findings.append(Finding("limit-basis", "note", message))
    return LimitLine(intacts, least.gm, findings)
