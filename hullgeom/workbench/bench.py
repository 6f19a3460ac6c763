"""What the screens share: the desk, the two views, the panels, the progress, the message and the command."""

import asyncio
import functools
import inspect
import os
import time
import traceback
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from nicegui import ui

from hullgeom.core.errors import TRACEBACK, HullgeomError, unforeseen
from hullgeom.core.output import printable
from hullgeom.workbench.background import in_a_thread
from hullgeom.workbench.desk import Desk
from hullgeom.workbench.handouts import Handouts
from hullgeom.workbench.open_file import OpenFile
from hullgeom.workbench.widgets.drop_zone import DropZone
from hullgeom.workbench.widgets.hull_view import HullView
from hullgeom.workbench.widgets.readouts import action, box, heading, icon_action
from hullgeom.workbench.widgets.sheet_view import SheetView

Made = TypeVar("Made")

# Work that is done within so many seconds shows no progress. Other work shows it anew at that interval.
AT_ONCE = 0.4


class StoppedError(Exception):
    """Nobody waits for this work any more."""


@dataclass(eq=False)
class LongWork:
    """Work that is under way. `share` is the part that is done, if the work tells."""

    title: str
    share: float | None = None
    is_stopped: bool = False
    began: float = field(default_factory=time.monotonic)

    def progress(self, done: int, total: int) -> None:
        """For the work to call. That ends it, if it was stopped."""
        if self.is_stopped:
            raise StoppedError
        self.share = done / total


def message_of(error: Exception) -> str:
    """What the page says of an error."""
    if isinstance(error, HullgeomError):
        return str(error)
    if isinstance(error, StoppedError):
        return "The calculation was stopped."
    if os.environ.get(TRACEBACK):
        traceback.print_exception(error)
    return unforeseen(error)


class Bench:
    """The frame below the bar.

    Attributes:
        follow: What the page does when the desk has changed. It builds the screen anew if it is passed True.
        over, below: What a screen lays over the view, and sets below it.
    """

    def __init__(
        self, desk: Desk, handouts: Handouts, follow: Callable[[bool], Awaitable[None]], on_stop: Callable[[], Any]
    ) -> None:
        self.desk, self.handouts, self.follow = desk, handouts, follow
        self._under_way: list[LongWork] = []
        self.drops = DropZone()
        self._banner = box("banner").props("role=alert")
        self._banner.visible = False
        with box("columns") as self.columns:
            self.left = box("panel left")
            with box("middle"):
                stage, self.below = box("stage"), box("strip")
            with stage:
                self.view, self.sheet, self.over = HullView(handouts), SheetView(handouts), box("over")
                with box("progress").props("role=status") as self._progress:
                    self._doing = ui.label()
                    action("Stop", on_stop)
                    self._bar = ui.linear_progress(show_value=False).props("rounded instant-feedback")
                self._progress.visible = False
            self.right = box("panel right")
        with box("command"):
            heading("Command")
            self._command = ui.label().classes("lines")
            copying = f"() => navigator.clipboard.writeText(getHtmlElement({self._command.id}).textContent)"
            icon_action("content_copy", "Copy the command", None).on("click", js_handler=copying)

    @property
    def opened(self) -> OpenFile:
        """The open file, for a screen that needs one."""
        assert self.desk.opened is not None
        return self.desk.opened

    async def change(self, opened: OpenFile, change: str, *, anew: bool = False, continues: bool = False) -> None:
        """Take a step, and let the page follow. `anew` builds the screen again, so that its controls show the step."""
        self.desk.add(opened, change, continues=continues)
        self.say("")
        await self.follow(anew)

    def guarded(self, handler: Callable[..., Any]) -> Callable[..., Awaitable[None]]:
        """A handler whose errors become the page's message."""

        @functools.wraps(handler)
        async def run(*arguments: Any) -> None:
            try:
                with self.columns:  # The element that was clicked may be gone before the handler ends.
                    if inspect.isawaitable(answer := handler(*arguments)):
                        await answer
            except StoppedError:
                pass
            except Exception as error:
                opened, message = self.desk.opened, message_of(error)
                self.say(opened.where.in_the_users_words(message) if opened else message)

        return run

    def say(self, message: str, offer: tuple[str, Callable[[], Any]] | None = None) -> None:
        """Show a message over the panels, perhaps with a button; or with an empty one, take it away."""
        if not (message or self._banner.visible):
            return
        self._banner.visible = bool(message)
        with self._banner.clear():
            if message:
                ui.icon("error_outline", size="20px")
                ui.label(message).classes("words")
                if offer is not None:
                    action(offer[0], self.guarded(offer[1]))
                icon_action("close", "Close the message", lambda: self.say(""))

    def tell(self, message: str) -> None:
        """Show a passing remark."""
        with self.columns:
            ui.notify(message, position="bottom-right")

    async def work(self, title: str, work: Callable[[LongWork], Made]) -> Made:
        """What some work gives. The page shows its progress meanwhile, and Stop raises `StoppedError`."""
        self._under_way.append(job := LongWork(title))
        future = in_a_thread(lambda: work(job))
        try:
            while not ((await asyncio.wait([future], timeout=AT_ONCE))[0] or job.is_stopped):
                self._show_progress()
            if job.is_stopped:
                future.cancel()
                raise StoppedError
            return future.result()
        finally:
            self._under_way.remove(job)
            self._show_progress()

    def stop(self) -> None:
        """Wait no longer for any work. What cannot be broken off runs on to its end, unseen."""
        for job in self._under_way:
            job.is_stopped = True

    def _show_progress(self) -> None:
        now = time.monotonic()
        job = next((job for job in self._under_way if now - job.began >= AT_ONCE), None)
        self._progress.visible = job is not None
        if job is not None:
            self._doing.text = f"{job.title}… {now - job.began:.0f} s"
            self._bar.props["indeterminate"], self._bar.value = job.share is None, job.share or 0

    def show_commands(self, lines: Iterable[str]) -> None:
        """Show the commands that give what the screen shows, after what they need."""
        before = []
        if (opened := self.desk.opened) is not None:
            before = [opened.where.preparation]
            if self.desk.differs_from_its_file(opened):
                before.append(f"# Save the file from this page as {printable(opened.where.name)} first.")
        self._command.text = "\n".join(["  ".join(before), *lines]).strip()

    def download(self, file: Path) -> None:
        """Hand a file to the browser, which saves it where the user has told it to."""
        client = self.columns.client
        client.download(self.handouts.offer(client.id, file.name, file), file.name)
