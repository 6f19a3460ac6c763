"""The bow height and the reserve of buoyancy forward: regulation 39 of the load line convention."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.core.roots import root
from hullgeom.geometry.mesh.booleans import outline
from hullgeom.rules.statutory.erections import SHORTEST_FORECASTLE, Cover, standard_height
from hullgeom.rules.working import Working
from hullgeom.ship.schema.measures import FreeboardTable

# The sheer must run over this share of the length from the FP, and the reserve of buoyancy is measured over it.
FORWARD = 0.15
# The sheer is compared with a parabola at so many stations.
STATIONS = 20
# A length that is short of the rule's by less than this share of it has been rounded.
ROUNDED = 1e-9


class LoadLineDimensions(NamedTuple):
    """The dimensions that the load line rules use.

    `depth` is that for freeboard, and `draft` is 0.85 of the least moulded depth.
    """

    length: float
    fore: float
    breadth: float
    moulded_depth: float
    depth: float
    draft: float
    cb: float


class Bow(NamedTuple):
    """The freeboard that the bow height needs, the height of the deck that counts there, and the least bow height."""

    freeboard: float
    deck: float
    least: float


def for_the_bow(work: Working[FreeboardTable], size: LoadLineDimensions, cover: Cover) -> Bow:
    """The bow height and the freeboard that it needs.

    The sheer and the forecastle are included, as far as each is long enough to count.
    """
    ship, work.clause, length = work.ship, "Load lines, reg. 39", size.length

    def forward_waterplane() -> float:
        waterplane = outline(ship.inner.outside.solid("hull"), 2, ship.inner.outside.keel + size.draft)
        return shapely.clip_by_rect(waterplane, size.fore - length / 2, -1e9, 1e9, 1e9).area / (
            size.breadth * length / 2
        )

    def bow_deck() -> float:
        is_forward = cover.x[1:] > size.fore - (1 - ROUNDED) * SHORTEST_FORECASTLE * length
        is_long = np.diff(cover.x)[cover.at_the_end(-1)].sum() >= (1 - ROUNDED) * SHORTEST_FORECASTLE * length
        heights = cover.height[is_forward & (cover.height > 0)]
        forecastle = heights.min() if is_long and len(heights) else 0.0
        work.step("bow_forecastle", "Lowest height of the forecastle in the forward 0.07 L", forecastle, "m")
        sheer = _sheer(work, size, np.linspace(size.fore - FORWARD * length, size.fore, STATIONS + 1))
        # 39(4)(a): on a forecastle of half the standard height, the sheer counts however short it is.
        counted = sheer[-1] if forecastle >= standard_height(length) / 2 else _long_sheer(sheer)
        work.step("bow_sheer", "Sheer at the FP that counts (extending over 0.15 L)", counted, "m")
        return float(size.moulded_depth + counted + forecastle)

    cwf, x = work.input("cwf", "Waterplane coefficient forward of L/2, at d1", "", forward_waterplane), length / 100
    least = (6075 * x - 1875 * x**2 + 200 * x**3) * (
        2.08 + 0.609 * size.cb - 1.603 * cwf - 0.0129 * length / size.draft
    )
    work.step("required_bow_height", "Minimum bow height", least, "mm")
    deck = work.input("bow_deck", "Effective height of the exposed deck at the FP, above the keel", "m", bow_deck)
    needed = least + 1000 * (size.depth - deck)
    return Bow(work.step("for_bow_height", "Freeboard for the minimum bow height", needed, "mm"), deck, least)


def _sheer(work: Working[FreeboardTable], size: LoadLineDimensions, x: Floats) -> Floats:
    """The height of the freeboard deck at the side above that amidships, in m."""
    measured: Floats = work.decks.z(x) - work.decks.z(size.fore - size.length / 2)
    if (ordinates := work.inputs.sheer) is None:
        return measured
    given: Floats = np.interp(x, np.linspace(size.fore - size.length, size.fore, len(ordinates)), ordinates) / 1000
    # With no sheer at 5L/6, the ordinates do not tell where it begins.
    return given if ordinates[-2] > 0 else np.minimum(given, measured)


def _long_sheer(sheer: Floats) -> float:
    """The ordinate at the FP of the highest parabola that starts level at 0.15 L and stays under the deck."""
    start, run = min(sheer[0], 0), np.linspace(0, 1, len(sheer))[1:]
    return float(min(sheer[-1], start + max(((sheer[1:] - start) / run**2).min(), 0)))


def for_the_reserve(
    work: Working[FreeboardTable], size: LoadLineDimensions, cover: Cover, basic: float, so_far: float
) -> float:
    """The freeboard that leaves enough side area in the forward 0.15 L. It is `so_far` if that does."""
    least = (0.15 * basic + 4 * (size.length / 3 + 10)) * size.length / 1000
    work.step("required_reserve", "Minimum projected area in the forward 0.15 L", least, "m²")
    profile, top = _forward_profile(work, size, cover), work.ship.inner.outside.keel + size.depth

    def spare(freeboard: float) -> tuple[float, float]:
        return shapely.clip_by_rect(profile, -1e9, top - freeboard / 1000, 1e9, 1e9).area - least, math.nan

    short, most = spare(so_far)[0], 1000 * size.depth
    work.step("reserve", "Projected area at the freeboard found above", short + least, "m²", "measured")
    if short >= 0 or spare(most)[0] < 0:
        return so_far if short >= 0 else most
    needed = root(spare, (so_far, short), (most, spare(most)[0]), 1e-3)
    return work.step("for_reserve", "Freeboard for the minimum projected area", needed, "mm")


def _forward_profile(work: Working[FreeboardTable], size: LoadLineDimensions, cover: Cover) -> shapely.Geometry:
    """The profile of the forward 0.15 L: the hull up to the deck at the side, and the enclosed superstructures.

    Camber and deckhouses do not count.
    """
    keel, aft = work.ship.inner.outside.keel, size.fore - FORWARD * size.length
    x = np.unique(np.clip([aft, *cover.x, *work.decks.edge[:, 0]], aft, size.fore))
    deck = keel + size.moulded_depth + _sheer(work, size, x)
    under = shapely.Polygon([(x[0], keel), *zip(x, deck, strict=True), (x[-1], keel)])
    heights = cover.height[np.searchsorted(cover.x, (x[:-1] + x[1:]) / 2) - 1]
    strips = [
        shapely.Polygon([(x[k], deck[k]), (x[k + 1], deck[k + 1]), (x[k + 1], deck[k + 1] + h), (x[k], deck[k] + h)])
        for k, h in enumerate(heights)
        if h > 0
    ]
    return shapely.union_all([outline(work.ship.inner.outside.solid("hull"), 1) & under, *strips])
