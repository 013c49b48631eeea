"""Rules for the other figures of Damodaran's workbooks: tax rates, the premium, and gearing."""

from typing import ClassVar

from regwacc.figures.figure import Figure
from regwacc.figures.formulas import gearing
from regwacc.figures.notes import GET_EDITIONS, Kind
from regwacc.figures.wording import Phrase
from regwacc.method.rules.base import Context, Country, Edition, newest_by


class CountryTax(Edition, frozen=True, kw_only=True):
    unit_is_known: ClassVar[bool] = True
    country: Country | None = None

    def figure(self, context: Context) -> Figure:
        country, wanted = context.country_or(self.country), self.edition(context)
        editions = context.market.country_spreads(country, "country_tax_pct")
        what = Phrase("tax rate of {country}", country=country)
        series = f"country_tax_pct.{country}"
        tax = newest_by(editions, wanted, what, GET_EDITIONS, own_series=series)
        for part in tax.walk():
            if part.origin and part.origin.publisher == "Damodaran":
                return tax.noted(Kind.HIS_TAX_RATE.note(edition=part.period))
        return tax

    def words(self, context: Context) -> str:
        return Phrase(
            "{country}'s company tax rate in Damodaran's edition of {edition}",
            country=context.country_or(self.country),
            edition=self.edition(context),
        )


class MaturePremium(Edition, frozen=True, kw_only=True):
    def figure(self, context: Context) -> Figure:
        editions, what = context.market.mature_premiums(), Phrase("mature market premium")
        wanted = self.edition(context)
        return newest_by(editions, wanted, what, GET_EDITIONS, own_series="mature_premium_pct")

    def words(self, context: Context) -> str:
        return f"The mature market premium in Damodaran's edition of {self.edition(context)}"


class IndustryGearing(Edition, frozen=True, kw_only=True):
    unit_is_known: ClassVar[bool] = True
    region: str
    industry: str

    def figure(self, context: Context) -> Figure:
        by_edition = context.market.industry(self.region, self.industry)
        editions = {edition: figures["debt_to_equity"] for edition, figures in by_edition.items()}
        what = Phrase('D/E of "{industry}" in {region}', industry=self.industry, region=self.region)
        return gearing(newest_by(editions, self.edition(context), what, GET_EDITIONS))

    def words(self, context: Context) -> str:
        return (
            f"D / (D + E) from the D/E of {self.industry} in {self.region}, in Damodaran's edition "
            f"of {self.edition(context)}"
        )
