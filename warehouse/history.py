"""Writing to the journal, and keeping the warehouse's tables in sync with it.

Loading, withdrawing and rebuilding all go through `History._write`, so they cannot disagree.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, TypeVar

from warehouse import revisions, sets
from warehouse.adoption import copy_entries
from warehouse.archive import Receipt, journal
from warehouse.archive.entries import Entry, Load, Reading, Rereading, SetEntry, Withdrawal
from warehouse.database import Connection, writing
from warehouse.ledger import Change, Comparison, Ledger
from warehouse.precedence import Rank, Standing
from warehouse.version_log import VersionLog

E = TypeVar("E", bound=SetEntry)


class JournalState:
    """The journal's entries, and the resulting state of each load."""

    def __init__(self, until: int | None = None) -> None:
        """Read the whole journal, or the entries up to the number `until`."""
        self.version_log = VersionLog()
        self.entries: list[Entry] = []
        self.loads: dict[int, Load] = {}
        self.readings: dict[int, Reading] = {}  # the newest reading of each load
        self.withdrawals: dict[int, Withdrawal] = {}
        self.unread: set[int] = set()  # recovered from a warehouse, and not parsed again since
        for entry in journal.entries()[:until]:
            self._track(entry)

    def _track(self, entry: Entry) -> None:
        """Add an entry to the state in memory."""
        self.entries.append(entry)
        if isinstance(entry, Load):
            self.loads[entry.load_id], self.readings[entry.load_id] = entry, entry.reading
            if entry.from_warehouse:
                self.unread.add(entry.load_id)
        elif isinstance(entry, Withdrawal):
            if entry.load_id in self.loads:  # or else its entry was lost
                self.withdrawals[entry.load_id] = entry
        elif isinstance(entry, Rereading):
            self.readings |= entry.readings
            self.unread -= entry.readings.keys()
        else:
            self.version_log.track(entry)

    def active_loads(self) -> list[Load]:
        """Return the loads that have not been withdrawn, oldest first."""
        return [load for load in self.loads.values() if load.load_id not in self.withdrawals]

    def withdrawn_files(self) -> dict[str, int]:
        """Map the hash of each file that was withdrawn, and not loaded since, to its load id."""
        withdrawn = {}
        for entry in self.entries:
            if isinstance(entry, Withdrawal) and entry.load_id in self.loads:
                withdrawn[self.loads[entry.load_id].receipt.sha256] = entry.load_id
            elif isinstance(entry, Load):
                withdrawn.pop(entry.receipt.sha256, None)
        return withdrawn

    def rank(self, number: int, ranks_from: datetime | None) -> Rank:
        """Return the place in the order of loading of the load whose entry has this number.

        The order is the journal's and not the clock's, which may have been wrong. A file that is
        loaded late stands after the last entry that was made by its time of arrival, `ranks_from`.
        """
        if ranks_from is None:
            return number, datetime.min
        earlier = (entry.number for entry in self.entries[: number - 1] if entry.at <= ranks_from)
        return max(earlier, default=0), ranks_from


