"""The three views. The profile lies on the ship's own x and z, with the plan below it and the body plan to its left."""

from collections import defaultdict

import numpy as np

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.sheet import Meaning, Sheet
from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.wireframe.polylines import beyond

# The room between two views and round them, in heights of the text.
BETWEEN, AROUND = 13, 5
EDGES = ("PROFILE", "DECK_EDGE", "KNUCKLES")
EDGE_MEANINGS = {"DECK_EDGE": Meaning(Role.DECK), "KNUCKLES": Meaning(Role.KNUCKLE)}


def station_number(hull: Hull, x: float) -> str:
    """The number of the station at an x, from 0 at the aft perpendicular to 20 at the fore one."""
    return f"{round(20 * (x - hull.ap) / hull.lpp, 2) + 0.0:g}"


class Views:
    """Where the views lie for a height of the text, and how they are drawn."""

    def __init__(self, hull: Hull, plan: LinesPlan, text_height: float) -> None:
        self._hull, self._plan, self._gap = hull, plan, text_height
        (self._aft, starboard, self._keel), (self._fore, self._port, self._top) = hull.bounds.tolist()
        self._starboard = 0.0 if plan.symmetric else starboard
        self._left, self._right = -self._port, self._port if plan.symmetric else -starboard
        self._plan_at = self._keel - BETWEEN * text_height - self._port
        self._body_at = self._aft - BETWEEN * text_height - self._right
        self._senses = (1, -1) if plan.symmetric else (1,)
        # A diagonal is drawn at its true distance from the centreplane, on the far side of the plan.
        self._diagonals_at = self._plan_at + self._starboard - (0 if plan.symmetric else BETWEEN * text_height)
        self._stretch = float(np.hypot(1, plan.fall))
        reach = max((line[:, 1].max() for lines in plan.diagonals.values() for line in lines), default=0.0)
        self._bottom = self._diagonals_at - self._stretch * reach if reach else self._plan_at + self._starboard

    def bounds(self) -> Floats:
        """The box round the views and their labels."""
        low, high = (self._body_at + self._left, self._bottom), (self._fore, self._top)
        box: Floats = np.array([low, high]) + AROUND * self._gap * np.array([[-0.6, -1], [0.6, 1.2]])
        return box

    def draw(self, sheet: Sheet) -> None:
        """Draw the three views on a sheet. The grids come first, since their labels have fixed places."""
        self._grids(sheet)
        self._profile(sheet)
        self._half_breadths(sheet)
        self._body_plan(sheet)

    def _grids(self, sheet: Sheet) -> None:
        plan, gap, at = self._plan, self._gap, self._body_at
        aft, fore, middle = self._aft - gap, self._fore + gap, (self._aft + self._fore) / 2
        sheet.label("PROFILE", middle, self._top + 4 * gap, size=1.5)
        sheet.label(
            "HALF-BREADTH PLAN" if plan.symmetric else "PLAN", middle, self._plan_at + self._port + 3 * gap, size=1.5
        )
        sheet.label("BODY PLAN", at + (self._left + self._right) / 2, self._top + 4 * gap, size=1.5)
        self._stations(sheet, self._keel, self._top)
        self._stations(sheet, self._bottom, self._plan_at + self._port)
        # The axes of a hull that does not reach y = 0 or z = 0 are drawn at its side or its keel, and named so.
        base = 0.0 if self._keel - gap <= 0 <= self._top else self._keel
        centre = 0.0 if self._starboard <= 0 <= self._port else self._starboard
        levels = list(plan.waterlines)
        if len(levels) < 2:
            levels.append(self._top)
        marks = {z: Meaning(Role.WATERLINE, (z,)) for z in levels}
        marks[base] = Meaning(Role.BASELINE, (base,) if base else ())
        for z, meaning in marks.items():
            sheet.rule((aft, z), (fore, z), meaning=meaning if z == base else None)
            sheet.rule((at + self._left - gap, z), (at + self._right + gap, z), meaning=meaning)
            sheet.label(f"WL {z:.4g}" if z else "BASE", self._aft - BETWEEN * gap / 2, z)
        for y in dict.fromkeys([centre, *plan.buttocks]):
            axis = Meaning(Role.CENTRELINE, (centre,) if centre else ()) if y == centre else None
            sheet.rule((aft, self._plan_at + y), (fore, self._plan_at + y), meaning=axis)
            sheet.label(f"B {y:.4g}" if y else "CL", self._aft - BETWEEN * gap / 2, self._plan_at + y)
            for place in {at - sense * y for sense in self._senses}:
                sheet.rule((place, self._keel - gap), (place, self._top + gap), meaning=axis)
                sheet.label(f"{y:.4g}" if y else "CL", place, self._keel - 2 * gap, size=0.8)
        if self._hull.has_perpendiculars:
            sheet.perpendiculars = {"AP": self._hull.ap, "FP": self._hull.fp}
        for start in plan.diagonals:
            run = min((start - self._keel) / plan.fall, self._port)
            sides = (-1, 0, 1) if plan.symmetric else (-1, 0)
            sheet.rule(*((at + s * run, start - abs(s) * run * plan.fall) for s in sides), layer="DIAGONALS")
        if plan.diagonals and not plan.symmetric:
            sheet.rule((aft, self._diagonals_at), (fore, self._diagonals_at))

    def _stations(self, sheet: Sheet, low: float, high: float) -> None:
        hull, gap = self._hull, self._gap
        for x in sorted(self._plan.stations, key=lambda x: len(station_number(hull, x).partition(".")[2])):
            sheet.rule((x, low - gap), (x, high + gap), meaning=Meaning(Role.STATION, (x,)))
            if sheet.label(number := station_number(hull, x), x, low - 2 * gap):
                name = {"0": "AP", "20": "FP"}.get(number) if hull.has_perpendiculars else None
                sheet.label(name or f"x={round(x, 6) + 0.0:.4g}", x, low - 3.6 * gap, size=0.7)

    def _profile(self, sheet: Sheet) -> None:
        plan, drawn = self._plan, dict[str, list[Floats]]()
        for layer, cuts in (("PROFILE", plan.profile), ("BUTTOCKS", plan.buttocks)):
            for y, lines in cuts.items():
                meaning = Meaning(Role.BUTTOCK, (y,)) if y else Meaning(Role.PROFILE)
                added = [
                    line[:, ::2]
                    for line in lines
                    if (layer == "PROFILE" or y not in plan.profile) and sheet.draw(layer, line[:, ::2], meaning)
                ]
                if layer == "BUTTOCKS" and added:
                    drawn[f"B {y:.4g}"] = added
        self._edges(sheet, [0, 2], (0, 0))
        self._name(sheet, drawn, 0, [stroke.line for stroke in sheet.strokes["PROFILE"]])

    def _half_breadths(self, sheet: Sheet) -> None:
        origin, drawn = (0, self._plan_at), {}
        for z, lines in self._plan.waterlines.items():
            moved = [line[:, :2] + origin for line in lines]
            if added := [line for line in moved if sheet.draw("WATERLINES", line, Meaning(Role.WATERLINE, (z,)))]:
                drawn[f"WL {z:.4g}"] = added
        self._edges(sheet, [0, 1], origin)
        self._name(sheet, drawn, 0, [])
        drawn = {}
        for start, lines in self._plan.diagonals.items():
            moved = [line[:, :2] * (1, -self._stretch) + (0, self._diagonals_at) for line in lines]
            if added := [line for line in moved if sheet.draw("DIAGONALS", line)]:
                drawn[f"DIAGONAL {start:.4g}"] = added
        self._name(sheet, drawn, None, [])

    def _body_plan(self, sheet: Sheet) -> None:
        """Draw the body plan.

        A symmetric hull has its aft body on the left and its fore body on the right. Others are seen from aft.
        """
        plan, origin = self._plan, (self._body_at, 0)
        names: defaultdict[int, list[str]] = defaultdict(list)
        for x, lines in plan.stations.items():
            side = 1 if plan.symmetric and x > self._hull.midship else -1
            for layer, curves in (("STATIONS", lines), ("DECK", plan.decks.get(x, []))):
                for line in curves:
                    sheet.draw(layer, line[:, 1:] * (side, 1) + origin, Meaning(Role.STATION, (x,)))
        strokes = sheet.strokes["STATIONS"]
        for k, (_, known) in enumerate(strokes):
            names[k] = [station_number(self._hull, x) for x in (known.positions if known else ())]
        drawn: defaultdict[str, list[Floats]] = defaultdict(list)
        for k, numbers in names.items():
            drawn["-".join(dict.fromkeys((numbers[0], numbers[-1])))].append(strokes[k].line)
        for layer, lines in (("DECK_EDGE", plan.deck_edges), ("KNUCKLES", plan.knuckles)):
            for line, side in (half for whole in lines for half in self._halves(whole)):
                sheet.draw(
                    layer, line[:, 1:] * (side, 1) + origin, EDGE_MEANINGS[layer], unless_on=("STATIONS", *EDGES)
                )
        self._name(sheet, drawn, 1, [])

    def _edges(self, sheet: Sheet, axes: list[int], origin: tuple[float, float]) -> None:
        for layer, lines in (("DECK_EDGE", self._plan.deck_edges), ("KNUCKLES", self._plan.knuckles)):
            for line in lines:
                sheet.draw(layer, _once(line[:, axes]) + origin, EDGE_MEANINGS[layer], unless_on=EDGES)

    def _halves(self, line: Floats) -> list[tuple[Floats, int]]:
        """The parts of a line aft and forward of midship, each with its side of the body plan."""
        if not self._plan.symmetric:
            return [(line, -1)]
        return [(part, side) for side in (-1, 1) for part in beyond(line, 0, self._hull.midship, side)]

    @staticmethod
    def _name(sheet: Sheet, drawn: dict[str, list[Floats]], view: int | None, more: list[Floats]) -> None:
        """Label the curves of a view. Neighbours' labels are staggered along the curves."""
        for k, (text, lines) in enumerate(drawn.items()):
            others = [line for key, curves in drawn.items() if key != text for line in curves] + more
            sheet.name_curve(text, lines, others, 0.5 if view is None else 0.55 + 0.1 * (k % 4) if view else 0.15)


def _once(line: Floats) -> Floats:
    """A line that is seen out and back along itself, as a deck edge from the side, without the way back."""
    if len(line) < 3 or not np.array_equal(line[0], line[-1]):
        return line
    ring = np.roll(line[:-1], -line[:-1, 0].argmin(), axis=0)
    area = np.abs(ring[:, 0] @ np.roll(ring[:, 1], -1) - ring[:, 1] @ np.roll(ring[:, 0], -1))
    return ring[: ring[:, 0].argmax() + 1] if area < 1e-7 * np.ptp(ring, axis=0).max() ** 2 else line
