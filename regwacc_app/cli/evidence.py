"""The `crosscheck` and `beta` commands, which test a method against the user's evidence."""

import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import (
    FILE,
    PER_CENT,
    Number,
    column_option,
    format_option,
    set_options,
)

if TYPE_CHECKING:
    from regwacc.evidence.debt import DebtEvidence

DAY = click.DateTime(["%Y-%m-%d"])
LOAN_COLUMNS = {
    "sector": "Sector",
    "size": "Size",
    "companies": "Firms",
    "gearing_pct": "Gearing",
    "allowed_gearing_pct": "Allowed",
    "cost_of_debt_pct": "Cost of\ndebt",
    "unrelated_cost_of_debt_pct": "Without\nrelated",
    "repriced_cost_of_debt_pct": "At other\nEURIBOR",
    "allowed_cost_of_debt_pct": "Allowed",
}
BETA_COLUMNS = {
    "name": "Name", "equity_beta": "Equity\nbeta", "standard_error": "Std\nerror",
    "observations": "Obs", "r_squared": "R²", "ci_low": "95 %\nfrom", "ci_high": "\nto",
    "dimson_beta": "Dimson", "vasicek_beta": "Vasicek", "blume_beta": "Blume",
}  # fmt: skip


@click.command()
@click.argument("year", type=int, required=False)
@set_options
@click.option(
    "--margin",
    "margin_pct",
    metavar="PCT",
    type=PER_CENT,
    help="Banks' margin over EURIBOR.  [default: the method's]",
)
@click.option(
    "--loans",
    metavar="FILE",
    type=FILE,
    help="One row per loan: company, sector, equity, loan, rate_pct, and optionally size, "
    "euribor_pct (the part of a floating rate) and related_party.",
)
@click.option(
    "--euribor",
    "euribor_pct",
    metavar="PCT",
    type=PER_CENT,
    default=0,
    show_default=True,
    help="At which to reprice the floating loans.",
)
@column_option("a column of --loans")
@format_option
def crosscheck(year: int | None, method: str, format_: str, **options: Any) -> None:
    """Compare the allowed cost of debt with the market and real loans.

    The market figures are those of the calendar year YEAR, or of the newest year before it that
    has any.

    \b
    Example:
      regwacc crosscheck 2014 --method ee-2014
      regwacc crosscheck 2020 --loans loans.csv --euribor 2
    """
    evidence = regwacc.crosscheck_debt(method, year, **options)
    if not output.print_if_csv_or_json(format_, evidence):
        output.title(evidence.result.heading)
        if evidence.market.is_comparable:
            _print_market(evidence)
        if evidence.loans:
            _print_loans(evidence.loans.sectors, evidence.loans.distribution)
        output.notes(evidence.notes)
    if evidence.market.market["euribor_pct"] is None:
        output.exit_if_missing(evidence.result)


def _print_market(evidence: "DebtEvidence") -> None:
    pairs = zip(evidence.market.records(), evidence.result.rows, strict=True)
    rows = [record | {"sector": row.name} for record, row in pairs]
    output.echo()
    output.table(
        rows,
        {
            "sector": "Cost of debt",
            "cost_of_debt_pct": "Allowed",
            "one_year_cost_of_debt_pct": "With a\n1-year Rf",
            "euribor_pct": "6-month\nEURIBOR",
            "euribor_plus_margin_pct": "Plus\nmargin",
            "bank_rate_pct": "Banks'\nnew loans",
        },
    )
    premia = {row["country_premium_pct"]: row for row in rows}.values()
    output.echo()
    output.table(
        list(premia),
        {"country_premium_pct": "Country premium", "peer_spread_pct": "Peer spread"}
        | {"cds_spread_pct": "CDS spread", "own_bond_spread_pct": "Own bond's spread"},
    )


def _print_loans(sectors: list[dict[str, Any]], distribution: list[dict[str, Any]]) -> None:
    def allowed(row: dict[str, Any], name: str) -> str | None:
        ends = dict.fromkeys(row[f"allowed_{end}_{name}"] for end in ("low", "high"))
        return None if None in ends else " to ".join(map(str, ends))

    names = "gearing_pct", "cost_of_debt_pct"
    output.echo()
    output.table(
        [row | {f"allowed_{n}": allowed(row, n) for n in names} for row in sectors], LOAN_COLUMNS
    )
    output.echo()
    output.table(distribution, list(distribution[0]), places=1)


