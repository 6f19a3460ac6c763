"""What a reader of models returns: named parts, in the file's own axes and unit."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.options import LARGEST
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.nurbs.patch import FacetedFace, Patch

MOST_TRIANGLES = 10_000_000
MOST_PATCHES = 50_000
MOST_CURVE_POINTS = 5_000_000
# How deep blocks, assemblies and scenes may be nested, and how many objects they may expand to.
MOST_LEVELS, MOST_OBJECTS = 50, 2_000_000
SIGNED_WITHIN = 400
# How PNG, JPEG and TIFF files begin.
PICTURE_MARKS = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*")


class Text(NamedTuple):
    """Words in a drawing: where they are set, their middle, their height, and their direction in radians."""

    words: str
    anchor: Floats
    middle: Floats
    height: float
    angle: float = 0.0


class Dimension(NamedTuple):
    """A linear dimension: two points whose distance is the length that it measures, and the words that it shows."""

    start: Floats
    end: Floats
    words: str


class TaggedCut(NamedTuple):
    """A curve of hullgeom's own lines plan, in the ship: the axis that it is seen along, and its level."""

    axis: int
    level: float | None
    line: Floats


@dataclass(frozen=True, eq=False)
class ModelPart:
    """Geometry that is chosen or left out as one.

    Attributes:
        names: Its layer, its own name, and those of the groups that it is in.
        corners: Triangles, with the shape (n, 3, 3).
        curves: Polylines, each with the shape (n, 3).
        lost: For each face that could not be read, what and where it is.
        faceted: The faces of a surface model that give no patch, and that another mesher has meshed.
        shells: For each patch, and then each of those faces, the number of the closed shell that it is in, or 0. It is
            empty if the file does not tell.
    """

    names: tuple[str, ...] = ()
    corners: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))
    patches: tuple[Patch, ...] = ()
    lost: tuple[str, ...] = ()
    hidden: bool = False
    curves: tuple[Floats, ...] = ()
    texts: tuple[Text, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    faceted: tuple[FacetedFace, ...] = ()
    shells: tuple[int, ...] = ()

    @property
    def has_faces(self) -> bool:
        """Whether it holds triangles or patches."""
        return bool(len(self.corners) or self.has_surfaces)

    @property
    def has_surfaces(self) -> bool:
        """Whether it holds the faces of a surface model."""
        return bool(self.patches or self.faceted)


@dataclass(frozen=True, eq=False)
class Contents:
    """A model or a drawing.

    Attributes:
        unit: In metres, if the file names one.
        is_half: It is to be mirrored about y = 0.
        cuts: The curves of a lines plan that hullgeom wrote and nobody changed.
        is_paper: It is in millimetres of paper with y up, so its unit says nothing of the ship's size.
        up: The axis that points up by the file's own word or by its format, if that is not z.
        wells: How to treat wells, if the format leaves no doubt about what displaces.
    """

    parts: tuple[ModelPart, ...]
    unit: float | None = None
    findings: tuple[Finding, ...] = ()
    is_half: bool = False
    cuts: tuple[TaggedCut, ...] = ()
    is_paper: bool = False
    up: str | None = None
    wells: str | None = None


def require_few(name: str, count: int, what: str, most: int) -> None:
    """Refuse a model that is too large to be worked on."""
    if count > most:
        raise InputError(f"{name} has {count} {what}; the limit is {most}. Export the hull alone, with less detail.")


@contextmanager
def collector_paused() -> Iterator[None]:
    """Stop the search for garbage, which takes a third of the time while a reader makes millions of objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def require_finite(name: str, corners: Floats) -> Floats:
    """The triangles, if all their coordinates are numbers."""
    if not -LARGEST < corners.min(initial=0) <= corners.max(initial=0) < LARGEST:
        triangle, corner, axis = np.argwhere(~(np.abs(corners) < LARGEST))[0]
        raise InputError(
            f"{name}, triangle {triangle + 1}: its {'xyz'[axis]} is {corners[triangle, corner, axis]}, which is not a "
            "finite coordinate or is far too large. Repair that face and export the model again."
        )
    return corners


class MisnamedError(InputError):
    """A file is not of the format that its suffix says. The registry adds what it looks like."""


def misnamed(name: str, kind: str) -> MisnamedError:
    """The error for a file that is not of some kind, such as "a STEP file"."""
    return MisnamedError(f"{name} is not {kind}.")


def moved(part: ModelPart, matrix: Floats) -> ModelPart:
    """A part moved by a matrix of 4 by 4."""
    turn, factor = float(np.arctan2(matrix[1, 0], matrix[0, 0])), float(np.linalg.norm(matrix[:3, 1]))
    handedness = 1 if np.linalg.det(matrix[:2, :2]) >= 0 else -1
    return replace(
        part,
        corners=placed(part.corners, matrix),
        patches=tuple(replace(patch, control=placed(patch.control, matrix)) for patch in part.patches),
        faceted=tuple(face._replace(corners=placed(face.corners, matrix)) for face in part.faceted),
        curves=tuple(placed(curve, matrix) for curve in part.curves),
        texts=tuple(
            Text(words, placed(anchor, matrix), placed(middle, matrix), height * factor, turn + handedness * angle)
            for words, anchor, middle, height, angle in part.texts
        ),
        dimensions=tuple(
            Dimension(placed(start, matrix), placed(end, matrix), words) for start, end, words in part.dimensions
        ),
    )


def signature(unit: str, is_half: bool) -> str:
    """The line by which a mesh that hullgeom writes gives its unit and says that it is a half."""
    return f"hullgeom: unit {unit}, x forward, y to port, z up{', port half' if is_half else ''}"


def signed(parts: tuple[ModelPart, ...], content: bytes) -> Contents:
    """The parts of a mesh format that has no units, with what its signature says if it has one."""
    found = re.search(rb"hullgeom: unit (\w+), x forward, y to port, z up(, port half)?", content[:SIGNED_WITHIN])
    if found is None:
        return Contents(parts)
    return Contents(parts, METRES_PER.get(found[1].decode()), is_half=bool(found[2]))


def placed(points: Floats, matrix: Floats) -> Floats:
    """Points moved by a matrix of 4 by 4."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]
