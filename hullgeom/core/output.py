"""Files are written whole or not at all."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from hullgeom.core.errors import OutputError

PathLike: TypeAlias = str | os.PathLike[str]

PICTURES = (".png", ".svg", ".pdf")
BOOKLETS = (".html", ".pdf")
TABLES = (".csv", ".xlsx", ".json")


def format_of(path: PathLike, known: Collection[str], what: str) -> str:
    """The suffix of a file to be written, which must be a known one."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise OutputError(
            f"{path} has no suffix that hullgeom can write for {what}. End the name with one of {', '.join(known)}."
        )
    return suffix


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A path to write to. The file takes the place of `path` only if the block ends without an error."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".{os.urandom(6).hex()}.partial{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(target)
    except OSError as error:
        raise OutputError(
            f"{path} cannot be written: {error.strerror or error}. "
            "Check that you may write to the folder, that the disk is not full, and that no program has the file open."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write a file as UTF-8."""
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def printable(text: str) -> str:
    """A user's text without the control characters that would break a drawing, a workbook or a terminal."""
    return text if text.isprintable() else "".join(character if character.isprintable() else " " for character in text)


def require_apart(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Refuse to write over an input."""
    there = [path for path in inputs if path.exists()]
    for output in outputs:
        if output.exists() and any(map(output.samefile, there)):
            raise OutputError(
                f"{output} is an input of this command, and would be lost if it were overwritten. "
                "Write to another file."
            )
