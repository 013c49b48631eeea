"""An asset schedule as a workbook, with live formulas that start from its yearly movements."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from regwacc.assets.pricing import MEASURES, AssetCharges
from regwacc.assets.schedules import COLUMNS, Schedule
from regwacc.errors import InputError
from regwacc.figures.wording import InputName, Reader
from regwacc.report.spreadsheet import Book, Cell
from warehouse.files import write_whole

MONEY = "#,##0.00"
BASES = {"opening": "B{0}", "closing": "F{0}", "average": "(B{0}+F{0})/2"}


def write_asset_workbook(path: str | Path, charges: AssetCharges) -> None:
    """Write an asset schedule as a workbook with live formulas.

    Args:
        path: The file to write, which must end in .xlsx. An existing file is replaced.
        charges: The result of `asset_charges`.

    Raises:
        InputError: If the name does not end in .xlsx.
        WarehouseError: If the file cannot be written.
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the workbook's name must end in .xlsx.")
    content = asset_workbook(charges.register, charges.schedule, charges.earned, charges.notes)
    write_whole(Path(path), content)


def asset_workbook(
    title: str, schedule: Schedule, earned: Mapping[str, float | None], notes: Sequence[str]
) -> bytes:
    rows: list[list[Any]] = []
    for number, year in enumerate(schedule.frame.to_dict("records"), 3):
        purchase = f"+C{number}"
        opening, closing = (purchase, "") if schedule.purchase_in_opening else ("", purchase)
        formulas = {
            "opening": f"F{number - 1}{opening}" if rows else "",
            "closing": f"B{number}{closing}-D{number}-E{number}",
            "base": f"{BASES[schedule.base].format(number)}+G{number}",
            "allowed_return": f"H{number}*K{number}/100",
            "charge": f"D{number}+I{number}",
        }
        cells = (
            Cell(
                year[name], "text" if formulas.get(name) else "input", MONEY, formulas.get(name, "")
            )
            for name in COLUMNS[1:]
        )
        rows.append([year["year"], *cells])
    book = Book(title)
    book.sheet(
        "Schedule", [(_heading(name), 17 if name != "year" else 8) for name in COLUMNS], rows
    )
    measures = [
        [_heading(name), "none" if x is None else Cell(x, "text", MONEY)]
        for name, x in earned.items()
    ]
    book.sheet(
        "Earnings",
        [("Measure, as computed for the unchanged schedule", 52), ("Value", 18)],
        measures,
    )
    if len(schedule.left_out):
        left = [
            [a, Cell(cost, "text", MONEY), *rest]
            for a, cost, *rest in schedule.left_out.itertuples(index=False)
        ]
        book.sheet(
            "Left out", [("Asset", 36), ("Cost", 17), ("Category", 18), ("Reason", 80)], left
        )
    book.sheet(
        "Notes", [("Note", 140)], [[Reader().words(note)] for note in notes], frozen_columns=0
    )
    return book.finish()


def _heading(name: str) -> str:
    title = MEASURES.get(name) or Reader().sentence(InputName(name))
    return f"{title}, %" if name.endswith("_pct") else title
