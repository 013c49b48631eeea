"""Infer a series' frequency from the spacing of its dates and from the file's text."""

import re
import statistics
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import pairwise

from sources.tables.dates import When

PERIOD_NAMES = {
    "quarterly": r"\d{4}\W?[QT][1-4]|[QT][1-4]\W?\d{2,4}|[1-4]\W?Q\W?\d{2,4}",
    "half-yearly": r"\d{4}\W?[SH][12]|[SH][12]\W?\d{4}",
    "weekly": r"\d{4}\W?W\d\d",
}
WORDS = {
    "half-yearly": r"half.?year|semi.?annual|halbjähr",
    "quarterly": r"quarter|quartal|trimestr|kvartal|neljännes",
    "yearly": r"\bannual(ly)?\b|\byearly\b|jährlich|annuel|jahres(durchschnitt|mittel)|"
    r"aasta ?keskmi|vuosikeskiarvo|årsgenomsnitt|media ann?ua",
    "weekly": r"\bweekly\b",
    "daily": r"\bdaily\b",
}
CODES = {"A": "yearly", "H": "half-yearly", "S": "half-yearly", "Q": "quarterly", "W": "weekly"}
CODES |= {"D": "daily", "B": "daily"}
_SHAPES = {name: re.compile(shape, re.I) for name, shape in PERIOD_NAMES.items()}
STEPS = {3: "quarterly", 6: "half-yearly", 12: "yearly"}  # in months


def of_period(text: str) -> str:
    """Return the frequency of a period such as 2018Q1, or "" for any other text."""
    return next((name for name, shape in _SHAPES.items() if shape.fullmatch(text)), "")


def quarter(text: str) -> When:
    """Return the first month of a quarter such as 2018-Q2, or raise ValueError."""
    match = re.fullmatch(
        r"(?P<year>\d{4})\W?[QT](?P<number>[1-4])|[QT](?P<before>[1-4])\W?(?P<after>\d{4})",
        text,
        re.I,
    )
    if not match:
        raise ValueError("is not a quarter that is written as in 2018-Q2")
    number = int(match["number"] or match["before"])
    return When(int(match["year"] or match["after"]), 3 * number - 2)


def period_text(moment: When, how_often: str) -> str:
    """Name a date's period at this frequency, or raise ValueError with the reason."""
    if how_often == "yearly":
        return str(moment.year)
    if not moment.month or (how_often == "daily" and not moment.day):
        raise ValueError(f"has no {'day' if moment.month else 'month'}")
    if how_often == "quarterly":
        return f"{moment.year}-Q{(moment.month + 2) // 3}"
    return f"{moment.year}-{moment.month:02}" + (
        f"-{moment.day:02}" if how_often == "daily" else ""
    )


def in_words(text: str) -> str:
    """Return the non-monthly frequency that the text names, or ""."""
    return next((name for name, word in WORDS.items() if re.search(word, text, re.I)), "")


def coarser_than_monthly(months: Iterable[date], fewest: int) -> str:
    """Return "quarterly", "half-yearly" or "yearly" if the months are spaced so, or else "".

    At least `fewest` months are needed. Such series are dated by the first or last month of each
    period, so February of each year does not count as yearly.
    """
    counted = sorted({12 * month.year + month.month - 1 for month in months})
    gaps = [later - earlier for earlier, later in pairwise(counted)]
    if len(counted) < max(fewest, 2) or (step := min(gaps)) not in STEPS:
        return ""
    places = {month % step for month in counted}
    is_even = gaps.count(step) >= 2 / 3 * len(gaps)
    return STEPS[step] if is_even and places in ({0}, {step - 1}) else ""


def of_rates(periods: Collection[When], fewest: int) -> str:
    """Return the frequency of a rate series, or "" if it is monthly or a few single months."""
    if not any(period.month for period in periods):
        return "yearly"
    days = sorted({period.start for period in periods if period.month})
    if len(days) >= 3 and len(days) > 1.5 * len({day.replace(day=1) for day in days}):
        return of_prices(days)
    return coarser_than_monthly(days, fewest)


def of_prices(days: Sequence[date]) -> str:
    """Return the frequency of prices on the sorted `days`; irregular trading counts as daily."""
    if len(days) < 3:
        return "daily"
    gap = statistics.median((later - earlier).days for earlier, later in pairwise(days))
    if gap > 300:
        return "yearly"
    if gap > 75:
        return "quarterly"
    if gap >= 26:
        return "monthly"
    return "weekly" if gap >= 6 and usual_weekday(days) is not None else "daily"


def usual_weekday(days: Sequence[date]) -> int | None:
    """Return the weekday (0 for Monday) on which most of the days fall, or None.

    Holidays move a few days of a weekly series, so not all need to match.
    """
    [(weekday, count)] = Counter(day.weekday() for day in days).most_common(1)
    return weekday if count >= 0.7 * len(days) else None
