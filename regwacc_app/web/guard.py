"""Accept requests only for our own host names, and changes only from our own pages.

Any site that the user has open can send requests to 127.0.0.1, or point its own name at it.
"""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sources.limits import FILE_BYTES, MB

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
LARGEST_REQUEST = FILE_BYTES + MB  # a file, and the form around it


class Guard:
    """ASGI middleware that checks a request's host, origin and size, and sets security headers."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        names = "127.0.0.1", "localhost"
        self.hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        if host not in self.hosts:
            return PlainTextResponse("regwacc answers only as 127.0.0.1 or localhost.", 403)
        if scope["method"] in ("GET", "HEAD"):
            return None
        if headers.get("origin") != f"http://{host}":
            return PlainTextResponse("regwacc accepts changes only from its own page.", 403)
        size = headers.get("content-length", "")
        if not size.isdecimal() or int(size) > LARGEST_REQUEST:
            return PlainTextResponse(
                f"That is past the limit of {FILE_BYTES // MB} MB for a file.", 413
            )
        return None
