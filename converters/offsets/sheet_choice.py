"""The sheet of a file that holds its offsets, and how they are laid out there."""

from pathlib import Path
from typing import NamedTuple

from hullgeom.converters.input_file import decode
from hullgeom.converters.offsets.columns import Header, find_header
from hullgeom.converters.offsets.grid_choice import SheetBlocks
from hullgeom.converters.offsets.limits import MOST_ROWS_ROUND_A_GRID, MOST_TEXTS
from hullgeom.converters.offsets.passed_over import NoTableError
from hullgeom.converters.offsets.restacking import with_its_header_uncommented, with_its_sections_stacked
from hullgeom.converters.offsets.table_notes import TableNotes
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.offsets.table_units import name_of
from hullgeom.converters.offsets.vocabulary import NO_OFFSETS, count_foreign_words, phrase_of
from hullgeom.converters.spreadsheet.cells import (
    Worksheet,
    bytes_of_a_table,
    quoted,
    sheet_of_rows,
    sheet_of_text,
)
from hullgeom.converters.spreadsheet.numbers import is_number
from hullgeom.converters.spreadsheet.workbook import MergedRange, OpenWorkbook, is_a_workbook
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold

MOST_SHEETS = 100


class FoundTable(NamedTuple):
    """A sheet with the header of its list of points, or with its blocks."""

    sheet: Worksheet
    layout: Header | SheetBlocks
    findings: tuple[Finding, ...] = ()


def find_table(path: Path, options: TableOptions, wanted: str | int | None) -> FoundTable:
    """The table in a text file, or in a workbook's `wanted` sheet, or else in the likeliest of its sheets."""
    content = bytes_of_a_table(path)
    if not is_a_workbook(content):
        if wanted is not None:
            raise InputError(f"{path.name} is not a workbook, so it has no sheets to choose from. Leave out --sheet.")
        return _table_in(sheet_of_text(path.name, decode(content, count_foreign_words)), options)
    workbook = OpenWorkbook(path.name, content)
    if wanted is not None or len(workbook.titles) < 2:
        return _table_in(_sheet(path.name, workbook, _title_of(path.name, workbook, wanted)), options)
    return _likeliest(path.name, workbook, options)


def _table_in(sheet: Worksheet, options: TableOptions) -> FoundTable:
    texts = {cell for row in sheet.rows for cell in row.cells if cell[:1].isalpha() or cell[-1:].isalpha()}
    if sum(not is_number(text) for text in texts) > MOST_TEXTS:
        raise InputError(
            f"{sheet.name} has more than {MOST_TEXTS} different cells of text, which is the limit. "
            "Save the offsets alone."
        )
    sheet = with_its_sections_stacked(with_its_header_uncommented(sheet))
    if (header := find_header(sheet, "xyz")) is not None:
        return FoundTable(sheet, header)
    if _is_a_bare_list(sheet) and not (options.stations_at and options.waterlines_at):
        return FoundTable(sheet, Header(-1, {key: (k, key) for k, key in enumerate("xyz")}), (_on_a_bare_list(sheet),))
    if len(sheet.rows) > MOST_ROWS_ROUND_A_GRID:
        raise InputError(
            f"{sheet.name} has {len(sheet.rows)} rows; the limit for a grid is {MOST_ROWS_ROUND_A_GRID}. "
            "Keep fewer rows or, if each row is one point, give the columns the headings x, y and z."
        )
    return FoundTable(sheet, SheetBlocks(sheet, options))


def _is_a_bare_list(sheet: Worksheet) -> bool:
    """Whether a sheet has three numbers in every row, and an x that repeats."""
    rows = [row.cells for row in sheet.rows]
    numeric = len(rows) > 3 and all(len(cells) == 3 for cells in rows) and all(map(is_number, rows[0]))
    return numeric and len({cells[0] for cells in rows}) < len(rows)


def _on_a_bare_list(sheet: Worksheet) -> Finding:
    message = "The table has no header, so its columns were taken as x, y and z. Add a header to confirm their order."
    stations, second, third = (len({row.cells[k] for row in sheet.rows}) for k in range(3))
    if stations * second == len(sheet.rows) and third > 2 * second:
        doubt = "The second column has the same values at every station, so it may be z and not y."
        return Finding("table-layout", "warning", f"{message} {doubt}")
    return Finding("table-layout", "note", message)


def _sheet(name: str, workbook: OpenWorkbook, title: str) -> Worksheet:
    name = f"{name}, sheet {quoted(title)}" if len(workbook.titles) > 1 else name
    return sheet_of_rows(name, _with_merged_offsets(workbook.table(title), workbook.merged(title)))._replace(
        title=title
    )


