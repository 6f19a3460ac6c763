"""What the comparison of a hull with its sheet means: an answer, a warning with the place, or a refusal."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.comparison import Comparison, Trail
from hullgeom.converters.lines_plan.read.particulars import StatedFigures
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, Reading, ViewKind
from hullgeom.converters.lines_plan.roles import Role, layer_name
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.topology import area_vectors
from hullgeom.geometry.slicing import Slicer
from hullgeom.geometry.wireframe.polylines import crossings_of, swept_area
from hullgeom.geometry.wireframe.wires import Wireframe

# A hull is in doubt if it leaves more than the first share of the sheet unexplained, or invents more than that. Past
# the second it is not the hull of the drawing.
DOUBTFUL, REFUSED = 0.08, 0.35
# One place gets a warning if a line misses there by so many tolerances, over at least so many of its points.
FAR, FEWEST_POINTS = 3.0, 14
# A slighter miss gets one over so many points, which reach about twice as far as the hull is wide.
MANY_POINTS = 800
MOST_PLACES = 4
# A stated length agrees within the first share, a depth within the second, and a volume within the third.
LENGTHS, DEPTHS, VOLUMES = 0.015, 0.03, 0.03
# A bay without sections gets a warning if it is longer than this share of the hull, and the hull changes along it.
LONGEST_BAY, CHANGES = 0.2, 0.05
# A section is out of line if its area is this share of the greatest below both its neighbours', or its top this share
# of the depth above or below both.
OUT_OF_LINE, HUMP = 0.02, 0.04
# The deck between a poop and a forecastle lies less than this share of the depth below them.
DEEPEST_WELL = 0.4


class Miss(NamedTuple):
    """The worst miss of one line: its distance, and its place in words."""

    distance: float
    place: str


def fault_of(comparison: Comparison) -> float:
    """One figure by which readings are ranked."""
    return 1 - comparison.explained + comparison.invented


def is_refused(comparison: Comparison) -> bool:
    """Whether the hull is too far from the sheet to be given out."""
    return max(1 - comparison.explained, comparison.invented) > REFUSED


def misses_in(comparison: Comparison) -> list[Miss]:
    """The lines that miss by far or for long, the worst first."""
    misses = []
    for trails, is_drawn in ((comparison.drawn, True), (comparison.redrawn, False)):
        for trail in trails:
            is_far = np.count_nonzero(trail.misses > FAR * comparison.tolerance) >= FEWEST_POINTS
            if is_far or np.count_nonzero(trail.misses > comparison.tolerance) >= MANY_POINTS:
                misses.append(_miss_of(trail, is_drawn=is_drawn))
    return sorted(misses, reverse=True)


def _miss_of(trail: Trail, *, is_drawn: bool) -> Miss:
    k = int(trail.misses.argmax())
    distance, (first, second) = float(trail.misses[k]), trail.points[k]
    names = {ViewKind.BODY: "yz", ViewKind.PLAN: "xy", ViewKind.PROFILE: "xz"}[trail.kind]
    where = f"{names[0]} = {first:.4g}, {names[1]} = {second:.4g}"
    name = layer_name(trail.role, None if trail.position is None else round(trail.position, 3))
    if not is_drawn:
        return Miss(
            distance, f"the hull's {name} runs {distance:.2g} m from any drawn line at {where} in the {trail.kind}"
        )
    what = "an unrecognised curve" if trail.role == Role.UNUSED else name
    return Miss(distance, f"{what} lies {distance:.2g} m off the hull at {where} in the {trail.kind}")


def summary_of(comparison: Comparison) -> str:
    """The comparison in words: the share that is reproduced, the share that is invented, and the worst places."""
    message = (
        f"The hull reproduces {100 * comparison.explained:.1f} % of the drawn curves within "
        f"{1000 * comparison.tolerance:.3g} mm, and {100 * comparison.invented:.1f} % of the hull's lines are not in "
        "the drawing."
    )
    misses = misses_in(comparison)
    if not misses and _is_doubtful(comparison):
        trails = [trail for trail in comparison.drawn if len(trail.misses)]
        misses = [_miss_of(max(trails, key=lambda trail: float(trail.misses.max())), is_drawn=True)]
    if misses:
        message += f" The largest differences: {fold((miss.place for miss in misses), MOST_PLACES, '; ')}."
    return message


def _is_doubtful(comparison: Comparison) -> bool:
    return max(1 - comparison.explained, comparison.invented) > DOUBTFUL


def on_the_comparison(comparison: Comparison) -> Finding:
    """A note if the hull reproduces the sheet, and else a warning with the places."""
    if misses_in(comparison) or _is_doubtful(comparison):
        remedy = f"`check --plot` marks the differences. {CORRECT_IT}"
        return Finding("sheet-differs", "warning", f"{summary_of(comparison)} {remedy}")
    return Finding("sheet-differs", "note", summary_of(comparison))


def on_the_views(wires: Wireframe) -> list[Finding]:
    """The warnings on sections that the hull follows, though they are out of line, and on a long bay without any."""
    x = np.array(sorted(wires.sections))
    areas = np.array([sum(abs(swept_area(line)) for line in wires.sections[at]) for at in x])
    tops = np.array([max(line[:, 1].max() for line in wires.sections[at]) for at in x])
    depth = float(np.ptp(wires.extent()[:, 2]))
    is_hollow = areas[1:-1] < np.minimum(areas[:-2], areas[2:]) - OUT_OF_LINE * areas.max()
    is_hollow &= tops[1:-1] > np.maximum(tops[:-2], tops[2:]) - HUMP * depth / 4
    is_a_hump = (tops[1:-1] > np.maximum(tops[:-2], tops[2:]) + HUMP * depth) | (
        tops[1:-1] < np.minimum(tops[:-2], tops[2:]) - HUMP * depth
    )
    bowl = np.minimum(np.maximum.accumulate(tops), np.maximum.accumulate(tops[::-1])[::-1]) - tops
    is_a_hump |= bowl[1:-1] > DEEPEST_WELL * depth
    is_a_hump &= np.array([not len(crossings_of(wires.sheers, 0, at)) for at in x[1:-1]], dtype=bool)
    findings = []
    for flags, fault in (
        (is_hollow, "is smaller than both its neighbours"),
        (is_a_hump, "ends far above or below its neighbours"),
    ):
        if flags.any() and not wires.is_exact:
            places = fold(f"{at:.4g}" for at in x[1:-1][flags])
            findings.append(
                Finding(
                    "stations",
                    "warning",
                    f"The section at x = {places} {fault}. Check that it is at the right station. {CORRECT_IT}",
                )
            )
    is_bare = (np.diff(x) > LONGEST_BAY * np.ptp(x)) & (np.abs(np.diff(areas)) > CHANGES * areas.max())
    if is_bare.any() and wires.waterlines:
        k = int(is_bare.argmax())
        where = f"between x = {x[k]:.4g} and {x[k + 1]:.4g} m"
        message = f"No section was found {where}. Compare the hull there with the drawing (--plot)."
        findings.append(Finding("views", "warning", message))
    return findings


class _Figure(NamedTuple):
    name: str
    stated: float
    measured: list[float]
    tolerance: float
    unit: str = "m"


def on_the_particulars(stated: StatedFigures, reading: Reading, vertices: Floats, faces: Ints) -> list[Finding]:
    """A finding on the hull's length, breadth, depth and volume, beside those that the sheet states."""
    figures = _figures(stated, reading, vertices, faces)
    if not figures:
        return []
    agreed, differing = [], []
    for name, value, measured, tolerance, unit in figures:
        nearest = min(measured, key=lambda measure: abs(measure - value))
        if abs(nearest / value - 1) <= tolerance:
            agreed.append(name)
        else:
            differing.append(f"a {name} of {value:.5g} {unit}, but the hull has {measured[0]:.5g} {unit}")
    if differing:
        message = f"The drawing states {'; '.join(differing)}. Check the scale, the ends and the deck (--plot)."
        return [Finding("particulars", "warning", message)]
    return [Finding("particulars", "note", f"The hull agrees with what the drawing states: {fold(agreed)}.")]


