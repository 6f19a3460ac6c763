"""The curves of a body plan with their roles, once its scale and its stations are known."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.levels import Places
from hullgeom.converters.lines_plan.read.reading import DrawnCurve, Reading, View, ViewKind
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.lines_plan.read.tops import camber_of, deck_point, shell_of
from hullgeom.converters.lines_plan.read.words import OTHER_CURVE_LAYER, SECTION_LAYER, TRANSOM, is_named, says
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.geometry.wireframe.polylines import distances, is_straight, resampled

# A label names a curve within so many of its heights.
LABEL_REACH = 2.5
# A curve within this share of the body plan's size of a section is that section, drawn twice.
TWICE = 5e-3
# A camber that only the profile shows is drawn in the body plan with so many points.
CAMBER_POINTS = 17
# With no profile to tell it from a deck edge, a camber must be a parabola within this share of its rise.
PARABOLA = 0.04
# A second body plan gets a warning if it has this share of the first one's score, and more than so many sections.
RIVAL, FEW = 0.5, 5
# Its breadth is within this share of the first one's.
ALIKE = 0.3
# A curve that leaves its chord by less than this share of its length is straight, and raises no doubt.
STRAIGHT = 1e-3


class BodyCurves:
    """Makes the curves of a reading from a body plan.

    `base` is the baseline's height on the page, and `metres` the scale.
    """

    def __init__(self, body: BodyPlan, base: float, metres: float) -> None:
        self._body, self._base, self._metres = body, base, metres
        self.views = [View(ViewKind.BODY, (centre, base + rise), (-metres, metres)) for centre, rise in body.axes]

    def in_metres(self, line: Floats) -> Floats:
        """A section's line in metres, with z above the baseline."""
        return (line - (0, self._base)) * self._metres

    def of(self, section: DrawnSection, role: Role, x: float | None = None) -> list[DrawnCurve]:
        """The curves of a section with a role, one for each place where it is drawn."""
        return [DrawnCurve(role, line, self.views[section.plan], x) for line in section.drawn]

    def placed(self, places: Places) -> list[DrawnCurve]:
        """The curves of the sections, each with the x of its station."""
        return [
            curve
            for x, sections in places.items()
            for section in sections
            for curve in self.of(section, Role.STATION, x)
        ]

    def without_an_edge(self, section: DrawnSection, is_an_edge: Callable[[Floats], bool]) -> DrawnSection:
        """The section without a deck edge that was joined to its top.

        Such an edge looks like its cambered deck, but runs along the ship.
        """
        count = len(shell_of(section.line))
        if count == len(section.line) or section.is_lobe or not is_an_edge(self.in_metres(section.line[count - 1 :])):
            return section
        return replace(section, line=section.line[:count], drawn=(section.drawn[0][:count],))

    def doubts(self, unplaced: list[DrawnSection], placed: list[DrawnSection]) -> list[DrawnCurve]:
        """The curves that look like sections and have no station."""
        body = self._body
        doubts = [
            curve
            for section in unplaced
            if not any(other.gaps_to(section.line).max() < TWICE * body.size for other in placed)
            if not is_on_another_layer(section, body) and not is_straight(section.line, STRAIGHT)
            for curve in self.of(section, Role.UNUSED)
        ]
        for other in body.others:
            width, height = np.ptp(other.line, axis=0)
            is_tall = height > max(body.height / 2, width / 2) and other.line[:, 0].max() < (1 + TWICE) * body.width
            is_tall &= other.top[0] > other.line[0, 0] and other.line[0, 1] < body.low + body.height / 3
            if is_tall and len(other.line) > 3 and not body.skin and not is_on_another_layer(other, body):
                doubts.append(self._beside(other, Role.UNUSED))
        return doubts

    def _beside(self, other: DrawnSection, role: Role) -> DrawnCurve:
        centre, rise = self._body.axes[other.plan]
        return DrawnCurve(role, other.line * (other.side, 1) + (centre, rise), self.views[other.plan])

    def grid(self) -> list[DrawnCurve]:
        """The centreline and the baseline of each body plan, and a waterline that fixes the scale."""
        body, curves = self._body, []
        ruled = body.heights[body.heights > self._base + body.height / 4]
        height = float(ruled[-1]) if len(ruled) else body.high
        low = min(body.low, self._base)
        for view, (centre, rise) in zip(self.views, body.axes, strict=True):
            across = centre + np.array([-body.width, body.width])
            for role, x, y, position in (
                (Role.CENTRELINE, (centre, centre), (low, body.high), None),
                (Role.BASELINE, across, (self._base, self._base), None),
                (Role.WATERLINE, across, (height, height), (height - self._base) * self._metres),
            ):
                curves.append(DrawnCurve(role, np.column_stack([x, np.add(y, rise)]), view, position, is_ruled=True))
        return curves

    def camber(
        self, is_an_edge: Callable[[Floats], bool] | None = None, in_the_profile: float = 0.0, deck: float = 0.0
    ) -> list[DrawnCurve]:
        """The deck across the ship: as the body plan has it, or else with the rise that the profile shows."""
        body = self._body
        tops = np.array([deck_point(section.line) for section in body.sections])
        drawn = [other for other in body.others if camber_of(other.line, tops, body.width)]
        if is_an_edge is not None:
            drawn = [other for other in drawn if not is_an_edge(self.in_metres(other.line))]
        else:
            drawn = [other for other in drawn if _is_a_parabola(other.line)]
        if drawn:
            return [self._beside(min(drawn, key=lambda other: other.line[:, 1].min()), Role.DECK)]
        if not in_the_profile:
            return []
        across = np.linspace(1, 0, CAMBER_POINTS)
        line = np.column_stack([across * body.width * self._metres, deck + in_the_profile * (1 - across**2)])
        return [DrawnCurve(Role.DECK, self.views[0].to_sheet(line), self.views[0])]


