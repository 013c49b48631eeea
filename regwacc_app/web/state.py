"""The state that the pages share while the server runs."""

import re
import secrets
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from starlette.responses import HTMLResponse, RedirectResponse, Response

from regwacc.errors import BadValue, InputError
from regwacc.figures.wording import InputName, Reader
from regwacc.intake.locking import WAITING
from regwacc.market.cache import MarketCache
from regwacc.market.known import Market
from regwacc.method.file import DEFAULT, load_method, name_of, shipped
from regwacc.method.model import Method
from regwacc.report.html import environment as templates
from regwacc.sets.applicable import applicable_set
from regwacc.sets.own_methods import kept_methods
from regwacc.sets.parameter_set import ParameterSet
from regwacc.settings import default_method, home_methods
from regwacc_app.web.refreshing import Refresh
from regwacc_app.web.uploads import Uploads
from regwacc_app.web.wording import for_screen
from warehouse.errors import Busy

HERE = Path(__file__).parent
TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".zip": "application/zip",
    ".html": "text/html; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
}

_shipped_method = cache(load_method)


@dataclass
class Outcome:
    """What a change did and what it refused, for the screen that follows it."""

    lines: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    link: tuple[str, str] | None = None  # an address to go on to, and its text


class AppState:
    """The methods, caches, uploads and refresh process of a running server.

    The browser refers to a method or an upload only by a key that we issued, never by a path.
    """

    def __init__(self, method_files: Sequence[str], environment: dict[str, str]) -> None:
        """Load the user's method files. A refresh runs with the variables in `environment`."""
        loaded = [load_method(method) for method in method_files]
        self.given = {method.name: method.path for method in loaded if method.path}
        if len(self.given) < len({method.path for method in loaded if method.path}):
            raise InputError("Two of the method files have the same name. Rename one.")
        self._default = next((method.name for method in loaded if not is_open(method)), "")
        self.lock = threading.Lock()  # DuckDB lets a process read or write, but not both
        self.market = MarketCache()
        self._last: tuple[object, ParameterSet] | None = None
        self.templates = templates(HERE / "templates")
        self.templates.filters["said"] = for_screen
        self.templates.globals["input_name"] = InputName
        self.refresh = Refresh(environment)
        self.uploads = Uploads()
        self.imported: dict[str, Outcome] = {}  # by the key of the upload
        self.outcomes: dict[str, Outcome] = {}  # by the key in the address after a redirect

    def close(self) -> None:
        self.refresh.stop()
        self.uploads.folder.cleanup()

    def own_methods(self) -> dict[str, str]:
        """Return the user's method files by name: uploaded, in the settings, or given."""
        own = {name: str(path) for name, path in kept_methods().items()}
        with suppress(InputError):  # asking for the default method reports that
            own |= {name_of_choice(each): each for each in home_methods() if each not in shipped()}
        return own | self.given

    def method(self, name: str | None, field: str = "method") -> Method:
        """Return a method by name. A user's file is reread each time, as they may be editing it."""
        name = name or self._default or name_of_choice(default_method())
        if name in shipped():
            return _shipped_method(name)
        if path := self.own_methods().get(name):
            return load_method(path)
        raise BadValue(field, "There is no such method. Your own are uploaded under Methods.")

    @property
    def default(self) -> str:
        """The name of the method that a menu has chosen at first."""
        try:
            return self._default or name_of_choice(default_method())
        except InputError:
            return DEFAULT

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
            if not is_open(method := _shipped_method(name)):
                group = f"In force in {year}" if method.is_in_force(year) else "Others"
                groups[group].append((name, method.header.title))
        groups["Your own"] = [(name, name) for name in self.own_methods()]
        return {title: sorted(methods) for title, methods in groups.items() if methods}

    def show(self, outcome: Outcome, address: str) -> Response:
        """Redirect to a screen, which shows the outcome above its own content."""
        self.outcomes[key := secrets.token_urlsafe(8)] = outcome
        return RedirectResponse(f"{address}{'&' if '?' in address else '?'}done={key}", 303)

    def page(self, template: str, status_code: int = 200, **values: Any) -> HTMLResponse:
        form = values.get("form")
        outcome = self.outcomes.get(form.typed.pop("done", "")) if form else None
        shared = {"reader": Reader(), "default": self.default, "refresh": self.refresh}
        shared["here"] = values.get("path")  # a screen below a tab sets its own address
        text = self.templates.get_template(template).render(shared | {"outcome": outcome} | values)
        return HTMLResponse(text, status_code)


def is_open(method: Method) -> bool:
    return bool(method.header.open and method.header.open.unfilled())


def name_of_choice(choice: str) -> str:
    """Return the name of a method that is given as a shipped name or a path."""
    return choice if choice in shipped() else name_of(Path(choice))


def refuse_to_wait(message: str) -> None:
    """Raise Busy if a progress message says that another run has locked the home."""
    if message.startswith(WAITING):
        raise Busy(message)


def download(name: str, content: bytes) -> Response:
    safe = re.sub(r"[^A-Za-z0-9.]+", "-", name)
    disposition = {"Content-Disposition": f'attachment; filename="{safe}"'}
    return Response(content, headers=disposition, media_type=TYPES[Path(name).suffix])
