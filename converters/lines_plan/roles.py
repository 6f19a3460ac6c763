"""The roles of a lines plan's curves, and the layers that are named for them."""

import re
from enum import StrEnum


class Role(StrEnum):
    """What a curve shows. A perpendicular is marked by a text, not by a curve."""

    STATION = "STATION"
    WATERLINE = "WATERLINE"
    BUTTOCK = "BUTTOCK"
    PROFILE = "PROFILE"
    DECK = "DECK"
    KNUCKLE = "KNUCKLE"
    TRANSOM = "TRANSOM"
    CENTRELINE = "CENTRELINE"
    BASELINE = "BASELINE"
    PERPENDICULAR = "PERPENDICULAR"
    UNUSED = "UNUSED"


WITH_A_POSITION = (Role.STATION, Role.WATERLINE, Role.BUTTOCK, Role.PERPENDICULAR)
# An axis has a position only if it is drawn elsewhere than at y = 0 or z = 0.
AXES = (Role.CENTRELINE, Role.BASELINE)
# A hundredth of a millimetre keeps the two sides of a step apart, even on a model.
DECIMALS = 5

# DXF R12 allows no space and no point in a layer's name, so programs that save it write STATION_12_5.
_LAYER = re.compile(rf"({'|'.join(Role)})(?:[ _]+([-+]?\d{{1,9}}(?:[._,]\d{{1,12}})?)(?: ?M)?)?")


def layer_name(role: Role, position: float | None = None) -> str:
    """The name of the layer for a role and a position, such as `STATION 12.5` or `DECK`."""
    if position is None:
        return role.value
    return f"{role.value} {round(position, DECIMALS) + 0.0:.{DECIMALS}f}".rstrip("0").removesuffix(".")


def role_of_layer(name: str) -> tuple[Role, float | None] | None:
    """The role and the position in metres that a layer is named for, if it is."""
    found = _LAYER.fullmatch(name.strip().upper().replace("CENTERLINE", "CENTRELINE"))
    if found is None:
        return None
    role = Role(found[1])
    if found[2] is None:
        return role, None
    if role not in (*WITH_A_POSITION, *AXES):
        return None
    return role, float(re.sub("[_,]", ".", found[2]))
