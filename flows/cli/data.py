"""The commands that look after the warehouse."""

import sys
from datetime import datetime
from pathlib import Path

import click

from flows.cli import output
from flows.cli.options import DEFAULT_METHOD, FILE, column_option, format_option, methods_option
from flows.progress import say


@click.command("import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option(
    "--edition",
    metavar="YYYY-MM",
    type=click.DateTime(["%Y-%m"]),
    help="Of a Damodaran workbook. Among several files, only those with no date take it.",
)
@click.option("--dry-run", is_flag=True, help="Say what would change, and keep nothing.")
@column_option("series, period, value, source or date")
@format_option
def import_(
    files: tuple[Path, ...],
    edition: datetime | None,
    dry_run: bool,
    columns: list[tuple[str, str]],
    format_: str,
) -> None:
    """Load files that you have: the publishers', or your own figures.

    A file's kind is told from its content: the ECB's, Eurostat's, the OECD's or FRED's rates,
    Damodaran's workbooks, or a table with the columns series, period, value and optionally source.

    \b
    Example:
      regwacc import ceer.csv --dry-run
      regwacc import betaEurope.xls ceer.csv
      regwacc import ratings.xls --edition 2026-01
    """
    from flows.importing import import_paths

    found = import_paths(files, edition.date() if edition else None, dry_run, columns)
    rows = [
        {
            "file": result.arrival.receipt.file,
            "content": result.arrival.parsed.title,
            "new": result.comparison.new,
            "revised": len(result.comparison.changes),
            "unchanged": result.comparison.same + result.comparison.outranked,
            "load_id": None if dry_run else result.load_id,
        }
        for result in found.loaded
    ]
    about = {"refused": found.refusals, "dry_run": dry_run, "moved": found.moved}
    if rows and not output.machine(format_, rows, about):
        output.table(rows, ["file", "content", "new", "revised", "unchanged"])
    for line in found.before:
        say(f"Warning: {line}")
    for result in found.loaded:
        warnings = [f"Warning: {warning}" for warning in result.warnings()]
        parsed = result.arrival.parsed
        for line in [parsed.taken_as, *parsed.notes, *warnings, *result.messages(dry_run)]:
            say(line)
    for line in found.unused:
        say(f"Warning: {line}")
    _say_moved(found.moved, dry_run)
    for refusal in found.refusals:
        say(f"Error: {refusal}")
    for result in [] if dry_run else found.loaded:
        say(result.naming())
    if dry_run:
        say("This was a dry run: nothing was loaded or kept.")
    if found.refusals:
        sys.exit(2)


def _say_moved(moved: list[str], dry_run: bool = False) -> None:
    for how in moved:
        say(f"Stored set {how.replace(' moved: ', ' would move: ', 1) if dry_run else how}")
    if moved and not dry_run:
        say("`regwacc refresh --offline` stores the new figures.")


@click.command()
@format_option
def loads(format_: str) -> None:
    """List every load, newest first.

    \b
    Example:
      regwacc loads
    """
    from regwacc.market import BEHIND
    from warehouse.adoption import lags_behind
    from warehouse.database import reading
    from warehouse.revisions import HISTORY_COLUMNS, load_history

    with reading() as connection:
        rows = load_history(connection)
        notes = [f"Warning: {BEHIND}"] if lags_behind(connection) else []
    if output.machine(format_, rows, {"notes": notes}, HISTORY_COLUMNS):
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
    """Take a load back, so that what it displaced is in force again.

    Nothing is deleted: --as-of an earlier time still shows the load, and importing its file again
    restores it. A refresh leaves a withdrawn download out until the publisher changes the file.

    \b
    Example:
      regwacc withdraw 9 --reason "The wrong year's file"
    """
    from flows.locking import turn
    from flows.withdrawing import withdraw_loads

    with turn():
        results, before = withdraw_loads(load_ids, reason)
        moved = _moved_sets()
    rows = [
        {"load_id": r.load.load_id, "file": r.load.receipt.file, "changed": len(r.changes)}
        for r in results
    ]
    output.machine(format_, rows, {"reason": reason, "moved": moved})
    for line in before:
        say(f"Warning: {line}")
    for result in results:
        say("\n".join(result.messages()))
    _say_moved(moved)


def _moved_sets() -> list[str]:
    from flows.publish import moved_sets
    from regwacc.market import open_market

    with open_market() as market:
        return [how for _, how in moved_sets(market)]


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
    from warehouse import guard
    from warehouse.database import querying
    from warehouse.home import database_path, home

    guarded = home()
    with querying() as connection:
        cursor = guard.execute(connection, query, guarded)
        names: list[str] = []
        for name, *_ in cursor.description or []:
            while name in names:  # as in a join of two tables
                name += "_"
            names.append(name)
        rows = [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
    if not output.machine(format_, rows, {}, names):
        output.table(rows, names, places=None)
    if not database_path().exists():
        say("There is no warehouse yet, so only bundled_figures has rows. Run `regwacc refresh`.")


@click.command()
@click.option("--year", type=int, help="The set to look ahead to.  [default: next year]")
@methods_option()
@click.option(
    "--template",
    metavar="FILE",
    type=FILE,
    help="Write the lacking figures as a .csv or .xlsx table, to fill in and import.",
)
@format_option
def status(year: int | None, methods: tuple[str, ...], template: Path | None, format_: str) -> None:
    """Each source's coverage, and what next year's set still lacks.

    \b
    Example:
      regwacc status --method fi-2009
      regwacc status --year 2027 --template lacking.xlsx
    """
    from flows.status import status
    from regwacc.market import open_market
    from regwacc.method_file import load_method
    from warehouse.home import home

    with open_market() as market:
        found = status(market, [load_method(name) for name in methods or [DEFAULT_METHOD]], year)
    if template:
        from regwacc.report.template import write_template

        say(write_template(template, found.lacks))
    notes = [f"Warning: {warning}" for warning in found.warnings]
    if output.machine(
        format_, found.rows, {"home": home(), "next": found.next_sets, "notes": notes}
    ):
        return
    output.title(f"{home()} (times in UTC)")
    output.table(
        found.rows, ["source", "data", "series", "first", "last", "last_pull", "last_failure"]
    )
    gaps = [
        f"Gaps in {row['source']} {row['data']}: {row['gaps']}."
        for row in found.rows
        if row["gaps"]
    ]
    failures = {
        f"Last failure of {row['source']}: {row['failure']}": None
        for row in found.rows
        if row["failure"]
    }
    output.notes([*failures, *gaps, *notes])
    for coming in found.next_sets:
        output.echo()
        output.title(f"{coming['method']} for {coming['year']} would be {coming['status']}")
        output.notes(coming["lacks"])


@click.command()
def rebuild() -> None:
    """Make the market tables again from the archive.

    Stored sets and your own tables are kept, and --as-of answers as before.

    \b
    Example:
      regwacc rebuild
    """
    from flows.locking import turn
    from flows.rebuilding import rebuild_tables
    from warehouse.home import database_path

    with turn():
        found = rebuild_tables()
        moved = _moved_sets()
    for warning in found.warnings:
        say(f"Warning: {warning}")
    withdrawn = f", {found.withdrawn} of them withdrawn" if found.withdrawn else ""
    say(f"Rebuilt the market tables of {database_path()} from {found.loads} loads{withdrawn}.")
    _say_moved(moved)
    for failure in found.failures:
        say(f"Error: {failure}")
    if found.failures:
        sys.exit(1)
