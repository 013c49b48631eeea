"""The commands that turn a WACC into a price."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from flows.cli import output
from flows.cli.options import FILE, PER_CENT, Number, column_option, format_option, method_option
from flows.progress import say
from sources import units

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
MEASURES = {"npv": "NPV", "irr_pct": "IRR", "mirr_pct": "MIRR", "xnpv": "XNPV", "xirr_pct": "XIRR"}
LISTED = 20


def _records(frame: Any) -> list[dict[str, Any]]:
    """Rounded far below a cent, to be rid of binary dust and of minus zero."""
    return list((frame.round(8) + 0).to_dict("records"))


def _on_rates(earned: Mapping[str, float | None], waccs: list[float]) -> list[str]:
    notes = []
    if none := [MEASURES[name] for name, value in earned.items() if value is None]:
        notes.append(f"These cash flows have no rate of return: no {', '.join(none)}.")
    for wacc in dict.fromkeys(waccs):
        if doubt := units.doubt("wacc_pct", wacc):
            notes.append(f"The WACC is in per cent: {doubt.about(wacc)}.")
            break
    return notes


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
@click.option(
    "--bound", type=click.Choice(["low", "high"]), help="For a method that gives a range."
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
@click.option(
    "-o", "--output", "path", metavar="FILE", type=FILE, help="Also write an .xlsx workbook."
)
@column_option("a column of the register, or year or revenue")
@format_option
def assets(
    register: Path,
    wacc: float | None,
    sector: str | None,
    method: str,
    bound: str | None,
    cutoff: tuple[int, float] | None,
    revenue: str | None,
    invested: Any,
    path: Path | None,
    columns: list[tuple[str, str]],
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
    from regwacc.assets import earnings, schedule
    from regwacc.assets.depreciation import Cutoff
    from sources.choices import Choices
    from sources.limits import read_file
    from sources.register import read_register

    if path and path.suffix.lower() != ".xlsx":
        raise click.BadParameter("the workbook's name must end in .xlsx.", param_hint="--output")
    choices = Choices(columns)
    table, notes = read_register(register.name, read_file(register), choices)
    notes.insert(0, table.attrs["taken_as"])
    revenues = _revenue(revenue, choices, notes)
    choices.check_all_used()
    waccs = _waccs(wacc, sector, method, bound, notes)
    found = schedule(
        table,
        waccs,
        sector=sector,
        cutoff=Cutoff(*cutoff) if cutoff else None,
        revenue=revenues,
        **options,
    )
    earned = earnings(found, invested)
    notes += [*found.notes, *_on_rates(earned, found.frame["wacc_pct"].tolist())]
    notes.append(
        "Charges come in monthly. NPV, IRR and MIRR take a purchase as paid at the "
        f"{invested} of its year; XNPV and XIRR on its date, or on 1 July. Disposals and what is "
        "left at the end count at their book value."
    )
    if path:
        from regwacc.report.asset_workbook import asset_workbook
        from warehouse.files import write_whole

        write_whole(path, asset_workbook(register.name, found, earned, notes))
        say(f"Wrote {path}")
    rows, left_out = _records(found.frame), found.left_out.to_dict("records")
    why = [
        f"Left out: {row['asset']} ({row['cost']:.2f}). {row['reason']}."
        for row in left_out[:LISTED]
    ]
    why += [f"And {len(left_out) - LISTED} more, listed in JSON and in the workbook."] * (
        len(left_out) > LISTED
    )
    if not output.machine(
        format_, rows, {"base": found.base, **earned, "left_out": left_out, "notes": why + notes}
    ):
        output.table(rows, SCHEDULE)
        output.echo()
        output.table([earned], MEASURES, places=3)
        output.notes(why + notes)


def _waccs(
    wacc: float | None, sector: str | None, name: str, bound: str | None, notes: list[str]
) -> Any:
    """The figure given, or a function that finds each year's and adds its notes."""
    if wacc is not None and not sector:
        return wacc
    if not sector:
        raise click.UsageError("Give --wacc, or --sector to take that sector's WACC.")
    from regwacc.assets.sectors import applied_waccs, families
    from regwacc.errors import InputError, nearest
    from regwacc.market import open_market
    from regwacc.method_file import load_method

    method = load_method(name)
    if sector not in (known := [*method.sectors, *families() * (wacc is not None)]):
        raise InputError(
            f'{method.name} has no sector "{sector}". {nearest(sector, dict.fromkeys(known))}'
        )

    def by_year(years: list[int]) -> dict[int, float]:
        with open_market() as market:
            found, said = applied_waccs(method, sector, years, market, bound)
        notes.extend(said)
        return found

    return by_year if wacc is None else wacc


def _revenue(given: str | None, choices: Any, notes: list[str]) -> float | dict[int, float] | None:
    from sources.limits import read_file
    from sources.register import read_yearly_revenue

    if given is None:
        return None
    if Path(given).suffix[1:].isalpha() or Path(given).exists():
        found, said = read_yearly_revenue(Path(given).name, read_file(Path(given)), choices)
        notes += said
        return found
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
def annuity(
    cost: float,
    years: int,
    waccs: tuple[float, ...],
    last_wacc: float | None,
    growth: float,
    switch_after: int | None,
    format_: str,
) -> None:
    """The standard annuity beside the ordinary method.

    \b
    Example:
      regwacc annuity --cost 100 --years 10 --wacc 10 --switch-after 4
      regwacc annuity --cost 100 --years 10 --wacc 10 --growth 3
    """
    import numpy as np

    from regwacc.assets import annuity, irr, mirr, npv, switch

    if last_wacc is not None and len(waccs) > 1:
        raise click.UsageError("--last-wacc goes with a single --wacc.")
    rates = list(waccs) if last_wacc is None else np.linspace(waccs[0], last_wacc, years).tolist()
    frame = annuity(cost, years, rates, growth)
    ways = {"annuity": 0, "ordinary": years} | (
        {} if switch_after is None else {"switch": switch_after}
    )
    earned = {}
    for way, after in ways.items():
        flows = [-cost, *switch(frame, after)]
        earned[way] = {
            "npv": round(npv(flows, rates), 8) + 0,
            "irr_pct": irr(flows),
            "mirr_pct": mirr(flows, rates),
        }
    notes = [
        "Charges come in at the year's end, and the ordinary return is on the opening value.",
        "The gain from a switch is the NPV of ordinary charges up to and in that year, and "
        "the annuity after it.",
        *dict.fromkeys(note for figures in earned.values() for note in _on_rates(figures, rates)),
    ]
    if doubt := units.doubt("growth_pct", growth):
        notes.append(f"The growth is in per cent: {doubt.about(growth)}.")
    if not output.machine(format_, _records(frame), {"earnings": earned, "notes": notes}):
        headings = {
            "year": "Year",
            "charge": "Reference\nprice" if growth else "Annuity",
            "ordinary_charge": "Ordinary\nmethod",
            "wacc_pct": "WACC",
            "real_wacc_pct": "Real\nWACC",
            "replacement_cost": "Replacement\ncost",
            "switch_npv": "Gain from\na switch",
        }
        output.table(_records(frame), {name: headings[name] for name in frame})
        output.echo()
        rows = [{"method": way} | figures for way, figures in earned.items()]
        output.table(
            rows, {"method": "The owner earns", "npv": "NPV", "irr_pct": "IRR", "mirr_pct": "MIRR"}
        )
        output.notes(notes)
