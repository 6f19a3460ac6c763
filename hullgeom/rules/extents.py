"""The damages that the rules' extents give on the real spaces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.arguments import Bools, Floats
from hullgeom.errors import InputError
from hullgeom.findings import Finding, counted, near
from hullgeom.geometry.booleans import united
from hullgeom.geometry.slicing import Slicer
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.ship.zones import lies_in, zones_of
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.flooding import JOINED, Breach
from hullgeom.stability.reach import SAME, View, blocks, opened, view_of

MOST_DAMAGES = 50_000
# MARPOL I 28.1: up to the first length no main bulkhead is damaged, and up to the second none of an engine room aft.
SMALL, MEDIUM = 150, 225
# MARPOL I 28.2.3: the deadweights from which raking damage applies, and from which it is longer.
RAKING, LONG_RAKING = 20_000, 75_000
# More than this share of the buoyant volume outside every space is worth a warning.
UNASSIGNED = 0.002
WATERLINE_POINTS = 400


def generated(ship: Ship, rules: Sequence[str]) -> tuple[list[Breach], tuple[Finding, ...]]:
    """Each set of spaces once, from aft."""

    def make() -> tuple[list[Breach], tuple[Finding, ...]]:
        maker, sets = _Extents(ship, []), set()
        for rule in rules:
            for found in maker.marpol() if rule == "marpol-28" else maker.solas():
                sets.add(found)
                if len(sets) > MOST_DAMAGES:
                    raise InputError(
                        f"The rules give {ship.name} over {MOST_DAMAGES} damages. Join small spaces, "
                        "or name the damages."
                    )
        if not sets:
            raise InputError(
                f"No space of {ship._source.name} lies within the rules' extents. Add the spaces along the shell."
            )
        spaces = maker.spaces
        ordered = sorted(sets, key=lambda own: (min(spaces[k].centre[0] for k in own), len(own), sorted(own)))
        names = [tuple(spaces[k].name for k in sorted(own)) for own in ordered]
        said = (
            f"The extents give {counted(len(names), 'damage')}, with the lesser ones, "
            f"for L = {maker.length:.5g} m and B = {maker.breadth:.5g} m."
        )
        findings = (Finding("generated", "note", said), *maker.findings, *_unassigned(ship, spaces))
        return [Breach(JOINED.join(each), each) for each in names], findings

    return ship._once(("generated", tuple(rules)), make)


@dataclass
class _Extents:
    ship: Ship
    findings: list[Finding]

    @cached_property
    def spaces(self) -> list[Space]:
        if not (spaces := [space for space in self.ship.spaces.values() if space.volume]):
            raise InputError(f"{self.ship._source.name} has no spaces to flood. Add them under [[spaces]].")
        return spaces

    @property
    def length(self) -> float:
        return self.ship._file.subdivision.length or self.ship.hull.lpp

    @property
    def breadth(self) -> float:
        return float(np.ptp(self.ship.hull.bounds[:, 1]))

    def marpol(self) -> Iterator[frozenset[int]]:
        """Side, bottom and raking damage, where regulation 28.1 puts them."""
        length, breadth, hull = self.length, self.breadth, self.ship.hull
        run, rise = length ** (2 / 3) / 3, min(breadth / 15, 6)
        groups, forward = self._marpol_groups(min(run, 14.5)), hull.fp - 0.3 * length
        yield from self._from_the_sides(groups, min(run, 14.5), min(breadth / 5, 11.5))
        for start, long, wide in (
            (forward, min(run, 14.5), min(breadth / 6, 10)),
            (-np.inf, min(run, 5), min(breadth / 6, 5)),
        ):
            view = self._from_below(np.array([long, wide, rise]), forward)
            for among in groups:
                yield from opened(
                    view, among, (b for b in blocks(view.along, long) if view.along[b[0]] > start - SAME), wide
                )
        if (deadweight := self._deadweight()) >= RAKING:
            end = hull.fp - (0.6 if deadweight >= LONG_RAKING else 0.4) * length
            # Only the outer shell opens. Seen from ahead, every lesser damage starts at the first cell.
            view = self._from_below(np.array([run, breadth / 3, rise]), end)
            view = View(-view.along[::-1], view.across, np.where(view.depths > 0, np.inf, 0.0)[:, ::-1])
            reached = int(np.searchsorted(view.along, -end - SAME))
            yield from opened(view, np.ones(len(self.spaces), bool), iter([(0, reached)]), breadth / 3)

    def solas(self) -> Iterator[frozenset[int]]:
        """Side damage anywhere; or, by the file's standard, within so many adjacent compartments."""
        run, count = min(3 + 0.03 * self.length, 11), self.ship._file.subdivision.compartments
        if count is not None:
            yield from self._from_the_sides(self._between_bulkheads(count, run), np.inf, self.breadth / 5)
        if count != 1:
            yield from self._from_the_sides([np.ones(len(self.spaces), bool)], run, self.breadth / 5)

    def _from_the_sides(self, groups: list[Bools], run: float, depth: float) -> Iterator[frozenset[int]]:
        for side in (1, -1):
            x, y = self._waterline(side)

            def inboard(points: Floats, x: Floats = x, y: Floats = y, side: int = side) -> Floats:
                depths: Floats = np.interp(points[..., 0], x, y) - side * points[..., 1]
                return depths

            view = view_of(self.spaces, 1, side, inboard, np.array([min(run, self.length / 8), np.inf, depth]))
            for among in groups:
                yield from opened(view, among, blocks(view.along, run), np.inf)

    def _from_below(self, size: Floats, mark: float) -> View:
        return view_of(self.spaces, 2, -1, lambda points: points[..., 2] - self.ship._outside.keel, size, [mark])

    def _waterline(self, side: int) -> tuple[Floats, Floats]:
        """The half-breadths at the draft from which the depth of a side damage is measured."""
        hull = self.ship.hull
        segments = Slicer(hull.vertices, hull.faces, 2).outline(self._draft)
        if not len(segments):
            raise self.ship._source.error(
                ("summer_draft",), f"the hull has no waterline at {self._draft:g} m. Correct it."
            )
        x = np.linspace(segments[..., 0].min(), segments[..., 0].max(), WATERLINE_POINTS)[1:-1]
        (x0, y0), (x1, y1) = (segments[segments[:, 0, 0] != segments[:, 1, 0], end, :2].T for end in (0, 1))
        share = (x[:, None] - x0) / (x1 - x0)
        y = np.where((share >= 0) & (share <= 1), side * (y0 + share * (y1 - y0)), -np.inf).max(axis=1)
        return x[np.isfinite(y)], y[np.isfinite(y)]

    @cached_property
    def _draft(self) -> float:
        if (draft := self.ship._file.summer_draft) is not None:
            return draft
        if not self.ship.conditions:
            raise self.ship._source.error(("summer_draft",), "side damage is measured at this draft. Give it.")
        afloats = [Afloat(self.ship, load_of(self.ship, name)) for name in self.ship.conditions]
        draft = max(sum(afloat.drafts(afloat.floating(0))) / 2 for afloat in afloats)
        said = (
            f"Side damage is measured inboard at {draft:.4g} m, the deepest condition's draft. "
            "The key summer_draft sets it."
        )
        self.findings.append(Finding("generated", "note", said))
        return draft

    def _deadweight(self) -> float:
        file = self.ship._file
        if file.deadweight is not None:
            return file.deadweight
        most = max((load_of(self.ship, name).mass for name in self.ship.conditions), default=self.ship.hull.volume)
        if (deadweight := most - sum(w.mass for w in file.lightship.weights)) >= RAKING:
            said = f"Raking damage was taken for a deadweight of {deadweight:.0f} t. The key deadweight sets it."
            self.findings.append(Finding("generated", "note", said))
        return deadweight

    def _marpol_groups(self, run: float) -> list[Bools]:
        """The spaces that one damage may open together."""
        engines = np.array([space.bounds[:, 0] for space in self.spaces if space._table.machinery]).reshape(-1, 2)
        is_aft = len(engines) and engines.mean() < self.ship.hull.midship
        if self.length <= MEDIUM and not len(engines):
            said = (
                "No space is marked as machinery, so the engine room is damaged like any other. Set machinery = true."
            )
            self.findings.append(Finding("generated", "note", said))
        if self.length <= SMALL:
            ends = np.array([-np.inf, engines.min(initial=np.inf), engines.max(initial=-np.inf), np.inf])
            spared = np.array([bool(len(engines)) and not lies_in(space, ends)[::2].any() for space in self.spaces])
            return [group & ~spared for group in self._between_bulkheads(1, run)]
        if self.length <= MEDIUM and is_aft:
            ends = np.array([-np.inf, engines.min(), engines.max(), np.inf])
            return list(np.array([lies_in(space, ends) for space in self.spaces]).T)
        return [np.ones(len(self.spaces), bool)]

    def _between_bulkheads(self, count: int, run: float) -> list[Bools]:
        """Of two bulkheads that stand closer than the damage is long, one does not count. The peaks may be shorter."""
        zones = zones_of(self.ship)
        inside, is_short = np.array([lies_in(space, zones) for space in self.spaces]), np.diff(zones) < run - SAME
        is_short[[0, -1]] = False
        spans = {(first, min(first + count, len(is_short))) for first in range(len(is_short))}
        for first, end in list(spans):
            if is_short[first:end].all():
                while end < len(is_short) and zones[end] - zones[first] < run - SAME:
                    end += 1
                start = first
                while start > 0 and zones[first + 1] - zones[start] < run - SAME:
                    start -= 1
                spans |= {(first, end), (start, first + 1)}
        if self.ship._file.subdivision.bulkheads is None:
            said = (
                f"The main bulkheads were taken at x = {', '.join(f'{x:.5g}' for x in zones[1:-1]) or 'none'}. "
                "[subdivision] bulkheads sets them."
            )
            self.findings.append(Finding("generated", "note", said))
        return [inside[:, first:end].sum(axis=1) > 0 for first, end in sorted(spans)]


def _unassigned(ship: Ship, spaces: list[Space]) -> list[Finding]:
    rest = ship._outside.inside - united(space._solid for space in spaces)
    if rest.volume() <= UNASSIGNED * ship.envelope.volume:
        return []
    largest = max(rest.decompose(), key=lambda piece: piece.volume())
    place = near(np.reshape(largest.bounding_box(), (2, 3)).mean(axis=0))
    said = (
        f"{rest.volume():.5g} m³ of the ship are in no space, so they never flood. "
        f"The largest part is about {place}. Add spaces there."
    )
    return [Finding("unassigned", "warning", said)]
