"""Writing to the journal, and keeping the warehouse's tables in sync with it.

Loading, withdrawing and rebuilding all go through `History._apply`, so they cannot disagree.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, TypeVar

from warehouse import revisions, sets
from warehouse.adoption import copy_entries
from warehouse.archive import Receipt, contents, journal
from warehouse.archive.entries import Entry, Load, Reading, Rereading, SetEntry, Withdrawal
from warehouse.database import Connection, writing
from warehouse.layouts import LAYOUTS
from warehouse.ledger import Change, Ledger, Replacement
from warehouse.precedence import Candidate, Key, Rank, candidates_of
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
        self._ledgers: dict[str, Ledger] = {}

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
        self._ledgers = {kind: Ledger(kind) for kind in LAYOUTS}
        for entry in self.entries:
            self._write(entry)

    def ledger(self, kind: str) -> Ledger:
        """Return the ledger for one kind of data, as it is after the last entry."""
        if kind not in self._ledgers:
            self._ledgers[kind] = Ledger(kind)
            for entry in self.entries:
                self._apply(entry, self._ledgers[kind])
        return self._ledgers[kind]

    def candidates(
        self, reading: Reading, ranks_from: datetime | None = None
    ) -> dict[Key, Candidate]:
        """Return the values that a reading would propose if it were the next load."""
        records = contents.read_table(reading)
        rank = self.rank(len(self.entries) + 1, ranks_from)
        return candidates_of(reading, records, self._next_load_id(), rank)

    def load(
        self,
        receipt: Receipt,
        reading: Reading,
        ranks_from: datetime | None = None,
        at: datetime | None = None,
    ) -> int:
        """Record and apply a load, and return its id."""
        entry = Load(
            number=len(self.entries) + 1,
            at=at or self.started,
            load_id=self._next_load_id(),
            receipt=receipt,
            reading=reading,
            ranks_from=ranks_from,
        )
        self._add(entry, {reading.kind})
        return entry.load_id

    def withdraw(self, load_id: int, reason: str) -> list[Change]:
        """Record and apply a withdrawal, and return the values that it changes."""
        number = len(self.entries) + 1
        entry = Withdrawal(number=number, at=self.started, load_id=load_id, reason=reason)
        return self._add(entry, {self.readings[load_id].kind})

    def reread(self, readings: dict[int, Reading]) -> list[Change]:
        """Replace the readings of earlier loads, and return the values that this changes."""
        entry = Rereading(number=len(self.entries) + 1, at=self.started, readings=readings)
        return self._add(entry, {reading.kind for reading in readings.values()})

    def add_set_entry(self, kind: Callable[..., E], **fields: Any) -> E:
        """Record and apply an entry about a stored set, which gets the next number and the time."""
        entry = kind(number=len(self.entries) + 1, at=self.started, **fields)
        self._add(entry, set())
        return entry

    def _next_load_id(self) -> int:
        """Return the id for a new load, skipping any that a lost entry may have used."""
        load_id = max(self.loads, default=0)
        entry = self.loads[load_id].number if load_id else 0
        return load_id + 1 + sum(loss > entry for loss in self.version_log.losses)

    def _add(self, entry: Entry, kinds: set[str]) -> list[Change]:
        for kind in kinds:
            self.ledger(kind)
        self._track(entry)
        return self._write(entry)

    def _write(self, entry: Entry) -> list[Change]:
        connection, changes = self.connection, []
        if isinstance(entry, Load):
            read = entry.reading
            revisions.add_load(
                connection,
                entry.receipt,
                read.title,
                read.row_count,
                read.issued,
                entry.at,
                entry.load_id,
            )
            revisions.add_warnings(connection, entry.load_id, read.warnings)
        elif isinstance(entry, Withdrawal):
            revisions.add_entry(connection, entry.at, "withdrawal", entry.load_id, entry.reason)
        elif not isinstance(entry, Rereading):
            revisions.add_entry(connection, entry.at, entry.action)
            sets.apply(connection, entry)
        else:
            revisions.add_entry(connection, entry.at, "rereading")
            for load_id, reading in entry.readings.items():
                revisions.add_warnings(connection, load_id, reading.warnings)
        for kind, ledger in self._ledgers.items():
            if replacements := self._apply(entry, ledger):
                revisions.add_moves(connection, kind, replacements)
                changes += [] if isinstance(entry, Load) else ledger.changes(replacements)
        return changes

    def _apply(self, entry: Entry, ledger: Ledger) -> list[Replacement]:
        if isinstance(entry, Withdrawal):
            return ledger.replace({entry.load_id: {}})
        if not isinstance(entry, Load | Rereading):
            return []
        readings = (
            entry.readings if isinstance(entry, Rereading) else {entry.load_id: entry.reading}
        )
        candidates = {}
        for load_id, reading in readings.items():
            if reading.kind == ledger.kind and load_id in self.loads:
                load = self.loads[load_id]
                records = contents.read_table(reading)
                candidates[load_id] = candidates_of(
                    reading, records, load_id, self.rank(load.number, load.ranks_from)
                )
        if candidates and isinstance(entry, Load) and not entry.ranks_from:
            return ledger.load(
                entry.load_id, candidates[entry.load_id], forced=entry.from_warehouse
            )
        return ledger.replace(candidates)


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
