"""Curves that have their places in space already: a 3D wireframe, sections at elevations, or hullgeom's own sheet."""

from collections.abc import Sequence

import numpy as np

from hullgeom.converters.contents import TaggedCut
from hullgeom.converters.lines_plan.read.reading import Hints
from hullgeom.converters.offsets.station_positions import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted
from hullgeom.geometry.wireframe.agreement import disagreement
from hullgeom.geometry.wireframe.joining import joined
from hullgeom.geometry.wireframe.sorting import PLANE, by_level, shaped_levels, size_of, wireframe_of
from hullgeom.geometry.wireframe.wires import Wireframe

# A drawing is flat if one level has this share of its length, or its levels differ by less than this share of its size.
MOSTLY, THIN = 0.6, 1e-3
# A section is at most this many times wider than it is high. A waterline is longer.
WIDEST = 4.5
# For sections square to each of the file's axes, the rotation into the ship's, and its options.
TURNS = (
    (np.eye(3), ""),
    (np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]]), "--forward y"),
    (np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]]), "--forward z --up y"),
)


def is_flat(curves: Sequence[Floats]) -> bool:
    """Whether the curves are a drawing in the x-y plane, though a few may have strayed from it."""
    starts, ends = (np.concatenate([curve[part] for curve in curves]) for part in (np.s_[:-1], np.s_[1:]))
    lengths, size = np.linalg.norm(ends - starts, axis=1), float(np.linalg.norm(np.ptp(starts[:, :2], axis=0)))
    is_level = np.abs(ends[:, 2] - starts[:, 2]) <= 1e-9 * size
    levels, which = np.unique(starts[is_level, 2].round(7), return_inverse=True)
    if np.bincount(which, lengths[is_level], 1).max() >= MOSTLY * lengths.sum():
        return True
    return bool(np.ptp([starts[:, 2], ends[:, 2]]) < THIN * size) and not _are_numbered(levels)


def _are_numbered(levels: Floats) -> bool:
    """Whether levels look like station numbers."""
    is_customary = any(n <= levels.max(initial=0) <= n * (1 + PAST_THE_END) for n in CUSTOMARY_INTERVALS)
    return is_customary and len(levels) > 5 and levels.min() > -2 and not (levels * 4 % 1).any()


def in_space(
    name: str, curves: Sequence[Floats], rotation: Floats | None, unit: float, hints: Hints
) -> tuple[Wireframe, list[Finding]]:
    """The wireframe of curves that have their places in space, and the findings on it.

    Without a `rotation` from the user, the ship runs along the axis that the sections are square to.
    """
    findings, is_stacked = [], False
    if rotation is None:
        axis = _lengthwise(name, curves)
        (rotation, options), is_stacked = TURNS[axis], axis == 2
        if options:
            message = (
                f"The sections are perpendicular to the file's {'xyz'[axis]} axis, so the file was read as with "
                f"{options}."
            )
            findings.append(Finding("views", "note", message))
    is_stacked |= bool(rotation[0, 2])
    turned = [curve @ rotation.T for curve in curves]
    levels = np.array(list(by_level(turned, 0, 1e-9 * size_of(turned))))
    along = unit
    if is_stacked and _are_numbered(np.abs(levels)):
        last = max(n for n in CUSTOMARY_INTERVALS if n <= np.abs(levels).max())
        if hints.lpp:
            along = hints.lpp / last
            findings.append(
                Finding("stations", "note", f"The elevations of the curves were taken as station numbers, 0 to {last}.")
            )
        elif hints.stations is None:
            message = (
                f"The elevations of the curves run from 0 to {last}, and were taken as distances along the ship. "
                "If they are station numbers, give --lpp."
            )
            findings.append(Finding("stations", "warning", message))
    wires = wireframe_of([curve * (along, unit, unit) for curve in turned], is_exact=False)
    if len(wires.sections) < 2:
        raise _no_sections(name)
    if hints.stations is not None:
        if len(set(hints.stations)) != len(wires.sections):
            raise InputError(
                f"{name} has {counted(len(wires.sections), 'section')}. Give one x for each section with --stations-at."
            )
        wires = Wireframe(dict(zip(sorted(hints.stations), wires.sections.values(), strict=True)))
    return wires, [*findings, *disagreement(wires)]


def _lengthwise(name: str, curves: Sequence[Floats]) -> int:
    spans = {}
    for axis in range(3):
        near = PLANE * size_of(curves)
        levels = shaped_levels(curves, axis) if len(by_level(curves, axis, near)) > 1 else {}
        sizes = np.array([np.ptp(np.concatenate(lines), axis=0) for lines in levels.values()]).reshape(-1, 2)
        if len(levels) > 1 and sizes[:, 0].max() < WIDEST * sizes[:, 1].max():
            spans[axis] = np.ptp(list(levels)) / sizes.max()
    if not spans:
        raise _no_sections(name)
    return max(spans, key=spans.__getitem__)


def _no_sections(name: str) -> InputError:
    return InputError(
        f"{name} holds no surfaces, and fewer than two of its curves are transverse sections. "
        "Export the surfaces or the stations, or name the ship's axes with --forward and --up."
    )


def as_cut(cuts: Sequence[TaggedCut]) -> Wireframe:
    """The wireframe of hullgeom's own lines plan."""
    near = 1e-7 * size_of([cut.line for cut in cuts])

    def levels(axis: int) -> dict[float, list[Floats]]:
        pairs = [(cut.level, cut.line) for cut in cuts if cut.axis == axis and cut.level is not None]
        return {
            at: joined([line for level, line in pairs if level == at], near) for at in sorted({at for at, _ in pairs})
        }

    waterlines, buttocks = ([(at, line) for at, lines in levels(axis).items() for line in lines] for axis in (2, 1))
    sheers, plans = (
        [cut.line for cut in cuts if cut.axis == axis and cut.level in wanted]
        for axis, wanted in ((1, (None, 0)), (2, (None,)))
    )
    return Wireframe(levels(0), waterlines, buttocks, sheers, plans, is_exact=True)
