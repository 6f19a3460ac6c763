"""The tables that load a ship, and name the rules that it must meet."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hullgeom.ship.schema.shapes import Windage
from hullgeom.ship.schema.values import (
    Amount,
    Count,
    Density,
    Extent,
    Flag,
    Name,
    Names,
    Number,
    Point,
    Positive,
    Span,
    Table,
    exactly_one,
)

FreeSurface = Literal["shift", "moment", "maximum"]
IntactRule = Literal[
    "is2008-general", "is2008-wide", "is2008-weather", "is2008-passenger",
    "is2008-timber", "is2008-fishing", "is2008-pontoon", "is2008-container", "is2008-supply",
    "grain", "marpol-27", "cfr-170.170", "cfr-170.173", "cfr-171.050",
]  # fmt: skip
DamageRule = Literal["marpol-28", "solas90-passenger"]
Waters = Literal["exposed", "partly-protected", "protected"]
Heel = Annotated[Amount, Field(le=90)]

# Grain Code, B 1.1.1: no void is taken to be shallower. One deeper than the second was given in millimetres.
LEAST_VOID, DEEPEST_VOID = 0.1, 5.0
# Every grain stows well within these, in m³/t. In cubic feet a ton, the figures are 36 times as large.
STOWAGES = 0.5, 5.0
# The form factor of a container ship is about 0.1.
FormFactor = Annotated[Positive, Field(lt=1)]
# IS Code 2008, B 2.1.3: the least GM of a fishing vessel with a single deck, and the lowest that it may be set to.
FISHING_GM, LOWERED_FISHING_GM = 0.35, 0.15
# The quantities that can be measured under a heeling lever, and those of them that are taken over a range of heels.
OVER_A_RANGE = ("gz", "area", "area_ratio", "reserve_ratio")
UNDER_A_LEVER = ("heel", "freeboard", "range", "angle_of_max", *OVER_A_RANGE)


class Weight(Table):
    """A mass that does not shift."""

    name: Name
    mass: Number
    cog: Point
    extent: Extent | None = None
    """The length over which it is spread, linearly so that its centre holds."""
    fsm: Amount = 0.0
    """Its own free-surface moment in t·m, by which G rises."""

    @model_validator(mode="after")
    def _lies_in_its_extent(self) -> Self:
        if self.extent and not self.extent[0] < self.cog[0] < self.extent[1]:
            raise ValueError(
                f"the weight's centre at x = {self.cog[0]:g} is not inside its extent. Correct one of the two"
            )
        return self


class Weights(Table):
    """Weights, listed or in a table."""

    weights: tuple[Weight, ...] = ()
    weights_file: str | None = None
    """A CSV or XLSX file with the columns name, mass, lcg and vcg, and optionally tcg, aft, fore and fsm."""
    plates: Flag = False
    """The ship's plates are among these weights, spread along it as they lie."""


class Fill(Table):
    """What a tank holds."""

    percent: Annotated[Amount, Field(le=100)] | None = None
    mass: Amount | None = None
    volume: Amount | None = None
    sounding: Amount | None = None
    ullage: Amount | None = None
    trim: Number = 0.0
    """At which the sounding or the ullage was read."""
    heel: Annotated[Number, Field(gt=-45, lt=45)] = 0.0
    density: Density | None = None
    free_surface: FreeSurface | None = None
    fsm: Amount | None = None
    """A stated free-surface moment in t·m, by which G rises. The liquid then does not shift."""

    @model_validator(mode="after")
    def _is_one_measure(self) -> Self:
        exactly_one(self, "percent", "mass", "volume", "sounding", "ullage")
        return self


def _in_percent(value: Any) -> Any:
    return value if isinstance(value, dict) else {"percent": value}


Fills = dict[Name, Annotated[Fill, BeforeValidator(_in_percent, json_schema_input_type=Fill | float)]]


def _stowage(factor: float) -> float:
    if not STOWAGES[0] <= factor <= STOWAGES[1]:
        raise ValueError(
            f"{factor:g} m³/t is not a stowage factor of grain. Give cubic metres per tonne, such as 1.25 for wheat"
        )
    return factor


def _void(depth: float) -> float:
    if not LEAST_VOID <= depth <= DEEPEST_VOID:
        raise ValueError(f"a void cannot be {depth:g} m deep. Give it in metres, and at least {LEAST_VOID:g}")
    return depth


