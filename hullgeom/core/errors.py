"""The one exception family. Every message names the file, the place, the cause and the remedy."""

from hullgeom.core.wording import worded


class HullgeomError(Exception):
    """The root of the family: hullgeom has no answer to give."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(worded(part) if isinstance(part, str) else part for part in args))


class InputError(HullgeomError):
    """A file cannot be read, or an argument makes no sense."""


class GeometryError(HullgeomError):
    """The input was read, but it does not describe one closed hull."""


class EquilibriumError(HullgeomError):
    """The hull cannot float the load, or no floating position was found."""


class OutputError(HullgeomError):
    """A file cannot be written. Whatever stood at its path is left as it was."""
