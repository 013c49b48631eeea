"""The checks and messages of an import of share prices."""

from collections.abc import Sequence

import pandas as pd

from regwacc.errors import InputError
from regwacc.figures.wording import counted, listed
from regwacc.intake.arrival import Arrival
from regwacc.market.known import Market
from regwacc.peers.downloads import Download, downloads_of, history_of
from regwacc.peers.groups import currencies_of_prices
from regwacc.peers.regression import span_of
from sources.errors import BadInput
from sources.prices.currency import currency_code
from sources.prices.padding import frequency_of
from sources.prices.reader import shorten
from warehouse.database import Connection

FEWEST_FOR_FREQUENCY = 12  # fewer days do not show how often a file has prices


def known_currency(given: str) -> str:
    """Return the code of a currency that the user typed, or raise InputError."""
    if code := currency_code(str(given)):
        return code
    raise InputError(f'--currency "{given}": it is not a currency\'s code, such as EUR or GBP.')


def check_against_other_downloads(connection: Connection, arrival: Arrival) -> list[str]:
    """Return warnings on a price file, or raise BadInput if it cannot join the loaded ones."""
    table, receipt = arrival.parsed.table, arrival.receipt
    loaded = downloads_of(Market(connection), table["series"].unique().tolist())
    for name, rows in table.groupby("series", sort=False):
        currency, frequency = rows["currency"].iloc[0], _frequency(pd.DatetimeIndex(rows["day"]))
        for other in (each for each in loaded[name] if each.origin.sha256 != receipt.sha256):
            theirs = other.prices.currency_in(), _frequency(other.prices.closes.index)
            for was, now, how in (theirs[0], currency, "in "), (theirs[1], frequency, ""):
                if was and now and was != now:
                    raise BadInput(
                        f"{receipt.file}: its prices of {name} are {how}{now}, but those in "
                        f"{other.origin.file} are {how}{was}, so the two cannot be joined. Give "
                        f"another name with --as, or first `regwacc withdraw {other.load_id}`."
                    )
    today = f"{receipt.fetched_at:%Y-%m-%d}"
    if (last := table["day"].max()) > today:
        return [f"{receipt.file}: it has prices up to {last}, which has not come. Check its dates."]
    return []


def _frequency(days: pd.DatetimeIndex) -> str:
    return frequency_of(days) if len(days) >= FEWEST_FOR_FREQUENCY else ""


def describe_prices(market: Market, names: Sequence[str]) -> list[str]:
    """Say under which names and in which currency prices are kept, and how their files join."""
    by_currency: dict[str, list[str]] = {}
    for name in names:
        by_currency.setdefault(currencies_of_prices(market)[name], []).append(name)
    lines = [
        f"A group can name {shorten(group)}, in {currency}."
        if currency
        else f"A group can name {shorten(group)}. Warning: no currency is stated, so a share is "
        "assumed to be in that of its index. --currency gives it."
        for currency, group in by_currency.items()
    ]
    for name, downloads in downloads_of(market, names).items():
        lines += _joins(name, downloads) if len(downloads) > 1 else []
    return lines


def _joins(name: str, downloads: list[Download]) -> list[str]:
    days = [day for each in downloads for day in each.prices.closes.index[[0, -1]]]
    history = history_of(downloads, slice(min(days), max(days)), pd.Timedelta(0))
    assert history, "each download has days"
    newest = downloads[0]
    lines = [
        f"{name} has {counted(len(downloads), 'download')}, which cover {span_of(history.closes)}. "
        f"{newest.origin.file} (load {newest.load_id}) ends last, and wins where they overlap."
    ]
    if history.breaks:
        lines.append(
            f"Warning: {name}: two files have no day in common, so the return across them is left "
            f"out, at {listed(day.date() for day in history.breaks)}."
        )
    return lines + [note.for_terminal() for note in history.notes]
