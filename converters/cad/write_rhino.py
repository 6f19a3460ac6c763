"""Patches as Rhino's 3dm: a polysurface for each body, with the patches' own surfaces and trims."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import rhino3dm

from hullgeom.converters.cad.opennurbs import polysurface
from hullgeom.core.errors import OutputError
from hullgeom.core.findings import near
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.mesh.topology import components, sag
from hullgeom.geometry.nurbs.borders import separate_faces
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.nurbs.shared_edges import EXACT, joined, size_of

UNIT_SYSTEMS = {"m": "Meters", "cm": "Centimeters", "mm": "Millimeters", "ft": "Feet", "in": "Inches"}
# Every Rhino since this one opens the file.
RHINO_VERSION = 6
# As shares of the hull's size, the gaps that joining closes in turn: rounding, and then those of CAD models.
GAPS = (EXACT, 1e-6, 2e-5, 2e-4)
# The file's tolerance is a power of ten below this share of the hull's size: 1 mm for a ship, as is usual in Rhino.
TOLERANCE = 2e-5
NAME = "Hull"


def polysurfaces(patches: tuple[Patch, ...], unit: str) -> tuple[bytes, bool]:
    """A Rhino file, and whether all its faces could be joined into valid solids. Any others are open surfaces."""
    scaled = [replace(patch, control=patch.control / METRES_PER[unit]) for patch in patches]
    size = size_of(scaled)
    faces = [face for patch in scaled if not _is_a_line(patch, EXACT * size) for face in separate_faces(patch)]
    bodies, loose = _solids(faces, size)
    if loose:
        bodies += _open_bodies(loose, size, unit)

    model, layer = rhino3dm.File3dm(), rhino3dm.Layer()
    model.ApplicationName = "hullgeom"
    model.Settings.ModelUnitSystem = getattr(rhino3dm.UnitSystem, UNIT_SYSTEMS[unit])
    model.Settings.ModelAbsoluteTolerance = 10 ** np.floor(np.log10(TOLERANCE * size))
    layer.Name = NAME
    layer_index = model.Layers.Add(layer)
    for number, body in enumerate(bodies, 1):
        attributes = rhino3dm.ObjectAttributes()
        attributes.Name, attributes.LayerIndex = NAME if len(bodies) == 1 else f"{NAME} {number}", layer_index
        model.Objects.AddBrep(body, attributes)
    if not model.Write("model", RHINO_VERSION):
        raise RuntimeError("the faces were not accepted")
    return Path("model").read_bytes(), not loose


def _is_a_line(patch: Patch, gap: float) -> bool:
    """Whether a patch has no area, as some strips of a loft have none where the sections step. Rhino refuses those."""
    points = patch.control.reshape(-1, 3)
    farthest = points[np.linalg.norm(points - points[0], axis=1).argmax()]
    return bool(sag(points[0], points, farthest).max() <= gap)


def _bodies(faces: list[Patch], gap: float) -> Iterator[tuple[list[Patch], Any]]:
    """Each group of faces that hang together, and their polysurface; or None, if that is not valid."""
    joints = joined(faces, gap)
    body_of = components(len(faces), *joints.neighbours().T)
    for number in np.unique(body_of):
        members = [joints.faces[k] for k in np.flatnonzero(body_of == number)]
        body = polysurface(members, joints) if all(loop for face in members for loop in face.loops) else None
        yield [face.patch for face in members], body if body is not None and body.IsValid else None


def _solids(faces: list[Patch], size: float) -> tuple[list[Any], list[Patch]]:
    """The solids, each joined across the narrowest gap that closes it, and the faces that are left over."""
    solids = []
    for gap in GAPS:
        left_over = []
        for members, body in _bodies(faces, gap * size):
            if body is not None and body.IsSolid:
                solids.append(body)
            else:
                left_over += members
        if not (faces := left_over):
            break
    return solids, faces


def _open_bodies(faces: list[Patch], size: float, unit: str) -> Iterator[Any]:
    """The faces joined where they share an edge exactly, or else one by one."""
    for members, body in _bodies(faces, EXACT * size):
        yield from [body] if body is not None else [_lone_face(face, size, unit) for face in members]


def _lone_face(face: Patch, size: float, unit: str) -> Any:
    for gap in GAPS:
        if (body := next(_bodies([face], gap * size))[1]) is not None:
            return body
    place = near(METRES_PER[unit] * face.control.mean(axis=(0, 1)))
    raise OutputError(f"The face near {place} has trims that Rhino does not accept. Write STEP or IGES instead.")
