"""The kinds of value in a ship file."""

import math
from typing import Annotated, Any, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, ValidationInfo

from hullgeom.core.arguments import DENSEST
from hullgeom.ship.schema.descriptions import add_descriptions

# No ship reaches this many metres or tonnes. It also keeps booleans within their precision.
LARGEST = 1e9


class Table(BaseModel):
    """A table of the file. It takes no key that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, json_schema_extra=add_descriptions)


def _framed(value: Any, info: ValidationInfo) -> Any:
    return info.context.x(value) if isinstance(value, str) and info.context else value


def _limit(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().startswith("#"):
        raise ValueError(
            f'"{value}" is a frame number, which can be used only for x. Give a number or the name of a surface'
        )
    if isinstance(value, str):
        return value.strip()
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or not (abs(value) < LARGEST or abs(value) == math.inf)
    ):
        raise ValueError("a limit must be a number, inf, -inf, a frame or the name of a surface. Correct it")
    return float(value)


def _limit_in_x(value: Any, info: ValidationInfo) -> float | str:
    return _limit(_framed(value, info) if isinstance(value, str) and value.strip().startswith("#") else value)


def _rising(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    low, high = pair
    if low == math.inf or high == -math.inf or (isinstance(low, float) and isinstance(high, float) and low >= high):
        raise ValueError(f"{low} is not below {high}. Give the lower limit first; to starboard, y is negative")
    return pair


def _liquid(density: float) -> float:
    if density > DENSEST:
        raise ValueError(f"a density of {density:g} t/m³ is too high. For sea water give 1.025")
    return density


def _named(name: str) -> str:
    if not name.strip():
        raise ValueError("a name cannot be blank. Give one")
    return name.strip()


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Number: TypeAlias = Annotated[float, Field(strict=True, gt=-LARGEST, lt=LARGEST, allow_inf_nan=False)]
Positive: TypeAlias = Annotated[Number, Field(gt=0)]
Amount: TypeAlias = Annotated[Number, Field(ge=0)]
Share: TypeAlias = Annotated[Number, Field(ge=0, le=1)]
Count: TypeAlias = Annotated[int, Field(strict=True, ge=0, lt=int(LARGEST))]
Flag: TypeAlias = Annotated[bool, Field(strict=True)]
Density: TypeAlias = Annotated[Positive, AfterValidator(_liquid)]
Name: TypeAlias = Annotated[str, Field(max_length=200), AfterValidator(_named)]
Names: TypeAlias = Annotated[tuple[Name, ...], BeforeValidator(_listed, json_schema_input_type=list[str] | str)]
X: TypeAlias = Annotated[Number, BeforeValidator(_framed, json_schema_input_type=float | str)]
Point: TypeAlias = tuple[X, Number, Number]
Extent: TypeAlias = Annotated[tuple[X, X], AfterValidator(_rising)]
Span: TypeAlias = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Limit: TypeAlias = Annotated[float | str, PlainValidator(_limit, json_schema_input_type=float | str)]
LimitInX: TypeAlias = Annotated[float | str, PlainValidator(_limit_in_x, json_schema_input_type=float | str)]
Limits: TypeAlias = Annotated[tuple[Limit, Limit], AfterValidator(_rising)]
LimitsInX: TypeAlias = Annotated[tuple[LimitInX, LimitInX], AfterValidator(_rising)]


def exactly_one(table: Table, *keys: str) -> None:
    """Refuse a table that has none of these keys, or several."""
    if len(given := [key for key in keys if key in table.model_fields_set]) != 1:
        raise ValueError(
            f"this table has {' and '.join(given) or 'none of the keys that it needs'}. Give one of {', '.join(keys)}"
        )
