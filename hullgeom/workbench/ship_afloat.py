"""The results of a loading condition, intact or damaged, and the commands that give the same."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import hullgeom
from hullgeom.commands.declaration import CONDITION
from hullgeom.core.errors import HullgeomError
from hullgeom.core.findings import Finding
from hullgeom.core.options import TEXT, Option
from hullgeom.geometry.hull import Hull
from hullgeom.rules.criterion import Criterion, Status, overall
from hullgeom.rules.damage.damage_stability import DamageTable
from hullgeom.rules.intact.intact_stability import StabilityTable
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Attitude
from hullgeom.stability.levers import GzCurve
from hullgeom.stability.strength import StrengthCurves
from hullgeom.workbench.command_lines import command_line, flags_for
from hullgeom.workbench.hull_afloat import HEELS, HEELS_AS_TYPED
from hullgeom.workbench.open_file import OpenFile

CASE = (CONDITION, Option("damage", TEXT, ""))


class Loaded(NamedTuple):
    """A condition afloat.

    Attributes:
        row: That of `stability`, or with a damage that of the final stage in `damage`.
        status: "pass" only if the command would exit with 0.
        strength: That of the intact ship. It is None with a damage, or if `no_strength` says why.
        water: The attitude and the height of the sea; None if the ship sinks or capsizes.
        levels: For each liquid that is aboard, the height of its surface, or None if its tank is full.
    """

    row: dict[str, Any]
    criteria: tuple[Criterion, ...]
    status: Status
    curve: GzCurve
    strength: StrengthCurves | None
    no_strength: str
    findings: tuple[Finding, ...]
    water: tuple[Attitude, float] | None
    levels: dict[str, float | None]


def loaded(ship: Ship, condition: str, damage: str | None) -> Loaded:
    """All that the page shows of one case."""
    table: StabilityTable | DamageTable
    with ThreadPoolExecutor(1) as beside:  # The bending takes as long as all the rest.
        bending = beside.submit(_bending, ship, condition, damage)
        curve = hullgeom.gz_curve(ship, condition=condition, damage=damage, heels=HEELS)
        if damage is None:
            table = hullgeom.intact_stability(ship, condition=condition)
        else:
            table = hullgeom.damage_stability(ship, condition=condition, damage=damage)
    strength, no_strength = bending.result()
    row, status = table.to_records()[-1], overall(table.status)
    if status == "pass" and not table.passed:
        status = "not-evaluated"
    unmet_before = (
        replace(criterion, description=f"{criterion.description}, before progressive flooding")
        for stage in table.criteria[:-1]
        for criterion in stage
        if criterion.status != "pass"
    )
    findings = tuple(dict.fromkeys([*table.findings, *curve.findings, *(strength.findings if strength else ())]))
    water = None
    if row["heel"] is not None and row["draft_aft"] is not None:
        water = sea_at(ship.hull, row["heel"], row["draft_aft"], row["draft_fwd"])
    attitude = Attitude() if water is None else water[0]
    levels = {
        liquid.space.name: None if liquid.share == 1 else liquid.space.inner.height_at(liquid.share, attitude)
        for liquid in load_of(ship, condition).liquids
        if liquid.space.name not in row.get("spaces", ())
    }
    return Loaded(
        row, (*table.criteria[-1], *unmet_before), status, curve, strength, no_strength, findings, water, levels
    )


def _bending(ship: Ship, condition: str, damage: str | None) -> tuple[StrengthCurves | None, str]:
    """The curves of strength, or else the reason why there are none."""
    if damage is not None:
        return None, "The bending moment is computed only for the intact ship."
    try:
        return hullgeom.strength_curves(ship, condition=condition), ""
    except HullgeomError as error:
        return None, str(error)


def sea_at(hull: Hull, heel: float, draft_aft: float, draft_fwd: float) -> tuple[Attitude, float]:
    """The attitude of a hull, and the height of the sea above its origin."""
    attitude = Attitude.of(heel, draft_aft - draft_fwd, hull.lpp)
    return attitude, float(attitude.up @ (hull.ap, 0, draft_aft))


def commands_of_a_case(opened: OpenFile, condition: str, damage: str | None) -> list[str]:
    """The commands for the criteria, the levers and the bending."""
    case = flags_for(CASE, {"condition": condition, "damage": damage})
    levers = command_line(opened, "gz", *case, HEELS_AS_TYPED)
    if damage is not None:
        return [command_line(opened, "damage", *case), levers]
    return [command_line(opened, "stability", *case), levers, command_line(opened, "strength", *case)]
