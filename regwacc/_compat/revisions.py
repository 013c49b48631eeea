"""Version 0.1's functions of `warehouse.revisions` that work without the journal."""

import sys
from datetime import date, datetime

import pandas as pd

from warehouse.archive.entries import Reading
from warehouse.database import Connection
from warehouse.layouts import Layout, in_stored_layout
from warehouse.ledger import Change, Comparison, Ledger
from warehouse.precedence import Standing

__all__ = ["Change", "Comparison", "Layout", "compare", "loaded"]


def compare(
    connection: Connection, kind: str, frame: pd.DataFrame, issued: date | None
) -> Comparison:
    """Compare a table with the values in force, without using the journal."""

    def standing(load_id: int, day: date | None) -> Standing:
        reading = Reading(kind=kind, title="", row_count=0, table="", issued=day)
        return Standing(reading, (load_id, datetime.min), date.max)

    stored = connection.execute("SELECT load_id, issued FROM loads").fetchall()
    ledger = Ledger(connection, {load_id: standing(load_id, day) for load_id, day in stored})
    return ledger.compare(standing(sys.maxsize, issued), in_stored_layout(kind, frame))


def loaded(connection: Connection | None) -> list[tuple[str, datetime]]:
    """Return the receipt and the time of every load, in load order."""
    if connection is None:
        return []
    return connection.execute("SELECT receipt, known_at FROM loads ORDER BY load_id").fetchall()
