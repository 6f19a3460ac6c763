"""A fitted surface beside its source: the control net, the distance between them, curvature and zebra stripes."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import AsinhNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from hullgeom.core.arrays import Floats
from hullgeom.geometry.curvature import Curvature, corner_normals_of_a_mesh, curvature_of
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.report.plots.camera import Camera, Raster
from hullgeom.report.plots.control_net import EDGE_STYLE, NET_STYLE, POINT_STYLE, ControlNet
from hullgeom.report.plots.curvature_scale import curvature_colours, mark_powers_of_ten
from hullgeom.report.plots.panel_page import GAP, WIDTH, PanelPage
from hullgeom.report.plots.zebra import Isophotes

# Half as fine again as a PNG, which smooths the outlines there, and is enough for print.
PIXELS_PER_INCH = 195
# Patches are sampled about every such share of the root of their area: a few pixels in these small panels.
SAMPLING = 1 / 190
HALF = (WIDTH - GAP) / 2
QUARTER = (HALF - GAP) / 2
# The heights of the views of the ends, in inches: of the net, of the comparisons, and the least of the distances.
NET_ENDS, ENDS, LOWEST_ENDS = 2.35, 1.75, 1.3
# A view of the whole length is no higher than this share of its width, or a pontoon would take several pages.
HIGHEST = 0.3
# A view of an end shows so many depths of the length, which holds a bulb or a skeg, within these shares of the length.
END_DEPTHS, END_SHARES = 1.5, (0.12, 0.3)
# The eye's bearing from the bow and its elevation, in degrees. The ends are seen from below, to show the bilge.
EYES = {"Profile": (90, 0), "From below": (90, -89.99), "Stern": (130, -14), "Bow": (50, -12)}
EYES |= {"Afterbody": (180, 0), "Forebody": (0, 0)}
# Views are framed on one in so many of the samples of the surface, since a flat face has no vertices but its corners.
FRAMED_BY = 7
# The pixels left free round the hull, for a heavy edge.
BORDER = 4
# A point within this share of the breadth from the centreplane belongs to both sides.
ON_THE_CENTREPLANE = 1e-4
# The distance's colours are nearly linear up to the tolerance, and end at so many times that.
FARTHEST = 4
# From below, the distances are shown on both sides of a hull whose breadth is less than this share of its length.
SLENDER = 0.22
# Maps are shaded lightly, so that their colours can be read against the scale.
MAP_CONTRAST, NET_CONTRAST = 0.22, 0.3
HULL_COLOUR = np.array([0.95, 0.96, 0.97])
OUTLINE_COLOUR = (0.35, 0.35, 0.35)
# A ring round a place that is hidden is as faint as this.
HIDDEN = 0.5
RING_STYLE: dict[str, Any] = {
    "marker": "o",
    "markersize": 11,
    "markerfacecolor": "none",
    "color": "black",
    "path_effects": [withStroke(linewidth=3, foreground="white")],
}


class _Shot(NamedTuple):
    """A labelled view, and its panel's left edge, width and height in inches."""

    label: str
    camera: Camera
    left: float
    width: float
    height: float

    def before_and_after(self) -> tuple["_Shot", "_Shot"]:
        """This view for the source, and the same in the right half of the page for the fit."""
        name = self.label.lower()
        return self._replace(label=f"Before: {name}"), self._replace(
            label=f"After: {name}", left=self.left + HALF + GAP
        )


class _Outlook(NamedTuple):
    """Points all over a hull, by which its views are framed, and the side that is looked at: 1 for port, else -1."""

    points: Floats
    bounds: Floats
    side: int = -1

    def near_half(self) -> tuple[float, float]:
        """The y between which this side lies."""
        middle, slack = self.bounds[:, 1].mean(), ON_THE_CENTREPLANE * np.ptp(self.bounds[:, 1])
        return (middle - slack, np.inf) if self.side > 0 else (-np.inf, middle + slack)

    def shot(self, name: str, left: float, width: float, height: float | None = None, is_whole: bool = False) -> _Shot:
        """One of `EYES`, framed on this side or on the whole breadth. Without a height it is as high as it needs."""
        (aft, _, low), (fore, _, high) = self.bounds
        reach = np.clip(END_DEPTHS * (high - low), *np.multiply(END_SHARES, fore - aft))
        x, y, _ = self.points.T
        is_framed = {"Stern": x <= aft + reach, "Bow": x >= fore - reach}.get(name, np.ones(len(x), dtype=bool))
        is_near = is_framed & (y >= self.near_half()[0]) & (y <= self.near_half()[1])
        points = self.points[is_near if is_near.any() and not is_whole else is_framed]
        bearing, elevation = EYES[name]
        border = 2 * BORDER / PIXELS_PER_INCH
        if height is None:
            extent = np.ptp(points[:, 2 if elevation == 0 else 1]) / np.ptp(points[:, 0])
            height = (width - border) * min(float(extent), HIGHEST) + border
        across, up = (max(round((inches - border) * PIXELS_PER_INCH), 1) for inches in (width, height))
        camera = Camera.framing(points, -self.side * bearing, elevation, (across, up), fill=1)
        return _Shot(name, camera._replace(size=(across + 2 * BORDER, up + 2 * BORDER)), left, width, height)


