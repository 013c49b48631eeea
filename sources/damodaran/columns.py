"""Find his columns by their headings, and read his fractions."""

import math
import re

from sources.errors import BadInput
from sources.tables.numbers import number
from sources.tables.sheets import Cell, Sheet
from sources.tables.table import heading


def find_column(sheet: Sheet, header: int, pattern: str) -> int | None:
    """The first column whose evened-out heading matches."""
    names = enumerate(map(heading, sheet.rows[header]))
    return next((index for index, name in names if re.fullmatch(pattern, name)), None)


def need_column(sheet: Sheet, header: int, pattern: str, title: str) -> int:
    index = find_column(sheet, header, pattern)
    if index is None:
        raise BadInput(
            f'{sheet.where}: no column "{title}" in row {sheet.lines[header]}. '
            "This is not one of our tables, or its layout has changed."
        )
    return index


def cell_at(sheet: Sheet, row: int, column: int | None) -> Cell:
    cells = sheet.rows[row]
    return cells[column] if column is not None and column < len(cells) else ""


def value_at(sheet: Sheet, row: int, column: int | None) -> float:
    """NaN for `NA` and Excel's errors. A sheet saved as text shows its fractions in per cent."""
    cell = cell_at(sheet, row, column)
    try:
        if not isinstance(cell, str):
            return number(cell)
        if cell.lstrip().startswith("#"):
            return math.nan
        if "%" in cell:
            return number(cell) / 100
        return number(cell)
    except ValueError:
        raise BadInput(f'{sheet.where}, row {sheet.lines[row]}: "{cell}" is no number.') from None
