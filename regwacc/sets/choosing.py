"""Selection of the set that a user asks for, by method, year, what-ifs and point in time."""

from dataclasses import replace
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import Literal

from regwacc.errors import InputError
from regwacc.figures.notes import Kind
from regwacc.market.known import Market, open_market
from regwacc.method.file import load_method, shipped
from regwacc.method.model import Method
from regwacc.sets.applicable import applicable_set, as_of_warnings, from_approved
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import as_stored, find_version
from regwacc.sets.stored_names import current_method
from regwacc.settings import default_method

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
    method: MethodChoice | None = None,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    stored: int | Literal["last"] | None = None,
    current: bool = False,
) -> ParameterSet:
    """Return a year's approved parameter set, or else derive it without storing it.

    Args:
        method: A shipped method's name, the path of a method file, the name that a method's sets
            are stored under, or a loaded method. The default is the home's.
        year: The year that the set is for. By default it is the newest that can be derived.
        overrides: What-if values, keyed by input name or by `SECTOR.NAME`. Names that end in `_pct`
            are in per cent. If a version is approved, they start from its method and data.
        as_of: Give the set that applied at this date or time, which may be ISO text. A day means
            its end, and a time without a zone is UTC. By default all data is used.
        stored: A version number, or "last", to return that version as it was stored. It cannot be
            combined with `overrides`, `as_of` or `current`.
        current: Derive the set from the data and the method's file, even if a version is approved.

    Returns:
        The parameter set. Absent data raises no error, but shows in its `status` and `notes`.

    Raises:
        InputError: If the method, the year, a what-if, the date or the version is invalid.
        RegwaccError: If `stored` is given and no such set is stored.
    """
    if stored is not None and (overrides or as_of or current):
        raise InputError(
            "--stored gives a set as it was, so it takes no --set, --as-of or --current."
        )
    method = default_method() if method is None else method
    with open_market(moment(as_of)) as market:
        if stored is not None:
            return as_stored(find_version(market.version_log, method, year, stored), market)
        try:
            chosen = choose_method(method, market)
        except InputError as error:
            if current or year is None or not isinstance(method, str | Path):
                raise
            return _approved_without_its_file(method, year, market, overrides, error)
        result = applicable_set(chosen, year, market, overrides, current)
        if market.as_of:
            result.remarks[:0] = as_of_warnings(result, market, market.as_of)
    return result


def choose_method(choice: MethodChoice | None, market: Market) -> Method:
    """Load a method, which may also be given by the name that its sets are stored under."""
    choice = default_method() if choice is None else choice
    if isinstance(choice, str) and choice not in shipped() and choice in market.version_log.newest:
        return current_method(choice, market.version_log)
    return load_method(choice)


def _approved_without_its_file(
    choice: str | Path, year: int, market: Market, overrides: Overrides | None, error: InputError
) -> ParameterSet:
    """Return the approved version of a method whose file is gone or invalid, or raise `error`."""
    name = market.version_log.names.get(str(Path(choice).resolve()), str(choice))
    if not (approved := market.version_log_then.approved(name, year)):
        raise error
    result = replace(from_approved(approved, market, overrides), as_of=market.as_of)
    result.remarks.insert(1, Kind.METHOD_UNREADABLE.note(problem=str(error)))
    return result
