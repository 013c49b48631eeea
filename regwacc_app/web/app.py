"""The web application's routes and error handling."""

import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from regwacc.errors import BadValue, InputError, RegwaccError
from regwacc_app.web import (
    data_pages,
    method_pages,
    reading_pages,
    record_pages,
    series_pages,
    set_pages,
)
from regwacc_app.web.forms import Form
from regwacc_app.web.guard import Guard
from regwacc_app.web.state import HERE, AppState, download
from regwacc_app.web.table_download import table_as_csv
from sources.errors import BadInput, SourceError
from warehouse.errors import Busy, WarehouseError

PAGES = {
    "/": set_pages.set_page,
    "/unfold": set_pages.trace_page,
    "/download": set_pages.set_download,
    "/estimate": set_pages.estimate_page,
    "/changes": reading_pages.changes_page,
    "/outlook": reading_pages.outlook_page,
    "/compare": reading_pages.compare_page,
    "/compare/download": reading_pages.compare_download,
    "/methods": method_pages.methods_page,
    "/sets": record_pages.sets_page,
    "/sets/version": record_pages.version_page,
    "/sets/download": record_pages.version_download,
    "/sets/verified": record_pages.verified_page,
    "/series": series_pages.series_page,
    "/data": data_pages.data_page,
    "/data/template": data_pages.template_download,
    "/data/preview": data_pages.preview,
    "/refresh": data_pages.refresh_page,
}
CHANGES = {
    "/data/upload": data_pages.upload,
    "/data/import": data_pages.confirm,
    "/data/withdraw": data_pages.withdraw,
    "/data/restore": data_pages.restore,
    "/data/refresh": data_pages.start_refresh,
    "/refresh/stop": data_pages.stop_refresh,
    "/methods/choose": method_pages.choose,
    "/methods/upload": method_pages.upload,
    "/sets/store": record_pages.store,
    "/sets/approve": record_pages.approve,
    "/sets/revoke": record_pages.revoke,
    "/sets/verify": record_pages.upload_pack,
}
# These are fixed here, as Windows' registry can give a script a type that a browser will not run.
STATIC = {"live.js": "text/javascript", "screen.css": "text/css"}
DOUBLE_CLICK_SECONDS = 3
MAX_FILES = 20


class Changes:
    """Makes the changes. The second request of a double click gets the answer to the first."""

    def __init__(self) -> None:
        self.last: tuple[object, float, Response] | None = None

    def make(
        self, state: AppState, handler: Callable[..., Response], form: Form, files: list[UploadFile]
    ) -> Response:
        request = handler, dict(form.typed)
        if self.last and self.last[0] == request and time.monotonic() < self.last[1] and not files:
            return self.last[2]
        response = handler(state, form, files)
        self.last = request, time.monotonic() + DOUBLE_CLICK_SECONDS, response
        return response


def _screen_or_table(state: AppState, handler: Callable[..., Response], form: Form) -> Response:
    """Return a screen, or the table of it that the address names."""
    table = form.typed.pop("table", "")
    response = handler(state, form)
    if not (table and isinstance(response, HTMLResponse)):
        return response
    name, text = table_as_csv(bytes(response.body), table)
    return download(f"{name}.csv", text.encode("utf-8-sig"))  # the mark makes Excel read UTF-8


def make_app(state: AppState, port: int) -> Starlette:
    changes = Changes()

    def page(handler: Callable[..., Response]) -> Callable[[Request], Response]:
        return lambda request: _respond(
            state, _screen_or_table, handler, Form(request.query_params)
        )

    def static(name: str) -> Callable[[Request], Response]:
        return lambda _: Response((HERE / "static" / name).read_bytes(), media_type=STATIC[name])

    def change(handler: Callable[..., Response]) -> Callable[[Request], Any]:
        async def endpoint(request: Request) -> Response:
            async with request.form(max_files=MAX_FILES) as posted:
                fields = {name: value for name, value in posted.items() if isinstance(value, str)}
                files = [
                    f for f in posted.getlist("files") if isinstance(f, UploadFile) and f.filename
                ]
                return await run_in_threadpool(
                    _respond, state, changes.make, handler, Form(fields), files
                )

        return endpoint

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        yield
        state.close()

    routes = [Route(path, page(handler)) for path, handler in PAGES.items()]
    routes += [Route(path, change(handler), methods=["POST"]) for path, handler in CHANGES.items()]
    return Starlette(
        routes=[*routes, *(Route(f"/static/{name}", static(name)) for name in STATIC)],
        middleware=[Middleware(Guard, port=port)],
        lifespan=lifespan,
    )


def _respond(state: AppState, handler: Callable[..., Response], *arguments: object) -> Response:
    """Call a handler under the application's lock, and turn our errors into an error page."""
    try:
        with state.lock:
            return handler(state, *arguments)
    except Busy:
        message = (
            "Another program is using it, such as a refresh or a database client. Nothing was "
            "changed. Try again when that has finished."
        )
        return state.page(
            "trouble.html", 503, path="", title="The warehouse is busy", message=message
        )
    except (RegwaccError, SourceError, WarehouseError) as error:
        message = error.problem if isinstance(error, BadValue) else str(error)
        status = 400 if isinstance(error, InputError | BadInput) else 500
        return state.page(
            "trouble.html", status, path="", title="That could not be done", message=message
        )
