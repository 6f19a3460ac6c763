"""The reading of a sheet whose layers name its curves' roles, as `trace` and `lines` write them. Nothing is guessed.

The ruled lines fix the views. An upright CENTRELINE and the BASELINE at its foot are a body plan's origin, and a level
WATERLINE across it gives its scale. A level CENTRELINE is the plan's axis, the longest BASELINE is the profile's, and
upright STATION lines give their x.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hullgeom.converters.lines_plan.read.page import GAP, Page
from hullgeom.converters.lines_plan.read.reading import DrawnCurve, Hints, Reading, UnreadError, View, ViewKind
from hullgeom.converters.lines_plan.read.scale import AGREE, SET_THE_SCALE, FileUnit
from hullgeom.converters.lines_plan.read.words import Fit, line_through
from hullgeom.converters.lines_plan.roles import AXES, WITH_A_POSITION, Role, layer_name, role_of_layer
from hullgeom.converters.offsets.station_positions import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.geometry.wireframe.polylines import boxes_of

# A line is ruled if it leaves its axis by less than this share of its length.
RULED = 1e-4
# A curve lies in a body plan within these shares of its breadth and its height.
MARGINS = (0.05, 0.15)
# Ruled lines lie on an even scale within this share of the sheet.
ON_THE_SCALE = 1e-4
# Curves may go on above a marked deck line by so many metres, as a bulwark with its fashion plates does.
BULWARK = 3.0
# Layers count stations, and not metres, if their last number is off the stated length by more than this share.
OTHER_LENGTH = 0.2
SHAPING = {ViewKind.PLAN: (Role.WATERLINE,), ViewKind.PROFILE: (Role.BUTTOCK, Role.PROFILE)}
SHAPING_ROLES = (*SHAPING[ViewKind.PLAN], *SHAPING[ViewKind.PROFILE])


def marked_curves(page: Page, lpp: float | None) -> list[DrawnCurve]:
    """The curves on role layers, or none if the sheet is not marked."""
    roles = {names: role_of_layer(names[0]) for names in {stroke.names for stroke in page.strokes} if names}
    curves = [DrawnCurve(role[0], line, None, role[1]) for line, names in page.strokes if (role := roles.get(names))]
    present = {curve.role for curve in curves}
    numbers = np.array([c.position for c in curves if c.role == Role.STATION and c.position is not None])
    if (Role.UNUSED in present or _is_signed(page)) and Role.STATION in present:
        return [curve for curve in curves if curve.role != Role.UNUSED]
    if not set(AXES) <= present or not len(numbers) or counts_stations(numbers, lpp):
        return []
    return curves


def _is_signed(page: Page) -> bool:
    return any(text.words.startswith("hullgeom") for text in page.texts)


def counts_stations(numbers: Floats, lpp: float | None) -> bool:
    """Whether the numbers in the layers' names count stations, and not metres.

    An office's own layers `STATION 0` to `STATION 10` or `20` do, unless the ship is that long.
    """
    is_customary = any(last <= numbers.max() <= last * (1 + PAST_THE_END) for last in CUSTOMARY_INTERVALS)
    if not is_customary or (numbers * 4 % 1).any():
        return False
    return lpp is None or abs(numbers.max() / lpp - 1) > OTHER_LENGTH


def _is_ruled(line: Floats, axis: int) -> bool:
    """Whether one coordinate stands still along a line."""
    extent = np.ptp(line, axis=0)
    return bool(extent[axis] <= RULED * extent[1 - axis])


class MarkedSheet:
    """Finds the views from the ruled lines, and puts each curve in its own."""

    def __init__(self, page: Page, curves: list[DrawnCurve], unit: FileUnit, hints: Hints) -> None:
        self._page, self._curves, self._unit, self._hints = page, curves, unit, hints
        self._near = GAP * page.size

    def reading(self) -> Reading:
        """The reading of the sheet, with each curve in its view."""
        for curve in self._curves:
            if curve.role in WITH_A_POSITION and curve.position is None:
                raise self._refusal(
                    f"the name of the layer {curve.role} gives no position. Move each of its curves to a layer that "
                    f"is named with its position in metres, such as {layer_name(curve.role, 12.5)}."
                )
        if not self._ruled(Role.CENTRELINE, 0) or not self._ruled(Role.BASELINE, 1) or not self._sections:
            raise self._refusal(
                "a body plan needs its sections on STATION layers, a vertical line on the layer CENTRELINE, and a "
                "horizontal line on the layer BASELINE. Move or draw them there."
            )
        metres, findings = self._scale()
        bodies = [
            View(
                ViewKind.BODY,
                (x + (centre.position or 0) / metres, y - (base.position or 0) / metres),
                (-metres, metres),
            )
            for (centre, base), (x, y) in zip(self._body_axes, self._origins.tolist(), strict=True)
        ]
        grid = {*self._station_lines, *self._height_marks, *(c for c in self._curves if c.role in AXES)}
        curves = []
        for curve in self._curves:
            if curve in grid:
                curves.append(replace(curve, is_ruled=True))
            elif curve.role == Role.STATION or (curve.role not in SHAPING_ROLES and self._is_in_a_body_plan(curve)):
                curves.append(replace(curve, view=bodies[self._nearest_body(curve)]))
            else:
                curves.append(replace(curve, view=self._long_view(self._kind_of(curve))))
        if self._hints.is_backward:
            message = (
                "--forward was not used, because the names of the layers give the x of each station. "
                "Leave the option out, or rename the layers."
            )
            findings.append(Finding("stations", "warning", message))
        message = "The role and the position of each curve were taken from the name of its layer."
        is_traced = any(stroke.layer == Role.UNUSED for stroke in self._page.strokes)
        return Reading(
            tuple(curves),
            (Finding("views", "note", message), *findings),
            self._perpendiculars(),
            BULWARK,
            is_cut=_is_signed(self._page) and not is_traced,
            is_whole=any(centre.position for centre, _ in self._body_axes),
        )

    def _refusal(self, cause: str) -> UnreadError:
        return UnreadError(f"{self._page.name}: {cause}", Reading(tuple(self._curves)))

    def _ruled(self, role: Role, axis: int) -> list[DrawnCurve]:
        """The upright (0) or the level (1) straight lines of a role."""
        return [curve for curve in self._curves if curve.role == role and _is_ruled(curve.line, axis)]

    @cached_property
    def _sections(self) -> list[DrawnCurve]:
        return [curve for curve in self._curves if curve.role == Role.STATION and not _is_ruled(curve.line, 0)]

    @cached_property
    def _body_axes(self) -> list[tuple[DrawnCurve, DrawnCurve]]:
        """Each upright centreline, with the baseline that is nearest to it."""
        baselines = self._ruled(Role.BASELINE, 1)
        return [
            (centre, min(baselines, key=lambda base: _gap(base.line, centre.line)))
            for centre in self._ruled(Role.CENTRELINE, 0)
        ]

    @cached_property
    def _origins(self) -> Floats:
        return np.array([(centre.line[0, 0], base.line[0, 1]) for centre, base in self._body_axes])

    def _nearest_body(self, curve: DrawnCurve) -> int:
        return int(np.argmin([_gap(curve.line.mean(axis=0)[None], centre.line) for centre, _ in self._body_axes]))

    @cached_property
    def _body_boxes(self) -> Floats:
        boxes = []
        for number, origin in enumerate(self._origins):
            points = np.vstack([origin, *(c.line for c in self._sections if self._nearest_body(c) == number)])
            reach = np.abs(points[:, 0] - origin[0]).max()
            box = np.array([(origin[0] - reach, points[:, 1].min()), (origin[0] + reach, points[:, 1].max())])
            boxes.append(box + np.ptp(box, axis=0) * MARGINS * [[-1], [1]])
        return np.array(boxes)

    def _is_in_a_body_plan(self, curve: DrawnCurve) -> bool:
        low, high = boxes_of([curve.line])[0]
        return bool(((low >= self._body_boxes[:, 0]) & (high <= self._body_boxes[:, 1])).all(axis=1).any())

    @cached_property
    def _station_lines(self) -> list[DrawnCurve]:
        """The upright lines that are not the side of a section."""

        def is_a_side(line: DrawnCurve) -> bool:
            ends = [c.line[[k]] for c in self._sections if c.position == line.position for k in (0, -1)]
            return self._is_in_a_body_plan(line) and any(_gap(end, line.line) < self._near for end in ends)

        return [line for line in self._ruled(Role.STATION, 0) if not is_a_side(line)]

    @cached_property
    def _height_marks(self) -> list[DrawnCurve]:
        """The level waterlines across a body plan's centreline. One in the plan runs along the flat of the side."""
        return [
            curve
            for curve in self._ruled(Role.WATERLINE, 1)
            if any(_gap(curve.line, centre.line) < self._near for centre, _ in self._body_axes)
        ]

    def _scale(self) -> tuple[float, list[Finding]]:
        """The metres in a unit of the body plan: from its waterlines, or else the station lines or the options."""
        rows = [(0.0, 0.0)]
        for curve in self._height_marks:
            number = self._nearest_body(curve)
            above = (curve.position or 0) - (self._body_axes[number][1].position or 0)
            rows.append((curve.line[0, 1] - self._origins[number, 1], above))
        places, heights = np.array(rows).T
        fit = line_through(places, heights, ON_THE_SCALE * self._page.size) or self._fit(self._station_lines)
        if fit is not None:
            metres = abs(1 / fit.step)
            if self._hints.unit and abs(self._hints.unit / metres - 1) > AGREE:
                message = (
                    "--units and --scale were not used, because the positions in the layers' names make one drawing "
                    f"unit {metres:.6g} m."
                )
                return metres, [Finding("scale", "warning", message)]
            return metres, []
        if self._hints.unit:
            return self._hints.unit, []
        if self._unit.metres is None or self._unit.is_paper:
            raise self._refusal(
                f"nothing gives the scale, such as a horizontal line on a WATERLINE layer. {SET_THE_SCALE}"
            )
        message = f"One unit of the drawing is {self._unit.metres:.6g} m, from the file's unit. {SET_THE_SCALE}"
        return self._unit.metres, [Finding("scale", "warning", message)]

    def _fit(self, lines: list[DrawnCurve]) -> Fit | None:
        """Where most of some station lines put x = 0, and the distance for each metre."""
        places, values = np.array([(curve.line[0, 0], curve.position) for curve in lines]).reshape(-1, 2).T
        return line_through(places, values, ON_THE_SCALE * self._page.size)

    @cached_property
    def _long_axes(self) -> dict[ViewKind, DrawnCurve]:
        axes = {}
        for kind, role in ((ViewKind.PLAN, Role.CENTRELINE), (ViewKind.PROFILE, Role.BASELINE)):
            if lines := self._ruled(role, 1):
                axes[kind] = max(
                    lines, key=lambda curve: (not self._is_in_a_body_plan(curve), np.ptp(curve.line[:, 0]))
                )
        return axes

    def _shaping(self, kind: ViewKind) -> list[Floats]:
        return [c.line for c in self._curves if c.role in SHAPING[kind] and c not in self._height_marks]

    @cached_property
    def _bands(self) -> dict[ViewKind, tuple[float, float]]:
        """The heights on the sheet between which each long view lies."""
        bands = {}
        for kind, axis in self._long_axes.items():
            lines = [line.line for line in self._station_lines if _gap(line.line, axis.line) < self._near]
            heights = np.concatenate([axis.line, *(self._shaping(kind) or lines)])[:, 1]
            bands[kind] = (float(heights.min()), float(heights.max()))
        return bands

    def _kind_of(self, curve: DrawnCurve) -> ViewKind:
        """The long view that a curve belongs to.

        A deck edge or a knuckle is in the view that it lies nearest to. Nothing lies below the profile.
        """
        for kind, roles in SHAPING.items():
            if curve.role in roles:
                return kind
        middle = float(np.median(curve.line[:, 1]))

        def gap(kind: ViewKind) -> float:
            low, high = self._bands[kind]
            return max(middle - high, (low - middle) * (10 if kind == ViewKind.PROFILE else 1), 0.0)

        return min(self._bands, key=gap, default=ViewKind.PROFILE)

    def _long_view(self, kind: ViewKind) -> View:
        if kind not in self._views:
            axis = Role.CENTRELINE if kind == ViewKind.PLAN else Role.BASELINE
            raise self._refusal(
                f"the {kind} needs a horizontal line on the layer {axis}, and two vertical station lines, each on the "
                "STATION layer of its x. Move or draw them there."
            )
        return self._views[kind]

    @cached_property
    def _views(self) -> dict[ViewKind, View]:
        views = {}
        for kind, axis in self._long_axes.items():
            crossing = [line for line in self._station_lines if _gap(line.line, axis.line) < self._near]
            if (fit := self._fit(crossing) or self._fit(self._station_lines)) is None:
                continue
            level, (low, high) = float(axis.line[0, 1]), self._bands[kind]
            is_drawn_downward = kind == ViewKind.PLAN and high < level + self._near and low < level - self._near
            up = abs(1 / fit.step) * (-1 if is_drawn_downward and axis.position is None else 1)
            views[kind] = View(kind, (fit.zero, level - (axis.position or 0) / up), (1 / fit.step, up))
        return views

    def _perpendiculars(self) -> tuple[float, float] | None:
        roles = [role_of_layer(name) for name in self._page.text_layers]
        places = sorted({role[1] for role in roles if role and role[0] == Role.PERPENDICULAR and role[1] is not None})
        return (places[0], places[1]) if len(places) == 2 else None


def _gap(one: Floats, other: Floats) -> float:
    """The distance between the boxes round two sets of points."""
    apart = np.maximum(one.min(axis=0) - other.max(axis=0), other.min(axis=0) - one.max(axis=0))
    return float(np.linalg.norm(apart.clip(min=0)))
