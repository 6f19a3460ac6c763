"""The curves, the text and the dimensions of DXF entities, in world coordinates."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from ezdxf.math import Vec3, open_uniform_knot_vector
from ezdxf.tools.text import plain_mtext

from hullgeom.arguments import Floats, Ints
from hullgeom.converters.contents import Dimension, Text
from hullgeom.geometry.mesh import sag
from hullgeom.geometry.nurbs.trimming import require_spline
from hullgeom.geometry.patch import Trim

# Arcs are cut into steps of this angle, whose chords stray by 4e-5 of the radius.
STEP = math.radians(1)
# A letter is about this share of its height wide.
LETTER = 0.8
LONGEST_TEXT = 2000
# A polyline strays from its spline by about this share of the spline's size.
STRAYS = 1e-5
# A span is sampled in so many steps to see how it bends, which is enough to find both bends of an S.
TRIAL_STEPS = 8
# Thousands of splines share so many points, and are cut more coarsely, so that memory stays within bounds.
MOST_SPLINE_POINTS = 1_500_000
POINTS_AT_ONCE = 50_000
# The pull of a fit point at least halves at each next one, so after so many a closed spline forgets where it began.
OVERLAP = 30
LINEAR, ALIGNED = 0, 1
# Within a dimension's picture, places that differ by less than this share of its size are the same.
SAME_PLACE = 1e-4


def curve_of(entity: Any) -> Floats | None:
    """A polyline with the shape (n, 3), if the entity is a curve. Splines are cut together, by `flattened`."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz])
    if kind in ("ARC", "CIRCLE"):
        start, end = np.radians([dxf.start_angle, dxf.end_angle] if kind == "ARC" else [0, 360])
        return _in_the_world(entity, _conic(np.array(dxf.center.xyz), abs(dxf.radius) * np.eye(3)[:2], start, end))
    if kind == "ELLIPSE":
        axes = np.array([dxf.major_axis.xyz, entity.minor_axis.xyz])
        return _conic(np.array(dxf.center.xyz), axes, dxf.start_param, dxf.end_param)
    if kind == "LWPOLYLINE":
        rows = np.array(entity.lwpoints.values, dtype=float).reshape(-1, 5)[:, (0, 1, 4)]
        return _in_the_world(entity, _bulged(rows, float(dxf.elevation), is_closed=entity.closed))
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A splined polyline holds its frame as well as its fitted points.
        vertices = [each for each in entity.vertices if not each.dxf.get("flags", 0) & each.SPLINE_FRAME_CONTROL_POINT]
        points = np.array([each.dxf.location.xyz for each in vertices]).reshape(-1, 3)
        if entity.is_3d_polyline or not len(points):
            return np.vstack([points, points[: int(entity.is_closed)]])
        rows = np.column_stack([points[:, :2], [each.dxf.get("bulge", 0) for each in vertices]])
        return _in_the_world(entity, _bulged(rows, dxf.elevation.z or points[0, 2], is_closed=entity.is_closed))
    return None


def _in_the_world(entity: Any, points: Floats) -> Floats:
    if not entity.dxf.hasattr("extrusion"):
        return points
    axes = entity.ocs()
    return points @ np.array([axes.ux.xyz, axes.uy.xyz, axes.uz.xyz]) if axes.transform else points


def _conic(centre: Floats, axes: Floats, start: float, end: float) -> Floats:
    sweep = (end - start) % math.tau or math.tau * (end != start)
    angles = np.linspace(start, start + sweep, max(math.ceil(sweep / STEP), 4) + 1)
    points: Floats = centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ axes
    if sweep > math.tau - 1e-9:
        points[-1] = points[0]
    return points


def _bulged(rows: Floats, elevation: float, *, is_closed: bool) -> Floats:
    """Rows of x, y and the bulge, which is the tangent of a quarter of the angle of the arc to the next point."""
    if is_closed:
        rows = np.vstack([rows, rows[:1]])
    if not rows[:, 2].any():
        return np.add(rows, (0, 0, elevation))
    places, parts, done = rows[:, 0] + 1j * rows[:, 1], [], 0
    for k in np.flatnonzero(np.abs(rows[:-1, 2]) > 1e-7).tolist():
        sweep = 4 * math.atan(rows[k, 2])
        turns = np.exp(1j * np.linspace(0, sweep, max(math.ceil(abs(sweep) / STEP), 4) + 1)[1:-1])
        parts += [
            places[done : k + 1],
            places[k] + (places[k + 1] - places[k]) * (turns - 1) / (np.exp(1j * sweep) - 1),
        ]
        done = k + 1
    places = np.concatenate([*parts, places[done:]])
    return np.column_stack([places.real, places.imag, np.full(len(places), elevation)])


