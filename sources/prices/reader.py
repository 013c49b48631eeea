"""Read a file of share prices into one series of closes per company."""

import math
from dataclasses import dataclass, field
from pathlib import PurePath

import pandas as pd

from sources.errors import BadInput
from sources.prices.closes import Closes, closes_among
from sources.prices.content import Content
from sources.prices.labels import mentions_averages, role_of
from sources.prices.shapes import SPELLINGS, Column, columns_of
from sources.tables import frequency
from sources.tables.choices import Choices, found_headings, option
from sources.tables.sheets import Sheet, read_sheets
from sources.tables.table import HEADER_WITHIN, text

NAMED_IN_FULL = 8


@dataclass
class PriceFile:
    """The price series in a file, with notes and warnings on how it was read."""

    series: list[pd.Series] = field(default_factory=list)  # each with its file in `attrs`
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_price_file(file: str, body: bytes, choices: Choices | None = None) -> PriceFile:
    """Read the closes from every sheet that has prices, or raise BadInput if none has."""
    choices, result = choices or Choices(), PriceFile()
    sheets = [sheet for sheet in read_sheets(file, body) if sheet.rows]
    read, refusals = [], []
    for sheet in sheets:
        columns = columns_of(sheet, choices)
        is_all_text = all(column.content is Content.TEXT for column in columns)
        if not columns:
            refusals.append(_no_dates(sheet, choices))
        elif is_all_text or (len(sheets) > 1 and not any(map(_may_be_a_price, columns))):
            refusals.append(_no_prices(sheet, has_dates=True))
        else:
            read.append((sheet, columns, closes_among(columns)))
    if not read:
        raise refusals[0] if refusals else BadInput(f"{file}: it is empty.")
    for sheet, columns, closes in read:
        result.warnings += _check_averages(sheet, closes)
        _add(result, columns, closes, sheet.name if read[1:] else PurePath(file).stem)
    if skipped := [f'"{s.name}"' for s in sheets if all(s is not other for other, *_ in read)]:
        result.warnings.append(
            f"{file}: sheets not used, as no prices were found: {', '.join(skipped)}."
        )
    return result


def _may_be_a_price(column: Column) -> bool:
    is_no_price = column.label.role == "no_price"
    return column.is_chosen or (not is_no_price and column.content is Content.PRICES)


def _no_prices(sheet: Sheet, has_dates: bool) -> BadInput:
    top = max(sheet.rows[:HEADER_WITHIN], key=lambda row: sum(map(bool, map(text, row))))
    missing, name = ("prices beside the dates", "close") if has_dates else ("dates", "date")
    return BadInput(
        f"{sheet.where}: no column of {missing}, so it is no price file. "
        f"{found_headings(list(map(text, top)))} If one is, give {option(name)}."
    )


def _no_dates(sheet: Sheet, choices: Choices) -> BadInput:
    """Return the error for a sheet without dates, blaming their format if a heading says date."""
    for top, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        titles = list(map(text, row))
        known = [place for place, title in enumerate(titles) if role_of(title)[0] == "date"]
        for place in choices.places("date", SPELLINGS["date"], titles) or known:
            below = (text(cells[place]) for cells in sheet.rows[top + 1 :] if place < len(cells))
            if first := next(filter(None, below), ""):
                return BadInput(
                    f'{sheet.where}: "{titles[place]}" holds no dates that we can read, as in '
                    f'"{first[:40]}". Write them as YYYY-MM-DD. {found_headings(titles)} If '
                    f"another holds the dates, give {option('date')}."
                )
    return _no_prices(sheet, has_dates=False)


