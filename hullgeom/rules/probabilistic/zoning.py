"""The subdivision length, its zones, and the spaces as a side damage meets them in each zone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.findings import Finding
from hullgeom.geometry.mesh.booleans import Mesh, mesh_of, united
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.plane_figures import outer_corners
from hullgeom.geometry.slicing import Slicer
from hullgeom.rules.damage.extents import half_breadths
from hullgeom.rules.probabilistic.barriers import ShellLine
from hullgeom.rules.probabilistic.probabilities import GREATEST_HEIGHT
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.ship.zones import main_ends
from hullgeom.stability.reach import SAME

# The y of each side has this sign.
SIDES = {"starboard": -1, "port": 1}
# The ends of a space divide the zones if it has this share of the hull's volume. Smaller ones gain little for many
# more cases.
LARGE_SPACE = 2e-3
# A stated length that differs from the measured one by more than this share is probably another length.
LENGTHS_AGREE = 0.01


class ZoneCells(NamedTuple):
    """The parts of the spaces between the decks of one zone, or of several.

    Attributes:
        space: The number of each part's space.
        low, high: The decks under it and over it.
        depth: The b up to which it stays whole.
    """

    space: Ints
    low: Floats
    high: Floats
    depth: Floats


class Zoning(NamedTuple):
    """A ship, measured for the index.

    Attributes:
        limits: The x of the zones' limits, from the aft terminal to the fore terminal.
        breadth: B, the greatest at or below the deepest draft.
        cells: For each side, those of each zone.
        decks: In each zone, the least height of the deck at the side.
    """

    limits: Floats
    breadth: float
    cells: dict[str, list[ZoneCells]]
    decks: list[float]
    findings: list[Finding]

    @property
    def length(self) -> float:
        """The subdivision length Ls."""
        return float(self.limits[-1] - self.limits[0])


def zoning_of(ship: Ship, spaces: Sequence[Space], deepest: float) -> Zoning:
    """The zones of a ship with these spaces, for a deepest subdivision draft."""
    vertices, faces = _moulded_body(ship)
    corners = vertices[faces]
    breadth = float(np.ptp(_between(corners, 2, -np.inf, deepest)[..., 1]))
    x = _between(corners, 2, -np.inf, deepest + GREATEST_HEIGHT)[..., 0]
    limits, findings = _limits(ship, spaces, float(x.min()), float(x.max()))
    waterline = Slicer(vertices, faces, 2).outline(deepest)
    cells: dict[str, list[ZoneCells]] = {side: [] for side in SIDES}
    # What lies beyond a terminal belongs to the zone at that end.
    for (aft, fore), reach in zip(pairwise(limits), pairwise([-np.inf, *limits[1:-1], np.inf]), strict=True):
        numbers, low, high, plans = _parts(spaces, *reach)
        for side, sign in SIDES.items():
            shell = ShellLine(_waterline_in(ship, waterline, aft, fore, sign))
            depths = shell.depths_of([outer_corners(plan * (1, sign)) for plan in plans])
            depths = np.where(depths > breadth / 2 - SAME, breadth / 2, np.where(depths < SAME, 0.0, depths.round(6)))
            cells[side].append(ZoneCells(numbers, low, high, depths))
    edge = ship.inner.outside.deck_edges[0]
    decks = [float(np.interp(_stations(edge[:, 0], *zone), *edge[:, ::2].T).min()) for zone in pairwise(limits)]
    return Zoning(limits, breadth, cells, decks, findings)


def _moulded_body(ship: Ship) -> Mesh:
    """The hull with all else that is buoyant, such as sponsons or a ducktail, and without its plating."""
    tables, outside = ship.inner.tables, ship.inner.outside
    added = [*(house for house in tables.superstructures if house.buoyant), *tables.appendages]
    if not added:
        return Mesh(ship.hull.vertices, ship.hull.faces)
    return mesh_of(united([outside.solid("hull"), *(outside.addition(shape.name) for shape in added)]))


def _limits(ship: Ship, spaces: Sequence[Space], aft: float, fore: float) -> tuple[Floats, list[Finding]]:
    """The limits of the zones, for a hull whose part below the greatest damage lies between `aft` and `fore`."""
    table, findings = ship.inner.tables.subdivision, []
    start = aft if table.aft_terminal is None else table.aft_terminal
    end = fore if table.length is None else start + table.length
    if not (start < fore and end > max(start, aft)):
        message = (
            f"the subdivision length lies outside the hull, which runs from x = {aft:.5g} to {fore:.5g} m. Correct it."
        )
        raise ship.inner.source.error(("subdivision", "aft_terminal"), message)
    if max(abs(start - aft), abs(end - fore)) > LENGTHS_AGREE * (fore - aft):
        message = (
            f"The subdivision length was taken from x = {start:.5g} to {end:.5g}, and the hull runs from x = {aft:.5g} "
            f"to {fore:.5g} m. Check length and aft_terminal under [subdivision], or leave them out."
        )
        findings.append(Finding("subdivision-length", "warning", message))
    key = "zones" if table.zones is not None else "bulkheads"
    if (inner := getattr(table, key)) is None:
        large = [space for space in spaces if space.volume > LARGE_SPACE * ship.hull.volume]
        inner = [x for space in large for x in (*space.bounds[:, 0], *main_ends(space.vertices, space.faces))]
    elif outside := [x for x in inner if not min(start, aft) - SAME <= x <= max(end, fore) + SAME]:
        message = (
            f"x = {outside[0]:g} lies outside the ship, which runs from x = {aft:.5g} to {fore:.5g} m. Correct it."
        )
        raise ship.inner.source.error(("subdivision", key), message)
    limits = [start]
    for x in sorted(inner):
        if limits[-1] + 4 * SAME < x < end - 4 * SAME:  # A zone is cut SAME short at each end, and must keep a length.
            limits.append(float(x))
    return np.array([*limits, end]), findings


def _between(corners: Floats, axis: int, low: float, high: float) -> Floats:
    """The parts of some triangles that lie between two levels."""
    direction = np.eye(3)[axis]
    return below(below(corners, direction, high)[0], -direction, -low)[0]


def _parts(spaces: Sequence[Space], aft: float, fore: float) -> tuple[Ints, Floats, Floats, list[Floats]]:
    """The parts of the spaces in one zone, between each two levels at which a space begins or ends.

    Each is cut a little short, so that a space that only touches the zone or the layer has no part there.
    """
    pieces = {}
    for number, space in enumerate(spaces):
        if space.bounds[0, 0] < fore - SAME and space.bounds[1, 0] > aft + SAME:
            piece = _between(space.vertices[space.faces], 0, aft + SAME, fore - SAME)
            if len(piece):
                pieces[number] = piece
    ends = {number: (piece[..., 2].min(), piece[..., 2].max()) for number, piece in pieces.items()}
    levels = np.unique(list(ends.values()))
    levels = levels[np.diff(levels, prepend=-np.inf) > SAME]
    numbers, lows, highs, plans = [], [], [], []
    for low, high in pairwise(levels):
        margin = min(SAME, (high - low) / 4)
        for number, piece in pieces.items():
            if ends[number][0] < high - SAME and ends[number][1] > low + SAME:
                part = _between(piece, 2, low + margin, high - margin)
                if len(part):
                    numbers.append(number)
                    lows.append(low)
                    highs.append(high)
                    plans.append(part[..., :2].reshape(-1, 2))
    return np.array(numbers, dtype=np.int64), np.array(lows), np.array(highs), plans


def _stations(x: Floats, aft: float, fore: float) -> Floats:
    """The ends of a zone, taken a little inside it, and the given x between them."""
    return np.unique(np.clip(np.append(x, (aft, fore)), aft + SAME, fore - SAME))


def _waterline_in(ship: Ship, segments: Floats, aft: float, fore: float, sign: int) -> Floats:
    """The points (x, y) of one side's waterline over a zone. Beyond its ends it follows the centreline."""
    x = _stations(np.append(segments[..., 0], np.add(segments[..., 0].min(), -SAME)), aft, fore)
    x = _stations(np.append(x, segments[..., 0].max() + SAME), aft, fore)
    y = half_breadths(segments, x, sign)
    return np.column_stack([x, np.where(np.isfinite(y), y, sign * ship.hull.bounds[:, 1].mean())])
