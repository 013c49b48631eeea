"""Pair the figures that a paper prints with ours."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from regwacc.errors import InputError, nearest
from regwacc.figure import Figure
from regwacc.method import Printed
from regwacc.parameter_set import ParameterSet


def printed_figures(printed: Printed, ours: ParameterSet) -> Iterator[tuple[str, Decimal, Figure]]:
    """Each with its id. Ours is rounded to the printed digit."""
    rows = {row.name: row for row in ours.rows}
    for column, given in printed.values.items():
        where = f"{ours.method.file}: printed.values.{column} of {printed.id}"
        if isinstance(given, list):
            if len(given) != len(rows):
                raise InputError(f"{where}: {len(given)} figures for {len(rows)} rows.")
            given = dict(zip(rows, given, strict=True))
        by_row: dict[str, Any] = given if isinstance(given, dict) else {"": given}
        for name, value in by_row.items():
            if name and name not in rows:
                raise InputError(f'{where}: no row "{name}". {nearest(name, rows)}')
            figures = rows.get(name, ours.rows[0]).figures
            if column not in figures:
                raise InputError(f"{where}: no such figure. {nearest(column, figures)}")
            if (
                not isinstance(value, int | Decimal)
                or not Decimal(value).is_finite()
                or abs(Decimal(value)) > 10**6
            ):
                raise InputError(f"{where}: {value} is no number.")
            figure = as_printed(figures[column], Decimal(value))
            yield "/".join(filter(None, [printed.id, name, column])), Decimal(value), figure


def as_printed(figure: Figure, printed: Decimal) -> Figure:
    """Rounded once: where the paper prints fewer places than we publish, from the exact figure."""
    places = min(20, -int(printed.as_tuple().exponent))
    while figure.op == "=" or (figure.op == "round" and figure.places > places):
        figure = figure.parents[0]
    return figure.rounded(places)
