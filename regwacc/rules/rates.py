"""Rules that read monthly rates."""

from typing import Annotated, Literal

import msgspec

from regwacc.figure import Figure, Lack, Note, mean, missing
from regwacc.ratings import EURO_SINCE, notch
from regwacc.rules.base import Context, Country, Edition, Offset, Window
from regwacc.rules.spreads import country_rating
from regwacc.yields import HOW, listed, stale_warning, standstill_warning, year_average, yields_for

Source = Literal["ecb", "oecd"]


class YieldWindow(Window, frozen=True, kw_only=True):
    source: Source

    def average(self, context: Context, country: str) -> Figure:
        years = [str(year) for year in self.span(context.year)]
        found = yields_for(context.market, country, self.source, years)
        return mean([figure.rounded(self.round_each) for figure in found])


class YieldAverage(YieldWindow, frozen=True, kw_only=True):
    country: Country | None = None

    def figure(self, context: Context) -> Figure:
        return self.average(context, self.country or context.country)

    def words(self, context: Context) -> str:
        return (
            f"The mean of the yearly averages of {self.country or context.country}'s 10-year "
            f"government bond yield ({self.source.upper()}) for {self.span_words(context.year)}"
        )


class YieldMonth(Edition, frozen=True, kw_only=True):
    source: Source
    country: Country | None = None

    def figure(self, context: Context) -> Figure:
        country = self.country or context.country
        return yields_for(context.market, country, self.source, [self.edition(context)])[0]

    def words(self, context: Context) -> str:
        return (
            f"{self.country or context.country}'s 10-year government bond yield "
            f"({self.source.upper()}) in {self.edition(context)}"
        )


class EuriborAverage(Window, frozen=True, kw_only=True):
    tenor: Literal["1M", "3M", "6M", "12M"]

    def figure(self, context: Context) -> Figure:
        series = context.market.monthly("euribor", self.tenor)
        years = {year: year_average(series, year) for year in self.span(context.year)}
        if lacking := [year for year, figure in years.items() if figure is None]:
            text = f"it needs {self.tenor} EURIBOR for all of {listed(lacking)}. {HOW}"
            lacks = [
                Lack(f"{self.tenor} EURIBOR", str(year), can_be_typed=False) for year in lacking
            ]
            return missing(text, lacks=lacks)
        average = mean([figure.rounded(self.round_each) for figure in years.values() if figure])
        return average.noted(
            *stale_warning(context.market, series, str(max(years))),
            *standstill_warning(series, list(map(str, years))),
        )

    def words(self, context: Context) -> str:
        return (
            f"The mean of {self.tenor} EURIBOR's yearly averages for "
            f"{self.span_words(context.year)}"
        )


class PeerSpread(YieldWindow, frozen=True, kw_only=True):
    """The peers are listed, or are the countries within some notches of the country's rating."""

    over: Country
    peers: Annotated[tuple[Country, ...], msgspec.Meta(max_length=50)] = ()
    within_notches: Annotated[int, msgspec.Meta(ge=0)] | None = None
    currency: Literal["EUR"] | None = None
    rating_year: Offset | None = None  # whose January's ratings count
    country: Country | None = None

    def __post_init__(self) -> None:
        Window.__post_init__(self)
        by_rating = [self.within_notches, self.currency, self.rating_year]
        if by_rating.count(None) != (3 if self.peers else 0):
            raise ValueError("give either peers, or within_notches, currency and rating_year")

    def figure(self, context: Context) -> Figure:
        peers, notes = (list(self.peers), []) if self.peers else self._by_rating(context)
        if not peers:
            return Figure(None, notes=notes)
        average = mean([self.average(context, peer) for peer in peers])
        return (average - self.average(context, self.over)).noted(*notes)

    def _by_rating(self, context: Context) -> tuple[list[str], list[Note]]:
        country = self.country or context.country
        wanted = f"{context.year + (self.rating_year or 0)}-01"
        edition, own, notes = country_rating(context, country, wanted)
        if own is None:
            return [], notes
        ratings, first_year = context.market.ratings()[edition], self.span(context.year)[0]
        peers = {
            code: rating
            for code, (rating, _) in sorted(ratings.items())
            if code not in (country, self.over)
            and EURO_SINCE.get(code, 9999) <= first_year
            and (theirs := notch(rating)) is not None
            and abs(theirs - own) <= (self.within_notches or 0)
        }
        if not peers:
            text = f"no euro country is known to be rated near {country} in {edition}. {HOW}"
            return [], [*notes, Note("missing", text)]
        text = f"the peers are {listed(f'{code} ({rating})' for code, rating in peers.items())}"
        if ratings[country][1].publisher == "bundled":
            text += f", chosen among the {len(ratings)} bundled ratings"
        return list(peers), [*notes, Note("final", f"{text}.")]

    def words(self, context: Context) -> str:
        peers = listed(self.peers) if self.peers else (
            f"the euro countries rated within {self.within_notches} notch of "
            f"{self.country or context.country}"
        )  # fmt: skip
        return (
            f"The mean 10-year yield ({self.source.upper()}) of {peers}, less {self.over}'s, "
            f"for {self.span_words(context.year)}"
        )

    def last_month(self) -> tuple[int, int]:
        return max((self.years[1], 12), (-99 if self.rating_year is None else self.rating_year, 1))
