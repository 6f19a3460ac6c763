"""Each strake's plating, longitudinals and buckling, beside what a method asks of them."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from hullgeom.rules.criterion import ROUNDING
from hullgeom.rules.structure.buckling import buckling_of
from hullgeom.rules.structure.demands import Demand, Method
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.strakes import SteelOrigin, Strake
from hullgeom.ship.profiles import StiffenerProfile

CheckKind = Literal["plating", "longitudinals", "buckling"]
# The plating that bends with a longitudinal is as wide as its spacing, up to this share of its span.
WIDEST_FLANGE = 1 / 3


class StrakeCheck(NamedTuple):
    """What a strake needs of one kind, and what it has."""

    kind: CheckKind
    strake: Strake
    demand: Demand
    actual: float
    origin: SteelOrigin

    @property
    def name(self) -> str:
        """The name of the row that it belongs to."""
        if self.kind == "plating":
            return self.strake.member
        return f"{self.strake.stiffened_as if self.kind == 'longitudinals' else self.strake.member} {self.kind}"

    @property
    def usage(self) -> float:
        """What is needed, as a share of what there is."""
        return self.demand.value / max(self.actual, ROUNDING)

    @property
    def is_met(self) -> bool:
        """Whether the strake has what it needs."""
        return self.usage <= 1 + ROUNDING


def modulus_of(profile: StiffenerProfile, strake: Strake, method: Method) -> float:
    """The modulus of a profile on a strake, in cm³."""
    width = min(strake.spacing, WIDEST_FLANGE * 1000 * method.ship.span)
    return profile.modulus(width, strake.thickness, method.corrosion(strake))


def buckling_checks(strakes: list[Strake], method: Method, section: GirderSection) -> Iterator[StrakeCheck]:
    """The buckling of each strake that has longitudinals and bears the hull girder's stress."""
    for strake in strakes:
        if strake.is_stiffened and strake.effective:
            yield StrakeCheck(
                "buckling", strake, *buckling_of(strake, method.ship, method.girder, section), strake.origin
            )


def checks_of(strakes: list[Strake], method: Method, section: GirderSection) -> Iterator[StrakeCheck]:
    """All checks of some strakes, each of which has its thickness and its longitudinals."""
    for strake in strakes:
        if strake.member not in method.unchecked:
            yield StrakeCheck("plating", strake, method.plate(strake), strake.thickness, strake.origin)
    for strake in strakes:
        if strake.is_stiffened:
            modulus = modulus_of(strake.profile, strake, method) if strake.profile else strake.inputs.modulus or 0.0
            yield StrakeCheck(
                "longitudinals", strake, method.longitudinal(strake, section), modulus, strake.profile_origin
            )
    yield from buckling_checks(strakes, method, section)
