"""The original files, stored byte for byte under their SHA-256, with a receipt for each arrival.

The archive does not depend on the database, so a download survives a locked or lost warehouse. The
journal records which files were loaded.
"""

import hashlib
from datetime import date, datetime
from pathlib import Path

import msgspec

from warehouse.errors import WarehouseError
from warehouse.files import make_folder, write_whole
from warehouse.home import home, now

# The fields of a receipt that say how its file is read.
OPTIONS = "edition", "evidence", "columns", "series", "frequency", "prices", "currency"


class Receipt(msgspec.Struct, frozen=True):
    """The record of where and when a file arrived."""

    sha256: str
    origin: str  # the address, or the name of an imported file
    fetched_at: datetime
    feed: str = ""  # empty for an import
    edition: date | None = None  # as the user gave it
    undated: date | None = None  # the edition to assume if the file has no date
    refused: str = ""  # why it was not loaded
    evidence: bool = False  # kept to support a figure, and never loaded
    journalled: bool = False  # if so, only the journal records whether it was loaded
    columns: tuple[tuple[str, str], ...] = ()  # the user's (column name, heading) pairs
    series: str = ""  # the name that the user gave its one series
    frequency: str = ""  # as the user gave it
    prices: bool = False  # the user said that it holds share prices
    currency: str = ""  # of those prices, as the user gave it

    @property
    def id(self) -> str:
        return f"{self.fetched_at:%Y%m%dT%H%M%S%f}-{self.sha256[:12]}"

    @property
    def path(self) -> Path:
        return home() / "raw" / self.sha256[:2] / self.sha256

    @property
    def is_download(self) -> bool:
        return "://" in self.origin

    @property
    def may_have_been_loaded(self) -> bool:
        """Whether the file may have been loaded in format 1, where only the warehouse knew."""
        return not (self.journalled or self.refused or self.evidence)

    @property
    def file(self) -> str:
        """The name by which messages refer to the file."""
        return self.feed if "/data/" in self.origin else self.origin.rsplit("/", 1)[-1]


def receipts() -> list[Receipt]:
    """Return every receipt in the archive, oldest first."""
    decoded = []
    for path in sorted((home() / "raw" / "receipts").glob("[0-9]*.json")):
        try:
            decoded.append(msgspec.json.decode(path.read_bytes(), type=Receipt))
        except (OSError, UnicodeError, msgspec.DecodeError) as error:
            raise WarehouseError(
                f"{path}: the receipt is damaged ({error}). Put it back from a backup, or delete "
                "it. No load is lost with it, as the journal has its own copy of each load's."
            ) from error
    return decoded


def keep(
    body: bytes,
    origin: str,
    feed: str = "",
    edition: date | None = None,
    undated: date | None = None,
    evidence: bool = False,
    columns: tuple[tuple[str, str], ...] = (),
    series: str = "",
    frequency: str = "",
    prices: bool = False,
    currency: str = "",
) -> Receipt:
    """Store a file's bytes in the archive and return its receipt.

    A file that is unchanged since it last came from the same place keeps its earlier receipt.
    """
    digest = hashlib.sha256(body).hexdigest()
    receipt = Receipt(
        digest,
        origin,
        now(),
        feed,
        edition,
        undated,
        evidence=evidence,
        journalled=True,
        columns=columns,
        series=series,
        frequency=frequency,
        prices=prices,
        currency=currency,
    )
    _write_body(receipt, body)
    same_place = [r for r in receipts() if (r.feed == feed if feed else r.origin == origin)]
    # A receipt from the future was dated by a wrong clock, and is not the newest.
    same_place.sort(key=lambda other: other.fetched_at <= receipt.fetched_at)
    if same_place and (last := same_place[-1]).sha256 == digest:
        # A new Last-Modified on the same bytes makes no new edition.
        dated = last.undated == undated or (feed and last.undated)
        if dated and all(getattr(last, name) == getattr(receipt, name) for name in OPTIONS):
            return last
    return _save(receipt)


def keep_with_receipt(body: bytes, receipt: Receipt) -> Receipt:
    """Store a file that comes from another archive, with the receipt that it has there."""
    _write_body(receipt, body)
    return _save(receipt)


def _write_body(receipt: Receipt, body: bytes) -> None:
    if not receipt.path.is_file() or receipt.path.read_bytes() != body:
        make_folder(receipt.path.parent)
        write_whole(receipt.path, body)


def record_refusal(receipt: Receipt, refused: str) -> Receipt:
    """Record why a file was refused, or clear an earlier refusal if the reason is empty."""
    if receipt.refused == refused:
        return receipt
    return _save(msgspec.structs.replace(receipt, refused=refused))


def read(receipt: Receipt) -> bytes:
    """Return an archived file's bytes, and raise WarehouseError if it is lost or damaged."""
    try:
        body = receipt.path.read_bytes()
    except OSError as error:
        raise WarehouseError(f"{receipt.path} ({receipt.origin}): {error.strerror}.") from error
    if hashlib.sha256(body).hexdigest() != receipt.sha256:
        raise WarehouseError(f"{receipt.path} ({receipt.origin}): no longer matches its hash.")
    return body


def _save(receipt: Receipt) -> Receipt:
    folder = home() / "raw" / "receipts"
    make_folder(folder)
    write_whole(folder / f"{receipt.id}.json", msgspec.json.format(msgspec.json.encode(receipt)))
    return receipt
