"""What the user says of a table, in the table's own axes and at its own scale."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes


class TableOptions(NamedTuple):
    """The options of `load` that bear on the reading of a table.

    Attributes:
        unit: The metres in the unit that overrides the table's.
        forward, up: -1 where the table's x runs aft or its z runs down, and else 1.
        lpp, stations_at, waterlines_at: In metres before the scale, forward and up.
        mend: A named line gets the likely value where it looks mistyped.
        is_of_a_hull: The table gives a whole hull, and not one curve.
    """

    unit: float | None = None
    forward: int = 1
    up: int = 1
    lpp: float | None = None
    stations_at: tuple[float, ...] = ()
    waterlines_at: tuple[float, ...] = ()
    mend: bool = False
    is_of_a_hull: bool = True

    @classmethod
    def of(cls, options: LoadOptions, axes: FileAxes) -> "TableOptions":
        """The options for a table that lies in some axes."""
        stations, waterlines = (
            tuple(value / axes.scale for value in values or ())
            for values in (options.stations_at, options.waterlines_at)
        )
        for flag, values, order in (
            ("--stations-at", stations, "from aft"),
            ("--waterlines-at", waterlines, "lowest first"),
        ):
            if (np.diff(values) <= 0).any():
                raise InputError(f"The values of {flag} must increase. Give them {order}, and each only once.")
        return cls(
            axes.unit,
            -1 if axes.rotation[0, 0] < 0 else 1,
            -1 if axes.rotation[2, 2] < 0 else 1,
            None if options.lpp is None else options.lpp / axes.scale,
            stations,
            waterlines,
            mend=options.fair is not None,
        )
