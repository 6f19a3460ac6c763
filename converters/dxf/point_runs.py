"""Runs of VERTEX or LINE entities, packed into one entity before ezdxf reads the file.

A drawing may have tens of thousands of them, and ezdxf makes and audits an object for each. A packed run is an array
of numbers in the extended data of its POLYLINE or of its first LINE. A run that holds anything unusual is left as it
is, so that ezdxf repairs or refuses it.
"""

import os
from collections.abc import Callable, Iterator
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from ezdxf.lldxf.const import POLYLINE_3D_POLYMESH, POLYLINE_POLYFACE

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.options import LARGEST

# The name of the extended data. It is new in each process, so that no file can hold it.
PACKED_RUN = f"RUN_{os.urandom(8).hex().upper()}"
# The group codes that are named here. The y and the z of a point have codes that are higher by one and two steps.
KIND, HANDLE, START, END, NEXT_AXIS, BULGE, FLAGS = 0, 5, 10, 11, 10, 42, 70
# Those of the linetype, the layer, the subclass and the owner; of the thickness, the widths and the linetype's scale;
# and of the colours and the lineweight.
WORD_CODES, REAL_CODES, WHOLE_CODES = (6, 8, 100, 330), (39, 40, 41, 48), (62, 370, 420)
STYLE_CODES = (*WORD_CODES, *REAL_CODES, *WHOLE_CODES)
# The flags that a POLYLINE may have if it is no polygon mesh and no polyface.
CURVE_FLAGS = [flags for flags in range(256) if not flags & (POLYLINE_3D_POLYMESH | POLYLINE_POLYFACE)]
# The columns of a packed vertex are x, y, z, its bulge and its flags.
VERTEX_COLUMNS = 5


class _PackedRun(NamedTuple):
    """The first entity that is left out, the one after the last, and the numbers for the entity before them."""

    first: int
    stop: int
    numbers: Floats


def with_runs_packed(content: bytes) -> bytes:
    """The text of a DXF file with its plain runs packed. A file with a damaged code or number comes back unchanged."""
    try:
        tags = _FileTags(content)
        packed = sorted([*_vertex_runs(tags), *_line_runs(tags)], key=lambda run: run.first)
    except (ValueError, OverflowError, IndexError):
        return content
    lines, done = [], 0
    for first, stop, numbers in packed:
        lines += tags.lines[done : 2 * tags.starts[first]]
        lines += [b"1001", PACKED_RUN.encode(), b"1004", numbers.tobytes().hex().encode()]
        done = 2 * tags.starts[stop]
    return b"\n".join(lines + tags.lines[done:]) if packed else content


def packed_vertices(polyline: Any) -> Floats | None:
    """A row for each vertex of a POLYLINE, if they were packed."""
    return _rows_in(polyline, (VERTEX_COLUMNS,))


def packed_lines(entity: Any) -> Floats | None:
    """The ends of all the lines that a LINE stands for, with the shape (n, 2, 3), if they were packed."""
    return _rows_in(entity, (2, 3)) if entity.dxftype() == "LINE" else None


def _rows_in(entity: Any, shape: tuple[int, ...]) -> Floats | None:
    if not entity.has_xdata(PACKED_RUN):
        return None
    return np.frombuffer(entity.get_xdata(PACKED_RUN)[0].value).reshape(-1, *shape).copy()


