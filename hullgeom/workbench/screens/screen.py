"""What all screens have in common."""

from collections.abc import Callable
from typing import Any, TypeVar

from nicegui import ui

from hullgeom.geometry.hull import Hull
from hullgeom.ship.model import Ship
from hullgeom.workbench.background import LatestOnly
from hullgeom.workbench.bench import Bench, LongWork, StoppedError
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.view_data import hull_data
from hullgeom.workbench.widgets.hull_view import VIEWS
from hullgeom.workbench.widgets.readouts import box

Made = TypeVar("Made")


class Screen:
    """A screen makes its controls once, and `fill`s in its results whenever the desk has changed."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self._is_closed = bench, False
        self.update = LatestOnly(self._fill_if_open)
        for part in (bench.left, bench.right, bench.over, bench.below):
            part.clear().classes(remove="narrow")
        bench.sheet.visible, bench.view.visible = False, True
        bench.view.hold("place", None)

    @staticmethod
    def is_for(opened: OpenFile | None) -> bool:
        """Whether the screen has anything to show of a file. Most need a hull."""
        return opened is not None and opened.model is not None

    @property
    def model(self) -> Hull | Ship:
        """The hull or the ship, for a screen that needs one."""
        assert self.bench.opened.model is not None
        return self.bench.opened.model

    async def fill(self) -> None:
        """Show the results for the desk as it is."""

    async def _fill_if_open(self) -> None:
        if not self._is_closed:
            await self.fill()

    def close(self) -> None:
        """Another screen has taken this one's place."""
        self._is_closed = True

    async def work(self, title: str, work: Callable[[LongWork], Made]) -> Made:
        """What some work gives, unless the screen was closed meanwhile."""
        try:
            return await self.bench.work(title, work)
        finally:
            self.require_open()

    def require_open(self) -> None:
        """End a handler whose screen is gone."""
        if self._is_closed:
            raise StoppedError

    async def show_body(self, hull: Hull) -> None:
        """Put a hull into the 3D view."""
        self.bench.view.hold("body", await self.work("Drawing the hull", lambda _: hull_data(hull)))

    def view_buttons(self) -> None:
        """The buttons that turn the 3D view."""
        with box("tools"):
            for name in VIEWS:
                tool(name, lambda _, name=name: self.bench.view.look(name))


def tool(name: str, on_click: Callable[..., Any]) -> ui.button:
    """A button over the view."""
    return ui.button(name, on_click=on_click, color=None).props("flat dense no-caps")


def press(element: ui.element, is_pressed: bool) -> None:
    """Show whether a switch is on."""
    element.props["aria-pressed"] = "true" if is_pressed else "false"


def clickable(element: ui.element, on_click: Callable[[], Any]) -> ui.element:
    """An element that acts as a button, for the keyboard too."""
    return element.props("role=button tabindex=0").on("click", on_click, []).on("keydown.enter.self", on_click, [])
