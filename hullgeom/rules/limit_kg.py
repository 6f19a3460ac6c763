"""The highest centre of gravity that meets the rules, against draft."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.arguments import finite, finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.cores import in_threads
from hullgeom.core.criterion_names import criterion_name
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold, without_repeats
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.core.roots import root
from hullgeom.geometry.spacing import round_levels
from hullgeom.rules.case import Case, on_openings
from hullgeom.rules.criterion import Criterion, governing, reserve
from hullgeom.rules.damage.damage_stability import DAMAGE_RULES, breaches_for, damage_stability, judged
from hullgeom.rules.intact.grain_code import GRAIN, on_unchecked_grain
from hullgeom.rules.intact.intact_stability import (
    INTACT_RULES,
    intact_criteria,
    intact_stability,
    names_among,
    on_passengers,
)
from hullgeom.rules.loadings import Floated, Loading, as_loaded, floated_conditions, limits_for, loadings_at
from hullgeom.rules.probabilistic.limit_line import SUBDIVISION, LimitLine, limit_line
from hullgeom.rules.probabilistic.three_drafts import has_an_index
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.conditions import OwnLimit
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import cap_findings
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
    """The maximum KG and the minimum GM, with a row for each draft. Where no KG passes, `kg` and `gm` are NaN."""

    title = "Limiting KG"

    rules: tuple[str, ...] = given("", "Rules")
    trim: float = given("m", "Trim by the stern")
    density: float = given("t/m³", "Water density")

    draft: Floats = column("m", "Draft")
    displacement: Floats = column("t", "Displacement")
    kg: Floats = column("m", "Maximum KG, corrected for free surfaces")
    gm: Floats = column("m", "Minimum GM")
    criterion: tuple[str, ...] = column("", "Governing criterion")
    damage: tuple[str | None, ...] = column("", "Governing damage")
    condition: tuple[str | None, ...] = column("", "Condition whose loading governs")
    floated: tuple[Floated, ...] = field(repr=False)


class _Checks(NamedTuple):
    """What a ship is held to. The file's own limits are for the intact ship."""

    intact: Sequence[str]
    judges_the_intact_ship: bool
    damage: Sequence[str]
    breaches: Sequence[Breach]
    index_line: LimitLine | None


class _KgTrial(NamedTuple):
    """The criterion with the least reserve at one height."""

    kg: float
    criterion: Criterion | None
    condition: str | None = None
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
    """Find the maximum KG that meets the stability criteria at each draft.

    The maximum KG holds with empty tanks, and with the tank fillings and the deck cargo of each loading condition.

    Args:
        ship: The ship.
        drafts: The drafts, in metres. By default they are round values from 20 % to 90 % of the depth, and the drafts
            of the loading conditions.
        rules: The rule sets to apply, instead of the intact rules of the ship file. They may include damage rules and
            "subdivision". The file's own `[[limits]]` apply too, unless you name only damage rules or "subdivision".
        trim: The trim, in metres by the stern.

    Raises:
        InputError: No rule limits KG, or the hull has no waterline at one of the drafts.
    """
    require_a_ship(ship)
    chosen, trim = (
        names_among(rules, [*INTACT_RULES, *DAMAGE_RULES, SUBDIVISION], ship.inner.tables.rules.intact),
        finite("trim", trim),
    )
    if not (chosen or any(limit.quantity not in POSITION for limit in ship.inner.tables.limits)):
        raise InputError(f"{ship.inner.source.name} has no rules to limit KG. Name some (--rules).")
    conditions = floated_conditions(ship)
    levels = finite_list("draft", _usual_drafts(ship, conditions) if drafts is None else drafts)
    if len(levels) > MOST_DRAFTS:
        raise InputError(
            f"The table would have {len(levels)} drafts, and the limit is {MOST_DRAFTS}. Take larger steps."
        )
    intact, damage = ([rule for rule in chosen if rule in known] for known in (INTACT_RULES, DAMAGE_RULES))
    breaches, on_breaches = breaches_for(ship, None, damage, generate=False) if damage else ([], ())
    index = limit_line(ship, trim) if SUBDIVISION in chosen else None
    if index and drafts is None:
        deepest, partial_draft, light = (each.draft for each in index.intacts)
        between = levels[(levels > light) & (levels < deepest)]
        levels = np.unique(np.round([light, partial_draft, deepest, *between], 9))
    checks = _Checks(intact, bool(intact or not (damage or index)), damage, breaches, index)
    searches = [_KgSearch(ship, draft, trim, checks) for draft in levels.tolist()]
    # With damages, a search is long and shares them among the threads itself.
    rows = (map if breaches else in_threads)(lambda search: search.row(conditions), searches)
    columns = columns_of(list(rows))
    findings = [
        *ship.findings,
        *(finding for condition in conditions for finding in condition.load.findings),
        *on_openings(ship),
        *on_breaches,
        *(index.findings if index else ()),
        *(on_passengers(ship) if rules is None else ()),
        *(f for c in conditions if rules is None and GRAIN not in chosen for f in on_unchecked_grain(c.load)),
        *_assumptions(ship, conditions, chosen),
        *without_repeats(finding for search in searches for finding in search.findings),
        *_on_the_conditions(ship, conditions, checks, levels, columns["kg"]),
    ]
    return LimitKgTable(
        name=ship.name,
        findings=tuple(dict.fromkeys(findings)),
        rules=chosen,
        trim=trim,
        density=ship.density,
        **columns,
        floated=tuple(conditions),
    )


