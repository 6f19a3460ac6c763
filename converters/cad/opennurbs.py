"""A polysurface in the bytes of an openNURBS archive, which rhino3dm decodes and checks.

rhino3dm can trim nothing but a plane, with one loop, and cannot join faces. The layout is that of `ON_Brep::Read` in
openNURBS, McNeel's library for the format. Numbers are little-endian, and a list starts with its length.
"""

import struct
import zlib
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable
from enum import IntEnum
from typing import Any
from uuid import UUID

import numpy as np
import rhino3dm

from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.borders import Border
from hullgeom.geometry.nurbs.patch import Patch, Trim, weighted
from hullgeom.geometry.nurbs.shared_edges import Joined, JoinedFace

# The codes of chunks, and the names of classes.
LIST, CLASS, CLASS_NAME, CLASS_DATA, CLASS_END = 0x40008000, 0x27FFA, 0x2FFFB, 0x2FFFC, 0x80027FFF
NURBS_CURVE = UUID("4ed7d4dd-e947-11d3-bfe5-0010830122f0")
NURBS_SURFACE = UUID("4ed7d4de-e947-11d3-bfe5-0010830122f0")
BREP = UUID("60b5dbc5-e660-11d3-bfe4-0010830122f0")
# The major and the minor version of a layout, in one byte.
VERSION_1_0, VERSION_3_0 = b"\x10", b"\x30"
# A box whose low corner lies above its high one is worked out by the reader.
NO_BOX = struct.pack("<6d", 1, 0, 0, -1, 0, 0)
UNSET = -1.23432101234321e308
OUTER_LOOP, INNER_LOOP = 1, 2
# openNURBS takes a parameter as constant within the first share of its range or, in the first and the last span, of
# that span. It takes a length as zero below the second.
CONSTANT, ZERO = 8 * 2.0**-26, 2.0**-32


class TrimKind(IntEnum):
    """What lies beyond a trim: nothing, another face, the same face, or no edge at all."""

    FREE = 1
    MATED = 2
    SEAM = 3
    POLE = 4


class TrimCourse(IntEnum):
    """Whether a trim keeps u or v constant, and if so along which side of its surface."""

    ANY = 0
    CONSTANT_U = 1
    CONSTANT_V = 2
    LOW_U = 3
    LOW_V = 4
    HIGH_U = 5
    HIGH_V = 6


class ArchiveChunk(bytes):
    """A code, a length and a content. The checksum of a chunk passes over the chunks inside it."""


def polysurface(faces: list[JoinedFace], joints: Joined) -> Any:
    """A `rhino3dm.Brep` of some of the joined faces. They must include each other's neighbours."""
    return _decoded(_PolysurfaceTables(faces, joints).archive())


class _PolysurfaceTables:
    """The numbers by which vertices, edges, trims, loops and faces refer to each other.

    Each border is a trim. The first of two mates is their edge as well, so the second runs against its edge.
    """

    def __init__(self, faces: list[JoinedFace], joints: Joined) -> None:
        self._faces, self._joints = faces, joints
        self._loops = [(k, loop) for k, face in enumerate(faces) for loop in face.loops]
        self._loop_of = {border: k for k, (_, loop) in enumerate(self._loops) for border in loop}
        self._trims = {border: k for k, border in enumerate(self._loop_of)}
        self._edges: dict[Border, int] = {}
        self._ends_at: dict[int, list[tuple[Border, Floats]]] = defaultdict(list)
        for border in self._trims:
            if not border.is_a_pole and joints.mates.get(border) not in self._edges:
                self._edges[border] = len(self._edges)
            for corner, point in zip(joints.corners[border], border.ends, strict=True):
                self._ends_at[corner].append((border, point))
        self._vertices = {corner: k for k, corner in enumerate(self._ends_at)}

    def archive(self) -> bytes:
        """The whole object."""
        shapes = (
            [_curve(border.trim) for border in self._trims],
            [_curve(border.curve) for border in self._edges],
            [_surface(face.patch) for face in self._faces],
        )
        tables = (
            [self._vertex(corner) for corner in self._vertices],
            [self._edge(border) for border in self._edges],
            [self._trim(border) for border in self._trims],
            [self._loop(k) for k in range(len(self._loops))],
            [self._face(k) for k in range(len(self._faces))],
        )
        is_there = _ints(1)
        lists = [
            _list_chunk([part for shape in listed for part in (is_there, shape)], len(listed)) for listed in shapes
        ]
        lists += [_list_chunk(rows, len(rows)) for rows in tables]
        return _object(BREP, VERSION_3_0, *lists, NO_BOX)

    def _vertices_of(self, border: Border) -> bytes:
        return _ints(*(self._vertices[corner] for corner in self._joints.corners[border]))

    def _vertex(self, corner: int) -> bytes:
        points = np.array([point for _, point in self._ends_at[corner]])
        edges = [self._edges[border] for border, _ in self._ends_at[corner] if border in self._edges]
        tolerance = np.linalg.norm(points - points[0], axis=1).max()
        return _ints(self._vertices[corner]) + _floats(points[0]) + _listed(edges) + _floats([tolerance])

    def _edge(self, border: Border) -> bytes:
        number, domain = self._edges[border], _floats(border.curve.knots[[0, -1]])
        users = [border, self._joints.mates[border]] if border in self._joints.mates else [border]
        trims, tolerance = _listed([self._trims[user] for user in users]), _floats([self._joints.gaps.get(border, 0)])
        curve, is_reversed = number, False
        return _ints(number, curve, is_reversed) + domain + self._vertices_of(border) + trims + tolerance + domain

    def _trim(self, border: Border) -> bytes:
        number, loop, mate = self._trims[border], self._loop_of[border], self._joints.mates.get(border)
        if mate is None:
            kind = TrimKind.POLE if border.is_a_pole else TrimKind.FREE
        else:
            kind = TrimKind.SEAM if self._loop_of[mate] == loop else TrimKind.MATED
        is_against_its_edge = mate in self._edges
        edge = self._edges[mate] if mate is not None and is_against_its_edge else self._edges.get(border, -1)
        course = _course(border.trim, self._faces[self._loops[loop][0]].patch)
        domain = _floats(border.trim.knots[[0, -1]])
        links = _ints(edge) + self._vertices_of(border) + _ints(is_against_its_edge, kind, course, loop)
        curve, tolerances, reserved, obsolete = number, _floats([0, 0]), bytes(32), _floats([UNSET, UNSET])
        return _ints(number, curve) + domain + links + tolerances + domain + reserved + obsolete

    def _loop(self, number: int) -> bytes:
        face, borders = self._loops[number]
        kind = OUTER_LOOP if borders is self._faces[face].loops[0] else INNER_LOOP
        return _ints(number) + _listed([self._trims[border] for border in borders]) + _ints(kind, face)

    def _face(self, number: int) -> bytes:
        loops = [self._loop_of[loop[0]] for loop in self._faces[number].loops]
        surface, is_reversed, material = number, False, 0
        return _ints(number) + _listed(loops) + _ints(surface, is_reversed, material)


