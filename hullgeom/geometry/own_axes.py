"""The directions ahead, to port and up that a closed body shows by its shape.

The plane of symmetry and the length give the lines of the axes. The keel and the bow then give their senses. Wherever
the shape leaves room for doubt, as that of a spar or a platform does, the axes stay as they are.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.axes import yawing
from hullgeom.geometry.bow_and_keel import SlopingFaces, bow_of
from hullgeom.geometry.symmetry import HAIR, MIRROR_MISFIT, Bulk, SideView

AS_GIVEN = np.eye(3)
KEEL_UP, END_FOR_END = np.diag([1.0, -1, -1]), yawing(180)

# A body has a length if it is so many times longer than wide; a platform on three columns reaches 1.16. It has a keel
# and a bow from the second ratio. No platform that is symmetric both ways is wider than long by the third.
OBLONG, SLENDER, NO_PLATFORM = 1.25, 1.5, 2.0
# A barge fills more than the first share of the box round it. A spar with its turbine fills less than the second.
SOLID, SPARSE = 0.5, 0.1
# Second moments single out a direction if the deviations of the volume differ by this ratio. Those of a body with
# three or more planes of symmetry are equal.
DISTINCT = 1.02
# Beyond this misfit a body is far from symmetric, and no fitting on one side explains it.
LOPSIDED = 0.1
# A spar's section may have up to this ratio of its sides, if its two outlines have one shape to within this share.
SPAR_SECTION, LIKE_OUTLINES = 1.6, 0.02
# A hull is askew from so many degrees, at which BM is 0.1 % high if it is 18 times as long as wide. It must fit its
# own centreplane so many times better than the plane of the axes.
LEAST_YAW, BETTER_FIT = 0.1, 3.0
# Each correction of the heading leaves about a fortieth of its error, so this many suffice.
CORRECTIONS = 2
# Within so many degrees of an axis, a multihull's centreplane was meant to lie on it. A platform's may be at 30°.
NEARLY_SQUARE = 20.0
# A side that covers this share of the hull, as seen from both sides, was laid along the axis on purpose.
FLAT_OF_SIDE = 0.3
# A body with no centreplane is askew if turning it takes this share off the rectangle round it; or the second share,
# if its ends are alike, as a proa's are.
PLAN_SAVED, PLAN_SAVED_WITH_LIKE_ENDS = 0.25, 0.01
# No hull is so many times deeper than wide.
DEEPEST = 3.0
# A body is flat on both sides if this share of it is as broad as the broadest, to within the misfit of a mirror.
FLAT_SIDED = 0.7
# As shares of an extent: a body is centred on a plane if its middle is within the first, and off it beyond the second.
CENTRED, OFF_CENTRE = 1e-3, 0.1


class OwnAxes(NamedTuple):
    """A body's own axes, as three rows, and its side view in them.

    `shows_its_keel` and `shows_its_bow` are false where the sense of an axis is only the nearest to the given one.
    """

    axes: Floats
    view: SideView
    shows_its_keel: bool
    shows_its_bow: bool


class _Trial(NamedTuple):
    """Some axes, and the side view in them."""

    axes: Floats
    view: SideView


def own_axes(bulk: Bulk, file_axes: Floats | None) -> OwnAxes:
    """The axes that a body shows.

    The rows of `file_axes` are the directions that may be up. Without them, the axes can only be reversed.
    """
    axes, view = given = _Trial(AS_GIVEN, bulk.side_view(AS_GIVEN))
    if file_axes is not None:
        axes, view = _lengthwise(bulk, given, file_axes)
    length, breadth, _ = bulk.extents(axes)
    if length < SLENDER * breadth and axes[2, 2]:
        return OwnAxes(axes, view, shows_its_keel=False, shows_its_bow=False)
    upright, overturned = SlopingFaces.both_ways(bulk, axes)
    # Where the given way up is wrong in any case, the likelier one is taken.
    if upright.show_the_keel_up or (not axes[2, 2] and upright.upward > overturned.upward + CENTRED):
        axes = KEEL_UP @ axes
        view = bulk.side_view(axes)
    if (bow := bow_of(view) if view.misfit_of_the_hull < MIRROR_MISFIT else 0) < 0:
        axes = END_FOR_END @ axes
        view = bulk.side_view(axes)
    return OwnAxes(axes, view, upright.show_the_keel_up or overturned.show_the_keel_up, bool(bow))


def _lengthwise(bulk: Bulk, given: _Trial, file_axes: Floats) -> _Trial:
    """Axes along the body's length and square to its centreplane, in either sense."""
    length, breadth, _ = bulk.extents(AS_GIVEN)
    is_in_line = given.view.misfit < CENTRED and length >= breadth
    level = given if is_in_line else _levelled(bulk, AS_GIVEN[2], file_axes)
    if is_tall(bulk, level.axes):
        if _is_a_spar(bulk, level):
            return given
        return min(_on_other_sides(bulk, file_axes), key=lambda trial: _rank(bulk, trial), default=given)
    length, breadth, _ = bulk.extents(level.axes)
    if length > SLENDER * breadth and (not level.view.is_symmetric or _is_centred_in_height(bulk, level.axes)):
        rolled = [trial for trial in _on_other_sides(bulk, file_axes) if _is_rolled_from(bulk, trial, level)]
        if rolled:
            return rolled[0]
    return given if is_in_line else _in_plan(bulk, level, given)