def _usual_drafts(ship: Ship, conditions: Iterable[Floated]) -> Floats:
    """The default drafts.

    They are round ones from a fifth of the depth to nine tenths, and those of the conditions to the centimetre.
    """
    keel, deck = ship.inner.outside.keel, ship.inner.outside.deck_edges[0][:, 2].min()
    levels = round_levels(keel + (deck - keel) / 5, keel + 0.9 * (deck - keel), DEFAULT_DRAFTS)
    loaded = [draft for condition in conditions if keel < (draft := round(condition.draft, 2)) < deck]
    if loaded and min(loaded) < levels[0]:  # A round one below the lightest keeps it inside the table in any water.
        loaded.append(round_levels(keel, min(loaded), DEFAULT_DRAFTS)[-1])
    return np.unique(np.round([*levels, *loaded], 9))


def _assumptions(ship: Ship, conditions: Sequence[Floated], rules: Sequence[str]) -> Iterator[Finding]:
    """Findings on which fillings and windage the limits are for, and which of the file's rules they leave out."""
    filled = [f'"{condition.load.name}"' for condition in conditions if condition.load.liquids or condition.load.grain]
    cargo = [f'"{condition.load.name}"' for condition in conditions if condition.load.windage]
    fillings = f" and for the tank fillings of {fold(filled)}" if filled else " only"
    windage = (
        (f"The windage area includes the deck cargo of {fold(cargo)}.")
        if cargo
        else "The windage area includes no deck cargo."
    )
    message = f"The maximum KG holds for empty tanks{fillings}. {windage} For another loading, add it as a condition."
    yield Finding("limit-basis", "note", message)
    of_damage: list[str] = [*ship.inner.tables.rules.damage, *([SUBDIVISION] if has_an_index(ship) else [])]
    if left_out := [rule for rule in of_damage if rule not in rules]:
        message = (
            f"The maximum KG does not take account of {', '.join(left_out)}, and damage stability may require a lower "
            f"KG. To include damage stability, give --rules {','.join((*rules, *left_out))}."
        )
        yield Finding("limit-basis", "warning", message)


def _on_the_conditions(
    ship: Ship, conditions: Iterable[Floated], checks: _Checks, drafts: Floats, limits: Floats
) -> Iterator[Finding]:
    """A warning of each condition that lies under the curve and still fails.

    It fails under the straight line between two drafts, or for a cause other than its G.
    """
    order = np.argsort(drafts)
    for condition in conditions:
        is_covered = drafts.min() < condition.draft < drafts.max() or any(map(condition.has_draft, drafts))
        if not (is_covered and condition.kg <= np.interp(condition.draft, drafts[order], limits[order])):
            continue
        name, rows = condition.load.name, list[tuple[Criterion, ...]]()
        if checks.judges_the_intact_ship:
            rows += intact_stability(ship, condition=name, rules=checks.intact).criteria
        if checks.damage:
            rows += damage_stability(ship, condition=name, rules=checks.damage).criteria
        if failed := [_named(criterion) for row in rows for criterion in row if criterion.status == "fail"]:
            if any(map(condition.has_draft, drafts)):
                remedy = "A lower KG does not correct this. Check the criteria that fail."
            else:
                remedy = f"Do not interpolate there: compute the maximum KG at its draft of {condition.draft:.2f} m."
            yield Finding(
                "under-the-limit",
                "warning",
                f'"{name}" is below the maximum KG curve, but fails {fold(failed)}. {remedy}',
            )


