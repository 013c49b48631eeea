"""Dates whose day and month a spreadsheet has swapped.

Set to the other order, it converts the dates up to each month's 12th, and leaves the rest as text.
"""

import re
from collections.abc import Collection, Iterable
from datetime import date

from sources.dates import TWO_WAYS, day_order
from sources.sheets import Cell

SWAPPED = (
    "day and month look swapped for the days 1 to 12, as when a spreadsheet opens dates written in "
    "another country's order. Bring the file as it was downloaded, or write them as YYYY-MM-DD"
)
DOTTED = re.compile(r"(\d\d?)\.(\d\d?)\.\d{2,4}\b")
FEWEST_CONVERTED, FEWEST_ON_WEEKENDS = 2, 5
SATURDAY = 5


def are_half_converted(cells: Collection[Cell]) -> bool:
    """Whether just the dates that read both ways have been converted."""
    written = [cell.strip() for cell in cells if isinstance(cell, str)]
    left = [match for cell in written if (match := TWO_WAYS.match(cell))]
    if not left or any(max(int(match[1]), int(match[2])) <= 12 for match in left):
        return False
    converted = [(cell.day, cell.month) for cell in cells if isinstance(cell, date)]
    if day_order(written) == "mdy":
        dotted = filter(None, map(DOTTED.match, written))
        converted += [(int(match[1]), int(match[2])) for match in dotted]
    changed = sum(day != month for day, month in converted)
    return changed >= FEWEST_CONVERTED and all(day <= 12 for day, _ in converted)


def are_swapped_trading_days(days: Iterable[date]) -> bool:
    """Whether every day on a weekend would be a weekday the other way round."""
    distinct = set(days)
    weekends = [day for day in distinct if day.weekday() >= SATURDAY]
    return (
        len(weekends) >= FEWEST_ON_WEEKENDS
        and any(day.day > 12 for day in distinct)
        and all(day.day <= 12 for day in weekends)
        and all(date(day.year, day.day, day.month).weekday() < SATURDAY for day in weekends)
    )
