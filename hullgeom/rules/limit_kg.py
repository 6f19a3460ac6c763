"""The highest centre of gravity that meets the rules, against draft."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from hullgeom.arguments import Floats, Numbers, finite, finite_list
from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.errors import InputError
from hullgeom.findings import Finding, without_repeats
from hullgeom.geometry.spacing import round_levels
from hullgeom.results import Result, column, columns_of, given
from hullgeom.roots import root
from hullgeom.rules.case import Case, on_openings
from hullgeom.rules.criterion import Criterion, governing, reserve
from hullgeom.rules.damage import breaches_for, in_threads, judged
from hullgeom.rules.intact import INTACT_RULES, names_among
from hullgeom.rules.own import own_limits
from hullgeom.rules.survival import DAMAGE_RULES
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.loads import OwnLimit, Weight
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import on_caps
from hullgeom.stability.flooding import Breach

DEFAULT_DRAFTS, MOST_DRAFTS = 12, 1_000
# KG is found within this share of the breadth, and on the side that passes.
CLOSE_ENOUGH = 1e-6
# The search comes down from the metacentre, first by this share of the breadth, and then in growing steps.
FIRST_STEP, GROWTH = 0.01, 1.3
# These are set by the draft, and not by KG.
POSITION = ("displacement", "draft", "draft_aft", "draft_fwd", "trim")


@dataclass(frozen=True, kw_only=True, eq=False)
class LimitKgTable(Result):
    """A row for each draft. Where no height passes, `kg` and `gm` are NaN."""

    title = "Limiting KG"

    rules: tuple[str, ...] = given("", "Rules")
    trim: float = given("m", "Trim by the stern")
    density: float = given("t/m³", "Water density")

    draft: Floats = column("m", "Draft")
    displacement: Floats = column("t", "Displacement")
    kg: Floats = column("m", "Highest z of G, with free surfaces")
    gm: Floats = column("m", "Least GM")
    criterion: tuple[str, ...] = column("", "Criterion that governs")
    damage: tuple[str | None, ...] = column("", "Damage that governs")


class _Trial(NamedTuple):
    """The criterion with the least reserve at one height."""

    kg: float
    criterion: Criterion | None
    damage: str | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def passes(self) -> bool:
        return self.criterion is None or self.criterion.status == "pass"

    @property
    def reserve(self) -> float:
        return 1.0 if self.criterion is None else max(reserve(self.criterion), 0.0 if self.passes else -math.inf)


def limit_kg_table(
    ship: Ship, drafts: Numbers | None = None, *, rules: str | Iterable[str] | None = None, trim: float = 0.0
) -> LimitKgTable:
    """The highest G at each draft, for an upright ship whose tanks are empty. It is the metacentre at most.

    By default the intact rules of the ship file hold, with those of its own limits that name no condition. `rules`
    take the place of both, and may name damage rules too.
    """
    chosen = names_among(rules, [*INTACT_RULES, *DAMAGE_RULES], ship._file.rules.intact)
    limits = [
        each for each in ship._file.limits if rules is None and not each.conditions and each.quantity not in POSITION
    ]
    if not (chosen or limits):
        raise InputError(f"{ship._source.name} has no rules to limit KG. Name some (--rules).")
    if len(levels := finite_list("draft", usual_drafts(ship) if drafts is None else drafts)) > MOST_DRAFTS:
        raise InputError(f"That is {len(levels)} drafts; the limit is {MOST_DRAFTS}. Take larger steps.")
    damage_rules, trim = [rule for rule in chosen if rule in DAMAGE_RULES], finite("trim", trim)
    breaches, on_breaches = breaches_for(ship, None, damage_rules, generate=False) if damage_rules else ([], ())
    searches = [_Search(ship, draft, trim, chosen, limits) for draft in levels.tolist()]
    rows = [search.row(breaches) for search in searches]
    findings = (finding for search in searches for finding in search.findings)
    return LimitKgTable(
        name=ship.name,
        findings=(*ship.findings, *on_openings(ship), *on_breaches, *without_repeats(findings)),
        rules=chosen,
        trim=trim,
        density=ship.density,
        **columns_of(rows),
    )


def usual_drafts(ship: Ship) -> Floats:
    """Round ones, from a fifth of the depth to nine tenths."""
    keel, deck = ship._outside.keel, ship._outside.deck_edges[0][:, 2].min()
    return round_levels(keel + (deck - keel) / 5, keel + 0.9 * (deck - keel), DEFAULT_DRAFTS)


class _Search:
    """The search at one draft."""

    def __init__(self, ship: Ship, draft: float, trim: float, rules: Sequence[str], limits: Sequence[OwnLimit]) -> None:
        self._ship, self._rules, self._limits, self._slope = ship, rules, limits, -trim / ship.hull.lpp
        self._upright = hydrostatics(ship.envelope, draft, trim=trim, density=ship.density)
        self._breadth = float(ship.hull.bounds[1, 1] - ship.hull.bounds[0, 1])
        self.findings: list[Finding] = []
        if not self._upright.waterplane_area:
            raise InputError(
                f"At draft {draft:g} m {ship.name} is dry or wholly immersed. Give a draft within the hull."
            )

    def row(self, breaches: Sequence[Breach]) -> dict[str, Any]:
        upright, secant = self._upright, math.hypot(1, self._slope)
        metacentre = upright.kb + upright.bmt / secant
        found = self._highest(self._intact, metacentre)
        # Only the worst damage at one height is searched, and then all are tried again at the new height.
        while breaches and not math.isnan(found.kg):
            trials = in_threads(partial(self._damaged, kg=found.kg), breaches)
            worst, breach = min(zip(trials, breaches, strict=True), key=lambda pair: pair[0].reserve)
            if worst.passes:
                break
            found = self._highest(partial(self._damaged, breach), found.kg)
        name = "gm" if found.kg == metacentre or found.criterion is None else found.criterion.id
        self.findings += found.findings
        if math.isnan(found.kg) and found.criterion is not None:
            said = (
                f"At draft {upright.draft:g} m no height of G meets "
                f"{name}{f' with {found.damage}' * bool(found.damage)}."
            )
            self.findings.append(Finding("no-limit", "warning", f"{said} {found.criterion.note or ''}".strip()))
        row = {"draft": upright.draft, "displacement": upright.displacement, "kg": found.kg}
        return row | {"gm": (metacentre - found.kg) * secant, "criterion": name, "damage": found.damage}

    def _load(self, kg: float) -> Load:
        upright = self._upright
        cog = (upright.lcb - self._slope * (kg - upright.kb), upright.tcb, kg)
        weight = Weight.model_construct(name="ship", mass=upright.displacement, cog=cog)
        return Load(f"draft {upright.draft:g} m", self._ship.density, (weight,))

    def _intact(self, kg: float) -> _Trial:
        case = Case(Afloat(self._ship, self._load(kg)))
        criteria = [each for rule in self._rules if rule in INTACT_RULES for each in INTACT_RULES[rule](case)]
        worst = governing([*criteria, *own_limits(case, self._limits)])
        return _Trial(kg, worst, None, (*case.findings, *on_caps(case.afloat, f'"{case.afloat.load.name}"')))

    def _damaged(self, breach: Breach, kg: float) -> _Trial:
        case, criteria = judged(self._ship, self._load(kg), breach, [r for r in self._rules if r in DAMAGE_RULES])
        return _Trial(kg, governing(criteria), breach.name, tuple(case.findings))

    def _highest(self, attempt: Callable[[float], _Trial], top: float) -> _Trial:
        """From the top down, since a very stiff ship can fail the weather criterion too."""
        trials, step, bottom = [attempt(top)], FIRST_STEP * self._breadth, float(self._ship.hull.bounds[0, 2])
        while not trials[-1].passes:
            if trials[-1].kg <= bottom:
                return trials[-1]._replace(kg=math.nan, findings=())
            trials.append(attempt(max(trials[-1].kg - step, bottom)))
            step *= GROWTH
        if len(trials) == 1:
            return trials[0]

        def spare(kg: float) -> tuple[float, float]:
            trials.append(attempt(kg))
            return trials[-1].reserve, math.nan

        (fails, passes), step = trials[-2:], CLOSE_ENOUGH * self._breadth
        kg = root(spare, (fails.kg, fails.reserve), (passes.kg, passes.reserve), step)
        while kg > passes.kg and spare(kg)[0] < 0:
            kg, step = kg - step, 2 * step
        best = max((trial for trial in trials if trial.passes), key=lambda trial: trial.kg)
        # What governs is what fails just above, even if it jumps there.
        above = attempt(best.kg + 10 * step)
        return best if above.passes else best._replace(criterion=above.criterion)
