"""The International Grain Code, A 7.1: the heel from a shift of grain, and the stability that is left."""

from hullgeom.core.findings import Finding, fold
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, not_applied, to_both_sides
from hullgeom.rules.intact.heeled import OVERCOME, Heeled, heeled_by
from hullgeom.rules.loadings import least_displacement
from hullgeom.ship.loads import Load, load_of
from hullgeom.ship.model import Ship
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve
from hullgeom.stability.heeling import HeelingLever

GRAIN = "grain"
HEEL = Requirement("grain-heel", "Grain Code A 7.1.1", "Angle of heel from grain shift", "deg", "max", 12)
AREA = Requirement("grain-area", "Grain Code A 7.1.2", "Residual area above grain heeling arm", "m·rad", "min", 0.075)
GM = Requirement("gm", "Grain Code A 7.1.3", "GM, corrected for free surfaces", "m", "min", 0.3)
# The lever is a straight line that has fallen to this share at the last angle that counts.
LAST_ANGLE, SHARE_LEFT = 40.0, 0.8
STRAIGHT_LINE = (0.0, 1.0), (BEAM_ENDS, 1 - (1 - SHARE_LEFT) * BEAM_ENDS / LAST_ANGLE)


def grain(case: Case) -> list[Criterion]:
    """The three criteria. A load without grain has none, and a finding says so."""
    if case.afloat.load.grain:
        case.findings += _on_the_holds(case.afloat.load)
        return _criteria(case, [case.afloat.load])
    case.findings += _on_no_grain(case)
    return []


def grain_at_its_worst(case: Case) -> list[Criterion]:
    """The three criteria under the greatest heeling moment of any condition, for a load that has no grain itself."""
    loads = _grain_loads(case.ship)
    names = fold(f'"{load.name}"' for load in loads)
    message = (
        f"Only the grain criteria are applied, so the largest grain heeling moment of {names} is used at every draft. "
        "For a ship without grain, name another rule set."
    )
    case.findings.append(Finding("limit-basis", "note", message))
    return _criteria(case, loads)


def grain_shift(case: Case, curve: LeverCurve, moment: float) -> Heeled:
    """The ship under a heeling moment of grain in t·m, with the angles between which the residual area lies."""
    heeled = heeled_by(case, curve, "Grain", HeelingLever(moment / case.afloat.mass, factors=STRAIGHT_LINE))
    if heeled.heel is None:
        return heeled
    last = heeled.curve.second_crossing(heeled.heel, case.flooding_angle(curve))
    return heeled._replace(span=(heeled.heel, min(heeled.curve.peak(heeled.heel, last)[0], LAST_ANGLE)))


def on_unchecked_grain(load: Load) -> list[Finding]:
    """A warning for a load with grain, when the ship file's rules leave out the Grain Code."""
    reason = f'"{load.name}" carries grain in bulk. Add grain to intact under [rules].'
    return [not_applied("Grain Code A 7", reason)] if load.grain else []


def _criteria(case: Case, loads: list[Load]) -> list[Criterion]:
    def check(curve: LeverCurve) -> list[Criterion]:
        _, residual, heel, span = grain_shift(case, curve, max(load.grain_moment(curve.side) for load in loads))
        return [
            HEEL.met_by(heel, min(HEEL.required, case.deck_edge_angle(curve)), OVERCOME),
            AREA.met_by(None if span is None else residual.area(*span), lacking=OVERCOME),
        ]

    return [*to_both_sides(case.curves, check), GM.met_by(case.afloat.at(0).gm)]


def _grain_loads(ship: Ship) -> list[Load]:
    """The conditions that have grain. There must be one."""
    loads = [load_of(ship, condition.name) for condition in ship.inner.tables.conditions if condition.grain]
    if not (loads := [load for load in loads if load.grain]):
        message = (
            "the rule set grain needs a condition with grain in a hold, and there is none. Add one, for example with "
            "grain = { hold = { percent = 50, stowage = 1.25 } }."
        )
        raise ship.inner.source.error(("conditions", "grain"), message)
    return loads


def _on_the_holds(load: Load) -> list[Finding]:
    computed = (part for part in load.grain if part.is_filled and part.table.volumetric_moment is None)
    if not (still := [part.hold.name for part in computed if not part.volumetric_moment(1)]):
        return []
    message = (
        f"The top of {fold(still)} has no flat part under which a void could shift, so its heeling moment is zero. "
        "Model its hatchway, or give its volumetric_moment."
    )
    return [Finding("grain", "warning", message)]


def _on_no_grain(case: Case) -> list[Finding]:
    load, loads = case.afloat.load, _grain_loads(case.ship)
    if not load.is_trial:
        return [Finding("grain", "note", f'"{load.name}" has no grain, so the Grain Code does not apply to it.')]
    least = min(least_displacement(case.ship, other) for other in loads)
    if load.mass >= least or not load.is_bare:
        return []
    message = (
        f"Below a displacement of {least:.6g} t the ship cannot carry the grain of any condition, so the maximum KG "
        "there does not hold for grain. To cover a part cargo, add it as a condition."
    )
    return [Finding("limit-basis", "warning", message)]
