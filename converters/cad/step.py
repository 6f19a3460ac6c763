"""STEP, read by Open CASCADE with its assemblies, names and layers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from hullgeom.converters.cad.faces import part_of
from hullgeom.converters.cad.occ import OCP, explored, listed, set_options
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
    tree = _Assembly(name, document, 1000 * (metres or 0.001))
    tops = OCP.collections.Sequence_TDF_Label()
    OCP.XCAFDoc.XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(tops)
    parts = [part for top in tops for part in tree.parts(top, OCP.TopLoc.TopLoc_Location(), (), 0)]
    message = "The file names no unit of length, so metres were assumed. If it is in another unit, give --units."
    findings = () if metres else (Finding("units", "warning", message),)
    return Contents((*parts, ModelPart(lost=tuple(_lost(plain, faces)))), metres, findings)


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
            yield f"face {number} of the file (it gave no surface)"
        elif any(entity is None or id(entity) in failed for entity in (face, *bounds, *loops)):
            yield f"face {number} of the file (some of its edges are missing)"


class _Assembly:
    def __init__(self, name: str, document: Any, millimetres: float) -> None:
        self._name, self._millimetres, self._faces = name, millimetres, 0
        self._layers = OCP.XCAFDoc.XCAFDoc_DocumentTool.LayerTool_s(document.Main())

    def parts(self, label: Any, location: Any, names: tuple[str, ...], depth: int) -> Iterator[ModelPart]:
        """What a product holds, put in its place."""
        if depth > 2 * MOST_LEVELS:
            raise InputError(f"{self._name} nests its assemblies more than {MOST_LEVELS} deep. Export the hull alone.")
        shapes, names = OCP.XCAFDoc.XCAFDoc_ShapeTool, (*self._names(label), *names)
        target, members = OCP.TDF.TDF_Label(), OCP.collections.Sequence_TDF_Label()
        if shapes.GetReferredShape_s(label, target):
            yield from self.parts(target, location * shapes.GetLocation_s(label), names, depth + 1)
        elif shapes.GetComponents_s(label, members):
            for member in listed(members):
                yield from self.parts(member, location, names, depth + 1)
        else:
            shapes.GetSubShapes_s(label, members)
            face_names: defaultdict[int, list[str]] = defaultdict(list)
            for member in listed(members):
                if found := self._names(member):
                    for face in explored(shapes.GetShape_s(member), "Face"):
                        face_names[hash(face)] += found
            groups = defaultdict(list)
            for face in explored(shapes.GetShape_s(label), "Face"):
                groups[(*face_names[hash(face)], *names)].append(OCP.TopoDS.TopoDS.Face(face.Moved(location, False)))
                self._faces += 1
            if not groups:
                shape = shapes.GetShape_s(label).Moved(location, False)
                yield ModelPart(tuple(dict.fromkeys(names)), curves=free_curves(shape, self._millimetres))
            require_few(self._name, self._faces, "faces or more", MOST_PATCHES)
            for key, faces in groups.items():
                yield part_of(key, faces, self._millimetres, f'a face of "{key[0]}"' if key else "a face")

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
