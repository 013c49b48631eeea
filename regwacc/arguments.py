"""Validate the arguments of library functions, as Click does for the command line."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any, TypeVar

from regwacc.errors import InputError, nearest

T = TypeVar("T")


def one_of(name: str, value: object, choices: Iterable[object]) -> None:
    """Raise InputError, suggesting the nearest choice, unless `value` is among `choices`."""
    known = list(choices)
    if value not in known:
        hint = nearest(str(value), [choice for choice in known if isinstance(choice, str)])
        raise InputError(f'{name} cannot be "{value}". {hint}')


def within(name: str, value: Any, low: float, high: float = math.inf) -> None:
    """Raise InputError unless `value` is None or a finite number from `low` to `high` inclusive."""
    try:
        is_within = value is None or (low <= value <= high and math.isfinite(value))
    except (TypeError, ArithmeticError):
        raise InputError(f"{name} must be a number, and not {value!r}.") from None
    if not is_within:
        limits = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {limits}, and not {value}.")


def whole_number(name: str, value: object) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise InputError(f"{name} must be a whole number, and not {value!r}.")


def several(given: Iterable[T]) -> list[T]:
    """Return `given` as a list, treating a single item or a string as a list of one."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [given]  # type: ignore[list-item]
