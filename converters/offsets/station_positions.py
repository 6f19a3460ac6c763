"""The x of each station, whether the table gives positions or station numbers."""

from typing import Literal, NamedTuple

import numpy as np

from hullgeom.converters.offsets.ranks import rising_order
from hullgeom.converters.offsets.stated_figures import StatedLength, StatedParticulars
from hullgeom.converters.offsets.station_names import StationName
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.spreadsheet.cells import Worksheet, quoted
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold

CUSTOMARY_INTERVALS = (10, 20)
# Stations may go on past the fore perpendicular by this share of the length.
PAST_THE_END = 0.08
# A stated length agrees with a given one within this share, which allows for its rounding.
SAME_LENGTH = 5e-3

AFT, FORE = ("aft_perpendicular", "stern"), ("fore_perpendicular", "stem")


class StationPlaces(NamedTuple):
    """The x of each station in metres, in the table's own axes; None for one that has no known position.

    Attributes:
        unit: The metres in the unit that was only assumed for them, if one was.
        lpp: The length between perpendiculars, if it was taken from the sheet.
        is_reversed: The table's own labels show that it counts from the bow.
    """

    x: list[float | None]
    findings: list[Finding]
    unit: float | None = None
    lpp: float | None = None
    is_reversed: bool = False


def is_customary(numbers: Floats) -> bool:
    """Whether numbers run from 0 to 10 or 20, as stations do, with perhaps a few beyond."""
    if not len(numbers) or 0 not in numbers:
        return False
    return any(n in numbers and max(numbers.max() - n, -numbers.min()) <= PAST_THE_END * n for n in CUSTOMARY_INTERVALS)


def place_stations(
    sheet: Worksheet, names: list[StationName], options: TableOptions, stated: StatedParticulars
) -> StationPlaces:
    """The positions of a table's stations, which are given once each and in the table's order."""
    terms = frozenset().union(*(name.terms for name in names))
    if options.stations_at:
        return _as_given(sheet, names, options)
    if any(name.x is not None for name in names):
        return _by_positions(names, options, terms)
    if "frame" in terms and "station" not in terms:
        raise InputError(
            f"{sheet.place(*names[0].cell)}: the stations are frame numbers, whose spacing is not known. "
            'Add a column "x" with the position of each frame, or give the positions with --stations-at.'
        )
    numbers = np.array([name.number for name in names if name.number is not None])
    has_a_length = options.lpp is not None or stated.lpp is not None or stated.station_spacing is not None
    if terms & {"station", "number"} or any(name.end for name in names) or (has_a_length and is_customary(numbers)):
        return _by_numbers(sheet, names, options, stated)
    if options.lpp is not None and _are_counted(numbers) and np.ptp(numbers) * (names[0].unit or 1) < options.lpp / 2:
        return _by_numbers(sheet, names, options, stated)
    return _as_distances(sheet, names, numbers)


def _are_counted(numbers: Floats) -> bool:
    return len(numbers) > 2 and bool(np.abs(np.diff(numbers)).max() == 1)


def _as_given(sheet: Worksheet, names: list[StationName], options: TableOptions) -> StationPlaces:
    figures = [name.number if name.x is None else name.x for name in names]
    order = rising_order(figures)
    if _runs_aft([names[k] for k in order], options):
        order.reverse()
    numbered = [k for k in order if figures[k] is not None or "perpendicular" in names[k].end]
    if len(options.stations_at) not in (len(order), len(numbered)):
        raise InputError(
            f"{sheet.name} has {counted(len(order), 'station')}, from {quoted(names[order[0]].text)} to "
            f"{quoted(names[order[-1]].text)}, but --stations-at gives {len(options.stations_at)}. "
            "Give one x for each station."
        )
    given = dict(zip(order if len(options.stations_at) == len(order) else numbered, options.stations_at, strict=True))
    return StationPlaces([options.forward * given[k] if k in given else None for k in range(len(names))], [])


def _runs_aft(rising: list[StationName], options: TableOptions) -> bool:
    """Whether the numbers rise towards the stern: by the labels of the ends, or else as the user says."""
    for k, name in enumerate(rising):
        if name.end in AFT + FORE and 2 * k != len(rising) - 1:
            return (name.end in FORE) == (2 * k < len(rising) - 1)
    return options.forward < 0


