"""Locate a sheet's dated rows, its date columns and the headings above them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from statistics import median

from sources.tables import frequency
from sources.tables.dates import AmbiguousDate, when
from sources.tables.numbers import PLAIN, is_blank
from sources.tables.sheets import Cell, Sheet
from sources.tables.table import HEADER_WITHIN, Table, text
from sources.tables.zones import from_epoch

SAMPLE = 400  # cells of a column that are looked at
VALUE = re.compile(r"[-−(]?[€$£]?\s?[\d.,]+|#?N/?A")


@dataclass
class DatedGrid:
    """A table of dated rows, with its heading rows and the positions of its date columns."""

    table: Table  # its titles are each column's headings, joined
    above: list[list[str]]  # the rows of headings, each as wide as the table
    dates: list[int]  # the columns that hold dates


def _cell(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _is_bare_number(cell: Cell) -> bool:
    return bool(PLAIN.fullmatch(text(cell).replace(",", ".")))


@lru_cache(maxsize=16384, typed=True)
def _day(cell: Cell) -> date | None:
    """Return a cell's date, `date.min` if it is ambiguous or a period, and None otherwise."""
    if frequency.of_period(text(cell)):
        return date.min
    try:
        return when(from_epoch(cell)).start
    except AmbiguousDate:
        return date.min
    except ValueError:
        return None


def holds_dates(cells: Sequence[Cell]) -> bool:
    """Return whether a column holds dates.

    A trading volume may look like an Excel serial date, so bare numbers must also be in order.
    """
    filled = [cell for cell in cells if not is_blank(cell)][:SAMPLE]
    days = [day for cell in filled if (day := _day(cell))]
    if not days or len(days) < 0.6 * len(filled):
        return False
    if not all(_is_bare_number(cell) for cell in filled if _day(cell)):
        return True
    gaps = [(later - earlier).days for earlier, later in pairwise(days) if later != earlier]
    forwards = sum(gap > 0 for gap in gaps)
    in_order = max(forwards, len(gaps) - forwards) >= 0.95 * len(gaps)
    return len(gaps) > 1 and in_order and median(map(abs, gaps)) <= 366


def _first_row(sheet: Sheet, column: int, with_any_value: bool) -> int:
    """Return the row where a column's run of dates starts, ignoring dates in titles."""
    rows = sheet.rows[: HEADER_WITHIN + SAMPLE]
    filled = [i for i, row in enumerate(rows) if not is_blank(_cell(row, column))]
    for place, index in enumerate(filled):
        if not _day(rows[index][column]):
            continue
        beside = [text(cell) for i, cell in enumerate(rows[index]) if i != column]
        has_value = any(VALUE.match(cell) for cell in beside)
        begins_run = all(_day(rows[i][column]) for i in filled[place : place + 3])
        if has_value or (begins_run and (with_any_value or not any(beside))):
            return index
    return len(rows)


def dated_grid(
    sheet: Sheet, chosen_dates: Sequence[int] = (), with_any_value: bool = False
) -> DatedGrid | None:
    """Return the sheet's dated table, or None if it has no date column.

    With `with_any_value`, the first of a run of dates starts the table even if it has no number.
    """
    top = sheet.rows[: HEADER_WITHIN + SAMPLE]
    width, starts = max(map(len, top), default=0), {}
    filled = {column for row in top for column, cell in enumerate(row) if cell != ""}
    for column in chosen_dates or sorted(filled):
        start = _first_row(sheet, column, with_any_value)
        cells = [_cell(row, column) for row in sheet.rows[start:]]
        if cells and (chosen_dates or holds_dates(cells)):
            starts[column] = start
    if not starts:
        return None
    start = min(starts.values())
    above = [[text(_cell(row, i)) for i in range(width)] for row in _heading_rows(sheet, start)]
    return DatedGrid(_table(sheet, start, above), above, list(starts))


def _heading_rows(sheet: Sheet, start: int) -> list[list[Cell]]:
    """Return the rows above `start`, up to a blank row unless the sheet is double-spaced."""
    rows: list[list[Cell]] = []
    is_double_spaced = start > 2 and not any(any(map(text, r)) for r in sheet.rows[1:start:2])
    for row in reversed(sheet.rows[:start]):
        if any(map(text, row)):
            rows.insert(0, row)
        elif rows and not is_double_spaced:
            break
    return rows


def _table(sheet: Sheet, start: int, above: list[list[str]]) -> Table:
    headers = _heading_rows(sheet, start)
    width = max(map(len, headers)) if headers else len(sheet.rows[start])
    titles = [" ".join(filter(None, (row[i] for row in above))) for i in range(width)]
    kept = [i for i in range(start, len(sheet.rows)) if sheet.rows[i] not in headers]
    rows = [titles, *(sheet.rows[i] for i in kept)]
    lines = [0, *(sheet.lines[i] for i in kept)]
    return Table(replace(sheet, rows=rows, lines=lines, ends_mid_line=False), 0)


def dates_of(column: int, dates: Sequence[int], width: int) -> int:
    """Return the date column that belongs to `column` where series stand side by side.

    It is the nearest one to the left, unless the table starts with values and ends with dates.
    """
    left, right = [i for i in dates if i < column], [i for i in dates if i > column]
    dates_follow = len(dates) > 1 and min(dates) > 0 and max(dates) == width - 1
    return right[0] if right and (dates_follow or not left) else left[-1]
