"""What a method of scantlings asks of a section, and how it got there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from hullgeom.core.constants import GRAVITY
from hullgeom.rules.structure.girder_loads import on_the_sign, still_water_moments
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.section_layout import Work
from hullgeom.rules.structure.strakes import Strake
from hullgeom.rules.working import Origin
from hullgeom.ship.schema.steel import MemberName


class RuleShip(NamedTuple):
    """The figures of a ship that both methods take. Lengths are in m, and the yield stress in MPa."""

    length: float
    breadth: float
    depth: float
    draft: float
    cb: float
    span: float
    yield_stress: float


class GirderDemand(NamedTuple):
    """The greatest bending moments in kN·m, with sagging negative; and the least modulus and inertia, in m³ and m⁴."""

    hogging: float
    sagging: float
    modulus: float
    inertia: float


@dataclass
class Demand:
    """The least value of something, and the steps that lead to it. The last step is that value.

    Attributes:
        load: The design pressure in kPa, or the head in m, that it rests on.
        own_load: What the ship's own heads make that, if it was given.
        doubt: The factor by which the true rule may ask for more than the thesis reads in it.
    """

    steps: list[tuple[str, str, float, str, Origin]] = field(default_factory=list)
    load: float | None = None
    own_load: float | None = None
    doubt: float = 1.0

    @property
    def value(self) -> float:
        """The value of the last step."""
        return self.steps[-1][2]

    def step(self, key: str, description: str, value: float, unit: str = "", source: Origin = "computed") -> float:
        """Note a value, and return it."""
        self.steps.append((key, description, float(value), unit, source))
        return float(value)

    def input(self, key: str, description: str, given: float | None, usual: float, unit: str, source: Origin) -> float:
        """Note the value that was given, or else the usual one, which has that source."""
        if given is None:
            return self.step(key, description, usual, unit, source)
        return self.step(key, description, given, unit, "given")


class Method(Protocol):
    """One thesis's reading of one set of rules, for one section.

    Attributes:
        unchecked: The members that it has no requirement for. They count only in the steel's mass.
    """

    clause: str
    load_unit: str
    unchecked: tuple[MemberName, ...]
    ship: RuleShip
    girder: GirderDemand

    def plate(self, strake: Strake) -> Demand:
        """The least thickness of a strake in mm, with the addition for corrosion."""

    def longitudinal(self, strake: Strake, section: GirderSection) -> Demand:
        """The least modulus of a strake's longitudinals, in cm³."""

    def corrosion(self, strake: Strake) -> float:
        """The millimetres that come off each thickness of a longitudinal before its modulus is taken."""


def with_own_moments(
    work: Work, x: float, rule: tuple[float, float], waves: tuple[float, float]
) -> tuple[float, float]:
    """The hogging and the sagging moment in kN·m: the wave's, with the worst still-water moment.

    That is the rule's, a given one, or that of one of the ship's conditions.
    """
    conditions = still_water_moments(work, x).ravel().tolist() if work.ship.conditions else []
    work.findings += on_the_sign(work.inputs.sagging_moment)

    def total(name: str, worst: Callable[..., float], still: float, wave: float) -> float:
        if conditions:
            description = f"Still-water moment, worst loading condition for {name}"
            own = work.step(f"{name}_moment.conditions", description, worst(conditions), "t·m", "measured")
            still = worst(still, GRAVITY * own)
        if (given := getattr(work.inputs, f"{name}_moment")) is not None:
            still = worst(
                still, GRAVITY * work.step(f"{name}_moment", f"Still-water {name} moment", given, "t·m", "given")
            )
        return work.step(f"{name}_total", f"Total {name} moment, still water plus wave", still + wave, "kN·m")

    return total("hogging", max, rule[0], waves[0]), total("sagging", min, rule[1], waves[1])
