"""The two calls that most programs need."""

from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING

from regwacc.derivation import Overrides, derive_newest, derive_set
from regwacc.errors import InputError
from regwacc.market import open_market
from regwacc.method import Method
from regwacc.method_file import DEFAULT, load_method
from regwacc.parameter_set import ParameterSet
from regwacc.stored import on_the_moment
from warehouse import guard
from warehouse.database import querying
from warehouse.home import home

if TYPE_CHECKING:
    import pandas as pd


def moment(as_of: str | date | datetime | None) -> datetime | None:
    """A day counts to its end. Times without a zone are UTC."""
    if isinstance(as_of, str):
        try:
            as_of = (date if len(as_of) <= 10 else datetime).fromisoformat(as_of)
        except ValueError:
            raise InputError(
                f'"{as_of}" is no date. Write 2026-03-20 or 2026-03-20T09:30.'
            ) from None
    if isinstance(as_of, datetime):
        return as_of.astimezone(UTC).replace(tzinfo=None) if as_of.tzinfo else as_of
    return datetime.combine(as_of, time.max) if as_of else None


def derive(
    method: str | Path | Method = DEFAULT,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: str | date | datetime | None = None,
) -> ParameterSet:
    """The set for a year, or the newest that can be derived. Writes nothing.

    `overrides` are what-ifs, by input name or as `SECTOR.NAME`.
    """
    method = load_method(method)
    with open_market(moment(as_of)) as market:
        if year is None:
            result = derive_newest(method, market, overrides)
        else:
            result = derive_set(method, year, market, overrides)
        if market.as_of:
            result.remarks[:0] = on_the_moment(result, market.connection, market.as_of)
    return result


def query(sql: str, parameters: list[object] | None = None) -> "pd.DataFrame":
    """Run read-only SQL on the warehouse. `parameters` fill the query's question marks."""
    guarded = home()
    with querying() as connection:
        return guard.execute(connection, sql, guarded, parameters).df()
