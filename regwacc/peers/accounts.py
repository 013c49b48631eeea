"""A company's gearing and tax rate over a window, from the user's own figures."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from regwacc.errors import did_you_mean
from regwacc.figures.figure import Figure, mean, missing, plain
from regwacc.figures.notes import Kind, MissingFigure, Note
from regwacc.figures.periods import MonthSpan, Period
from regwacc.figures.wording import Advice, PeerLabel, counted, listed, observed
from regwacc.market.known import Market
from regwacc.market.windows import LONGEST_GAP, not_ended_notes
from regwacc.peers.groups import ACCOUNTS, GEARING, MARKET_VALUE, NET_DEBT, TAX, is_account

Dated = dict[date, Figure]  # by the last day of each figure's period, in order

USUAL_GEARING_PCT = 1, 90  # beyond these, the debt and the equity may be in different units


class Accounts:
    """The companies' accounts within one window."""

    def __init__(self, market: Market, companies: Sequence[str], window: MonthSpan) -> None:
        self.market, self.window = market, window
        self.first, self.last = window.first.first_day, window.last.last_day
        self.figures: dict[str, Figure] = market.cache.setdefault(("accounts", window), {})
        market.read_own([f"{kind}.{company}" for company in companies for kind in ACCOUNTS])

    def gearing(self, company: str) -> Figure:
        """Return the mean of a company's gearing over the dates in the window."""
        if (label := PeerLabel(GEARING, company)) not in self.figures:
            self.figures[label] = self._gearing(company, label)
        return self.figures[label]

    def tax(self, company: str) -> Figure | None:
        """Return a company's own tax rate, or None if it has none up to the window's end."""
        rates = {day: rate for day, rate in self._dated(TAX, company).items() if day <= self.last}
        if not rates:
            return None
        if (label := PeerLabel(TAX, company)) not in self.figures:
            inside, newest = list(self._inside(rates).values()), rates[max(rates)]
            carried = Kind.TAX_CARRIED.note(company, period=newest.period, window=str(self.window))
            self.figures[label] = _mean_of(inside or [newest], label, [] if inside else [carried])
        return self.figures[label]

    def notes_on_tax(self, company: str) -> list[Note]:
        """Return a note if a company's own tax rates all come after the window."""
        is_unused = self._dated(TAX, company) and self.tax(company) is None
        return [Kind.TAX_TOO_LATE.note(company, window=str(self.window))] if is_unused else []

    def _dated(self, kind: str, company: str) -> Dated:
        """Return an account by date. Of two periods that end on one day, the later load wins."""
        figures = self.market.series(f"{kind}.{company}").values()
        in_order = sorted(figures, key=lambda f: (f.when.last_day, _loaded(f)))
        return {figure.when.last_day: figure for figure in in_order}

    def _clashes(self, company: str) -> Iterator[Note]:
        """Warn where two periods that end on one day, such as 2021 and 2021-12, differ."""
        for kind in GEARING, NET_DEBT, MARKET_VALUE:
            used = self._inside(self._dated(kind, company))
            for other in self.market.series(f"{kind}.{company}").values():
                figure = used.get(day := other.when.last_day, other)
                if figure.value != other.value and figure.origin and other.origin:
                    yield Kind.ACCOUNTS_CLASH.note(
                        name=figure.series, value=plain(figure.value), period=figure.period,
                        file=figure.origin.file, other=plain(other.value),
                        other_period=other.period, other_file=other.origin.file, day=day,
                    )  # fmt: skip

    def _inside(self, dated: Dated) -> Dated:
        return {day: figure for day, figure in dated.items() if self.first <= day <= self.last}

    def _gearing(self, company: str, label: PeerLabel) -> Figure:
        debts, notes = self._inside(self._dated(NET_DEBT, company)), []
        if gearings := self._inside(self._dated(GEARING, company)):
            notes += [Kind.GEARING_OVER_DEBT.note(company)] if debts else []
        else:
            values = self._dated(MARKET_VALUE, company)
            pairs = {day: (debt, _value_on(day, values)) for day, debt in debts.items()}
            gearings = {day: _ratio(label, d, e) for day, (d, e) in pairs.items() if e}
            if unpaired := [debt.period for debt, value in pairs.values() if not value]:
                notes.append(Kind.NO_MARKET_VALUE.note(name=company, periods=listed(unpaired)))
        if not gearings:
            return Figure(None, label, notes=[self._absent(company), *notes])
        notes += [*self._on_dates(company, gearings), *_on_sizes(company, gearings)]
        notes += self._clashes(company)
        return _mean_of(list(gearings.values()), label, notes)

    def _absent(self, company: str) -> Note:
        lacks = self._year_ends(company, self.window)
        known = {name.partition(".")[2] for name in self.market.stated_names() if is_account(name)}
        if company not in known and (hint := did_you_mean(company, sorted(known))):
            return Kind.MISSPELT_ACCOUNTS.note(lacks=lacks, name=company, hint=Advice(hint))
        return Kind.NO_GEARING.note(company, lacks, window=str(self.window))

    def _year_ends(self, company: str, gap: MonthSpan) -> list[MissingFigure]:
        months = [month for month in gap.months() if month.month == 12] or [gap.last]
        return [MissingFigure(f"{GEARING}.{company}", month) for month in months]

    def _on_dates(self, company: str, gearings: Dated) -> Iterator[Note]:
        dated = [Period.of(day.year, day.month) for day in gearings]
        edges = self.window.first.months_later(-1), *dated, self.window.last.months_later(1)
        for before, after in pairwise(edges):
            if after.months_since(before) > 12:
                gap = MonthSpan(before.months_later(1), after.months_later(-1))
                yield Kind.ACCOUNTS_GAP.note(company, self._year_ends(company, gap), gap=str(gap))
        used = [part for figure in gearings.values() for part in figure.walk() if part.origin]
        if any(figure.when.is_year for figure in used):
            yield Kind.ACCOUNTS_BY_YEAR.note(company)
        yield from not_ended_notes(used)


def _loaded(figure: Figure) -> datetime:
    return (figure.origin and figure.origin.fetched_at) or datetime.min


def _value_on(day: date, values: Dated) -> Figure | None:
    """Return the market value on a day or, as that may be a holiday, on one just before it."""
    days = (day - timedelta(days=count) for count in range(LONGEST_GAP))
    return next((values[earlier] for earlier in days if earlier in values), None)


def _ratio(label: PeerLabel, debt: Figure, value: Figure) -> Figure:
    """Return g = 100 · D / (D + E) for one date."""
    whole, on_that_date = debt + value, observed(label, debt.period)
    if min(value.value or 0, whole.value or 0) <= 0:
        note = Kind.IMPOSSIBLE_ACCOUNTS.note(
            name=label.subject, period=debt.period, debt=plain(debt.value), value=plain(value.value)
        )
        return missing(note).named(on_that_date)
    return (debt * 100 / whole).named(
        on_that_date, how="100 × net debt / (net debt + market value)"
    )


def _on_sizes(company: str, gearings: Dated) -> Iterator[Note]:
    low, high = USUAL_GEARING_PCT
    for day, figure in gearings.items():
        if figure.value and not low <= figure.value <= high:
            yield Kind.ODD_GEARING.note(name=company, value=plain(figure.value, 2), day=day)
            return


def _mean_of(figures: list[Figure], label: PeerLabel, notes: list[Note]) -> Figure:
    how = f"The mean over {counted(len(figures), 'date')}" if figures[1:] else "As on its one date"
    return mean(figures).named(label, notes=notes, how=how)
