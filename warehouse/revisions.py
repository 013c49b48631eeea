"""Write the market tables, which are append-only: each value that takes effect is a new row."""

import importlib
from collections.abc import Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

import msgspec

from warehouse.archive import Receipt
from warehouse.archive.contents import Columns, Records
from warehouse.archive.entries import Reading
from warehouse.database import Connection
from warehouse.layouts import LAYOUTS, TABLES, in_stored_layout

if TYPE_CHECKING:
    import pandas as pd


NUMBERS = "value", "close", "adjusted"  # the other columns of observations and prices are texts
HISTORY_COLUMNS = (
    "load_id", "file", "title", "rows", "known_at", "withdrawn", "withdrawn_at", "reason", "origin",
    "sha256",
)  # fmt: skip


def records_of(kind: str, frame: "pd.DataFrame") -> Records:
    """Convert a frame to journal records, with dates as text and None for NaN."""
    _, keys, values = LAYOUTS[kind]
    names = [name for name in (*keys, *values) if name in frame]
    rows = zip(*(frame[name].tolist() for name in names), strict=True)
    encoded = msgspec.json.encode([dict(zip(names, row, strict=True)) for row in rows])
    records: Records = msgspec.json.decode(encoded)
    return records


def columns_of(kind: str, table: "pd.DataFrame") -> Columns:
    """Convert a table of observations or prices to the form in which the archive keeps it."""
    _, keys, values = TABLES[kind]
    columns: Columns = {name: table[name].tolist() for name in values if name in NUMBERS}
    for name in (name for name in (*keys, *values) if name not in NUMBERS):
        rows, texts = table[name].factorize()
        is_constant = len(texts) == 1
        columns[name] = (
            texts[0] if is_constant else {"texts": texts.tolist(), "rows": rows.tolist()}
        )
    return columns


def frame_of(kind: str, table: Records | Columns) -> "pd.DataFrame":
    """Convert a table from the archive to a frame with the columns that it is stored with."""
    import numpy as np
    import pandas as pd

    if isinstance(table, list):
        return in_stored_layout(
            kind, pd.DataFrame(table, columns=None if table else TABLES[kind].keys)
        )
    frame = pd.DataFrame({name: np.array(table[name], float) for name in NUMBERS if name in table})
    for name, column in table.items():
        if isinstance(column, str):
            frame[name] = pd.Categorical([column]).repeat(len(frame))
        elif isinstance(column, dict):
            rows = np.fromiter(column["rows"], int)
            frame[name] = pd.Categorical.from_codes(rows, column["texts"])
    return in_stored_layout(kind, frame)


def add_entry(
    connection: Connection, at: datetime, action: str, load_id: int | None = None, reason: str = ""
) -> None:
    """Append an entry to the journal table."""
    connection.execute(
        "INSERT INTO journal_entries "
        "SELECT coalesce(max(entry), 0) + 1, ?, ?, ?, ? FROM journal_entries",
        [at, action, load_id, reason],
    )


def add_load(
    connection: Connection,
    receipt: Receipt,
    title: str,
    row_count: int,
    issued: date | None,
    known_at: datetime,
    load_id: int | None = None,
) -> int:
    """Insert a load and its journal entry, and return the load's id."""
    [(load_id,)] = connection.execute(
        """INSERT INTO loads SELECT coalesce(?, max(load_id) + 1, 1), ?, ?, ?, ?, ?, ?, ?, ?, ?
        FROM loads RETURNING load_id""",
        [
            load_id,
            *(receipt.id, receipt.sha256, receipt.origin, receipt.feed),
            *(title, row_count, issued, receipt.fetched_at, known_at),
        ],
    ).fetchall()
    add_entry(connection, known_at, "load", load_id)
    return int(load_id or 0)


def add_rows(connection: Connection, kind: str, frame: "pd.DataFrame", load_id: int) -> None:
    """Insert a load's rows as in force from the newest journal entry."""
    if len(frame):
        connection.register("incoming", in_stored_layout(kind, frame))
        connection.execute("SET preserve_insertion_order = false")  # so that every core writes
        connection.execute(
            f"INSERT INTO {TABLES[kind].table} BY NAME "
            "SELECT *, ? AS load_id, last_entry('infinity') AS entry FROM incoming",
            [load_id],
        )
        connection.execute("RESET preserve_insertion_order")
        connection.unregister("incoming")


def add_warnings(connection: Connection, load_id: int, warnings: Sequence[str]) -> None:
    """Attach warnings to a load, as of the newest journal entry."""
    for warning in warnings:
        connection.execute(
            "INSERT INTO load_warnings VALUES (?, last_entry('infinity'), ?)", [load_id, warning]
        )


def add_unleverings(connection: Connection, load_id: int, reading: Reading) -> None:
    """Record how a load's betas were unlevered, where its file says so."""
    for unlevering in reading.unleverings:
        connection.execute("INSERT INTO unleverings VALUES (?, ?, ?, ?, ?)", [load_id, *unlevering])


def load_history(connection: Connection | None) -> list[dict[str, Any]]:
    """Return every load, newest first, or an empty list if there is no connection."""
    rows = connection.execute("FROM load_history").fetchall() if connection else []
    return [dict(zip(HISTORY_COLUMNS, row, strict=True)) for row in rows]


def last_row_count(connection: Connection, feed: str) -> int:
    """Return the row count of the feed's latest load that is not withdrawn, or 0."""
    [(count,)] = connection.execute(
        "SELECT coalesce(arg_max(row_count, load_id), 0) FROM loads JOIN load_history "
        "USING (load_id) WHERE feed = ? AND NOT withdrawn",
        [feed],
    ).fetchall()
    return int(count)


def clear(connection: Connection) -> None:
    """Empty the market tables and their load records, leaving all other tables alone."""
    revisions = {layout.table for layout in TABLES.values()}
    for table in ["loads", "journal_entries", "load_warnings", "unleverings", *revisions]:
        connection.execute(f"DELETE FROM {table}")


def __getattr__(name: str) -> Any:
    """Serve version 0.1's names, also to a program that has not imported `regwacc`."""
    if name in ("Change", "Comparison", "Layout", "compare", "loaded"):
        return getattr(importlib.import_module("regwacc._compat.revisions"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