def _named(criterion: Criterion) -> str:
    """A criterion's name for a message."""
    return f"'{criterion_name(criterion.id, criterion.clause, criterion.description)}'"


class _KgSearch:
    """The search at one draft."""

    def __init__(self, ship: Ship, draft: float, trim: float, checks: _Checks) -> None:
        self._ship, self._checks, self._slope = ship, checks, -trim / ship.hull.lpp
        self._upright = hydrostatics(ship.envelope, draft, trim=trim, density=ship.density)
        self._breadth = float(ship.hull.bounds[1, 1] - ship.hull.bounds[0, 1])
        self.findings: list[Finding] = []
        if not self._upright.waterplane_area:
            raise InputError(
                f"At draft {draft:g} m {ship.name} is dry or wholly immersed. Give a draft within the hull."
            )

    def row(self, conditions: list[Floated]) -> dict[str, Any]:
        upright, secant = self._upright, math.hypot(1, self._slope)
        metacentre = upright.kb + upright.bmt / secant
        found = _KgTrial(metacentre, None)
        if self._checks.index_line:
            least_gm = self._checks.index_line.at(upright.draft)
            found = _KgTrial(metacentre - least_gm.required / secant, least_gm)
        for loading in loadings_at(self._ship, upright, conditions):
            found = self._lowered(loading, found.kg) or found
        # A very stiff ship can fail again further down, so each condition at this draft is tried at its own G too.
        for condition in conditions:
            if condition.has_draft(upright.draft) and condition.kg <= found.kg:
                for loading in as_loaded(self._ship, condition, condition.draft):
                    found = self._lowered(loading, condition.kg) or found
        name = "gm" if found.criterion is None else found.criterion.id
        self.findings += found.findings
        if math.isnan(found.kg) and found.criterion is not None:
            damage = f" with {found.damage}" if found.damage else ""
            loaded = f', when loaded as "{found.condition}"' if found.condition else ""
            what = _named(found.criterion)
            message = f"At draft {upright.draft:g} m no KG meets the criterion {what}{damage}{loaded}."
            self.findings.append(Finding("no-limit", "warning", f"{message} {found.criterion.note or ''}".strip()))
        row = {"draft": upright.draft, "displacement": upright.displacement, "kg": found.kg}
        row |= {"gm": (metacentre - found.kg) * secant}
        return row | {"criterion": name, "damage": found.damage, "condition": found.condition}

    def _lowered(self, loading: Loading, top: float) -> _KgTrial | None:
        """The highest G that passes with a loading, or None if `top` does or is NaN."""
        if math.isnan(top):
            return None
        found, breaches = self._highest(partial(self._intact, loading), top), self._checks.breaches
        if loading.condition is None:
            self.findings += found.findings
        # Only the worst damage at one height is searched, and then all are tried again at the new height.
        while breaches and not math.isnan(found.kg):
            trials = in_threads(partial(self._damaged, loading, kg=found.kg), breaches)
            worst, breach = min(zip(trials, breaches, strict=True), key=lambda pair: pair[0].reserve)
            if worst.passes:
                break
            found = self._highest(partial(self._damaged, loading, breach), found.kg)
        return None if found.kg == top else found

    def _intact(self, loading: Loading, kg: float) -> _KgTrial:
        case, limits = Case(Afloat(self._ship, loading.at(kg))), list[OwnLimit]()
        if self._checks.judges_the_intact_ship:
            limits = [limit for limit in limits_for(self._ship, loading.condition) if limit.quantity not in POSITION]
        worst = governing(intact_criteria(case, self._checks.intact, limits))
        findings = (*case.findings, *cap_findings(case.afloat, f'"{case.afloat.load.name}"'))
        return _KgTrial(kg, worst, loading.condition, None, findings)

    def _damaged(self, loading: Loading, breach: Breach, kg: float) -> _KgTrial:
        stages = judged(self._ship, loading.at(kg), breach, self._checks.damage)
        worst = governing([criterion for _, criteria in stages for criterion in criteria])
        return _KgTrial(kg, worst, loading.condition, breach.name, tuple(stages[-1][0].case.findings))

    def _highest(self, attempt: Callable[[float], _KgTrial], top: float) -> _KgTrial:
        """The trial with the highest G that passes; its `kg` is NaN if none does.

        The search runs from the top down, since a very stiff ship can fail the weather criterion too.
        """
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
