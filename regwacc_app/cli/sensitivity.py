"""The `sensitivity` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import (
    asset_base_option,
    current_option,
    filled_in,
    format_option,
    open_method_options,
    output_option,
    pairs,
    set_options,
)

if TYPE_CHECKING:
    from regwacc.analysis.varying import Sensitivity

MOST_ACROSS = 9  # the values of the second input that fit side by side
TITLES = {"wacc_pct": "WACC", "change_bp": "Basis points", "change_per_year": "A year"}


@click.command()
@click.argument("year", type=int, required=False)
@click.option(
    "--vary",
    metavar="NAME=VALUES",
    multiple=True,
    required=True,
    callback=pairs,
    help="V1,V2,... or FROM:TO:STEP. NAME+=VALUES shifts the input. Twice for a grid.",
)
@click.option("--sector", help="Only this sector.")
@asset_base_option
@set_options
@current_option
@open_method_options
@output_option("Also write an .xlsx workbook.")
@format_option
def sensitivity(
    year: int | None, method: str, path: Path | None, format_: str, **options: Any
) -> None:
    """Give the WACC over one or two inputs' values.

    \b
    Example:
      regwacc sensitivity 2020 --vary gearing_pct=40,50,60 --asset-base 250000000
      regwacc sensitivity 2020 --vary risk_free_pct+=-1:1:0.5 --vary market_premium_pct=4:6:0.5 \\
          -o grid.xlsx
    """
    grid = regwacc.vary_inputs(filled_in(method, options), year, **options)
    if path:
        regwacc.write_sensitivity(path, grid)
        say(f"Wrote {path}")
    if not output.print_if_csv_or_json(format_, grid):
        output.title(grid.result.heading)
        output.echo(grid.result.basis)
        if len(grid.axes) == 2 and len(grid.axes[1].values) <= MOST_ACROSS:
            _print_grids(grid)
        else:
            _print_list(grid)
        output.notes(grid.notes)
    if all(wacc is None for _, waccs in grid.grids for wacc in waccs.values()):
        output.exit_if_missing(grid.result)


def _text(grid: "Sensitivity", measure: str, value: Any) -> str:
    from regwacc.analysis.worth import money

    if measure == "change_per_year":
        return money(value, signed=True)
    return output.format_value(value, None)


def _print_list(grid: "Sensitivity") -> None:
    names = [axis.name for axis in grid.axes]
    lines = [
        {measure: _text(grid, measure, value) for measure, value in grid.cell(row, wacc).items()}
        | {"sector": row.name}
        | {f"#{name}": value for name, value in zip(names, values, strict=True)}
        for row, waccs in grid.grids
        for values, wacc in waccs.items()
    ]
    columns = {"sector": "Sector"} | {f"#{name}": name for name in names}
    output.echo()
    output.table(lines, columns | {k: x for k, x in TITLES.items() if k in lines[0]}, right=TITLES)


def _print_grids(grid: "Sensitivity") -> None:
    down, across = grid.axes
    columns = {"down": down.name} | {str(value): str(value) for value in across.values}
    for row, waccs in grid.grids:
        for measure in ["wacc_pct", "change_per_year"] if grid.asset_base else ["wacc_pct"]:
            lines = [
                {"down": first}
                | {
                    str(second): _text(grid, measure, grid.cell(row, waccs[first, second])[measure])
                    for second in across.values
                }
                for first in down.values
            ]
            what = "the WACC" if measure == "wacc_pct" else "the change a year"
            own = grid.result.shown(row, "wacc_pct")
            output.echo(f"\n{row.name}, now {own}: {what}, with {across.name} across")
            output.table(lines, columns, right=columns)
