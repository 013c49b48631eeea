"""The library prints nothing. A job that takes a while tells a callback how it goes."""

from collections.abc import Callable

Progress = Callable[[str], object]


def silent(message: str) -> None:
    """For a caller who does not listen."""
