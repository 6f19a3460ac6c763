"""A shaded picture of the whole ship, for the booklet's cover."""

import numpy as np
from matplotlib.figure import Figure

from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.booleans import mesh_of
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.report.plots.camera import Camera, Raster
from hullgeom.ship.model import Ship

# The eye's bearing from the bow towards starboard and its elevation, in degrees; and the picture's size in pixels.
BEARING, ELEVATION, PIXELS = 52, 11, (2400, 1000)
BOTTOM, TOPSIDES, DECK, HOUSE = (0.8, 0.3, 0.25), (0.27, 0.45, 0.7), (0.72, 0.78, 0.76), (1.0, 1.0, 0.98)
CONTRAST = 0.7
# A face is a deck if its normal points upward by this much.
LEVEL = 0.8
# A point is on a house if it is above the deck edge by this share of the depth.
ABOVE_THE_DECK = 0.01


def draw_portrait(figure: Figure, model: Hull | Ship, draft: float) -> None:
    """Draw a hull, or a ship with her superstructures, painted as a bottom up to a draft."""
    vertices, faces = mesh_of(model.inner.outside.exposed) if isinstance(model, Ship) else (model.vertices, model.faces)
    corners = vertices[faces]
    raster = Raster(camera := Camera.framing(vertices, BEARING, ELEVATION, PIXELS, 0.94), corners)
    normals, (x, _, z) = unit_vectors(area_vectors(corners))[raster.faces], raster.interpolated(corners).T
    colours = np.where((z < draft)[:, None], BOTTOM, TOPSIDES)
    if isinstance(model, Ship):
        edge = model.inner.outside.deck_edges[1]
        deck = np.interp(x, edge[:, 0], edge[:, 2]) + ABOVE_THE_DECK * np.ptp(model.hull.bounds[:, 2])
        colours[z > deck] = HOUSE
    colours[(normals[:, 2] > LEVEL) & (z >= draft)] = DECK
    axes = figure.subplots()
    axes.imshow(raster.image(camera.lit(colours, normals, CONTRAST)))
    axes.set_axis_off()