@click.command()
@click.argument("prices", metavar="PRICES...", nargs=-1, required=True, type=FILE)
@click.option(
    "--index",
    metavar="FILE",
    type=FILE,
    required=True,
    help="The market index's prices, or its column's name in a table.",
)
@click.option(
    "--frequency",
    type=click.Choice(["daily", "weekly", "monthly"]),
    default="weekly",
    show_default=True,
    help="Of the returns.",
)
@click.option(
    "--years", type=Number(0.1, 100), default=5, show_default=True, help="The window's length."
)
@click.option(
    "--start", metavar="DATE", type=DAY, help="The window's first day, in place of --years."
)
@click.option(
    "--end", metavar="DATE", type=DAY, help="The window's last day.  [default: the last common day]"
)
@click.option(
    "--gearing",
    metavar="[NAME=]PCT",
    multiple=True,
    help="D/(D+E), for all or for one company, to unlever with.",
)
@click.option(
    "--tax",
    metavar="[NAME=]PCT",
    multiple=True,
    help="The tax rate, likewise; needed with --gearing.",
)
@click.option(
    "--companies",
    metavar="FILE",
    type=FILE,
    help="A table of name, gearing_pct and tax_pct. --gearing and --tax outrank it.",
)
@click.option(
    "--debt-beta", type=Number(0, 2), default=0, show_default=True, help="For unlevering."
)
@click.option(
    "--prior",
    nargs=2,
    type=Number(0, 5),
    default=(1, 0.5),
    show_default=True,
    metavar="MEAN SD",
    help="The prior mean and standard deviation for Vasicek's adjustment.",
)
@click.option(
    "--currency",
    metavar="[NAME=]CUR",
    multiple=True,
    help="For all prices, or for one company or the index, where the file does not state it.",
)
@click.option(
    "--no-convert",
    is_flag=True,
    help="Take each price in its own currency, and not in the index's.",
)
@click.option("--chart", metavar="FILE", type=FILE, help="Draw rolling betas: .png, .svg or .html.")
@click.option(
    "--rolling-years",
    type=Number(0.05, 100),
    default=2,
    show_default=True,
    help="Behind each point of the chart.",
)
@click.option(
    "--store",
    metavar="SERIES",
    help="Keep the mean asset beta, as the figure for the January after the window.",
)
@column_option("date, close, company, or a column of --companies")
@format_option
def beta(
    prices: tuple[Path, ...],
    index: Path,
    start: datetime | None,
    end: datetime | None,
    gearing: tuple[str, ...],
    tax: tuple[str, ...],
    currency: tuple[str, ...],
    no_convert: bool,
    chart: Path | None,
    rolling_years: float,
    store: str | None,
    format_: str,
    **options: Any,
) -> None:
    """Estimate betas by regression on share prices.

    PRICES are downloads from an exchange or a data vendor: a file, a sheet or a column a company,
    or a row a company and day.

    \b
    Example:
      regwacc beta terna.csv snam.csv --index stoxx600.csv
      regwacc beta terna.csv snam.csv --index stoxx600.csv --tax 24 \\
          --gearing terna=42 --gearing snam=45 --store my-networks
    """
    study = regwacc.estimate_betas(
        prices,
        index,
        start=start.date() if start else None,
        end=end.date() if end else None,
        gearing_pct=_by_name(gearing),
        tax_pct=_by_name(tax),
        store=store,
        convert=not no_convert,
        currency={name: code for name, _, code in (pair.rpartition("=") for pair in currency)},
        progress=say,
        **options,
    )
    if study.stored:
        say(study.stored)
    if chart:
        regwacc.write_beta_chart(chart, study, rolling_years)
        say(f"Wrote {chart}")
    if not output.print_if_csv_or_json(format_, study):
        output.title(study.heading)
        group = [
            {"name": name} | figures
            for name, figures in study.group().items()
            if len(study.rows) > 1
        ]
        extra = {"asset_beta": "Asset\nbeta"} if "asset_beta" in study.rows[0] else {}
        output.table([*study.rows, *group], BETA_COLUMNS | extra, places=3, wrap={"name": 24})
        output.notes(study.notes)
    for warning in study.warnings:
        say(f"Warning: {warning}")
    for failure in study.failures:
        say(f"Error: {failure}")
    if study.failures:
        sys.exit(2)


def _by_name(given: tuple[str, ...]) -> dict[str, float]:
    """Parse `[NAME=]PCT` values by company. The value for all companies has the empty name."""
    pairs = (pair.rpartition("=") for pair in given)
    return {name: Number(0, 99.99).convert(text, None, None) for name, _, text in pairs}