def _by_positions(names: list[StationName], options: TableOptions, terms: frozenset[str]) -> StationPlaces:
    ends = {"aft_perpendicular": 0.0, "fore_perpendicular": options.lpp}
    is_mixed = all(name.x is None or name.number is None for name in names)
    x = [name.x for name in names]
    for k, name in enumerate(names):
        if name.x is None and is_mixed:
            x[k] = 0.0 if name.number == 0 else ends.get(name.end)
    assumed = next((name.unit for name in names if name.x and not name.names_its_unit), None)
    placed = sorted((at, k) for k, at in enumerate(x) if at is not None)
    are_aft = ["runs_aft" in name.terms and placed[0][0] + placed[-1][0] > 0 for name in names]
    if not any(are_aft) and _runs_aft([names[k] for _, k in placed], options):
        are_aft = [True] * len(names)
    if options.forward < 0 or not any(are_aft):
        return StationPlaces(x, [], assumed)
    start = options.lpp if "fore_perpendicular" in terms and options.lpp else 0.0
    x = [start - at if is_aft and at is not None else at for at, is_aft in zip(x, are_aft, strict=True)]
    message = "The table measures its distances towards the stern, so x was reversed. To move x = 0, give --origin."
    return StationPlaces(x, [Finding("stations", "note", message)], assumed, is_reversed=True)


def _as_distances(sheet: Worksheet, names: list[StationName], numbers: Floats) -> StationPlaces:
    if (unit := names[0].unit) is None:
        raise InputError(
            f"{sheet.place(*names[-1].cell)}: the table is in feet and inches, but {quoted(names[-1].text)} has no "
            "unit. Give --units in or --units ft for such numbers, or --lpp if they are station numbers."
        )
    findings = []
    if _are_counted(numbers):
        message = (
            f"The stations {numbers.min():g} to {numbers.max():g} have no heading, and were taken as distances. If "
            'they are station numbers, give --lpp or --stations-at. If they are distances, give them the heading "x".'
        )
        findings.append(Finding("stations", "warning", message))
    return StationPlaces([None if name.number is None else name.number * unit for name in names], findings, unit)


def _by_numbers(
    sheet: Worksheet, names: list[StationName], options: TableOptions, stated: StatedParticulars
) -> StationPlaces:
    names = _with_a_lettered_end(names)
    rising = [names[k] for k in rising_order([name.number for name in names])]
    is_from_the_bow = _runs_aft(rising, options)
    near, far = (FORE, AFT) if is_from_the_bow else (AFT, FORE)
    first, last, numbers = _perpendiculars(rising, near, far)
    aft, fore = (last, first) if is_from_the_bow else (first, last)
    lpp, findings = _length(sheet, names[0], last - first, options, stated)
    plain = [name.number for name in names if name.number is not None]
    if plain and "ratio" not in names[0].terms:
        ends = {name.end for name in names}
        lettered = [name for name in names if name.number == last and name.text.isalpha() and not name.end]
        are_reached = (min(plain) <= 0 or ends & set(near)) and (max(plain) >= last or ends & set(far))
        is_sure = first == 0 and last in CUSTOMARY_INTERVALS and are_reached and not lettered
        message = "".join(f"{quoted(name.text)} was taken as station {last:g}. " for name in lettered) + (
            f"Station {aft:g} was taken as the aft perpendicular and station {fore:g} as the forward perpendicular. "
            "If that is wrong, label the right stations AP and FP, or give distances under the heading x."
        )
        findings.insert(0, Finding("stations", "note" if is_sure else "warning", message))
    every = (numbers.get(name.end) if name.number is None else name.number for name in names)
    x = [None if number is None else options.forward * lpp * (number - aft) / (fore - aft) for number in every]
    return StationPlaces(x, findings, lpp=lpp if options.lpp is None else None, is_reversed=is_from_the_bow)


