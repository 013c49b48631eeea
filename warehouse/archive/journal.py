"""The archive's ordered record of every change, with one numbered file for each entry.

An entry is never changed. A command's entries count only once its last one is on disk, so a command
is in the journal whole or not at all. An empty file under raw/last-entry/ is named after the last
entry, so that the loss of that entry is noticed. Renaming it needs no room on a full disk.
"""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import msgspec

from warehouse.archive.entries import Entry, Loss, decode, encode
from warehouse.errors import WarehouseError
from warehouse.files import make_folder, write_whole
from warehouse.home import home, now

MOST_NAMED = 10


def path_of(number: int) -> Path:
    """Return the file of the entry with this number."""
    return home() / "raw" / "journal" / f"{number:06}.json"


def _marker(number: int) -> Path:
    return home() / "raw" / "last-entry" / f"{number:06}"


def _numbered(folder: Path, pattern: str) -> list[int]:
    return sorted(int(path.stem) for path in folder.glob(pattern) if path.stem.isdecimal())


def numbers() -> list[int]:
    """Return the numbers of the entry files on disk, in ascending order."""
    return _numbered(path_of(0).parent, "*.json")


def marked_end() -> int | None:
    """Return the number that the end marker names, or None in an archive that has no marker."""
    return max(_numbered(_marker(0).parent, "*"), default=None)


def last() -> int:
    """Return the number of the last entry of the last whole command, even if it is lost."""
    marked = marked_end() or 0
    for number in reversed(numbers()):
        if number > marked and not getattr(read(number), "followed_by", 0):
            return number
    return marked


def read(number: int) -> Entry | None:
    """Return one entry, or None if its file is missing or damaged."""
    try:
        entry = decode(path_of(number).read_bytes())
    except (FileNotFoundError, msgspec.DecodeError, UnicodeError):
        return None
    except OSError as error:
        raise WarehouseError(f"{path_of(number)}: cannot be read: {error.strerror}.") from error
    return entry if entry.number == number else None


def lost() -> list[int]:
    """Return the numbers of the entries that are missing or damaged."""
    return [number for number in range(1, last() + 1) if read(number) is None]


def entries() -> list[Entry]:
    """Return every entry, oldest first, and raise WarehouseError if one is lost."""
    found = [read(number) for number in range(1, last() + 1)]
    if None in found:
        first, *others = lost()
        more = ", ".join(map(str, others[:MOST_NAMED])) + (
            " and more" if others[MOST_NAMED:] else ""
        )
        raise WarehouseError(
            f"{path_of(first)}: entry {first} of the journal is missing or damaged"
            + (f", as are the entries {more}" if others else "")
            + ". It may be a load, a withdrawal, a stored set or an approval. Put it back from a "
            "backup, or put back a warehouse that has it. If there is neither, `regwacc rebuild "
            "--accept-loss` goes on without it."
        )
    return [entry for entry in found if entry]


def time_for_next(earlier: Sequence[Entry]) -> datetime:
    """Return the time to give a new entry: the clock's, so that one wrong date spreads no further.

    The exception is a clock that is behind every one of several earlier commands. It has been
    reset, and its date would change every earlier answer to `--as-of`.
    """
    times = {entry.at for entry in earlier if entry.action == "load"}
    return earlier[-1].at if len(times) > 1 and now() < min(times) else now()


def append(command: Sequence[Entry]) -> list[Entry]:
    """Write the entries of one command, and return them as they were written."""
    written = [
        msgspec.structs.replace(entry, followed_by=len(command) - place)
        for place, entry in enumerate(command, 1)
    ]
    for entry in written:
        restore(entry)
    if written:
        _mark_end(written[-1].number)
    return written


def restore(entry: Entry) -> None:
    """Write one entry's file."""
    make_folder(path_of(entry.number).parent)
    write_whole(path_of(entry.number), encode(entry))


def end_at(number: int) -> None:
    """Make this entry the last, and delete any that an unfinished command left after it."""
    _mark_end(number)
    for later in reversed(numbers()):
        if later > number:
            path_of(later).unlink()


def accept_losses() -> list[int]:
    """Put a placeholder in the place of each lost entry, and return their numbers.

    What is left of a damaged entry stays beside it, with the ending `.damaged`.
    """
    accepted = lost()
    for number in accepted:
        if path_of(number).exists():
            path_of(number).replace(path_of(number).with_suffix(".damaged"))
        # It takes the time of the entry before it, so that it changes no answer to `--as-of`.
        before = read(number - 1)
        restore(Loss(number=number, at=before.at if before else datetime(1970, 1, 1)))
    return accepted


def _mark_end(number: int) -> None:
    make_folder(_marker(number).parent)
    try:
        for earlier in _numbered(_marker(0).parent, "*"):
            _marker(earlier).replace(_marker(number))
        if not _marker(number).exists():
            _marker(number).touch()
    except OSError as error:
        raise WarehouseError(f"{_marker(number)}: cannot be written: {error.strerror}.") from error
