"""Close the seams: merge open vertices that lie together, and put the others into the open edges that they lie on.

The narrowest gaps are closed first, so that a vertex goes to its own seam before a wider search can mistake it.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.findings import counted, near
from hullgeom.geometry.mesh.topology import components, dot, edge_keys, split_edges, unit_vectors
from hullgeom.geometry.repair.nearness import Matches, Rim, candidates, is_over, off_the_curve, sides_at
from hullgeom.geometry.repair.soup import Log, Soup, in_cracks, thinned

# The gaps that are closed in turn, as shares of the hull's size. A wider one is a hole.
REACHES = (1e-6, 1e-5, 4e-5, 1.5e-4, 4e-4, 1e-3)
# A gap above this share is no modelling tolerance, and gets a warning.
WIDE = 2e-4
PASSES = 12
# The cosine of the angle within which two edges run side by side, and that within which two surfaces end alike.
PARALLEL, WEDGE = 0.85, 0.5
# A vertex is moved to the middle of a gap that is wider than this share of the edge, so that the seam does not zigzag.
ZIGZAG = 0.1
# Two sides are copies if their ends differ by less than this share of their length.
COPY = 0.1
# A patch's true edge is known to this share of its chords' sag.
ON_THE_CURVE = 0.03


def stitch(soup: Soup, log: Log) -> Soup:
    """Close every seam up to the widest reach."""
    is_open = np.zeros(len(soup.vertices), dtype=bool)
    is_open[soup.edges.ends(soup.open_sides())] = True
    if not is_open.any():
        return soup
    touches: Bools = np.logical_or.reduce(is_open[soup.faces.T])
    sheet = np.zeros(log.given, dtype=np.int64)
    sheet[soup.source] = soup.edges.sheets() if log.patch is None else log.patch[soup.source]
    seams = _Seams(soup.only(touches), is_open, sheet, log)
    seams.weld()
    if log.rims is not None:
        seams.follow(log.rims)
    seams.pair(REACHES[-1] * log.size)
    reaches = [log.rounding, *(share * log.size for share in REACHES if share * log.size > 2 * log.rounding)]
    for reach in reaches:
        seams.close(reach, None)
        if reach > 2 * log.crack:
            seams.leave_cracks()
    seams.close(reaches[-1], seams.pieces())
    _report(np.concatenate(seams.places), np.concatenate(seams.gaps), log)
    return soup.only(~touches).plus(seams.soup)


def _report(places: Floats, gaps: Floats, log: Log) -> None:
    real = gaps > (-1 if log.patch is None else 4 * log.slack)
    if not real.any():
        return
    log.stitched.append(thinned(places[real]))
    summary = f"Open seams were stitched at {counted(int(real.sum()), 'point')}. "
    widest = f"The widest gap was {1000 * gaps.max():.3g} mm, near {near(places[gaps.argmax()])}."
    if gaps.max() > WIDE * log.size:
        log.add("stitched", "warning", f"{summary}{widest} Check that the surfaces are meant to meet there.")
    else:
        exact = f"They had no gap; the first is near {near(places[real][0])}."
        log.add("stitched", "note", summary + (widest if gaps.max() > 1e-12 * log.size else exact))


class _Seams:
    """The faces round the open vertices, which are all that stitching changes."""

    def __init__(self, soup: Soup, is_open: Bools, sheet: Ints, log: Log) -> None:
        self.soup, self._was_open, self._sheet, self._log = soup, is_open, sheet, log
        self._sure = max(log.rounding, 2 * log.slack)
        # As a further coordinate, this keeps each solid's vertices out of reach of the others'.
        self._solid = np.zeros(len(soup.vertices))
        if log.solid is not None:
            self._solid[soup.faces] = log.size * log.solid[soup.source, None]
        self.places: list[Floats] = [np.empty((0, 3))]
        self.gaps: list[Floats] = [np.empty(0)]

    def weld(self) -> None:
        """Merge the open vertices that differ only by rounding."""
        vertices, chosen = np.column_stack([self.soup.vertices, self._solid]), np.flatnonzero(self._was_open)
        gaps, others = KDTree(vertices[chosen]).query(vertices[chosen], 8, distance_upper_bound=self._log.rounding)
        rows, columns = np.nonzero(np.isfinite(gaps))
        self._merge(chosen[rows], chosen[np.asarray(others)[rows, columns]])

    def follow(self, curves: Floats) -> None:
        """Put vertices into the sides whose true curves they lie on. The chords of a narrow patch are no guide."""
        soup, rim, log = self.soup, self._rim(), self._log
        if not len(rim.face):
            return
        on_it = max(log.rounding, ON_THE_CURVE * log.slack)
        found = self._candidates(rim, self._sure)
        lengths = np.linalg.norm(np.diff(soup.vertices[rim.ends], axis=1)[:, 0], axis=1)[found.side]
        patches = self._sheet[soup.source[rim.face]]
        found = found.only(np.minimum(found.share, 1 - found.share) * lengths > 2 * on_it)
        found = found.only((patches[np.array(sides_at(rim, found.vertex))] != patches[found.side]).all(axis=0))
        found = found.only(off_the_curve(soup.vertices, rim, found, curves) <= on_it)
        faces, parent = split_edges(soup.faces, rim.ends[found.side], found.vertex, found.share)
        self.soup = Soup(soup.vertices, faces, soup.source[parent], soup.flipped[parent]).without_collapsed()

    def pair(self, reach: float) -> None:
        """Merge the open sides that are each other's copy. Vertex by vertex, a corner of many faces would tangle."""
        for _ in range(PASSES):
            rim = self._rim()
            if (count := len(rim.face)) < 2:
                return
            ends = np.concatenate([rim.ends, rim.ends[:, ::-1]])
            points = self.soup.vertices[ends].reshape(-1, 6)
            keys = np.column_stack([points, self._solid[ends[:, 0]]])
            gaps, others = map(np.asarray, KDTree(keys).query(keys[:count], 4, distance_upper_bound=reach))
            others = others.clip(max=2 * count - 1)
            gaps[rim.face[others % count] == rim.face[:, None]] = np.inf
            gap, other = (np.take_along_axis(array, gaps.argmin(axis=1)[:, None], 1)[:, 0] for array in (gaps, others))
            fits = other[other % count] % count == np.arange(count)
            fits &= gap <= COPY * np.linalg.norm(points[:count, :3] - points[:count, 3:], axis=1)
            # Sides that only lie on one line are left to be split, or their ends would slide along it.
            aside = np.cross((points[other] - points[:count]).reshape(-1, 2, 3), rim.along[:, None])
            fits &= COPY * gap <= np.linalg.norm(aside, axis=(1, 2)) + self._log.rounding
            fits &= (dot(rim.outward, rim.outward[other % count]) < WEDGE) | (gap <= self._sure)
            if self._log.patch is not None:  # The two sides of a narrow patch are no seam.
                patch = self._sheet[self.soup.source[rim.face]]
                fits &= patch != patch[other % count]
            if not fits.any():
                return
            self._merge(rim.ends[fits].ravel(), ends[other[fits]].ravel())

    def _merge(self, first: Ints, second: Ints) -> None:
        vertices = self.soup.vertices
        group = components(len(vertices), first, second)
        target = np.unique(group, return_index=True)[1][group]
        moved = np.flatnonzero(target != np.arange(len(vertices)))
        self._record(vertices[moved], np.linalg.norm(vertices[moved] - vertices[target[moved]], axis=1))
        self.soup = replace(self.soup, faces=target[self.soup.faces]).without_collapsed()

    def leave_cracks(self) -> None:
        """Give up the cracks that are still open. A wider search would only pull their neighbours about."""
        edges = self.soup.edges
        self._was_open[edges.ends(edges.sides(in_cracks(self.soup, self._log)))] = False

    def pieces(self) -> Ints:
        """The number of the piece that each given triangle has been stitched into so far."""
        one, other = (self._sheet[self.soup.source[sides // 3]] for sides in self.soup.edges.pairs())
        return components(int(self._sheet.max()) + 1, one, other)[self._sheet]

    def close(self, reach: float, pieces: Ints | None) -> None:
        """Close the gaps up to `reach`. With `pieces`, also those in a knife edge between two of them."""
        for _ in range(PASSES):
            rim = self._rim()
            if not len(rim.face):
                return
            found = self._candidates(rim, reach)
            found = found.only((self.soup.faces[rim.face[found.side]] != found.vertex[:, None]).all(axis=1))
            found = found.only(self._are_seams(rim, found, pieces))
            if not len(found.vertex):
                return
            self._join(rim, found)

    def _candidates(self, rim: Rim, reach: float) -> Matches:
        found = candidates(self.soup.vertices, rim, reach)
        return found.only(self._solid[found.vertex] == self._solid[rim.ends[found.side, 0]])

    def _record(self, places: Floats, gaps: Floats) -> None:
        self.places.append(places)
        self.gaps.append(gaps)

    def _rim(self) -> Rim:
        soup = self.soup
        sides = soup.open_sides()
        sides = sides[self._was_open[soup.edges.ends(sides)].all(axis=1)]
        ends = soup.edges.ends(sides)
        a, b, apex = soup.vertices.take([ends[:, 0], ends[:, 1], soup.faces[sides // 3, (sides + 2) % 3]], axis=0)
        along = unit_vectors(b - a)
        return Rim(ends, sides // 3, along, unit_vectors(np.cross(along, np.cross(along, apex - a))))

    def _are_seams(self, rim: Rim, found: Matches, pieces: Ints | None) -> Bools:
        """Tell a gap from a vertex's own edge, from the far side of a narrow strip, and from the tip of an opening."""
        vertex_sides, way = sides_at(rim, found.vertex), unit_vectors(found.offset)
        at_end = (found.share == 0) | (found.share == 1)
        # An end counts only if the edges from it lead no nearer.
        end = rim.ends[found.side, (found.share == 1).astype(int)]
        nearest = ~at_end
        leads = [np.where((rim.ends[s, 0] == end)[:, None], 1, -1) * rim.along[s] for s in sides_at(rim, end)]
        nearest |= at_end & (dot(leads[0], way) >= -1e-9) & (dot(leads[1], way) >= -1e-9)

        there, source = rim.outward[found.side], self.soup.source[rim.face]
        beside = np.zeros(len(way), dtype=bool)
        # Where two edges overlap, the vertex lies over the other's face. Across a strip it does not.
        overlaps = is_over(self.soup.vertices[found.vertex], self.soup.vertices[self.soup.faces[rim.face[found.side]]])
        for side in vertex_sides:
            here = rim.outward[side]
            fits = at_end | (np.abs(dot(rim.along[side], rim.along[found.side])) > PARALLEL)
            one_sheet = self._sheet[source[side]] == self._sheet[source[found.side]]
            fits &= overlaps | ~(one_sheet & (dot(here, way) < -WEDGE) & (dot(there, way) > WEDGE))
            apart = np.zeros_like(fits) if pieces is None else pieces[source[side]] != pieces[source[found.side]]
            beside |= fits & (apart | (dot(here, there) < WEDGE) | (found.gap <= self._sure))
        seams: Bools = nearest & (beside | (found.gap <= self._log.rounding))
        return seams

    def _join(self, rim: Rim, found: Matches) -> None:
        soup, vertices = self.soup, self.soup.vertices.copy()
        found = found.only(np.lexsort((found.gap, found.vertex)))
        is_best = np.diff(found.vertex, prepend=-1) != 0
        # Three sheets can share a seam, so a vertex that lies right on several edges goes into all of them.
        keep = is_best | (found.gap <= self._log.rounding)
        found, is_best = found.only(keep), is_best[keep]
        ends, gap = rim.ends[found.side], found.gap
        length = np.linalg.norm(vertices[ends[:, 1]] - vertices[ends[:, 0]], axis=1)
        partner = np.where(found.share < 0.5, ends[:, 0], ends[:, 1])
        to_end = np.minimum(found.share, 1 - found.share) * length
        linked = _are_linked(soup, found.vertex, partner)
        merges = (to_end <= np.maximum(gap, self._log.rounding)) & ~(linked & (to_end > 0))

        one, other = _one_to_one(found.vertex[merges & is_best], partner[merges & is_best], vertices)
        self._record(vertices[one], np.linalg.norm(vertices[one] - vertices[other], axis=1))
        vertices[other] = (vertices[one] + vertices[other]) / 2
        target = np.arange(len(vertices))
        target[one] = other

        splits = ~merges & ~np.isin(found.vertex, np.concatenate([one, other]))
        moved = splits & is_best & (gap > ZIGZAG * length)
        vertices[found.vertex[moved]] += found.offset[moved] / 2
        self._record(vertices[found.vertex[splits]], gap[splits])
        faces, parent = split_edges(soup.faces, ends[splits], found.vertex[splits], found.share[splits])
        self.soup = Soup(vertices, target[faces], soup.source[parent], soup.flipped[parent]).without_collapsed()


def _are_linked(soup: Soup, one: Ints, other: Ints) -> Bools:
    """Whether each pair of vertices has an edge between them."""
    count, edges = len(soup.vertices), soup.edges
    sides = edges.order[edges.first]
    keys, sought = edge_keys(edges.start[sides], edges.end[sides], count), edge_keys(one, other, count)
    linked: Bools = keys.take(keys.searchsorted(sought), mode="clip") == sought  # Edges are numbered by their keys.
    return linked


def _one_to_one(first: Ints, second: Ints, vertices: Floats) -> tuple[Ints, Ints]:
    """The pairs that are the closest of both their vertices. Merging whole chains could shrink a seam to a point."""
    order = np.argsort(np.linalg.norm(vertices[first] - vertices[second], axis=1), kind="stable")
    first, second, rank = first[order], second[order], np.arange(len(order))
    best = np.full(len(vertices), len(order))
    np.minimum.at(best, np.concatenate([first, second]), np.tile(rank, 2))
    wins = (best[first] == rank) & (best[second] == rank)
    return first[wins], second[wins]
