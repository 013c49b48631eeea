"""What was typed into a page's form, and what was wrong with it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import urlencode

from regwacc.errors import BadValue, RegwaccError
from regwacc.figures.wording import Reader
from regwacc.sets.derivation import FIRST_YEAR, LAST_YEAR

WHAT_IF = "set."  # starts the field of a what-if
ABOVE = ""  # the field of an error that belongs to none


class Form:
    """It is the page's address, so a link gives the same view."""

    def __init__(self, typed: Mapping[str, str]) -> None:
        self.typed = {name: text.strip() for name, text in typed.items() if text.strip()}
        self.errors: dict[str, str] = {}

    def text(self, name: str) -> str:
        return self.typed.get(name, "")

    def whole_number(self, name: str, low: int, high: int) -> int | None:
        if not (text := self.text(name)):
            return None
        if not (text.isascii() and text.isdecimal() and len(text) < 9 and low <= int(text) <= high):
            raise BadValue(name, f"Give a whole number from {low} to {high}.")
        return int(text)

    def year(self, name: str = "year") -> int | None:
        return self.whole_number(name, FIRST_YEAR, LAST_YEAR)

    def what_ifs(self) -> dict[str, str]:
        own = (name for name in self.typed if name.startswith(WHAT_IF))
        return {name.removeprefix(WHAT_IF): self.typed[name] for name in own}

    def address(self, path: str, **changes: object) -> str:
        """With what is typed, less what is wrong. None takes a field out."""
        fields = {name: text for name, text in self.typed.items() if name not in self.errors}
        query = {name: x for name, x in (fields | changes).items() if x is not None}
        return f"{path}?{urlencode(query)}" if query else path

    def carried_to(self, path: str) -> str:
        """Another screen's address, with the method, the year and the what-ifs of this one."""
        kept = ("method", "year", *(WHAT_IF + name for name in self.what_ifs()))
        return self.address(path, **{name: None for name in self.typed if name not in kept})

    def without_what_ifs(self, path: str) -> str:
        return self.address(path, **{WHAT_IF + name: None for name in self.what_ifs()})

    @contextmanager
    def catching(self, prefix: str = "") -> Iterator[None]:
        """An error goes beside its field, or above the form, and the page is still made."""
        try:
            yield
        except BadValue as error:
            self.errors[prefix + error.name] = error.problem
        except RegwaccError as error:
            self.errors[ABOVE] = Reader().words(error.args[0])
