"""The text of a ship file with some of its values changed, and all else as it was typed."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array

from hullgeom.core.errors import OutputError
from hullgeom.ship.source import STRING_OR_COMMENT

_TOP_HEADING = re.compile(r"\s*\[\[?[^.\[\]]+\]\]?\s*")
_STRING_OR_COMMENT = re.compile(STRING_OR_COMMENT, re.S)


def updated_text(name: str, text: str, tables: dict[str, Any]) -> str:
    """A text that reads as `tables`, and differs from the file's `text` only where they do. It keeps every comment."""
    text = text if text.endswith("\n") else text + "\n"
    # tomlkit gathers the tables of one name, so it is given one at a time. That fails only for a file in which a
    # table's own tables stand apart from it.
    for sections in (_sections_of(text), [text]):
        with suppress(TOMLKitError, tomllib.TOMLDecodeError, TypeError, KeyError):
            updated = "".join(_updated_sections(sections, tomllib.loads(text), tables))
            lost = Counter(_comments_of(text).values()) - Counter(_comments_of(updated).values())
            if tomllib.loads(updated) == tables and not lost:
                return updated
    raise OutputError(
        f"{name} cannot be written: its text would not read back as this ship. This is a fault in hullgeom. "
        "Please report it."
    )


def _sections_of(text: str) -> list[str]:
    """The text, cut before each heading of the top level and the comments and blank lines over that."""
    lines = text.split("\n")[:-1]
    bare = _STRING_OR_COMMENT.sub(lambda token: "" if token[0][0] == "#" else "x\n" * token[0].count("\n") + "x", text)
    cuts, depth, after_the_last_value = [0], 0, 0
    for number, line in enumerate(bare.split("\n")):
        if not depth and _TOP_HEADING.fullmatch(line):
            cuts.append(after_the_last_value)
        depth += line.count("[") - line.count("]")
        if line.strip():
            after_the_last_value = number + 1
    return ["".join(f"{line}\n" for line in lines[start:stop]) for start, stop in pairwise([*cuts, len(lines)])]


def _updated_sections(sections: list[str], before: dict[str, Any], after: dict[str, Any]) -> Iterator[str]:
    """Each section with its own part of the new tables. New items of a list follow its last one."""
    taken = Counter[str]()
    for number, section in enumerate(sections, 1):
        old = tomllib.loads(section)
        new = {key: after[key] for key in after if key not in before} if number == len(sections) else {}
        for key, value in old.items():
            if isinstance(value, list):
                first, taken[key] = taken[key], taken[key] + len(value)
                new[key] = after[key][first : taken[key] if taken[key] < len(before[key]) else None]
            else:
                new[key] = after[key]
        if new == old:
            yield section
        else:
            _update_table(document := tomlkit.parse(section), old, new, is_the_root=True)
            yield _with_comments_in_place(section, tomlkit.dumps(document))


def _update_table(table: Any, old: dict[Any, Any], new: dict[Any, Any], *, is_the_root: bool = False) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        before = old.get(key)
        if value == before:
            continue
        if isinstance(value, dict) and isinstance(before, dict):
            _update_table(table[key], before, value)
        elif isinstance(before, list) and _is_a_list_of_tables(value):
            _update_list(table[key], before, value)
        elif isinstance(before, list) and isinstance(value, list) and len(before) == len(value):
            _update_table(table[key], dict(enumerate(before)), dict(enumerate(value)))
        elif is_the_root and _is_a_list_of_tables(value):
            table[key] = tomlkit.aot()
            _update_list(table[key], [], value)
        else:
            table[key] = _inline(value)


def _is_a_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _update_list(items: AoT | Array, old: list[dict[str, Any]], new: list[dict[str, Any]]) -> None:
    """Tables are paired by their names, so that each keeps its own comments when another one goes."""
    old_names, new_names = ([str(table.get("name")) for table in tables] for tables in (old, new))
    changes = SequenceMatcher(None, old_names, new_names, autojunk=False).get_opcodes()
    for _, first, stop, new_first, new_stop in reversed(changes):
        paired = min(stop - first, new_stop - new_first)
        for k in range(paired):
            _update_table(items[first + k], old[first + k], new[new_first + k])
        for k in reversed(range(first + paired, stop)):
            del items[k]
        for k in range(paired, new_stop - new_first):
            table = new[new_first + k]
            items.insert(first + k, _under_a_heading(table) if isinstance(items, AoT) else _inline(table))


def _under_a_heading(values: dict[str, Any]) -> Any:
    table = tomlkit.table()
    table.trivia.indent = "\n"
    for key, value in values.items():
        table[key] = _inline(value)
    return table


def _inline(value: Any) -> Any:
    """A value that needs no heading, and so may stand anywhere. A list has a line for each of its tables."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(_is_a_list_of_tables(value))
    return value


def _comments_of(text: str) -> dict[int, str]:
    """The comment of each line that has one."""
    comments, line, counted_to = {}, 0, 0
    for token in _STRING_OR_COMMENT.finditer(text):
        if token[0].startswith("#"):
            line += text.count("\n", counted_to, token.start())
            comments[line], counted_to = token[0].rstrip(), token.start()
    return comments


def _with_comments_in_place(before: str, after: str) -> str:
    """The new text, with the comments that tomlkit drops with a deleted item.

    It also counts the comments over a heading to the table before, and adds that table's new keys below them. Those
    are moved up.
    """
    old, new, comments = before.split("\n"), after.split("\n"), _comments_of(before)
    lost = Counter(comments.values()) - Counter(_comments_of(after).values())
    lines: list[str] = []
    for change, first, stop, new_first, new_stop in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        place = len(lines)
        if change == "insert" and first < len(old) and old[first].lstrip().startswith("["):
            while place and lines[place - 1].lstrip().startswith("#"):
                place -= 1
        kept = []
        for comment in (comments[k] for k in range(first, stop) if change != "equal" and k in comments):
            if lost[comment]:
                lost[comment] -= 1
                kept.append(comment)
        lines[place:place] = [*new[new_first:new_stop], *kept]
    return "\n".join(lines)
