"""What the labels and the layers of a drawing say."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from hullgeom.converters.contents import Text
from hullgeom.converters.spreadsheet.numbers import UNIT, metres_per
from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.axes import METRES_PER

NUMBER = r"-?\d{1,7}(?:[.,]\d{1,6})?"
UNIT_OR_MARK = rf"(?:{UNIT})\b|'|\""
LONGEST_LABEL = 120
# The same labels are asked about for each candidate view, so the answers for so many are kept.
LABELS_KEPT = 4096
# One label stands for at most so many stations, and a straight line is fitted through at most so many labels.
LONGEST_RANGE, MOST_FITTED = 40, 80

BASELINE = re.compile(r"^(?:b\.? ?/?l\.?|base(?: ?line)?|basis(?:linie|lijn)?|l[ií]nea base|ligne de base|基线)$")
CENTRELINE = re.compile(r"^(?:c\.? ?/?l\.?|l\.?c\.?|℄|cent(?:re|er) ?line|mitte schiff|cruj[ií]a|中心?线?)$")
BODY_PLAN = re.compile(r"body|spantenr|couples|sections|cuadernas|balizas|横剖")
BULWARK = re.compile(r"bull?w|schanzk|pavois|verschansing|amurada|borda falsa|kubu|παραπ|舷墙")
DECK = re.compile(r"deck|\bdk\b|\bdek\b|\bpont\b|cubierta|conv[eé]s|geladak|καταστρ|甲板")
TRANSOM = re.compile(r"transom|spiegel|tableau|espejo|espelho|[尾艉]封板")

SECTION_LAYER = re.compile(r"\b(?:stations?|sections?|stn|sta|st|spant\w*|couples?|cuadernas?|body)\b|横剖")
OTHER_CURVE_LAYER = re.compile(r"water|\b[dl]?wl|butt|\bbtk|knuckle|chine|deck|sheer|profile|grid|水线|纵剖")
EDGE_LAYER = re.compile(r"knuckle|chine|deck|bulw|\bedges?\b|甲板|折角")
ANNOTATION_LAYER = re.compile(
    r"\b(?:dim(?:s|ensions?)?|cotes?|cotas?|bemassung|leaders?|hatch\w*|markers?|construction|unused|viewport|"
    r"title ?block|border|tables?|logo|rudder|propeller|diagonals?)\b|标注|图框"
)

_PREFIXES: dict[Literal["station", "frame", "x"], str] = {
    "station": r"(?:stations?|sections?|sect?|stn|sta|st|ord|no|nr|s)",
    "frame": r"(?:frames?|frm|fr|spt|spant|#)",
    "x": r"x",
}
_PERPENDICULAR = re.compile(r"(?:(a|f)\.? ?p\.?p?|(h|v)\.?l\.?)")
_WATERLINE = r"(?:[dlk]?\.?w\.? ?l\.?|water ?line|z)"
_HEIGHT = re.compile(
    rf"(?P<before>{_WATERLINE})?[ =:_]*\+?(?P<number>{NUMBER}) ?(?P<unit>{UNIT_OR_MARK})?"
    rf"\.? ?(?P<after>{_WATERLINE}|a\.?/?b\.?l?\.?)?"
)
ANY_WATERLINE = re.compile(r"\b[dlk]?\.?w\.? ?l(?:\b|\d)|\dw\.?l\b|water ?line|水线")


class StationLabel(NamedTuple):
    """A station's number, a frame's number, an x, or a perpendicular."""

    kind: Literal["station", "frame", "x", "AP", "FP"]
    value: float = 0.0


class Height(NamedTuple):
    """The number in a waterline's label, and the metres in its unit if it has one."""

    number: float
    unit: float | None


class Fit(NamedTuple):
    """Where labels put the value zero, the distance for each unit of value, and which labels agree."""

    zero: float
    step: float
    agree: Bools


@lru_cache(LABELS_KEPT)
def plain(words: str) -> str:
    """The words in lower case, on one line, and with fractions written out."""
    words = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", words[:LONGEST_LABEL])
    return " ".join(unicodedata.normalize("NFKC", words).translate({0x2044: "/", 0x2212: "-"}).casefold().split())


def number_of(text: str) -> float:
    """The value of a number that is written with a decimal point or a decimal comma."""
    return float(text.replace(",", "."))


def unit_of(text: str | None) -> float | None:
    """The metres in a unit that is spelt out, or written as the mark for feet or inches."""
    return {"'": METRES_PER["ft"], '"': METRES_PER["in"]}.get(text or "") or metres_per(text)


