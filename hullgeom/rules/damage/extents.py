"""Damages of a given size, placed on the real spaces. Each rule set says what size they have and where they may lie."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, near
from hullgeom.geometry.mesh.booleans import Solid, mesh_of, united
from hullgeom.geometry.slicing import Slicer
from hullgeom.rules.criterion import not_applied
from hullgeom.rules.load_line import DEPTH_SHARE, WATERLINE_SHARE
from hullgeom.ship.decks import under_the_deck
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.flooding import JOINED, Breach
from hullgeom.stability.overhead import raised_regions
from hullgeom.stability.reach import SAME, DepthMap, blocks, ends_within, opened, view_of

Opened: TypeAlias = Iterator[frozenset[int]]
# From the ends of the spaces within a damage's penetration, the groups of spaces that it may open together.
Grouping: TypeAlias = Callable[[Floats], list[Bools]]

MOST_DAMAGES = 50_000
# More than this share of the buoyant volume outside every space is worth a warning.
UNASSIGNED = 0.002
# With more than this share of it outside every space and within reach of a damage, the ship cannot pass.
UNCHECKED = 0.01
WATERLINE_POINTS = 400
# A side damage of any length is placed on a grid that is as fine as for this share of the ship's.
LONGEST_RUN = 1 / 8


class Penetration(NamedTuple):
    """How far in each point lies, and how far in a damage goes."""

    depth_of: Callable[[Floats], Floats]
    depth: float


def anywhere(ends: Floats) -> list[Bools]:
    """The grouping of a damage that no bulkhead stops."""
    return [np.ones(len(ends), bool)]


def waterline_length(ship: Ship, z: float) -> float:
    """The length of the moulded hull's waterline at a height; zero if it has no waterline there."""
    return float(np.ptp(x)) if (x := _waterline_x(ship, z)).size else 0.0


def _waterline_x(ship: Ship, z: float) -> Floats:
    return Slicer(ship.hull.vertices, ship.hull.faces, 2).outline(z)[..., 0]


def _load_line_level(ship: Ship) -> float:
    keel, deck = ship.inner.outside.keel, float(ship.inner.outside.deck_edges[0][:, 2].min())
    return keel + DEPTH_SHARE * (deck - keel)


def load_line_stem(ship: Ship) -> float:
    """The x of the fore perpendicular, or of the stem at 85 % of the least depth if that lies further aft."""
    return min(ship.hull.fp, float(x.max())) if (x := _waterline_x(ship, _load_line_level(ship))).size else ship.hull.fp


def load_line_length(ship: Ship) -> float:
    """The length between the perpendiculars, but at least 96 % of the waterline at 85 % of the least depth."""
    return max(ship.hull.lpp, WATERLINE_SHARE * waterline_length(ship, _load_line_level(ship)))


def half_breadths(segments: Floats, x: Floats, side: int) -> Floats:
    """How far a waterline's segments reach to port (1) or to starboard (-1) at each x; -inf beyond its ends."""
    (x0, y0), (x1, y1) = (segments[segments[:, 0, 0] != segments[:, 1, 0], end, :2].T for end in (0, 1))
    share = (x[:, None] - x0) / (x1 - x0)
    y: Floats = np.where((share >= 0) & (share <= 1), side * (y0 + share * (y1 - y0)), -np.inf).max(axis=1)
    return y


