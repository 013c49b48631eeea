"""The state that the pages share while the server runs."""

import re
import secrets
import tempfile
import threading
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from starlette.responses import HTMLResponse, Response

from regwacc.errors import BadValue, InputError
from regwacc.figures.wording import Reader
from regwacc.market.cache import MarketCache
from regwacc.market.known import Market
from regwacc.method.file import DEFAULT, load_method, shipped
from regwacc.method.model import Method
from regwacc.report.html import environment as templates
from regwacc.sets.applicable import applicable_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.settings import home_methods
from regwacc_app.web.refreshing import Refresh
from warehouse.errors import Busy

HERE = Path(__file__).parent
TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".html": "text/html; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
}

_shipped_method = cache(load_method)


class AppState:
    """The methods, caches, uploads and refresh process of a running server.

    The browser refers to a method or an upload only by a key that we issued, never by a path.
    """

    def __init__(self, method_files: Sequence[str], environment: dict[str, str]) -> None:
        """Load the user's method files. A refresh runs with the variables in `environment`."""
        loaded = [load_method(method) for method in method_files or home_methods()]
        self.user_methods = {method.name: method.path or method.name for method in loaded}
        if len(self.user_methods) < len({method.path or method.name for method in loaded}):
            raise InputError("Two of the method files have the same name. Rename one.")
        self.default = next((m.name for m in loaded if not _is_open(m)), DEFAULT)
        self.lock = threading.Lock()  # DuckDB lets a process read or write, but not both
        self.market = MarketCache()
        self._last: tuple[object, ParameterSet] | None = None
        self.templates = templates(HERE / "templates")
        to_store = [self.user_methods[method.name] for method in loaded if not _is_open(method)]
        self.refresh = Refresh(to_store, environment)
        self.uploads = tempfile.TemporaryDirectory(prefix="regwacc-", ignore_cleanup_errors=True)
        self.previews: dict[str, list[Path]] = {}
        self.outcomes: dict[str, list[str]] = {}  # messages to show after a redirect, by key

    def close(self) -> None:
        self.refresh.stop()
        self.uploads.cleanup()

    def method(self, name: str | None, field: str = "method") -> Method:
        """Return a method by name. A user's file is reread each time, as they may be editing it."""
        name = name or self.default
        if name in self.user_methods:
            return load_method(self.user_methods[name])
        if name in shipped():
            return _shipped_method(name)
        raise BadValue(field, "There is no such method. Your own are given when regwacc starts.")

    def original(self, method: Method, year: int | None, market: Market) -> ParameterSet:
        """Return the set without what-ifs, by default for the newest year.

        The last result is cached, because each what-if is shown beside it. New data gives a new
        `Market`, which invalidates the cache.
        """
        if self._last is None or self._last[0] != (method, year, market):
            self._last = (method, year, market), applicable_set(method, year, market)
        return self._last[1]

    def menu(self, year: int) -> dict[str, list[tuple[str, str]]]:
        """Return the methods' (name, title) pairs, grouped for a drop-down menu."""
        groups: dict[str, list[tuple[str, str]]] = {
            "Your own": [],
            f"In force in {year}": [],
            "Others": [],
        }
        for name in shipped():
            if not _is_open(method := _shipped_method(name)):
                group = f"In force in {year}" if method.is_in_force(year) else "Others"
                groups[group].append((name, method.header.title))
        groups["Your own"] = [(name, name) for name in self.user_methods.keys() - shipped().keys()]
        return {title: sorted(methods) for title, methods in groups.items() if methods}

    def keep(self, outcome: list[str]) -> str:
        """Save messages for the page after a redirect, and return the key to look them up by."""
        self.outcomes[key := secrets.token_urlsafe(8)] = outcome
        return key

    def page(self, template: str, status_code: int = 200, **values: Any) -> HTMLResponse:
        values.setdefault("reader", Reader())
        return HTMLResponse(self.templates.get_template(template).render(**values), status_code)


def _is_open(method: Method) -> bool:
    return bool(method.header.open and method.header.open.unfilled())


def refuse_to_wait(message: str) -> None:
    """Raise Busy. As a `progress` callback, this runs when another run has locked the home."""
    raise Busy(message)


def download(name: str, content: bytes) -> Response:
    safe = re.sub(r"[^A-Za-z0-9.]+", "-", name)
    disposition = {"Content-Disposition": f'attachment; filename="{safe}"'}
    return Response(content, headers=disposition, media_type=TYPES[Path(name).suffix])
