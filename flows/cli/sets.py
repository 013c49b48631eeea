"""The commands that derive a set from what is there, and write nothing to the warehouse."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from flows.cli import output
from flows.cli.options import (
    DEFAULT_METHOD,
    FILE,
    METHOD_HELP,
    format_option,
    methods_option,
    set_options,
    stored_option,
    what_if_option,
)
from flows.progress import say

if TYPE_CHECKING:
    from regwacc.diff import Bridge
    from regwacc.parameter_set import ParameterSet


def _chosen_set(
    method: str, year: int | None, overrides: dict[str, str], as_of: str | None, stored: Any
) -> "ParameterSet":
    from regwacc.api import derive
    from regwacc.stored import stored_set

    if stored is None:
        return derive(method, year, overrides=overrides, as_of=as_of)
    if overrides or as_of:
        raise click.UsageError("--stored gives a set as it was, so it takes no --set or --as-of.")
    return stored_set(method, year, stored)


@click.command()
@click.argument("year", type=int, required=False)
@set_options
@stored_option
@format_option
def show(year: int | None, method: str, format_: str, **options: Any) -> None:
    """Print a year's set; by default the newest that can be derived.

    \b
    Example:
      regwacc show 2020
      regwacc show 2020 --set gearing_pct=60 --set water.asset_beta=0.45
      regwacc show 2020 --stored last
    """
    result = _chosen_set(method, year, **options)
    if not output.machine(format_, result.records(), result.about()):
        output.parameter_set(result)
    output.exit_if_missing(result)


@click.command()
@click.argument("year", type=int)
@click.argument("sector")
@set_options
@stored_option
@click.option("--months", is_flag=True, help="List every month, and not each year's average.")
@format_option
def explain(
    year: int, sector: str, method: str, months: bool, format_: str, **options: Any
) -> None:
    """Unfold a sector's WACC down to its observations and citations.

    \b
    Example:
      regwacc explain 2020 water
    """
    from flows.cli.tree import print_trees
    from regwacc.explain import explain

    result = _chosen_set(method, year, **options)
    trees = [(row, explain(row, months)) for row in result.sector(sector)]
    rows = [
        {"sector": sector, "bound": row.bound} | line.record()
        for row, lines in trees
        for line in lines
    ]
    if not output.machine(format_, result.marked(rows), result.about()):
        output.title(result.heading)
        print_trees([lines for _, lines in trees])
        output.notes(result.notes)
    output.exit_if_missing(result)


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
@format_option
def diff(
    first: int,
    second: int,
    methods: tuple[str, ...],
    overrides: dict[str, str],
    as_of: tuple[str, ...],
    format_: str,
) -> None:
    """Split the change in each WACC among its inputs, in basis points.

    An option given once holds for both sides. If that would make them the same, --as-of holds for
    the first alone, or else --set for the second alone.

    \b
    Example:
      regwacc diff 2020 2027
      regwacc diff 2014 2014 --method ee-2014 --method ee-2014-review
      regwacc diff 2020 2020 --set gearing_pct=60
    """
    from regwacc.api import derive
    from regwacc.diff import bridges

    if len(methods) > 2 or len(as_of) > 2:
        raise click.UsageError("--method and --as-of may each be given twice at most.")
    names, moments = methods or (DEFAULT_METHOD,), as_of or (None,)
    alike = (first, names[0], moments[0]) == (second, names[-1], moments[-1])
    before = derive(
        names[0], first, overrides=None if alike and not as_of else overrides, as_of=moments[0]
    )
    after = derive(names[-1], second, overrides=overrides, as_of=None if alike else moments[-1])
    found = bridges(before, after)
    rows = after.marked([record for bridge in found for record in bridge.records()])
    notes = [
        f"{side.method.name} {side.year}: {note}"
        for side in (before, after)
        for note in side.cautions()
    ]
    if alone := sorted(set(before.method.sectors) ^ set(after.method.sectors)):
        notes.append(f"In one method only, and not compared: {', '.join(alone)}.")
    about = {"before": before.about(), "after": after.about(), "notes": list(dict.fromkeys(notes))}
    if not output.machine(format_, rows, about):
        output.title(f"From {before.heading}")
        output.title(f"to   {after.heading}")
        lines = [line for bridge in found for line in _bridge_lines(bridge)]
        columns = {"sector": "Sector", "input": "Figure", "before": "Before", "after": "After"}
        output.echo()
        output.table(lines, columns | {"effect_bp": "Basis points"})
        output.notes(list(dict.fromkeys(notes)))
    output.exit_if_missing(before, after)


def _bridge_lines(bridge: "Bridge") -> list[dict[str, Any]]:
    *parts, total = bridge.records()
    lines = [total | {"sector": max(bridge.before.name, bridge.after.name, key=len)}]
    lines += [part | {"sector": ""} for part in parts]
    if bridge.applied_differs():
        applied = dict(zip(("before", "after", "effect_bp"), bridge.applied(), strict=True))
        lines.append({"sector": "", "input": "applied_wacc_pct"} | applied)
    return lines


@click.command()
@click.argument("year", type=int, required=False)
@click.option(
    "-o",
    "--output",
    "path",
    metavar="FILE",
    type=FILE,
    required=True,
    help="An .xlsx or an .html file.",
)
@set_options
@stored_option
def report(year: int | None, path: Path, method: str, **options: Any) -> None:
    """Write a set as a live workbook, or as a page with charts.

    \b
    Example:
      regwacc report 2020 -o wacc-2020.xlsx
      regwacc report 2020 -o wacc-2020.html
    """
    from regwacc.market import open_market
    from regwacc.report import render
    from warehouse.files import write_whole

    result = _chosen_set(method, year, **options)
    if result.status == "missing":
        say("\n".join(result.lacking()))
    output.exit_if_missing(result)
    with open_market(result.as_of or result.stored_at) as market:
        content = render(path.suffix, result, market)
    write_whole(path, content)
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
    from regwacc.method_file import find, load_method, read_text, shipped

    if name:
        load_method(name)
        sys.stdout.write(read_text(find(name)))
        return
    rows = [
        {"method": method.name, "country": method.header.country, "sectors": len(method.sectors)}
        | {"published": ", ".join(map(str, method.header.published)), "title": method.header.title}
        for method in map(load_method, shipped())
    ]
    if not output.machine(format_, rows, {}):
        output.table(rows, list(rows[0]), wrap={"title": 52})


@click.command()
@methods_option("May be repeated.  [default: every shipped one]")
@format_option
def check(methods: tuple[str, ...], format_: str) -> None:
    """Recompute what the papers print, and show ours beside theirs.

    Where market data is loaded, the printed inputs are held against it too. A difference that the
    method's file does not list makes the exit status 1.

    \b
    Example:
      regwacc check --method ee-2019
    """
    from regwacc.check import GIVEN, check, failures, tally
    from regwacc.market import open_market
    from regwacc.method_file import load_method, shipped

    with open_market() as market:
        findings = [f for name in methods or shipped() for f in check(load_method(name), market)]
    if not findings:
        raise click.UsageError("That method's file has no [[printed]] figures to check.")
    rows, notes = [finding._asdict() for finding in findings], tally(findings)
    if not output.machine(format_, rows, {"notes": notes}):
        for method, basis in dict.fromkeys(finding[:2] for finding in findings):
            own = [row for row in rows if (row["method"], row["basis"]) == (method, basis)]
            output.title(f"{method}, from {basis}")
            output.table(
                own, {"id": "Figure", "printed": "Printed", "ours": "Ours", "result": "Result"}
            )
            output.notes(
                [
                    f"{row['id']}: {row['reason']}"
                    for row in own
                    if row["reason"] and row["result"] != GIVEN
                ]
            )
            output.echo()
        output.echo("\n".join(notes))
    if failures(findings):
        sys.exit(1)
