"""The commands that load, list, query and maintain the data in the warehouse."""

import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import FILE, as_of_option, column_option, format_option, methods_option
from warehouse.home import database_path, home

if TYPE_CHECKING:
    from regwacc.sets.storing import MovedSet
    from sources.catalogue.series import Frequency


@click.command("import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option(
    "--edition",
    metavar="YYYY-MM",
    type=click.DateTime(["%Y-%m"]),
    help="Of a Damodaran workbook. Among several files, only those with no date take it.",
)
@click.option(
    "--as",
    "name",
    metavar="NAME",
    help="Load any table of dates and values as this series, or with --prices as this company.",
)
@click.option("--prices", is_flag=True, help="Load the closing prices of shares or indices.")
@click.option(
    "--currency", metavar="CUR", help="Of the prices, where their file does not state it."
)
@click.option(
    "--frequency",
    type=click.Choice(["daily", "monthly", "quarterly", "yearly"]),
    help="Of your own series, where their dates do not show it.",
)
@click.option("--dry-run", is_flag=True, help="Say what would change, and keep nothing.")
@column_option("series, period, value, source, date, year, month, close or company")
@format_option
def import_(
    files: tuple[Path, ...],
    edition: datetime | None,
    name: str | None,
    frequency: "Frequency | None",
    prices: bool,
    currency: str | None,
    dry_run: bool,
    columns: list[tuple[str, str]],
    format_: str,
) -> None:
    """Load files that you have: the publishers', or your own figures.

    A file's kind is told from its content: the ECB's, Eurostat's, the OECD's or FRED's series,
    Damodaran's workbooks, or a table with the columns series, period, value and optionally source.

    \b
    Example:
      regwacc import ceer.csv --dry-run
      regwacc import betaEurope.xls ceer.csv
      regwacc import ratings.xls --edition 2026-01
      regwacc import spreads-made-up.csv --as spread_pct
      regwacc import terna.csv snam.csv stoxx600.csv --prices --currency EUR
    """
    imported = regwacc.import_data(
        files,
        edition=edition.date() if edition else None,
        dry_run=dry_run,
        columns=columns,
        name=name,
        frequency=frequency,
        prices=prices,
        currency=currency,
        progress=say,
    )
    if imported.loaded and not output.print_if_csv_or_json(format_, imported):
        output.table(imported.records(), ["file", "content", "new", "revised", "unchanged"])
    for line in imported.messages():
        say(line)
    _report_changed_sets(imported.moved, dry_run)
    for refusal in imported.refusals:
        say(f"Error: {refusal}")
    for result in [] if dry_run else imported.loaded:
        say(result.describe_load())
    if dry_run:
        say("This was a dry run: nothing was loaded or kept.")
    if imported.refusals:
        sys.exit(2)


def _report_changed_sets(moved: list["MovedSet"], dry_run: bool = False) -> None:
    from regwacc.sets.storing import describe_moves

    for line in describe_moves(moved, dry_run):
        say(line)


@click.command()
@click.argument("name", required=False)
@methods_option("A method that declares the series by its key. May be repeated.")
@as_of_option
@format_option
def series(name: str | None, methods: tuple[str, ...], as_of: str | None, format_: str) -> None:
    """List the catalogue's series and your own, or the values of one.

    \b
    Example:
      regwacc series
      regwacc series ecb.inflation_pct.it
    """
    table = regwacc.list_series(name, methods=methods, as_of=as_of)
    if output.print_if_csv_or_json(format_, table):
        return
    if table.name:
        about = table.about()
        output.title(", in ".join(filter(None, [about["title"], about["unit"]])))
        output.table(table.rows, {"period": "Period", "value": "Value", "file": "File"})
    else:
        columns = {
            key: key.title() for key in ("name", "frequency", "first", "last", "count", "title")
        }
        output.table(table.rows, columns, wrap={"name": 32})
    output.notes(table.notes)


@click.command()
@format_option
def loads(format_: str) -> None:
    """List every load, newest first.

    \b
    Example:
      regwacc loads
    """
    result = regwacc.list_loads()
    rows, notes = result.rows, result.notes
    if output.print_if_csv_or_json(format_, result):
        return
    columns = {"load_id": "Load", "file": "File", "title": "Holds", "rows": "Rows"}
    columns |= {"known_at": "Loaded (UTC)", "withdrawn_at": "Withdrawn"}
    output.table(rows, columns, wrap={"file": 24, "title": 26})
    reasons = [
        f"Load {row['load_id']} was withdrawn: {row['reason']}" for row in rows if row["reason"]
    ]
    output.notes([*notes, *reasons])


