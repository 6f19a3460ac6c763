"""The words of DXF texts, attributes and multileaders, and where they stand."""

import math
from typing import Any

import numpy as np
from ezdxf.tools.text import plain_mtext

from hullgeom.converters.contents import Text
from hullgeom.converters.dxf.curve_entities import in_the_world

# A letter is about this share of its height wide.
LETTER = 0.8
LONGEST_TEXT = 2000


def text_of(entity: Any) -> Text | None:
    """The words and the place of a TEXT, an MTEXT or an attribute."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "MTEXT":
        words, height, angle = entity.plain_text()[:LONGEST_TEXT], dxf.char_height, math.radians(entity.get_rotation())
        down, across = divmod(min(max(dxf.attachment_point, 1), 9) - 1, 3)
        anchor, shares = np.array(dxf.insert.xyz), ((1 - across) / 2, (down - 1) / 2)
    elif kind in ("TEXT", "ATTRIB"):
        words, height, angle = entity.plain_text()[:LONGEST_TEXT], dxf.height, math.radians(dxf.rotation)
        is_aligned = (dxf.halign in (1, 2, 4) or (not dxf.halign and dxf.valign)) and dxf.hasattr("align_point")
        anchor = np.array((dxf.align_point if is_aligned else dxf.insert).xyz)
        usual_rise = 0.0 if dxf.halign == 4 else 0.5
        shares = ({1: 0, 2: -0.5, 4: 0}.get(dxf.halign, 0.5), {2: 0, 3: -0.5}.get(dxf.valign, usual_rise))
    else:
        return None
    if not (words := words.strip()):
        return None
    offset = complex(shares[0] * LETTER * max(map(len, words.splitlines())), shares[1]) * height * np.exp(1j * angle)
    points = np.array([anchor, np.add(anchor, (offset.real, offset.imag, 0))])
    anchor, middle = points if kind == "MTEXT" else in_the_world(entity, points)
    return Text(words, anchor, middle, float(height), angle)


def leader_texts(entity: Any) -> list[Text]:
    """The words of a MULTILEADER, set at the tip of each of its arrows, since that is what they name."""
    context = entity.context
    if context.mtext is None:
        words, place = " ".join(attribute.text for attribute in entity.block_attribs), context.base_point
    else:
        words, place = context.mtext.default_content, context.mtext.insert
    if not (words := plain_words(words)):
        return []
    tips = [line.vertices[0] for leader in context.leaders for line in leader.lines if line.vertices]
    return [Text(words, np.array(tip.xyz), np.array(tip.xyz), float(context.char_height)) for tip in tips or [place]]


def plain_words(formatted: str) -> str:
    """Words without the codes that format them."""
    return str(plain_mtext(formatted[:LONGEST_TEXT])).strip()
