"""The files to download from each publisher, and what they must contain."""

import dataclasses
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sources.catalogue.names import declared_key, entry_of, publisher_of
from sources.catalogue.series import FAMILIES, PUBLISHERS, Family
from sources.errors import BadInput
from sources.parsed import Kind, Parsed

BASES = {name: publisher.base for name, publisher in PUBLISHERS.items()}
NAMES = {name: publisher.title for name, publisher in PUBLISHERS.items()}
# These duplicate numbers 14 and 21; other files hold the years that they should contain.
REPEATS = ("bondspreads15", "bondspreads20")
# The ECB has timed out on a whole daily history with no start, and its full rows are 555 bytes.
DAILY_QUERY = "?detail=dataonly&startPeriod=1900-01-01"


@dataclass(frozen=True)
class Feed:
    """A file to download from the first of its URLs that exists."""

    name: str
    urls: tuple[str, ...]
    kind: Kind
    expected: Mapping[str, set[str]] = field(default_factory=dict)  # column -> values it must have
    headers: Mapping[str, str] = field(default_factory=dict)
    archived: bool = False  # pulled only once; a 404 is just a gap, and other errors only warn


def feeds(publisher: str, year: int, also: Iterable[str] = ()) -> list[Feed]:
    """Return the feeds that are always pulled from a publisher, and those named in `also`.

    The current `year` limits the names in Damodaran's archive.
    """
    base = (os.environ.get(f"REGWACC_{publisher.upper()}_URL") or BASES[publisher]).rstrip("/")
    if publisher == "damodaran":
        return [*_current_workbooks(base), *_archived_workbooks(base, year)]
    always = [f"{f.publisher}/{f.feed}" for f in FAMILIES if f.is_always_pulled]
    names = dict.fromkeys([*always, *sorted(also)])
    found = (_sdmx_feed(name, base) for name in names if name.startswith(f"{publisher}/"))
    return [feed for feed in found if feed]


def feed_of(series: str) -> str:
    """Return the name of the feed that has a publisher's series."""
    if not (entry := entry_of(series)):
        return f"{publisher_of(series)}/{declared_key(series)}"
    family, code = entry
    return f"{family.publisher}/{family.feed}" + (f"-{code}" if _has_a_feed_each(family) else "")


def data_of(feed: str) -> str:
    """Return the kind of data that a feed has, as `status` names it."""
    publisher, _, key = feed.partition("/")
    if publisher == "damodaran":
        if key.startswith("beta"):
            return "betas"
        return "country spreads" if key.startswith("ctryprem") else "corporate spreads"
    for family in (f for f in FAMILIES if f.publisher == publisher):
        if family.feed == (key.rpartition("-")[0] if _has_a_feed_each(family) else key):
            return family.measure
    return "declared series"


def _has_a_feed_each(family: Family) -> bool:
    """Return whether each series is asked for by itself, as an open key has failed for these."""
    return family.code in ("currency", "listed") and not family.is_always_pulled


def declared_series(feed: str) -> str:
    """Return the name of the series if this is the feed of a declared one, or else ""."""
    name = feed.replace("/", ".", 1)
    return name if declared_key(name) else ""


def _sdmx_feed(name: str, base: str) -> Feed | None:
    """Return the feed of this name, or None if this release does not know it."""
    publisher, _, key = name.partition("/")
    headers = {"Accept": PUBLISHERS[publisher].accept}
    if declared_series(name):
        is_daily = publisher == "ecb" and key.partition("/")[2].startswith(("B.", "D."))
        return Feed(name, _sdmx_url(publisher, base, key, is_daily), "rates", {}, headers)
    for family in (f for f in FAMILIES if f.publisher == publisher):
        code = key.removeprefix(f"{family.feed}-") if _has_a_feed_each(family) else ""
        if key == family.feed and not _has_a_feed_each(family):
            request = family.key.format("+".join(dict(family.members).values()))
        elif code != key and code and family.has(code):
            request = family.key_of(code)
        else:
            continue
        codes = (dict(family.members) or ["DE"]) if family.is_always_pulled else []
        expected = {"series": set(map(family.name_of, codes))}
        urls = _sdmx_url(publisher, base, request, family.frequency == "daily")
        return Feed(name, urls, "rates", expected, headers)
    return None


def check_expected(feed: Feed, file: str, parsed: Parsed) -> None:
    """Raise BadInput unless the parsed file is of the feed's kind and has its series."""
    if parsed.kind != feed.kind:
        raise BadInput(f"{file}: it holds {parsed.title}, not {feed.kind.replace('_', ' ')}.")
    for column, wanted in feed.expected.items():
        table = parsed.frame if column in parsed.frame else parsed.table
        if missing := wanted - set(table[column]):
            raise BadInput(f"{file}: the expected series {', '.join(sorted(missing))} is missing.")


def _sdmx_url(publisher: str, base: str, request: str, is_daily: bool) -> tuple[str]:
    """Build a request URL with sdmx1, whose own client has no working timeout or retries."""
    import sdmx

    source, (flow, key) = publisher.upper(), request.split("/")
    client: Any = sdmx.Client(source)
    client.source = dataclasses.replace(client.source, url=base)
    try:
        url = str(client.data(flow, key=key, dry_run=True).url)
    except ValueError as error:
        raise BadInput(f'REGWACC_{source}_URL is "{base}", which is not an address.') from error
    return (url + DAILY_QUERY if is_daily else url,)


def _current_workbooks(base: str) -> Iterator[Feed]:
    for name, region in ("betaEurope", "Europe"), ("betaGlobal", "Global"), ("betas", "US"):
        urls = (f"{base}/datasets/{name}.xls", f"{base}/datasets/{name}.xlsx")
        yield Feed(f"damodaran/{name}", urls, "betas", {"region": {region}})
    urls = (f"{base}/datasets/ctryprem.xlsx", f"{base}/datasets/ctryprem.xls")
    yield Feed("damodaran/ctryprem", urls, "country_spreads", {"country": {"DE"}})
    urls = (f"{base}/ratings.xls", f"{base}/datasets/ratings.xls")
    yield Feed("damodaran/ratings", urls, "rating_spreads")


def _archived_workbooks(base: str, year: int) -> Iterator[Feed]:
    """Yield a feed for each possible archive name, because the folder cannot be listed.

    The ctryprem files before number 10 have other layouts and are left out.
    """
    archives: list[tuple[str, int, Kind, dict[str, set[str]]]] = [
        ("betaEurope", 11, "betas", {"region": {"Europe"}}),
        ("ctryprem", 10, "country_spreads", {}),
        ("bondspreads", 13, "rating_spreads", {}),
    ]
    for stem, first, kind, expected in archives:
        for name in (f"{stem}{number}" for number in range(first, year - 2000)):
            if name not in REPEATS:
                urls = tuple(f"{base}/archives/{name}.{ending}" for ending in ("xls", "xlsx"))
                yield Feed(f"damodaran/{name}", urls, kind, expected, archived=True)
