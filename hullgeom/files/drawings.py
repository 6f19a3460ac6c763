"""From the curves of a DXF, IGES, STEP or Rhino file to the fields of a hull."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hullgeom.converters.contents import Contents, Part
from hullgeom.converters.drawing.page import Hints, page_of
from hullgeom.converters.drawing.reader import Reading, read_page
from hullgeom.converters.drawing.spatial import as_cut, in_space, is_flat
from hullgeom.errors import InputError
from hullgeom.files.lofts import Lofter
from hullgeom.findings import Finding
from hullgeom.geometry.repairs import Tracing
from hullgeom.geometry.wires.wireframe import Wireframe


def hull_of_curves(
    name: str, contents: Contents, parts: Sequence[Part], findings: list[Finding], hints: Hints, lofter: Lofter
) -> dict[str, Any]:
    """The fields of the hull, and under "lpp" the length between perpendiculars that the drawing shows, if it does."""
    frame, curves = lofter.frame, [curve for part in parts for curve in part.curves]
    if not np.ptp(np.concatenate(curves), axis=0).any():
        raise InputError(f"{name} holds no surfaces, and its curves have no length. Export the hull again.")
    unit = (frame.unit or contents.unit or 1.0) * frame.scale
    is_plain = bool(np.array_equal(frame.rotation, np.eye(3)))
    is_backward = bool(np.array_equal(frame.rotation, np.diag([-1, -1, 1])))
    is_steered = any(each is not None for each in hints[2:7])
    if contents.cuts and not is_steered and (is_plain or is_backward):
        wires = as_cut(contents.cuts).moved(tuple((unit * np.diag(frame.rotation)).tolist()), (0, 0, 0))
        said = "The drawing is hullgeom's own and unchanged, so each curve was put where its tag says."
        reading = Reading(wires, [Finding("views", "note", said)], _tracing(wires))
    elif is_flat(curves) and (is_plain or is_backward):
        given = unit if frame.unit or frame.scale != 1 else None
        hints = hints._replace(unit=given, is_backward=is_backward)
        reading = read_page(page_of(name, parts, hints.window), contents.unit, hints)
    else:
        if any(each is not None for each in (hints.window, hints.centreline, hints.baseline, hints.bulwarks)):
            raise InputError(
                f"{name} has curves in space. --window, --centreline, --baseline and --bulwarks are for flat drawings."
            )
        wires, more = in_space(name, curves, None if is_plain else frame.rotation, unit, hints)
        reading = Reading(
            wires, more, _tracing(wires, curves=[curve * unit for curve in curves] if is_plain and not more else ())
        )
    wires = reading.wires.moved((1, 1, 1), tuple((-frame.origin).tolist()))
    fields = lofter.of_wires(wires, [*contents.findings, *findings, *reading.findings], reading.tracing)
    return fields | {"lpp": reading.lpp}


def _tracing(wires: Wireframe, curves: Sequence[np.ndarray] = ()) -> Tracing:
    roles = {
        "Not used": curves,
        "Waterlines": [np.insert(line, 2, z, axis=1) for z, line in wires.waterlines],
        "Buttocks": [np.insert(line, 1, y, axis=1) for y, line in wires.buttocks if y],
        "Profile": [np.insert(line, 1, y, axis=1) for y, line in wires.buttocks if not y],
        "Sections": [np.insert(line, 0, x, axis=1) for x, own in wires.sections.items() for line in own],
    }
    return replace(Tracing(), roles={role: tuple(lines) for role, lines in roles.items() if len(lines)})
