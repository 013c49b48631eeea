"""The registry of feeds: each publisher's URLs and what their files must contain."""

import dataclasses
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sources.errors import BadInput
from sources.parsed import Kind, Parsed

BASES = {
    "ecb": "https://data-api.ecb.europa.eu/service",
    "oecd": "https://sdmx.oecd.org/public/rest",
    "damodaran": "https://pages.stern.nyu.edu/~adamodar/pc",
}
# These duplicate numbers 14 and 21; other files hold the years that they should contain.
REPEATS = ("bondspreads15", "bondspreads20")
NAMES = {"ecb": "ECB", "oecd": "OECD", "damodaran": "Damodaran"}


@dataclass(frozen=True)
class Feed:
    """A file to download from the first of its URLs that exists."""

    name: str
    urls: tuple[str, ...]
    kind: Kind
    expected: Mapping[str, set[str]] = field(default_factory=dict)  # column -> values it must have
    headers: Mapping[str, str] = field(default_factory=dict)
    archived: bool = False  # pulled only once; a 404 is just a gap, and other errors only warn


def feeds(publisher: str, year: int) -> list[Feed]:
    """Return a publisher's feeds; the current `year` limits the names in Damodaran's archive."""
    base = (os.environ.get(f"REGWACC_{publisher.upper()}_URL") or BASES[publisher]).rstrip("/")
    if publisher == "damodaran":
        return [*_current_workbooks(base), *_archived_workbooks(base, year)]
    return list(_ecb(base) if publisher == "ecb" else _oecd(base))


def check_expected(feed: Feed, file: str, parsed: Parsed) -> None:
    """Raise BadInput unless the parsed file is of the feed's kind and has its series."""
    if parsed.kind != feed.kind:
        raise BadInput(f"{file}: it holds {parsed.title}, not {feed.kind.replace('_', ' ')}.")
    for column, wanted in feed.expected.items():
        if missing := wanted - set(parsed.frame[column]):
            raise BadInput(f"{file}: the expected series {', '.join(sorted(missing))} is missing.")


def _sdmx_url(source: str, base: str, flow: str, key: str) -> tuple[str]:
    """Build a request URL with sdmx1, whose own client has no working timeout or retries."""
    import sdmx

    client: Any = sdmx.Client(source)
    client.source = dataclasses.replace(client.source, url=base)
    try:
        return (str(client.data(flow, key=key, dry_run=True).url),)
    except ValueError as error:
        raise BadInput(f'REGWACC_{source}_URL is "{base}", which is not an address.') from error


def _ecb(base: str) -> Iterator[Feed]:
    tenors = "+".join(f"EURIBOR{tenor}D_" for tenor in ("1M", "3M", "6M", "1Y"))
    for measure, flow, key, codes in (
        ("yield", "IRS", "M..L.L40.CI.0000..N.Z", {"DE"}),
        ("euribor", "FM", f"M.U2.EUR.RT.MM.{tenors}.HSTA", {"1M", "3M", "6M", "12M"}),
        ("loan", "MIR", "M..B.A2A.A.R.A.2240.EUR.N", {"DE"}),
    ):
        expected = {"measure": {measure}, "source": {"ecb"}, "code": codes}
        urls = _sdmx_url("ECB", base, flow, key)
        yield Feed(f"ecb/{flow}", urls, "rates", expected, {"Accept": "text/csv"})


def _oecd(base: str) -> Iterator[Feed]:
    flow, key = "OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0", ".M.IRLT.PA._Z._Z._Z._Z.N"
    expected = {"measure": {"yield"}, "source": {"oecd"}, "code": {"DE"}}
    accept = {"Accept": "application/vnd.sdmx.data+csv"}
    yield Feed("oecd/IRLT", _sdmx_url("OECD", base, flow, key), "rates", expected, accept)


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
