"""From a reading to the wireframe that is lofted."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from hullgeom.converters.lines_plan.read.reading import Reading, ViewKind
from hullgeom.converters.lines_plan.read.tops import camber_of, deck_point, is_an_edge, led_to, shell_of, stopping_short
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.wireframe.joining import joined
from hullgeom.geometry.wireframe.polylines import beyond, crossings_of, distances, resampled, swept_area
from hullgeom.geometry.wireframe.wires import Level, Wireframe

# As shares of the body plan's size: the pieces of one curve meet within the first; a point within the second of the
# centreline is on it; and the two sides of a section are alike within the third.
GAP, ON_THE_CENTRELINE, ALIKE = 2e-3, 2e-4, 2e-3
# A section whose top is within this share of the depth of the deck line is left as it is drawn.
AT_THE_DECK = 1e-3
# A curve that starts off the centreline above this share of its height is no half section, but a demihull's.
HIGH_UP = 0.5
# More sections than this add time and nothing else. Each counts as telling at least this much, which spreads them.
MOST_SECTIONS, EVENLY = 50, 2e-3


def wireframe_of(reading: Reading) -> tuple[Wireframe, list[Finding]]:
    """The wireframe of a reading, and the findings on making it.

    Half sections are led in to the centreline and up to the deck. Whole ones are taken as they are.
    """
    drawn: defaultdict[float, list[Floats]] = defaultdict(list)
    for curve in reading.of(Role.STATION, ViewKind.BODY):
        drawn[curve.position or 0.0].append(curve.in_ship)
    size = float(np.ptp(np.concatenate([line for lines in drawn.values() for line in lines]), axis=0).max())
    sheers, profile = reading.lines(Role.DECK, ViewKind.PROFILE), reading.lines(Role.PROFILE, ViewKind.PROFILE)
    wires = Wireframe(
        {x: drawn[x] for x in sorted(drawn)},
        _levels(reading, Role.WATERLINE, ViewKind.PLAN, size),
        [
            *_levels(reading, Role.BUTTOCK, ViewKind.PROFILE, size),
            *((0.0, line) for line in joined(profile, GAP * size / 10)),
        ],
        sheers,
        reading.lines(Role.DECK, ViewKind.PLAN),
    )
    with_all_edges = replace(
        wires,
        sheers=[*sheers, *profile, *joined(reading.lines(Role.KNUCKLE, ViewKind.PROFILE), GAP * size / 10)],
        plans=[*wires.plans, *joined(reading.lines(Role.KNUCKLE, ViewKind.PLAN), GAP * size / 10)],
    )
    if reading.is_whole or sum(_is_lopsided(lines, size) for lines in drawn.values()) > len(drawn) / 4:
        return _whole(with_all_edges, size), []
    halves = {x: _half(lines, size) for x, lines in wires.sections.items()}
    halves = {x: lines for x, lines in halves.items() if lines}
    if reading.is_cut or any(_is_a_body_apart(line, size) for lines in halves.values() for line in lines):
        return _whole(_mirrored(replace(with_all_edges, sections=halves)), size), []
    halves = {x: [_led_in(line, size) for line in lines] for x, lines in halves.items()}
    halves = thinned(halves)
    halves, camber = _opened(halves, reading)
    halves, findings = _up_to_the_deck(halves, sheers)
    if camber:
        message = (
            f"The deck was given the camber of {camber:.3g} m that the drawing shows. To change it, give --camber."
        )
        findings.append(Finding("capped", "note", message))
    transoms = [_led_in(line, size) for line in _half(reading.lines(Role.TRANSOM, ViewKind.BODY), size)]
    return replace(with_all_edges, sections=halves, camber=camber, transom=transoms[0] if transoms else None), findings


def thinned(sections: dict[float, list[Floats]]) -> dict[float, list[Floats]]:
    """The sections thinned to at most `MOST_SECTIONS`.

    Those that their neighbours foretell best are left out. The check still uses all.
    """
    x = np.array(list(sections))
    rows = np.array(
        [(sum(map(swept_area, lines)), lines[0][0, 1], *lines[-1][-1], len(lines)) for lines in sections.values()]
    )
    rows /= np.maximum(np.abs(rows).max(axis=0), 1e-300)
    while len(x) > MOST_SECTIONS:
        share = ((x[1:-1] - x[:-2]) / (x[2:] - x[:-2]))[:, None]
        news = np.abs(rows[:-2] + share * (rows[2:] - rows[:-2]) - rows[1:-1]).max(axis=1) + EVENLY
        dullest = int((news * (x[2:] - x[:-2])).argmin()) + 1
        x, rows = np.delete(x, dullest), np.delete(rows, dullest, axis=0)
    return {at: sections[at] for at in x.tolist()}


def _levels(reading: Reading, role: Role, kind: ViewKind, size: float) -> list[Level]:
    lines: defaultdict[float, list[Floats]] = defaultdict(list)
    for curve in reading.of(role, kind):
        lines[curve.position or 0.0].append(curve.in_ship)
    return [(level, line) for level in sorted(lines) for line in joined(lines[level], GAP * size / 10)]


def _side(lines: list[Floats], sense: int, size: float) -> list[Floats]:
    return [part for line in lines for part in beyond(line * (sense, 1), 0, 0.0, 1, ON_THE_CENTRELINE * size / 10)]


def _is_lopsided(lines: list[Floats], size: float) -> bool:
    """Whether a section is drawn on both sides, and they differ."""
    port, starboard = (_side(lines, sense, size) for sense in (1, -1))
    if (
        not port
        or not starboard
        or min(np.concatenate(side)[:, 0].max() for side in (port, starboard)) < 10 * ALIKE * size
    ):
        return False
    return any(
        distances(resampled(line, 20), [_led_in(part, size) for part in other]).max() > ALIKE * size
        for one, other in ((port, starboard), (starboard, port))
        for line in one
    )


def _half(lines: list[Floats], size: float) -> list[Floats]:
    """The curves of the side that has more, each running upward, from the keel up."""
    sides = [joined(_side(lines, sense, size), GAP * size / 10) for sense in (1, -1)]
    fuller = max(sides, key=lambda side: sum(abs(swept_area(line)) for line in side))
    pieces = [piece for line in fuller for piece in beyond(line, 0, 0.0, 1, ON_THE_CENTRELINE * size / 10)]
    pieces = [piece if swept_area(piece) >= 0 else piece[::-1] for piece in pieces]
    stacked: list[Floats] = []
    for piece in sorted(pieces, key=lambda piece: float(piece[0, 1])):
        if stacked and stacked[-1][-1, 0] > 0 and np.abs(piece[0] - stacked[-1][-1]).max() < 15 * GAP * size:
            stacked[-1] = np.vstack([stacked[-1], piece[1:]])
        elif np.ptp(piece[:, 1]) > 0:
            stacked.append(piece)
    return stacked


def _is_a_body_apart(line: Floats, size: float) -> bool:
    """Whether a curve closes on itself, or hangs from two high ends, clear of the centreline."""
    low, high = line[:, 1].min(), line[:, 1].max()
    return bool(
        line[:, 0].min() > 10 * ON_THE_CENTRELINE * size and line[[0, -1], 1].min() > low + HIGH_UP * (high - low)
    ) or bool(np.array_equal(line[0], line[-1]) and line[0, 0] > 0)


def _led_in(line: Floats, size: float) -> Floats:
    """A half section with the flat of the bottom, and with its ends exactly on the centreline."""
    line = line.copy()
    for end in (0, -1):
        if line[end, 0] < (ON_THE_CENTRELINE if end == 0 else 10 * ON_THE_CENTRELINE) * size:
            line[end, 0] = 0
    return np.vstack([[0, line[0, 1]], line]) if line[0, 0] > 0 else line


def _mirrored(wires: Wireframe) -> Wireframe:
    def both(lines: list[Floats], factors: tuple[int, int]) -> list[Floats]:
        return [*lines, *(line * factors for line in lines)]

    return replace(
        wires,
        sections={x: both(lines, (-1, 1)) for x, lines in wires.sections.items()},
        waterlines=[(z, image) for z, line in wires.waterlines for image in both([line], (1, -1))],
        buttocks=[*wires.buttocks, *((-y, line) for y, line in wires.buttocks if y)],
        plans=both(wires.plans, (1, -1)),
    )


def _whole(wires: Wireframe, size: float) -> Wireframe:
    sections = {x: joined(lines, ON_THE_CENTRELINE * size / 10) for x, lines in wires.sections.items()}
    return replace(wires, sections=sections, is_exact=True)


def _opened(sections: dict[float, list[Floats]], reading: Reading) -> tuple[dict[float, list[Floats]], float]:
    """The sections without their decks, and the camber.

    Flat decks are left to the loft. Where only a few sections have their deck drawn, it gives the camber of all.
    """
    shells = {x: lines[-1] for x, lines in sections.items()}
    half_breadth = max(float(line[:, 0].max()) for line in shells.values())
    tops = np.array([deck_point(line) for line in shells.values()])
    decks = [
        part
        for line in reading.lines(Role.DECK, ViewKind.BODY)
        for sense in (1, -1)
        for part in beyond(line * (sense, 1), 0, 0.0, 1)
    ]
    decked = {x: line for x, line in shells.items() if line[-1, 0] == 0 and deck_point(line)[0] > 0}
    are_flat = all(abs(line[-1, 1] - deck_point(line)[1]) < AT_THE_DECK * half_breadth for line in decked.values())
    if 2 * len(decked) > len(shells) and not are_flat:
        return sections, 0.0
    opened = dict(sections)
    for x, line in decked.items():
        edge = len(shell_of(line)) - 1
        if (
            line[-1, 1] - line[edge, 1] < line[edge, 0] / 4
            and line[edge, 1] > np.min(tops[tops[:, 0] > 0, 1]) - np.ptp(tops[:, 1]) - 1e-9
        ):
            opened[x] = [*sections[x][:-1], line[: edge + 1]]
            decks.append(line[edge:])
    sheers = reading.lines(Role.DECK, ViewKind.PROFILE)
    decks = [deck for deck in decks if camber_of(deck, tops, half_breadth) and not is_an_edge(deck, shells, sheers)]
    return opened, max((camber_of(deck, tops, half_breadth) for deck in decks), default=0.0)


def _up_to_the_deck(
    sections: dict[float, list[Floats]], sheers: list[Floats]
) -> tuple[dict[float, list[Floats]], list[Finding]]:
    """The sections with each open one ending at the deck line, and a warning on any that were guessed.

    Where no deck line is drawn, one that stops short ends with its neighbours.
    """
    shells = {x: lines[-1] for x, lines in sections.items()}
    depth = float(np.ptp(np.concatenate(list(shells.values()))[:, 1]))
    short, led, guessed = stopping_short(shells), {}, []
    for x, lines in sections.items():
        heights = crossings_of(sheers, 0, x, depth / 50)
        top = lines[-1][-1]
        if top[0] == 0 or (np.abs(heights - top[1]) < AT_THE_DECK * depth).any():
            height = top[1]
        elif len(heights):
            height = heights[-1]
        else:
            height = short.get(x, top[1])
            if x in short:
                guessed.append(f"{x:.4g}")
        shell = led_to(lines[-1], float(height))
        if shell is not None or len(lines) > 1:
            led[x] = lines[:-1] if shell is None else [*lines[:-1], shell]
    if not guessed:
        return led, []
    message = (
        f"The sections at x = {fold(guessed)} stop at the flat of side, and no deck line is drawn there. "
        "Each was extended up to the top of the lower of its two neighbours. If that is wrong, give --deck-edge."
    )
    return led, [Finding("capped", "warning", message)]
