"""The profile and the half-breadth plan."""

import numpy as np
import shapely

from . import cuts
from .marks import Hatch

LABEL_SIZE = 0.55
DISAGREEMENT = 0.002  # Of the breadth: 40 mm on a 20 m ship, as between views faired one at a time.


def _wavering(ship, habits, points, random):
    """A slow wave on the sloping parts. Ends and ruled parts stay where they are."""
    if not habits.views_disagree:
        return points
    steps = np.abs(np.diff(points, axis=0))
    along = np.pad(np.hypot(*steps.T).cumsum(), (1, 0))
    along /= along[-1]
    is_ruled = np.pad(steps.min(axis=1) < 1e-3 * steps.max(axis=1), 1, constant_values=True)
    from_rule = np.abs(along[:, None] - along[is_ruled[:-1] | is_ruled[1:]]).min(axis=1)
    wave = DISAGREEMENT * ship.breadth * np.minimum(10 * from_rule, 1) * np.sin(random.uniform(0, 7) + 9 * along)
    return points + wave[:, None]


def _rule_grid(ship, habits, grid, view, levels, low, high, layer):
    margin = ship.lpp / 60
    if habits.has_grid:
        right = grid.aft - margin if habits.bow_to_left else grid.fore + margin
        for level, name in levels.items():
            view.rule([(grid.aft - margin, level), (grid.fore + margin, level)], layer)
            view.text(name, (right, level), LABEL_SIZE, "left", shift=(0.8, 0))
    beyond = 0.04 * ship.breadth if habits.layers == "freeship" else 0
    foot, head = sorted((low, high), key=lambda level: level * view.factors[1])
    for x, name in grid.stations.items():
        view.rule([(x, low - beyond), (x, high + beyond)], "GRID_STATIONS")
        view.text(name, (x, foot), 0.7 if len(name) < 4 else LABEL_SIZE, shift=(0, -1.4))
    return foot, head


def draw_profile(ship, habits, grid, view, random):
    _rule_grid(ship, habits, grid, view, {0: "BASE LINE", **grid.waterlines}, 0, grid.top, "GRID_WATERLINES")
    view.text("PROFILE", (0.25 * ship.lpp, 0), 1.2, shift=(0, -2.6))
    for piece in cuts.profile(ship):
        view.curve(piece, "PROFILE")
        if habits.frozen_older_hull:
            view.curve(piece * (1.03, 0.96), "OLD_HULL")
    for y, name in grid.buttocks.items():
        for piece in cuts.buttock(ship, y):
            is_flat = np.maximum(piece[:-1, 1], piece[1:, 1]) < 1e-3 * ship.depth
            for part in cuts.without(piece, is_flat) if habits.starts_on_flat_of_bottom else [piece]:
                view.curve(_wavering(ship, habits, part, random), "BUTTOCKS")
        if pieces := cuts.buttock(ship, y):
            points = np.vstack(pieces)
            at = points[np.argmin(np.abs(points[:, 1] - 0.8 * ship.depth) + ship.depth * (points[:, 0] < ship.lpp / 2))]
            view.text(name, at, LABEL_SIZE)
    _draw_edges_in_profile(ship, habits, view)
    if habits.rudder_and_propeller and ship.propeller:
        _draw_stern_gear(ship, habits, view)
    elif habits.hatches:
        stem = cuts.silhouette(ship) & shapely.box(0.95 * ship.lpp, 0, 2 * ship.lpp, ship.draft)
        view.sheet.marks.append(Hatch(view.place(shapely.get_coordinates(stem)), ship.breadth / 40))


