"""The terms of the trade in a heading or a title, in any of the languages of words.toml."""

import functools
import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from hullgeom.converters.spreadsheet.numbers import LONGEST_CELL, is_figure
from hullgeom.geometry import axes

Quantity = Literal["y", "z", ""]

METRES_PER = {**axes.METRES_PER, "dm": 0.1}
BREADTHS = frozenset({"half_breadth", "breadth", "full_breadth", "y"})
NAMED_LINES = frozenset({"deck", "crown", "keel", "chine", "bilge", "seam"})
WATERLINES = frozenset({"waterline", "design_waterline", "draft"})
ENDS = frozenset({"aft_perpendicular", "fore_perpendicular", "stern", "stem", "midship"})
NO_OFFSETS = frozenset({"total", "other_subject", "summary", "contour"})
# These say nothing of which line a heading names.
_NOT_OF_A_NAME = BREADTHS | {"height", "filler", "number", "below", "beam", *METRES_PER}
_DATUMS = frozenset({"baseline", "design_waterline"})

_LETTER = "[a-z\N{GREEK SMALL LETTER ALPHA}-\N{GREEK SMALL LETTER OMEGA}]"
_BETWEEN_WORDS = "[ .'(-]*"
_AFTER_A_FIGURE = re.compile(r"\d ?$")
_LEADS_TO_A_UNIT = re.compile(r"(?:\b(?:in|em|en|dalam|σε|units?)|单位|[(\[:=/]) ?$")
_THEN_A_FIGURE = re.compile(r" ?(?:[(\[]\w+[)\]])?[ :=]*\d")
_NAME_AND_HEIGHT = re.compile(r"(?:-?\d{1,2}|[^\d(\[=@]*) ?[(\[=@][ =]*(-?[\d.][^()\[\]]*)[)\]]?")
_HYPHENATED = re.compile(r"[^\W\d]\.?(?:-| - )[\d.]")


class Phrase(NamedTuple):
    """What a cell says.

    Attributes:
        terms: The terms of words.toml that it has, other than units and fillers.
        rest: What is left without their words: a figure, or words that are not known.
        name: Its words without those for a quantity, so that a line's heights and half-breadths have one name.
        unit: The metres in the unit that it names, if it names just one.
        is_hyphenated: A hyphen stands between a word and a figure, as in WL-1. It is kept in `rest`.
    """

    terms: frozenset[str]
    rest: str
    name: str = ""
    unit: float | None = None
    is_hyphenated: bool = False

    @property
    def quantity(self) -> Quantity:
        """What it speaks of: "y" for breadths, "z" for heights, and nothing for both or neither."""
        is_breadth, is_height = bool(self.terms & BREADTHS), "height" in self.terms
        return "" if is_breadth == is_height else "y" if is_breadth else "z"

    @property
    def figure(self) -> str:
        """The figure, with a hyphen before it taken as no sign."""
        return self.rest.removeprefix("-") if self.is_hyphenated else self.rest

    @property
    def has_a_figure(self) -> bool:
        """Whether nothing but a length is left beside its terms."""
        return is_figure(self.rest)


class _Word(NamedTuple):
    start: int
    end: int
    terms: frozenset[str]


class _Vocabulary(NamedTuple):
    """The letters of each entry of words.toml, the longest first, and the terms of each word by its letters."""

    entries: dict[str, str]
    terms: dict[str, frozenset[str]]


def is_of_the_bow(terms: frozenset[str]) -> bool:
    """Whether some terms name the fore end of the ship, and not the aft end as well."""
    return bool(terms & {"stem", "fore_perpendicular"}) and not terms & {"stern", "aft_perpendicular"}


