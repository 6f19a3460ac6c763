"""A table of jobs, as CSV or XLSX: a column `file`, and a column for each option."""

import glob
import re
from pathlib import Path
from typing import Any

from hullgeom.batch.batch_options import COMMANDS, commands_in, options_of
from hullgeom.batch.jobs import ALIASES, PLACE
from hullgeom.converters.spreadsheet.cells import Row, Worksheet, read_sheet, tidy
from hullgeom.converters.spreadsheet.leftovers import rows_left_out
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import WINDOW
from hullgeom.core.options import FILE, NUMBERS, POINT, POINT_IN_A_SHIP, XS

FILE_HEADINGS = ("file", "files", "model", "ship", "hull", "path", "filename", "file_name")
# These columns are for people.
REMARKS = ("name", "note", "notes", "remark", "remarks", "comment", "comments")
# A heading may name the unit that its option has anyway.
_UNIT = re.compile(r" *[(\[] *(?:m|t|deg|°|kn|t/m3) *[)\]]$")


def listed_jobs(table: Path, command: str) -> tuple[list[dict[str, Any]], list[Finding]]:
    """An entry for each row, and what was left out. Paths are relative to the table; an empty cell gives no option."""
    sheet = read_sheet(table, "[-# ]*(" + "|".join(FILE_HEADINGS).replace("_", "[_ ]") + ")")
    header = next((row for row in sheet.rows if set(FILE_HEADINGS) & set(map(_key, row.cells))), None)
    if header is None:
        raise InputError(f"{sheet.name} has no column headed file. Add that column, with the file of each job in it.")
    keys, known = (
        ["file" if _key(cell) in FILE_HEADINGS else _key(cell) for cell in header.cells],
        {"file", "command", *REMARKS},
    )
    known |= {key for name in COMMANDS for key in options_of(name)}
    for column, key in enumerate(keys):
        if key and (key not in known or key in keys[:column]):
            fault = "is there twice" if key in known else "is not an option of a batch"
            raise InputError(
                f'{sheet.place(header, column)}: "{header.cells[column]}" {fault}. Rename or delete the column.'
            )
    entries = []
    for row in (row for row in sheet.rows if row.number > header.number):
        if stray := [k for k, cell in enumerate(row.cells) if cell and not (k < len(keys) and keys[k])]:
            raise InputError(
                f"{sheet.place(row, stray[0])} has no heading above it. "
                "Give the column a heading or, if the value belongs to a list, put the list in quotes."
            )
        named = row.cell(keys.index("command")) if "command" in keys else ""
        cells = {key: column for column, key in enumerate(keys) if row.cell(column) and key not in REMARKS}
        values = {key: _value(sheet, row, column, key, named or command, table.parent) for key, column in cells.items()}
        entries.append(values | {PLACE: f"{sheet.name}, row {row.number}"})
    titles = [row for row in sheet.rows if row.number < header.number]
    return entries, rows_left_out(sheet, [*titles, *sheet.comments], "jobs")


def _key(heading: str) -> str:
    key = re.sub(r"[- ]+", "_", _UNIT.sub("", tidy(heading).lower()).strip("-# "))
    return ALIASES.get(key, key)


def _value(sheet: Worksheet, row: Row, column: int, key: str, command: str, folder: Path) -> str:
    """A cell's text, as its option takes it.

    A comma is a decimal mark in one number. In a list it separates, unless spaces or semicolons do.
    """
    known = [options_of(name if name in COMMANDS else "check") for name in commands_in(command)]
    text, option = row.cell(column), next((options[key] for options in known if key in options), None)
    kind = option.kind if option else None
    if key == "file" or kind is FILE:
        is_a_pattern = key == "file" and glob.escape(text) != text and not (folder / text).exists()
        return str(Path(glob.escape(str(folder)) if is_a_pattern else folder, text.replace("\\", "/")))
    is_one_number, is_a_list = kind is not None and kind.typed is float, kind in (NUMBERS, XS, WINDOW)
    if not (is_one_number or is_a_list or kind in (POINT, POINT_IN_A_SHIP)):
        return text
    text = re.sub(" *: *", ":", tidy(text))
    if is_one_number:
        is_doubtful, text = bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}", text)), text.replace(",", ".")
    elif len(words := re.split(r",? *[; ] *", text)) > 1:
        is_doubtful, text = False, ",".join(word.replace(",", ".") for word in words)
    else:
        is_doubtful = is_a_list and "," in text and "." not in text
        is_doubtful &= sheet.separator != "," or text.count(",") == 1
    if is_doubtful:
        raise InputError(
            f'{sheet.place(row, column)}: a comma in "{row.cell(column)}" could be a decimal mark or a separator. '
            "Write decimals with a point, and put spaces between values."
        )
    return text
