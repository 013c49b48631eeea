"""Compare the regulators' WACCs on a common basis."""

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
from regwacc.figures.results import WACC
from regwacc.figures.tables import Records, Tabular
from regwacc.figures.wording import Phrase, listed
from regwacc.market.known import Market, open_market
from regwacc.method.decisions import in_year
from regwacc.method.file import load_method, shipped
from regwacc.method.model import Method, SectorKind
from regwacc.sets.applicable import applicable_set, approved_version
from regwacc.sets.choosing import AsOf, MethodChoice, choose_method, moment
from regwacc.sets.derivation import Overrides, accepted, year_range
from regwacc.sets.notes import under_method
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.row import Row
from regwacc.sets.stored_names import method_of
from sources.tables import units
from sources.tables.numbers import typed_number

INFLATION = "inflation_pct"
# Kinds of note that a comparison shows even though they are not cautions.
ALWAYS_SHOWN = (
    Kind.APPROVED,
    Kind.DECIDED_RATE,
    Kind.TRANSITION,
    Kind.NOT_DECIDED,
    Kind.NOT_PUBLISHED,
)


@dataclass
class Entry:
    """One row of one method's parameter set, as it appears in a comparison."""

    result: ParameterSet
    row: Row
    inflation_is_assumed: bool
    row_record: dict[str, Any]

    @property
    def who(self) -> str:
        return self.result.method.header.regulator or self.result.method.name

    def record(self) -> dict[str, Any]:
        method, row = self.result.method, self.row
        return {
            "method": method.name,
            "regulator": method.header.regulator,
            "country": method.header.country,
            "currency": method.header.currency,
            "in_force": self.result.is_in_force(row.sector),
            "kind": method.kinds[row.sector],
            **self.row_record,
            **self._on_common_basis(),
            "input_terms": method.header.formula.input_terms,
            "inflation_assumed": self.inflation_is_assumed,
        }

    def _on_common_basis(self) -> dict[str, Decimal | None]:
        """Return the comparable rates, calculated from the unrounded figures.

        A rate is None if it needs a tax or inflation rate that is not known.
        """
        formula = self.result.method.header.formula
        x = calculate(self.row.inputs, formula)
        forms = other_forms(x, formula)

        def nominal(figure: Figure | None, terms: str) -> Figure | None:
            if figure is None or terms == "nominal":
                return figure
            return in_terms("nominal", figure, x[INFLATION]) if INFLATION in x else None

        margin = None
        if "risk_free_pct" in x:
            vanilla, _ = wacc(x, replace(formula, terms=formula.input_terms), "vanilla")
            margin = vanilla - x["risk_free_pct"]
        figures = {
            "nominal_pre_tax_pct": nominal(forms.get("wacc_pre_tax_pct"), formula.wacc_terms),
            "nominal_vanilla_pct": nominal(forms.get("wacc_vanilla_pct"), formula.wacc_terms),
            "nominal_cost_of_equity_pct": nominal(x.get("cost_of_equity_pct"), formula.input_terms),
            "margin_pct": margin,
        }
        return {
            name: figure.rounded(2).value if figure else None for name, figure in figures.items()
        }


@dataclass
class RegulatorComparison(Tabular):
    """A comparison of regulators for one year, with one row per method and sector."""

    year: int
    entries: list[Entry]
    inflation_pct: object = None  # the inflation rate that the user gave, if any

    @property
    def sets(self) -> list[ParameterSet]:
        return list({id(entry.result): entry.result for entry in self.entries}.values())

    @property
    def notes(self) -> list[str]:
        set_notes = (
            note
            for result in self.sets
            for note in _set_notes(result, self._is_only_assumed(result))
        )
        return list(dict.fromkeys([*self._basis_notes(), *set_notes]))

    def records(self) -> Records:
        records = [entry.record() for entry in self.entries]
        empty = dict.fromkeys(name for record in records for name in record)
        return [
            empty
            | record
            | {"year": self.year, "version": e.result.version, "state": e.result.state}
            for e, record in zip(self.entries, records, strict=True)
        ]

    def about(self) -> dict[str, Any]:
        return {"year": self.year, "notes": self.notes}

    def doubts(self) -> list[str]:
        """Return a warning if the assumed inflation rate looks like a mistake in units."""
        if not any(entry.inflation_is_assumed for entry in self.entries):
            return []
        doubt = units.doubt(INFLATION, rate := typed_number(self.inflation_pct))
        return [f"Warning: The inflation of {doubt.about(rate)}."] if doubt else []

    def _is_only_assumed(self, result: ParameterSet) -> bool:
        """Return whether a set's only what-if is the assumed inflation, which has its own note."""
        is_assumed = any(e.inflation_is_assumed for e in self.entries if e.result is result)
        return is_assumed and list(result.what_if) == [INFLATION]

    def _basis_notes(self) -> Iterator[str]:
        records = self.records()

        def methods_where(matches: Callable[[dict[str, Any]], bool]) -> list[str]:
            return list(dict.fromkeys(r["method"] for r in records if matches(r)))

        yield (
            "The margin is the vanilla WACC less the method's own risk-free rate, both in its "
            "inputs' terms."
        )
        if len(currencies := sorted({r["currency"] or "one not stated" for r in records})) > 1:
            yield (
                f"The currencies differ ({listed(currencies)}), and so do their inflation and "
                "interest rates. Nothing is converted between them."
            )
        if assumed := methods_where(lambda r: r["inflation_assumed"]):
            yield (
                f"An inflation of {self.inflation_pct} % is assumed for {listed(assumed)}. It is "
                "yours, and not the regulator's."
            )
        yield from self.doubts()
        if real := methods_where(lambda r: r["terms"] == "real" and r[INFLATION] is None):
            text = "No inflation rate is known for {names}, so there is no nominal figure."
            yield Phrase(text + " --inflation assumes one.", text, names=listed(real))
        known = [e for e in self.entries if e.row.status != "missing"]
        if given := dict.fromkeys(e.result.method.name for e in known if WACC in e.row.inputs):
            yield f"Only the WACC itself is known for {listed(given)}, and none of its parts."
        of_parts = (e for e in known if not e.row.inputs.keys() & {WACC, "tax_pct"})
        if untaxed := dict.fromkeys(e.result.method.name for e in of_parts):
            yield f"No tax rate is known for {listed(untaxed)}, so there is no figure before tax."


