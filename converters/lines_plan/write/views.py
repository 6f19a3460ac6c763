"""The three views. The profile lies on the ship's own x and z, with the plan below it. The body plan lies anywhere."""

from collections import defaultdict

import numpy as np

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.sheet import LETTER, SMALL, Meaning, Sheet
from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.wireframe.polylines import beyond

# In heights of the text: the room between the profile and the plan, and that above, below and to the right of a view.
BETWEEN, ABOVE, BELOW, TO_THE_RIGHT = 11, 6, 5.5, 4
# In heights of the text: a view's title stands so far above it, its two rows of labels so far below it, and the names
# of its level lines end so far to its left.
TITLE_AT, FIRST_ROW, SECOND_ROW, NAMES_AT = 3.2, 2, 3.7, 1.8
TITLE_LETTERING = 1.5
EDGES = ("PROFILE", "DECK_EDGE", "KNUCKLES")
EDGE_MEANINGS = {"DECK_EDGE": Meaning(Role.DECK), "KNUCKLES": Meaning(Role.KNUCKLE)}


def station_number(hull: Hull, x: float) -> str:
    """The number of the station at an x, from 0 at the aft perpendicular to 20 at the fore one."""
    return f"{round(20 * (x - hull.ap) / hull.lpp, 2) + 0.0:g}"


class ProfileAndPlan:
    """The profile over the half-breadth plan. `size` is the room that they need, in heights of the text."""

    def __init__(self, hull: Hull, plan: LinesPlan, text_height: float) -> None:
        self._hull, self._plan, self._gap = hull, plan, text_height
        (self._aft, _, self._keel), (self._fore, self._port, self._top) = hull.bounds.tolist()
        self._starboard = _starboard(hull, plan)
        self._plan_at = self._keel - BETWEEN * text_height - self._port
        # A diagonal is drawn at its true distance from the centreplane, on the far side of the plan.
        self._diagonals_at = self._plan_at + self._starboard - (0 if plan.symmetric else BETWEEN * text_height)
        self._stretch = float(np.hypot(1, plan.fall))
        reach = max((line[:, 1].max() for lines in plan.diagonals.values() for line in lines), default=0.0)
        self._bottom = self._diagonals_at - self._stretch * reach if reach else self._plan_at + self._starboard
        self._levels, self._buttocks = _levels(hull, plan, text_height), _buttocks(hull, plan)
        names = [*map(_level_name, self._levels), *map(_buttock_name, self._buttocks)]
        self.top_left = np.array([self._aft - _room_for(names) * text_height, self._top + ABOVE * text_height])
        extent = np.array([self._fore - self.top_left[0], self.top_left[1] - self._bottom])
        self.size: Floats = extent / text_height + (TO_THE_RIGHT, BELOW)

    def draw(self, sheet: Sheet) -> None:
        """Draw both views on a sheet. The grids come first, since their labels have fixed places."""
        self._grids(sheet)
        self._profile(sheet)
        self._half_breadths(sheet)

    def _grids(self, sheet: Sheet) -> None:
        plan, gap = self._plan, self._gap
        aft, fore, middle = self._aft - gap, self._fore + gap, (self._aft + self._fore) / 2
        sheet.label("PROFILE", middle, self._top + TITLE_AT * gap, size=TITLE_LETTERING)
        title = "HALF-BREADTH PLAN" if plan.symmetric else "PLAN"
        sheet.label(title, middle, self._plan_at + self._port + TITLE_AT * gap, size=TITLE_LETTERING)
        for z, meaning in self._levels.items():
            sheet.rule((aft, z), (fore, z), meaning=meaning if meaning.role == Role.BASELINE else None)
            sheet.label(_level_name(z), self._aft - NAMES_AT * gap, z, "right", SMALL)
        for y, axis in self._buttocks.items():
            sheet.rule((aft, self._plan_at + y), (fore, self._plan_at + y), meaning=axis)
            sheet.label(_buttock_name(y), self._aft - NAMES_AT * gap, self._plan_at + y, "right", SMALL)
        self._stations(sheet, self._keel, self._top)
        self._stations(sheet, self._bottom, self._plan_at + self._port)
        if self._hull.has_perpendiculars:
            sheet.perpendiculars = {"AP": self._hull.ap, "FP": self._hull.fp}
        if plan.diagonals and not plan.symmetric:
            sheet.rule((aft, self._diagonals_at), (fore, self._diagonals_at))

    def _stations(self, sheet: Sheet, low: float, high: float) -> None:
        hull, gap = self._hull, self._gap
        for x in sorted(self._plan.stations, key=lambda x: len(station_number(hull, x).partition(".")[2])):
            sheet.rule((x, low - gap), (x, high + gap), meaning=Meaning(Role.STATION, (x,)))
            if sheet.label(number := station_number(hull, x), x, low - FIRST_ROW * gap):
                name = {"0": "AP", "20": "FP"}.get(number) if hull.has_perpendiculars else None
                sheet.label(name or f"x={round(x, 6) + 0.0:.4g}", x, low - SECOND_ROW * gap, size=SMALL)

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
        _name(sheet, drawn, 0, [stroke.line for stroke in sheet.strokes["PROFILE"]])

    def _half_breadths(self, sheet: Sheet) -> None:
        origin, drawn = (0, self._plan_at), {}
        for z, lines in self._plan.waterlines.items():
            moved = [line[:, :2] + origin for line in lines]
            if added := [line for line in moved if sheet.draw("WATERLINES", line, Meaning(Role.WATERLINE, (z,)))]:
                drawn[f"WL {z:.4g}"] = added
        self._edges(sheet, [0, 1], origin)
        _name(sheet, drawn, 0, [])
        drawn = {}
        for start, lines in self._plan.diagonals.items():
            moved = [line[:, :2] * (1, -self._stretch) + (0, self._diagonals_at) for line in lines]
            if added := [line for line in moved if sheet.draw("DIAGONALS", line)]:
                drawn[f"DIAGONAL {start:.4g}"] = added
        _name(sheet, drawn, None, [])

    def _edges(self, sheet: Sheet, axes: list[int], origin: tuple[float, float]) -> None:
        for layer, lines in (("DECK_EDGE", self._plan.deck_edges), ("KNUCKLES", self._plan.knuckles)):
            for line in lines:
                sheet.draw(layer, _once(line[:, axes]) + origin, EDGE_MEANINGS[layer], unless_on=EDGES)


