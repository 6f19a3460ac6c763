"""Split a PDF page into statements for pdfminer's interpreter.

With its own parser, pdfminer needs 7.8 s for a page of 6.8 MB before it has kept a single curve.
"""

import re
from collections.abc import Iterator
from typing import Any

OPERATORS = frozenset(
    b"b B b* B* BDC BI BMC BT BX c cm CS cs d d0 d1 Do DP EMC ET EX f F f* G g gs h i j J K k l m M MP n q Q re RG "
    b"rg ri s S SC sc SCN scn sh T* Tc Td TD Tf Tj TJ TL Tm Tr Ts Tw Tz v w W W* y ' \"".split()
)
INLINE_IMAGE = b"BI"
# These stand only in dictionaries.
CONSTANTS = (b"true", b"false", b"null")
# Plain stretches are split so many bytes at a time, to bound the memory.
STRETCH = 1 << 20
_SPECIAL = re.compile(rb"[(<>\[\]/%]")
_TOKEN = re.compile(rb"/[^\s()<>\[\]{}/%]*|<<|<[\s0-9A-Fa-f]*>|%[^\r\n]*|.", re.S)
_SPACE = re.compile(rb"\s|\Z")
_IN_STRING = re.compile(rb"\\.|[()]", re.S)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.S)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}
_IMAGE_END = re.compile(rb"[\s>]EI(?=\s[\s -~]{8}|[\s -~]{0,8}\Z)|\Z")


def statements(content: bytes) -> Iterator[tuple[bytes, list[Any]]]:
    """Each operator with its operands: a float, a name as text, a string as bytes, or None for a damaged word.

    Arrays and dictionaries lose their brackets, which no statement that matters here needs.
    """
    operands: list[Any] = []
    place = 0
    while place < len(content):
        special = _SPECIAL.search(content, place, place + STRETCH)
        end = special.start() if special else _end_of(_SPACE, content, place + STRETCH)
        for token in content[place:end].split():
            if token not in OPERATORS:
                try:
                    operands.append(float(token))
                except ValueError:
                    if token not in CONSTANTS:
                        operands.append(None)
            elif token == INLINE_IMAGE:
                yield token, []
                operands, special, end = [], None, _end_of(_IMAGE_END, content, end)
                break
            else:
                yield token, operands
                operands = []
        place = _add_special(content, end, operands) if special else end


def _end_of(pattern: re.Pattern[bytes], content: bytes, start: int) -> int:
    found = pattern.search(content, start)
    return found.end() if found else len(content)


def _add_special(content: bytes, start: int, operands: list[Any]) -> int:
    """Add the name or the string that starts here, if one does, and return where it ends."""
    token = content[start : (end := _end_of(_TOKEN, content, start))]
    if token == b"(":
        end = _string_end(content, end)
        operands.append(_ESCAPE.sub(_unescaped, content[start + 1 : end - 1]))
    elif token.startswith(b"/"):
        name = re.sub(rb"#([0-9A-Fa-f]{2})", lambda code: bytes.fromhex(code[1].decode()), token)
        operands.append(name.decode(errors="replace"))
    elif token.startswith(b"<") and token.endswith(b">"):
        digits = b"".join(token[1:-1].split()).decode()
        operands.append(bytes.fromhex(f"{digits}0" if len(digits) % 2 else digits))
    return end


def _string_end(content: bytes, start: int) -> int:
    depth = 1
    for found in _IN_STRING.finditer(content, start):
        depth += {b"(": 1, b")": -1}.get(found[0], 0)
        if not depth:
            return found.end()
    return len(content)


def _unescaped(found: re.Match[bytes]) -> bytes:
    if found[1][:1] in b"01234567":
        return bytes([int(found[1], 8) % 256])
    return _ESCAPED.get(found[1], found[1])
