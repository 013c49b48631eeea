"""Which address gives which page."""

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
MOST_FILES = 20


def make_app(state: AppState, port: int) -> Starlette:
    def page(make: Callable[..., Response]) -> Callable[[Request], Response]:
        return lambda request: _answer(state, make, Form(request.query_params))

    def change(make: Callable[..., Response]) -> Callable[[Request], Any]:
        async def endpoint(request: Request) -> Response:
            async with request.form(max_files=MOST_FILES) as sent:
                typed = {name: value for name, value in sent.items() if isinstance(value, str)}
                files = [
                    f for f in sent.getlist("files") if isinstance(f, UploadFile) and f.filename
                ]
                return await run_in_threadpool(_answer, state, make, Form(typed), files)

        return endpoint

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        yield
        state.close()

    routes = [Route(path, page(make)) for path, make in PAGES.items()]
    routes += [Route(path, change(make), methods=["POST"]) for path, make in CHANGES.items()]
    return Starlette(
        routes=[*routes, Mount("/static", StaticFiles(directory=HERE / "static"))],
        middleware=[Middleware(Guard, port=port)],
        lifespan=lifespan,
    )


def _answer(state: AppState, make: Callable[..., Response], *arguments: object) -> Response:
    try:
        with state.lock:
            return make(state, *arguments)
    except Busy:
        said = (
            "Another program is using it, such as a refresh or a database client. Nothing was "
            "changed. Try again when that has finished."
        )
        return state.page("trouble.html", 503, path="", title="The warehouse is busy", said=said)
    except (RegwaccError, SourceError, WarehouseError) as error:
        said = error.problem if isinstance(error, BadValue) else str(error)
        status = 400 if isinstance(error, InputError) else 500
        return state.page(
            "trouble.html", status, path="", title="That could not be done", said=said
        )
