"""The `assets` and `annuity` commands, which turn a WACC into a price."""

from pathlib import Path
from typing import Any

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
    method_option,
    output_option,
    what_if_option,
)

SCHEDULE = {
    "year": "Year",
    "opening": "Opening",
    "investment": "Invest-\nment",
    "depreciation": "Depre-\nciation",
    "disposals": "Dis-\nposals",
    "closing": "Closing",
    "working_capital": "Working\ncapital",
    "base": "Base",
    "wacc_pct": "WACC",
    "allowed_return": "Allowed\nreturn",
    "charge": "Charge",
}


@click.command()
@click.argument("register", type=FILE)
@click.option(
    "--wacc",
    metavar="PCT",
    type=PER_CENT,
    help="For all years.  [default: the sector's applied WACC of each year]",
)
@click.option("--sector", help="Decides the WACC, the base, working capital and what is left out.")
@method_option
@what_if_option
@click.option(
    "--bound", type=click.Choice(["low", "point", "high"]), help="For a method that gives a range."
)
@click.option(
    "--base",
    type=click.Choice(["closing", "average", "opening"]),
    help="The value that earns the return.  [default: average for electricity, else closing]",
)
@click.option(
    "--depreciation",
    "convention",
    type=click.Choice(["half-year", "daily"]),
    default="half-year",
    show_default=True,
    help="In the first and the last year.",
)
@click.option(
    "--purchase-in-opening", is_flag=True, help="Count a purchase in its year's opening value."
)
@click.option(
    "--cutoff",
    nargs=2,
    type=(click.IntRange(1800, 2200), PER_CENT),
    metavar="YEAR PCT",
    help="Older assets enter at their residual value in YEAR, and lose PCT of it a year.",
)
@click.option(
    "--revenue",
    metavar="AMOUNT|FILE",
    help="For working capital: each year's, or a table of year and revenue.",
)
@click.option(
    "--invested",
    type=click.Choice(["start", "end"]),
    default="start",
    show_default=True,
    help="When in its year a purchase is paid, for NPV, IRR and MIRR.",
)
@output_option("Also write an .xlsx workbook.")
@column_option("a column of the register, or year or revenue")
@format_option
def assets(
    register: Path,
    wacc: float | None,
    revenue: str | None,
    path: Path | None,
    format_: str,
    **options: Any,
) -> None:
    """Turn an asset register into each year's base and charge.

    REGISTER is a CSV file or a workbook with the columns asset, cost, acquired (a year or a date)
    and life_years, and optionally disposed and category.

    \b
    Example:
      regwacc assets register.csv --wacc 5 --base closing
      regwacc assets register.csv --sector water --revenue 800000 -o schedule.xlsx
    """
    from regwacc.assets.pricing import MEASURES

    result = regwacc.asset_charges(register, wacc, revenue=_amount_or_file(revenue), **options)
    if path:
        regwacc.write_asset_workbook(path, result)
        say(f"Wrote {path}")
    if not output.print_if_csv_or_json(format_, result):
        output.table(result.records(), SCHEDULE)
        output.echo()
        output.table([result.earned], MEASURES, places=3)
        output.notes(result.about()["notes"])


def _amount_or_file(given: str | None) -> float | Path | None:
    if given is None:
        return None
    if Path(given).suffix[1:].isalpha() or Path(given).exists():
        return Path(given)
    return Number(0).convert(given, None, None)


@click.command()
@click.option("--cost", type=Number(0), required=True, help="What the asset costs.")
@click.option("--years", type=click.IntRange(1, 200), required=True, help="Its life.")
@click.option(
    "--wacc",
    "waccs",
    metavar="PCT",
    type=PER_CENT,
    required=True,
    multiple=True,
    help="Once, or once for each year.",
)
@click.option(
    "--last-wacc",
    "last_wacc_pct",
    metavar="PCT",
    type=PER_CENT,
    help="Move in even steps from --wacc to this in the last year.",
)
@click.option(
    "--growth",
    metavar="PCT",
    type=PER_CENT,
    default=0,
    help="The replacement cost's yearly growth; gives the reference price.",
)
@click.option(
    "--switch-after",
    metavar="YEAR",
    type=int,
    help="Also say what ordinary charges up to this year, and the annuity after it, earn.",
)
@format_option
def annuity(waccs: tuple[float, ...], growth: float, format_: str, **options: Any) -> None:
    """Compare the standard annuity with the ordinary method.

    \b
    Example:
      regwacc annuity --cost 100 --years 10 --wacc 10 --switch-after 4
      regwacc annuity --cost 100 --years 10 --wacc 10 --growth 3
    """
    result = regwacc.annuity_charges(wacc_pct=waccs, growth_pct=growth, **options)
    if not output.print_if_csv_or_json(format_, result):
        headings = {
            "year": "Year",
            "charge": "Reference\nprice" if growth else "Annuity",
            "ordinary_charge": "Ordinary\nmethod",
            "wacc_pct": "WACC",
            "real_wacc_pct": "Real\nWACC",
            "replacement_cost": "Replacement\ncost",
            "switch_npv": "Gain from\na switch",
        }
        output.table(result.records(), {name: headings[name] for name in result.columns()})
        output.echo()
        rows = [{"method": way} | figures for way, figures in result.earned.items()]
        output.table(
            rows, {"method": "The owner earns", "npv": "NPV", "irr_pct": "IRR", "mirr_pct": "MIRR"}
        )
        output.notes(result.notes)