class FitDistances(NamedTuple):
    """Distances from the source, in metres.

    Attributes:
        at_vertices: That of each of the fitted hull's vertices, positive outside.
        usual: One that nearly all of the surface should keep, which sets the scale of the colours.
        greatest, place: The greatest one of all, between the vertices too, and where it is.
    """

    at_vertices: Floats
    usual: float
    greatest: float
    place: Floats


def draw_surface_fit(figure: Figure, source: Hull, fitted: Hull, distances: FitDistances) -> str:
    """Draw a fitted surface beside its source, and return the figure's title.

    The page is as wide as A3, and as high as the hull's proportions need.
    """
    page, before, after = PanelPage(figure), curvature_of(source, SAMPLING), curvature_of(fitted, SAMPLING)
    outlook = _Outlook(np.vstack([after.corners[::FRAMED_BY, 0], fitted.vertices]), fitted.bounds)
    _draw_net(page, outlook, fitted, after)
    _draw_distances(page, outlook, fitted, distances)
    rows = [[outlook.shot("Profile", 0, HALF)], [outlook.shot("From below", 0, HALF)]]
    rows.append([outlook.shot("Stern", 0, QUARTER, ENDS), outlook.shot("Bow", QUARTER + GAP, QUARTER, ENDS)])
    note = "" if source.patches else " The source's is estimated from its mesh."
    page.heading("Gaussian curvature", f"Blue is a saddle, red a dome, and grey is developable.{note}")
    _draw_curvature(page, rows, before, after, curvature_colours(fitted.bounds))
    page.heading(
        "Zebra stripes",
        "Stripes flow where the surface is fair, waver where it is not, and break at a knuckle. "
        "Across one stripe the surface turns by the angle given.",
    )
    _draw_stripes(page, rows, before, after)
    page.finish()
    return "fitted surface"


def _draw_net(page: PanelPage, outlook: _Outlook, fitted: Hull, surface: Curvature) -> None:
    net = ControlNet.of(fitted.patches, np.ptp(fitted.bounds[:, 0]))
    page.heading(
        "Control net", f"Curved patches of the whole hull: {len(net.points)}, with {net.point_count()} control points."
    )
    styles = {"Control point": POINT_STYLE, "Control net": NET_STYLE, "Patch edge": EDGE_STYLE}
    page.legend([Line2D([], [], label=label, **style) for label, style in styles.items()])
    starboard = outlook._replace(points=np.vstack([outlook.points, *(line.points for line in net.points)]))
    port = starboard._replace(side=1)  # Its afterbody is on the left and its forebody on the right, as is the custom.
    _, breadth, depth = np.ptp(starboard.points, axis=0)
    body = min(NET_ENDS * breadth / 2 / depth, WIDTH / 5)
    end = (WIDTH - 2 * body) / 2 - GAP
    rows = [
        [(starboard, starboard.shot("Profile", 0, WIDTH))],
        [(starboard, starboard.shot("From below", 0, WIDTH))],
        [
            (starboard, starboard.shot("Stern", 0, end, NET_ENDS)),
            (port, port.shot("Afterbody", end + GAP, body, NET_ENDS)),
            (port, port.shot("Forebody", end + GAP + body, body, NET_ENDS)),
            (starboard, starboard.shot("Bow", WIDTH - end, end, NET_ENDS)),
        ],
    ]
    for row in rows:
        for side, shot in row:
            raster = Raster(shot.camera, surface.corners)
            colours = shot.camera.lit(HULL_COLOUR, surface.normals[raster.faces], NET_CONTRAST)
            net.draw(_show(page, shot, raster, colours), raster, side.near_half())
        page.next_row()


