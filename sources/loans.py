"""A regulator's table of companies' loans and equity: a row a loan."""

import math

import pandas as pd

from sources import units
from sources.choices import Choices
from sources.named_columns import TableKind, read_named, taken_as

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
YES = {"yes", "y", "true", "1", "x", "jah", "kyllä", "ja", "oui", "sì", "sí", "si", "sim"}
NO = {"no", "n", "false", "0", "", "ei", "nein", "nee", "nej", "nei", "non", "não"}


def read_loans(
    file: str, body: bytes, choices: Choices | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The loans and notes. A company's equity and size need stand on only one of its rows."""
    table = read_named(file, body, LOANS, choices)
    table.require("company", "sector", "loan")
    related = [answer.lower() for answer in table.texts("related_party")]
    spellings: dict[str, str] = {}
    frame = pd.DataFrame(
        {"company": [spellings.setdefault(n.casefold(), n) for n in table.texts("company")]}
        | {name: [cell.lower() for cell in table.texts(name)] for name in ("sector", "size")}
        | {name: table.numbers(name, amounts=True) for name in ("equity", "loan")}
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
    frame = frame.fillna({"size": ""})
    frame.attrs["taken_as"] = taken_as(table, LOANS)
    return frame, table.notes
