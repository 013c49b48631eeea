"""The commands that store and approve a set, and that pack it for others to verify."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import regwacc
from flows.progress import say
from regwacc_app.cli import output
from regwacc_app.cli.options import (
    FILE,
    format_option,
    method_option,
    methods_option,
    output_option,
    stored_option,
    strict_option,
)
from regwacc_app.cli.set_table import parameter_set, print_outcome

if TYPE_CHECKING:
    from regwacc.records.approval import StateChange

RATES = {"wacc_pct": "WACC", "applied_wacc_pct": "Applied WACC"}
MOST_DIFFERENCES = 8  # shown for each file of a pack


@click.command()
@click.argument("year", type=int, required=False)
@methods_option()
@strict_option
@format_option
def store(year: int | None, methods: tuple[str, ...], strict: bool, format_: str) -> None:
    """Derive, store and report a year's set from the data that is loaded.

    It needs no Prefect and no network. Beside an approved version, it adds a draft.

    \b
    Example:
      regwacc store 2020
    """
    print_outcome(regwacc.store_sets(methods, year, strict=strict, progress=say), format_)


@click.command()
@methods_option("Only this one's. May be repeated.  [default: all]")
@format_option
def sets(methods: tuple[str, ...], format_: str) -> None:
    """List every stored version, its state, and whether it is out of date.

    \b
    Example:
      regwacc sets
    """
    listed = regwacc.list_sets(methods)
    if output.print_if_csv_or_json(format_, listed):
        return
    if not listed.rows:
        output.echo("No set is stored. `regwacc store` or `regwacc refresh` stores one.")
        output.notes(listed.notes)
        return
    columns = {
        "method": "Method", "year": "Year", "version": "Version", "status": "Status",
        "state": "State", "stored_at": "Stored (UTC)", "approved_by": "Approved by",
        "out_of_date": "Out of\ndate",
    }  # fmt: skip
    marks = {True: "yes", False: "", None: "?"}
    rows = [
        row | {"approved_by": row["approved_by"] or "", "out_of_date": marks[row["out_of_date"]]}
        for row in listed.rows
    ]
    output.table(rows, columns, wrap={"method": 19, "approved_by": 16})
    newest = {(row["method"], row["year"]): row for row in listed.rows}.values()
    details = (_details(row) for row in listed.rows if row["state"] != "draft" or row in newest)
    output.notes([*listed.notes, *filter(None, details)])


def _details(row: dict[str, Any]) -> str:
    """Say what does not fit in a version's row."""
    parts = [f"Its reference is {row['reference']}."] if row["reference"] else []
    if row["revoked_by"]:
        parts.append(f"{row['revoked_by']} revoked it: {row['reason'].rstrip('.')}.")
    if row["out_of_date"] and row["state"] != "revoked":
        parts.append(f"With the data and the method as they now stand, {row['why_out_of_date']}.")
    name = f"{row['method']} {row['year']}, version {row['version']}."
    return " ".join([name, *parts]) if parts else ""


@click.command()
@click.argument("year", type=int)
@click.option("--by", metavar="NAME", required=True, help="Who approves it.")
@method_option
@stored_option("The version to approve.  [default: the newest, unless it is out of date]")
@click.option("--reference", default="", help="The decision that it refers to, such as its number.")
@click.option("--allow-provisional", is_flag=True, help="Approve it even if it is provisional.")
@format_option
def approve(year: int, by: str, method: str, format_: str, **options: Any) -> None:
    """Approve a stored version, so that it applies everywhere and never moves.

    \b
    Example:
      regwacc approve 2020 --by "The board" --reference "Decision 7/2019"
    """
    change = regwacc.approve_set(method, year, by, progress=say, **options)
    if not output.print_if_csv_or_json(format_, change):
        parameter_set(change.result)
    _conclude(change, "\nApproved")


