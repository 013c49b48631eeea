"""Importing the user's files into the warehouse."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, get_args

import msgspec

from regwacc.arguments import one_of, several
from regwacc.errors import InputError
from regwacc.figures.tables import Records, Tabular
from regwacc.intake.arrival import Arrival, parse_kept, refuse
from regwacc.intake.load import Loaded, load_all
from regwacc.intake.locking import home_lock
from regwacc.intake.prices import describe_prices, known_currency
from regwacc.intake.progress import Progress, silent
from regwacc.intake.unused import describe_unusable
from regwacc.market.known import Market, last_entry, open_market
from regwacc.sets.applicable import applicable_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.storing import MovedSet, moves
from sources.catalogue.names import publisher_of
from sources.catalogue.series import Frequency
from sources.errors import BadInput
from sources.limits import read_file
from sources.tables.choices import Choices
from warehouse import archive
from warehouse.database import trial
from warehouse.history import JournalState


def take_in(
    name: str,
    body: bytes,
    edition: date | None = None,
    undated: date | None = None,
    choices: Choices | None = None,
    series: str = "",
    frequency: str = "",
    prices: bool = False,
    currency: str = "",
) -> Arrival:
    """Archive and parse a user's file, and raise BadInput if it is refused."""
    columns = tuple(choices.pairs) if choices else ()
    kept = archive.keep(
        body,
        name,
        edition=edition,
        undated=undated,
        columns=columns,
        series=series,
        frequency=frequency,
        prices=prices,
        currency=currency,
    )
    receipt = _as_its_download(kept)
    try:
        arrival = parse_kept(receipt, choices=choices)
        if frequency and arrival.parsed.kind != "figures":
            raise BadInput(f"{name}: --frequency is for your own series, and not a publisher's.")
        return arrival
    except BadInput as error:
        raise BadInput(refuse(receipt, error)) from error


def _as_its_download(receipt: archive.Receipt) -> archive.Receipt:
    """Give an imported file the feed and date of an identical refused or withdrawn download.

    By importing such a file, the user confirms that it is right. It becomes the baseline for its
    feed's later downloads.
    """
    downloads = [r for r in archive.receipts() if r.sha256 == receipt.sha256 and r.is_download]
    if not downloads or receipt.series or receipt.prices:
        return receipt
    download = downloads[-1]
    if receipt.origin == receipt.sha256:  # the archive's own copy, whose name says nothing
        receipt = msgspec.structs.replace(receipt, origin=download.file.replace("/", "-"))
    if download.refused or receipt.sha256 in JournalState().withdrawn_files():
        undated = receipt.undated or download.undated
        receipt = msgspec.structs.replace(receipt, feed=download.feed, undated=undated)
    return receipt


@dataclass
class Imported(Tabular):
    """The result of an import, with one row for each file that was loaded."""

    loaded: list[Loaded]
    refusals: list[str]
    before: list[str]  # messages from bringing the warehouse up to date first
    dry_run: bool
    unused: list[str] = field(default_factory=list)  # why no set can use a row
    moved: list[MovedSet] = field(default_factory=list)
    watched: list[ParameterSet] = field(default_factory=list)  # derived again after the import
    on_prices: list[str] = field(default_factory=list)  # what each company now has in all

    def records(self) -> Records:
        return [
            {
                "file": result.arrival.receipt.file,
                "content": result.arrival.parsed.title,
                "new": result.comparison.new,
                "revised": len(result.comparison.changes),
                "unchanged": result.comparison.same + result.comparison.outranked,
                "load_id": None if self.dry_run else result.load_id,
            }
            for result in self.loaded
        ]

    def about(self) -> dict[str, Any]:
        moved = [move.describe() for move in self.moved]
        return {"refused": self.refusals, "dry_run": self.dry_run, "moved": moved}

    def messages(self) -> list[str]:
        """Return lines on how each file was recognised, its warnings and what it changes."""
        lines = [f"Warning: {line}" for line in self.before]
        for result in self.loaded:
            parsed = result.arrival.parsed
            lines += [parsed.taken_as, *parsed.notes]
            lines += [f"Warning: {warning}" for warning in result.warnings()]
            lines += result.messages(self.dry_run)
        return [*lines, *self.on_prices, *(f"Warning: {line}" for line in self.unused)]


