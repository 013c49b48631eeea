"""The `compare` command, which shows the regulators side by side."""

from pathlib import Path
from typing import Any

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import (
    as_of_option,
    format_option,
    methods_option,
    output_option,
    what_if_option,
)

KINDS = ("electricity", "gas", "heat", "water", "telecom", "post", "other")
COLUMNS = {
    "name": "Method and sector",
    "applied_wacc_pct": "Own\nrate",
    "basis": "Which is",
    "nominal_pre_tax_pct": "Nominal\npre-tax",
    "nominal_vanilla_pct": "Nominal\nvanilla",
    "equity": "Cost of\nequity",
    "margin_pct": "Over\nRf",
    "beta": "Beta",
    "gearing": "Debt\nshare",
}


@click.command()
@click.argument("year", type=int, required=False)
@methods_option("One to set beside those in force. May be repeated.")
@click.option("--sector", type=click.Choice(KINDS, case_sensitive=False), help="Only this kind.")
@click.option(
    "--inflation",
    "inflation_pct",
    metavar="PCT",
    help="To make a real WACC nominal, where its method has no rate.",
)
@what_if_option
@as_of_option
@output_option("Also write an .html page with a chart, or an .xlsx workbook.")
@format_option
def compare(
    year: int | None, methods: tuple[str, ...], path: Path | None, format_: str, **options: Any
) -> None:
    """Set the regulators in force side by side, on one basis.

    \b
    Example:
      regwacc compare 2026
      regwacc compare 2026 --sector electricity --inflation 2 -o regulators.html
    """
    comparison = regwacc.compare_regulators(year, methods, **options)
    if path:
        regwacc.write_comparison(path, comparison)
        say(f"Wrote {path}")
    if not output.print_if_csv_or_json(format_, comparison):
        output.title(f"The regulators in {comparison.year}")
        output.echo()
        output.table(
            _lines(comparison.records()),
            COLUMNS,
            wrap={"name": 27},
            right=COLUMNS.keys() - {"name", "basis"},
        )
        output.echo(
            "\nRates in per cent. A cost of equity in brackets is real, and * marks provisional."
        )
        output.notes(comparison.notes)


def _lines(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the table's lines: a heading for each method, followed by its sectors."""
    from regwacc.figures.formulas import BASES
    from regwacc.sets.row import bound_suffix

    lines: list[dict[str, Any]] = []
    for before, record in zip([None, *records], records, strict=False):
        if before is None or before["method"] != record["method"]:
            heading = dict.fromkeys(COLUMNS, "") | {"name": record["method"]}
            about = [record["currency"], "" if record["in_force"] else "not in force"]
            lines.append(heading | {"basis": ", ".join(filter(None, about))})
        equity = record["nominal_cost_of_equity_pct"]
        if equity is None and record["cost_of_equity_pct"] is not None:
            equity = f"({output.format_value(float(record['cost_of_equity_pct']), 2)})"
        mark = {"final": "", "provisional": " *", "missing": ", missing"}[record["status"]]
        cells = {
            "name": f" {record['sector']}{bound_suffix(record['bound'])}{mark}",
            "basis": f"{record['terms']}, {BASES[record['tax_basis']]}",
            "equity": equity,
            "beta": record["equity_beta"] and float(record["equity_beta"]),
            "gearing": record["gearing_pct"] and round(record["gearing_pct"]),
        }
        lines.append(record | cells)
    return lines
