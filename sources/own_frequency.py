"""A user's yield with a month is that month's, so a quarter's or a year's must not be so dated."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from sources import frequency, vocabulary
from sources.dates import When
from sources.errors import BadInput
from sources.table import Table, text

FEWEST_QUARTERS, FEWEST_YEARS = 4, 3  # that are no longer a few single months
ADVICE = (
    "Give every month, or a year's average with the year alone as its period. If they are single "
    'months, add a column "frequency" that says "monthly".'
)
PUBLICATION = re.compile(r"\w+ (report|bulletin|review|accounts)|rapport annuel", re.I)


def check_frequency(table: Table, moments: list[When | None]) -> list[str]:
    """Refuse the yields that are not monthly, and give the doubts on the rest."""
    by_row = _frequencies_by_row(table)
    months: dict[str, dict[int, date]] = defaultdict(dict)
    for index, series in enumerate(map(str.lower, table.texts("series"))):
        moment = moments[index]
        if series.startswith("yield_pct.") and moment and moment.month:
            if by_row[index] not in ("", "monthly"):
                raise BadInput(
                    f"{table.where}, line {table.lines[index]}: {series} is {by_row[index]}, as "
                    f"the row says, and would be stored as monthly. {ADVICE}"
                )
            if not by_row[index]:
                months[series][index] = moment.start
    doubts, sources = [], table.texts("source")
    around = [*table.above, table.sheet.name, table.title_of("value"), table.title_of("period")]
    for series, own in months.items():
        for words in dict.fromkeys([*around, *(sources[index] for index in own)]):
            how_often = frequency.in_words(PUBLICATION.sub("", words))
            if _are_dated_as(how_often, own.values()):
                raise BadInput(
                    f'{table.where}: {series} is {how_often}, as the file says "{words[:60]}", and '
                    f"would be stored as monthly. {ADVICE}"
                )
        how_often = frequency.coarser_than_monthly(own.values(), FEWEST_YEARS)
        said = f"{table.where}: {series} is {how_often} by its dates"
        if how_often in ("quarterly", "half-yearly") and len(own) >= FEWEST_QUARTERS:
            raise BadInput(f"{said}, and would be stored as monthly. {ADVICE}")
        if how_often:
            doubts.append(f"{said}, and each value is taken as that one month's. {ADVICE}")
    return doubts


def _frequencies_by_row(table: Table) -> list[str]:
    """From a column that is headed as the frequency, or has nothing but such words."""
    found = [""] * len(table.rows)
    for place, title in table.unused().items():
        is_headed_so = vocabulary.mentions("row_words", "frequency", title)
        for index, cell in enumerate(map(text, table.cells(place))):
            if is_headed_so or vocabulary.meaning("row_words", cell) == "period_average":
                found[index] = found[index] or _named_by(cell)
    return found


def _named_by(cell: str) -> str:
    if cell.upper() == "M" or vocabulary.mentions("row_words", "monthly", cell):
        return "monthly"
    return frequency.CODES.get(cell.upper()) or frequency.in_words(cell) or (cell and f'"{cell}"')


def _are_dated_as(how_often: str, days: Iterable[date]) -> bool:
    """In a title, "annual" may be said of the rate, so months in a row outrank it."""
    step = next((months for months, name in frequency.STEPS.items() if name == how_often), 0)
    counted = {12 * day.year + day.month for day in days}
    return step > 0 and len({month % step for month in counted}) == 1
