"""Untidy lines plans of a known hull, drawn as different offices and programs would."""

from dataclasses import dataclass, fields

import ezdxf
import numpy as np
import shapely
from ezdxf.math import Matrix44

from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
from hullgeom.geometry.loft.batten import turns_of
from hullgeom.geometry.spacing import round_levels
from hullgeom.geometry.wires.polylines import beyond, girths, resampled, simplified

STATIONS = {
    "21": np.arange(21.0),
    "25": np.unique([*range(21), 0.5, 1.5, 18.5, 19.5]),
    "crowded": np.unique([*range(21), -0.25, 0.25, 0.5, 0.75, 1.5, 2.5, 17.5, 18.5, 19.25, 19.5, 19.75, 20.15]),
    "ten": 2 * np.unique([*range(11), 0.25, 0.5, 0.75, 1.5, 8.5, 9.25, 9.5, 9.75]),
}


@dataclass(frozen=True)
class Habits:
    """Each field lists its choices. `drawn` picks among them."""

    stations: str = ("21", "25", "crowded", "ten")
    unit: float = (1, 0.001, 0.05, 0.1)
    body_at: str = ("left", "right", "above", "gap", "below", "over")
    body_scale: float = (1, 1, 1, 2)
    is_one_sided: bool = (False, False, False, True)
    plan_side: int = (1, 1, -1)
    bow: int = (1, 1, 1, -1)
    entities: str = ("polyline", "pieces", "lines", "spline", "mixed")
    has_blocks: bool = (False, True)
    has_flats: bool = (True, True, False)
    has_section_labels: bool = (False, True)
    waterline_label: str = ("WL {m:g} m", "{mm:.0f} WL", "WL {m:.2f}", "")
    has_deck_lines: bool = (True, True, False)
    noise: float = (0, 0, 1e-4, 4e-4)
    bulwark: float = (0,)
    is_alone: bool = (False,)

    @classmethod
    def drawn(cls, seed, **fixed):
        random = np.random.default_rng(seed)
        return cls(**{f.name: f.default[random.integers(len(f.default))] for f in fields(cls)} | fixed)


def write_sheet(hull, path, habits, seed=0):
    pen = _Pen(habits, np.random.default_rng(seed), hull.lpp / 220)
    (aft, _, keel), (fore, width, top) = hull.bounds
    numbers = STATIONS[habits.stations]
    x = hull.ap + numbers / 20 * hull.lpp
    numbers, x = numbers[(x >= aft) & (x <= fore)], x[(x >= aft) & (x <= fore)]
    z, y = round_levels(max(keel, 0), top - 0.03 * (top - keel), 10), round_levels(0, 0.98 * width, 5)
    plan = lines_of(hull, Wanted(x, z, y))
    names = [f"{n / 2 if habits.stations == 'ten' else n:g}".replace(".5", " 1/2").removeprefix("0 ") for n in numbers]
    names = [{0: "AP", 20: "FP"}.get(n, name) for n, name in zip(numbers, names, strict=True)]
    k, gap = habits.body_scale if habits.body_at not in ("gap", "over") else 1, 8 * pen.height
    centre = {
        "left": (aft - 2 * gap - k * width, 0),
        "right": (fore + 2 * gap + k * width, 0),
        "above": (0.3 * fore, top - k * keel + 2 * gap),
        "gap": (hull.midship, 0),
        "over": (hull.midship, 0),
        "below": (0.7 * fore, keel - 2 * width - 4 * gap - k * top),
    }[habits.body_at]
    _body_plan(pen, hull, plan, names, (z, y), np.array(centre), k)
    if not habits.is_alone:
        _long_views(pen, hull, plan, names, (z, y), width + gap if habits.body_at == "gap" else 0)
    pen.furniture(hull)
    pen.document.saveas(path)
    return path


