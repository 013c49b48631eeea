"""Read an asset register's disposals, and detect those recorded in other columns."""

import re
from datetime import date, time

from sources.errors import BadInput
from sources.tables import vocabulary
from sources.tables.choices import Choices, option
from sources.tables.dates import Order, When, when
from sources.tables.numbers import is_blank
from sources.tables.sheets import Cell
from sources.tables.table import Table, text
from sources.tables.vocabulary import NO, YES

LONGEST_LIFE = 200
# What databases and spreadsheets write for no date: zeros, or their calendar's first or last day.
NO_DATE = re.compile(
    r"[0\s./:-]+|2958465|99991231|19000101|17530101"
    r"|(\d\d?[./-]\d\d?[./-])?(0001|1753|1899|1900|2999|4712|9999)([./-]\d\d?[./-]\d\d?)?([T ].*)?"
)


def read_disposals(table: Table) -> list[When | None]:
    """Return each asset's disposal date, treating placeholder dates as blank."""
    if table.has("disposed"):
        place, answers = table.headings.index("disposed"), set(table.texts("disposed"))
        if (answers := set(map(str.lower, answers))) & YES and answers <= YES | NO:
            raise BadInput(
                f'{table.where}: "{table.titles[place]}" is a flag and has no dates, but the asset '
                f"base needs the year of each disposal. Give the dates, or "
                f"{option('disposed', '')} to count every asset."
            )
        if answers <= NO:
            return [None] * len(table.rows)
        for row, cell in zip(table.rows, table.cells(place), strict=True):
            if _is_placeholder(cell):
                row[place] = ""
    return table.dates("disposed")


def _is_placeholder(cell: Cell) -> bool:
    if isinstance(cell, date):
        return not 1900 < cell.year < 2999
    return cell == time() or bool(cell != "" and NO_DATE.fullmatch(text(cell)))


def flag_undated_disposals(table: Table, sold: list[When | None], choices: Choices) -> None:
    """Flag assets whose status says they are disposed of but that have no disposal date.

    The asset base needs the year of disposal.
    """
    if choices.is_absent("status"):
        return
    for place, title in table.unused().items():
        cells = table.texts(place)
        is_in_use = vocabulary.meaning("row_words", title) == "in_use"
        meanings = ("gone", "no") if is_in_use else ("gone",)
        gone = {cell for cell in set(cells) if vocabulary.meaning("row_words", cell) in meanings}
        for index, cell in enumerate(cells):
            if cell in gone and not sold[index]:
                table.complain(
                    index,
                    f'"{title}" says "{cell}", but there is no date of disposal; give it under '
                    f'"disposed", or {option("status", "")} to count the asset',
                )


def refuse_unread_disposals(table: Table, bought: list[When | None], choices: Choices) -> None:
    """Raise BadInput if an unused column looks like disposal dates.

    Skipping such a column would keep sold assets in the asset base.
    """
    if table.has("disposed") or choices.is_absent("disposed"):
        return
    for place, title in table.unused().items():
        cells = ["" if _is_placeholder(cell) else cell for cell in table.cells(place)]
        other_use = any(vocabulary.meaning("words", word) for word in vocabulary.words(title))
        if (
            other_use
            or not any(map(is_blank, cells))
            or not _are_later(cells, bought, table.day_order(place))
        ):
            continue
        raise BadInput(
            f'{table.where}: "{title}" gives some assets a later date, which may be of their '
            f"disposal. If it is, give {option('disposed', title or f'#{place + 1}')}, and if it "
            f"is not, {option('disposed', '')}."
        )


def _are_later(cells: list[Cell], bought: list[When | None], order: Order) -> bool:
    """Return whether the filled cells are all dates and none precedes its asset's purchase."""
    pairs = [(cell, start) for cell, start in zip(cells, bought, strict=True) if not is_blank(cell)]
    try:
        moments = [(when(cell, order or "dmy"), start) for cell, start in pairs]
    except ValueError:
        return False
    return bool(moments) and all(
        start and start.year <= end.year <= start.year + LONGEST_LIFE for end, start in moments
    )