def spline_of(entity: Any) -> Trim:
    """The NURBS curve of a SPLINE."""
    dxf = entity.dxf
    if not entity.control_point_count():
        points = Vec3.list(np.array(entity.fit_points).tolist())
        return _through(points, dxf.get("start_tangent"), dxf.get("end_tangent"), is_closed=entity.closed)
    control, degree = np.array(entity.control_points.values, dtype=float).reshape(-1, 3), dxf.degree
    if not 0 < degree < len(control):
        raise ValueError("the degree does not fit the control points")
    knots = np.array(entity.knots or open_uniform_knot_vector(len(control), degree + 1), dtype=float)
    # Knots that are meant to be equal may fall by a rounding error.
    if len(knots) and ((rising := np.maximum.accumulate(knots)) - knots).max() <= dxf.knot_tolerance:
        knots = rising
    weights = np.array(entity.weights, dtype=float) if len(entity.weights) else None
    require_spline(control, [knots], [degree], weights)
    return Trim(control, knots, degree, weights)


def _through(points: list[Vec3], start: Vec3 | None, end: Vec3 | None, *, is_closed: bool) -> Trim:
    """The cubic that CAD programs draw through fit points, with the length of the chords as its parameter."""
    if is_closed:
        points = [*points, points[0]]
    points = [points[0], *(point for before, point in pairwise(points) if point.xyz != before.xyz)]
    if len(points) == 1:
        return Trim(np.array([points[0].xyz] * 2), np.array([0.0, 0, 1, 1]), 1)
    if is_closed and not (start or end):
        around = [points[k % (len(points) - 1)] for k in range(-OVERLAP, len(points) + OVERLAP)]
        slopes = _slopes(around, None, None)[OVERLAP:-OVERLAP]
    else:
        slopes = _slopes(points, start, end)
    chords = [first.distance(second) for first, second in pairwise(points)]
    control = [points[0].xyz]
    for k, chord in enumerate(chords):
        handles = points[k] + slopes[k] * (chord / 3), points[k + 1] - slopes[k + 1] * (chord / 3)
        control += [handles[0].xyz, handles[1].xyz, points[k + 1].xyz]
    knots = [place for place in accumulate(chords, initial=0.0) for _ in range(3)]
    return Trim(np.array(control), np.array([0.0, *knots, knots[-1]]), 3)


def _slopes(points: list[Vec3], start: Vec3 | None, end: Vec3 | None) -> list[Vec3]:
    """The derivatives that make curvature continuous. An end follows its tangent, or else has no curvature."""
    chords = [first.distance(second) for first, second in pairwise(points)]
    along = [(second - first) / chord for (first, second), chord in zip(pairwise(points), chords, strict=True)]
    # Each row of the tridiagonal system holds the factors below, on and above the diagonal, and the right side.
    rows = [(0.0, 1.0, 0.0, start.normalize()) if start else (0.0, 2.0, 1.0, along[0] * 3)]
    for k, (before, after) in enumerate(pairwise(chords)):
        rows.append((after, 2 * (before + after), before, (along[k] * after + along[k + 1] * before) * 3))
    rows.append((0.0, 1.0, 0.0, end.normalize()) if end else (1.0, 2.0, 0.0, along[-1] * 3))
    ratios, slopes = [0.0], [Vec3()]
    for below, on, above, side in rows:
        pivot = on - below * ratios[-1]
        ratios.append(above / pivot)
        slopes.append((side - slopes[-1] * below) / pivot)
    for k in range(len(rows) - 1, 0, -1):
        slopes[k] -= slopes[k + 1] * ratios[k]
    return slopes[1:]


def flattened(splines: Sequence[Trim]) -> list[Floats]:
    """A polyline for each spline. Those of one degree are evaluated together, which is many times faster."""
    by_degree = defaultdict(list)
    for k, spline in enumerate(splines):
        by_degree[spline.degree].append(k)
    lines: dict[int, Floats] = {}
    for numbers in by_degree.values():
        spans = _Spans([splines[k] for k in numbers])
        lines.update(zip(numbers, spans.polylines(MOST_SPLINE_POINTS * len(numbers) / len(splines)), strict=True))
    return [lines[k] for k in range(len(splines))]


