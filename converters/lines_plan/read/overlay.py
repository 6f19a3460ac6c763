"""A sheet with its roles, the redrawn hull and the misses, in the sheet's coordinates, for `check --plot`."""

import numpy as np

from hullgeom.converters.lines_plan.read.choosing import Outcome
from hullgeom.converters.lines_plan.read.comparison import Comparison, Trail
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.reading import DrawnCurve, Reading, ViewKind
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.geometry.provenance import Tracing
from hullgeom.geometry.wireframe.polylines import resampled

NAMES = {
    Role.STATION: "Sections",
    Role.WATERLINE: "Waterlines",
    Role.BUTTOCK: "Buttocks",
    Role.PROFILE: "Profile",
    Role.DECK: "Deck edge",
    Role.KNUCKLE: "Knuckles and transom",
    Role.TRANSOM: "Knuckles and transom",
    Role.CENTRELINE: "Centreline and baseline",
    Role.BASELINE: "Centreline and baseline",
    Role.UNUSED: "Without a role",
}
# The labels of neighbouring sections stand at these shares of their girths, by turns.
LABEL_PLACES = (0.3, 0.45, 0.6, 0.75)
# So many of the strokes that have no role are shown, the longest first.
MOST_SHOWN = 20_000


def tracing_of(page: Page, outcome: Outcome) -> Tracing:
    """What the hull remembers of its sheet."""
    reading, comparison = outcome.reading, outcome.comparison
    strokes = sorted((stroke.line for stroke in page.strokes), key=len, reverse=True)[:MOST_SHOWN]
    roles: dict[str, list[Floats]] = {"Not used": strokes}
    for curve in reading.curves:
        if not curve.is_ruled or curve.role in (Role.CENTRELINE, Role.BASELINE):
            roles.setdefault(NAMES[curve.role], []).append(curve.line)
    return Tracing(
        {name: tuple(lines) for name, lines in roles.items()},
        _labels(reading),
        marks=marks_of(reading, comparison),
        explained=comparison.explained,
        invented=comparison.invented,
    )


def marks_of(reading: Reading, comparison: Comparison) -> dict[str, Floats]:
    """The points of the sheet on which the hull was redrawn, and those where it misses, by what they show."""

    def on_the_sheet(trails: list[Trail], *, missed: bool) -> Floats:
        chosen = [(trail, (trail.misses > comparison.tolerance) == missed) for trail in trails]
        parts = [_unfolded(trail, trail.points[flags], reading) for trail, flags in chosen if flags.any()]
        return np.concatenate([np.empty((0, 2)), *parts])

    return {
        "The hull, redrawn": on_the_sheet(comparison.redrawn, missed=False),
        "Drawn, but not on the hull": on_the_sheet(comparison.drawn, missed=True),
        "On the hull, but not drawn": on_the_sheet(comparison.redrawn, missed=True),
    }


def _unfolded(trail: Trail, points: Floats, reading: Reading) -> Floats:
    """Some of a trail's points, where its curve is drawn."""
    curves = [curve for curve in reading.in_view(trail.kind) if not curve.is_ruled]
    alike = [curve for curve in curves if (curve.role, curve.position) == (trail.role, trail.position)]
    curve = trail.curve or (alike or curves)[0]
    assert curve.view is not None
    is_to_starboard = trail.kind == ViewKind.BODY and curve.in_ship[:, 0].mean() < 0
    return curve.view.to_sheet(points * (-1 if is_to_starboard else 1, 1))


def _labels(reading: Reading) -> tuple[tuple[str, float, float], ...]:
    """The x of each section, or the first and the last if it stands for several."""
    shapes: dict[bytes, list[DrawnCurve]] = {}
    for curve in reading.of(Role.STATION, ViewKind.BODY):
        shapes.setdefault(curve.line.tobytes(), []).append(curve)
    labels: dict[str, tuple[str, float, float]] = {}
    for rank, curves in enumerate(shapes.values()):
        x = [curve.position or 0.0 for curve in curves]
        words = "…".join(dict.fromkeys(f"{round(end, 2) + 0.0:g}" for end in (min(x), max(x))))
        place = resampled(curves[0].line, 101)[round(100 * LABEL_PLACES[rank % len(LABEL_PLACES)])]
        labels.setdefault(words, (words, float(place[0]), float(place[1])))
    return tuple(labels.values())
