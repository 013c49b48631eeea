"""The list of loads and withdrawals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from regwacc.figures.notes import Kind, loss_warnings
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import open_market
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
    with open_market() as market:
        notes = [Kind.BEHIND_THE_ARCHIVE.note()] if market.lags_behind else []
        notes += loss_warnings(market.version_log.losses)
        return Loads(load_history(market.connection), [note.for_terminal() for note in notes])
