"""From the stations that a file lists, each with its curves, to the lines that a loft takes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.offsets.point_lists import lines_of_points
from hullgeom.converters.offsets.shaping import enclosed_gaps, on_forgotten_cells
from hullgeom.converters.sections.number_lines import line_error
from hullgeom.converters.sections.station_outline import HalfOutline, chains_of, deck_edge_of, half_outline, has_a_house
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.axes import METRES_PER, FileAxes
from hullgeom.geometry.lines import KNUCKLE
from hullgeom.geometry.wireframe.polylines import beyond, swept_area
from hullgeom.geometry.wireframe.sides import are_alike, region_of
from hullgeom.geometry.wireframe.wires import Wireframe

MOST_CURVES_AT_A_STATION = 200
# The two frames of a step are set this share of the length apart.
DOUBLE_FRAME = 2e-5
# Ends within this share of the greatest half-breadth meet, and a point this near the centreline is on it. That covers
# the rounding to three decimals of all but the smallest models.
MEETING = 1e-3
# A section has two sides if each has this share of its breadth.
EACH_SIDE = 0.02
# As shares of the usual height of a section: no deck lies below the first, and no bulb or skeg reaches the second.
DECK_ABOVE, BULB_BELOW = 0.5, 0.85
# Bodies that lie low beside the centreline are hulls of their own if they have this share of all the sections' area.
SIDE_HULLS = 0.02
# A piece with less than this share of the greatest section's area is left out without a word.
SPECK = 1e-4


class ListedPoint(NamedTuple):
    """A point of a section, with its mark and the number of its line in the file."""

    y: float
    z: float
    mark: int
    line: int


class ListedStation(NamedTuple):
    """The curves at one x, and the number of the line that starts them. Two stations at one x are a step."""

    x: float
    curves: list[list[ListedPoint]]
    line: int


@dataclass(eq=False)
class _PlacedStation:
    """A station in the ship's axes. `points` has the file's points by their half-breadth and height."""

    x: float
    curves: list[Floats]
    points: dict[tuple[float, float], ListedPoint] = field(default_factory=dict)


class _UsualHeights(NamedTuple):
    """Two heights that follow from the usual keel and top of the sections."""

    lowest_deck: float
    highest_bulb: float

    def is_low(self, curve: Floats) -> bool:
        return bool(curve[:, 1].min() < self.lowest_deck)


def format_note(called: str, axes: FileAxes, assumed: str = "", unit: str | None = None) -> Finding:
    """The note that says which format a file was read as. `unit` is one that the file names."""
    message = f"The file was read as {called}. {assumed}".rstrip()
    if unit and axes.unit is None:
        message += f" Its unit is {unit}."
    return Finding("table-layout", "note", message)


def forgotten_cells(y: Floats, name_of: Callable[[int, int], str]) -> list[Finding]:
    """A warning of the empty cells that have hull all round, in a grid with a row for each waterline."""
    holes = np.argwhere(enclosed_gaps(y.T).T)
    places = fold((name_of(row, column) for row, column in holes.tolist()), separator="; ")
    return [on_forgotten_cells(places)] if len(holes) else []


def lines_of_stations(
    name: str,
    stations: list[ListedStation],
    axes: FileAxes,
    findings: list[Finding],
    *,
    unit: str | None = None,
    is_whole: bool = False,
    may_have_houses: bool = False,
) -> GivenLines:
    """The lines of listed stations, with further findings on what was left out.

    Args:
        is_whole: The curves go round both sides, even if they lie on one.
        may_have_houses: The curves cut everything in a model, and not only its hull.
    """
    placed = _placed(name, stations, axes, axes.unit or METRES_PER[unit or "m"])
    near = MEETING * max(float(np.abs(curve[:, 0]).max()) for station in placed for curve in station.curves)
    if is_whole or 2 * sum(_has_two_sides(station, near) for station in placed) > len(placed):
        whole = {station.x: chains_of(station.curves, near, is_half=False) for station in placed}
        if not are_alike([region_of(chains) for chains in whole.values()], 0.0):
            curves = {x: [chain for chain in chains if len(chain) > 2] for x, chains in whole.items()}
            return GivenLines(Wireframe({x: chains for x, chains in curves.items() if chains}), tuple(findings))
        for station in placed:
            port = [piece for chain in whole[station.x] for piece in beyond(chain, 0, 0.0, 1, near)]
            station.curves = port or [np.concatenate(station.curves) * (0, 1)]
    halves = {station.x: chains_of(_to_port(station.curves), near) for station in placed}
    heights = _usual_heights(halves)
    if may_have_houses:
        outlines, more = _up_to_the_deck(halves, heights, near)
        findings = findings + more
    else:
        outlines = {x: half_outline(chains, near, may_cross=False) for x, chains in halves.items()}
    aside = sum(swept_area(body) for outline in outlines.values() for body in outline.bodies if heights.is_low(body))
    if aside > SIDE_HULLS * sum(abs(swept_area(lobe)) for outline in outlines.values() for lobe in outline.lobes):
        return GivenLines(_both_sides(outlines), (*findings, *_loose_curves(outlines)))
    points, marks, cells = [], [], []
    for station in placed:
        for y, z in np.concatenate([np.empty((0, 2)), *outlines[station.x].lobes]).tolist():
            listed = station.points.get((y, z))
            points.append((station.x, y, z))
            marks.append(listed.mark if listed else KNUCKLE)
            cells.append(f"line {listed.line}" if listed else "a crossing of two curves")
    lines = lines_of_points(name, np.array(points), np.array(marks), cells)
    return GivenLines(lines.sections, (*findings, *lines.findings, *_left_out(outlines), *_loose_curves(outlines)))


def _placed(name: str, stations: list[ListedStation], axes: FileAxes, metres: float) -> list[_PlacedStation]:
    """The stations in the ship's axes, with the two of each step a hair apart."""
    stations = [station for station in stations if any(station.curves)]
    require_few_offsets(name, len(stations), MOST_SECTIONS, "sections")
    sizes = [sum(map(len, station.curves)) for station in stations]
    require_few_offsets(name, max(sizes, default=0), MOST_POINTS_IN_A_CURVE, "points in one section")
    require_few_offsets(name, sum(sizes), MOST_OFFSETS, "points")
    if len({station.x for station in stations}) < 2:
        raise InputError(f"{name} has fewer than two stations with points. Add stations, and export it again.")
    if abs(axes.rotation[0, 0]) != 1:
        raise InputError(f"{name} lists its stations along x, so --forward must be x or -x.")
    hair = DOUBLE_FRAME * np.ptp([station.x for station in stations]) * (1 if stations[-1].x > stations[0].x else -1)
    placed = []
    for _, at_one_x in groupby(sorted(stations, key=lambda station: station.x), key=lambda station: station.x):
        frames = list({str([point[:2] for curve in s.curves for point in curve]): s for s in at_one_x}.values())
        if len(frames) > 2:
            raise line_error(
                name,
                frames[2].line,
                f"a third section lies at x = {frames[2].x:g}, but only two can share an x, to make a step",
            )
        for station, shift in zip(frames, (0,) if len(frames) == 1 else (-hair / 2, hair / 2), strict=True):
            require_few_offsets(name, len(station.curves), MOST_CURVES_AT_A_STATION, "curves at one station")
            placed.append(made := _PlacedStation(0.0, []))
            for curve in filter(None, station.curves):
                moved = axes.apply(np.array([(station.x + shift, point.y, point.z) for point in curve]), metres)
                made.x = float(moved[0, 0])
                made.curves.append(moved[:, 1:])
                for (y, z), point in zip(moved[:, 1:].tolist(), curve, strict=True):
                    other = made.points.get((abs(y), z), point)
                    made.points[abs(y), z] = other if other.mark >= point.mark else point
    return placed


