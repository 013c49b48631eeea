"""Find the columns of Damodaran's tables by heading, and read their values."""

import math
import re

from sources.errors import BadInput
from sources.tables.numbers import number
from sources.tables.sheets import Cell, Sheet
from sources.tables.table import heading


def find_column(sheet: Sheet, header: int, pattern: str) -> int | None:
    """Return the index of the first column whose normalised heading matches, or None."""
    names = enumerate(map(heading, sheet.rows[header]))
    return next((index for index, name in names if re.fullmatch(pattern, name)), None)


def need_column(sheet: Sheet, header: int, pattern: str, title: str) -> int:
    """Return the index of the matching column, or raise BadInput naming it as `title`."""
    index = find_column(sheet, header, pattern)
    if index is None:
        raise BadInput(
            f'{sheet.where}: no column "{title}" in row {sheet.lines[header]}. '
            "This is not a table that regwacc reads, or its layout has changed."
        )
    return index


def cell_at(sheet: Sheet, row: int, column: int | None) -> Cell:
    """Return a cell, or "" if the column is None or beyond the end of the row."""
    cells = sheet.rows[row]
    return cells[column] if column is not None and column < len(cells) else ""


def value_at(sheet: Sheet, row: int, column: int | None) -> float:
    """Return a cell as a number, or NaN for `NA` and Excel errors.

    A sheet saved as text shows fractions as percentages, which are converted back.
    """
    cell = cell_at(sheet, row, column)
    if isinstance(cell, str) and cell.lstrip().startswith("#"):
        return math.nan
    try:
        return number(cell) / 100 if "%" in str(cell) else number(cell)
    except ValueError:
        raise BadInput(
            f'{sheet.where}, row {sheet.lines[row]}: "{cell}" is not a number.'
        ) from None
