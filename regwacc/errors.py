"""What can go wrong in a calculation."""

from collections.abc import Iterable


class RegwaccError(Exception):
    """The work could not be done."""


class InputError(RegwaccError, ValueError):
    """What the user gave is at fault: a method file, a name or a number."""


class BadValue(InputError):
    """One named value is at fault, so a form can say `problem` beside its field."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(name, problem)
        self.name, self.problem = name, problem

    def __str__(self) -> str:
        return f"{self.name}: {self.problem}"


def did_you_mean(name: str, known: Iterable[str], most: int = 3, cutoff: float = 0.6) -> str:
    """A question that offers the nearest names, or nothing if none is near."""
    from difflib import get_close_matches

    names = list(known)
    close = get_close_matches(name, names, most, cutoff)
    close = close or [other for other in names if name.lower() in other.lower()][:4]
    return f"Did you mean {' or '.join(close)}?" if close else ""


def nearest(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name."""
    names = list(known)
    return did_you_mean(name, names) or f"Known: {', '.join(names)}."
