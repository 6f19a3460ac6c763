"""Lines of numbers as Fortran reads them: parted by blanks or commas, and followed by any remark."""

import re
from typing import NamedTuple

import numpy as np

from hullgeom.converters.sections.number_lines import QUOTED, numbered_lines
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST
from hullgeom.core.output import printable

# Fortran reads 3*0.5 as 0.5 three times, and writes an exponent with D too.
_FIELD = re.compile(r"(?:(\d{1,2})\*)?([-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?)", re.I | re.A)
# Numbers that fill their columns run together where the next has a sign.
_SEPARATOR = re.compile(r'[\s,;"]+|(?<=\d)(?=[-+]\d*\.\d)|(?=[!#])')
LONGEST_FIELD = 64


class NumberRow(NamedTuple):
    """A line's number in its file, its text, and the numbers with which it begins."""

    line: int
    text: str
    values: list[float]

    def has_whole_numbers(self, *counts: int) -> bool:
        """Whether it has one of these counts of numbers, and all of them are whole."""
        return len(self.values) in counts and all(value.is_integer() for value in self.values)


def number_rows(text: str) -> list[NumberRow]:
    """The lines that are not blank."""
    return [NumberRow(number, line, numbers_of(line)) for number, line in numbered_lines(text) if line.strip('",;')]


def numbers_of(line: str) -> list[float]:
    """The numbers of a line, up to the first field that is no finite number."""
    values: list[float] = []
    for field in filter(None, _SEPARATOR.split(line.replace("\N{MINUS SIGN}", "-"))):
        found = _FIELD.fullmatch(field) if len(field) <= LONGEST_FIELD else None
        if not found or not abs(value := float(found[2].lower().replace("d", "e"))) < LARGEST:
            break
        values += [value] * int(found[1] or 1)
    return values


def bad_row(name: str, row: NumberRow, wanted: str) -> InputError:
    """The error for a line that does not hold what the format has there."""
    has_decimal_commas = re.search(r"\d,\d+[\s;]+-?\d+,\d", row.text)
    remedy = "Write numbers with a decimal point" if has_decimal_commas else "Correct that line"
    return InputError(
        f'{name}, line {row.line}: "{printable(row.text[:QUOTED])}" does not give {wanted}. '
        f"{remedy}, or if the file is truncated, export it again."
    )


def truncated(name: str, lack: str) -> InputError:
    """The error for a file that ends too soon."""
    return InputError(f"{name} is truncated: {lack}. Copy or export it again.")


class NodeTable:
    """Nodes by their numbers, and the panels that name them."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._points: dict[float, list[float]] = {}

    def __len__(self) -> int:
        return len(self._points)

    def add(self, row: NumberRow, *, is_numbered: bool = True) -> None:
        """Take a line with a node's x, y and z. A node without a number of its own has the next, from 1."""
        if len(row.values) != 3 + is_numbered or (is_numbered and not row.values[0].is_integer()):
            raise bad_row(self._name, row, "a node's number, x, y and z" if is_numbered else "a node's x, y and z")
        number = row.values[0] if is_numbered else len(self._points) + 1
        if self._points.setdefault(number, row.values[-3:]) != row.values[-3:]:
            raise InputError(
                f"{self._name}, line {row.line}: node {number:.0f} is defined twice. Give each node its own number."
            )

    def panel(self, row: NumberRow, nodes: list[float]) -> list[list[float]]:
        """The four corners of a panel. A triangle has three nodes, or repeats one, or has 0 for its fourth."""
        if len(nodes) == 3 or (nodes[3] == 0 and 0 not in self._points):
            nodes = [*nodes[:3], nodes[2]]
        if missing := [node for node in nodes if node not in self._points]:
            raise InputError(
                f"{self._name}, line {row.line}: there is no node {missing[0]:.10g}. "
                "Correct that line, or export the mesh again."
            )
        return [self._points[node] for node in nodes]


def as_panels(corners: list[list[list[float]]] | list[float]) -> Floats:
    """Corners or their coordinates as an array of the shape (n, 4, 3)."""
    return np.array(corners, dtype=float).reshape(-1, 4, 3)


def coordinates(point: list[float]) -> str:
    """A point with every digit, so that flat panels stay flat. It takes 72 columns."""
    return "".join(f"{value + 0.0:24.16E}" for value in point)
