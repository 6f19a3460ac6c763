"""The body plan, or the two of them."""

from dataclasses import dataclass

import numpy as np
import shapely

from . import cuts
from .marks import Circle, Hatch

SKIN = 0.012  # The planking's thickness, of the breadth.
LABEL_SIZE = 0.55


@dataclass(frozen=True)
class Body:
    """The aft or the fore body: the view it is in and the sides it is drawn on. Labels go on the first side."""

    view: object
    sides: tuple
    is_aft: bool


@dataclass(frozen=True)
class _Section:
    x: float
    name: str
    body: Body


def bodies_in(aft_view, fore_view, form):
    aft_sides, fore_sides = {
        "split": ((-1,), (1,)),
        "two_half": ((-1,), (1,)),
        "one_sided": ((1,), (1,)),
        "overlaid": ((-1, 1), (1, -1)),
        "two_whole": ((-1, 1), (1, -1)),
    }[form]
    return Body(aft_view, aft_sides, is_aft=True), Body(fore_view, fore_sides, is_aft=False)


def draw_body_plan(ship, habits, grid, bodies):
    aft, fore = bodies
    if aft.view is fore.view:
        _draw_grid(ship, habits, grid, aft.view, {*aft.sides, *fore.sides}, "BODY PLAN")
    else:
        _draw_grid(ship, habits, grid, aft.view, aft.sides, "AFT BODY")
        _draw_grid(ship, habits, grid, fore.view, fore.sides, "FORE BODY")
    sections = [section for body in bodies for section in _sections_of(ship, habits, grid, body)]
    for section in sections:
        _draw_section(ship, habits, grid, section)
    if habits.transom != "none":
        for piece in cuts.transom(ship):
            _on_each_side(aft, piece, "TRANSOM")
    for body in bodies:
        if habits.edges_in_body_plan:
            _draw_edges(ship, habits, grid, body)
        if ship.camber:
            _draw_beams(ship, habits, grid, body)
    _label_sections(ship, habits, sections)
    if habits.transom == "labelled" and ship.transom:
        corner = cuts.transom(ship)[-1][-2:].mean(axis=0) * (aft.sides[0], 1)
        reach = aft.view.sheet.letter_height * np.array([-aft.sides[0], 2.5])
        aft.view.leader("TRANSOM", corner, reach, LABEL_SIZE)
    if habits.rudder_and_propeller and ship.propeller:
        _, axis, diameter = ship.propeller
        aft.view.sheet.marks.append(Circle(aft.view.place((0, axis)), aft.view.factors[1] * diameter / 2, "APPENDAGES"))
    if habits.hatches:
        outline = cuts.clipped(cuts.section(ship, 0.9 * ship.lpp)[0], left=-1, top=ship.draft)[0]
        wetted = np.vstack([outline, (0, ship.draft)])
        fore.view.sheet.marks.append(Hatch(fore.view.place(wetted), ship.breadth / 50))


def _on_each_side(body, points, layer):
    if len(body.sides) == 2 and body.view.name != "body" and points[0, 0] == 0:
        # A program cuts a whole section in one stroke, from sheer to sheer.
        body.view.curve(np.vstack([points[:0:-1] * (-1, 1), points]), layer)
        return
    for side in body.sides:
        body.view.curve(points * (side, 1), layer)


