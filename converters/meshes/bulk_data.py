"""The entries of Nastran's bulk data, from lines in the small, the large or the free field format."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from hullgeom.converters.sections.number_lines import QUOTED, line_error
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST

# A line holds its name or its mark in 8 columns, then its data up to column 72, and then the mark of its continuation.
NAME_END, DATA_END, LINE_END = 8, 72, 80
SMALL_FIELDS, LARGE_FIELDS = 8, 4

_BEGIN_BULK = re.compile(r"^[ \t]*BEGIN[ \t,]+BULK[ \t]*(\$.*)?$", re.I | re.M)
_COMMENT = re.compile(r"\$|^\s*(//|#)")
# The exponent may stand without its letter, as in 1.5-3.
_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?", re.A)
_INTEGER = re.compile(r"\+?\d{1,16}", re.A)


@dataclass(slots=True)
class BulkEntry:
    """An entry with its continuations. `fields` begins after its name."""

    file: str
    line: int
    name: str
    fields: list[str] = field(default_factory=list)

    def error(self, cause: str, remedy: str = "") -> InputError:
        """The error for a fault in this entry."""
        return line_error(self.file, self.line, f"{self.name} {cause}", remedy)

    def text(self, k: int) -> str:
        """A field, which is blank if the entry ends before it."""
        return self.fields[k] if k < len(self.fields) else ""

    def integer(self, k: int, default: int | None = None) -> int:
        """A field that holds an identification number, or is blank if there is a default."""
        if not (text := self.text(k)) and default is not None:
            return default
        if not _INTEGER.fullmatch(text):
            raise self._wrong(text, "a whole number")
        return int(text)

    def point(self, k: int) -> list[float]:
        """Three fields that hold real numbers. A blank one is zero."""
        values = []
        for text in (self.text(k), self.text(k + 1), self.text(k + 2)):
            found = _REAL.fullmatch(text or "0")
            if not found or not abs(value := float(f"{found[1]}E{found[2] or found[3] or 0}")) < LARGEST:
                raise self._wrong(text, "a coordinate")
            values.append(value)
        return values

    def _wrong(self, text: str, wanted: str) -> InputError:
        if text.startswith(("=", "*")):
            return _replication(self.file, self.line)
        return self.error(f'has "{text[:QUOTED]}" where it needs {wanted}' if text else f"lacks {wanted}")


def entries_of(name: str, text: str, is_wanted: Callable[[str], bool]) -> list[BulkEntry]:
    """The wanted entries, in the order of the file. A file without BEGIN BULK is bulk data throughout."""
    begin = _BEGIN_BULK.search(text)
    start = begin.end() if begin else 0
    entries: list[BulkEntry] = []
    entry: BulkEntry | None = None
    awaited: dict[str, BulkEntry | None] = {}
    for number, whole in enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1):
        if not (line := _COMMENT.split(whole, maxsplit=1)[0].rstrip().upper()):
            continue
        if line.lstrip().startswith("ENDDATA"):
            return entries
        if line.lstrip().startswith("INCLUDE"):
            cause = f"{whole.strip()[:QUOTED]} names another file, which is not opened"
            raise line_error(
                name, number, cause, "Export the model as one file, or delete the line if it adds no mesh."
            )
        head, fields, mark = _split(line)
        if not head or head[0] in "+*":
            entry = awaited.pop(head[1:], entry)
        else:
            entry = _begun(name, number, head, entry, is_wanted)
            if entry:
                entries.append(entry)
        if entry:
            # A line of small fields starts a new row of eight, even after half a row of large ones.
            entry.fields += [""] * (-len(entry.fields) % (LARGE_FIELDS if "*" in head else SMALL_FIELDS)) + fields
        if mark[1:]:
            awaited[mark[1:]] = entry
    if begin:
        raise InputError(f'{name} is truncated: it ends without "ENDDATA". Copy or export it again.')
    return entries


def _begun(
    name: str, line: int, head: str, last: BulkEntry | None, is_wanted: Callable[[str], bool]
) -> BulkEntry | None:
    """The entry that a line begins, if it is wanted."""
    word, *rest = head.replace("*", " ").split()
    if last and word.startswith("="):
        raise _replication(name, line)
    if last and not word[0].isalpha():
        raise line_error(name, line, f'"{head[:QUOTED]}" is neither the name of an entry nor a continuation')
    if not is_wanted(word):
        return None
    if rest and word != "BEGIN":
        raise line_error(
            name, line, f"the fields of {word} are neither in columns of 8 or 16 characters nor separated by commas"
        )
    return BulkEntry(name, line, word)


def _split(line: str) -> tuple[str, list[str], str]:
    """The first field of a line, its data, and the mark of its continuation."""
    if "," in line[:DATA_END]:
        head, *fields = (word.strip() for word in line.split(","))
        count = LARGE_FIELDS if "*" in head else SMALL_FIELDS
        # A long line may run on without marks.
        last = fields[count] if len(fields) > count and not any(fields[count + 1 :]) else None
        if last is not None and (last.startswith("+") or not _REAL.fullmatch(last)):
            return head, fields[:count], last
        return head, fields + [""] * (count - len(fields)), ""
    line = line.expandtabs(NAME_END)
    width = (DATA_END - NAME_END) // (LARGE_FIELDS if "*" in line[:NAME_END] else SMALL_FIELDS)
    fields = [line[start : start + width].strip() for start in range(NAME_END, DATA_END, width)]
    return line[:NAME_END].strip(), fields, line[DATA_END:LINE_END].strip()


def _replication(name: str, line: int) -> InputError:
    cause = 'entries that are made by replication, with "=" or "*", are not read'
    return line_error(name, line, cause, "Export the model with every entry written out.")
