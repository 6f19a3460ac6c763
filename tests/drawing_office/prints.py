"""A sheet as it is printed: a vector PDF or an SVG file, with real text."""

from dataclasses import dataclass, replace
from itertools import pairwise
from xml.sax.saxutils import escape

import numpy as np
import shapely
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from .cuts import parts_of
from .marks import Circle, Hatch, Stroke, Text
from .strokes import pieces_of, spline_through

MARGIN = 10  # Millimetres of paper, as is every length below.
DOT = 0.15
CAPITALS = 0.72  # Their height in Helvetica, of the font's size.


@dataclass(frozen=True)
class _Path:
    """Each step has one point if it is straight, and three if it is a Bézier curve."""

    start: np.ndarray
    steps: list
    width: float


def _hatching(hatch):
    outline = shapely.Polygon(hatch.points).buffer(0)
    left, bottom, right, top = outline.bounds
    rise = top - bottom
    lines = [shapely.LineString([(x, bottom), (x + rise, top)]) for x in np.arange(left - rise, right, hatch.spacing)]
    return [Stroke(part, "HATCH") for line in lines for part in parts_of(line & outline)]


def _plain_marks(sheet):
    for mark in sheet.marks:
        if isinstance(mark, Hatch):
            yield from _hatching(mark)
        elif not isinstance(mark, Stroke | Text | Circle):
            yield from mark.exploded()
        elif mark.layer != "OLD_HULL":
            yield mark


def _beziers(points):
    spline = spline_through(points)
    return [
        [spline(start) + (end - start) / 3 * spline(start, 1), spline(end) - (end - start) / 3 * spline(end, 1), point]
        for (start, end), point in zip(pairwise(np.unique(spline.t)), points[1:], strict=True)
    ]


def _on_paper(sheet, ship, habits, per_metre, random):
    """The page's size and the paths, circles and texts on it, with y upward."""
    low, high = sheet.bounds()

    def place(points):
        return (points - low) * per_metre + MARGIN

    items = []
    for mark in _plain_marks(sheet):
        if isinstance(mark, Text):
            items.append(replace(mark, at=place(mark.at), height=mark.height * per_metre))
        elif isinstance(mark, Circle):
            items.append(replace(mark, at=place(mark.at), radius=mark.radius * per_metre or DOT))
        else:
            for piece in pieces_of(mark, ship, habits, random):
                points = place(piece.points)
                steps = _beziers(points) if piece.is_spline else list(points[1:, None])
                items.append(_Path(points[0], steps, 0.3 if mark.is_faired else 0.13))
    return place(high) + MARGIN, items


def write_pdf(sheet, path, ship, habits, per_metre, random):
    size, items = _on_paper(sheet, ship, habits, per_metre, random)
    canvas = Canvas(str(path), pagesize=tuple(size * mm), invariant=True)
    canvas.scale(mm, mm)
    letterers = {"left": canvas.drawString, "centre": canvas.drawCentredString, "right": canvas.drawRightString}
    for item in items:
        if isinstance(item, Text):
            canvas.saveState()
            canvas.translate(*item.at)
            canvas.rotate(item.angle)
            canvas.setFont("Helvetica", item.height / CAPITALS)
            letterers[item.align](0, -item.height / 2, item.words)
            canvas.restoreState()
        elif isinstance(item, Circle):
            canvas.setLineWidth(0.13)
            canvas.circle(*item.at, item.radius)
        else:
            canvas.setLineWidth(item.width)
            line = canvas.beginPath()
            line.moveTo(*item.start)
            for step in item.steps:
                draw = line.lineTo if len(step) == 1 else line.curveTo
                draw(*np.ravel(step))
            canvas.drawPath(line)
    canvas.save()


def write_svg(sheet, path, ship, habits, per_metre, random):
    (width, height), items = _on_paper(sheet, ship, habits, per_metre, random)

    def pair(point):
        return f"{point[0]:.4f},{height - point[1]:.4f}"

    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.3f}mm" height="{height:.3f}mm" '
        f'viewBox="0 0 {width:.3f} {height:.3f}">',
        '<g fill="none" stroke="black" stroke-width="0.13" font-family="Helvetica, Arial, sans-serif">',
    ]
    for item in items:
        if isinstance(item, Text):
            anchor = {"left": "start", "centre": "middle", "right": "end"}[item.align]
            turn = f' transform="rotate({-item.angle},{pair(item.at)})"' if item.angle else ""
            lines.append(
                f'<text x="{item.at[0]:.3f}" y="{height - item.at[1] + item.height / 2:.3f}" fill="black" '
                f'stroke="none" font-size="{item.height / CAPITALS:.3f}" text-anchor="{anchor}"{turn}>'
                f"{escape(item.words)}</text>"
            )
        elif isinstance(item, Circle):
            lines.append(f'<circle cx="{item.at[0]:.4f}" cy="{height - item.at[1]:.4f}" r="{item.radius:.4f}"/>')
        else:
            steps = " ".join(("L" if len(step) == 1 else "C") + " ".join(map(pair, step)) for step in item.steps)
            lines.append(f'<path d="M{pair(item.start)} {steps}" stroke-width="{item.width}"/>')
    path.write_text("\n".join([*lines, "</g>", "</svg>", ""]), encoding="utf-8")
