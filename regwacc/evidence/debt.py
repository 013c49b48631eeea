"""The allowed cost of debt against all the evidence: the market's rates, and real loans."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from regwacc.arguments import within
from regwacc.errors import InputError
from regwacc.evidence.crosscheck import Crosscheck, crosscheck
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import open_market
from regwacc.method.file import DEFAULT
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet
from sources.tables import units


class Loans(NamedTuple):
    sectors: Records
    distribution: Records
    notes: list[str]


@dataclass
class DebtEvidence(Tabular):
    """A row a sector: the market's figures, or the companies' where loans are given."""

    result: ParameterSet
    market: Crosscheck
    loans: Loans | None
    notes: list[str]

    def records(self) -> Records:
        return self.result.marked(self.loans.sectors if self.loans else self.market.records())

    def about(self) -> dict[str, Any]:
        about = self.result.about() | {"notes": self.notes}
        if self.loans:
            about |= {"distribution": self.loans.distribution, "market": self.market.records()}
        return about


def crosscheck_debt(
    method: MethodChoice = DEFAULT,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    margin_pct: float | None = None,
    loans: str | Path | None = None,
    euribor_pct: float = 0,
    columns: Sequence[tuple[str, str]] = (),
) -> DebtEvidence:
    """`margin_pct` is banks' margin over EURIBOR. Floating loans are repriced at `euribor_pct`."""
    within("margin_pct", margin_pct, -50, 100)
    within("euribor_pct", euribor_pct, -50, 100)
    if columns and not loans:
        raise InputError("--column goes with --loans.")
    result = derive(method, year, overrides=overrides, as_of=as_of)
    with open_market(result.as_of) as market:
        found = crosscheck(result, market, None if margin_pct is None else Decimal(str(margin_pct)))
    companies = _loans(Path(loans), euribor_pct, result, columns) if loans else None
    notes = list(companies.notes) if companies else []
    if companies and result.method.header.formula.input_terms == "real":
        notes.append(
            "Warning: The allowed cost of debt is real, and loans' rates are usually nominal."
        )
    for name, value in ("euribor", euribor_pct), ("margin", margin_pct):
        if value and (doubt := units.doubt(f"{name}_pct", value)):
            notes.append(f"Warning: --{name} {doubt.about(value)}.")
    return DebtEvidence(result, found, companies, [*notes, *found.notes, *result.notes])


def _loans(
    path: Path, euribor_pct: float, result: ParameterSet, columns: Sequence[tuple[str, str]]
) -> Loans:
    from regwacc.evidence import loans  # these load pandas
    from sources.accounts.loans import read_loans
    from sources.limits import read_file
    from sources.tables.choices import Choices

    choices = Choices(columns)
    table, notes = read_loans(path.name, read_file(path), choices)
    choices.check_all_used()
    companies = loans.companies(table, euribor_pct)
    sectors = loans.by_sector(companies, result)
    floating = int(table["euribor_pct"].notna().sum())
    repriced = (
        f"{floating} of {len(table)} rows have a euribor_pct, and are repriced at a EURIBOR "
        f"of {euribor_pct:g}."
    )
    notes = [table.attrs["taken_as"], *notes, repriced, *loans.loan_notes(companies, sectors)]
    return Loans(sectors, loans.distribution(companies), notes)
