"""One ship's damages for the index, and how it meets them with G at some heights."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeAlias

from hullgeom.core.cores import in_threads
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, fold, without_repeats
from hullgeom.rules.criterion import Criterion, Requirement, outside_its_range
from hullgeom.rules.damage.extents import load_line_length
from hullgeom.rules.intact.intact_stability import FEW_PASSENGERS
from hullgeom.rules.probabilistic.collisions import Collision, Gash, Opened, collisions_at
from hullgeom.rules.probabilistic.compartments import compartments_of
from hullgeom.rules.probabilistic.minor_damages import FEW_PERSONS, MANY_PERSONS, MinorDamages, minor_damages
from hullgeom.rules.probabilistic.probabilities import required_of_cargo_ship, required_of_passenger_ship
from hullgeom.rules.probabilistic.survival_factor import Assessor, Survival
from hullgeom.rules.probabilistic.three_drafts import WEIGHTS, IntactShip
from hullgeom.rules.probabilistic.zoning import SIDES, zoning_of
from hullgeom.ship.model import Ship
from hullgeom.ship.zones import on_the_bulkheads

Progress: TypeAlias = Callable[[int, int], None]
# The number of one of the three drafts, and the spaces that are breached at it.
Flooding: TypeAlias = tuple[int, Opened]
Survivals: TypeAlias = dict[Flooding, Survival]

ATTAINED = Requirement("attained", "SOLAS II-1/6.1", "Attained index A", "", "min", math.nan)
# Each partial index must reach this share of R.
PARTIAL_SHARES = {"cargo": 0.5, "passenger": 0.9}
# The part does not apply to cargo ships of a shorter load line length than so many metres.
SHORTEST_CARGO_SHIP = 80
# The chances of one side's damages must sum to 1 within this.
WHOLE = 1e-6
MOST_DAMAGES = 200_000


class JudgedCollision(NamedTuple):
    """A damage at one draft, with the vertical extent that gives the least s."""

    intact: IntactShip
    collision: Collision
    gash: Gash
    survival: Survival

    @property
    def chance(self) -> float:
        """p r v."""
        return self.collision.p * self.collision.r * self.collision.v


class Attainment(NamedTuple):
    """How the ship meets all damages. `partials` has each draft's index, as the mean of the two sides."""

    intacts: Sequence[IntactShip]
    outcomes: list[JudgedCollision]
    partials: dict[str, float]
    attained: float
    criteria: list[Criterion]
    findings: tuple[Finding, ...]
    survivals: Survivals


