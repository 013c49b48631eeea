"""The rule that averages January betas."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Any, Literal

import msgspec

from regwacc.errors import did_you_mean
from regwacc.figures.figure import Figure, mean, missing
from regwacc.figures.notes import GET_EDITIONS, Kind, MissingFigure
from regwacc.figures.periods import Period
from regwacc.figures.wording import Listing, Phrase, SeriesName, listed, spans
from regwacc.market.known import Periods
from regwacc.method.rules.base import Context, YearWindow
from regwacc.method.rules.spreads import skipped_values, unknown_series

FEWEST_YEARS = 3
# The January of the first file in Damodaran's archive; betaEurope11 is that of 2012.
FIRST_EDITIONS = {"europe": 2012}
VARIANTS = {
    "with_tax": "unlevered beta",
    "no_tax": "beta unlevered without tax",
    "cash_corrected": "unlevered beta corrected for cash",
}


class BetaAverage(YearWindow, frozen=True, kw_only=True):
    """The mean January beta of one of Damodaran's industries, or of a bundled or own series."""

    series: str = ""
    region: str = ""
    industry: str = ""
    unlever: Literal["with_tax", "no_tax", "cash_corrected"] = "with_tax"
    enough_years: Annotated[int, msgspec.Meta(ge=1)] | None = None
    carry: bool = False
    from_series_start: bool = False  # years before the region's first edition are not required

    def __post_init__(self) -> None:
        YearWindow.__post_init__(self)
        industry_keys = [self.region, self.industry]
        is_valid = not any(industry_keys) if self.series else all(industry_keys)
        if not is_valid:
            raise ValueError("give either series, or region and industry")
        if self.series and self.unlever != "with_tax":
            raise ValueError("unlever goes with an industry; a series is taken as it is")
        if (self.enough_years or 0) > len(self.span(0)):
            raise ValueError("enough_years is more than the window has")

    def editions(self, context: Context) -> Periods:
        if self.series:
            return context.market.own_or_bundled(self.series)
        return context.market.betas(self.region, self.industry, self.unlever)

    def figure(self, context: Context) -> Figure:
        average = self._average(context)
        if not self.series:
            return average
        used = [part.when for part in average.walk() if part.period]
        return average.noted(*skipped_values(context, self.series, used, self.span(context.year)))

    def _average(self, context: Context) -> Figure:
        editions, wanted = self.editions(context), self.span(context.year)
        if not editions:
            return self._unknown(context)
        years, slide = self._januaries(editions, wanted)
        window = range(wanted.start - slide, wanted.stop - slide)
        betas = [years[year].rounded(self.round_each) for year in window if year in years]
        absent = [year for year in wanted if year not in years]
        if not absent:
            return mean(betas)
        lacks, more = self._missing_figures(absent), self._how_to_supply(context, absent)
        count: dict[str, Any] = {"found": len(betas), "wanted": len(window)}
        if len(betas) < min(FEWEST_YEARS, self.enough_years or len(window)):
            return missing(
                Kind.TOO_FEW_BETAS.note(lacks=lacks, **count, years=spans(absent), more=more)
            )
        if slide:
            note = Kind.BETAS_CARRIED.note(
                lacks=lacks, **count, first=window[0], last=window[-1], first_wanted=wanted[0],
                last_wanted=wanted[-1], more=more,
            )  # fmt: skip
        elif self._is_complete(len(betas), absent):
            more = Listing(self._not_in_editions(context, absent), " ")
            note = Kind.BETAS_ENOUGH.note(**count, years=listed(absent), more=more)
        else:
            note = Kind.BETAS_PARTIAL.note(lacks=lacks, **count, years=spans(absent), more=more)
        return mean(betas).noted(note)

    def _januaries(self, editions: Periods, wanted: range) -> tuple[dict[int, Figure], int]:
        """Return the January betas by year, and by how many years the window slides back.

        Editions after the window are ignored, so that they cannot change the result.
        """
        januaries = [period for period in map(Period, editions) if period.month == 1]
        years = {period.year: editions[period] for period in januaries if period.year < wanted.stop}
        if self.carry and years:
            return years, wanted[-1] - max(years)
        return years, 0

    def _is_complete(self, count: int, absent: list[int]) -> bool:
        if self.enough_years:
            return count >= self.enough_years
        first = FIRST_EDITIONS.get(self.region.lower(), 0) if self.from_series_start else 0
        return all(year < first for year in absent)

    def _missing_figures(self, years: Iterable[int]) -> tuple[MissingFigure, ...]:
        kind = "unlevered" if self.unlever == "with_tax" else self.unlever
        series = self.series or f"{kind}_beta.{self.region}.{self.industry}"
        first = FIRST_EDITIONS.get(self.region.lower(), 0) if self.from_series_start else 0
        return tuple(
            MissingFigure(series.lower(), Period.of(year, 1)) for year in years if year >= first
        )

    def _how_to_supply(self, context: Context, absent: list[int]) -> str:
        if self.series:
            return ""
        return Listing([*self._not_in_editions(context, absent), GET_EDITIONS], " ")

    def _not_in_editions(self, context: Context, absent: list[int]) -> list[str]:
        """Describe the missing years whose edition is loaded but has no such industry."""
        if self.series or not absent:
            return []
        editions = context.market.industries_by_edition(self.region)
        years_by_hint: dict[str, list[int]] = {}
        for year in absent:
            names = editions.get(Period.of(year, 1), [])
            if names and self.industry.lower() not in map(str.lower, names):
                near = get_close_matches(self.industry, names, cutoff=0.5) or get_close_matches(
                    self.industry, names, cutoff=0
                )
                years_by_hint.setdefault(listed(f'"{name}"' for name in near), []).append(year)
        return [
            Phrase(
                'There is no industry "{industry}" in the edition of {years}; the nearest there: '
                "{nearest}.",
                industry=self.industry,
                years=listed(years),
                nearest=hint,
            )
            for hint, years in years_by_hint.items()
        ]

    def _unknown(self, context: Context) -> Figure:
        lacks = self._missing_figures(self.span(context.year))
        if self.series:
            return unknown_series(context, self.series, [figure.period for figure in lacks])
        known = context.market.industries()
        hint = self.industry not in known and did_you_mean(self.industry, known)
        more = hint or self._how_to_supply(context, list(self.span(context.year)))
        what, industry, region = Phrase(VARIANTS[self.unlever]), self.industry, self.region
        return missing(
            Kind.NO_BETA.note(lacks=lacks, what=what, industry=industry, region=region, more=more)
        )

    def words(self, context: Context) -> str:
        what = f"Damodaran's {VARIANTS[self.unlever]} for {self.industry} in {self.region}"
        if self.series:
            what = Phrase("the series {series}", "{series}", series=SeriesName.of(self.series))
        _, slide = self._januaries(self.editions(context), self.span(context.year))
        years = self.span_words(context.year - slide)
        return Phrase("The mean of {what}, in January of {years}", what=what, years=years)

    def last_month(self) -> tuple[int, int]:
        return self.years[1], 1
