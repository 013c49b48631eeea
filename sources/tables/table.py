"""The reader of users' tables, which finds the header, types columns and lists bad rows."""

import math
import re
from bisect import bisect
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import compress, pairwise
from operator import itemgetter
from typing import TypeVar
from unicodedata import normalize

from sources.errors import BadInput
from sources.tables import frequency, zones
from sources.tables.cell_errors import why_unreadable
from sources.tables.date_order import order_in_table
from sources.tables.dates import (
    SWAPPED,
    AmbiguousDate,
    Order,
    When,
    are_half_converted,
    is_day_number,
    two_way_parts,
    when,
)
from sources.tables.heading_units import scaled
from sources.tables.numbers import decimal_mark, is_ambiguous, is_blank, number
from sources.tables.problems import SHOWN_OF_A_CAUSE, refusal
from sources.tables.sheets import Cell, Sheet

T = TypeVar("T")
Columns = Mapping[str, Sequence[str]]  # our name for a column -> other headings that it may have

HEADER_WITHIN = 30
NAMED_LINES = 10
TOTALS = {"total", "totals", "grand_total", "sum", "kokku", "yhteensä"}


def text(cell: Cell) -> str:
    """Return a cell as text, with its whitespace and Unicode normalised."""
    if not isinstance(cell, str):
        return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    if not cell.isascii():
        cell = normalize("NFC", cell).replace("\u200b", "")  # a Mac may write ä as a¨
    return " ".join(cell.split())


@lru_cache(maxsize=1024, typed=True)  # each parser in turn looks through the same first rows
def heading(cell: Cell) -> str:
    """Normalise a heading's case, spaces and punctuation: `Adj Close*` becomes `adj_close`."""
    return re.sub(r"[\W_]+", "_", text(cell).lower()).strip("_")


def find_header(sheet: Sheet, fits: Callable[[list[str]], object]) -> int | None:
    """Return the index of the first row whose normalised headings satisfy `fits`, or None."""
    rows = enumerate(sheet.rows[:HEADER_WITHIN])
    return next((index for index, row in rows if fits([heading(cell) for cell in row])), None)


def _is_filled(row: list[Cell]) -> bool:
    return bool(row and str(row[0])[:1].isalnum()) or any(map(text, row))


