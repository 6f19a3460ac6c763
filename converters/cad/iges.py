"""IGES, read by Open CASCADE one top entity at a time, so that each keeps its names and none is lost unseen.

The Python binding cannot pass an entity to the general tools of Open CASCADE, so entities go by their numbers.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hullgeom.converters.cad.faces import is_on_a_closed_surface, part_of
from hullgeom.converters.cad.iges_units import stated_unit
from hullgeom.converters.cad.occ import OCP, explored, failures, set_options
from hullgeom.converters.cad.trims import free_curves
from hullgeom.converters.contents import MOST_LEVELS, MOST_PATCHES, Contents, ModelPart, require_few
from hullgeom.core.errors import InputError

# Entity types, from IGES 5.3. A plane is a face only if it is bounded; unbounded ones clip views.
FACES, PLANE = {114, 118, 120, 122, 128, 140, 143, 144, 510}, 108
# Solids of constructive geometry, which Open CASCADE passes over.
PRIMITIVES = {150, 152, 154, 156, 158, 160, 162, 164, 168, 180, 184, 430}
CURVES = {100, 102, 104, 106, 110, 112, 126, 408}
# Beside surfaces, curves are read only if they are few enough not to slow the import.
CURVES_BESIDE_FACES = 1000
# Which form of a trimming curve Open CASCADE takes.
AS_PREFERRED, ON_THE_SURFACE, IN_SPACE = 0, -2, -3


def read(name: str, path: str, first: int = 0, step: int = 1) -> Contents:
    """The contents of an IGES file. The parts are named by level, by label and by the name property.

    Readers that share the work each take every `step`th part, from their `first`.
    """
    reader = OCP.IGESControl.IGESControl_Reader()
    set_options({"read.iges.bspline.continuity": 0})  # Otherwise knots are removed, and the surface moves.
    if reader.ReadFile(path) != OCP.IFSelect.IFSelect_RetDone:
        raise InputError(f"{name} is damaged: its IGES entities cannot be parsed. Export it again.")
    content = Path(path).read_bytes()
    file = _IgesFile(name, reader, content)
    entities = [member for root in file.roots() for member in file.ungrouped(root, (), 0)]
    require_few(name, sum(file.face_count(entity, 0) for entity, _ in entities), "faces", MOST_PATCHES)
    jobs = [partial(file.part, entity, names) for entity, names in entities if file.face_count(entity, 0)]
    drawn = [(entity, names) for entity, names in entities if entity.TypeNumber() in CURVES]
    if not jobs or len(drawn) <= CURVES_BESIDE_FACES:
        require_few(name, len(drawn), "curves", MOST_PATCHES)
        jobs += [partial(file.curves, entity, names) for entity, names in drawn if not file.face_count(entity, 0)]
    return Contents(tuple(job() for job in jobs[first::step]), *stated_unit(content))


class _IgesFile:
    def __init__(self, name: str, reader: Any, content: bytes) -> None:
        self._name, self._reader, self._model = name, reader, reader.IGESModel()
        self._entities = [self._model.Entity(k + 1) for k in range(self._model.NbEntities())]
        self._numbers = {id(entity): k + 1 for k, entity in enumerate(self._entities)}
        # Maxsurf's labels begin one column early, and Open CASCADE drops that letter.
        entries = [line for line in content.splitlines() if line[72:73] == b"D"][1::2]
        self._labels = [line[55 if line[55:56].isalpha() else 56 : 64].decode("latin-1").strip() for line in entries]
        self._counts: dict[int, int] = {}
        self._taken: set[int] = set()
        # What Open CASCADE multiplies the file's numbers by. That is undone, since it may not be the true unit.
        self._millimetres: float = self._model.GlobalSection().UnitValue()
        self._levels = {
            entity.FuncDescriptionCode(): _text(entity.FuncDescription())
            for entity in self._entities
            if isinstance(entity, OCP.IGESAppli.IGESAppli_LevelFunction)
        }

    def roots(self) -> list[Any]:
        """The entities that no other refers to."""
        roots = OCP.Interface.Interface_ShareFlags(self._reader.WS().Graph())
        return [roots.Root(k + 1) for k in range(roots.NbRoots())]

    def ungrouped(self, entity: Any, names: tuple[str, ...], depth: int) -> Iterator[tuple[Any, tuple[str, ...]]]:
        """Yield an entity once, or the members of a group that does not move them, with their names."""
        if id(entity) in self._taken:
            return
        self._taken.add(id(entity))
        names = (*self._names(entity), *names)
        if not isinstance(entity, OCP.IGESBasic.IGESBasic_Group) or entity.HasTransf() or depth > MOST_LEVELS:
            yield entity, names
        else:
            for member in _members(entity):
                yield from self.ungrouped(member, tuple(name for name in names if not name.isdigit()), depth + 1)

    def face_count(self, entity: Any, depth: int) -> int:
        """How many faces an entity should give, at least."""
        if depth > 2 * MOST_LEVELS:
            raise InputError(
                f"{self._name} nests its groups more than {MOST_LEVELS} deep. Explode them, and export again."
            )
        if id(entity) not in self._counts:
            kind = entity.TypeNumber()
            is_face = kind in FACES | PRIMITIVES or (kind == PLANE and entity.FormNumber() == 1)
            of_members = sum(self.face_count(member, depth + 1) for member in _members(entity))
            self._counts[id(entity)] = of_members + 1 if is_face else of_members
        return self._counts[id(entity)]

    def part(self, entity: Any, names: tuple[str, ...]) -> ModelPart:
        """Translate one entity. If faces give no patch, try again with one form of their trimming curves alone.

        Open CASCADE often lays curves on the wrong side of a seam, so there the file's own are tried first.
        """
        first, has_seam = self._translated(entity, names, AS_PREFERRED)
        if not (has_seam or first.lost or first.faceted):
            return first
        best = first
        for curves in (ON_THE_SURFACE, IN_SPACE) if first.lost or first.faceted else (ON_THE_SURFACE,):
            other = self._translated(entity, names, curves)[0]
            if not (other.lost or other.faceted):
                return other
            if best.lost and not other.lost:
                best = other
        return best

    def curves(self, entity: Any, names: tuple[str, ...]) -> ModelPart:
        """Translate an entity that is a curve."""
        shape = self._shape(entity, AS_PREFERRED)
        return ModelPart(
            names, hidden=entity.BlankStatus() == 1, curves=free_curves(shape, self._millimetres) if shape else ()
        )

    def _shape(self, entity: Any, curves: int) -> Any:
        set_options({"read.surfacecurve.mode": curves})
        reader = self._reader
        process = reader.WS().TransferReader().TransientProcess()
        reader.ClearShapes()
        if process is not None:
            process.Clear()
        return reader.Shape(1) if reader.TransferOne(self._numbers[id(entity)]) and reader.NbShapes() else None

    def _translated(self, entity: Any, names: tuple[str, ...], curves: int) -> tuple[ModelPart, bool]:
        shape, what = self._shape(entity, curves), self._what(entity)
        faces = list(explored(shape, "Face")) if shape else []
        part = part_of(names, faces, self._millimetres, what, hidden=entity.BlankStatus() == 1)
        lost = [f"{what} (it could not be converted to a surface)"] * max(self.face_count(entity, 0) - len(faces), 0)
        if not lost and not part.lost:
            lost = [f"{what} (it may be wrong or untrimmed: {fault})" for fault in self._faults()][:1]
        has_seam = any(patch.trims for patch in part.patches) and any(map(is_on_a_closed_surface, faces))
        return replace(part, lost=(*part.lost, *lost)), has_seam

    def _faults(self) -> Iterator[str]:
        """What failed in parsing or translating the entities of the last translation."""
        process = self._reader.WS().TransferReader().TransientProcess()
        for k in range(1, process.NbMapped() + 1):
            if number := self._numbers.get(id(process.Mapped(k))):
                for check in (self._model.Check(number, True), process.MapItem(k).Check()):
                    yield from (f"D{2 * number - 1}, {failure}" for failure in failures(check))

    def _names(self, entity: Any) -> tuple[str, ...]:
        name = self._labels[self._numbers[id(entity)] - 1].lstrip("0")
        if entity.HasName() and not (
            _text(entity.NameValue()).split("(")[0].strip() in name and entity.HasShortLabel()
        ):
            name = _text(entity.NameValue())
        level = entity.Level()
        return tuple(filter(None, (self._levels.get(level), str(level) if level > 0 else "", name)))

    def _what(self, entity: Any) -> str:
        return f"entity {entity.TypeNumber()} at D{2 * self._numbers[id(entity)] - 1}"


def _members(entity: Any) -> list[Any]:
    """What a group, a subfigure, a solid or a shell holds."""
    basic, solid = OCP.IGESBasic, OCP.IGESSolid
    if isinstance(entity, basic.IGESBasic_Group):
        members = [entity.Entity(k + 1) for k in range(entity.NbEntities())]
    elif isinstance(entity, basic.IGESBasic_SingularSubfigure):
        block = entity.Subfigure()
        members = [block.AssociatedEntity(k + 1) for k in range(block.NbEntities() if block else 0)]
    elif isinstance(entity, solid.IGESSolid_ManifoldSolid):
        members = [entity.Shell(), *(entity.VoidShell(k + 1) for k in range(entity.NbVoidShells()))]
    elif isinstance(entity, solid.IGESSolid_Shell):
        members = [entity.Face(k + 1) for k in range(entity.NbFaces())]
    else:
        members = []
    return [member for member in members if member is not None]


def _text(string: Any) -> str:
    if string is None:
        return ""
    try:
        return str(string.ToCString()).strip()
    except UnicodeDecodeError as error:
        return error.object.decode("cp1252", errors="replace").strip()
