"""Diagrams of a heeled section, seen from aft: the righting lever, and what a free surface does to it.

The hull is a prism, so its centre of buoyancy lies at the centroid of the immersed section that is drawn.
"""

from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from PIL import Image

import hullgeom
from hullgeom.core.arrays import Floats
from hullgeom.report.plots.page_style import AMBER, BLUE, GREEN, RED
from pictures import pen
from pictures.images import image_of

# With this bilge, the buoyancy acts through the upright metacentre at this heel, as it does at a small heel.
LENGTH, HALF_BREADTH, DEPTH, BILGE_RADIUS = 50.0, 6.0, 6.8, 3.0
DRAFT, HEEL = 3.0, 22.0


class Immersion(NamedTuple):
    """A heeled prism on the paper, where K is the origin: its outline, the level of the liquid, and the centroid."""

    outline: Floats
    level: float
    centre: Floats


def prism(half_section: ArrayLike) -> hullgeom.Hull:
    """A hull with one section, which is given as (y, z) from the keel to the deck edge."""
    points = np.asarray(half_section, dtype=float)
    corners = np.column_stack([points, np.ones(len(points))])
    return hullgeom.loft({0.0: corners, LENGTH: corners})


def midship_prism() -> hullgeom.Hull:
    """The prism of a wall-sided section with a round bilge."""
    angles = np.linspace(0, np.pi / 2, 25)
    bilge = np.column_stack([HALF_BREADTH + BILGE_RADIUS * (np.sin(angles) - 1), BILGE_RADIUS * (1 - np.cos(angles))])
    return prism(np.vstack([(0, 0), bilge, (HALF_BREADTH, DEPTH)]))


def from_aft(points: ArrayLike, heel: float) -> Floats:
    """Points (y, z) of a ship that heels to starboard, on the paper. Seen from aft, port is on the left."""
    return pen.turned(np.multiply(points, (-1, 1)), heel)


def immersion(hull: hullgeom.Hull, upright_draft: float, heel: float) -> Immersion:
    """Heel a prism, and keep the volume that it has below a draft when it is upright."""
    draft = float(hullgeom.gz_curve(hull, draft=upright_draft, kg=0, heels=[heel]).draft[0])
    heeled = hullgeom.hydrostatics(hull, draft, heel=heel)
    outline = from_aft(hull.section(LENGTH / 2)[0][:, 1:], heel)
    return Immersion(outline, from_aft((0, draft), heel)[1], from_aft((heeled.tcb, heeled.kb), heel))


def part_below(outline: Floats, level: float) -> Floats:
    """The part of a convex outline that lies below a level."""
    (left, bottom), (right, _) = outline.min(axis=0), outline.max(axis=0)
    return shapely.get_coordinates(
        shapely.clip_by_rect(shapely.Polygon(outline), left - 1, bottom - 1, right + 1, level)
    )


def draw_afloat(axes: Axes, outline: Floats, level: float, reach: float) -> None:
    """Draw a section in the water, whose surface reaches so far beyond it to each side."""
    pen.area(axes, outline, pen.STEEL)
    pen.area(axes, part_below(outline, level), pen.SEA)
    pen.line(axes, outline, linewidth=1.6)
    pen.line(axes, [(outline[:, 0].min() - reach, level), (outline[:, 0].max() + reach, level)], color=BLUE)


