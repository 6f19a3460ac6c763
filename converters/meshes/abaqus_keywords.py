"""The keywords of an Abaqus input file, each with its parameters and its data lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hullgeom.converters.sections.number_lines import QUOTED, line_error
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST

_PARAMETER = re.compile(r'([^,=]+)(?:=\s*("[^"]*"|[^,]*))?')


@dataclass(slots=True)
class DataLine:
    """The fields of a line. A blank field, and one beyond the end of the line, has its default."""

    file: str
    number: int
    fields: list[str]

    def error(self, cause: str, remedy: str = "") -> InputError:
        """The error for a fault in this line."""
        return line_error(self.file, self.number, cause, remedy)

    def text(self, k: int) -> str:
        """A field as it stands, without any quotes."""
        return self.fields[k].strip().strip('"') if k < len(self.fields) else ""

    def integer(self, k: int, default: int | None = None) -> int:
        """A field that holds a whole number."""
        try:
            return default if default is not None and not self.text(k) else int(self.text(k))
        except ValueError:
            raise self.error(f'"{self.text(k)[:QUOTED]}" is not a whole number') from None

    def real(self, k: int) -> float:
        """A field that holds a number, or zero."""
        try:
            if abs(value := float(self.text(k).upper().replace("D", "E") or 0)) < LARGEST:
                return value
        except ValueError:
            pass
        raise self.error(f'"{self.text(k)[:QUOTED]}" is not a finite number')

    def point(self, k: int) -> Floats:
        """Three fields that hold numbers."""
        return np.array([self.real(k), self.real(k + 1), self.real(k + 2)])


@dataclass
class Keyword:
    """A keyword. Its name and those of its parameters are in capitals, without spaces."""

    line: DataLine
    name: str
    parameters: dict[str, str]
    data: list[DataLine] = field(default_factory=list)

    def value(self, key: str) -> str:
        """A parameter that must be given."""
        if not self.parameters.get(key):
            raise self.line.error(f"*{self.name} lacks its parameter {key}")
        return self.parameters[key]

    def integer(self, key: str, default: int | None = None) -> int:
        """A parameter that is a whole number."""
        return DataLine(self.line.file, self.line.number, [self.parameters.get(key, "")]).integer(0, default)

    def refusal(self, what: str = "") -> InputError:
        """The error for a keyword, or for a form of it, that is not applied."""
        remedy = "Export the model as one file, with all its nodes and elements written out."
        return self.line.error(f"{f'*{self.name} {what}'.strip()} is not supported", remedy)

    def require_only(self, *allowed: str) -> None:
        """Refuse any other parameter."""
        if others := [key for key in self.parameters if key not in allowed]:
            raise self.refusal(f"with {others[0]}")


def keywords_of(name: str, text: str) -> Iterator[Keyword]:
    """The keywords before the first step. Steps load the model, and add nothing to its mesh."""
    keyword, heading = None, ""
    for number, whole in enumerate(text.split("\n"), 1):
        if not (line := whole.strip()) or line.startswith("**"):
            continue
        is_continued = heading.endswith(",") and "=" in line and not line.startswith("*")
        if not line.startswith("*") and not is_continued:
            heading = ""
            if keyword is not None:
                keyword.data.append(DataLine(name, number, line.split(",")))
            continue
        if keyword is not None and not is_continued:
            yield keyword
        heading = heading + line if is_continued else line
        (word, _), *parameters = [
            ("".join(key.upper().split()), value.strip().strip('"')) for key, value in _PARAMETER.findall(heading)
        ]
        if word == "*STEP":
            return
        keyword = Keyword(DataLine(name, number, []), word[1:], {key: value for key, value in parameters if key})
    if keyword is not None:
        yield keyword
