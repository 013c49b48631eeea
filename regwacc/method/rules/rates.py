"""Rules that read monthly rates."""

from typing import Annotated, Literal

import msgspec

from regwacc.figures.figure import Figure, mean, missing
from regwacc.figures.notes import Kind, MissingFigure, Note
from regwacc.figures.periods import MonthSpan, Period
from regwacc.figures.wording import CountryCode, Listing, Phrase, listed
from regwacc.market.rate_warnings import stale_warning, standstill_warning
from regwacc.market.ratings import EURO_SINCE, notch
from regwacc.market.yields import year_average, yields_for
from regwacc.method.rules.base import (
    Context,
    Country,
    Edition,
    MonthOffset,
    Offset,
    Rule,
    YearWindow,
    check_order,
)
from regwacc.method.rules.spreads import country_rating

Source = Literal["ecb", "oecd"]


class YieldWindow(YearWindow, frozen=True, kw_only=True):
    source: Source

    def average(self, context: Context, country: str) -> Figure:
        years = [Period.of(year) for year in self.span(context.year)]
        yields = yields_for(context.market, country, self.source, years)
        return mean([figure.rounded(self.round_each) for figure in yields])


class YieldAverage(YieldWindow, frozen=True, kw_only=True):
    country: Country | None = None

    def window(self, year: int) -> list[Period]:
        return MonthSpan.of_years(year + self.years[0], year + self.years[1]).months()

    def figure(self, context: Context) -> Figure:
        return self.average(context, self.country or context.country)

    def words(self, context: Context) -> str:
        return Phrase(
            "The mean of the yearly averages of {country}'s 10-year government bond yield "
            "({source}) for {years}",
            country=context.country_or(self.country),
            source=self.source.upper(),
            years=self.span_words(context.year),
        )


class YieldMonth(Edition, frozen=True, kw_only=True):
    source: Source
    country: Country | None = None

    def window(self, year: int) -> list[Period]:
        return [Period.of(year + self.year, self.month)]

    def figure(self, context: Context) -> Figure:
        country = self.country or context.country
        return yields_for(context.market, country, self.source, [self.edition(context)])[0]

    def words(self, context: Context) -> str:
        return Phrase(
            "{country}'s 10-year government bond yield ({source}) in {month}",
            country=context.country_or(self.country),
            source=self.source.upper(),
            month=self.edition(context),
        )


class YieldMonths(Rule, frozen=True, kw_only=True):
    """The mean yield over a window of months.

    Months are counted from January of the set's year, so -1 is the December before.
    """

    source: Source
    months: tuple[MonthOffset, MonthOffset]
    country: Country | None = None

    def __post_init__(self) -> None:
        check_order("months", self.months)

    def window(self, year: int) -> list[Period]:
        return MonthSpan.around(year, self.months).months()

    def figure(self, context: Context) -> Figure:
        country = context.country_or(self.country)
        return mean(yields_for(context.market, country, self.source, self.window(context.year)))

    def words(self, context: Context) -> str:
        window = self.window(context.year)
        return Phrase(
            "The mean of {country}'s 10-year government bond yield ({source}) over the {count} "
            "months from {first} to {last}",
            country=context.country_or(self.country),
            source=self.source.upper(),
            count=len(window),
            first=window[0],
            last=window[-1],
        )

    def last_month(self) -> tuple[int, int]:
        offset, month = divmod(self.months[1], 12)
        return offset, month + 1


class EuriborAverage(YearWindow, frozen=True, kw_only=True):
    tenor: Literal["1M", "3M", "6M", "12M"]

    def figure(self, context: Context) -> Figure:
        series = context.market.monthly("euribor", self.tenor)
        years = {year: year_average(series, year) for year in self.span(context.year)}
        if absent := [year for year, figure in years.items() if figure is None]:
            lacks = [
                MissingFigure(f"{self.tenor} EURIBOR", str(year), can_be_typed=False)
                for year in absent
            ]
            return missing(
                Kind.NO_EURIBOR.note(lacks=lacks, tenor=self.tenor, years=listed(absent))
            )
        average = mean([figure.rounded(self.round_each) for figure in years.values() if figure])
        return average.noted(
            *stale_warning(context.market, series, str(max(years))),
            *standstill_warning(series, list(map(Period.of, years))),
        )

    def words(self, context: Context) -> str:
        return (
            f"The mean of {self.tenor} EURIBOR's yearly averages for "
            f"{self.span_words(context.year)}"
        )


class PeerSpread(YieldWindow, frozen=True, kw_only=True):
    """The spread of peer countries' mean yield over a base country's.

    The peers are either listed, or are the countries within some notches of the country's rating.
    """

    over: Country
    peers: Annotated[tuple[Country, ...], msgspec.Meta(max_length=50)] = ()
    within_notches: Annotated[int, msgspec.Meta(ge=0)] | None = None
    currency: Literal["EUR"] | None = None
    rating_year: Offset | None = None  # the year whose January ratings are used
    country: Country | None = None

    def __post_init__(self) -> None:
        YearWindow.__post_init__(self)
        by_rating = [
            key is not None for key in (self.within_notches, self.currency, self.rating_year)
        ]
        is_valid = not any(by_rating) if self.peers else all(by_rating)
        if not is_valid:
            raise ValueError("give either peers, or within_notches, currency and rating_year")

    def figure(self, context: Context) -> Figure:
        peers, notes = (list(self.peers), []) if self.peers else self._by_rating(context)
        if not peers:
            return Figure(None, notes=notes)
        average = mean([self.average(context, peer) for peer in peers])
        return (average - self.average(context, self.over)).noted(*notes)

    def _by_rating(self, context: Context) -> tuple[list[str], list[Note]]:
        country = context.country_or(self.country)
        wanted = Period.of(context.year + (self.rating_year or 0), 1)
        edition, own_notch, notes = country_rating(context, country, wanted)
        if own_notch is None:
            return [], notes
        ratings, first_year = context.market.ratings()[edition], self.span(context.year)[0]
        peers = {
            code: rating
            for code, (rating, _) in sorted(ratings.items())
            if code not in (country, self.over)
            and EURO_SINCE.get(code, 9999) <= first_year
            and (peer_notch := notch(rating)) is not None
            and abs(peer_notch - own_notch) <= (self.within_notches or 0)
        }
        if not peers:
            return [], [*notes, Kind.NO_PEERS.note(country=country, edition=edition)]
        named = Listing(
            Phrase("{country} ({rating})", country=CountryCode(code), rating=rating)
            for code, rating in peers.items()
        )
        if ratings[country][1].publisher == "bundled":
            return list(peers), [*notes, Kind.BUNDLED_PEERS.note(peers=named, count=len(ratings))]
        return list(peers), [*notes, Kind.PEERS.note(peers=named)]

    def words(self, context: Context) -> str:
        peers: str = Phrase(
            "the euro countries rated within {notches} notch of {country}",
            notches=self.within_notches,
            country=context.country_or(self.country),
        )
        if self.peers:
            peers = Listing(map(CountryCode, self.peers))
        return Phrase(
            "The mean 10-year yield ({source}) of {peers}, less {over}'s, for {years}",
            source=self.source.upper(),
            peers=peers,
            over=CountryCode(self.over),
            years=self.span_words(context.year),
        )

    def last_month(self) -> tuple[int, int]:
        last_yield = self.years[1], 12
        return last_yield if self.rating_year is None else max(last_yield, (self.rating_year, 1))
