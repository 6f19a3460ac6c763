"""The reading of a sheet whose layers name its curves' roles, as `trace` and `lines` write them. Nothing is guessed."""

from dataclasses import replace

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.lines_plan.read.page import GAP, Page
from hullgeom.converters.lines_plan.read.reading import Curve, Hints, Kind, Reading, UnreadError, View
from hullgeom.converters.lines_plan.read.scale import AGREE, SET_THE_SCALE, FileUnit
from hullgeom.converters.lines_plan.read.words import line_through
from hullgeom.converters.lines_plan.roles import WITH_A_POSITION, Role, layer_name, role_of_layer
from hullgeom.converters.offsets.stations import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.findings import Finding
from hullgeom.geometry.wires.polylines import boxes_of, crossings_of

# A line is ruled if it leaves its axis by less than this share of its length.
RULED = 1e-4
# A curve lies in a body plan within this share of its size.
MARGIN = 0.05
# Station lines lie on an even scale within this share of the sheet.
ON_THE_SCALE = 1e-4
# A plan without station lines is fitted to the sections at so many places.
SHIFTS = 400


def marked_curves(page: Page) -> list[Curve]:
    """The curves on role layers, or none if the sheet is not marked.

    An office's own layers `STATION 1` to `STATION 10` count stations. Those of a marked sheet come with axes.
    """
    roles = {names: role_of_layer(names[0]) for names in {stroke.names for stroke in page.strokes} if names}
    curves = [Curve(role[0], line, None, role[1]) for line, names in page.strokes if (role := roles.get(names))]
    present = {curve.role for curve in curves}
    if not {Role.STATION, Role.CENTRELINE, Role.BASELINE} <= present:
        return []
    has_positions = any(curve.role == Role.STATION and curve.position is not None for curve in curves)
    if not has_positions and not {Role.UNUSED, Role.STATION} >= present - {Role.CENTRELINE, Role.BASELINE}:
        return []
    is_all_marked = all(role is not None for role in roles.values())
    if not has_positions and not is_all_marked:
        return []
    return [curve for curve in curves if curve.role != Role.UNUSED]


def counts_stations(curves: list[Curve], lpp: float | None) -> bool:
    """Whether the layers' numbers run from 0 to 10 or 20 on a ship of quite another length."""
    numbers = np.array(
        [curve.position for curve in curves if curve.role == Role.STATION and curve.position is not None]
    )
    if lpp is None or not len(numbers) or (numbers * 4 % 1).any():
        return False
    is_customary = any(last <= numbers.max() <= last * (1 + PAST_THE_END) for last in CUSTOMARY_INTERVALS)
    return is_customary and abs(numbers.max() / lpp - 1) > 0.2


def _is_ruled(line: Floats, axis: int) -> bool:
    """Whether one coordinate stands still along a line."""
    extent = np.ptp(line, axis=0)
    return bool(extent[axis] <= RULED * extent[1 - axis])


