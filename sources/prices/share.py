"""One company's or index's closing prices, as one file gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

from sources.errors import BadInput

PriceColumn = Literal["adjusted", "close"]

COLUMNS: tuple[PriceColumn, ...] = ("adjusted", "close")  # in the order of preference
NEARLY_ALL = 0.95  # the share of a window's days that a column needs, to be chosen over the other
MOST_LINES = 10
NEVER = pd.Timestamp("1900-01-01")


class NotPositive(NamedTuple):
    """A price of zero or less, which is left out of the closes."""

    day: pd.Timestamp
    column: PriceColumn
    line: int
    message: str


@dataclass
class Prices:
    """The closes of one company or index in one file."""

    name: str
    file: str
    closes: pd.DataFrame  # the columns `adjusted` and `close` by day, with NaN where there is none
    currencies: "pd.Series | str" = ""  # one code, or one for each day; empty if it is not known
    also_named: str = ""  # the ticker in a file that is named after its one company
    where: str = ""  # the file and sheet, for messages
    not_positive: list[NotPositive] = field(default_factory=list)

    def names(self) -> list[str]:
        """Return its names in lower case: that of its column or file, and any ticker."""
        return [name.lower() for name in (self.name, self.also_named) if name]

    def last_day(self) -> pd.Timestamp:
        """Return the last day with a price, or with one that was left out."""
        return max([*self.closes.index[-1:], *(x.day for x in self.not_positive)], default=NEVER)

    def series(self, column: PriceColumn) -> pd.Series:
        """Return one column under the company's name, with its file in `attrs`."""
        series = self.closes[column].dropna().rename(self.name)
        series.attrs = {"file": self.file, "adjusted": column == "adjusted"}
        if self.also_named:
            series.attrs["also_named"] = self.also_named
        return series

    def best_column(self, days: slice) -> PriceColumn:
        """Return the column that has nearly all of these days, or else the one with more."""
        return column_for([self], days) or max(COLUMNS, key=self.closes.loc[days].count().get)

    def checked_series(self, days: slice = slice(None)) -> pd.Series:
        """Return the column that suits these days. Raise BadInput if it has a bad price there."""
        column = self.best_column(days)
        first, last = days.start or pd.Timestamp.min, days.stop or pd.Timestamp.max
        bad = [x for x in self.not_positive if x.column == column and first <= x.day <= last]
        lines = [f"line {x.line}: {x.message}; a price is above zero" for x in bad]
        if len(lines) == 1:
            raise BadInput(f"{self.where}, {lines[0]}.")
        if lines:
            rest = [f"and {len(lines) - MOST_LINES} more"] if lines[MOST_LINES:] else []
            heading = f"{self.where}: {len(lines)} bad rows."
            raise BadInput("\n  ".join([heading, *lines[:MOST_LINES], *rest]))
        return self.series(column)

    def currency_in(self, days: slice = slice(None)) -> str:
        """Return the currency of these days' prices, or raise BadInput if they have several."""
        if isinstance(self.currencies, str):
            return self.currencies
        stated = self.currencies.loc[days]
        first_days = stated[stated != ""].drop_duplicates()
        if len(first_days) > 1:
            each = " and ".join(
                f"in {code} from {day:%Y-%m-%d}" for day, code in first_days.items()
            )
            raise BadInput(
                f"{self.where}: the prices of {self.name} are {each}. Convert them to one currency."
            )
        return str(next(iter(first_days), ""))


def column_for(downloads: Sequence[Prices], days: slice) -> PriceColumn | None:
    """Return the column that has nearly all of these days, preferring the adjusted close, or None.

    With no prices on these days, all the days decide.
    """
    tables = [download.closes.loc[days] for download in downloads]
    if not any(map(len, tables)):
        tables = [download.closes for download in downloads]
    known = tables[0] if len(tables) == 1 else pd.concat(tables).groupby(level=0).first()
    return next((c for c in COLUMNS if known[c].count() >= NEARLY_ALL * len(known) > 0), None)
