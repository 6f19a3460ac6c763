"""Fit one cubic patch to a mapped region: a coarse net first, and then finer ones until it is close enough."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.fitting.cubics import CUBIC
from hullgeom.geometry.fitting.folds import fold_in
from hullgeom.geometry.fitting.knot_choice import spaced_anew
from hullgeom.geometry.fitting.net_step import NetStepper, PatchTask
from hullgeom.geometry.fitting.samples import Samples
from hullgeom.geometry.fitting.seating import Seats, reseated, seated_afresh
from hullgeom.geometry.mesh.topology import dot
from hullgeom.geometry.nurbs.patch import Patch

# A round takes so many steps, and the next has about so many times its points.
STEPS, GROWTH = 4, 1.2
# A net that misses only the worst distance needs only a few knots, at one place, which then count so many times more.
LOCAL_GROWTH, LOCALLY = 1.1, 30
# A net that starts large, with the knots of its neighbours, may always grow by this factor.
ROOM = 2.2
# No span is narrower than this share of the worst distance.
NARROWEST = 0.7
# A net that folds is made again, so many times more firmly held to the map. A fold weighs as much as that many misses.
FIRMER, FOLDED = (1, 30), 2
# A net of more points than these is no fair surface, and takes too long.
LARGEST_NET = 8000
# A net that misses its aims by so many times grows faster, and only one that is as near as that is tried at every
# vertex.
FAR_OFF, FAST_GROWTH, NEARLY = 4, 1.5, 1.25
# The map weighs this much against the source. Where the net is too coarse for the shape, it weighs up to so many times
# more.
HOMING, MOST_HOMING = 1e-3, 100
# That begins where the net misses by so many times the tolerance.
FAR_FROM_HOME = 10
# A sample that misses by the most that is allowed weighs so many times more than a close one, and none more than that.
URGENCY, MOST_URGENT = 4, 10
# The last step makes up for a mean miss of up to this share of the tolerance, or of the facets' depth.
MOST_SWELL = 0.3
# A facet's corner stands out by up to so many times its depth, since the surface bends both ways there.
AT_A_CORNER = 2
# So many of the vertices that missed most are among the samples of the next round.
WORST_VERTICES = 100
# In the choice of knots, the worst miss counts for this much against the usual one, when both are as far from their
# aims.
WORST_COUNTS = 3e-4
# There, every sample counts for this much of an even share, besides its area, so that the edges count too.
EVERY_SAMPLE = 0.3
# An aim has a margin, so a net that is this near is taken if the next one is no better.
CLOSE_ENOUGH = 1.1
# A net is refined no further if so many rounds have left more than this share of its miss: what remains is noise, or a
# flaw of the source. The smallest net that comes within that share of the best one is then taken.
PATIENCE, NO_PROGRESS, AS_GOOD = 4, 0.8, 1.15


class Aim(NamedTuple):
    """How close a patch must come.

    Attributes:
        usual, share: The distance that this share of its area must keep.
        worst: The distance that all of it must keep.
        most_points: A net that has so many points is not refined.
        is_strict: The patch follows even the facets of a coarse mesh, if it must.
    """

    usual: float
    share: float
    worst: float
    most_points: int
    is_strict: bool


class Round(NamedTuple):
    """A patch, and its usual and its worst miss as multiples of the aim."""

    patch: Patch
    usual: float
    worst: float

    @property
    def points(self) -> int:
        """Its control points."""
        return self.patch.control[..., 0].size


def fit_patch(task: PatchTask, aim: Aim, bulge: Callable[[Patch], float], tell: Callable[[float], None]) -> Round:
    """The smallest net that reaches the aim, or else the one beyond which more points help little.

    `bulge` gives the greatest distance of a patch from the source, and `tell` is told the share that is done.
    """
    rounds: list[Round] = []
    room = ROOM if any(edge.curve is not None for edge in task.outline.edges) else 1
    for found in _rounds(task, aim):
        if found.usual <= 1 and found.worst <= 1:
            found = found._replace(worst=max(found.worst, bulge(found.patch) / aim.worst))
        rounds.append(found)
        misses = np.maximum([(each.usual, each.worst) for each in rounds], 1)
        least = np.minimum.accumulate(misses)
        tell(1 / float(least[-1].max()) ** 0.5)
        if misses[-1].max() == 1:
            return found
        is_stalled = len(rounds) > PATIENCE and (least[-1] > NO_PROGRESS * least[-1 - PATIENCE]).all()
        is_full = found.points * GROWTH > max(aim.most_points, room * rounds[0].points)
        is_past_its_best = misses.max(axis=1).min() < min(CLOSE_ENOUGH, misses[-1].max())
        if is_full or is_past_its_best or (is_stalled and not aim.is_strict and least[-1].max() > NEARLY):
            break
    scores = misses.prod(axis=1)
    is_hopeless = misses[scores.argmin()].max() > NEARLY and not aim.is_strict
    return rounds[int(np.argmax(scores <= (AS_GOOD if is_hopeless else 1) * scores.min()))]


def _rounds(task: PatchTask, aim: Aim) -> Iterator[Round]:
    """Ever finer nets. Each starts afresh from the map, so that no tangle of a coarse one lives on."""
    source, needed = task.source, [task.outline.knots(axis) for axis in (0, 1)]
    knots, worst_vertices = (task.outline.first_knots(0), task.outline.first_knots(1)), np.arange(0)
    while True:
        stepper = NetStepper(task, knots, source.samples(knots, task.outline.edges, worst_vertices))
        samples = stepper.samples
        if (count := (len(knots[0]) - CUBIC - 1) * (len(knots[1]) - CUBIC - 1)) > LARGEST_NET:
            place = near(source.square.points.mean(axis=0))
            raise GeometryError(
                f"its face near {place} has so much detail at its edges that it needs {count} control points"
            )
        for firmness in FIRMER:
            patch, seats = _settled(stepper, aim, firmness)
            if not (is_folded := fold_in(patch, aim.worst) is not None) or _is_far_off(seats, samples, aim):
                break
        misses = samples.points - seats.points
        gaps = np.linalg.norm(misses, axis=1)
        # A facet's own depth is no miss, unless a distance was asked for.
        depths = samples.depths * (0 if aim.is_strict else 1)
        of_usual, of_worst = gaps / np.maximum(aim.usual, depths), gaps / np.maximum(aim.worst, AT_A_CORNER * depths)
        usual = float(np.quantile(of_usual, aim.share, weights=samples.areas, method="inverted_cdf"))
        worst = float(of_worst.max())
        if max(usual, worst) < NEARLY:
            at_vertices = np.linalg.norm(seats_of_vertices(task, patch, aim).points - source.square.points, axis=1)
            at_vertices /= np.maximum(aim.worst, 0 if aim.is_strict else AT_A_CORNER * source.vertex_depths)
            most = np.argsort(-at_vertices)[:WORST_VERTICES]
            worst_vertices = np.union1d(worst_vertices, most[at_vertices[most] > 0.5])
            worst = max(worst, float(at_vertices.max()))
        yield Round(patch, usual, max(worst, FOLDED) if is_folded else worst)
        weights = _weights_for_knots(of_usual, of_worst, samples.areas, usual, worst)
        misses *= (np.sqrt(weights) / (gaps + 1e-300))[:, None]
        # The miss of a ruled face is mended only by knots along its edge.
        mendable = [
            misses * ((low < high) | (samples.areas == 0))[:, None] for low, high in samples.limits.transpose(2, 1, 0)
        ]
        knots = spaced_anew(patch, needed, seats.places, mendable, _growth(usual, worst), NARROWEST * aim.worst)
        if all(map(np.array_equal, knots, patch.knots)):
            return


def _growth(usual: float, worst: float) -> float:
    if min(usual, worst) > FAR_OFF or usual > 2 * FAR_OFF:
        return FAST_GROWTH
    return GROWTH if usual > 1 else LOCAL_GROWTH


def _is_far_off(seats: Seats, samples: Samples, aim: Aim) -> bool:
    return bool(np.linalg.norm(samples.points - seats.points, axis=1).max() > FAR_OFF * aim.worst)


def _settled(stepper: NetStepper, aim: Aim, firmness: float) -> tuple[Patch, Seats]:
    """The patch on some knots, and the seats of the samples on it."""
    samples, task = stepper.samples, stepper.task
    normals = task.source.normals[stepper.parts[0].faces]
    patch = stepper.onto_the_map()
    seats = reseated(patch, samples.homes, samples.points, samples.limits, 1)
    swell = np.zeros(len(normals))
    for step in range(STEPS):
        misses = samples.points - seats.points
        gaps = np.linalg.norm(misses, axis=1)
        if step == STEPS - 1:
            # Urgent samples and the fairing draw the surface in or out, and the displacement must not change by that.
            most = MOST_SWELL * np.maximum(task.tolerance, samples.depths[: len(normals)])
            swell = stepper.by_height(dot(misses[: len(normals)], normals)).clip(-most, most)
        trouble = gaps / (FAR_FROM_HOME * task.tolerance)
        trouble[: len(normals)] += MOST_HOMING * (dot(seats.normals[: len(normals)], normals) < 0)
        homing = HOMING * np.clip(stepper.around(trouble), firmness, MOST_HOMING)
        urgency = 1 + np.minimum(URGENCY * (gaps / aim.worst) ** 2, MOST_URGENT)
        patch = stepper.step(patch, seats, urgency, homing, swell)
        seats = reseated(patch, seats.places, samples.points, samples.limits, 1)
    seats = reseated(patch, seats.places, samples.points, samples.limits, 1)
    far = max(aim.worst / 2, 2 * float(np.quantile(gaps, 0.99)))
    return patch, seated_afresh(patch, seats, samples.points, samples.homes, samples.limits, far)


def seats_of_vertices(task: PatchTask, patch: Patch, aim: Aim) -> Seats:
    """Where the vertices of the source lie on a patch."""
    points, homes, limits = task.source.square.points, task.source.square.places, task.source.limits(task.outline.edges)
    return seated_afresh(patch, reseated(patch, homes, points, limits, 3), points, homes, limits, aim.worst / 2)


def _weights_for_knots(of_usual: Floats, of_worst: Floats, areas: Floats, usual: float, worst: float) -> Floats:
    """How much it matters to mend each sample, given its miss as a share of each aim.

    The misses round the usual one count by their area, and the worst ones alone. Each kind counts more, the farther it
    is from its aim.
    """
    shares = of_usual / max(usual, 1e-300)
    widely = (areas + EVERY_SAMPLE / len(areas)) * np.minimum(shares, 1) ** 2 * shares**2 / (1 + shares**2) * usual**4
    weights: Floats = (
        widely + (LOCALLY if usual <= 1 else 1) * WORST_COUNTS * (of_worst / max(of_worst.max(), 1e-300) * worst) ** 4
    )
    return weights
