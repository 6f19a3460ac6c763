"""From a mesh, a surface model or a drawing to the fields of a hull."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hullgeom.converters.contents import MOST_PATCHES, MOST_TRIANGLES, Contents, ModelPart, require_few, require_finite
from hullgeom.converters.input_file import read_bytes, suffix_of
from hullgeom.converters.registry import READERS
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.mesh.topology import compact
from hullgeom.geometry.repair.steps import Mirror, close
from hullgeom.io.layer_choice import chosen, is_drawing

if TYPE_CHECKING:
    from hullgeom.converters.lines_plan.read.reading import Hints
    from hullgeom.io.lofts import Lofter

OBJECTS = "geomdl surfaces"


class ModelOptions(NamedTuple):
    """The options of `load` that shape the solid. `shaping` and `hints` hold those for lofts and for drawings."""

    axes: FileAxes
    tolerance: float
    layers: tuple[str, ...]
    skipped: tuple[str, ...]
    mirror: float | str
    shaping: dict[str, Any]
    hints: dict[str, Any]
    sheet: str | None = None


def close_model(file: Path, reading: ModelOptions) -> dict[str, Any]:
    """The fields of the hull, under "unit" the file's own unit if that was used, and a drawing's "perpendiculars"."""
    reader = READERS[suffix := suffix_of(file)]
    content = read_bytes(file, reader.most_bytes)
    if not reader.is_cached:
        return _made(file.name, reader.read(file.name, content, reading.sheet), reading)
    from hullgeom.io.cache import remembered

    key = (hashlib.sha256(content).hexdigest(), suffix, reading.sheet)

    def make() -> dict[str, Any]:
        return _made(file.name, remembered(key, lambda: reader.read(file.name, content, reading.sheet)), reading)

    axes = reading.axes
    options = (axes.unit, axes.scale, axes.rotation.tolist(), axes.origin.tolist(), *reading[1:])
    return make() if reading.shaping["guides"] else remembered((*key, options), make)


def _made(name: str, contents: Contents, reading: ModelOptions) -> dict[str, Any]:
    if not is_drawing(contents.parts, reading.layers, reading.skipped):
        return _closed(name, contents, reading)
    from hullgeom.io.drawings import hull_of_curves

    curves = curves_of(name, contents, reading)
    findings = list(curves.findings)
    lost = [each for part in contents.parts for each in part.lost]
    message = f"{counted(len(lost), 'object')} could not be read: {fold(lost)}."
    if lost:
        findings.append(Finding("lost-face", "warning", f"{message} The hull was made of the curves."))
    if reading.layers or reading.skipped:
        contents = replace(contents, cuts=())
    try:
        return hull_of_curves(name, contents, curves.parts, findings, curves.hints, curves.lofter)
    except InputError as error:
        raise InputError(f"{error} {message}" if lost else str(error)) from None
    except GeometryError as error:
        raise GeometryError(f"{error} {message}" if lost else str(error)) from None


class Curves(NamedTuple):
    """The chosen parts of a drawing, the findings on that choice, and the options for reading and lofting them."""

    parts: list[ModelPart]
    findings: list[Finding]
    hints: "Hints"
    lofter: "Lofter"


def curves_of(name: str, contents: Contents, reading: ModelOptions) -> Curves:
    """What the options make of a file that holds curves."""
    from hullgeom.converters.lines_plan.read.reading import Hints
    from hullgeom.io.lofts import Lofter, Shaping

    if reading.mirror != "auto":
        raise InputError(f"{name} holds curves, and --mirror is for surfaces and meshes. Leave it out.")
    parts, findings = chosen(name, contents.parts, reading.layers, reading.skipped, curves=True)
    hints = Hints(**reading.hints, has_ends=bool({"stem", "stern"} & set(reading.shaping["guides"])))
    return Curves(
        parts, findings, hints, Lofter(name, reading.axes, Shaping(**reading.shaping, tolerance=reading.tolerance))
    )


def solid_of_objects(surfaces: object, reading: ModelOptions) -> dict[str, Any]:
    """Like `close_model`, for geomdl's surfaces."""
    from hullgeom.converters.cad.geomdl import from_geomdl

    return _closed(OBJECTS, from_geomdl(OBJECTS, surfaces), reading)


def _closed(name: str, contents: Contents, reading: ModelOptions) -> dict[str, Any]:
    if any(reading.shaping.values()) or any(value is not None for key, value in reading.hints.items() if key != "lpp"):
        raise InputError(
            f"{name} is a mesh or a surface; --stem, --stern, --deck-edge, --camber, --fair and the options for "
            "drawings shape a table or curves only."
        )
    parts, findings = chosen(name, contents.parts, reading.layers, reading.skipped)
    if lost := [each for part in parts for each in part.lost]:
        said = f"{counted(len(lost), 'face')} could not be read: {fold(lost)}. Repair or rebuild, and export again."
        findings.append(Finding("lost-face", "warning", said))
        if not any(part.patches or len(part.corners) for part in parts):
            raise InputError(f"{name}: {said}")
    try:
        fields = _solid(name, contents, parts, reading)
    except GeometryError as error:
        causes = (finding.message for finding in findings if finding.code in ("lost-face", "left-out", "layers"))
        raise GeometryError(" ".join([str(error), *causes])) from error
    fields["findings"] = (*contents.findings, *findings, *fields["findings"])
    return fields | {"unit": None if reading.axes.unit else contents.unit}


def _solid(name: str, contents: Contents, parts: list[ModelPart], reading: ModelOptions) -> dict[str, Any]:
    axes = reading.axes
    unit = axes.unit or contents.unit or 1.0
    centreline = 0.0 - float(axes.origin[1])
    plane = centreline if contents.is_half and reading.mirror == "auto" else reading.mirror
    mirror = Mirror(plane == "auto", None if isinstance(plane, str) else plane, centreline)
    fields: dict[str, Any] = {}
    if patches := [replace(p, control=axes.apply(p.control, unit)) for part in parts for p in part.patches]:
        from hullgeom.geometry.nurbs.sewing import sew_patches

        require_few(name, len(patches), "patches", MOST_PATCHES)
        closed, surface, findings = sew_patches(name, patches, mirror, reading.tolerance)
        fields = {"patches": surface.patches, "_remainder": surface.remainder, "_lumps": surface.lumps}
    else:
        require_few(name, sum(len(part.corners) for part in parts), "triangles", MOST_TRIANGLES)
        corners = require_finite(name, np.concatenate([part.corners for part in parts]))
        closed, findings = close(name, axes.apply(corners, unit), mirror), []
    vertices, faces = compact(closed.soup.vertices, closed.soup.faces)
    made = {"vertices": vertices, "faces": faces, "_repairs": closed.repairs}
    return fields | made | {"findings": (*findings, *closed.findings)}
