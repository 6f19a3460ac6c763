"""Tables with named columns: the long table of offsets, a profile and a deck edge."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.blocks import GridLabel, LabelPart
from hullgeom.converters.offsets.cell_kinds import CAPTION, EMPTY, LINE, STATION, VALUE, kinds_of
from hullgeom.converters.offsets.limits import MOST_OFFSETS, require_few_offsets
from hullgeom.converters.offsets.restacking import ROWS_ABOVE_A_HEADER
from hullgeom.converters.offsets.stated_figures import StatedParticulars, stated_in
from hullgeom.converters.offsets.station_names import StationName, StationNamer
from hullgeom.converters.offsets.station_positions import StationPlaces, on_unplaced_stations, place_stations
from hullgeom.converters.offsets.table_notes import BEAMS, FULL_BREADTHS, TableNotes, on_ratios
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.offsets.table_units import (
    USUAL_DEPTH,
    Proportioner,
    on_a_borrowed_unit,
)
from hullgeom.converters.offsets.vocabulary import BREADTHS, NO_OFFSETS, Phrase, phrase_of
from hullgeom.converters.offsets.waterline_heights import WaterlineName, place_waterlines
from hullgeom.converters.spreadsheet.cells import Row, Worksheet, quoted
from hullgeom.converters.spreadsheet.leftovers import beside_the_offsets
from hullgeom.converters.spreadsheet.numbers import NumberReader, is_length, is_number
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED

# For each column, the terms of its heading from the most to the least telling.
TERMS = {
    "x": ("position", "station", "frame", "number"),
    "y": ("y", "half_breadth", "full_breadth", "breadth", "offsets"),
    "z": ("height", "draft", "waterline"),
    "knuckle": ("chine",),
}
MARKS = {
    **dict.fromkeys(("", "-", "na", "n/a", "nan", "null", "none"), UNMARKED),
    **dict.fromkeys(("1", "x", "k", "y", "yes", "true", "knuckle", "chine", "*"), KNUCKLE),
    **dict.fromkeys(("0", "n", "no", "false"), SMOOTH),
}
# Besides its own term, a heading may have these, as in `station_x`, `x from AP` and `waterline_z`.
_ALSO = {
    "x": {"station", "frame", "number", "aft_perpendicular", "fore_perpendicular", "midship", "stem", "stern"},
    "y": {*BREADTHS, "offsets", "beam"},
    "z": {"waterline", "draft", "number", "baseline", "below"},
    "knuckle": {"point"},
}


class Header(NamedTuple):
    """The header's place among the rows, and the column and the heading of each name that it has."""

    place: int
    columns: dict[str, tuple[int, str]]


class Points(NamedTuple):
    """The points of a table, as rows (x, y, z) in metres with a mark each. A column that the table lacks is NaN."""

    points: Floats
    marks: Ints
    findings: list[Finding]
    cells: list[str]
    lpp: float | None = None
    unit: float | None = None


def find_header(sheet: Worksheet, needed: str) -> Header | None:
    """The first row that names all the `needed` columns, and is no title over the columns of a grid."""
    for index, row in enumerate(sheet.rows[:ROWS_ABOVE_A_HEADER]):
        if (columns := _columns_of(row, needed)) is None:
            continue
        kinds, below = kinds_of(row), kinds_of(sheet.rows[min(index + 1, len(sheet.rows) - 1)])
        has_labels = LINE in below or any(kind == VALUE and not row.cell(k) for k, kind in enumerate(below))
        is_over_a_header = has_labels and below.ljust(len(kinds))[columns["x"][0]] in (EMPTY, CAPTION)
        is_a_sentence = sheet.by_spaces and 2 * len(columns) < len(kinds) != len(below)
        if is_over_a_header or is_a_sentence or sum(map(kinds.count, (VALUE, STATION))) > 1:
            continue
        cells = [cell.casefold() for cell in row.cells]
        twice = [(column, text) for column, text in columns.values() if cells.count(text.casefold()) > 1]
        if twice and index and twice[0] != columns["x"]:  # Each pair belongs to a line that is named above it.
            continue
        if twice:
            raise InputError(
                f"{sheet.place(row, twice[0][0])}: two columns have the heading {quoted(twice[0][1])}. "
                "Keep only one of them."
            )
        return Header(index, columns)
    return None


