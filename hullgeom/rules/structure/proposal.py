"""Plates and longitudinals for the strakes that have none."""

import math
from collections import defaultdict
from dataclasses import replace

from hullgeom.rules.criterion import ROUNDING
from hullgeom.rules.structure.demands import Method
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.member_checks import buckling_checks, modulus_of
from hullgeom.rules.structure.shell_members import ShellSection
from hullgeom.rules.structure.strakes import Strake, built_section
from hullgeom.ship.profiles import StiffenerProfile, profile_of
from hullgeom.ship.schema.steel import MemberName

# Bulb flats in the sizes of EN 10067, and beyond them built tees.
BULB_FLATS = (
    "80x6", "100x7", "120x7", "120x8", "140x7", "140x8", "160x7", "160x8", "160x9", "180x8", "180x9", "200x9", "200x10",
    "220x10", "240x10", "240x11", "260x10", "260x11", "280x11", "280x12", "300x11", "300x12", "320x12", "320x13",
    "340x12", "340x14", "370x13", "400x14", "430x15",
)  # fmt: skip
TEES = (
    "450x150x12x22", "500x150x12x25", "550x175x13x25", "600x175x14x28", "650x200x15x28", "700x200x16x30",
    "800x225x17x32", "900x250x19x35",
)  # fmt: skip
PROFILES = sorted(
    [*(profile_of(f"HP {size}") for size in BULB_FLATS), *(profile_of(f"T {size}") for size in TEES)],
    key=lambda profile: profile.area,
)
# No plate is thickened beyond so many millimetres. A section that needs more is left to fail.
THICKEST = 60
TANK_WALLS = ("inner side", "longitudinal bulkhead", "corrugation")
# The members that are thickened for the modulus at the deck, and at the keel.
UPPER_FLANGE, LOWER_FLANGE = ("deck",), ("keel", "bottom", "bilge")


def proposed(
    strakes: list[Strake], method: Method, shell: ShellSection, listed: GirderSection | None
) -> tuple[list[Strake], GirderSection]:
    """The strakes with all that they lack, and their girder, which is the `listed` one if there is one.

    A plate starts at its least whole millimetre. It is then thickened until the girder has its modulus and its inertia,
    and no plate buckles.
    """
    walls = [method.plate(strake).value for strake in strakes if strake.member in TANK_WALLS]

    def least(strake: Strake) -> float:
        if strake.member == "transverse bulkheads":
            return max(walls or [method.plate(other).value for other in strakes if other.stiffened_as == "side"])
        return method.plate(strake).value

    strakes = [
        replace(strake, thickness=float(math.ceil(least(strake) - ROUNDING))) if strake.origin == "proposed" else strake
        for strake in strakes
    ]
    while True:
        strakes, section = _with_profiles(strakes, method, shell, listed)
        if not (weak := _to_thicken(strakes, method, section, can_grow=listed is None)):
            return strakes, section
        strakes = [replace(strake, thickness=strake.thickness + 1) if strake in weak else strake for strake in strakes]


def _with_profiles(
    strakes: list[Strake], method: Method, shell: ShellSection, listed: GirderSection | None
) -> tuple[list[Strake], GirderSection]:
    """The strakes with the lightest longitudinals that will do, and their girder.

    What a longitudinal needs may fall as the girder gets stronger. So they are chosen for the girder without them,
    which errs on the safe side.
    """
    bare = [replace(strake, profile=None) if strake.profile_origin == "proposed" else strake for strake in strakes]
    chosen = _lightest_profiles(bare, method, listed or built_section(bare, shell))
    strakes = [replace(strake, profile=chosen.get(strake, strake.profile)) for strake in bare]
    return strakes, listed or built_section(strakes, shell)


def _lightest_profiles(strakes: list[Strake], method: Method, section: GirderSection) -> dict[Strake, StiffenerProfile]:
    """One profile for all strakes of a member within the same heights. If none will do, it is the strongest."""
    families = defaultdict[tuple[MemberName, tuple[float, float] | None], list[Strake]](list)
    for strake in strakes:
        if strake.is_stiffened and strake.profile_origin == "proposed":
            families[strake.stiffened_as, strake.inputs.z].append(strake)
    chosen: dict[Strake, StiffenerProfile] = {}
    for family in families.values():
        needs = [(strake, method.longitudinal(strake, section).value) for strake in family]
        strong = (p for p in PROFILES if all(modulus_of(p, strake, method) >= needed for strake, needed in needs))
        chosen |= dict.fromkeys(family, next(strong, PROFILES[-1]))
    return chosen


def _to_thicken(strakes: list[Strake], method: Method, section: GirderSection, *, can_grow: bool) -> list[Strake]:
    """The proposed strakes that get the next millimetre: the girder's weaker flange, or else the first to buckle."""
    free = [strake for strake in strakes if strake.origin == "proposed" and strake.thickness < THICKEST]
    modulus = min(section.deck_modulus, section.keel_modulus)
    if can_grow and (modulus < method.girder.modulus or section.inertia < method.girder.inertia):
        flange = UPPER_FLANGE if section.deck_modulus <= section.keel_modulus else LOWER_FLANGE
        if weak := [strake for strake in free if strake.member in flange]:
            return weak
    worst = max(buckling_checks(free, method, section), key=lambda check: check.usage, default=None)
    return [] if worst is None or worst.is_met else [worst.strake]
