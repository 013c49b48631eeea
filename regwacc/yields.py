"""Yearly averages of monthly rates, and the warnings that go with them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from regwacc.figure import Figure, Lack, Note, mean, missing
from regwacc.market import Market, Periods

OTHER = {"ecb": "oecd", "oecd": "ecb"}
HOW = "`regwacc refresh` pulls it once it is published, and `regwacc import` takes a file."

STALE_AFTER_MONTHS = 4  # a month appears about the middle of the next
STANDSTILL_MONTHS = 12
MONTHLY_GAP_PCT, YEARLY_GAP_PCT = Decimal("0.10"), Decimal("0.02")


def listed(items: Iterable[object]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def spans(years: Sequence[int]) -> str:
    """With three or more in a row as one: `2012 and 2015 to 2019`."""
    runs = [
        [year for _, year in run] for _, run in groupby(enumerate(years), lambda p: p[1] - p[0])
    ]
    return listed(part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if run[2:] else run))


def months_of(series: Periods, year: int) -> list[Figure]:
    return [series[key] for month in range(1, 13) if (key := f"{year}-{month:02}") in series]


def year_average(series: Periods, year: int) -> Figure | None:
    """None unless all twelve months are there."""
    months = months_of(series, year)
    if len(months) < 12:
        return None
    return mean(months).named(
        f"{months[0].series} {year}", series=months[0].series, period=str(year)
    )


def _yield_in(market: Market, country: str, source: str, period: str) -> tuple[str, Figure] | None:
    """The figure, and the publisher that it is from: none for a stated one."""
    published = {name: market.monthly("yield", country, name) for name in (source, OTHER[source])}
    stated = market.stated(f"yield_pct.{country}")
    if len(period) > 4:
        candidates = (*published.items(), ("", stated))
        return next(((name, s[period]) for name, s in candidates if period in s), None)
    year = int(period)
    # A year is never pieced together from two publishers, but own months may fill one's gaps.
    filled = [(name, stated | s) for name, s in published.items() if months_of(s, year)]
    for name, series in (*published.items(), *filled, ("", stated)):
        if average := year_average(series, year):
            return name, average
    return ("", stated[period]) if period in stated else None


def yields_for(market: Market, country: str, source: str, periods: Sequence[str]) -> list[Figure]:
    """A figure for each year or month: the source's, else the other's, else a stated one.

    If any is lacking, the list holds one missing figure that names them all.
    """
    found: dict[str, Figure] = {}
    used: dict[str, list[str]] = {}
    for period in periods:
        if taken_from := _yield_in(market, country, source, period):
            name, found[period] = taken_from
            used.setdefault(name, []).append(period)
    if lacking := [period for period in periods if period not in found]:
        whole = "all twelve months of " if len(lacking[0]) == 4 else ""
        named = spans(list(map(int, lacking))) if whole else listed(lacking)
        text = f"it needs {country}'s 10-year yield for {whole}{named}. {HOW}"
        return [missing(text, lacks=_lacks(market, country, source, lacking))]
    notes = list(_warnings(market, country, source, used))
    for name, taken in used.items():
        if name != source:
            instead = (
                f"the {name.upper()}'s yields" if name else _stated_by(found[p] for p in taken)
            )
            span = f"{taken[0]} to {taken[-1]}" if taken == periods and taken[2:] else listed(taken)
            text = f"for {span}, {instead} stand in for the {source.upper()}'s monthly yields of"
            notes.append(Note("final", text, country))
    *earlier, last = found.values()
    return [*earlier, last.noted(*notes)]


def _lacks(market: Market, country: str, source: str, periods: list[str]) -> Iterator[Lack]:
    """A year that has begun lacks its other months, and any other year its average."""
    series = f"yield_pct.{country.lower()}"
    for period in periods:
        published = (market.monthly("yield", country, name) for name in (source, OTHER[source]))
        begun = next((own for own in published if months_of(own, int(period[:4]))), {})
        known = begun | market.stated(series)
        if len(period) == 4 and months_of(known, int(period)):
            months = (f"{period}-{month:02}" for month in range(1, 13))
            yield from (Lack(series, month) for month in months if month not in known)
        else:
            yield Lack(series, period)


def _stated_by(figures: Iterable[Figure]) -> str:
    origins = (part.origin for figure in figures for part in figure.walk())
    kinds = {origin.publisher.split()[0] for origin in origins if origin}
    return f"{listed(sorted(kinds))} figures"


def _warnings(
    market: Market, country: str, source: str, used: dict[str, list[str]]
) -> Iterable[Note]:
    periods = [period for name, taken in used.items() if name for period in taken]
    for name in filter(None, used):
        series = market.monthly("yield", country, name)
        yield from stale_warning(market, series, max(used[name]))
        yield from standstill_warning(series, used[name])
    ecb, oecd = (market.monthly("yield", country, name) for name in OTHER)
    if said := disagreement(ecb, oecd, periods):
        yield Note("final", f"the ECB and the OECD disagree on {country}: {said}.", warning=True)


def is_stale(last_month: str, today: date) -> bool:
    year, month = map(int, last_month.split("-"))
    return (today.year - year) * 12 + today.month - month > STALE_AFTER_MONTHS


def stale_warning(market: Market, series: Periods, used_to: str) -> Iterable[Note]:
    """A stopped series matters to a set that uses its last year or so, which may be revised."""
    last = max(series)
    if is_stale(last, market.today) and int(used_to[:4]) >= int(last[:4]) - 1:
        origin, name = series[last].origin, series[last].series
        text = f"stale data: the {origin and origin.publisher} has nothing after {last} for"
        yield Note("final", text, name.partition(".")[2].upper(), warning=True)


def standstill_warning(series: Periods, used: Sequence[str]) -> Iterable[Note]:
    """A rate that has not moved for a year is no market's. `used` are years or months."""
    for value, run in groupby(sorted(series), key=lambda month: series[month].value):
        months = list(run)
        if len(months) >= STANDSTILL_MONTHS and any(m.startswith(tuple(used)) for m in months):
            first = series[months[0]]
            text = (
                f"the {first.origin and first.origin.publisher}'s rate stood still at {value} for "
                f"{len(months)} months, from {months[0]} to {months[-1]}, so it may be no market "
                "rate for"
            )
            yield Note("final", text, first.series.partition(".")[2].upper(), warning=True)


def disagreement(ecb: Periods, oecd: Periods, periods: Iterable[str]) -> str:
    """In which of these years or months two publishers differ by more than rounding, or nothing."""
    worst: dict[str, tuple[Decimal, str]] = {}
    for period in periods:
        months = [period] if len(period) > 4 else [f"{period}-{m:02}" for m in range(1, 13)]
        gaps = {m: (ecb[m] - oecd[m]).value or Decimal(0) for m in months if m in ecb and m in oecd}
        if gaps:
            top = max(gaps, key=lambda month: abs(gaps[month]))
            on_average = (
                len(gaps) == 12 and abs(sum(gaps.values(), Decimal(0))) > 12 * YEARLY_GAP_PCT
            )
            if abs(gaps[top]) > MONTHLY_GAP_PCT or on_average:
                worst[period] = abs(gaps[top]), top
    if not worst:
        return ""
    gap, month = max(worst.values())
    where = listed(sorted(worst)) if len(worst) < 5 else f"{len(worst)} years"
    return f"in {where}, most in {month}, by {gap:.2f} points"