def stations_in(words: str) -> list[StationLabel]:
    """The stations that a label names: `AP`, `ST 1 1/2`, `9,10,11`, `8-12`, `FR 20` or `x=12.5`."""
    text = plain(words)
    without_a_number = re.sub(rf"^{NUMBER} ?[(=/] ?|\)$| ?[(=/] ?{NUMBER}\)?$", "", text)
    if found := _PERPENDICULAR.fullmatch(without_a_number):
        return [StationLabel("AP" if (found[1] or found[2]) in "ah" else "FP")]
    kind: Literal["station", "frame", "x"] = "station"
    for candidate, prefix in _PREFIXES.items():
        if found := re.match(rf"{prefix}[ ._=:]*(?=-?[\d.])", text):
            kind, text = candidate, text[found.end() :]
            break
    return [StationLabel(kind, value) for value in _values_in(text, has_unit=kind == "x")]


def _values_in(text: str, *, has_unit: bool) -> list[float]:
    if found := re.fullmatch(r"(-?)(?:(\d{1,3})[ -])?([1-7])/([248])", text):
        value = int(found[2] or 0) + int(found[3]) / int(found[4])
        return [-value if found[1] else value]
    end = r"\d{1,3}(?:[.,]\d{1,2}| [13]/[24])?"
    if found := re.fullmatch(rf"({end}) ?(?:-|to|\.\.+|÷|~|–) ?({end})", text):
        first, last = sorted(_values_in(found[k], has_unit=False)[0] for k in (1, 2))
        return sorted({first, *map(float, range(math.ceil(first), math.ceil(last))), last})[:LONGEST_RANGE]
    if re.fullmatch(r"\d{1,3}(?: ?[,&+] ?\d{1,3})+", text) and not re.fullmatch(r"\d+,(?:5|50|25|75|0+)", text):
        numbers = [float(number) for number in re.findall(r"\d+", text)]
        if set(np.diff(numbers)) == {1}:
            return numbers
    found = re.fullmatch(rf"({NUMBER}|\.\d{{1,6}}) ?(m|mm)?", text)
    if found is None or (found[2] and not has_unit):
        return []
    return [number_of(found[1]) * METRES_PER[found[2] or "m"]]


def stations_in_a_name(name: str) -> list[StationLabel]:
    """The stations that a layer or a block is named after.

    A bare number is no station, since layers are often numbered.
    """
    text = re.sub(r"(?<=\d)_(?=\d)", ".", re.sub(r"(?<=[a-z])[-_](?=\w)", " ", plain(name)))
    if re.fullmatch(r"[-\d., ]*", text):
        return []
    return stations_in(re.sub(rf"^{_PREFIXES['station']} (?=[af]p)", "", text))


def height_in(words: str) -> Height | None:
    """What a waterline's label says, such as `WL 2 m` or `2500 W.L.`."""
    found = _HEIGHT.fullmatch(plain(words))
    if found is None or not (found["before"] or found["after"] or found["unit"]):
        return None
    return Height(number_of(found["number"]), unit_of(found["unit"]))


def says(texts: Sequence[Text], pattern: re.Pattern[str]) -> list[Text]:
    """The texts that hold a pattern."""
    return [text for text in texts if pattern.search(plain(text.words))]


@lru_cache(LABELS_KEPT)
def is_named(layer: str, pattern: re.Pattern[str]) -> bool:
    """Whether a layer's name holds a pattern. Underscores and digits part its words."""
    return bool(pattern.search(re.sub(r"[_\d]+", " ", plain(layer))))


def line_through(places: Floats, values: Floats, near: float) -> Fit | None:
    """The even scale on which most labels agree within `near`, if two or more do."""
    best, most = None, 1
    tried = np.unique(np.linspace(0, len(places) - 1, MOST_FITTED).astype(int))[: len(places)]
    for i, j in combinations(tried, 2):
        if values[i] != values[j] and abs(places[i] - places[j]) > near:
            step = (places[j] - places[i]) / (values[j] - values[i])
            agree = np.abs(places[i] + (values - values[i]) * step - places) <= near
            if agree.sum() > most and (count := len(set(values[agree].tolist()))) > most:
                best, most = agree, count
    if best is None:
        return None
    step, zero = np.polyfit(values[best], places[best], 1)
    return Fit(float(zero), float(step), best)
