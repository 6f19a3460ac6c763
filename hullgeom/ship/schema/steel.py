"""The table that gives the spacings and the steel of the midship section, for `scantlings`."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hullgeom.ship.profiles import profile_of
from hullgeom.ship.schema.measures import Fraction
from hullgeom.ship.schema.values import Amount, Count, Name, Number, Positive, Span, Table, X

MemberName = Literal[
    "keel", "bottom", "bilge", "side", "sheer strake", "deck", "inner bottom", "inner side", "longitudinal bulkhead",
    "corrugation", "centre girder", "side girders", "side stringers", "floors", "webs", "transverse bulkheads",
]  # fmt: skip
ScantlingMethod = Literal["csr-2006", "abs-small"]

MILD_STEEL, STRONGEST_STEEL = 235, 390  # MPa
# No ship's stiffeners are closer or further apart than these, in mm; and no plate is thinner or thicker.
SPACINGS, THICKNESSES = (200, 2000), (3, 150)
# A stiffener's modulus over its area is within these, in cm. Its span is within the second pair, in m.
LEVERS, SPANS = (1, 100), (0.5, 10)
MOST_ENTRIES = 200


def _spacing(value: float) -> float:
    if not SPACINGS[0] <= value <= SPACINGS[1]:
        raise ValueError(f"{value:g} mm is not a realistic stiffener spacing. Give millimetres, from 200 to 2000")
    return value


def _thickness(value: float) -> float:
    if not THICKNESSES[0] <= value <= THICKNESSES[1]:
        raise ValueError(f"{value:g} mm is not a realistic plate thickness. Give millimetres, from 3 to 150")
    return value


def _span(value: float) -> float:
    if not SPANS[0] <= value <= SPANS[1]:
        raise ValueError(f"{value:g} m is not a realistic span between web frames. Give metres, from 0.5 to 10")
    return value


def _roll(angle: float) -> float:
    if not 2 <= angle <= 60:
        raise ValueError(
            f"{angle:g}° is not a realistic design angle of roll. Give degrees, such as 25, and not radians"
        )
    return angle


def _profile(text: str) -> str:
    return profile_of(text).name


Spacing = Annotated[Number, AfterValidator(_spacing)]
Thickness = Annotated[Number, AfterValidator(_thickness)]
Roll = Annotated[Number, AfterValidator(_roll)]
Acceleration = Annotated[Amount, Field(le=20)]
# In kPa. A head of 100 m is far more than any ship has.
Pressure = Annotated[Amount, Field(ge=1, le=1000)]


class MemberTable(Table):
    """The plating of one member of the section, and its longitudinals."""

    name: MemberName
    z: Span | None = None
    """The keys hold only between these heights. There they replace those of an entry without z."""
    thickness: Thickness | None = None
    """In mm, with the addition for corrosion. By default that of the ship's plates."""
    spacing: Spacing | None = None
    """Of its longitudinals, in mm."""
    panel: Spacing | None = None
    """In mm, the flange of a corrugation; or the shorter side of the plating, if frames lie between the webs."""
    profile: Annotated[Name, AfterValidator(_profile)] | None = None
    """Each longitudinal, in mm: "HP 200x10", "FB 150x12", or "L 250x90x12x16" and "T 400x150x11x18"."""
    modulus: Positive | None = None
    """In place of a profile, each longitudinal's modulus with its plating, in cm³. For csr-2006 it is net."""
    area: Positive | None = None
    """With the modulus, each longitudinal's area, in cm²."""
    pressure: Pressure | None = None
    """For csr-2006, the design pressure, in kPa."""
    roll: Roll | None = None
    """For csr-2006, the angle of roll in its load case, in degrees."""
    head: Annotated[Positive, Field(le=100)] | None = None
    """For abs-small, the head on its longitudinals, in m."""
    aspect: Annotated[Number, Field(ge=1)] | None = None
    """For abs-small, the aspect ratio of a bulkhead's panels."""
    factor: Annotated[Positive, Field(le=3)] | None = None
    """The longitudinals' coefficient: Cs of csr-2006, or c of abs-small."""

    @model_validator(mode="after")
    def _has_one_longitudinal(self) -> Self:
        if (self.modulus is None) != (self.area is None):
            raise ValueError("modulus and area go together. Give both, or else the profile")
        if self.modulus and self.area and not LEVERS[0] <= self.modulus / self.area <= LEVERS[1]:
            raise ValueError(
                f"no stiffener of {self.area:g} cm² has a modulus of {self.modulus:g} cm³. Check both units"
            )
        if self.profile and self.modulus:
            raise ValueError("the member has both a profile and a modulus. Give one of them")
        return self


class ScantlingsTable(Table):
    """For the estimate of the midship section's scantlings. What is left out is measured."""

    method: ScantlingMethod | None = None
    """By default the one that was made for the ship's length."""
    spacing: Spacing | None = None
    """Of the longitudinals, in mm, unless a member has its own."""
    yield_stress: Annotated[Number, Field(ge=MILD_STEEL, le=STRONGEST_STEEL)] | None = None
    """Of all the section's steel, in MPa. By default 235, for mild steel."""
    web_frames: Annotated[Count, Field(ge=1)] | None = None
    """There is a web at one frame in so many."""
    span: Annotated[Number, AfterValidator(_span)] | None = None
    """From one web to the next, in m."""
    x: X | None = None
    length: Positive | None = None
    breadth: Positive | None = None
    depth: Positive | None = None
    draft: Positive | None = None
    """The scantling draft above the keel. By default the summer draft."""
    design_draft: Positive | None = None
    cb: Fraction | None = None
    hogging_moment: Number | None = None
    """A still-water moment to design for besides the rule's and the conditions', in t·m and positive in hogging."""
    sagging_moment: Number | None = None
    """The same in sagging, which is negative."""
    roll: Roll | None = None
    """For csr-2006, the angle of roll, in degrees."""
    accelerations: tuple[Acceleration, Acceleration, Acceleration] | None = None
    """For csr-2006, the vertical accelerations from heave, pitch and roll, in m/s²."""
    deck_pressure: Pressure | None = None
    """For csr-2006, the design pressure on the deck, in kPa."""
    cargo_density: Annotated[Number, Field(ge=0.4, le=3)] | None = None
    """In t/m³, in place of the cargo tanks' own. A heavier cargo in a condition counts all the same."""
    bilge_radius: Annotated[Positive, Field(le=20)] | None = None
    """For csr-2006, in m."""
    side_girders: Annotated[tuple[Positive, ...], Field(max_length=MOST_ENTRIES)] = ()
    """The y of each girder to port that bounds no space and has no plate. Each has its twin to starboard."""
    side_stringers: Annotated[tuple[Number, ...], Field(max_length=MOST_ENTRIES)] = ()
    """The z of each such stringer in the wings."""
    web_area: Amount | None = None
    """For the steel's mass, the plating of one web frame with its floor, in m². By default all of the double hull."""
    web_extra: Amount | None = None
    """What each web frame weighs besides, such as its deck beam and brackets, in t."""
    bulkhead_area: Amount | None = None
    """The plating of one transverse bulkhead, in m². By default the section of the cargo tanks."""
    tank_length: Positive | None = None
    members: Annotated[tuple[MemberTable, ...], Field(max_length=MOST_ENTRIES)] = ()