def _draw_grid(ship, habits, grid, view, sides, title):
    half = ship.breadth / 2
    margin = 0 if ship.is_merchant and habits.layers != "freeship" else 0.03 * ship.breadth
    left = -half - margin if -1 in sides else 0
    right = half + margin if 1 in sides else 0
    view.text(title, ((left + right) / 2, -margin), 1.2, shift=(0, -2.4))
    if not habits.has_grid:
        return
    for z, name in {0: "BASE LINE", **grid.waterlines}.items():
        view.rule([(left, z), (right, z)], "GRID_WATERLINES")
        view.text(name, (right, z), LABEL_SIZE, "left", shift=(0.8, 0))
    view.rule([(0, -margin), (0, grid.top + 0.03 * ship.breadth)], "CENTRELINE")
    view.text("CL", (0, -margin), 0.7, shift=(0, -1.2))
    for side in sides:
        for y, name in grid.buttocks.items():
            view.rule([(side * y, 0), (side * y, grid.top)], "GRID_BUTTOCKS")
            view.text(name, (side * y, 0), LABEL_SIZE, shift=(0, -1.5))
        if not margin:
            view.rule([(side * half, 0), (side * half, grid.top)], "GRID_BUTTOCKS")
        for height, reach in grid.diagonals:
            view.rule([(0, height), (side * reach, 0)], "DIAGONALS")


def _are_alike(first, second):
    """Whether two sections coincide, save for the sheer at their tops."""
    if len(first) != 1 or len(second) != 1:
        return False
    top = min(first[0][-1, 1], second[0][-1, 1])
    lines = [shapely.LineString(cuts.clipped(piece, -1, -1, top=top)[0]) for piece in (first[0], second[0])]
    return shapely.hausdorff_distance(*lines) < 1e-3 * top


def _sections_of(ship, habits, grid, body):
    middle = ship.lpp / 2
    places = [x for x in grid.stations if (x <= middle) == body.is_aft]
    # With no other view and no label, nothing would say which stations one curve stands for.
    is_untold = habits.body_at == "alone" and (habits.section_labels == "none" or not habits.has_text)
    if habits.coincident_sections == "each" or is_untold:
        return [_Section(x, grid.stations[x], body) for x in places]
    groups = [[places[0]]]
    for x in places[1:]:
        first = groups[-1][0]
        is_same_deck = abs(ship.top(first) - ship.top(x)) < ship.depth / 20
        if is_same_deck and _are_alike(cuts.section(ship, first), cuts.section(ship, x)):
            groups[-1].append(x)
        else:
            groups.append([x])
    sections = []
    for group in groups:
        names = [grid.stations[x] for x in (group[::-1] if habits.station_zero_at_bow else group)]
        name = f"{names[0]}-{names[-1]}" if len(group) > 1 else names[0]
        sections.append(_Section(max(group, key=ship.top), name, body))
    return sections


def _as_drawn(ship, habits, piece):
    if habits.starts_on_flat_of_bottom and len(piece) > 2 and piece[1, 1] < 1e-3 * ship.depth:
        piece = piece[1:]
    on_side = np.flatnonzero(piece[:, 0] > (0.5 - cuts.THINNING) * ship.breadth)
    if habits.stops_at_flat_of_side and len(on_side) > 1:
        piece = piece[: on_side[0] + 1]
    return piece


def _draw_section(ship, habits, grid, section):
    body = section.body
    for piece in cuts.section(ship, section.x):
        _on_each_side(body, _as_drawn(ship, habits, piece), "SECTIONS")
        if habits.inner_skin:
            whole = shapely.LineString(np.vstack([piece[:0:-1] * (-1, 1), piece]))
            for line in cuts.parts_of(whole.offset_curve(SKIN * ship.breadth, join_style="mitre")):
                for part in cuts.clipped(line, left=0):
                    _on_each_side(body, part, "INSIDE_OF_PLANKING")
        if habits.frozen_older_hull:
            _on_each_side(body, piece * (1.07, 0.96), "OLD_HULL")
    if habits.markers == "none":
        return
    for z in (*grid.waterlines, float(ship.top(section.x))):
        if y := float(ship.half_breadth(section.x, z)):
            _draw_marker(body.view, (body.sides[0] * y, z), habits.markers, ship.breadth / 250)


def _draw_marker(view, at, kind, size):
    if kind == "crosses":
        for slope in (-1, 1):
            view.rule(np.add(at, [(-size, -slope * size), (size, slope * size)]), "OFFSETS")
    else:
        view.sheet.marks.append(Circle(view.place(at), size if kind == "circles" else 0, "OFFSETS"))


