"""The faces of a DXF file: 3DFACE, polyface and polygon meshes, and MESH, with blocks expanded."""

import io
import logging
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from ezdxf import recover, units
from ezdxf.document import Drawing
from ezdxf.enums import InsertUnits
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader

from hullgeom.arguments import Floats
from hullgeom.converters.contents import (
    MOST_LEVELS,
    MOST_OBJECTS,
    MOST_TRIANGLES,
    Contents,
    Part,
    misnamed,
    placed,
    require_few,
)
from hullgeom.converters.source import decode
from hullgeom.errors import InputError
from hullgeom.findings import Finding
from hullgeom.geometry.polygons import triangles_of

BINARY = b"AutoCAD Binary DXF"
# Their geometry is in ACIS's own format.
CLOSED_KINDS = {"3DSOLID", "BODY", "REGION", "SURFACE"}

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # Otherwise Python prints its warnings.


def read_dxf(name: str, content: bytes) -> Contents:
    """The parts are named by layer and by block."""
    document = _document(name, content)
    blocks = _Blocks(name, document)
    require_few(name, blocks.count(document.modelspace(), 0), "objects in its blocks", MOST_OBJECTS)
    groups: defaultdict[tuple[tuple[str, ...], bool], list[Part]] = defaultdict(list)
    for part in blocks.parts(document.modelspace()):
        layer = document.layers.get(part.names[0]) if part.names[0] in document.layers else None
        groups[part.names, part.hidden or (layer is not None and (layer.is_off() or layer.is_frozen()))].append(part)
    if not groups:
        raise InputError(
            f"{name} holds no faces or meshes, and a drawing of curves is not read as a hull. "
            "Export the surfaces as a mesh, as IGES or as STEP, or give a table of offsets."
        )
    parts = tuple(
        Part(names, np.concatenate([p.corners for p in own]), (), tuple(each for p in own for each in p.lost), hidden)
        for (names, hidden), own in groups.items()
    )
    findings = tuple(Finding("smoothed", "warning", said) for said in blocks.doubts)
    return Contents(parts, _unit(document), findings)


def _unit(document: Drawing) -> float | None:
    exact = {1: 0.0254, 2: 0.3048, 10: 0.9144}  # ezdxf's factors for these are rounded.
    try:
        code = int(document.header.get("$INSUNITS", 0)) if document.dxfversion > "AC1009" else 0
        return exact.get(code) or (units.conversion_factor(InsertUnits(code), InsertUnits.Meters) if code else None)
    except (TypeError, ValueError):
        return None


