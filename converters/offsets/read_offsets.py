"""Read a table of offsets of either kind, and the curves that go with it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hullgeom.converters.offsets.columns import Header, find_header, read_columns
from hullgeom.converters.offsets.grid import read_grid
from hullgeom.converters.spreadsheet.cells import Worksheet, read_sheet
from hullgeom.converters.spreadsheet.numbers import Heading, is_number
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import Guide, Section
from hullgeom.geometry.wireframe.wires import Wireframe

MOST_SECTIONS = 1000
MOST_POINTS_IN_A_CURVE = 2000
# A long table whose sections all take their heights from the same few, at least this many, is a grid written out.
FEWEST_WATERLINES = 5
# The two sections of a step are set this share of the length apart.
STEP = 1e-5
# A table has both sides of the hull if each has this share of the breadth.
BOTH_SIDES = 0.02


def read_sections(
    path: Path, axes: FileAxes, lpp: float | None, *, mend: bool = False
) -> tuple[list[Section] | Wireframe, list[Finding]]:
    """The sections in the ship's axes, or the curves of whole ones, and what was assumed.

    `lpp` is in metres of ship. With `mend`, a named line gets the likely value where it looks mistyped.
    """
    sheet = read_sheet(path)
    lpp = None if lpp is None else lpp / axes.scale * (axes.rotation[0, 0] or 1)
    header, findings = find_header(sheet, "xyz"), []
    if header is None and _is_bare_list(sheet):
        header = Header(-1, {key: (k, Heading(key, None)) for k, key in enumerate("xyz")})
        message = "The table has no header; its columns were taken as x, y and z. Head them to settle it."
        findings.append(Finding("table-layout", "note", message))
    if header is None:
        sections, more = read_grid(sheet, axes.unit, lpp, is_backward=axes.rotation[0, 0] < 0, mend=mend)
        return sections_of_a_grid(path.name, sections, axes), findings + more
    points, marks, more, cells = read_columns(sheet, header, axes.unit, lpp)
    return sections_of_points(path.name, axes.apply(points), marks, cells), findings + more


def sections_of_a_grid(name: str, sections: list[Section], axes: FileAxes) -> list[Section]:
    """The sections of a grid in the ship's axes."""
    return _within_the_limits(name, [_in_the_axes(name, section, axes) for section in sections])


def sections_of_points(name: str, points: Floats, marks: Ints, cells: list[str]) -> list[Section] | Wireframe:
    """The sections of a list of points in the ship's axes, or their curves if they go round both sides."""
    if (wires := _whole_sections(name, points)) is not None:
        return wires
    return _within_the_limits(name, _grouped(name, points, marks, np.array(cells)))


def read_guide(path: Path, axes: FileAxes, *, in_the_centreplane: bool) -> tuple[Guide, list[Finding]]:
    """A profile or a deck edge, in the ship's axes, and what was left out."""
    sheet = read_sheet(path)
    if (header := find_header(sheet, "xz")) is None:
        wanted = "x and z" if in_the_centreplane else "x, y and z, or x and z"
        raise InputError(f"{path.name} has no header. Head its columns {wanted}.")
    points, marks, findings, _ = read_columns(sheet, header, axes.unit, None)
    require_few_offsets(path.name, len(points), MOST_POINTS_IN_A_CURVE, "points")
    if len(points) < 2:
        raise InputError(f"{path.name} has only one point. Give two or more.")
    moved = axes.apply(np.nan_to_num(points))
    moved[:, 1] = 0 if in_the_centreplane else np.abs(moved[:, 1]) + 0 * points[:, 1]
    return Guide(path.name, moved, marks), findings


def _within_the_limits(name: str, sections: list[Section]) -> list[Section]:
    require_few_offsets(name, len(sections), MOST_SECTIONS, "sections")
    require_few_offsets(name, max(len(s.points) for s in sections), MOST_POINTS_IN_A_CURVE, "points in one section")
    return sections


def require_few_offsets(name: str, count: int, most: int, what: str) -> None:
    """Refuse a table that is too large to be lofted."""
    if count > most:
        raise InputError(f"{name} has {count} {what}; the limit is {most}. Keep fewer, or export the hull as a mesh.")


