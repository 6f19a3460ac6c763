"""The one exception family. Every message names the file, the place, the cause and the remedy."""

from hullgeom.core.version import VERSION
from hullgeom.core.wording import worded

TRACEBACK = "HULLGEOM_TRACEBACK"
LONGEST_CAUSE = 300


class HullgeomError(Exception):
    """The base class of every error that hullgeom raises. Catch it to catch them all.

    The message names the file, the place, the cause and the remedy. A criterion that fails is a result, not an error.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*(worded(part) if isinstance(part, str) else part for part in args))


class InputError(HullgeomError):
    """A file cannot be read, or an argument has an invalid value."""


class GeometryError(HullgeomError):
    """The input was read, but it does not describe one closed hull."""


class EquilibriumError(HullgeomError):
    """The hull cannot float the load, or no floating position was found."""


class OutputError(HullgeomError):
    """A file cannot be written. Any existing file of that name is left unchanged."""


def unforeseen(error: Exception) -> str:
    """The message for an error that is not of this family."""
    return (
        f"hullgeom {VERSION} stopped on an unexpected error "
        f"({type(error).__name__}: {str(error)[:LONGEST_CAUSE]}). Please report it to its maintainers, with the "
        f"input files and what the same command prints with {TRACEBACK}=1 set."
    )
