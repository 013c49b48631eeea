"""The commands that derive a set from the loaded data and write nothing to the warehouse."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import (
    METHOD_HELP,
    asset_base_option,
    current_option,
    filled_in,
    format_option,
    methods_option,
    open_method_options,
    output_option,
    set_options,
    stored_option,
    version_options,
    what_if_option,
    yield_options,
)
from regwacc_app.cli.set_table import parameter_set

if TYPE_CHECKING:
    from regwacc.analysis.diff import Bridge


@click.command()
@click.argument("year", type=int, required=False)
@set_options
@version_options
@open_method_options
@format_option
def show(year: int | None, method: str, format_: str, **options: Any) -> None:
    """Print a year's set; by default this year's if it is decided, else the newest there is.

    If a version is approved, that is the set.

    \b
    Example:
      regwacc show 2020
      regwacc show 2020 --set gearing_pct=60 --set water.asset_beta=0.45
      regwacc show 2020 --stored last
    """
    result = regwacc.derive(filled_in(method, options), year, **options)
    rows = result.identified_records() if format_ == "csv" else result.records()
    if not output.machine(format_, rows, result.about()):
        parameter_set(result)
    output.exit_if_missing(result)


@click.command()
@click.argument("year", type=int)
@click.argument("sector")
@set_options
@version_options
@open_method_options
@click.option(
    "--scenario",
    type=click.Choice(["base", "low", "high"]),
    help="Trace the outlook's projection for that year.",
)
@yield_options
@click.option("--months", is_flag=True, help="List every month, and not each year's average.")
@format_option
def explain(
    year: int, sector: str, method: str, months: bool, format_: str, **options: Any
) -> None:
    """Trace a sector's WACC down to its observations and citations.

    \b
    Example:
      regwacc explain 2020 water
      regwacc explain 2030 water --scenario high
    """
    from regwacc_app.cli.tree import print_explanation

    trace = regwacc.explain_wacc(filled_in(method, options), year, sector, months=months, **options)
    if not output.print_if_csv_or_json(format_, trace):
        print_explanation(trace)
    output.exit_if_missing(trace.result)


@click.command()
@click.argument("first", metavar="YEAR", type=int)
@click.argument("second", metavar="YEAR", type=int)
@methods_option(f"Twice to compare two. {METHOD_HELP}")
@what_if_option
@click.option(
    "--as-of",
    metavar="DATE",
    multiple=True,
    help="What was known then. Twice to compare two dates.",
)
@stored_option("A stored version. Twice to compare two.", multiple=True)
@current_option
@asset_base_option
@format_option
def diff(first: int, second: int, format_: str, **options: Any) -> None:
    """Split the change in each WACC among its inputs, in basis points.

    An option given once holds for both sides. If that would make them the same, the first of these
    tells them apart: --stored holds for the first side alone, --current for the second, --as-of for
    the first, or --set for the second.

    \b
    Example:
      regwacc diff 2020 2027
      regwacc diff 2014 2014 --method ee-2014 --method ee-2014-review
      regwacc diff 2020 2020 --set gearing_pct=60
      regwacc diff 2020 2020 --stored 1 --current
    """
    from regwacc.analysis.worth import money, per_year

    change = regwacc.diff_sets(first, second, **options)
    if not output.print_if_csv_or_json(format_, change):
        output.title(f"From {change.before.heading}")
        output.title(f"to   {change.after.heading}")
        if change.before.basis == change.after.basis:
            output.echo(change.after.basis)
        lines = [line for bridge in change.bridges for line in _bridge_lines(bridge)]
        columns = {"sector": "Sector", "input": "Figure", "before": "Before", "after": "After"}
        columns["effect_bp"] = "Basis points"
        if base := change.asset_base:
            columns["worth"] = "A year"
            lines = [x | {"worth": money(per_year(x["effect_bp"], base), True)} for x in lines]
        output.echo()
        output.table(lines, columns, right=["worth"])
        output.notes(change.notes)
    output.exit_if_missing(change.before, change.after)


def _bridge_lines(bridge: "Bridge") -> list[dict[str, Any]]:
    *parts, total = bridge.records()
    names = bridge.before.name, bridge.after.name
    is_same = bridge.before.sector == bridge.after.sector
    lines = [total | {"sector": max(names, key=len) if is_same else " to ".join(names)}]
    lines += [part | {"sector": ""} for part in parts]
    if bridge.applied_differs():
        applied = dict(zip(("before", "after", "effect_bp"), bridge.applied(), strict=True))
        lines.append({"sector": "", "input": "applied_wacc_pct"} | applied)
    return lines


@click.command()
@click.argument("year", type=int, required=False)
@output_option("A .docx, an .html or an .xlsx file.", required=True)
@click.option("--summary", is_flag=True, help="Only page one.")
@click.option(
    "--sections",
    metavar="A,B",
    help="What follows page one: parameters, history, sensitivity, outlook, market, observations, "
    "sources, or all.  [default: all, but no market in Word]",
)
@asset_base_option
@set_options
@version_options
@open_method_options
def report(year: int | None, path: Path, method: str, **options: Any) -> None:
    """Write a set as a Word annex, an HTML page or a live workbook.

    \b
    Example:
      regwacc report 2020 -o annex.docx --sections parameters,sources
      regwacc report 2020 -o wacc-2020.xlsx
      regwacc report 2020 -o summary.html --summary
    """
    if path.suffix.lower() != ".xlsx" and not options["summary"]:
        from regwacc.report.vega import starting_early

        click.get_current_context().with_resource(starting_early())
    result = regwacc.write_report(path, filled_in(method, options), year, **options)
    say(f"Wrote {path}: {result.heading}")


@click.command()
@click.argument("name", required=False)
@format_option
def methods(name: str | None, format_: str) -> None:
    """List the shipped methods, or print one as a start for your own.

    \b
    Example:
      regwacc methods
      regwacc methods fi-2009 > mine.toml
    """
    if name:
        sys.stdout.write(regwacc.method_text(name))
        return
    listing = regwacc.list_methods()
    if not output.print_if_csv_or_json(format_, listing):
        rows = [row | {"in_force": "yes" if row["in_force"] else ""} for row in listing.records()]
        columns = {"method": "Method", "in_force": f"In force\nin {listing.year}", "years": "Years"}
        columns |= {"certainty": "Figures", "title": "What it is"}
        output.table(rows, columns, wrap={"years": 13, "certainty": 12, "title": 40})


@click.command()
@methods_option("May be repeated.  [default: every shipped one]")
@format_option
def check(methods: tuple[str, ...], format_: str) -> None:
    """Recompute what the papers print, and show ours beside theirs.

    Where market data is loaded, the printed inputs are compared with it too. A difference that the
    method's file does not list makes the exit status 1.

    \b
    Example:
      regwacc check --method ee-2019
    """
    checked = regwacc.check_methods(methods)
    if not output.print_if_csv_or_json(format_, checked):
        tables: dict[tuple[str, str], list[dict[str, Any]]] = {}
        for row in checked.records():
            tables.setdefault((row["method"], row["basis"]), []).append(row)
        for (method, basis), rows in tables.items():
            output.title(f"{method}, from {basis}")
            _print_findings(rows)
        output.echo("\n".join(checked.about()["notes"]))
    if not checked.passed:
        sys.exit(1)


def _print_findings(rows: list[dict[str, Any]]) -> None:
    from regwacc.analysis.check import GIVEN

    output.table(rows, {"id": "Figure", "printed": "Printed", "ours": "Ours", "result": "Result"})
    explained = (row for row in rows if row["reason"] and row["result"] != GIVEN)
    output.notes([f"{row['id']}: {row['reason']}" for row in explained])
    output.echo()