def _is_bare_list(sheet: Worksheet) -> bool:
    """Whether a sheet has three numbers in every row, and an x that repeats."""
    rows = [row.cells for row in sheet.rows]
    numeric = len(rows) > 3 and all(len(cells) == 3 for cells in rows) and all(map(is_number, rows[0]))
    return numeric and len({cells[0] for cells in rows}) < len(rows)


def _in_the_axes(name: str, section: Section, axes: FileAxes) -> Section:
    if abs(axes.rotation[0, 0]) != 1 or abs(axes.rotation[2, 2]) != 1:
        raise InputError(f"{name} is a grid of stations and waterlines, so --forward must be ±x and --up ±z.")
    points = axes.apply(np.insert(section.points, 0, section.x, axis=1))
    return replace(section, x=float(points[0, 0]), points=points[:, 1:])


def _whole_sections(name: str, points: Floats) -> Wireframe | None:
    """The curves of a table whose sections go round both sides: from deck edge to deck edge, or back to their start."""
    stations = np.unique(points[:, 0]).tolist()
    require_few_offsets(name, len(stations), MOST_SECTIONS, "sections")
    lines = {x: points[points[:, 0] == x, 1:] for x in stations}
    low, high = points[:, 1].min(), points[:, 1].max()
    is_two_sided = min(-low, high) > BOTH_SIDES * (high - low)
    sections: dict[float, list[Floats]] = {}
    whole = 0
    for x, line in lines.items():
        require_few_offsets(name, len(line), MOST_POINTS_IN_A_CURVE, "points in one section")
        curves = sections[x] = []
        while len(again := np.flatnonzero((line[3:] == line[:1]).all(axis=1))):
            curves.append(line[: again[0] + 4])
            line = line[again[0] + 4 :]
        if len(line) > 2:
            curves.append(line)
        is_a_u = len(line) > 2 and line[0, 0] * line[-1, 0] < 0 and line[[0, -1], 1].min() > line[:, 1].min()
        whole += (is_two_sided and is_a_u) or (
            not len(line) and (is_two_sided or all(ring[0, 0] != 0 for ring in curves))
        )
    return Wireframe({x: curves for x, curves in sections.items() if curves}) if whole > 0.75 * len(lines) else None


def _grouped(name: str, points: Floats, marks: Ints, cells: NDArray[np.str_]) -> list[Section]:
    stations, which, counts = np.unique(points[:, 0], return_inverse=True, return_counts=True)
    if len(lone := stations[(counts == 1) & (points[np.unique(which, return_index=True)[1], 1] != 0)]):
        raise InputError(
            f"{name}: the section at x = {lone[0]:g} has only one point, off the centreline. "
            "The rows of one section must have exactly the same x; look for a mistyped one."
        )
    require_few_offsets(name, len(stations), MOST_SECTIONS, "sections")
    heights = np.unique(points[:, 2])
    filled = len(np.unique(points[:, ::2], axis=0)) == len(heights) * len(stations)
    sampled = filled and len(heights) >= FEWEST_WATERLINES and not marks.any() and bool((counts == len(heights)).all())
    sections = [
        Section(x, points[which == k, 1:], marks[which == k], sampled, tuple(cells[which == k].tolist()))
        for k, x in enumerate(stations.tolist())
    ]
    gap = STEP * np.ptp(stations) * np.sign(points[-1, 0] - points[0, 0])
    return [part for section in sections for part in _split_at_a_step(section, gap)]


def _split_at_a_step(section: Section, gap: float) -> list[Section]:
    """The section, or the two that a step has at one x.

    The second shows by starting over at a keel, and is set a hair further on.
    """
    y, z = np.abs(section.points[:, 0]), section.points[:, 1]
    climbed = np.maximum.accumulate(z)[:-1] - z[0]
    again = np.flatnonzero((y[1:] <= y[0]) & (z[:-1] - z[1:] > climbed / 2) & (climbed > 0))[:1] + 1
    if not len(again) or not y[again[0] + 1 :].any():
        return [section]
    parts = zip((-gap, gap), np.split(section.points, again), np.split(section.marks, again), strict=True)
    return [Section(section.x + shift / 2, points, marks) for shift, points, marks in parts]