def _columns_of(row: Row, needed: str) -> dict[str, tuple[int, str]] | None:
    phrases = [(column, phrase_of(cell)) for column, cell in enumerate(row.cells[:200]) if cell and not is_number(cell)]
    columns = {}
    for key, terms in TERMS.items():
        fitting = [
            (k, phrase)
            for k, phrase in phrases
            if _heads(phrase, {*terms, *_ALSO[key], "ratio", "runs_aft", "all_lengths"})
        ]
        # A plain heading such as `x` or `Station` tells more than `Length` or `Station index`.
        fitting.sort(key=lambda pair: ("number" in pair[1].terms, len(pair[1].name) > 1, len(pair[1].terms)))
        if found := [k for term in terms for k, phrase in fitting if term in phrase.terms]:
            columns[key] = found[0], row.cells[found[0]]
    return columns if set(needed) <= set(columns) else None


def _heads(phrase: Phrase, terms: set[str]) -> bool:
    return phrase.terms <= terms and re.fullmatch("|in|coord|coordinate|axis", phrase.rest) is not None


def read_columns(sheet: Worksheet, header: Header, options: TableOptions) -> Points:
    """The points in the rows below a header.

    Lines of text among them are passed over, and an empty x repeats the one above.
    """
    top, titles = sheet.rows[max(header.place, 0)], sheet.rows[: max(header.place, 0)]
    axes = {key: header.columns[key][0] for key in "xyz" if key in header.columns}
    rows = _rows_of_points(sheet, header, axes)
    under = sheet.rows[header.place + 1]
    own = {key: phrase_of(header.columns[key][1]).unit or _unit_alone(under.cell(k)) for key, k in axes.items()}
    notes = TableNotes(sheet, titles, {top.number, *(row.number for row in rows[1:]), *_heads_below(sheet, rows[-1])})
    titled, findings = notes.units()
    titled = titled.with_a_general_unit([*own.values(), _unit_in_a_column(top, rows)])
    named = {"x": titled.along, "y": titled.across, "z": titled.up or titled.waterlines}
    units = {key: own[key] or named[key] or titled.general for key in axes}
    numbers = NumberReader.of(sheet, rows, options.unit, units["z"]).with_fractions("of an inch")
    numbers = numbers.needing_a_unit() if numbers.has_feet and not options.unit else numbers
    stated = stated_in(titles, units["x"])

    x, places = _positions(numbers, rows, header, units["x"], options, stated)
    # A row with nothing but a station opens a section.
    others = [column for key, column in axes.items() if key != "x"]
    opens = [k + 1 < len(rows) and not rows[k + 1].cell(axes["x"]) for k in range(len(rows))]
    kept = [k for k, row in enumerate(rows) if (any(map(row.cell, others)) or not opens[k]) and not np.isnan(x[k])]
    points = np.full((len(kept), 3), np.nan)
    points[:, 0] = x[kept]
    for axis, key in ((1, "y"), (2, "z")):
        if key in axes:
            points[:, axis] = [
                numbers.length(rows[k], axes[key], units[key], _figure(rows[k], axes[key])) for k in kept
            ]

    findings += places.findings
    if options.is_of_a_hull:
        findings += notes.doubts(options, was_reversed=places.is_reversed) + _on_the_breadths(sheet, header, notes)
    if FULL_BREADTHS in findings:
        points[:, 1] /= 2
    points[:, 2], heights, are_given = _heights(sheet, header, points[:, 2], units["z"], options, stated)
    if options.is_of_a_hull:
        assumed = {key: options.unit or units[key] for key in "yz"}
        proportions = Proportioner(is_forced=options.unit is not None)
        points[:, :2] *= proportions.of_the_plan(
            np.ptp(points[:, 0]), places.unit, 2 * np.abs(points[:, 1]).max(), assumed["y"]
        )
        if not (are_given or own["z"]):
            points[:, 2] *= proportions.against_the_breadth(
                "The heights", np.ptp(points[:, 2]), assumed["z"] or 1.0, USUAL_DEPTH
            )
        findings += proportions.findings
    labels = [
        k for k, cell in enumerate(top.cells) if phrase_of(cell).terms & {"station", "frame", "waterline", "point"}
    ]
    findings += heights + beside_the_offsets(sheet, top, rows, [*(k for k, _ in header.columns.values()), *labels])
    if not (options.unit or all(own.values())):
        findings += on_a_borrowed_unit(sheet, titles)
    marks = np.array([_mark(numbers, rows[k], header) for k in kept])
    unit = units.get("y") or numbers.unit_in(rows)
    return Points(points, marks, findings, [f"row {rows[k].number}" for k in kept], places.lpp, unit)


