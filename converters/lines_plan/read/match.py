"""The views of one ship, with each section at its station and each long curve at its level."""

from dataclasses import dataclass

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.levels import (
    Leg,
    Places,
)
from hullgeom.converters.lines_plan.read.long_views import LongView
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class MatchedViews:
    """The views of one ship, with one x for all. `places` holds the sections of each station from the keel up."""

    body: BodyPlan
    views: dict[ViewKind, LongView]
    stations: Floats
    places: Places
    legs: dict[ViewKind, list[Leg]]

    @property
    def span(self) -> tuple[float, float]:
        """The x of the end sections."""
        return min(self.places), max(self.places)

    @property
    def unplaced(self) -> list[DrawnSection]:
        """The sections that have no station."""
        placed = {section for sections in self.places.values() for section in sections}
        return [section for section in self.body.sections if section not in placed]

    def with_role(self, kind: ViewKind, *roles: Role) -> list[Leg]:
        """The legs of a view that have one of some roles."""
        return [leg for leg in self.legs.get(kind, []) if leg.role in roles]

    def share_identified(self, kind: ViewKind) -> float:
        """The share of a view's crossings of the stations that have a role."""
        legs = [leg for leg in self.legs[kind] if not leg.is_mirrored]
        return sum(leg.stations for leg in legs if leg.role != Role.UNUSED or leg.level is not None) / max(
            sum(leg.stations for leg in legs), 1
        )