class MarkedSheet:
    """Finds the views from the ruled lines, and puts each curve in its own."""

    def __init__(self, page: Page, curves: list[Curve], unit: FileUnit, hints: Hints) -> None:
        self._page, self._curves, self._unit, self._hints = page, curves, unit, hints
        self._near = GAP * page.size

    def _refusal(self, cause: str) -> UnreadError:
        return UnreadError(f"{self._page.name}: {cause}", Reading(tuple(self._curves)))

    def _ruled(self, role: Role, axis: int) -> list[Curve]:
        return [curve for curve in self._curves if curve.role == role and _is_ruled(curve.line, axis)]

    def reading(self) -> Reading:
        """The curves with their views."""
        for curve in self._curves:
            if curve.role in WITH_A_POSITION and curve.position is None:
                raise self._refusal(
                    f"the layer {curve.role} gives no position. Move each of its curves to a layer that is named "
                    f"with its place in metres, such as {layer_name(curve.role, 12.5)}."
                )
        centrelines = self._ruled(Role.CENTRELINE, 0)
        stations = [curve for curve in self._curves if curve.role == Role.STATION]
        shaped = [curve.line for curve in stations if not _is_ruled(curve.line, 0)]
        if not centrelines or not shaped:
            raise self._refusal(
                "a body plan needs an upright line on the layer CENTRELINE, and sections on STATION layers."
            )
        origins = self._body_origins(centrelines)
        boxes = self._body_boxes(origins, shaped)
        in_a_body = {curve: self._body_of(curve, boxes) for curve in self._curves}
        axes = self._long_axes(in_a_body)
        lines = [
            curve for curve in self._ruled(Role.STATION, 0) if self._is_a_station_line(curve, axes, in_a_body[curve])
        ]
        marks = [curve for curve in self._ruled(Role.WATERLINE, 1) if self._is_a_height_mark(curve, origins, axes)]
        metres, findings = self._body_scale(marks, origins, lines)
        bodies = [View(Kind.BODY, (x, y), (-metres, metres)) for x, y in origins.tolist()]

        curves = []
        for curve in self._curves:
            is_ruled = curve in lines or curve in marks or curve.role in (Role.CENTRELINE, Role.BASELINE)
            if (
                curve.role in (Role.STATION, Role.TRANSOM)
                and not is_ruled
                and (in_a_body[curve] is not None or curve.role == Role.STATION)
            ):
                body = int(np.abs(origins - curve.line.mean(axis=0)).sum(axis=1).argmin())
                curves.append(replace(curve, view=bodies[body]))
            elif is_ruled:
                curves.append(replace(curve, is_ruled=True))
            elif curve.role in (Role.DECK, Role.KNUCKLE) and (body_number := in_a_body[curve]) is not None:
                curves.append(replace(curve, view=bodies[body_number]))
            else:
                curves.append(curve)
        curves = self._in_long_views(curves, axes, lines, metres)
        message = "Each curve's role and place were taken from the name of its layer."
        return Reading(tuple(curves), (Finding("views", "note", message), *findings), self._perpendiculars(), _BULWARK)

    def _body_origins(self, centrelines: list[Curve]) -> Floats:
        """Where each upright centreline meets the nearest baseline."""
        baselines = boxes_of([curve.line for curve in self._ruled(Role.BASELINE, 1)])
        if not len(baselines):
            raise self._refusal("the body plan needs a level line on the layer BASELINE.")
        origins = []
        for curve in centrelines:
            foot = curve.line[curve.line[:, 1].argmin()]
            gaps = np.linalg.norm(foot - foot.clip(baselines[:, 0], baselines[:, 1]), axis=1)
            origins.append((foot[0], baselines[gaps.argmin(), 0, 1]))
        return np.unique(origins, axis=0)

    def _body_boxes(self, origins: Floats, sections: list[Floats]) -> Floats:
        boxes = boxes_of(sections)
        nearest = np.abs(boxes.mean(axis=1)[:, None] - origins).sum(axis=2).argmin(axis=1)
        found = []
        for k, origin in enumerate(origins):
            corners = np.vstack([origin, *boxes[nearest == k]])
            reach = np.abs(corners[:, 0] - origin[0]).max()
            low, high = np.array([(origin[0] - reach, corners[:, 1].min()), (origin[0] + reach, corners[:, 1].max())])
            found.append((low - MARGIN * (high - low), high + MARGIN * (high - low) * (1, 4)))
        return np.array(found)

    @staticmethod
    def _body_of(curve: Curve, boxes: Floats) -> int | None:
        inside = ((curve.line.min(axis=0) >= boxes[:, 0]) & (curve.line.max(axis=0) <= boxes[:, 1])).all(axis=1)
        return int(inside.argmax()) if inside.any() else None

    def _long_axes(self, in_a_body: dict[Curve, int | None]) -> dict[Kind, float]:
        """The heights on the sheet of the plan's centreline and of the profile's baseline."""
        axes = {}
        for kind, axis, roles in (
            (Kind.PLAN, Role.CENTRELINE, (Role.WATERLINE,)),
            (Kind.PROFILE, Role.BASELINE, (Role.BUTTOCK, Role.PROFILE)),
        ):
            lines = self._ruled(axis, 1)
            is_needed = any(curve.role in roles and not _is_ruled(curve.line, 1) for curve in self._curves)
            longest = max(lines, key=lambda curve: float(np.ptp(curve.line[:, 0])), default=None)
            if longest is not None and (is_needed or kind == Kind.PLAN or in_a_body[longest] is None):
                axes[kind] = float(longest.line[0, 1])
            elif is_needed:
                raise self._refusal(f"the {kind} needs a level line on the layer {axis}.")
        return axes

    def _is_a_station_line(self, curve: Curve, axes: dict[Kind, float], body: int | None) -> bool:
        """An upright line in the body plan is the side of a section."""
        return body is None or (curve.line[:, 1].min() < min(axes.values(), default=-np.inf) - self._near and False)

    def _is_a_height_mark(self, curve: Curve, origins: Floats, axes: dict[Kind, float]) -> bool:
        """A level line across a body plan's centreline. One in the plan is a waterline along the flat of the side."""
        (left, y), (right, _) = curve.line.min(axis=0), curve.line.max(axis=0)
        for centreline in self._ruled(Role.CENTRELINE, 0):
            (x, low), (_, high) = centreline.line.min(axis=0), centreline.line.max(axis=0)
            if left - self._near <= x <= right + self._near and low - self._near <= y <= high + self._near:
                return True
        return False

    def _body_scale(self, marks: list[Curve], origins: Floats, lines: list[Curve]) -> tuple[float, list[Finding]]:
        """From the ruled waterlines, or else from the station lines, the options or the file's unit."""
        scales = []
        for curve in marks:
            origin = origins[np.abs(origins - curve.line.mean(axis=0)).sum(axis=1).argmin()]
            if curve.position and (rise := curve.line[0, 1] - origin[1]):
                scales.append((abs(rise), curve.position / rise))
        drawn = max(scales)[1] if scales else None
        if len(scales) > 2:
            median = float(np.median([scale for _, scale in scales]))
            drawn = max(pair for pair in [(0.0, median), *scales] if abs(pair[1] / median - 1) < AGREE)[1]
        if drawn is None and (along := self._along(lines)) is not None:
            drawn = abs(along[1])
        metres = drawn or self._hints.unit or self._unit.metres
        if metres is None or metres <= 0:
            raise self._refusal(f"nothing gives the scale, such as a ruled line on a WATERLINE layer. {SET_THE_SCALE}")
        if drawn is None and not self._hints.unit:
            return metres, [
                Finding("scale", "warning", f"One unit is {metres:.6g} m, from the file's unit. {SET_THE_SCALE}")
            ]
        if self._hints.unit and abs(self._hints.unit / metres - 1) > AGREE:
            message = f"--units and --scale were not used: the layers' names make one unit {metres:.6g} m."
            return metres, [Finding("scale", "warning", message)]
        return metres, []

    def _along(self, lines: list[Curve]) -> tuple[float, float] | None:
        """Where station lines put x = 0 on the sheet, and the signed metres in a unit."""
        places, values = np.array([(curve.line[0, 0], curve.position) for curve in lines]).reshape(-1, 2).T
        fit = line_through(places, values, ON_THE_SCALE * self._page.size)
        return None if fit is None else (fit.zero, 1 / fit.step)

    def _in_long_views(
        self, curves: list[Curve], axes: dict[Kind, float], lines: list[Curve], metres: float
    ) -> list[Curve]:
        loose = [curve for curve in curves if curve.view is None and not curve.is_ruled]
        kinds = {curve: self._kind_of(curve, axes, curves) for curve in loose}
        views = {}
        for kind, level in axes.items():
            own = [curve for curve in loose if kinds[curve] == kind]
            crossing = [c for c in lines if c.line[:, 1].min() - self._near <= level <= c.line[:, 1].max() + self._near]
            along = self._along(crossing) or self._along(lines)
            if own and along is None:
                along = self._fitted(curves, axes, metres)
            if own and along is not None:
                above = sum(float(np.sum(curve.line[:, 1] - level)) for curve in own)
                is_turned_over = (
                    kind == Kind.PLAN and all(c.line[:, 1].max() < level + self._near for c in own) and above < 0
                )
                views[kind] = View(kind, (along[0], level), (along[1], abs(along[1]) * (-1 if is_turned_over else 1)))
        return [replace(curve, view=views.get(kinds[curve])) if curve in kinds else curve for curve in curves]

    def _kind_of(self, curve: Curve, axes: dict[Kind, float], curves: list[Curve]) -> Kind:
        """A deck edge or a knuckle is in the view whose other curves lie nearest to it."""
        if curve.role in (Role.WATERLINE, Role.BUTTOCK, Role.PROFILE):
            return Kind.PLAN if curve.role == Role.WATERLINE else Kind.PROFILE
        gaps = {}
        for kind, level in axes.items():
            roles = (Role.WATERLINE,) if kind == Kind.PLAN else (Role.BUTTOCK, Role.PROFILE)
            heights = np.concatenate([[level], *(c.line[:, 1] for c in curves if c.role in roles and not c.is_ruled)])
            middle = float(np.median(curve.line[:, 1]))
            gaps[kind] = abs(middle - np.clip(middle, heights.min(), heights.max()))
            if kind == Kind.PROFILE and middle < min(level, heights.min()):
                gaps[kind] *= 10  # Nothing lies below the keel.
        return min(gaps, key=gaps.__getitem__, default=Kind.PROFILE)

    def _fitted(self, curves: list[Curve], axes: dict[Kind, float], metres: float) -> tuple[float, float]:
        """Without station lines, the plan is moved along until its waterlines have the sections' breadths."""
        waterlines = [curve for curve in curves if curve.role == Role.WATERLINE and not curve.is_ruled]
        sections = [curve for curve in curves if curve.role == Role.STATION and curve.view is not None]
        if not waterlines:
            raise self._refusal("the profile needs two upright station lines, each on the STATION layer of its x.")
        along = np.concatenate([curve.line[:, 0] for curve in waterlines])
        offsets = []
        for waterline in waterlines:
            line = waterline.line[np.argsort(waterline.line[:, 0])]
            for section in sections:
                y = np.abs(crossings_of([section.in_ship], 1, waterline.position or 0.0))
                if len(y):
                    offsets.append((line, section.position or 0.0, y.max()))

        def miss(zero: Floats, sense: int) -> Floats:
            total = np.zeros(len(zero))
            for line, x, y in offsets:
                drawn = np.interp(zero + sense * x / metres, *line.T, left=np.nan, right=np.nan)
                total += np.nan_to_num(
                    np.abs(np.abs(drawn - axes[Kind.PLAN]) * metres - y) / y.clip(min=1e-9), nan=0.1
                ).clip(max=0.1)
            return total

        best = []
        for sense in (1, -1):
            zeros = np.linspace(along.min() - np.ptp(along), along.max() + np.ptp(along), 10 * SHIFTS)
            zeros = zeros[miss(zeros, sense).argmin()] + np.linspace(-1, 1, SHIFTS) * (zeros[1] - zeros[0])
            best.append((float(miss(zeros, sense).min()), float(zeros[miss(zeros, sense).argmin()]), sense * metres))
        return min(best)[1:]

    def _perpendiculars(self) -> tuple[float, float] | None:
        roles = [role_of_layer(name) for name in self._page.text_layers]
        places = sorted({role[1] for role in roles if role and role[0] == Role.PERPENDICULAR and role[1] is not None})
        return (places[0], places[1]) if len(places) == 2 else None


# Curves may go on above a marked deck line by the height of a bulwark with its fashion plates, in metres.
_BULWARK = 3.0
