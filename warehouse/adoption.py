"""Give the journal what only the warehouse has.

That is a lost entry, every load in a home of format 1, and the sets that earlier releases stored.
"""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import msgspec
from duckdb import DuckDBPyConnection

from warehouse import archive, sets
from warehouse.archive import contents, journal
from warehouse.archive.entries import (
    Entry,
    Load,
    Naming,
    Reading,
    Rereading,
    SetEntry,
    Version,
    Withdrawal,
    decode,
    encode,
)
from warehouse.errors import WarehouseError
from warehouse.home import now
from warehouse.layouts import LAYOUTS
from warehouse.version_log import VersionLog

# A load that changed nothing has no rows to show its kind, but its title does.
KIND_BY_TITLE = {
    "own figures": "figures",
    " betas, ": "betas",
    "country spreads, ": "country_spreads",
    "corporate spreads, ": "rating_spreads",
}


def complete_journal(connection: DuckDBPyConnection) -> None:
    """Write to the journal the entries that only the warehouse has, and mark its end.

    Nothing is copied from a warehouse whose history differs from the journal's. An entry that
    differs from its own copy has been edited, and raises WarehouseError.
    """
    applied = connection.execute(
        "SELECT entry, entered_at, action, load_id, reason, content "
        "FROM journal_entries LEFT JOIN journal_copies USING (entry) ORDER BY entry"
    ).fetchall()
    kept = {number: entry for number, *_ in applied if (entry := journal.read(number))}
    if all(kept[number].at == at for number, at, *_ in applied if number in kept):
        for number, at, action, load_id, reason, content in applied:
            if number not in kept:
                kept[number] = (
                    decode(content)
                    if content
                    else _recover(connection, number, at, action, load_id, reason)
                )
                journal.restore(kept[number])
            elif content and decode(content) != kept[number]:
                raise WarehouseError(
                    f"{journal.path_of(number)}: entry {number} of the journal differs from the "
                    "warehouse's copy of it, so one of them has been edited. Delete that file to "
                    "have it written again from the copy, or move the warehouse away to go by the "
                    "journal. Then run `regwacc rebuild`."
                )
        copy_entries(connection, [kept[number] for number, *_, content in applied if not content])
    journal.end_at(journal.last())


def copy_entries(connection: DuckDBPyConnection, entries: Iterable[Entry]) -> None:
    """Keep a copy of each entry in the warehouse."""
    for entry in entries:
        values = [entry.number, encode(entry).decode()]
        connection.execute("INSERT INTO journal_copies VALUES (?, ?)", values)


def _recover(
    connection: DuckDBPyConnection,
    number: int,
    at: datetime,
    action: str,
    load_id: int,
    reason: str,
) -> Entry:
    """Work out an entry of a warehouse from before there were copies."""
    if action == "load":
        return _recover_load(connection, number, at, load_id)
    if action == "withdrawal":
        return Withdrawal(number=number, at=at, load_id=load_id, reason=reason)
    return Rereading(number=number, at=at, readings={})


def _recover_load(connection: DuckDBPyConnection, number: int, at: datetime, load_id: int) -> Load:
    [(receipt_id, sha256, origin, feed, fetched_at, title, row_count, issued)] = connection.execute(
        "SELECT receipt, sha256, origin, feed, fetched_at, title, row_count, issued "
        "FROM loads WHERE load_id = ?",
        [load_id],
    ).fetchall()
    receipts = {receipt.id: receipt for receipt in archive.receipts()}
    receipt = receipts.get(receipt_id) or archive.Receipt(sha256, origin, fetched_at)
    kind = next((kind for fragment, kind in KIND_BY_TITLE.items() if fragment in title), "rates")
    table, keys, values = LAYOUTS[kind]
    names = [*keys, *values]
    rows = connection.execute(
        f"SELECT {', '.join(names)} FROM {table} WHERE entry = ? AND load_id = ? ORDER BY ALL",
        [number, load_id],
    ).fetchall()
    digest = contents.keep_table([dict(zip(names, row, strict=True)) for row in rows])
    return Load(
        number=number,
        at=at,
        load_id=load_id,
        receipt=msgspec.structs.replace(receipt, feed=feed, refused=""),
        reading=Reading(kind=kind, title=title, row_count=row_count, table=digest, issued=issued),
        from_warehouse=True,
    )


def adopt_sets(connection: DuckDBPyConnection) -> None:
    """Enter in the journal, as they are, the stored versions and names that it does not have."""
    is_behind = lags_behind(connection)
    unentered = (
        "FROM set_versions WHERE entry IS NULL UNION BY NAME FROM method_files WHERE entry IS NULL"
    )
    if not (is_behind or connection.execute(unentered).fetchone()) or journal.lost():
        return
    earlier = journal.entries()
    # It is dated no earlier than the last entry, so that it changes no answer to `--as-of`.
    at, log = max([now(), *(entry.at for entry in earlier[-1:])]), VersionLog(earlier)
    new: list[SetEntry] = []
    for row in sets.versions(connection):
        if not log.has(row["method"], row["year"], row["stored_at"]):
            new.append(_as_entry(row, earlier, log, len(earlier) + len(new) + 1, at))
            log.track(new[-1])
    for method, path in connection.execute("SELECT method, path FROM method_files").fetchall():
        if path not in log.names:
            new.append(Naming(number=len(earlier) + len(new) + 1, at=at, method=method, path=path))
    written = journal.append(new)
    if not is_behind:  # or else the next replay of the journal writes these tables again
        copy_entries(connection, written)
        for entry in new:
            _record_adoption(connection, entry)


def _as_entry(
    row: dict[str, Any],
    earlier: list[Entry],
    log: VersionLog,
    number: int,
    at: datetime,
) -> Version:
    """Turn a row into an entry. It keeps its version unless the journal has given that away."""
    taken = [stored.entry.version for stored in log.versions(row["method"], row["year"])]
    return Version(
        number=number,
        at=at,
        version=max(taken) + 1 if row["version"] in taken else row["version"],
        stored_at=row["stored_at"],
        data_entry=max((e.number for e in earlier if e.at <= row["stored_at"]), default=0),
        **{name: row[name] for name in sets.StoredSet._fields},
    )


def _record_adoption(connection: DuckDBPyConnection, entry: SetEntry) -> None:
    values = [entry.number, entry.at, entry.action]
    connection.execute("INSERT INTO journal_entries VALUES (?, ?, ?, NULL, '')", values)
    if isinstance(entry, Version):
        connection.execute(
            "UPDATE set_versions SET entry = ? WHERE (method, year, version) = (?, ?, ?)",
            [entry.number, entry.method, entry.year, entry.version],
        )
    else:
        sets.apply(connection, entry)


def lags_behind(connection: DuckDBPyConnection | None) -> bool:
    """Return whether the archive has entries that the warehouse does not show."""
    last = journal.last()
    if connection is None:
        return bool(last) or any(receipt.may_have_been_loaded for receipt in archive.receipts())
    if not last:
        return False
    applied = connection.execute("SELECT entered_at FROM journal_entries WHERE entry = ?", [last])
    row, kept = applied.fetchone(), journal.read(last)
    return row is None or (kept is not None and kept.at != row[0])


def has_unread_loads(connection: DuckDBPyConnection | None) -> bool:
    """Return whether loads of format 1 have yet to be parsed again by the current rules."""
    first = journal.read(1)
    if connection is None or not (isinstance(first, Load) and first.from_warehouse):
        return False
    return not connection.execute("FROM journal_entries WHERE action = 'rereading'").fetchall()
