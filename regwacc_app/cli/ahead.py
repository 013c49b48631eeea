"""The commands that go beyond what was decided: the outlook, and an estimate for anywhere."""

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
    level_options,
    output_option,
    region_option,
    set_options,
    what_if_option,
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
@level_options
@click.option("--backtest", is_flag=True, help="Show how the same rule would have fared.")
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
        if not output.printed_for_machines(format_, tested):
            _print_backtest(tested)
        return
    found = regwacc.project_outlook(method, years, **options)
    if not output.printed_for_machines(format_, found):
        _print_outlook(found)
    if all(result.status == "missing" for result, _ in found.sets):
        say("Error: No WACC can be projected; the notes say what is missing.")
        sys.exit(1)


def _print_outlook(found: "Outlook") -> None:
    first = found.sets[0][0]
    what_if = f", WHAT-IF with {first.what_if_text}" if first.what_if else ""
    output.title(f"{first.name}: a PROJECTION for {found.years[0]} to {found.years[-1]}{what_if}")
    output.echo(f"{first.basis}\n")
    lines: dict[tuple[str, str], dict[str, Any]] = {}
    for result, share in found.sets:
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
    years = {str(year): str(year) for year in found.years}
    output.table(rows, {"name": "WACC, projected", "scenario": "Scenario"} | years)
    output.notes(found.notes)


def _print_backtest(found: "Backtest") -> None:
    from regwacc.figures.wording import counted

    output.title(f"{found.method.name}: past PROJECTIONS of {found.figure}, beside what came")
    years: dict[int, dict[str, Any]] = {}
    for row in sorted(found.rows, key=lambda row: row["year"]):
        line = years.setdefault(
            row["year"], {"year": row["year"], "came": float(row["actual_pct"])}
        )
        line[str(row["horizon"])] = float(row["projected_pct"])
    errors = found.errors()
    ahead = {str(e["horizon"]): f"{counted(e['horizon'], 'year')}\nahead" for e in errors}
    output.echo()
    output.table(list(years.values()), {"year": "Year", "came": "Came"} | ahead)
    output.echo()
    columns = {"horizon": "Years\nahead", "count": "Cases", "mean_error_bp": "Mean\nerror, bp"}
    output.table(errors, columns | {"mean_absolute_error_bp": "Mean size of\nerror, bp"})
    output.notes(found.notes)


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

    found = regwacc.estimate_wacc(countries, industries, year, progress=say, **options)
    if (explain or path) and found.only is None:
        raise click.UsageError("--explain and --output take one country and one industry.")
    if path:
        overrides, as_of = options["overrides"], options["as_of"]
        regwacc.write_report(path, found.method, found.year, overrides=overrides, as_of=as_of)
        say(f"Wrote {path}")
    if explain and found.only:
        explained = Explanation.of(found.only, found.only.rows[0].sector)
        if not output.printed_for_machines(format_, explained):
            print_explanation(explained)
    elif not output.printed_for_machines(format_, found):
        _print_estimates(found)
    if found.status == "missing":
        say("Error: No WACC can be estimated; the notes say what is missing.")
        sys.exit(1)


def _print_estimates(found: "Estimates") -> None:
    if found.only:
        parameter_set(found.only)
        return
    from regwacc.figures.figure import round_half_up

    def to_two_places(value: Any) -> Any:
        return value and round_half_up(value, 2)

    output.title(f"{found.method.name} for {found.year}, from the industries of {found.region}")
    output.echo(f"The WACC is {found.method.header.formula.basis}. Rates in per cent.\n")
    rounded = "tax_pct", "gearing_pct"
    rows = [row | {name: to_two_places(row[name]) for name in rounded} for row in found.rows]
    output.table(rows, ESTIMATE_COLUMNS)
    output.notes(found.notes)
