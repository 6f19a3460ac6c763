"""From the points of each section to its lobes."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.geometry.lines import UNMARKED, Lines, Section
from hullgeom.geometry.loft.batten import batten
from hullgeom.geometry.loft.closures import closed_between_waterlines, runs_of
from hullgeom.geometry.loft.guides import EQUAL, MEETS, Guides, X, Y, Z, lifted
from hullgeom.geometry.loft.knuckles import distinct, doubtful, find_knuckles, is_hard_chine, with_hidden_chines
from hullgeom.geometry.loft.lobes import CamberedDeck, Lobe
from hullgeom.geometry.loft.loft_findings import Notes
from hullgeom.geometry.nurbs.bezier import BezierCurve

# A deck edge within this share of the depth of a section's top is that top.
AT_THE_TOP = 1e-3
# A grid is too coarse if its sections reach this share of their breadth at their first waterline, and the shape below
# that could change this share of their area.
FULL_AT_ONCE, DOUBTFUL_AREA = 0.5, 0.02


@dataclass(frozen=True, eq=False)
class Station:
    """The lobes at one x, from the bottom up. Without any, `edge` may give the line of the stem or the stern."""

    x: float
    lobes: tuple[Lobe, ...]
    edge: BezierCurve | None = None

    def half_breadth_at(self, z: float) -> float:
        """The outermost y at a height, or zero."""
        return max((lobe.half_breadth_at(z) for lobe in self.lobes), default=0.0)


def make_stations(
    lines: Lines, guides: Guides, notes: Notes, added: tuple[Section, ...] = ()
) -> tuple[list[Station], CamberedDeck]:
    """The stations from aft to fore, with any `added` between the given ones, and the deck that closes them."""
    sections = list(lines.sections)
    _note_coarse_bottom(sections, notes)
    polygon = is_hard_chine(sections)
    sections = closed_between_waterlines(sections, guides)
    widest = max(float(section.points[:, 0].max()) for section in sections)
    deck = CamberedDeck(lines.camber, widest)
    maker = _Maker(lines.name, guides, deck, notes, polygon, np.inf)
    stations = [maker.station(section) for section in sections]
    # A sheer line may lead a flared side further out than any section, but a break in the deck does not.
    stations += [replace(maker, notes=Notes(), polygon=False, widest=widest).station(section) for section in added]
    stations.sort(key=lambda station: station.x)
    full = [k for k, station in enumerate(stations) if station.lobes]
    if not full:
        raise GeometryError(f"{lines.name}: no section encloses any area. Check the table and the deck edge.")
    for k, station in enumerate(stations[1:-1], 1):
        if full[0] <= k <= full[-1] and not any(np.ptp(lobe.heights) for lobe in station.lobes):
            raise GeometryError(
                f"{lines.name}: the section at x = {station.x:g} has no area, and is not at an end of the hull. "
                "Fill in its offsets or remove it, and check its x."
            )
    stations = stations[max(full[0] - 1, 0) : full[-1] + 2]
    if len(stations) < 2:
        raise GeometryError(f"{lines.name} has only the section at x = {stations[0].x:g}. A loft needs two or more.")
    return stations, deck


def _note_coarse_bottom(sections: list[Section], notes: Notes) -> None:
    """Note a grid that is too coarse at the bottom.

    Between a zero and the first breadth, a grid leaves open whether the bottom is a V or nearly flat.
    """
    doubt = whole = 0.0
    for y, z in (section.points.T for section in sections if section.sampled):
        first = int((y > 0).argmax())
        doubt += y[first] * (z[first] - z[first - 1]) / 2 if first and y[first] > FULL_AT_ONCE * y.max() else 0
        whole += float(np.trapezoid(y, z))
    if doubt > DOUBTFUL_AREA * whole:
        notes.add("coarse", f"{100 * doubt / whole:.1f} %")


@dataclass(frozen=True)
class _Maker:
    name: str
    guides: Guides
    deck: CamberedDeck
    notes: Notes
    polygon: bool
    widest: float

    def station(self, section: Section) -> Station:
        points, marks = section.points, section.marks
        if points[0, 0] > 0:
            points, marks = self._from_the_centreline(section)
        points, marks = self._up_to_the_deck_edge(section.x, points, marks)
        if not points[:, 0].any():
            low, high = ([section.x, 0, z] for z in (points[:, 1].min(), points[:, 1].max()))
            return Station(section.x, (), None if section.sampled else BezierCurve.line(low, high))

        shells = []
        for first, stop in runs_of(points[:, 0] > 0):
            part, part_marks = points[first - 1 : stop + 1], marks[first - 1 : stop + 1]
            if section.sampled:
                part, part_marks = with_hidden_chines(part, part_marks)
            if np.ptp(part[:, 1]) > 0:
                shells.append(self._shell(section, *distinct(part, part_marks)))
            elif not section.sampled and len(part) == len(points):  # The edge at which a punt's bottom meets its deck.
                shells.append(BezierCurve.line([section.x, *part[0]], [section.x, *part[part[:, 0].argmax()]]))
        lobes = tuple(Lobe.of(shell, self.deck) for shell in self._below_the_deck_edge(section.x, shells))
        self._require_simple(section.x, lobes)
        return Station(section.x, lobes)

    def _from_the_centreline(self, section: Section) -> tuple[Floats, Ints]:
        (y, z), heights = section.points[0], section.points[:, 1]
        if z - heights.min() > np.ptp(heights) / 2:
            raise GeometryError(
                f"{self.name}: the section at x = {section.x:g} starts at y = {y:g}, z = {z:g}, far from its keel. "
                "List each section from the centreline outward; for a multihull, start under the cross deck."
            )
        if not section.sampled:
            self.notes.add("keel", f"{section.x:g} (y = {y:g})")
        elif z > EQUAL * self.guides.depth:
            self.notes.add("bottom", f"{section.x:g}")
        return np.vstack([[0, z], section.points]), np.concatenate([[UNMARKED], section.marks])

    def _deck_point(self, x: float) -> Floats | None:
        edge, slack = self.guides.deck_edge, AT_THE_TOP * self.guides.depth
        return edge.at(x) if edge is not None and edge.stations[0] - slack <= x <= edge.stations[-1] + slack else None

    def _up_to_the_deck_edge(self, x: float, points: Floats, marks: Ints) -> tuple[Floats, Ints]:
        edge = self._deck_point(x)
        if edge is None or edge[Z] <= points[:, 1].max() + AT_THE_TOP * self.guides.depth:
            return points, marks
        added = [edge[1:]]
        if np.isnan(edge[Y]):
            (y0, z0), (y1, z1) = points[-2:] if len(points) > 1 else points[[0, 0]]
            carried_on = y1 + (y1 - y0) / (z1 - z0) * (edge[Z] - z1) if z1 > z0 else y1
            added = [np.array([max(min(carried_on, max(self.widest, y1)), 0), edge[Z]])]
        crossings = self.guides.heights_at(x)
        stem = crossings[(crossings > points[-1, 1]) & (crossings < edge[Z])]
        if points[-1, 0] == 0 and len(stem):
            added.insert(0, np.array([0, stem[-1]]))
        return np.vstack([points, added]), np.concatenate([marks, [UNMARKED] * len(added)])

    def _below_the_deck_edge(self, x: float, shells: list[BezierCurve]) -> list[BezierCurve]:
        edge = self._deck_point(x)
        if edge is None or not shells or shells[-1].points[-1, Y] == 0:
            return shells
        shells = [shell for shell in shells if shell.points[0, Z] < edge[Z]]
        if shells and shells[-1].points[-1, Z] > edge[Z] + AT_THE_TOP * self.guides.depth:
            shells[-1] = shells[-1].part(0, shells[-1].crossings(Z, edge[Z])[0])
        if shells and abs(shells[-1].points[-1, Y] - edge[Y]) > MEETS * self.guides.depth:
            self.notes.add("deck-edge", f"{x:g}")
        return shells

    def _shell(self, section: Section, points: Floats, marks: Ints) -> BezierCurve:
        sharp = find_knuckles(points, marks, sampled=section.sampled, polygon=self.polygon)
        unmarked = {"polygon" if self.polygon and sharp.sum() > 1 else "knuckle": sharp & (marks == UNMARKED)}
        if not section.sampled:
            unmarked["rounded"] = doubtful(points, marks, sharp)
        for kind, flags in unmarked.items():
            for y, z in points[flags]:
                self.notes.add(kind, f"({section.x:g}, {y:g}, {z:g})")
        return lifted(batten(points, sharp, square_ends=(True, points[-1, 0] == 0)), X, section.x)

    def _require_simple(self, x: float, lobes: tuple[Lobe, ...]) -> None:
        top, below = -np.inf, shapely.Polygon()
        for lobe in lobes:
            if not np.ptp(lobe.heights):
                continue
            outline = shapely.Polygon(lobe.curve.at(lobe.curve.dense(4))[:, 1:])
            if (
                not outline.is_valid
                or not outline.exterior.is_ccw
                or lobe.keel[Z] < top
                or outline.intersection(below).area > 0
            ):
                place = shapely.is_valid_reason(outline).partition("[")[2].rstrip("]").split() or lobe.keel[1:]
                y, z = map(float, place)
                raise GeometryError(
                    f"{self.name}: the section at x = {x:g} crosses itself near y = {y:.5g}, z = {z:.5g}. "
                    "List its points in order from the keel to the deck edge, and look for a mistyped one. "
                    "A fin or a sharp edge off the centreline needs a small thickness."
                )
            top, below = lobe.top[Z], outline
