"""The callback through which long jobs report progress, since the library prints nothing."""

from collections.abc import Callable

Progress = Callable[[str], object]


def silent(message: str) -> None:
    """Discard a progress message."""
