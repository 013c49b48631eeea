"""The values that a user typed into a form, and their validation errors."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from urllib.parse import urlencode

from regwacc.errors import BadValue, InputError, RegwaccError
from regwacc.figures.wording import Reader
from regwacc.method.model import Method
from regwacc.sets.derivation import FIRST_YEAR, LAST_YEAR, accepted, what_ifs

WHAT_IF = "set."  # the prefix of a what-if's field name
WHOLE_FORM = ""  # the key of an error that belongs to no single field


class Form:
    """A form's values and errors. The values are in the URL, so a link reproduces the view."""

    def __init__(self, typed: Mapping[str, str]) -> None:
        self.typed = {name: text.strip() for name, text in typed.items() if text.strip()}
        self.errors: dict[str, str] = {}

    @classmethod
    def blank(cls) -> "Form":
        return cls({})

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
        """Return the what-if fields by input name, without their prefix."""
        names = (name for name in self.typed if name.startswith(WHAT_IF))
        return {name.removeprefix(WHAT_IF): self.typed[name] for name in names}

    def fitting_what_ifs(self, method: Method, year: int) -> dict[str, Decimal]:
        """Return the valid what-ifs that a set takes. Each of the others gets an error."""
        usable: dict[str, Decimal] = {}
        for name, text in self.what_ifs().items():
            try:
                if not accepted(method, year, {name: text}):
                    raise BadValue(name, f"The method has no such input for {year}.")
                usable |= what_ifs(method, year, {name: text})
            except InputError as error:
                self.errors[WHAT_IF + name] = _problem(error)
        return usable

    def left_out(self) -> dict[str, str]:
        """Return why each what-if that is not applied is not, by its name."""
        names = (name for name in self.what_ifs() if WHAT_IF + name in self.errors)
        return {name: self.errors[WHAT_IF + name] for name in names}

    @contextmanager
    def trying_what_ifs(self) -> Iterator[None]:
        """Leave all the what-ifs out if they fail together, so that no link carries them on."""
        try:
            yield
        except InputError as error:
            for name in self.what_ifs():
                self.errors.setdefault(WHAT_IF + name, str(error))

    def address(self, path: str, **changes: object) -> str:
        """Return a URL with the form's valid values and `changes`. None removes a field."""
        fields = {name: text for name, text in self.typed.items() if name not in self.errors}
        query = {name: x for name, x in (fields | changes).items() if x is not None}
        return f"{path}?{urlencode(query)}" if query else path

    def carried_to(self, path: str) -> str:
        """Return another page's URL, keeping this form's method, year and what-ifs."""
        kept = ("method", "year", *(WHAT_IF + name for name in self.what_ifs()))
        return self.address(path, **{name: None for name in self.typed if name not in kept})

    def without_what_ifs(self, path: str) -> str:
        return self.address(path, **{WHAT_IF + name: None for name in self.what_ifs()})

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Record our errors against their field or the whole form, so the page still renders."""
        try:
            yield
        except BadValue as error:
            if error.name in self.typed:
                self.errors[error.name] = error.problem
            else:
                self.errors[WHOLE_FORM] = str(error)
        except RegwaccError as error:
            self.errors[WHOLE_FORM] = Reader().words(error.args[0])


def _problem(error: InputError) -> str:
    return error.problem if isinstance(error, BadValue) else str(error)
