"""Integrals over the parts of NURBS regions that lie below planes.

Along a line of constant u, the planes are met at the roots of polynomials, and Gauss's rule applies between those.
Across the lines the result has kinks, which an adaptive rule closes in on.

There are 31 moments: each component of the normal times 1, x, y, z, x², y², z², yz, zx and xy, and the area.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel, routine

MONOMIALS, AREA, MOMENTS = 10, 30, 31
GAUSS_ORDERS = (5, 8, 12, 18, 28, 48, 96)
MOST_POINTS = 26  # In a row of a net: the highest degree that is read, plus one.
NO_ROOTS: Any = np.int64(0)  # A plain 0 would be compiled for separately.
DEEPEST, MOST_INTERVALS = 44, 3000
# How often an interval is halved in search of a waterline that falls between its lines.
DEEPEST_SEARCH_IN_A_RECTANGLE, DEEPEST_SEARCH = 16, 5


class Quadratures(NamedTuple):
    """Rows of nodes and weights on [0, 1]: Gauss's for each order, and Clenshaw and Curtis's of 17 and of 9 points."""

    gauss: Floats
    orders: Ints
    nested: Floats


class _Workspace(NamedTuple):
    """A region's net, and space to work in."""

    net: Floats
    arc: Floats
    row: Floats
    basis: Floats
    values: Floats
    slopes: Floats
    stack: Floats
    roots: Floats


def rules() -> Quadratures:
    """The tables of nodes and weights that the kernels take."""
    gauss = np.zeros((len(GAUSS_ORDERS), 2, max(GAUSS_ORDERS)))
    for k, order in enumerate(GAUSS_ORDERS):
        nodes, weights = np.polynomial.legendre.leggauss(order)
        gauss[k, :, :order] = (nodes + 1) / 2, weights / 2
    nested = np.zeros((3, 17))
    nodes = -np.cos(np.linspace(0, np.pi, 17))
    nested[0] = (nodes + 1) / 2
    for step in (1, 2):
        values = np.polynomial.legendre.legvander(nodes[::step], 16 // step)
        nested[step, ::step] = np.linalg.inv(values)[0]
    return Quadratures(gauss, np.array(GAUSS_ORDERS, dtype=np.int64), nested)


@helper
def _new_room() -> _Workspace:
    return _Workspace(
        np.empty((MOST_POINTS, 4 * MOST_POINTS)),
        np.empty((8, 2)),
        np.empty((MOST_POINTS, 8)),
        np.empty(MOST_POINTS),
        np.empty(4 * MOST_POINTS),
        np.empty(4 * MOST_POINTS),
        np.empty((DEEPEST + 2, MOST_POINTS + 2)),
        np.empty(4 * MOST_POINTS),
    )


@helper
def _load(room: _Workspace, points: Floats, cell: Ints, arc: Floats, swapped: bool) -> tuple[int, int]:
    """Copy a region in, and return its degrees. Swapping u and v also reverses one of them, to keep the normal."""
    first, p, q = cell[0], cell[1], cell[2]
    for i in range(p + 1):
        for j in range(q + 1):
            for k in range(4):
                room.net[q - j if swapped else i, 4 * (i if swapped else j) + k] = points[first + i * (q + 1) + j, k]
    for i in range(8):
        room.arc[i, 0], room.arc[i, 1] = arc[i, 0], arc[i, 1]
    return (q, p) if swapped else (p, q)


@helper
def _fill_basis(basis: Floats, degree: int, t: float) -> None:
    basis[0] = 1.0
    for level in range(1, degree + 1):
        carried = 0.0
        for k in range(level):
            basis[k], carried = carried + (1 - t) * basis[k], t * basis[k]
        basis[level] = carried


@helper
def _evaluate(room: _Workspace, table: Floats, columns: int, degree: int, t: float) -> None:
    """Fill `room.values` and `room.slopes` from the Bézier functions in the first columns of a table."""
    basis, values, slopes = room.basis, room.values, room.slopes
    _fill_basis(basis, degree - 1, t)
    for column in range(columns):
        start = rise = 0.0
        for k in range(degree):
            start += basis[k] * table[k, column]
            rise += basis[k] * (table[k + 1, column] - table[k, column])
        values[column], slopes[column] = start + t * rise, degree * rise


@routine
def _take_line(room: _Workspace, p: int, q: int, t: float) -> tuple[float, float, float]:
    """Fill `room.row` with the line below the arc's point at `t`, and its slope along u. Returns u, v and du/dt."""
    _evaluate(room, room.arc, room.arc.shape[1], len(room.arc) - 1, t)
    u, top, speed = room.values[0], room.values[1], room.slopes[0]
    _evaluate(room, room.net, 4 * (q + 1), p, u)
    for j in range(q + 1):
        for k in range(4):
            room.row[j, k], room.row[j, 4 + k] = room.values[4 * j + k], room.slopes[4 * j + k]
    return u, top, speed


@helper
def _add_point(room: _Workspace, q: int, v: float, weight: float, sums: Floats) -> None:
    _evaluate(room, room.row, room.row.shape[1], q, v)
    at, along_v = room.values, room.slopes
    x, y, z, w, xu, yu, zu, wu = at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]
    xv, yv, zv, wv = along_v[0], along_v[1], along_v[2], along_v[3]
    x, y, z, weight = x / w, y / w, z / w, weight / (w * w)
    xu, yu, zu, xv, yv, zv = xu - x * wu, yu - y * wu, zu - z * wu, xv - x * wv, yv - y * wv, zv - z * wv
    nx, ny, nz = yu * zv - zu * yv, zu * xv - xu * zv, xu * yv - yu * xv
    for k, term in enumerate((1.0, x, y, z, x * x, y * y, z * z, y * z, z * x, x * y)):
        sums[k] += weight * nx * term
        sums[MONOMIALS + k] += weight * ny * term
        sums[2 * MONOMIALS + k] += weight * nz * term
    sums[AREA] += weight * math.sqrt(nx * nx + ny * ny + nz * nz)


