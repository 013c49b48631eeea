"""Print rows as a table, CSV or JSON. Results go to standard output, messages to standard error."""

import shutil
import sys
import textwrap
from collections.abc import Container, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

from flows.progress import printable, say

if TYPE_CHECKING:
    from regwacc.figures.tables import Tabular
    from regwacc.sets.parameter_set import ParameterSet

Rows = Sequence[Mapping[str, Any]]
Columns = Mapping[str, str]  # key -> heading

COLOURS = {
    "final": "green",
    "provisional": "yellow",
    "missing": "red",
    "DIFFERS": "red",
    "known": "yellow",
}


def width() -> int:
    return max(60, min(100, shutil.get_terminal_size((100, 24)).columns))


def echo(text: str = "") -> None:
    click.echo(printable(text))


def title(text: str) -> None:
    click.secho(wrapped(printable(text)), bold=True)


def wrapped(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        text,
        width(),
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )


def notes(lines: Sequence[str]) -> None:
    if lines:
        echo("\n" + "\n".join(wrapped(line, "- ", "  ") for line in lines))


def format_value(value: Any, places: int | None) -> str:
    """Format a cell, rounding floats to `places` decimals. Decimals keep their own precision."""
    if value is None:
        return "-"
    if isinstance(value, datetime) and places is not None:
        return f"{value:%Y-%m-%d %H:%M}"
    if (
        not isinstance(value, float | Decimal)
        or not Decimal(value).is_finite()
        or abs(float(value)) > 1e18
    ):
        return printable(str(value))
    from regwacc.figures.figure import plain, round_half_up

    if isinstance(value, Decimal):
        return plain(value)
    exact = Decimal(f"{value:.15g}")  # as a spreadsheet shows it
    return f"{exact:f}" if places is None else f"{round_half_up(exact, places):f}"


def table(
    rows: Rows,
    columns: Columns | Sequence[str],
    places: int | None = 2,
    wrap: Mapping[str, int] | None = None,
    right: Container[str] = (),
) -> None:
    click.echo(format_table(rows, columns, places, wrap, right))


def format_table(
    rows: Rows,
    columns: Columns | Sequence[str],
    places: int | None = 2,
    wrap: Mapping[str, int] | None = None,
    right: Container[str] = (),
) -> str:
    """Format rows as a text table.

    Floats are rounded to `places` decimals, and numbers are never truncated. `wrap` gives the width
    at which to wrap each text column. Numeric columns and those in `right` are right-aligned.
    """
    import tabulate

    def cell(key: str, value: Any) -> str:
        text = format_value(value, places)
        if wrap and key in wrap:
            return textwrap.fill(text, wrap[key], break_on_hyphens=False)
        return click.style(text, COLOURS[text]) if text in COLOURS and sys.stdout.isatty() else text

    headings = columns if isinstance(columns, Mapping) else {key: key for key in columns}
    numeric = [
        k in right or all(isinstance(row.get(k), int | float | Decimal | None) for row in rows)
        for k in headings
    ]
    tabulate.MIN_PADDING = 0  # type: ignore[attr-defined,unused-ignore]
    return tabulate.tabulate(
        [[cell(key, row.get(key)) for key in headings] for row in rows],
        [printable(heading) for heading in headings.values()],
        disable_numparse=True,
        preserve_whitespace=True,
        colalign=["right" if is_number else "left" for is_number in numeric] if rows else None,
    )


def machine(
    format_: str, rows: Rows, about: Mapping[str, Any], columns: Sequence[str] = ()
) -> bool:
    """Print the rows if the format is CSV or JSON, and return whether they were printed."""
    from regwacc.report.tabular import to_csv, to_json

    if format_ == "json":
        sys.stdout.write(to_json(rows, about))
    elif format_ == "csv":
        sys.stdout.write(to_csv(rows, columns))
        for note in about.get("notes", ()):
            say(f"Note: {note}")
    return format_ != "table"


def print_if_csv_or_json(format_: str, result: "Tabular") -> bool:
    """Print a result if the format is CSV or JSON, and return whether it was printed."""
    return format_ != "table" and machine(
        format_, result.records(), result.about(), result.columns()
    )


def exit_if_missing(*results: "ParameterSet") -> None:
    """Print an error and exit with status 1 if any of the sets could not be derived."""
    for result in results:
        if result.status == "missing":
            say(
                f"Error: {result.method.name} cannot be derived for {result.year}; the notes "
                "say what is missing."
            )
            sys.exit(1)


def exit_if_failed(failures: Sequence[str]) -> None:
    """End with status 1 and these messages, if there are any."""
    if failures:
        say(f"Error: {' '.join(failures)}")
        sys.exit(1)
