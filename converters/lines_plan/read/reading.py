"""A reading of a sheet: where each view lies, and what each curve is."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding

CORRECT_IT = "If the drawing was misread, run `hullgeom trace` and correct the layers of its curves in a CAD program."


class Hints(NamedTuple):
    """The options that settle what a drawing leaves open. Places are in the drawing's coordinates.

    Attributes:
        unit: The metres in one unit of the drawing, if the user gave them.
        stations: The x of the sections, in metres.
        is_backward: The bow points to the left.
        has_ends: The stem or the stern is given apart.
    """

    unit: float | None = None
    lpp: float | None = None
    window: tuple[float, ...] | None = None
    centreline: float | None = None
    baseline: float | None = None
    stations: tuple[float, ...] | None = None
    bulwarks: bool | None = None
    is_backward: bool = False
    has_ends: bool = False


class ViewKind(StrEnum):
    """The three views, whose coordinates are (y, z), (x, y) and (x, z)."""

    BODY = "body plan"
    PLAN = "half-breadth plan"
    PROFILE = "profile"


@dataclass(frozen=True)
class View:
    """Where the ship's origin lies on the sheet, and the signed metres in a unit of the sheet, across and up."""

    kind: ViewKind
    origin: tuple[float, float]
    scale: tuple[float, float]

    def to_ship(self, points: Floats) -> Floats:
        """Points of the sheet in the view's two coordinates, in metres."""
        return np.asarray((points - self.origin) * self.scale)

    def to_sheet(self, points: Floats) -> Floats:
        """Points of the view in the sheet's coordinates."""
        return np.asarray(points / self.scale + self.origin)


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """A polyline on the sheet, and what it is.

    Attributes:
        position: The x of a station, the z of a waterline or the y of a buttock, in metres.
        view: None only in a reading that was refused before the scale was known.
        is_ruled: It is a straight line of the grid, which fixes a view's origin or scale and gives no shape.
    """

    role: Role
    line: Floats
    view: View | None
    position: float | None = None
    is_ruled: bool = False

    @property
    def in_ship(self) -> Floats:
        """The polyline in its view's two coordinates."""
        return self.line if self.view is None else self.view.to_ship(self.line)


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to understand a sheet. An `UNUSED` curve that is listed looks like the hull's, and found no role.

    Attributes:
        perpendiculars: Their x, if the sheet shows them.
        bulwark: How far above the deck line the curves may go on as a bulwark, in metres.
        is_cut: The curves are cuts of a mesh, as in hullgeom's own lines plan.
        is_whole: The hull lies beside y = 0 and is drawn whole, so it is not to be mirrored.
    """

    curves: tuple[DrawnCurve, ...] = ()
    findings: tuple[Finding, ...] = ()
    perpendiculars: tuple[float, float] | None = None
    bulwark: float = 0.0
    is_cut: bool = False
    is_whole: bool = False

    def of(self, role: Role, kind: ViewKind) -> list[DrawnCurve]:
        """The curves of one role in one view, without the grid."""
        return [curve for curve in self.in_view(kind) if curve.role == role and not curve.is_ruled]

    def in_view(self, kind: ViewKind) -> list[DrawnCurve]:
        """All the curves of one view."""
        return [curve for curve in self.curves if curve.view is not None and curve.view.kind == kind]

    def lines(self, role: Role, kind: ViewKind) -> list[Floats]:
        """The polylines of one role in one view, in metres."""
        return [curve.in_ship for curve in self.of(role, kind)]


class UnreadError(InputError):
    """A refusal, with as much of the reading as was made, for `trace` to write."""

    def __init__(self, message: str, reading: Reading) -> None:
        super().__init__(message)
        self.reading = reading