@routine
def _add_stretch(
    room: _Workspace, q: int, start: float, end: float, rule: Floats, order: int, weight: float, sums: Floats
) -> None:
    for k in range(order):
        _add_point(room, q, start + (end - start) * rule[0, k], weight * (end - start) * rule[1, k], sums)


@helper
def _over(table: Floats, row: int, column: int, plane: Floats) -> float:
    """The height of the homogeneous point in a table above a plane (nx, ny, nz, height), times its weight."""
    x, y, z, w = table[row, column], table[row, column + 1], table[row, column + 2], table[row, column + 3]
    return x * plane[0] + y * plane[1] + z * plane[2] - w * plane[3]  # type: ignore[no-any-return]


@routine
def _halve(values: Floats, rest: Floats, degree: int, t: float) -> None:
    """Cut a Bézier function at `t`. The first part stays in `values`, and the second goes to `rest`."""
    for level in range(1, degree + 1):
        rest[degree - level + 1] = values[degree]
        for k in range(degree, level - 1, -1):
            values[k] = values[k - 1] + t * (values[k] - values[k - 1])
    rest[0] = values[degree]


@helper
def _only_root(basis: Floats, values: Floats, degree: int) -> float:
    """The root of a Bézier function that changes its sign once, by Newton's method within a bracket."""
    low, high, t = 0.0, 1.0, values[0] / (values[0] - values[degree])
    for _ in range(60):
        _fill_basis(basis, degree - 1, t)
        value = slope = 0.0
        for k in range(degree):
            value += basis[k] * (values[k] + t * (values[k + 1] - values[k]))
            slope += basis[k] * degree * (values[k + 1] - values[k])
        low, high = (t, high) if (value < 0) == (values[0] < 0) else (low, t)
        if abs(value) <= 1e-15 * abs(slope) or high - low <= 1e-15:
            break
        t = t - value / slope if low < t - value / slope < high else (low + high) / 2
    return float(t)


@routine
def _add_roots(room: _Workspace, q: int, top: float, count: int) -> int:
    """Add to `room.roots` those of the function in `room.stack[0]`, as shares of `top`. Returns their new number."""
    stack = room.stack
    _halve(stack[0], stack[1], q, top)
    stack[0, -2], stack[0, -1], depth = 0.0, 1.0, 0
    while depth >= 0 and count < len(room.roots) - 1:
        values, start, width = stack[depth], stack[depth, -2], stack[depth, -1]
        changes = 0
        for j in range(q):
            changes += (values[j] < 0) != (values[j + 1] < 0)
        if changes > 1 and width > 1e-12:
            _halve(values, stack[depth + 1], q, 0.5)
            values[-1], stack[depth + 1, -2], stack[depth + 1, -1] = width / 2, start + width / 2, width / 2
            depth += 1
            continue
        if changes % 2:
            root, at = start + width * _only_root(room.basis, values, q), count
            while at > 0 and room.roots[at - 1] > root:
                room.roots[at], at = room.roots[at - 1], at - 1
            room.roots[at], count = root, count + 1
        depth -= 1
    return count


@routine
def _add_wet(
    room: _Workspace, q: int, top: float, planes: Floats, rule: Floats, order: int, weight: float, sums: Floats
) -> int:
    """Integrate along `room.row` where it is below all the planes. Returns how often it meets them."""
    count: int = NO_ROOTS
    for number in range(len(planes)):
        for j in range(q + 1):
            room.stack[0, j] = _over(room.row, j, 0, planes[number])
        count = _add_roots(room, q, top, count)
    room.roots[count], start = 1.0, 0.0
    for k in range(count + 1):
        end, is_wet = top * room.roots[k], True
        _fill_basis(room.basis, q, (start + end) / 2)
        for number in range(len(planes)):
            height = 0.0
            for j in range(q + 1):
                height += room.basis[j] * _over(room.row, j, 0, planes[number])
            is_wet &= height < 0
        if is_wet:
            _add_stretch(room, q, start, end, rule, order, weight, sums)
        start = end
    return count


