"""Print a parameter set in the terminal."""

import shutil
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from flows.progress import say
from regwacc.figures.results import FIELDS, Field
from regwacc_app.cli import output
from warehouse.home import database_path

if TYPE_CHECKING:
    from regwacc.report.publishing import Outcome
    from regwacc.sets.parameter_set import ParameterSet

MAX_WIDTH = 100  # unless the terminal is wider


def _headings(fields: Sequence[Field], status: bool = True) -> dict[str, str]:
    headings = {"sector": "Sector"} | {f.name: f.heading for f in fields if f.heading}
    return headings | {"status": "Status"} if status else headings


def parameter_set(result: "ParameterSet") -> None:
    """Print a set's heading, tables, remaining inputs and notes."""
    output.title(result.heading)
    output.echo(output.wrapped(result.method.header.title) + "\n")
    click.echo(_table(result))
    if result.has_other_forms():
        forms = {f.name: f.heading for f in result.fields() if f.role == "form"}
        output.echo()
        output.table(
            _rows(result), {"sector": "The WACC in other forms"} | forms, wrap={"sector": 26}
        )
    below = (
        _footer_value(result, f) for f in result.fields() if f.role == "input" and not f.heading
    )
    others = ", ".join(below)
    output.echo(
        "\n" + output.wrapped(f"Rates in per cent; {others}." if others else "Rates in per cent.")
    )
    output.echo(result.basis)
    if result.stored:
        output.echo(f"It is {'' if result.is_in_force() else 'not '}the rate in force.")
    output.notes(result.notes)


def _rows(result: "ParameterSet") -> output.Rows:
    places = {field.name: result.places(field.name) for field in result.fields()}
    return [
        {name: result.displayed(row, name, places[name]) for name in row.figures}
        | {
            "sector": result.title_of(row) if result.method.header.open else row.name,
            "status": row.status,
        }
        for row in result.rows
    ]


def _table(result: "ParameterSet") -> str:
    """Format a set's table. If it is too wide, split it into the cost of debt and the rest."""
    fields, rows = [f for f in result.fields() if f.role != "form"], _rows(result)
    if result.decided_rows():
        fields[-1] = FIELDS["applied_wacc_pct"]._replace(heading="Decided\nrate")
    whole = output.format_table(rows, _headings(fields), wrap={"sector": 26})
    widest = max(len(click.unstyle(line)) for line in whole.splitlines())
    if widest <= max(MAX_WIDTH, shutil.get_terminal_size().columns):
        return whole
    debt = _headings([f for f in fields if f.part in ("both", "debt")], status=False)
    rest = _headings([f for f in fields if f.part in ("equity", "wacc")])
    return "\n\n".join(
        output.format_table(rows, half, wrap={"sector": 26}) for half in (debt, rest)
    )


def _footer_value(result: "ParameterSet", field: Field) -> str:
    """Describe an input that has no column, for the line below the table.

    The value appears once if all rows share it, as a range if all sectors share one, and otherwise
    row by row.
    """
    shown = {row.name: output.format_value(row.get(field.name), None) for row in result.rows}
    by_bound = {(row.bound, row.get(field.name)): shown[row.name] for row in result.rows}
    if len({value for _, value in by_bound}) == 1:
        text = next(iter(shown.values()))
    elif [bound for bound, _ in by_bound] == ["low", "high"]:
        text = " to ".join(by_bound.values())
    elif [bound for bound, _ in by_bound] == ["low", "point", "high"]:
        text = "{0} to {2} (point {1})".format(*by_bound.values())
    else:
        text = f"({', '.join(f'{name} {value}' for name, value in shown.items())})"
    return f"{field.title.lower()} {text}"


def print_outcome(outcome: "Outcome", format_: str) -> None:
    """Print the sets of a refresh or a store, say where each one is, and exit if a part failed."""
    from regwacc.report.out_files import folder

    printed = output.print_if_csv_or_json(format_, outcome)
    for derived in outcome.sets:
        result, stored = derived
        if not printed:
            output.echo()
            parameter_set(result)
        if result.state == "approved":
            say(f"\nVersion {result.version} is approved, and nothing new was stored.")
        elif derived.is_stored:
            say(f"\nStored as {stored} in {database_path()}")
        if derived.is_stored and folder(result).is_dir():
            say(f"Parameters and reports: {folder(result)}")
    output.exit_if_failed(outcome.failures)
