"""The large parts of journal entries, compressed and named by their SHA-256 hash.

A load points to the table that its file was parsed into, so the market tables follow from the
journal alone, even if a later parser reads that file differently. A stored version points to its
figure tree.
"""

import gzip
import hashlib
import zlib
from pathlib import Path
from typing import Any, Literal

import msgspec

from warehouse.archive.entries import Reading
from warehouse.errors import WarehouseError
from warehouse.files import make_folder, write_whole
from warehouse.home import home

Folder = Literal["tables", "sets"]
Records = list[dict[str, Any]]  # a tidy table, with dates as ISO text and None for no value
# Observations and prices are kept by column. A column of texts has the distinct `texts`, and each
# row's place among them in `rows`. One whose rows are all alike is just that text.
Columns = dict[str, list[float] | str | dict[str, list[Any]]]


def path_of(folder: Folder, digest: str) -> Path:
    """Return where the content with this hash is kept."""
    return home() / "raw" / folder / f"{digest}.json.gz"


def keep(folder: Folder, content: bytes) -> str:
    """Store the content and return its hash."""
    digest = hashlib.sha256(content).hexdigest()
    if read(folder, digest) is None:
        make_folder(path_of(folder, digest).parent)
        write_whole(path_of(folder, digest), gzip.compress(content, compresslevel=1, mtime=0))
    return digest


def read(folder: Folder, digest: str) -> bytes | None:
    """Return the content with this hash, or None if it is missing or damaged."""
    try:
        content = gzip.decompress(path_of(folder, digest).read_bytes())
    except (OSError, EOFError, zlib.error):
        return None
    return content if hashlib.sha256(content).hexdigest() == digest else None


def keep_table(table: Records | Columns) -> str:
    """Store a parsed table and return its hash."""
    return keep("tables", msgspec.json.encode(table))


def read_table(reading: Reading) -> Records | Columns:
    """Return a reading's table, and raise WarehouseError if it is missing or damaged."""
    content = read("tables", reading.table)
    if content is None:
        raise WarehouseError(
            f"{path_of('tables', reading.table)}: the archive's table of {reading.title} is "
            "missing or damaged. Run `regwacc rebuild`, which reads its file again."
        )
    table: Records | Columns = msgspec.json.decode(content)
    return table
