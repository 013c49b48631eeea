"""Rules that read any series, at any frequency."""

from decimal import Decimal
from typing import Annotated

import msgspec

from regwacc.errors import InputError
from regwacc.figures.figure import Figure, missing
from regwacc.figures.notes import Kind
from regwacc.figures.periods import MonthSpan, Period
from regwacc.figures.wording import Phrase
from regwacc.market.windows import Series, series_name
from regwacc.method.rules.base import (
    Context,
    Month,
    MonthOffset,
    Offset,
    SpanRule,
    check_order,
    check_window,
    window_of,
)


class SeriesRule(SpanRule, frozen=True, kw_only=True):
    """A rule that reads a window of one series: the catalogue's, a declared one or the user's."""

    series: Annotated[str, msgspec.Meta(pattern=r"\S", description="must be a series' name")]


class WindowAverage(SeriesRule, frozen=True, kw_only=True):
    """The mean of every observation in a window of years or of months."""

    years: tuple[Offset, Offset] | None = None
    months: tuple[MonthOffset, MonthOffset] | None = None

    def __post_init__(self) -> None:
        check_window(self.years, self.months)

    def span(self, year: int) -> MonthSpan:
        return window_of(year, self.years, self.months)

    def figure(self, context: Context) -> Figure:
        return Series(context.market, self.series).average(self.span(context.year))

    def words(self, context: Context) -> str:
        name, window = series_name(self.series), str(self.span(context.year))
        return Phrase("The mean of {name} over {window}", name=name, window=window)


class Latest(SeriesRule, frozen=True, kw_only=True):
    """The last observation of a period that ends by the end of a month."""

    year: Offset
    month: Month

    def span(self, year: int) -> MonthSpan:
        month = Period.of(year + self.year, self.month)
        return MonthSpan(month, month)

    def figure(self, context: Context) -> Figure:
        return Series(context.market, self.series).latest(self.span(context.year).last)

    def words(self, context: Context) -> str:
        name, month = series_name(self.series), self.span(context.year).last
        return Phrase("The latest value of {name} by the end of {month}", name=name, month=month)


class Growth(SeriesRule, frozen=True, kw_only=True):
    """The compounded yearly growth of an index over a window of years, in per cent."""

    years: tuple[Offset, Offset]

    def __post_init__(self) -> None:
        check_order("years", self.years)

    def span(self, year: int) -> MonthSpan:
        """Return the window, with the year before it from which the growth is measured."""
        return MonthSpan.of_years(year + self.years[0] - 1, year + self.years[1])

    def figure(self, context: Context) -> Figure:
        series, window = Series(context.market, self.series), self.span(context.year)
        if why := series.why_incomplete(window):
            return missing(why)
        start, end = (series.average(MonthSpan.of_years(p.year, p.year)) for p in window)
        if any(figure.value is not None and figure.value <= 0 for figure in (start, end)):
            raise InputError(f"growth needs an index above zero, and {self.series} is not.")
        years = window.last.year - window.first.year
        growth = ((end / start) ** (Figure(Decimal(1)) / years) - 1) * 100
        sources = {part.origin.citation for part in growth.walk() if part.origin}
        return growth.noted(Kind.MIXED_INDEX.note(name=series.name)) if len(sources) > 1 else growth

    def words(self, context: Context) -> str:
        first, last = self.span(context.year)
        return Phrase(
            "The yearly growth of {name}, compounded, from its mean in {first} to its mean in "
            "{last}",
            name=series_name(self.series),
            first=first.year,
            last=last.year,
        )
