"""Rules that read one edition of a table of spreads or premia."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Literal

from regwacc.errors import did_you_mean
from regwacc.figures.figure import Figure, missing
from regwacc.figures.notes import GET_EDITIONS, Kind, MissingFigure, Note
from regwacc.figures.periods import Period
from regwacc.figures.wording import Advice, CountryCode, Phrase, Prose, SeriesName, counted, spans
from regwacc.market.known import Periods
from regwacc.market.ratings import CORPORATE_NAMES, SCALE, notch
from regwacc.method.rules.base import Context, Country, Edition, carried, newest_by
from sources.catalogue.names import publisher_of

MEASURES = {
    "default_spread": "rating-based default spread",
    "country_risk_premium": "country risk premium",
    "cds_spread": "CDS spread",
}


def country_rating(
    context: Context, country: str, wanted: str
) -> tuple[str, int | None, list[Note]]:
    """Return the edition used, the country's notch in it, and any notes."""
    editions, code = context.market.ratings(country), CountryCode(country)
    lacks = (MissingFigure(f"the rating of {country}", wanted, can_be_typed=False),)
    found = max((edition for edition in editions if edition <= wanted), default="")
    if not found or (rank := notch(editions[found][country][0])) is None:
        return "", None, [Kind.NO_RATING.note(lacks=lacks, country=code, wanted=wanted)]
    warnings = context.market.warnings_on(editions[found][country][1])
    notes = carried(found, wanted, Phrase("rating of {country}", country=code), GET_EDITIONS)
    return found, rank, [*(note._replace(lacks=lacks) for note in notes), *warnings]


class CountrySpread(Edition, frozen=True, kw_only=True):
    measure: Literal["default_spread", "country_risk_premium", "cds_spread"] = "default_spread"
    country: Country | None = None

    def figure(self, context: Context) -> Figure:
        country = context.country_or(self.country)
        editions = context.market.country_spreads(country, f"{self.measure}_pct")
        what = Phrase(MEASURES[self.measure] + " of {country}", country=country)
        series = f"{self.measure}_pct.{country}"
        return newest_by(editions, self.edition(context), what, GET_EDITIONS, own_series=series)

    def words(self, context: Context) -> str:
        return Phrase(
            "{country}'s {measure} in Damodaran's edition of {edition}",
            country=context.country_or(self.country),
            measure=MEASURES[self.measure],
            edition=self.edition(context),
        )


class RatingSpread(Edition, frozen=True, kw_only=True):
    """The corporate spread at a given rating, or else at the country's rating."""

    rating: str | None = None
    country: Country | None = None

    def __post_init__(self) -> None:
        if self.rating is not None and self.rating not in SCALE:
            raise ValueError(f'rating "{self.rating}" is not Moody\'s. Known: {", ".join(SCALE)}')

    def figure(self, context: Context) -> Figure:
        wanted, country = self.edition(context), context.country_or(self.country)
        if self.rating:
            return self._at(context, SCALE.index(self.rating))
        edition, rank, notes = country_rating(context, country, wanted)
        if rank is None:
            return Figure(None, notes=notes)
        # The rating picks the row and adds nothing to the sum, but its source belongs in the tree.
        origin = context.market.ratings(country)[edition][country][1]
        label = Phrase(
            "{country}'s rating {rating} in {edition}, as notches below Aaa",
            country=country,
            rating=SCALE[rank],
            edition=edition,
        )
        rating = Figure(Decimal(rank), label, origin=origin, notes=notes, period=edition)
        spread = self._at(context, rank)
        return Figure(spread.value, op="given", parents=[spread, rating])

    def _at(self, context: Context, rank: int) -> Figure:
        def table(place: int) -> Periods:
            return context.market.corporate_spreads(CORPORATE_NAMES.get(SCALE[place], SCALE[place]))

        wanted = self.edition(context)
        editions = dict(table(rank))
        if wanted not in editions:
            near = range(max(rank - 2, 0), min(rank + 3, len(SCALE)))
            for edition in {edition for place in near for edition in table(place)} - set(editions):
                above = [p for p in near if p < rank and edition in table(p)]
                below = [p for p in near if p > rank and edition in table(p)]
                if above and below:
                    a, b = above[-1], below[0]
                    low, high = table(a)[edition], table(b)[edition]
                    note = Kind.INTERPOLATED.note(
                        rating=SCALE[rank], above=SCALE[a], below=SCALE[b]
                    )
                    between = low + (high - low) * (rank - a) / (b - a)
                    editions[edition] = between.noted(note)
        series = f"corporate_spread_pct.{CORPORATE_NAMES.get(SCALE[rank], SCALE[rank])}"
        what = Phrase("corporate spread at {rating}", rating=SCALE[rank])
        return newest_by(editions, wanted, what, GET_EDITIONS, own_series=series)

    def words(self, context: Context) -> str:
        rating = self.rating or Phrase(
            "{country}'s rating", country=context.country_or(self.country)
        )
        return Phrase(
            "The corporate spread at {rating} in Damodaran's edition of {edition}",
            rating=rating,
            edition=self.edition(context),
        )


class SeriesValue(Edition, frozen=True, kw_only=True):
    """One figure of a bundled series or of the user's own."""

    series: str
    carry: bool = True
    meaning: str = ""  # tells the user what to supply

    def figure(self, context: Context) -> Figure:
        wanted, editions = self.edition(context), context.market.own_or_bundled(self.series)
        figure = self._of_edition(context, wanted, editions)
        used = [part.when for part in figure.walk() if part.period]
        return figure.noted(*skipped_values(context, self.series, used, [wanted.year]))

    def _of_edition(self, context: Context, wanted: Period, editions: Periods) -> Figure:
        if not self.carry and wanted not in editions:
            lacks = [MissingFigure(self.series.lower(), wanted, meaning=self.meaning)]
            what, meaning = Phrase("the series {name}", name=self.series), Prose(self.meaning)
            return missing(
                Kind.NO_FIGURE.note(lacks=lacks, what=what, wanted=wanted, meaning=meaning)
            )
        if not editions:
            return unknown_series(context, self.series, [wanted])
        return newest_by(editions, wanted, Phrase("figure"), "", self.series)

    def words(self, context: Context) -> str:
        return Phrase(
            "The figure of the series {series} for {period}",
            "{series}, for {period}",
            series=SeriesName.of(self.series),
            period=self.edition(context),
        )


def skipped_values(
    context: Context, series: str, used: Sequence[Period], years: Iterable[int]
) -> list[Note]:
    """Warn if a series has other values than the `used` ones, in their years or in `years`."""
    years = {*years, *(period.year for period in used)}
    values = context.market.series(series.lower()) if not publisher_of(series) else {}
    # A value for a year is read as its January's.
    read = {*used, *(period.whole_year() for period in used if period.month == 1)}
    skipped = [
        f.when for period, f in values.items() if f.when.year in years and period not in read
    ]
    if not skipped:
        return []
    return [
        Kind.OTHER_VALUES_SKIPPED.note(
            count=counted(len(skipped), "other value"),
            name=SeriesName.of(series),
            years=spans(sorted({period.year for period in skipped})),
        )
    ]


def unknown_series(context: Context, series: str, periods: Sequence[str] = ()) -> Figure:
    hint = did_you_mean(series, context.market.stated_names())
    if context.market.series(series.lower()) or publisher_of(series):
        hint = 'This rule reads your own months and years; "average" and "latest" read any series.'
    lacks = [MissingFigure(series.lower(), period) for period in periods]
    return missing(Kind.NO_SERIES.note(lacks=lacks, name=series, hint=Advice(hint)))
