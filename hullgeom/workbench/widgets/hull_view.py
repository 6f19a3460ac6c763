"""The 3D view, which is drawn by hull_view.js with the three.js that NiceGUI brings."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from nicegui import ui
from nicegui.elements.scene import Scene

from hullgeom.ship.spaces import Attitude
from hullgeom.workbench.handouts import Handouts

VIEWS = ("3D", "Side", "Top", "Bow", "Stern")


class ViewTag(NamedTuple):
    """Words at a point of the ship. `kind` is a class of style.css."""

    text: str
    at: Sequence[float]
    kind: str


class ShownLiquid(NamedTuple):
    """What a space holds. `level` is the height of its surface above the origin, or None if it is full.

    A space that `is_open` is open to the sea.
    """

    name: str
    colour: str
    level: float | None
    is_open: bool = False


class HullView(ui.element, component="hull_view.js", dependencies=["hull_meshes.js", "packed_arrays.js"]):
    """A hull with its lines, its spaces and the sea."""

    # Importing that element is what serves three.js to the page.
    NEEDS = Scene

    def __init__(self, handouts: Handouts) -> None:
        super().__init__()
        self._handouts = handouts
        self._held: dict[str, bytes | None] = {}

    def hold(self, part: str, data: bytes | None) -> None:
        """Give the view its "body", its "curvature", its "rooms" or the "place" of a finding, or take that away."""
        if data is not self._held.get(part):
            self._held[part] = data
            self.props[part] = "" if data is None else self._handouts.offer(self.client.id, part, data)

    def show(
        self,
        shown: Iterable[str] = (),
        sea: tuple[Attitude, float] | None = None,
        liquids: Iterable[ShownLiquid] | None = None,
        tags: Iterable[ViewTag] = (),
    ) -> None:
        """Say what is switched on, and how the ship lies. With `liquids`, the hull is transparent."""
        state: dict[str, Any] = {
            "shown": list(shown),
            "sea": None if sea is None else sea[0]._asdict() | {"height": sea[1]},
            "liquids": None if liquids is None else [liquid._asdict() for liquid in liquids],
            "tags": [tag._asdict() for tag in tags],
        }
        self.props["state"] = state

    def look(self, view: str) -> None:
        """Show the whole hull from one of `VIEWS`."""
        self.run_method("look", view)
