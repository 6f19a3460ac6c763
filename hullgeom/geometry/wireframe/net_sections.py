"""From a net of curves to the sections and the profile that the loft needs to follow the surface through it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold, near
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, Guide, Lines, Section
from hullgeom.geometry.loft.batten import turns_of
from hullgeom.geometry.wireframe.coons import evenly_divided
from hullgeom.geometry.wireframe.departure import NetCheck
from hullgeom.geometry.wireframe.net_cells import EdgeLoop, cells_of
from hullgeom.geometry.wireframe.net_cuts import NetSurface
from hullgeom.geometry.wireframe.net_edges import SAME_NODE, CurveNet, NetEdge, Y, Z, edges_of
from hullgeom.geometry.wireframe.net_stations import Cut, cuts_of
from hullgeom.geometry.wireframe.points import marked
from hullgeom.geometry.wireframe.polylines import girths, resampled, without_repeats

# As shares of a line's own size: the chords between the points that are kept follow it this closely,
FOLLOWED = 3e-4
# and a level or upright run of this length is a flat, which keeps its ends.
SHORTEST_FLAT = 5e-3
# A line that turns by this many radians at the end of a flat has a knuckle there.
KNUCKLE_TURN = 0.2
# The hull is checked at so many points of each curve, besides those that define it.
CHECKED_POINTS = 100
# If smoothing changes the volume by the first share, the net is coarse. The second gets a warning.
COARSE, TOO_COARSE = 3e-3, 2e-2


class NetLines(NamedTuple):
    """The lines to loft, and what the loft is to be checked against."""

    lines: Lines
    findings: list[Finding]
    check: NetCheck


def lines_through(net: CurveNet) -> NetLines:
    """Sections and a profile of the surface through all the curves of a net."""
    edges, findings = edges_of(net)
    cells, outline = cells_of(net, [evenly_divided(edge, net.size) for edge in edges])
    surface = NetSurface(net, cells)
    stern, stem = _profiles(net, outline)
    cuts = cuts_of(net, edges, surface, [guide for guide in (stern, stem) if guide is not None])
    if len(cuts) < 2 or not surface.volume > 0:
        raise InputError(f"{net.name}: the curves enclose no volume. Give one side, from the keel to the deck edge.")
    sections = tuple(_section(net, x, cut) for x, cut in sorted(cuts.items()))
    findings += _on_coarseness(surface)
    return NetLines(Lines(net.name, sections, stem, stern), findings, _check(edges, cells, surface))


def _on_coarseness(surface: NetSurface) -> list[Finding]:
    findings = []
    if (share := abs(surface.swelling / surface.volume)) > COARSE:
        message = (
            f"The curves are far apart: smoothing the surface between them changed the volume by {share:.1%}, and "
            "another program may differ by as much. Add frames and waterlines where the shape changes."
        )
        findings.append(Finding("coarse-net", "warning" if share > TOO_COARSE else "note", message))
    if cells := [fold(edge.curve.label for edge in loop) for loop in surface.loose_chines]:
        message = (
            "A knuckle or the edge of a flat area has no curve of its own between "
            f"{fold(cells, 2, '; and between ')}, so its shape is estimated from the curves beside it. "
            "Add a curve along it."
        )
        findings.append(Finding("coarse-net", "warning", message))
    return findings


def _check(edges: list[NetEdge], cells: list[EdgeLoop], surface: NetSurface) -> NetCheck:
    curves = {edge.curve.label: edge.curve for edge in edges}
    points = {label: np.vstack([resampled(curve.line, CHECKED_POINTS), curve.given]) for label, curve in curves.items()}
    for loop, inside in zip(cells, surface.inside, strict=True):
        label = f"the surface between {fold(edge.curve.label for edge in loop)}"
        points[label] = np.vstack([points.get(label, inside[:0]), inside])
    return NetCheck(points, surface.volume)


def _section(net: CurveNet, x: float, cut: Cut) -> Section:
    """The section of a cut. Its parts must be closed by the centreplane, as a bulb and the bow above it are."""
    for below, above in pairwise(cut):
        if max(below[-1, 0], above[0, 0]) > SAME_NODE * net.size:
            raise InputError(
                f"{net.name}: the surface has a gap from {near((x, *below[-1]))} to {near((x, *above[0]))}. "
                "Close it there with a profile in the plane Y 0, and check that the surface names that profile."
            )
    size = float(np.ptp(np.concatenate(cut), axis=0).max())
    lobes = [_thinned(line, size) for line in cut]
    for points, marks in lobes:
        marks[[0, -1]] = KNUCKLE if len(lobes) > 1 else SMOOTH
        for end in (0, -1):
            points[end, 0] = points[end, 0] if points[end, 0] > SAME_NODE * net.size else 0
    return Section(x, np.concatenate([points for points, _ in lobes]), np.concatenate([marks for _, marks in lobes]))


def _thinned(line: Floats, size: float) -> tuple[Floats, Ints]:
    """The points of a plane line that a loft needs, with their marks. The ends of each flat are among them."""
    along, ends = girths(line), {0, len(line) - 1}
    for is_flat in np.diff(line, axis=0).T == 0:
        changes = np.flatnonzero(np.diff(is_flat, prepend=False, append=False)).reshape(-1, 2)
        ends.update(changes[np.diff(along[changes])[:, 0] > SHORTEST_FLAT * size].ravel().tolist())
    turns = np.abs(turns_of(line)[1])
    points, marks = [line[:1]], [np.array([SMOOTH])]
    for first, last in pairwise(sorted(ends)):
        part, part_marks = marked(line[first : last + 1], FOLLOWED * size, is_exact=True)
        part_marks[-1] = KNUCKLE if turns[last] > KNUCKLE_TURN else SMOOTH
        points.append(part[1:])
        marks.append(part_marks[1:])
    return np.concatenate(points), np.concatenate(marks)


def _profiles(net: CurveNet, outline: EdgeLoop) -> tuple[Guide | None, Guide | None]:
    """The stern and the stem: the net's outline from the keel's lowest point, as far as it is in the centreplane."""
    points = without_repeats(np.concatenate([edge.line for edge in outline]))[:-1]
    is_central = points[:, Y] <= SAME_NODE * net.size
    if not is_central.any():
        return None, None
    start = int(np.where(is_central, points[:, Z], np.inf).argmin())
    ends = []
    for step in (1, -1):  # The outline runs clockwise in the side view, so aft along the keel.
        order = (start + step * np.arange(len(points))) % len(points)
        line = points[order[np.logical_and.accumulate(is_central[order])]][:, ::2]
        ends.append(_guide(net, line))
    return ends[0], ends[1]


def _guide(net: CurveNet, line: Floats) -> Guide | None:
    """A profile from where it leaves the keel's level to its highest point."""
    if np.ptp(line[:, 1]) <= SAME_NODE * net.size:
        return None
    first = int((line[:, 1] > line[0, 1]).argmax()) - 1
    points, marks = _thinned(line[first : int(line[:, 1].argmax()) + 1], net.size)
    return Guide(net.name, np.insert(points, Y, 0.0, axis=1), marks)
