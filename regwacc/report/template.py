"""A template for a set's missing figures: a table of own figures with the values left blank."""

import io
from collections.abc import Sequence
from pathlib import Path

from regwacc.errors import InputError
from regwacc.figures.notes import MissingFigure
from regwacc.figures.periods import Period
from regwacc.figures.wording import listed
from regwacc.report.tabular import to_csv
from warehouse.files import write_whole

HEADINGS = ("series", "period", "value", "source", "what to give")


def write_template(path: str | Path, lacks: Sequence[MissingFigure]) -> str:
    """Write a table of missing figures for the user to fill in and import.

    Args:
        path: The file to write. Its extension, .csv or .xlsx, chooses the format.
        lacks: The missing figures, from `ParameterSet.lacks()` or the result of `data_status`.
            Those that only a publisher's file can supply get no row.

    Returns:
        A message for the user that says what was written.

    Raises:
        InputError: If the extension is unknown, or the file exists and has been filled in.
        WarehouseError: If the file cannot be written.
    """
    path = Path(path)
    body = template(lacks, path.suffix)
    if path.exists() and path.read_bytes() != body and _has_values(path):
        raise InputError(f"{path} already exists, with values in it. Give another name.")
    write_whole(path, body)
    count = sum(gap.can_be_typed for gap in lacks)
    message = f"Wrote {path}: {count} to fill in and `regwacc import`. Empty rows are skipped."
    if not lacks:
        message = f"Wrote {path}, with no rows, as nothing is missing."
    if others := [f"{gap.series} for {gap.period}" for gap in lacks if not gap.can_be_typed]:
        message += f" Only the publisher's file can supply {listed(others)}."
    return message


def _has_values(path: Path) -> bool:
    from sources.errors import BadInput
    from sources.own_figures import FIGURES
    from sources.tables.named_columns import read_named

    try:
        return any(read_named(path.name, path.read_bytes(), FIGURES).texts("value"))
    except BadInput:
        return bool(path.stat().st_size)


def template(lacks: Sequence[MissingFigure], suffix: str) -> bytes:
    rows = [(x.series, x.period, "", "", _what_to_give(x)) for x in lacks if x.can_be_typed]
    if suffix.lower() == ".xlsx":
        return _workbook(rows)
    if suffix.lower() != ".csv":
        raise InputError("A template's name must end in .csv or .xlsx.")
    records = [dict(zip(HEADINGS, row, strict=True)) for row in rows]
    return (to_csv(records) if records else ",".join(HEADINGS) + "\n").encode()


def _what_to_give(gap: MissingFigure) -> str:
    if gap.meaning:
        return gap.meaning
    if "beta" in gap.series:
        return "The asset beta as known in that January"
    if gap.series.startswith("yield_pct."):
        return f"The {'year' if Period(gap.period).is_year else 'month'}'s average in per cent"
    return "In per cent" if "_pct" in gap.series else ""


def _workbook(rows: Sequence[Sequence[str]]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Own figures")
        as_text = book.add_format({"num_format": "@"})  # or Excel makes a date of 2027-01
        to_fill = book.add_format({"bg_color": "#FFF6D5", "border": 1, "border_color": "#D9D9D9"})
        sheet.write_row(0, 0, HEADINGS, book.add_format({"bold": True, "bottom": 1}))
        for line, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if HEADINGS[column] in ("value", "source"):
                    sheet.write_blank(line, column, None, to_fill)
                else:
                    sheet.write_string(line, column, cell, as_text)
        for column, width in enumerate((46, 10, 10, 36, 42)):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
    return buffer.getvalue()