def _heads_below(sheet: Worksheet, last: Row) -> list[int]:
    """The numbers of the rows of text below the table that have numbers under them, and so are no footnotes."""
    below = [row for row in sheet.rows if row.number > last.number]
    return [row.number for row, following in pairwise(below) if "vv" in kinds_of(following)]


def _unit_in_a_column(top: Row, rows: list[Row]) -> float | None:
    """The unit that a column `Units` repeats in each row."""
    column = next((k for k, cell in enumerate(top.cells) if phrase_of(cell).terms == {"all_lengths"}), None)
    texts = set() if column is None else {row.cell(column) for row in rows} - {""}
    return _unit_alone(texts.pop()) if len(texts) == 1 else None


def _on_the_breadths(sheet: Worksheet, header: Header, notes: TableNotes) -> list[Finding]:
    findings = []
    if ratios := [text for _, text in (header.columns["y"], header.columns["z"]) if "ratio" in phrase_of(text).terms]:
        findings.append(on_ratios(f"{sheet.name}: {quoted(ratios[0])}"))
    terms = phrase_of(header.columns["y"][1]).terms
    if "full_breadth" in terms or (notes.has_full_breadths and "half_breadth" not in terms):
        return [*findings, FULL_BREADTHS]
    return [*findings, BEAMS] if "beam" in terms else findings


def _unit_alone(text: str) -> float | None:
    return None if (phrase := phrase_of(text)).name else phrase.unit


def _figure(row: Row, column: int) -> str:
    """A cell's figure, without a word such as WL before it."""
    text = row.cell(column)
    return phrase_of(text).figure if text[:1].isalpha() and phrase_of(text).terms == {"waterline"} else text


def _rows_of_points(sheet: Worksheet, header: Header, axes: dict[str, int]) -> list[Row]:
    """The rows with numbers, down to another table's header, and without totals and figures at their end."""
    top, rows = sheet.rows[max(header.place, 0)], []
    require_few_offsets(sheet.name, len(sheet.rows) - header.place - 1, MOST_OFFSETS, "rows")
    for row in sheet.rows[header.place + 1 :]:
        label = row.cell(axes["x"])
        if is_number(label):
            rows.append(row)
        elif row.cells == top.cells:
            continue
        elif not any(is_length(row.cell(column)) for column in axes.values()):
            is_a_header = sum(bool(row.cell(column)) for column in axes.values()) == len(axes) and not sheet.by_spaces
            is_a_title = _columns_of(row, "xz") or phrase_of(" ".join(row.cells)).terms & NO_OFFSETS - {"total"}
            if rows and (is_a_title or (is_a_header and row.number > rows[-1].number + 1)):
                break
            if kinds_of(row)[axes["x"] : axes["x"] + 1] == STATION:
                rows.append(row)
        elif not phrase_of(label).terms & NO_OFFSETS:
            rows.append(row)
    while rows and (label := rows[-1].cell(axes["x"])) and label[0].isalpha() and kinds_of(Row(0, [label])) != STATION:
        if len(label) < 7 and any(map(str.isdigit, label)):  # It is a mistyped number.
            break
        rows.pop()
    if not rows:
        raise InputError(
            f"{sheet.name} has no numbers below its header in row {top.number}. Add the points, or save the file again."
        )
    width = len(top.cells)
    if pushed := next((row for row in rows if is_number(row.cell(width))), None):
        raise InputError(
            f"{sheet.place(pushed, width)} has a number, but lies beyond the last heading. "
            "If the numbers have decimal commas, separate the cells with semicolons."
        )
    return rows


