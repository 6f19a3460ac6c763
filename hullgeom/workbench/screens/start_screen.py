"""The first screen: drop a file, or pick a sample."""

from functools import partial

from nicegui import ui

from hullgeom.workbench.bench import Bench
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.sample_choice import SAMPLES, SampleFile
from hullgeom.workbench.screens.screen import Screen, clickable
from hullgeom.workbench.widgets.readouts import action, box, heading, hint


class StartScreen(Screen):
    """The ways to open something."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        with bench.over, box("start"):
            with box("target"):
                ui.icon("file_upload", size="38px", color="primary")
                ui.label("Drop a hull anywhere on this page").classes("title")
                hint(
                    "It may be a table of offsets, a lines plan (DXF, DWG, PDF, SVG), a CAD model (IGES, STEP, "
                    "Rhino) or a mesh. Drop a ship file together with the files that it names, or drop its folder. "
                    "Nothing leaves this computer."
                )
                bench.drops.opened_by(action("Choose files…", None, "folder_open", is_main=True))
            heading("Or try a sample")
            with box("samples"):
                for sample in SAMPLES:
                    with clickable(box("card sample"), bench.guarded(partial(self._open, sample))):
                        ui.icon(sample.icon, size="26px", color="primary")
                        with box(""):
                            ui.label(sample.title).classes("title")
                            hint(sample.purpose)
        bench.show_commands(["hullgeom check FILE"])

    @staticmethod
    def is_for(opened: OpenFile | None) -> bool:
        """It is always there."""
        return True

    async def _open(self, sample: SampleFile) -> None:
        await open_anew(self.bench, sample.opened_in(self.bench.desk.new_folder()))


async def open_anew(bench: Bench, opened: OpenFile) -> None:
    """Open another file. Undo leads back to the one before."""
    bench.stop()
    bench.desk.forget_the_unread()
    bench.desk.screen = "Hull"
    await bench.change(opened, f"opening {opened.file.name}", anew=True)
