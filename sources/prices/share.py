"""One company's or index's closing prices, as one file gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

from sources.errors import BadInput
from sources.tables.problems import refusal

PriceColumn = Literal["adjusted", "close"]

COLUMNS: tuple[PriceColumn, ...] = ("adjusted", "close")  # in the order of preference
NEARLY_ALL = 0.95  # the share of a window's days that a column needs, to be chosen over the other
NEVER = pd.Timestamp("1900-01-01")


class BadPrice(NamedTuple):
    """A price that is left out of the closes, and that refuses any window that it is in."""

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
    not_positive: list[BadPrice] = field(default_factory=list)
    unreadable: list[BadPrice] = field(default_factory=list)

    def names(self) -> list[str]:
        """Return its names in lower case: that of its column or file, and any ticker."""
        return [name.lower() for name in (self.name, self.also_named) if name]

    def last_day(self) -> pd.Timestamp:
        """Return the last day with a price, or with one that was left out."""
        left_out = (bad.day for bad in (*self.not_positive, *self.unreadable))
        return max([*self.closes.index[-1:], *left_out], default=NEVER)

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
        problems: dict[int, list[str]] = {}
        for found, rule in (self.unreadable, ""), (self.not_positive, "; a price is above zero"):
            for bad in (bad for bad in found if bad.column == column and is_within(bad.day, days)):
                problems.setdefault(bad.line, []).append(bad.message + rule)
        if problems:
            raise refusal(self.where, problems)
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


def is_within(day: pd.Timestamp, days: slice) -> bool:
    return bool((days.start or day) <= day <= (days.stop or day))


def column_for(downloads: Sequence[Prices], days: slice) -> PriceColumn | None:
    """Return the column that has nearly all of these days, preferring the adjusted close, or None.

    With no prices on these days, all the days decide.
    """
    tables = [download.closes.loc[days] for download in downloads]
    if not any(map(len, tables)):
        tables = [download.closes for download in downloads]
    known = tables[0] if len(tables) == 1 else pd.concat(tables).groupby(level=0).first()
    return next((c for c in COLUMNS if known[c].count() >= NEARLY_ALL * len(known) > 0), None)
