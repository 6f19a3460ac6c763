"""The deck edge of a matched sheet, in the profile and in the plan."""

from functools import cached_property

import numpy as np

from hullgeom.converters.lines_plan.read.edge_following import SAMPLES, CostedLine, Top, followed, table_of
from hullgeom.converters.lines_plan.read.long_lines import LongLines
from hullgeom.converters.lines_plan.read.rails import (
    AT_THE_TOP,
    ON_THE_EDGE,
    Bulwark,
    across_the_gaps,
    breaks_in,
    bulwark_under,
    crown_over,
    humps_in_the_gaps,
    on_a_bulwark,
    polylines_of,
    speaks_of_a_bulwark,
    through_the_tops,
)
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, DrawnCurve, ViewKind
from hullgeom.converters.lines_plan.read.stem_and_stern import DrawnProfile
from hullgeom.converters.lines_plan.read.tops import deck_point, is_an_edge, led_to
from hullgeom.converters.lines_plan.read.words import ANY_WATERLINE, BULWARK, DECK, is_named, says
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding

# What it costs to take a line of each role for the deck edge, and a ruled line of each view.
COSTS = {Role.DECK: 0.0, Role.UNUSED: 0.2, Role.KNUCKLE: 0.2, Role.WATERLINE: 0.3, Role.PROFILE: 1.0, Role.BUTTOCK: 1.0}
RULE_COSTS = {ViewKind.PROFILE: 0.2, ViewKind.PLAN: 1.0}
# In the plan the deck edge passes the sections within this share of the half-breadth.
AT_THE_SIDE = 0.015
# A deck line that misses their tops by more than this share of the depth gets a warning.
DISAGREES = 0.02
# A curve is a deck edge in part if this share of it is.
IN_PART = 0.1
# A label names a level line within so many of its heights.
LABEL_REACH = 1.5
# Heights within this share of the depth are one level.
ONE_LEVEL = 1e-3
# A waterline carries on the spacing of one of so many below it.
SPACINGS = 3


