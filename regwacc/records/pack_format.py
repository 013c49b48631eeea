"""The zip file of a pack: its manifest, its checksums, and the limits on one that is read.

A pack comes from the other side of a dispute, so nothing in it is trusted or unpacked to the disk
by a name that has not been checked. Later releases must still read format 1.
"""

import hashlib
import io
import re
import stat
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from regwacc.errors import InputError
from regwacc.method.file import MOST_FILES
from regwacc.method.model import Year
from sources.catalogue.series import Frequency
from sources.limits import FILE_BYTES, MB, UNPACKED_BYTES

FORMAT = 1
REPORT_LAYOUT = 2  # counts up when the reports change, as only like ones can be compared
MANIFEST, SUMS, FIGURES = "pack.json", "SHA256SUMS", "set/figures.json"
DEFINITION = "method/definition.json"  # for a version from before a method's files were stored
MOST_MEMBERS = 1000
SUM_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")

Files = Mapping[str, bytes]  # by path in the pack
# A method's name becomes a folder's, so it must be one plain part of a path.
Name = Annotated[str, msgspec.Meta(pattern=r"^(?!\.)[^/\\:\x00-\x1f]{1,200}\Z")]
Time = Annotated[datetime, msgspec.Meta(tz=False)]


class PackedMethod(msgspec.Struct, frozen=True):
    """One of the method's files."""

    path: str
    name: str  # as it was called where the set was stored


class PackedLoad(msgspec.Struct, frozen=True):
    """A source file, with what is needed to read it as it was read."""

    path: str
    sha256: str
    origin: str
    fetched_at: Time
    feed: str = ""
    edition: date | None = None
    undated: date | None = None
    columns: tuple[tuple[str, str], ...] = ()
    series: str = ""
    frequency: Frequency | Literal[""] = ""
    prices: bool = False
    currency: Annotated[str, msgspec.Meta(pattern=r"^([A-Z]{3})?\Z")] = ""


class Manifest(msgspec.Struct, frozen=True, kw_only=True):
    """The content of pack.json."""

    format: int = FORMAT
    regwacc_version: str
    report_layout: int = 1
    method: Name
    year: Year
    version: int
    stored_at: Time
    state: str
    approved_by: str | None = None
    reference: str | None = None
    # The method's own file first, and then those that it extends.
    method_files: Annotated[list[PackedMethod], msgspec.Meta(max_length=MOST_FILES)]
    loads: Annotated[list[PackedLoad], msgspec.Meta(max_length=MOST_MEMBERS)]  # in loading order


class PackedFigure(msgspec.Struct, frozen=True):
    """A named figure of the set's tree, with its exact value as text."""

    figure: str
    value: str | None
    status: str


class _Format(msgspec.Struct):
    format: int


def sha256(content: bytes) -> str:
    """Return the SHA-256 hash of the content, in hexadecimal."""
    return hashlib.sha256(content).hexdigest()


def with_sums(files: Files) -> dict[str, bytes]:
    """Add the list of checksums, in the form that `sha256sum -c` reads."""
    lines = "".join(f"{sha256(content)}  {path}\n" for path, content in files.items())
    return {**files, SUMS: lines.encode()}


def zipped(files: Files, time: datetime) -> bytes:
    """Return a zip file of these files, all dated `time`."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in files.items():
            member = zipfile.ZipInfo(path, max(time, datetime(1980, 1, 1)).timetuple()[:6])
            member.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unzipped(name: str, body: bytes) -> dict[str, bytes]:
    """Return a pack's files. Its paths and sizes are checked before anything is unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            if problem := next(_unsafe(archive.infolist()), None):
                raise InputError(f"{name}: refused, as {problem}. Nothing was unpacked.")
            members = (member for member in archive.infolist() if not member.is_dir())
            files = {member.filename: _read(archive, member) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name}: it is not a zip file, or it is damaged ({error}).") from error
    if not files.keys() & {MANIFEST, SUMS}:
        raise InputError(f"{name}: it is not a pack, as it has no {MANIFEST} at its top.")
    return files


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # no more than it claims, whatever it holds


def _unsafe(members: list[zipfile.ZipInfo]) -> Iterator[str]:
    if len(members) > MOST_MEMBERS:
        yield f"it has more than the limit of {MOST_MEMBERS} files"
    if sum(member.file_size for member in members) > UNPACKED_BYTES:
        yield f"it unpacks to more than the limit of {UNPACKED_BYTES // MB} MB"
    seen = set()
    for member in members:
        path = member.orig_filename
        if {"", ".", ".."} & set(path.removesuffix("/").split("/")) or re.search(
            r"[\\:\x00-\x1f]", path
        ):
            yield f'the path "{path}" could lead outside it'
        if stat.S_ISLNK(member.external_attr >> 16):
            yield f'"{path}" is a link, which could lead outside it'
        if member.file_size > FILE_BYTES:
            yield f'"{path}" is larger than the limit of {FILE_BYTES // MB} MB for a file'
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            yield f'"{path}" is compressed in a way whose size cannot be limited'
        if path.lower() in seen:
            yield f'it has two files named "{path}"'
        seen.add(path.lower())


def checksum_faults(files: Files) -> Iterator[tuple[str, str]]:
    """Yield the path of each file that does not agree with the checksums, and how."""
    if SUMS not in files:
        yield SUMS, "it is missing"
        return
    listed = {}
    for number, line in enumerate(files[SUMS].decode(errors="replace").splitlines(), 1):
        if (match := SUM_LINE.fullmatch(line)) and match[2] not in listed:
            listed[match[2]] = match[1]
        else:
            yield SUMS, f"line {number} is not a new file's checksum"
    for path in dict.fromkeys([*listed, *files, MANIFEST]):
        if path not in files:
            yield path, "it is missing"
        elif path not in listed and path != SUMS:
            yield path, f"it is not listed in {SUMS}"
        elif path in listed and listed[path] != sha256(files[path]):
            yield path, f"it has changed: its hash is not the one in {SUMS}"


def read_manifest(pack: Path, content: bytes) -> Manifest:
    """Parse pack.json, and raise InputError if it is invalid or of a newer format."""
    try:
        if (format_ := msgspec.json.decode(content, type=_Format).format) > FORMAT:
            raise InputError(
                f"{pack.name}: it was made by a newer regwacc (pack format {format_}; this one "
                f"knows {FORMAT}). Upgrade regwacc."
            )
        return msgspec.json.decode(content, type=Manifest)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{pack.name}: {MANIFEST} is not valid: {error}.") from error
