"""Fit one cubic patch to a mapped region: a coarse net first, and then finer ones until it is close enough."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import os
from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.cubics import CUBIC, clamped
from hullgeom.geometry.fitting.knot_choice import spaced_anew, with_knots
from hullgeom.geometry.fitting.net_step import NetStepper, PatchTask
from hullgeom.geometry.fitting.samples import Samples
from hullgeom.geometry.fitting.seating import reseated, seated_afresh
from hullgeom.geometry.fitting.least_squares import shares_at
from hullgeom.geometry.mesh.topology import dot
from hullgeom.geometry.nurbs.patch import Patch

E=lambda k,d: float(os.environ.get(k,d))
# A round takes so many steps, and the next has about so many times its points.
STEPS, GROWTH = int(E("STEPS",3)), 1.2
# The map weighs this much against the source at the end. A net that is still far off is held by up to so many times more.
HOMING, EARLY_HOMING = E("HOMING",1e-3), 30
# A sample that misses by the most that is allowed weighs so many times more than a close one, and none more than that.
URGENCY, MOST_URGENT = 4, 10
# So many of the vertices that missed most are among the samples of the next round.
WORST_VERTICES = 100
# In the choice of knots, the worst miss counts for this much against the usual one, when both are as far from their aims.
WORST_COUNTS = E("WW",3e-4)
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
    """A patch, the (u, v) of its source's vertices, and its usual and its worst miss as multiples of the aim."""

    patch: Patch
    seats: Floats
    usual: float
    worst: float

    @property
    def count(self) -> int:
        """Its control points."""
        return self.patch.control[..., 0].size


def fit_patch(task: PatchTask, aim: Aim, bulge: Callable[[Patch], float], tell: Callable[[float], None]) -> Round:
    """The smallest net that reaches the aim, or else the one beyond which more points help little.

    `bulge` gives the greatest distance of a patch from the source, and `tell` is told the share that is done.
    """
    rounds: list[Round] = []
    for found in _rounds(task, aim):
        if found.usual <= 1 and found.worst <= 1:
            found = found._replace(worst=max(found.worst, bulge(found.patch) / aim.worst))
        rounds.append(found)
        misses = np.maximum([(each.usual, each.worst) for each in rounds], 1)
        least = np.minimum.accumulate(misses)
        tell(1 / float(least[-1].max()) ** 0.5)
        is_stalled = len(rounds) > PATIENCE and (least[-1] > NO_PROGRESS * least[-1 - PATIENCE]).all()
        if misses[-1].max() == 1:
            return found
        if found.count * GROWTH > aim.most_points or (is_stalled and not aim.is_strict and least[-1].max() > 1.3):
            break
    scores = misses.prod(axis=1)
    return rounds[int(np.argmax(scores <= AS_GOOD * scores.min()))]