class Extents:
    """Places damages on one ship. They are sets of numbers in `spaces`. What it assumes, it adds to `findings`.

    By default the spaces are the ship's, and side damage is measured inboard at its summer draft.
    """

    def __init__(self, ship: Ship, spaces: Sequence[Space] = (), draft: float | None = None) -> None:
        self.ship, self.breadth = ship, float(np.ptp(ship.hull.bounds[:, 1]))
        self.spaces = spaces or [space for space in ship.spaces.values() if space.volume]
        self._given_draft = ship.inner.tables.summer_draft if draft is None else draft
        self.findings: list[Finding] = []
        self._penetrations: list[Penetration] = []
        if not self.spaces:
            raise InputError(f"{ship.inner.source.name} has no spaces to flood. Add them under [[spaces]].")

    def note(self, message: str) -> None:
        """Say what was assumed."""
        self.findings.append(Finding("generated", "note", message))

    def side(self, run: float, depth: float, grouping: Grouping) -> Opened:
        """The side damages, from both sides and of any height."""
        for side in (1, -1):
            x, y = self._waterline(side)

            def inboard(points: Floats, x: Floats = x, y: Floats = y, side: int = side) -> Floats:
                depths: Floats = np.interp(points[..., 0], x, y) - side * points[..., 1]
                return depths

            if not (groups := grouping(self._ends(Penetration(inboard, depth)))):
                continue
            size = np.array([min(run, LONGEST_RUN * self.ship.hull.lpp), np.inf, depth])
            view = view_of(self.spaces, 1, side, inboard, size)
            for among in groups:
                yield from opened(view, among, blocks(view.along, run), np.inf)

    def bottom(self, run: float, width: float, height: float, grouping: Grouping, start: float = -np.inf) -> Opened:
        """The bottom damages, forward of the x `start`."""
        if not (groups := grouping(self._ends(Penetration(self._above_the_keel, height)))):
            return
        view = self._from_below(np.array([run, width, height]), start)
        for among in groups:
            forward = (block for block in blocks(view.along, run) if view.along[block[0]] > start - SAME)
            yield from opened(view, among, forward, width)

    def raking(self, end: float, run: float, width: float, height: float) -> Opened:
        """The raking damages of the outer bottom alone, from the bow to the x `end`.

        `run` sets the grid, and `height` what is bottom.
        """
        view = self._from_below(np.array([run, width, height]), end)
        # Seen from ahead, every lesser damage starts at the first cell.
        view = DepthMap(-view.along[::-1], view.across, np.where(view.depths > 0, np.inf, 0.0)[:, ::-1])
        reached = int(np.searchsorted(view.along, -end - SAME))
        return opened(view, np.ones(len(self.spaces), bool), iter([(0, reached)]), width)

    def breaches(self, damages: Iterable[frozenset[int]]) -> tuple[list[Breach], tuple[Finding, ...]]:
        """The breaches, one for each distinct set of spaces, from aft, with all the findings."""
        sets, spaces = set(), self.spaces
        for damage in damages:
            sets.add(damage)
            if len(sets) > MOST_DAMAGES:
                raise InputError(
                    f"The rules give {self.ship.name} over {MOST_DAMAGES} damage cases. Combine small spaces, or list "
                    "the cases under [[damages]]."
                )
        if not sets:
            raise InputError(
                f"No space of {self.ship.inner.source.name} lies within the damage extents of the rules. Add the "
                "spaces along the shell."
            )
        # The centres are rounded, so that a tank and its image go by their order in the file.
        places = [round(float(space.centre[0]) / SAME) for space in spaces]
        ordered = sorted(sets, key=lambda damage: (min(places[k] for k in damage), len(damage), sorted(damage)))
        names = [tuple(spaces[k].name for k in sorted(damage)) for damage in ordered]
        count = Finding(
            "generated",
            "note",
            f"The rules give {counted(len(names), 'damage case')}, including those of lesser extent.",
        )
        findings = dict.fromkeys([count, *self.findings, *self._unassigned()])
        return [Breach(JOINED.join(flooded), flooded) for flooded in names], tuple(findings)

    def _ends(self, penetration: Penetration) -> Floats:
        self._penetrations.append(penetration)
        return np.array([ends_within(space.vertices, space.faces, *penetration) for space in self.spaces])

    def _above_the_keel(self, points: Floats) -> Floats:
        return points[..., 2] - self.ship.inner.outside.keel

    def _from_below(self, size: Floats, mark: float) -> DepthMap:
        return view_of(self.spaces, 2, -1, self._above_the_keel, size, [mark] if np.isfinite(mark) else [])

    def _waterline(self, side: int) -> tuple[Floats, Floats]:
        """The half-breadths at the draft from which the depth of a side damage is measured."""
        hull = self.ship.hull
        segments = Slicer(hull.vertices, hull.faces, 2).outline(self._draft)
        if not len(segments):
            raise self.ship.inner.source.error(
                ("summer_draft",), f"the hull has no waterline at {self._draft:g} m. Correct it."
            )
        x = np.linspace(segments[..., 0].min(), segments[..., 0].max(), WATERLINE_POINTS)[1:-1]
        y = half_breadths(segments, x, side)
        return x[np.isfinite(y)], y[np.isfinite(y)]

    @cached_property
    def _draft(self) -> float:
        if self._given_draft is not None:
            return self._given_draft
        if not self.ship.conditions:
            raise self.ship.inner.source.error(
                ("summer_draft",),
                "this key is needed, since the penetration of a side damage is measured at the summer draft. Add it.",
            )
        afloats = [Afloat(self.ship, load_of(self.ship, name)) for name in self.ship.conditions]
        draft = max(sum(afloat.drafts(afloat.floating(0))) / 2 for afloat in afloats)
        self.note(
            f"The penetration of a side damage is measured at a draft of {draft:.4g} m, that of the deepest condition. "
            "To use another draft, give summer_draft."
        )
        return draft

    def _unassigned(self) -> list[Finding]:
        """Warnings of buoyant volume that lies in no space.

        The superstructures need no spaces, since a side damage takes their buoyancy in any case.
        """
        ship = self.ship
        regions = [ship.inner.regions.of_space(s.name) for s in self.spaces if "hull" in s.inner.table.within]
        regions += [region for _, region in raised_regions(ship)]
        rest = ship.inner.outside.solid("hull") - united(regions)
        if rest.volume() <= UNASSIGNED * ship.envelope.volume:
            return []
        largest = max(rest.decompose(), key=lambda piece: piece.volume())
        place = near(np.reshape(largest.bounding_box(), (2, 3)).mean(axis=0))
        message = (
            f"{rest.volume():.5g} m³ of the ship belong to no space, so they never flood. The largest part is near "
            f"{place}. Add spaces there."
        )
        findings = [Finding("unassigned", "warning", message)]
        exposed = sum(piece.volume() for piece in (rest ^ under_the_deck(ship)).decompose() if self._reaches(piece))
        if exposed > UNCHECKED * ship.envelope.volume:
            reason = f"a damage can reach {exposed:.5g} m³ under the deck that belong to no space. Add spaces there."
            findings.append(not_applied("Damage at every place along the ship", reason))
        return findings

    def _reaches(self, solid: Solid) -> bool:
        vertices, faces = mesh_of(solid)
        return any(np.isfinite(ends_within(vertices, faces, *penetration)[0]) for penetration in self._penetrations)
