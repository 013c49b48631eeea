"""Record when each source last succeeded and last failed.

The records are kept outside the database, so that a run with nothing new adds no row and a failure
is recorded even while the warehouse is locked.
"""

from datetime import datetime

import msgspec

from warehouse.files import make_folder, write_whole
from warehouse.home import home, now


class Pulls(msgspec.Struct):
    """The last successful pull and the last failure of one source."""

    last_pull: datetime | None = None
    last_failure: datetime | None = None
    failure: str = ""


def pulls(source: str) -> Pulls:
    """Return a source's record, or an empty one if it is missing or unreadable."""
    try:
        return msgspec.json.decode((home() / "pulls" / f"{source}.json").read_bytes(), type=Pulls)
    except (OSError, msgspec.DecodeError):
        return Pulls()


def record_pull(source: str, failure: str) -> None:
    """Record a pull of `source`; `failure` is the error message, or "" on success."""
    log = pulls(source)
    if failure:
        log.last_failure, log.failure = now(), failure
    else:
        log.last_pull = now()
    make_folder(home() / "pulls")
    write_whole(home() / "pulls" / f"{source}.json", msgspec.json.encode(log))
