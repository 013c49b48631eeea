"""Downloading of a publisher's feeds into the archive, and parsing and loading them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from regwacc.figures.wording import counted, listed
from regwacc.intake.arrival import Arrival, parse_kept, refuse
from regwacc.intake.load import Loaded, load_all, unloaded
from regwacc.intake.progress import Progress, silent
from sources.catalogue.feeds import NAMES, Feed, feed_of, feeds
from sources.catalogue.names import declared_key
from sources.damodaran.editions import edition_by_time
from sources.errors import BadInput, NotFound, SourceError, Unavailable
from sources.http.download import Download, download, time_limit
from sources.http.network import open_session
from sources.http.patience import Patience
from sources.parsed import Skipped
from warehouse import archive
from warehouse.errors import WarehouseError
from warehouse.history import JournalState
from warehouse.home import now
from warehouse.pulls import record_pull

Fetch = Callable[..., Download]

MAX_RETRIED_FAILURES = 3  # after this many old editions fail, the rest are not retried


@dataclass
class Pull:
    """The files, failures and warnings from downloading one publisher's feeds."""

    publisher: str
    arrivals: list[Arrival] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    feeds: dict[str, str] = field(default_factory=dict)  # each one's failure, or else ""

    def fail(self, feed: str, message: str) -> None:
        """Note that a feed failed."""
        self.failures.append(message)
        self.feeds[feed] = message

    def record(self) -> None:
        """Keep the result of this pull for `status`."""
        record_pull(self.publisher, " ".join(self.failures), self.feeds)


def pull(publisher: str, series: Sequence[str] = (), progress: Progress = silent) -> Pull:
    """Download, archive and parse a publisher's feeds.

    They are the ones that are always pulled, those with any of these `series`, and those that were
    pulled before and not withdrawn. A feed that fails does not stop the others, unless the
    publisher itself is down.
    """
    result = Pull(publisher)
    withdrawn = JournalState().withdrawn_files()
    stored = {
        receipt.feed
        for receipt in archive.receipts()
        if not receipt.refused and receipt.sha256 not in withdrawn and receipt.path.exists()
    }
    patience = Patience(NAMES[publisher], progress)
    try:
        wanted = feeds(publisher, now().year, {*stored, *map(feed_of, series)})
        current = [feed for feed in wanted if not feed.archived]
        not_asked = f"Not asked for, as an earlier download from {NAMES[publisher]} failed."
        result.feeds = {feed.name: not_asked for feed in current}
        with open_session() as session:
            fetch = partial(download, session, patience=patience)
            for feed in current:
                _pull_current(fetch, feed, result, [s for s in series if feed_of(s) == feed.name])
            for feed in (feed for feed in wanted if feed.archived and feed.name not in stored):
                if not patience.allows(time_limit()):
                    result.warnings.append("The other old editions are left for the next refresh.")
                    break
                _pull_archived(fetch, feed, result, patience)
    except Unavailable:  # it stands with its feed already
        pass
    except SourceError as error:
        result.failures.append(str(error))
        result.feeds = {}
    return result


def _pull_current(fetch: Fetch, feed: Feed, result: Pull, wanted: Sequence[str]) -> None:
    try:
        response = _first_that_exists(fetch, feed)
    except SourceError as error:
        message = str(error)
        # The OECD answers a key with too few parts with 422.
        if wanted and (isinstance(error, NotFound) or "HTTP 422" in message):
            message = f"{_no_such_series(result.publisher, wanted)} {message}"
        result.fail(feed.name, message)
        if isinstance(error, Unavailable):
            raise
        return
    result.feeds[feed.name] = ""
    undated = response.modified and edition_by_time(response.modified)
    receipt = archive.keep(response.body, response.url, feed.name, undated=undated)
    try:
        arrival = parse_kept(receipt, feed)
    except BadInput as error:
        result.fail(feed.name, refuse(receipt, error))
        return
    result.arrivals.append(arrival)
    if wanted and (absent := sorted(set(wanted) - set(arrival.parsed.table["series"]))):
        result.fail(feed.name, _no_such_series(result.publisher, absent))


