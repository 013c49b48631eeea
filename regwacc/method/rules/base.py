"""The base classes and lookups that all rules share."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, ClassVar

import msgspec

from regwacc.figures.figure import Figure, missing
from regwacc.figures.formulas import Certainty
from regwacc.figures.notes import Kind, MissingFigure, Note
from regwacc.figures.periods import MonthSpan, Period
from regwacc.figures.wording import Advice, CountryCode
from regwacc.market.known import Market, Periods

COUNTS_BACK = "counts years back from the set's own, so it must be a whole number from -60 to 0"
IN_MONTHS = "counts months from January of the set's year, so it must be from -720 to 11"
IS_A_CODE = 'must be a country\'s two-letter code in capitals, such as "DE"'

Offset = Annotated[int, msgspec.Meta(ge=-60, le=0, description=COUNTS_BACK)]
Month = Annotated[int, msgspec.Meta(ge=1, le=12)]
MonthOffset = Annotated[int, msgspec.Meta(ge=-720, le=11, description=IN_MONTHS)]
Places = Annotated[int, msgspec.Meta(ge=0, le=10)]
Country = Annotated[str, msgspec.Meta(pattern=r"^[A-Z]{2}\Z", description=IS_A_CODE)]


def check_order(key: str, span: tuple[int, int]) -> None:
    """Raise ValueError if the first of a pair of years or months is after the second."""
    if span[0] > span[1]:
        raise ValueError(f"{key} = {list(span)} runs backwards; put the earlier first")


def check_window(years: tuple[int, int] | None, months: tuple[int, int] | None) -> None:
    """Raise ValueError unless exactly one of the two is given, and is in order."""
    if bool(years) == bool(months):
        raise ValueError("give either years or months")
    check_order("years" if years else "months", years or months or (0, 0))


def window_of(
    year: int, years: tuple[int, int] | None, months: tuple[int, int] | None
) -> MonthSpan:
    """Return the window that a pair of offsets, in years or else in months, gives for a year."""
    if years:
        return MonthSpan.of_years(year + years[0], year + years[1])
    return MonthSpan.around(year, months or (0, 0))


@dataclass(frozen=True)
class Context:
    """The market, year, bound and other inputs with which a rule is evaluated."""

    market: Market
    year: int  # the year that offsets count from: the set's own, or the first of its period
    bound: str
    country: str  # the method's, for a rule that names none
    input: Callable[[str], Figure]
    optional_input: Callable[[str], Figure | None] = lambda name: None

    def country_or(self, named: str | None) -> CountryCode:
        return CountryCode(named or self.country)


class Rule(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The base class of the rules by which a method defines an input."""

    unit_is_known: ClassVar[bool] = False  # so that a small figure is not taken for a fraction
    cite: str = ""
    reason: str = ""  # the regulator's own paragraph, for the documents
    round: Places | None = None
    round_to: Decimal | None = None  # a step; it is applied before `round`
    certainty: Certainty | None = None

    def figure(self, context: Context) -> Figure:
        """Return the input's figure, before rounding."""
        raise NotImplementedError

    def words(self, context: Context) -> str:
        """Describe the rule for a reader who has not seen the method's file."""
        raise NotImplementedError

    def references(self) -> list[str]:
        """Return the names of the other inputs that the rule uses."""
        return []

    def optional_references(self) -> list[str]:
        """Return the names of the inputs that the rule uses if the method has them."""
        return []

    def last_month(self) -> tuple[int, int] | None:
        """Return the year offset and the month of the newest data that the rule reads."""
        return None

    def window(self, year: int) -> list[Period]:
        """Return the months that the rule reads for a year, if its window rolls with the years."""
        return []


class SpanRule(Rule, frozen=True, kw_only=True):
    """A rule that reads a window of whole months, which rolls with the years."""

    def span(self, year: int) -> MonthSpan:
        """Return the window for a year."""
        raise NotImplementedError

    def window(self, year: int) -> list[Period]:
        return self.span(year).months()

    def last_month(self) -> tuple[int, int]:
        last = self.span(2000).last
        return last.year - 2000, last.month or 12


class YearWindow(Rule, frozen=True, kw_only=True):
    """A rule that reads a range of consecutive years."""

    years: tuple[Offset, Offset]
    round_each: Places | None = None

    def __post_init__(self) -> None:
        check_order("years", self.years)

    def span(self, year: int) -> range:
        return range(year + self.years[0], year + self.years[1] + 1)

    def span_words(self, year: int) -> str:
        years = self.span(year)
        each = "" if self.round_each is None else f", each year rounded to {self.round_each} places"
        return (f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])) + each

    def last_month(self) -> tuple[int, int]:
        return self.years[1], 12


class Edition(Rule, frozen=True, kw_only=True):
    """A rule that reads one edition."""

    year: Offset
    month: Month = 1

    def edition(self, context: Context) -> Period:
        return Period.of(context.year + self.year, self.month)

    def last_month(self) -> tuple[int, int]:
        return self.year, self.month


def newest_by(
    editions: Periods, wanted: str, what: str, how: str, series: str = "", own_series: str = ""
) -> Figure:
    """Return the wanted edition, or else carry forward the newest earlier one, never a later one.

    `own_series` is the series' name in a table of own figures.
    """
    found = max((edition for edition in editions if edition <= wanted), default=None)
    name = (own_series or series).lower()
    lacks = (MissingFigure(name or str(what), wanted, can_be_typed=bool(name)),)
    if found is None:
        note = Kind.NO_EDITION.note(lacks=lacks, what=what, wanted=wanted, advice=Advice(how))
        return missing(note)
    notes = carried(found, wanted, what, how)
    return editions[found].noted(*(note._replace(lacks=lacks) for note in notes))


def carried(found: str, wanted: str, what: str, how: str, series: str = "") -> list[Note]:
    """Return a note that an earlier edition was carried forward, or no note if it was not."""
    if found == wanted:
        return []
    return [Kind.CARRIED.note(series, found=found, what=what, wanted=wanted, advice=Advice(how))]
