"""Draw the sample coaster's lines plan as a drawing office would: three views, a grid, labels and a title block.

    python tests/coaster_sheet.py samples/coaster/lines.dxf

The sheet is in millimetres at full size, and the body plan is twice as large. Nothing on it is marked for hullgeom.
"""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import coaster_form as form
import numpy as np
from coaster_form import BREADTH, DEPTH, DRAFT, LPP, Array
from ezdxf.enums import TextEntityAlignment as Align
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.units import MM
from numpy.typing import ArrayLike

SPACING = LPP / 20
STATIONS = (0, 0.5, 1, 1.5, *range(2, 19), 18.5, 19, 19.5, 20)
PARALLEL_BODY = (9, 10, 11, 12, 13)  # These stations have the midship section, which is drawn once.
WATERLINES = (0.5, 1, 2, 3, 4, 5, DRAFT, 6, 8)
BUTTOCKS = (1.5, 3, 4.5, 6)
HALF_BREADTH, GRID_TOP, GRID_AFT, GRID_FORE = BREADTH / 2, 10.5, -3.6, 81.4
CHORD_ERROR = 0.0005  # A polyline strays from its curve by no more than this, in metres.
JUST_INSIDE = 1e-9  # The contour at exactly y = 0 or z = 0 would run along the edge of the surface.
TINY, SMALL, MEDIUM, LARGE = 0.3, 0.42, 0.6, 1.0  # The heights of the lettering, in metres on the sheet.
# Each layer's colour, and its line weight in hundredths of a millimetre.
LAYERS = {
    "BORDER": (7, 50),
    "GRID": (8, 13),
    "TEXT": (7, 18),
    "OUTLINE": (7, 50),
    "SECTIONS": (1, 25),
    "WATERLINES": (5, 25),
    "BUTTOCKS": (94, 25),
}


def thinned(points: Array) -> Array:
    """The fewest points that keep a curve within the chord error (Douglas and Peucker)."""
    chord, offsets = points[-1] - points[0], points - points[0]
    distances = np.abs(chord[0] * offsets[:, 1] - chord[1] * offsets[:, 0])
    worst = int(distances.argmax())
    if distances[worst] <= CHORD_ERROR * np.hypot(*chord):
        return points[[0, -1]]
    return np.vstack([thinned(points[: worst + 1])[:-1], thinned(points[worst:])])


@dataclass(frozen=True)
class View:
    """A part of the sheet with its own origin and scale, in which lengths are given in the ship's metres."""

    space: Modelspace
    origin: tuple[float, float]
    scale: float = 1

    def placed(self, points: ArrayLike) -> Array:
        """Points in the sheet's millimetres."""
        return np.asarray(np.round(1000 * (self.origin + self.scale * np.asarray(points, dtype=float)), 1))

    def line(self, layer: str, start: ArrayLike, end: ArrayLike) -> None:
        """Draw a straight line."""
        self.space.add_line(self.placed(start), self.placed(end), dxfattribs={"layer": layer})

    def curves(self, layer: str, curves: Iterable[Array]) -> None:
        """Draw each curve as a polyline."""
        for points in curves:
            self.space.add_lwpolyline(self.placed(thinned(points)).tolist(), dxfattribs={"layer": layer})

    def box(self, corner: tuple[float, float], opposite: tuple[float, float]) -> None:
        """Draw a rectangle of the border."""
        corners = [corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])]
        self.space.add_lwpolyline(self.placed(corners).tolist(), close=True, dxfattribs={"layer": "BORDER"})

    def text(self, words: str, at: ArrayLike, height: float = SMALL, align: Align = Align.MIDDLE_CENTER) -> None:
        """Write a line of text."""
        text = self.space.add_text(words, height=1000 * height, dxfattribs={"layer": "TEXT"})
        text.set_placement(tuple(self.placed(at)), align=align)


def station_name(station: float) -> str:
    """The label of a station."""
    return {0.0: "AP", 20.0: "FP"}.get(station, f"{station:g}")