def _body_plan(pen, hull, plan, names, grid, centre, k):
    habits, (keel, top), width = pen.habits, hull.bounds[:, 2], hull.bounds[1, 1]
    sides = (1,) if habits.is_one_sided else (-1, 1)
    for number, ((x, lines), name) in enumerate(zip(plan.stations.items(), names, strict=True)):
        side = 1 if habits.is_one_sided or x >= hull.midship else -1
        for line in (line[:, 1:] if line[0, 2] < line[-1, 2] else line[::-1, 1:] for line in lines):
            if habits.bulwark and line[-1, 0] > 0:
                line = np.vstack([line, line[-1] + np.array([0, habits.bulwark])])
            if not habits.has_flats and len(flat := np.flatnonzero(np.abs(line[:, 1]) < 1e-9)) > 1:
                line = line[flat[-1] :]
            pen.curve(line * (side * k, k) + centre, block=side < 0, noise=habits.noise * width * k)
        if habits.has_section_labels and lines:
            line = max(lines, key=lambda line: line[:, 2].max())[:, 1:]
            at = resampled(line if line[0, 1] < line[-1, 1] else line[::-1], 21)[7 + 2 * (number % 4)]
            pen.text(name, at * (side * k, k) + centre + pen.random.normal(0, 0.03 * pen.height, 2), 0.4)
    for line in plan.deck_edges if habits.has_deck_lines else ():
        for side in (-1, 1):
            for part in beyond(line, 0, hull.midship, side):
                pen.curve(part[:, 1:] * (k * (side if len(sides) > 1 else 1), k) + centre)
    for z in (0, *grid[0]):
        pen.rule(centre + k * np.array([[min(sides[0], 0) * width, z], [width, z]]))
        label = habits.waterline_label.format(m=z, mm=1000 * z) if z else "BASE LINE"
        pen.text(label, np.add(centre, (k * width + pen.height, k * z)), 0.6)
    for y in {side * y for side in sides for y in (0, *grid[1], width)}:
        pen.rule(centre + k * np.array([[y, keel], [y, top]]))
    for side in sides:
        pen.rule(centre + k * np.array([[0, 0.6 * top], [side * width, 0]]))
    pen.text("CL", np.add(centre, (0, k * keel - 2 * pen.height)))


def _long_views(pen, hull, plan, names, grid, hole):
    habits, ((aft, _, keel), (fore, width, top)) = pen.habits, hull.bounds
    below = keel - 8 * pen.height - (width if habits.plan_side > 0 else 0)

    def in_profile(line, draw):
        line = line * (habits.bow, 1) + ((habits.bow < 0) * (aft + fore), 0)
        middle = hull.midship
        for part in [p for s in (-1, 1) for p in beyond(line, 0, middle + s * hole, s)] if hole else [line]:
            draw(part)

    def in_plan(line):
        return line * (habits.bow, habits.plan_side) + ((habits.bow < 0) * (aft + fore), below)

    for line in [line for cuts in (plan.buttocks, plan.profile) for lines in cuts.values() for line in lines]:
        for part in [line[:, ::2]] if habits.has_deck_lines or line[:, 1].any() else _without_deck(line[:, ::2], hull):
            in_profile(part, pen.curve)
    for line in plan.deck_edges if habits.has_deck_lines else ():
        in_profile(line[:, ::2], pen.curve)
        pen.curve(in_plan(line[:, :2]))
        if habits.bulwark:
            in_profile(line[:, ::2] + (0, habits.bulwark), pen.curve)
    for line in [line for lines in plan.waterlines.values() for line in lines]:
        pen.curve(in_plan(line[:, :2]), noise=habits.noise * width)
    for z in (0, *grid[0]):
        in_profile(np.array([[aft, z], [fore, z]]), pen.rule)
    for y in (0, *grid[1], width):
        pen.rule(in_plan(np.array([[aft, y], [fore, y]])))
    for x, name in zip(plan.stations, names, strict=True):
        in_profile(np.array([[x, keel], [x, top]]), pen.rule)
        pen.rule(line := in_plan(np.array([[x, 0], [x, width]])))
        if "." not in name:
            pen.text(name, line.min(axis=0) - (0, 2 * pen.height), block=True)


def _without_deck(outline, hull):
    """The profile from the head of the stern round the keel to the head of the stem."""
    ring = outline[:-1] if shapely.LinearRing(outline).is_ccw else outline[:0:-1]
    ring = np.roll(ring, -(ring @ (-1, 1.5)).argmax(), axis=0)
    return [ring[: (ring @ (1, 1.5)).argmax() + 1]]