class DrawnDeckEdge:
    """The deck edge as the long views of a sheet show it.

    `bulwarks` is the user's word on whether to cut them off. Each edge is an array along the ship, with NaN where it is
    not known.
    """

    def __init__(self, sheet: LongLines, bulwarks: bool | None) -> None:
        self._sheet, self._option = sheet, bulwarks
        is_labelled = speaks_of_a_bulwark(sheet.match.body.page, sheet.layers.values())
        self._cuts_bulwarks = is_labelled if bulwarks is None else bulwarks
        self._rail = np.full(SAMPLES, np.nan)
        if ViewKind.PROFILE in sheet.views and len(sheet.tops) > 1:
            self._rail = followed(
                self._lines(ViewKind.PROFILE),
                sheet.tops,
                sheet.x,
                sheet.depth,
                AT_THE_TOP * sheet.depth,
                gap=sheet.gap(),
            )
        self._bulwark = None if bulwarks is False else self._find_a_bulwark()
        cut = self._bulwark if self._cuts_bulwarks else None
        self.bulwark_height = 0.0 if cut is None else cut.height
        below = None if cut is None else self._rail - cut.deck
        self.heights = through_the_tops(self._rail, below, sheet.tops, sheet.x, sheet.depth)
        self.profile = DrawnProfile(sheet, self._rail, self.heights)

    def _lines(self, kind: ViewKind) -> list[CostedLine]:
        sheet = self._sheet
        curves = [
            CostedLine(c.in_ship, 0.0 if is_named(sheet.layers[c], DECK) else COSTS[c.role]) for c in sheet.curves(kind)
        ]
        return [*(CostedLine(rule, RULE_COSTS[kind]) for rule in sheet.level_rules(kind)), *curves]

    @cached_property
    def _lengthwise(self) -> list[Floats]:
        """The profile's curves that are no buttocks."""
        sheet = self._sheet
        curves = sheet.curves(ViewKind.PROFILE)
        return [curve.in_ship for curve in curves if curve.role != Role.BUTTOCK or is_named(sheet.layers[curve], DECK)]

    def _find_a_bulwark(self) -> Bulwark | None:
        sheet = self._sheet
        if np.isnan(self._rail).all():
            return None
        lines = [
            line
            for line in (*self._lengthwise, *sheet.level_rules(ViewKind.PROFILE))
            if np.ptp(line[:, 1]) > ONE_LEVEL * sheet.depth or self._may_be_a_deck(float(line[0, 1]))
        ]
        return bulwark_under(self._rail, lines, sheet.x, sheet.depth, sheet.half_breadth)

    @cached_property
    def _levels(self) -> Floats:
        return np.unique([rule[0, 1] for rule in self._sheet.level_rules(ViewKind.PROFILE)])

    def _may_be_a_deck(self, z: float) -> bool:
        """Whether the level line at a height may be a deck, and not a waterline.

        It is a waterline if a label says so, if it keeps their spacing, or if the body plan rules it.
        """
        sheet, near = self._sheet, ONE_LEVEL * self._sheet.depth
        view, body = sheet.views[ViewKind.PROFILE], sheet.match.body
        heights = view.to_ship(np.array([text.middle for text in body.page.labels]).reshape(-1, 2))[:, 1]
        to_the_nearest = np.abs(heights[:, None] - np.append(self._levels, np.nanmax(self._rail))).min(axis=1)
        beside = [
            text
            for text, height, least in zip(body.page.labels, heights, to_the_nearest, strict=True)
            if abs(height - z) < min(LABEL_REACH * text.height * view.scale[1], least + near)
        ]
        if says(beside, DECK) or says(beside, ANY_WATERLINE):
            return not says(beside, ANY_WATERLINE)
        below = self._levels[self._levels < z - near][-SPACINGS:]
        if (np.abs(2 * below[:, None] - z - self._levels) < near).any():
            return False
        in_the_body_plan = view.to_ship(sheet.match.views[ViewKind.PROFILE].to_page(np.outer(body.heights, (0, 1))))[
            :, 1
        ]
        return self._cuts_bulwarks or not (np.abs(in_the_body_plan - z) < near).any()

    def camber(self) -> float:
        """The rise of the deck that the profile shows."""
        return crown_over(self.heights, self._lengthwise, self._sheet.x, self._sheet.half_breadth)

    def is_an_edge(self, line: Floats) -> bool:
        """Whether a line of the body plan is a deck edge or a knuckle that the profile shows too."""
        return is_an_edge(line, self._sheet.sections, self._lengthwise)

    def is_a_lower_deck(self, curve: DrawnCurve) -> bool:
        """Whether a curve without a role is a deck edge in part, and goes on under a poop or a forecastle."""
        sheet = self._sheet
        if curve.role != Role.UNUSED or curve.view is None:
            return False
        if is_named(sheet.layers[curve], DECK) or is_named(sheet.layers[curve], BULWARK):
            return True
        edges = [self._rail, self.heights] if curve.view.kind == ViewKind.PROFILE else [self._half_breadths]
        values = table_of([curve.in_ship], sheet.x).values
        is_on = np.any([np.abs(values - edge) < ON_THE_EDGE * sheet.depth for edge in edges], axis=0)
        return bool(is_on.sum() > IN_PART * np.count_nonzero(~np.isnan(values)))

    def findings(self) -> list[Finding]:
        """The findings on what was made of a bulwark, and on where the deck is not that of a drawn line."""
        sheet, findings = self._sheet, self._on_the_bulwark()
        moved = np.zeros(SAMPLES) if self.bulwark_height else np.nan_to_num(np.abs(self.heights - self._rail))
        if moved.max() > DISAGREES * sheet.depth:
            message = (
                f"The deck line in the profile and the tops of the sections differ by up to {moved.max():.2g} m, near "
                f"x = {sheet.x[moved.argmax()]:.4g}. The hull follows the sections. Check the drawing there."
            )
            findings.append(Finding("views-differ", "warning", message))
        if len(humps := sheet.x[humps_in_the_gaps(self._rail, self.heights, sheet.depth)]):
            message = (
                f"No deck line was found from x = {humps[0]:.4g} to {humps[-1]:.4g} m, and the deck rises or falls "
                f"there. Compare the hull with the drawing (--plot). {CORRECT_IT}"
            )
            findings.append(Finding("capped", "warning", message))
        return findings

    def _on_the_bulwark(self) -> list[Finding]:
        if self._bulwark is None:
            message = "--bulwarks was not used: the profile has no deck line a little below the tops of the sections."
            return [Finding("bulwark", "warning", message)] if self._option else []
        x = self._sheet.x[self._bulwark.is_there]
        height = np.nanmedian((self._rail - self._bulwark.deck)[self._bulwark.is_there])
        return [on_a_bulwark(float(height), (x[0], x[-1]), is_cut=self._cuts_bulwarks)]

    def curves(self) -> list[DrawnCurve]:
        """The deck edge in both long views, and the profile."""
        sheet, edges = self._sheet, {ViewKind.PROFILE: self._sheer, ViewKind.PLAN: self._half_breadths}
        curves = [
            DrawnCurve(Role.DECK, view.to_sheet(line), view)
            for kind, view in sheet.views.items()
            for line in polylines_of(sheet.x, edges[kind], sheet.depth)
        ]
        for way in self.profile.ways.values():
            curves.append(
                DrawnCurve(Role.PROFILE, sheet.views[ViewKind.PROFILE].to_sheet(way), sheet.views[ViewKind.PROFILE])
            )
        return curves

    @cached_property
    def _sheer(self) -> Floats:
        """The deck's heights between the heads of the stern and the stem. A ruled deck line runs on past them."""
        sheet, edge = self._sheet, self.heights.copy()
        for sense, way in self.profile.ways.items():
            x, z = way[-1]
            if abs(z - sheet.height_near(self.heights, x)) < AT_THE_TOP * sheet.depth:
                end = max(x * sense, *(station * sense for station in sheet.sections))
                edge[sheet.x * sense > end + (sheet.x[1] - sheet.x[0]) / 2] = np.nan
        return edge

    @cached_property
    def _half_breadths(self) -> Floats:
        """The line in the plan that passes the sections where the deck cuts them."""
        sheet, tops = self._sheet, []
        for x, line in sheet.sections.items():
            height = self.heights[np.abs(sheet.x - x).argmin()]
            shell = line if np.isnan(height) or line[-1, 0] == 0 else led_to(line, height)
            if shell is not None:
                tops.append(Top(x, deck_point(shell)[0]))
        if ViewKind.PLAN not in sheet.views or len(tops) < 2:
            return np.full(SAMPLES, np.nan)
        size, breaks = sheet.half_breadth, breaks_in(self.heights, sheet.depth)
        edge = across_the_gaps(
            followed(self._lines(ViewKind.PLAN), tops, sheet.x, size, AT_THE_SIDE * size, breaks), tops, sheet.x
        )
        # The rail passes the tops of upright sides too, but reaches further where the ends are raked.
        drawn, slack = sheet.x[~np.isnan(self._sheer)], 2 * (sheet.x[1] - sheet.x[0])
        if len(drawn):
            edge[(sheet.x < min(tops[0].x, drawn[0] - slack)) | (sheet.x > max(tops[-1].x, drawn[-1] + slack))] = np.nan
        return edge
