"""`trace`: a lines plan again, with each curve on a layer that is named for its role."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hullgeom.converters.input_file import read_bytes, suffix_of
from hullgeom.converters.lines_plan.read.choosing import MismatchError
from hullgeom.converters.lines_plan.read.page import page_of
from hullgeom.converters.lines_plan.read.reading import UnreadError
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


@dataclass(frozen=True, kw_only=True, eq=False)
class Trace(Result):
    """What the curves of a lines plan were taken for. The two shares are NaN if no hull could be made."""

    title = "Roles of the curves"

    explained: float = given("", "Share of the drawn curves that are reproduced")
    invented: float = given("", "Share of the hull's lines that are not drawn")
    role: tuple[str, ...] = column("", "Role")
    position: Floats = column("m", "Position")
    curves: tuple[int, ...] = column("", "Curves")


def trace(drawing: PathLike, out: PathLike, **options: Any) -> Trace:
    """Write a lines plan as DXF, with each curve on a layer named for its role, such as `STATION 12.5`.

    The file is written also when the reading is refused, and a warning then gives the cause. Once its curves are on the
    right layers, `load` reads it with no guess.

    Args:
        drawing: A flat drawing: DXF, DWG, PDF or SVG.
        out: The DXF file to write.
        options: The options of `load`.
    """
    file = Path(drawing)
    format_of(out, (".dxf",), "a marked drawing")
    require_apart([file], [Path(out)])
    checked = LoadOptions(**options)
    not_a_sheet = InputError(f"{file.name} is not a flat drawing. Give trace a lines plan as DXF, DWG, PDF or SVG.")
    if (reader := READERS.get(suffix_of(file))) is None:
        raise not_a_sheet
    contents = reader.read(file.name, read_bytes(file, reader.most_bytes), checked.sheet)
    if not is_drawing(contents.parts, checked):
        raise not_a_sheet
    curves = curves_of(file.name, contents, checked)
    if not is_a_sheet(curves.parts, FileAxes.of(checked)):
        raise not_a_sheet

    page = page_of(file.name, curves.parts, curves.hints.window)
    findings = [*contents.findings, *curves.findings]
    try:
        outcome = outcome_of_a_sheet(page, contents, curves.hints, curves.lofter)
    except UnreadError as error:
        roles, comparison = error.reading, error.comparison if isinstance(error, MismatchError) else None
        message = f"The drawing gives no hull yet, and was marked as far as it was understood. {error}"
        findings += [*roles.findings, Finding("unread", "warning", message)]
    else:
        roles, comparison = outcome.reading, outcome.comparison
        findings += [*outcome.findings, *outcome.loft.findings]
    layers = layers_of(page, roles)
    write_marked(page, roles, layers, contents.unit, out)
    return Trace(
        name=file.name,
        findings=tuple(findings),
        explained=np.nan if comparison is None else comparison.explained,
        invented=np.nan if comparison is None else comparison.invented,
        role=tuple(role.value for role, _ in layers),
        curves=tuple(len(lines) for lines in layers.values()),
        **frozen(position=[np.nan if position is None else position for _, position in layers]),
    )