def _rounds(task: PatchTask, aim: Aim) -> Iterator[Round]:
    source, edges = task.source, task.outline.edges
    needed = [task.outline.knots(axis) for axis in (0, 1)]
    knots = _first_knots(needed[0]), _first_knots(needed[1])
    control = np.full((len(knots[0]) - CUBIC - 1, len(knots[1]) - CUBIC - 1, 3), source.square.points.mean(axis=0))
    patch, seats, limits = Patch(control, knots, (CUBIC, CUBIC)), source.square.places, source.vertex_limits(edges)
    depths = np.zeros(len(seats))
    if not aim.is_strict:
        np.maximum.at(depths, source.square.faces, source.depths[:, None])
    worst_vertices = np.arange(0)
    while True:
        if E('FRESH',0): seats = source.square.places
        inner = Samples.joined([source.inner(patch, seats), source.at_vertices(worst_vertices, seats, limits)])
        stepper = NetStepper(task, [inner, *(source.on_edge(patch, edge, seats) for edge in edges)])
        samples = stepper.samples
        if seats is source.square.places or E('FRESH',0):
            patch = stepper.onto_the_map(patch)
        seated = reseated(patch, samples.places, samples.points, samples.limits, 1)
        for _ in range(STEPS):
            gaps = np.linalg.norm(samples.points - seated.points, axis=1)
            urgency = 1 + np.minimum(URGENCY * (gaps / aim.worst) ** 2, MOST_URGENT)
            trouble = (gaps / task.tolerance / E("EARLY",3)) ** E("HP",1)
            trouble[: len(inner.faces)] += E("FOLD",100) * (dot(seated.normals[: len(inner.faces)], source.normals[inner.faces]) < 0)
            patch = stepper.step(patch, seated, urgency, HOMING * np.clip(_around(patch, samples.homes, trouble), 1, E("MH",100)))
            seated = reseated(patch, seated.places, samples.points, samples.limits, 1)
        seated = reseated(patch, seated.places, samples.points, samples.limits, 1)
        far = max(aim.worst / 2, 2 * float(np.quantile(gaps, 0.99)))
        seated = seated_afresh(patch, seated, samples.points, samples.homes, samples.limits, far)
        vertices = reseated(patch, seats, source.square.points, limits, 2)
        vertices = seated_afresh(patch, vertices, source.square.points, source.square.places, limits, far)
        seats, at_vertices = vertices.places, np.linalg.norm(source.square.points - vertices.points, axis=1)
        worst_vertices = np.argsort(-at_vertices)[:WORST_VERTICES]
        worst_vertices = worst_vertices[at_vertices[worst_vertices] > aim.worst / 2]

        misses = samples.points - seated.points
        gaps = np.linalg.norm(misses, axis=1)
        allowed = np.full(len(gaps), aim.usual)
        allowed[: len(inner.faces)] = np.maximum(aim.usual, E("FACET",0.7) * source.depths[inner.faces])
        usual = float(np.quantile(gaps / allowed, aim.share, weights=samples.areas, method="inverted_cdf"))
        worst = max(gaps.max() / aim.worst, (at_vertices / np.maximum(aim.worst, depths)).max())
        if os.environ.get("V"):
            n=len(inner.faces); bad=(gaps/allowed)[:n]>max(usual,1); pts=samples.points[:n][bad]
            print("   ", patch.control.shape[:2], f"{usual:.2f} {worst:.2f}", samples.points[gaps.argmax()].round(2), source.square.points[at_vertices.argmax()].round(2), "folds", ((seated.normals[:n]*source.normals[inner.faces]).sum(1)<0).sum(), np.histogram(pts[:,0],10,(samples.points[:,0].min(),samples.points[:,0].max()),weights=samples.areas[:n][bad]*1e3)[0].round().astype(int))
        yield Round(patch, seats, usual, float(worst))
        weights = _weights_for_knots(gaps / allowed, gaps / aim.worst, samples.areas, usual, worst)
        misses *= (np.sqrt(weights) / (gaps + 1e-300))[:, None]
        patch = with_knots(patch, spaced_anew(patch, needed, seated.places, misses, GROWTH))


def _around(patch: Patch, places: Floats, values: Floats) -> Floats:
    """The mean of some values round each of their places, over the reach of a control point."""
    points, shares = shares_at(patch, places)
    means = np.bincount(points.ravel(), (shares * values[:, None]).ravel()) / (np.bincount(points.ravel(), shares.ravel()) + 1e-9)
    return dot(shares, means[points])


def _weights_for_knots(of_usual: Floats, of_worst: Floats, areas: Floats, usual: float, worst: float) -> Floats:
    """How much it matters to mend each sample, given its miss as a share of each aim."""
    shares = of_usual / max(usual, 1e-300)
    widely = (areas + E("AREAMIX",0.3) / len(areas)) * np.minimum(shares, 1) ** 2 * shares**2 / (1 + shares**2) * usual**4
    weights: Floats = widely + WORST_COUNTS * (of_worst / max(of_worst.max(), 1e-300) * worst) ** 4
    return weights


def _first_knots(needed: Floats) -> Floats:
    """The needed knots. Between two joints of a side there are three spans, so that each has points of its own."""
    breaks, counts = np.unique(np.concatenate([[0, 1], needed]), return_counts=True)
    if len(breaks) > 10 or counts.max() > 1:
        return clamped(needed)
    return clamped(np.concatenate([needed, (breaks[:-1, None] + np.diff(breaks)[:, None] * [1 / 3, 2 / 3]).ravel()]))