def _document(name: str, content: bytes) -> Drawing:
    if not content.startswith(BINARY) and 0 in content[:100]:
        content = decode(content).encode()
    content = content.removeprefix(b"\xef\xbb\xbf")
    if b"SECTION" not in content[:10_000]:
        raise misnamed(name, "a DXF file", content)
    if b"EOF" not in content.rstrip(b"\0\x1a \t\r\n")[-100:]:
        raise InputError(f'{name} is truncated: it ends without "EOF". Copy or export it again.')
    try:
        if content.startswith(BINARY):
            return Drawing.load(binary_tags_loader(content))
        return recover.read(io.BytesIO(content.lstrip().replace(b"\r\n", b"\n").replace(b"\r", b"\n")))[0]
    except (DXFError, ArithmeticError, LookupError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{name} is a damaged DXF file ({str(error).strip()[:200]}). Export it again.") from error


class _Blocks:
    def __init__(self, name: str, document: Drawing) -> None:
        self._name, self._document = name, document
        self._counts: dict[str, int] = {}
        self._parts: dict[str, list[Part]] = {}
        self._triangles = 0
        self.doubts: set[str] = set()

    def count(self, entities: Any, depth: int) -> int:
        """How many objects some entities expand to."""
        if depth > MOST_LEVELS:
            raise InputError(
                f"{self._name} nests its blocks more than {MOST_LEVELS} deep. Explode them, and save again."
            )
        total = 0
        for entity in entities:
            if entity.dxftype() == "INSERT" and (key := entity.dxf.name) not in self._counts:
                self._counts[key] = self.count(entity.block() or (), depth + 1)
            total += entity.mcount * max(self._counts[entity.dxf.name], 1) if entity.dxftype() == "INSERT" else 1
        return total

    def parts(self, entities: Any) -> Iterator[Part]:
        """A part for each entity that has faces. Its first name is its layer."""
        for entity in entities:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer"):
                continue
            layer, hidden, what = entity.dxf.layer, bool(entity.dxf.invisible), f"{kind} {entity.dxf.handle}"
            if kind == "INSERT":
                yield from self._inserted(entity, layer, hidden)
            elif kind in CLOSED_KINDS or kind.endswith("SURFACE"):
                yield Part(
                    (layer,), lost=(f"{what} (it is an ACIS body: export it as a mesh or as STEP)",), hidden=hidden
                )
            else:
                try:
                    polygons = self._polygons(entity)
                except (DXFError, IndexError, ValueError):
                    raise InputError(
                        f"{self._name}, {what}: its faces and vertices do not fit. Export it again."
                    ) from None
                if polygons:
                    sizes = {len(polygon) for polygon in polygons if len(polygon) > 2}
                    alike = [np.array([p for p in polygons if len(p) == size]) for size in sorted(sizes)]
                    yield Part((layer,), np.concatenate([Part().corners, *map(triangles_of, alike)]), hidden=hidden)

    def _inserted(self, insert: Any, layer: str, hidden: bool) -> Iterator[Part]:
        if (key := insert.dxf.name) not in self._parts:
            block = insert.block()
            is_missing = block is None or block.block.is_xref
            missing = Part((layer,), lost=(f'block "{key}" (it is not in this file)',))
            self._parts[key] = [missing] if is_missing else list(self.parts(block))
        for copy in (insert.multi_insert() if insert.mcount > 1 else [insert]) if self._parts[key] else ():
            matrix = np.array(list(copy.matrix44().rows())).T
            for part in self._parts[key]:
                self._triangles += len(part.corners)
                require_few(self._name, self._triangles, "triangles or more in its blocks", MOST_TRIANGLES)
                names = (layer if part.names[0] == "0" else part.names[0], *part.names[1:], key)
                yield Part(names, placed(part.corners, matrix), (), part.lost, hidden or part.hidden)

    def _polygons(self, entity: Any) -> list[Floats]:
        kind = entity.dxftype()
        if kind == "3DFACE":
            return [np.array([point.xyz for point in entity.wcs_vertices()])]
        if kind == "MESH":
            if entity.dxf.subdivision_levels:
                self.doubts.add("A smoothed MESH was read by its control net. Convert it to a plain mesh.")
            points = np.array([tuple(point) for point in entity.vertices])
            return [points[list(face)] for face in entity.faces]
        if kind == "POLYLINE" and entity.is_poly_face_mesh:
            points = np.array([each.dxf.location.xyz for each in entity.vertices if not each.is_face_record])
            faces = ([each.dxf.get(f"vtx{k}", 0) for k in range(4)] for each in entity.vertices if each.is_face_record)
            return [points[[abs(k) - 1 for k in dict.fromkeys(face) if k]] for face in faces]
        if kind == "POLYLINE" and entity.is_polygon_mesh:
            return list(_cells(entity))
        return []


def _cells(mesh: Any) -> Floats:
    """A polygon mesh's quadrilaterals. A smoothed one holds its fitted points as well as its frame."""
    fitted = [each for each in mesh.vertices if each.dxf.flags & each.SPLINE_VERTEX_CREATED]
    shape = (mesh.dxf.m_smooth_density, mesh.dxf.n_smooth_density) if fitted else (mesh.dxf.m_count, mesh.dxf.n_count)
    grid = np.array([each.dxf.location.xyz for each in fitted or mesh.vertices]).reshape(*shape, 3)
    grid = np.pad(grid, ((0, int(mesh.is_m_closed)), (0, int(mesh.is_n_closed)), (0, 0)), mode="wrap")
    return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3)
