"""Pull one publisher's feeds into the archive, and parse them."""

from dataclasses import dataclass, field

import requests

from regwacc.intake.arrival import Arrival, parse_kept, refuse
from sources.damodaran.editions import edition_by_time
from sources.download import Download, download
from sources.errors import BadInput, NotFound, SourceError, Unavailable
from sources.feeds import Feed, feeds
from sources.network import open_session
from warehouse import archive
from warehouse.history import Record
from warehouse.home import now

PATIENCE = 3  # archive files that may fail before the rest are asked for only once


@dataclass
class Pull:
    publisher: str
    arrivals: list[Arrival] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def pull(publisher: str) -> Pull:
    """A feed that fails does not stop the others, unless the publisher itself is down."""
    result = Pull(publisher)
    withdrawn = Record().withdrawn_files()
    stored = {
        receipt.feed
        for receipt in archive.receipts()
        if not receipt.refused and receipt.sha256 not in withdrawn and receipt.path.exists()
    }
    try:
        with open_session() as session:
            for feed in feeds(publisher, now().year):
                if not feed.archived:
                    _pull_current(session, feed, result)
                elif feed.name not in stored:
                    _pull_archived(session, feed, result)
    except SourceError as error:
        result.failures.append(str(error))
    return result


def _pull_current(session: requests.Session, feed: Feed, result: Pull) -> None:
    try:
        got = _first_that_exists(session, feed)
    except Unavailable:
        raise
    except SourceError as error:
        result.failures.append(str(error))
        return
    undated = got.modified and edition_by_time(got.modified)
    receipt = archive.keep(got.body, got.url, feed.name, undated=undated)
    try:
        result.arrivals.append(parse_kept(receipt, feed))
    except BadInput as error:
        result.failures.append(refuse(receipt, error))


def _pull_archived(session: requests.Session, feed: Feed, result: Pull) -> None:
    """Whatever goes wrong with an old edition leaves a gap, which each set's notes name."""
    faults = []
    for url in feed.urls:
        # Waiting out every retry for each of some fifty files would take a quarter of an hour.
        patient = len(result.warnings) < PATIENCE
        try:
            got = download(session, url, feed.headers, retry=patient)
        except NotFound:
            continue
        except SourceError as error:
            faults.append(f"{error} The next refresh asks for it again.")
            continue
        receipt = archive.keep(got.body, got.url, feed.name)
        try:
            result.arrivals.append(parse_kept(receipt, feed))
        except BadInput as error:
            faults.append(refuse(receipt, error))
        else:
            return
    result.warnings += faults[:1]


def _first_that_exists(session: requests.Session, feed: Feed) -> Download:
    for url in feed.urls[:-1]:
        try:
            return download(session, url, feed.headers)
        except NotFound:
            continue
    return download(session, feed.urls[-1], feed.headers)
