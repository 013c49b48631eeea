"""A country's bond yield for a year or a month, from the first source that has it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from regwacc.figures.figure import Figure, mean, missing
from regwacc.figures.notes import Kind, MissingFigure, Note
from regwacc.figures.periods import Period, month_spans
from regwacc.figures.wording import CountryCode, Phrase, listed, observed, spans
from regwacc.market.known import Market, Periods
from regwacc.market.rate_warnings import disagreement, stale_warning, standstill_warning
from regwacc.market.windows import not_ended_notes

OTHER = {"ecb": "oecd", "oecd": "ecb"}
NO_PUBLISHER = ""  # an own or a bundled figure


def months_of(series: Periods, year: int) -> list[Figure]:
    return [series[month] for month in Period.of(year).months() if month in series]


def year_average(series: Periods, year: int) -> Figure | None:
    """Return the mean of a year's months, or None unless all twelve are present."""
    months = months_of(series, year)
    if len(months) < 12:
        return None
    name, period = months[0].series, Period.of(year)
    return mean(months).named(observed(name, period), series=name, period=period)


def published_yields(market: Market, country: str, source: str) -> dict[str, Periods]:
    """Return a country's monthly yields by publisher, with `source` first."""
    return {name: market.monthly("yield", country, name) for name in (source, OTHER[source])}


def _yield_in(
    market: Market, country: str, source: str, period: Period
) -> tuple[str, Figure] | None:
    """Return the publisher and the figure for one period, or None if no source has it."""
    published = published_yields(market, country, source)
    own = market.own_or_bundled(f"yield_pct.{country}")
    if not period.is_year:
        candidates = (*published.items(), (NO_PUBLISHER, own))
        return next(((name, s[period]) for name, s in candidates if period in s), None)
    # A year is never pieced together from two publishers, but own months may fill one's gaps.
    filled = ((name, own | s) for name, s in published.items() if months_of(s, period.year))
    for name, series in chain(published.items(), filled, [(NO_PUBLISHER, own)]):
        if average := year_average(series, period.year):
            return name, average
    return (NO_PUBLISHER, own[period]) if period in own else None


def yields_for(market: Market, country: str, source: str, periods: Sequence[str]) -> list[Figure]:
    """Return a yield for each period: from `source`, the other publisher, or own or bundled data.

    If any period is missing, the list holds a single missing figure that names them all.
    """
    wanted = [Period(period) for period in periods]
    figures: dict[Period, Figure] = {}
    used: dict[str, list[Period]] = {}
    for period in wanted:
        if taken_from := _yield_in(market, country, source, period):
            publisher, figures[period] = taken_from
            used.setdefault(publisher, []).append(period)
    if absent := [period for period in wanted if period not in figures]:
        return [missing(_missing_note(market, country, source, absent))]
    notes = list(_warnings(market, country, used))
    notes += not_ended_notes(part for figure in figures.values() for part in figure.walk())
    for publisher, taken in used.items():
        if publisher != source:
            is_whole_window = taken == wanted and len(taken) > 2
            note = Kind.OTHER_YIELDS.note(
                CountryCode(country),
                periods=f"{taken[0]} to {taken[-1]}" if is_whole_window else _named(taken),
                instead=_describe_source(publisher, (figures[period] for period in taken)),
                source=source.upper(),
            )
            notes.append(note)
    *earlier, last = figures.values()
    return [*earlier, last.noted(*notes)]


def _named(periods: list[Period]) -> str:
    return listed(periods) if periods[0].is_year else month_spans(periods)


def _missing_note(market: Market, country: str, source: str, periods: list[Period]) -> Note:
    lacks, code = _missing_figures(market, country, source, periods), CountryCode(country)
    if periods[0].is_year:
        years = spans([period.year for period in periods])
        return Kind.NO_YEARLY_YIELD.note(lacks=lacks, country=code, years=years)
    return Kind.NO_MONTHLY_YIELD.note(lacks=lacks, country=code, months=month_spans(periods))


def _missing_figures(
    market: Market, country: str, source: str, periods: list[Period]
) -> Iterator[MissingFigure]:
    """Yield the missing months of a partly known year, or else the whole period."""
    series = f"yield_pct.{country.lower()}"
    for period in periods:
        published = published_yields(market, country, source).values()
        begun = next((months for months in published if months_of(months, period.year)), {})
        known = begun | market.own_or_bundled(series)
        if months_of(known, period.year):
            yield from (
                MissingFigure(series, month) for month in period.months() if month not in known
            )
        else:
            yield MissingFigure(series, period)


def _describe_source(publisher: str, figures: Iterable[Figure]) -> Phrase:
    if publisher != NO_PUBLISHER:
        return Phrase("the {publisher}'s yields", publisher=publisher.upper())
    origins = (part.origin for figure in figures for part in figure.walk())
    kinds = {origin.publisher.split()[0] for origin in origins if origin}
    return Phrase("{kinds} figures", kinds=listed(sorted(kinds)))


def _warnings(market: Market, country: str, used: dict[str, list[Period]]) -> Iterator[Note]:
    published = {name: taken for name, taken in used.items() if name != NO_PUBLISHER}
    for publisher, taken in published.items():
        series = market.monthly("yield", country, publisher)
        yield from stale_warning(market, series, max(taken))
        yield from standstill_warning(series, taken)
    ecb, oecd = published_yields(market, country, "ecb").values()
    if how := disagreement(ecb, oecd, [period for taken in published.values() for period in taken]):
        yield Kind.PUBLISHERS_DISAGREE.note(country=CountryCode(country), how=how)
