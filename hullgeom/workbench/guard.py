"""The gate before every request and socket: the right Host, the right Origin, and the token or its cookie."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

UPLOADS = "/uploads/"
# The page itself sends only events. Uploads have limits of their own.
MOST_BYTES_OF_AN_EVENT = 1_000_000
HTTP_PORT = 80
USE_THE_ADDRESS = "Open the whole address that `hullgeom open` printed, with its token."


class Guard:
    """Middleware that lets in only the browser that has opened the printed address."""

    def __init__(self, app: ASGIApp, address: str, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._host = address if port == HTTP_PORT else f"{address}:{port}"
        # Browsers share cookies among a host's ports, and two workbenches may run at once.
        self._cookie = f"hullgeom-{port}"
        self._headers = {
            # Vue compiles its templates in the page, which needs eval. Nothing may come from or go to another host.
            "Content-Security-Policy": (
                f"default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; connect-src 'self' ws://{self._host}; "
                "frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
            ),
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        if scope["type"] == "lifespan" or (answer := self._answer(HTTPConnection(scope))) is None:
            await self._app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await answer(scope, receive, send_with_headers)

    def _answer(self, request: HTTPConnection) -> Response | None:
        """A refusal, or the exchange of the token for a cookie; or None if the request may pass."""
        if request.headers.getlist("host") != [self._host]:
            return PlainTextResponse(f"The workbench answers only as {self._host}. {USE_THE_ADDRESS}", 403)
        # A browser leaves out the Origin only when it reads.
        origins, is_a_read = request.headers.getlist("origin"), request.scope.get("method") in ("GET", "HEAD")
        if origins != [f"http://{self._host}"] and (origins or not is_a_read):
            return PlainTextResponse("The workbench answers only its own page.", 403)
        if is_a_read and self._is_the_token(request.query_params.get("token", "")):
            welcome = RedirectResponse("/", 303)
            welcome.set_cookie(self._cookie, self._token, httponly=True, samesite="lax")
            return welcome
        if not self._is_the_token(request.cookies.get(self._cookie, "")):
            return PlainTextResponse(USE_THE_ADDRESS, 403)
        length = int(request.headers.get("content-length", 0))
        is_too_long = length > MOST_BYTES_OF_AN_EVENT or "transfer-encoding" in request.headers
        if is_too_long and not request.scope["path"].startswith(UPLOADS):
            return PlainTextResponse("The request is too large.", 413)
        return None

    def _is_the_token(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self._token.encode())
