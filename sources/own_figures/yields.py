"""Check that the user's own yields are monthly, as the rules for yields would take them to be."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable
from datetime import date

from sources.errors import BadInput
from sources.tables import frequency, vocabulary
from sources.tables.dates import When
from sources.tables.table import Table, text

YIELD = "yield_pct."  # how the name of a country's yield starts
FEWEST_QUARTERS, FEWEST_YEARS = 4, 3  # fewer values than this may just be individual months
ADVICE = (
    "Give every month, or a year's average with the year alone as its period. If they are single "
    'months, add a column "frequency" that says "monthly".'
)
PUBLICATION = re.compile(r"\w+ (report|bulletin|review|accounts)|rapport annuel", re.I)


def check_frequency(table: Table, moments: list[When | None], daily: Container[str]) -> list[str]:
    """Reject yields that are clearly not monthly and return warnings about doubtful ones.

    The series in `daily` are not checked.
    """
    by_row = _frequencies_by_row(table)
    months: dict[str, dict[int, date]] = defaultdict(dict)
    for index, series in enumerate(map(str.lower, table.texts("series"))):
        moment = moments[index]
        if series.startswith(YIELD) and series not in daily and moment and moment.month:
            if by_row[index] not in ("", "monthly"):
                raise BadInput(
                    f"{table.where}, line {table.lines[index]}: {series} is {by_row[index]}, as "
                    f"the row says, and would be stored as monthly. {ADVICE}"
                )
            if not by_row[index]:
                months[series][index] = moment.start
    doubts, sources = [], table.texts("source")
    around = [*table.above, table.sheet.name, table.title_of("value"), table.title_of("period")]
    for series, days in months.items():
        for words in dict.fromkeys([*around, *(sources[index] for index in days)]):
            how_often = frequency.in_words(PUBLICATION.sub("", words))
            if _are_dated_as(how_often, days.values()):
                raise BadInput(
                    f'{table.where}: {series} is {how_often}, as the file says "{words[:60]}", and '
                    f"would be stored as monthly. {ADVICE}"
                )
        how_often = frequency.coarser_than_monthly(days.values(), FEWEST_YEARS)
        message = f"{table.where}: {series} is {how_often} by its dates"
        if how_often in ("quarterly", "half-yearly") and len(days) >= FEWEST_QUARTERS:
            raise BadInput(f"{message}, and would be stored as monthly. {ADVICE}")
        if how_often:
            doubts.append(f"{message}, and each value is taken as that one month's. {ADVICE}")
    return doubts


def _frequencies_by_row(table: Table) -> list[str]:
    """Return the frequency that each row states, or "" where it states none.

    It is read from a column headed as the frequency, or from a cell that names a period average.
    """
    frequencies = [""] * len(table.rows)
    for place, title in table.unused().items():
        is_frequency_column = vocabulary.mentions("row_words", "frequency", title)
        for index, cell in enumerate(map(text, table.cells(place))):
            if is_frequency_column or vocabulary.meaning("row_words", cell) == "period_average":
                frequencies[index] = frequencies[index] or _frequency_in(cell)
    return frequencies


def _frequency_in(cell: str) -> str:
    if cell.upper() == "M" or vocabulary.mentions("row_words", "monthly", cell):
        return "monthly"
    return frequency.CODES.get(cell.upper()) or frequency.in_words(cell) or (cell and f'"{cell}"')


def _are_dated_as(how_often: str, days: Iterable[date]) -> bool:
    """Return whether the dates are spaced as the frequency `how_often` implies.

    In a title, "annual" may describe the rate, so consecutive months take precedence over it.
    """
    step = next((months for months, name in frequency.STEPS.items() if name == how_often), 0)
    counted = {12 * day.year + day.month for day in days}
    return step > 0 and len({month % step for month in counted}) == 1
