"""STEP, read by Open CASCADE with its assemblies, names and layers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hullgeom.converters.cad.faces import KnownFaces, part_of
from hullgeom.converters.cad.occ import OCP, compound_of, explored, listed, set_options
from hullgeom.converters.cad.step_invisibility import Invisibility
from hullgeom.converters.cad.trims import free_curves
from hullgeom.converters.contents import MOST_LEVELS, MOST_PATCHES, Contents, ModelPart, require_few
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding

# Names that translators make up.
_NO_NAME = re.compile(r"=>.*|NONE|SOLID|SHELL|COMPOUND|FACE|Open CASCADE STEP translator.*|\d*")


def read(name: str, path: str) -> Contents:
    """The contents of a STEP file. The parts are named by product, by solid or shell, and by layer."""
    reader = OCP.STEPCAFControl.STEPCAFControl_Reader()
    set_options({"read.stepcaf.subshapes.name": 1})
    if reader.ReadFile(path) != OCP.IFSelect.IFSelect_RetDone:
        raise InputError(f"{name} is damaged: its STEP entities cannot be parsed. Export it again.")
    plain = reader.ChangeReader()
    model = plain.StepModel()
    entities = [model.Value(k + 1) for k in range(model.NbEntities())]
    faces = [entity for entity in entities if isinstance(entity, OCP.StepShape.StepShape_FaceSurface)]
    require_few(name, len(faces), "faces", MOST_PATCHES)
    if any(isinstance(entity, OCP.StepBasic.StepBasic_DocumentFile) for entity in entities) and not faces:
        raise InputError(f"{name} is an assembly whose parts are in other files. Export it as one file.")
    document = OCP.TDocStd.TDocStd_Document(OCP.TCollection.TCollection_ExtendedString("XmlXCAF"))
    reader.Transfer(document)

    metres = _unit(entities)
    invisibility = Invisibility(reader, document, entities, Path(path).read_bytes())
    tree = _Assembly(name, document, 1000 * (metres or 0.001), invisibility)
    tops = OCP.collections.Sequence_TDF_Label()
    OCP.XCAFDoc.XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(tops)
    parts = [part for top in tops for part in tree.parts(top, OCP.TopLoc.TopLoc_Location(), (), ())]
    message = "The file names no unit of length, so metres were assumed. If it is in another unit, give --units."
    findings = () if metres else (Finding("units", "warning", message),)
    return Contents((*parts, ModelPart(lost=tuple(_lost(plain, faces)))), metres, (*findings, *invisibility.findings))


def _unit(entities: list[Any]) -> float | None:
    """The first unit of length that a shape is given in, in metres."""
    for entity in entities:
        if hasattr(entity, "GlobalUnitAssignedContext"):
            units = OCP.STEPConstruct.STEPConstruct_UnitContext()
            units.ComputeFactors(entity.GlobalUnitAssignedContext(), OCP.StepData.StepData_Factors())
            if units.LengthDone():
                return float(units.LengthFactor()) / 1000
    return None


def _lost(reader: Any, faces: list[Any]) -> Iterator[str]:
    """A description of each face that was not read, or that lacks edges.

    The binding cannot look an entity up in Open CASCADE's maps, so they are gone through.
    """
    process = reader.WS().TransferReader().TransientProcess()
    results = [(process.Mapped(k + 1), process.MapItem(k + 1)) for k in range(process.NbMapped())]
    read = {id(entity) for entity, result in results if result.HasResult()}
    failed = {id(entity) for entity, result in results if result.Check().HasFailed()}
    for number, face in enumerate(faces, 1):
        bounds = [face.BoundsValue(k + 1) for k in range(face.NbBounds())]
        loops = [bound and bound.Bound() for bound in bounds]
        if id(face) not in read:
            yield f"face {number} of the file (it could not be converted to a surface)"
        elif any(entity is None or id(entity) in failed for entity in (face, *bounds, *loops)):
            yield f"face {number} of the file (some of its edges are missing)"


class _Assembly:
    def __init__(self, name: str, document: Any, millimetres: float, invisibility: Invisibility) -> None:
        self._invisibility = invisibility
        self._name, self._millimetres, self._faces = name, millimetres, 0
        self._known: KnownFaces = {}
        self._layers = OCP.XCAFDoc.XCAFDoc_DocumentTool.LayerTool_s(document.Main())

    def parts(self, label: Any, location: Any, names: tuple[str, ...], path: tuple[Any, ...]) -> Iterator[ModelPart]:
        """What a product holds, put in its place. `path` holds the labels of the instances that lead to it."""
        if len(path) > MOST_LEVELS:
            raise InputError(f"{self._name} nests its assemblies more than {MOST_LEVELS} deep. Export the hull alone.")
        shapes, names = OCP.XCAFDoc.XCAFDoc_ShapeTool, (*self._names(label), *names)
        target, members = OCP.TDF.TDF_Label(), OCP.collections.Sequence_TDF_Label()
        if shapes.GetReferredShape_s(label, target):
            yield from self.parts(target, location * shapes.GetLocation_s(label), names, (*path, label))
        elif shapes.GetComponents_s(label, members):
            for member in listed(members):
                yield from self.parts(member, location, names, path)
        else:
            yield from self._own_parts(label, location, names, path)

    def _own_parts(
        self, label: Any, location: Any, names: tuple[str, ...], path: tuple[Any, ...]
    ) -> Iterator[ModelPart]:
        """The faces of a product that is no assembly, or its curves if it has no faces."""
        shapes, members = OCP.XCAFDoc.XCAFDoc_ShapeTool, OCP.collections.Sequence_TDF_Label()
        shapes.GetSubShapes_s(label, members)
        face_names: defaultdict[int, list[str]] = defaultdict(list)
        for member in listed(members):
            if found := self._names(member):
                for face in explored(shapes.GetShape_s(member), "Face"):
                    face_names[hash(face)] += found
        shape, groups = shapes.GetShape_s(label), defaultdict(list)
        for face, hidden in self._invisibility.marked(shape, "Face", path):
            key = (*face_names[hash(face)], *names)
            groups[key, hidden].append(OCP.TopoDS.TopoDS.Face(face.Moved(location, False)))
            self._faces += 1
        require_few(self._name, self._faces, "faces or more", MOST_PATCHES)
        for (key, hidden), faces in groups.items():
            what = f'a face of "{key[0]}"' if key else "a face"
            yield part_of(key, faces, self._millimetres, what, hidden=hidden, known=self._known)
        if not groups:
            edges = self._invisibility.marked(shape, "Edge", path)
            for hidden in sorted({hidden for _, hidden in edges}):
                alike = compound_of(edge for edge, is_hidden in edges if is_hidden == hidden).Moved(location, False)
                yield ModelPart(
                    tuple(dict.fromkeys(names)), hidden=hidden, curves=free_curves(alike, self._millimetres)
                )

    def _names(self, label: Any) -> list[str]:
        layers = OCP.collections.Sequence_TDF_Label()
        self._layers.GetLayers(label, layers)
        name = _name_of(label)
        return [*map(_name_of, listed(layers)), *([] if _NO_NAME.fullmatch(name) else [name])]


def _name_of(label: Any) -> str:
    attribute = OCP.TDataStd.TDataStd_Name()
    if not label.IsAttribute(attribute.GetID_s()) or not label.FindAttribute(attribute.GetID_s(), attribute):
        return ""
    return str(OCP.TCollection.TCollection_AsciiString(attribute.Get()).ToCString()).strip()