@routine
def _may_meet(room: _Workspace, p: int, q: int, low: float, high: float, top: float, plane: Floats) -> bool:
    """Whether a plane can meet the cell between two u and below a v. It cannot if no row of that part's net does."""
    net, spare = np.empty((p + 1, q + 1)), room.stack[1]
    for j in range(q + 1):
        column = room.stack[0]
        for i in range(p + 1):
            column[i] = _over(room.net, i, 4 * j, plane)
        _halve(column, spare, p, high)
        _halve(column, spare, p, low / high if high else 0.0)
        for i in range(p + 1):
            net[i, j] = spare[i]
    for i in range(p + 1):
        for j in range(q + 1):
            room.stack[0, j] = net[i, j]
        if (net[i, 0] < 0) != (net[0, 0] < 0) or _add_roots(room, q, top, NO_ROOTS):
            return True
    return False


@routine
def _add_cut(
    room: _Workspace, p: int, q: int, planes: Floats, tables: Quadratures, level: int, allowed: float, sums: Floats
) -> float:
    """Add the moments of a region that the planes may cross. Returns an estimate of their error."""
    fine, coarse, line = np.empty(MOMENTS), np.empty(MOMENTS), np.empty(MOMENTS)
    searches = DEEPEST_SEARCH_IN_A_RECTANGLE if room.arc[0, 1] == room.arc[7, 1] == 1 else DEEPEST_SEARCH
    start, depth, number, missed, intervals = 0.0, 0, 0, 0.0, 0
    while start < 1:
        width, met, low, high, highest = 0.5**depth, 0, math.inf, -math.inf, 0.0
        fine[:], coarse[:] = 0.0, 0.0
        for k in range(tables.nested.shape[1]):
            u, top, speed = _take_line(room, p, q, start + width * tables.nested[0, k])
            low, high, highest = min(low, u), max(high, u), max(highest, top)
            line[:] = 0.0
            met += _add_wet(room, q, top, planes, tables.gauss[level], tables.orders[level], speed * width, line)
            for m in range(MOMENTS):
                fine[m] += tables.nested[1, k] * line[m]
                coarse[m] += tables.nested[2, k] * line[m]
        error, intervals = _difference(fine, coarse), intervals + 1
        is_unsure = error > allowed
        if not met and depth < searches:
            for k in range(len(planes)):
                is_unsure = is_unsure or _may_meet(room, p, q, low, high, highest, planes[k])
        if is_unsure and depth < DEEPEST and intervals < MOST_INTERVALS:
            depth, number = depth + 1, 2 * number
            continue
        for m in range(MOMENTS):
            sums[m] += fine[m]
        missed, number = missed + error, number + 1
        while depth and number % 2 == 0:
            depth, number = depth - 1, number // 2
        start = number * 0.5**depth
    return missed


@helper
def _difference(a: Floats, b: Floats) -> float:
    largest = 0.0
    for m in range(MOMENTS):
        largest = max(largest, abs(a[m] - b[m]))
    return largest


@kernel
def whole_moments(
    points: Floats, cells: Ints, arcs: Floats, tables: Quadratures, allowed: float
) -> tuple[Floats, Ints, Floats]:
    """For each region its moments, the Gauss rule that gives them within `allowed`, and an estimate of their error."""
    moments, levels, missed = (
        np.zeros((len(cells), MOMENTS)),
        np.zeros(len(cells), dtype=np.int64),
        np.zeros(len(cells)),
    )
    room, before = _new_room(), np.zeros(MOMENTS)
    for region in range(len(cells)):
        p, q = _load(room, points, cells[region], arcs[region], False)
        sums = moments[region]
        for level, order in enumerate(tables.orders):
            rule = tables.gauss[level]
            for m in range(MOMENTS):
                before[m], sums[m] = sums[m], 0.0
            for k in range(order):
                _, top, speed = _take_line(room, p, q, rule[0, k])
                _add_stretch(room, q, 0.0, top, rule, order, speed * rule[1, k], sums)
            levels[region], missed[region] = level, _difference(sums, before)
            if level and missed[region] <= allowed:
                break
    return moments, levels, missed


@kernel
def wet_moments(
    points: Floats, cells: Ints, arcs: Floats, levels: Ints, planes: Floats, tables: Quadratures, allowed: float
) -> tuple[Floats, Floats]:
    """For each region, the moments of what lies below all the planes, and an estimate of their error."""
    moments, missed, room = np.zeros((len(cells), MOMENTS)), np.zeros(len(cells)), _new_room()
    for region in range(len(cells)):
        first, p, q = cells[region]
        corners = (first, first + q, first + p * (q + 1), first + p * (q + 1) + q)
        a, b = _over(points, corners[0], 0, planes[0]), _over(points, corners[1], 0, planes[0])
        c, d = _over(points, corners[2], 0, planes[0]), _over(points, corners[3], 0, planes[0])
        # Lines that cross the waterline give a smoother result than lines that run along it.
        arc = arcs[region]
        is_whole = arc[0, 0] == 0 and arc[-1, 0] == 1
        for k in range(len(arc)):
            is_whole = is_whole and arc[k, 1] == 1
        p, q = _load(room, points, cells[region], arc, is_whole and abs(c + d - a - b) > abs(b + d - a - c))
        missed[region] = _add_cut(room, p, q, planes, tables, levels[region], allowed, moments[region])
    return moments, missed