def _check_averages(sheet: Sheet, closes: Closes) -> list[str]:
    """Reject columns of average prices, or return warnings if the user chose them.

    A period's average lags its close, which makes the beta too low.
    """
    rows = ([cell for cell in map(text, row) if cell] for row in sheet.rows[:HEADER_WITHIN])
    titles = [sheet.name, *(row[0] for row in rows if len(row) == 1)]
    warnings = []
    for _, column in closes.named:
        is_daily = frequency.of_prices(list(column.series.index.date)) == "daily"
        around = [column.title] if is_daily else [column.title, *titles]
        if words := next(filter(mentions_averages, around), ""):
            message = (
                f'{sheet.where}: "{words[:60]}" mentions averages, and a beta needs closes: an '
                "average lags the index, and the beta comes out too low."
            )
            if not column.is_chosen:
                raise BadInput(
                    f"{message} Download closing prices, or if these are closes, give "
                    f"{option('close', column.title)}."
                )
            warnings.append(message)
    return list(dict.fromkeys(warnings))


def _add(result: PriceFile, columns: list[Column], closes: Closes, own_name: str) -> None:
    table = columns[0].table
    nameless = sum(not name for name, _ in closes.named)
    series = [
        _closes(column, name or (own_name if nameless == 1 else f"{own_name} #{column.place + 1}"))
        for name, column in closes.named
    ]
    if len(series) == 1 and not closes.empty and closes.named[0][1].label.company:
        series[0].attrs["also_named"], series[0].name = series[0].name, own_name
    table.check(most=10)
    result.series += series
    used = {column.place for _, column in closes.named}
    doubtful = {column.place for column in closes.doubtful}
    unused = [
        c.title for c in columns if c.place not in used | doubtful and c.table.titles[c.place]
    ]
    result.notes += [_taken_as(closes, series, list(dict.fromkeys(unused))), *table.notes]
    if closes.empty:
        result.warnings.append(f"{table.where}: empty, and left out: {', '.join(closes.empty)}.")
    for what, column in closes.measures:
        result.warnings.append(
            f'{table.where}: "{column.label.company or column.title}" is not taken for a company, '
            f"as it is headed as {what}. If it is one, give {option('close')} for each company."
        )
    for column in closes.doubtful:
        holds = (
            "not labelled as a close" if column.label.role else f"it holds {column.content.value}"
        )
        result.warnings.append(
            f'{table.where}: "{column.title}" is not taken for a company, as {holds}. '
            f"If it is one, give {option('close')} for each company."
        )


def _closes(column: Column, name: str) -> pd.Series:
    table, prices = column.table, dict[pd.Timestamp, float]()
    numbers = table.numbers(column.place, amounts=True)
    what = " ".join(dict.fromkeys(filter(None, [column.label.company, column.label.field]))) or name
    for index in column.rows:
        day, price = column.days[index], numbers[index]
        if math.isnan(price) or table.lines[index] in table.problems:
            continue
        if day is None:
            table.complain(index, "a price has no date")
        elif price <= 0:
            table.complain(index, f"{what} is {price:g} on {day}; a price is above zero")
        elif prices.setdefault(pd.Timestamp(day), price) != price:
            table.complain(
                index,
                f"{what} has two prices on {day} (if a column names the company, give "
                f"{option('company')})",
            )
    series = pd.Series(prices, pd.DatetimeIndex(list(prices)), float, name).sort_index()
    series.attrs = {"file": table.sheet.file, "adjusted": column.label.role == "adjusted"}
    return series


def _taken_as(closes: Closes, series: list[pd.Series], unused: list[str]) -> str:
    table = closes.named[0][1].table
    days = [day for one in series for day in one.index[:1].append(one.index[-1:])]
    how_often = dict.fromkeys(frequency.of_prices(list(one.index.date)) for one in series)
    titles = dict.fromkeys(c.label.field if c.label.role else c.title for _, c in closes.named)
    span = f", {min(days):%Y-%m-%d} to {max(days):%Y-%m-%d}" if days else ""
    return (
        f"{table.where}: taken as {' and '.join(how_often)} prices of "
        f"{_shorten([str(one.name) for one in series])}, from "
        f"""{_shorten([f'"{title}"' for title in titles])}{span}"""
        + (f"; not used: {_shorten(unused)}." if unused else ".")
    )


def _shorten(names: list[str]) -> str:
    more = f" and {len(names) - NAMED_IN_FULL} more" if len(names) > NAMED_IN_FULL + 2 else ""
    return ", ".join(names[:NAMED_IN_FULL] if more else names) + more
