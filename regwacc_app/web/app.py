"""The web application's routes and error handling."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from regwacc.errors import BadValue, InputError, RegwaccError
from regwacc_app.web import data_pages, reading_pages, set_pages
from regwacc_app.web.forms import Form
from regwacc_app.web.guard import Guard
from regwacc_app.web.state import HERE, AppState
from sources.errors import SourceError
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
    "/data": data_pages.data_page,
    "/data/template": data_pages.template_download,
    "/data/preview": data_pages.preview,
    "/refresh": data_pages.refresh_page,
}
CHANGES = {
    "/data/upload": data_pages.upload,
    "/data/import": data_pages.confirm,
    "/data/withdraw": data_pages.withdraw,
    "/data/refresh": data_pages.start_refresh,
}
MAX_FILES = 20


def make_app(state: AppState, port: int) -> Starlette:
    def page(handler: Callable[..., Response]) -> Callable[[Request], Response]:
        return lambda request: _respond(state, handler, Form(request.query_params))

    def change(handler: Callable[..., Response]) -> Callable[[Request], Any]:
        async def endpoint(request: Request) -> Response:
            async with request.form(max_files=MAX_FILES) as posted:
                fields = {name: value for name, value in posted.items() if isinstance(value, str)}
                files = [
                    f for f in posted.getlist("files") if isinstance(f, UploadFile) and f.filename
                ]
                return await run_in_threadpool(_respond, state, handler, Form(fields), files)

        return endpoint

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        yield
        state.close()

    routes = [Route(path, page(handler)) for path, handler in PAGES.items()]
    routes += [Route(path, change(handler), methods=["POST"]) for path, handler in CHANGES.items()]
    return Starlette(
        routes=[*routes, Mount("/static", StaticFiles(directory=HERE / "static"))],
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
        status = 400 if isinstance(error, InputError) else 500
        return state.page(
            "trouble.html", status, path="", title="That could not be done", message=message
        )
