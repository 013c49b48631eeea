"""Determine which calendar day a timestamp belongs to."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from sources.tables.sheets import Cell

CLOCK = re.compile(r"[T ]\s*(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)?\s*([ap]m)?\s*(.*)$", re.I)
IN_UTC = re.compile(r"(z|utc|gmt)?\s*([+-]00:?(00)?)?", re.I)
NOON, DAY = time(12), timedelta(days=1)
# Midnight in UTC, for zones from Lisbon's summer time to Helsinki's.
EUROPEAN_MIDNIGHTS = (time(21), time(22), time(23))
SHIFTED = "its times are midnight in Europe written in UTC, so each counts for the next day"


class Clock(NamedTuple):
    """The time of day and the time zone of a timestamp."""

    hour: time = time()
    zone: str = ""  # as written

    @property
    def is_utc(self) -> bool:
        return bool(self.zone and IN_UTC.fullmatch(self.zone))

    @property
    def is_european_midnight(self) -> bool:
        return self.is_utc and self.hour in EUROPEAN_MIDNIGHTS


def clock(cell: Cell) -> Clock:
    """Return a cell's time of day, which is midnight for a plain date."""
    if isinstance(cell, datetime):
        return Clock(time(cell.hour, cell.minute))
    if not (isinstance(cell, str) and ":" in cell and (match := CLOCK.search(cell.strip()))):
        return Clock()
    hour, minute, half = int(match[1]), int(match[2]), (match[3] or "").lower()
    if half:
        hour = hour % 12 + (12 if half == "pm" else 0)
    return Clock(time(hour, minute), match[4]) if hour < 24 and minute < 60 else Clock()


def european_midnights(cells: Iterable[Cell]) -> set[Cell]:
    """Return the cells whose time is a European midnight written in UTC."""
    return {cell for cell in cells if clock(cell).is_european_midnight}


def from_epoch(cell: Cell) -> Cell:
    """Convert Unix seconds or milliseconds to a UTC timestamp; leave other cells unchanged."""
    digits = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()
    if not re.fullmatch(r"[4-9]\d{8}|[12]\d{9}|[4-9]\d{11}|[12]\d{12}", digits):
        return cell
    seconds = int(digits)
    if len(digits) > 10:  # milliseconds
        seconds //= 1000
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def trading_days(days: Sequence[date], clocks: Sequence[Clock]) -> tuple[list[date], str]:
    """Return the days, shifted if their times are in another zone, and a note on any shift.

    Exchanges close at weekends, so the right interpretation is the one that leaves those empty.
    """
    pairs = list(zip(days, clocks, strict=True))
    if all(at.hour == time() for at in clocks):
        return list(days), ""
    later = [day + DAY if at.hour >= NOON else day for day, at in pairs]
    earlier = [day - DAY if at.hour < NOON else day for day, at in pairs]
    as_written = _on_weekends(days)
    # 21:00 alone may be New York's close.
    latest = max(clocks, key=lambda at: at.hour)
    is_midnight = latest.hour in EUROPEAN_MIDNIGHTS[1:] and (latest.is_utc or not latest.zone)
    if is_midnight and (_on_weekends(later) <= as_written or _are_month_edges(later)):
        return later, SHIFTED
    for moved, way in (later, "next day"), (earlier, "day before"):
        if _on_weekends(moved) < as_written / 4:
            return (
                moved,
                f"its times are in another zone than its exchange's, and count for the {way}",
            )
    return list(days), ""


def _on_weekends(days: Sequence[date]) -> int:
    return sum(day.weekday() >= 5 for day in days)


def _are_month_edges(days: Sequence[date]) -> bool:
    return all(1 in (day.day, (day + DAY).day) for day in days)
