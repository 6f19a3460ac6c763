"""The page: its bar, the screen that is chosen, and the reading of whatever is opened."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from nicegui import background_tasks, ui

from hullgeom.core.errors import InputError
from hullgeom.core.findings import counted
from hullgeom.workbench.background import LatestOnly
from hullgeom.workbench.bench import Bench, StoppedError, message_of
from hullgeom.workbench.desk import Desk
from hullgeom.workbench.handouts import Handouts
from hullgeom.workbench.open_file import OpenFile, Whereabouts, read
from hullgeom.workbench.screens.drawing_screen import DrawingScreen
from hullgeom.workbench.screens.export_screen import ExportScreen
from hullgeom.workbench.screens.float_screen import FloatScreen
from hullgeom.workbench.screens.hull_screen import HullScreen
from hullgeom.workbench.screens.load_screen import LoadScreen
from hullgeom.workbench.screens.screen import Screen
from hullgeom.workbench.screens.start_screen import StartScreen, open_anew
from hullgeom.workbench.uploads import models_among
from hullgeom.workbench.widgets.fields import asked, choice, label_of
from hullgeom.workbench.widgets.readouts import box, icon_action

STYLE = Path(__file__).parent / "widgets" / "style.css"
SCREENS: dict[str, type[Screen]] = {
    "Open": StartScreen,
    "Hull": HullScreen,
    "Drawing": DrawingScreen,
    "Float": FloatScreen,
    "Load": LoadScreen,
    "Export": ExportScreen,
}


class MainPage:
    """One browser tab. `remember` is called with its desk whenever that changes."""

    def __init__(self, desk: Desk, handouts: Handouts, remember: Callable[[Desk], None]) -> None:
        self._desk, self._remember = desk, remember
        self._screen: Screen | None = None
        self._read_what_is_open = LatestOnly(self._read)
        ui.add_css(STYLE)
        ui.colors(primary="#1668b3")
        with box("frame"):
            bar = box("bar")
            self._bench = bench = Bench(desk, handouts, self._follow, lambda: bench.guarded(self._stop)())
        with bar:
            with box("beside"):
                ui.label("hullgeom").classes("brand")
                self._name = ui.label().classes("file-name")
                self._warnings = ui.label().classes("badge warning")
                self._warnings.on("click", bench.guarded(partial(self._go_to, "Hull")), [])
                self._unsaved = ui.label("Not saved").classes("badge")
            with ui.tabs(on_change=bench.guarded(lambda event: self._go_to(event.value))) as self._tabs:
                self._tab = {name: ui.tab(name) for name in SCREENS}
            self._tabs.props("dense no-caps indicator-color=light-blue-4")
            with box("beside"):
                self._again = icon_action("refresh", "Read the file again", bench.guarded(self._read_again))
                self._undo = ui.button("Undo", icon="undo", color=None, on_click=bench.guarded(self._step_back))
                self._undo.props("flat dense no-caps")
        bench.drops.on("arrived", bench.guarded(lambda event: self._take(**event.args)))
        bench.drops.on("refused", lambda event: bench.say(event.args))
        client = ui.context.client
        client.on_delete(lambda: handouts.forget(client.id))
        background_tasks.create(bench.guarded(self._follow)(True))

    async def _follow(self, anew: bool) -> None:
        """Follow a step of the user's."""
        self._remember(self._desk)
        await self._show(anew)

    async def _show(self, anew: bool) -> None:
        """Bring the page in line with the desk, and read what is open if it has not been read."""
        desk, opened = self._desk, self._desk.opened
        if not SCREENS[desk.screen].is_for(opened):
            desk.screen = "Open" if opened is None else "Hull"
        self._fill_the_bar()
        self._bench.columns.classes("stale" if opened and not opened.is_read else "", remove="stale")
        if anew or type(self._screen) is not SCREENS[desk.screen]:
            if self._screen is not None:
                self._screen.close()
            self._screen = SCREENS[desk.screen](self._bench)
        background_tasks.create(self._bench.guarded(self._screen.update)())
        await self._read_what_is_open()

    def _fill_the_bar(self) -> None:
        desk, opened = self._desk, self._desk.opened
        self._name.text = "" if opened is None else opened.model.name if opened.model else opened.file.name
        warnings = sum(finding.severity == "warning" for finding in opened.findings) if opened else 0
        self._warnings.text, self._warnings.visible = counted(warnings, "warning"), bool(warnings)
        self._unsaved.visible = opened is not None and desk.is_unsaved(opened)
        for name, tab in self._tab.items():
            tab.enabled = SCREENS[name].is_for(opened)
        self._tabs.value = desk.screen
        self._again.visible = opened is not None and opened.where.is_the_users
        self._undo.enabled = len(desk.steps) > 1
        self._undo.props["title"] = f"Undo {desk.steps[-1].change}" if desk.steps else ""

    async def _go_to(self, name: str) -> None:
        if name != self._desk.screen:
            self._desk.screen = name
            await self._follow(True)

    async def _read(self) -> None:
        desk, opened = self._desk, self._desk.opened
        if opened is None or opened.is_read:
            return
        try:
            done = await self._bench.work(f"Reading {opened.file.name}", lambda _: read(opened))
        except StoppedError:
            return
        except Exception as error:
            done = replace(opened, is_new=False, is_read=True, error=message_of(error))
        desk.settle(opened, done)
        if desk.opened is not done:
            return
        if opened.is_new and done.error and done.is_a_drawing:
            desk.screen = "Drawing"
        elif opened.is_new and done.error and len(desk.steps) > 1 and not done.lacks_a_file:
            desk.steps.pop()  # What was open stays so.
            self._bench.say(done.error, ("Set its options", lambda: open_anew(self._bench, done)))
        await self._show(opened.is_new)

    async def _stop(self) -> None:
        self._bench.stop()
        steps = self._desk.steps
        if steps and not steps[-1].opened.is_read:
            self._desk.forget_the_unread()
            await self._follow(True)

    async def _step_back(self) -> None:
        self._bench.stop()
        self._bench.say("")
        if len(self._desk.steps) > 1:  # A double click may come before the button is disabled.
            self._bench.tell(f"Undid {self._desk.steps.pop().change}.")
            await self._follow(True)

    async def _read_again(self) -> None:
        opened = self._bench.opened
        again = OpenFile(where=opened.where, options={} if opened.is_a_ship else opened.options)
        await self._bench.change(again, f"reading {opened.file.name} again", anew=True)

    async def _take(self, drop: str, purpose: str) -> None:
        """Open what was dropped, or add it to the open file if that was waiting for it."""
        files, opened = self._desk.uploads.files_of(drop), self._desk.opened
        if not files:
            raise InputError("No file was found in what you dropped. Drop the hull's file itself.")
        if opened is not None and purpose:
            await self._bench.change(
                opened.with_a_file(purpose, *next(iter(files.items()))), f"the change of {label_of(purpose)}", anew=True
            )
        elif opened is not None and opened.awaits(files):
            await self._bench.change(opened.unread(where=opened.where.with_uploads(files)), "adding files", anew=True)
        elif (name := await self._which(models_among(files))) is not None:
            await open_anew(self._bench, OpenFile(where=Whereabouts(name, files)))

    async def _which(self, names: list[str]) -> str | None:
        if len(names) == 1:
            return names[0]

        def file_field(_: ui.dialog) -> ui.select:
            ui.label("The other files are kept, so that you can choose them as its stem, stern or deck edge.")
            likeliest = next((name for name in names if "offset" in name.lower()), names[0])
            return choice("File", names, likeliest, lambda _: None)

        return await asked("Which file is the hull?", "Open", file_field)
