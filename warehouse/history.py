"""Add to the journal, and keep the market tables in step with it.

Loading, withdrawing and rebuilding all go through `History._play`, so they cannot disagree.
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
    """The journal's entries, and what they come to for each load."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.loads: dict[int, Load] = {}
        self.readings: dict[int, Reading] = {}  # the newest of each load
        self.withdrawals: dict[int, Withdrawal] = {}
        self.unread: set[int] = set()  # taken over from a warehouse, and not read again since
        for entry in journal.entries():
            self.note(entry)

    def note(self, entry: Entry) -> None:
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
        """The loads that are not withdrawn, oldest first."""
        return [load for load in self.loads.values() if load.load_id not in self.withdrawals]

    def withdrawn_files(self) -> dict[str, int]:
        """By hash, the load of each file that was withdrawn and has not been loaded since."""
        found = {}
        for entry in self.entries:
            if isinstance(entry, Withdrawal):
                found[self.loads[entry.load_id].receipt.sha256] = entry.load_id
            elif isinstance(entry, Load):
                found.pop(entry.receipt.sha256, None)
        return found


class History(JournalState):
    """The record, with the warehouse open for writing."""

    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self.connection, self.saved = connection, len(self.entries)
        self.started = max([now(), *(entry.at for entry in self.entries[-1:])])
        self._ledgers: dict[str, Ledger] = {}

    def is_in_step(self) -> bool:
        applied = self.connection.execute("SELECT entered_at FROM journal_entries ORDER BY entry")
        return [at for (at,) in applied.fetchall()] == [entry.at for entry in self.entries]

    def replay(self) -> None:
        """Make the market tables anew."""
        revisions.clear(self.connection)
        self._ledgers = {kind: Ledger(kind) for kind in LAYOUTS}
        for entry in self.entries:
            self._write(entry)

    def ledger(self, kind: str) -> Ledger:
        """As it stands after the last entry."""
        if kind not in self._ledgers:
            self._ledgers[kind] = Ledger(kind)
            for entry in self.entries:
                self._play(entry, self._ledgers[kind])
        return self._ledgers[kind]

    def candidates(
        self, reading: Reading, ranks_from: datetime | None = None
    ) -> dict[Key, Candidate]:
        """Of the next load."""
        records = journal.read_table(reading)
        return candidates_of(reading, records, len(self.loads) + 1, ranks_from or self.started)

    def load(
        self,
        receipt: Receipt,
        reading: Reading,
        ranks_from: datetime | None = None,
        at: datetime | None = None,
    ) -> int:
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
        number = len(self.entries) + 1
        entry = Withdrawal(number=number, at=self.started, load_id=load_id, reason=reason)
        return self._add(entry, {self.readings[load_id].kind})

    def reread(self, readings: dict[int, Reading]) -> list[Change]:
        entry = Rereading(number=len(self.entries) + 1, at=self.started, readings=readings)
        return self._add(entry, {reading.kind for reading in readings.values()})

    def _add(self, entry: Entry, kinds: set[str]) -> list[Change]:
        for kind in kinds:
            self.ledger(kind)
        self.note(entry)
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
            if moves := self._play(entry, ledger):
                revisions.add_moves(connection, kind, moves)
                changes += [] if isinstance(entry, Load) else ledger.changes(moves)
        return changes

    def _play(self, entry: Entry, ledger: Ledger) -> list[Replacement]:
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
    """One transaction. Its entries reach the archive just before it is committed.

    So after a kill the archive may be ahead of the warehouse, but never behind it.
    """
    with writing() as connection:
        history = History(connection)
        yield history
        for entry in history.entries[history.saved :]:
            journal.append(entry)
