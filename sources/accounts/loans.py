"""Read a regulator's table of companies' loans and equity, which has one row per loan."""

import math

import pandas as pd

from sources.accounts.subtotals import skip_subtotals
from sources.errors import BadInput
from sources.tables import units, vocabulary
from sources.tables.choices import Choices, option
from sources.tables.named_columns import TableKind, read_named, taken_as
from sources.tables.table import Table
from sources.tables.vocabulary import NO, YES

COLUMNS = {
    "company": (), "sector": (), "size": (), "equity": (), "loan": ("amount", "debt"),
    "rate_pct": ("rate", "interest_pct"), "euribor_pct": ("euribor",),
    "related_party": ("related",),
}  # fmt: skip
REQUIRED = ("company", "sector", "equity", "loan", "rate_pct")
LOANS = TableKind(
    "a table of loans",
    "loans",
    COLUMNS,
    REQUIRED,
    units={"equity": "amount", "loan": "amount", "rate_pct": "per cent", "euribor_pct": "per cent"},
)
FARTHEST_APART = 100  # the largest plausible ratio between a typical company's debt and equity


def read_loans(
    file: str, body: bytes, choices: Choices | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """Return the loans in a file, and notes on how it was read.

    A company's equity and size need to appear on only one of its rows.
    """
    choices = choices or Choices()
    table = read_named(file, body, LOANS, choices)
    if not choices.places("loan", COLUMNS["loan"], table.titles):
        _refuse_original_amounts(table)
    amounts = skip_subtotals(table, "loan", ("company", "sector", "size"), "rate_pct")
    table.require("company", "sector", "loan")
    table.allow_merges("equity", within="company")
    related = [answer.lower() for answer in table.texts("related_party")]
    spellings: dict[str, str] = {}
    frame = pd.DataFrame(
        {"company": [spellings.setdefault(n.casefold(), n) for n in table.texts("company")]}
        | {name: [cell.lower() for cell in table.texts(name)] for name in ("sector", "size")}
        | {"equity": table.numbers("equity", amounts=True), "loan": amounts}
        | {name: table.numbers(name) for name in ("rate_pct", "euribor_pct")}
        | {"related_party": [answer in YES for answer in related]}
    )
    for index, loan in enumerate(frame.itertuples()):
        unread = table.lines[index] in table.problems
        if related[index] not in YES | NO:
            table.complain(index, f'related_party "{related[index]}" is neither yes nor no')
        if loan.loan < 0:
            table.complain(index, "loan is negative")
        if loan.loan > 0 and math.isnan(loan.rate_pct) and not unread:
            table.complain(index, "the loan has no rate_pct")
        elif loan.rate_pct < -5 or loan.rate_pct > 50:
            table.complain(index, f"rate_pct {loan.rate_pct:g} is not plausible in per cent")
    if 0 < frame["rate_pct"].max() < 0.2:
        table.complain(int(frame["rate_pct"].idxmax()), "rates look like fractions; give per cent")
    for name in "rate_pct", "euribor_pct":
        for line, rate in zip(table.lines, frame[name].fillna(0), strict=True):
            if doubt := units.doubt(name, rate):
                table.notes.append(f"{table.where}, line {line}: {name} {doubt.about(rate)}.")
    frame["size"] = frame["size"].where(frame["size"] != "")
    for company, rows in frame[frame["company"] != ""].groupby("company"):
        for name in "equity", "sector", "size":
            if rows[name].nunique() > 1:
                table.complain(rows.index[-1], f"{company} has more than one {name}")
        if rows["equity"].isna().all():
            table.complain(rows.index[0], f"{company} has no equity")
    table.check()
    for name in "equity", "size":
        frame[name] = frame.groupby("company")[name].transform("first")
    _check_scales(table, frame)
    frame = frame.fillna({"size": ""})
    frame.attrs["taken_as"] = taken_as(table, LOANS)
    return frame, table.notes


def _refuse_original_amounts(table: Table) -> None:
    """Raise BadInput if the loan column may hold the amounts originally lent.

    Gearing and the weights of the interest rates depend on the outstanding balances.
    """
    title = table.title_of("loan")
    if vocabulary.mentions("row_words", "balance", title):
        return
    for place, other in table.unused().items():
        is_balance = vocabulary.mentions("row_words", "balance", other)
        is_no_debt = vocabulary.mentions("row_words", "no_debt", other)
        if is_balance and not is_no_debt and table.cells(place) != table.cells("loan"):
            raise BadInput(
                f'{table.where}: "{title}" may be the amount first lent, and "{other}" what is '
                f"still owed. Say which is still owed, as in {option('loan', other)}."
            )
    if vocabulary.mentions("row_words", "original", title):
        raise BadInput(
            f'{table.where}: "{title}" is the amount first lent, and gearing needs what is still '
            f"owed. If none is repaid, give {option('loan', title)}."
        )


def _check_scales(table: Table, frame: pd.DataFrame) -> None:
    """Check that loans and equity use the same scale, such as thousands.

    A scale in one heading may be meant for both columns; the amounts' ratio shows whether it is.
    """
    companies = frame.groupby("company").agg({"loan": "sum", "equity": "first"})
    companies = companies[(companies > 0).all(axis=1)]
    if companies.empty:
        return
    debt_to_equity = (companies["loan"] / companies["equity"]).median()
    for scaled, bare, ratio in (
        ("loan", "equity", debt_to_equity),
        ("equity", "loan", 1 / debt_to_equity),
    ):
        if table.factors[scaled] == 1 or table.units[bare]:
            continue
        title = table.title_of(bare)
        issue = f'{table.where}: "{table.title_of(scaled)}" has a scale, and "{title}" has none'
        advice = f'Give its unit too, as in "{title} (EUR thousand)" or "{title} (EUR)".'
        # The threshold is the geometric midpoint between the two interpretations.
        if ratio > math.sqrt(table.factors[scaled]):
            raise BadInput(f"{issue}, which makes the first {ratio:,.0f} times as large. {advice}")
        table.notes.append(f"{issue}, so it is taken as it stands. {advice}")
    if not 1 / FARTHEST_APART < debt_to_equity < FARTHEST_APART:
        table.notes.append(
            f"Warning: {table.where}: the median company's loans are {debt_to_equity:.3g} times "
            "its "
            "equity. Check that the headings give both amounts' units."
        )
