"""A view of the market with future yields assumed or later months hidden. It is never stored."""

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Kind
from regwacc.figures.periods import Period, months_from
from regwacc.figures.wording import CountryCode, SeriesName, observed
from regwacc.market.known import Market, Periods
from regwacc.market.yields import months_of, published_yields


class Assumed(Market):
    """A market that knows the yields up to `until`, and to which `assume` adds later months."""

    def __init__(self, real: Market, until: Period | None = None) -> None:
        vars(self).update(vars(real))  # so that what was read once is not read again
        self.real, self.until = real, until
        self.assumed: dict[tuple[str, str], Periods] = {}  # by country and publisher
        self._yields: dict[tuple[str, str], Periods] = {}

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
        if self.until is None:
            return series
        return {p: figure for p, figure in series.items() if _end(figure.when) <= self.until}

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
    return Period.of(period.year, 12) if period.is_year else period
