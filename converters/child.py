"""Run a reader or a writer in a process of its own, so that a library that prints, crashes or hangs harms nothing.

Requests and answers are numbered files in a temporary folder. A line in a pipe tells the child of each request, and
the end of that pipe tells it that its parent is gone.
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self

from hullgeom.converters.contents import collector_paused
from hullgeom.converters.packing import pack, unpack
from hullgeom.core import errors
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.wording import in_a_command

# The time allowed, in seconds, is the first plus the second for each megabyte handed over.
SECONDS, SECONDS_PER_MEGABYTE = 60.0, 10.0
TIME_LIMIT = "HULLGEOM_TIME_LIMIT"
# The parent looks for an answer every so many seconds.
GLANCE = 0.004


def call(function: str, arguments: tuple[Any, ...], failure: HullgeomError, files: dict[str, bytes]) -> Any:
    """What "module.function" returns. It runs in an empty folder that holds only `files`.

    `failure` is raised if it gives no answer, with the cause in the place of "{cause}".
    """
    with Child(failure) as child:
        return child.answer(child.ask(function, arguments, files))


class ChildRequest(NamedTuple):
    """A call that a child was asked for: its number, the seconds that it may take, and when those are over."""

    number: int
    seconds: float
    deadline: float


class Child:
    """A process that answers requests in their order, while this one goes on. It lasts for a `with` statement.

    `failure` is that of `call`. The child imports `modules` at once, so that it is ready for its first request.
    """

    def __init__(self, failure: HullgeomError, *modules: str) -> None:
        self._failure, self._asked = failure, 0
        with self._in_its_folder(), ExitStack() as ending:
            name = ending.enter_context(tempfile.TemporaryDirectory(prefix="hullgeom-", ignore_cleanup_errors=True))
            self._folder = Path(name)
            # Both ends stay open here, so that a request to a child that has crashed breaks no pipe.
            listening, self._pipe = os.pipe()
            ending.callback(os.close, listening)
            ending.callback(os.close, self._pipe)
            self._process = _started(self._folder, listening, modules)
            ending.callback(self._process.wait)
            ending.callback(self._process.kill)
            self._ending = ending.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._ending.close()

    def ask(self, function: str, arguments: tuple[Any, ...], files: dict[str, bytes] | None = None) -> ChildRequest:
        """Have "module.function" called beside some files, without waiting for it."""
        self._asked += 1
        files = {**(files or {}), f"request{self._asked}": pack((function, arguments))}
        seconds = _time_limit(sum(map(len, files.values())))
        with self._in_its_folder():
            for file, content in files.items():
                (self._folder / file).write_bytes(content)
            os.write(self._pipe, b"\n")
        return ChildRequest(self._asked, seconds, time.monotonic() + seconds)

    def has_answered(self, request: ChildRequest) -> bool:
        """Whether the answer is there."""
        return (self._folder / f"answer{request.number}").exists()

    def answer(self, request: ChildRequest) -> Any:
        """What the function returns, as soon as it has."""
        with self._in_its_folder():
            while self._process.poll() is None and not self.has_answered(request):
                if time.monotonic() > request.deadline:
                    raise self._failed(
                        f"it took more than {request.seconds:.3g} s; set the environment variable {TIME_LIMIT} to "
                        "allow more seconds"
                    )
                time.sleep(GLANCE)
            if not self.has_answered(request):
                raise self._failed(f"the library crashed with status {self._process.returncode}")
            kind, answer = unpack((self._folder / f"answer{request.number}").read_bytes())
        if kind is None:
            return answer
        raise self._failed(answer) if kind == "other" else getattr(errors, kind)(answer)

    @contextmanager
    def _in_its_folder(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self._failed(f"no helper process could be run in the temporary folder: {error}") from error

    def _failed(self, cause: str) -> HullgeomError:
        return type(self._failure)(str(self._failure).replace("{cause}", cause))


def _started(folder: Path, listening: int, modules: tuple[str, ...]) -> "subprocess.Popen[bytes]":
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    # The matrices are small, and OpenBLAS's idle threads would spin on the parent's core.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": search_path}
    command, quiet = [sys.executable, "-P", "-X", "utf8", "-m", __name__, *modules], subprocess.DEVNULL
    return subprocess.Popen(command, cwd=folder, env=environment, stdin=listening, stdout=quiet, stderr=quiet)


def _time_limit(size: int) -> float:
    if not (text := os.environ.get(TIME_LIMIT)):
        return SECONDS + SECONDS_PER_MEGABYTE * size / 1e6
    try:
        if 0 < float(text) < 1e6:
            return float(text)
    except ValueError:
        pass
    raise InputError(
        f'The environment variable {TIME_LIMIT} is "{text}". Set it to a number of seconds below a million.'
    )


def _serve() -> None:
    if sys.platform != "win32":  # Open CASCADE has tens of thousands of functions to link, and few are ever called.
        sys.setdlopenflags(os.RTLD_LAZY)
    with os.fdopen(os.dup(0), "rb") as pipe, Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)  # A library that asks a question must not wait for the pipe.
        with suppress(Exception):  # The first request meets the same fault, and reports it.
            for path in sys.argv[1:]:
                _imported(path)
        for number, _ in enumerate(pipe, 1):
            Path("partial").write_bytes(_answer_to(*unpack(Path(f"request{number}").read_bytes())))
            Path("partial").replace(f"answer{number}")
    os._exit(0)  # Open CASCADE takes long to free its shapes, and may crash at it.


def _imported(path: str) -> ModuleType:
    with collector_paused():  # Open CASCADE's thousands of classes are no garbage.
        module = import_module(path)
        gc.freeze()
    return module


def _answer_to(function: str, arguments: tuple[Any, ...]) -> bytes:
    path, _, name = function.rpartition(".")
    try:
        return pack((None, getattr(_imported(path), name)(*arguments)))
    except HullgeomError as error:
        return pack((type(error).__name__, str(error)))
    except SystemExit:  # That is how meshio refuses a file.
        return pack(("other", "it does not follow the format"))
    except Exception as error:  # Each library fails in its own way.
        return pack(("other", f"{type(error).__name__}: {' '.join(str(error).split())[:200]}".removesuffix(": ")))


if __name__ == "__main__":
    with in_a_command():  # The parent words each message for its own reader.
        _serve()