class Table:
    """The rows under a header, with problems collected by line until `check` raises them."""

    def __init__(self, sheet: Sheet, header: int, skip: int = 0, check_width: bool = True) -> None:
        self.sheet, self.where, self.notes = sheet, sheet.where, list(sheet.notes)
        top = sheet.rows[header]
        self.above = [" ".join(map(text, row)).strip() for row in sheet.rows[:header]]
        self.titles = [text(cell) for cell in top]
        self.headings = [heading(cell) for cell in top]
        self.problems: dict[int, list[str]] = {}
        # By column name: the unit in its heading, and the factor that converts it to our unit.
        self.units: dict[str, str] = {}
        self.factors: dict[str, Decimal] = {}
        start = header + 1 + skip
        self.rows, self.lines = sheet.rows[start:], list(sheet.lines[start : len(sheet.rows)])
        self.keep([row != top and _is_filled(row) for row in self.rows])
        if not sheet.delimiter:
            self._skip_stray_rows()
        self.merged: dict[int, dict[int, int]] = {}  # by column and line: the merge's first line
        self._fill_merges()
        self.footers: dict[int, list[Cell]] = {}  # by line
        while self.rows and len(top) > 1 and self._is_footer(self.rows[-1]):
            line = self.lines.pop()
            self.footers[line] = self.rows.pop()
            self.notes.append(f"{self.where}, line {line}: skipped as a footer.")
        if sheet.delimiter and check_width:
            self._flag_stray_cells()

    def _skip_stray_rows(self) -> None:
        """Leave out a workbook's rows that hold something only beyond the last heading."""
        width = max((i for i, title in enumerate(self.titles, 1) if title), default=0)
        stray = {i for i, row in enumerate(self.rows) if width and not _is_filled(row[:width])}
        if stray:
            lines = self.list_lines(stray)
            self.notes.append(f"{self.where}: skipped, as nothing is under a heading: {lines}.")
            self.keep([index not in stray for index in range(len(self.rows))])

    def _fill_merges(self) -> None:
        """Repeat a merged cell in each row that it covers and that holds something else."""
        rows = dict(zip(self.lines, self.rows, strict=True)) if self.sheet.merges else {}
        for first, last, column in self.sheet.merges:
            if any(map(text, value := rows.get(first, [])[column : column + 1])):
                for line in self.lines[bisect(self.lines, first) : bisect(self.lines, last)]:
                    rows[line] += [""] * (column - len(rows[line]))
                    rows[line][column : column + 1] = value
                    self.merged.setdefault(column, {})[line] = first

    def allow_merges(self, column: str, within: str) -> None:
        """Let an amount be merged over rows that have the same text in the column `within`."""
        names = dict(zip(self.lines, self.texts(within), strict=True))
        merged = self.merged.get(self.headings.index(column), {})
        for line in [line for line, first in merged.items() if names.get(line) == names.get(first)]:
            del merged[line]

    def flag_errors(self, column: str, also_missing: bool) -> None:
        """Record each error in a column, and with `also_missing` each #N/A too."""
        cells = self.cells(column)
        suspects = (c for c in set(cells) if isinstance(c, str) and c.startswith(("#", "Err")))
        errors = {c: why_unreadable(c) for c in suspects if also_missing or not is_blank(c)}
        for index, cell in enumerate(cells if errors else ()):
            if errors.get(cell):
                self.complain(index, f"{column} {errors[cell]}")

    def _flag_stray_cells(self) -> None:
        """Flag rows with extra cells, such as a number split at its decimal comma.

        Other cells under an empty heading are just an unused column.
        """
        width = max((i for i, title in enumerate(self.titles, 1) if title), default=0)
        for index, row in enumerate(self.rows):
            if not (width and len(row) > width and _is_filled(row[width:])):
                continue
            may_be_split = any(
                re.fullmatch(r"-?[\d.]+,\d+", f"{left},{right}") for left, right in pairwise(row)
            )
            is_longer = _is_filled(row[len(self.titles) :])
            if is_longer or (self.sheet.delimiter == "," and may_be_split):
                self.complain(index, "more cells than headings (a decimal comma without quotes?)")

    @staticmethod
    def _is_footer(row: list[Cell]) -> bool:
        filled = [cell for cell in map(text, row) if cell]
        sentence = len(filled) == 1 and re.search(r"^#|[a-z]: |\w \w+ \w", filled[0], re.I)
        return bool(sentence) or heading(filled[0]) in TOTALS

    def name_columns(self, columns: Columns) -> None:
        """Rename each known column to our name for it, ignoring a unit in brackets."""
        names = {other: name for name, others in columns.items() for other in (name, *others)}
        bare = [heading(re.sub(r"\(.*\)|\[.*\]", "", title)) for title in self.titles]
        self.headings = [
            names.get(full, names.get(short, full))
            for full, short in zip(self.headings, bare, strict=True)
        ]

    def has(self, name: str) -> bool:
        return name in self.headings

    def title_of(self, name: str) -> str:
        """Return the heading of the column `name` as the file writes it."""
        return self.titles[self.headings.index(name)]

    def unused(self) -> dict[int, str]:
        """Return the headings of the columns that were given no name, by index."""
        return {place: self.titles[place] for place, name in enumerate(self.headings) if not name}

    def cells(self, column: str | int) -> list[Cell]:
        """Return a column by name or index; a missing column is all blank."""
        if isinstance(column, str):
            if self.headings.count(column) > 1:
                raise BadInput(f'{self.where}: two columns are both "{column}". Keep one.')
            if not self.has(column):
                return [""] * len(self.rows)
            column = self.headings.index(column)
        try:
            return list(map(itemgetter(column), self.rows))
        except IndexError:
            return [row[column] if column < len(row) else "" for row in self.rows]

    def texts(self, column: str | int) -> list[str]:
        return self._convert(column, text, "")

    def numbers(self, column: str | int, amounts: bool = False) -> list[float]:
        """Return a column as numbers, with NaN for blanks.

        Thousands separators are allowed only if `amounts` is set.
        """
        mark = self._decimal_mark(column) if amounts else ""
        if amounts and self.merged:
            self._flag_merged_amounts(column)
        factor = self.factors.get(str(column), Decimal(1))

        def read(cell: Cell) -> float:
            if amounts and not mark and is_ambiguous(cell):
                raise ValueError(
                    "may hold a decimal mark or a thousands mark; save it without groups"
                )
            try:
                return scaled(number(cell, mark), factor)
            except ValueError:
                raise ValueError("is not a number") from None

        return self._convert(column, read, math.nan)

    def _flag_merged_amounts(self, column: str | int) -> None:
        places = {name: place for place, name in enumerate(self.headings)}
        merged = self.merged.get(places.get(column, -1) if isinstance(column, str) else column, {})
        for index, line in enumerate(self.lines):
            if line in merged:
                problem = f"is merged with line {merged[line]}; give each row its own amount"
                self.complain(index, f"{self._name_of(column)} {problem}")

    def day_order(self, column: str | int, monthly: bool = False) -> Order:
        """Return the table's one order of day and month, which any of its date columns may show."""
        own = set(self.cells(column))
        if not two_way_parts(own):
            return ""
        columns = [set(self.cells(place)) for place in range(len(self.headings))]
        order, shown_by = order_in_table(own, columns, list(map(bool, self.headings)), monthly)
        if shown_by is not None:
            first = "day" if order == "dmy" else "month"
            note = f'{self.where}: dates are read {first} first, like "{self.titles[shown_by]}".'
            self.notes += [note] if note not in self.notes else []
        return order

    def dates(
        self,
        column: str | int,
        monthly: bool = False,
        as_written: bool = False,
        quarters: bool = False,
    ) -> list[When | None]:
        """Return a column as dates, with None for blanks.

        Unless `as_written` is set, a European midnight written in UTC counts as the day that it
        begins. `monthly` says that the dates are months, which helps to tell their order. With
        `quarters`, a quarter counts as its first month.
        """
        cells = set(self.cells(column))
        if are_half_converted(cells):
            title = self.title_of(column) if isinstance(column, str) else self.titles[column]
            raise BadInput(f'{self.where}: under "{title}", {SWAPPED}.')
        order = self.day_order(column, monthly)
        shifted = set() if as_written else zones.european_midnights(cells)
        if shifted:
            self.notes.append(f"{self.where}: {zones.SHIFTED}.")

        def read(cell: Cell) -> When | None:
            if is_blank(cell):
                return None
            if how_often := frequency.of_period(text(cell)):
                if quarters and how_often == "quarterly":
                    return frequency.quarter(text(cell))
                raise ValueError(f"is a {how_often} period, and no month or day")
            try:
                moment = when(cell, order)
            except AmbiguousDate:
                raise ValueError(
                    "may be day first or month first; write it as YYYY-MM-DD"
                ) from None
            except ValueError:
                raise ValueError("is not a date") from None
            if self.sheet.days_after_1900 and is_day_number(cell):
                return when(moment.start + timedelta(self.sheet.days_after_1900))
            return when(moment.start + timedelta(days=1)) if cell in shifted else moment

        return self._convert(column, read, None)

    def require(self, *columns: str) -> None:
        """Record a problem for each row in which one of these columns is blank."""
        for column in columns:
            for index, cell in enumerate(self.cells(column)):
                if is_blank(cell):
                    self.complain(index, f"{column} {why_unreadable(cell) or 'is empty'}")

    def keep(self, wanted: Sequence[object]) -> None:
        """Keep only the rows whose entry in `wanted` is true."""
        self.rows = list(compress(self.rows, wanted))
        self.lines = list(compress(self.lines, wanted))

    def list_lines(self, indexes: Iterable[int]) -> str:
        """Return these rows' line numbers for a message, shortened if there are many."""
        lines = [str(self.lines[index]) for index in sorted(indexes)]
        more = f" and {len(lines) - NAMED_LINES} more" if lines[NAMED_LINES:] else ""
        return f"line {', '.join(lines[:NAMED_LINES])}{more}"

    def complain(self, index: int, problem: str) -> None:
        """Record a problem with the row at `index`, to be raised by `check`."""
        problems = self.problems.setdefault(self.lines[index], [])
        if problem not in problems:
            problems.append(problem)

    def check(self, most: int | None = None) -> None:
        """Raise BadInput for the problems so far, with `most` of each cause, or for no rows."""
        if self.problems:
            raise refusal(self.where, self.problems, most or SHOWN_OF_A_CAUSE)
        if not self.rows:
            raise BadInput(f"{self.where}: there are no rows under the header.")

    def _convert(self, column: str | int, read: Callable[[Cell], T], failed: T) -> list[T]:
        cells = self.cells(column)
        known, reasons = {}, {}
        for cell in set(cells):
            try:
                known[cell] = read(cell)
            except ValueError as error:
                known[cell], reasons[cell] = failed, str(error)
        for index, cell in enumerate(cells if reasons else ()):
            if cell in reasons:
                problem = why_unreadable(cell) or f'"{text(cell)[:40]}" {reasons[cell]}'
                self.complain(index, f"{self._name_of(column)} {problem}")
        return list(map(known.__getitem__, cells))

    def _name_of(self, column: str | int) -> str:
        name = column if isinstance(column, str) else self.titles[column] or "the cell"
        return name if len(name) <= 60 else f"…{name[-60:].split(' ', 1)[-1]}"

    def _decimal_mark(self, column: str | int) -> str:
        cells = self.cells(column)
        if mark := decimal_mark(cells):
            return mark
        doubtful = next((cell for cell in cells if is_ambiguous(cell)), None)
        if doubtful is None:
            return "."
        # Excel separates cells with commas only where the decimal mark is a point.
        if self.sheet.delimiter == "," or (self.sheet.delimiter == ";" and "," in doubtful):
            mark = "." if self.sheet.delimiter == "," else ","
            if "," in doubtful:
                self.notes.append(f'{self.where}: read "{doubtful}" as {number(doubtful, mark):g}.')
        return mark
