"""Rules and limits from a file that several ships share, joined to a ship's own."""

from hullgeom.ship.frames import Frames
from hullgeom.ship.schema.conditions import RuleFile, Rules
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.source import Source
from hullgeom.ship.validation import MOST_ITEMS, checked, require_known, rule_references

# The sets of both files hold, so that a ship cannot drop a shared one unnoticed.
JOINED = ("intact", "damage")


def with_shared_rules(ship: ShipFile, own: Source, shared: Source) -> ShipFile:
    """A ship's tables with those of the file that its [rules] name. Of any other key in both, the ship's own holds."""
    if "hull" in shared.data:
        message = f"{shared.name} is a ship file. Name a file that has only [rules] and [[limits]]."
        raise own.error(("rules", "file"), message)
    file = checked(RuleFile, shared, (), Frames())
    if file.rules.file is not None:
        raise shared.error(("rules", "file"), "a file of rules cannot name another. Copy those rules into this one.")
    if not (file.limits or file.rules.model_fields_set):
        raise own.error(("rules", "file"), f"{shared.name} has no rules. Give it [rules] or [[limits]].")
    if len(file.limits) > MOST_ITEMS:
        raise shared.error(
            ("limits",),
            f"there are {len(file.limits)} entries, and at most {MOST_ITEMS} are allowed. Combine or delete some.",
        )
    taken = dict.fromkeys((limit.name for limit in ship.limits), own.name)
    for number, limit in enumerate(file.limits):
        if limit.name in taken:
            message = f'"{limit.name}" is already used in {taken[limit.name]}. Give each limit its own name.'
            raise shared.error(("limits", number, "name"), message)
        taken[limit.name] = shared.name
    inherited = file.rules.model_fields_set - ship.rules.model_fields_set
    keys = {key: getattr(file.rules, key) for key in inherited}
    require_known(shared, rule_references(Rules().model_copy(update=keys), file.limits, ship))
    for key in JOINED:
        if key in file.rules.model_fields_set & ship.rules.model_fields_set:
            keys[key] = tuple(dict.fromkeys((*getattr(file.rules, key), *getattr(ship.rules, key))))
    limits = [limit.model_copy(update={"clause": limit.clause or shared.name}) for limit in file.limits]
    return ship.model_copy(update={"rules": ship.rules.model_copy(update=keys), "limits": (*limits, *ship.limits)})