def _figures(stated: StatedFigures, reading: Reading, vertices: Floats, faces: Ints) -> list[_Figure]:
    """Each stated figure, with the measures of the hull that it may mean.

    A stated length or depth may include the bulwark, and a depth may be that at the side or overall.
    """
    length, breadth, _ = np.ptp(vertices, axis=0).tolist()
    long = [
        curve.in_ship[:, 0]
        for kind in (ViewKind.PLAN, ViewKind.PROFILE)
        for curve in reading.in_view(kind)
        if not curve.is_ruled and curve.role != Role.UNUSED
    ]
    figures = []
    if stated.length:
        with_bulwarks = [float(np.ptp(np.concatenate(long)))] if long and reading.bulwark else []
        figures.append(_Figure("length overall", stated.length, [length, *with_bulwarks], LENGTHS))
    if stated.lpp and reading.perpendiculars:
        lpp = reading.perpendiculars[1] - reading.perpendiculars[0]
        figures.append(_Figure("length between perpendiculars", stated.lpp, [lpp], LENGTHS))
    if stated.breadth:
        figures.append(_Figure("breadth", stated.breadth, [breadth], LENGTHS))
    if stated.depth:
        drawn_top = max(float(line[:, 1].max()) for line in reading.lines(Role.STATION, ViewKind.BODY))
        depths = [
            *_depths_amidships(vertices, faces),
            float(vertices[:, 2].max()),
            float(np.ptp(vertices[:, 2])),
            drawn_top,
        ]
        figures.append(_Figure("depth", stated.depth, depths, DEPTHS))
    volume = stated.volume
    if volume is None and stated.block and stated.lpp and stated.breadth and stated.draft:
        volume = stated.block * stated.lpp * stated.breadth * stated.draft
    if volume and stated.draft:
        drafts = dict.fromkeys((stated.draft, stated.draft + float(vertices[:, 2].min())))
        volumes = [_volume_below(vertices, faces, draft) for draft in drafts]
        figures.append(_Figure(f"volume at the draft of {stated.draft:g} m", volume, volumes, VOLUMES, "m³"))
    return figures


def _depths_amidships(vertices: Floats, faces: Ints) -> list[float]:
    """The depths amidships: at the side and at the centre, from the baseline and from the keel."""
    points = Slicer(vertices, faces, 0).segments(float(vertices[:, 0].min() + vertices[:, 0].max()) / 2).reshape(-1, 3)
    if not len(points):
        return []
    tops = [points[(points @ (0, 0.3, 1)).argmax(), 2], points[:, 2].max()]
    return [float(top - foot) for foot in (0, points[:, 2].min()) for top in tops]


def _volume_below(vertices: Floats, faces: Ints, draft: float) -> float:
    corners = below(vertices[faces], np.array([0.0, 0, 1]), draft)[0]
    return float(area_vectors(corners)[:, 2] @ (corners[..., 2].mean(axis=1) - draft))
