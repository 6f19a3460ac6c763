"""From the columns of a table of FREE!ship or DELFTship to sections, a stern and a stem.

The programs take the deck line and the contours from whatever ends a cut through the model, which may be a mast or
a rudder. So each is checked against the half-breadths before it is used.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.point_lists import sections_of_a_grid
from hullgeom.converters.sections.listed_stations import forgotten_cells
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import UNMARKED, Guide, Section

# Heights that differ by less than this share of the highest waterline's are one height, rounded to three decimals.
SAME_HEIGHT = 2e-3
# A section is still full at a waterline with the first share of its own breadth, and the second of the hull's.
STILL_FULL, OF_THE_HULL = 0.8, 0.25
# Above such a waterline, no tumblehome brings the deck edge in to this share of its half-breadth.
NARROWEST_EDGE = 0.5
# An end that lies more than this share of the length past the last station has a shape that the table does not give.
LONG_OVERHANG = 0.03
# A deck edge that, continued straight, keeps this share of its half-breadth at the stern ends at a transom.
AT_A_TRANSOM = 0.6


class FreeshipTable(NamedTuple):
    """The columns of a table, in the file's unit.

    Attributes:
        y: The half-breadths, with a row for each station `x` and a column for each waterline `z`.
        line_numbers: Those of the stations in the file.
        deck, keel, flat: At each station, the deck edge (y, z), the keel's z, and the y of the flat of bottom.
        aft, forward: The x at which each waterline ends.
    """

    x: Floats
    z: Floats
    y: Floats
    line_numbers: list[int]
    deck: Floats | None
    keel: Floats | None
    flat: Floats | None
    aft: Floats | None = None
    forward: Floats | None = None

    def in_rising_order(self) -> "FreeshipTable":
        """The table with its stations from aft and its waterlines from below."""
        along, up = (1 if places[0] <= places[-1] else -1 for places in (self.x, self.z))
        deck, keel, flat = (None if column is None else column[::along] for column in (self.deck, self.keel, self.flat))
        aft, forward = (None if row is None else row[::up] for row in (self.aft, self.forward))
        y, numbers = self.y[::along, ::up], self.line_numbers[::along]
        return FreeshipTable(self.x[::along], self.z[::up], y, numbers, deck, keel, flat, aft, forward)

    def near(self) -> float:
        """The difference within which two heights are one."""
        return SAME_HEIGHT * float(np.abs(self.z).max())

    def false_keels(self) -> Bools:
        """The stations that have a breadth below their keel."""
        keel = np.full(len(self.x), -np.inf) if self.keel is None else self.keel
        return np.asarray(((self.y > 0) & (self.z < keel[:, None] - self.near())).any(axis=1))

    def false_decks(self) -> Bools:
        """The stations whose deck point cannot be the edge of their deck."""
        if self.deck is None:
            return np.zeros(len(self.x), dtype=bool)
        top = len(self.z) - 1 - (self.y[:, ::-1] > 0).argmax(axis=1)
        breadth = self.y[np.arange(len(top)), top]
        is_full = breadth > np.maximum(STILL_FULL * self.y.max(axis=1), OF_THE_HULL * self.y.max())
        is_too_low = (breadth > 0) & (self.deck[:, 1] < self.z[top] - self.near())
        return np.asarray(is_too_low | (is_full & (self.deck[:, 0] < NARROWEST_EDGE * breadth)))

    def contradictions(self) -> int:
        """How often the keel, the deck and the flat of bottom disagree with the half-breadths."""
        count = int(self.false_keels().sum() + self.false_decks().sum())
        first = (self.y > 0).argmax(axis=1)
        if self.flat is not None:
            count += int((self.flat > self.y[np.arange(len(first)), first]).sum())
        if self.keel is not None:
            count += int(((self.y == 0) & (self.z > self.keel[:, None]) & (self.z < self.z[first, None])).sum())
        return count


def lines_of_a_table(name: str, table: FreeshipTable, axes: FileAxes, findings: list[Finding]) -> GivenLines:
    """The lines of a table whose stations and waterlines rise, with further findings on what was not used."""
    if not (table.y > 0).any():
        raise InputError(f"{name} has no half-breadth above zero. Check the waterlines, and export it again.")
    unit = axes.unit or 1.0
    findings = findings + forgotten_cells(table.y.T, lambda i, k: f"line {table.line_numbers[k]}, z = {table.z[i]:g}")
    if (false_keels := table.false_keels()).any():
        message = (
            f"The keel contour lies above a waterline that has a breadth at x = {_listed(table.x[false_keels])}, so "
            "it was not used there. Check those rows."
        )
        findings.append(Finding("profile-mismatch", "warning", message))
    if (false_decks := table.false_decks()).any():
        message = (
            f"The deck line is not the deck edge at x = {_listed(table.x[false_decks])}; it may be the top of a deck "
            "or of a deckhouse. It was not used, so the hull is known only up to the last waterline, z = "
            f"{table.z[-1]:g}. Export waterlines up to the deck, export the stations instead, or give --deck-edge."
        )
        findings.append(Finding("deck-edge-mismatch", "warning", message))
    sections = [
        _section(table, k, has_keel=not false_keels[k], has_deck=not false_decks.any()) for k in range(len(table.x))
    ]
    guides, deck_edge = [], None
    for ends, outward in ((table.aft, -1), (table.forward, 1)):
        points, doubts = (None, []) if ends is None else _profile(table, sections, ends, outward)
        findings += doubts
        guides.append(None if points is None else _guide(name, np.insert(points, 1, 0, axis=1), axes))
        if points is not None and outward < 0 and table.deck is not None and not false_decks.any():
            edge = _edge_to_a_transom(np.column_stack([table.x, table.deck]), float(points[-1, 0]))
            deck_edge = None if edge is None else _guide(name, edge, axes)
    stern, stem = guides[:: int(axes.rotation[0, 0]) or 1]
    in_metres = [replace(section, x=section.x * unit, points=section.points * unit) for section in sections]
    return GivenLines(sections_of_a_grid(name, in_metres, axes), tuple(findings), stem, stern, deck_edge)


def _listed(places: Floats) -> str:
    return fold(f"{place:g}" for place in places.tolist())


def _section(table: FreeshipTable, k: int, *, has_keel: bool, has_deck: bool) -> Section:
    """The waterlines of a station between its keel and its deck."""
    points, near = np.column_stack([table.y[k], table.z]), table.near()
    wide = points[points[:, 0] > 0]
    deck = None if table.deck is None else table.deck[k]
    if deck is not None and not has_deck:
        # Where the waterlines run out above a full section, the height of the top is still good.
        over = table.z[table.z > wide[:, 1].max(initial=-np.inf)]
        is_cut_off = len(wide) and len(over) and wide[-1, 1] <= deck[1] <= over[0]
        deck = np.array([wide[-1, 0], deck[1]]) if is_cut_off else None
    if deck is not None and (len(wide) or deck[0] > 0):
        points = np.vstack([points[points[:, 1] < deck[1] - near], deck])
    keel = table.keel[k] if table.keel is not None and has_keel else None
    flat = 0.0 if table.flat is None else table.flat[k]
    if keel is None and flat > 0:
        keel = min(0.0, table.z[0])
    if keel is not None and points[:, 0].any():
        above = points[(points[:, 1] > keel + near) | (points[:, 0] > 0)]
        keel = min(keel, above[0, 1])
        bottom = [(0, keel), (flat, keel)] if flat > 0 and above[0, 1] > keel + near else [(0, keel)]
        points = np.vstack([bottom, above])
    cells = (f"line {table.line_numbers[k]}",) * len(points)
    return Section(float(table.x[k]), points, np.full(len(points), UNMARKED), sampled=True, cells=cells)


def _profile(
    table: FreeshipTable, sections: list[Section], ends: Floats, outward: int
) -> tuple[Floats | None, list[Finding]]:
    """The points (x, z) of the stern or the stem from the keel up, and warnings on them.

    The end of a waterline counts if it lies in this half of the ship, past the last station that has a breadth there,
    and not past the next. One that does not count breaks the profile, which starts again above it.
    """
    x, along = table.x[::outward] * outward, ends * outward
    points: list[tuple[float, float]] = []
    false = []
    for z, end, breadths in zip(table.z.tolist(), along.tolist(), table.y[::outward].T, strict=True):
        if not len(wide := np.flatnonzero(breadths > 0)):
            continue
        if end < x[wide[-1]] - table.near() or end > x[wide[-1] + 1 :].min(initial=np.inf) + table.near():
            false.append(z)
            points = []
        elif end < (x[0] + x[-1]) / 2:
            points = []
        else:
            points.append((end, z))
    findings, called = [], "forward" if outward > 0 else "aft"
    if false:
        message = (
            f"The {called} contour does not agree with the half-breadths at z = {_listed(np.array(false))}, so it was "
            "not used up to that height. Look for a rudder or a mistyped number, or give --stem or --stern."
        )
        findings.append(Finding("profile-mismatch", "warning", message))
    if not points:
        return None, findings
    full = [section for section in sections[::outward] if section.points[:, 0].any()]
    keels = [(section.x * outward, _keel_of(section)) for section in full]
    if table.keel is not None:
        before = [keel for keel in keels if keel[0] < points[0][0] and keel[1] <= points[0][1]][-1:]
        after = [keel for keel in keels if keel[0] > points[-1][0] and keel[1] > points[-1][1]]
        points = [*before, *points, *after]
    if (overhang := max(points)[0] - x[-1]) > LONG_OVERHANG * (x[-1] - x[0]):
        message = (
            f"The {called} contour reaches {overhang:.3g} past the end station, x = {x[-1] * outward:g}, and the table "
            "gives no breadth there, so that part is an estimate. Add stations up to the end, and export it again."
        )
        findings.append(Finding("ends", "warning", message))
    return (np.array(points) * (outward, 1) if len(points) > 1 else None), findings


def _keel_of(section: Section) -> float:
    return float(section.points[max(int((section.points[:, 0] > 0).argmax()) - 1, 0), 1])


def _edge_to_a_transom(deck: Floats, stern: float) -> Floats | None:
    """The points (x, y, z) of the deck edge, continued aft to the stern if it does not close there."""
    deck = deck[deck[:, 1] > 0]
    if len(deck) < 2 or stern >= deck[0, 0]:
        return None
    end = deck[0] + (deck[0] - deck[1]) * (stern - deck[0, 0]) / (deck[0, 0] - deck[1, 0])
    return np.vstack([end, deck]) if end[1] > AT_A_TRANSOM * deck[0, 1] else None


def _guide(name: str, points: Floats, axes: FileAxes) -> Guide:
    moved = axes.apply(points, axes.unit or 1.0)
    moved[:, 1] = np.abs(moved[:, 1])
    return Guide(name, moved, np.full(len(points), UNMARKED))
