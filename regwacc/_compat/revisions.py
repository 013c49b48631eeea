"""Version 0.1's functions of `warehouse.revisions` that work without the journal."""

from datetime import date, datetime

import pandas as pd

from warehouse.archive.entries import Reading
from warehouse.database import Connection
from warehouse.layouts import LAYOUTS, Layout
from warehouse.ledger import Change, Comparison, Ledger
from warehouse.precedence import Candidate, candidates_of
from warehouse.revisions import records_of

__all__ = ["Change", "Comparison", "Layout", "compare", "loaded"]


def compare(
    connection: Connection, kind: str, frame: pd.DataFrame, issued: date | None
) -> Comparison:
    """Compare a table with the values in force, without using the journal."""
    _, keys, values = LAYOUTS[kind]
    columns = [*keys[:-1], f"{keys[-1]}::VARCHAR", *values]
    ledger = Ledger(kind)
    for load_id, stored_issued, *row in connection.execute(
        f"SELECT load_id, issued, {', '.join(columns)} FROM {kind}_as_of('infinity')"
    ).fetchall():
        candidate = Candidate(
            load_id, tuple(row[len(keys) :]), (0, datetime.min), issued=stored_issued
        )
        ledger.in_force[tuple(row[: len(keys)])] = candidate
    reading = Reading(kind=kind, title="", row_count=len(frame), table="", issued=issued)
    return ledger.compare(candidates_of(reading, records_of(kind, frame), 0, (1, datetime.max)))


def loaded(connection: Connection | None) -> list[tuple[str, datetime]]:
    """Return the receipt and the time of every load, in load order."""
    if connection is None:
        return []
    return connection.execute("SELECT receipt, known_at FROM loads ORDER BY load_id").fetchall()