def waterline_name(z: float) -> str:
    """The label of a waterline."""
    return {0: "BL", DRAFT: "DWL"}.get(z, f"WL {1000 * z:.0f}")


def deck_edge() -> Array:
    """The deck at side from the transom to the stem head, with the breaks of the poop and the forecastle."""
    x, _, z = form.surface()
    (main,) = form.contours(z - form.main_deck(x))
    (upper,) = form.contours(z - form.main_deck(x) - form.TIER_HEIGHT)
    (poop,) = form.clipped(upper, form.POOP_FRONT - upper[:, 0])
    (waist,) = form.clipped(main, np.minimum(main[:, 0] - form.POOP_FRONT, form.FORECASTLE_END - main[:, 0]))
    (forecastle,) = form.clipped(upper, upper[:, 0] - form.FORECASTLE_END)
    return np.vstack([deck[np.argsort(deck[:, 0])] for deck in (poop, waist, forecastle)])


def transom() -> Array:
    """The edge of the transom, from the centreline up to the poop deck."""
    (edge,) = form.trimmed(form.surface()[:, 0].T)
    return edge


def section(station: float) -> Array:
    """The y and the z of a station, from the centreline up to the deck."""
    points = max(form.cut(0, station * SPACING), key=len)[:, 1:]
    points = points if points[0, 1] < points[-1, 1] else points[::-1]
    return np.vstack([(0, points[0, 1]), points])


def draw_body_plan(view: View) -> None:
    """The aft body on the left and the fore body on the right."""
    for y in (0, *BUTTOCKS, HALF_BREADTH):
        for side in {-y, y}:
            view.line("GRID", (side, 0), (side, GRID_TOP))
            if y in BUTTOCKS:
                view.text(f"B {1000 * y:.0f}", (side, -0.35))
    view.text("CL", (0, -0.35))
    for z in (0, *WATERLINES):
        view.line("GRID", (-HALF_BREADTH - 0.3, z), (HALF_BREADTH + 0.3, z))
        view.text(waterline_name(z), (HALF_BREADTH + 0.5, z), align=Align.MIDDLE_LEFT)
    view.curves("OUTLINE", [transom()[:, 1:] * (-1, 1)])
    view.curves("SECTIONS", [section(10), section(10) * (-1, 1)])
    for station in STATIONS:
        if station not in PARALLEL_BODY:
            points = section(station) * (1 if station > 10 else -1, 1)
            view.curves("SECTIONS", [points])
            label_section(view, station, points)
    view.text("BODY PLAN", (0, -1.1), LARGE)


def label_section(view: View, station: float, points: Array) -> None:
    """Number a section where it crosses a diagonal, unless it lies too close to the midship section for that."""
    if 5 < station < 16:
        return
    diagonal = 5.9 - 0.75 * np.abs(points[:, 0]) if station < 10 else 6.9 - 0.9 * points[:, 0]
    view.text(station_name(station), points[np.abs(points[:, 1] - diagonal).argmin()])


def draw_stations(view: View, top: float) -> None:
    """The station lines of a long view, with their numbers below."""
    for station in STATIONS:
        view.line("GRID", (station * SPACING, 0), (station * SPACING, top))
        view.text(station_name(station), (station * SPACING, -0.7))


