"""Rhino's 3dm, read by rhino3dm. That library gives no trims, so Open CASCADE projects the edges onto each surface."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import rhino3dm

from hullgeom.converters.contents import (
    MOST_LEVELS,
    MOST_OBJECTS,
    MOST_PATCHES,
    Contents,
    ModelPart,
    moved,
    require_few,
)
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.mesh.polygons import triangles_of
from hullgeom.geometry.nurbs.flattening import flattened
from hullgeom.geometry.nurbs.patch import Patch, Trim
from hullgeom.geometry.nurbs.trimming import BadPatch, spline_of


def read(name: str, path: str) -> Contents:
    """The contents of a Rhino file. The parts are named by layer, with its parents, by object and by block."""
    if (model := rhino3dm.File3dm.Read(path)) is None:
        raise InputError(
            f"{name} is damaged, or was saved by a newer Rhino than the library rhino3dm can read. "
            "Save it again, or export it as STEP."
        )
    file = _RhinoFile(name, model)
    tops = [item for item in model.Objects if not item.Attributes.IsInstanceDefinitionObject]
    tops = [item for item in tops if item.Attributes.ActiveSpace != rhino3dm.ActiveSpace.PageSpace]
    require_few(name, sum(file.count(item, 0) for item in tops), "objects in its blocks", MOST_OBJECTS)
    system = model.Settings.ModelUnitSystem
    has_unit = system.name not in ("None", "Unset", "CustomUnits")
    unit = rhino3dm.UnitSystem.UnitScale(system, rhino3dm.UnitSystem.Meters) if has_unit else None
    return Contents(tuple(part for item in tops for part in file.parts(item)), unit)


class _RhinoFile:
    def __init__(self, name: str, model: Any) -> None:
        self._name, self._model = name, model
        self._objects = {item.Attributes.Id: item for item in model.Objects}
        self._layers = {layer.Index: layer for layer in model.Layers}
        self._off = [f"{layer.FullPath}::" for layer in model.Layers if not layer.Visible]
        self._counts: dict[Any, int] = {}
        self._blocks: dict[Any, list[ModelPart]] = {}
        self._patches = 0

    def count(self, item: Any, depth: int) -> int:
        """How many objects an object expands to."""
        if not isinstance(item.Geometry, rhino3dm.InstanceReference):
            return 1
        if depth > MOST_LEVELS:
            raise InputError(
                f"{self._name} nests its blocks more than {MOST_LEVELS} deep. Explode them, and save again."
            )
        if (key := item.Geometry.ParentIdefId) not in self._counts:
            self._counts[key] = sum(self.count(member, depth + 1) for member in self._members(key))
        return self._counts[key]

    def parts(self, item: Any) -> Iterator[ModelPart]:
        """The parts of an object, or of all that a block holds."""
        geometry, attributes = item.Geometry, item.Attributes
        layer = self._layers.get(attributes.LayerIndex)
        path = [] if layer is None else [*layer.FullPath.split("::")[::-1], layer.FullPath]
        names = tuple(dict.fromkeys(filter(None, (*path, attributes.Name))))
        hidden = not attributes.Visible or (layer is not None and self._is_off(layer))
        what = f'an object in "{names[0]}"' if names else "an object"
        if not isinstance(geometry, rhino3dm.InstanceReference):
            found = [_part(geometry, what)]
        elif not self._members(key := geometry.ParentIdefId):
            found = [ModelPart(lost=(f"{what} (it is a block that is linked from another file)",))]
        else:
            if key not in self._blocks:
                self._blocks[key] = [part for member in self._members(key) for part in self.parts(member)]
            names += (self._model.InstanceDefinitions.FindId(key).Name,)
            matrix = np.array([[getattr(geometry.Xform, f"M{row}{column}") for column in range(4)] for row in range(4)])
            found = [moved(part, matrix) for part in self._blocks[key]]
        for part in found:
            self._patches += len(part.patches)
            require_few(self._name, self._patches, "faces or more", MOST_PATCHES)
            yield replace(part, names=(*part.names, *names), hidden=hidden or part.hidden)

    def _is_off(self, layer: Any) -> bool:
        return any(f"{layer.FullPath}::".startswith(path) for path in self._off)

    def _members(self, key: Any) -> list[Any]:
        block = self._model.InstanceDefinitions.FindId(key)
        return [] if block is None else [self._objects[guid] for guid in block.GetObjectIds() if guid in self._objects]


def _part(geometry: Any, what: str) -> ModelPart:
    if isinstance(geometry, rhino3dm.Mesh):
        points = np.array([(p.X, p.Y, p.Z) for p in geometry.Vertices.ToPoint3dArray()]).reshape(-1, 3)
        faces = np.array([geometry.Faces[k] for k in range(len(geometry.Faces))], dtype=np.int64).reshape(-1, 4)
        return ModelPart(corners=triangles_of(points[faces]))  # A triangle has its last corner twice.
    if isinstance(geometry, rhino3dm.Curve):
        try:
            curve = _edge(geometry)
        except BadPatch:
            return ModelPart()
        return ModelPart(curves=(flattened(curve),))
    if geometry is None or isinstance(geometry, rhino3dm.SubD):
        return ModelPart(lost=(f"{what} (it is damaged, or it is a SubD: convert that with Rhino's ToNURBS)",))
    if isinstance(geometry, rhino3dm.Extrusion):
        geometry = geometry.ToBrep(True)
    elif isinstance(geometry, rhino3dm.Surface):
        geometry = rhino3dm.Brep.CreateFromSurface(geometry)
    elif not isinstance(geometry, rhino3dm.Brep):
        return ModelPart()
    if geometry is None:
        return ModelPart(lost=(f"{what} (its surface is not valid)",))
    patches, lost = [], []
    for k in range(len(geometry.Faces)):
        try:
            patches += _patches(geometry, geometry.Faces[k])
        except BadPatch as fault:
            lost.append(f"face {k} of {what} (its {fault})")
    return ModelPart(patches=tuple(patches), lost=tuple(lost), shells=(int(geometry.IsSolid),) * len(patches))


def _patches(brep: Any, face: Any) -> list[Patch]:
    if (surface := face.UnderlyingSurface().ToNurbsSurface()) is None:
        raise BadPatch("surface cannot be converted to NURBS")
    points = surface.Points
    net = [[points.GetControlPoint(i, j) for j in range(points.CountV)] for i in range(points.CountU)]
    knots, degrees = (surface.KnotsU, surface.KnotsV), (surface.Degree(0), surface.Degree(1))
    control, (u, v), weights = _spline(np.array([_coordinates(row) for row in net]), knots, degrees)
    patches = [Patch(control, (u, v), degrees, weights)]
    if not face.DuplicateFace(False).IsSurface:
        from hullgeom.converters.cad.projection import trimmed_by_edges

        loops = [
            [(trim.EdgeIndex, trim.IsReversed) for trim in loop.Trims if trim.EdgeIndex >= 0] for loop in face.Loops
        ]
        patches = trimmed_by_edges(patches[0], loops, {k: _edge(brep.Edges[k]) for loop in loops for k, _ in loop})
    return [patch.reversed() for patch in patches] if face.OrientationIsReversed else patches


def _edge(edge: Any) -> Trim:
    if (curve := edge.ToNurbsCurve()) is None:
        raise BadPatch("edge cannot be converted to NURBS")
    points = _coordinates([curve.Points[k] for k in range(len(curve.Points))])
    control, (knots,), weights = _spline(points, (curve.Knots,), (curve.Degree,))
    return Trim(control, knots, curve.Degree, weights)


def _coordinates(points: list[Any]) -> Floats:
    return np.array([(point.X, point.Y, point.Z, point.W) for point in points])


def _spline(
    net: Floats, knots: tuple[Any, ...], degrees: tuple[int, ...]
) -> tuple[Floats, list[Floats], Floats | None]:
    """The control points, the knots and the weights of a Rhino spline.

    Rhino multiplies points by their weights, and leaves out the first and the last knot.
    """
    padded = [np.pad([vector[k] for k in range(len(vector))], 1, mode="edge") for vector in knots]
    return spline_of(net[..., :3] / net[..., 3:], padded, degrees, net[..., 3])
