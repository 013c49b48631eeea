"""Convert a share's prices to its index's currency, at the ECB's reference rates."""

from dataclasses import dataclass

import pandas as pd

from regwacc.errors import InputError
from regwacc.market.known import Market, Periods
from regwacc.peers.alignment import HOLIDAY, file_of, is_dated_at_its_close
from regwacc.peers.groups import rates_between


class NoRates(InputError):
    """The exchange rates that a conversion needs are not loaded."""

    def __init__(self, problem: str, advice: str) -> None:
        super().__init__(f"{problem} {advice}")
        self.problem = problem


@dataclass
class Exchange:
    """The rates from a share's currency to an index's."""

    source: str
    target: str
    rates: dict[str, Periods]  # by the name of the ECB's series
    factors: pd.Series  # by day: the units of the target for one of the source

    @classmethod
    def between(cls, market: Market, source: str, target: str) -> "Exchange | None":
        """Return the rates between two currencies, or None if they are one or either is unknown."""
        if not (names := rates_between(source, target)):
            return None
        rates = {name: market.series(name) for name in names.values()}
        per_euro = {code: _by_day(rates[name]) for code, name in names.items()}
        factors: pd.Series = per_euro.get(target, 1.0) / per_euro.get(source, 1.0)
        return cls(source, target, rates, factors.dropna())

    def how_to_pull(self) -> str:
        """Name the command that loads the rates."""
        return f"`regwacc refresh --series {' '.join(self.rates)}` pulls the rates."

    def convert(
        self, closes: pd.DataFrame, frequency: str, share: pd.Series
    ) -> tuple[pd.DataFrame, list[str]]:
        """Convert the column `share`, and return the days that have a rate, with any warning.

        On a day when the ECB is closed, its last rate applies.
        """
        subject = f"{file_of(share)} is in {self.source} and the index in {self.target}"
        if not is_dated_at_its_close(closes["share"], frequency):
            raise InputError(
                f"{subject}, but the dates of its {frequency} prices need not be the days of their "
                "closes, so it is not known which day's rate converts them. Download daily prices."
            )
        factors = self.factors.reindex(closes.index, method="ffill", tolerance=HOLIDAY)
        absent = closes.index[factors.isna()]
        converted = closes.assign(share=closes["share"] * factors).dropna()
        if not len(absent):
            return converted, []
        problem = (
            f"{subject}, and the ECB's rate is not loaded for {len(absent)} of its {len(closes)} "
            f"days, from {absent[0]:%Y-%m-%d} to {absent[-1]:%Y-%m-%d}"
        )
        if len(converted) < len(absent):
            raise NoRates(f"{problem}.", self.how_to_pull())
        return converted, [f"{problem}. Those days are left out."]


def _by_day(rates: Periods) -> pd.Series:
    values = [float(figure.value or 0) for figure in rates.values()]
    return pd.Series(values, pd.to_datetime(list(map(str, rates))), float).sort_index()
