"""Shaded views of a hull on a diagram's panel, with lines on it that hide behind it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike

import hullgeom
from hullgeom.core.arrays import Floats
from hullgeom.geometry.curvature import corner_normals_of_a_mesh
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.report.plots.camera import Camera, Raster
from pictures.pen import INK, line

# Over twice as fine as the finished picture, which smooths the outlines.
PIXELS_PER_INCH = 400
PAINT, ANTIFOULING, DECK, CONTRAST = "#c9e0ff", "#f0695a", "#e9edf2", 0.55
# A surface whose normal has more than this upward part is a deck.
LEVEL = 0.97
# A line is tested for sight at steps of so many pixels.
SIGHTING = 3


def camera_for(axes: Axes, points: Floats, bearing: float, elevation: float) -> Camera:
    """A camera that frames the points in a panel, whose axes then count its pixels.

    The eye's bearing is from the bow towards starboard. It and the elevation are in degrees.
    """
    box = axes.get_position(original=True).transformed(axes.figure.transSubfigure)
    width, height = (round(PIXELS_PER_INCH * dots / axes.figure.dpi) for dots in box.size)
    axes.set(xlim=(0, width), ylim=(height, 0))
    return Camera.framing(points, bearing, elevation, (width, height))


def shade(
    axes: Axes,
    camera: Camera,
    hull: hullgeom.Hull,
    colour: str = PAINT,
    contrast: float = CONTRAST,
    draft: float = -np.inf,
) -> Raster:
    """Draw a hull as a smooth solid, with a pale deck, and with red paint below any draft."""
    corners = hull.vertices[hull.faces]
    raster = Raster(camera, corners)
    normals = unit_vectors(raster.interpolated(corner_normals_of_a_mesh(hull)))
    is_bottom = raster.interpolated(corners)[:, 2:] < draft
    colours = camera.lit(np.where(is_bottom, to_rgb(ANTIFOULING), to_rgb(colour)), normals, contrast)
    colours[(normals[:, 2] > LEVEL) & ~is_bottom[:, 0]] = to_rgb(DECK)
    paint(axes, raster, colours)
    return raster


def paint(axes: Axes, raster: Raster, colours: Floats) -> None:
    """Show the pixels that a raster covers in these colours, with a dark outline, and leave the rest clear."""
    colours[raster.outline()] = to_rgb(INK)
    pixels = raster.image(colours)
    pixels[~raster.is_covered, 3] = 0
    width, height = raster.camera.size
    axes.imshow(pixels, extent=(0, width, height, 0), zorder=1.5)


def draw_in_sight(axes: Axes, raster: Raster, curves: list[Floats], **style: Any) -> None:
    """Draw the parts of curves on the surface that the camera sees."""
    pieces: list[Floats] = []
    for curve in curves:
        points = _divided(curve, SIGHTING / raster.camera.scale)
        pieces += [
            np.where(raster.shows(points)[:, None], flat(raster.camera, points), np.nan),
            np.full((1, 2), np.nan),
        ]
    line(axes, np.vstack(pieces), **style)


def flat(camera: Camera, points: ArrayLike) -> Floats:
    """Where points lie on the panel."""
    return camera.project(np.asarray(points, dtype=float))[..., :2]


def _divided(curve: Floats, step: float) -> Floats:
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1)))
    places = np.union1d(along, np.arange(0, along[-1], step))
    return np.column_stack([np.interp(places, along, values) for values in curve.T])
