"""Start the workbench, or say why it cannot start. Nothing here needs the extra `app`."""

import os
import socket
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hullgeom.core.compiled import load_compiler
from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LoadOptions

LOOPBACK = "127.0.0.1"
HIGHEST_PORT = 65_535


def launch(
    file: Path | None, options: Mapping[str, Any], *, port: int, browser: bool, announce: Callable[[str], None]
) -> None:
    """Serve the page until Ctrl-C. `options` are those of `load`, and port 0 is any free one."""
    if find_spec("nicegui") is None:
        raise InputError(
            "The workbench needs the optional extra app, which is not installed. "
            'In the clone of hullgeom, run: pip install ".[app]"'
        )
    if file is not None and not file.is_file():
        raise InputError(f"{file} cannot be read: there is no such file. Check the path.")
    checked = LoadOptions(**options)
    with _listening(port) as listener:
        from hullgeom.workbench.server import serve

        load_compiler()  # Or else the wait for it would come in the middle of a slider's move.
        serve(listener, file, {name: getattr(checked, name) for name in options}, browser=browser, announce=announce)


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= HIGHEST_PORT:
        raise InputError(f"--port must be from 0 to {HIGHEST_PORT}, not {port}. Leave it out to use any free port.")
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Port {port} cannot be used: {cause}. Give another --port, or leave it out.") from None
