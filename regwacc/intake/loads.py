"""The record of what was loaded and withdrawn."""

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
    rows: Records
    notes: list[str]

    def records(self) -> Records:
        return self.rows

    def columns(self) -> Sequence[str]:
        return HISTORY_COLUMNS

    def about(self) -> dict[str, Any]:
        return {"notes": self.notes}


def list_loads() -> Loads:
    """Every load, newest first."""
    with reading() as connection:
        notes = [Kind.BEHIND_THE_ARCHIVE.note().for_terminal()] if lags_behind(connection) else []
        return Loads(load_history(connection), notes)
