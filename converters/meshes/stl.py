"""STL, binary and ASCII. The stored normals are ignored: the order of the corners says which side is out.

The format is simple enough to read with numpy alone, and importing a mesh library would double the time of a command.
"""

import re
from itertools import pairwise

import numpy as np

from hullgeom.converters.contents import (
    MOST_TRIANGLES,
    Contents,
    ModelPart,
    misnamed,
    require_few,
    require_finite,
    signature,
    signed,
)
from hullgeom.converters.input_file import decode
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors

HEADER = 84
BYTES_AT_ONCE = 1 << 22
RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
PLAIN = signature("m", is_half=False)

_VERTEX = re.compile(rb"vertex(\s++\S++\s++\S++\s++\S++)?")
_NAME = re.compile(rb"solid[^\r\n]{0,1000}?(?=facet\s+normal|[\r\n]|\Z)")


def read_stl(name: str, content: bytes) -> Contents:
    """The triangles of an STL file. Each solid of an ASCII file is a part."""
    count = int.from_bytes(content[80:HEADER], "little")
    # Many binary files begin with "solid" too, so the length decides.
    if len(content) != HEADER + count * RECORD.itemsize and re.match(
        r"\s*solid\b[^\0]*\Z", decode(content[:600]), re.I
    ):
        text = content if content[:600].isascii() and 0 not in content[:600] else decode(content).encode()
        return signed(_solids(text, require_finite(name, _read_ascii(name, text))), text)
    return signed((ModelPart(corners=require_finite(name, _read_binary(name, content, count))),), content)


def _solids(text: bytes, corners: Floats) -> tuple[ModelPart, ...]:
    lowered = text.lower()
    if lowered.count(b"endsolid") == 1:
        return (ModelPart((_solid_name(text, _NAME.search(lowered)),), corners),)
    starts = [found for found in _NAME.finditer(lowered) if not lowered.endswith(b"end", 0, found.start())]
    counts = [lowered.count(b"endfacet", a.end(), b.start()) for a, b in pairwise(starts)]
    pieces = np.split(corners, np.cumsum(counts, dtype=np.int64))
    return tuple(ModelPart((_solid_name(text, found),), piece) for found, piece in zip(starts, pieces, strict=True))


def _solid_name(text: bytes, found: re.Match[bytes] | None) -> str:
    return (decode(text[found.start() + len("solid") : found.end()]).strip() if found else "") or "solid"


def _require_few(name: str, count: int) -> None:
    require_few(name, count, "triangles", MOST_TRIANGLES)
    if count == 0:
        raise InputError(f"{name} holds no triangles. Export the model again.")


def _read_binary(name: str, content: bytes, count: int) -> Floats:
    present = max(len(content) - HEADER, 0) // RECORD.itemsize
    if len(content) < HEADER or count > 2 * max(MOST_TRIANGLES, present):
        raise misnamed(name, "an STL file, binary or ASCII")
    if present < count or content[HEADER + (count + 1) * RECORD.itemsize - 1 :].strip(b"\0 \r\n"):
        raise InputError(
            f"{name} is truncated or damaged: its header counts {count} triangles, but it holds {present}. "
            "Copy or export it again."
        )
    _require_few(name, count)
    with np.errstate(invalid="ignore"):  # A signalling NaN is reported with its triangle, like any other.
        return np.frombuffer(content, RECORD, count, HEADER)["corners"].astype(float)


def _read_ascii(name: str, content: bytes) -> Floats:
    text = content.lower()
    if b"endsolid" not in text[-2000:] or text.rfind(b"endsolid") < text.rfind(b"endfacet"):
        raise InputError(f'{name} is truncated: it ends without "endsolid". Copy or export it again.')
    # Blanking the names keeps the line numbers. Some exporters write the decimal comma of their locale.
    text = _NAME.sub(b"", text).replace(b",", b".")
    numbers, done, start = np.empty((text.count(b"vertex"), 3)), 0, 0
    _require_few(name, -(-len(numbers) // 3))
    while start < len(text):
        end = found if (found := text.find(b"endfacet", start + BYTES_AT_ONCE)) > 0 else len(text)
        lines = _VERTEX.findall(text, start, end)
        # Each vertex is written about six times, and parsed once.
        place = {line: k for k, line in enumerate(dict.fromkeys(lines))}
        try:
            values = np.array([*map(float, b" ".join(place).split())]).reshape(len(place), 3)
        except ValueError:
            raise _bad_vertex(name, text) from None
        numbers[done : done + len(lines)] = values.take([*map(place.__getitem__, lines)], axis=0)
        start, done = end, done + len(lines)
    if len(numbers) != 3 * (facets := text.count(b"endfacet")):
        raise InputError(
            f"{name} is damaged: it has {len(numbers)} vertices in {facets} facets, not three in each. Export it again."
        )
    return numbers.reshape(-1, 3, 3)


def _bad_vertex(name: str, text: bytes) -> InputError:
    for found in _VERTEX.finditer(text):
        try:
            _, _, _ = map(float, (found[1] or b"").split())
        except ValueError:
            break
    line, words = text.count(b"\n", 0, found.start()) + 1, " ".join(found[0].decode(errors="replace").split())[:80]
    return InputError(f'{name}, line {line}: "{words}" does not give three numbers. Correct that line.')


def stl_of(vertices: Floats, faces: Ints, signature: str, ascii: bool) -> bytes:
    """A mesh as STL, with the signature as its header."""
    corners = vertices[faces]
    normals = unit_vectors(area_vectors(corners))
    if ascii:
        facet = "facet normal %.7g %.7g %.7g\n outer loop\n" + "  vertex %r %r %r\n" * 3 + " endloop\nendfacet\n"
        facets = (facet % tuple(row.tolist()) for row in np.hstack([normals, corners.reshape(-1, 9)]) + 0.0)
        # Many programs take the name for that of a boundary, so it says more only where it must.
        name = "hull" if signature == PLAIN else signature
        return "".join([f"solid {name}\n", *facets, f"endsolid {name}\n"]).encode()
    records = np.zeros(len(faces), RECORD)
    records["normal"], records["corners"] = normals, corners
    return signature.encode().ljust(80) + len(faces).to_bytes(4, "little") + records.tobytes()
