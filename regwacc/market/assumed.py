"""A view of the market with future values assumed or later months hidden. It is never stored."""

from datetime import date, timedelta

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Kind
from regwacc.figures.periods import MonthSpan, Period, months_from
from regwacc.figures.wording import CountryCode, SeriesName, observed
from regwacc.market.known import Market, Periods
from regwacc.market.windows import had_not_ended
from regwacc.market.yields import months_of, published_yields


class Assumed(Market):
    """A market that knows the yields up to `until`, and to which `assume` adds later months."""

    def __init__(self, real: Market, until: Period | None = None) -> None:
        vars(self).update(vars(real))  # so that what was read once is not read again
        self.real, self.until = real, until
        self.assumed: dict[tuple[str, str], Periods] = {}  # by country and publisher
        self._yields: dict[tuple[str, str], Periods] = {}
        self.held_until = 0  # the last year up to which any other series keeps its newest value
        self._held: dict[tuple[str, int], Periods] = {}

    def monthly(self, measure: str, code: str, source: str = "ecb") -> Periods:
        if measure != "yield":
            return self.real.monthly(measure, code, source)
        if (code, source) not in self._yields:
            self._yields[code, source] = self._known(self.real.monthly(measure, code, source))
        return self._yields[code, source]

    def own_or_bundled(self, series: str) -> Periods:
        figures = self.real.own_or_bundled(series)
        return self._known(figures) if SeriesName.of(series).family == "yield_pct" else figures

    def _known(self, series: Periods) -> Periods:
        """Leave out what comes after `until`, and what was loaded before its period had ended."""
        return {
            period: figure
            for period, figure in series.items()
            if not had_not_ended(figure) and not (self.until and _end(figure.when) > self.until)
        }

    def series(self, name: str) -> Periods:
        if (key := (name, self.held_until)) not in self._held:
            known = self._held[key] = self._known(self.real.series(name))
            if newest := self.newest_of(name):
                note = Kind.ASSUMED.note()
                for period in _periods_after(newest.when, self.held_until):
                    label = observed(newest.series, period)
                    known[period] = newest.named(
                        label, series=newest.series, period=period, notes=[note]
                    )
        return self._held[key]

    def newest_of(self, name: str) -> Figure | None:
        """Return the newest known observation of a series, or None if it has none."""
        known = self._known(self.real.series(name)).values()
        return max(known, key=lambda figure: figure.when.last_day, default=None)

    def newest(self, country: str, source: str) -> Figure | None:
        """Return the newest month from a publisher or the user, preferring `source` on a tie."""
        own = self.own_or_bundled(f"yield_pct.{country}")
        candidates = list(published_yields(self, country, source).values())
        candidates.append({period: f for period, f in own.items() if not f.when.is_year})
        return max((s[max(s)] for s in candidates if s), key=lambda f: f.period, default=None)

    def known_until(self, country: str, source: str, by_year: bool) -> Period | None:
        """Return the newest known month. With `by_year`, own and bundled yearly averages count."""
        if (newest := self.newest(country, source)) is None:
            return None
        own = self.own_or_bundled(f"yield_pct.{country}").values() if by_year else ()
        return max([newest.when, *(_end(figure.when) for figure in own)])

    def assume(
        self, country: str, source: str, level: Figure, last_year: int, by_year: bool
    ) -> None:
        """Assume `level` for each unknown month, from the newest known year to `last_year`.

        The assumed months are added to the publisher that has more of that newest year.
        """
        newest = self.newest(country, source)
        assert newest, "the caller has checked"
        year, own = newest.when.year, self.own_or_bundled(f"yield_pct.{country}")
        published = published_yields(self, country, source)
        fuller = max(published, key=lambda name: len(months_of(published[name], year)))
        series, note = SeriesName("yield_pct", CountryCode(country)), Kind.ASSUMED.note()
        self.assumed[country, fuller] = {
            month: level.named(observed(series, month), series=series, period=month, notes=[note])
            for month in months_from(Period.of(year, 1), Period.of(max(last_year, year), 12))
            if not (month in published[fuller] or month in own)
            if not (by_year and month.whole_year() in own)
        }
        self._yields[country, fuller] = published[fuller] | self.assumed[country, fuller]

    def is_assumed(self, country: str, month: Period) -> bool:
        return any(month in months for (code, _), months in self.assumed.items() if code == country)


def _end(period: Period) -> Period:
    return period.months()[-1]


def _periods_after(newest: Period, last_year: int) -> list[Period]:
    """Return the periods from after `newest` to the end of a year. Of days, they are weekdays."""
    if newest.frequency != "daily":
        window = MonthSpan(_end(newest).months_later(1), Period.of(last_year, 12))
        return window.periods(newest.frequency)
    count = (date(max(last_year, 1), 12, 31) - newest.last_day).days
    days = (newest.last_day + timedelta(days=later) for later in range(1, count + 1))
    return [Period(str(day)) for day in days if day.weekday() < 5]
