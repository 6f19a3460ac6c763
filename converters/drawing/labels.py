"""What the words in a drawing say: stations, waterlines and particulars."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from hullgeom.arguments import Bools, Floats
from hullgeom.converters.contents import Text
from hullgeom.converters.offsets.numbers import UNIT, metres_per
from hullgeom.geometry.frame import METRES_PER

NUMBER = r"-?\d{1,7}(?:[.,]\d{1,6})?"
LONGEST_LABEL = 120
MOST_FITTED = 80
# A length without a unit is in millimetres above these values: a waterline's height, and a ship's length or breadth.
HIGHEST_WATERLINE, LONGEST_SHIP = 150, 600

_KINDS: dict[Literal["station", "frame", "x"], str] = {
    "station": r"(?:stations?|sections?|sect?|stn|sta|st|ord|no|nr|s)",
    "frame": r"(?:frames?|frm|fr|spt|spant|#)",
    "x": r"x",
}
_PERPENDICULAR = re.compile(r"(?:(a|f)\.? ?p\.?p?|(h|v)\.?l\.?)")
_WATERLINE = r"(?:[dlk]?\.?w\.? ?l\.?|waterline|z)"
_HEIGHT = re.compile(
    rf"(?P<before>{_WATERLINE})?[ =:_]*\+?(?P<number>{NUMBER}) ?(?P<unit>{UNIT}|')?"
    rf"\.? ?(?P<after>{_WATERLINE}|a\.?/?b\.?l?\.?)?"
)
BASELINE = re.compile(r"b\.? ?/?l\.?|base ?(?:line)?|basis|basislinie")
CENTRELINE = re.compile(r"^(?:c\.? ?/?l\.?|cent(?:re|er) ?line)$")
BODY_PLAN = re.compile(r"body|spantenri|couples|sections")
BULWARK = re.compile(r"bulw|schanzk|pavois|verschansing|amurada|παραπ")
DECK = re.compile(r"deck|\bdk\b|\bdek\b|\bpont\b|cubierta|καταστρ")
PARTICULARS = {
    "lpp": r"l[ ._]?p\.?p\.?|l[ ._]?b\.?p\.?|length,? (?:b\.?p\.?|p\.?p\.?|(?:between|betw?\.?) perp\w*\.?)",
    "breadth": r"(?:moulded |molded )?(?:breadth|beam)(?:,? \(?(?:moulded|molded|mld\.?|overall|max\.?)\)?)?"
    r"|b(?:mld)?(?= ?[=:])",
}


class Station(NamedTuple):
    """A station's number, a frame's number, an x, or a perpendicular."""

    kind: Literal["station", "frame", "x", "AP", "FP"]
    value: float = 0.0


def plain(words: str) -> str:
    """In lower case, on one line, and with fractions written out."""
    words = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", words[:LONGEST_LABEL])
    return " ".join(unicodedata.normalize("NFKC", words).translate({0x2044: "/", 0x2212: "-"}).casefold().split())


def stations_in(words: str) -> list[Station]:
    """The stations that a label names: `AP`, `ST 1 1/2`, `9,10,11`, `8-12`, `FR 20` or `x=12.5`."""
    text = plain(words)
    if found := _PERPENDICULAR.fullmatch(re.sub(rf"^{NUMBER} ?[(=] ?|\)$| ?[(=] ?{NUMBER}\)?$", "", text)):
        return [Station("AP" if (found[1] or found[2]) in "ah" else "FP")]
    kind: Literal["station", "frame", "x"] = "station"
    for own, prefix in _KINDS.items():
        if found := re.match(rf"{prefix}[ ._=:]*(?=-?[\d.])", text):
            kind, text = own, text[found.end() :]
            break
    if found := re.fullmatch(r"(-?)(?:(\d{1,3})[ -])?([1-7])/([248])", text):
        return [Station(kind, (-1 if found[1] else 1) * (int(found[2] or 0) + int(found[3]) / int(found[4])))]
    if found := re.fullmatch(r"(\d{1,3}) ?(?:-|to|\.\.+|÷|~|–) ?(\d{1,3})", text):
        return [Station(kind, k) for k in range(int(found[1]), int(found[2]) + 1)][:40]
    if re.fullmatch(r"\d{1,3}(?: ?[,&+] ?\d{1,3})+", text) and not re.fullmatch(r"\d+,(?:5|50|25|75|0+)", text):
        numbers = [int(each) for each in re.findall(r"\d+", text)]
        if set(np.diff(numbers)) == {1}:
            return [Station(kind, number) for number in numbers]
    if found := re.fullmatch(
        rf"({NUMBER}|\.\d{{1,6}}) ?(m|mm)?" if kind == "x" else rf"({NUMBER}|\.\d{{1,6}})()", text
    ):
        return [Station(kind, float(found[1].replace(",", ".")) * METRES_PER.get(found[2] or "m", 1))]
    return []


def stations_in_a_name(name: str) -> list[Station]:
    """Those that a layer or a block is named after. A bare number is no station, since layers are often numbered."""
    text = re.sub(r"(?<=\d)_(?=\d)", ".", re.sub(r"(?<=[a-z])[-_](?=\w)", " ", plain(name)))
    return [] if re.fullmatch(r"[-\d., ]*", text) else stations_in(re.sub(rf"^{_KINDS['station']} (?=[af]p)", "", text))


def height_in(words: str) -> tuple[float, float | None] | None:
    """The number in a waterline's label, and the metres in its unit if it has one."""
    found = _HEIGHT.fullmatch(plain(words))
    if found is None or not (found["before"] or found["after"] or found["unit"]):
        return None
    return float(found["number"].replace(",", ".")), METRES_PER["ft"] if found["unit"] == "'" else metres_per(
        found["unit"]
    )


