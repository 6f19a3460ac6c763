"""Small drawings, made in memory, that each show one thing to the reader of lines plans."""

import math

import ezdxf
import numpy as np

from hullgeom.converters.contents import ModelPart, Text
from hullgeom.converters.lines_plan.read.body_plan import body_plans
from hullgeom.converters.lines_plan.read.page import page_of
from hullgeom.converters.lines_plan.read.proposals import proposals
from hullgeom.converters.lines_plan.read.reading import Hints
from hullgeom.converters.lines_plan.read.scale import FileUnit
from hullgeom.converters.lines_plan.read.section import DrawnSection

# The sketched hull has half ellipses for sections, and ends in two upright faces.
LENGTH, DEPTH, WIDEST = 40.0, 4.0, 18.7
STATIONS = np.linspace(0, LENGTH, 11)
LEVELS = (1.0, 2.0, 3.0)
VOLUME = math.pi / 2 * DEPTH * 4 * (LENGTH - (WIDEST**3 + (LENGTH - WIDEST) ** 3) / 3 / 23**2)
# Where the half-breadth plan's centreline and the body plan's lie on the sheet. The profile is at its own coordinates.
PLAN, BODY = -8.0, -12.0


def half_breadth(x):
    return 4 * (1 - ((x - WIDEST) / 23) ** 2)


def line(*points):
    return np.array(points, dtype=float)


def text(words, x, y, height=0.15, angle=0.0):
    return Text(words, np.array([x, y], dtype=float), np.array([x, y], dtype=float), height, angle)


def quarter(breadth, keel=0.0, top=DEPTH):
    """A quarter of an ellipse, from the centreline to the deck edge. A negative breadth is on the left."""
    angles = np.linspace(0, math.pi / 2, 25)
    return np.column_stack([breadth * np.sin(angles), top - (top - keel) * np.cos(angles)])


def section(points, side=1, layer="0", **more):
    points = np.asarray(points, dtype=float)
    return DrawnSection(points, side, layer, (points * (side or 1, 1),), **more)


def _layered(curves):
    return [curve if isinstance(curve, tuple) else ("0", curve) for curve in curves]


def page(curves, texts=(), dimensions=(), window=None):
    """Each curve is a polyline, or a layer's name with one."""
    parts = [ModelPart((layer,), curves=(np.insert(points, 2, 0, axis=1),)) for layer, points in _layered(curves)]
    return page_of("a.dxf", [*parts, ModelPart(("0",), texts=tuple(texts), dimensions=tuple(dimensions))], window)


def sections(stations=STATIONS, centre=0.0):
    """The aft body is on the left."""
    return [quarter(half_breadth(x) * (1 if x > WIDEST else -1)) + np.array([centre, 0]) for x in stations]


def body_grid(centre=0.0):
    levels = [line((centre - 4.2, z), (centre + 4.2, z)) for z in (0, *LEVELS)]
    return levels + [line((centre + y, 0), (centre + y, DEPTH)) for y in range(-3, 4)]


def body_plan(curves=None, texts=(), dimensions=()):
    """The likeliest one on a page, which by default has the sketched hull's sections and their grid."""
    return body_plans(page([*sections(), *body_grid()] if curves is None else curves, texts, dimensions), None)[0]


def waterline(z, x=None):
    x = np.linspace(0, LENGTH, 81) if x is None else x
    return np.column_stack([x, half_breadth(x) * math.sqrt(1 - (1 - z / DEPTH) ** 2)])


def plan(levels=(*LEVELS, DEPTH), stations=STATIONS):
    grid = [line((0, 0), (LENGTH, 0)), *(line((x, 0), (x, 4.2)) for x in stations)]
    return [curve + np.array([0, PLAN]) for curve in (*grid, *map(waterline, levels))]


def profile(stations=STATIONS):
    curves = [line((0, z), (LENGTH, z)) for z in (0, *LEVELS, DEPTH)] + [line((x, 0), (x, DEPTH)) for x in stations]
    for y in LEVELS:
        reach = 23 * math.sqrt(1 - y / 4)
        x = np.unique((WIDEST - reach * np.cos(np.linspace(0, math.pi, 121))).clip(0, LENGTH))
        curves.append(np.column_stack([x, DEPTH * (1 - np.sqrt((1 - (y / half_breadth(x)) ** 2).clip(0)))]))
    return curves


def three_views():
    return [*sections(centre=BODY), *body_grid(BODY), *plan(), *profile()]


def station_numbers(numbers=range(11)):
    return [text(str(number), x, PLAN - 0.5) for number, x in zip(numbers, STATIONS, strict=True)]


def reading_of(curves, texts=(), **hints):
    """The first that is proposed, at full size in metres."""
    return next(proposals(page(curves, texts), FileUnit(None), Hints(**{"unit": 1.0} | hints)))()


def saved(path, curves, texts=()):
    """As DXF, in metres."""
    document = ezdxf.new(units=ezdxf.units.M)
    for layer, points in _layered(curves):
        document.modelspace().add_lwpolyline(points.tolist(), dxfattribs={"layer": layer})
    for each in texts:
        entity = document.modelspace().add_text(each.words, height=each.height)
        entity.set_placement(each.middle.tolist(), align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER)
    document.saveas(path)
    return path
