"""The web server: the page, its uploads and its handouts, all behind the guard."""

import asyncio
import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI, Request
from nicegui import app as page_app
from nicegui import ui
from starlette.requests import ClientDisconnect
from starlette.responses import PlainTextResponse, Response

from hullgeom.core.errors import HullgeomError
from hullgeom.workbench.desk import Desk
from hullgeom.workbench.guard import MOST_BYTES_OF_AN_EVENT, UPLOADS, Guard
from hullgeom.workbench.handouts import HANDOUTS, Handouts
from hullgeom.workbench.main_page import MainPage
from hullgeom.workbench.open_file import OpenFile, Whereabouts
from hullgeom.workbench.uploads import Uploads

# Some libraries hold the interpreter for many seconds, and the page must not take that for a lost connection.
PATIENCE = 120.0
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="6" fill="#10263b"/>'
    '<path d="M6 8v9q0 8 10 8t10-8V8zM16 5v22" fill="none" stroke="#6cc5f0" stroke-width="2.5"/></svg>'
)


def serve(
    listener: socket.socket,
    file: Path | None,
    options: dict[str, Any],
    *,
    browser: bool,
    announce: Callable[[str], None],
) -> None:
    """Serve the workbench on a socket until Ctrl-C, and then delete its temporary files."""
    (host, port), token = listener.getsockname(), secrets.token_urlsafe(24)
    address = f"http://{host}:{port}/?token={token}"
    # These end it as Ctrl-C does, so that the folder still goes. The second comes when the terminal is closed.
    for ending in {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}:
        if signal.getsignal(ending) != signal.SIG_IGN:
            signal.signal(ending, signal.default_int_handler)
    with (
        tempfile.TemporaryDirectory(prefix="hullgeom-workbench-", ignore_cleanup_errors=True) as folder,
        suppress(KeyboardInterrupt),
    ):
        desk = Desk(Path(folder), Uploads(Path(folder)))
        if file is not None:
            desk.add(OpenFile(where=Whereabouts(str(file), is_the_users=True), options=options), f"opening {file.name}")
        page_app.on_startup(lambda: announce(f"The workbench is at {address}\nPress Ctrl-C to close it."))
        if browser:
            page_app.on_startup(threading.Thread(target=webbrowser.open, args=[address], daemon=True).start)
        settings = uvicorn.Config(
            Guard(_application(desk), host, port, token),
            log_level="error",
            proxy_headers=False,
            server_header=False,
            ws_max_size=MOST_BYTES_OF_AN_EVENT,
            ws_ping_timeout=PATIENCE,
            timeout_graceful_shutdown=1,
        )
        asyncio.run(uvicorn.Server(settings).serve([listener]))


def _application(first: Desk) -> FastAPI:
    application, handouts, latest = FastAPI(openapi_url=None), Handouts(), [first]

    @application.put(UPLOADS + "{drop}")
    async def upload(drop: str, name: str, request: Request) -> Response:
        try:
            await first.uploads.receive(drop, name, request.stream(), int(request.headers.get("content-length", 0)))
        except (HullgeomError, ClientDisconnect) as error:
            return PlainTextResponse(str(error), 400)
        return Response(status_code=204)

    @application.get(HANDOUTS + "{key}")
    async def hand_out(key: str) -> Response:
        return handouts.response(key)

    def remember(desk: Desk) -> None:
        latest[0] = desk

    @ui.page("/")
    def page() -> None:
        MainPage(latest[0].copy(), handouts, remember)

    ui.run_with(
        application,
        title="hullgeom",
        favicon=ICON,
        language="en-GB",
        reconnect_timeout=PATIENCE,
        gzip_middleware_factory=None,
        tailwind=False,
        show_welcome_message=False,
    )
    return application
