"""Compiled twins of functions in `topology`, for a batch of many hulls. The answers agree to the last bit."""

from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel
from hullgeom.geometry.mesh.triangle import area_vector, cone_volume, corners_of

# Multiplying by 2⁶⁴ over the golden ratio spreads every bit of a number over the upper bits of the product (Knuth).
SCATTER = np.uint64(0x9E3779B97F4A7C15)
HALF_THE_BITS = np.uint64(32)


@kernel
def distinct_rows(points: Any) -> tuple[Ints, Ints]:
    """The rows that repeat no earlier one, and for each row its place among those. They are found in a hash table."""
    bits, size = points.view(np.uint64), 2
    while size < 2 * len(points):
        size *= 2
    table = np.full(size, -1, dtype=np.int32)
    kept, index, count = np.empty(len(points), dtype=np.int64), np.empty(len(points), dtype=np.int64), 0
    for row in range(len(points)):
        slot = _hash_of(bits, row) & (size - 1)
        while table[slot] >= 0 and not _are_equal(bits, row, kept[table[slot]]):
            slot = (slot + 1) & (size - 1)
        if table[slot] < 0:
            table[slot], kept[count] = count, row
            count += 1
        index[row] = table[slot]
    return kept[:count], index


@helper
def _hash_of(bits: Any, row: int) -> Any:
    mixed = np.uint64(0)
    for column in range(bits.shape[1]):
        mixed ^= bits[row, column]
        mixed = (mixed ^ (mixed >> HALF_THE_BITS)) * SCATTER
    return np.int64(mixed >> HALF_THE_BITS)


@helper
def _are_equal(bits: Any, one: int, other: int) -> bool:
    are_equal = True
    for column in range(bits.shape[1]):
        are_equal &= bits[one, column] == bits[other, column]
    return are_equal


@kernel
def face_vectors(vertices: Floats, faces: Ints) -> Floats:
    """Each face's outward normal, as long as its area."""
    vectors = np.empty((len(faces), 3))
    for face in range(len(faces)):
        a, b, c = corners_of(vertices, faces, face)
        vectors[face, 0], vectors[face, 1], vectors[face, 2] = area_vector(a, b, c)
    return vectors


@kernel
def face_centres(vertices: Floats, faces: Ints) -> Floats:
    """The centre of each face."""
    centres = np.empty((len(faces), 3))
    for face in range(len(faces)):
        a, b, c = corners_of(vertices, faces, face)
        for axis in range(3):
            centres[face, axis] = (a[axis] + b[axis] + c[axis]) / 3
    return centres


@kernel
def face_cones(vertices: Floats, faces: Ints, apex: Floats) -> Floats:
    """The signed volume of the cone from a point to each face."""
    moved, volumes = np.empty_like(vertices), np.empty(len(faces))
    for vertex in range(len(vertices)):
        for axis in range(3):
            moved[vertex, axis] = vertices[vertex, axis] - apex[axis]
    for face in range(len(faces)):
        a, b, c = corners_of(moved, faces, face)
        volumes[face] = cone_volume(a, b, c)
    return volumes


@kernel
def sorted_sides(start: Ints, end: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The `order`, `first`, `count`, `index` and `balance` of `Edges`."""
    sides, vertex_count = len(start), 0
    lower, higher = np.empty_like(start), np.empty_like(start)
    for side in range(sides):
        lower[side], higher[side] = min(start[side], end[side]), max(start[side], end[side])
        vertex_count = max(vertex_count, higher[side] + 1)
    by_higher = sorted_by(higher, np.arange(sides), vertex_count)[0]
    order = sorted_by(lower, by_higher, vertex_count)[0]

    first, index = np.empty_like(start), np.empty_like(start)
    count, balance = np.zeros_like(start), np.zeros_like(start)
    edges = 0
    for place, side in enumerate(order):
        before = order[place - 1]
        if place == 0 or lower[side] != lower[before] or higher[side] != higher[before]:
            first[edges] = place
            edges += 1
        index[side] = edges - 1
        count[edges - 1] += 1
        balance[edges - 1] += 1 if start[side] < end[side] else -1
    return order, first[:edges], count[:edges], index, balance[:edges]


@helper
def sorted_by(keys: Ints, items: Ints, key_count: int) -> tuple[Ints, Ints]:
    """Items sorted by their keys, by counting; and where each key's items begin, with their number at the end.

    Items with equal keys stay in their order.
    """
    begins = np.zeros(key_count + 2, dtype=np.int64)
    for item in items:  # An unsigned index spares the test for counting from the end.
        begins[np.uint64(keys[np.uint64(item)] + 2)] += 1
    total = 0
    for key in range(len(begins)):
        total += begins[key]
        begins[key] = total
    ordered = np.empty_like(items)
    for item in items:  # Each entry moves on from the beginning of one key's items to that of the next.
        entry = np.uint64(keys[np.uint64(item)] + 1)
        ordered[np.uint64(begins[entry])] = item
        begins[entry] += 1
    return ordered, begins[:-1]


@kernel
def components(count: int, first: Ints, second: Ints) -> Ints:
    """Number the connected groups of `count` items in the order of their lowest items, given the joined pairs."""
    towards = np.arange(count)  # Each item points to a lower one of its group, and the lowest to itself.
    for pair in range(len(first)):
        one, other = _lowest(towards, first[pair]), _lowest(towards, second[pair])
        towards[max(one, other)] = min(one, other)
    group, groups = np.empty(count, dtype=np.int64), 0
    for item in range(count):
        group[item] = groups if towards[item] == item else group[towards[item]]
        groups += towards[item] == item
    return group


@helper
def _lowest(towards: Ints, item: int) -> int:
    while towards[item] != item:
        towards[item] = towards[towards[item]]  # That halves the way for the next search.
        item = towards[item]
    return item
