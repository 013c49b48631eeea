"""The library's exceptions, and helpers that suggest names in error messages."""

from collections.abc import Iterable


class RegwaccError(Exception):
    """The base class of the library's errors, raised when the work cannot be done."""


class InputError(RegwaccError, ValueError):
    """The user's input is invalid, such as a method file, a name or a number."""


class BadValue(InputError):
    """One named value is invalid. A form can show `problem` beside the field called `name`."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(name, problem)
        self.name, self.problem = name, problem

    def __str__(self) -> str:
        return f"{self.name}: {self.problem}"


def did_you_mean(name: str, known: Iterable[str], most: int = 3, cutoff: float = 0.6) -> str:
    """Return a question that suggests the closest known names, or "" if none is close."""
    from difflib import get_close_matches

    names = list(known)
    close = get_close_matches(name, names, most, cutoff)
    close = close or [other for other in names if name.lower() in other.lower()][:4]
    return f"Did you mean {' or '.join(close)}?" if close else ""


def nearest(name: str, known: Iterable[str]) -> str:
    """Return a hint about an unknown name: the closest known names, or else all of them."""
    names = list(known)
    return did_you_mean(name, names) or f"Known: {', '.join(names)}."
