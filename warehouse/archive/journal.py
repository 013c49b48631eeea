"""The archive's ordered record of every load and withdrawal, with one numbered file per entry.

An entry is never changed. A load's entry points to the table that its file was parsed into, so the
market tables follow from the journal alone, even if a later parser reads that file differently.
"""

import gzip
import hashlib
import zlib
from datetime import date, datetime
from pathlib import Path
from typing import Any

import msgspec

from warehouse.archive.originals import Receipt
from warehouse.errors import WarehouseError
from warehouse.files import make_folder, write_whole
from warehouse.home import home

Records = list[dict[str, Any]]  # a tidy table, with dates as ISO text and None for no value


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


class _Entry(msgspec.Struct, frozen=True, kw_only=True, tag_field="action", tag=str.lower):
    number: int
    at: datetime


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


Entry = Load | Withdrawal | Rereading

_DECODER = msgspec.json.Decoder(Entry)


def _folder() -> Path:
    return home() / "raw" / "journal"


def _path(number: int) -> Path:
    return _folder() / f"{number:06}.json"


def numbers() -> list[int]:
    """Return the numbers of the entries on disk, in ascending order."""
    stems = (path.stem for path in _folder().glob("*.json"))
    return sorted(int(stem) for stem in stems if stem.isdecimal())


def entry(number: int) -> Entry:
    """Read one entry, and raise WarehouseError if it is missing or damaged."""
    path = _path(number)
    try:
        decoded: Entry = _DECODER.decode(path.read_bytes())
    except (OSError, msgspec.DecodeError) as error:
        raise WarehouseError(
            f"{path}: this entry of the journal is missing or damaged ({error}). Put it back from "
            "a backup. If the warehouse is whole, delete the entry, and it is written again."
        ) from error
    return decoded


def entries() -> list[Entry]:
    """Return every entry of the journal, oldest first."""
    return [entry(number) for number in range(1, max(numbers(), default=0) + 1)]


def append(new: Entry) -> None:
    make_folder(_folder())
    write_whole(_path(new.number), msgspec.json.format(msgspec.json.encode(new)))


def _table_path(digest: str) -> Path:
    return home() / "raw" / "tables" / f"{digest}.json.gz"


def keep_table(records: Records) -> str:
    """Store a parsed table in the archive and return its SHA-256 hash."""
    content = msgspec.json.encode(records)
    digest = hashlib.sha256(content).hexdigest()
    if _table_content(digest) is None:
        make_folder(_table_path(digest).parent)
        write_whole(_table_path(digest), gzip.compress(content, compresslevel=3, mtime=0))
    return digest


def read_table(reading: Reading) -> Records:
    """Return a reading's table, and raise WarehouseError if it is missing or damaged."""
    content = _table_content(reading.table)
    if content is None:
        raise WarehouseError(
            f"{_table_path(reading.table)}: the archive's table of {reading.title} is missing or "
            "damaged. Run `regwacc rebuild`, which reads its file again."
        )
    records: Records = msgspec.json.decode(content)
    return records


def _table_content(digest: str) -> bytes | None:
    try:
        content = gzip.decompress(_table_path(digest).read_bytes())
    except (OSError, EOFError, zlib.error):
        return None
    return content if hashlib.sha256(content).hexdigest() == digest else None
