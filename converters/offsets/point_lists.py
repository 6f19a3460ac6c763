"""From a list of points to sections: half ones, or whole ones that go round both sides."""

from dataclasses import replace

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.offsets.point_order import are_in_no_order, certain_order, is_disordered, is_simple
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import Section
from hullgeom.geometry.wireframe.wires import Wireframe

# A long table whose sections all take their heights from the same few, at least this many, is a grid written out.
FEWEST_WATERLINES = 5
# The two sections of a step are set this share of the length apart.
STEP = 1e-5
# A table has both sides of the hull if each has the first share of the breadth. If a section is neither closed nor
# a U, each side must have the second.
BOTH_SIDES, EACH_SIDE = 0.02, 0.3
# It has whole sections if more than this share of them are.
MOSTLY = 0.75


def sections_of_a_grid(name: str, sections: list[Section], axes: FileAxes) -> list[Section]:
    """The sections of a grid in the ship's axes."""
    if abs(axes.rotation[0, 0]) != 1 or abs(axes.rotation[2, 2]) != 1:
        raise InputError(f"{name} is a grid of stations and waterlines, so --forward must be ±x and --up ±z.")
    require_few_offsets(name, len(sections), MOST_SECTIONS, "sections")
    require_few_offsets(name, max(len(s.points) for s in sections), MOST_POINTS_IN_A_CURVE, "points in one section")
    moved = [axes.apply(np.insert(section.points, 0, section.x, axis=1)) for section in sections]
    return [replace(s, x=float(points[0, 0]), points=points[:, 1:]) for s, points in zip(sections, moved, strict=True)]


def lines_of_points(name: str, points: Floats, marks: Ints, cells: list[str]) -> GivenLines:
    """The sections of points in the ship's axes, or their curves if they go round both sides."""
    require_few_offsets(name, len(points), MOST_OFFSETS, "points")
    stations, counts = np.unique(points[:, 0], return_counts=True)
    require_few_offsets(name, len(stations), MOST_SECTIONS, "sections")
    require_few_offsets(name, counts.max(), MOST_POINTS_IN_A_CURVE, "points in one section")
    groups = np.split(np.argsort(points[:, 0], kind="stable"), np.cumsum(counts)[:-1])
    sections = [
        Section(x, points[rows, 1:], marks[rows], cells=tuple(cells[k] for k in rows))
        for x, rows in zip(stations.tolist(), groups, strict=True)
    ]
    low, high = points[:, 1].min(), points[:, 1].max()
    is_two_sided = bool(min(-low, high) > BOTH_SIDES * (high - low))
    are_rings = sum(_are_closed(section.points, is_two_sided) for section in sections) > MOSTLY * len(sections)
    with_breadth = [section.points for section in sections if section.points[:, 0].any()]
    is_whole = are_rings or (is_two_sided and sum(map(_has_both_sides, with_breadth)) > MOSTLY * len(with_breadth))
    sections, findings = (sections, ()) if are_rings else _in_order(name, sections, is_whole=is_whole)
    if is_whole and (pointed := [f"{s.x:g}" for s in sections if not s.points[:, 0].any()]):
        # Only a loft of half sections can end in a line or a point.
        if all(halves := [_port_half(section) for section in sections]):
            sections, is_whole = [half for half in halves if half], False
        else:
            message = (
                f"The sections at x = {fold(pointed)} have no breadth, and were left out. Give them a small width."
            )
            findings = (*findings, Finding("ignored-section", "warning", message))
    if is_whole:
        return GivenLines(_wireframe(name, sections), findings)
    gap = STEP * np.ptp(stations) * np.sign(points[-1, 0] - points[0, 0])
    return GivenLines(
        [part for section in _halves(name, sections) for part in _split_at_a_step(section, gap)], findings
    )


def _curves_of(line: Floats) -> tuple[list[Floats], Floats]:
    """The curves at one x that return to their first point, and the points that are left."""
    rings = []
    while len(again := np.flatnonzero((line[3:] == line[:1]).all(axis=1))):
        rings.append(line[: again[0] + 4])
        line = line[again[0] + 4 :]
    return rings, line


def _are_closed(line: Floats, is_two_sided: bool) -> bool:
    rings, rest = _curves_of(line)
    return not len(rest) and (is_two_sided or all(ring[0, 0] != 0 for ring in rings))


def _has_both_sides(line: Floats) -> bool:
    """Whether a section goes round the hull, and is no half one that strays across the centreline."""
    low, high = line[:, 0].min(), line[:, 0].max()
    is_closed = len(_curves_of(line)[0]) > 0
    return bool(min(-low, high) > EACH_SIDE * (high - low)) or (low < 0 < high and (is_closed or _is_a_u(line)))


