"""Read a table of offsets of either kind, and the curves that go with it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.columns import Header, find_header, read_columns
from hullgeom.converters.offsets.limits import MOST_POINTS_IN_A_CURVE, require_few_offsets
from hullgeom.converters.offsets.point_lists import lines_of_points, sections_of_a_grid
from hullgeom.converters.offsets.read_grid import read_grid
from hullgeom.converters.offsets.sheet_choice import find_table
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.spreadsheet.cells import read_sheet
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import Guide


def read_table(path: Path, axes: FileAxes, load_options: LoadOptions) -> GivenLines:
    """The sections of a table in the ship's axes, or the curves of whole ones, and what was assumed."""
    options = TableOptions.of(load_options, axes)
    sheet, layout, on_the_sheet = find_table(path, options, load_options.sheet)
    if isinstance(layout, Header):
        points, marks, findings, cells, lpp, unit = read_columns(sheet, layout, options)
        lines = lines_of_points(path.name, axes.apply(points), marks, cells)
    else:
        sections, findings, lpp, unit = read_grid(sheet, layout, options)
        lines = GivenLines(sections_of_a_grid(path.name, sections, axes))
    perpendiculars = None if lpp is None else (0.0, lpp * axes.scale)
    findings = [*on_the_sheet, *findings, *lines.findings]
    return replace(lines, findings=tuple(findings), perpendiculars=perpendiculars, unit=unit)


def read_guide(path: Path, axes: FileAxes, *, in_the_centreplane: bool) -> tuple[Guide, list[Finding]]:
    """A profile or a deck edge, in the ship's axes, and what was left out."""
    sheet = read_sheet(path)
    if (header := find_header(sheet, "xz")) is None:
        wanted = "x and z" if in_the_centreplane else "x, y and z, or x and z"
        raise InputError(f"{path.name} has no header with points below it. Give the columns the headings {wanted}.")
    points, marks, findings, *_ = read_columns(sheet, header, TableOptions(axes.unit, is_of_a_hull=False))
    require_few_offsets(path.name, len(points), MOST_POINTS_IN_A_CURVE, "points")
    if len(points) < 2:
        raise InputError(f"{path.name} has only one point. Give two or more.")
    moved = axes.apply(np.nan_to_num(points))
    moved[:, 1] = 0 if in_the_centreplane else np.abs(moved[:, 1]) + 0 * points[:, 1]
    return Guide(path.name, moved, marks), findings
