"""Lines plans of ships with known figures, drawn as different offices and programs draw them.

Nothing here uses hullgeom, so that the sheets share no assumption with its reader.
"""

from .fleet import SHIPS, ship_for
from .habits import Habits
from .office import write_sheet
from .single_habits import SINGLE_HABITS
from .truth import Truth

__all__ = ["SHIPS", "SINGLE_HABITS", "Habits", "Truth", "ship_for", "write_sheet"]
