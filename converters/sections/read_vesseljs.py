"""Read the hull of a ship specification of vessel.js: a grid of half-breadths, in shares of the main dimensions."""

import json
from typing import Any

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.offsets.point_lists import sections_of_a_grid
from hullgeom.converters.sections.listed_stations import DOUBLE_FRAME, forgotten_cells, format_note
from hullgeom.converters.sections.number_lines import QUOTED, line_error, number_in
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import UNMARKED, Section

# Waterlines go on above the depth for a forecastle, but no share of a dimension is larger than this. A file that
# gives lengths may set that dimension to 1, or BOA to 2.
LARGEST_SHARE = 3.0
# A section that has narrowed to this share of its breadth where its cells stop closes like a bulb, and has no deck.
NARROWED = 0.8


def read_vesseljs(name: str, text: str, axes: FileAxes) -> GivenLines:
    """The sections of a ship, of a structure or of a bare hull."""
    hull = _hull_in(name, text)
    length, breadth, depth = (_dimension(name, hull, key) for key in ("LOA", "BOA", "Depth"))
    grid = hull["halfBreadths"]
    x, z = _places(name, grid, "stations", MOST_SECTIONS), _places(name, grid, "waterlines", MOST_POINTS_IN_A_CURVE)
    require_few_offsets(name, len(x) * len(z), MOST_OFFSETS, "half-breadths")
    table = _table(name, grid.get("table"), len(z), len(x))
    for key, shares, size, of in (
        ("stations", x, length, "LOA"),
        ("waterlines", z, depth, "Depth"),
        ("table", table, breadth / 2, "half of BOA"),
    ):
        if (largest := np.nanmax(shares, initial=0)) > LARGEST_SHARE and size != 1:
            raise InputError(
                f'{name}: "{key}" goes up to {largest:g}, but must hold fractions of {of}. '
                "Divide its values by that length."
            )
    unit = axes.unit or 1.0
    x, z, table = x * length * unit, z * depth * unit, table * breadth / 2 * unit
    is_wide = np.nan_to_num(table) > 0
    # A station or a waterline that is given twice, once without breadth, only closes a transom, a bottom or a deck.
    rows, columns = (
        _without_closures(z, np.asarray(is_wide.any(axis=1))),
        _without_closures(x, np.asarray(is_wide.any(axis=0))),
    )
    places = x[columns] + DOUBLE_FRAME * np.ptp(x) * _sides_of_steps(name, x[columns])
    sections = [
        _section(at, table[rows, j], z[rows], [f"table[{i}][{j}]" for i in rows])
        for j, at in zip(columns, places.tolist(), strict=True)
    ]
    assumed = (
        "The hull was lofted smooth. "
        "vessel.js joins the offsets by straight lines, so it gives a slightly smaller displacement."
    )
    findings = [format_note("the hull of a vessel.js specification", axes, assumed, "m")]
    findings += forgotten_cells(np.nan_to_num(table), "table[{}][{}]".format)
    return GivenLines(sections_of_a_grid(name, sections, axes), tuple(findings), unit=1.0)


def _hull_in(name: str, text: str) -> dict[str, Any]:
    try:
        node = json.loads(text)
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut off" if is_cut else f"column {error.colno} is not valid JSON ({error.msg})"
        raise line_error(name, error.lineno, cause) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{name} has lists that are nested too deeply, or a number that is too long. Export it again."
        ) from None
    for key in ("structure", "hull"):
        if isinstance(node, dict) and isinstance(node.get(key), dict):
            node = node[key]
    if not isinstance(node, dict) or not isinstance(node.get("halfBreadths"), dict):
        raise InputError(f'{name} has no "halfBreadths" under "structure" and "hull", as vessel.js has. Add them.')
    return node


def _value(name: str, where: str, cell: Any) -> float:
    """A number, which JavaScript also takes from a string, or NaN for an empty cell."""
    if cell is None or str(cell).lower() in ("", "nan"):
        return np.nan
    if (value := number_in(str(cell).strip())) is None:
        raise InputError(f"{name}, {where}: {json.dumps(cell)[:QUOTED]} is not a number. Correct it.")
    return value


def _dimension(name: str, hull: dict[str, Any], key: str) -> float:
    attributes = hull.get("attributes")
    value = _value(name, key, attributes.get(key) if isinstance(attributes, dict) else None)
    if not value > 0:
        raise InputError(f'{name}: the hull has no positive "{key}" among its "attributes". Add it, in metres.')
    return value


def _places(name: str, grid: dict[str, Any], key: str, most: int) -> Floats:
    cells = grid.get(key)
    if not isinstance(cells, list) or len(cells) < 2:
        raise InputError(f'{name}: "{key}" must be a list of two or more numbers. Fill it in.')
    require_few_offsets(name, len(cells), most, key)
    places = np.array([_value(name, f"{key}[{k}]", cell) for k, cell in enumerate(cells)])
    if len(wrong := np.flatnonzero(~(np.diff(places) >= 0))) or places[0] == places[-1]:
        k = wrong[0] + 1 if len(wrong) else 1
        raise InputError(
            f"{name}, {key}[{k}]: the {key} must increase, but they do not at this place. Put them in order."
        )
    return places


def _table(name: str, rows: Any, waterlines: int, stations: int) -> Floats:
    remedy = "Give a row for each waterline and a cell for each station, with null where there is no hull."
    if not isinstance(rows, list) or len(rows) != waterlines:
        count = len(rows) if isinstance(rows, list) else 0
        raise InputError(f'{name}: "table" has {count} rows for {waterlines} waterlines. {remedy}')
    for i, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != stations:
            count = len(row) if isinstance(row, list) else 0
            raise InputError(f"{name}, table[{i}]: the row has {count} cells for {stations} stations. {remedy}")
    return np.array(
        [[_value(name, f"table[{i}][{j}]", cell) for j, cell in enumerate(row)] for i, row in enumerate(rows)]
    )


def _without_closures(places: Floats, has_breadth: Bools) -> list[int]:
    """The indices of all places but those at an end that have no breadth and repeat their neighbour."""
    last = len(places) - 1
    closures = [
        end for end, inner in ((0, 1), (last, last - 1)) if places[end] == places[inner] and not has_breadth[end]
    ]
    return [k for k in range(len(places)) if k not in closures]


def _sides_of_steps(name: str, x: Floats) -> Floats:
    """For each station, -0.5 if it is the first of two at one x, 0.5 if it is the second, and else 0."""
    repeats = np.diff(x) == 0
    if (repeats[1:] & repeats[:-1]).any():
        raise InputError(
            f"{name} has three stations at one x, but only two can share an x, to make a step. Remove one."
        )
    sides: Floats = (np.insert(repeats, 0, False) * 1.0 - np.append(repeats, False)) / 2
    return sides


def _section(x: float, cells: Floats, z: Floats, names: list[str]) -> Section:
    """Empty cells below and between the values are zero, as in vessel.js. Those above are above the deck."""
    given, y = np.flatnonzero(~np.isnan(cells)), np.nan_to_num(cells)
    top = int(given[-1]) if len(given) else len(y) - 1
    if y[top] < NARROWED * y.max() and y[top] < y[top - 1]:
        top = len(y) - 1
    points = np.column_stack([y, z])[: top + 1]
    return Section(x, points, np.full(len(points), UNMARKED), sampled=True, cells=tuple(names[: top + 1]))