def _no_such_series(publisher: str, names: Sequence[str]) -> str:
    keys = listed(f"the key {key}" if (key := declared_key(name)) else name for name in names)
    return f"No series of the {NAMES[publisher]} matches {keys}."


def _pull_archived(fetch: Fetch, feed: Feed, result: Pull, patience: Patience) -> None:
    """Download an old edition. A failure only leaves a gap, which each set's notes report."""
    errors = []
    for url in feed.urls:
        if not patience.allows(time_limit()):
            break
        # Waiting out every retry for each of some fifty files would take a quarter of an hour.
        retry = len(result.warnings) < MAX_RETRIED_FAILURES
        try:
            response = fetch(url, feed.headers, retry=retry)
        except NotFound:
            continue
        except SourceError as error:
            errors.append(f"{error} The next refresh asks for it again.")
            continue
        receipt = archive.keep(response.body, response.url, feed.name)
        try:
            result.arrivals.append(parse_kept(receipt, feed))
        except BadInput as error:
            errors.append(refuse(receipt, error))
        else:
            return
    result.warnings += errors[:1]


def _first_that_exists(fetch: Fetch, feed: Feed) -> Download:
    for url in feed.urls[:-1]:
        try:
            return fetch(url, feed.headers)
        except NotFound:
            continue
    return fetch(feed.urls[-1], feed.headers)


def load_pulled(
    pulls: Sequence[Pull], progress: Progress = silent, still_pulling: Sequence[str] = ()
) -> list[str]:
    """Load the pulled files after any that an earlier run left, and return the failed sources."""
    fresh = [arrival for pull in pulls for arrival in pull.arrivals]
    try:
        leftover, messages = unloaded(fresh, still_pulling)
        results, before = load_all(fresh, late=leftover)
    except WarehouseError as error:
        for pull in pulls:
            pull.record()
        kept = " The downloads are kept, and the next run loads them." if fresh else ""
        raise WarehouseError(f"{error}{kept}") from error
    late, pulled = results[: len(leftover)], results[len(leftover) :]
    lines = [f"Warning: {x}" for x in [*before, *messages, *(r.refused for r in late)] if x]
    if late:
        lines += _report("Archive", late, [], "kept by an earlier run")
    failed = []
    for pull in pulls:
        of_publisher = [
            r for r in pulled if r.arrival.receipt.feed.startswith(f"{pull.publisher}/")
        ]
        for result in (result for result in of_publisher if result.refused):
            pull.fail(result.arrival.receipt.feed, result.refused)
        pull.record()
        lines += _report(NAMES[pull.publisher], of_publisher, pull.failures, "pulled")
        lines += [f"  Warning: {warning}" for warning in pull.warnings]
        if pull.failures:
            failed.append(f"{NAMES[pull.publisher]} failed.")
    for line in lines:
        progress(line)
    return failed


def _report(name: str, results: Sequence[Loaded], failures: Sequence[str], how: str) -> list[str]:
    good = [result for result in results if not result.refused]
    new, revised = sum(r.comparison.new for r in good), sum(len(r.comparison.changes) for r in good)
    counts = f"{new:,} new values, {revised:,} revised" if new or revised else "nothing new"
    parts = [f"{counted(len(good), 'file')} {how}, {counts}"] if good else []
    parts += [f"FAILED: {failure}" for failure in failures]
    details = (line for result in good if not result.is_repeat for line in _details(result))
    return [f"{name:<10} {'; '.join(parts)}", *(f"  {line}" for line in details)]


def _details(result: Loaded) -> Iterator[str]:
    parsed = result.arrival.parsed
    if not result.stays_withdrawn:
        # A download holds other series and aggregates routinely, so skipping them is no news.
        yield from (note for note in parsed.notes if not isinstance(note, Skipped))
        yield from (f"Warning: {warning}" for warning in result.warnings())
    # It is also routine for columns of earlier editions to differ from those editions' files.
    if result.comparison.changes or not parsed.back_editions:
        yield from result.messages()
