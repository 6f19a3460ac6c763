"""What a DXF file holds, by layer and by block, with the blocks expanded."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from ezdxf.document import Drawing

from hullgeom.arguments import LARGEST, Floats
from hullgeom.converters.contents import (
    MOST_CURVE_POINTS,
    MOST_LEVELS,
    MOST_OBJECTS,
    MOST_TRIANGLES,
    Contents,
    Part,
    moved,
    require_few,
)
from hullgeom.converters.dxf.curves import curve_of, text_of
from hullgeom.converters.dxf.document import FAULTS, document_of, unit_of
from hullgeom.converters.dxf.faces import polygons_of
from hullgeom.converters.dxf.tags import cuts_of
from hullgeom.errors import InputError
from hullgeom.findings import Finding, counted, fold
from hullgeom.geometry.polygons import triangles_of

# Their geometry is in ACIS's own format.
CLOSED_KINDS = {"3DSOLID", "BODY", "REGION", "SURFACE"}


def read_dxf(name: str, content: bytes, sheet: str | None = None) -> Contents:
    """The layout that is named; otherwise the model space or, if that is empty, the fullest paper space."""
    document, findings = document_of(name, content)
    space = document.modelspace() if len(document.modelspace()) else max(document.layouts, key=len)
    if sheet is not None:
        if sheet not in document.layouts:
            raise InputError(f'{name} has no layout "{sheet}". Give --sheet one of: {fold(document.layouts.names())}.')
        space = document.layouts.get(sheet)
    blocks = _Blocks(name)
    require_few(name, blocks.count(space, 0), "objects in its blocks", MOST_OBJECTS)
    parts = tuple(replace(part, hidden=part.hidden or _is_off(document, part.names[0])) for part in blocks.parts(space))
    findings += [Finding("smoothed", "warning", said) for said in blocks.doubts]
    if blocks.broken:
        said = (
            f"{counted(len(blocks.broken), 'curve')} could not be read: {fold(blocks.broken)}. Redraw any of the hull."
        )
        findings.append(Finding("lost-curve", "warning", said))
    cuts = cuts_of((entity, line) for entity, line in blocks.drawn if entity.dxf.owner == space.layout_key)
    return Contents(parts, unit_of(document), tuple(findings), cuts=cuts)


def _is_off(document: Drawing, name: str) -> bool:
    return name in document.layers and ((layer := document.layers.get(name)).is_off() or layer.is_frozen())


def _grouped(parts: Iterable[Part]) -> list[Part]:
    groups: defaultdict[tuple[tuple[str, ...], bool], list[Part]] = defaultdict(list)
    for part in parts:
        groups[part.names, part.hidden].append(part)
    return [
        Part(
            names,
            np.concatenate([part.corners for part in own]),
            lost=tuple(each for part in own for each in part.lost),
            hidden=hidden,
            curves=tuple(each for part in own for each in part.curves),
            texts=tuple(each for part in own for each in part.texts),
            dimensions=tuple(each for part in own for each in part.dimensions),
        )
        for (names, hidden), own in groups.items()
    ]


class _Blocks:
    def __init__(self, name: str) -> None:
        self._name = name
        self._counts: dict[str, int] = {}
        self._depths: dict[str, int] = {}
        self._parts: dict[str, list[Part]] = {}
        self._triangles = self._points = 0
        self.doubts: set[str] = set()
        self.broken: list[str] = []
        self.drawn: list[tuple[Any, Floats]] = []

    def count(self, entities: Any, depth: int) -> int:
        """How many objects some entities expand to."""
        total = 0
        for entity in entities:
            if entity.dxftype() != "INSERT":
                total += 1
                continue
            if depth + self._depths.get(key := entity.dxf.name, 1) > MOST_LEVELS:
                raise InputError(
                    f"{self._name} nests its blocks more than {MOST_LEVELS} deep. Explode them, and save again."
                )
            if key not in self._counts:
                members = list(entity.block() or ())
                self._counts[key] = self.count(members, depth + 1)
                inner = (self._depths[each.dxf.name] for each in members if each.dxftype() == "INSERT")
                self._depths[key] = 1 + max(inner, default=0)
            total += entity.mcount * max(self._counts[key], 1)
        return total

    def parts(self, entities: Any) -> list[Part]:
        """The first name of each is its layer."""
        return _grouped(part for entity in entities if entity.dxf.is_supported("layer") for part in self._of(entity))

    def _of(self, entity: Any) -> Iterator[Part]:
        kind, layer, hidden = entity.dxftype(), entity.dxf.layer, bool(entity.dxf.invisible)
        what = f"{kind} {entity.dxf.handle}"
        if kind == "INSERT":
            yield from self._inserted(entity, layer, hidden)
            yield from (part for each in entity.attribs if not each.is_invisible for part in self._of(each))
        elif kind in CLOSED_KINDS or kind.endswith("SURFACE"):
            yield Part((layer,), lost=(f"{what} (it is an ACIS body: export it as a mesh or as STEP)",), hidden=hidden)
        elif len(corners := self._faces(entity, what)):
            yield Part((layer,), corners, hidden=hidden)
        else:
            try:
                with np.errstate(all="ignore"):
                    line, text = curve_of(entity), text_of(entity)
            except FAULTS:
                line, text = np.full((2, 3), np.nan), None
            if line is not None and not (np.abs(line) < LARGEST).all():
                self.broken.append(f'{what} on layer "{layer}"')
            elif line is not None and len(line) > 1:
                self.drawn.append((entity, line))
                self._count_up(0, len(line))
                yield Part((layer,), hidden=hidden, curves=(line,))
            elif text is not None and (np.abs([*text.anchor, *text.middle, text.height]) < LARGEST).all():
                yield Part((layer,), hidden=hidden, texts=(text,))

    def _faces(self, entity: Any, what: str) -> Floats:
        try:
            polygons = polygons_of(entity)
        except FAULTS:
            raise InputError(f"{self._name}, {what}: its faces and vertices do not fit. Export it again.") from None
        if entity.dxftype() == "MESH" and entity.dxf.subdivision_levels:
            self.doubts.add("A smoothed MESH was read by its control net. Convert it to a plain mesh.")
        sizes = sorted({len(polygon) for polygon in polygons if len(polygon) > 2})
        alike = [triangles_of(np.array([each for each in polygons if len(each) == size])) for size in sizes]
        return np.concatenate(alike) if alike else np.empty((0, 3, 3))

    def _count_up(self, triangles: int, points: int) -> None:
        self._triangles, self._points = self._triangles + triangles, self._points + points
        require_few(self._name, self._triangles, "triangles or more in its blocks", MOST_TRIANGLES)
        require_few(self._name, self._points, "points or more on its curves", MOST_CURVE_POINTS)

    def _inserted(self, insert: Any, layer: str, hidden: bool) -> Iterator[Part]:
        if (key := insert.dxf.name) not in self._parts:
            block = insert.block()
            is_missing = block is None or block.block.is_xref
            missing = Part((layer,), lost=(f'block "{key}" (it is not in this file)',))
            self._parts[key] = [missing] if is_missing else self.parts(block)
        for part in self._parts[key]:
            self._count_up(insert.mcount * len(part.corners), insert.mcount * sum(map(len, part.curves)))
        for copy in (insert.multi_insert() if insert.mcount > 1 else [insert]) if self._parts[key] else ():
            matrix = np.array(list(copy.matrix44().rows())).T
            for part in self._parts[key]:
                names = (layer if part.names[0] == "0" else part.names[0], *part.names[1:], key)
                yield replace(moved(part, matrix), names=names, hidden=hidden or part.hidden)