class Assessment:
    """The damages of one ship, which do not depend on the height of its G.

    Attributes:
        length: The load line length L.
        required: The index R.
    """

    def __init__(self, ship: Ship, intacts: Sequence[IntactShip]) -> None:
        table, error = ship.inner.tables.subdivision, ship.inner.source.error
        if table.ship is None:
            raise error(
                ("subdivision", "ship"), 'the subdivision index needs this key. Give ship = "cargo" or "passenger".'
            )
        self._ship, self.kind, self._minor = ship, table.ship, list[MinorDamages]()
        self._spaces, on_the_spaces = compartments_of(ship)
        self.zoning = ship.inner.built(
            ("zoning", intacts[0].draft), lambda: zoning_of(ship, self._spaces, intacts[0].draft)
        )
        self.length = ship.inner.tables.freeboard.length or load_line_length(ship)
        self.findings = [*on_the_spaces, *self.zoning.findings]
        if table.ship == "passenger":
            persons = self._persons()
            self.required = required_of_passenger_ship(persons)
            self._minor = minor_damages(ship, self._spaces, persons, self.length, self.zoning.breadth, intacts[0].draft)
            if FEW_PERSONS <= persons < MANY_PERSONS:
                self.findings += on_the_bulkheads(ship, intacts[0].draft)
        else:
            self.required = required_of_cargo_ship(self.zoning.length)
            self._check_the_cargo_ship()
        shared: dict[tuple[Gash, ...], tuple[Gash, ...]] = {}  # Most recur on both sides and at all three drafts.
        self._collisions = [
            [each._replace(gashes=shared.setdefault(each.gashes, each.gashes)) for each in self._collisions_at(intact)]
            for intact in intacts
        ]

    def attainment(
        self, intacts: Sequence[IntactShip], progress: Progress | None = None, settled: Survivals | None = None
    ) -> Attainment:
        """The index with the ship loaded so. Each flooding is solved once, unless it is `settled` already."""
        assessors = [Assessor(self._ship, self._spaces, intact, self.zoning.breadth) for intact in intacts]
        known = dict(settled or {})
        minor = [(k, opened) for k in range(len(intacts)) for each in self._minor for opened in each.damages]

        def solve(flooding: Flooding) -> Survival:
            k, opened = flooding
            return assessors[k].survival(tuple(self._spaces[number].name for number in opened))

        def flood(wanted: Iterable[Flooding], to_come: Iterable[Flooding] = ()) -> None:
            jobs = [flooding for flooding in dict.fromkeys(wanted) if flooding not in known]
            count = len({*known, *jobs, *to_come})
            for flooding, survival in zip(jobs, in_threads(solve, jobs), strict=True):
                known[flooding] = survival
                if progress is not None:
                    progress(len(known), count)

        flood(
            [*((k, collision.gashes[0].opened) for k, collision in self._damages()), *minor],
            _with_the_lesser(self._damages()),
        )
        # A lesser extent can only matter where the whole damage leaves some chance.
        flood(_with_the_lesser((k, each) for k, each in self._damages() if known[k, each.gashes[0].opened].s > 0))
        if progress is not None:
            progress(len(known), len(known))
        outcomes = []
        for k, collision in self._damages():
            gash = min((g for g in collision.gashes if (k, g.opened) in known), key=lambda g: known[k, g.opened].s)
            outcomes.append(JudgedCollision(intacts[k], collision, gash, known[k, gash.opened]))
        partials = {
            intact.name: math.fsum(o.chance * o.survival.s for o in outcomes if o.intact is intact) / len(SIDES)
            for intact in intacts
        }
        attained = sum(WEIGHTS[name] * index for name, index in partials.items())
        criteria = [ATTAINED.met_by(attained, self.required), *map(self._partial, partials.items())]
        criteria += [_least_of(each, intacts, known) for each in self._minor]
        findings = without_repeats(sorted({f for each in assessors for f in each.findings}, key=lambda f: f.message))
        wet_caps = next((each.wet_caps for each in assessors if each.wet_caps), [])
        caps = wet_caps[: len(self._ship.hull.provenance.repairs.caps)]
        return Attainment(intacts, outcomes, partials, attained, criteria, (*findings, *caps), known)

    def _damages(self) -> Iterator[tuple[int, Collision]]:
        """Each damage, with the number of its draft."""
        return ((k, collision) for k, collisions in enumerate(self._collisions) for collision in collisions)

    def _partial(self, item: tuple[str, float]) -> Criterion:
        name, index = item
        requirement = replace(ATTAINED, id=name, description=f"Partial index at the {name} draft")
        return requirement.met_by(index, PARTIAL_SHARES[self.kind] * self.required)

    def _persons(self) -> int:
        tables, path = self._ship.inner.tables, ("subdivision", "persons")
        if (persons := tables.subdivision.persons) is None:
            message = (
                "the subdivision index of a passenger ship needs this key. Give the number of persons on board, "
                "including the crew."
            )
            raise self._ship.inner.source.error(path, message)
        if tables.passengers and persons < tables.passengers.count:
            message = (
                f"{persons} persons are fewer than the {tables.passengers.count} passengers. Give the passengers and "
                "the crew together."
            )
            raise self._ship.inner.source.error(path, message)
        return persons

    def _check_the_cargo_ship(self) -> None:
        if (passengers := self._ship.inner.tables.passengers) and passengers.count > FEW_PASSENGERS:
            message = f'with {passengers.count} passengers the ship is not a cargo ship. Give ship = "passenger".'
            raise self._ship.inner.source.error(("subdivision", "ship"), message)
        if self.length < SHORTEST_CARGO_SHIP:
            message = (
                f"SOLAS II-1 part B-1 is for cargo ships from {SHORTEST_CARGO_SHIP} m, and this one has a length of "
                f"{self.length:.4g} m. Its formula for R was used all the same."
            )
            self.findings.append(outside_its_range(message))

    def _collisions_at(self, intact: IntactShip) -> list[Collision]:
        collisions = list(islice(collisions_at(self.zoning, intact.draft), MOST_DAMAGES + 1))
        if len(collisions) > MOST_DAMAGES:
            message = (
                f"the zones give over {MOST_DAMAGES} damage cases at one draft. Give fewer zones, or combine small "
                "spaces."
            )
            raise self._ship.inner.source.error(("subdivision", "zones"), message)
        for side in SIDES:
            total = math.fsum(each.p * each.r * each.v for each in collisions if each.side == side)
            if not abs(total - 1) <= WHOLE:
                raise GeometryError(
                    f"The probabilities of the damages to {side} of {self._ship.name} sum to {total:.7f}, and not to "
                    "1. Give other zones under [subdivision]."
                )
        return collisions


def _with_the_lesser(damages: Iterable[tuple[int, Collision]]) -> Iterator[Flooding]:
    return ((k, gash.opened) for k, collision in damages for gash in collision.gashes)


def _least_of(minor: MinorDamages, intacts: Sequence[IntactShip], known: Survivals) -> Criterion:
    """The criterion for the worst of some damages, with a note of which that is."""
    cases = [(known[intact.number, opened], intact) for intact in intacts for opened in minor.damages]
    if not cases:
        return minor.requirement.unknown("No space lies within reach of this damage. Add the spaces along the shell.")
    worst, intact = min(cases, key=lambda case: case[0].s)
    criterion = minor.requirement.met_by(worst.s)
    if worst.s == 1:
        return criterion
    note = (
        f"{criterion.clause}: s is lowest at the {intact.name} draft with {fold(worst.flooded)} flooded "
        f"({worst.cause})."
    )
    return replace(criterion, note=note)