def says(texts: Sequence[Text], pattern: re.Pattern[str]) -> list[Text]:
    """The texts that hold a pattern."""
    return [text for text in texts if pattern.search(plain(text.words))]


def particular(texts: Sequence[Text], key: str) -> float | None:
    """A length that the drawing states, in metres: after its name, or in the next cells to the right."""
    name = rf"(?<!half[ -])\b(?:{PARTICULARS[key]})"
    stated = re.compile(
        rf"{name}[ .:=]*(?:[(\[](?P<first>{UNIT})[)\]])?[ .:=]*(?P<number>{NUMBER})(?![-/\d]) ?(?P<unit>{UNIT}\b|')?"
    )
    for text in [each for each in texts if re.search(name, each.words.casefold())][:MOST_FITTED]:
        row = [
            each
            for each in texts
            if abs(each.middle[1] - text.middle[1]) < text.height / 2 and each.middle[0] > text.middle[0]
        ]
        after = " ".join(each.words for each in sorted(row, key=lambda each: each.middle[0])[:3])
        for line in (*text.words.splitlines(), f"{text.words} {after}"):
            if (found := stated.search(plain(line))) and (number := float(found["number"].replace(",", "."))) > 0:
                unit = METRES_PER["ft"] if found["unit"] == "'" else metres_per(found["unit"] or found["first"])
                return number * (unit or (0.001 if number > LONGEST_SHIP else 1))
    return None


def line_through(places: Floats, values: Floats, near: float) -> tuple[float, float, Bools] | None:
    """The place of the value zero and the distance for each unit, on which most labels agree, and those labels."""
    best, most = None, 1
    spread = np.unique(np.linspace(0, len(places) - 1, MOST_FITTED).astype(int))[: len(places)]
    for i, j in combinations(spread, 2):
        if values[i] != values[j] and abs(places[i] - places[j]) > near:
            step = (places[j] - places[i]) / (values[j] - values[i])
            agree = np.abs(places[i] + (values - values[i]) * step - places) <= near
            if (count := len(np.unique(values[agree]))) > most:
                best, most = agree, count
    if best is None:
        return None
    step, zero = np.polyfit(values[best], places[best], 1)
    return float(zero), float(step), best
