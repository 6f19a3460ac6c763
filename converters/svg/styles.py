"""The properties of SVG elements, from their attributes and from the style sheets in the file.

tinycss2 parses the sheets, the declarations and the colours. It does not match selectors, and svgelements matches none
that name an ancestor, so that is done here.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import tinycss2  # type: ignore[import-untyped]
from tinycss2.color4 import Color, parse_color  # type: ignore[import-untyped]

from hullgeom.converters.contents import require_few
from hullgeom.converters.paper.printed_sheet import colour_name
from hullgeom.converters.svg.elements import Element
from hullgeom.converters.svg.lengths import LONGEST_VALUE
from hullgeom.core.errors import InputError

INHERITED = frozenset(
    {"stroke", "stroke-opacity", "fill", "color", "visibility", "font-size", "text-anchor", "dominant-baseline"}
)
PROPERTIES = INHERITED | {"display", "opacity", "clip-path", "overflow", "transform"}
# Rules are tried on elements so many times at most, which takes about three seconds.
MOST_TRIALS = 2_000_000
# The letters of the style sheets without their embedded fonts and pictures. So many take about three seconds.
MOST_SHEET_LETTERS = 1_000_000
_EMBEDDED = re.compile(r"base64,[\w\s+/=]*")
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.S)
_SIMPLE = re.compile(r"[.#]?[\w-]+")


class _Rule(NamedTuple):
    """A rule of a style sheet.

    `steps` holds, from the outermost element to the one that is styled, the tag, the id and the classes it needs.
    """

    rank: tuple[int, int, int, int]
    steps: list[set[str]]
    properties: dict[str, str]


class Styles:
    """The style sheets of a file.

    Selectors may name tags, ids, classes and ancestors. A rule with any other selector is passed over.
    """

    def __init__(self, name: str, elements: list[Element]) -> None:
        self._name, self._trials = name, 0
        self._rules: defaultdict[str, list[_Rule]] = defaultdict(list)
        sheet = _EMBEDDED.sub("", "".join(element.text for element in elements if element.tag == "style"))
        require_few(name, len(sheet), "characters in its style sheets", MOST_SHEET_LETTERS)
        for order, rule in enumerate(tinycss2.parse_stylesheet(sheet, skip_comments=True, skip_whitespace=True)):
            if rule.type == "qualified-rule" and (properties := _declared(rule.content)):
                for selector in _text(rule.prelude).split(","):
                    self._add(selector, order, properties)

    def _add(self, selector: str, order: int, properties: dict[str, str]) -> None:
        if re.fullmatch(r"[\w\s.#*>-]+", selector) and (words := selector.replace(">", " ").split()):
            steps = [set(_SIMPLE.findall(word)) for word in words]
            marks = [key[0] for step in steps for key in step]
            rank = (marks.count("#"), marks.count("."), len(marks), order)
            self._rules[min(steps[-1], default="*")].append(_Rule(rank, steps, properties))

    def of(self, element: Element) -> dict[str, str]:
        """The properties that are set on an element itself."""
        properties = {key: value.strip() for key, value in element.attributes.items() if key in PROPERTIES}
        if self._rules:
            rules = [rule for key in ("*", *_keys(element)) for rule in self._rules.get(key, ())]
            for rule in sorted(rules, key=lambda rule: rule.rank):
                if self._applies(rule, element):
                    properties |= rule.properties
        if "style" in element.attributes:
            properties |= _inline(element.attributes["style"])
        return properties

    def _applies(self, rule: _Rule, element: Element) -> bool:
        steps, outer = list(rule.steps), element.parent
        if not self._fits(steps.pop(), element):
            return False
        while steps and outer is not None:
            if self._fits(steps[-1], outer):
                steps.pop()
            outer = outer.parent
        return not steps

    def _fits(self, step: set[str], element: Element) -> bool:
        self._trials += 1
        if self._trials > MOST_TRIALS:
            raise InputError(f"{self._name} has too many style rules. Save it with its styles as attributes.")
        return step <= _keys(element)


def _keys(element: Element) -> set[str]:
    classes = element.attributes.get("class", "").split()
    return {element.tag, "#" + element.attributes.get("id", ""), *(f".{name}" for name in classes)}


@lru_cache(maxsize=1024)
def _inline(style: str) -> dict[str, str]:
    """The properties in a `style` attribute.

    Most of a style is of no use here, and only the rest is worth the time that tinycss2 takes.
    """
    properties: dict[str, str] = {}
    for declaration in _COMMENT.sub("", style).split(";"):
        if (key := declaration.partition(":")[0].strip().lower()) in PROPERTIES or key == "font":
            properties |= _one_declared(declaration[:LONGEST_VALUE])
    return properties


@lru_cache(maxsize=1024)
def _one_declared(declaration: str) -> dict[str, str]:
    return _declared(tinycss2.parse_component_value_list(declaration))


def _declared(tokens: list[Any]) -> dict[str, str]:
    properties = {}
    for declaration in tinycss2.parse_blocks_contents(tokens):
        if declaration.type != "declaration":
            continue
        if declaration.lower_name in PROPERTIES:
            properties[declaration.lower_name] = _text(declaration.value)
        elif declaration.lower_name == "font":
            sizes = [token for token in declaration.value if token.type in ("dimension", "percentage")]
            if sizes:
                properties["font-size"] = _text(sizes[:1])
    return properties


def _text(tokens: Iterable[Any]) -> str:
    """The tokens as text, or nothing if they are damaged or nested too deep to be written."""
    try:
        return str(tinycss2.serialize(token for token in tokens if token.type != "comment")).strip()
    except (RecursionError, TypeError):
        return ""


def is_clear(opacity: str | None) -> bool:
    """Whether an opacity is zero."""
    try:
        return opacity is not None and float(opacity.removesuffix("%")) == 0
    except ValueError:
        return False


@lru_cache(maxsize=1024)
def paint_name(paint: str) -> str:
    """The name of a part that is drawn in some paint. A gradient or a pattern counts as black."""
    colour = parse_color(paint[:LONGEST_VALUE])
    if isinstance(colour, Color) and colour.space in ("srgb", "hsl", "hwb"):
        return colour_name(*(share or 0 for share in colour.to("srgb").coordinates))
    return colour_name(0, 0, 0)
