"""An open method for many countries and industries at once.

Each input is worked out once for each country or industry that it depends on, with its tree. The
formulas then run on the bare numbers, as 14,000 trees would take a minute.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from regwacc.figures.figure import Figure, round_half_up
from regwacc.figures.formulas import values_alone
from regwacc.figures.notes import Kind
from regwacc.figures.results import FORMS, RESULTS, STEPS
from regwacc.figures.tables import Records
from regwacc.figures.wording import Phrase, counted
from regwacc.market.known import Market
from regwacc.method.blanks import blanks_of, filled
from regwacc.method.model import Method, Open
from regwacc.method.references import reach, start
from regwacc.sets.derivation import rows_of
from regwacc.sets.evaluation import Evaluation
from regwacc.sets.own_figures import rests_on
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.remarks import of_the_method, on_what_ifs, with_series

MOST_NOTES = 12


@dataclass
class Share:
    """The inputs that one country, or one industry, brings to its rows."""

    values: dict[str, Any]
    is_final: bool
    is_whole: bool


class Grid:
    def __init__(
        self, first: Method, year: int, market: Market, what_if: dict[str, Decimal]
    ) -> None:
        """`first` is the method, filled in for any one of the pairs."""
        self.blank, self.blanks = first.blank or first, first.header.open or Open()
        self.year, self.market, self.what_if = year, market, what_if
        evaluation = Evaluation(first, year, market, what_if)
        self.sample = ParameterSet(first, year, rows_of(evaluation), what_if)
        self.inputs: list[Figure] = []

    def records(self, countries: Sequence[str], industries: Sequence[str]) -> Records:
        by_industry = self._names_by_industry()
        if by_industry is None:
            return [r for c in countries for i in industries for r in self._in_full(c, i)]
        by_country = [name for name in self.sample.rows[0].inputs if name not in by_industry]
        of_country = {c: self._share(c, industries[0], by_country) for c in countries}
        of_industry = {i: self._share(countries[0], i, by_industry) for i in industries}
        template, rounding = self.sample.records()[0], self.blank.header.rounding
        places = {name: getattr(rounding, name) for name in (*STEPS, "wacc_pct")}
        places |= dict.fromkeys(FORMS, rounding.wacc_pct)
        rounded = {name: count for name, count in places.items() if count is not None}
        empty = dict.fromkeys(template.keys() & {*RESULTS, *FORMS})
        rows = []
        for country, own in of_country.items():
            for industry, theirs in of_industry.items():
                place = self._place(country, industry)
                row = place | template | place | empty
                inputs = own.values | theirs.values
                if own.is_whole and theirs.is_whole:
                    row |= self._worked_out(inputs, rounded)
                    row["status"] = "final" if own.is_final and theirs.is_final else "provisional"
                else:
                    row |= inputs | {"status": "missing"}
                rows.append(row)
        return rows

    def _worked_out(self, inputs: dict[str, Decimal], places: Mapping[str, int]) -> dict[str, Any]:
        values = values_alone(inputs, self.blank.header.formula)
        for name in values.keys() & places.keys() - inputs.keys():
            values[name] = round_half_up(values[name], places[name])
        values["applied_wacc_pct"] = values["wacc_pct"]
        return values

    def _names_by_industry(self) -> list[str] | None:
        """The inputs that depend on the industry.

        None where a file is not that simple: it has several rows, or an input depends on both.
        """
        if len(self.sample.rows) > 1 or self.blank.header.decisions:
            return None
        row, found = self.sample.rows[0], []
        for name in row.inputs:
            tops = [start(self.blank, row.sector, name)]
            rules = [self.blank.rules[use.slot] for use in reach(self.blank, tops)]
            if any(map(blanks_of, rules)):
                if any(getattr(rule, "country", "") is None for rule in rules):
                    return None
                found.append(name)
        return found

    def _method(self, country: str, industry: str) -> Method:
        return filled(
            self.blank, Open(country=country, industry=industry, region=self.blanks.region)
        )

    def _place(self, country: str, industry: str) -> dict[str, Any]:
        return {"country": country, "industry": industry, "region": self.blanks.region}

    def _share(self, country: str, industry: str, names: list[str]) -> Share:
        method, row = self._method(country, industry), self.sample.rows[0]
        evaluation = Evaluation(method, self.year, self.market, self.what_if)
        figures = {name: evaluation.input(row.sector, row.bound, name) for name in names}
        self.inputs += figures.values()
        statuses = {figure.status for figure in figures.values()}
        values = {name: figure.value for name, figure in figures.items()}
        return Share(values, statuses <= {"final"}, "missing" not in statuses)

    def _in_full(self, country: str, industry: str) -> Records:
        method = self._method(country, industry)
        rows = rows_of(Evaluation(method, self.year, self.market, self.what_if))
        self.inputs += [figure for row in rows for figure in row.inputs.values()]
        records = ParameterSet(method, self.year, rows, self.what_if).records()
        return [self._place(country, industry) | record for record in records]

    def notes(self) -> list[str]:
        """On the inputs of the rows so far, and on the method."""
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
        said = [note._replace(text=text) for text, note in on_inputs.items()]
        said.sort(key=lambda note: note.kind is not Kind.HIS_TAX_RATE)
        notes = [
            *on_what_ifs(self.sample),
            *self.market.warnings(),
            *of_the_method(self.sample),
            *rests_on(figures, self.market),
            *said[:MOST_NOTES],
        ]
        self.sample.remarks = notes
        more = counted(len(said) - MOST_NOTES, "more note")
        rest = [f"And {more}. Ask for one pair to see all of its own."] if said[MOST_NOTES:] else []
        return [*self.sample.notes_for_both(), *rest]
