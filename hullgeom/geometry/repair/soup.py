"""Triangles on their way to a solid, and the record of what is done to them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, counted, near
from hullgeom.geometry.mesh.topology import (
    Edges,
    bounds_of,
    components,
    dot,
    enclosed_volume,
    face_centres,
    face_vectors,
)

MOST_MARKS = 2000
# A loop that is narrower than this share of the hull's size is a crack.
CRACK = 1e-5
# Surfaces that are left out get a warning above this share of the area.
LARGE_STRAY = 1e-3
TRIM_TO_IT = (
    "If one of them is a deck or a transom at which the hull should end, trim the shell to it and export the model "
    "again."
)


@dataclass(frozen=True, eq=False)
class Soup:
    """A mesh whose faces remember their past. Some vertices may be unused.

    Attributes:
        source: The given triangle that each face is a part of. A mirror image has that number plus the count of given
            triangles, and a face that fills opening k has -1 - k.
        flipped: Whether each face was turned over.
    """

    vertices: Floats
    faces: Ints
    source: Ints
    flipped: Bools

    @cached_property
    def edges(self) -> Edges:
        """The distinct edges."""
        return Edges(self.faces)

    @cached_property
    def normals(self) -> Floats:
        """Each face's normal, as long as its area."""
        return face_vectors(self.vertices, self.faces)

    @cached_property
    def areas(self) -> Floats:
        """Each face's area."""
        sizes: Floats = np.sqrt(dot(self.normals, self.normals))
        return sizes

    @cached_property
    def centres(self) -> Floats:
        """Each face's centre."""
        return face_centres(self.vertices, self.faces)

    @cached_property
    def bounds(self) -> Floats:
        """The low and the high corner of the box round the faces."""
        used = np.zeros(len(self.vertices), dtype=bool)
        used[self.faces] = True
        return bounds_of(self.vertices.compress(used, axis=0))

    @cached_property
    def volume(self) -> float:
        """The volume that the faces enclose, if they are closed."""
        return enclosed_volume(self.vertices, self.faces)

    def corners(self) -> Floats:
        """The triangles, with the shape (n, 3, 3)."""
        return self.vertices.take(self.faces, axis=0)

    def open_sides(self) -> Ints:
        """The sides that no other face shares."""
        return self.edges.sides(self.edges.count == 1)

    def groups(self, chosen: Bools) -> Ints:
        """The number of each face's group. Chosen faces that share an edge are in one, and any other is alone."""
        one, other = (sides // 3 for sides in self.edges.pairs())
        both = chosen[one] & chosen[other]
        return components(len(chosen), one[both], other[both])

    def only(self, chosen: Bools | Ints) -> "Soup":
        """The soup of the chosen faces alone."""
        if chosen.dtype == bool and chosen.all():
            return self
        taken = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Soup(self.vertices, self.faces.take(taken, axis=0), self.source.take(taken), self.flipped.take(taken))

    def turned(self, chosen: Bools) -> "Soup":
        """The soup with the chosen faces turned over."""
        if not chosen.any():
            return self
        faces = np.where(chosen[:, None], self.faces[:, ::-1], self.faces)
        return replace(self, faces=faces, flipped=self.flipped ^ chosen)

    def plus(self, other: "Soup") -> "Soup":
        """The soup together with the faces of another, whose vertices take the place of these."""
        columns = zip((self.faces, self.source, self.flipped), (other.faces, other.source, other.flipped), strict=True)
        faces, source, flipped = (np.concatenate(pair) for pair in columns)
        return Soup(other.vertices, faces, source, flipped)

    def without_collapsed(self) -> "Soup":
        """The soup without the faces that have one vertex twice."""
        a, b, c = self.faces.T
        return self.only((a != b) & (b != c) & (c != a))


@dataclass(eq=False)
class Log:
    """What is known of the input, and what has been done to it.

    Attributes:
        size: The diagonal of the input's box. Every tolerance is a share of it.
        rounding: Points closer than this are one, since single precision could not keep them apart.
        given: The number of given triangles.
        patch: For a meshed NURBS surface, the patch of each given triangle.
        slack: How far such a mesh's edges may lie from the patches' edges. A smaller gap is not the file's.
        rims: Evenly spaced points on the true curve beside each of those edges.
        shell: For each given triangle the number of the closed shell that the file puts it in, or 0.
        solid: The same, with the loose faces in the largest shell. Each solid is sewn alone, and united later.
        wells: "dry" or "wet" for all wells, or None to judge each by its depth.
        tangled: The faces that were cut out, to be filled in again.
        fittings: The floors and walls of no thickness that were left out of an open shell.
    """

    name: str
    size: float
    rounding: float
    given: int
    patch: Ints | None = None
    slack: float = 0.0
    rims: Floats | None = None
    shell: Ints | None = None
    solid: Ints | None = None
    wells: str | None = None
    findings: list[Finding] = field(default_factory=list)
    stitched: list[Floats] = field(default_factory=list)
    dropped: list[Floats] = field(default_factory=list)
    tangled: Soup | None = None
    fittings: Soup | None = None

    @property
    def crack(self) -> float:
        """The width below which an opening is a crack."""
        return max(2 * self.slack, CRACK * self.size)

    def quiet(self) -> "Log":
        """A log for a trial, whose findings are not kept."""
        return replace(self, findings=[], stitched=[], dropped=[])

    def add(self, code: str, severity: Literal["note", "warning"], message: str) -> None:
        """Record a finding."""
        self.findings.append(Finding(code, severity, message))

    def refuse(self, message: str) -> GeometryError:
        """The error for a fault that cannot be mended."""
        return GeometryError(cannot_be_closed(self.name) + message)

    def describe(self, soup: Soup) -> str:
        """The number, the area and the place of some faces."""
        given = np.unique(soup.source[soup.source >= 0] % self.given)
        what = counted(len(given), "triangle")
        if self.patch is not None:
            what = counted(len(np.unique(self.patch[given])), "patch")
        return f"{what} with {soup.areas.sum():.4g} m², {extent(soup)}"

    def drop(self, soup: Soup, chosen: Bools, code: str, severity: Literal["note", "warning"], message: str) -> Soup:
        """Leave out some faces, with a finding whose message has {} for their number, area and place."""
        # Meshing a pole or a patch of no width leaves triangles that are no fault of the file.
        if chosen.any() and (self.patch is None or soup.areas[chosen].sum() > self.rounding * self.size):
            part = soup.only(chosen)
            self.add(code, severity, message.format(self.describe(part)))
            self.dropped.append(thinned(part.centres))
        return soup.only(~chosen)

    def drop_strays(self, soup: Soup, chosen: Bools, what: str, remedy: str) -> Soup:
        """Leave out surfaces that bound nothing, as `drop` does.

        It is a warning, with the remedy, if they are large.
        """
        if soup.areas[chosen].sum() > LARGE_STRAY * soup.areas.sum():
            return self.drop(soup, chosen, "stray", "warning", f"{what} were left out: {{}}. {remedy}")
        return self.drop(soup, chosen, "stray", "note", f"{what} were left out: {{}}.")


def cannot_be_closed(name: str) -> str:
    """The words that begin every refusal to close a model."""
    return f"{name} cannot be closed: "


def in_cracks(soup: Soup, log: Log) -> Bools:
    """Edges in loops of next to no width. Filling such a loop as it is does less harm than cutting faces away."""
    edges = soup.edges
    loose = np.flatnonzero(edges.balance)
    if not len(loose):
        return np.zeros(len(edges.count), dtype=bool)
    ends = np.sort(edges.ends(edges.order[edges.first[loose]]), axis=1)
    loop = np.unique(components(len(soup.vertices), ends[:, 0], ends[:, 1])[ends[:, 0]], return_inverse=True)[1]
    start, end = (soup.vertices[ends] - soup.bounds.mean(axis=0)).swapaxes(0, 1)
    swept = np.cross(start, end) * edges.balance[loose, None]
    widths = np.linalg.norm([np.bincount(loop, column) for column in swept.T], axis=0)
    widths /= np.maximum(np.bincount(loop, np.linalg.norm(end - start, axis=1)), 1e-300)
    is_crack = np.zeros(len(edges.count), dtype=bool)
    is_crack[loose] = widths[loop] <= log.crack
    return is_crack


def extent(soup: Soup) -> str:
    """The words that say where some faces lie."""
    low, high = soup.bounds
    return f"near {near(low)}" if near(low) == near(high) else f"between {near(low)} and {near(high)}"


def thinned(points: Floats) -> Floats:
    """Enough of the points to mark them in a picture."""
    return points[:: len(points) // MOST_MARKS + 1]


def means(group: Ints, weights: Floats, values: Floats) -> Floats:
    """The weighted mean of each column, for each group."""
    sums = np.column_stack([np.bincount(group, weights * column) for column in values.T])
    result: Floats = sums / np.maximum(np.bincount(group, weights), 1e-300)[:, None]
    return result


def boxes(soup: Soup, group: Ints) -> tuple[Floats, Floats]:
    """The low and the high corner of each group of faces. The groups are numbered without gaps."""
    order = np.argsort(group, kind="stable")
    first = 3 * np.flatnonzero(np.diff(group[order], prepend=-1))
    points = soup.vertices[soup.faces[order].ravel()]
    return np.minimum.reduceat(points, first), np.maximum.reduceat(points, first)
