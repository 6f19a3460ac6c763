"""What a DXF file holds, by layer and by block, with the blocks expanded."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.math import Matrix44, Vec3

from hullgeom.converters.contents import (
    MOST_CURVE_POINTS,
    MOST_LEVELS,
    MOST_OBJECTS,
    MOST_TRIANGLES,
    Contents,
    Dimension,
    ModelPart,
    Text,
    collector_paused,
    moved,
    require_few,
)
from hullgeom.converters.dxf.curve_entities import curve_of
from hullgeom.converters.dxf.dimensions import dimension_of, pictured_dimension
from hullgeom.converters.dxf.face_entities import polygons_of, triangles_of_groups
from hullgeom.converters.dxf.opening import FAULTS, document_of, unit_of
from hullgeom.converters.dxf.point_runs import packed_lines
from hullgeom.converters.dxf.spline_cutting import flattened
from hullgeom.converters.dxf.spline_entities import spline_of
from hullgeom.converters.dxf.tags import cuts_of
from hullgeom.converters.dxf.texts import leader_texts, text_of
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.core.options import LARGEST

# Their geometry is in ACIS's own format.
CLOSED_KINDS = {"3DSOLID", "BODY", "REGION", "SURFACE"}
# The names of the blocks in which CAD programs keep the pictures of dimensions and of tables.
DIMENSION_BLOCK, TABLE_BLOCK = re.compile(r"\*D\d*", re.I), re.compile(r"\*T\d*", re.I)
MOST_LAYOUTS_LISTED = 30


def read_dxf(name: str, content: bytes, sheet: str | None = None) -> Contents:
    """The contents of one layout of a DXF file.

    It is the layout that is named; otherwise the model space or, if that is empty, the fullest paper space.
    """
    with collector_paused():
        document, findings = document_of(name, content)
        contents = contents_of(name, document, sheet)
    return replace(contents, findings=(*findings, *contents.findings))


def contents_of(name: str, document: Drawing, sheet: str | None, broken: Iterable[str] = ()) -> Contents:
    """The parts of a layout. `broken` names the curves that were lost before the document was made."""
    space = _layout(name, document, sheet)
    blocks = _Blocks(name, document)
    require_few(name, blocks.count(space, 0), "objects in its blocks", MOST_OBJECTS)
    with np.errstate(all="ignore"):
        parts = blocks.parts(space)
    off = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    parts = [replace(part, hidden=True) if part.names[0].lower() in off else part for part in parts]
    findings = [Finding("smoothed", "warning", message) for message in blocks.doubts]
    if lost := [*broken, *blocks.broken]:
        message = (
            f"{counted(len(lost), 'curve')} could not be read: {fold(lost)}. Redraw those that belong to the hull."
        )
        findings.append(Finding("lost-curve", "warning", message))
    owner = space.layout_key
    cuts = cuts_of((entity, line) for entity, line in blocks.drawn if entity.dxf.owner == owner)
    return Contents(tuple(parts), unit_of(document), tuple(findings), cuts=cuts)


def _layout(name: str, document: Drawing, sheet: str | None) -> Any:
    if sheet is None:
        return document.modelspace() if len(document.modelspace()) else max(document.layouts, key=len)
    for layout in document.layouts:
        if layout.name.casefold() == sheet.casefold():
            return layout
    listed = fold((f'"{layout.name}"' for layout in document.layouts), MOST_LAYOUTS_LISTED)
    raise InputError(f'{name} has no layout "{sheet}". Give --sheet one of {listed}.')


@dataclass
class _Gathered:
    """A part while it grows."""

    polygons: list[Floats] = field(default_factory=list)
    corners: list[Floats] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    curves: list[Floats] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)

    def add(self, part: ModelPart) -> None:
        if len(part.corners):
            self.corners.append(part.corners)
        self.lost += part.lost
        self.curves += part.curves
        self.texts += part.texts
        self.dimensions += part.dimensions

    def part(self, names: tuple[str, ...], hidden: bool) -> ModelPart:
        return ModelPart(
            names,
            np.concatenate([np.empty((0, 3, 3)), *self.corners]),
            lost=tuple(self.lost),
            hidden=hidden,
            curves=tuple(self.curves),
            texts=tuple(self.texts),
            dimensions=tuple(self.dimensions),
        )


# Parts by their names and by whether they are hidden, in the order in which they first appear.
_Groups = defaultdict[tuple[tuple[str, ...], bool], _Gathered]


class _Blocks:
    def __init__(self, name: str, document: Drawing) -> None:
        self._name, self._document = name, document
        self._frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
        self._counts: dict[str, int] = {}
        self._depths: dict[str, int] = {}
        self._parts: dict[str, list[ModelPart]] = {}
        self._triangles = self._points = 0
        self.doubts: set[str] = set()
        self.broken: list[str] = []
        self.drawn: list[tuple[Any, Floats]] = []

    def count(self, entities: Any, depth: int) -> int:
        """How many objects some entities expand to."""
        total = 0
        for entity in entities:
            if entity.dxftype() != "INSERT":
                total += 1 if (lines := packed_lines(entity)) is None else len(lines)
                continue
            if depth + self._depths.get(key := entity.dxf.name, 1) > MOST_LEVELS:
                raise InputError(
                    f"{self._name} nests its blocks more than {MOST_LEVELS} deep. Explode them, and save again."
                )
            if key not in self._counts:
                members = list(entity.block() or ())
                self._counts[key] = self.count(members, depth + 1)
                inner = (self._depths[member.dxf.name] for member in members if member.dxftype() == "INSERT")
                self._depths[key] = 1 + max(inner, default=0)
            total += entity.mcount * max(self._counts[key], 1)
        return total

    def parts(self, space: Any) -> list[ModelPart]:
        """The parts of a layout or a block. The first name of each is its layer."""
        entities = [entity for entity in space if entity.dxf.is_supported("layer")]
        splines = self._splines([entity for entity in entities if entity.dxftype() == "SPLINE"])
        groups: _Groups = defaultdict(_Gathered)
        for entity in entities:
            if entity.dxftype() == "ACAD_TABLE":  # ezdxf keeps its layer among its raw tags.
                entity.dxf.unprotected_set("layer", entity.graphic_properties().get("layer", "0"))
            kind, layer, hidden = entity.dxftype(), entity.dxf.layer, bool(entity.dxf.get("invisible"))
            if kind in ("INSERT", "ACAD_TABLE"):
                # Within a block, layer 0 stands for the layer on which the block is inserted.
                is_frozen = layer.lower() in self._frozen and (layer != "0" or space.is_any_layout)
                add = self._add_insert if kind == "INSERT" else self._add_table
                add(groups, entity, hidden or is_frozen)
            elif kind in CLOSED_KINDS or kind.endswith("SURFACE"):
                lost = f"{_called(entity)} (it is an ACIS body: export it as a mesh or as STEP)"
                groups[(layer,), hidden].lost.append(lost)
            elif (lines := packed_lines(entity)) is not None:
                self._add_curves(groups, entity, list(lines), hidden)
            elif polygons := self._faces(entity):
                groups[(layer,), hidden].polygons += polygons
            elif (line := splines.get(entity) if kind == "SPLINE" else self._curve(entity)) is not None:
                self._add_curve(groups, entity, line, hidden)
            else:
                _add_annotation(groups, entity, hidden)
        faces = triangles_of_groups([gathered.polygons for gathered in groups.values()])
        for gathered, corners in zip(groups.values(), faces, strict=True):
            gathered.corners.append(corners)
        return [gathered.part(names, hidden) for (names, hidden), gathered in groups.items()]

    def _splines(self, entities: list[Any]) -> dict[Any, Floats]:
        splines = {}
        for entity in entities:
            try:
                splines[entity] = spline_of(entity)
            except FAULTS:
                self._note_broken(entity)
        return dict(zip(splines, flattened(list(splines.values())), strict=True))

    def _curve(self, entity: Any) -> Floats | None:
        try:
            return curve_of(entity)
        except FAULTS:
            self._note_broken(entity)
            return None

    def _note_broken(self, entity: Any) -> None:
        self.broken.append(f'{_called(entity)} on layer "{entity.dxf.layer}"')

    def _add_curve(self, groups: _Groups, entity: Any, line: Floats, hidden: bool) -> None:
        if not np.abs(line).max(initial=0) < LARGEST:
            self._note_broken(entity)
        elif len(line) > 1:
            self._add_curves(groups, entity, [line], hidden)

    def _add_curves(self, groups: _Groups, entity: Any, lines: list[Floats], hidden: bool) -> None:
        self.drawn += [(entity, line) for line in lines]
        self._count_up(0, sum(map(len, lines)))
        groups[(entity.dxf.layer,), hidden].curves += lines

    def _faces(self, entity: Any) -> list[Floats]:
        try:
            polygons = polygons_of(entity)
        except FAULTS:
            message = f"{self._name}, {_called(entity)}: its faces do not match its vertices. Export the drawing again."
            raise InputError(message) from None
        if polygons and entity.dxftype() == "MESH" and entity.dxf.subdivision_levels:
            self.doubts.add(
                "A smoothed MESH was read without its smoothing, from its control points. Convert it to a plain mesh."
            )
        return [polygon for polygon in polygons if len(polygon) > 2]

    def _count_up(self, triangles: int, points: int) -> None:
        self._triangles, self._points = self._triangles + triangles, self._points + points
        require_few(self._name, self._triangles, "triangles or more in its blocks", MOST_TRIANGLES)
        require_few(self._name, self._points, "points or more on its curves", MOST_CURVE_POINTS)

    def _block(self, key: str) -> list[ModelPart]:
        if key not in self._parts:
            block = self._document.blocks.get(key or "*")
            if block is None or (block.block is not None and block.block.is_xref):
                self._parts[key] = [ModelPart(("0",), lost=(f'block "{key}" (it is not in this file)',))]
            elif DIMENSION_BLOCK.fullmatch(key):
                self._parts[key] = _dimension_block(block)
            elif TABLE_BLOCK.fullmatch(key):
                self._parts[key] = _words_of(block)
            else:
                self._parts[key] = self.parts(block)
        return self._parts[key]

    def _add_insert(self, groups: _Groups, insert: Any, hidden: bool) -> None:
        if parts := self._block(key := insert.dxf.name):
            for part in parts:
                self._count_up(insert.mcount * len(part.corners), insert.mcount * sum(map(len, part.curves)))
            for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
                _add_copies(groups, parts, copy.matrix44(), insert.dxf.layer, key, hidden)
        for attribute in insert.attribs:
            if not attribute.is_invisible:
                _add_annotation(groups, attribute, hidden or bool(attribute.dxf.invisible))

    def _add_table(self, groups: _Groups, table: Any, hidden: bool) -> None:
        key = table.dxf.get("geometry") or "*"
        if key not in self._parts:
            self._parts[key] = _words_of(self._document.blocks.get(key) or ())
        turn = Matrix44.z_rotate(Vec3(table.dxf.get("horizontal_direction", (1, 0))).angle)
        matrix = turn @ Matrix44.translate(*Vec3(table.dxf.get("insert", (0, 0))).xyz)
        _add_copies(groups, self._parts[key], matrix, table.dxf.layer, key, hidden)


def _called(entity: Any) -> str:
    return f"{entity.dxftype()} {entity.dxf.handle}"


def _add_copies(
    groups: _Groups, parts: list[ModelPart], placing: Matrix44, layer: str, block: str, hidden: bool
) -> None:
    matrix = np.array(list(placing.rows())).T
    for part in parts:
        names = (layer if part.names[0] == "0" else part.names[0], *part.names[1:], block)
        groups[names, hidden or part.hidden].add(moved(part, matrix))


def _add_annotation(groups: _Groups, entity: Any, hidden: bool) -> None:
    """Add an entity's words or its dimension. If they are damaged they are left out, since they give no shape."""
    kind, key = entity.dxftype(), ((entity.dxf.layer,), hidden)
    try:
        texts = leader_texts(entity) if kind in ("MULTILEADER", "MLEADER") else [text_of(entity)]
        dimension = dimension_of(entity) if kind == "DIMENSION" else None
    except FAULTS:
        return
    for text in texts:
        if text is not None and (np.abs([*text.anchor, *text.middle, text.height]) < LARGEST).all():
            groups[key].texts.append(text)
    if dimension is not None and (np.abs([dimension.start, dimension.end]) < LARGEST).all():
        groups[key].dimensions.append(dimension)


def _words_of(block: Any) -> list[ModelPart]:
    groups: _Groups = defaultdict(_Gathered)
    for entity in block:
        if entity.dxftype() in ("TEXT", "MTEXT"):
            _add_annotation(groups, entity, bool(entity.dxf.invisible))
    return [gathered.part(names, hidden) for (names, hidden), gathered in groups.items()]


def _dimension_block(block: Any) -> list[ModelPart]:
    try:
        dimension = pictured_dimension(block)
    except FAULTS:
        dimension = None
    return [] if dimension is None else [ModelPart(("0",), dimensions=(dimension,))]