def _is_a_parabola(line: Floats) -> bool:
    y, z = resampled(line, CAMBER_POINTS).T
    return bool(np.abs(z.max() - np.ptp(z) * (y / y.max()) ** 2 - z).max() < PARABOLA * np.ptp(z))


def is_on_another_layer(section: DrawnSection, body: BodyPlan) -> bool:
    """Whether the sheet keeps its sections on a layer of their own, and this curve on one for other curves."""
    has_a_layer = 2 * sum(is_named(other.layer, SECTION_LAYER) for other in body.sections) > len(body.sections)
    return has_a_layer and is_named(section.layer, OTHER_CURVE_LAYER) and not is_named(section.layer, SECTION_LAYER)


def labelled_transom(body: BodyPlan) -> DrawnSection | None:
    """The curve that a layer or a label calls the transom."""
    for section in body.sections:
        if is_named(section.layer, TRANSOM):
            return section
    for text in says(body.page.labels, TRANSOM):
        gaps = [distances(np.array([text.anchor, text.middle]), section.drawn).min() for section in body.sections]
        if min(gaps) < LABEL_REACH * text.height:
            return body.sections[int(np.argmin(gaps))]
    return None


def without_stations(body: BodyPlan) -> Reading:
    """What is known of a sheet whose scale or stations are not: which curves are its sections."""
    curves = [DrawnCurve(Role.STATION, line, None) for section in body.sections for line in section.drawn]
    axes = [curve for curve in BodyCurves(body, body.low, 1.0).grid() if curve.role != Role.WATERLINE]
    return Reading((*curves, *axes))


def findings_on(body: BodyPlan, bodies: list[BodyPlan], metres: float) -> list[Finding]:
    """A note on an inner skin, and a warning on any other body plan."""
    findings = []
    if body.skin:
        message = (
            f"The sections are drawn twice, {1000 * body.skin * metres:.3g} mm apart. The outer skin was read. "
            "To read the inner one, choose it with --layer."
        )
        findings.append(Finding("views", "note", message))
    for other in bodies:
        is_apart = all(abs(other.centre - centre) > body.width for centre, _ in body.axes)
        is_apart &= not any(axes.centre == body.centre for axes in other.axes)
        if (
            is_apart
            and abs(other.width / body.width - 1) < ALIKE
            and other.score > RIVAL * body.score
            and len(other.sections) > FEW
        ):
            message = (
                f"The body plan at x = {body.centre:.6g} in the drawing was read, but there seems to be another at "
                f"{other.centre:.6g}. To choose one, give --window, --layer or --centreline."
            )
            return [*findings, Finding("views", "warning", message)]
    return findings
