"""Write the hull in any format, its fitted surface, its lines plan or its booklet."""

from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from hullgeom.core.errors import HullgeomError
from hullgeom.core.options import Option
from hullgeom.core.results import Result
from hullgeom.design.fit_result import SurfaceFit
from hullgeom.geometry.hull import hull_of
from hullgeom.report.booklet.writing import Booklet
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.exports import EXPORTS, Export, write_export
from hullgeom.workbench.screens.screen import Screen, clickable, press
from hullgeom.workbench.widgets.fields import choice, option_field
from hullgeom.workbench.widgets.finding_cards import FindingList
from hullgeom.workbench.widgets.readouts import Readout, action, box, heading, hint

FIT_ROWS = ("patches", "control_points", "deviation", "deviation_99", "within", "volume_change")


class ExportScreen(Screen):
    """What `convert`, `fit`, `lines` and `report` write."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._export = export = EXPORTS[bench.desk.settings.get("export", 0)]
        self._suffix = next(iter(export.formats))
        self._values: dict[str, Any] = {}
        with bench.left.classes("narrow"):
            heading("What to write")
            for number, kind in enumerate(EXPORTS):
                with clickable(box("card kind"), bench.guarded(partial(self._choose, number))) as card:
                    ui.label(kind.title).classes("title")
                    hint(kind.purpose)
                press(card, kind is export)
            hint("Your browser saves each file as a download. For a ship, the moulded hull is written.")
        with bench.right:
            heading(export.title)
            choice("Format", export.formats, self._suffix, self._set_the_format)
            self._options = box("fields")
            with box("buttons"):
                self._button = action("Download", bench.guarded(self._download), "download", is_main=True)
                if export.command == "lines":
                    action("Preview", bench.guarded(self._preview), "visibility")
            self._result = box("stack")
        with bench.over:
            with box("toolbar"):
                self.view_buttons()
            self._picture = ui.element("img").classes("preview").props('alt="Lines plan"')
            self._picture.visible = False
        self._set_the_format(self._suffix)

    async def fill(self) -> None:
        """Show the hull that is written."""
        self.bench.view.show(["Sections"])
        await self.show_body(hull_of(self.model))

    async def _choose(self, number: int) -> None:
        self.bench.desk.settings["export"] = number
        await self.bench.follow(True)

    def _set_the_format(self, suffix: str) -> None:
        options = self._export.options_for(suffix)
        self._suffix, self._values = suffix, {o.name: self._values[o.name] for o in options if o.name in self._values}
        with self._options.clear():
            for option in options:
                option_field(option, self._values.get(option.name), partial(self._set, option))
        self._show_the_command()

    def _set(self, option: Option, typed: Any) -> None:
        self._values[option.name] = typed
        self._show_the_command()

    def _checked(self) -> dict[str, Any]:
        """The values as they are typed now. One that makes no sense is refused, and never passed over."""
        options = self._export.options_for(self._suffix)
        return {o.name: o.parse(self._values[o.name]) for o in options if self._values.get(o.name) is not None}

    def _show_the_command(self) -> None:
        self._picture.visible = False  # It was drawn with other options.
        self._result.clear()
        self.bench.show_commands([self._export.command_for(self.bench.opened, self._suffix, self._values)])

    async def _write(self, export: Export, suffix: str, values: dict[str, Any]) -> tuple[Path, Result]:
        model, file = self.model, self.bench.desk.new_folder() / export.name_for(self.bench.opened, suffix)
        self.bench.say("")
        self._result.clear()
        self._button.disable()
        try:
            return file, await self.bench.work(
                f"Writing {file.name}", lambda job: write_export(export, model, file, values, job.progress)
            )
        except HullgeomError as error:
            raise type(error)(str(error).replace(str(file), file.name)) from None
        finally:
            if not self._button.is_deleted:
                self._button.enable()

    async def _download(self) -> None:
        file, result = await self._write(self._export, self._suffix, self._checked())
        self.bench.download(file)
        if self._result.is_deleted:  # The user has gone on to another screen, and must still learn of a warning.
            known = self.bench.desk.opened.findings if self.bench.desk.opened else ()
            return self.bench.say(
                " ".join(
                    f"{file.name}: {f.message}" for f in result.findings if f.severity == "warning" and f not in known
                )
            )
        with self._result:
            ui.label(f"Wrote {file.name}, {_size_of(file)}").classes("verdict written")
            if isinstance(result, Booklet):
                words = (
                    "The booklet is complete, and passes."
                    if result.passed
                    else "The booklet does not pass, or is not complete."
                )
                ui.label(words).classes(f"verdict {'pass' if result.passed else 'fail'}")
            if isinstance(result, SurfaceFit):
                rows = [(result.labels[key], f"{getattr(result, key):.4g}", result.units[key]) for key in FIT_ROWS]
                Readout("Fitted surface").classes("with-units").fill(rows)
                hint("The view now shows the fitted surface.")
            FindingList().show(result.findings, self.bench.opened.findings)
        if isinstance(result, SurfaceFit):
            await self.show_body(result.hull)
        return None

    async def _preview(self) -> None:
        file, _ = await self._write(
            self._export, ".png", {k: v for k, v in self._checked().items() if k != "wireframe"}
        )
        self.require_open()
        self._picture.props["src"] = self.bench.handouts.offer(self._picture.client.id, "preview", file.read_bytes())
        self._picture.visible = True


def _size_of(file: Path) -> str:
    size = file.stat().st_size
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{max(size / 1e3, 1):.0f} kB"