def righting_lever() -> Image.Image:
    """K, B, G, M, GZ and KN."""
    kg, hull = 3.3, midship_prism()
    outline, level, b = immersion(hull, DRAFT, HEEL)
    upright = hullgeom.hydrostatics(hull, DRAFT)
    k, upright_b, g, m = from_aft([(0, 0), (0, upright.kb), (0, kg), (0, upright.kmt)], HEEL)
    z, n = (b[0], g[1]), (b[0], 0)

    figure = pen.sheet(5.3)
    axes = pen.panel(figure, 0.1, 0.1, 7.8, 5.1)
    draw_afloat(axes, outline, level, 2.2)
    pen.label(axes, (outline[:, 0].max() + 2.2, level), "Waterline", "above left", color=BLUE)
    upright_water = from_aft([(HALF_BREADTH + 0.6, DRAFT), (-HALF_BREADTH - 0.6, DRAFT)], HEEL)
    pen.line(axes, upright_water, color=BLUE, alpha=0.6, **pen.DASHED)
    pen.label(axes, upright_water[1], "Waterline\nwhen upright", "right", color=BLUE)
    pen.line(axes, from_aft([(0, -0.9), (0, 8.9)], HEEL), **pen.CENTRELINE)
    pen.line(axes, [n, (b[0], 8.3)], color=GREEN, **pen.DASHED)
    pen.heel_arc(axes, m, 2.3, HEEL, "φ")
    pen.arrow(axes, (b[0], -2.9), (b[0], -1.5), GREEN, linewidth=2, mutation_scale=16)
    pen.line(axes, [(b[0], -2.9), n], color=GREEN, **pen.DASHED)
    pen.label(axes, (b[0], -2.6), "Buoyancy", "right", gap=8, color=GREEN)
    pen.line(axes, [g, (g[0], -1.5)], color=RED, **pen.DASHED)
    pen.arrow(axes, (g[0], -1.5), (g[0], -2.9), RED, linewidth=2, mutation_scale=16)
    pen.label(axes, (g[0], -2.6), "Weight", "left", gap=8, color=RED)
    pen.line(axes, [g, z], color=RED, linewidth=3)
    pen.line(axes, [k, n], linewidth=2)
    pen.spot(axes, k, "K", "above left")
    pen.spot(axes, n, "N", "right")
    pen.spot(axes, upright_b, "B₀", "left", GREEN, is_open=True)
    pen.spot(axes, b, "B", "right", GREEN)
    pen.spot(axes, g, "G", "above left", RED)
    pen.spot(axes, z, "Z", "above right", RED)
    pen.spot(axes, m, "M", "left")
    pen.label(axes, (-6.9, -2.2), "GZ = KN − KG sin φ", "right", size=pen.SYMBOL)
    return image_of(figure)


def free_surface() -> Image.Image:
    """The shift of a slack tank's liquid from g to g₁, the shift of G that follows, and the equivalent rise of G."""
    kg, density, half_width, floor, surface, top = 2.9, 1.0, 3.8, 0.5, 2.1, 3.8
    hull, tank = midship_prism(), prism([(0, floor), (half_width, floor), (half_width, top)])
    outline, level, b = immersion(hull, DRAFT, HEEL)
    walls, liquid_level, shifted = immersion(tank, surface, HEEL)
    liquid, upright = hullgeom.hydrostatics(tank, surface, density=density), hullgeom.hydrostatics(hull, DRAFT)
    g, held, m = from_aft([(0, kg), (0, liquid.kb), (0, upright.kmt)], HEEL)
    moved = g + liquid.displacement / upright.displacement * (shifted - held)
    virtual = np.array([moved[0], moved[0] / np.tan(np.radians(HEEL))])
    z = np.array([b[0], virtual[1]])

    figure = pen.sheet(5.0)
    axes = pen.panel(figure, 0.1, 0.1, 7.8, 4.8)
    draw_afloat(axes, outline, level, 2.0)
    pen.label(axes, (outline[:, 0].max() + 2.0, level), "Waterline", "above left", color=BLUE)
    pen.area(axes, walls, "white", zorder=2.1)
    pen.area(axes, part_below(walls, liquid_level), pen.OIL, edgecolor=AMBER, linewidth=1.2, zorder=2.1)
    level_upright = from_aft([(half_width, surface), (-half_width, surface)], HEEL)
    over_the_tank = {"zorder": 3}
    pen.line(axes, level_upright, color=AMBER, **pen.DASHED, **over_the_tank)
    pen.line(axes, walls, linewidth=1, **over_the_tank)
    pen.label(axes, from_aft((half_width - 0.9, top - 0.5), HEEL), "Slack\ntank", "on", color=AMBER)
    pen.line(axes, from_aft([(0, -0.9), (0, 8.2)], HEEL), **pen.CENTRELINE, **over_the_tank)
    pen.line(axes, [b, np.array([b[0], 7.7])], color=GREEN, **pen.DASHED, **over_the_tank)
    pen.heel_arc(axes, m, 1.9, HEEL, "φ")
    pen.arrow(axes, held, shifted, AMBER, shrinkA=3, shrinkB=3)
    pen.arrow(axes, g, moved, RED, shrinkA=2, shrinkB=2, mutation_scale=8)
    pen.line(axes, [moved, virtual], color=RED, **pen.DASHED, **over_the_tank)
    pen.line(axes, [virtual, z], color=RED, linewidth=3, **over_the_tank)
    pen.spot(axes, held, "g", "left", AMBER, is_open=True)
    pen.spot(axes, shifted, "g₁", "below", AMBER)
    pen.spot(axes, b, "B", "below right", GREEN)
    pen.spot(axes, g, "G", "left", RED, is_open=True)
    pen.spot(axes, moved, "G₁", "below", RED)
    pen.spot(axes, virtual, "Gᵥ", "above left", RED)
    pen.spot(axes, z, "Z", "right", RED)
    pen.spot(axes, m, "M", "left")
    return image_of(figure)
