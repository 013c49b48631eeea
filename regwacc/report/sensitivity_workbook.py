"""A sensitivity as a workbook, with a sheet of grids for each measure."""

from collections.abc import Iterator
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any

from regwacc.analysis.varying import Axis, Sensitivity
from regwacc.errors import InputError
from regwacc.figures.results import WACC
from regwacc.figures.wording import Label
from regwacc.report.spreadsheet import Book, Cell, decimals
from warehouse.files import write_whole

SHEETS = {WACC: "WACC", "change_bp": "Change in basis points", "change_per_year": "Change a year"}
SIGNED = {"change_bp": "+0.00;-0.00;0.00", "change_per_year": "+#,##0.00;-#,##0.00;0.00"}


def write_sensitivity(path: str | Path, sensitivity: Sensitivity) -> None:
    """Write a sensitivity as a workbook.

    Args:
        path: The .xlsx file to write.
        sensitivity: The result of `vary_inputs`.

    Raises:
        InputError: If the path does not end in .xlsx.
        WarehouseError: If the file cannot be written.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f'A sensitivity is written as an .xlsx file, not "{Path(path).suffix}".')
    write_whole(Path(path), sensitivity_workbook(sensitivity))


def sensitivity_workbook(sensitivity: Sensitivity) -> bytes:
    """Return the workbook's content."""
    result, (down, *across) = sensitivity.result, sensitivity.axes
    book = Book(result.reader.words(result.heading))
    for measure, name in SHEETS.items():
        if measure != "change_per_year" or sensitivity.asset_base:
            titles = [f"{axis_title(sensitivity, a)}: {x}" for a in across for x in a.values]
            columns = [(title, 16) for title in titles or [name]]
            start = [("Sector", 30), (axis_title(sensitivity, down), 18)]
            book.sheet(name, start + columns, list(_rows(sensitivity, measure)), 2, not titles[12:])
    notes = (result.reader.sentence(note) for note in sensitivity.notes)
    about = [
        ["Method", f"{result.name}: {result.method.header.title}"],
        ["Basis", result.basis],
        ["State", result.reader.sentence(result.describe_state())],
        *(
            ["Changes from", f"{result.title_of(row)}: {result.shown(row, WACC)}"]
            for row, _ in sensitivity.grids
        ),
        *(["Note", note] for note in notes if note),
        ["How to read it", "Each cell is a what-if, and a value: it does not follow a change."],
        ["Version", f"regwacc {version('regwacc')}"],
    ]
    book.sheet("About", [("Item", 18), ("", 130)], about, frozen_columns=0)
    return book.finish()


def axis_title(sensitivity: Sensitivity, axis: Axis) -> str:
    """Return a varied input's title, which says if its values are shifts."""
    title = sensitivity.result.reader.sentence(Label.of(axis.key))
    return title + {"+": ", plus", "-": ", less"}.get(axis.name[-1], "")


def _rows(sensitivity: Sensitivity, measure: str) -> Iterator[list[Any]]:
    result, (down, *across) = sensitivity.result, sensitivity.axes
    shown = SIGNED.get(measure, decimals(result.places(WACC)))
    ends: list[tuple[Decimal, ...]] = [(x,) for axis in across for x in axis.values] or [()]
    for row, waccs in sensitivity.grids:
        for value in down.values:
            cells = (sensitivity.cell(row, waccs[value, *end])[measure] for end in ends)
            yield [
                result.title_of(row),
                value,
                *(Cell("missing", "flag") if x is None else Cell(x, "text", shown) for x in cells),
            ]
