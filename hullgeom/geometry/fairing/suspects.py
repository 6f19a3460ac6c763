"""Offsets that look mistyped: one other value would make the hull fair both round the section and along the ship."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.geometry.fairing.residuals import Family, along_the_ship, round_the_sections
from hullgeom.geometry.lines import Section

# As shares of the greatest half-breadth: an error below the first is not pointed out, and the second is rounding.
SMALLEST, ROUNDING = 4e-3, 2e-4
# The correction must be so many times what it leaves unexplained in each family of residuals, and the logarithm of the
# odds against a chance fit must reach the second. Published tables of full and bulbous ships stay well below both.
CLEARER, ODDS = 1.5, 9.5
ROUNDS = 4


class Suspect(NamedTuple):
    """A section's number, a point's, its axis (0 for y and 1 for z), and the value that it likely should have."""

    section: int
    point: int
    axis: int
    likely: float


def suspects_of(sections: Sequence[Section]) -> list[Suspect]:
    """The sections are in the order of their x, with positive half-breadths."""
    found: list[Suspect] = []
    size = max(float(section.points[:, 0].max()) for section in sections)
    for _ in range(ROUNDS if len(sections) > 3 and size > 0 else 0):
        own = corrected(sections, found)
        ranked = sorted(
            (each for axis in range(2 - all(s.sampled for s in own)) for each in _ranked(own, axis, size)), reverse=True
        )
        known = len(found)
        for _, suspect in ranked:  # An error taints its neighbours, so they wait for the next round.
            is_new = not any(suspect[:2] == other[:2] for other in found)
            if is_new and not any(abs(suspect.section - other.section) < 3 for other in found[known:]):
                found.append(suspect)
        if len(found) == known:
            break
    return sorted(found)


def corrected(sections: Sequence[Section], suspects: Sequence[Suspect]) -> list[Section]:
    """With the likely values in place of the suspect ones."""
    own = [replace(section, points=section.points.copy()) for section in sections]
    for suspect in suspects:
        own[suspect.section].points[suspect.point, suspect.axis] = suspect.likely
    return own


def _ranked(sections: list[Section], axis: int, size: float) -> Iterator[tuple[float, Suspect]]:
    moves = [np.tile(np.eye(2)[axis] * (1, -1), (len(section.points), 1)) for section in sections]
    families = [round_the_sections(sections, moves), along_the_ship(sections, moves)]
    (pull_a, firm_a, all_a, count_a), (pull_b, firm_b, all_b, count_b) = sums = [_sums(each) for each in families]
    noise, tiny = (ROUNDING * size) ** 2, 1e-300
    trust_a, trust_b = (
        1 / (np.maximum(whole - pull**2 / (firm + tiny), 0) + noise) * (count > 1) + tiny
        for pull, firm, whole, count in sums
    )
    error = (pull_a * trust_a + pull_b * trust_b) / (firm_a * trust_a + firm_b * trust_b + tiny)
    left = [np.maximum(whole - 2 * error * pull + error**2 * firm, 0) + noise for pull, firm, whole, _ in sums]
    clear_a, clear_b = np.abs(error) * np.sqrt([firm_a / left[0], firm_b / left[1]]) + tiny
    odds = (np.minimum(count_a, 5) - 0.5) * np.log(clear_a) + (np.minimum(count_b, 5) - 0.5) * np.log(clear_b)
    doubt = 1 / np.sqrt(firm_a / left[0] + firm_b / left[1] + tiny)
    firsts = np.cumsum([0] + [len(section.points) for section in sections])
    is_plain = (np.minimum(clear_a, clear_b) > CLEARER) & (odds > ODDS) & (count_a + count_b > 4)
    for k in np.flatnonzero(is_plain & (np.abs(error) > SMALLEST * size)).tolist():
        s = int(np.searchsorted(firsts, k, side="right")) - 1
        given = float(sections[s].points[k - firsts[s], axis])
        fair = given - error[k] * (1, -1)[axis]
        if fair > 0 or axis:
            slip = min(_slips(given), key=lambda value: abs(value - fair))
            is_a_slip = abs(slip - fair) < min(3 * doubt[k], abs(error[k]) / 4)
            likely = slip if is_a_slip else round(fair, 1 - int(np.floor(np.log10(doubt[k]))))
            yield float(odds[k]) + 3 * is_a_slip, Suspect(s, k - int(firsts[s]), axis, likely)


def _sums(family: Family) -> Floats:
    """For each point, over the residuals that it moves: factor × residual, factor², residual², and their number."""
    matrix = family.matrix
    moved = (abs(matrix) > 0.02).astype(float)
    own = matrix.multiply(moved)
    return np.array(
        [own.T @ family.values, own.multiply(own).sum(axis=0), moved.T @ family.values**2, moved.sum(axis=0)]
    )


def _slips(value: float) -> Iterator[float]:
    """What a number may have been before a digit was mistyped, dropped, doubled or swapped, or its point moved."""
    text = f"{abs(value):.4f}".rstrip("0") + "0"
    digits = [k for k, letter in enumerate(text) if letter.isdigit()]
    texts = [text[:k] + digit + text[k + skip :] for k in digits for digit in ("", *"0123456789") for skip in (0, 1)]
    texts += [
        text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :] for a, b in zip(digits, digits[1:], strict=False)
    ]
    yield from (float(np.copysign(float("0" + each), value)) for each in texts)
    yield from (round(value * factor, 7) for factor in (10, 100, 1000, 0.1, 0.01, 0.001))
