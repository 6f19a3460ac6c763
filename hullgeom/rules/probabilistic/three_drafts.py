"""The intact ship at the three drafts of the index."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.findings import Finding
from hullgeom.core.lazy import lazy
from hullgeom.rules.loadings import OWN_DRAFT, Loading, floated_conditions
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.damages import PartialDraft

WEIGHTS = {"deepest": 0.4, "partial": 0.4, "light": 0.2}
# The partial draft lies this share of the way from the light one to the deepest.
PARTIAL = 0.6
# SOLAS II-1/7.2: a calculation holds for trims within this share of the length from its own.
TRIM_BAND = 0.005
OUTSIDE_THE_INDEX = "outside-the-index"
EXAMPLES = {
    "deepest": "{ draft = 6.5, kg = 7.4 }",
    "partial": "{ kg = 7.7 }",
    "light": "{ draft = 3.5, kg = 8.8, trim = 0.5 }",
}


@dataclass(frozen=True, eq=False)
class IntactShip:
    """The ship at one of the three drafts, upright and with empty tanks.

    Attributes:
        number: 0 for the deepest draft, 1 for the partial and 2 for the light one.
        metacentre: The z at which G would leave no GM.
    """

    number: int
    draft: float
    trim: float
    displacement: float
    metacentre: float
    gm: float
    secant: float = field(repr=False)
    loading: Loading = field(repr=False)

    @property
    def name(self) -> str:
        """The draft's key under [subdivision]."""
        return list(WEIGHTS)[self.number]

    @property
    def kg(self) -> float:
        """The z of G."""
        return self.metacentre - self.gm / self.secant

    @lazy
    def load(self) -> Load:
        """What is aboard."""
        return replace(self.loading.at(self.kg), name=f"the {self.name} draft")

    def with_gm(self, gm: float) -> Self:
        """The same ship with G at another height."""
        return replace(self, gm=gm)


def has_an_index(ship: Ship) -> bool:
    """Whether the ship file gives any of the keys that only the index needs."""
    return bool(ship.inner.tables.subdivision.model_fields_set & {"ship", *WEIGHTS})


def intact_ships(ship: Ship, trim: float | None = None) -> list[IntactShip]:
    """The ship at the three drafts. A `trim` takes the place of the file's at the deepest and the partial one."""
    table, error = ship.inner.tables.subdivision, ship.inner.source.error
    deepest, partial, light = table.deepest, table.partial, table.light
    if deepest is None or partial is None or light is None:
        key = next(key for key in WEIGHTS if getattr(table, key) is None)
        message = f"the subdivision index needs this key. Add it under [subdivision], such as {key} = {EXAMPLES[key]}."
        raise error(("subdivision", key), message)
    if (highest := ship.inner.tables.summer_draft if deepest.draft is None else deepest.draft) is None:
        raise error(("subdivision", "deepest", "draft"), "this key is needed. Add it, or give the ship a summer_draft.")
    if light.draft is None:
        raise error(("subdivision", "light", "draft"), "this key is needed. Add the light service draft.")
    if light.draft > highest:
        message = f"{light.draft:g} m is deeper than the deepest draft of {highest:g} m. Correct one of the two."
        raise error(("subdivision", "light", "draft"), message)
    return [
        _intact(ship, 0, deepest, highest, deepest.trim if trim is None else trim),
        _intact(
            ship, 1, partial, light.draft + PARTIAL * (highest - light.draft), partial.trim if trim is None else trim
        ),
        _intact(ship, 2, light, light.draft, light.trim),
    ]


def _intact(ship: Ship, number: int, table: PartialDraft, draft: float, trim: float) -> IntactShip:
    upright, path = hydrostatics(ship.envelope, draft, trim=trim, density=ship.density), list(WEIGHTS)[number]
    if not (upright.waterplane_area and draft < ship.hull.bounds[1, 2]):
        message = f"the hull has no waterline at a draft of {draft:g} m. Give the draft above z = 0, in metres."
        raise ship.inner.source.error(("subdivision", path, "draft"), message)
    secant = math.hypot(1, trim / ship.hull.lpp)
    metacentre = upright.kb + upright.bmt / secant
    gm = (metacentre - (table.kg or 0.0)) * secant if table.gm is None else table.gm
    if gm <= 0:
        message = f"GM is not positive, since KMT is {metacentre:.4g} m at this draft. Give a lower KG."
        raise ship.inner.source.error(("subdivision", path, "kg"), message)
    return IntactShip(number, draft, trim, upright.displacement, metacentre, gm, secant, Loading(ship, upright))


def along_the_drafts(intacts: Sequence[IntactShip], values: Sequence[float], draft: float) -> float:
    """A value that is linear between the three drafts, as SOLAS II-1/5-1 has GM; NaN outside them."""
    if not intacts[-1].draft - OWN_DRAFT <= draft <= intacts[0].draft + OWN_DRAFT:
        return math.nan
    return float(np.interp(draft, [intact.draft for intact in reversed(intacts)], values[::-1]))


def on_the_service(ship: Ship, intacts: Sequence[IntactShip], length: float) -> Iterator[Finding]:
    """A warning of each loading condition that the index was not worked out for.

    One in port or under the light service draft is taken not to go to sea, and gets a note.
    """
    for condition in floated_conditions(ship):
        least = along_the_drafts(intacts, [intact.gm for intact in intacts], condition.draft)
        trim = along_the_drafts(intacts, [intact.trim for intact in intacts], condition.draft)
        upright = hydrostatics(ship.envelope, condition.draft, trim=condition.trim)
        gm = upright.kb + upright.bmt - condition.kg
        if math.isnan(least):
            fault = (
                f"its draft of {condition.draft:.3f} m is not between the light service draft and the deepest "
                f"subdivision draft, {intacts[-1].draft:g} and {intacts[0].draft:g} m. Check those two drafts under "
                "[subdivision]"
            )
        elif gm < least - OWN_DRAFT:
            fault = (
                f"its GM is {gm:.3f} m, and the index was computed for {least:.3f} m at its draft. Lower the "
                "condition's KG, or compute the index with a higher KG"
            )
        elif abs(condition.trim - trim) > TRIM_BAND * length:
            fault = (
                f"its trim of {condition.trim:.2f} m differs by over {100 * TRIM_BAND:g} % of the length from the "
                f"{trim:.2f} m for which the index was computed. Compute the index at the condition's trim too"
            )
        else:
            continue
        is_at_sea = not condition.load.in_port and condition.draft >= intacts[-1].draft - OWN_DRAFT
        yield Finding(
            OUTSIDE_THE_INDEX,
            "warning" if is_at_sea else "note",
            f'The subdivision index does not hold for "{condition.load.name}": {fault}.',
        )
