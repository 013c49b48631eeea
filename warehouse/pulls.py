"""Record when each source's feeds were last pulled, and which of them are failing.

The records are kept outside the database, so that a run with nothing new adds no row and a failure
is recorded even while the warehouse is locked.
"""

from collections.abc import Mapping
from datetime import datetime

import msgspec

from warehouse.files import make_folder, write_whole
from warehouse.home import home, now


class Pulls(msgspec.Struct):
    """The last successful pull of a source or of a feed, and any failure since."""

    last_pull: datetime | None = None
    last_failure: datetime | None = None
    failure: str = ""
    feeds: "dict[str, Pulls]" = {}  # empty in a record from 0.1 or 0.2


def pulls(source: str) -> Pulls:
    """Return a source's record, or an empty one if it is missing or unreadable."""
    try:
        log = msgspec.json.decode((home() / "pulls" / f"{source}.json").read_bytes(), type=Pulls)
    except (OSError, msgspec.DecodeError):
        return Pulls()
    if log.last_pull and log.last_failure and log.last_pull > log.last_failure:
        return Pulls(log.last_pull, feeds=log.feeds)  # earlier releases kept a failure for ever
    return log


def record_pull(source: str, failure: str, feeds: Mapping[str, str] | None = None) -> None:
    """Record a pull of `source` and of its `feeds`, each with its error message or else ""."""
    before = pulls(source)
    log = _after(before, failure)
    log.feeds = {
        name: _after(before.feeds.get(name, Pulls(None if before.feeds else before.last_pull)), why)
        for name, why in (feeds or {}).items()
    }
    make_folder(home() / "pulls")
    write_whole(home() / "pulls" / f"{source}.json", msgspec.json.encode(log))


def _after(before: Pulls, failure: str) -> Pulls:
    return Pulls(before.last_pull, now(), failure) if failure else Pulls(now())
