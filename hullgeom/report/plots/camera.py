"""Triangles as pixels: what an eye sees of them in a parallel projection, and how they are lit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.compiled import helper, kernel
from hullgeom.geometry.mesh.topology import dot

KEY_LIGHT, FILL_LIGHT = (0.45, 0.35, 0.82), (-0.6, -0.6, 0.5)
# A point that is no more than so many pixels behind the triangles lies on them: they are chords of its surface.
ON_THE_SURFACE = 3
# A pixel on the edge between two triangles may miss both by this share of them, through rounding.
ON_THE_EDGE = 1e-9


class Camera(NamedTuple):
    """A parallel projection on to a picture.

    Attributes:
        rotation: Its rows point to the right, downward and towards the eye.
        centre: The point in the middle of the picture, along those rows.
        scale: Pixels to a metre.
        size: The picture's width and height in pixels.
    """

    rotation: Floats
    centre: Floats
    scale: float
    size: tuple[int, int]

    @classmethod
    def framing(
        cls, points: Floats, bearing: float, elevation: float, size: tuple[int, int], fill: float = 0.98
    ) -> "Camera":
        """The camera in whose picture the points take up the share `fill` of the width or of the height.

        The eye's bearing is from the bow towards starboard. It and the elevation are in degrees.
        """
        turn, rise = np.radians([-bearing, elevation])
        eye = np.array([np.cos(rise) * np.cos(turn), np.cos(rise) * np.sin(turn), np.sin(rise)])
        right = np.array([-np.sin(turn), np.cos(turn), 0])
        rotation = np.array([right, np.cross(right, eye), eye])
        seen = np.einsum("jk,ik->ji", rotation, points, order="C")
        low, high = seen.min(axis=1), seen.max(axis=1)
        return cls(rotation, (low + high) / 2, fill * float((size / (high - low)[:2]).min()), size)

    def project(self, points: Floats) -> Floats:
        """The column, the row and the nearness of points, all in pixels."""
        middle = np.array([*self.size, 0]) / 2 - self.scale * self.centre
        flat = np.require(points.reshape(-1, 3), float, ["C", "W"])
        return _transform(flat, self.scale * self.rotation, middle).reshape(points.shape)

    def lit(self, colours: Floats, normals: Floats, contrast: float) -> Floats:
        """The colours of surfaces with these unit normals, as they look in the light."""
        is_from_above = self.rotation[2, 2] > 0  # The light comes from the side that is looked at.
        lights = np.multiply([KEY_LIGHT, FILL_LIGHT], (1, -1 if is_from_above else 1, 1)) @ self.rotation
        key, fill = (np.maximum(dot(normals, light), 0) for light in lights)
        shades = np.minimum(0.2 + 0.55 * key + 0.25 * fill + 0.25 * key**16, 1)
        shaded: Floats = colours * (1 - contrast * (1 - shades[:, None]))
        return shaded


class Raster:
    """The triangles that a camera sees.

    Attributes:
        is_covered: For each pixel, whether it shows a triangle.
        faces: That triangle, for each covered pixel, row by row.
    """

    def __init__(self, camera: Camera, corners: Floats) -> None:
        self.camera, self._corners = camera, camera.project(corners)
        nearest, self._nearness = _paint(self._corners, *camera.size)
        self.is_covered: Bools = nearest >= 0
        self.faces: Ints = nearest[self.is_covered]

    def interpolated(self, values: Floats) -> Floats:
        """At each covered pixel, the vector between those at its triangle's corners, which have the shape (n, 3, k)."""
        rows, columns = np.nonzero(self.is_covered)
        return _interpolate(self._corners, np.ascontiguousarray(values), self.faces, columns.copy(), rows.copy())

    def shows(self, points: Floats) -> Bools:
        """Whether points on the surface are in sight.

        A slope may fall away by any depth within a pixel, so the farthest of the four pixels round a point counts.
        """
        column, row, nearness = np.moveaxis(self.camera.project(points), -1, 0)
        width, height = self.camera.size
        left, top = np.clip(column, 0, width - 2).astype(int), np.clip(row, 0, height - 2).astype(int)
        farthest = np.min([self._nearness[top + down, left + right] for down in (0, 1) for right in (0, 1)], axis=0)
        is_within = (column >= 0) & (column <= width) & (row >= 0) & (row <= height)
        is_seen: Bools = is_within & (nearness >= farthest - ON_THE_SURFACE)
        return is_seen

    def outline(self) -> Bools:
        """For each covered pixel, whether it lies beside one that is not."""
        around = np.pad(self.is_covered, 1, mode="edge")
        is_within = around[:-2, 1:-1] & around[2:, 1:-1] & around[1:-1, :-2] & around[1:-1, 2:]
        is_outline: Bools = ~is_within[self.is_covered]
        return is_outline

    def image(self, colours: Floats) -> NDArray[np.uint8]:
        """The picture with these colours at the covered pixels, on white."""
        # As bytes with an alpha, a picture takes a sixth of the memory, and matplotlib need not convert it.
        pixels = np.full((*self.is_covered.shape, 4), 255, dtype=np.uint8)
        for channel in range(3):
            pixels[..., channel][self.is_covered] = np.rint(255 * colours[:, channel])
        return pixels


