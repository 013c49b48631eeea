"""Writing to the journal, and keeping the market tables in sync with it.

Loading, withdrawing and rebuilding all go through `History._apply`, so they cannot disagree.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from warehouse import revisions
from warehouse.archive import Receipt, journal
from warehouse.archive.journal import Entry, Load, Reading, Rereading, Withdrawal
from warehouse.database import Connection, writing
from warehouse.home import now
from warehouse.layouts import LAYOUTS
from warehouse.ledger import Change, Ledger, Replacement
from warehouse.precedence import Candidate, Key, candidates_of


class JournalState:
    """The journal's entries, and the resulting state of each load."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.loads: dict[int, Load] = {}
        self.readings: dict[int, Reading] = {}  # the newest reading of each load
        self.withdrawals: dict[int, Withdrawal] = {}
        self.unread: set[int] = set()  # recovered from a warehouse, and not parsed again since
        for entry in journal.entries():
            self._track(entry)

    def _track(self, entry: Entry) -> None:
        """Add an entry to the state in memory."""
        self.entries.append(entry)
        if isinstance(entry, Load):
            self.loads[entry.load_id], self.readings[entry.load_id] = entry, entry.reading
            if entry.from_warehouse:
                self.unread.add(entry.load_id)
        elif isinstance(entry, Withdrawal):
            self.withdrawals[entry.load_id] = entry
        else:
            self.readings |= entry.readings
            self.unread -= entry.readings.keys()

    def active_loads(self) -> list[Load]:
        """Return the loads that have not been withdrawn, oldest first."""
        return [load for load in self.loads.values() if load.load_id not in self.withdrawals]

    def withdrawn_files(self) -> dict[str, int]:
        """Map the hash of each file that was withdrawn, and not loaded since, to its load id."""
        withdrawn = {}
        for entry in self.entries:
            if isinstance(entry, Withdrawal):
                withdrawn[self.loads[entry.load_id].receipt.sha256] = entry.load_id
            elif isinstance(entry, Load):
                withdrawn.pop(entry.receipt.sha256, None)
        return withdrawn


class History(JournalState):
    """The journal's state, together with a connection that can write to the warehouse."""

    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self.connection, self.saved = connection, len(self.entries)
        self.started = max([now(), *(entry.at for entry in self.entries[-1:])])
        self._ledgers: dict[str, Ledger] = {}

    def is_in_sync(self) -> bool:
        """Return whether the warehouse has applied exactly the journal's entries."""
        applied = self.connection.execute("SELECT entered_at FROM journal_entries ORDER BY entry")
        return [at for (at,) in applied.fetchall()] == [entry.at for entry in self.entries]

    def replay(self) -> None:
        """Recreate the market tables from the journal."""
        revisions.clear(self.connection)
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
        records = journal.read_table(reading)
        return candidates_of(reading, records, len(self.loads) + 1, ranks_from or self.started)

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
            load_id=len(self.loads) + 1,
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
                connection, entry.receipt, read.title, read.row_count, read.issued, entry.at
            )
            revisions.add_warnings(connection, entry.load_id, read.warnings)
        elif isinstance(entry, Withdrawal):
            revisions.add_entry(connection, entry.at, "withdrawal", entry.load_id, entry.reason)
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
        readings = (
            entry.readings if isinstance(entry, Rereading) else {entry.load_id: entry.reading}
        )
        candidates = {}
        for load_id, reading in readings.items():
            if reading.kind == ledger.kind:
                load = self.loads[load_id]
                records = journal.read_table(reading)
                candidates[load_id] = candidates_of(
                    reading, records, load_id, load.ranks_from or load.at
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
        for entry in history.entries[history.saved :]:
            journal.append(entry)