def _draw_edges(ship, habits, grid, body):
    start, end = (min(grid.stations), ship.lpp / 2) if body.is_aft else (ship.lpp / 2, max(grid.stations))
    if body.is_aft and (habits.transom != "none" or not ship.transom) and habits.body_at != "alone":
        start = -np.inf
    if not body.is_aft and habits.body_at != "alone":
        end = np.inf
    for name, points in cuts.edges(ship):
        if np.isfinite(start):
            points = points[1:] if points[0, 1] == 0 else points
        if points[-1, 0] > ship.limits[1]:  # The last step runs across a flat bow.
            points = points[:-1]
        first, last = max(start, points[0, 0]), min(end, points[-1, 0])
        if first >= last:
            continue
        x = np.union1d([first, last], np.clip(points[:, 0], first, last))
        seen = np.column_stack([np.interp(x, points[:, 0], points[:, axis]) for axis in (1, 2)])
        if np.ptp(seen, axis=0).max() > ship.breadth / 500:
            for side in body.sides:
                body.view.curve(cuts.thinned(ship, seen) * (side, 1), name.replace(" ", "_"))


def _draw_beams(ship, habits, grid, body):
    """The camber amidships; or at every station, where no profile shows the deck at centre."""
    places = [ship.lpp / 2]
    if habits.body_at == "alone":
        places = [x for x in grid.stations if (x <= ship.lpp / 2) == body.is_aft]
    for x in places:
        deck = float(ship.deck(x))
        y = np.linspace(0, float(ship.half_breadth(x, deck)), 13)
        _on_each_side(body, np.column_stack([y, deck + ship.crown(y[-1]) - ship.crown(y)]), "CAMBER")


def _label_sections(ship, habits, sections):
    if habits.section_labels == "none" or not habits.has_text:
        return
    pieces = [_as_drawn(ship, habits, cuts.section(ship, section.x)[-1]) for section in sections]
    pieces = [piece * (section.body.sides[0], 1) for section, piece in zip(sections, pieces, strict=True)]
    if habits.section_labels == "piled":
        for section, piece in zip(sections, pieces, strict=True):
            section.body.view.text(section.name, piece[-1], LABEL_SIZE, shift=(0, 0.9))
        return
    lines = np.array([shapely.LineString(s.body.view.place(piece)) for s, piece in zip(sections, pieces, strict=True)])
    taken = []
    for number, (section, line) in enumerate(zip(sections, lines, strict=True)):
        view = section.body.view
        # The label goes where its curve stands clearest of the other curves and labels.
        lowest = 0.55 if habits.section_labels == "leaders" else 0.1
        places = shapely.line_interpolate_point(line, np.linspace(lowest, 0.95, 35), normalized=True)
        others = shapely.MultiLineString(list(np.delete(lines, number)))
        room = np.minimum(shapely.distance(places, others), view.sheet.letter_height) + 1e-3 * ship.breadth
        if taken:
            room *= np.minimum(shapely.distance(places, shapely.MultiPoint(taken)) / view.sheet.letter_height, 1.5) ** 2
        taken.append(places[room.argmax()])
        at = (shapely.get_coordinates(taken[-1])[0] - view.origin) / view.factors
        if habits.section_labels == "leaders":
            _lead_out(ship, section, at, sum(other.body is section.body for other in sections[:number]))
        else:
            view.text(section.name, at, LABEL_SIZE)


def _lead_out(ship, section, at, row):
    """Leaders end in a column above the body plan's side."""
    view, side = section.body.view, section.body.sides[0]
    height = view.sheet.letter_height
    if not section.body.is_aft:
        row += 0.5
    shelf = view.place((side * ship.breadth / 2, ship.depth)) + height * np.array([side * 2, 1 + 0.85 * row])
    view.leader(section.name, at, shelf - view.place(at), LABEL_SIZE)
