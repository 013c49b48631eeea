"""A company's equity beta over a window, as a figure that names its returns and its price files."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pandas as pd

from regwacc.errors import InputError, did_you_mean
from regwacc.figures.figure import Figure, missing
from regwacc.figures.notes import Kind, MissingFigure, Note
from regwacc.figures.periods import MonthSpan
from regwacc.figures.wording import Advice, PeerLabel, Phrase, Worded, listed
from regwacc.market.known import Market
from regwacc.peers.downloads import History, downloads_of, history_of
from regwacc.peers.exchange import Exchange, NoRates
from regwacc.peers.groups import currencies_of_prices
from regwacc.peers.regression import (
    INDEX_R_SQUARED,
    MARGIN,
    PERIODS,
    Regression,
    Window,
    regress,
    span_of,
)

ENOUGH_RETURNS = 0.75  # the share of a window's returns that gives a provisional beta
# The days in a row without a price that still count as covered, by how often there are prices.
LONGEST_GAP = {"daily": 14, "weekly": 14, "monthly": 35}
WEEKDAYS_A_YEAR = 261


class EquityBetas:
    """The equity betas against one index, over one window."""

    def __init__(self, market: Market, index: str, window: MonthSpan, frequency: str) -> None:
        self.market, self.index, self.months = market, index, window
        self.window = Window(frequency, start=window.first.first_day, end=window.last.last_day)
        self.days = self.window.days(pd.Timestamp.max)
        self.expected = _expected_returns(self.days, frequency)
        self.figures: dict[str, Figure] = market.cache.setdefault((index, window, frequency), {})
        self._histories: dict[str, History | None] = {}
        self._closes: dict[str, list[Figure]] = {}
        self._exchanges: dict[tuple[str, str], Exchange | None] = {}

    def of(self, companies: list[str]) -> list[Figure]:
        """Return each company's equity beta. One that its prices do not give is missing."""
        downloads_of(self.market, [self.index, *companies])  # in one query
        for company in companies:
            if company not in self.figures:
                self.figures[company] = self._beta(company)
        return [self.figures[company] for company in companies]

    def _history(self, name: str) -> History | None:
        if name not in self._histories:
            downloads = downloads_of(self.market, [name])[name]
            self._histories[name] = history_of(downloads, self.days, MARGIN)
        return self._histories[name]

    def _beta(self, company: str) -> Figure:
        label = PeerLabel("equity_beta", company)
        share, index = self._history(company), self._history(self.index)
        if not (share and index):
            absent = (name for name in (company, self.index) if not self._history(name))
            return Figure(None, label, notes=map(self._no_prices, absent))
        exchange = self._exchange(company)
        breaks = [day for day in (*share.breaks, *index.breaks) if self._is_inside(day)]
        try:
            regression = regress(share.closes, index.closes, self.window, exchange, breaks)
        except InputError as error:
            problem = Worded(
                str(error), error.problem if isinstance(error, NoRates) else str(error)
            )
            return missing(Kind.NO_REGRESSION.note(problem=problem)).named(label)
        if why := self._why_unusable(company, regression, exchange):
            return missing(why).named(label)
        returns, fit, span = regression.returns, regression.fit, span_of(regression.aligned.closes)
        count = Figure(
            Decimal(len(returns.days)),
            PeerLabel("returns", company),
            op="count",
            parents=[
                *self._files(company),
                *self._files(self.index),
                *_rates(exchange, regression),
            ],
            returns=returns,
            how=f"{returns.frequency.capitalize()} returns from {span}",
        )
        return Figure(
            Decimal(repr(fit.beta)),
            label,
            op="slope",
            parents=[count],
            notes=self._notes(company, regression, exchange),
            how=f"The slope of its returns on those of {self.index}, with a standard error of "
            f"{fit.standard_error:.3f} and an R² of {fit.r_squared:.3f}",
        )

    def _is_inside(self, day: pd.Timestamp) -> bool:
        return bool(self.days.start < day <= self.days.stop)

    def _exchange(self, company: str) -> Exchange | None:
        currencies = currencies_of_prices(self.market)
        if (pair := (currencies[company], currencies[self.index])) not in self._exchanges:
            self._exchanges[pair] = Exchange.between(self.market, *pair)
        return self._exchanges[pair]

    def _no_prices(self, name: str) -> Note:
        lacks = [MissingFigure(f"the prices of {name}", str(self.months), can_be_typed=False)]
        known = currencies_of_prices(self.market)
        if name not in known and (hint := did_you_mean(name, known)):
            return Kind.MISSPELT_COMPANY.note(lacks=lacks, name=name, hint=Advice(hint))
        return Kind.NO_PRICES.note(name, lacks, window=str(self.months))

    def _why_unusable(
        self, company: str, regression: Regression, exchange: Exchange | None
    ) -> Note | None:
        if regression.fit.r_squared > INDEX_R_SQUARED:
            return Kind.IS_THE_INDEX.note(name=company, index=self.index)
        found = len(regression.moves)
        if regression.returns.frequency != self.window.frequency:
            return Kind.PRICES_TOO_COARSE.note(
                name=company,
                index=self.index,
                found=regression.returns.frequency,
                wanted=self.window.frequency,
            )
        if found < ENOUGH_RETURNS * self.expected:
            return self._part_of_the_window(Kind.TOO_FEW_RETURNS, company, regression, exchange)
        return None

    def _part_of_the_window(
        self, kind: Kind, company: str, regression: Regression, exchange: Exchange | None
    ) -> Note:
        """Return a note that names what does not cover the window, and the days that it misses."""
        longest, days = LONGEST_GAP[regression.aligned.frequency], {}
        for name in company, self.index:
            history = self._history(name)
            days[f"the prices of {name}"] = history and history.closes.loc[self.days].index
        if exchange:
            days[f"the ECB's rates for {exchange.source}"] = exchange.factors.loc[self.days].index
        short = {what: gaps for what in days if (gaps := self._gaps(days[what], longest))}
        common = self._gaps(regression.aligned.closes.index, longest)
        short = short or {f"trades of both {company} and {self.index}": common or "some days"}
        advice = "`regwacc import FILE --prices` loads more prices."
        if exchange and any(what.startswith("the ECB") for what in short):
            advice += f" {exchange.how_to_pull()}"
        return kind.note(
            lacks=[MissingFigure(what, gaps, can_be_typed=False) for what, gaps in short.items()],
            name=company,
            found=len(regression.moves),
            expected=self.expected,
            frequency=self.window.frequency,
            absent=listed(f"{what} for {gaps}" for what, gaps in short.items()),
            advice=Advice(advice),
        )

    def _gaps(self, days: pd.DatetimeIndex, longest: int) -> str:
        """Describe the stretches of the window with no price for more than `longest` days."""
        day = np.timedelta64(1, "D")
        edges = np.concatenate(
            [[self.days.start - day], days, [self.days.stop + day]], dtype="M8[D]", casting="unsafe"
        )
        starts = np.flatnonzero(np.diff(edges) > (longest + 1) * day)
        gaps = [f"{edges[place] + day} to {edges[place + 1] - day}" for place in starts]
        return ", ".join(gaps[:3]) + (f" and {len(gaps) - 3} more" if gaps[3:] else "")

    def _files(self, name: str) -> list[Figure]:
        """Return a figure for each file that gives prices in the window: how many it gives."""
        if name not in self._closes:
            history = self._history(name)
            self._closes[name] = [
                Figure(
                    Decimal(len(inside)),
                    _counted_label(
                        "adjusted closes" if column == "adjusted" else "closes", name, inside
                    ),
                    origin=download.origin,
                    notes=self.market.warnings_on(download.origin),
                )
                for download, column, days in (history.parts if history else ())
                if len(inside := days[days.slice_indexer(self.days.start, self.days.stop)])
            ]
        return self._closes[name]

    def _notes(
        self, company: str, regression: Regression, exchange: Exchange | None
    ) -> Iterator[Note]:
        closes, longest = regression.aligned.closes, LONGEST_GAP[regression.aligned.frequency]
        if self._gaps(closes.index, longest):
            yield self._part_of_the_window(Kind.PART_OF_THE_RETURNS, company, regression, exchange)
        yield from (Kind.ON_PRICES.note(doubt=text) for text in regression.warnings)
        for name in company, self.index:
            yield from self._on_history(name)
        currencies = currencies_of_prices(self.market)
        source, target = currencies[company], currencies[self.index]
        if exchange:
            yield Kind.CONVERTED.note(company, source=source, target=target)
        elif not source:
            assumed = f"{self.index}'s, {target}" if target else f"the same as {self.index}'s"
            yield Kind.CURRENCY_ASSUMED.note(company, assumed=assumed)
        elif not target:
            yield Kind.INDEX_CURRENCY_ASSUMED.note(company, index=self.index, currency=source)

    def _on_history(self, name: str) -> Iterator[Note]:
        history = self._history(name)
        assert history, "it has a regression"
        yield from history.notes
        currency = currencies_of_prices(self.market)[name]
        for download, _, days in history.parts:
            if currency and len(days) and not download.prices.currency_in():
                file = download.origin.file
                yield Kind.FILE_CURRENCY_ASSUMED.note(name, file=file, currency=currency)
        for day in filter(self._is_inside, history.breaks):
            yield Kind.NOT_JOINED.note(name=name, day=day.date())
        if name != self.index and any(column == "close" for _, column, _ in history.parts):
            yield Kind.PLAIN_CLOSES.note(name)
        loaded = max(x.origin.fetched_at or pd.Timestamp.max for x, _, _ in history.parts)
        if loaded.date() <= self.days.stop.date():
            last = history.closes.index[-1].date()
            yield Kind.WINDOW_WAS_OPEN.note(name=name, last=last, end=self.window.end)


