"""What the linear dimensions of DXF measure and show."""

from typing import Any

import numpy as np
from ezdxf.math import Vec3

from hullgeom.converters.contents import Dimension
from hullgeom.converters.dxf.texts import plain_words, text_of

LINEAR, ALIGNED = 0, 1
# Within a dimension's picture, places that differ by less than this share of its size are the same.
SAME_PLACE = 1e-4


def dimension_of(entity: Any) -> Dimension | None:
    """What a DIMENSION measures and shows, if it is linear or aligned."""
    if entity.dimtype not in (LINEAR, ALIGNED):
        return None
    dxf = entity.dxf
    first, second = Vec3(dxf.defpoint2), Vec3(dxf.defpoint3)
    if first.isclose(second):
        return None
    if entity.dimtype == ALIGNED:
        direction = (second - first).normalize()
    else:
        direction = entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.get("angle", 0)))
    on_the_line = Vec3(dxf.get("defpoint", first))
    start, end = (on_the_line + direction * direction.dot(point - on_the_line) for point in (first, second))
    return Dimension(np.array(start.xyz), np.array(end.xyz), _shown(entity, start.distance(end)))


def _shown(dimension: Any, length: float) -> str:
    """The words in a dimension's picture or, where it has none, those that its style would give."""
    pattern = dimension.dxf.get("text") or "<>"
    if "<>" not in pattern:
        return plain_words(pattern)
    picture = dimension.doc.blocks.get(dimension.dxf.get("geometry") or "*") or ()
    if text := next(filter(None, map(text_of, picture)), None):
        return text.words
    style = dimension.override()
    # A negative factor applies in paper space only.
    factor = style.get("dimlfac") or 1.0
    if factor < 0:
        factor = -factor if dimension.dxf.paperspace else 1.0
    number = np.format_float_positional(length * factor, precision=max(int(style.get("dimdec", 4)), 0), trim="-")
    suffix = style.get("dimpost") or ""
    return plain_words(pattern.replace("<>", suffix.replace("<>", number) if "<>" in suffix else number + suffix))


def pictured_dimension(picture: Any) -> Dimension | None:
    """The linear dimension of which only the block is left: its definition points, its lines and its words.

    It runs in the direction in which the points lie at just two places, each with an extension line.
    """
    points = np.array([entity.dxf.location.xyz for entity in picture if entity.dxftype() == "POINT"])
    lines = np.array([(entity.dxf.start.xyz, entity.dxf.end.xyz) for entity in picture if entity.dxftype() == "LINE"])
    text = next(filter(None, map(text_of, picture)), None)
    if text is None or len(points) < 2 or not len(lines):
        return None
    slack = SAME_PLACE * np.ptp(points, axis=0).max()
    for start, end in lines:
        direction = (end - start) / np.linalg.norm(end - start)
        places, line_places = (points - start) @ direction, (lines - start) @ direction
        low, high = places.min(), places.max()
        is_at_two_places = high - low > slack and np.minimum(places - low, high - places).max() < slack
        if is_at_two_places and all(np.abs(line_places - place).max(axis=1).min() < slack for place in (low, high)):
            return Dimension(start + low * direction, start + high * direction, text.words)
    return None
