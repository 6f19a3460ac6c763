"""IGES, read by Open CASCADE one top entity at a time, so that each keeps its names and none is lost unseen."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hullgeom.converters.cad.faces import part_of
from hullgeom.converters.cad.occ import OCP, explored, set_options
from hullgeom.converters.contents import MOST_LEVELS, MOST_PATCHES, Contents, Part, require_few
from hullgeom.errors import InputError
from hullgeom.findings import Finding

# Entity types, from IGES 5.3. A 108 is a face only if it is bounded; unbounded ones clip views.
FACES = {114, 118, 120, 122, 128, 140, 143, 144, 510}
GROUP, LEVEL_NAME, PLANE = 402, (406, 3), 108
HOLDERS = {186, 308, GROUP, 408, 412, 414, 514}
# Solids of constructive geometry, which Open CASCADE passes over.
PRIMITIVES = {150, 152, 154, 156, 158, 160, 162, 164, 168, 180, 184, 430}


def read(name: str, path: str) -> Contents:
    """The parts are named by level, by label and by the name property."""
    reader = OCP.IGESControl.IGESControl_Reader()
    set_options({"read.iges.bspline.continuity": 0})  # Otherwise knots are removed, and the surface moves.
    if reader.ReadFile(path) != OCP.IFSelect.IFSelect_RetDone:
        raise InputError(f"{name} is damaged: its IGES entities cannot be parsed. Export it again.")
    model = reader.IGESModel()
    file = _File(name, reader, model)
    roots = [reader.RootForTransfer(k + 1) for k in range(reader.NbRootsForTransfer())]
    entities = [each for root in roots for each in file.ungrouped(root, (), 0)]
    require_few(name, sum(file.face_count(entity, 0) for entity, _ in entities), "faces", MOST_PATCHES)
    parts = [file.part(entity, names) for entity, names in entities if file.face_count(entity, 0)]

    findings = []
    if (scale := model.GlobalSection().Scale()) > 0 and scale != 1:
        said = f"The file's model space has the scale {scale:g}, which was not applied. If it should be, give --scale {1 / scale:g}."
        findings.append(Finding("units", "warning", said))
    return Contents((*parts, *file.unread()), file.millimetres / 1000, tuple(findings))


class _File:
    def __init__(self, name: str, reader: Any, model: Any) -> None:
        self._name, self._reader, self._model, self._graph = name, reader, model, reader.WS().Graph()
        self._entities = [model.Entity(k + 1) for k in range(model.NbEntities())]
        self._counts: dict[int, int] = {}
        self._taken: set[int] = set()
        self.millimetres: float = model.GlobalSection().UnitValue()
        self._levels = {
            each.FuncDescriptionCode(): _text(each.FuncDescription())
            for each in self._entities
            if isinstance(each, OCP.IGESAppli.IGESAppli_LevelFunction)
        }

    def ungrouped(self, entity: Any, names: tuple[str, ...], depth: int) -> Iterator[tuple[Any, tuple[str, ...]]]:
        """An entity once, or the members of a group that does not move them, with their names."""
        if (number := self._model.Number(entity)) in self._taken:
            return
        self._taken.add(number)
        names = (*self._names(entity), *names)
        if entity.TypeNumber() != GROUP or entity.HasTransf() or depth > MOST_LEVELS:
            yield entity, names
        else:
            for member in self._members(entity):
                yield from self.ungrouped(member, tuple(each for each in names if not each.isdigit()), depth + 1)

    def face_count(self, entity: Any, depth: int) -> int:
        """How many faces an entity should give."""
        if depth > MOST_LEVELS:
            raise InputError(f"{self._name} nests its groups more than {MOST_LEVELS} deep. Explode them, and export again.")
        if (kind := entity.TypeNumber()) not in HOLDERS:
            return int(kind in FACES or (kind == PLANE and entity.FormNumber() == 1))
        if (number := self._model.Number(entity)) not in self._counts:
            self._counts[number] = sum(self.face_count(member, depth + 1) for member in self._members(entity))
        return self._counts[number]

    def part(self, entity: Any, names: tuple[str, ...]) -> Part:
        """Translate one entity."""
        reader, what = self._reader, self._what(entity)
        reader.ClearShapes()
        faces = list(explored(reader.Shape(1), "Face")) if reader.TransferEntity(entity) and reader.NbShapes() else []
        part = part_of(names, faces, self.millimetres, what, hidden=entity.BlankStatus() == 1)
        lost = [f"{what} (it gave no surface)"] * max(self.face_count(entity, 0) - len(faces), 0)
        if not lost and not part.lost and (fault := self._fault(entity, set())):
            lost = [f"{what} (it may be wrong or untrimmed: {fault})"]
        return replace(part, lost=(*part.lost, *lost))

    def unread(self) -> Iterator[Part]:
        """Surfaces and solids that nothing refers to, and that Open CASCADE did not offer."""
        for number, entity in enumerate(self._entities, 1):
            is_shape = entity.TypeNumber() in FACES | PRIMITIVES | {186, 514}
            if is_shape and number not in self._taken and not self._graph.Sharings(entity).NbEntities():
                yield Part(self._names(entity), lost=(f"{self._what(entity)} (it is damaged, or of a kind that is not read)",))

    def _fault(self, entity: Any, seen: set[int]) -> str | None:
        """The first failure in reading or translating an entity or what it is made of."""
        if (number := self._model.Number(entity)) in seen:
            return None
        seen.add(number)
        if entity.TypeNumber() < 200 or entity.TypeNumber() > 500:
            process = self._reader.WS().TransferReader().TransientProcess()
            for check in (self._model.Check(number, True), process.Check(entity)):
                if check.HasFailed():
                    return f"D{2 * number - 1}, {' '.join(check.CFail(1).split())[:100]}"
        return next(filter(None, (self._fault(member, seen) for member in self._members(entity))), None)

    def _members(self, entity: Any) -> Iterator[Any]:
        members = self._graph.Shareds(entity)
        while members.More():
            yield members.Value()
            members.Next()

    def _names(self, entity: Any) -> tuple[str, ...]:
        own = _text(entity.NameValue()) if entity.HasName() else ""
        level = entity.Level()
        return tuple(filter(None, (self._levels.get(level), str(level) if level > 0 else "", own.removesuffix("(0)"))))

    def _what(self, entity: Any) -> str:
        return f"entity {entity.TypeNumber()} at D{self._model.DNum(entity)}"


def _text(string: Any) -> str:
    if string is None:
        return ""
    try:
        return str(string.ToCString()).strip()
    except UnicodeDecodeError as error:
        return error.object.decode("cp1252", errors="replace").strip()