class History(JournalState):
    """The journal's state, together with a connection that can write to the warehouse."""

    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self.connection, self.saved = connection, len(self.entries)
        self.started = journal.time_for_next(self.entries)
        self.ledger = Ledger(
            connection,
            {x.load_id: self._standing(x, self.readings[x.load_id]) for x in self.active_loads()},
        )

    def is_in_sync(self) -> bool:
        """Return whether the warehouse has applied exactly the journal's entries."""
        applied = self.connection.execute("SELECT entered_at FROM journal_entries ORDER BY entry")
        return [at for (at,) in applied.fetchall()] == [entry.at for entry in self.entries]

    def replay(self) -> None:
        """Recreate the market tables and the stored sets from the journal."""
        revisions.clear(self.connection)
        for table in (*sets.TABLES, "journal_copies"):
            self.connection.execute(f"DELETE FROM {table}")
        copy_entries(self.connection, self.entries[: self.saved])
        self.ledger.loads.clear()
        for entry in self.entries:
            self._write(entry)

    def compare(
        self, receipt: Receipt, reading: Reading, ranks_from: datetime | None = None
    ) -> Comparison:
        """Return what a reading would change if it were the next load."""
        rank = self.rank(len(self.entries) + 1, ranks_from)
        return self.ledger.compare(Standing(reading, rank, receipt.fetched_at.date()))

    def load(
        self,
        receipt: Receipt,
        reading: Reading,
        ranks_from: datetime | None = None,
        at: datetime | None = None,
        comparison: Comparison | None = None,
    ) -> int:
        """Record and apply a load, and return its id. A `comparison` of it is not made again."""
        entry = Load(
            number=len(self.entries) + 1,
            at=at or self.started,
            load_id=self._next_load_id(),
            receipt=receipt,
            reading=reading,
            ranks_from=ranks_from,
        )
        self._track(entry)
        self._write_load(entry, comparison)
        return entry.load_id

    def withdraw(self, load_id: int, reason: str) -> list[Change]:
        """Record and apply a withdrawal, and return the values that it changes."""
        number = len(self.entries) + 1
        entry = Withdrawal(number=number, at=self.started, load_id=load_id, reason=reason)
        return self._add(entry)

    def reread(self, readings: dict[int, Reading]) -> list[Change]:
        """Replace the readings of earlier loads, and return the values that this changes."""
        entry = Rereading(number=len(self.entries) + 1, at=self.started, readings=readings)
        return self._add(entry)

    def add_set_entry(self, kind: Callable[..., E], **fields: Any) -> E:
        """Record and apply an entry about a stored set, which gets the next number and the time."""
        entry = kind(number=len(self.entries) + 1, at=self.started, **fields)
        self._add(entry)
        return entry

    def _next_load_id(self) -> int:
        """Return the id for a new load, skipping any that a lost entry may have used."""
        load_id = max(self.loads, default=0)
        entry = self.loads[load_id].number if load_id else 0
        return load_id + 1 + sum(loss > entry for loss in self.version_log.losses)

    def _standing(self, load: Load, reading: Reading) -> Standing:
        rank = self.rank(load.number, load.ranks_from)
        return Standing(reading, rank, load.receipt.fetched_at.date())

    def _add(self, entry: Entry) -> list[Change]:
        self._track(entry)
        return self._write(entry)

    def _write(self, entry: Entry) -> list[Change]:
        """Apply an entry to the tables, and return what a withdrawal or a rereading changes."""
        connection = self.connection
        if isinstance(entry, Load):
            self._write_load(entry)
        elif isinstance(entry, Withdrawal):
            revisions.add_entry(connection, entry.at, "withdrawal", entry.load_id, entry.reason)
            return self.ledger.replace({entry.load_id: None})
        elif isinstance(entry, Rereading):
            revisions.add_entry(connection, entry.at, "rereading")
            for load_id, reading in entry.readings.items():
                revisions.add_warnings(connection, load_id, reading.warnings)
            readings = [(self.loads[i], x) for i, x in entry.readings.items() if i in self.loads]
            return self.ledger.replace({x.load_id: self._standing(x, new) for x, new in readings})
        else:
            revisions.add_entry(connection, entry.at, entry.action)
            sets.apply(connection, entry)
        return []

    def _write_load(self, load: Load, comparison: Comparison | None = None) -> None:
        read = load.reading
        about = read.title, read.row_count, read.issued
        revisions.add_load(self.connection, load.receipt, *about, load.at, load.load_id)
        revisions.add_warnings(self.connection, load.load_id, read.warnings)
        revisions.add_unleverings(self.connection, load.load_id, read)
        standing = self._standing(load, read)
        if load.ranks_from:
            self.ledger.replace({load.load_id: standing})
        elif load.from_warehouse:  # its rows took effect then, whatever today's rules say
            self.ledger.load(load.load_id, standing, slice(None))
        else:
            rows = (comparison or self.ledger.compare(standing)).to_store
            self.ledger.load(load.load_id, standing, rows)


@contextmanager
def recording() -> Iterator[History]:
    """Open one transaction, whose entries are written to the archive just before it commits.

    If the process is killed, the archive may therefore be ahead of the warehouse, but never behind
    it.
    """
    with writing() as connection:
        history = History(connection)
        yield history
        copy_entries(connection, journal.append(history.entries[history.saved :]))