def _expected_returns(days: slice, frequency: str) -> int:
    """Return how many returns a share that trades throughout has in a window."""
    weekdays = pd.date_range(days.start, days.stop)
    weekdays = weekdays[weekdays.day_of_week < 5]
    code, periods_a_year = PERIODS[frequency]
    if frequency == "daily":
        return int(len(weekdays) * periods_a_year / WEEKDAYS_A_YEAR)
    return int(weekdays.to_period(code).nunique()) - 1


def _counted_label(what: str, name: str, days: pd.DatetimeIndex) -> Phrase:
    return Phrase(
        "{what} of {name}, {span}",
        "number of {what} of {name}, {span}",
        what=what,
        name=name,
        span=f"{days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}",
    )


def _rates(exchange: Exchange | None, regression: Regression) -> Iterator[Figure]:
    """Yield a figure for each file of exchange rates that is used: how many days it gives."""
    if exchange is None:
        return
    days = regression.aligned.closes.index
    first, last = f"{exchange.factors.loc[: days[0]].index[-1]:%Y-%m-%d}", f"{days[-1]:%Y-%m-%d}"
    for rates in exchange.rates.values():
        used = [rates[day] for day in sorted(rates) if first <= day <= last]
        for origin in dict.fromkeys(rate.origin for rate in used):
            own = [rate for rate in used if rate.origin == origin]
            label = _counted_label(
                "days", own[0].series, pd.to_datetime([str(r.period) for r in own])
            )
            yield Figure(Decimal(len(own)), label, origin=origin, series=own[0].series)
