"""Parse rate tables that have one column per series."""

import re
from dataclasses import replace
from itertools import count, takewhile

from sources.catalogue.series import INTEREST, Family
from sources.parsed import Parsed
from sources.rates.collect import Observation, at_their_frequency, collect
from sources.rates.columns import (
    dates_in,
    rates_in,
    refuse_cut_off,
    unknown_countries,
    with_summary,
)
from sources.rates.series import KEY, describe_series, from_key
from sources.tables import frequency
from sources.tables.choices import Choices
from sources.tables.dated_grid import dates_of, holds_dates
from sources.tables.numbers import PLAIN
from sources.tables.sheets import Sheet
from sources.tables.table import HEADER_WITHIN, Table, heading, text

# How many evenly spaced values make a series quarterly or yearly. A portal that converts a series
# keeps its monthly key and writes whole dates, while a person who picks months types no days.
FEWEST_WITH_DAYS, FEWEST_MONTHS = 2, 4
TRANSFORMED = re.compile(
    r"\bchanges?\b|growth rate|\bindex\b|difference|logarithm|veränderung", re.I
)


def wide_header(sheet: Sheet) -> int | None:
    """Return the index of a wide table's header row, or None.

    This matches files from the ECB Data Portal, the ECB's old data warehouse, and FRED.
    """
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        if any(KEY.search(cell) and "://" not in cell for cell in map(text, row[1:])) or (
            row
            and KEY.search(text(row[0]))
            and any(re.search(r"(^|_)date", heading(cell)) for cell in row[1:])
        ):
            return index
    return None


def read_wide(sheet: Sheet, header: int, choices: Choices | None = None) -> Parsed:
    """Parse the wide table whose header is in row `header`."""
    refuse_cut_off(sheet)
    titles = [text(cell) for cell in sheet.rows[header]]
    keys = {i: match[0] for i, title in enumerate(titles) if (match := KEY.search(title))}
    dated = _date_columns(sheet, header, list(keys), choices or Choices())
    table, under = _under_the_keys(sheet, header, dated[0])
    retired = any(row[dated[0]].lower().startswith(("period\\unit", "collection")) for row in under)
    observations: list[Observation] = []
    others, used = [], {}
    for column, key in keys.items():
        own_dates = _series_dates(column, dated, len(titles))
        table.titles[column] = " ".join([titles[column], *(row[column] for row in under)]).strip()
        if not (series := from_key(key)):
            others.append(describe_series({"key": key}))
        elif what := _other_than_published(table, column, own_dates, series.family):
            others.append(f"{key} is {what}")
        else:
            months, values = dates_in(table, own_dates[0], [series.family]), rates_in(table, column)
            has_days = any(month and month.day for month in months)
            monthly, coarser = at_their_frequency(
                [(series, *pair) for pair in zip(months, values, strict=True)],
                FEWEST_WITH_DAYS if has_days else FEWEST_MONTHS,
            )
            observations += monthly
            others += coarser
            used[column] = own_dates[0]
    table.check()
    parsed = collect(sheet.where, observations, others, retired)
    parsed.notes += unknown_countries(sheet.where, [{"key": key} for key in keys.values()])
    if unused := [t for i, t in enumerate(titles) if t and i not in keys and i not in dated]:
        parsed.notes.append(f"{sheet.where}: columns not used: {', '.join(dict.fromkeys(unused))}.")
    return with_summary(parsed, table, list(used), list(used.values()))


def _date_columns(sheet: Sheet, header: int, keyed: list[int], choices: Choices) -> list[int]:
    titles = [text(cell) for cell in sheet.rows[header]]
    choices.mark_used("date", ["period"], titles)
    if chosen := choices.places("date", ["period"], titles):
        return chosen
    below = sheet.rows[header + 1 :]
    places = [
        place
        for place, title in enumerate(titles)
        if place not in keyed
        if re.search(r"(?<!up)date|period", title, re.I)
        or holds_dates([row[place] for row in below if place < len(row)])
    ]
    return places or [max(min(keyed) - 1, 0)]


def _series_dates(column: int, dated: list[int], width: int) -> list[int]:
    """Return a series' date column, and adjacent ones with the same dates in another format."""
    first = dates_of(column, [place for place in dated if place - 1 not in dated], width)
    return list(takewhile(dated.__contains__, count(first)))


def _under_the_keys(sheet: Sheet, header: int, period: int) -> tuple[Table, list[list[str]]]:
    """Return the table and the rows of names and units between its keys and its values.

    The ECB's old data warehouse writes such rows.
    """
    width = len(sheet.rows[header])
    below = [[*map(text, row), *[""] * width] for row in sheet.rows[header + 1 :][:16]]
    skip = next((i for i, row in enumerate(below) if _is_data_row(row, period)), 0)
    spare = max((len(row) for row in sheet.rows[header : header + 1 + skip]), default=0) - width
    # The status column has a heading only in the last of those rows.
    rows = [*sheet.rows[:header], [*sheet.rows[header], *[""] * spare], *sheet.rows[header + 1 :]]
    table = Table(replace(sheet, rows=rows), header, skip, check_width=not spare)
    return table, below[:skip]


def _is_data_row(row: list[str], period: int) -> bool:
    return bool(re.search(r"\d", row[period])) or any(PLAIN.fullmatch(cell) for cell in row)


def _other_than_published(table: Table, column: int, dates: list[int], family: Family) -> str:
    """Return what the file says a series is if it was converted from the published one, or ""."""
    title = KEY.sub("", table.titles[column])
    if modified := re.search(r"modified value\W*(.*?)\W*$", title, re.I):
        if modified[1].lower() != family.frequency:
            return f"a modified value ({modified[1] or 'the file does not say how'})"
    elif family.unit == INTEREST and (transformed := TRANSFORMED.search(title)):
        return f'transformed, as its heading says "{transformed[0]}"'
    if family.frequency != "monthly":
        return ""
    written = {cell for place in dates for cell in table.texts(place)}
    if how_often := max(map(frequency.of_period, written), default=""):
        return how_often
    # In a heading, "annual" may describe the rate, so monthly dates take precedence over it.
    above = " ".join(text(cell) for row in table.sheet.rows[:HEADER_WITHIN] for cell in row[:1])
    stated = re.search(r"frequency: *([\w-]+)", above, re.I)
    named = frequency.in_words(f"{title} {table.sheet.name} {stated[1] if stated else ''}")
    if _has_consecutive_months(table, dates[0]):
        return ""
    is_called_monthly = "monthly" in f"{title} {table.sheet.name} {' '.join(table.above)}".lower()
    return named or ("" if is_called_monthly or dates[1:] else _by_whole_dates(table, dates[0]))


def _by_whole_dates(table: Table, place: int) -> str:
    """Describe a non-monthly frequency that full dates reveal, or return "".

    FRED dates a year or a quarter by its first day, and leaves an unfinished one empty.
    """
    days = {m.start for m in table.dates(place, monthly=True) if m and m.day}
    advice = "write a single month with no day, as in 2023-01"
    if how_often := frequency.coarser_than_monthly(days, FEWEST_WITH_DAYS):
        return f"{how_often}, by its dates ({advice})"
    if len(table.rows) == 1 and any(day.day == 1 and day.month % 3 == 1 for day in days):
        return f"one value, dated as a year's or a quarter's is ({advice})"
    return ""


def _has_consecutive_months(table: Table, place: int) -> bool:
    moments = filter(None, table.dates(place, monthly=True))
    months = {12 * moment.year + moment.month for moment in moments}
    return any(month + 1 in months for month in months)
