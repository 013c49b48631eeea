"""The tables of stored sets, which follow the journal and serve SQL."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import msgspec
from duckdb import DuckDBPyConnection as Connection

from warehouse.archive import journal
from warehouse.archive.entries import Approval, Entry, Naming, Revocation, SetEntry, Version, decode
from warehouse.home import now

TABLES = "set_versions", "set_rows", "set_approvals", "method_files"


class StoredSet(NamedTuple):
    """What the tables hold of one version, without its number and time."""

    method: str
    year: int
    status: str
    notes: list[str]
    definition: str
    fingerprint: str
    rows: Sequence[Mapping[str, Any]]


def apply(connection: Connection, entry: SetEntry) -> None:
    """Add the rows that a journal entry about sets stands for."""
    fields = msgspec.structs.asdict(entry) | {"entry": entry.number}
    if isinstance(entry, Version):
        _add_version(connection, fields | {"regwacc_version": entry.regwacc_version or None})
    elif isinstance(entry, Approval | Revocation):
        more = {"entered_at": entry.at, "action": entry.action, "person": entry.by}
        _insert(connection, "set_approvals", [fields | more])
    elif isinstance(entry, Naming):
        connection.execute("DELETE FROM method_files WHERE path = ?", [entry.path])
        _insert(connection, "method_files", [fields])


def _add_version(connection: Connection, fields: Mapping[str, Any]) -> None:
    key = {name: fields[name] for name in ("method", "year", "version")}
    rows = [{**row, **key, "position": place} for place, row in enumerate(fields["rows"])]
    _insert(connection, "set_versions", [fields])
    _insert(connection, "set_rows", rows)


def _insert(connection: Connection, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert the fields that the table has a column for."""
    columns = [column[0] for column in connection.execute(f"FROM {table} LIMIT 0").description]
    places = ", ".join([f"({', '.join('?' * len(columns))})"] * len(rows))
    values = [row.get(name) for row in rows for name in columns]
    connection.execute(f"INSERT INTO {table} VALUES {places}", values)


def versions(connection: Connection | None) -> list[dict[str, Any]]:
    """Return each row of `set_versions` with its `rows`, in the order of storing."""
    if connection is None:
        return []
    found = connection.execute(
        """
        SELECT v, rows FROM set_versions AS v JOIN (
            SELECT method, year, version, list(r ORDER BY position) AS rows
            FROM set_rows AS r GROUP BY ALL
        ) USING (method, year, version)
        ORDER BY v.entry, v.stored_at, v.version
        """
    ).fetchall()
    return [version | {"rows": rows} for version, rows in found]


def newest(connection: Connection | None) -> list[StoredSet]:
    """Return the last stored version of each method and year."""
    by_number = sorted(versions(connection), key=lambda row: row["version"])
    last = {(row["method"], row["year"]): row for row in by_number}
    return [StoredSet(*(last[key][name] for name in StoredSet._fields)) for key in sorted(last)]


def store(connection: Connection, sets: Sequence[StoredSet]) -> list[tuple[int, bool]]:
    """Store the sets that changed, and return each set's version and whether it is new.

    This is version 0.1's way to store a set, with no figure tree. The rows enter the journal when
    the transaction ends.
    """
    outcomes = []
    for new in sets:
        [(version, fingerprint)] = connection.execute(
            "SELECT coalesce(max(version), 0), arg_max(fingerprint, version) FROM set_versions "
            "WHERE method = ? AND year = ?",
            [new.method, new.year],
        ).fetchall()
        if is_new := fingerprint != new.fingerprint:
            _add_version(connection, new._asdict() | {"version": version + 1, "stored_at": now()})
        outcomes.append((version + is_new, is_new))
    return outcomes


def entries(connection: Connection | None, is_behind: bool) -> list[Entry]:
    """Return the journal's entries about stored sets.

    They come from the warehouse's copies, unless it `is_behind` the archive. So an approved set
    applies even while the warehouse is lost.
    """
    if is_behind or connection is None:
        return journal.entries() if is_behind else []
    copies = connection.execute(
        "SELECT content FROM journal_copies JOIN journal_entries USING (entry) "
        "WHERE action NOT IN ('load', 'withdrawal', 'rereading') ORDER BY entry"
    )
    return [decode(content) for (content,) in copies.fetchall()]
