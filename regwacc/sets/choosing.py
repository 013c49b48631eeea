"""Selection of the set that a user asks for, by method, year, what-ifs and point in time."""

from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import Literal

from regwacc.errors import InputError
from regwacc.market.known import open_market
from regwacc.method.file import DEFAULT, load_method
from regwacc.method.model import Method
from regwacc.sets.derivation import Overrides, derive_newest, derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import as_of_warnings, stored_set

MethodChoice = str | Path | Method  # a shipped name, a file's path, or a loaded method
AsOf = str | date | datetime | None


def moment(as_of: AsOf) -> datetime | None:
    """Convert an as-of value to a naive UTC time.

    A day means the end of that day, and a time without a zone is taken to be UTC.
    """
    if isinstance(as_of, str):
        try:
            as_of = _day_or_time(as_of)
        except ValueError:
            raise InputError(
                f'"{as_of}" is not a date. Write 2026-03-20 or 2026-03-20T09:30.'
            ) from None
    if not isinstance(as_of, date | None):
        raise InputError(f"{as_of!r} is not a date. Write 2026-03-20 or 2026-03-20T09:30.")
    if isinstance(as_of, datetime):
        return as_of.astimezone(UTC).replace(tzinfo=None) if as_of.tzinfo else as_of
    return datetime.combine(as_of, time.max) if as_of else None


def _day_or_time(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return datetime.fromisoformat(text)


def derive(
    method: MethodChoice = DEFAULT,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    stored: int | Literal["last"] | None = None,
) -> ParameterSet:
    """Derive a method's parameter set for a year, without storing it.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is `ee-2019`.
        year: The year that the set is for. By default it is the newest that can be derived.
        overrides: What-if values, keyed by input name or by `SECTOR.NAME`. Names that end in `_pct`
            are in per cent.
        as_of: Use only the data known at this date or time, which may be ISO text. A day means its
            end, and a time without a zone is UTC. By default all data is used.
        stored: A version number, or "last", to return that version as it was stored. It cannot be
            combined with `overrides` or `as_of`.

    Returns:
        The parameter set. Absent data raises no error, but shows in its `status` and `notes`.

    Raises:
        InputError: If the method, the year, a what-if, the date or the version is invalid.
        RegwaccError: If `stored` is given and no such set is stored.
    """
    if stored is not None:
        if overrides or as_of:
            raise InputError("--stored gives a set as it was, so it takes no --set or --as-of.")
        return stored_set(
            method.path or method.name if isinstance(method, Method) else method, year, stored
        )
    method = load_method(method)
    with open_market(moment(as_of)) as market:
        if year is None:
            result = derive_newest(method, market, overrides)
        else:
            result = derive_set(method, year, market, overrides)
        if market.as_of:
            result.remarks[:0] = as_of_warnings(result, market.connection, market.as_of)
    return result