@kernel
def _transform(points: Floats, matrix: Floats, shift: Floats) -> Floats:
    """Numpy would hand this to threads, which on a busy machine take twenty times as long over three columns."""
    moved = np.empty_like(points)
    for k in range(len(points)):
        x, y, z = points[k, 0], points[k, 1], points[k, 2]
        for j in range(3):
            moved[k, j] = matrix[j, 0] * x + matrix[j, 1] * y + matrix[j, 2] * z + shift[j]
    return moved


@kernel
def _paint(corners: Floats, width: int, height: int) -> tuple[Ints, Floats]:
    """The nearest triangle at each pixel, or -1, and how near. Matplotlib has no depth buffer, and sorting fails."""
    image, nearest = np.full((height, width), -1), np.full((height, width), -np.inf)
    for k in range(len(corners)):
        (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners[k, 0], corners[k, 1], corners[k, 2]
        if (bx - ax) * (cy - ay) - (by - ay) * (cx - ax) >= 0:
            continue  # It faces away.
        for y in range(max(0, int(min(ay, by, cy))), min(height, int(max(ay, by, cy)) + 1)):
            for x in range(max(0, int(min(ax, bx, cx))), min(width, int(max(ax, bx, cx)) + 1)):
                to_b, to_c = _shares(bx - ax, by - ay, cx - ax, cy - ay, x - ax, y - ay)
                depth = az + to_b * (bz - az) + to_c * (cz - az)
                if min(to_b, to_c, 1 - to_b - to_c) >= -ON_THE_EDGE and depth > nearest[y, x]:
                    image[y, x], nearest[y, x] = k, depth
    return image, nearest


@kernel
def _interpolate(corners: Floats, values: Floats, faces: Ints, columns: Ints, rows: Ints) -> Floats:
    found = np.empty((len(faces), values.shape[2]))
    for pixel, k in enumerate(faces):
        (ax, ay, _), (bx, by, _), (cx, cy, _) = corners[k, 0], corners[k, 1], corners[k, 2]
        to_b, to_c = _shares(bx - ax, by - ay, cx - ax, cy - ay, columns[pixel] - ax, rows[pixel] - ay)
        for j in range(values.shape[2]):
            found[pixel, j] = (1 - to_b - to_c) * values[k, 0, j] + to_b * values[k, 1, j] + to_c * values[k, 2, j]
    return found


@helper
def _shares(bx: float, by: float, cx: float, cy: float, x: float, y: float) -> tuple[float, float]:
    """The shares of the vectors b and c that add up to (x, y)."""
    area = bx * cy - by * cx
    return (x * cy - y * cx) / area, (bx * y - by * x) / area
