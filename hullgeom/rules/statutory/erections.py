"""Superstructures and sheer under the load line convention: regulations 33 to 38."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.rules.criterion import ROUNDING
from hullgeom.rules.working import Origin, Working
from hullgeom.ship.decks import Decks
from hullgeom.ship.houses import MOST_SET_IN, houses_of
from hullgeom.ship.schema.measures import Erection, FreeboardTable

# As shares of the length: the shortest forecastle that counts, and how far from the AP a raised quarterdeck does.
SHORTEST_FORECASTLE, LONGEST_QUARTERDECK = 0.07, 0.6
# Regulation 33: the standard heights by length, of a raised quarterdeck and of any other superstructure.
HEIGHTS_AT, QUARTERDECK, OTHER = (30, 75, 125), (0.9, 1.2, 1.8), (1.8, 1.8, 2.3)
# Regulation 38: the standard sheer from aft as multiples of L/3 + 10, and the weights of each half's ordinates.
STANDARD_SHEER, WEIGHTS = np.array([25, 11.1, 2.8, 0, 5.6, 22.2, 50]), np.array([1, 3, 3, 1]) / 8
STATIONS = ("AP", "L/6", "L/3", "amidships", "2L/3", "5L/6", "FP")
# A superstructure that comes within this share of the length from a perpendicular reaches it.
AT_THE_END = 1e-3


class Cover(NamedTuple):
    """The superstructures that cover the freeboard deck, along the rule's length.

    Between each two of `x`, which run over that length, it has the height of what stands there, its share of the
    standard height, and its share of the breadth.
    """

    x: Floats
    height: Floats
    of_the_height: Floats
    of_the_breadth: Floats

    def length(self, aft: float = -np.inf, fore: float = np.inf, weights: Floats | float = 1.0) -> float:
        """The length that is covered between two x."""
        return float((np.diff(np.clip(self.x, aft, fore)) * (self.height > 0) * weights).sum())

    @property
    def effective(self) -> Floats:
        """The share of each length that counts."""
        return self.of_the_height * self.of_the_breadth

    def at_the_end(self, end: int) -> slice:
        """The unbroken run of superstructure from the aft perpendicular (0) or the fore one (-1)."""
        gaps = np.flatnonzero((self.height == 0) & (np.diff(self.x) > AT_THE_END * np.ptp(self.x)))
        return slice(None) if not len(gaps) else slice(gaps[-1] + 1, None) if end else slice(gaps[0])


def standard_height(length: float) -> float:
    """The standard height of a superstructure other than a raised quarterdeck."""
    return float(np.interp(length, HEIGHTS_AT, OTHER))


def cover_of(work: Working[FreeboardTable], decks: Decks, aft: float, fore: float, breadth: float) -> Cover:
    """The cover of the deck by enclosed superstructures. Where two overlap, the more effective counts."""
    work.clause, length = "Load lines, regs. 33 to 35", fore - aft
    standard = work.step("standard_height", "Standard height of a superstructure", standard_height(length), "m")
    source: Origin = "measured" if work.inputs.superstructures is None else "given"
    erections = _given(work, decks, breadth) if source == "given" else _measured(work, decks, breadth)
    ends = [aft, fore, aft + LONGEST_QUARTERDECK * length, *(end for erection in erections for end in erection.x)]
    x = np.unique(np.clip(ends, aft, fore))
    cover = Cover(x, *np.zeros((3, len(x) - 1)))
    for erection in erections:
        name = erection.name
        inside = (x[:-1] >= erection.x[0]) & (x[1:] <= erection.x[1])
        work.step(f"length.{name}", f"{name}, length within L", np.diff(x)[inside].sum(), "m", source)
        work.step(f"height.{name}", f"{name}, height", erection.height, "m", source)
        shares = np.full(len(inside), min(erection.height / standard, 1))
        if erection.raised_quarterdeck:
            share = min(erection.height / float(np.interp(length, HEIGHTS_AT, QUARTERDECK)), 1)
            shares = np.where(x[1:] <= aft + LONGEST_QUARTERDECK * length, share, 0.0)
        better = inside & ((shares * erection.breadth > cover.effective) | (cover.height == 0))
        cover.height[better], cover.of_the_breadth[better] = erection.height, erection.breadth
        cover.of_the_height[better] = shares[better]
    return cover


def _given(work: Working[FreeboardTable], decks: Decks, breadth: float) -> list[Erection]:
    return [
        erection
        for erection in work.inputs.superstructures or ()
        if _reaches_the_side(work, erection.name, (1 - erection.breadth) * float(decks.y(sum(erection.x) / 2)), breadth)
    ]


def _measured(work: Working[FreeboardTable], decks: Decks, breadth: float) -> list[Erection]:
    erections = []
    for house in (*decks.raised, *houses_of(work.ship, decks)):
        if not _reaches_the_side(work, house.name, house.set_in, breadth):
            continue
        if not house.is_enclosed:
            work.step(f"length.{house.name}", f"{house.name} is open, or not on the freeboard deck", 0, "m", "measured")
        elif house.height > 0:
            erections.append(
                Erection(name=house.name[:200], x=(house.aft, house.fore), height=house.height, breadth=house.share)
            )
    return erections


def _reaches_the_side(work: Working[FreeboardTable], name: str, set_in: float, breadth: float) -> bool:
    if set_in <= MOST_SET_IN * breadth + ROUNDING:
        return True
    work.step(
        f"set_in.{name}", f"{name} is set in by over 0.04 B, so it is not a superstructure", set_in, "m", "measured"
    )
    return False


def sheer_of(work: Working[FreeboardTable], decks: Decks, cover: Cover) -> float:
    """The correction for sheer, in mm."""
    work.clause, length, middle = "Load lines, reg. 38", float(np.ptp(cover.x)), float(cover.x[[0, -1]].mean())
    heights, given = decks.z(np.linspace(cover.x[0], cover.x[-1], len(STATIONS))), work.inputs.sheer
    sheer = 1000 * (heights - heights[3]) if given is None else np.array(given)
    for station, ordinate in zip(STATIONS, sheer, strict=True):
        work.step(f"sheer.{station}", f"Sheer at {station}", ordinate, "mm", "measured" if given is None else "given")
    standard, halves = STANDARD_SHEER * (length / 3 + 10), []
    for name, half, end in (("aft", slice(4), 0), ("forward", slice(3, None), -1)):
        run = cover.at_the_end(end)
        lengths, heights = np.diff(cover.x)[run], cover.height[run]
        above = (
            1000 * max(heights[heights > 0].min(initial=np.inf) - standard_height(length), 0) if heights.any() else 0
        )
        credit = work.step(
            f"sheer_credit.{name}",
            f"Credit for a high superstructure {name}, y L'/3L",
            above * min(lengths.sum() / length, 0.5) / 3,
            "mm",
        )
        asked = work.step(f"standard_sheer.{name}", f"Mean standard sheer {name}", WEIGHTS @ standard[half], "mm")
        # The credit is a mean over the whole length, so it counts twice in its half.
        halves.append(
            (
                work.step(
                    f"mean_sheer.{name}",
                    f"Mean sheer {name}, with the credit",
                    WEIGHTS @ sheer[half] + 2 * credit,
                    "mm",
                ),
                asked,
            )
        )
    (aft, asked_aft), (fore, asked_fore) = halves
    short_aft, short_fore = asked_aft - aft, asked_fore - fore
    if short_fore > 0:
        short_aft = max(short_aft, 0)
    elif short_aft > 0:
        short_fore *= float(np.interp(aft / asked_aft, (0.5, 0.75), (0, 1)))
    short = work.step(
        "sheer_deficiency", "Deficiency of sheer; an excess is negative", (short_aft + short_fore) / 2, "mm"
    )
    correction = short * work.step("sheer_factor", "Sheer factor, 0.75 − S/2L", 0.75 - cover.length() / (2 * length))
    if correction < 0:
        covered = cover.length(middle - length / 10, middle + length / 10, cover.of_the_height) / (length / 5)
        correction = max(
            correction * work.step("sheer_cover", "Fraction of the middle 0.2 L covered by a superstructure", covered),
            -1.25 * length,
        )
    return work.step("sheer_correction", "Correction for sheer", correction, "mm")
