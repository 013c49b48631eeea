"""Pairing of the figures that a paper prints with the derived ones."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from regwacc.errors import InputError, nearest
from regwacc.figures.figure import Figure
from regwacc.figures.wording import InputName, Phrase
from regwacc.method.model import Printed
from regwacc.sets.parameter_set import ParameterSet


class Pair(NamedTuple):
    """A printed figure and the derived figure that corresponds to it."""

    id: str
    theirs: Decimal
    ours: Figure  # rounded to the printed digit
    subject: str  # which figure it is, for a note
    is_shared: bool  # one figure is printed for all rows
    sector: str = ""  # empty for a shared figure


def printed_figures(printed: Printed, ours: ParameterSet) -> Iterator[tuple[str, Decimal, Figure]]:
    return ((pair.id, pair.theirs, pair.ours) for pair in printed_pairs(printed, ours))


def printed_pairs(printed: Printed, ours: ParameterSet) -> Iterator[Pair]:
    """Pair each figure of a printed table with ours. Raise InputError if the table is faulty."""
    rows = {row.name: row for row in ours.rows}
    helpers = {str(figure.label): figure for figure in ours.input_figures()}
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
            figures = helpers | rows.get(name, ours.rows[0]).figures
            if column not in figures:
                raise InputError(f"{where}: no such figure. {nearest(column, figures)}")
            if (
                not isinstance(value, int | Decimal)
                or not Decimal(value).is_finite()
                or abs(Decimal(value)) > 10**6
            ):
                raise InputError(f"{where}: {value} is not a number.")
            figure = as_printed(figures[column], Decimal(value))
            subject: str = InputName(column)
            if name:
                subject = Phrase("{figure} of {row}", figure=subject, row=rows[name].subject)
            key = "/".join(filter(None, [printed.id, name, column]))
            yield Pair(key, Decimal(value), figure, subject, not name, name and rows[name].sector)


def as_printed(figure: Figure, printed: Decimal) -> Figure:
    """Round a figure to the printed number's decimal places, without rounding twice.

    If the paper prints fewer places than we publish, the rounding starts from the exact figure.
    """
    places = min(20, -int(printed.as_tuple().exponent))
    while figure.op == "=" or (figure.op == "round" and figure.places > places):
        figure = figure.parents[0]
    return figure.rounded(places)
