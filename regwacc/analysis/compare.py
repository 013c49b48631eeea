"""The regulators side by side, on one basis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, get_args

from msgspec.structs import replace

from regwacc.arguments import one_of, several, within
from regwacc.errors import BadValue, InputError
from regwacc.figures.figure import Figure
from regwacc.figures.formulas import calculate, in_terms, other_forms, wacc
from regwacc.figures.notes import LESS_THAN_OFFICIAL, Kind, Note
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import Phrase, listed
from regwacc.market.known import Market, open_market
from regwacc.method.decisions import in_year
from regwacc.method.file import load_method, shipped
from regwacc.method.model import Method, SectorKind
from regwacc.sets.choosing import AsOf, MethodChoice, moment
from regwacc.sets.derivation import Overrides, accepted, derive_set, year_range
from regwacc.sets.notes import under_method
from regwacc.sets.parameter_set import ParameterSet, Row
from sources.tables import units
from sources.tables.numbers import typed_number

INFLATION = "inflation_pct"
# Beside a row's own figures, these go with it into a comparison.
KEPT = (Kind.DECIDED_RATE, Kind.TRANSITION, Kind.NOT_DECIDED, Kind.NOT_PUBLISHED)


@dataclass
class Entry:
    """One row of one method's set."""

    result: ParameterSet
    row: Row
    inflation_is_assumed: bool

    @property
    def who(self) -> str:
        return self.result.method.header.regulator or self.result.method.name

    def record(self) -> dict[str, Any]:
        method, row = self.result.method, self.row
        own = self.result.records()[self.result.rows.index(row)]
        return {
            "method": method.name,
            "regulator": method.header.regulator,
            "country": method.header.country,
            "currency": method.header.currency,
            "in_force": self.result.is_in_force(row.sector),
            "kind": method.kinds[row.sector],
            **own,
            **self._on_one_basis(),
            "input_terms": method.header.formula.input_terms,
            "inflation_assumed": self.inflation_is_assumed,
        }

    def _on_one_basis(self) -> dict[str, Decimal | None]:
        """From the unrounded figures. None where that needs a tax or an inflation rate."""
        formula = self.result.method.header.formula
        x = calculate(self.row.inputs, formula)
        forms = other_forms(x, formula)

        def nominal(figure: Figure | None, terms: str) -> Figure | None:
            if figure is None or terms == "nominal":
                return figure
            return in_terms("nominal", figure, x[INFLATION]) if INFLATION in x else None

        vanilla, _ = wacc(x, replace(formula, terms=formula.input_terms), "vanilla")
        figures = {
            "nominal_pre_tax_pct": nominal(forms.get("wacc_pre_tax_pct"), formula.wacc_terms),
            "nominal_vanilla_pct": nominal(forms["wacc_vanilla_pct"], formula.wacc_terms),
            "nominal_cost_of_equity_pct": nominal(x["cost_of_equity_pct"], formula.input_terms),
            "margin_pct": vanilla - x["risk_free_pct"] if "risk_free_pct" in x else None,
        }
        return {
            name: figure.rounded(2).value if figure else None for name, figure in figures.items()
        }


@dataclass
class RegulatorComparison(Tabular):
    """A row a method and sector."""

    year: int
    entries: list[Entry]
    inflation_pct: object = None  # that the user gave

    @property
    def sets(self) -> list[ParameterSet]:
        return list({id(entry.result): entry.result for entry in self.entries}.values())

    @property
    def notes(self) -> list[str]:
        own = (
            note
            for result in self.sets
            for note in _notes_on(result, self._is_only_assumed(result))
        )
        return list(dict.fromkeys([*self._on_the_basis(), *own]))

    def records(self) -> Records:
        return [entry.record() for entry in self.entries]

    def about(self) -> dict[str, Any]:
        return {"year": self.year, "notes": self.notes}

    def doubts(self) -> list[str]:
        if not any(entry.inflation_is_assumed for entry in self.entries):
            return []
        doubt = units.doubt(INFLATION, rate := typed_number(self.inflation_pct))
        return [f"Warning: The inflation of {doubt.about(rate)}."] if doubt else []

    def _is_only_assumed(self, result: ParameterSet) -> bool:
        """Whether its one what-if is the assumed inflation, which has a note of its own."""
        is_assumed = any(e.inflation_is_assumed for e in self.entries if e.result is result)
        return is_assumed and list(result.what_if) == [INFLATION]

    def _on_the_basis(self) -> Iterator[str]:
        records = self.records()

        def named(is_one: Callable[[dict[str, Any]], bool]) -> list[str]:
            return list(dict.fromkeys(r["method"] for r in records if is_one(r)))

        yield (
            "The margin is the vanilla WACC less the method's own risk-free rate, both in its "
            "inputs' terms."
        )
        if len(currencies := sorted({r["currency"] or "one not stated" for r in records})) > 1:
            yield (
                f"The currencies differ ({listed(currencies)}), and so do their inflation and "
                "interest rates. Nothing is converted between them."
            )
        if assumed := named(lambda r: r["inflation_assumed"]):
            yield (
                f"An inflation of {self.inflation_pct} % is assumed for {listed(assumed)}. It is "
                "yours, and not the regulator's."
            )
        yield from self.doubts()
        if real := named(lambda r: r["terms"] == "real" and r[INFLATION] is None):
            text = "No inflation rate is known for {names}, so there is no nominal figure."
            yield Phrase(text + " --inflation assumes one.", text, names=listed(real))
        if untaxed := named(lambda r: r["tax_pct"] is None and r["status"] != "missing"):
            yield f"No tax rate is known for {listed(untaxed)}, so there is no figure before tax."


