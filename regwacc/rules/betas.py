"""The rule that averages January betas."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Literal

import msgspec

from regwacc.errors import did_you_mean
from regwacc.figure import Figure, Lack, Note, mean, missing
from regwacc.market import Periods
from regwacc.rules.base import Context, Window
from regwacc.rules.spreads import HOW, unknown_series
from regwacc.yields import listed, spans

FEWEST_YEARS = 3
# The January of the first file in Damodaran's archive; betaEurope11 is that of 2012.
FIRST_EDITIONS = {"europe": 2012}
VARIANTS = {
    "with_tax": "unlevered beta",
    "no_tax": "beta unlevered without tax",
    "cash_corrected": "unlevered beta corrected for cash",
}


class BetaAverage(Window, frozen=True, kw_only=True):
    """Of one of Damodaran's industries, or of a bundled or own series."""

    series: str = ""
    region: str = ""
    industry: str = ""
    unlever: Literal["with_tax", "no_tax", "cash_corrected"] = "with_tax"
    enough_years: Annotated[int, msgspec.Meta(ge=1)] | None = None
    carry: bool = False
    from_series_start: bool = False  # whole without the years before the region's first edition

    def __post_init__(self) -> None:
        Window.__post_init__(self)
        if [bool(self.region), bool(self.industry)] != [not self.series] * 2:
            raise ValueError("give either series, or region and industry")
        if self.series and self.unlever != "with_tax":
            raise ValueError("unlever goes with an industry; a series is taken as it is")
        if (self.enough_years or 0) > len(self.span(0)):
            raise ValueError("enough_years is more than the window has")

    def editions(self, context: Context) -> Periods:
        if self.series:
            return context.market.stated(self.series)
        return context.market.betas(self.region, self.industry, self.unlever)

    def figure(self, context: Context) -> Figure:
        editions, wanted = self.editions(context), self.span(context.year)
        if not editions:
            return self._unknown(context)
        # Later editions are left out first, so that they cannot change how the window slides.
        years = {
            int(e[:4]): editions[e] for e in editions if e[4:] == "-01" and int(e[:4]) < wanted.stop
        }
        slide = wanted[-1] - max(years) if self.carry and years else 0
        window = range(wanted.start - slide, wanted.stop - slide)
        found = [years[year].rounded(self.round_each) for year in window if year in years]
        lacking = [year for year in wanted if year not in years]
        how = self._how_to_supply(context, lacking)
        lacks = self._lacks(lacking)
        count = f"{len(found)} of {len(window)} years"
        if len(found) < min(FEWEST_YEARS, self.enough_years or len(window)):
            text = f"only {count} are there; January {spans(lacking)} lacking. {how}"
            return missing(text.strip(), lacks=lacks)
        if slide:
            text = f"carried: the series ends in January {window[-1]}, so {window[0]}–{window[-1]} "
            text += f"({count}) stands in for {wanted[0]}–{wanted[-1]}. {how}"
            return mean(found).noted(Note("provisional", text.strip(), lacks=lacks))
        if not self._is_whole(len(found), lacking):
            text = f"partial: {count}; January {spans(lacking)} lacking. {how}"
            return mean(found).noted(Note("provisional", text.strip(), lacks=lacks))
        if lacking:
            text = f"{count}, which the method takes as enough; January {listed(lacking)} lacking."
            text = " ".join([text, *self._not_in_editions(context, lacking)])
            return mean(found).noted(Note("final", text))
        return mean(found)

    def _is_whole(self, found: int, lacking: list[int]) -> bool:
        if self.enough_years:
            return found >= self.enough_years
        first = FIRST_EDITIONS.get(self.region.lower(), 0) if self.from_series_start else 0
        return all(year < first for year in lacking)

    def _lacks(self, years: Iterable[int]) -> tuple[Lack, ...]:
        kind = "unlevered" if self.unlever == "with_tax" else self.unlever
        series = self.series or f"{kind}_beta.{self.region}.{self.industry}"
        first = FIRST_EDITIONS.get(self.region.lower(), 0) if self.from_series_start else 0
        return tuple(Lack(series.lower(), f"{year}-01") for year in years if year >= first)

    def _how_to_supply(self, context: Context, lacking: list[int]) -> str:
        if self.series:
            return ""
        return " ".join([*self._not_in_editions(context, lacking), HOW])

    def _not_in_editions(self, context: Context, lacking: list[int]) -> list[str]:
        """Of the lacking years, those whose edition is loaded and has no such industry."""
        if self.series or not lacking:
            return []
        editions = context.market.industries_by_edition(self.region)
        years_by_hint: dict[str, list[int]] = {}
        for year in lacking:
            names = editions.get(f"{year}-01", [])
            if names and self.industry.lower() not in map(str.lower, names):
                near = get_close_matches(self.industry, names, cutoff=0.5) or get_close_matches(
                    self.industry, names, cutoff=0
                )
                years_by_hint.setdefault(listed(f'"{name}"' for name in near), []).append(year)
        return [
            f'There is no industry "{self.industry}" in the edition of {listed(years)}; the '
            f"nearest there: {hint}."
            for hint, years in years_by_hint.items()
        ]

    def _unknown(self, context: Context) -> Figure:
        lacks = self._lacks(self.span(context.year))
        if self.series:
            return unknown_series(context, self.series, [lack.period for lack in lacks])
        known = context.market.industries()
        hint = self.industry not in known and did_you_mean(self.industry, known)
        advice = hint or self._how_to_supply(context, list(self.span(context.year)))
        return missing(
            f'there is no {VARIANTS[self.unlever]} for "{self.industry}" in {self.region}. '
            + advice,
            lacks=lacks,
        )

    def words(self, context: Context) -> str:
        what = f"the series {self.series}" if self.series else (
            f"Damodaran's {VARIANTS[self.unlever]} for {self.industry} in {self.region}"
        )  # fmt: skip
        return f"The mean of {what}, in January of {self.span_words(context.year)}"

    def last_month(self) -> tuple[int, int]:
        return self.years[1], 1
