"""Size limits on input, each far above any file that the publishers serve."""

from pathlib import Path

from sources.errors import BadInput

MB = 1_000_000
DOWNLOAD_BYTES = 50 * MB
FILE_BYTES = 100 * MB
UNPACKED_BYTES = 500 * MB
SHEET_CELLS = 50_000_000


def read_file(path: Path) -> bytes:
    """Return the content of a user's file, or raise BadInput if it is unreadable or too big."""
    too_big = BadInput(f"{path.name}: larger than the limit of {FILE_BYTES // MB} MB for a file.")
    try:
        if path.stat().st_size > FILE_BYTES:
            raise too_big
        with path.open("rb") as file:
            body = file.read(FILE_BYTES + 1)  # a pipe does not report its size
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}.") from error
    if len(body) > FILE_BYTES:
        raise too_big
    return body
