"""The view of a drawing, which is drawn by sheet_view.js."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from nicegui import ui

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.workbench.handouts import Handouts


class SheetPen(NamedTuple):
    """What something on the sheet is called, its colour, and its width in pixels."""

    name: str
    colour: str
    width: float


# In the order of drawing.
ROLE_PENS = {
    Role.UNUSED: SheetPen("Unused", "#aeb8c3", 0.8),
    Role.CENTRELINE: SheetPen("Centreline", "#d99a00", 1.2),
    Role.BASELINE: SheetPen("Baseline", "#8a7500", 1.2),
    Role.WATERLINE: SheetPen("Waterline", "#1b5fb4", 1),
    Role.BUTTOCK: SheetPen("Buttock", "#1c7c3c", 1),
    Role.KNUCKLE: SheetPen("Knuckle", "#00868c", 1.4),
    Role.TRANSOM: SheetPen("Transom", "#d6409f", 1.4),
    Role.DECK: SheetPen("Deck edge", "#a0682c", 1.6),
    Role.PROFILE: SheetPen("Profile", "#8e3ca8", 1.6),
    Role.STATION: SheetPen("Station", "#101828", 1),
}
MARK_PENS = {
    pen.name: pen
    for pen in (
        SheetPen("The hull, redrawn", "#b8ecf4", 4),
        SheetPen("Drawn, but not on the hull", "#e01010", 3),
        SheetPen("On the hull, but not drawn", "#ffa53d", 3),
    )
}


class SheetView(ui.element, component="sheet_view.js", dependencies=["packed_arrays.js"]):
    """A sheet on which curves can be picked. `on_pick` is called with their numbers and the point that was clicked."""

    def __init__(self, handouts: Handouts) -> None:
        super().__init__()
        self._handouts = handouts
        pens = {str(key): pen._asdict() for key, pen in (*ROLE_PENS.items(), *MARK_PENS.items())}
        self.props.update({"pens": pens, "picked": [], "hidden": []})
        self.on_pick: Callable[[list[int], list[float] | None], Any] = lambda _, __: None
        self.on("pick", lambda event: self.on_pick(event.args["numbers"], event.args["point"]))

    def hold(self, data: bytes | None) -> None:
        """Give the view a sheet, or take it away."""
        self.props["address"] = "" if data is None else self._handouts.offer(self.client.id, "sheet", data)

    def pick(self, numbers: Iterable[int]) -> None:
        """Show some curves as picked."""
        self.props["picked"] = list(numbers)

    def hide(self, names: Iterable[str]) -> None:
        """Leave out some roles and marks."""
        self.props["hidden"] = list(names)

    def look(self, what: str) -> None:
        """Frame the "Sheet", its "Views", the "Body plan", the "Misses" or what is "Picked"."""
        self.run_method("look", what)
