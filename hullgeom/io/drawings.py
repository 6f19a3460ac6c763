"""From the curves of a drawing or of a CAD file to a closed solid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.converters.contents import Contents, ModelPart
from hullgeom.converters.lines_plan.read.choosing import Outcome, read_sheet
from hullgeom.converters.lines_plan.read.overlay import tracing_of
from hullgeom.converters.lines_plan.read.page import Page, page_of
from hullgeom.converters.lines_plan.read.reading import Hints
from hullgeom.converters.lines_plan.read.scale import FileUnit
from hullgeom.converters.lines_plan.read.spatial import as_cut, in_space, is_flat
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.closed_model import ClosedModel, MadeOf
from hullgeom.geometry.provenance import Tracing
from hullgeom.geometry.wireframe.wires import Wireframe
from hullgeom.io.layer_choice import chosen
from hullgeom.io.lofts import Lofter

BACKWARD = np.diag([-1, -1, 1])


class ChosenCurves(NamedTuple):
    """The chosen parts of a drawing, the findings on that choice, and the options for reading and lofting them."""

    parts: list[ModelPart]
    findings: list[Finding]
    hints: Hints
    lofter: Lofter


def curves_of(name: str, contents: Contents, options: LoadOptions) -> ChosenCurves:
    """What the options make of a file that holds curves."""
    if options.mirror != "auto":
        raise InputError(f"{name} holds curves, and --mirror is only for surfaces and meshes. Leave out --mirror.")
    if options.yaw:
        raise InputError(
            f"{name} holds curves, and --yaw is only for surfaces and meshes. "
            "Turn curves with --forward and --up instead."
        )
    if options.wells is not None:
        raise InputError(f"{name} holds curves, and --wells is only for surfaces and meshes. Leave out --wells.")
    parts, findings = chosen(name, contents.parts, options, curves=True)
    hints = Hints(
        lpp=options.lpp,
        window=None if options.window is None else tuple(options.window),
        centreline=options.centreline,
        baseline=options.baseline,
        stations=None if options.stations_at is None else tuple(options.stations_at),
        bulwarks=options.bulwarks,
        has_ends=options.stem is not None or options.stern is not None,
    )
    return ChosenCurves(parts, findings, hints, Lofter(name, options))


def loft_drawing(name: str, contents: Contents, options: LoadOptions) -> ClosedModel:
    """The solid through the curves of a file, with the perpendiculars that it shows."""
    curves = curves_of(name, contents, options)
    if options.layers or options.skip_layers:
        contents = replace(contents, cuts=())
    cause = ""
    if lost := [item for part in contents.parts for item in part.lost]:
        cause = f"{counted(len(lost), 'object')} could not be read: {fold(lost)}."
        curves.findings.append(
            Finding(
                "lost-face",
                "warning",
                f"{cause} The hull was made from the curves that could be read. Check it with `check --plot`.",
            )
        )
    try:
        return _loft_curves(name, contents, *curves)
    except InputError as error:
        raise InputError(f"{error} {cause}".rstrip()) from None
    except GeometryError as error:
        raise GeometryError(f"{error} {cause}".rstrip()) from None


def _loft_curves(
    name: str, contents: Contents, parts: Sequence[ModelPart], findings: list[Finding], hints: Hints, lofter: Lofter
) -> ClosedModel:
    axes, curves = lofter.axes, [curve for part in parts for curve in part.curves]
    if not np.ptp(np.concatenate(curves), axis=0).any():
        raise InputError(f"{name} holds no surfaces, and its curves have no length. Export the hull again.")
    findings, source = [*contents.findings, *findings], MadeOf.CURVES
    unit = (axes.unit or contents.unit or 1.0) * axes.scale
    is_steered = any(hint is not None for hint in (hints.window, hints.centreline, hints.baseline, hints.bulwarks))
    if contents.cuts and not is_steered and hints.stations is None and _lies_flat(axes):
        wires = as_cut(contents.cuts).moved(tuple((unit * np.diag(axes.rotation)).tolist()), (0, 0, 0))
        message = (
            "The drawing was written by hullgeom and is unchanged, so each curve was placed by the position stored "
            "with it."
        )
        findings.append(Finding("views", "note", message))
        tracing = _tracing(wires)
    elif is_a_sheet(parts, axes):
        page = page_of(name, parts, hints.window)
        outcome = outcome_of_a_sheet(page, contents, hints, lofter)
        tracing = tracing_of(page, outcome)
        model = lofter.of_a_loft(outcome.loft, outcome.wires, [*findings, *outcome.findings], tracing)
        return replace(model, perpendiculars=outcome.reading.perpendiculars, source=MadeOf.SHEET)
    elif is_steered:
        raise InputError(
            f"{name} has 3D curves. "
            "Leave out --window, --centreline, --baseline and --bulwarks, which are only for flat drawings."
        )
    else:
        is_plain = bool(np.array_equal(axes.rotation, np.eye(3)))
        wires, more = in_space(name, curves, None if is_plain else axes.rotation, unit, hints)
        tracing = _tracing(wires, [curve * unit for curve in curves] if is_plain and not more else ())
        findings += more
        if is_plain and any(finding.code == "views" for finding in more):  # The reader has turned the curves.
            source = MadeOf.TURNED_CURVES
    model = lofter.of_wires(wires.moved((1, 1, 1), tuple((-axes.origin).tolist())), findings, tracing)
    return replace(model, unit=None if axes.unit else contents.unit, source=source)


def is_a_sheet(parts: Sequence[ModelPart], axes: FileAxes) -> bool:
    """Whether the curves are a flat drawing, and the user has not turned them out of its plane."""
    return _lies_flat(axes) and is_flat([curve for part in parts for curve in part.curves])


def outcome_of_a_sheet(page: Page, contents: Contents, hints: Hints, lofter: Lofter) -> Outcome:
    """The best reading of a flat drawing, with its hull."""
    axes = lofter.axes
    unit = (axes.unit or contents.unit or 1.0) * axes.scale
    hints = hints._replace(
        unit=unit if axes.unit or axes.scale != 1 else None,
        is_backward=bool(np.array_equal(axes.rotation, BACKWARD)),
    )
    return read_sheet(page, FileUnit(contents.unit, contents.is_paper), hints, lofter.loft_of, axes.origin)


def _lies_flat(axes: FileAxes) -> bool:
    return any(np.array_equal(axes.rotation, rotation) for rotation in (np.eye(3), BACKWARD))


def _tracing(wires: Wireframe, curves: Sequence[Floats] = ()) -> Tracing:
    roles = {
        "Not used": curves,
        "Waterlines": [np.insert(line, 2, z, axis=1) for z, line in wires.waterlines],
        "Buttocks": [np.insert(line, 1, y, axis=1) for y, line in wires.buttocks if y],
        "Profile": [np.insert(line, 1, y, axis=1) for y, line in wires.buttocks if not y],
        "Sections": [np.insert(line, 0, x, axis=1) for x, lines in wires.sections.items() for line in lines],
    }
    return Tracing({role: tuple(lines) for role, lines in roles.items() if len(lines)})