class BodyView:
    """The body plan, drawn `enlargement` times as large as the other views. `size` is in heights of the text.

    A symmetric hull has its aft body on the left and its fore body on the right. Others are seen from aft.
    """

    def __init__(self, hull: Hull, plan: LinesPlan, text_height: float, enlargement: float) -> None:
        self._hull, self._plan, self._gap, self._times = hull, plan, text_height, enlargement
        (_, starboard, keel), (_, port, top) = hull.bounds.tolist()
        self._box = enlargement * np.array([(-port, keel), (port if plan.symmetric else -starboard, top)])
        self._levels = _levels(hull, plan, text_height / enlargement)
        self._left = _room_for([*map(_level_name, self._levels)])
        self.size: Floats = np.ptp(self._box, axis=0) / text_height + (self._left + TO_THE_RIGHT, ABOVE + BELOW)

    def draw(self, sheet: Sheet, corner: Floats) -> None:
        """Draw the body plan from the top left corner of its room."""
        origin = corner + self._gap * np.array([self._left, -ABOVE]) - (self._box[0, 0], self._box[1, 1])
        self._grid(sheet, origin)
        self._sections(sheet, origin)

    def _grid(self, sheet: Sheet, origin: Floats) -> None:
        plan, gap, times = self._plan, self._gap, self._times
        (left, low), (right, high) = self._box + origin
        title = "BODY PLAN" if times == 1 else f"BODY PLAN 1:{sheet.scale / times:g}"
        sheet.label(title, (left + right) / 2, high + TITLE_AT * gap, size=TITLE_LETTERING)
        for z, meaning in self._levels.items():
            level = origin[1] + times * z
            sheet.rule((left - gap, level), (right + gap, level), meaning=meaning)
            sheet.label(_level_name(z), left - NAMES_AT * gap, level, "right", SMALL)
        for y, axis in _buttocks(self._hull, plan).items():
            for place in {origin[0] - sense * times * y for sense in ((1, -1) if plan.symmetric else (1,))}:
                sheet.rule((place, low - gap), (place, high + gap), meaning=axis)
                sheet.label(f"{y:.4g}" if y else "CL", place, low - FIRST_ROW * gap, size=SMALL)
        captions = {"Aft body": 0.25, "Fore body": 0.75} if plan.symmetric else {"Seen from aft": 0.5}
        for caption, share in captions.items():
            sheet.label(caption, left + share * (right - left), low - SECOND_ROW * gap, size=SMALL)
        (_, _, keel), (_, port, _) = self._hull.bounds
        for start in plan.diagonals:
            run, sides = min((start - keel) / plan.fall, port), (-1, 0, 1) if plan.symmetric else (-1, 0)
            corners = np.array([(side * run, start - abs(side) * run * plan.fall) for side in sides])
            sheet.rule(*(origin + times * corners), layer="DIAGONALS")

    def _sections(self, sheet: Sheet, origin: Floats) -> None:
        plan = self._plan

        def placed(line: Floats, side: int) -> Floats:
            return origin + self._times * line[:, 1:] * (side, 1)

        for x, lines in plan.stations.items():
            side = 1 if plan.symmetric and x > self._hull.midship else -1
            for layer, curves in (("STATIONS", lines), ("DECK", plan.decks.get(x, []))):
                for line in curves:
                    sheet.draw(layer, placed(line, side), Meaning(Role.STATION, (x,)))
        drawn: defaultdict[str, list[Floats]] = defaultdict(list)
        for line, known in sheet.strokes["STATIONS"]:
            numbers = [station_number(self._hull, x) for x in (known.positions if known else ())]
            drawn["-".join(dict.fromkeys((numbers[0], numbers[-1])))].append(line)
        for layer, lines in (("DECK_EDGE", plan.deck_edges), ("KNUCKLES", plan.knuckles)):
            for line, side in (half for whole in lines for half in self._halves(whole)):
                sheet.draw(layer, placed(line, side), EDGE_MEANINGS[layer], unless_on=("STATIONS", *EDGES))
        _name(sheet, drawn, 1, [])

    def _halves(self, line: Floats) -> list[tuple[Floats, int]]:
        """The parts of a line aft and forward of midship, each with its side of the body plan."""
        if not self._plan.symmetric:
            return [(line, -1)]
        return [(part, side) for side in (-1, 1) for part in beyond(line, 0, self._hull.midship, side)]