def folded(text: str) -> str:
    """Text in lower case, without accents, and with single spaces between its words."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text)
    text = re.sub(r"(?i)(?<=\d)( ?(?:mm|m|ft))(?=w\.?l)", r"\1 ", text)
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


@functools.lru_cache(maxsize=4096)
def phrase_of(text: str) -> Phrase:
    """The terms in a cell, and what else it holds."""
    if is_figure(text):
        return Phrase(frozenset(), text, text)
    text = folded(text[:LONGEST_CELL])
    words = list(_words_in(text))
    terms = frozenset().union(*(word.terms for word in words))
    units = terms & METRES_PER.keys()
    if "position" in terms and is_of_the_bow(terms) and "towards" not in terms:
        terms |= {"runs_aft"}
    rest = _without(text, words).strip()
    if terms & (WATERLINES | {"buttock", "deck"}) and (both := _NAME_AND_HEIGHT.fullmatch(rest)):  # As in WL 2 (1.5 m).
        rest = both[1]
    rest = re.sub(r"^- ", "-", " ".join(re.sub(r"[()\[\]=:#@]", " ", rest).split()))
    # A baseline or a design waterline is the datum of another line, but the name of itself.
    unnamed = _NOT_OF_A_NAME | _DATUMS if terms & (NAMED_LINES | {"height"}) else _NOT_OF_A_NAME
    name = _without(text, [word for word in words if word.terms <= unnamed])
    return Phrase(
        terms - units - {"filler", "towards"},
        rest.lstrip(",;/\\ ").rstrip(",;./\\- ") if re.search(r"\w", rest) else "",
        " ".join(re.findall(r"[^\W_]+(?:\.\d+)?", name.replace("'", ""))),
        METRES_PER[min(units)] if len(units) == 1 else None,
        bool(_HYPHENATED.search(text)),
    )


def hyphens_are_signs(phrases: Iterable[Phrase]) -> bool:
    """Whether WL-1 is minus one among some labels. It is if another has no hyphen, as in WL-1, WL0, WL1."""
    worded = (phrase for phrase in phrases if phrase.terms and phrase.has_a_figure)
    return any(not phrase.is_hyphenated and re.search("[1-9]", phrase.rest) for phrase in worded)


def clauses_with_units(text: str) -> Iterator[tuple[Phrase, str]]:
    """Each part of a title that ends in a unit, and the text after it.

    `Heights in m, breadths in mm` has two. `Feet and inches` has none, since it says nothing of a bare number,
    and nor has `A forty foot sloop`.
    """
    text, start = folded(text[: 5 * LONGEST_CELL]), 0
    units = [word for word in _words_in(text) if word.terms <= METRES_PER.keys()]
    if {"ft", "in"} <= {term for word in units for term in word.terms}:
        units = [word for word in units if "ft" not in word.terms and not text[: word.start].endswith(("-", "and "))]
    for word in units:
        clause = text[start : word.start]
        if _LEADS_TO_A_UNIT.search(clause) or phrase_of(clause).terms or word.end - word.start == len(text):
            yield phrase_of(clause)._replace(unit=METRES_PER[min(word.terms)]), text[word.end :]
            start = word.end


def terms_in_order(text: str) -> list[frozenset[str]]:
    """The terms of each known word of a line, from left to right."""
    return [word.terms for word in _words_in(folded(text[:LONGEST_CELL]))]


def count_foreign_words(text: str) -> int:
    """How many Chinese or Greek words of the trade a text has. That tells its code page."""
    text = folded(" ".join(re.findall(r"[^\x00-\x7f]+", text[:100_000])))
    return sum(word.end - word.start > 1 and not text[word.start].isascii() for word in _words_in(text))


def _without(text: str, words: list[_Word]) -> str:
    for word in reversed(words):
        text = f"{text[: word.start]} {text[word.end :]}"
    return text


def _words_in(text: str) -> Iterator[_Word]:
    terms_by_word = _vocabulary().terms
    for found in _matches_in(text):
        letters = re.sub(_BETWEEN_WORDS, "", found[0])
        terms = terms_by_word.get(letters) or terms_by_word[letters.removesuffix("s")]
        if "full_breadth" in terms and _THEN_A_FIGURE.match(text, found.end()):  # It is one of the particulars.
            terms = frozenset({"breadth"})
        if not terms <= METRES_PER.keys() or _is_a_unit(found):
            yield _Word(found.start(), found.end(), terms)


def _matches_in(text: str) -> Iterator[re.Match[str]]:
    """The known words from left to right. Of those that start at one place, the longest is taken."""
    # To compile the patterns of all the words would take longer than to read a table.
    bare = re.sub(_BETWEEN_WORDS, "", text)
    patterns = [_pattern_of(entry) for entry, letters in _vocabulary().entries.items() if letters in bare]
    ahead = [found for pattern in patterns if (found := pattern.search(text))]
    while ahead:
        first = min(ahead, key=lambda found: found.start())
        yield first
        again = (found if found.start() >= first.end() else found.re.search(text, first.end()) for found in ahead)
        ahead = [found for found in again if found]


def _is_a_unit(found: re.Match[str]) -> bool:
    """Whether a unit's word is that of a heading: not that of a figure, of an area, or of `in mm` or `M/S`."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    if _AFTER_A_FIGURE.search(before) or re.match(r"\^?[234]", after):
        return False
    if found[0].rstrip(".") == "in":
        return re.match(r" ?(?:[)\],;]|$)", after) is not None
    return found[0] not in ("m", "m.") or re.match(rf"/?{_LETTER}", after) is None


@functools.cache
def _vocabulary() -> _Vocabulary:
    terms: defaultdict[str, frozenset[str]] = defaultdict(frozenset)
    entries = {}
    for term, languages in tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8")).items():
        for entry in ",".join(languages.values()).split(","):
            entry = folded(entry)
            letters = re.sub(_BETWEEN_WORDS, "", entry.strip("*#"))
            terms[letters] |= {term}
            entries[entry] = letters
    return _Vocabulary(dict(sorted(entries.items(), key=lambda item: -len(item[1]))), dict(terms))


@functools.cache
def _pattern_of(entry: str) -> re.Pattern[str]:
    word = entry.strip("*#")
    pattern = _BETWEEN_WORDS.join(map(re.escape, re.split("[ ']", word)))
    if re.match(_LETTER, word) and not entry.startswith("*"):
        pattern = f"(?<!{_LETTER}){pattern}"
    if re.match(_LETTER, word[-1]):
        pattern += "s?" if len(word) > 2 else ""
        pattern += "" if entry.endswith("*") else rf"(?!{_LETTER})\.?"
    if entry.endswith("#") and len(word) == 1:  # As in `B 2`, but not in the title `B = 8, D = 3`.
        return re.compile(rf"^{pattern}(?=[ .=:(-]*\d(?:[^a-z]|(?<=\d)e[-+])*\D*$)")
    return re.compile(pattern + (r"(?=[ .=:(-]*(?:\d|$))" if entry.endswith("#") else ""))
