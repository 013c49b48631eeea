"""Compare the allowed cost of debt with market rates and with companies' actual loans."""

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
from regwacc.sets.choosing import AsOf, MethodChoice, derive
from regwacc.sets.derivation import Overrides
from regwacc.sets.parameter_set import ParameterSet
from sources.tables import units


class Loans(NamedTuple):
    """A summary of companies' loans: the means by sector, and their distribution."""

    sectors: Records
    distribution: Records
    notes: list[str]


@dataclass
class DebtEvidence(Tabular):
    """The evidence on the cost of debt, with one row per sector.

    The rows hold the companies' figures if loans were given, and otherwise the market's.
    """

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
    method: MethodChoice | None = None,
    year: int | None = None,
    *,
    overrides: Overrides | None = None,
    as_of: AsOf = None,
    margin_pct: float | None = None,
    loans: str | Path | None = None,
    euribor_pct: float = 0,
    columns: Sequence[tuple[str, str]] = (),
) -> DebtEvidence:
    """Compare a set's allowed cost of debt with market rates and, optionally, actual loans.

    Args:
        method: A shipped method's name, the path of a method file, or a loaded method. The default
            is the home's.
        year: The year of the set. By default, the newest that can be derived. Market rates are
            those of the same calendar year, or of the newest earlier year with data.
        overrides: What-if values by input name or `SECTOR.NAME`, such as `{"gearing_pct": 60}`.
        as_of: Use only the data known at this time (UTC unless it has a zone), or at the end of
            this date. ISO text is accepted. By default, all loaded data is used.
        margin_pct: Banks' margin over EURIBOR, in percentage points. By default, the method's.
        loans: The path of a table with one row per loan: `company`, `sector`, `equity`, `loan` and
            `rate_pct`, and optionally `size`, `euribor_pct` and `related_party`.
        euribor_pct: The EURIBOR at which floating-rate loans are repriced, in per cent. The default
            is 0.
        columns: Pairs of a column's standard name and its heading in the file (or its position,
            such as `#3`), for headings that are not recognised.

    Returns:
        A table with one row per sector, holding the companies' figures if `loans` is given and
        otherwise the market's.

    Raises:
        InputError: If an argument is invalid, or `columns` is given without `loans`.
        sources.errors.BadInput: If the file of loans cannot be read.
    """
    within("margin_pct", margin_pct, -50, 100)
    within("euribor_pct", euribor_pct, -50, 100)
    if columns and not loans:
        raise InputError("--column goes with --loans.")
    result = derive(method, year, overrides=overrides, as_of=as_of)
    with open_market(result.as_of) as market:
        rates = crosscheck(result, market, None if margin_pct is None else Decimal(str(margin_pct)))
    companies = _loans(Path(loans), euribor_pct, result, columns) if loans else None
    notes = list(companies.notes) if companies else []
    if companies and result.method.header.formula.input_terms == "real":
        notes.append(
            "Warning: The allowed cost of debt is real, and loans' rates are usually nominal."
        )
    for name, value in ("euribor", euribor_pct), ("margin", margin_pct):
        if value and (doubt := units.doubt(f"{name}_pct", value)):
            notes.append(f"Warning: --{name} {doubt.about(value)}.")
    return DebtEvidence(result, rates, companies, [*notes, *rates.notes, *result.notes])


def _loans(
    path: Path, euribor_pct: float, result: ParameterSet, columns: Sequence[tuple[str, str]]
) -> Loans:
    from regwacc.evidence import loans  # these import pandas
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