class _Pen:
    """Draws in metres on a sheet with its own unit and origin."""

    def __init__(self, habits, random, height):
        self.habits, self.random, self.height = habits, random, height
        self.document = ezdxf.new("R2000" if random.integers(2) else "R2018", units=int(random.choice([0, 4, 6])))
        self._origin, self._space = random.uniform(-300, 300, 2), self.document.modelspace()
        # What goes into the inner block comes out in its place after two mirrors, a turn and a scale.
        self._inner, outer = self.document.blocks.new("INNER"), self.document.blocks.new("OUTER")
        first = outer.add_blockref("INNER", (7, -3), dxfattribs={"xscale": -2, "yscale": 2, "rotation": 30})
        second = self._space.add_blockref("OUTER", (-5, 11), dxfattribs={"extrusion": (0, 0, -1), "rotation": 30})
        self._into = Matrix44.chain(first.matrix44(), second.matrix44())
        self._into.inverse()
        self._drawn = []

    def _place(self, points, block):
        points = (np.atleast_2d(points) + self._origin) / self.habits.unit
        if block and self.habits.has_blocks:
            return self._inner, np.array([point.vec2 for point in self._into.transform_vertices(points.tolist())])
        return self._space, points

    def rule(self, line):
        space, (start, end) = self._place(line[[0, -1]], False)
        space.add_line(start.tolist(), end.tolist())

    def text(self, words, at, size=1.0, block=False):
        space, (point,) = self._place(at, block)
        height = size * self.height / self.habits.unit / (2 if space is self._inner else 1)
        if self.random.integers(3) or space is self._inner:
            space.add_text(words, height=height, rotation=-60 * (space is self._inner)).set_placement(point.tolist())
        else:
            space.add_mtext(words, {"char_height": height, "insert": point.tolist(), "attachment_point": 7})

    def curve(self, line, block=False, noise=0.0):
        if np.ptp(line, axis=0).max() < self.height / 10:
            return
        line = simplified(line, self.height / 1500)
        if noise:  # As from tracing a print: a slow wave, with the ends and the centreline kept.
            along = girths(line) / girths(line)[-1]
            line = line + np.outer(
                np.sin(np.pi * along) * np.sin(self.random.uniform(0, 9) + 7 * along), (noise, noise)
            ) * _is_curved(line)
        space, points = self._place(line, block)
        kind = self.habits.entities
        kind = self.random.choice(["polyline", "pieces", "lines", "spline"]) if kind == "mixed" else kind
        cuts = {
            "polyline": [],
            "pieces": self.random.integers(len(points), size=3),
            "lines": range(len(points)),
            "spline": np.flatnonzero((np.abs(turns_of(points)[1]) > 0.12) | _is_uneven(points)),
        }[kind]
        ends = np.unique([0, *cuts, len(points) - 1]).astype(int)
        for k in self.random.permutation(len(ends) - 1):
            piece = points[ends[k] : ends[k + 1] + 1][:: self.random.choice([1, -1])].tolist()
            if len(piece) == 2:
                space.add_line(*piece)
            elif kind == "spline" and len(piece) > 3:
                space.add_spline(piece) if self.random.integers(2) else space.add_open_spline(piece)
            else:
                space.add_lwpolyline(piece) if self.random.integers(2) else space.add_polyline2d(piece)

    def furniture(self, hull):
        """A frame, a title block with a print's scale and a logo, and a table of numbers."""
        length = hull.lpp
        low, high = np.array([-0.75, -0.95]) * length, np.array([1.75, 0.6]) * length
        space, corners = self._place([low, (high[0], low[1]), high, (low[0], high[1])], False)
        space.add_lwpolyline(corners.tolist(), close=True)
        for row, words in enumerate(["LINES PLAN", "SCALE 1:75", "SHEET 2", "DRAUGHT 4.20"]):
            y = low[1] + 3 * self.height * (row + 1)
            self.rule(np.array([[high[0] - 0.3 * length, y], [high[0], y]]))
            self.text(words, (high[0] - 0.29 * length, y - 2 * self.height))
        space.add_circle(
            self._place((high[0] - 0.05 * length, low[1] + 0.1 * length), False)[1][0].tolist(),
            3 * self.height / self.habits.unit,
        )
        for row in range(8):
            y = low[1] + 2 * self.height * (row + 2)
            self.rule(np.array([[low[0], y], [low[0] + 0.3 * length, y]]))
            for column in range(6):
                self.text(
                    f"{self.random.uniform(0, 9):.3f}" if column else str(row), (low[0] + column * length / 20, y)
                )


def _is_curved(line):
    """0 where a line runs along an axis, which a draughtsman would rule."""
    steps = np.abs(np.diff(line, axis=0))
    is_ruled = np.pad(steps.min(axis=1) < 1e-6 * steps.max(axis=1), 1)
    return ~(is_ruled[:-1] | is_ruled[1:])[:, None]


def _is_uneven(points):
    """Where a spline through the points would swing out."""
    lengths = turns_of(points)[0]
    return np.pad(np.abs(np.log(lengths[1:] / lengths[:-1])) > 1, 1)
