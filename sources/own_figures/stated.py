"""What a file of one series says about its values: their unit, and an index's base."""

import re

from sources.errors import BadInput
from sources.tables import vocabulary
from sources.tables.heading_units import FACTORS, unit_in, units_in_text
from sources.tables.sheets import Sheet
from sources.tables.table import Table, text

CONVERTED = "basis_points", "fraction"
PER_MILLE = re.compile(r"‰|per ?mille|promille", re.I)


def _texts(sheet: Sheet, table: Table, column: int) -> list[str]:
    """Return the column's heading, and then each line above the table that is a single cell."""
    above = (
        row for row, line in zip(sheet.rows, sheet.lines, strict=False) if line < min(table.lines)
    )
    lines = ([cell for cell in map(text, row) if cell] for row in above)
    return [table.titles[column], *(cells[0] for cells in lines if len(cells) == 1)]


def stated_unit(sheet: Sheet, table: Table, column: int) -> str:
    """Return the unit that the heading, a column of units or a title gives, or "" if none does."""
    heading, *titles = _texts(sheet, table, column)
    others = (set(table.texts(place)) for place in range(len(table.titles)) if place != column)
    cells = [cell for column in others if len(column) <= len(FACTORS) for cell in column]
    if found := PER_MILLE.search(" ".join([heading, *titles, *cells])):
        raise BadInput(f'{table.where}: its unit is "{found[0]}". Give the values in per cent.')
    by_cell = (unit_in(vocabulary.words(cell)) for cell in cells if len(cell) > 1 or cell == "%")
    by_row = _not_of_time([unit for cell in by_cell if not cell.unknown for unit in cell.units])
    if len(by_row) > 1:
        units = " and ".join(unit.replace("_", " ") for unit in by_row)
        raise BadInput(f"{table.where}: its rows are in {units}. Give them all in one unit.")
    by_title = _not_of_time([unit for title in titles for unit in units_in_text(title).units])
    stated = _not_of_time(list(units_in_text(heading).units)) or by_row or by_title
    return next((unit for unit in stated if unit in CONVERTED), next(iter(stated), ""))


def _not_of_time(units: list[str]) -> list[str]:
    return [unit for unit in dict.fromkeys(units) if FACTORS[unit][0] != "years"]


def index_base(sheet: Sheet, table: Table, column: int) -> str:
    """Return a base such as "2015 = 100", so that growth over two bases is noticed, or else ""."""
    base = re.search(r"(\d{4})\s*=\s*100\b", " ".join(_texts(sheet, table, column)))
    return f"{base[1]} = 100" if base else ""
