"""Warnings for a monthly rate that is stale, is constant, or differs between publishers."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Kind, Note
from regwacc.figures.periods import Period
from regwacc.figures.wording import SeriesName, listed
from regwacc.market.known import Market, Periods

STALE_AFTER_MONTHS = 4  # a month appears about the middle of the next
STANDSTILL_MONTHS = 12
MONTHLY_GAP_PCT, YEARLY_GAP_PCT = Decimal("0.10"), Decimal("0.02")


def is_stale(last_month: str, today: date) -> bool:
    """Return whether the period after a series' last one, of any frequency, is overdue."""
    months = Period(last_month).months()
    waited = Period.of(today.year, today.month).months_since(months[-1]) - (len(months) - 1)
    return waited > STALE_AFTER_MONTHS


def _publisher(month: Figure) -> str:
    return month.origin.publisher if month.origin else "publisher"


def _country_or_tenor(month: Figure) -> str:
    series = month.series if isinstance(month.series, SeriesName) else SeriesName.of(month.series)
    return series.parts[0] if series.parts else series


def _observed(series: Periods) -> Periods:
    """Return the series without a projection's assumed months."""
    has_assumed = bool(series) and bool(next(reversed(series.values())).op)  # they come last
    return {month: f for month, f in series.items() if not f.op} if has_assumed else series


def stale_warning(market: Market, series: Periods, used_to: str) -> Iterable[Note]:
    """Warn if a series has stopped and the set uses its last year or so, which may be revised."""
    series = _observed(series)
    if not series:
        return
    last = Period(max(series))
    if is_stale(last, market.today) and Period(used_to).year >= last.year - 1:
        figure = series[last]
        yield Kind.STALE.note(_country_or_tenor(figure), publisher=_publisher(figure), last=last)


def standstill_warning(series: Periods, used: Sequence[Period]) -> Iterable[Note]:
    """Warn if the rate was constant for a year or more, since it is then not a market rate."""
    series = _observed(series)
    used_months = {month for period in used for month in period.months()}
    for value, run in groupby(sorted(series), key=lambda month: series[month].value):
        months = list(run)
        if len(months) >= STANDSTILL_MONTHS and used_months.intersection(months):
            figure = series[months[0]]
            yield Kind.STANDSTILL.note(
                _country_or_tenor(figure),
                publisher=_publisher(figure),
                value=value,
                count=len(months),
                first=months[0],
                last=months[-1],
            )


def disagreement(ecb: Periods, oecd: Periods, periods: Iterable[str]) -> str:
    """Describe the periods in which two publishers differ by more than rounding, or return ""."""
    ecb, oecd = _observed(ecb), _observed(oecd)
    worst: dict[str, tuple[Decimal, str]] = {}
    for period in periods:
        shared = [month for month in Period(period).months() if month in ecb and month in oecd]
        gaps = {
            month: (ecb[month].value or 0) - (oecd[month].value or Decimal(0)) for month in shared
        }
        if not gaps:
            continue
        widest = max(gaps, key=lambda month: abs(gaps[month]))
        yearly_gap = abs(sum(gaps.values(), Decimal(0))) / 12 if len(gaps) == 12 else 0
        if abs(gaps[widest]) > MONTHLY_GAP_PCT or yearly_gap > YEARLY_GAP_PCT:
            worst[period] = abs(gaps[widest]), widest
    if not worst:
        return ""
    gap, month = max(worst.values())
    where = listed(sorted(worst)) if len(worst) < 5 else f"{len(worst)} years"
    return f"in {where}, most in {month}, by {gap:.2f} points"