def _with_merged_offsets(table: list[list[str]], merged: list[MergedRange]) -> list[list[str]]:
    """The table with a number that is merged among the offsets, as over a parallel body, in each of its cells."""
    for rows, columns in merged:
        row = table[rows.start] if rows.start < len(table) else []
        first = next(filter(None, row[: columns.start]), "")
        if columns.start >= len(row) or not (first and is_number(row[columns.start])):
            continue
        above = table[rows.start - 1][columns.start : columns.start + 1] if rows.start else []
        if is_number(first) or any(map(is_number, above)):
            for other in table[rows.start : rows.stop]:
                other[columns.start : columns.stop] = [row[columns.start]] * len(other[columns.start : columns.stop])
    return table


def _title_of(name: str, workbook: OpenWorkbook, wanted: str | int | None) -> str:
    if wanted is None:
        return workbook.titles[0] if workbook.titles else workbook.front
    text = str(wanted).strip().casefold()
    by_number = {str(number): title for number, title in enumerate(workbook.titles, 1)}
    if title := (by_number | {title.strip().casefold(): title for title in workbook.titles}).get(text):
        return title
    raise InputError(
        f"{name} has no sheet {quoted(str(wanted))}, or that sheet is empty. "
        f"Give --sheet one of {fold(map(quoted, workbook.titles), MOST_SHEETS)}."
    )


def _likeliest(name: str, workbook: OpenWorkbook, options: TableOptions) -> FoundTable:
    """The sheet in front if it holds offsets, and else one that is named for them, or the largest."""
    if len(workbook.titles) > MOST_SHEETS:
        raise InputError(f"{name} has more than {MOST_SHEETS} sheets, the limit for a search. Choose one with --sheet.")
    tables: dict[str, FoundTable] = {}
    faults: dict[str, InputError] = {}
    for title in workbook.titles:
        try:
            tables[title] = _table_in(_sheet(name, workbook, title), options)
        except InputError as error:
            faults[title] = error
    fault = faults.get(workbook.front)
    if fault and not isinstance(fault, NoTableError) and (not tables or _is_named_for_offsets(workbook.front)):
        raise fault
    if not tables:
        cause = next(
            (faults[title] for title in faults if _is_named_for_offsets(title)), fault or faults[workbook.titles[0]]
        )
        raise InputError(f"No sheet of {name} holds offsets that can be read ({fold(map(quoted, faults))}). {cause}")

    def is_on_offsets(title: str) -> bool:
        layout = tables[title].layout
        has_another_subject = isinstance(layout, SheetBlocks) and layout.has_another_subject
        return _is_named_for_offsets(title) or not (has_another_subject or phrase_of(title).terms & NO_OFFSETS)

    def likelihood(title: str) -> tuple[bool, bool, bool, bool, bool, int]:
        layout = tables[title].layout
        size = layout.size if isinstance(layout, SheetBlocks) else len(tables[title].sheet.rows)
        has_breadths = not isinstance(layout, SheetBlocks) or layout.has_breadths
        is_shown, is_in_front = title not in workbook.hidden, title == workbook.front
        return (
            is_on_offsets(title),
            has_breadths and phrase_of(title).quantity != "z",
            is_shown,
            is_in_front,
            _is_named_for_offsets(title),
            size,
        )

    best = max(tables, key=likelihood)
    rivals = [title for title in tables if title not in (best, *workbook.hidden) and is_on_offsets(title)]
    rivals += [title for title in faults if _is_named_for_offsets(title) or not isinstance(faults[title], NoTableError)]
    others = fold(quoted(title) for title in workbook.titles if title != best)
    message = f"The offsets were read from the sheet {quoted(best)} of {name}, and not from {others}."
    if rivals:
        message += f" There may be offsets in {fold(map(quoted, rivals))} too."
    is_sure = not rivals and is_on_offsets(best)
    finding = Finding("sheet", "note" if is_sure else "warning", f"{message} To choose a sheet, give --sheet.")
    return tables[best]._replace(
        findings=(finding, *_on_units_elsewhere(name, workbook, faults, options), *tables[best].findings)
    )


def _on_units_elsewhere(
    name: str, workbook: OpenWorkbook, faults: dict[str, InputError], options: TableOptions
) -> list[Finding]:
    """A warning if a sheet without offsets says that all lengths are in feet or inches. No proportion shows that."""
    for title in (title for title, fault in faults.items() if isinstance(fault, NoTableError) and not options.unit):
        unit = TableNotes(_sheet(name, workbook, title), []).units()[0].general
        if unit is not None and name_of(unit) in ("ft", "in"):
            says = f"The sheet {quoted(title)} gives the unit as {name_of(unit)}."
            return [Finding("units", "warning", f"{says} If the offsets are in that unit too, give --units.")]
    return []


def _is_named_for_offsets(title: str) -> bool:
    return bool(phrase_of(title).terms & {"offsets", "half_breadth"})
