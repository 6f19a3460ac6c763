"""Geometry as bytes, for the cache and for child processes. Unlike a pickle, unpacking runs no code."""

import json
import zlib
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from hullgeom.converters.contents import Contents, Dimension, ModelPart, TaggedCut, Text
from hullgeom.core.findings import Finding
from hullgeom.geometry.closed_model import ClosedModel
from hullgeom.geometry.nurbs.patch import FacetedFace, Patch, Trim
from hullgeom.geometry.provenance import Cap, Provenance, Remainder, Repairs, Tracing

CLASSES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        Cap,
        ClosedModel,
        Contents,
        TaggedCut,
        Dimension,
        FacetedFace,
        Finding,
        ModelPart,
        Patch,
        Provenance,
        Remainder,
        Repairs,
        Text,
        Tracing,
        Trim,
    )
}
FIELDS = {
    name: [field.name for field in fields(kind)] if is_dataclass(kind) else kind._fields
    for name, kind in CLASSES.items()
}
TYPES = {"f": "<f8", "i": "<i8"}


def pack(value: Any) -> bytes:
    """A checksum, a line of JSON, and the numbers of all the arrays."""
    buffer = bytearray()

    def plain(item: Any) -> Any:
        if item is None or isinstance(item, int | float | str):
            return item
        if isinstance(item, np.ndarray):
            start = len(buffer)
            buffer.extend(item.astype(TYPES[item.dtype.kind], copy=False).tobytes())
            return {"array": [item.dtype.kind, start, item.shape]}
        if isinstance(item, bytes):
            buffer.extend(item)
            return {"bytes": [len(buffer) - len(item), len(buffer)]}
        if type(item).__name__ in CLASSES:
            return {type(item).__name__: [plain(getattr(item, name)) for name in FIELDS[type(item).__name__]]}
        if isinstance(item, dict):
            return {"dict": {key: plain(part) for key, part in item.items()}}
        return [plain(part) for part in item] if isinstance(item, tuple | list) else item

    body = json.dumps(plain(value), separators=(",", ":"), default=np.generic.item).encode() + b"\n" + buffer
    return zlib.crc32(body).to_bytes(4, "little") + body


def unpack(content: bytes) -> Any:
    """What was packed, with tuples for lists. Damaged bytes raise `ValueError`."""
    if len(content) < 5 or zlib.crc32(memoryview(content)[4:]) != int.from_bytes(content[:4], "little"):
        raise ValueError("the checksum differs")
    arrays = content.index(b"\n", 4) + 1

    def built(item: Any) -> Any:
        if not isinstance(item, dict):
            return tuple(map(built, item)) if isinstance(item, list) else item
        [(kind, parts)] = item.items()
        if kind == "array":
            return np.ndarray(parts[2], TYPES[parts[0]], content, arrays + parts[1]).copy()
        if kind == "bytes":
            return content[arrays + parts[0] : arrays + parts[1]]
        if kind == "dict":
            return {key: built(part) for key, part in parts.items()}
        return CLASSES[kind](*map(built, parts))

    return built(json.loads(content[4:arrays]))
