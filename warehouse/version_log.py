"""The stored versions of parameter sets and their approvals, as the journal records them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import Literal, NamedTuple

from warehouse.archive.entries import Approval, Entry, Loss, Naming, Revocation, Version

State = Literal["draft", "approved", "revoked"]


class Stored(NamedTuple):
    """A stored version, with its latest approval and the revocation of that, if any."""

    entry: Version
    approval: Approval | None = None
    revocation: Revocation | None = None

    @property
    def state(self) -> State:
        """Whether the version is a draft, is approved, or had its approval revoked."""
        return "revoked" if self.revocation else "approved" if self.approval else "draft"


class VersionLog:
    """What a run of journal entries says about stored sets."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._sets: dict[tuple[str, int], dict[int, Stored]] = defaultdict(dict)
        self.newest: dict[str, Version] = {}  # the last stored of each method
        self.first: dict[str, Version] = {}
        self.names: dict[str, str] = {}  # by the path of a user's method file
        self.losses: list[int] = []
        for entry in entries:
            self.track(entry)

    def track(self, entry: Entry) -> None:
        """Take one more entry into account."""
        if isinstance(entry, Version):
            self._sets[entry.method, entry.year][entry.version] = Stored(entry)
            self.newest[entry.method] = entry
            self.first.setdefault(entry.method, entry)
        elif isinstance(entry, Approval | Revocation):
            versions = self._sets[entry.method, entry.year]
            if stored := versions.get(entry.version):  # or else its entry was lost
                versions[entry.version] = (
                    Stored(stored.entry, entry)
                    if isinstance(entry, Approval)
                    else stored._replace(revocation=entry)
                )
        elif isinstance(entry, Naming):
            self.names[entry.path] = entry.method
        elif isinstance(entry, Loss):
            self.losses.append(entry.number)

    def sets(self) -> list[tuple[str, int]]:
        """Return the method and year of every stored set, sorted."""
        return sorted(key for key, versions in self._sets.items() if versions)

    def versions(self, method: str, year: int) -> list[Stored]:
        """Return the versions of one set, oldest first."""
        return list(self._sets.get((method, year), {}).values())

    def approved(self, method: str, year: int) -> Stored | None:
        """Return the approved version of a set, if there is one."""
        return next((v for v in self.versions(method, year)[::-1] if v.state == "approved"), None)

    def applicable(self, method: str, year: int) -> Stored:
        """Return the approved version of a stored set, or else its newest."""
        return self.approved(method, year) or self.versions(method, year)[-1]

    def next_version(self, method: str, year: int) -> int:
        """Return the number for a new version, skipping any that a lost entry may have used."""
        last = [stored.entry for stored in self.versions(method, year)[-1:]]
        number, entry = (last[0].version, last[0].number) if last else (0, 0)
        return number + 1 + sum(loss > entry for loss in self.losses)

    def has(self, method: str, year: int, stored_at: datetime) -> bool:
        """Return whether a version of this set was stored at this very time."""
        return any(stored.entry.stored_at == stored_at for stored in self.versions(method, year))
