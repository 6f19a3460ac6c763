"""A drawing with the role of each curve, the hull redrawn over it, and the means to correct a curve."""

import re
from functools import partial

import numpy as np
from nicegui import ui

from hullgeom.converters.lines_plan.roles import AXES, DECIMALS, Role
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold, stations_in
from hullgeom.core.options import NUMBERS
from hullgeom.io.corrections import COORDINATES, Marking
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.command_lines import as_a_path, as_typed, command_line
from hullgeom.workbench.finding_places import ON_THE_WHOLE
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.screens.hull_screen import particulars
from hullgeom.workbench.screens.reading_panel import ReadingPanel
from hullgeom.workbench.screens.screen import Screen, clickable, tool
from hullgeom.workbench.sheet_work import corrected, marked_name, redrawn_marks, with_a_marking
from hullgeom.workbench.view_data import sheet_data
from hullgeom.workbench.widgets.fields import LOOKS, choice
from hullgeom.workbench.widgets.readouts import Readout, action, box, colour_key, heading, hint
from hullgeom.workbench.widgets.sheet_view import MARK_PENS, ROLE_PENS

HOW_TO_PICK = (
    "Click a curve to change its role or its position. Shift-click or Shift-drag selects several. A second click "
    "selects the curve beneath. Drag to move the sheet, and scroll to zoom."
)
# A message gives an x to about so many figures.
SAME_STATION = 1e-3
ROLES_BY_CODE = {"baseline": Role.BASELINE, "bulwark": Role.DECK, "views": Role.CENTRELINE, "views-differ": Role.DECK}


