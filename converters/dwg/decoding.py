"""A DWG file as a document of ezdxf, with a list of what could not be decoded. This runs in a child process."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ezdwg
from ezdwg import raw
from ezdxf.filemanagement import new
from ezdxf.lldxf.encoding import decode_dxf_unicode

from hullgeom.converters.contents import MOST_OBJECTS, Contents, collector_paused, require_few
from hullgeom.converters.dwg.entities import SAME_VALUES, add_entity
from hullgeom.converters.dwg.pictures import add_leader, add_table, picture_of
from hullgeom.converters.dwg.read_dwg import AS_DXF
from hullgeom.converters.dxf.opening import FAULTS
from hullgeom.converters.dxf.read_dxf import CLOSED_KINDS, DIMENSION_BLOCK, TABLE_BLOCK, contents_of
from hullgeom.core.findings import Finding, counted, fold

IN_PAPER_SPACE, IN_MODEL_SPACE = 1, 2
# Entities that give no curve of a hull. ezdwg knows one of an add-on by the name of the add-on only.
SHAPELESS = re.compile(
    r"(BLOCK|ENDBLK|SEQEND|VERTEX_\w+|ATTDEF|SOLID|TRACE|SHAPE|VIEWPORT|OLE2?FRAME|RAY|XLINE|LEADER|HATCH|IMAGE|ISM"
    r"|TOLERANCE|MLINE|POINT|DIM_\w+)$|.*(WIPEOUT|ARC_DIMENSION|ACDIM)"
)
# ezdxf refuses these in the name of a layer or a block.
FORBIDDEN = re.compile(r'[<>/\\":;?=`|]|(?<!^)\*')


def read(name: str, path: str, sheet: str | None) -> Contents:
    """The parts of a layout, with a warning for each entity that could not be decoded."""
    with collector_paused():
        copy = _Copy(name, path)
        contents = contents_of(name, copy.document, sheet)
    if not copy.lost:
        return contents
    message = (
        f"{counted(len(copy.lost), 'object')} of the DWG file could not be decoded: {fold(copy.lost)}. "
        f"If any of them belongs to the hull, {AS_DXF}."
    )
    return replace(contents, findings=(*contents.findings, Finding("lost-curve", "warning", message)))


def _allowed(name: str) -> str:
    return FORBIDDEN.sub("_", decode_dxf_unicode(name))


class _Copy:
    def __init__(self, name: str, path: str) -> None:
        self._path, self._source = path, ezdwg.read(path)
        self.document = new(units=0)
        self.document.header["$INSUNITS"] = self._source.insunits or 0
        self.lost: list[str] = []
        headers = raw.list_object_headers_with_type(path)
        if not headers:
            raise ValueError("it holds no objects")
        kinds = {handle: kind for handle, _, _, _, kind, family in headers if family == "E"}
        require_few(name, len(kinds), "entities", MOST_OBJECTS)
        listed = {handle for handle, _ in raw.list_object_map_entries(path)}
        self.lost += [f"object {handle:X}" for handle in sorted(listed - {header[0] for header in headers})]
        self._layers = self._copy_layers()
        self._blocks = self._copy_blocks()
        # What may own an entity, by its handle: layouts, blocks and, once they are copied, inserts.
        self._owners: dict[int, Any] = self._blocks | self._copy_layouts()
        decoded = self._decoded(set(kinds.values()))
        # Handles rise in the order of drawing. Attributes come last, so that their inserts are there.
        for handle in sorted(kinds, key=lambda handle: (kinds[handle] == "ATTRIB", handle)):
            if (owner := self._owner(handle)) is not None:
                self._copy_entity(owner, handle, kinds[handle], decoded.get(handle))

    def _copy_layers(self) -> dict[int, str]:
        names, table = {}, self.document.layers
        for source in self._source.layers:
            names[source.handle] = name = _allowed(source.name).lstrip("*") or f"{source.handle:X}"
            layer = table.get(name) if name in table else table.add(name)
            if source.frozen:
                layer.freeze()
            if not source.on:
                layer.off()
        return names

    def _copy_blocks(self) -> dict[int, Any]:
        blocks = {}
        for source in raw.decode_write_blocks(self._path):
            name, handle = _allowed(source["name"]), source["handle"]
            # ezdwg tells that a block is an external reference only in the words of its losses.
            is_external = any("xref" in loss or "external" in loss for loss in source["losses"])
            if is_external or name.lower().startswith(("*model_space", "*paper_space")):
                continue
            # An anonymous block is stored without its number.
            if not name or name.startswith("*") or name in self.document.blocks:
                name += str(handle)
            blocks[handle] = self.document.blocks.new(name, source["base_point"])
        return blocks

    def _copy_layouts(self) -> dict[int, Any]:
        layouts, spaces = self.document.layouts, {}
        self._paper_space = layouts.active_layout()
        sources = self._source.layouts()
        for name, source in sorted(sources.items(), key=lambda item: not item[1]["active"]):
            name = _allowed(name)
            if source["model"]:
                space: Any = layouts.modelspace()
            elif source["active"]:
                if name not in layouts:
                    layouts.rename(self._paper_space.name, name)
                space = self._paper_space
            else:
                space = layouts.get(name) if name in layouts else layouts.new(name)
            spaces[source["block_record_handle"]] = space
        for handle, name in raw.decode_block_header_names(self._path):
            if name.lower() == "*model_space":
                spaces.setdefault(handle, layouts.modelspace())
        return spaces

    def _decoded(self, present: set[str]) -> dict[int, Any]:
        """The entities by their handles. A kind that fails is missing here, and so is listed as lost."""
        entities: dict[int, Any] = {}
        for kind in SAME_VALUES:
            if kind in present or (kind == "DIMENSION" and any(other.startswith("DIM_") for other in present)):
                with suppress(*FAULTS, RuntimeError):
                    for entity in self._source.entities().query(kind):
                        entities.setdefault(entity.handle, entity)
        for handle, values in self._further_values(present):
            if handle in entities:
                entities[handle].dxf.update(values)
        vertex_flags = {}
        if "POLYLINE_3D" in present:
            vertex_flags = {row[0]: row[1] for row in raw.decode_vertex_3d_entities(self._path)}
        for entity in entities.values():
            if entity.dxftype == "POLYLINE_3D":
                entity.dxf["vertex_flags"] = [vertex_flags.get(vertex, 0) for vertex in entity.dxf["vertex_handles"]]
            elif entity.dxftype == "DIMENSION" and entity.dxf.get("anonymous_block_handle") in self._blocks:
                entity.dxf["geometry"] = self._blocks[entity.dxf["anonymous_block_handle"]].name
        return entities

    def _further_values(self, present: set[str]) -> list[tuple[int, dict[str, Any]]]:
        """What ezdwg's query leaves out: end tangents, the planes of old polylines and inserts, and exact blocks."""
        rows: list[tuple[int, dict[str, Any]]] = []
        if "SPLINE" in present:
            rows += [(row["handle"], row) for row in raw.decode_write_splines(self._path)]
        if "POLYLINE_2D" in present:
            for row in raw.decode_write_polylines(self._path):
                rows.append((row["handle"], {key: row[key] for key in ("elevation", "extrusion") if key in row}))
        if "INSERT" in present:
            for handle, normal, block, _ in raw.decode_insert_write_properties(self._path):
                name = {"name": self._blocks[block].name} if block in self._blocks else {}
                rows.append((handle, {"extrusion": normal, **name}))
        return rows

    def _owner(self, handle: int) -> Any:
        """Where an entity belongs. Files keep the entities of erased blocks, which belong nowhere."""
        mode, owner = self._source.entity_placement(handle) or (IN_MODEL_SPACE, None)
        if owner is not None:
            return self._owners.get(owner)
        return self._paper_space if mode == IN_PAPER_SPACE else self.document.modelspace()

    def _copy_entity(self, owner: Any, handle: int, kind: str, entity: Any) -> None:
        is_known = kind in SAME_VALUES or kind.startswith("DIM_")
        try:
            if is_known and entity is not None:
                self._add(owner, entity)
                return
            if SHAPELESS.match(kind) or (not is_known and self._add_undecoded(owner, handle, kind)):
                return
        except (*FAULTS, EOFError):
            pass
        if not DIMENSION_BLOCK.fullmatch(getattr(owner, "name", "")):
            self.lost.append(f'{kind.split("|")[0]} {handle:X} on layer "{self._layer_of(handle)}"')

    def _add(self, owner: Any, entity: Any) -> None:
        values, is_insert = entity.dxf, entity.dxftype in ("INSERT", "MINSERT")
        if is_insert and values["name"] not in self.document.blocks:
            raise LookupError("the block is not in this file")
        for key in ("text", "raw_text"):
            if values.get(key):
                values[key] = decode_dxf_unicode(values[key])
        common = {"layer": self._layers.get(values["layer_handle"], "0"), "invisible": int(values.get("invisible", 0))}
        added = add_entity(owner, entity.dxftype, values, common)
        if is_insert:
            self._owners[entity.handle] = added

    def _add_undecoded(self, owner: Any, handle: int, kind: str) -> bool:
        """Add what is known of an entity that ezdwg does not decode, and return whether that accounts for it."""
        common = {"layer": self._layer_of(handle)}
        if kind in CLOSED_KINDS:
            owner.new_entity(kind, common)
            return True
        references = [
            reference for _, row in raw.decode_object_handle_stream_refs(self._path, [handle]) for reference in row
        ]
        is_table = any(
            TABLE_BLOCK.fullmatch(self._blocks[reference].name) for reference in references if reference in self._blocks
        )
        if not is_table and "MLEADER" not in kind and "MULTILEADER" not in kind:
            return False
        [(*_, record)] = raw.read_object_records_by_handle(self._path, [handle])
        picture = picture_of(bytes(record), self._source.version)
        add = add_table if is_table else add_leader
        add(owner, picture, common)
        return bool(picture)

    def _layer_of(self, handle: int) -> str:
        rows = raw.decode_object_entity_layer_handles(self._path, [handle])
        return self._layers.get(rows[0][1], "0") if rows else "0"
