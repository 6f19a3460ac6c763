"""Lays out a sheet, writes it, and says what is true of the ship on it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from . import furniture
from .body_plan import bodies_in, draw_body_plan
from .dxf import write_dxf
from .grid import grid_of
from .long_views import draw_plan, draw_profile
from .marks import Sheet, View
from .prints import write_pdf, write_svg
from .truth import ends_of, figures_of

WRITERS = {"dxf": write_dxf, "pdf": write_pdf, "svg": write_svg}
SCALES = (2, 5, 10, 20, 25, 50, 100, 200, 250, 500)
A0_WIDTH, A3_WIDTH = 1.15, 0.4  # Metres, inside the margins.


def write_sheet(ship, path, habits, seed=0):
    """Draws the ship's lines plan in the file `path`, whose suffix must be `habits.output`."""
    path = Path(path)
    if path.suffix != f".{habits.output}":
        raise ValueError(f"{path.name} must end in .{habits.output}, as its habits say.")
    if habits.output != "dxf":
        habits = replace(habits, units="paper")
    random = np.random.default_rng(seed)
    ship = ship.fitted(habits.erections, habits.bulwark, habits.camber)
    grid = grid_of(ship, habits)
    sheet = _draw_views(ship, habits, grid, random)
    low, high = sheet.bounds()
    width = A3_WIDTH if habits.body_at == "alone" else A0_WIDTH
    scale = next(scale for scale in SCALES if (high - low).max() / scale <= width)
    furniture.draw_tables(ship, habits, grid, sheet, scale)
    if habits.frame:
        furniture.draw_frame(sheet)
    per_metre = {"m": 1, "mm": 1000, "paper": 1000 / scale}[habits.units]
    WRITERS[habits.output](sheet, path, ship, habits, per_metre, random)
    ends = (min(grid.stations), max(grid.stations)) if habits.body_at == "alone" else ends_of(ship)
    return replace(figures_of(ship, *ends), options=_options(ship, habits, grid, scale))


def _draw_views(ship, habits, grid, random):
    """The profile's baseline is at y = 0 on the sheet, and the hull fills the same x whichever way it faces."""
    is_alone = habits.body_at == "alone"
    height = ship.breadth / 40 if is_alone else min(ship.lpp / 130, ship.breadth / 18)
    sheet, space = Sheet(height, habits.has_text), 12 * height
    bow, shift = (-1, grid.aft + grid.fore) if habits.bow_to_left else (1, 0)
    half, body_height = ship.breadth / 2, habits.body_scale * grid.top
    diagonal = max((np.hypot(*ends) for ends in grid.diagonals), default=0)
    across_centreline = half if habits.plan == "whole" else diagonal
    above, below = (across_centreline, half) if habits.plan == "half_downward" else (half, across_centreline)
    centreline = -space - above
    if habits.body_at == "between":
        centreline -= body_height + space

    views, level = [], grid.top
    if habits.has_profile and not is_alone:
        gap = (ship.lpp / 2 - half - 2 * height, ship.lpp / 2 + half + 2 * height)
        if habits.has_text:  # The waterlines' labels are to the right of the body plan.
            gap = (gap[0] - 3 * height, gap[1] + 3 * height)
        views.append(View(sheet, "profile", (shift, 0), (bow, 1), gap if habits.body_at == "gap" else ()))
        draw_profile(ship, habits, grid, views[-1], random)
    if habits.plan != "none" and not is_alone:
        is_downward = habits.plan == "half_downward"
        if not views:
            level = -above if is_downward else above
        views.append(View(sheet, "plan", (shift, centreline), (bow, -1 if is_downward else 1)))
        draw_plan(ship, habits, grid, views[-1], random)

    baseline = {
        "above": grid.top + 1.3 * space,
        "between": -space - body_height,
        "below": (centreline - below if habits.plan != "none" else 0) - space - body_height,
    }.get(habits.body_at, 0)
    bodies = _place_bodies(ship, habits, grid, sheet, (shift + bow * ship.lpp / 2, baseline), space)
    draw_body_plan(ship, habits, grid, bodies)
    long_view = views[0] if views else None
    if habits.dimensions != "none" and habits.has_text:
        furniture.draw_dimensions(ship, habits, long_view, level, bodies[0].view)
    if habits.construction_lines:
        furniture.draw_construction_lines(ship, grid, long_view, bodies[0].view)
    return sheet


def _place_bodies(ship, habits, grid, sheet, amidships, space):
    centre, baseline = amidships
    factors = (habits.body_scale, habits.body_scale)
    half = habits.body_scale * ship.breadth / 2
    apart = 0
    if habits.body_form.startswith("two"):
        apart = half + space / 2
        if habits.body_at in ("above", "between", "below"):
            apart = max(apart, ship.lpp / 4)
    if habits.body_at == "left":
        centre = grid.aft - 1.2 * space - half - apart
    elif habits.body_at == "right":
        centre = grid.fore + 1.4 * space + half + apart
    if not apart:
        view = View(sheet, "body", (centre, baseline), factors)
        return bodies_in(view, view, habits.body_form)
    if habits.bow_to_left and habits.body_form == "two_whole":
        apart = -apart
    aft = View(sheet, "aft body", (centre - apart, baseline), factors)
    return bodies_in(aft, View(sheet, "fore body", (centre + apart, baseline), factors), habits.body_form)


def _options(ship, habits, grid, scale):
    """What the sheet cannot tell. Dimensions, the offsets and the title block's scale are not counted as telling."""
    options = {}
    is_alone = habits.body_at == "alone"
    states_lengths = habits.has_text and (habits.particulars or habits.spacing_note)
    states_heights = habits.has_text and habits.has_grid and habits.waterline_labels in ("m", "mm")
    if not (states_heights or states_lengths):
        if habits.units == "paper":
            options |= {"units": "mm", "scale": scale}
        elif not habits.declares_units:
            options["units"] = habits.units
    if is_alone and (habits.section_labels == "none" or not habits.has_text):
        options["stations_at"] = [round(float(x), 6) for x in grid.stations]
    elif is_alone and not states_lengths:
        options["lpp"] = ship.lpp
    if habits.bow_to_left and not is_alone and not (habits.has_text and ship.is_merchant):
        options["forward"] = "-x"
    if ship.bulwark and (is_alone or not habits.has_profile or not habits.has_text):
        options["bulwarks"] = True
    return options