def _course(trim: Trim, patch: Patch) -> TrimCourse:
    """The course as openNURBS sees it. It calls a polysurface invalid whose trims state another."""
    spreads = np.ptp(trim.control, axis=0)
    axis = int((spreads / [np.ptp(knots) for knots in patch.knots]).argmin())
    values, breaks = trim.control[:, axis], np.unique(patch.knots[axis])
    places = (
        (breaks[0], (TrimCourse.LOW_U, TrimCourse.LOW_V)),
        (breaks[-1], (TrimCourse.HIGH_U, TrimCourse.HIGH_V)),
        ((values.min() + values.max()) / 2, (TrimCourse.CONSTANT_U, TrimCourse.CONSTANT_V)),
    )
    for place, courses in places:
        span = breaks[:2] if place < breaks[1] else breaks[-2:] if place > breaks[-2] else breaks
        if np.abs(values - place).max() <= CONSTANT * np.ptp(span):
            is_straight = _decoded(_curve(trim)).IsLinear(max(spreads[axis], ZERO))
            return courses[axis] if is_straight else TrimCourse.ANY
    return TrimCourse.ANY


def _curve(curve: Trim) -> bytes:
    count, dimensions = curve.control.shape
    head = _ints(dimensions, curve.weights is not None, curve.degree + 1, count)
    return _spline(NURBS_CURVE, head, [curve.knots], weighted(curve.control, curve.weights))


def _surface(patch: Patch) -> bytes:
    *counts, dimensions = patch.control.shape
    head = _ints(dimensions, patch.weights is not None, *(degree + 1 for degree in patch.degrees), *counts)
    return _spline(NURBS_SURFACE, head, patch.knots, weighted(patch.control, patch.weights))


def _spline(name: UUID, head: bytes, knots: Iterable[Floats], net: Floats) -> bytes:
    """Rhino multiplies points by their weights, and leaves out the first and the last knot."""
    reserved = _ints(0, 0)
    vectors = b"".join(_ints(len(vector) - 2) + _floats(vector[1:-1]) for vector in knots)
    return _object(name, VERSION_1_0 + head + reserved + NO_BOX + vectors + _ints(net[..., 0].size) + _floats(net))


def _object(name: UUID, *data: bytes) -> ArchiveChunk:
    content = _chunk(CLASS_NAME, name.bytes_le) + _chunk(CLASS_DATA, *data) + struct.pack("<Iq", CLASS_END, 0)
    return ArchiveChunk(struct.pack("<Iq", CLASS, len(content)) + content)


def _list_chunk(parts: list[bytes], count: int) -> ArchiveChunk:
    return _chunk(LIST, VERSION_1_0, _ints(count), *parts)


def _chunk(code: int, *parts: bytes) -> ArchiveChunk:
    checksum = zlib.crc32(b"".join(part for part in parts if not isinstance(part, ArchiveChunk)))
    content = b"".join(parts) + struct.pack("<I", checksum)
    return ArchiveChunk(struct.pack("<Iq", code, len(content)) + content)


def _ints(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}i", *values)


def _listed(values: list[int]) -> bytes:
    return _ints(len(values), *values)


def _floats(values: Floats | list[float]) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def _decoded(archive: bytes) -> Any:
    versions = rhino3dm.Point(rhino3dm.Point3d(0, 0, 0)).Encode()  # Any object states those of the library.
    return rhino3dm.CommonObject.Decode(versions | {"data": b64encode(archive).decode()})
