"""Where a key stands in a ship file, for messages."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

from hullgeom.core.errors import InputError
from hullgeom.core.findings import fold

KeyPath: TypeAlias = tuple[str | int, ...]

# A pattern for TOML's four kinds of strings and its comments, in which no bracket or sign counts.
STRING_OR_COMMENT = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*'''
_TOKEN = re.compile(STRING_OR_COMMENT + r"""|[^\s\[\]{}=,.#"']+|[\[\]{}=,\n]""", re.S)


@dataclass(frozen=True, eq=False)
class Source:
    """A ship's tables as they were given, and the name and the text of their file.

    The text is valid TOML, and empty for tables that a program made. `edits` are the items that a program changed.
    `overridden` are the keys whose values `--set` has replaced.
    """

    name: str
    text: str
    data: dict[str, Any]
    edits: frozenset[KeyPath] = frozenset()
    overridden: frozenset[KeyPath] = frozenset()

    @property
    def is_as_in_its_file(self) -> bool:
        """Whether a file holds these very tables."""
        return bool(self.text) and not self.edits

    def edited(self, path: tuple[str, int], table: dict[str, Any]) -> "Source":
        """The same tables with one item of a list replaced, or added at its end."""
        key, number = path
        items = self.data.get(key, [])
        data = self.data | {key: [*items[:number], table, *items[number + 1 :]]}
        return replace(self, data=data, edits=self.edits | {path})

    def place(self, path: KeyPath) -> str:
        """The file, the line and the key. An item of a list goes by its name, or else by its count from 1."""
        if path[:2] in self.overridden:
            return Source("--set", "", {}).place(path)
        key, item = "", self.data
        for step in path:
            try:
                item = item[step]  # type: ignore[index]
            except (LookupError, TypeError):
                item = {}
            if isinstance(step, str):
                key += f".{step[:60]}"
            else:
                name = item.get("name") if isinstance(item, dict) else None
                key += f'["{name[:60]}"]' if isinstance(name, str) else f"[{step + 1}]"
        lines = [self._lines[path[:length]] for length in range(len(path), 0, -1) if path[:length] in self._lines]
        if path[:2] in self.edits:
            lines = []
        return ", ".join(filter(None, [self.name, *(f"line {line}" for line in lines[:1]), key[1:]]))

    def error(self, path: KeyPath, message: str) -> InputError:
        """An error at a key."""
        return InputError(f"{self.place(path)}: {message}")

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        """The line on which each key and each item of a list begins. tomllib keeps none."""
        lines: dict[KeyPath, int] = {}
        counts: Counter[KeyPath] = Counter()
        table: KeyPath = ()
        opened: list[tuple[str, KeyPath]] = []
        words: list[str] = []
        value: KeyPath | None = None  # What the next token is the value of.
        line, brackets = 1, 0
        for token in _TOKEN.findall(self.text + "\n"):
            in_a_list = bool(opened) and opened[-1][0] == "["
            if token == "\n" and brackets:
                table = ()
                for count, word in enumerate(words, 1):
                    counts[(*table, word)] += brackets == 2 and count == len(words)
                    table = (*table, word, counts[(*table, word)] - 1) if counts[(*table, word)] else (*table, word)
                    lines.setdefault(table[:-1] if isinstance(table[-1], int) else table, line)
                lines.setdefault(table, line)
                words, brackets = [], 0
            elif token == "\n" or token[0] == "#":
                words = words if opened else []
            elif token == "," and opened:
                words = []
                if in_a_list:
                    counts[opened[-1][1]] += 1
                    value = (*opened[-1][1], counts[opened[-1][1]])
            elif token in "]}":
                words, value, opened = words if brackets else [], None, opened[:-1]
            elif value is not None:
                lines.setdefault(value, line)
                if token in "[{":
                    opened.append((token, value))
                value = (*value, 0) if token == "[" else None
            elif token == "[":
                brackets += 1
            elif token == "=":
                value, words = (*(opened[-1][1] if opened else table), *words), []
            else:
                words.append(token.strip("\"'"))
            line += token.count("\n")
        return lines


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    folded = {option.casefold(): option for option in known}
    if close := difflib.get_close_matches(name[:200].casefold(), folded, 1, 0.6):
        return f'Did you mean "{folded[close[0]]}"?'
    return (
        f"Choose from {fold((f'{option!r}'.replace(chr(39), chr(34)) for option in folded.values()), 30)}."
        if folded
        else "There are none."
    )
