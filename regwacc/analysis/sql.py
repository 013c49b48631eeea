"""Run a user's SQL on the warehouse, without changing anything in the home folder."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from regwacc.figures.notes import Kind
from regwacc.figures.tables import Records, Tabular
from warehouse import guard
from warehouse.adoption import lags_behind
from warehouse.database import querying
from warehouse.home import home

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class QueryResult(Tabular):
    """The column names and rows that a query returned."""

    names: list[str]
    rows: Records
    notes: list[str] = field(default_factory=list)

    def about(self) -> dict[str, Any]:
        return {"notes": self.notes} if self.notes else {}

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return self.names


def run_sql(sql: str, parameters: list[object] | None = None) -> QueryResult:
    """Run read-only SQL on the warehouse and return plain Python values.

    Unlike `query`, this does not import pandas.

    Args:
        sql: The query, in DuckDB's SQL.
        parameters: Values for the query's `?` placeholders, in order.

    Returns:
        A table of the result. A repeated column name gets a trailing underscore.

    Raises:
        warehouse.errors.WarehouseError: If the query is invalid or not allowed, or the warehouse
            cannot be opened.
    """
    protected = home()
    with querying() as connection:
        notes = [Kind.BEHIND_THE_ARCHIVE.note().for_terminal()] if lags_behind(connection) else []
        cursor = guard.execute(connection, sql, protected, parameters)
        names: list[str] = []
        for name, *_ in cursor.description or []:
            while name in names:  # as in a join of two tables
                name += "_"
            names.append(name)
        rows = [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
        return QueryResult(names, rows, notes)


def query(sql: str, parameters: list[object] | None = None) -> "pd.DataFrame":
    """Run read-only SQL on the warehouse and return a DataFrame.

    Args:
        sql: The query, in DuckDB's SQL.
        parameters: Values for the query's `?` placeholders, in order.

    Returns:
        The result as a pandas DataFrame.

    Raises:
        warehouse.errors.WarehouseError: If the query is invalid or not allowed, or the warehouse
            cannot be opened.
    """
    protected = home()
    with querying() as connection:
        return guard.execute(connection, sql, protected, parameters).df()
