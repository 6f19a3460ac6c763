"""Take a text of numbers line by line, so that each error can name its line."""

import re
from collections.abc import Iterator

from hullgeom.converters.contents import require_few
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST

MOST_LINES, MOST_CHARACTERS_A_LINE = 150_000, 200_000
# So much of a line is quoted in a message.
QUOTED = 60
# Beyond this decimal a coordinate holds only noise, which would keep a point off the centreline or two stations apart.
FINEST_DECIMAL = 12

COMMENT = re.compile(r"//|#|!")
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
# Fortran writes an exponent with D, too.
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?", re.I | re.A)
_SEPARATORS = {False: re.compile(r'[\s;|,"]+'), True: re.compile(r'[\s;|"]+')}
# Commas are decimal marks where no number has a point, and something else sets the numbers of a line apart.
_OTHER_SEPARATOR = re.compile(r'^[^a-z#/!\r\n]{0,200}\d"?[ \t;|]{1,40}"?-?\d', re.I | re.M)
_DECIMAL_POINT = re.compile(r"^[^a-z#/!.\r\n]{0,200}\.\d", re.I | re.M)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, and without the spaces round it."""
    for number, found in enumerate(_LINE.finditer(text.rstrip("\0\x1a\r\n")), 1):
        if found[0]:
            yield number, found[1].strip()


def uses_decimal_commas(text: str) -> bool:
    """Whether the commas in a text of numbers are decimal marks, and not separators."""
    if not re.search(r"\d,\d", text):
        return False
    text = text.replace("\r", "\n")
    return not _DECIMAL_POINT.search(text) and bool(_OTHER_SEPARATOR.search(text))


def words_of(line: str, *, has_decimal_commas: bool = False) -> list[str]:
    """The fields of a line."""
    return [word for word in _SEPARATORS[has_decimal_commas].split(line) if word.strip(",")]


def number_in(word: str) -> float | None:
    """The value of a field, if it is a finite number."""
    plain = word.strip(",").replace(",", ".").replace("\N{MINUS SIGN}", "-").lower()
    if not _NUMBER.fullmatch(plain):
        return None
    value = float(plain.replace("d", "e"))
    return round(value, FINEST_DECIMAL) if abs(value) < LARGEST else None


def leading_numbers(words: list[str]) -> list[float]:
    """The values of the fields before the first that is no number."""
    values = []
    for word in words:
        if (value := number_in(word)) is None:
            break
        values.append(value)
    return values


def without_comment(line: str, comment: re.Pattern[str] = COMMENT) -> str:
    """What stands before a comment."""
    return comment.split(line, maxsplit=1)[0].strip()


def require_few_lines(name: str, text: str) -> None:
    """Refuse a text that is too long, before it is taken apart."""
    require_few(name, max(text.count("\n"), text.count("\r")), "lines", MOST_LINES)
    require_few(name, max(map(len, text.splitlines()), default=0), "characters in one line", MOST_CHARACTERS_A_LINE)


def line_error(name: str, number: int, cause: str, remedy: str = "") -> InputError:
    """The error for a fault in a line."""
    return InputError(f"{name}, line {number}: {cause}. {remedy or 'Correct it, or export the file again.'}")


class NumberLines:
    """The lines of a file, taken one by one. `number` is that of the line last taken."""

    def __init__(
        self, name: str, text: str, comment: re.Pattern[str] = COMMENT, *, has_decimal_commas: bool = False
    ) -> None:
        self.name, self.number, self._has_decimal_commas = name, 0, has_decimal_commas
        lines = [(k, without_comment(line, comment)) for k, line in numbered_lines(text) if not comment.match(line)]
        self._rest = lines[::-1]

    def error(self, cause: str, remedy: str = "") -> InputError:
        """The error for a fault in the line last taken."""
        return line_error(self.name, self.number, cause, remedy)

    def words(self, line: str) -> list[str]:
        """The fields of a line."""
        return words_of(line, has_decimal_commas=self._has_decimal_commas)

    def ahead(self) -> str:
        """The next line that is not blank, without taking it. It is empty at the end of the file."""
        return next((line for _, line in reversed(self._rest) if self.words(line)), "")

    def text(self, wanted: str = "all the data that it counts", *, may_be_blank: bool = False) -> str:
        """Take the next line. `wanted` says what is missing if there is none."""
        while self._rest:
            self.number, line = self._rest.pop()
            if may_be_blank or self.words(line):
                return line
        raise self.error(
            f"the file ends before {wanted}", "The file is cut off, or a count in it is wrong. Copy or export it again."
        )

    def fields(self, count: int, what: str) -> tuple[list[float], list[str]]:
        """Take the first numbers of the next line, and its other fields."""
        words = self.words(line := self.text())
        if len(numbers := leading_numbers(words[:count])) < count:
            raise self.error(f'"{line[:QUOTED]}" is not {what}')
        return numbers, words[count:]

    def row(self, wanted: str) -> list[float]:
        """Take a line that holds only numbers."""
        words = self.words(self.text(wanted))
        if len(numbers := leading_numbers(words)) < len(words):
            raise self.error(f'"{words[len(numbers)][:QUOTED]}" is not a number')
        return numbers

    def count(self, number: float, what: str, most: int, least: int = 1) -> int:
        """A number of the line last taken, as a count."""
        if number < least or number % 1:
            raise self.error(f"{number:g} is not a valid number of {what}")
        require_few(f"{self.name}, line {self.number}: the file", int(number), what, most)
        return int(number)

    def up_to(self, mark: str) -> Iterator[str]:
        """Take the lines before the next that starts with a mark."""
        while self._rest and not self._rest[-1][1].startswith(mark):
            yield self.text(may_be_blank=True)
