"""The curves of a traced sheet, each with a role that can be changed, as it can by its layer in a CAD program."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from hullgeom.converters.lines_plan.read.page import GAP
from hullgeom.converters.lines_plan.roles import AXES, WITH_A_POSITION, Role, layer_name
from hullgeom.converters.lines_plan.write.marked import Layers, layers_of, write_marked
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.output import PathLike
from hullgeom.geometry.wireframe.joining import joined
from hullgeom.io.tracing import TracedSheet

# An axis that is added passes the curves that it is drawn for by this share of their size.
OVERRUN = 0.05
COORDINATES = {Role.STATION: "x", Role.WATERLINE: "z", Role.BUTTOCK: "y"}


class MarkedCurve(NamedTuple):
    """A polyline on the sheet, its role, and its positions in metres. A section may stand for several stations."""

    line: Floats
    role: Role
    positions: tuple[float, ...] = ()

    @property
    def layers(self) -> list[str]:
        """The names of the layers that it is on."""
        return [layer_name(self.role, position) for position in self.positions] or [layer_name(self.role)]


@dataclass(frozen=True, eq=False)
class Marking:
    """A sheet with the role of each curve. It never changes: a correction gives a new one."""

    sheet: TracedSheet
    curves: tuple[MarkedCurve, ...]

    @classmethod
    def of(cls, sheet: TracedSheet) -> Self:
        """The curves that `trace` would write. Unused ones that were drawn segment by segment are joined."""
        layers = layers_of(sheet.page, sheet.reading)
        unused = layers.pop((Role.UNUSED, None), [])
        curves: dict[tuple[Role, bytes], MarkedCurve] = {}
        for (role, position), lines in layers.items():
            for line in lines:
                known = curves.get((role, line.tobytes()), MarkedCurve(line, role))
                more = () if position is None or position in known.positions else (position,)
                curves[role, line.tobytes()] = known._replace(positions=(*known.positions, *more))
        # `trace` keeps a ruled line on UNUSED too, where a click could not tell the two apart.
        marked = {line for _, line in curves}
        unused = [line for line in unused if line.tobytes() not in marked]
        chains = joined([line for line in unused if len(line) == 2], GAP * sheet.page.size, is_a_sheet=True)
        rest = (MarkedCurve(line, Role.UNUSED) for line in (*chains, *(line for line in unused if len(line) > 2)))
        return cls(sheet, (*curves.values(), *rest))

    @property
    def has_sections(self) -> bool:
        """Whether any curve is marked as a station. Until one is, the layers say nothing of the hull."""
        return any(curve.role == Role.STATION for curve in self.curves)

    def with_role(self, numbers: Collection[int], role: Role, positions: Sequence[float] = ()) -> Self:
        """The same sheet, with some of its curves given another role or position."""
        if role in COORDINATES and not positions:
            raise InputError(f"A {role.lower()} needs a position. Give its {COORDINATES[role]}, in metres.")
        if len(positions) > 1 and role != Role.STATION:
            raise InputError(
                "Only a station can have several positions. Give one position, and write decimals with a point."
            )
        places = tuple(dict.fromkeys(positions)) if role in (*WITH_A_POSITION, *AXES) else ()
        curves = (MarkedCurve(c.line, role, places) if k in numbers else c for k, c in enumerate(self.curves))
        return replace(self, curves=tuple(curves))

    def with_axis(self, role: Role, point: Sequence[float], numbers: Collection[int]) -> Self:
        """The same sheet, with an upright centreline or a level baseline through a point, as long as some curves."""
        points = np.vstack([point, *(self.curves[k].line for k in numbers)])
        margin, across = OVERRUN * np.ptp(points, axis=0).max(), 0 if role == Role.CENTRELINE else 1
        line = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
        line[:, across] = point[across]
        return replace(self, curves=(*self.curves, MarkedCurve(line, role)))

    def save(self, path: PathLike) -> None:
        """Write the marked drawing, as `trace` does."""
        layers: Layers = defaultdict(list)
        for curve in self.curves:
            for position in curve.positions or (None,):
                layers[curve.role, position].append(curve.line)
        write_marked(self.sheet.page, self.sheet.reading, layers, self.sheet.unit, path)