class _Spans:
    """The knot spans of splines of one degree."""

    def __init__(self, splines: Sequence[Trim]) -> None:
        self._degree = degree = splines[0].degree
        counts = np.array([len(spline.control) for spline in splines])
        firsts, owners = np.cumsum(counts) - counts, np.repeat(np.arange(len(splines)), counts)
        control = np.concatenate([spline.control for spline in splines])
        self._sizes = (np.maximum.reduceat(control, firsts) - np.minimum.reduceat(control, firsts)).max(axis=1)
        # Measured from its first control point, a spline in a plane of constant x, y or z stays exactly in it.
        self._origins = control[firsts]
        weights = np.concatenate([np.ones(len(s.control)) if s.weights is None else s.weights for s in splines])
        self._net = np.column_stack([(control - self._origins[owners]) * weights[:, None], weights])
        self._knots = np.concatenate([spline.knots for spline in splines])
        # A span is known by its last control point, and by the knot at which it starts.
        lasts = np.arange(len(control))
        starts = lasts + owners * (degree + 1)
        is_span = (lasts - firsts[owners] >= degree) & (self._knots[starts + 1] != self._knots[starts])
        self._lasts, self._starts, self._owners = lasts[is_span], starts[is_span], owners[is_span]

    def polylines(self, most_points: float) -> list[Floats]:
        """Each span is cut into equal steps, as many as its sharpest bend needs."""
        spans, shares = np.arange(len(self._owners)), np.linspace(0, 1, TRIAL_STEPS + 1)
        trial = np.stack([self._at(spans, np.full(len(spans), share)) for share in shares])
        sags = np.max([sag(*trial[k : k + 3]) for k in range(TRIAL_STEPS - 1)], axis=0)
        # A sag grows with the square of the step, and those measured are over two trial steps.
        needed = np.nan_to_num(TRIAL_STEPS / 2 * np.sqrt(sags / (STRAYS * self._sizes[self._owners])), posinf=0)
        steps = np.maximum(np.ceil(needed * most_points / max(needed.sum(), most_points)), 1).astype(np.int64)
        is_last = np.diff(self._owners, append=-1) != 0
        ends = np.cumsum(counts := steps + is_last)
        spans = np.repeat(spans, counts)
        points = self._at(spans, (np.arange(ends[-1]) - (ends - counts)[spans]) / steps[spans])
        return [points[start:end] for start, end in pairwise([0, *ends[is_last].tolist()])]

    def _at(self, spans: Ints, shares: Floats) -> Floats:
        chunks = (slice(k, k + POINTS_AT_ONCE) for k in range(0, len(spans), POINTS_AT_ONCE))
        return np.concatenate([self._de_boor(spans[chunk], shares[chunk]) for chunk in chunks])

    def _de_boor(self, spans: Ints, shares: Floats) -> Floats:
        degree, starts, lasts = self._degree, self._starts[spans], self._lasts[spans]
        knots = {k: self._knots[starts + k] for k in range(1 - degree, degree + 1)}
        places = knots[0] + shares * (knots[1] - knots[0])
        net = [self._net[lasts - degree + k] for k in range(degree + 1)]
        for level in range(1, degree + 1):
            for k in range(degree, level - 1, -1):
                low, high = knots[k - degree], knots[k + 1 - level]
                net[k] = net[k - 1] + ((places - low) / (high - low))[:, None] * (net[k] - net[k - 1])
        points: Floats = self._origins[self._owners[spans]] + net[-1][:, :3] / net[-1][:, 3:]
        return points