def _with_a_lettered_end(names: list[StationName]) -> list[StationName]:
    """The names, with a letter that follows station 9 or 19 as the last station."""
    *_, before, last = [names[0], *(names[k] for k in rising_order([name.number for name in names]))]
    if last.number is not None or last.end or before.number is None or before.number + 1 not in CUSTOMARY_INTERVALS:
        return names
    return [name._replace(number=before.number + 1) if name is last else name for name in names]


def _perpendiculars(
    rising: list[StationName], near: tuple[str, str], far: tuple[str, str]
) -> tuple[float, float, dict[str, float]]:
    """The numbers of the two perpendiculars, the lower first, and that of each end which has a place.

    A transom or a stem stands for its perpendicular only where no other station does.
    """
    plain = np.array([name.number for name in rising if name.number is not None])
    labelled = {name.end: name.number for name in rising if name.end}
    if not len(plain) or "ratio" in rising[0].terms:
        first, last = 0.0, 100.0 if plain.max(initial=0) > 2 else 1.0
    elif plain.min() == 1 and plain.max() - 1 in CUSTOMARY_INTERVALS and not labelled:
        first, last = 1.0, float(plain.max())
    elif plain.min() == -plain.max() and np.ptp(plain) in CUSTOMARY_INTERVALS:
        first, last = float(plain.min()), float(plain.max())
    else:
        customary = [n for n in CUSTOMARY_INTERVALS if n <= plain.max() <= n * (1 + PAST_THE_END)]
        # A table may leave out its pointed ends: 0 to 9.75, or 1 to 9.
        short = [n for n in CUSTOMARY_INTERVALS if n - 1 < plain.max() < n or plain.min() + plain.max() == n]
        first, last = 0.0, float([*customary, *short, max(int(plain.max()), 1)][0])
        ends = [name.end for name in rising]
        if end := far[0] if far[0] in ends else far[1] if far[1] in ends and not customary else None:
            before = [name.number for name in rising[: ends.index(end)] if name.number is not None]
            last = float(int(max(before, default=0)) + 1)
    if (number := labelled.get(near[0])) is not None and number < last:
        first = number
    if (number := labelled.get(far[0])) is not None and number > first:
        last = number
    numbers = {near[0]: first, far[0]: last, "midship": (first + last) / 2}
    if near[0] not in labelled and not (plain <= first).any():
        numbers[near[1]] = first
    if far[0] not in labelled and not (plain >= last).any():
        numbers[far[1]] = last
    return first, last, numbers


def _length(
    sheet: Worksheet, first: StationName, intervals: float, options: TableOptions, stated: StatedParticulars
) -> tuple[float, list[Finding]]:
    """The length between perpendiculars: as the user gives it, or else as the sheet does."""
    source: StatedLength | None = stated.lpp
    if source is None and (spacing := stated.station_spacing):
        source = spacing._replace(metres=spacing.metres * intervals)
    if source is None:
        if options.lpp is None:
            raise InputError(
                f"{sheet.place(*first.cell)}: the table gives station numbers, but not the ship's length. "
                "Give the length between perpendiculars with --lpp, or each x with --stations-at. "
                "If the numbers are distances, give them the heading x."
            )
        return options.lpp, []
    says = f"{sheet.name}, row {source.row} makes the length between perpendiculars {source.metres:g} m"
    if options.lpp is None:
        severity: Literal["note", "warning"] = "note" if source.has_a_unit else "warning"
        return source.metres, [
            Finding("stations", severity, f"{says}, which was used. To set another length, give --lpp.")
        ]
    if abs(source.metres / options.lpp - 1) > SAME_LENGTH:
        return options.lpp, [Finding("stations", "warning", f"{says}, but --lpp was used. Check which is right.")]
    return options.lpp, []


def on_unplaced_stations(sheet: Worksheet, names: list[StationName]) -> list[Finding]:
    """A warning of stations that have offsets and no position."""
    if not names:
        return []
    places = fold(f"{quoted(name.text)} ({sheet.cell(*name.cell)})" for name in names)
    message = (
        f"{sheet.name} gives no position for {places}, so those offsets were left out. "
        'Give the x of every station with --stations-at, or add a column "x".'
    )
    return [Finding("stations", "warning", message)]
