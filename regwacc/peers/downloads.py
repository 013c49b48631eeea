"""Read a company's downloads from the warehouse, and join them into one history of prices.

A vendor restates all past adjusted closes after each dividend or split, so two downloads of one
share are on different scales. The one that ends later wins, and the other is rescaled to it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regwacc.figures.figure import Origin
from regwacc.figures.notes import Kind, Note
from regwacc.figures.wording import Advice
from regwacc.market.known import Market
from sources.prices.share import COLUMNS, PriceColumn, Prices, column_for

PRICE_FILE = "price file"  # the publisher in the origin of a download
# The usual gap between two files' returns on their common days. Rounding to a cent gives less.
MOST_DISAGREEMENT, FEWEST_COMPARED = 0.003, 5
ODD_DAY, LARGEST_DIVIDEND = 0.01, 0.1  # the same for a single day
CLOSES = """
SELECT series, max(load_id), max(currency), list(day ORDER BY day) AS days,
    list(coalesce(adjusted, 'NaN') ORDER BY day), list(coalesce(close, 'NaN') ORDER BY day)
FROM prices_at_entry(?) WHERE series IN (SELECT unnest(?)) GROUP BY series, download
"""


class Download(NamedTuple):
    """One company's prices from one loaded file."""

    prices: Prices
    origin: Origin
    load_id: int


# A download that gives closes, with its column and the days that are taken from it.
Part = tuple[Download, PriceColumn, pd.DatetimeIndex]


@dataclass
class History:
    """A company's closes on one scale, as far as its downloads can be joined."""

    closes: pd.Series
    breaks: list[pd.Timestamp] = field(default_factory=list)  # the scale changes on these days
    parts: list[Part] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def downloads_of(market: Market, names: Sequence[str]) -> dict[str, list[Download]]:
    """Return each name's downloads, starting with the one that ends last or was loaded last."""
    known: dict[str, list[Download]] = market.cache.setdefault("downloads", {})
    if market.connection and (unread := [name for name in names if name not in known]):
        loads = market.connection.execute("SELECT load_id, origin, sha256, fetched_at FROM loads")
        origins = {load_id: Origin(PRICE_FILE, "", *trace) for load_id, *trace in loads.fetchall()}
        table = market.connection.execute(CLOSES, [market.entry, unread]).df()
        known |= {name: [] for name in unread}
        for name, load_id, currency, days, *columns in table.itertuples(index=False):
            closes = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)), pd.DatetimeIndex(days))
            origin = origins[load_id]
            prices = Prices(name, origin.file, closes, currency)
            known[name].append(Download(prices, origin, int(load_id)))
        for name in unread:
            known[name].sort(key=lambda x: (x.prices.closes.index[-1], x.load_id), reverse=True)
    return {name: known.get(name, []) for name in names}


def history_of(downloads: Sequence[Download], days: slice, margin: pd.Timedelta) -> History | None:
    """Join the downloads that have any of these days, or return None if none has.

    The closes go on for `margin` on each side. Nothing beyond the days chooses the column.
    """
    if not (downloads := [each for each in downloads if len(each.prices.closes.loc[days])]):
        return None
    shared = column_for([each.prices for each in downloads], days)
    waiting = []
    for each in downloads:
        column = shared or each.prices.best_column(days)
        closes = each.prices.closes[column].loc[days.start - margin : days.stop + margin].dropna()
        if len(closes.loc[days]):
            waiting.append(History(closes, parts=[(each, column, closes.index)]))
    stretches = []
    while waiting:
        stretch = waiting.pop(0)
        while overlapping := next((x for x in waiting if len(_common_days(stretch, x))), None):
            waiting = [other for other in waiting if other is not overlapping]
            stretch = _joined(stretch, overlapping, days)
        stretches.append(stretch)
    history = _end_to_end(stretches)
    history.closes = history.closes.rename(downloads[0].prices.name)
    return history


def _common_days(first: History, second: History) -> pd.DatetimeIndex:
    return first.closes.index.intersection(second.closes.index)


def _joined(winner: History, other: History, days: slice) -> History:
    """Add the days that only `other` has, each rescaled at the next day that both have."""
    common = _common_days(winner, other)
    scales = winner.closes[common] / other.closes[common]
    added = other.closes.drop(common)
    nearest = np.minimum(common.searchsorted(added.index), len(common) - 1)
    closes = pd.concat([winner.closes, added * scales.to_numpy()[nearest]]).sort_index()
    [(download, column, _)] = other.parts
    doubts = _on_the_join(winner.parts[0], other.parts[0], scales, len(added.loc[days]) > 0, days)
    parts = [*winner.parts, (download, column, added.index)]
    return History(closes, [], parts, [*winner.notes, *doubts])


def _on_the_join(
    winner: Part, other: Part, scales: pd.Series, is_used: bool, days: slice
) -> Iterator[Note]:
    """Compare two downloads by `scales`, the ratio of their closes on each day that both have."""
    (newer, column, _), (older, other_column, _) = winner, other
    about: dict[str, Any] = {
        "name": newer.prices.name,
        "older": older.origin.file,
        "newer": newer.origin.file,
    }
    gaps = np.log(scales).diff().abs().dropna()
    usual = gaps.median() if len(gaps) >= FEWEST_COMPARED else 0
    # A plain close differs from an adjusted one by each dividend.
    limit = max(ODD_DAY, 10 * usual) if column == other_column else LARGEST_DIVIDEND
    if usual > MOST_DISAGREEMENT:
        yield Kind.FILES_OF_TWO_SHARES.note(**about)
    elif len(odd := gaps[gaps > limit].loc[days]):
        day = odd.index[0].date()
        yield Kind.FILES_DISAGREE.note(**about, day=day, load=Advice(str(newer.load_id)))
    elif is_used and not len(gaps) and scales.iloc[0] != 1:
        day, factor = scales.index[0].date(), f"{scales.iloc[0]:.4g}"
        yield Kind.JOINED_AT_ONE_DAY.note(**about, day=day, factor=factor)


def _end_to_end(stretches: Sequence[History]) -> History:
    """Put together stretches that have no day in common, with a break wherever they meet."""
    if len(stretches) == 1:
        return stretches[0]
    numbered = [x.closes.to_frame("close").assign(stretch=n) for n, x in enumerate(stretches)]
    table = pd.concat(numbered).sort_index()
    return History(
        table["close"],
        list(table.index[1:][np.diff(table["stretch"]) != 0]),
        [part for stretch in stretches for part in stretch.parts],
        [note for stretch in stretches for note in stretch.notes],
    )