class DrawingScreen(Screen):
    """What `trace` writes, and what a CAD program would be used for."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._picked: list[int] = []
        self._point: list[float] | None = None
        self._hidden: set[str] = set()
        bench.sheet.visible, bench.view.visible = True, False
        bench.sheet.pick([])
        bench.sheet.hide([])
        bench.sheet.on_pick = bench.guarded(self._pick)
        bench.left.classes("narrow")
        with bench.right.classes("narrow"):
            heading("Curve")
            self._editor = box("stack")
            heading("Hull")
            self._particulars = Readout("Particulars").classes("with-units")
            action("Save the marked DXF", bench.guarded(self._save), "download")
        self._reading = ReadingPanel(bench, self._show_the_place)
        with bench.over:
            with box("toolbar"), box("tools"):
                for name in ("Sheet", "Views", "Body plan", "Misses"):
                    tool(name, lambda _, name=name: bench.sheet.look(name))
            self._legend = box("legend")
        self._make_the_editor()

    @staticmethod
    def is_for(opened: OpenFile | None) -> bool:
        """It shows a flat drawing, whether or not that gives a hull."""
        return opened is not None and opened.is_a_drawing

    @property
    def _marking(self) -> Marking:
        assert self.bench.opened.marking is not None
        return self.bench.opened.marking

    async def fill(self) -> None:
        """Show the sheet as it is marked now, and the hull on it if that has been made."""
        bench, opened = self.bench, self.bench.opened
        tracing = [] if opened.is_corrected else [command_line(opened, "trace", as_a_path(marked_name(opened)))]
        bench.show_commands([command_line(opened, "check"), *tracing])
        self._reading.fill()
        self._particulars.fill(particulars(opened.summary, ("length", "breadth", "depth", "volume")))
        if opened.marking is None:
            bench.sheet.hold(None)
            self._pick([], None)
            if not opened.is_read:
                return
            before = opened
            opened = await self.work("Tracing the curves", lambda _: with_a_marking(before))
            bench.desk.settle(before, opened)
        marking = opened.marking
        assert marking is not None
        marks = await self.work("Redrawing the hull", lambda _: redrawn_marks(opened)) if opened.is_read else {}
        data = await self.work("Drawing the sheet", lambda _: sheet_data(marking, marks))
        if bench.opened is opened:
            bench.sheet.hold(data)
            self._fill_the_legend(marking, [name for name, points in marks.items() if len(points)])

    def _fill_the_legend(self, marking: Marking, marks: list[str]) -> None:
        roles = {curve.role for curve in marking.curves}
        pens = {str(role): pen for role, pen in reversed(ROLE_PENS.items()) if role in roles}
        with self._legend.clear():
            for name, pen in (pens | {name: MARK_PENS[name] for name in marks}).items():
                key = colour_key(pen.name, pen.colour).classes("switch off" if name in self._hidden else "switch")
                clickable(key, partial(self._hide, name, key)).props["title"] = "Click to hide or show"

    def _hide(self, name: str, key: ui.element) -> None:
        self._hidden ^= {name}
        key.classes(toggle="off")
        self.bench.sheet.hide(self._hidden)

    def _show_the_place(self, finding: Finding | None) -> None:
        if finding is None or self.bench.opened.marking is None:
            return self.bench.sheet.look("Views")
        if finding.code == "sheet-differs":
            return self.bench.sheet.look("Misses")
        stations, curves = [] if finding.code in ON_THE_WHOLE else stations_in(finding.message), self._marking.curves
        numbers = [
            k
            for k, curve in enumerate(curves)
            if (
                curve.role == Role.STATION
                and np.isclose(np.c_[list(curve.positions)], stations, rtol=SAME_STATION).any()
            )
            or curve.role == ROLES_BY_CODE.get(finding.code)
        ]
        self._pick(numbers, None)
        return self.bench.sheet.look("Picked" if numbers else "Views")

    def _pick(self, numbers: list[int], point: list[float] | None) -> None:
        self._picked, self._point = numbers, point
        self.bench.sheet.pick(numbers)
        self._make_the_editor()

    def _make_the_editor(self) -> None:
        with self._editor.clear():
            if not self._picked:
                hint(HOW_TO_PICK)
                return
            curves = [self._marking.curves[k] for k in self._picked]
            layers = list(dict.fromkeys(layer for curve in curves for layer in curve.layers))
            ui.label(f"{counted(len(curves), 'curve')} on {fold(layers, 3)}").classes("picked")
            roles = {role.value: pen.name for role, pen in reversed(ROLE_PENS.items())}
            self._role = choice("Role", roles, curves[0].role.value, lambda _: self._name_the_position())
            is_one = len({curve.positions for curve in curves}) == 1
            typed = ", ".join(as_typed(round(at, DECIMALS)) for at in curves[0].positions) if is_one else ""
            self._position = ui.input(value=typed).props(LOOKS).on("keydown.enter", self.bench.guarded(self._apply), [])
            self._name_the_position()
            with box("buttons"):
                action("Apply", self.bench.guarded(self._apply), is_main=True)
            if self._point is not None:
                hint(
                    "If the body plan has no centreline or baseline, you can add one through the point that you "
                    "clicked."
                )
                with box("buttons"):
                    for role in AXES:
                        action(
                            f"Add a {role.lower()}", self.bench.guarded(partial(self._add_an_axis, role, self._point))
                        )

    def _name_the_position(self) -> None:
        role = Role(self._role.value)
        self._position.visible = role in COORDINATES
        self._position.label = f"Position {COORDINATES.get(role)}, m" + (", or a list" if role == Role.STATION else "")

    async def _apply(self) -> None:
        role, typed = Role(self._role.value), (self._position.value or "").strip()
        if role in COORDINATES and re.search(r"\d,\d", typed):
            raise InputError(
                f'"{typed}" could be one position or two. Write decimals with a point, and a list as 40, 50.'
            )
        positions = NUMBERS.parse("The position", typed) if typed and role in COORDINATES else []
        first = self._marking.curves[self._picked[0]]
        if role in AXES and role == first.role:
            positions = first.positions
        await self._correct(self._marking.with_role(set(self._picked), role, positions), "the correction of a curve")

    async def _add_an_axis(self, role: Role, point: list[float]) -> None:
        marking, line = self._marking, self._marking.curves[self._picked[-1]].line
        corner = line[np.linalg.norm(line - point, axis=1).argmin()].tolist()
        sections = [k for k, curve in enumerate(marking.curves) if curve.role == Role.STATION and len(curve.line) > 2]
        await self._correct(marking.with_axis(role, corner, sections or self._picked), f"adding a {role.lower()}")

    async def _correct(self, marking: Marking, change: str) -> None:
        opened = corrected(self.bench.opened, marking, self.bench.desk.new_folder())
        self.bench.desk.add(opened, change)
        self._make_the_editor()
        self.bench.say("")
        await self.bench.follow(False)

    async def _save(self) -> None:
        opened = self.bench.opened
        if (marking := opened.marking) is None:
            raise InputError(f"{opened.file.name} is still being traced. Save it when its curves are shown.")
        file = self.bench.desk.new_folder() / marked_name(opened)
        await self.bench.work("Writing the drawing", lambda _: marking.save(file))
        self.bench.download(file)
        self.bench.desk.downloaded.append(marking)
        await self.bench.follow(False)
