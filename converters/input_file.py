"""The bytes of an input file, unpacked and within limits."""

import gzip
import hashlib
import re
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from hullgeom.core.errors import InputError

GZIP_MAGIC = b"\x1f\x8b"
CHUNK = 1 << 24
CODE_PAGES = ("cp1252", "gb18030", "cp950", "cp1253")
# In so many first bytes, a text has at most this share of control characters. Any other numbers have some 7 %.
BINARY_WITHIN, CONTROLS_IN_A_TEXT = 2000, 0.02
# Fortran may fill a title with zeros, and DOS ends a text with Ctrl-Z, so those do not count.
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


def suffix_of(path: Path) -> str:
    """The suffix that tells the format, whether or not the file is gzipped."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_bytes(path: Path, most: int) -> bytes:
    """The content of a file, which may be `most` bytes long once unpacked."""
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MAGIC else file
            size = path.stat().st_size if stream is file and path.stat().st_size > most else 0
            chunks = []
            while size <= most and (chunk := stream.read(CHUNK)):
                chunks.append(chunk)
                size += len(chunk)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path.name} is a damaged or cut-off gzip file ({error}). Copy or pack it again.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    if size > most:
        raise InputError(
            f"{path.name} holds more than {most // 10**6} MB, the limit for its format. Export it with less detail."
        )
    if size == 0:
        raise InputError(f"{path.name} is empty. Save or export it again.")
    return b"".join(chunks)


def first_bytes(path: Path, count: int) -> bytes:
    """The start of a file, unpacked. It is empty if the file cannot be read, which its reader will then report."""
    try:
        if not path.is_file():  # A pipe can be read only once.
            return b""
        with path.open("rb") as file:
            return (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MAGIC else file).read(count)
    except (OSError, ValueError, EOFError, zlib.error):
        return b""


def is_binary(start: bytes) -> bool:
    """Whether the start of a file is no text, in any encoding."""
    text = decode(start[:BINARY_WITHIN])
    return len(_CONTROL.findall(text)) > CONTROLS_IN_A_TEXT * BINARY_WITHIN


def checksums(paths: Iterable[Path]) -> dict[str, str]:
    """The SHA-256 of each file as it is stored. What is no readable file is left out."""
    sums = {}
    for path in paths:
        with suppress(OSError, ValueError):
            if path.is_file():
                with path.open("rb") as file:
                    sums[str(path.absolute())] = hashlib.file_digest(file, "sha256").hexdigest()
    return sums


def decode(content: bytes, count_words: Callable[[str], int] | None = None) -> str:
    """The text of bytes in any Unicode form, or in a code page.

    That is Windows-1252, unless `count_words` knows some words of the text in a Chinese or the Greek one.
    """
    for marks, encoding in (((b"\xff\xfe\0\0", b"\0\0\xfe\xff"), "utf-32"), ((b"\xff\xfe", b"\xfe\xff"), "utf-16")):
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    start = content[:200]
    for half, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 2 * half.count(0) > len(half) and 3 * start.count(0) < 2 * len(start):
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        readings = (content.decode(page, errors="replace") for page in CODE_PAGES)
        return max(readings, key=count_words) if count_words else next(readings)
