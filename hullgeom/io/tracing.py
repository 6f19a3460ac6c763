"""`trace`: a lines plan again, with each curve on a layer that is named for its role."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullgeom.converters.input_file import suffix_of
from hullgeom.converters.lines_plan.read.choosing import MismatchError
from hullgeom.converters.lines_plan.read.comparison import Comparison
from hullgeom.converters.lines_plan.read.page import Page, page_of
from hullgeom.converters.lines_plan.read.reading import Reading, UnreadError
from hullgeom.converters.lines_plan.write.marked import layers_of, write_marked
from hullgeom.converters.registry import READERS
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import LoadOptions
from hullgeom.core.output import PathLike, format_of, require_apart
from hullgeom.core.results import Result, column, frozen, given
from hullgeom.geometry.axes import FileAxes
from hullgeom.io.drawings import curves_of, is_a_sheet, outcome_of_a_sheet
from hullgeom.io.layer_choice import is_drawing
from hullgeom.io.models import contents_of_a_file


@dataclass(frozen=True, kw_only=True, eq=False)
class Trace(Result):
    """The result of `trace`: how the curves of a lines plan were read, with a row for each role and position.

    `explained` is the fraction of the drawn curves that the hull reproduces, and `invented` is the fraction of the
    hull's lines that are not drawn. Both are NaN if no hull could be made.
    """

    title = "Roles of the curves"

    explained: float = given("", "Share of the drawn curves that the hull reproduces")
    invented: float = given("", "Share of the hull's lines that are not drawn")
    role: tuple[str, ...] = column("", "Role")
    position: Floats = column("m", "Position")
    curves: tuple[int, ...] = column("", "Curves")


class TracedSheet(NamedTuple):
    """A sheet and its reading. There is no `comparison` if that gave no hull. `unit` is the file's, in metres.

    `guesses` are those of its findings that come before the loft: what was lost of the file, or assumed to read it.
    """

    page: Page
    reading: Reading
    comparison: Comparison | None
    unit: float | None
    findings: tuple[Finding, ...]
    guesses: tuple[Finding, ...]


def trace(drawing: PathLike, out: PathLike, **options: Any) -> Trace:
    """Write a copy of a lines plan as DXF, with each curve on a layer named after its role, such as `STATION 12.5`.

    Use it to see and correct how a drawing is read. When every curve is on the right layer, `load` reads the copy
    without guessing. The copy is written even if no hull can be made from the drawing, and a warning then says why.

    Args:
        drawing: A flat drawing: DXF, DWG, PDF or SVG.
        out: The DXF file to write.
        **options: The options of `load`, such as `units` or `window`.

    Returns:
        The role and the position of the curves, and how well the hull agrees with the drawing.

    Raises:
        InputError: The file cannot be read, or is not a flat drawing.
        OutputError: `out` is not a DXF file, is the drawing itself, or cannot be written.
    """
    file = Path(drawing)
    format_of(out, (".dxf",), "a marked drawing")
    require_apart([file], [Path(out)])
    sheet = traced(file, LoadOptions(**options))
    layers, comparison = layers_of(sheet.page, sheet.reading), sheet.comparison
    write_marked(sheet.page, sheet.reading, layers, sheet.unit, out)
    return Trace(
        name=file.name,
        findings=sheet.findings,
        explained=np.nan if comparison is None else comparison.explained,
        invented=np.nan if comparison is None else comparison.invented,
        role=tuple(role.value for role, _ in layers),
        curves=tuple(len(lines) for lines in layers.values()),
        **frozen(position=[np.nan if position is None else position for _, position in layers]),
    )


def traced(file: Path, options: LoadOptions) -> TracedSheet:
    """A flat drawing, as far as it is understood."""
    not_a_sheet = InputError(f"{file.name} is not a flat drawing. Give trace a lines plan as DXF, DWG, PDF or SVG.")
    if suffix_of(file) not in READERS:
        raise not_a_sheet
    contents = contents_of_a_file(file, options.sheet)
    if not is_drawing(contents.parts, options):
        raise not_a_sheet
    curves = curves_of(file.name, contents, options)
    if not is_a_sheet(curves.parts, FileAxes.of(options)):
        raise not_a_sheet

    page = page_of(file.name, curves.parts, curves.hints.window)
    findings = [*contents.findings, *curves.findings]
    try:
        outcome = outcome_of_a_sheet(page, contents, curves.hints, curves.lofter)
    except UnreadError as error:
        reading, comparison = error.reading, error.comparison if isinstance(error, MismatchError) else None
        message = (
            f"No hull could be made from the drawing. Its curves were marked as far as they were understood. {error}"
        )
        findings += [*reading.findings, Finding("unread", "warning", message)]
    else:
        reading, comparison = outcome.reading, outcome.comparison
        findings += [*outcome.findings, *outcome.loft.findings]
    guesses = (*contents.findings, *curves.findings, *reading.findings)
    return TracedSheet(page, reading, comparison, contents.unit, tuple(findings), guesses)
