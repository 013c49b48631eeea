"""The `outlook` and `estimate` commands, which go beyond what regulators have decided."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import (
    as_of_option,
    format_option,
    output_option,
    region_option,
    set_options,
    what_if_option,
    yield_options,
)
from regwacc_app.cli.set_table import parameter_set

if TYPE_CHECKING:
    from regwacc.analysis.backtest import Backtest
    from regwacc.analysis.estimate import Estimates
    from regwacc.analysis.outlook import Outlook

ESTIMATE_COLUMNS = {
    "country": "Country",
    "industry": "Industry",
    "tax_pct": "Tax",
    "gearing_pct": "Gearing",
    "equity_beta": "Beta",
    "cost_of_equity_pct": "Equity",
    "cost_of_debt_pct": "Debt",
    "wacc_pct": "WACC",
    "status": "Status",
}


@click.command()
@set_options
@click.option("--years", type=int, default=5, show_default=True, help="How many to project.")
@yield_options
@click.option(
    "--backtest", is_flag=True, help="Show how the same rule would have performed in the past."
)
@format_option
def outlook(method: str, years: int, backtest: bool, format_: str, **options: Any) -> None:
    """Project each WACC for the coming years, if yields stay or move.

    \b
    Example:
      regwacc outlook
      regwacc outlook --method es-cnmc-electricity --shift 50
      regwacc outlook --backtest
    """
    if backtest:
        as_of = options.pop("as_of")
        if any(options.values()):
            raise click.UsageError("--backtest takes no --yield, --shift or --set.")
        tested = regwacc.backtest_outlook(method, as_of=as_of)
        if not output.print_if_csv_or_json(format_, tested):
            _print_backtest(tested)
        return
    projection = regwacc.project_outlook(method, years, **options)
    if not output.print_if_csv_or_json(format_, projection):
        _print_outlook(projection)
    if all(result.status == "missing" for result, _ in projection.sets):
        say("Error: No WACC can be projected; the notes say what is missing.")
        sys.exit(1)


def _print_outlook(outlook: "Outlook") -> None:
    first = outlook.sets[0][0]
    what_if = f", WHAT-IF with {first.what_if_text}" if first.what_if else ""
    output.title(
        f"{first.name}: a PROJECTION for {outlook.years[0]} to {outlook.years[-1]}{what_if}"
    )
    output.echo(f"{first.basis}\n")
    lines: dict[tuple[str, str], dict[str, Any]] = {}
    for result, share in outlook.sets:
        year = str(result.year)
        lines.setdefault(("Window known, %", ""), {})[year] = share
        rates = {row["risk_free_pct"] for row in result.rows}
        if len(rates) == 1 and None not in rates:
            rate = result.rows[0].figures["risk_free_pct"].rounded(2).value
            lines.setdefault(("Rf", result.scenario), {})[year] = rate
        for row in result.rows:
            wacc = row.figures["wacc_pct"].rounded(2).value
            lines.setdefault((row.name, result.scenario), {})[year] = wacc
    names = list(dict.fromkeys(name for name, _ in lines))
    rows = [
        {"name": name if scenario in ("", "base") else "", "scenario": scenario} | values
        for (name, scenario), values in sorted(lines.items(), key=lambda x: names.index(x[0][0]))
    ]
    years = {str(year): str(year) for year in outlook.years}
    output.table(rows, {"name": "WACC, projected", "scenario": "Scenario"} | years)
    output.notes(outlook.notes)


def _print_backtest(backtest: "Backtest") -> None:
    from regwacc.figures.wording import counted

    output.title(
        f"{backtest.method.name}: past PROJECTIONS of {backtest.figure}, beside the outcomes"
    )
    years: dict[int, dict[str, Any]] = {}
    for row in sorted(backtest.rows, key=lambda row: row["year"]):
        line = years.setdefault(
            row["year"], {"year": row["year"], "came": float(row["actual_pct"])}
        )
        line[str(row["horizon"])] = float(row["projected_pct"])
    errors = backtest.errors()
    ahead = {str(e["horizon"]): f"{counted(e['horizon'], 'year')}\nahead" for e in errors}
    output.echo()
    output.table(list(years.values()), {"year": "Year", "came": "Outcome"} | ahead)
    output.echo()
    columns = {"horizon": "Years\nahead", "count": "Cases", "mean_error_bp": "Mean\nerror, bp"}
    output.table(errors, columns | {"mean_absolute_error_bp": "Mean size of\nerror, bp"})
    output.notes(backtest.notes)


@click.command()
@click.argument("year", type=int, required=False)
@click.option(
    "--country", "countries", metavar="CC", multiple=True, help="A code, a name or all; repeatable."
)
@click.option(
    "--industry", "industries", metavar="NAME", multiple=True, help="Damodaran's, or all; likewise."
)
@region_option
@click.option("--method", metavar="M", default="estimate", help="A changed copy of the method.")
@what_if_option
@as_of_option
@click.option("--explain", is_flag=True, help="Trace one pair down to its observations.")
@output_option("Also write one pair as an .xlsx workbook or an .html page.")
@format_option
def estimate(
    year: int | None,
    countries: tuple[str, ...],
    industries: tuple[str, ...],
    explain: bool,
    path: Path | None,
    format_: str,
    **options: Any,
) -> None:
    """Estimate a WACC for any country and industry, as Damodaran does.

    It is in euros, and no regulator's rate. `regwacc methods estimate` prints the method.

    \b
    Example:
      regwacc estimate 2026 --country EE --industry "Utility (Water)" --region Europe
      regwacc estimate 2026 --country Brazil --industry power --set tax_pct=25 --explain
      regwacc estimate 2026 --country all --industry power --format csv
    """
    from regwacc.analysis.explain import Explanation
    from regwacc_app.cli.tree import print_explanation

    result = regwacc.estimate_wacc(countries, industries, year, progress=say, **options)
    if (explain or path) and result.only is None:
        raise click.UsageError("--explain and --output take one country and one industry.")
    if path:
        overrides, as_of = options["overrides"], options["as_of"]
        regwacc.write_report(path, result.method, result.year, overrides=overrides, as_of=as_of)
        say(f"Wrote {path}")
    if explain and result.only:
        explained = Explanation.of(result.only, result.only.rows[0].sector)
        if not output.print_if_csv_or_json(format_, explained):
            print_explanation(explained)
    elif not output.print_if_csv_or_json(format_, result):
        _print_estimates(result)
    if result.status == "missing":
        say("Error: No WACC can be estimated; the notes say what is missing.")
        sys.exit(1)


def _print_estimates(result: "Estimates") -> None:
    if result.only:
        parameter_set(result.only)
        return
    from regwacc.figures.figure import round_half_up

    output.title(f"{result.method.name} for {result.year}, from the industries of {result.region}")
    output.echo(f"The WACC is {result.method.header.formula.basis}. Rates in per cent.\n")
    rounded = "tax_pct", "gearing_pct"
    rows = [row | {n: row[n] and round_half_up(row[n], 2) for n in rounded} for row in result.rows]
    output.table(rows, ESTIMATE_COLUMNS)
    output.notes(result.notes)
