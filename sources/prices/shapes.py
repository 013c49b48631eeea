"""Convert a price sheet of any layout into a uniform list of columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from sources.errors import BadInput
from sources.prices import content
from sources.prices.content import Content
from sources.prices.labels import ColumnLabel, labels_of, one_row, role_of
from sources.tables import zones
from sources.tables.choices import Choices, found_headings, option
from sources.tables.dated_grid import DatedGrid, dated_grid, dates_of
from sources.tables.dates import SWAPPED, are_swapped_trading_days
from sources.tables.numbers import is_blank
from sources.tables.sheets import Sheet
from sources.tables.table import HEADER_WITHIN, Table, text

WindowUpTo = Callable[[pd.Timestamp], slice]  # the days of a window, if the prices end on this one

SPELLINGS = {
    "date": ("day", "dates"),
    "close": ("price", "prices", "adj_close", "adjusted"),
    "company": ("name", "ticker", "symbol"),
}


@dataclass
class Column:
    """One column's values, or one company's part of them in a long-format table."""

    table: Table
    place: int
    label: ColumnLabel
    dates: int  # the index of its date column
    days: Sequence[date | None]  # one per row of the table
    rows: Sequence[int]
    is_chosen: bool
    in_window: Sequence[int] = ()  # the rows by which it is judged; by default all

    @property
    def title(self) -> str:
        return self.table.titles[self.place] or f"#{self.place + 1}"

    @cached_property
    def series(self) -> pd.Series:
        cells = self.table.cells(self.place)
        rows = self.in_window or self.rows
        return content.by_day([cells[i] for i in rows], [self.days[i] for i in rows])

    @cached_property
    def content(self) -> Content:
        cells = self.table.cells(self.place)
        return content.content_of([cells[i] for i in self.in_window or self.rows], self.series)


def columns_of(sheet: Sheet, choices: Choices) -> list[Column]:
    """Return the sheet's value columns, or an empty list if it has no dates."""
    grid = dated_grid(sheet, _chosen(sheet.rows[:HEADER_WITHIN], "date", choices))
    if grid is None:
        return []
    table, width = grid.table, len(grid.table.titles)
    labels = labels_of(grid.above, grid.dates, width)
    rows_of_headings = [*grid.above, table.titles]
    for row in rows_of_headings:
        for name, spellings in SPELLINGS.items():
            choices.mark_used(name, spellings, row)
    closes = _chosen([*rows_of_headings, [label.field for label in labels]], "close", choices)
    dates = _dates_in_use(grid, labels)
    days = {place: _days(table, place) for place in dates}
    named = _chosen(rows_of_headings, "company", choices)
    company = _company_column(table, labels, named, days[dates[0]]) if len(dates) == 1 else None
    groups: dict[str, list[int]] = {}
    for index, name in enumerate(table.texts(company) if company is not None else ()):
        groups.setdefault(name, []).append(index)
    columns = []
    for place in range(width):
        if place not in grid.dates and place != company:
            dated = dates_of(place, dates, width)
            for name, rows in groups.items() or [("", list(range(len(table.rows))))]:
                label = _in_group(labels[place], name) if company is not None else labels[place]
                columns.append(
                    Column(table, place, label, dated, days[dated], rows, place in closes)
                )
    return columns


def cut_to_window(columns: list[Column], window: WindowUpTo) -> None:
    """Let only the window's rows show what each column holds, unless it has hardly any there."""
    companies: dict[tuple[object, ...], list[Column]] = {}
    for column in columns:
        own = None if column.label.role else column.place  # under an unknown heading it is alone
        companies.setdefault((column.dates, column.label.company, own), []).append(column)
    for group in companies.values():
        table, days = group[0].table, group[0].days
        cells = [(table.cells(column.place), column.rows) for column in group]
        filled = {
            day for own, rows in cells for i in rows if (day := days[i]) and not is_blank(own[i])
        }
        if not filled:
            continue
        span = window(pd.Timestamp(max(filled)))
        first, last = span.start.date(), span.stop.date()
        if sum(first <= day <= last for day in filled) >= content.FEWEST_TO_JUDGE:
            for column in group:
                column.in_window = [
                    i for i in column.rows if first <= (days[i] or date.min) <= last
                ]


