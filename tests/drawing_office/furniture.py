"""What a sheet holds besides the lines: dimensions, construction lines, tables, notes and a frame."""

import numpy as np

from .marks import LETTER_WIDTH, ConstructionLine, Dimension, View
from .truth import ends_of, figures_of

ROW = 1.7  # A table's row, in letter heights.


def draw_dimensions(ship, habits, view, level, body_view):
    """Lengths along a long view, above its `level`; the breadth and depth on the body plan."""
    sheet, half = body_view.sheet, ship.breadth / 2
    height = 0.7 * sheet.letter_height

    def add(view, start, end, offset):
        length = np.linalg.norm(np.subtract(end, start))
        words = f"{length:.2f}" if habits.units == "m" else f"{1000 * length:.0f}"
        dimension = Dimension(view.place(start), view.place(end), height * np.array(offset), words, height)
        if habits.dimensions == "entities":
            sheet.marks.append(dimension)
        else:
            sheet.marks += dimension.exploded()

    if view:
        aft, fore = ends_of(ship)
        add(view, (0, level), (ship.station_x(1), level), (0, 2))
        add(view, (0, level), (ship.lpp, level), (0, 4.2))
        add(view, (aft, level), (fore, level), (0, 6.4))
    left = 0 if habits.body_form == "one_sided" else -half
    right = 0 if habits.body_form == "two_half" else half
    add(body_view, (left, 0), (right, 0), (0, -7.5))
    add(body_view, (left, 0), (left, ship.draft), (-2, 0))
    add(body_view, (left, 0), (left, ship.depth), (-4.2, 0))


def draw_construction_lines(ship, grid, view, body_view):
    """Projectors left over from carrying points between the views, and the mitre line that turns them."""
    sheet = body_view.sheet
    low, high = sheet.bounds()
    if view:
        for x in ship.lpp * np.array([0.035, 0.08, 0.17, 0.83, 0.915, 0.97]):
            across = view.place((x, 0))[0]
            sheet.marks.append(ConstructionLine(np.array([(across, low[1]), (across, high[1])])))
    for z in grid.top * np.array([0.13, 0.37, 0.71]):
        up = body_view.place((0, z))[1]
        sheet.marks.append(ConstructionLine(np.array([(low[0], up), (high[0], up)])))
    reach = 0.7 * ship.breadth
    corner = -reach - 6 * sheet.letter_height
    body_view.rule([(-reach, corner + reach), (0, corner), (reach, corner + reach)], "CONSTRUCTION")


def _draw_table(paper, corner, rows, size):
    """Rules a table down and right from `corner`, and returns its lower right corner."""
    height = size * paper.sheet.letter_height
    widths = [LETTER_WIDTH * height * (max(map(len, column)) + 2) for column in zip(*rows, strict=True)]
    across = corner[0] + np.cumsum([0, *widths])
    down = corner[1] - ROW * height * np.arange(len(rows) + 1)
    for x in across:
        paper.rule([(x, down[0]), (x, down[-1])], "TABLES")
    for y in down:
        paper.rule([(across[0], y), (across[-1], y)], "TABLES")
    for y, row in zip(down, rows, strict=False):
        for x, words in zip(across, row, strict=False):
            paper.text(words, (x, y), size, "left", shift=(0.6, -ROW / 2))
    return across[-1], down[-1]


def _particulars(ship):
    figures = figures_of(ship, *ends_of(ship))
    return [
        ("PRINCIPAL PARTICULARS", ""),
        ("LENGTH OVERALL", f"{figures.length:.2f} m"),
        ("LENGTH B.P.", f"{ship.lpp:.2f} m"),
        ("BREADTH MOULDED" if ship.is_merchant else "BEAM", f"{figures.breadth:.2f} m"),
        ("DEPTH", f"{ship.depth:.2f} m"),
        ("DRAUGHT", f"{ship.draft:.2f} m"),
        ("DISPLACEMENT", f"{1.025 * figures.volume:.5g} t"),
    ]


def _offsets(ship, grid):
    rows = [("HALF-BREADTHS", *grid.stations.values())]
    for number, (z, name) in enumerate(grid.waterlines.items(), 1):
        breadths = ship.half_breadth(list(grid.stations), z)
        rows.append((name or f"WL{number}", *(f"{1000 * y:.0f}" if y else "-" for y in breadths)))
    return rows


def draw_tables(ship, habits, grid, sheet, scale):
    """In a row under the views."""
    if not habits.has_text:
        return
    paper, height = View(sheet), sheet.letter_height
    low, high = sheet.bounds()
    x, y = low[0], low[1] - 3 * height
    if habits.spacing_note:
        spacings = {
            "STATIONS": ship.station_x(1),
            "WATERLINES": ship.waterline_spacing,
            "BUTTOCKS": ship.buttock_spacing,
        }
        for name, spacing in spacings.items():
            paper.text(f"{name} SPACED AT {spacing:g} m", (x, y), 0.8, "left")
            y -= 1.5 * height
    if habits.offsets_table:
        x = _draw_table(paper, (x, y), _offsets(ship, grid), 0.55)[0] + 3 * height
    if habits.particulars:
        x = _draw_table(paper, (x, y), _particulars(ship), 0.8)[0] + 3 * height
    if habits.title_block:
        rows = [
            ("LINES PLAN", ship.name.replace("_", " ").upper()),
            (f"SCALE 1:{scale}", "DRAWING 101-02"),
            ("DATE 14/03/2019", "SHEET 1 OF 1"),
        ]
        _draw_table(paper, (max(x, high[0] - 28 * height), y), rows, 1.0)


def draw_frame(sheet):
    """Two borders, with numbered zones between them."""
    paper, height = View(sheet), sheet.letter_height
    low, high = sheet.bounds()
    for margin in (2 * height, 4 * height):
        (left, bottom), (right, top) = low - margin, high + margin
        paper.rule([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], "FRAME")
    zone = (right - left) / 8
    for number in range(8):
        for y in (bottom + height, top - height):
            paper.text(str(number + 1), (left + (number + 0.5) * zone, y), 0.8)
            if number:
                paper.rule([(left + number * zone, y - height), (left + number * zone, y + height)], "FRAME")
