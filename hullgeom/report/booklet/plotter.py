"""A second process that draws a booklet's figures while this one works out the chapters.

Matplotlib holds the interpreter and is not safe in threads, so only a process can use another core for it. Whatever
that process has not drawn when it is needed, be it late or broken, is drawn here, and comes out the same.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from hullgeom.core.cores import usable_cores
from hullgeom.report.plots.rendering import picture_bytes

# The resolution of the images within a drawing, for a screen and for paper.
DOTS_PER_INCH = {"svg": 150, "pdf": 200}
# A figure is some ten thousand objects, and none is garbage until it has been drawn.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


class Plotter:
    """Draws figures as svg, as pdf or as both. It is a context, at whose end its process ends."""

    def __init__(self, kinds: Sequence[str]) -> None:
        self._kinds, self._feeder = kinds, ThreadPoolExecutor(1)
        self._process: subprocess.Popen[bytes] | None = None
        self._waiting: list[tuple[Figure, Future[Any] | None]] = []
        self._drawn: dict[Figure, dict[str, bytes]] = {}

    def __enter__(self) -> Self:
        settings = {key: rcParams[key] for key in rcParams if key != "backend"}
        if usable_cores() > 1 and sys.executable:
            with suppress(OSError):
                self._process = _started()
                # No figure is handed over until the process has answered this.
                self._feeder.submit(self._ask, (self._kinds, settings, fontManager.ttflist))
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.kill()
        self._feeder.shutdown(cancel_futures=True)
        if self._process:
            with suppress(OSError), self._process:  # This closes its pipes.
                self._process.wait()

    def add(self, figure: Figure) -> None:
        """Start to draw a figure, which must not be changed from now on."""
        self._waiting.append((figure, self._feeder.submit(self._ask, figure) if self._process else None))

    def content(self, figure: Figure, kind: str) -> bytes:
        """A figure that was added, as a file of one kind."""
        while self._waiting:  # The other process works from the first figure, and this one from the last.
            last, asked = self._waiting.pop()
            is_left = asked is None or asked.cancel() or asked.exception()
            self._drawn[last] = asked.result() if asked and not is_left else _contents(last, self._kinds)
        return self._drawn[figure][kind]

    def _ask(self, request: object) -> Any:
        assert self._process
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            requests.write(pickle.dumps(request, pickle.HIGHEST_PROTOCOL))
            requests.flush()
            return pickle.load(answers)
        except Exception:  # A later answer could be taken for that of another figure, so none is read.
            answers.close()
            self._process.kill()
            raise


def _contents(figure: Figure, kinds: Sequence[str]) -> dict[str, bytes]:
    return {kind: picture_bytes(figure, kind, DOTS_PER_INCH[kind]) for kind in kinds}


def _started() -> "subprocess.Popen[bytes]":
    paths = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    )


def _serve() -> None:
    """Answer each figure with its contents, until the pipe is closed."""
    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    kinds, settings, fontManager.ttflist = pickle.load(requests)
    rcParams.update(settings)
    gc.freeze()  # What was imported stays, so the collector need not look through it again.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    answer: dict[str, bytes] = {}
    with suppress(EOFError):
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = _contents(pickle.load(requests), kinds)


if __name__ == "__main__":
    _serve()
