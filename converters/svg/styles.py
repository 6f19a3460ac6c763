"""The properties of SVG elements, from their attributes and from the style sheets in the file."""

import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from PIL.ImageColor import getrgb

from hullgeom.converters.pdf.paper import colour_name
from hullgeom.converters.svg.tree import Element
from hullgeom.converters.svg.values import numbers_in
from hullgeom.errors import InputError

INHERITED = frozenset(
    {"stroke", "stroke-opacity", "fill", "color", "visibility", "font-size", "text-anchor", "dominant-baseline"}
)
PROPERTIES = INHERITED | {"display", "opacity", "clip-path", "overflow", "transform"}
# Rules are tried on elements so many times at most, which takes about three seconds.
MOST_TRIALS = 2_000_000
_SIMPLE = re.compile(r"[.#]?[\w-]+")


class _Rule(NamedTuple):
    """`steps` holds, from the outermost element to the one that is styled, the tag, the id and the classes it needs."""

    rank: tuple[int, int, int, int]
    steps: list[set[str]]
    properties: dict[str, str]


class Styles:
    """Selectors may name tags, ids, classes and ancestors. A rule with any other selector is passed over."""

    def __init__(self, name: str, elements: list[Element]) -> None:
        self._name, self._trials = name, 0
        self._rules: defaultdict[str, list[_Rule]] = defaultdict(list)
        sheet = "".join(element.text for element in elements if element.tag == "style")
        for order, block in enumerate(re.sub(r"/\*.*?(\*/|\Z)", "", sheet, flags=re.S).split("}")):
            selectors, _, body = block.partition("{")
            if "{" not in body and (properties := _declared(body)):
                for selector in selectors.rpartition(";")[2].split(","):
                    self._add(selector, order, properties)

    def _add(self, selector: str, order: int, properties: dict[str, str]) -> None:
        if re.fullmatch(r"[\w\s.#*>-]+", selector) and (words := selector.replace(">", " ").split()):
            steps = [set(_SIMPLE.findall(word)) for word in words]
            marks = [each[0] for step in steps for each in step]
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
            properties |= _declared(element.attributes["style"])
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
    return {element.tag, "#" + element.attributes.get("id", ""), *(f".{each}" for each in classes)}


@lru_cache(maxsize=1024)
def _declared(text: str) -> dict[str, str]:
    properties = {}
    for declaration in text.replace("!important", "").split(";"):
        key, _, value = (each.strip() for each in declaration.partition(":"))
        if key == "font" and (size := re.search(r"(?<![\d.])[\d.]+(px|pt|mm|em|%)", value)):
            properties["font-size"] = size[0]
        elif key in PROPERTIES:
            properties[key] = value
    return properties


def is_clear(opacity: str | None) -> bool:
    """Whether an opacity is zero."""
    return opacity is not None and numbers_in(opacity) == [0]


@lru_cache(maxsize=1024)
def paint_name(paint: str) -> str:
    """The name of a part that is drawn in some paint. A gradient or a pattern counts as black."""
    if paint.startswith("rgb") and len(shares := numbers_in(paint)) >= 3:
        return colour_name(*(share / (100 if "%" in paint else 255) for share in shares[:3]))
    try:
        return colour_name(*(share / 255 for share in getrgb(paint)[:3]))
    except ValueError:
        return colour_name(0, 0, 0)