def _levelled(bulk: Bulk, up: Floats, file_axes: Floats) -> _Trial:
    """The axes with this way up that follow the body's length. They are square to the given ones unless it is askew."""
    level = [axis for axis in (AS_GIVEN if up[2] else file_axes) if abs(axis @ up) < CENTRED]
    square = np.array([level[0], np.cross(up, level[0]), up])
    (xx, xy, _), (_, yy, _), _ = square @ bulk.spread @ square.T
    heading = (np.degrees(np.arctan2(2 * xy, xx - yy)) / 2 + 45) % 90 - 45
    length, breadth, _ = bulk.extents(yawing(-heading) @ square)
    if breadth > length:
        square = yawing(-90) @ square
    # Until the bow shows itself, it is taken to lie ahead as given, or else at the positive end of the file's axis.
    if not up[2] and (square[0, 0] or (file_axes @ square[0]).sum()) < 0:
        square = END_FOR_END @ square

    def turned_by(degrees: float) -> _Trial:
        axes = yawing(-degrees) @ square
        return _Trial(axes, bulk.side_view(axes))

    plain = turned_by(0)
    if plain.view.misfit_of_the_hull < HAIR or _has_a_flat_side(bulk, square):
        return plain
    best = turned_by(heading)
    # A house on one side turns the principal axes a little, so the centreline is fitted to the rest of the body.
    for _ in range(CORRECTIONS):
        if not HAIR < best.view.misfit_of_the_hull < LOPSIDED:
            break
        fitted = turned_by(heading + (drift := best.view.drift()))
        if fitted.view.misfit_of_the_hull >= best.view.misfit_of_the_hull:
            break
        best, heading = fitted, heading + drift
    is_as_good = plain.view.misfit_of_the_hull < min(BETTER_FIT * best.view.misfit_of_the_hull, MIRROR_MISFIT)
    return plain if abs(heading) < LEAST_YAW or is_as_good else best


def _has_a_flat_side(bulk: Bulk, axes: Floats) -> bool:
    """Whether a flat side runs exactly fore and aft, which shows that even a lopsided body is not askew."""
    along, across, _ = np.abs(axes @ bulk.facets[1])
    return bool(across[along < np.tan(np.radians(LEAST_YAW)) * across].sum() > FLAT_OF_SIDE * across.sum())


def _on_other_sides(bulk: Bulk, file_axes: Floats) -> list[_Trial]:
    """The axes in which the body lies along its length with another of the file's axes up."""
    trials = [_levelled(bulk, up, file_axes) for up in file_axes if not up[2]]
    return [trial for trial in trials if bulk.deviations(trial.axes).argmax() == 0]


def _rank(bulk: Bulk, trial: _Trial) -> tuple[bool, float]:
    """The symmetric come first, and of those the broadest."""
    return not trial.view.is_symmetric, -float(bulk.deviations(trial.axes)[1])


def is_tall(bulk: Bulk, axes: Floats) -> bool:
    """Whether the body is deeper than long, and not only by a mast."""
    extents, deviations = bulk.extents(axes), bulk.deviations(axes)
    return bool(extents[2] > SLENDER * extents[:2].max() and deviations[2] > OBLONG * deviations[:2].max())