def draw_profile(view: View) -> None:
    """The outline, the deck at side and the buttocks."""
    draw_stations(view, GRID_TOP)
    for z in (0, *WATERLINES):
        view.line("GRID", (GRID_AFT, z), (GRID_FORE, z))
        view.text(waterline_name(z), (GRID_FORE + 0.4, z), TINY, Align.MIDDLE_LEFT)
    ends = sorted((points[:, ::2] for points in form.cut(1, JUST_INSIDE)), key=lambda points: points[0, 0])
    stern, stem = (points if points[0, 1] < points[-1, 1] else points[::-1] for points in ends)
    view.curves("OUTLINE", [np.vstack([transom()[-1, ::2], stern[::-1], stem]), deck_edge()[:, ::2]])
    for y in BUTTOCKS:
        pieces = [points[:, ::2] for points in form.cut(1, y)]
        view.curves("BUTTOCKS", pieces)
        points = np.vstack(pieces)
        aft = points[points[:, 0] < LPP / 2]
        view.text(f"B {1000 * y:.0f}", aft[np.abs(aft[:, 1] - 2.5).argmin()] + (0.4, 0), TINY, Align.MIDDLE_LEFT)
    for name, x, height in (("POOP DECK", 9.75, 9.6), ("MAIN DECK", 40.95, 7.3), ("FORECASTLE DECK", 74.1, 11)):
        view.text(name, (x, height))
    view.text("PROFILE", (LPP / 2, -2.2), LARGE)


def draw_half_breadth_plan(view: View) -> None:
    """The waterlines, the flat of bottom and the deck at side."""
    draw_stations(view, HALF_BREADTH + 0.6)
    for y in (0, *BUTTOCKS):
        view.line("GRID", (GRID_AFT, y), (GRID_FORE, y))
        view.text(f"B {1000 * y:.0f}" if y else "CL", (GRID_FORE + 0.4, y), TINY, Align.MIDDLE_LEFT)
    for z in (JUST_INSIDE, *WATERLINES):
        view.curves("WATERLINES", [points[:, :2] for points in form.cut(2, z)])
    view.text("FLAT OF BOTTOM", (LPP / 2 + SPACING / 2, 5.3), TINY)
    view.curves("OUTLINE", [deck_edge()[:, :2], transom()[[0, -1], :2]])
    view.text("HALF-BREADTH PLAN", (LPP / 2, -2.2), LARGE)


def draw_title_block(view: View) -> None:
    """The main dimensions over the title."""
    width, left = 30.0, Align.MIDDLE_LEFT
    particulars = {
        "LENGTH OVERALL": deck_edge()[-1, 0] - form.TRANSOM,
        "LENGTH B.P.": LPP,
        "BREADTH MOULDED": BREADTH,
        "DEPTH MOULDED": DEPTH,
        "DESIGN DRAFT": DRAFT,
        "STATION SPACING": SPACING,
    }
    view.box((0, 0), (width, 20))
    view.text("MAIN DIMENSIONS", (1.5, 18.3), MEDIUM, left)
    for row, (name, metres) in enumerate(particulars.items()):
        view.text(name, (1.5, 16.4 - 1.4 * row), MEDIUM, left)
        view.text(f"{metres:.2f} m", (width - 1.5, 16.4 - 1.4 * row), MEDIUM, Align.MIDDLE_RIGHT)
    for height in (2.4, 8):
        view.line("BORDER", (0, height), (width, height))
    view.text("3000 DWT GENERAL CARGO SHIP", (width / 2, 6.4), LARGE)
    view.text("LINES PLAN", (width / 2, 4.1), 1.4 * LARGE)
    view.text("SCALE 1:100, BODY PLAN 1:50", (1.5, 1.2), MEDIUM, left)
    view.text("DRG. 101-01", (width - 1.5, 1.2), MEDIUM, Align.MIDDLE_RIGHT)


def draw(path: Path) -> None:
    """Write the sheet."""
    document = new("R2000", units=MM)
    for name, (colour, weight) in LAYERS.items():
        document.layers.add(name, color=colour, lineweight=weight)
    space = document.modelspace()
    View(space, (0, 0)).box((0, 0), (96, 59.4))
    draw_half_breadth_plan(View(space, (7, 5)))
    draw_profile(View(space, (7, 17.5)))
    draw_body_plan(View(space, (30, 35), scale=2))
    draw_title_block(View(space, (62, 35.5)))
    document.set_modelspace_vport(65_000, center=(48_000, 29_700))
    document.saveas(path)


if __name__ == "__main__":
    draw(Path(sys.argv[1]))