def _draw_edges_in_profile(ship, habits, view):
    height = view.sheet.letter_height
    for name, points in cuts.edges(ship):
        view.curve(cuts.thinned(ship, points[:, ::2]), name.replace(" ", "_"))
        x = np.interp(0.8 if name == "BULWARK" else 0.3, (0, 1), points[[0, -1], 0])
        at = (x, np.interp(x, points[:, 0], points[:, 2]))
        if habits.leaders:
            view.leader(name, at, height * np.array([1.5, 3]), 0.7)
        else:
            view.text(name, at, LABEL_SIZE, shift=(0, -0.9 if "DECK" in name else 0.9))
        if ship.camber and "DECK" in name:
            # The last step of an edge runs across the transom, where the beam is still whole.
            beams = points[1:] if ship.transom else points
            beams = beams[:-1] if beams[-1, 0] > ship.limits[1] else beams
            centre = np.column_stack([beams[:, 0], beams[:, 2] + ship.crown(beams[:, 1])])
            view.curve(cuts.thinned(ship, centre), "DECK_AT_CENTRE")
    if ship.camber:
        x = 0.65 * ship.lpp
        view.text("DECK AT CENTRE", (x, ship.sheer(x) + ship.camber), LABEL_SIZE, shift=(0, 0.8))
    for tier in ship.erections:
        x = tier.fore if np.isfinite(tier.fore) else tier.aft
        view.curve([(x, ship.sheer(x)), (x, ship.top(x))], tier.name.replace(" ", "_"))


def _draw_stern_gear(ship, habits, view):
    x, axis, diameter = ship.propeller
    foot, head = axis - 0.48 * diameter, axis + 0.6 * diameter
    rudder = diameter * np.array([(0.16, 0), (-0.36, 0), (-0.46, 0), (0.2, 0), (0.16, 0)])
    rudder[:, 1] = foot, foot, head, head, foot
    view.rule(rudder, "APPENDAGES")
    view.rule([(0, head), (0, ship.draft)], "APPENDAGES")
    turn = np.linspace(0, 2 * np.pi, 49)
    view.curve(
        np.column_stack([x + 0.07 * diameter * np.sin(2 * turn), axis + diameter / 2 * np.sin(turn)]), "APPENDAGES"
    )
    view.rule([(x - 0.2 * diameter, axis), (x + 2 * diameter, axis)], "APPENDAGES")
    if habits.hatches:
        view.sheet.marks.append(Hatch(view.place(rudder), ship.breadth / 40))


def draw_plan(ship, habits, grid, view, random):
    half = ship.breadth / 2
    sides = (1, -1) if habits.plan == "whole" else (1,)
    levels = {0: "CL"} | {side * y: name for side in sides for y, name in (grid.buttocks | {half: ""}).items()}
    foot, head = _rule_grid(ship, habits, grid, view, levels, -half if len(sides) == 2 else 0, half, "GRID_BUTTOCKS")
    has_diagonals = habits.diagonals and habits.plan != "whole"
    if has_diagonals:
        view.text("HALF-BREADTH PLAN", (ship.lpp / 2, head), 1.2, shift=(0, 1.2))
    else:
        view.text("WATERLINES" if len(sides) == 2 else "HALF-BREADTH PLAN", (ship.lpp / 2, foot), 1.2, shift=(0, -2.6))
    for number, (z, name) in enumerate({0.0: "", **grid.waterlines}.items()):
        for piece in cuts.waterline(ship, z):
            if piece[:, 1].max() < ship.breadth / 100:
                continue
            line = _wavering(ship, habits, piece, random)
            for side in sides:
                view.curve(line * (1, side), "WATERLINES")
            if habits.frozen_older_hull:
                view.curve(piece * (1.03, 1.07), "OLD_HULL")
        x = ship.lpp * (0.3 - 0.26 * number / len(grid.waterlines))
        if (y := float(ship.half_breadth(x, z))) and y < 0.99 * half:
            if habits.leaders and name:
                view.leader(name, (x, y), (view.sheet.letter_height / 2, view.sheet.letter_height * 2.5), LABEL_SIZE)
            else:
                view.text(name, (x, y), 0.8 * LABEL_SIZE)
    for name, points in cuts.edges(ship):
        for side in sides:
            view.curve(cuts.thinned(ship, points[:, :2]) * (1, side), name.replace(" ", "_"))
    if has_diagonals:
        _draw_diagonals(ship, grid, view)


def _draw_diagonals(ship, grid, view):
    """Laid out across the centreline from the waterlines."""
    for (height, reach), name in grid.diagonals.items():
        pieces = cuts.diagonal(ship, height, reach)
        for piece in pieces:
            view.curve(piece * (1, -1), "DIAGONALS")
        x = 0.45 * ship.lpp
        view.text(name, (x, -np.interp(x, *max(pieces, key=len).T)), LABEL_SIZE, shift=(0, 0.9))