def _notes_on(result: ParameterSet, is_only_inflation: bool) -> Iterator[str]:
    """Its cautions, with those on the certainty of its figures as one."""
    doubts: list[Note] = [note for note in result.remarks if note.kind in LESS_THAN_OFFICIAL]
    kinds = {note.kind for note in doubts}
    words = ["second-hand"] if kinds & {Kind.SECOND_HAND, Kind.FORMULA_SECOND_HAND} else []
    if kinds & {Kind.INFERRED, Kind.FORMULA_INFERRED}:
        words.append("inferred")
    if words:
        yield f"{result.method.name}: it rests on {listed(words)} figures."
    for note in result.remarks:
        is_real_what_if = note.kind is Kind.WHAT_IF and not is_only_inflation
        if (note.is_caution and note not in doubts) or note.kind in KEPT or is_real_what_if:
            yield under_method(result.method.name, result, note)


def compare_regulators(
    year: int | None = None,
    methods: Sequence[MethodChoice] = (),
    *,
    sector: SectorKind | None = None,
    inflation_pct: str | float | Decimal | None = None,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
) -> RegulatorComparison:
    """The shipped methods in force in a year, by default this one, and `methods` beside them.

    `inflation_pct` is assumed for those that are real and have no rate of their own.
    """
    one_of("sector", sector, [None, *get_args(SectorKind)])
    if inflation_pct is not None:
        try:
            within("inflation", float(typed_number(inflation_pct)), -50, 100)
        except ValueError as error:
            raise BadValue("inflation", str(error)) from None
    given, overrides = [load_method(method) for method in several(methods)], overrides or {}
    with open_market(moment(as_of)) as market:
        year = market.today.year if year is None else year
        year_range(year, year)
        in_force = [method for method in map(load_method, shipped()) if method.is_in_force(year)]
        chosen = {(method.name, method.path): method for method in [*in_force, *given]}.values()
        if not chosen:
            raise InputError(f"No shipped method is in force in {year}. Name one with --method.")
        taken = {key for method in chosen for key in accepted(method, year, overrides)}
        if stray := [key for key in overrides if key not in taken]:
            raise InputError(f"{stray[0]}: none of these methods has such an input or sector.")
        entries = [
            entry
            for method in chosen
            for entry in _entries(method, year, market, inflation_pct, overrides)
            if sector in (None, method.kinds[entry.row.sector])
        ]
    if not entries:
        raise InputError(f"None of the methods for {year} has a sector of the kind {sector}.")
    return RegulatorComparison(year, entries, inflation_pct)


def _entries(
    method: Method, year: int, market: Market, inflation_pct: Any, overrides: Overrides
) -> list[Entry]:
    rules, what_ifs = in_year(method, year).method, dict(accepted(method, year, overrides))
    lacking = [sector for sector in method.sectors if not rules.slot(sector, INFLATION)]
    is_real = method.header.formula.input_terms == "real"
    if inflation_pct is None or not is_real or INFLATION in what_ifs:
        lacking = []
    if len(lacking) == len(method.sectors):
        what_ifs[INFLATION] = inflation_pct
    else:
        what_ifs = {f"{sector}.{INFLATION}": inflation_pct for sector in lacking} | what_ifs
    result = derive_set(method, year, market, what_ifs)
    return [Entry(result, row, row.sector in lacking) for row in result.rows]
