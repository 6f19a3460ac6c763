"""The work on one page: the open file with the steps that led to it, and what the screens remember."""

import shutil
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from hullgeom.core.errors import OutputError
from hullgeom.core.output import replacing
from hullgeom.io.ship_text import source_of
from hullgeom.ship.source import Source
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.uploads import Uploads

# Each step may hold a hull of its own.
MOST_STEPS_KEPT = 40


class DeskStep(NamedTuple):
    """A state, and the words for the change that led to it."""

    opened: OpenFile
    change: str


@dataclass(eq=False)
class Desk:
    """A page's own work. A page that is opened or reloaded starts with a copy of the desk that was used last.

    Attributes:
        folder: The temporary folder of this run.
        switches: What is switched on in the 3D view.
        settings: What the screens remember, such as the sliders' values.
        written: For each of the user's ship files as it was read, what was last saved there.
        downloaded: The changed ship files and drawings that were downloaded.
    """

    folder: Path
    uploads: Uploads
    steps: list[DeskStep] = field(default_factory=list)
    screen: str = "Hull"
    switches: set[str] = field(default_factory=lambda: {"Sections"})
    settings: dict[str, Any] = field(default_factory=dict)
    written: dict[Source, Source] = field(default_factory=dict)
    downloaded: list[object] = field(default_factory=list)

    @property
    def opened(self) -> OpenFile | None:
        """What is open now."""
        return self.steps[-1].opened if self.steps else None

    def copy(self) -> "Desk":
        """The same work, for another page to go on with."""
        parts = ("steps", "switches", "settings", "written", "downloaded")
        return replace(self, **{name: getattr(self, name).copy() for name in parts})

    def add(self, opened: OpenFile, change: str, *, continues: bool = False) -> None:
        """Take a step. If it `continues` the same change, as a slider that is dragged does, the two are one."""
        if continues and len(self.steps) > 1 and self.steps[-1].change == change:
            self.steps.pop()
        self.steps = [*self.steps, DeskStep(opened, change)][-MOST_STEPS_KEPT:]

    def forget_the_unread(self) -> None:
        """Take back the steps whose reading nobody waits for any more."""
        self.steps = [step for step in self.steps if step.opened.is_read]

    def settle(self, before: OpenFile, after: OpenFile) -> None:
        """Put a state that was worked out in the place of the one that it was worked out from."""
        self.steps = [step._replace(opened=after) if step.opened is before else step for step in self.steps]

    def new_folder(self) -> Path:
        """An empty temporary folder."""
        return Path(tempfile.mkdtemp(dir=self.folder))

    def differs_from_its_file(self, opened: OpenFile) -> bool:
        """Whether a command needs the file as it is saved from the page."""
        if not opened.is_a_ship:
            return opened.is_corrected
        return opened.tables != self._as_saved(opened).data

    def _as_saved(self, opened: OpenFile) -> Source:
        return self.written.get(opened.source, opened.source)

    def is_unsaved(self, opened: OpenFile) -> bool:
        """Whether there are changes that no file holds."""
        work = opened.tables if opened.is_a_ship else opened.marking
        return self.differs_from_its_file(opened) and work not in self.downloaded

    def save_in_place(self, opened: OpenFile) -> None:
        """Write the ship file that was named on the command line, unless another program has changed it since."""
        if source_of(opened.file).text != self._as_saved(opened).text:
            raise OutputError(
                f"{opened.file} was changed by another program or page after it was opened here, and saving "
                "would undo that. Download this version instead, or read the file again."
            )
        content = ship_file_bytes(opened)
        with replacing(opened.file) as partial:
            partial.write_bytes(content)
            shutil.copymode(opened.file, partial)
        self.written[opened.source] = source_of(opened.file)


def ship_file_bytes(opened: OpenFile) -> bytes:
    """The changed ship file as UTF-8, with the line ends that it had."""
    try:
        is_from_windows = b"\r" in opened.where.finder()(opened.file).read_bytes()
    except OSError:
        is_from_windows = False
    return opened.ship_text.replace("\n", "\r\n" if is_from_windows else "\n").encode()
