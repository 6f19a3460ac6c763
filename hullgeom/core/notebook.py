"""How a notebook shows a hull, a ship or a result.

The packages that make these know nothing of HTML or of pictures. The package `hullgeom`, which stands above them all,
hands in the function that does.
"""

from collections.abc import Callable
from typing import ClassVar


class ShownInNotebooks:
    """An object that Jupyter shows as tables and a picture."""

    _render: ClassVar[Callable[[object], str]]

    def _repr_html_(self) -> str:
        return ShownInNotebooks._render(self)


def render_with(render: Callable[[object], str]) -> None:
    """Set the function that makes the HTML."""
    ShownInNotebooks._render = render
