"""Offsets that look mistyped: one other value would make the hull fair both round the section and along the ship."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, counted, fold
from hullgeom.geometry.fairing.residuals import Family, along_the_ship, round_the_sections
from hullgeom.geometry.lines import Section

# As shares of the greatest half-breadth: a point nearer to the fair curve than the first is not pointed out, unless its
# number is off by the second; and the third is rounding.
SMALLEST, GROSS, ROUNDING = 4e-3, 0.1, 2e-4
# The correction must be so many times what it leaves unexplained in both families of residuals, or in one alone.
CLEARER, ALONE = 1.5, 8.0
# The logarithm of the odds against a chance fit must reach the first, and more in a table of more points than usual,
# which has more chances. The sample tables stay below it.
ODDS, PER_POINT, USUAL_POINTS = 9.5, 2.0, 400
# Between a wrong y and a wrong z, the nearness of a slip of one digit counts this much.
SLIP = 4.0
# A point of a named line is pointed out if it is off by this share of the half-breadth.
SPIKE = 0.02
# A point counts as moving a residual if that takes more than this share of its move.
MOVED = 0.02
ROUNDS, MOST_LISTED = 4, 20


class Suspect(NamedTuple):
    """An offset that looks mistyped.

    It has its section's number, its point's, its axis (0 for y and 1 for z), and the value that it likely should have.
    """

    section: int
    point: int
    axis: int
    likely: float


def suspects_of(sections: Sequence[Section]) -> list[Suspect]:
    """The offsets that look mistyped. The sections are in the order of their x, with positive half-breadths."""
    found: list[Suspect] = []
    size = max(float(section.points[:, 0].max()) for section in sections)
    if not (len(sections) > 3 and size > 0):
        return found
    for _ in range(ROUNDS):
        mended = corrected(sections, found)
        axes = (0,) if all(section.sampled for section in mended) else (0, 1)
        ranked = sorted((scored for axis in axes for scored in _ranked(mended, axis, size)), reverse=True)
        known = len(found)
        for _, suspect in ranked:  # An error taints its neighbours, so they wait for the next round.
            is_new = not any(suspect[:2] == other[:2] for other in found)
            if is_new and not any(abs(suspect.section - other.section) < 3 for other in found[known:]):
                found.append(suspect)
        if len(found) == known:
            break
    return sorted(found)


def corrected(sections: Sequence[Section], suspects: Sequence[Suspect]) -> list[Section]:
    """Copies of the sections with the likely values in place of the suspect ones."""
    copies = [replace(section, points=section.points.copy()) for section in sections]
    for suspect in suspects:
        copies[suspect.section].points[suspect.point, suspect.axis] = suspect.likely
    return copies


def spikes(x: Floats, values: Floats, size: float) -> list[tuple[int, float]]:
    """The points of one line that leave it and come back, as a step does not, each with its likely value."""
    if len(x) <= 4:
        return []
    found = []
    for k in range(len(x)):
        beside = np.delete(np.arange(len(x)), k)[max(k - 2, 0) : k + 2]
        if k in (0, len(x) - 1):  # An end may be a poop or a pointed bow, so only a slip of the point is plain.
            likely = float(np.median(values[beside]))
            is_plain = np.ptp(values[beside]) < likely / 4 and max(
                abs(values[k] / likely / factor - 1) < 0.2 for factor in (10, 100)
            )
            if is_plain:
                found.append((k, values[k] / 10 ** round(np.log10(values[k] / likely))))
            continue
        straight, curved = (
            np.interp(x[k], x[beside], values[beside]),
            np.linalg.lstsq(np.vander((x[beside] - x[k]) / (np.ptp(x) or 1), 3), values[beside])[0][-1],
        )
        error, doubt = values[k] - curved, abs(curved - straight) + ROUNDING * size
        is_outside = not min(values[[k - 1, k + 1]]) <= values[k] <= max(values[[k - 1, k + 1]])
        if is_outside and abs(error) > max(SPIKE * size, ALONE * doubt, np.ptp(values[beside])):
            slip = min(_slips(values[k]), key=lambda value: abs(value - curved))
            found.append((k, slip if abs(slip - curved) < 2 * doubt else round(float(curved), 3)))
    return found


def suspects_finding(listed: list[str], *, are_mended: bool) -> Finding:
    """The warning for some offsets, each of which is listed with its place and its likely value."""
    message = f"{counted(len(listed), 'offset')} may be mistyped: {fold(listed, MOST_LISTED, '; ')}. "
    if are_mended:
        return Finding(
            "suspect-offset",
            "warning",
            f"{message}The likely values were used instead. Correct the table to confirm them.",
        )
    message += (
        "The hull was lofted from the table as it is. Correct the table, or use the likely values by giving --fair "
        "with a tolerance in metres, such as 0.005."
    )
    return Finding("suspect-offset", "warning", message)


def _ranked(sections: list[Section], axis: int, size: float) -> Iterator[tuple[float, Suspect]]:
    moves = [np.tile(np.eye(2)[axis], (len(section.points), 1)) for section in sections]
    families = round_the_sections(sections, moves), along_the_ship(sections, moves)
    pull, firm, whole, count = np.array([_sums(family) for family in families]).swapaxes(0, 1)
    noise, firm = (ROUNDING * size) ** 2, firm + 1e-300
    trust = (count > 1) / (np.maximum(whole - pull**2 / firm, 0) + noise) + 1e-300
    error = (pull * trust).sum(axis=0) / np.maximum((firm * trust).sum(axis=0), 1e-300)
    left = np.maximum(whole - 2 * error * pull + error**2 * firm, 0) + noise
    clear, doubt = np.abs(error) * np.sqrt(firm / left) + 1e-300, 1 / np.sqrt((firm / left).sum(axis=0) + 1e-300)
    odds = (np.clip(count - 0.5, 0, 4.5) * np.log(np.maximum(clear, 1))).sum(axis=0)
    is_plain = (clear.min(axis=0) > CLEARER) & (count.sum(axis=0) > 4)
    # Round a tight bilge or at the end of a section, it is enough that the section gets no worse.
    is_plain |= (count[1] > 3) & (clear[1] > ALONE) & (left[0] < whole[0])
    is_plain &= odds > max(ODDS, ODDS + PER_POINT * np.log(len(odds) / USUAL_POINTS))
    firsts = np.cumsum([0] + [len(section.points) for section in sections])
    for k in np.flatnonzero(is_plain & (np.abs(error) > SMALLEST * size)).tolist():
        s = int(np.searchsorted(firsts, k, side="right")) - 1
        points, at = sections[s].points, k - int(firsts[s])
        given, chord = float(points[at, axis]), points[min(at + 1, len(points) - 1)] - points[max(at - 1, 0)]
        fair = given - float(error[k])
        is_off_the_curve = abs(error[k] * chord[1 - axis]) > SMALLEST * size * np.linalg.norm(chord)
        if (fair > 0 or axis) and (is_off_the_curve or abs(error[k]) > GROSS * size):
            slip = min(_slips(given), key=lambda value: abs(value - fair))
            is_a_slip = abs(slip - fair) < min(3 * doubt[k], abs(error[k]) / 4)
            likely = slip if is_a_slip else round(fair, 1 - int(np.floor(np.log10(doubt[k]))))
            closeness = np.log(abs(error[k]) / (abs(slip - fair) + ROUNDING * size))
            yield float(odds[k] + SLIP * closeness), Suspect(s, at, axis, likely)


def _sums(family: Family) -> Floats:
    """Four sums for each point, over the residuals that it moves.

    They are the sums of factor × residual, of factor² and of residual², and the number of those residuals.
    """
    is_moved = np.abs(family.factors) > MOVED
    points, factors, values = family.points[is_moved], family.factors[is_moved], family.values[family.rows[is_moved]]
    terms = factors * values, factors**2, values**2, np.ones(len(points))
    return np.array([np.bincount(points, term, family.point_count) for term in terms], dtype=float)


def _slips(value: float) -> Iterator[float]:
    """What a number may have been before a digit was mistyped, dropped, doubled or swapped, or its point moved."""
    text = f"{abs(value):.4f}".rstrip("0") + "0"
    digits = [k for k, letter in enumerate(text) if letter.isdigit()]
    texts = [text[:k] + digit + text[k + skip :] for k in digits for digit in ("", *"0123456789") for skip in (0, 1)]
    texts += [text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :] for a, b in pairwise(digits)]
    yield from (float(np.copysign(float("0" + variant), value)) for variant in texts)
    yield from (round(value * factor, 7) for factor in (10, 100, 1000, 0.1, 0.01, 0.001))
