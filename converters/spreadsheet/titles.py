"""The units that the titles and the notes of a list name, as in "All weights in kg" or "Units: t, mm"."""

import re
from collections.abc import Iterator

from hullgeom.converters.spreadsheet.cells import Row
from hullgeom.converters.spreadsheet.numbers import UNIT, is_number, metres_per

POUND, GRAVITY = 0.45359237e-3, 9.80665
_TONNES_PER = {
    r"long[ -]?tons?|lt|l\.t\.?": 2240 * POUND,
    r"short[ -]?tons?": 2000 * POUND,
    r"metric[ -]?ton(?:ne)?s?|tonnes?|tons?|te|tf|mt|t": 1.0,
    r"kilogram(?:me)?s?|kilos?|kg[sf]?": 1e-3,
    r"pounds?|lb[sf]?": POUND,
    r"kips?": 1000 * POUND,
    r"kilonewtons?|kn": 1 / GRAVITY,
    r"newtons": 1e-3 / GRAVITY,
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
    r"(drafts?|draughts?|trim|thickness\w*|plat\w+|soundings?|spacing|speed|change|rise|[ltv]cg|fsm|moments?)\W*$",
    re.I,
)
# A unit just before a number is that figure's, as in "Crane load (kg): 500", unless it is given for all.
_A_FIGURE = re.compile(r"[ :=,]+[-+]?\d[\d.,]*(, |$)")
_FOR_ALL = re.compile(r"\b(all|list|weights|masses|units?|lengths|dimensions|levers|cent(re|er)s|values)\b", re.I)
_MENTIONS_A_MASS_UNIT = re.compile(
    r"(?<!\w)(?<!\d )([kK]g[sf]?|(?<=[-–:] )KG$|(?<=[(\[])LT|kN"
    r"|(?i:kilo(gram(me)?)?s?|lb[sf]?|pounds|kips|(long|short) tons|grams?|(kilo)?newtons|imperial))(?![\w/])"
    r"|千克|公斤|磅"
    # These are too short to be told from other words, so they count only where a unit is expected.
    rf"|(?i:\bunits?\b.* |\b(?:{_QUANTITY})\b.*(\bin |[(\[]))(N|MN|daN|kp|g|kt)(?![\w/])"
)
_MENTIONS_A_LENGTH_UNIT = re.compile(
    r"(?<![\w/])(?<!\d )(?<!\d, )(in )?(mm|cm|ft|feet|inches|(milli|centi)met\w+)(?![\w/^])|毫米|厘米", re.I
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
_A_FACTOR = re.compile(r"\bthousands?\b|(?<![\d ]) *(\bin|\bx|[×*]) *(1[,.]?000(?![\d,.])|10(\^3|³))|['’]000", re.I)
_A_MASS = re.compile(rf"\d ?(?!kn\b)(?i:{MASS_UNIT})(?![\w/·]|\.m)")
_A_MOMENT = re.compile(r"\b(fsm|free.?surface( moments?)?)\W{1,3}(of )?\d", re.I)


def tonnes_per(unit: str) -> float | None:
    """The size of a unit of mass, by any of its spellings."""
    return next((size for names, size in _TONNES_PER.items() if re.fullmatch(names, unit, re.I)), None)


def units_in(row: Row) -> Iterator[str]:
    """The units of mass and of length that a row of text names for the list, as it spells them."""
    if not any(map(is_number, row.cells)):  # In "Speed, 14, kn" the unit is that figure's.
        yield from (cell for cell in row.cells if cell != "KG" and re.fullmatch(_ANY, cell, re.I))
    text = _text_of(row)
    for found in _NAMING.finditer(text):
        before = text[: found.start()]
        if _A_FIGURE.match(text, found.end()) and not _FOR_ALL.search(text, 0, found.end()):
            continue
        if _BOTH_CENTRES.search(before) or not _ANOTHER_QUANTITY.search(before):
            yield from re.findall(rf"\b{_ANY}", found["after"] or found["within"], re.I)


def size_of(unit: str, *, is_mass: bool) -> float | None:
    """The size of a unit, in tonnes or in metres; None for a unit of the other kind."""
    return tonnes_per(unit) if is_mass else metres_per(unit)


def mentions_a_mass_unit(row: Row) -> bool:
    """Whether a row of text has a unit of mass other than the tonne, with no number before it."""
    return _MENTIONS_A_MASS_UNIT.search(_text_of(row)) is not None


def mentions_a_length_unit(row: Row) -> bool:
    """Whether a row of text has a unit of length other than the metre, with no number or other quantity before it."""
    text = _text_of(row)
    return any(not _ANOTHER_QUANTITY.search(text, 0, found.start()) for found in _MENTIONS_A_LENGTH_UNIT.finditer(text))


def mentions_a_mass(row: Row) -> bool:
    """Whether a row has a mass among its words, as in "Crew 12 t"."""
    return any(_A_MASS.search(cell[:LONGEST_TITLE]) for cell in row.cells)


def not_followed(row: Row) -> str | None:
    """The rest of a warning, if a row of text in a list of weights says what the reader cannot follow."""
    text = _text_of(row)
    if _ONE_COLUMN_S_UNIT.search(text) and not _BOTH_CENTRES.search(text):
        return "names the unit of one column, but that was not applied. Put the unit in the column's heading."
    if _OTHER_AXES.search(text):
        return (
            "names an origin or a sign convention, which was not applied. "
            "The centres were read with x forward from the hull's origin, and y to port."
        )
    if _A_FACTOR.search(text):
        return "names a factor, which was not applied. Multiply the cells by it."
    if _A_MOMENT.search(text):
        return "gives a free-surface moment in its text, which was left out. Put it in a column with the heading fsm."
    return None


def _text_of(row: Row) -> str:
    return ", ".join(filter(None, row.cells))[:LONGEST_TITLE]
