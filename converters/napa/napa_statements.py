"""From the text of NAPA's definitions to curves and surfaces, each part with its line."""

import re
from dataclasses import replace
from typing import NamedTuple

from hullgeom.converters.napa.definitions import (
    AXES,
    Coordinate,
    CurveDefinition,
    Definitions,
    Free,
    PlaneRow,
    ProjectionRow,
    RowItem,
    SideCondition,
    SurfaceDefinition,
    Tangent,
)
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold

# A ship's hull has about a hundred curves and a thousand points, in some ten thousand characters.
MOST_CHARACTERS, MOST_CURVES, MOST_POINTS, MOST_POINTS_IN_A_ROW = 2_000_000, 1000, 20_000, 500
# No hull has a coordinate this large, even in millimetres.
LARGEST_NUMBER = 1e7
LONGEST_QUOTE = 40

PROJECTIONS = ("XY", "XZ", "YZ", "YX", "ZX", "ZY")
LONG_FORMS = {"CURVE": "CUR", "SURFACE": "SUR", "THROUGH": "THR", "COMBINE": "COM", "PREPARE": "PRE"}
# These steer the program, and cannot change a shape.
PASSED_OVER = ("PRE", "DEF", "OK", "END")
LISTS = (*PROJECTIONS, "THR", "COM")
KEYWORDS = ("CUR", "SUR", "SC", *AXES, *LISTS, *PASSED_OVER)
CONDITIONS = {"P": SideCondition.FLAT, "-//-": SideCondition.KNUCKLE, "M": SideCondition.PARALLEL_BODY}

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[-+]?\d+)?"
_NAME = r"[^\W\d][\w.+-]*"
_COMMENT = re.compile(r"^\s*(?:\*\*|#).*|@@.*")
_WORD = re.compile(r"[()*]|[^\s,()*]+")
_REFERENCE = re.compile(rf"({_NAME})(?:/({_NAME}))?(?:/([XYZ])=(#?)({_NUMBER}))?")
_TANGENT = re.compile(rf"(-|{_NUMBER})/|/(-|{_NUMBER})")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\x1a": " ", "\ufeff": " "})


class _NapaWord(NamedTuple):
    text: str
    line: int


class _NapaStatement(NamedTuple):
    keyword: str
    line: int
    words: list[_NapaWord]

    def __str__(self) -> str:
        return _quoted(
            " ".join([self.keyword, *(word.text for word in self.words)]).replace("( ", "(").replace(" )", ")")
        )


