"""The rows of the tanks, which are drawn by tank_rows.js."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from nicegui import ui

# A slider that is dragged reports at this interval, in seconds, and again with its last value.
WHILE_DRAGGED = 0.05


class TankRow(NamedTuple):
    """What is shown of one tank, all as text."""

    name: str
    group: str
    colour: str
    percent: str
    density: str
    mass: str


class TankRows(ui.element, component="tank_rows.js"):
    """Both handlers are called with a tank, "percent" or "density", and the text.

    `on_move` follows a slider that is dragged. `on_set` gets a value that is final, and must `release` it.
    """

    def __init__(self, on_move: Callable[[str, str, str], Any], on_set: Callable[[str, str, str], Any]) -> None:
        super().__init__()
        self.props["rows"] = []
        self.on("move", lambda e: on_move(e.args["tank"], e.args["key"], e.args["text"]), throttle=WHILE_DRAGGED)
        self.on("set", lambda e: on_set(e.args["tank"], e.args["key"], e.args["text"]))

    def fill(self, rows: Iterable[TankRow]) -> None:
        """Show the tanks."""
        self.props["rows"] = [row._asdict() for row in rows]

    def release(self, tank: str, key: str, text: str) -> None:
        """Let a field show the row's value again, in the place of what was typed."""
        self.run_method("release", tank, key, text)
