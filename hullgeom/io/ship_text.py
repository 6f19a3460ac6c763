"""From the text of a ship file to its tables, or to an error that says what is wrong with its TOML."""

import re
import tomllib
from pathlib import Path

from hullgeom.converters.input_file import decode, read_bytes
from hullgeom.core.errors import InputError
from hullgeom.ship.source import Source

MOST_BYTES = 10_000_000
# What a word processor makes of quotes, spaces and minus signs.
_TYPOGRAPHY = str.maketrans("\u201c\u201d\u201e\u2018\u2019\u00a0\u202f\u2212\u2013", '"""\'\'  --', "\u200b\ufeff")


def source_of(file: Path) -> Source:
    """The tables of a ship file, not yet checked."""
    text = re.sub(r"\r\n?", "\n", decode(read_bytes(file, MOST_BYTES)).rstrip("\0\x1a"))
    try:
        try:
            return Source(file.name, text, tomllib.loads(text))
        except tomllib.TOMLDecodeError:
            text = text.translate(_TYPOGRAPHY)
            return Source(file.name, text, tomllib.loads(text))
    except RecursionError:
        raise InputError(f"{file.name} nests its brackets too deeply to be a ship file. Check the brackets.") from None
    except ValueError as error:
        if bare := re.search(r'^[^#"\n]*(?:"[^"\n]*"[^#"\n]*)*[=\[,] *#-?\d+ *[-+,\].]', text, re.M):
            number = text.count("\n", 0, bare.end()) + 1
            raise InputError(
                f'{file.name}, line {number} is not TOML: # starts a comment. Put frames in quotes, as in "#44".'
            ) from None
        # Before Python 3.14, tomllib gives the line only in its message.
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        line = text.split("\n")[int(found[1]) - 1].strip()[:100] if found else ""
        hints = (
            (r"\\", "Write paths with /."),
            (r"=\s*-?\d+,\d", "Write decimals with a point."),
            (r"[=\[, ]-?\.\d|\d\.(?!\d)", "Write a digit on each side of the point."),
            (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in lower case."),
        )
        hint = next(
            (remedy for pattern, remedy in hints if re.search(pattern, line)),
            "Check its quotes, commas and brackets, and that no key is given twice.",
        )
        place, cause = (
            (f", line {found[1]}", f"{str(error).replace(found[0], '')} in `{line}`") if found else ("", str(error))
        )
        raise InputError(f"{file.name}{place} is not TOML: {cause}. {hint}") from None