class _FileTags:
    """The tags of a file, each of which is a line with its group code and a line with its value.

    Attributes:
        starts: The first tag of each entity. Here a section's start and its end count as entities too.
        owners: The entity of each tag.
    """

    def __init__(self, content: bytes) -> None:
        self.lines = content.split(b"\n")
        count = (content.count(b"\n", 0, content.rindex(b"EOF")) + 1) // 2
        self.values = np.array(self.lines[1 : 2 * count : 2], dtype=object)
        self.codes: Ints = np.fromiter(map(cache(int), self.lines[: 2 * count : 2]), np.int64)
        is_start = (self.codes == KIND) | (np.arange(count) == 0)  # A file may open with a comment.
        self.starts, self.owners = np.flatnonzero(is_start), np.cumsum(is_start) - 1
        self.kinds = self.values[self.starts]

    def have_only(self, codes: tuple[int, ...]) -> Bools:
        """Which entities have no group codes but these."""
        return np.logical_and.reduceat(np.isin(self.codes, codes), self.starts)

    def column(self, code: int, among: Bools, parse: Callable[[bytes], float], default: float = 0.0) -> Floats:
        """The number under a group code for each of some entities. It is NaN where the code is repeated."""
        tags = np.flatnonzero((self.codes == code) & among[self.owners])
        numbers = np.full(len(among), default)
        numbers[self.owners[tags]] = np.fromiter(map(parse, self.values[tags]), float)
        numbers[np.bincount(self.owners[tags], minlength=len(among)) > 1] = np.nan
        return numbers

    def points(self, code: int, among: Bools) -> Floats:
        """The point under a group code for each of some entities. It has NaN unless x, y and any z stand in a row."""
        codes, defaults = _codes_of(code), (np.nan, np.nan, 0.0)
        points = np.column_stack([self.column(c, among, float, d) for c, d in zip(codes, defaults, strict=True)])
        later = np.flatnonzero(np.isin(self.codes, codes[1:]))
        points[self.owners[later[self.codes[later - 1] != self.codes[later] - NEXT_AXIS]]] = np.nan
        return points

    def require_sound_styles(self, among: Bools) -> None:
        """Raise if a number of their styles is damaged. It gives no shape, but ezdxf is to report it."""
        for codes, parse in ((REAL_CODES, float), (WHOLE_CODES, int)):
            for value in set(self.values[np.isin(self.codes, codes) & among[self.owners]]):
                parse(value)

    def in_the_section(self, name: bytes) -> Bools:
        """Which entities are in the section of this name."""
        is_mark = (self.kinds == b"SECTION") | (self.kinds == b"ENDSEC")
        marks = np.flatnonzero(is_mark)
        is_its_start = (self.kinds[marks] == b"SECTION") & (
            self.values.take(self.starts[marks] + 1, mode="clip") == name
        )
        flags: Bools = np.append(False, is_its_start)[np.cumsum(is_mark)]
        return flags


def _vertex_runs(tags: _FileTags) -> Iterator[_PackedRun]:
    """The vertices of each POLYLINE that is a curve."""
    is_vertex = tags.kinds == b"VERTEX"
    tags.require_sound_styles(is_vertex)
    rows = np.column_stack(
        [tags.points(START, is_vertex), tags.column(BULGE, is_vertex, float), tags.column(FLAGS, is_vertex, int)]
    )
    is_plain = tags.have_only((KIND, HANDLE, *STYLE_CODES, *_codes_of(START), BULGE, FLAGS)) & _are_in_range(rows)
    is_polyline = tags.kinds == b"POLYLINE"
    is_curve = is_polyline & np.isin(tags.column(FLAGS, is_polyline, int), CURVE_FLAGS)
    for first, stop in np.flatnonzero(np.diff(is_vertex)).reshape(-1, 2) + 1:
        if is_curve[first - 1] and tags.kinds[stop] == b"SEQEND" and is_plain[first:stop].all():
            yield _PackedRun(first, stop, rows[first:stop])


def _line_runs(tags: _FileTags) -> Iterator[_PackedRun]:
    """The lines of the model space that follow each other in one style. Those of a block may picture a dimension."""
    is_line = (tags.kinds == b"LINE") & tags.in_the_section(b"ENTITIES")
    tags.require_sound_styles(is_line)
    rows = np.hstack([tags.points(START, is_line), tags.points(END, is_line)])
    is_line &= tags.have_only((KIND, HANDLE, *STYLE_CODES, *_codes_of(START), *_codes_of(END))) & _are_in_range(rows)
    styles: dict[int, list[tuple[int, bytes]]] = {line: [] for line in np.flatnonzero(is_line).tolist()}
    of_a_style = np.flatnonzero(np.isin(tags.codes, STYLE_CODES) & is_line[tags.owners])
    for tag in of_a_style.tolist():
        styles[tags.owners[tag]].append((tags.codes[tag], tags.values[tag]))
    others_before = np.cumsum(~is_line).tolist()
    for _, run in groupby(styles, key=lambda line: (others_before[line], styles[line])):
        first, *rest = run
        if rest:
            yield _PackedRun(rest[0], rest[-1] + 1, rows[first : rest[-1] + 1])


def _codes_of(point: int) -> range:
    return range(point, point + 3 * NEXT_AXIS, NEXT_AXIS)


def _are_in_range(rows: Floats) -> Bools:
    return np.asarray((np.abs(rows) < LARGEST).all(axis=1))