def _draw_distances(page: PanelPage, outlook: _Outlook, fitted: Hull, measured: FitDistances) -> None:
    distances, tolerance, greatest, worst = measured
    if worst[1] > outlook.near_half()[1]:
        outlook = outlook._replace(side=1)
    place = "x = {:z.2f}, y = {:z.2f}, z = {:z.2f} m".format(*worst).replace("-", "−")
    page.heading(
        "Distance from the source", f"Red is outside. Greatest (ringed) {_millimetres(greatest)} mm at {place}."
    )
    colours = ScalarMappable(AsinhNorm(tolerance, -FARTHEST * tolerance, FARTHEST * tolerance), "RdBu_r")
    ticks = [share * tolerance for share in (-FARTHEST, -2, -1, 0, 1, 2, FARTHEST)]
    bar = page.scale(colours, "mm")
    bar.set_ticks(ticks, labels=[_millimetres(tick, digits=2) for tick in ticks])
    bar.minorticks_off()

    corners, normals = fitted.vertices[fitted.faces], corner_normals_of_a_mesh(fitted)
    values = np.dstack([distances[fitted.faces], normals])
    length, breadth, _ = np.ptp(fitted.bounds, axis=0)
    profile = outlook.shot("Profile", 0, HALF)
    below = outlook.shot("From below", 0, HALF, is_whole=breadth < SLENDER * length)
    height = max(page.height_of([profile.height, below.height]), LOWEST_ENDS)
    ends = [
        outlook.shot(name, left, QUARTER, height) for name, left in (("Stern", HALF + GAP), ("Bow", WIDTH - QUARTER))
    ]
    if outlook.side > 0:
        profile = profile._replace(label="Profile, from port")
    for shot in (profile, below, *ends):
        raster = Raster(shot.camera, corners)
        between = raster.interpolated(values)
        painted = shot.camera.lit(colours.to_rgba(between[:, 0])[:, :3], unit_vectors(between[:, 1:]), MAP_CONTRAST)
        axes = _show(page, shot, raster, painted)
        column, row, _ = shot.camera.project(worst)
        if 0 <= column <= shot.camera.size[0] and 0 <= row <= shot.camera.size[1]:
            alpha = 1 if raster.shows(worst) else HIDDEN
            axes.plot(column, row, scalex=False, scaley=False, clip_on=False, alpha=alpha, **RING_STYLE)
    page.next_row()


def _draw_curvature(
    page: PanelPage, rows: list[list[_Shot]], before: Curvature, after: Curvature, colours: ScalarMappable
) -> None:
    mark_powers_of_ten(page.scale(colours, "1/m²"))
    gaussians = before.gaussian(), after.gaussian()
    for row in rows:
        for shot in row:
            for placed, surface, gaussian in zip(shot.before_and_after(), (before, after), gaussians, strict=True):
                raster = Raster(shot.camera, surface.corners)
                painted = colours.to_rgba(gaussian[raster.faces])[:, :3]
                _show(page, placed, raster, shot.camera.lit(painted, surface.normals[raster.faces], MAP_CONTRAST))
        page.next_row()


def _draw_stripes(page: PanelPage, rows: list[list[_Shot]], before: Curvature, after: Curvature) -> None:
    for row in rows:
        for shot in row:
            rasters = Raster(shot.camera, before.corners), Raster(shot.camera, after.corners)
            angles = Isophotes(rasters[0], before.corner_normals), Isophotes(rasters[1], after.corner_normals)
            stripe = angles[1].finest_stripe()  # One stripe for both, or they could not be compared.
            pair = shot._replace(label=f"{shot.label}, {stripe:g}°").before_and_after()
            for placed, raster, isophotes in zip(pair, rasters, angles, strict=True):
                _show(page, placed, raster, isophotes.colours(stripe))
        page.next_row()


def _show(page: PanelPage, shot: _Shot, raster: Raster, colours: Floats) -> Axes:
    axes = page.panel(shot.label, shot.left, shot.width, shot.height)
    colours[raster.outline()] = OUTLINE_COLOUR
    axes.imshow(raster.image(colours), aspect="auto")
    return axes


def _millimetres(metres: float, digits: int = 3) -> str:
    return np.format_float_positional(1000 * metres, precision=digits, fractional=False, trim="-").replace("-", "−")