@click.command()
@click.argument("year", type=int)
@click.option("--by", metavar="NAME", required=True, help="Who revokes it.")
@click.option("--reason", required=True, help="Why, for the record.")
@method_option
@format_option
def revoke(year: int, by: str, reason: str, method: str, format_: str) -> None:
    """Revoke an approval, so that the set follows the data again.

    The version and its approval stay on record, and --as-of an earlier time still gives them.

    \b
    Example:
      regwacc revoke 2020 --by "The board" --reason "Annulled on appeal"
    """
    change = regwacc.revoke_set(method, year, by, reason, progress=say)
    output.print_if_csv_or_json(format_, change)
    _conclude(change, "Revoked the approval of")


def _conclude(change: "StateChange", verb: str) -> None:
    row = change.row
    say(f"{verb} version {row['version']} of {row['method']} {row['year']}.")
    if row["out_of_date"]:
        say(f"Warning: With the data and the method as they now stand, {row['why_out_of_date']}.")
    output.exit_if_failed(change.failures)
    say(f"The files of version {change.result.version}: {change.folder}")


@click.command()
@click.argument("year", type=int)
@output_option("The .zip file to write.", required=True)
@method_option
@stored_option("The version to pack.  [default: the approved one, else the newest]")
@format_option
def pack(year: int, path: Path, method: str, stored: Any, format_: str) -> None:
    """Write a stored set, its method and its source files as one zip.

    Whoever gets it can check every figure with `regwacc verify`.

    \b
    Example:
      regwacc pack 2020 -o wacc-2020.zip
    """
    written = regwacc.write_pack(path, method, year, stored=stored)
    own = "It holds files of your own, which may be confidential:"
    lines = [own, *(f"  {file}" for file in written.own_files)] if written.own_files else []
    if output.print_if_csv_or_json(format_, written):
        for line in f"Wrote {path}, with SHA-256 {written.sha256}", *lines:
            say(line)
        return
    output.title(f"Wrote {path}: {written.result.heading}")
    output.echo(f"SHA-256 {written.sha256}\n")
    output.echo("\n".join(lines or ["It holds no file of your own."]))
    output.notes(written.notes)


@click.command()
@click.argument("path", metavar="FILE.zip", type=FILE)
@click.option("--into", metavar="HOME", type=FILE, help="Leave a new home here, for what-ifs.")
@format_option
def verify(path: Path, into: Path | None, format_: str) -> None:
    """Check a pack's hashes, derive its set again, and compare every figure.

    It needs no network, and does not touch your home folder. A difference makes the exit status 1.

    \b
    Example:
      regwacc verify wacc-2020.zip
      regwacc verify wacc-2020.zip --into their-home
    """
    checked = regwacc.verify_pack(path, into=into)
    if not output.print_if_csv_or_json(format_, checked):
        about = checked.about()
        which = "{method} for {year}, version {version}, {state}".format_map(about)
        verdict = "is verified" if checked.passed else "does NOT verify"
        output.title(f"{path.name} {verdict}" + (f": {which}" if checked.manifest else ""))
        output.echo(f"SHA-256 {checked.sha256}")
        if checked.passed and checked.result:
            output.echo(
                f"Its hashes are right, and its files give all of its {about['figures']:,} "
                "figures.\n"
            )
            rows = [
                {"sector": row.name, "status": row.status} | {n: row[n] for n in RATES}
                for row in checked.result.rows
            ]
            output.table(rows, {"sector": "Sector", **RATES, "status": "Status"})
        output.notes(_differences(checked.records()))
        output.notes(checked.notes)
    if checked.home and checked.result:
        say(
            f"\nFor what-ifs, set REGWACC_HOME to {checked.home} and run\n  regwacc show "
            f'{checked.result.year} --method "{checked.result.method.name}" --set NAME=VALUE'
        )
    elif into:
        say(f"No home was made in {into}, as the set was not derived.")
    if not checked.passed:
        sys.exit(1)


def _differences(rows: list[dict[str, Any]]) -> list[str]:
    lines = []
    for file in dict.fromkeys(row["file"] for row in rows):
        problems = [row["problem"] for row in rows if row["file"] == file]
        lines += [f"{file}: {problem}." for problem in problems[:MOST_DIFFERENCES]]
        if more := len(problems[MOST_DIFFERENCES:]):
            lines.append(f"{file}: {more} more differ. --format csv lists them all.")
    return lines