def import_data(
    paths: Sequence[str | Path],
    *,
    edition: date | None = None,
    dry_run: bool = False,
    columns: Sequence[tuple[str, str]] = (),
    name: str | None = None,
    frequency: Frequency | None = None,
    prices: bool = False,
    currency: str | None = None,
    watch: Sequence[ParameterSet] = (),
    progress: Progress = silent,
) -> Imported:
    """Load publishers' files or the user's own figures into the warehouse.

    A file that is refused does not stop the others.

    Args:
        paths: The files to import. Each one's kind is recognised from its content.
        edition: The edition of a Damodaran workbook. For a single file it overrides the file's own
            date; among several it applies only to those that have no date.
        dry_run: Whether to do everything in a scratch copy of the home folder, and change nothing.
        columns: Pairs of a column name and the file's heading for it, as `--column` takes them.
        name: Load each file as the one series of this name. It may then be any table of dates and
            values. With `prices`, it is the name of the one company in each file.
        frequency: The frequency of your own series: `daily`, `monthly`, `quarterly` or `yearly`. By
            default it is told from the dates.
        prices: Load the files as the closing prices of shares or indices, each under the name of
            its column, its sheet or its file.
        currency: The three-letter code of the prices' currency, for files that do not state it.
        watch: Parameter sets to derive again after the import.
        progress: A function that is called with each progress message. By default none is shown.

    Returns:
        A table with one row per loaded file. Its `refusals` say why other files were refused,
        `moved` lists the stored sets that the new data changes, and `watched` holds the sets
        derived again.

    Raises:
        InputError: If `name`, `frequency` or `currency` is invalid, or the options do not go
            together.
        BadInput: If a pair in `columns` applies to none of the files.
        WarehouseError: If the home folder is busy or cannot be written.
    """
    series = "" if name is None else _own_name(name)
    one_of("frequency", frequency, [None, *get_args(Frequency)])
    if prices and (edition or frequency):
        raise InputError("--prices takes no --edition and no --frequency.")
    if currency is not None and not prices:
        raise InputError("--currency is for share prices, so give --prices too.")
    code = "" if currency is None else known_currency(currency)
    with trial() if dry_run else home_lock(progress=progress):
        choices = Choices(columns)
        arrivals, refusals = take_all_in(
            list(map(Path, several(paths))), edition, choices, series, frequency or "", prices, code
        )
        if not refusals:
            choices.check_all_used()
        since = last_entry()
        results, before = load_all(arrivals) if arrivals else ([], [])
        refusals += [result.refused for result in results if result.refused]
        imported = Imported([r for r in results if not r.refused], refusals, before, dry_run)
        if imported.loaded:
            with open_market() as market:
                imported.unused = [
                    line for r in imported.loaded for line in _unused(r.arrival, market)
                ]
                names = (
                    name
                    for r in imported.loaded
                    if prices
                    for name in r.arrival.parsed.table["series"]
                )
                imported.on_prices = describe_prices(market, list(dict.fromkeys(names)))
                imported.moved = moves(market, since)
                imported.watched = [
                    applicable_set(each.method, each.year, market) for each in watch
                ]
    return imported


def _own_name(name: str) -> str:
    """Return the name of a series of the user's own in lower case, or raise InputError."""
    series = str(name).strip().lower()
    if not re.fullmatch(r"\w[\w .-]{0,99}", series):
        raise InputError(f'--as "{name}": a name takes letters, digits, spaces and _ . - only.')
    if publisher := publisher_of(series):
        raise InputError(
            f'--as "{name}": a name that starts with "{publisher}." is that publisher\'s. Choose '
            "another. The publisher's own download needs no --as."
        )
    return series


def _unused(arrival: Arrival, market: Market) -> list[str]:
    if arrival.parsed.kind != "figures":
        return []
    lines = describe_unusable(arrival.parsed.table, market, is_named=bool(arrival.receipt.series))
    return [f"{arrival.receipt.file}: {line}" for line in lines]


def take_all_in(
    paths: Sequence[Path],
    edition: date | None,
    choices: Choices | None = None,
    series: str = "",
    frequency: str = "",
    prices: bool = False,
    currency: str = "",
) -> tuple[list[Arrival], list[str]]:
    """Archive and parse several files, and return the arrivals and the refusal messages.

    If there is more than one file, `edition` applies only to those that have no date.
    """
    arrivals, refusals = [], []
    for path in paths:
        try:
            given, undated = (edition, None) if len(paths) == 1 else (None, edition)
            options = choices, series, frequency, prices, currency
            arrivals.append(take_in(path.name, read_file(path), given, undated, *options))
        except BadInput as error:
            refusals.append(str(error))
    for arrival in _edition_clashes(arrivals) if edition else ():
        arrivals = [other for other in arrivals if other is not arrival]
        clash = BadInput(
            f"{arrival.receipt.file}: it has no date, and another of these files would also be "
            f"{arrival.parsed.title}. Import each with its own --edition."
        )
        refusals.append(refuse(arrival.receipt, clash))
    return arrivals, refusals


def _edition_clashes(arrivals: Sequence[Arrival]) -> list[Arrival]:
    """Return the different workbooks that one --edition would make revisions of each other."""
    undated = [a for a in arrivals if "edition" in a.parsed.frame and not a.parsed.issued]
    files = Counter(title for title, _ in {(a.parsed.title, a.receipt.sha256) for a in undated})
    return [arrival for arrival in undated if files[arrival.parsed.title] > 1]
