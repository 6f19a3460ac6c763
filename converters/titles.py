"""The units that the titles and the notes of a list name, as in "All weights in kg" or "Units: t, mm"."""

import re
from collections.abc import Iterator

from hullgeom.converters.offsets.cells import Row
from hullgeom.converters.offsets.numbers import UNIT, metres_per

POUND, GRAVITY = 0.45359237e-3, 9.80665
_TONNES_PER = {
    r"long[ -]?tons?|lt|l\.t\.?": 2240 * POUND,
    r"short[ -]?tons?": 2000 * POUND,
    r"metric[ -]?ton(?:ne)?s?|tonnes?|tons?|te|mt|t": 1.0,
    r"kilogram(?:me)?s?|kilos?|kgs?": 1e-3,
    r"pounds?|lbs?": POUND,
    r"kips?": 1000 * POUND,
    r"kn": 1 / GRAVITY,
}
MASS_UNIT = "|".join(_TONNES_PER)
LONGEST_TITLE = 1000

_ANY = rf"(?:{MASS_UNIT}|(?!in \w)(?:{UNIT}))(?![\w/²³])"
_UNITS = rf"{_ANY}(?:(?: ?[,;&] ?| and | / )+(?:in )?{_ANY})*"
_QUANTITY = r"weights?|mass(?:es)?|units?|lengths?|dimensions?|levers?|cent(?:re|er)s?|values|figures"
_NAMING = re.compile(
    rf"(?:\bin +|\b(?:{_QUANTITY})(?: +(?:are|is))?[ :=,-]+)(?P<after>{_UNITS})|[(\[](?:in )?(?P<within>{_UNITS})[)\]]",
    re.I,
)
# A unit just after one of these words is not that of the list. KG is then the height of G.
_ANOTHER_QUANTITY = re.compile(
    r"(drafts?|draughts?|trim|thickness\w*|plat\w+|soundings?|speed|change|rise|[ltv]cg|fsm|moments?)\W*$", re.I
)
_A_MENTION = re.compile(
    r"(?<![\d\w])(?<!\d )(kgs?|Kgs?|(?<=[-–:] )KG$|(?i:kilo(gram(me)?)?s?|lbs?|pounds|grams?))(?![\w/])"
)


_BOTH_CENTRES = re.compile(r"\blcg\b.*\bvcg\b|\bvcg\b.*\blcg\b", re.I)
_ONE_COLUMN_S_UNIT = re.compile(
    r"\b(?:[ltv]cg|kg|fsm|moments?) (?:is |are )?in (?!(?:m|met\w+|t\W?m|m\W?t|the|tonne\W?met\w+)\b)", re.I
)
_OTHER_AXES = re.compile(
    r"(positive|\+ve|\+)\W+(to |is )?(starboard|stbd|aft)|(starboard|stbd|aft)\W+(is )?(positive|\+ve|\+)"
    r"|\b(lcg|x|levers?|measured)\b.*\b(from|of)( the)? (f\.?p\b|fore perp|forward perp|a?midships?)",
    re.I,
)
_A_MOMENT = re.compile(r"\b(fsm|free.?surface( moments?)?)\W{1,3}(of )?\d", re.I)


def tonnes_per(unit: str) -> float | None:
    """The size of a unit of mass, by any of its spellings."""
    return next((size for names, size in _TONNES_PER.items() if re.fullmatch(names, unit, re.I)), None)


def units_in(row: Row) -> Iterator[str]:
    """The units of mass and of length that a row of text names, as it spells them."""
    yield from (cell for cell in row.cells if cell != "KG" and re.fullmatch(_ANY, cell, re.I))
    text = _text_of(row)
    for found in _NAMING.finditer(text):
        before = text[: found.start()]
        if _BOTH_CENTRES.search(before) or not _ANOTHER_QUANTITY.search(before):
            yield from re.findall(rf"\b{_ANY}", found["after"] or found["within"], re.I)


def size_of(unit: str, *, is_mass: bool) -> float | None:
    """In tonnes or in metres; None for a unit of the other kind."""
    return tonnes_per(unit) if is_mass else metres_per(unit)


def mentions_a_mass_unit(row: Row) -> bool:
    """Whether a row of text has one other than the tonne, with no number before it."""
    return _A_MENTION.search(_text_of(row)) is not None


def not_followed(row: Row) -> str | None:
    """The rest of a warning, if a row of text in a list of weights says what the reader cannot follow."""
    text = _text_of(row)
    if _ONE_COLUMN_S_UNIT.search(text) and not _BOTH_CENTRES.search(text):
        return "names the unit of one column, which is read from its heading only. Put it there."
    if _OTHER_AXES.search(text):
        return "names an origin or a sign. The centres were read with x forward from the hull's origin, and y to port."
    if _A_MOMENT.search(text):
        return "gives a free-surface moment in words, which was left out. Put it in a column fsm."
    return None


def _text_of(row: Row) -> str:
    return ", ".join(filter(None, row.cells))[:LONGEST_TITLE]
