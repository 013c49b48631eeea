"""The year, quarter, month or day that a figure refers to, and windows of whole months."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from itertools import groupby
from typing import NamedTuple, Self

from sources.catalogue.series import Frequency

# From the finest to the coarsest, with the name of one period.
UNITS: dict[Frequency, str] = {
    "daily": "day", "monthly": "month", "quarterly": "quarter", "yearly": "year",
}  # fmt: skip
MONTHS_IN: dict[Frequency, int] = {"daily": 1, "monthly": 1, "quarterly": 3, "yearly": 12}


class Period(str):
    """A year (`2020`), quarter (`2020-Q1`), month (`2020-03`) or day (`2020-03-31`).

    It is a string, so it hashes as one, and sorts as one among periods of its frequency.
    """

    year: int
    month: int | None  # a quarter's first
    frequency: Frequency

    def __new__(cls, text: str) -> Self:
        period = super().__new__(cls, text)
        year, *parts = text.split("-")
        period.year, period.month, period.frequency = int(year), None, "yearly"
        if parts and parts[0].startswith("Q"):
            period.month, period.frequency = 3 * int(parts[0][1:]) - 2, "quarterly"
        elif parts:
            period.month, period.frequency = int(parts[0]), "daily" if parts[1:] else "monthly"
        return period

    @classmethod
    def of(cls, year: int, month: int | None = None) -> Self:
        return cls(str(year) if month is None else f"{year}-{month:02}")

    @property
    def is_year(self) -> bool:
        return self.month is None

    @property
    def first_day(self) -> date:
        """The day on which the period starts."""
        if self.frequency == "daily":
            return date.fromisoformat(self)
        return date(self.year, self.month or 1, 1)

    @property
    def last_day(self) -> date:
        """The day on which the period ends."""
        if self.frequency == "daily":
            return self.first_day
        return self.months_later(MONTHS_IN[self.frequency]).first_day - timedelta(days=1)

    def whole_year(self) -> "Period":
        return Period.of(self.year)

    def within(self, frequency: Frequency) -> "Period":
        """Return the month, quarter or year in which this period starts."""
        if frequency == "quarterly":
            return Period(f"{self.year}-Q{((self.month or 1) + 2) // 3}")
        return self.whole_year() if frequency == "yearly" else self.months_later(0)

    def months(self) -> list["Period"]:
        """Return the months of a year or a quarter, or else the one month that this is in."""
        if self.is_year:
            return list(_months_of(self.year))
        return [self.months_later(count) for count in range(MONTHS_IN[self.frequency])]

    def months_later(self, count: int) -> "Period":
        """Return the month `count` months after the one in which this period starts."""
        year, month = divmod(12 * self.year + (self.month or 1) - 1 + count, 12)
        return Period.of(year, month + 1)

    def months_since(self, earlier: "Period") -> int:
        return 12 * (self.year - earlier.year) + (self.month or 1) - (earlier.month or 1)


@cache
def _months_of(year: int) -> tuple[Period, ...]:
    return tuple(Period.of(year, month) for month in range(1, 13))


class MonthSpan(NamedTuple):
    """A window from the start of one month to the end of another."""

    first: Period
    last: Period

    @classmethod
    def of_years(cls, first: int, last: int) -> Self:
        """Return the window of these calendar years."""
        return cls(Period.of(first, 1), Period.of(last, 12))

    @classmethod
    def around(cls, year: int, offsets: tuple[int, int]) -> Self:
        """Return the window of two months that are counted from January of `year`."""
        return cls(*(Period.of(year, 1).months_later(offset) for offset in offsets))

    def months(self) -> list[Period]:
        """Return each month of the window."""
        return months_from(self.first, self.last)

    def periods(self, frequency: Frequency) -> list[Period]:
        """Return the months, quarters or years that the window lies in."""
        return list(dict.fromkeys(month.within(frequency) for month in self.months()))

    def holds(self, period: Period) -> bool:
        """Return whether a period starts in the window."""
        return self.first <= period.months_later(0) <= self.last

    def __str__(self) -> str:
        ends: tuple[object, ...] = self
        if (self.first.month, self.last.month) == (1, 12):
            ends = self.first.year, self.last.year
        return " to ".join(map(str, dict.fromkeys(ends)))


def months_from(first: Period, last: Period) -> list[Period]:
    """Return the months from `first` to `last` inclusive."""
    return [first.months_later(count) for count in range(last.months_since(first) + 1)]


def month_spans(periods: Sequence[Period]) -> str:
    """Format periods with consecutive ones as a range: `2019-03, 2020-01 to 2020-09`."""

    def start_of_run(pair: tuple[int, Period]) -> Period:
        return pair[1].months_later(-pair[0] * MONTHS_IN[pair[1].frequency])

    runs = groupby(enumerate(periods), start_of_run)
    ends = (dict.fromkeys([run[0][1], run[-1][1]]) for run in (list(run) for _, run in runs))
    return ", ".join(map(" to ".join, ends))