def _starboard(hull: Hull, plan: LinesPlan) -> float:
    """The least y that is drawn."""
    return 0.0 if plan.symmetric else float(hull.bounds[0, 1])


def _levels(hull: Hull, plan: LinesPlan, text_height: float) -> dict[float, Meaning]:
    """The z of each level line of the grid, the baseline first. It is at the keel if the hull does not reach z = 0."""
    keel, top = hull.bounds[:, 2].tolist()
    base = 0.0 if keel - text_height <= 0 <= top else keel
    heights = [*plan.waterlines, top] if len(plan.waterlines) < 2 else plan.waterlines
    waterlines = {z: Meaning(Role.WATERLINE, (z,)) for z in heights if z != base}
    return {base: Meaning(Role.BASELINE, (base,) if base else ()), **waterlines}


def _buttocks(hull: Hull, plan: LinesPlan) -> dict[float, Meaning | None]:
    """The y of each buttock line of the grid, the centreline first. It is at the side if the hull lies off y = 0."""
    starboard = _starboard(hull, plan)
    centre = 0.0 if starboard <= 0 <= hull.bounds[1, 1] else starboard
    axis = Meaning(Role.CENTRELINE, (centre,) if centre else ())
    return {y: axis if y == centre else None for y in (centre, *plan.buttocks)}


def _level_name(z: float) -> str:
    return f"WL {z:.4g}" if z else "BASE"


def _buttock_name(y: float) -> str:
    return f"B {y:.4g}" if y else "CL"


def _room_for(names: list[str]) -> float:
    """The room that the names of the level lines need to the left of a view, in heights of the text."""
    return NAMES_AT + LETTER * SMALL * max(map(len, names)) + 1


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
