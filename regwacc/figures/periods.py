"""The year or month that a figure refers to."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Self


class Period(str):
    """A year (`2020`) or month (`2020-03`). It is a string, so it sorts and hashes as one."""

    year: int
    month: int | None

    def __new__(cls, text: str) -> Self:
        period = super().__new__(cls, text)
        year, _, month = text.partition("-")
        period.year, period.month = int(year), int(month) if month else None
        return period

    @classmethod
    def of(cls, year: int, month: int | None = None) -> Self:
        return cls(str(year) if month is None else f"{year}-{month:02}")

    @property
    def is_year(self) -> bool:
        return self.month is None

    def whole_year(self) -> "Period":
        return Period.of(self.year)

    def months(self) -> list["Period"]:
        """Return the twelve months of a year, or just the month itself."""
        return list(_months_of(self.year)) if self.is_year else [self]

    def months_later(self, count: int) -> "Period":
        """Return the month `count` months after this one, or after a year's January."""
        year, month = divmod(12 * self.year + (self.month or 1) - 1 + count, 12)
        return Period.of(year, month + 1)

    def months_since(self, earlier: "Period") -> int:
        return 12 * (self.year - earlier.year) + (self.month or 1) - (earlier.month or 1)


@cache
def _months_of(year: int) -> tuple[Period, ...]:
    return tuple(Period.of(year, month) for month in range(1, 13))


def months_from(first: Period, last: Period) -> list[Period]:
    """Return the months from `first` to `last` inclusive."""
    return [first.months_later(count) for count in range(last.months_since(first) + 1)]


def month_spans(months: Sequence[Period]) -> str:
    """Format months with consecutive ones as a range: `2019-03, 2020-01 to 2020-09`."""
    runs = groupby(enumerate(months), lambda pair: pair[1].months_later(-pair[0]))
    ends = (dict.fromkeys([run[0][1], run[-1][1]]) for run in (list(run) for _, run in runs))
    return ", ".join(map(" to ".join, ends))
