"""Sliders for the draft, the trim, the heel and KG, with the water, the hydrostatics and the GZ curve."""

from functools import partial

from nicegui import ui

from hullgeom.geometry.hull import in_water
from hullgeom.workbench.bench import Bench, message_of
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.hull_afloat import HeeledHull, commands_for, floated, sliders_of, spans_of
from hullgeom.workbench.screens.screen import Screen
from hullgeom.workbench.ship_afloat import sea_at
from hullgeom.workbench.widgets.charts import draw_levers, lever_chart
from hullgeom.workbench.widgets.fields import SliderRow, number_in, text_field
from hullgeom.workbench.widgets.finding_cards import FindingList
from hullgeom.workbench.widgets.hull_view import ViewTag
from hullgeom.workbench.widgets.readouts import Readout, box, figure, heading, hint, unit_of

SLIDERS = {"draft": "Draft, m", "trim": "Trim by the stern, m", "heel": "Heel to starboard, °", "kg": "KG, m"}
ROWS = {
    "displacement": "Displacement",
    "volume": "Volume",
    "draft": "Draft",
    "trim": "Trim",
    "lcb": "LCB",
    "tcb": "TCB",
    "kb": "KB",
    "waterplane_area": "Waterplane area",
    "lcf": "LCF",
    "bmt": "BMT",
    "wetted_area": "Wetted area",
    "lwl": "LWL",
    "bwl": "BWL",
}
# These have their usual meaning only upright.
UPRIGHT_ROWS = {
    "kmt": "KMT",
    "kml": "KML",
    "tpc": "TPC",
    "mtc": "MTC",
    "cb": "CB",
    "cp": "CP",
    "cm": "CM",
    "cwp": "CWP",
}


class FloatScreen(Screen):
    """What `hydrostatics` and `gz` give."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._spans, self._sliders = spans_of(self.model), sliders_of(bench.desk.settings, self.model)
        self._rows: dict[str, SliderRow] = {}
        self._has_its_body = False
        with bench.left.classes("narrow"):
            heading("Float it")
            for key, name in SLIDERS.items():
                ui.label(name).classes("slider-name")
                on_move, on_type = (bench.guarded(partial(handler, key)) for handler in (self._set, self._take_typed))
                self._rows[key] = SliderRow(name, getattr(self._sliders, key), self._spans[key], on_move, on_type)
            on_type = bench.guarded(partial(self._take_typed, "density"))
            self._density = text_field("Water density, t/m³", as_typed(self._sliders.density), on_type)
            hint(
                "The hull floats upright at this draft and trim, with G directly above B. "
                "It then heels at that displacement, free to trim."
            )
            self._findings = FindingList()
        with bench.below:
            self._chart = lever_chart()
        with bench.right:
            self._levers = Readout("Stability").classes("with-units")
            self._table = Readout("Hydrostatics", ("", "Upright", "Heeled", "")).classes("with-units")
        with bench.over:
            with box("toolbar"):
                self.view_buttons()
            self._notice = ui.label().classes("card notice")
            self._notice.visible = False

    async def _take_typed(self, key: str, text: str) -> None:
        try:
            self._sliders = self._sliders._replace(**{key: number_in(SLIDERS.get(key, "The density"), text)})
        finally:
            self._density.value = as_typed(self._sliders.density)
            if key in self._rows:
                self._rows[key].show(getattr(self._sliders, key))
        await self.update()

    async def _set(self, key: str, value: float) -> None:
        self._sliders = self._sliders._replace(**{key: value})
        await self.update()

    async def fill(self) -> None:
        """Float the hull as the sliders say."""
        bench, model, sliders = self.bench, self.model, self._sliders
        bench.desk.settings |= {"spans": self._spans, "sliders": sliders}
        body, density = in_water(model)
        if not self._has_its_body:
            bench.view.show()
            await self.show_body(body)
            self._has_its_body = True
        try:
            found = await self.work(
                "Floating the hull; a first run compiles the calculation", lambda _: floated(model, sliders)
            )
        except Exception as error:
            self.require_open()
            return self._show_no_result(message_of(error))
        self._notice.visible = False
        heeled, curve = found.heeled, found.curve
        sea = sea_at(body, heeled.heel, heeled.draft + heeled.trim / 2, heeled.draft - heeled.trim / 2)
        tags = [ViewTag("B", (heeled.lcb, heeled.tcb, heeled.kb), "buoyancy"), ViewTag("G", curve.cog, "gravity")]
        bench.view.show(bench.desk.switches & {"Sections", "Waterlines", "Buttocks"}, sea, tags=tags)
        draw_levers(self._chart, curve, (sliders.heel, found.lever))
        self._levers.fill(
            [
                (f"GZ at {as_typed(sliders.heel)}°", figure(found.lever, "m", body.lpp), "m"),
                ("GM upright, KMT − KG", figure(found.upright.kmt - sliders.kg, "m", body.lpp), "m"),
            ]
        )
        self._table.fill(_rows_of(found))
        self._findings.show([*found.upright.findings, *heeled.findings, *curve.findings], bench.opened.findings)
        return bench.show_commands(commands_for(bench.opened, found, density))

    def _show_no_result(self, reason: str) -> None:
        self._notice.text, self._notice.visible = reason, True
        self.bench.view.show()
        draw_levers(self._chart, None)
        self._levers.fill([])
        self._table.fill([])
        self._findings.show([])
        self.bench.show_commands([])


def _rows_of(found: HeeledHull) -> list[tuple[str, str, str, str]]:
    upright, heeled, units = found.upright, found.heeled, found.upright.units
    rows = []
    for key, label in (ROWS | UPRIGHT_ROWS).items():
        cells = [figure(getattr(table, key), units[key], upright.fp - upright.ap) for table in (upright, heeled)]
        rows.append((label, cells[0], cells[1] if heeled.heel and key in ROWS else "", unit_of(units[key])))
    return rows