def _port_half(section: Section) -> Section | None:
    """One side of a whole section, if that is a single curve and its sides are alike."""
    points, port = section.points, section.points[:, 0] > 0
    if not points[:, 0].any():
        return section
    is_alike = {*map(tuple, points.tolist())} == {*map(tuple, (points * (-1, 1)).tolist())}
    if not is_alike or (port & ~np.roll(port, 1)).sum() != 1:
        return None
    first = int((port & ~np.roll(port, 1)).argmax())
    rows = (first + np.arange(-1, port.sum() + 1)) % len(points)
    rows = rows[:: 1 if points[rows[0], 1] < points[rows[-1], 1] else -1]
    if points[rows[-1], 1] == points[rows[-2], 1]:  # The loft adds a level deck by itself.
        rows = rows[:-1]
    return Section(section.x, points[rows].clip((0, -np.inf)), section.marks[rows])


def _wireframe(name: str, sections: list[Section]) -> Wireframe:
    """Whole sections. One that does not run from deck edge to deck edge is closed, whether or not it says so."""
    curves = {}
    for section in sections:
        rings, rest = _curves_of(section.points)
        if len(rest) > 2:
            if not is_simple(rest, is_whole=not _is_a_u(rest)):
                raise InputError(
                    f"{name}: the section at x = {section.x:g} crosses itself. "
                    "List its points in order round the section, and look for a mistyped one. "
                    "If there are several curves at one x, each must end with its first point."
                )
            rings.append(rest if _is_a_u(rest) or not rest[:, 0].any() else np.vstack([rest, rest[:1]]))
        if rings:
            curves[section.x] = rings
    return Wireframe(curves)


def _is_a_u(line: Floats) -> bool:
    """Whether a section runs from the deck edge on one side, under the keel, to that on the other."""
    tops = [line[side * line[:, 0] > 0, 1].max(initial=-np.inf) for side in (np.sign(line[0, 0]), np.sign(line[-1, 0]))]
    return bool(line[0, 0] * line[-1, 0] < 0 and (line[[0, -1], 1] > (tops + line[:, 1].min()) / 2).all())


def _in_order(name: str, sections: list[Section], *, is_whole: bool) -> tuple[list[Section], tuple[Finding, ...]]:
    def is_out_of_order(section: Section) -> bool:
        if is_whole:
            return is_disordered(_curves_of(section.points)[1], is_whole=True) if len(section.points) > 3 else False
        parts = _split_at_a_step(section, 0.0)
        is_a_step = len(parts) > 1 and all(len(p.points) > 2 and (np.diff(p.points[:, 1]) >= 0).all() for p in parts)
        return not is_a_step and is_disordered(section.points, is_whole=False)

    with_breadth = [section for section in sections if section.points[:, 0].any()]
    if not are_in_no_order(sum(map(is_out_of_order, with_breadth)), len(with_breadth)):
        return sections, ()
    orders = [certain_order(section.points, is_whole=is_whole) for section in sections]
    if doubtful := [f"{section.x:g}" for section, order in zip(sections, orders, strict=True) if order is None]:
        way = "round the hull" if is_whole else "from the keel to the deck edge"
        raise InputError(
            f"{name}: the points of the sections are in no order, and at x = {fold(doubtful)} they could be joined in "
            f"more than one way. List each section's points in order, {way}."
        )
    ordered = [
        replace(
            section,
            points=section.points[order],
            marks=section.marks[order],
            cells=tuple(section.cells[k] for k in order),
        )
        for section, order in zip(sections, orders, strict=True)
        if order is not None
    ]
    message = "The points of the sections were in no order, and were joined from the keel up on each side."
    return ordered, (Finding("table-layout", "note", message),)


def _halves(name: str, sections: list[Section]) -> list[Section]:
    if lone := [section.x for section in sections if len(section.points) == 1 and section.points[0, 0] != 0]:
        raise InputError(
            f"{name}: the section at x = {lone[0]:g} has only one point, off the centreline. "
            "The rows of one section must have exactly the same x; look for a mistyped one."
        )
    heights = np.unique(np.concatenate([section.points[:, 1] for section in sections]))
    is_a_grid = len(heights) >= FEWEST_WATERLINES and all(
        np.array_equal(np.sort(section.points[:, 1]), heights) and not section.marks.any() for section in sections
    )
    return [replace(section, sampled=is_a_grid) for section in sections]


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