def _in_rising_order(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for (before, _), (after, _) in pairwise(points):
        if after <= before:
            raise ValueError(f"{after:g} follows {before:g}. List the pairs so that their first values rise")
    return points


def _as_a_factor(value: Any) -> Any:
    return float(value) if isinstance(value, bool) else value


class GrainFill(Table):
    """The grain in a hold. At 100 % the hold is filled and trimmed, and below that it is partly filled."""

    percent: Annotated[Amount, Field(le=100)] | None = None
    mass: Amount | None = None
    volume: Amount | None = None
    stowage: Annotated[Number, AfterValidator(_stowage)]
    """The stowage factor, in m³/t."""
    void: Annotated[Number, AfterValidator(_void)] | None = None
    """The depth in metres of the void under the flat parts of the top. Grain that reaches them needs it."""
    volumetric_moment: Amount | None = None
    """A stated volumetric heeling moment in m⁴, in place of the computed one. Give it without the factor 1.12."""

    @model_validator(mode="after")
    def _is_one_measure(self) -> Self:
        exactly_one(self, "percent", "mass", "volume")
        return self


class Condition(Weights):
    """A loading condition. The lightship is aboard too."""

    name: Name
    fill: Fills = Field(default_factory=dict)
    """By tank, the per cent of its net volume or another measure. * and ? are wildcards; a tank's own name wins."""
    free_surface: FreeSurface = "shift"
    density: Density | None = None
    """Of the water that the ship floats in."""
    windage: tuple[Windage, ...] = ()
    """Deck cargo."""
    grain: dict[Name, GrainFill] = Field(default_factory=dict)
    """By hold, the grain in bulk. * and ? are wildcards; a hold's own name wins."""
    icing: Annotated[Amount, BeforeValidator(_as_a_factor, json_schema_input_type=bool | float)] = 0.0
    """True for the ice of the IS Code's B 6.3.1, or a number for so many times that."""
    timber: Flag = False
    """It has timber on deck. If any condition says so, is2008-timber holds the others to the general criteria."""
    in_port: Flag = False
    """The ship lies in port, where marpol-27 asks only for GM."""
    form_factor: FormFactor | None = None
    """C of is2008-container in this condition, in place of the one under [rules]."""


class DeckArea(Table):
    """A rectangle of deck that passengers can crowd on."""

    x: Extent
    y: Span


class Passengers(Table):
    """Passengers as a heeling moment. Their weight belongs in the conditions."""

    count: Count
    mass: Annotated[Positive, Field(lt=1)] = 0.075
    """Of each, in t."""
    areas: tuple[DeckArea, ...] = ()
    """They crowd to one side of these, four to the square metre."""
    crowding_moment: Amount | None = None
    """In t·m, in place of the areas."""
    launching_moment: Amount | None = None
    """Of the survival craft swung out on one side, in t·m."""
    deck_centre: Positive | None = None
    """For cfr-171.050, from the centreline to the centre of one side's passenger deck. By default from the areas."""


class Heeling(Table):
    """A heeling lever of the user's own."""

    lever: Positive | None = None
    """Upright, in m."""
    moment: Positive | None = None
    """Upright, in t·m. The lever is this over the displacement."""
    cosine: Annotated[Amount, Field(le=10)] = 0.0
    """The lever falls with this power of the heel's cosine. With 0 it is constant."""
    factors: Annotated[tuple[tuple[Heel, Amount], ...], AfterValidator(_in_rising_order)] = ()
    """Pairs of a heel and a further factor on the lever, which runs straight between them and level beyond them."""
    side: Literal["both", "port", "starboard"] = "both"
    """To which it heels the ship."""

    @model_validator(mode="after")
    def _is_one_measure(self) -> Self:
        exactly_one(self, "lever", "moment")
        return self


class OwnLimit(Table):
    """A criterion of the user's own."""

    name: Name
    quantity: Literal[
        "displacement", "draft", "draft_aft", "draft_fwd", "trim", "heel", "kg", "gm",
        "gz", "area", "angle_of_max", "range", "flooding_angle", "deck_edge_angle",
        "freeboard", "area_ratio", "reserve_ratio",
    ]  # fmt: skip
    min: Number | None = None
    max: Number | None = None
    between: tuple[Heel, Heel] | None = None
    """The heels between which the area, or the greatest gz, is taken."""
    to_flooding: Flag = True
    """The curve ends at the downflooding angle. If false, the openings are passed over."""
    conditions: Names | None = None
    """By default it holds for all. * and ? are wildcards."""
    heeling: Heeling | None = None
    """The quantity is measured with this lever acting on the ship."""
    starts_at: Literal["rest", "upright"] = "rest"
    """Under a heeling lever, where an area begins."""
    ends_at: Literal["second_crossing", "widest_gap"] = "second_crossing"
    """Under a heeling lever, where an area ends at the latest."""
    before: tuple[Literal["deck_edge", "half_freeboard", "flooding", "half_peak"], ...] = ()
    """Angles that the heel under a heeling lever must not pass, besides max."""
    clause: Name | None = None
    """Where the limit comes from, for the table of criteria."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.min is None and self.max is None and not self.before:
            raise ValueError("the limit has no value. Give min, max or both")
        if self.before and not (self.heeling and self.quantity == "heel"):
            raise ValueError(
                'the key before applies only to the heel under a heeling lever. Give quantity = "heel" and heeling, or '
                "delete before"
            )
        if self.heeling is None and self.quantity in ("area_ratio", "reserve_ratio"):
            raise ValueError(f"{self.quantity} needs a heeling lever. Add one, for example heeling = {{ lever = 0.1 }}")
        if self.heeling and self.quantity not in UNDER_A_LEVER:
            others = ", ".join(UNDER_A_LEVER)
            raise ValueError(
                f"a heeling lever does not change {self.quantity}. Delete heeling, or limit one of {others}"
            )
        has_a_range = self.quantity in OVER_A_RANGE
        for key in sorted({"starts_at", "ends_at"} & self.model_fields_set):
            if not (self.heeling and has_a_range):
                raise ValueError(f"{key} applies only to {', '.join(OVER_A_RANGE)} under a heeling lever. Delete it")
        if self.quantity == "reserve_ratio" and self.starts_at == "upright":
            raise ValueError(
                "reserve_ratio compares the areas before and beyond the angle of equilibrium. Delete starts_at"
            )
        lacks_its_heels = has_a_range and self.between is None and self.heeling is None
        if lacks_its_heels or (self.between and (not has_a_range or self.between[0] > self.between[1])):
            raise ValueError(
                "gz and area need a range of heel, and only they and the ratios may have one. Give the smaller angle "
                "first, for example between = [0, 30]"
            )
        return self


def _as_pairs(value: Any) -> Any:
    """One form factor stands for a table of one row, which holds at every draft."""
    if isinstance(value, list | tuple):
        return value
    if not (isinstance(value, float) and 0 < value < 1):
        raise ValueError(
            f"{str(value)[:60]} is not a form factor. Give a number between 0 and 1, such as 0.1, or pairs of a draft "
            "and a form factor"
        )
    return [[0.0, value]]


class Rules(Table):
    """The criteria to check."""

    intact: tuple[IntactRule, ...] = ("is2008-general",)
    damage: tuple[DamageRule, ...] = ()
    wind_pressure: Positive = 504.0
    """For the weather criterion, in Pa."""
    file: str | None = None
    """A TOML file that several ships share, with [rules] and [[limits]]. Its sets and limits hold besides these."""
    form_factor: Annotated[
        tuple[tuple[Number, FormFactor], ...],
        BeforeValidator(_as_pairs, json_schema_input_type=float | list[tuple[float, float]]),
        AfterValidator(_in_rising_order),
    ] = ()
    """C of is2008-container: one number, or pairs of a draft and C."""
    fishing_gm: Annotated[Number, Field(ge=LOWERED_FISHING_GM)] = FISHING_GM
    """The least GM of is2008-fishing. It may be lowered from a length of 70 m, or with a complete superstructure."""
    complete_superstructure: Flag = False
    """The fishing vessel has one."""
    fish_hatches: Names = ()
    """The openings that stay open while fishing, and must be dry up to 20° of heel."""
    ballast_tanks: Names | None = None
    """The spaces that marpol-27 takes to be slack. By default those with "ballast" in their name or their group."""
    waters: Waters = "exposed"
    """Where the ship serves, for cfr-170.170 and cfr-170.173."""
    sailing: Flag = False
    """It is a sailing vessel, for cfr-170.170."""


class RuleFile(Table):
    """Rules and limits that several ships share."""

    format: Literal[1] = 1
    rules: Rules = Field(default_factory=Rules)
    limits: tuple[OwnLimit, ...] = ()