def _has_two_sides(station: _PlacedStation, near: float) -> bool:
    y = np.concatenate(station.curves)[:, 0]
    return bool(min(-y.min(), y.max()) > max(EACH_SIDE * np.ptp(y), near))


def _to_port(curves: list[Floats]) -> list[Floats]:
    """Half sections may lie on either side, as in a body plan."""
    y = np.concatenate(curves)[:, 0]
    return curves if y.max() >= -y.min() else [curve * (-1, 1) for curve in curves]


def _usual_heights(halves: dict[float, list[Floats]]) -> _UsualHeights:
    greatest = [max(chains, key=lambda chain: abs(swept_area(chain))) for chains in halves.values()]
    keel, top = np.median([(chain[:, 1].min(), chain[:, 1].max()) for chain in greatest], axis=0).tolist()
    return _UsualHeights(keel + DECK_ABOVE * (top - keel), keel + BULB_BELOW * (top - keel))


def _up_to_the_deck(
    halves: dict[float, list[Floats]], heights: _UsualHeights, near: float
) -> tuple[dict[float, HalfOutline], list[Finding]]:
    """The outlines, cut at their first deck if anything stands on it anywhere, and a warning of that."""
    places, whole, cut = set(), {}, {}
    for x, chains in halves.items():
        shells = [chain for chain in chains if heights.is_low(chain) or chain[:, 0].min() <= near] or chains
        whole[x] = outline = half_outline(shells, near, may_cross=True)
        lobes = []
        for lobe in outline.lobes:
            edge = deck_edge_of(lobe, heights.lowest_deck)
            if edge is not None and has_a_house(lobe, edge):
                places.add(x)
            lobes.append(lobe if edge is None else lobe[: edge + 1])
            if lobes[-1][-1, 0] > near or lobe[-1, 1] > heights.highest_bulb:
                break
        if len(shells) < len(chains) or len(lobes) < len(outline.lobes):
            places.add(x)
        cut[x] = outline._replace(lobes=lobes, holes=list(filter(heights.is_low, outline.holes)))
    if not places:
        return whole, []
    message = (
        f"The structure above the deck at x = {fold(f'{x:g}' for x in sorted(places))} was left out, and each "
        "section ends at its first deck edge. "
        "If the structure is watertight, add it as a superstructure in a ship file, or export the model as a surface."
    )
    return cut, [Finding("left-out", "warning", message)]


