"""The unit of an IGES file, from parameters 13 to 15 of its global section (IGES 5.3, 2.2.4.3)."""

import math
import re

from hullgeom.core.findings import Finding

SCALE, FLAG, NAME = 12, 13, 14
DEFAULT_FLAG = 1
METRES_BY_FLAG = {
    1: 0.0254,
    2: 1e-3,
    4: 0.3048,
    5: 1609.344,
    6: 1.0,
    7: 1e3,
    8: 2.54e-5,
    9: 1e-6,
    10: 1e-2,
    11: 2.54e-8,
}
# The names of the specification, the words for them, and the other units that flag 3 is likely to name.
METRES_BY_NAME = {
    "IN|INCH|INCHES": METRES_BY_FLAG[1],
    "MM|MILLIMET(ER|RE)S?": METRES_BY_FLAG[2],
    "FT|FOOT|FEET": METRES_BY_FLAG[4],
    "MI|MILES?": METRES_BY_FLAG[5],
    "M|MET(ER|RE)S?": METRES_BY_FLAG[6],
    "KM|KILOMET(ER|RE)S?": METRES_BY_FLAG[7],
    "MILS?": METRES_BY_FLAG[8],
    "UM|MICRONS?|MICROMET(ER|RE)S?": METRES_BY_FLAG[9],
    "CM|CENTIMET(ER|RE)S?": METRES_BY_FLAG[10],
    "UIN|MICROINCH(ES)?": METRES_BY_FLAG[11],
    "DM|DECIMET(ER|RE)S?": 0.1,
    "YD|YARDS?": 0.9144,
}

_STRING = re.compile(r" *(\d+)H")


def stated_unit(content: bytes) -> tuple[float | None, tuple[Finding, ...]]:
    """The metres of the real ship in one unit of a file in lines of 80 columns, and any doubts about that."""
    text = "".join(line[:72].decode("latin-1") for line in content.splitlines() if line[72:73] == b"G")
    parameters = [*_parameters(text), *[""] * (NAME + 1)]
    metres, doubts = _unit(_number(parameters[FLAG]), parameters[NAME].upper())
    if (scale := _number(parameters[SCALE])) > 0 and scale != 1:
        metres = (metres or 1.0) / scale
        doubts.append(
            f"The file's model space scale of {scale:g} was applied, so one of its units is {metres:g} m. "
            "If the model is at full size, give its unit with --units. The scale is then ignored."
        )
    return metres, tuple(Finding("units", "warning", doubt) for doubt in doubts)


def _unit(flag: float, name: str) -> tuple[float | None, list[str]]:
    named = next((metres for pattern, metres in METRES_BY_NAME.items() if re.fullmatch(pattern, name)), None)
    if not flag and not name:
        return METRES_BY_FLAG[DEFAULT_FLAG], []
    if flag in METRES_BY_FLAG:
        metres = METRES_BY_FLAG[int(flag)]
        doubt = (
            f'The file\'s unit flag {flag:g} means {metres:g} m, but it names its unit "{name}". The flag was '
            "followed, as IGES requires. If the name is right, give --units."
        )
        return metres, [] if named in (None, metres) else [doubt]
    doubt = (
        f'The file\'s unit, "{name[:40]}" with the flag {flag:g}, is not known, so metres were assumed. '
        "If it is another, give --units or --scale."
    )
    return named, [] if named else [doubt]


def _parameters(text: str) -> list[str]:
    """The fields of the global section. A string is written with its length, and may hold the delimiter."""
    text = text.lstrip()
    delimiter = text[2:3] if text.startswith("1H") else ","
    fields, start = [], 0
    while start < len(text) and delimiter:
        string = _STRING.match(text, start)
        start, least_end = (string.end(), string.end() + int(string[1])) if string else (start, start)
        if (end := text.find(delimiter, least_end)) < 0:
            end = len(text)
        fields.append(text[start : least_end if string else end].strip())
        start = end + 1
    return fields


def _number(field: str) -> float:
    """The value of a field, or zero if it has none."""
    try:
        value = float(field.upper().replace("D", "E").replace(" ", ""))
    except ValueError:
        return 0.0
    return value if math.isfinite(value) else 0.0