def _is_a_spar(bulk: Bulk, level: _Trial) -> bool:
    narrow, wide = np.sort(bulk.deviations(level.axes)[:2])
    if wide < DISTINCT * narrow or bulk.fill(level.axes) < SPARSE:
        return True
    views = level.view, bulk.side_view(yawing(90) @ level.axes)
    if max(view.misfit for view in views) > LOPSIDED:
        return False
    side, front = (view.breadth.max(axis=0) / view.breadth.max() for view in views)
    return bool(wide < (SPAR_SECTION if np.abs(side - front).mean() < LIKE_OUTLINES else OBLONG) * narrow)


def _is_centred_in_height(bulk: Bulk, axes: Floats) -> bool:
    """Whether the body is deeper than wide, and stands beside the origin with its middle at z = 0."""
    _, breadth, depth = bulk.extents(axes)
    _, aside, above = np.abs(axes @ bulk.centre)
    return bool(depth > breadth and above < CENTRED * depth and aside > OFF_CENTRE * breadth)


def _is_rolled_from(bulk: Bulk, trial: _Trial, level: _Trial) -> bool:
    """Whether a body that is symmetric about a level plane lies on its side.

    So is any pontoon with a flat bottom and a flat deck, whatever its plan. That is told by being wide and shallow.
    """
    (length, breadth, _), (_, wide, deep) = bulk.extents(trial.axes), bulk.deviations(trial.axes)
    # A house on one side is allowed for only if the body would then be wider than deep.
    has_a_symmetric_hull = (
        wide > deep and trial.view.misfit_of_the_hull < CENTRED and level.view.misfit_of_the_hull > MIRROR_MISFIT
    )
    if not ((trial.view.is_symmetric or has_a_symmetric_hull) and length > OBLONG * breadth):
        return False
    if level.view.is_symmetric:  # Only its place shows it.
        return True
    breadths = trial.view.breadth[trial.view.breadth > 0]
    is_flat_sided = np.mean(breadths > (1 - MIRROR_MISFIT) * breadths.max()) > FLAT_SIDED
    fits_better = has_a_symmetric_hull or level.view.misfit > BETTER_FIT * trial.view.misfit
    return bool(fits_better and wide > (SLENDER * deep if is_flat_sided else deep / DEEPEST))


def _in_plan(bulk: Bulk, level: _Trial, given: _Trial) -> _Trial:
    """The level axes if the body's plan bears them out, or else the given ones."""
    (length, breadth, _), (narrow, wide) = bulk.extents(level.axes), np.sort(bulk.deviations(level.axes)[:2])
    is_solid = bulk.fill(level.axes) > SOLID
    is_nearly_square = np.abs(level.axes[0]).max() > np.cos(np.radians(NEARLY_SQUARE))
    if length < OBLONG * breadth and not ((is_solid or is_nearly_square) and wide > DISTINCT * narrow):
        return given
    across = yawing(90 if level.axes[0, 1] > 0 else -90) @ level.axes
    crosswise = _Trial(across, bulk.side_view(across))
    may_be_a_platform = not is_solid and level.view.is_symmetric and crosswise.view.is_symmetric
    is_a_hull = length > (NO_PLATFORM if may_be_a_platform else SLENDER) * breadth
    lies_across = abs(level.axes[0, 1]) > abs(level.axes[0, 0])
    if lies_across and not is_a_hull:
        # A platform may be wider than long, if it is symmetric as it lies.
        if crosswise.view.is_symmetric:
            level, crosswise = crosswise, level
        elif not level.view.is_symmetric or length < OBLONG * breadth:
            return given
    if level.view.is_symmetric or (is_a_hull and level.view.misfit_of_the_hull < CENTRED):
        return level
    saved = 1 - length * breadth / bulk.extents(AS_GIVEN)[:2].prod()
    if is_a_hull and saved > (PLAN_SAVED_WITH_LIKE_ENDS if crosswise.view.is_symmetric else PLAN_SAVED):
        return level
    if is_a_hull and lies_across:
        return _Trial(yawing(-90), bulk.side_view(yawing(-90)))
    return given
