"""The common ground of results: frozen, with named fields and units, and convertible to records."""

import math
from collections.abc import Iterable
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from hullgeom.core.errors import HullgeomError
from hullgeom.core.findings import Finding
from hullgeom.core.notebook import ShownInNotebooks

if TYPE_CHECKING:
    import pandas


def column(unit: str, label: str, default: Any = MISSING, *, key: str | None = None) -> Any:
    """Declare a field that has a value in each row. NaN stands where there is none. `key` is its name in a row."""
    return field(default=default, metadata={"unit": unit, "label": label, "column": True, "key": key})


def given(unit: str, label: str, default: Any = MISSING) -> Any:
    """Declare a field that holds for the whole result."""
    return field(default=default, metadata={"unit": unit, "label": label, "column": False})


def frozen(**columns: Any) -> dict[str, Any]:
    """The columns, each as an array of its own that cannot be changed."""
    arrays = {name: np.array(values, dtype=float) for name, values in columns.items()}
    for array in arrays.values():
        array.setflags(write=False)
    return arrays


def columns_of(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """The columns of some rows: numbers as arrays, and anything else as tuples."""
    columns = {name: tuple(row[name] for row in rows) for name in rows[0]}
    return columns | frozen(**{name: values for name, values in columns.items() if isinstance(values[0], float)})


def _key(item: Field[Any]) -> str:
    return item.metadata.get("key") or item.name


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == float and not np.isnan(value).any():
        return (value + 0.0).tolist()
    if isinstance(value, float):
        return None if math.isnan(value) else float(value) + 0.0  # Adding zero turns -0.0 into 0.0.
    if is_dataclass(value):
        return {item.name: _plain(getattr(value, item.name)) for item in fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


class Chart(NamedTuple):
    """A picture of some columns of a result against another. It is plain data, so a result can declare its own.

    Attributes:
        against: The key of the column that all panels share.
        panels: For each panel, the keys of its curves.
        is_upright: The shared column runs upward, as a draft does.
    """

    title: str
    against: str
    panels: tuple[tuple[str, ...], ...]
    is_upright: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(ShownInNotebooks):
    """An answer about one hull or ship, with the findings that it rests on."""

    title: ClassVar[str]

    name: str
    findings: tuple[Finding, ...]

    @property
    def units(self) -> dict[str, str]:
        """The unit of each field; an empty text for a pure number."""
        return {_key(item): item.metadata["unit"] for item in fields(self) if item.metadata}

    @property
    def labels(self) -> dict[str, str]:
        """What each field means, in a few words."""
        return {_key(item): item.metadata["label"] for item in fields(self) if item.metadata}

    def with_findings(self, more: Iterable[Finding]) -> Self:
        """The same result with more findings."""
        return replace(self, findings=(*self.findings, *more))

    def chart(self) -> Chart | None:
        """The curves that `plot` draws of this result, unless it has a picture of another kind."""
        return None

    def _fields(self, *, columns: bool) -> list[Field[Any]]:
        return [item for item in fields(self) if item.metadata and item.metadata["column"] == columns]

    def _columns(self) -> dict[str, Any]:
        values = {_key(item): getattr(self, item.name) for item in self._fields(columns=True)}
        return {key: list(cells) if isinstance(cells, tuple) else np.atleast_1d(cells) for key, cells in values.items()}

    def particulars(self) -> dict[str, Any]:
        """The fields that hold for the whole result, as plain Python values."""
        return {item.name: _plain(getattr(self, item.name)) for item in self._fields(columns=False)}

    def to_records(self) -> list[dict[str, Any]]:
        """One dictionary a row, with None where there is no value."""
        columns = self._columns()
        return [dict(zip(columns, row, strict=True)) for row in zip(*map(_plain, columns.values()), strict=True)]

    def to_frame(self) -> "pandas.DataFrame":
        """The rows as a pandas frame, with the units in its `attrs`."""
        try:
            import pandas
        except ImportError:
            raise HullgeomError("to_frame() needs pandas. Install it, or use to_records().") from None
        frame = pandas.DataFrame(self._columns())
        frame.attrs["units"] = self.units
        return frame

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with `--json`."""
        rows = self.to_records()
        return {
            "name": self.name,
            **self.particulars(),
            **({"rows": rows} if rows else {}),
            "units": self.units,
            "findings": [vars(finding).copy() for finding in self.findings],
        }