def _both_sides(outlines: dict[float, HalfOutline]) -> Wireframe:
    """The whole sections of a multihull."""
    sections = {}
    for x, (lobes, bodies, *_) in outlines.items():
        whole = [np.vstack([lobe[:0:-1] * (-1, 1), lobe]) for lobe in lobes if lobe[:, 0].any()]
        if curves := [*whole, *bodies, *(body[::-1] * (-1, 1) for body in bodies)]:
            sections[x] = curves
    return Wireframe(sections)


def _left_out(outlines: dict[float, HalfOutline]) -> list[Finding]:
    """Warnings of the bodies and the holes that half sections cannot give."""
    least = SPECK * max(abs(sum(map(swept_area, outline.lobes))) for outline in outlines.values())
    findings = []
    for what, pieces in (
        ("A part that is separate from the hull was left out", {x: o.bodies for x, o in outlines.items()}),
        ("A hole in the section was filled", {x: o.holes for x, o in outlines.items()}),
    ):
        areas = {x: sum(abs(swept_area(ring)) for ring in rings) for x, rings in pieces.items()}
        if places := [f"{x:g} ({2 * area:.3g} m²)" for x, area in areas.items() if area > least]:
            message = (
                f"{what} at x = {fold(places)}. If that matters for buoyancy, give the hull as a surface or a mesh."
            )
            findings.append(Finding("left-out", "warning", message))
    return findings


def _loose_curves(outlines: dict[float, HalfOutline]) -> list[Finding]:
    places = fold(f"{x:g}" for x, outline in outlines.items() if outline.loose)
    message = (
        f"Curves that do not join the section were left out at x = {places}. "
        "If they are part of the shell, close the gaps."
    )
    return [Finding("left-out", "warning", message)] if places else []
