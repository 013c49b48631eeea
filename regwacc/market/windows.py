"""What a series of any frequency gives for a window: its mean, or its latest value."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

from regwacc.errors import did_you_mean
from regwacc.figures.figure import Figure, mean, missing
from regwacc.figures.notes import Kind, MissingFigure, Note
from regwacc.figures.periods import MONTHS_IN, UNITS, MonthSpan, Period, month_spans
from regwacc.figures.wording import Advice, PublishedName, SeriesName, counted, observed
from regwacc.market.known import Market
from sources.catalogue.names import caution_on, publisher_of
from sources.catalogue.series import Frequency
from sources.tables import units

LONGEST_GAP = 10  # days in a row that a daily series may have no value for
MOST_GAPS_NAMED = 5
ONE_DAY = timedelta(days=1)


def series_name(name: str) -> str:
    """Return a series' name as a term, which a report gives in words."""
    return PublishedName(name) if publisher_of(name) else SeriesName.of(name)


def had_not_ended(figure: Figure) -> bool:
    """Return whether an observation was loaded before its period had ended."""
    loaded = figure.origin and figure.origin.fetched_at
    return bool(
        loaded and figure.when.year >= loaded.year and figure.when.last_day >= loaded.date()
    )


def not_ended_notes(figures: Iterable[Figure]) -> list[Note]:
    """Return a note on those of one series' observations that were loaded before they had ended."""
    early = [figure for figure in figures if had_not_ended(figure)]
    if not early:
        return []
    periods = " to ".join(dict.fromkeys([early[0].period, early[-1].period]))
    return [Kind.NOT_ENDED.note(name=early[0].series, periods=periods)]


def gaps_in(days: Sequence[date], first: date, last: date, longest: int = LONGEST_GAP) -> list[str]:
    """Describe each stretch from `first` to `last` that is too long without one of the `days`."""
    return [
        f"{before + ONE_DAY} to {after - ONE_DAY}"
        for before, after in pairwise([first - ONE_DAY, *days, last + ONE_DAY])
        if (after - before).days - 1 > longest
    ]


def _is_uneven(figures: Sequence[Figure], window: MonthSpan) -> bool:
    """Return whether a month of the window has more than three times the values of another."""
    if figures[0].when.frequency != "daily":
        return False
    counts = Counter(figure.period[:7] for figure in figures)
    by_month = [counts[month] for month in window.months()]
    return max(by_month) > 3 * min(by_month)


class Series:
    """One series of a market, as the rules read it."""

    def __init__(self, market: Market, name: str) -> None:
        self.market, self.name, self.values = market, series_name(name), market.series(name)

    def frequency_in(self, window: MonthSpan | None = None) -> Frequency:
        """Return the finest frequency in a window, or else in the whole series."""
        periods = [figure.when for figure in self.values.values()]
        inside = [period for period in periods if window and window.holds(period)]
        found = {period.frequency for period in inside or periods}
        return next((frequency for frequency in UNITS if frequency in found), "monthly")

    def inside(self, window: MonthSpan) -> list[Figure]:
        """Return the observations of the window's frequency that start in it, in order."""
        frequency = self.frequency_in(window)
        periods = (figure.when for figure in self.values.values())
        found = (p for p in periods if p.frequency == frequency and window.holds(p))
        return [self.values[period] for period in sorted(found)]

    def why_incomplete(self, window: MonthSpan) -> Note | None:
        """Return a note on what the window is missing, or None if it is complete."""
        if not self.values:
            return self._absent(str(window), [])
        frequency, inside = self.frequency_in(window), self.inside(window)
        if frequency == "daily":
            days = [figure.when.first_day for figure in inside]
            gaps = gaps_in(days, window.first.first_day, window.last.last_day)
            named = ", ".join(gaps[:MOST_GAPS_NAMED])
            if len(gaps) > MOST_GAPS_NAMED:
                named += f" and {counted(len(gaps) - MOST_GAPS_NAMED, 'more gap')}"
            return self._absent(named, []) if gaps else None
        periods = window.periods(frequency)
        if len(periods) * MONTHS_IN[frequency] != len(window.months()):
            return Kind.CUTS_A_PERIOD.note(
                name=self.name,
                frequency=frequency,
                window=str(window),
                units=f"{UNITS[frequency]}s",
            )
        absent = [period for period in periods if period not in self.values]
        return self._absent(month_spans(absent), absent) if absent else None

    def average(self, window: MonthSpan) -> Figure:
        """Return the mean of every observation in a window, which must be complete."""
        if why := self.why_incomplete(window):
            return missing(why)
        inside = self.inside(window)
        average = mean(inside)
        if len(inside) > 1:
            average = average.named(observed(self.name, str(window)), series=self.name)
        notes = list(self._notes(inside, window.last))
        if sum(window.holds(figure.when) for figure in self.values.values()) > len(inside):
            notes.append(
                Kind.OTHER_FREQUENCY.note(name=self.name, frequency=inside[0].when.frequency)
            )
        if _is_uneven(inside, window):
            notes.append(Kind.UNEVEN_DAYS.note(name=self.name))
        return average.noted(*notes)

    def latest(self, month: Period) -> Figure:
        """Return the observation that is due by the end of a month."""
        frequency = self.frequency_in(MonthSpan(month.months_later(-11), month))
        if frequency == "daily":
            days = [str(month.last_day - count * ONE_DAY) for count in range(LONGEST_GAP)]
            due = next((day for day in days if day in self.values), None)
            if due is None:
                return missing(self._absent(f"one of the days from {days[-1]} to {days[0]}", []))
        else:
            due = month.months_later(1 - MONTHS_IN[frequency]).within(frequency)
            if due not in self.values:
                return missing(self._absent(due, [due]))
        return self.values[due].noted(*self._notes([self.values[due]], month))

    def _absent(self, periods: str, can_be_typed: Sequence[Period]) -> Note:
        if publisher_of(self.name):
            advice = f"`regwacc refresh --series {self.name}` pulls it once it is published."
            lacks = [MissingFigure(self.name, periods, can_be_typed=False)]
        else:
            hint = "" if self.values else did_you_mean(self.name, self.market.stated_names())
            advice = f"`regwacc import FILE --as {self.name}` loads it. {hint}".strip()
            lacks = [MissingFigure(self.name, period) for period in can_be_typed]
        return Kind.NO_OBSERVATIONS.note(
            lacks=lacks, name=self.name, periods=periods, advice=Advice(advice)
        )

    def _notes(self, used: Sequence[Figure], last_month: Period) -> Iterator[Note]:
        yield from not_ended_notes(used)
        last, end = used[-1], last_month.last_day
        loaded = last.origin and last.origin.fetched_at
        is_cut_short = last.when.frequency == "daily" and loaded and loaded.date() <= end
        if is_cut_short and last.period == max(self.values) and last.when.last_day < end:
            yield Kind.WINDOW_WAS_OPEN.note(name=self.name, last=last.period, end=end)
        if not publisher_of(self.name):
            by_period = {figure.period: float(figure.value or 0) for figure in used}
            for doubt in units.doubts_on_series(self.name, by_period):
                yield Kind.UNIT_IN_DOUBT.note(doubt=doubt.removesuffix("."))
        elif caution := caution_on(self.name):
            yield Kind.ON_A_SERIES.note(caution=caution)
