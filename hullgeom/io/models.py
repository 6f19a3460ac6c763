"""From a mesh, a surface model or a drawing to a closed solid."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hullgeom.converters.contents import MOST_PATCHES, MOST_TRIANGLES, Contents, ModelPart, require_few, require_finite
from hullgeom.converters.input_file import read_bytes, suffix_of
from hullgeom.converters.registry import READERS
from hullgeom.core.arrays import Ints
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.core.load_options import LoadOptions, Scope
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.closed_model import ClosedModel
from hullgeom.geometry.mesh.topology import compact
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.provenance import Provenance
from hullgeom.geometry.repair.steps import Mirror, after_its_causes, close
from hullgeom.io.layer_choice import chosen, is_drawing


def close_file(file: Path, options: LoadOptions) -> ClosedModel:
    """The closed solid of a model or a drawing. What is slow to make is kept in the cache."""
    key, read = _reading_of(file, options.sheet)

    def make() -> ClosedModel:
        return close_model(file.name, read(), options)

    if key is None or options.files:
        return make()
    from hullgeom.io.cache import remembered

    # The perpendiculars are set afterwards, so other ones need no new solid.
    return remembered((*key, replace(options, ap=None, fp=None)), make)


def contents_of_a_file(file: Path, sheet: str | int | None) -> Contents:
    """What the reader of a model or a drawing finds in it."""
    _, read = _reading_of(file, sheet)
    return read()


def _reading_of(file: Path, sheet: str | int | None) -> tuple[tuple[object, ...] | None, Callable[[], Contents]]:
    """A file's key in the cache, or None if it is quick to read, and the function that gives its contents."""
    reader = READERS[suffix := suffix_of(file)]
    content = read_bytes(file, reader.most_bytes)
    read = partial(reader.read, file.name, content, sheet)
    if not reader.is_cached:
        return None, read
    from hullgeom.io.cache import remembered

    key = (hashlib.sha256(content).hexdigest(), suffix, sheet)
    return key, partial(remembered, key, read)


def close_model(name: str, contents: Contents, options: LoadOptions) -> ClosedModel:
    """The closed solid of what a reader has found."""
    if options.waterlines_at:
        raise InputError(f"{name} is not a table of offsets. Leave out --waterlines-at, which is only for tables.")
    if is_drawing(contents.parts, options):
        from hullgeom.io.drawings import loft_drawing

        return loft_drawing(name, contents, options)
    if options.given(Scope.LOFTS) or options.given(Scope.DRAWINGS) or options.stations_at:
        raise InputError(
            f"{name} is a mesh or a surface model. --stem, --stern, --deck-edge, --camber, --fair and the options for "
            "drawings apply only to a table or curves. Leave them out."
        )
    parts, findings = chosen(name, contents.parts, options)
    if lost := [face for part in parts for face in part.lost]:
        message = (
            f"{counted(len(lost), 'face')} could not be read: {fold(lost)}. "
            "Repair or rebuild the faces in the CAD program, and export the model again."
        )
        findings.append(Finding("lost-face", "warning", message))
        if not any(part.has_faces for part in parts):
            raise InputError(f"{name}: {message}")
    if up := _stated_up(contents, options):
        message = f"The file has {up} up, so the hull was turned upright. If its z axis points up instead, give --up z."
        findings.append(Finding("axes", "note", message))
    try:
        model = _close_parts(name, contents, parts, replace(options, up=options.up or up))
    except GeometryError as error:
        causes = [finding for finding in findings if finding.code in ("lost-face", "left-out")]
        layers = [finding.message for finding in findings if finding.code == "layers"]
        raise GeometryError(" ".join([str(after_its_causes(name, error, causes)), *layers])) from error
    unit = None if options.units else contents.unit
    return replace(model, findings=(*contents.findings, *findings, *model.findings), unit=unit, up=up)


def _stated_up(contents: Contents, options: LoadOptions) -> str | None:
    """The axis that the file has up, unless the options name one, or name that axis as forward."""
    if options.up or contents.up is None or options.forward.strip().lower().endswith(contents.up[-1]):
        return None
    return contents.up


def _close_parts(name: str, contents: Contents, parts: list[ModelPart], options: LoadOptions) -> ClosedModel:
    axes = FileAxes.of(options)
    unit = axes.unit or contents.unit or 1.0
    centreline = 0.0 - float(axes.origin[1])
    plane = centreline if contents.is_half and options.mirror == "auto" else options.mirror
    mirror = Mirror(plane == "auto", None if isinstance(plane, str) else plane, centreline)
    wells = options.wells or contents.wells
    sewn: tuple[Patch, ...] = ()
    if any(part.has_surfaces for part in parts):
        from hullgeom.geometry.nurbs.sewing import SurfaceModel, sew_patches
        from hullgeom.io.shared_meshing import mesher_for

        patches = [replace(p, control=axes.apply(p.control, unit)) for part in parts for p in part.patches]
        require_few(name, len(patches), "patches", MOST_PATCHES)
        faceted = [face._replace(corners=axes.apply(face.corners, unit)) for part in parts for face in part.faceted]
        model = SurfaceModel(patches, faceted, _shells_of(parts))
        with mesher_for(len(patches)) as mesher:
            closed, surface, findings = sew_patches(name, model, mirror, wells, options.tolerance, mesher)
        if faceted:
            message = (
                f"Open CASCADE meshed {counted(len(faceted), 'face')} that hullgeom could not: "
                f"{fold(face.what for face in faceted)}. The triangles are within about "
                f"{1000 * unit * axes.scale * max(face.deviation for face in faceted):.2g} mm of the surface, and "
                "--tolerance, --exact and the files that are written use them as they are."
            )
            findings.insert(0, Finding("faceted", "note", message))
        sewn, provenance = surface.patches, Provenance(closed.repairs, surface.lumps, surface.remainder)
    else:
        require_few(name, sum(len(part.corners) for part in parts), "triangles", MOST_TRIANGLES)
        corners = require_finite(name, np.concatenate([part.corners for part in parts]))
        closed, findings = close(name, axes.apply(corners, unit), mirror, wells), []
        provenance = Provenance(closed.repairs)
    vertices, faces = compact(closed.soup.vertices, closed.soup.faces)
    return ClosedModel(vertices, faces, sewn, (*findings, *closed.findings), provenance)


def _shells_of(parts: list[ModelPart]) -> Ints:
    """The closed shell of each patch of all the parts, and then of each faceted face, with no number in two parts."""
    of_patches, of_faceted, taken = [], [], 0
    for part in parts:
        shells = np.array(part.shells or [0] * (len(part.patches) + len(part.faceted)), dtype=np.int64)
        shells[shells > 0] += taken
        taken = max(taken, int(shells.max(initial=0)))
        of_patches.append(shells[: len(part.patches)])
        of_faceted.append(shells[len(part.patches) :])
    return np.concatenate([*of_patches, *of_faceted])
