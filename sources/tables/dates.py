"""Parse years, months and days as people and spreadsheets write them."""

import re
from collections.abc import Collection, Iterable
from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

from sources.tables.sheets import Cell

Order = Literal["dmy", "mdy", ""]

# How each month's name starts in the main European languages, Estonian and Finnish.
MONTH_NAMES = [
    "jan jän jaan tammi gen ene", "feb fév fev veebr helmi", "mar mär már mrz mrt maa",
    "apr ápr avr abr huhti", "may mai maj máj mag mei touko", "jun jún juin juun giu kesä",
    "jul júl juil juul lug heinä", "aug aoû aou ago elo", "sep szep set syys",
    "oct okt ott out loka", "nov marras", "dec dez déc dets des dic joulu",
]  # fmt: skip
STEMS = sorted(
    ((stem, month) for month, stems in enumerate(MONTH_NAMES, 1) for stem in stems.split()),
    key=lambda pair: -len(pair[0]),
)
TIME_OF_DAY = re.compile(r"[T ]\s*\d{1,2}:\d\d.*$", re.I)
TWO_WAYS = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d\d|\d{4})")
ISO = re.compile(r"(\d{4})-((?!00)\d\d)(?:-((?!00)\d\d))?")
EXCEL_EPOCH = date(1899, 12, 30)
SWAPPED = (
    "day and month look swapped for the days 1 to 12, as when a spreadsheet opens dates written in "
    "another country's order. Use the file as it was downloaded, or write them as YYYY-MM-DD"
)
DOTTED = re.compile(r"(\d\d?)\.(\d\d?)\.\d{2,4}\b")
FEWEST_CONVERTED, FEWEST_ON_WEEKENDS = 2, 5
SATURDAY = 5


class When(NamedTuple):
    """A year, a month or a day, with 0 for the parts that were not given."""

    year: int
    month: int = 0
    day: int = 0

    @property
    def start(self) -> date:
        return date(self.year, self.month or 1, self.day or 1)


class AmbiguousDate(ValueError):
    """A date such as 01/02/2024 could be either day first or month first."""


def _text(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return re.sub(r"^(\d{4,5})[.,]0+$", r"\1", TIME_OF_DAY.sub("", str(cell).strip(" \t\xa0'")))


def two_way_parts(cells: Iterable[Cell]) -> list[tuple[int, int]]:
    """Return the first two numbers of each date that is written like 01/02/2024."""
    written = (cell for cell in cells if isinstance(cell, str) and not ISO.fullmatch(cell))
    matches = (TWO_WAYS.fullmatch(_text(cell)) for cell in written)
    return [(int(match[1]), int(match[2])) for match in matches if match]


def day_order(cells: Iterable[Cell], monthly: bool = False) -> Order:
    """Return "dmy" or "mdy" if these dates reveal their order, and otherwise ""."""
    pairs = two_way_parts(cells)
    day_first, month_first = any(a > 12 for a, _ in pairs), any(b > 12 for _, b in pairs)
    if monthly and not (day_first or month_first) and len(set(pairs)) > 1:
        day_first, month_first = all(a == 1 for a, _ in pairs), all(b == 1 for _, b in pairs)
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def is_day_number(cell: Cell) -> bool:
    """Return whether a cell is a spreadsheet's count of days."""
    return bool(re.fullmatch(r"\d{5}", _text(cell)))


def when(cell: Cell, order: Order = "") -> When:
    """Parse a cell as a year, a month or a day, or raise ValueError."""
    if isinstance(cell, date | datetime):
        return When(cell.year, cell.month, cell.day)
    try:
        if iso := isinstance(cell, str) and ISO.fullmatch(cell):
            moment = When(*map(int, iso.groups("0")))
        else:
            text = _text(cell).lower()
            moment = _named(text) if re.search(r"[^\W\d]{3}", text) else _numeric(text, order)
        if not 1800 <= moment.start.year <= 2200:
            raise ValueError(cell)
    except OverflowError:
        raise ValueError(cell) from None
    return moment


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) if len(digits) == 4 else int(digits) + (1900 if int(digits) >= 50 else 2000)


def _named(text: str) -> When:
    words = re.findall(r"[^\W\d]{3,}", text)
    month = next((m for word in reversed(words) for stem, m in STEMS if word.startswith(stem)), 0)
    digits = re.findall(r"\d+", text)
    if not month or len(digits) not in (1, 2):
        raise ValueError(text)
    if len(digits[0]) == 4:
        digits.reverse()
    return When(_year(digits[-1]), month, int(digits[0]) if len(digits) == 2 else 0)


def _numeric(text: str, order: Order) -> When:
    # Hungarian and Croatian dates end in a point, and may have a space after each.
    text = text.replace(". ", ".").strip().removesuffix(".")
    if re.fullmatch(r"\d{5}", text):
        return when(EXCEL_EPOCH + timedelta(days=int(text)))
    if (match := re.fullmatch(r"(\d{4})(\d\d)?(\d\d)?", text)) or (
        match := re.fullmatch(r"(\d{4})(?:[-/. ]|-?m)(\d\d?)(?:[-/. ](\d\d?))?", text)
    ):
        parts = [int(part) for part in match.groups() if part]
    elif match := re.fullmatch(r"(?:(\d\d?)\. ?(\d\d?)\. ?(\d\d|\d{4})|(\d\d?)[-/.](\d{4}))", text):
        year, *rest = [part for part in reversed(match.groups()) if part]
        parts = [_year(year), *map(int, rest)]
    elif match := TWO_WAYS.fullmatch(text):
        first, second = int(match[1]), int(match[2])
        if not order and first != second and max(first, second) <= 12:
            raise AmbiguousDate(text)
        day_first = order == "dmy" or (not order and first > 12)
        parts = [_year(match[3]), *((second, first) if day_first else (first, second))]
    else:
        raise ValueError(text)
    if 0 in parts:
        raise ValueError(text)
    return When(*parts)


def are_half_converted(cells: Collection[Cell]) -> bool:
    """Return whether a spreadsheet converted only the ambiguous dates in a column."""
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
    """Return whether swapping day and month turns every weekend date into a weekday."""
    distinct = set(days)
    weekends = [day for day in distinct if day.weekday() >= SATURDAY]
    return (
        len(weekends) >= FEWEST_ON_WEEKENDS
        and any(day.day > 12 for day in distinct)
        and all(day.day <= 12 for day in weekends)
        and all(date(day.year, day.day, day.month).weekday() < SATURDAY for day in weekends)
    )