def definitions_of(name: str, text: str) -> Definitions:
    """The curves and the surfaces that a text defines."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{name} has {len(text)} characters; the limit is {MOST_CHARACTERS}. Export the hull alone.")
    found = Definitions(name)
    current: CurveDefinition | SurfaceDefinition | None = None
    passed, points = [], 0
    for statement in _statements(found, text):
        if statement.keyword == "CUR":
            current = _new_curve(found, statement)
        elif statement.keyword == "SUR":
            current = _new_surface(found, statement)
        elif statement.keyword in PASSED_OVER:
            passed.append(f"{statement.keyword} on line {statement.line}")
        elif statement.keyword in ("THR", "COM"):
            if not isinstance(current, SurfaceDefinition):
                raise found.error(statement.line, f"{statement.keyword} belongs to no surface. Put SUR before it.")
            names = current.curves if statement.keyword == "THR" else current.parts
            for word in statement.words:
                if not re.fullmatch(_NAME, word.text):
                    raise found.error(word.line, f"{_quoted(word.text)} is not a name. List only names here.")
                names[word.text] = word.line
        elif not isinstance(current, CurveDefinition):
            raise found.error(statement.line, f"{statement} belongs to no curve. Put CUR and a name before it.")
        elif statement.keyword == "SC":
            _set_condition(found, current, statement)
        elif statement.keyword in PROJECTIONS:
            current.rows.append(row := _projection_row(found, statement))
            if (points := points + len(row.items)) > MOST_POINTS:
                raise found.error(row.line, f"the curves have more than {MOST_POINTS} points, the limit. Give fewer.")
        else:
            current.rows.append(_plane_row(found, statement))
    if passed:
        message = f"Statements that do not change the shape were ignored: {fold(passed)}."
        found.findings.append(Finding("passed-over", "note", message))
    return found


def _statements(found: Definitions, text: str) -> list[_NapaStatement]:
    """The statements. A line without a keyword continues a list, or a statement that ends in a comma."""
    lines = [_COMMENT.sub("", line) for line in re.split(r"\r\n|\r|\n", text.translate(_TYPOGRAPHY).upper())]
    parts = [
        (number, k > 0, "=".join(side.strip() for side in part.split("=")))
        for number, line in enumerate(lines, 1)
        for k, part in enumerate(line.split(";"))
    ]
    split = [_WORD.findall(part) for _, _, part in parts]
    names = {words[1] for words in split if len(words) > 1 and LONG_FORMS.get(words[0], words[0]) in ("CUR", "SUR")}
    statements: list[_NapaStatement] = []
    is_open = False
    for (number, follows_a_semicolon, part), texts in zip(parts, split, strict=True):
        if not texts:
            continue
        words = [_NapaWord(word, number) for word in texts]
        if (keyword := LONG_FORMS.get(texts[0], texts[0])) in KEYWORDS:
            statements.append(_NapaStatement(keyword, number, words[1:]))
        else:
            is_strange = re.fullmatch(_NAME, keyword) is not None and keyword not in names
            is_in_a_list = bool(statements) and statements[-1].keyword in LISTS
            if follows_a_semicolon or not (is_open or (is_in_a_list and not is_strange)):
                cause = "it does not begin with a keyword, and does not continue a row or a list"
                if is_strange:
                    cause = f"{_quoted(keyword)} is not a keyword{' or a curve of this file' if is_in_a_list else ''}"
                raise found.error(
                    number,
                    f"{_quoted(part)} is not understood: {cause}. Correct it or remove it. The statements that are "
                    "read are CUR, X, Y, Z, XY, XZ, YZ, YX, ZX, ZY, SC, SUR, THR and COM.",
                )
            statements[-1].words.extend(words)
        is_open = part.endswith(",") and statements[-1].keyword not in PASSED_OVER
    if is_open:
        raise found.error(
            statements[-1].words[-1].line if statements[-1].words else statements[-1].line,
            "the file ends after a comma, so it seems cut off. Copy it again, or remove the comma.",
        )
    return statements


def _new_name(found: Definitions, statement: _NapaStatement, taken: CurveDefinition | SurfaceDefinition | None) -> str:
    name = statement.words[0].text
    if not re.fullmatch(_NAME, name) or LONG_FORMS.get(name, name) in KEYWORDS:
        raise found.error(
            statement.line,
            f"{_quoted(name)} cannot be a name. A name must begin with a letter, and must not be a keyword.",
        )
    if taken is not None:
        raise found.error(statement.line, f"{name} is already defined on line {taken.line}. Remove or rename one.")
    return name


def _new_curve(found: Definitions, statement: _NapaStatement) -> CurveDefinition:
    if len(statement.words) != 1:
        raise found.error(statement.line, f"{statement} is not understood. Write one name, as in CUR FR10; X 10.")
    if len(found.curves) == MOST_CURVES:
        raise found.error(statement.line, f"there are more than {MOST_CURVES} curves, the limit. Give fewer.")
    name = _new_name(found, statement, found.curves.get(statement.words[0].text))
    found.curves[name] = CurveDefinition(name, statement.line)
    return found.curves[name]


def _new_surface(found: Definitions, statement: _NapaStatement) -> SurfaceDefinition:
    if not statement.words or [word.text for word in statement.words[1:]] not in ([], ["P"]):
        raise found.error(statement.line, f"{statement} is not understood. Write SUR and a name, with or without P.")
    name = _new_name(found, statement, found.surfaces.get(statement.words[0].text))
    found.surfaces[name] = SurfaceDefinition(name, statement.line)
    return found.surfaces[name]


def _set_condition(found: Definitions, curve: CurveDefinition, statement: _NapaStatement) -> None:
    text = "".join(word.text for word in statement.words)
    if curve.condition is not None:
        raise found.error(statement.line, f"{curve.name} has a second side condition. Keep one SC statement.")
    if text in CONDITIONS:
        curve.condition = CONDITIONS[text]
    elif angle := re.fullmatch(rf"\*Z=({_NUMBER})", text):
        curve.condition, curve.angle = SideCondition.WATERLINE_ANGLE, _number(found, angle[1], statement.line)
    else:
        raise found.error(
            statement.line, f"{statement} is not understood. The side conditions read are P, M, -//- and *Z=angle."
        )


def _plane_row(found: Definitions, statement: _NapaStatement) -> PlaneRow:
    axis = AXES.index(statement.keyword)
    if len(statement.words) == 1:
        word = statement.words[0]
        if re.fullmatch(_NUMBER, word.text):
            return PlaneRow(statement.line, axis, _number(found, word.text, word.line))
        if "/" in word.text:
            return PlaneRow(statement.line, axis, _reference(found, word))
    raise found.error(
        statement.line,
        f"{statement} is not understood. Give one number with a decimal point, or a point such as A/B, "
        "and start the next statement after a semicolon or on a new line.",
    )


def _projection_row(found: Definitions, statement: _NapaStatement) -> ProjectionRow:
    first, second = (AXES.index(letter) for letter in statement.keyword)
    keeps_order = bool(statement.words) and statement.words[0].text == "*"
    words = iter(statement.words[1:] if keeps_order else statement.words)
    items: list[RowItem] = []
    arriving: Tangent = None
    line = statement.line
    for word in words:
        line = word.line
        if tangent := _TANGENT.fullmatch(word.text):
            text = tangent[1] or tangent[2]
            value = Free.SIDE if text == "-" else _number(found, text, line)
            if tangent[1] and arriving is None:
                arriving = value
            elif tangent[2] and items and items[-1].after is None and arriving is None:
                items[-1] = replace(items[-1], after=value)
            else:
                raise found.error(
                    line,
                    f"the angle {_quoted(word.text)} belongs to no point. "
                    "Write an angle as 30/ before its point, or as /30 after it.",
                )
            continue
        if word.text == "(":
            inside = []
            while (inner := next(words, None)) is not None and inner.text != ")":
                inside.append(inner.text)
            item = _point(found, inside, line, is_closed=inner is not None)
        else:
            item = _reference(found, word)
        items.append(replace(item, before=arriving))
        arriving = None
        if len(items) > MOST_POINTS_IN_A_ROW:
            raise found.error(line, f"a curve has more than {MOST_POINTS_IN_A_ROW} points, the limit. Give fewer.")
    if arriving is not None or len(items) < 2:
        lack = "ends in an angle without its point" if arriving is not None else "has fewer than two points"
        raise found.error(line, f"the {statement.keyword} row {lack}. Complete it; the file may be cut off.")
    axes = (min(first, second), max(first, second))
    return ProjectionRow(statement.line, axes, None if keeps_order else first, tuple(items))


def _point(found: Definitions, inside: list[str], line: int, *, is_closed: bool) -> RowItem:
    text = f"({','.join(inside)}{')' if is_closed else ''}"
    if not is_closed or "(" in inside:
        raise found.error(line, f"the bracket of {_quoted(text)} is not closed. Complete it; the file may be cut off.")
    if len(inside) != 2 or not all(re.fullmatch(_NUMBER, number) for number in inside):
        raise found.error(line, f"{_quoted(text)} is not a point. Write two numbers with decimal points, as (4.5,2).")
    return RowItem(text, line, pair=(_number(found, inside[0], line), _number(found, inside[1], line)))


def _reference(found: Definitions, word: _NapaWord) -> RowItem:
    if not (parts := _REFERENCE.fullmatch(word.text)):
        raise found.error(
            word.line,
            f"{_quoted(word.text)} is not understood. Write a point (a,b), a curve A, A/Z=5, A/B, "
            "or a tangent such as 30/, /30, -/ or /-.",
        )
    coordinate = None
    if parts[3]:
        coordinate = Coordinate(AXES.index(parts[3]), _number(found, parts[5], word.line), bool(parts[4]))
    return RowItem(word.text, word.line, curves=tuple(filter(None, parts.group(1, 2))), coordinate=coordinate)


def _number(found: Definitions, text: str, line: int) -> float:
    if abs(value := float(text)) >= LARGEST_NUMBER:
        raise found.error(line, f"{_quoted(text)} is too large for a hull. Give a number below {LARGEST_NUMBER:g}.")
    return value


def _quoted(text: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text.strip()[: LONGEST_QUOTE + 1])
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[:LONGEST_QUOTE]}…"'