def _set_notes(result: ParameterSet, is_only_inflation: bool) -> Iterator[str]:
    """Yield a set's cautions, merging those about second-hand or inferred figures into one."""
    doubts: list[Note] = [note for note in result.remarks if note.kind in LESS_THAN_OFFICIAL]
    kinds = {note.kind for note in doubts}
    qualities = ["second-hand"] if kinds & {Kind.SECOND_HAND, Kind.FORMULA_SECOND_HAND} else []
    if kinds & {Kind.INFERRED, Kind.FORMULA_INFERRED}:
        qualities.append("inferred")
    if qualities:
        yield f"{result.method.name}: it rests on {listed(qualities)} figures."
    for note in result.remarks:
        is_real_what_if = note.kind is Kind.WHAT_IF and not is_only_inflation
        if (note.is_caution and note not in doubts) or note.kind in ALWAYS_SHOWN or is_real_what_if:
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
    """Compare the shipped methods in force in a year, and any others, on a common basis.

    Args:
        year: The year to compare. By default, the current year.
        methods: Further methods to include, as shipped names, paths or loaded methods.
        sector: Include only sectors of this kind, such as `electricity` or `water`. By default, all
            sectors.
        inflation_pct: The inflation rate, in per cent, to assume for methods in real terms that
            have no rate of their own. Without it they get no nominal figures.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
            Each applies to the methods that have that input.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.

    Returns:
        A table with one row per method and sector, giving the method's own figures and the nominal
        pre-tax and vanilla WACC.

    Raises:
        InputError: If an argument is invalid, a what-if fits none of the methods, or there is
            nothing to compare.
    """
    one_of("sector", sector, [None, *get_args(SectorKind)])
    if inflation_pct is not None:
        try:
            within("inflation", float(typed_number(inflation_pct)), -50, 100)
        except ValueError as error:
            raise BadValue("inflation", str(error)) from None
    overrides = overrides or {}
    with open_market(moment(as_of)) as market:
        given = [choose_method(method, market) for method in several(methods)]
        year = market.today.year if year is None else year
        year_range(year, year)
        in_force = [method for method in map(load_method, shipped()) if method.is_in_force(year)]
        chosen = {(method.name, method.path): method for method in [*in_force, *given]}.values()
        if not chosen:
            raise InputError(f"No shipped method is in force in {year}. Name one with --method.")
        used = {key for method in chosen for key in accepted(method, year, overrides)}
        if unknown := [key for key in overrides if key not in used]:
            raise InputError(f"{unknown[0]}: none of these methods has such an input or sector.")
        entries = [
            entry
            for method in chosen
            for entry in _entries(method, year, market, inflation_pct, overrides)
            if sector in (None, entry.result.method.kinds[entry.row.sector])
        ]
    if not entries:
        raise InputError(f"None of the methods for {year} has a sector of the kind {sector}.")
    return RegulatorComparison(year, entries, inflation_pct)


def _entries(
    method: Method, year: int, market: Market, inflation_pct: Any, overrides: Overrides
) -> list[Entry]:
    approved = approved_version(method, year, market)
    applied = method_of(approved.entry) if approved else method
    rules, what_ifs = in_year(applied, year).method, dict(accepted(applied, year, overrides))
    missing = [sector for sector in applied.sectors if not rules.slot(sector, INFLATION)]
    is_real = applied.header.formula.input_terms == "real"
    if inflation_pct is None or not is_real or INFLATION in what_ifs:
        missing = []
    if len(missing) == len(applied.sectors):
        what_ifs[INFLATION] = inflation_pct
    else:
        what_ifs = {f"{sector}.{INFLATION}": inflation_pct for sector in missing} | what_ifs
    result = applicable_set(method, year, market, what_ifs)
    rows, assumed = zip(result.rows, result.records(), strict=True), set(missing)
    return [Entry(result, row, row.sector in assumed, record) for row, record in rows]
