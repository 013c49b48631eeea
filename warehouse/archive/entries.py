"""The kinds of journal entry. They are stored, so add fields with defaults and rename none."""

from datetime import date, datetime
from typing import Any

import msgspec

from warehouse.archive.originals import Receipt


class Reading(msgspec.Struct, frozen=True, kw_only=True):
    """The result of parsing a file, as the journal records it."""

    kind: str
    title: str
    row_count: int
    table: str  # the hash of its records, and their name under raw/tables/
    issued: date | None = None
    back_editions: tuple[str, ...] = ()  # earlier editions that it only repeats
    relabelled: bool = False  # the user gave an edition that differs from the file's own date
    fewest_places: int = 0  # the decimals that every value is written with
    warnings: tuple[str, ...] = ()  # shown with any set that uses its values
    # Of betas that say how they were unlevered: the series, period, tax rate and debt beta.
    unleverings: tuple[tuple[str, str, float, float], ...] = ()


class _Entry(msgspec.Struct, frozen=True, kw_only=True, tag_field="action", tag=str.lower):
    number: int
    at: datetime
    followed_by: int = 0  # how many more entries the same command wrote

    @property
    def action(self) -> str:
        """The entry's kind, as its file and the table `journal_entries` name it."""
        return type(self).__name__.lower()


class Load(_Entry, frozen=True, kw_only=True):
    """A journal entry that records the loading of a file."""

    load_id: int
    receipt: Receipt
    reading: Reading
    # Recovered from a warehouse, so the table has only the rows that took effect at the time.
    from_warehouse: bool = False
    # A file that was kept earlier and is loaded late ranks as if it had been loaded then.
    ranks_from: datetime | None = None


class Withdrawal(_Entry, frozen=True, kw_only=True):
    """A journal entry that records the withdrawal of a load."""

    load_id: int
    reason: str


class Rereading(_Entry, frozen=True, kw_only=True):
    """A journal entry that replaces earlier loads' readings with those of the current parser."""

    readings: dict[int, Reading]  # by load id


class Version(_Entry, frozen=True, kw_only=True):
    """A journal entry that stores one version of a parameter set."""

    method: str
    year: int
    version: int
    stored_at: datetime  # earlier than `at` for a version that an earlier release stored
    data_entry: int  # the set was derived from the data as they were after this entry
    status: str
    notes: list[str]
    definition: str  # the method as JSON, with what it extends merged in
    fingerprint: str
    rows: list[dict[str, Any]]
    record: str = ""  # the hash of the figure tree under raw/sets/; earlier releases kept none
    regwacc_version: str = ""


class Approval(_Entry, frozen=True, kw_only=True):
    """A journal entry that makes a version the one that applies for its method and year."""

    method: str
    year: int
    version: int
    by: str
    reference: str


class Revocation(_Entry, frozen=True, kw_only=True):
    """A journal entry that ends an approval."""

    method: str
    year: int
    version: int
    by: str
    reason: str


class Naming(_Entry, frozen=True, kw_only=True):
    """A journal entry that ties a user's method file to the name that its sets are stored under."""

    method: str
    path: str


class Loss(_Entry, frozen=True, kw_only=True):
    """A placeholder for an entry that was lost, and that the user chose to go on without."""


SetEntry = Version | Approval | Revocation | Naming | Loss
Entry = Load | Withdrawal | Rereading | SetEntry

_DECODER = msgspec.json.Decoder(Entry)


def encode(entry: Entry) -> bytes:
    """Return the content of an entry's file."""
    return msgspec.json.format(msgspec.json.encode(entry))


def decode(content: bytes | str) -> Entry:
    """Return the entry that `encode` wrote, or raise msgspec.DecodeError."""
    entry: Entry = _DECODER.decode(content)
    return entry
