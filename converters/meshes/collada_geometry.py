"""The triangles of a Collada mesh, from its triangles, strips, fans, and polygons with or without holes."""

from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from hullgeom.converters.meshes.collada_xml import ColladaFile
from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.polygons import area_vector, fan, plane_axes, size_of, triangles_of

PRIMITIVES = ("triangles", "polylist", "polygons", "tristrips", "trifans")


def mesh_triangles(file: ColladaFile, mesh: Element) -> Floats:
    """The triangles of a <mesh>, in its own coordinates. Its lines are left out."""
    triangles = [np.empty((0, 3, 3))]
    if primitives := [element for element in mesh if element.tag in PRIMITIVES]:
        points = _positions(file, file.child(mesh, "vertices"))
        size = size_of(points)
        for element in primitives:
            primitive = _Primitive(file, element, len(points))
            triangles += [triangles_of(points[polygons], size) for polygons in primitive.polygons()]
            triangles += [_with_holes([points[ring] for ring in rings]) for rings in primitive.holed_polygons()]
    return np.concatenate(triangles)


def _positions(file: ColladaFile, vertices: Element) -> Floats:
    source = file.target(file.child(vertices, "input[@semantic='POSITION']"), "source", "source")
    accessor = file.child(source, "technique_common/accessor")
    array = source.find("float_array")
    values = file.reals(file.target(accessor, "source", "float_array") if array is None else array)
    start, stride, count = (file.count(accessor, *given) for given in (("offset", "0"), ("stride", "1"), ("count",)))
    # A parameter without a name is a column to be passed over.
    columns = [k for k, parameter in enumerate(accessor.findall("param")) if parameter.get("name")][:3]
    if len(columns) < 3 or columns[-1] >= stride or start + (count - 1) * stride + columns[-1] >= len(values):
        raise file.error(
            accessor, f"needs {count} points of three coordinates, but its array has {len(values)} numbers"
        )
    points: Floats = values[start + stride * np.arange(count)[:, None] + columns]
    return points


class _Primitive:
    """A list of faces. Each corner has one index for each offset, and that of VERTEX gives its point."""

    def __init__(self, file: ColladaFile, element: Element, point_count: int) -> None:
        self._file, self._element, self._point_count = file, element, point_count
        self._offset = file.count(file.child(element, "input[@semantic='VERTEX']"), "offset", "0")
        self._stride = 1 + max(file.count(given, "offset", "0") for given in element.findall("input"))

    def polygons(self) -> list[Ints]:
        """The faces without holes, in one array for each number of corners."""
        kind, lists = self._element.tag, [self._corners(p) for p in self._element.findall("p")]
        if kind in ("triangles", "polylist"):
            return self._counted(np.concatenate([np.empty(0, dtype=np.int64), *lists]))
        alike = defaultdict(list)
        for corners in (corners for corners in lists if len(corners) > 2):
            if kind == "polygons":
                alike[len(corners)].append(corners[None])
            else:
                alike[3].append(corners[fan(len(corners)) if kind == "trifans" else _strip(len(corners))])
        return [np.concatenate(faces) for faces in alike.values()]

    def holed_polygons(self) -> list[list[Ints]]:
        """The outline and then the holes of each face that has any."""
        faces = ([self._file.child(face, "p"), *face.findall("h")] for face in self._element.findall("ph"))
        return [[self._corners(ring) for ring in rings] for rings in faces]

    def _counted(self, corners: Ints) -> list[Ints]:
        file, element = self._file, self._element
        if element.tag == "polylist":
            counts = file.integers(file.child(element, "vcount"))
        else:
            counts = np.full(len(corners) // 3, 3)
        if counts.sum() != len(corners) or len(counts) < file.count(element, "count", "0"):
            raise file.error(element, f"has {len(corners)} corners, which does not fit the count of its faces")
        starts = np.cumsum(counts) - counts
        return [corners[starts[counts == n, None] + np.arange(n)] for n in np.unique(counts[counts > 2])]

    def _corners(self, indices: Element) -> Ints:
        values = self._file.integers(indices)
        if len(values) % self._stride:
            raise self._file.error(
                indices,
                f"holds {len(values)} indices, which is not a multiple of the {self._stride} that each corner needs",
            )
        if (corners := values[self._offset :: self._stride]).max(initial=-1) >= self._point_count:
            raise self._file.error(indices, f"refers to point {corners.max()}, but there are only {self._point_count}")
        return corners


def _strip(count: int) -> Ints:
    faces = np.arange(count - 2)[:, None] + np.arange(3)
    faces[1::2] = faces[1::2, ::-1]
    return faces


def _with_holes(rings: list[Floats]) -> Floats:
    from manifold3d import triangulate

    if len(rings[0]) < 3 or not (normal := area_vector(rings[0])).any():
        return np.empty((0, 3, 3))
    holes = [ring[::-1] if area_vector(ring) @ normal > 0 else ring for ring in rings[1:] if len(ring) > 2]
    flat = [np.ascontiguousarray((ring - rings[0][0]) @ plane_axes(normal).T) for ring in (rings[0], *holes)]
    triangles: Floats = np.concatenate([rings[0], *holes])[np.asarray(triangulate(flat), dtype=np.int64)]
    return triangles
