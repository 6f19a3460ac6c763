"""The hull in 3D, with its findings, the controls for its reading, and its particulars."""

from functools import partial

from nicegui import ui

from hullgeom.core.findings import Finding
from hullgeom.geometry.hull import Hull, hull_of
from hullgeom.report.summary import Summary
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import UPRIGHT
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.command_lines import as_typed, command_line
from hullgeom.workbench.finding_places import place_of
from hullgeom.workbench.handouts import packed
from hullgeom.workbench.hull_afloat import sliders_of
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.screens.reading_panel import ReadingPanel
from hullgeom.workbench.screens.screen import Screen, press, tool
from hullgeom.workbench.view_data import curvature_data, repair_keys, segments, single, space_data
from hullgeom.workbench.widgets.readouts import Readout, box, colour_key, figure, heading, hint

SWITCHES = ("Sections", "Waterlines", "Buttocks", "Water", "Repairs", "Curvature")
# Both colour the shell, so only one can be on.
PAINTS = {"Repairs", "Curvature"}
CURVATURE_KEYS = (("Saddle", "#3b4cc0"), ("Developable", "#dddddd"), ("Dome", "#b40426"))
PARTICULARS = ("length", "breadth", "depth", "ap", "fp", "volume", "area", "triangles", "patches", "deviation")
SHORT_LABELS = {
    "deviation": "Distance from the offsets",
    "explained": "Drawn curves reproduced",
    "invented": "Lines not drawn",
}


def particulars(summary: Summary | None, keys: tuple[str, ...] = PARTICULARS) -> list[tuple[str, str, str]]:
    """The rows of `check`."""
    if summary is None:
        return []
    values, labels = summary.particulars(), summary.labels | SHORT_LABELS
    rows = [(labels[key], values[key], summary.units[key]) for key in keys if values[key] is not None]
    shares = [
        (labels[key], f"{100 * values[key]:.1f}", "%") for key in ("explained", "invented") if values[key] is not None
    ]
    return [*((label, figure(value, unit, summary.length), unit) for label, value, unit in rows), *shares]


class HullScreen(Screen):
    """What `check` says and shows."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._shown: set[str] = bench.desk.switches
        self._filled: OpenFile | None = None
        self._place = ""
        with bench.right.classes("narrow"):
            heading("Particulars")
            self._particulars = Readout("Particulars").classes("with-units")
        self._reading = ReadingPanel(bench, self._show_the_place)
        with bench.left:
            hint("Click a finding to see its place and its remedy. Drag to turn the hull, and scroll to zoom.")
        with bench.over:
            with box("toolbar"):
                with box("tools"):
                    self._switches = {name: tool(name, bench.guarded(partial(self._switch, name))) for name in SWITCHES}
                self.view_buttons()
            self._legend = box("legend")
            self._notice = ui.label("There is no hull yet. The message on the left says why.").classes("card notice")
            self._notice.visible = False

    @staticmethod
    def is_for(opened: OpenFile | None) -> bool:
        """It also shows a file that gives no hull."""
        return opened is not None

    async def fill(self) -> None:
        """Show the open file."""
        opened, view = self.bench.opened, self.bench.view
        self.bench.show_commands([command_line(opened, "check")])
        if opened is not self._filled:
            self._filled, self._place = opened, ""
            self._reading.fill()
            self._particulars.fill(particulars(opened.summary))
            self._notice.visible = bool(opened.error)
            view.hold("place", None)
        for name, button in self._switches.items():
            press(button, name in self._shown)
        self._legend.clear()
        if opened.model is None:
            if opened.is_read or opened.is_new:
                view.hold("body", None)
                view.hold("curvature", None)
            return
        hull, draft = hull_of(opened.model), sliders_of(self.bench.desk.settings, opened.model).draft
        view.show(self._shown - {"Curvature"}, (UPRIGHT, draft) if "Water" in self._shown else None)
        await self.show_body(hull)
        if "Curvature" in self._shown:
            view.hold("curvature", await self.work("Finding the curvature", lambda _: curvature_data(hull)))
            view.show(self._shown, (UPRIGHT, draft) if "Water" in self._shown else None)
        else:
            view.hold("curvature", None)
        self._fill_the_legend(hull, draft)

    def _fill_the_legend(self, hull: Hull, draft: float) -> None:
        with self._legend.clear():
            if self._place:
                colour_key(self._place, "#e8590c")
            if "Water" in self._shown:
                colour_key(f"Water at a draft of {as_typed(draft)} m", "#4aa8dd")
            for key in repair_keys(hull) if "Repairs" in self._shown else ():
                colour_key(*key)
            if "Curvature" in self._shown:
                ui.label("Gaussian curvature:" if hull.patches else "Gaussian curvature, estimated from the mesh:")
                for key in CURVATURE_KEYS:
                    colour_key(*key)

    async def _switch(self, name: str) -> None:
        if name in PAINTS:
            self._shown -= PAINTS - {name}
        self._shown ^= {name}
        await self.update()

    async def _show_the_place(self, finding: Finding | None) -> None:
        view, model = self.bench.view, self.model
        if finding is None:
            self._place = ""
            view.hold("place", None)
        else:
            place = await self.work("Finding the place", lambda _: place_of(finding, model))
            if place.spaces and isinstance(model, Ship):
                view.hold("rooms", await self.work("Building the spaces", lambda _: space_data(model)))
            view.hold("place", packed(place._asdict() | {"dots": single(place.dots), "lines": segments(place.lines)}))
            self._place = "The finding names no single place" if place.is_the_whole_hull else "The finding's place"
            self._shown.discard("Curvature")
        await self.update()
