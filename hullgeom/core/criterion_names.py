"""What a criterion is called. This stands apart from the rules, so that printing a table need not load them."""

from hullgeom.core.constants import OWN_CLAUSE


def criterion_name(criterion_id: str, clause: str, description: str) -> str:
    """The criterion's description, or the name that the ship file gives to a limit of its own."""
    return criterion_id if clause == OWN_CLAUSE else description
