"""A user's own SQL on the warehouse. It changes nothing in the home folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from regwacc.figures.tables import Records, Tabular
from warehouse import guard
from warehouse.database import querying
from warehouse.home import home

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Answer(Tabular):
    names: list[str]
    rows: Records

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return self.names


def run_sql(sql: str, parameters: list[object] | None = None) -> Answer:
    """As `query`, but with Python's own values, and without loading pandas."""
    guarded = home()
    with querying() as connection:
        cursor = guard.execute(connection, sql, guarded, parameters)
        names: list[str] = []
        for name, *_ in cursor.description or []:
            while name in names:  # as in a join of two tables
                name += "_"
            names.append(name)
        return Answer(names, [dict(zip(names, row, strict=True)) for row in cursor.fetchall()])


def query(sql: str, parameters: list[object] | None = None) -> "pd.DataFrame":
    """Run read-only SQL on the warehouse. `parameters` fill the query's question marks."""
    guarded = home()
    with querying() as connection:
        return guard.execute(connection, sql, guarded, parameters).df()
