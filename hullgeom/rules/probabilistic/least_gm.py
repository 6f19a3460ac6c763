"""The least GM with which a ship meets its subdivision index.

One index cannot settle three heights. So the file's GM at the three drafts keep their proportions, and the least
common factor is sought with which every criterion passes.
"""

import math
from typing import NamedTuple

from hullgeom.core.findings import Finding
from hullgeom.rules.criterion import Criterion, governing, verdict
from hullgeom.rules.probabilistic.assessment import Assessment, Attainment, Progress, Survivals

# The greatest of the three GM is found within so many metres, and on the side that passes.
CLOSE_ENOUGH = 0.002
# The search moves away from the file's GM by this factor at a time. From the small share of them, it tries none at all.
GROWTH, SMALL = 2.0, 0.1


class LeastGm(NamedTuple):
    """The GM at each of the three drafts, which is NaN if none passes; and the criterion that sets it."""

    gm: list[float]
    criterion: Criterion | None

    @property
    def findings(self) -> list[Finding]:
        """A warning if no GM passes."""
        if self.criterion is None or not math.isnan(self.gm[0]):
            return []
        message = (
            f"No GM meets the subdivision index: with G at the keel, the criterion {self.criterion.id} reaches only "
            f"{self.criterion.actual:.4f}, and {self.criterion.required:.4f} is required. Add bulkheads or freeboard."
        )
        return [Finding("no-limit", "warning", message)]


class _Scaled(NamedTuple):
    """How the ship does with a factor on the file's three GM."""

    factor: float
    found: Attainment

    @property
    def passes(self) -> bool:
        return verdict(self.found.criteria) == "pass"


def least_gm_of(assessment: Assessment, given: Attainment, keel: float, progress: Progress | None = None) -> LeastGm:
    """The least GM, from the ship as the file loads it. G goes no lower than the keel."""
    file_gm = [intact.gm for intact in given.intacts]
    step = CLOSE_ENOUGH / max(file_gm)
    greatest = max(min((intact.metacentre - keel) / intact.gm for intact in given.intacts), 1.0)

    def attempt(factor: float, settled: Survivals | None = None) -> _Scaled:
        intacts = [intact.with_gm(factor * intact.gm) for intact in given.intacts]
        return _Scaled(factor, assessment.attainment(intacts, progress, settled))

    low = high = _Scaled(1.0, given)
    while low.passes:
        if low.factor <= step:
            return LeastGm([low.factor * gm for gm in file_gm], None)
        low, high = attempt(low.factor / GROWTH if low.factor > SMALL else step), low
    while not high.passes:
        if high.factor >= greatest:
            return LeastGm([math.nan] * len(file_gm), governing(high.found.criteria))
        low, high = high, attempt(min(high.factor * GROWTH, greatest))
    proven = high
    while high.factor - low.factor > step:
        # What the ship survives, or does not, at both ends of the bracket is taken to be so between them.
        above = high.found.survivals
        alike = {key: one for key, one in low.found.survivals.items() if key in above and above[key].s == one.s}
        middle = attempt((low.factor + high.factor) / 2, alike)
        low, high = (low, middle) if middle.passes else (middle, high)
    # The answer itself rests on no such assumption.
    while high.factor < proven.factor and not (checked := attempt(high.factor)).passes:
        low, high, step = checked, high._replace(factor=min(high.factor + step, proven.factor)), 2 * step
    return LeastGm([high.factor * gm for gm in file_gm], governing(low.found.criteria))
