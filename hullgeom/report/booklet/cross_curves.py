"""The chapter on the cross curves, with the angles at which a ship's GZ curve ends."""

import math
from collections.abc import Iterator

import numpy as np

from hullgeom.geometry.hull import Hull
from hullgeom.report.booklet.document import Part
from hullgeom.report.booklet.parts import crossed, picture
from hullgeom.report.formatting import GridColumn, fixed
from hullgeom.rules.case import Case
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.conditions import Weight
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.levers import KnTable


def cross_chapter(model: Hull | Ship, starboard: KnTable, port: KnTable | None) -> Iterator[Part]:
    """The table and the curves of KN. A hull whose sides differ has a table for each."""
    yield (
        f"The table gives KN in metres at each displacement in water of {starboard.density:g} t/m³, with a column for "
        "each heel. The ship starts on an even keel and trims freely. GZ = KN − KG × sin(heel), if G is at y = 0."
    )
    for side, table in ((1, starboard), (-1, port)):
        if table is not None:
            grid = crossed(("Displacement", "t"), table.displacement, side * table.heel, "°", side * table.kn)
            angles = _flooding_angles(model, table, side, both=port is None) if isinstance(model, Ship) else []
            if any(angle < math.inf for angle in angles):
                cells = [fixed(angle, 1) if angle < math.inf else "over 90" for angle in angles]
                grid = grid._replace(columns=[*grid.columns, GridColumn(("Downflooding", "deg"), cells)])
            yield grid._replace(caption="" if port is None else "To starboard" if side > 0 else "To port")
    yield picture(starboard)


def _flooding_angles(ship: Ship, table: KnTable, side: int, *, both: bool) -> list[float]:
    """The downflooding angle at each displacement, to one side or to the worse; infinite if there is none by 90°."""
    angles = []
    for mass, row in zip(*np.unique(table.displacement, return_index=True), strict=True):
        weight = Weight(name="ship", mass=float(mass), cog=(float(table.lcg[row]), 0.0, 0.0))
        case = Case(Afloat(ship, Load(f"{mass:g} t", table.density, (weight,), is_trial=True)))
        angles.append(min(case.flooding_angle(curve) for curve in case.curves if both or curve.side == side))
    return angles