def _chosen(rows: Sequence[Sequence[object]], name: str, choices: Choices) -> list[int]:
    places = (choices.places(name, SPELLINGS[name], list(map(text, row))) for row in rows)
    return sorted({place for in_row in places for place in in_row})


def _in_group(label: ColumnLabel, name: str) -> ColumnLabel:
    """Return the label for one group of rows, whose `name` may be a field or a company."""
    [name_label] = one_row([name])
    if name_label.role in ("no_price", "other_price", "adjusted", "close") and not name.isupper():
        return name_label._replace(company="" if label.role else label.field)
    return label._replace(company=name or "(no name)")


def _dates_in_use(grid: DatedGrid, labels: list[ColumnLabel]) -> list[int]:
    """Return the date columns that hold trading days.

    Several with similar headings are series side by side. Any other holds something else, such as
    payment dates.
    """
    table = grid.table
    dated = [place for place in grid.dates if place < len(labels)]
    known = [place for place in dated if labels[place].role == "date" and not labels[place].company]
    dated = [place for place in dated if _leads_its_neighbours(place, dated, known)]
    first = next((place for place in dated if place in known), dated[0])
    others = [place for place in dated if place != first]
    headings = {labels[place].role or labels[place].field for place in dated} - {""}
    if len(headings) <= 1 and not (known and _have_no_prices(labels, others)):
        return dated
    for place in others:
        has_values_after = any(label.role != "no_price" for label in labels[place + 1 :])
        if has_values_after and table.cells(place) != table.cells(first):
            raise BadInput(
                f'{table.where}: "{table.titles[first]}" and "{table.titles[place]}" both hold '
                f"dates. {found_headings(table.titles)} Give {option('date')} for the trading "
                "day, or once for each of several series side by side."
            )
    return [first]


def _leads_its_neighbours(place: int, dated: list[int], known: list[int]) -> bool:
    """Return whether this is the one to use of several adjacent date columns.

    A column with a known heading is preferred, and otherwise the first.
    """
    if place in known:
        return place - 1 not in known
    return place - 1 not in dated and place + 1 not in known


def _have_no_prices(labels: list[ColumnLabel], dates: list[int]) -> bool:
    """Return whether any date column has no prices of its own.

    "Settlement date" has none, whereas "Alpha date" goes with "Alpha".
    """
    names = {label.company or label.field for label in labels if label.role != "date"}
    return any(labels[place].company not in names for place in dates if labels[place].company)


def _days(table: Table, place: int) -> list[date | None]:
    for row in table.rows:
        if place < len(row):
            row[place] = zones.from_epoch(row[place])
    written = table.dates(place, monthly=True, as_written=True)
    cells = table.cells(place)
    dated = [index for index, moment in enumerate(written) if moment and moment.month]
    moved, how = zones.trading_days(
        [moment.start for moment in written if moment and moment.month],
        [zones.clock(cells[index]) for index in dated],
    )
    if are_swapped_trading_days(moved):
        raise BadInput(f"{table.where}: it has prices on weekends, and {SWAPPED}.")
    if how:
        table.notes.append(f"{table.where}: {how}.")
    days: list[date | None] = [None] * len(written)
    for index, day in zip(dated, moved, strict=True):
        days[index] = day
    return days


def _company_column(
    table: Table, labels: list[ColumnLabel], chosen: list[int], days: Sequence[date | None]
) -> int | None:
    """Return the column that names the company in a long-format table, or None."""
    if chosen:
        return chosen[0]
    dated = [index for index, day in enumerate(days) if day]
    is_repeating = len({days[index] for index in dated}) < 0.9 * len(dated)
    known = sorted(
        (role_of(label.field)[1], place)
        for place, label in enumerate(labels)
        if label.role == "company"
    )
    unknown = [place for place, label in enumerate(labels) if not label.role and is_repeating]
    for place in [*(place for _, place in known), *unknown]:
        names = table.texts(place)
        tells_apart = len({(days[i], names[i]) for i in dated}) >= 0.98 * len(dated)
        if tells_apart and 1 < len(set(names)) <= len(dated) / 2:
            return place
    return None
