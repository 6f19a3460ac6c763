"""Work that runs beside the page, so that the page stays alive."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import TypeVar

Made = TypeVar("Made")


def in_a_thread(work: Callable[[], Made]) -> "asyncio.Future[Made]":
    """What a function returns. Its thread does not hold up Ctrl-C, as that of a pool would."""
    future: Future[Made] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:  # It is raised again where the result is awaited.
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return asyncio.wrap_future(future)


class LatestOnly:
    """Runs an update one call at a time. All the calls that come meanwhile are answered by one more."""

    def __init__(self, update: Callable[[], Awaitable[None]]) -> None:
        self._update = update
        self._is_running = self._is_wanted = False

    async def __call__(self) -> None:
        self._is_wanted = True
        if self._is_running:
            return
        self._is_running = True
        try:
            while self._is_wanted:
                self._is_wanted = False
                await self._update()
        finally:
            self._is_running = False
