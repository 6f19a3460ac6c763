"""Run a reader or a writer in a process of its own, so that a library that prints, crashes or hangs harms nothing."""

import os
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

from hullgeom.converters.packing import pack, unpack
from hullgeom.core import errors
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.wording import in_a_command

# The time allowed, in seconds, is the first plus the second for folder megabyte handed over.
SECONDS, SECONDS_PER_MEGABYTE = 60.0, 10.0
TIME_LIMIT = "HULLGEOM_TIME_LIMIT"


def call(function: str, arguments: tuple[Any, ...], failure: HullgeomError, files: dict[str, bytes]) -> Any:
    """What "module.function" returns. It runs in an empty folder that holds only `files`.

    `failure` is raised if it gives no answer, with the cause in the place of "{cause}".
    """
    request = pack((function, arguments))
    limit = _time_limit(len(request) + sum(map(len, files.values())))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)}
    try:
        with tempfile.TemporaryDirectory(prefix="hullgeom-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            for file, content in {**files, "request": request}.items():
                (folder / file).write_bytes(content)
            quiet = subprocess.DEVNULL
            command = [sys.executable, "-P", "-X", "utf8", "-m", __name__]
            done = subprocess.run(
                command, cwd=folder, env=environment, stdin=quiet, stdout=quiet, stderr=quiet, timeout=limit
            )
            if not (folder / "answer").exists():
                raise _failed(failure, f"the library crashed with status {done.returncode}")
            kind, answer = unpack((folder / "answer").read_bytes())
    except subprocess.TimeoutExpired:
        raise _failed(failure, f"it took more than {limit:.3g} s; {TIME_LIMIT} sets the limit") from None
    except OSError as error:
        raise _failed(failure, f"no helper process could be run in the temporary folder: {error}") from error
    if kind is None:
        return answer
    raise _failed(failure, answer) if kind == "other" else getattr(errors, kind)(answer)


def _failed(failure: HullgeomError, cause: str) -> HullgeomError:
    return type(failure)(str(failure).replace("{cause}", cause))


def _time_limit(size: int) -> float:
    if not (text := os.environ.get(TIME_LIMIT)):
        return SECONDS + SECONDS_PER_MEGABYTE * size / 1e6
    try:
        if 0 < float(text) < 1e6:
            return float(text)
    except ValueError:
        pass
    raise InputError(f'{TIME_LIMIT} is "{text}". Set it to a number of seconds below a million.')


def _serve() -> None:
    function, arguments = unpack(Path("request").read_bytes())
    module, _, name = function.rpartition(".")
    try:
        answer = pack((None, getattr(import_module(module), name)(*arguments)))
    except HullgeomError as error:
        answer = pack((type(error).__name__, str(error)))
    except SystemExit:  # That is how meshio refuses a file.
        answer = pack(("other", "it does not follow the format"))
    except Exception as error:  # Each library fails in its own way.
        answer = pack(("other", f"{type(error).__name__}: {' '.join(str(error).split())[:200]}".removesuffix(": ")))
    Path("partial").write_bytes(answer)
    Path("partial").replace("answer")
    os._exit(0)  # Open CASCADE takes long to free its shapes, and may crash at it.


if __name__ == "__main__":
    with in_a_command():  # The parent words folder message for its own reader.
        _serve()