def _positions(
    numbers: NumberReader,
    rows: list[Row],
    header: Header,
    unit: float | None,
    options: TableOptions,
    stated: StatedParticulars,
) -> tuple[Floats, StationPlaces]:
    """The x of each row, which is NaN where its station has no position."""
    (column, caption), sheet = header.columns["x"], numbers.sheet
    firsts: dict[str, Row] = {}
    for row in rows:
        if row.cell(column) or not firsts:
            firsts.setdefault(row.cell(column), row)
    labels = [GridLabel((row, column), (LabelPart(text, (row, column), caption),)) for text, row in firsts.items()]
    namer = StationNamer(numbers, unit, labels)
    names: dict[str, StationName] = {}
    for label in labels:
        if len(found := namer.names(label)) != 1:
            place = sheet.place(*label.cell)
            if not label.text:
                raise InputError(f"{place} is empty, and needs an x. Fill it in.")
            raise InputError(f"{place}: {quoted(label.text)} is not a number. Correct that cell.")
        names[label.text] = found[0]
    distinct = list({name.key: name for name in names.values()}.values())
    places = place_stations(sheet, distinct, options, stated)
    x = {name.key: np.nan if at is None else at for name, at in zip(distinct, places.x, strict=True)}
    unplaced = on_unplaced_stations(sheet, [name for name in distinct if np.isnan(x[name.key])])
    found_x = [x[names[rows[0].cell(column)].key]]
    for row in rows[1:]:
        found_x.append(x[names[row.cell(column)].key] if row.cell(column) else found_x[-1])
    return np.array(found_x), places._replace(findings=places.findings + unplaced)


def _heights(
    sheet: Worksheet, header: Header, z: Floats, unit: float | None, options: TableOptions, stated: StatedParticulars
) -> tuple[Floats, list[Finding], bool]:
    """The z of each point, if its column may only number the waterlines, and whether those were placed."""
    terms = phrase_of(header.columns["z"][1]).terms
    may_count = not (terms & {"height", "draft"} or phrase_of(header.columns["z"][1]).unit)
    if not (may_count or options.waterlines_at):
        return z, [], False
    levels, which = np.unique(z, return_inverse=True)
    written = (levels / (options.unit or unit or 1.0)).round(9).tolist()
    names = [
        WaterlineName(f"{n:g}", terms, level, n, np.nan) for n, level in zip(written, levels.tolist(), strict=True)
    ]
    places = place_waterlines(sheet.name, names, options, stated)
    return np.array(places.z, dtype=float)[which], places.findings, places.are_given


def _mark(numbers: NumberReader, row: Row, header: Header) -> int:
    if "knuckle" not in header.columns:
        return UNMARKED
    column = header.columns["knuckle"][0]
    text = f"{numbers.number(row, column)[0]:g}" if is_number(row.cell(column)) else row.cell(column).lower()
    if text not in MARKS:
        raise InputError(
            f'{numbers.sheet.place(row, column)}: "{row.cell(column)[:60]}" is not a knuckle mark. '
            "Put 1 for a knuckle, 0 for a smooth point, or nothing."
        )
    return MARKS[text]
