"""Shaded views of a hull, to judge its fairness by."""

import numpy as np
from matplotlib.figure import Figure

from hullgeom.arguments import Floats
from hullgeom.buoyancy.compiled import kernel
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh import area_vectors, unit_vectors

# For each view: the eye's bearing from the bow towards starboard and its elevation, in degrees; the part of the
# length to show; and the picture's width and height in pixels.
VIEWS = {
    "From starboard": (90, 0, (0, 1), (3000, 480)),
    "From below": (90, -89.99, (0, 1), (3000, 560)),
    "Stern": (130, -14, (0, 0.22), (1500, 900)),
    "Bow": (50, -12, (0.78, 1), (1500, 900)),
}
COLOUR = (0.62, 0.76, 0.92)
KEY_LIGHT, FILL_LIGHT = (0.45, 0.35, 0.82), (-0.6, -0.6, 0.5)


def draw_hull(figure: Figure, hull: Hull) -> str:
    """Fill the figure, and return its title."""
    side, below, stern, bow = VIEWS
    panels = figure.subplot_mosaic([[side, side], [below, below], [stern, bow]], height_ratios=[480, 560, 900])
    normals = unit_vectors(area_vectors(hull.vertices[hull.faces]))
    for name, axes in panels.items():
        axes.imshow(_render(hull, normals, *VIEWS[name]))
        axes.set_title(name, size=9)
        axes.set_axis_off()
    return "{:.5g} × {:.5g} × {:.5g} m".format(*hull.bounds[1] - hull.bounds[0])


def _render(
    hull: Hull, normals: Floats, bearing: float, elevation: float, part: tuple[float, float], size: tuple[int, int]
) -> Floats:
    turn, rise = np.radians([-bearing, elevation])
    eye = np.array([np.cos(rise) * np.cos(turn), np.cos(rise) * np.sin(turn), np.sin(rise)])
    right = np.array([-np.sin(turn), np.cos(turn), 0])
    rotation = np.array([right, np.cross(right, eye), eye])  # To the right, downward, and towards the eye.
    shown = hull.vertices.copy()
    shown[:, 0] = np.clip(shown[:, 0], *np.interp(part, (0, 1), hull.bounds[:, 0]))
    shown = shown @ rotation.T
    low, high = shown.min(axis=0), shown.max(axis=0)
    points = (hull.vertices @ rotation.T - (low + high) / 2) * 0.98 * (size / (high - low)[:2]).min()
    seen = normals @ rotation.T
    key, fill = (np.maximum(seen @ light, 0) for light in (KEY_LIGHT, FILL_LIGHT))
    shades = np.minimum(0.12 + 0.6 * key + 0.25 * fill + 0.25 * key**16, 1)
    image = _paint((points + np.array([*size, 0]) / 2)[hull.faces], shades, *size)[..., None]
    return np.where(image < 0, 1, image * COLOUR)


@kernel
def _paint(corners: Floats, shades: Floats, width: int, height: int) -> Floats:
    """The shade of the nearest triangle at each pixel, or -1. Matplotlib has no depth buffer, and sorting fails."""
    image, nearest = np.full((height, width), -1.0), np.full((height, width), -np.inf)
    for k in range(len(corners)):
        (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners[k, 0], corners[k, 1], corners[k, 2]
        area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        if area >= 0:
            continue  # It faces away.
        for y in range(max(0, int(min(ay, by, cy))), min(height, int(max(ay, by, cy)) + 1)):
            for x in range(max(0, int(min(ax, bx, cx))), min(width, int(max(ax, bx, cx)) + 1)):
                to_b = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area
                to_c = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area
                depth = az + to_b * (bz - az) + to_c * (cz - az)
                if to_b >= 0 and to_c >= 0 and to_b + to_c <= 1 and depth > nearest[y, x]:
                    image[y, x], nearest[y, x] = shades[k], depth
    return image