def text_of(entity: Any) -> Text | None:
    """The words and the place of a TEXT, an MTEXT or an attribute."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "MTEXT":
        words, height, angle = entity.plain_text()[:LONGEST_TEXT], dxf.char_height, math.radians(entity.get_rotation())
        down, across = divmod(min(max(dxf.attachment_point, 1), 9) - 1, 3)
        anchor, shares = np.array(dxf.insert.xyz), ((1 - across) / 2, (down - 1) / 2)
    elif kind in ("TEXT", "ATTRIB"):
        words, height, angle = entity.plain_text()[:LONGEST_TEXT], dxf.height, math.radians(dxf.rotation)
        is_aligned = (dxf.halign in (1, 2, 4) or (not dxf.halign and dxf.valign)) and dxf.hasattr("align_point")
        anchor = np.array((dxf.align_point if is_aligned else dxf.insert).xyz)
        shares = ({1: 0, 2: -0.5, 4: 0}.get(dxf.halign, 0.5), {2: 0, 3: -0.5}.get(dxf.valign, 0.5 * (dxf.halign != 4)))
    else:
        return None
    if not (words := words.strip()):
        return None
    offset = complex(shares[0] * LETTER * max(map(len, words.splitlines())), shares[1]) * height * np.exp(1j * angle)
    points = np.array([anchor, np.add(anchor, (offset.real, offset.imag, 0))])
    anchor, middle = points if kind == "MTEXT" else _in_the_world(entity, points)
    return Text(words, anchor, middle, float(height), angle)


def leader_texts(entity: Any) -> list[Text]:
    """The words of a MULTILEADER, set at the tip of each of its arrows, since that is what they name."""
    context = entity.context
    if context.mtext is None:
        words, place = " ".join(each.text for each in entity.block_attribs), context.base_point
    else:
        words, place = context.mtext.default_content, context.mtext.insert
    if not (words := _plain(words)):
        return []
    tips = [line.vertices[0] for leader in context.leaders for line in leader.lines if line.vertices]
    return [Text(words, np.array(tip.xyz), np.array(tip.xyz), float(context.char_height)) for tip in tips or [place]]


def _plain(formatted: str) -> str:
    return str(plain_mtext(formatted[:LONGEST_TEXT])).strip()


def dimension_of(entity: Any) -> Dimension | None:
    """What a DIMENSION measures and shows, if it is linear or aligned."""
    if entity.dimtype not in (LINEAR, ALIGNED):
        return None
    dxf = entity.dxf
    first, second = Vec3(dxf.defpoint2), Vec3(dxf.defpoint3)
    if first.isclose(second):
        return None
    if entity.dimtype == ALIGNED:
        direction = (second - first).normalize()
    else:
        direction = entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.get("angle", 0)))
    on_the_line = Vec3(dxf.get("defpoint", first))
    start, end = (on_the_line + direction * direction.dot(point - on_the_line) for point in (first, second))
    return Dimension(np.array(start.xyz), np.array(end.xyz), _shown(entity, start.distance(end)))


def _shown(dimension: Any, length: float) -> str:
    """The words in a dimension's picture or, where it has none, those that its style would give."""
    pattern = dimension.dxf.get("text") or "<>"
    if "<>" not in pattern:
        return _plain(pattern)
    picture = dimension.doc.blocks.get(dimension.dxf.get("geometry") or "*") or ()
    if text := next(filter(None, map(text_of, picture)), None):
        return text.words
    style = dimension.override()
    # A negative factor applies in paper space only.
    factor = style.get("dimlfac") or 1.0
    if factor < 0:
        factor = -factor if dimension.dxf.paperspace else 1.0
    number = np.format_float_positional(length * factor, precision=max(int(style.get("dimdec", 4)), 0), trim="-")
    suffix = style.get("dimpost") or ""
    return _plain(pattern.replace("<>", suffix.replace("<>", number) if "<>" in suffix else number + suffix))


def pictured_dimension(picture: Any) -> Dimension | None:
    """The linear dimension of which only the block is left: its definition points, its lines and its words.

    It runs in the direction in which the points lie at just two places, each with an extension line.
    """
    points = np.array([each.dxf.location.xyz for each in picture if each.dxftype() == "POINT"])
    lines = np.array([(each.dxf.start.xyz, each.dxf.end.xyz) for each in picture if each.dxftype() == "LINE"])
    text = next(filter(None, map(text_of, picture)), None)
    if text is None or len(points) < 2 or not len(lines):
        return None
    slack = SAME_PLACE * np.ptp(points, axis=0).max()
    for start, end in lines:
        direction = (end - start) / np.linalg.norm(end - start)
        places, line_places = (points - start) @ direction, (lines - start) @ direction
        low, high = places.min(), places.max()
        is_at_two_places = high - low > slack and np.minimum(places - low, high - places).max() < slack
        if is_at_two_places and all(np.abs(line_places - place).max(axis=1).min() < slack for place in (low, high)):
            return Dimension(start + low * direction, start + high * direction, text.words)
    return None
