"""The drafts and stations of a table for which none were asked, and the limit on its size."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.spacing import round_levels

DEFAULT_DRAFTS = 20
DEFAULT_STATIONS = 21
MOST_ROWS = 1_000_000


def default_drafts(hull: Hull) -> Floats:
    """Up to twenty round drafts between the keel and the top of the hull."""
    return round_levels(hull.bounds[0, 2], hull.bounds[1, 2], DEFAULT_DRAFTS)


def default_stations(hull: Hull) -> Floats:
    """The stations that make twenty equal intervals between the perpendiculars."""
    return np.linspace(hull.ap, hull.fp, DEFAULT_STATIONS)


def require_few_rows(rows: int) -> None:
    """Refuse a table that would fill the memory."""
    if rows > MOST_ROWS:
        raise InputError(f"That table would have {rows} rows; the limit is {MOST_ROWS}. Use larger steps.")
