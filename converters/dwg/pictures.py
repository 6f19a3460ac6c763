"""The words of multileaders and tables. ezdwg decodes neither, but a DWG file keeps a picture of each."""

from typing import Any

from ezdxf.entities.mleader import MTextData
from ezdxf.math import Vec3
from ezdxf.proxygraphic import ProxyGraphic
from ezdxf.tools.binarydata import BitStream

# The versions in which the start of an entity's record changed: AutoCAD 2000 and 2010.
SIZED_VERSION, PACKED_VERSION = "AC1015", "AC1024"
# Pieces of a leader's text are on one line if they differ by less than this share of their height.
SAME_LINE = 0.5


def picture_of(record: bytes, version: str) -> list[Any]:
    """The entities of ezdxf that draw an entity's proxy graphic, which follows its handle and its extended data."""
    bits = BitStream(record)
    bits.read_modular_shorts()
    if version >= PACKED_VERSION:
        bits.read_unsigned_modular_chars()
        bits.read_object_type()
    else:
        bits.read_bit_short()
        if version >= SIZED_VERSION:
            bits.read_unsigned_long()
    bits.read_handle()
    while (size := bits.read_bit_short()) > 0:
        bits.read_handle()
        bits.skip(8 * size)
    if not bits.read_bit():
        return []
    size = bits.read_bit_long_long() if version >= PACKED_VERSION else bits.read_unsigned_long()
    graphic = bytes(bits.read_unsigned_byte() for _ in range(size))
    return list(ProxyGraphic(graphic, dxfversion=version).virtual_entities())


def add_table(space: Any, picture: list[Any], common: dict[str, Any]) -> None:
    """Add the words of a table, without its rules."""
    cell = None
    for text in (entity.dxf for entity in picture if entity.dxftype() == "TEXT"):
        if cell is not None and _is_subscript(text, cell):
            cell.text += text.text
        else:
            place = {"insert": text.insert, "height": text.height, "rotation": text.rotation}
            cell = space.add_text(text.text, dxfattribs=common | place).dxf


def _is_subscript(text: Any, cell: Any) -> bool:
    """Whether a text is a subscript of the cell before it.

    A picture sets the "BP" of "LBP" apart: smaller, off the baseline, and right after the words before it.
    """
    offset = (text.insert - cell.insert).rotate_deg(-cell.rotation) / cell.height
    return bool(text.height < cell.height and 0 < abs(offset.y) < 1 and 0 < offset.x < len(cell.text) + 1)


def add_leader(space: Any, picture: list[Any], common: dict[str, Any]) -> None:
    """Add the words of a multileader at the tip of its arrow, which is the point that is farthest from them."""
    texts = [entity.dxf for entity in picture if entity.dxftype() == "TEXT"]
    if not texts:
        return
    words, start, height = "", texts[0].insert, texts[0].height
    for before, text in zip([texts[0], *texts], texts, strict=False):
        rise = (text.insert - before.insert).rotate_deg(-before.rotation).y
        words += text.text if abs(rise) < SAME_LINE * height else f"\\P{text.text}"
    tip = max((point for entity in picture for point in _points(entity)), key=start.distance, default=start)
    leader = space.new_entity("MULTILEADER", common)
    leader.context.char_height = height
    leader.context.mtext = MTextData()
    leader.context.mtext.default_content, leader.context.mtext.insert = words, tip


def _points(entity: Any) -> list[Any]:
    if entity.dxftype() == "POLYLINE":
        return list(entity.points())
    if entity.dxftype() == "LWPOLYLINE":
        return list(entity.vertices_in_wcs())
    if entity.dxftype() == "HATCH":
        return [Vec3(x, y, entity.dxf.elevation.z) for path in entity.paths for x, y, _ in path.vertices]
    return []
