"""Curves that explain a method: the weather criterion, and the shift of sections that transforms a hull."""

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import hullgeom
from hullgeom.report.plots.page_style import AMBER, BLUE, GREEN, RED, dress
from hullgeom.rules.case import Case
from hullgeom.rules.intact.weather import GUST, gust_on, wind_on
from hullgeom.ship.loads import load_of
from hullgeom.stability.afloat import Afloat
from pictures import pen
from pictures.images import image_of
from pictures.sample_ships import series_60, ship


def weather_criterion() -> Image.Image:
    """The levers, angles and areas of IS Code A 2.3, for the ferry on arrival."""
    ferry = ship("ferry60")
    case = Case(Afloat(ferry, load_of(ferry, "arrival")))
    curve, wind = case.curves[0], wind_on(case)
    gust, gust_lever = gust_on(case, curve, wind), GUST * wind.lever

    figure = Figure(figsize=(pen.INCHES, 4.4), layout="constrained")
    axes = figure.subplots()
    dress(axes, "Heel to leeward (°)", "Lever (m)")
    axes.grid(False)
    axes.spines[["top", "right"]].set_visible(False)
    heels = np.linspace(gust.start - 4, 62, 141).tolist()
    axes.axhline(0, color=pen.GREY, linewidth=0.7)
    axes.axvline(0, color=pen.GREY, linewidth=0.7)
    axes.plot(heels, [*map(curve.lever, heels)], color=pen.INK, linewidth=1.8)
    pen.label(axes, (56, curve.lever(56)), "GZ", "above right", size=pen.SYMBOL)
    for name, low, high, colour in (("a", gust.start, gust.middle, RED), ("b", gust.middle, gust.end, GREEN)):
        between = np.linspace(low, high, 61).tolist()
        axes.fill_between(between, gust_lever, [*map(curve.lever, between)], color=colour, alpha=0.16, linewidth=0)
        middle = low + (high - low) * (0.22 if name == "a" else 0.6)
        pen.label(axes, (middle, (gust_lever + curve.lever(middle)) / 2), name, "on", size=16, color=colour)
    axes.axhline(wind.lever, color=AMBER, **pen.DASHED)
    axes.axhline(gust_lever, color=AMBER, linewidth=1.2)
    pen.label(axes, (heels[0] + 1, gust_lever), "Gust, lw₂ = 1.5 lw₁", "above right", color=AMBER)
    pen.label(axes, (gust.end / 2, wind.lever), "Steady wind, lw₁", "below", gap=2, color=AMBER)
    floor = curve.lever(gust.start) - 0.1
    for heel, top in ((gust.start, gust_lever), (gust.steady, wind.lever), (gust.end, curve.lever(gust.end))):
        pen.line(axes, [(heel, floor), (heel, top)], color=pen.GREY, **pen.DASHED)
    pen.line(axes, [(gust.steady, wind.lever)], marker="o", markersize=5)
    pen.dimension(axes, (gust.start, floor), (gust.steady, floor), "", "on", BLUE)
    pen.label(axes, (gust.start / 2, floor), "Roll to windward, φ₁", "below", color=BLUE)
    pen.dimension(axes, (0, floor / 3), (gust.steady, floor / 3), "", "on", BLUE)
    pen.label(axes, (gust.steady, floor / 3), "Heel in the steady wind, φ₀", "right", color=BLUE)
    pen.dimension(axes, (0, 2 * floor / 3), (gust.end, 2 * floor / 3), "", "on", BLUE)
    words = "φ₂: the least of 50°, the downflooding\nangle and the second intercept"
    pen.label(axes, (gust.end / 2 + gust.steady / 2, 2 * floor / 3), words, "below", color=BLUE)
    axes.set(xlim=(heels[0], heels[-1]), ylim=(floor - 0.18, None))
    return image_of(figure)


def transformation() -> Image.Image:
    """The sectional areas and the waterline of Series 60, before and after its block coefficient is lowered."""
    draft, parent = 8.0, series_60()
    variant = hullgeom.transform(parent, draft=draft, cb=0.73).hull
    x = np.linspace(parent.ap, parent.fp, 261)

    figure = Figure(figsize=(pen.INCHES, 4.4), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(5, 2))
    areas = []
    for hull, name, colour in ((parent, "Parent", pen.GREY), (variant, "New hull", BLUE)):
        areas.append(hullgeom.section_table(hull, [draft], x=x).area)
        above.plot(x, areas[-1], label=f"{name}, Cb {hullgeom.hydrostatics(hull, draft).cb:.2f}", color=colour)
        waterline = hull.waterline(draft)[0]
        below.plot(waterline[:, 0], np.abs(waterline[:, 1]), color=colour)
    for half in (slice(None, len(x) // 2), slice(None, len(x) // 2, -1)):
        for share in (0.35, 0.55, 0.75, 0.92):
            area = share * areas[0].max()
            old, new = (np.interp(area, curve[half], x[half]) for curve in areas)
            pen.arrow(above, (old, area), (new, area), RED, mutation_scale=9, linewidth=1)
    pen.label(below, (parent.midship, 5), f"The waterline at {draft:g} m", "on")
    above.legend(loc="center", frameon=False)
    pen.label(
        above,
        (parent.midship, 0.25 * areas[0].max()),
        "Each section keeps its shape,\nand moves along the ship",
        "on",
        color=RED,
    )
    dress(above, "", "Sectional area (m²)")
    dress(below, "x (m)", "Half-breadth (m)")
    above.set_ylim(bottom=0)
    below.set_ylim(0, 12)
    return image_of(figure)