@click.command()
@click.argument("load_ids", metavar="LOAD_ID...", nargs=-1, required=True, type=int)
@click.option("--reason", default="", help="Why, for the record.")
@format_option
def withdraw(load_ids: tuple[int, ...], reason: str, format_: str) -> None:
    """Take a load back, so that the values that it replaced apply again.

    Nothing is deleted: --as-of an earlier time still shows the load, and importing its file again
    restores it. A refresh leaves a withdrawn download out until the publisher changes the file.

    \b
    Example:
      regwacc withdraw 9 --reason "The wrong year's file"
    """
    result = regwacc.withdraw_loads(load_ids, reason, progress=say)
    output.print_if_csv_or_json(format_, result)
    for line in result.messages():
        say(line)
    _report_changed_sets(result.moved)


@click.command()
@click.argument("query")
@format_option
def sql(query: str, format_: str) -> None:
    """Run a read-only SQL query on the warehouse.

    It may read your files, and COPY to any place outside the home folder.

    \b
    Example:
      regwacc sql "SHOW TABLES"
      regwacc sql "SELECT year, avg_10y_pct FROM yield_averages WHERE country = 'DE'"
    """
    result = regwacc.run_sql(query)
    if not output.print_if_csv_or_json(format_, result):
        output.table(result.rows, result.names, places=None)
        for note in result.notes:
            say(note)
    if not (result.notes or database_path().exists()):
        say("There is no warehouse yet, so only bundled_figures has rows. Run `regwacc refresh`.")


@click.command()
@click.option("--year", type=int, help="The set to look ahead to.  [default: next year]")
@methods_option()
@click.option(
    "--template",
    metavar="FILE",
    type=FILE,
    help="Write the missing figures as a .csv or .xlsx table, to fill in and import.",
)
@format_option
def status(year: int | None, methods: tuple[str, ...], template: Path | None, format_: str) -> None:
    """Show each source's coverage, and what next year's set is missing.

    \b
    Example:
      regwacc status --method fi-2009
      regwacc status --year 2027 --template missing.xlsx
    """
    report = regwacc.data_status(methods, year)
    if template:
        say(regwacc.write_template(template, report.lacks))
    if output.print_if_csv_or_json(format_, report):
        return
    output.title(f"{home()} (times in UTC)")
    output.table(
        report.rows, ["source", "data", "series", "first", "last", "last_pull", "last_failure"]
    )
    gaps = [
        f"Gaps in {row['source']} {row['data']}: {row['gaps']}."
        for row in report.rows
        if row["gaps"]
    ]
    failures = [
        f"{row['source']} {row['data']} failed on {row['last_failure']:%Y-%m-%d at %H:%M}: "
        f"{row['failure']}"
        for row in report.rows
        if row["failure"]
    ]
    output.notes([*failures, *gaps, *report.about()["notes"]])
    for coming in report.next_sets:
        output.echo()
        output.title(f"{coming['method']} for {coming['year']} would be {coming['status']}")
        output.notes(coming["lacks"])


@click.command()
@click.option("--accept-loss", is_flag=True, help="Go on without a journal entry that is lost.")
def rebuild(accept_loss: bool) -> None:
    """Make the warehouse again from the archive.

    Every load, stored version and approval comes back, and --as-of answers as before. Your own
    tables are kept.

    \b
    Example:
      regwacc rebuild
    """
    result = regwacc.rebuild_warehouse(accept_loss=accept_loss, progress=say)
    for warning in result.warnings:
        say(f"Warning: {warning}")
    withdrawn = f", {result.withdrawn} of them withdrawn" if result.withdrawn else ""
    say(
        f"Rebuilt {database_path()} from {result.loads} loads{withdrawn}, and {result.versions} "
        "stored versions."
    )
    _report_changed_sets(result.moved)
    for failure in result.failures:
        say(f"Error: {failure}")
    if result.failures:
        sys.exit(1)
