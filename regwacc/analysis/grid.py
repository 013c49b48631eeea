"""Evaluate an open method for many countries and industries at once.

Each input is calculated once for each country or industry that it depends on. From there on, a row
is calculated by the same code as the row of a single set.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import product

from regwacc.figures.figure import Figure
from regwacc.figures.notes import Kind
from regwacc.figures.tables import Records
from regwacc.figures.wording import Phrase, counted
from regwacc.market.known import Market
from regwacc.method.blanks import blanks_of, filled
from regwacc.method.model import Method, Open
from regwacc.method.references import reach, start
from regwacc.sets.evaluation import Evaluation, rows_of
from regwacc.sets.notes import of_the_method, with_series
from regwacc.sets.own_figures import rests_on
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from regwacc.sets.what_if_notes import on_what_ifs

MAX_NOTES = 12


class EstimateGrid:
    """An evaluator of one open method over pairs of a country and an industry."""

    def __init__(
        self, first: Method, year: int, market: Market, what_if: dict[str, Decimal]
    ) -> None:
        """Set up the grid from `first`, the method filled in for any one of the pairs."""
        self.blank, self.blanks = first.blank or first, first.header.open or Open()
        self.year, self.market, self.what_if = year, market, what_if
        self.evaluation = Evaluation(first, year, market, what_if)
        self.sample = ParameterSet(first, year, rows_of(self.evaluation), what_if)
        self.inputs: list[Figure] = []

    def records(self, countries: Sequence[str], industries: Sequence[str]) -> Records:
        records = []
        pairs = product(countries, industries)
        for (country, industry), rows in zip(pairs, self._rows(countries, industries), strict=True):
            place = {"country": country, "industry": industry, "region": self.blanks.region}
            records += [
                place | record | place for record in replace(self.sample, rows=rows).records()
            ]
        return records

    def _rows(self, countries: Sequence[str], industries: Sequence[str]) -> Iterator[list[Row]]:
        by_industry, sample = self._names_by_industry(), self.sample.rows[0]
        if by_industry is None:
            for country, industry in product(countries, industries):
                rows = rows_of(self._evaluation(country, industry))
                self.inputs += [figure for row in rows for figure in row.inputs.values()]
                yield rows
            return
        by_country = [name for name in sample.inputs if name not in by_industry]
        of_countries = [self._inputs(country, industries[0], by_country) for country in countries]
        of_industries = [self._inputs(countries[0], name, by_industry) for name in industries]
        for of_country, of_industry in product(of_countries, of_industries):
            yield [self.evaluation.row_from(of_country | of_industry, sample.sector, sample.bound)]

    def _names_by_industry(self) -> list[str] | None:
        """Return the names of the inputs that depend on the industry.

        Return None if the inputs cannot be split that way: the method has several rows or has
        decisions, or an input depends on both the country and the industry.
        """
        if len(self.sample.rows) > 1 or self.blank.header.decisions:
            return None
        row, names = self.sample.rows[0], []
        for name in row.inputs:
            roots = [start(self.blank, row.sector, name)]
            rules = [self.blank.rules[use.slot] for use in reach(self.blank, roots)]
            if any(map(blanks_of, rules)):
                if any(getattr(rule, "country", "") is None for rule in rules):
                    return None
                names.append(name)
        return names

    def _evaluation(self, country: str, industry: str) -> Evaluation:
        blanks = Open(country=country, industry=industry, region=self.blanks.region)
        return Evaluation(filled(self.blank, blanks), self.year, self.market, self.what_if)

    def _inputs(self, country: str, industry: str, names: list[str]) -> dict[str, Figure]:
        evaluation, row = self._evaluation(country, industry), self.sample.rows[0]
        figures = {name: evaluation.input(row.sector, row.bound, name) for name in names}
        self.inputs += figures.values()
        return figures

    def notes(self) -> list[str]:
        """Return the notes on the method and on the inputs of the rows calculated so far."""
        seen: set[Figure] = set()
        figures = [part for figure in self.inputs for part in figure.walk(seen)]
        on_inputs = {
            Phrase(
                "{name}: {text}", name=figure.label, text=with_series(note.text, [note.series])
            ): note
            for figure in figures
            for note in (figure.own_notes() if figure.rule else ())
            if note.is_caution
        }
        shown = [note._replace(text=text) for text, note in on_inputs.items()]
        shown.sort(key=lambda note: note.kind is not Kind.HIS_TAX_RATE)
        notes = [
            *on_what_ifs(self.sample),
            *self.market.warnings(),
            *of_the_method(self.sample),
            *rests_on(figures, self.market),
            *shown[:MAX_NOTES],
        ]
        self.sample.remarks = notes
        more = counted(len(shown) - MAX_NOTES, "more note")
        rest = [f"And {more}. Ask for one pair to see all of its own."] if shown[MAX_NOTES:] else []
        return [*self.sample.notes_for_both(), *rest]
