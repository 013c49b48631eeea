"""Recovery of the journal entries that only the warehouse has: all, in a home of format 1."""

from datetime import datetime

import msgspec
from duckdb import DuckDBPyConnection

from warehouse import archive
from warehouse.archive import journal
from warehouse.archive.journal import Entry, Load, Reading, Rereading, Withdrawal
from warehouse.layouts import LAYOUTS

# A load that changed nothing has no rows to show its kind, but its title does.
KIND_BY_TITLE = {
    "own figures": "figures",
    " betas, ": "betas",
    "country spreads, ": "country_spreads",
    "corporate spreads, ": "rating_spreads",
}


def complete_journal(connection: DuckDBPyConnection) -> None:
    """Write to the journal the entries that only the warehouse has.

    Nothing is copied from a warehouse whose history differs from the journal's.
    """
    applied = connection.execute("FROM journal_entries ORDER BY entry").fetchall()
    journalled = set(journal.numbers())
    missing = [row for row in applied if row[0] not in journalled]
    if not missing:
        return
    if any(journal.entry(number).at != at for number, at, *_ in applied if number in journalled):
        return
    receipts = {receipt.id: receipt for receipt in archive.receipts()}
    for number, at, action, load_id, reason in missing:
        entry: Entry
        if action == "load":
            entry = _recover_load(connection, number, at, load_id, receipts)
        elif action == "withdrawal":
            entry = Withdrawal(number=number, at=at, load_id=load_id, reason=reason)
        else:
            entry = Rereading(number=number, at=at, readings={})
        journal.append(entry)


def _recover_load(
    connection: DuckDBPyConnection,
    number: int,
    at: datetime,
    load_id: int,
    receipts: dict[str, archive.Receipt],
) -> Load:
    [(receipt_id, sha256, origin, feed, fetched_at, title, row_count, issued)] = connection.execute(
        "SELECT receipt, sha256, origin, feed, fetched_at, title, row_count, issued "
        "FROM loads WHERE load_id = ?",
        [load_id],
    ).fetchall()
    receipt = receipts.get(receipt_id) or archive.Receipt(sha256, origin, fetched_at)
    kind = next((kind for fragment, kind in KIND_BY_TITLE.items() if fragment in title), "rates")
    table, keys, values = LAYOUTS[kind]
    names = [*keys, *values]
    rows = connection.execute(
        f"SELECT {', '.join(names)} FROM {table} WHERE entry = ? AND load_id = ? ORDER BY ALL",
        [number, load_id],
    ).fetchall()
    digest = journal.keep_table([dict(zip(names, row, strict=True)) for row in rows])
    return Load(
        number=number,
        at=at,
        load_id=load_id,
        receipt=msgspec.structs.replace(receipt, feed=feed, refused=""),
        reading=Reading(kind=kind, title=title, row_count=row_count, table=digest, issued=issued),
        from_warehouse=True,
    )


def lags_behind(connection: DuckDBPyConnection | None) -> bool:
    """Return whether the archive has loads or withdrawals that the warehouse does not show."""
    last = max(journal.numbers(), default=0)
    if connection is None:
        return bool(last) or any(receipt.may_have_been_loaded for receipt in archive.receipts())
    if not last:
        return False
    applied = connection.execute("SELECT entered_at FROM journal_entries WHERE entry = ?", [last])
    return applied.fetchall() != [(journal.entry(last).at,)]


def has_unread_loads(connection: DuckDBPyConnection | None) -> bool:
    """Return whether loads of format 1 have yet to be parsed again by the current rules."""
    if connection is None or not journal.numbers():
        return False
    first = journal.entry(1)
    rereadings = connection.execute("FROM journal_entries WHERE action = 'rereading'").fetchall()
    return isinstance(first, Load) and first.from_warehouse and not rereadings
