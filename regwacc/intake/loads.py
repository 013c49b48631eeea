"""The list of loads and withdrawals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from regwacc.figures.notes import Kind
from regwacc.figures.tables import Records, Tabular
from warehouse.adoption import lags_behind
from warehouse.database import reading
from warehouse.revisions import HISTORY_COLUMNS, load_history


@dataclass
class Loads(Tabular):
    """A table with one row for each load."""

    rows: Records
    notes: list[str]

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return HISTORY_COLUMNS

    def about(self) -> dict[str, Any]:
        return {"notes": self.notes}


def list_loads() -> Loads:
    """List every load, including the withdrawn ones.

    Returns:
        A table with one row per load, newest first. Its `notes` say if the warehouse is behind the
        archive.

    Raises:
        WarehouseError: If the warehouse is busy or cannot be read.
    """
    with reading() as connection:
        notes = [Kind.BEHIND_THE_ARCHIVE.note().for_terminal()] if lags_behind(connection) else []
        return Loads(load_history(connection), notes)
