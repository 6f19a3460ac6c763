"""Offsets that a program holds as arrays. They become sections by the same rules as those of a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.headings import GridLine
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.offsets.point_lists import lines_of_points, sections_of_a_grid
from hullgeom.converters.offsets.shaping import Offset, sections_of
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED


class _ArrayCells(Worksheet):
    """A grid whose cells go by their indices."""

    def cell(self, row: Row, column: int) -> str:
        return f"offsets[{row.number}, {column}]"


def lines_of_arrays(name: str, offsets: Any, x: Any, z: Any, axes: FileAxes) -> GivenLines:
    """The sections of a dictionary of sections or of a grid, in the ship's axes, and what was assumed."""
    if isinstance(offsets, Mapping):
        if x is not None or z is not None:
            raise InputError(
                f"{name}: the arguments x and z are only for a grid. Leave them out for a dictionary of sections."
            )
        return _of_sections(name, offsets, axes)
    if isinstance(offsets, str) or hasattr(offsets, "__fspath__"):
        raise InputError(f'"{offsets}" is a path, and loft takes arrays. Read a table of offsets with load.')
    if x is None or z is None:
        raise InputError(
            f"{name}: a grid needs x for its rows and z for its columns. Give both, or pass sections as {{x: points}}."
        )
    return _of_a_grid(name, _array(name, "offsets", offsets), _levels(name, "x", x), _levels(name, "z", z), axes)


def _array(name: str, what: str, values: Any) -> Floats:
    try:
        array: Floats = np.ma.filled(np.ma.array(values, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name}: {what} must hold only numbers, in rows of one length. Correct it.") from None
    if (np.abs(array) >= LARGEST).any():
        raise InputError(f"{name}: {what} holds a number that is not finite. Correct it.")
    return np.array(array, dtype=float)


def _levels(name: str, what: str, values: Any) -> Floats:
    levels = _array(name, what, values)
    if levels.ndim != 1 or len(levels) < 2 or np.isnan(levels).any():
        raise InputError(f"{name}: {what} must be a flat list of two or more numbers. Correct it.")
    ordered = np.sort(levels)
    if len(twice := ordered[1:][np.diff(ordered) == 0]):
        raise InputError(f"{name}: {what} has {twice[0]:g} twice. Remove one, or move it a little.")
    return levels


def _of_a_grid(name: str, grid: Floats, x: Floats, z: Floats, axes: FileAxes) -> GivenLines:
    if grid.shape != (len(x), len(z)):
        remedy = "Transpose it" if grid.shape == (len(z), len(x)) else "Correct the grid, x or z"
        raise InputError(
            f"{name}: the grid has the shape {grid.shape}, but x and z need {(len(x), len(z))}, with a row for each "
            f"station. {remedy}."
        )
    require_few_offsets(name, len(x), MOST_SECTIONS, "sections")
    require_few_offsets(name, len(z), MOST_POINTS_IN_A_CURVE, "points in one section")
    require_few_offsets(name, grid.size, MOST_OFFSETS, "offsets")
    if np.ptp(np.sign(np.diff(z))):
        raise InputError(f"{name}: the waterlines in z are out of order. Check their heights.")
    unit, waterline = axes.unit or 1.0, GridLine("waterline", "", "y")
    offsets = [
        Offset(station, grid[i, j] * unit, level, waterline, level, (Row(i, []), j))
        for i, station in enumerate((x * unit).tolist())
        for j, level in enumerate((z * unit).tolist())
    ]
    sections, findings = sections_of(_ArrayCells(name, []), offsets, mend=False)
    return GivenLines(sections_of_a_grid(name, sections, axes), tuple(findings))


def _of_sections(name: str, sections: Mapping[Any, Any], axes: FileAxes) -> GivenLines:
    points, marks, cells = [], [], []
    for key, x in zip(sections, _levels(name, "the x of the sections", list(sections)).tolist(), strict=True):
        what = f"the section at x = {x:g}"
        section = _array(name, what, sections[key])
        if section.ndim != 2 or section.shape[1] not in (2, 3) or not len(section):
            raise InputError(f"{name}: {what} has the shape {section.shape}. Give (n, 2), with y and z in each row.")
        if np.isnan(section[:, :2]).any():
            raise InputError(f"{name}: {what} has NaN for a y or a z. Leave that point out.")
        points.append(np.insert(section[:, :2], 0, x, axis=1))
        marks.append(_marks(name, what, section))
        cells += [f"offsets[{x:g}][{row}]" for row in range(len(section))]
    return lines_of_points(name, axes.apply(np.concatenate(points), axes.unit or 1.0), np.concatenate(marks), cells)


def _marks(name: str, what: str, section: Floats) -> Ints:
    if section.shape[1] == 2:
        return np.full(len(section), UNMARKED)
    given = section[:, 2]
    if not (np.isin(given, (0, 1)) | np.isnan(given)).all():
        raise InputError(
            f"{name}: {what} has three columns, which must be y, z and a mark: 1 for a knuckle, 0 for a smooth "
            "point, or NaN. If they are x, y and z, leave out x."
        )
    return np.select([given == 1, given == 0], [KNUCKLE, SMOOTH], UNMARKED)
