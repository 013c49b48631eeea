"""Share prices as Yahoo Finance, yfinance and Stooq write them, or a column a company."""

import math
import re
from pathlib import PurePath

import pandas as pd

from sources import units
from sources.errors import BadInput
from sources.sheets import Sheet, read_sheets
from sources.table import Table, find_header, heading, read_table, text

DATES = {"date", "data", "datetime", "datum", "day", "kuupäev", "päivä"}
CLOSES = ("adj_close", "adjusted_close", "adjclose", "close", "zamkniecie", "close_last", "price")


def read_prices(file: str, body: bytes) -> tuple[list[pd.Series], list[str]]:
    """A series of closes by date for each company, with its file in `attrs`, and notes."""
    table, tickers = _table(file, body)
    place = next((i for i, name in enumerate(table.headings) if name in DATES), 0)
    closes = next((name for name in CLOSES if table.has(name)), None)
    columns = [
        i
        for i, name in enumerate(table.headings)
        if i != place and (name == closes if closes else name)
    ]
    if {"open", "high", "low", "volume"} & set(table.headings) and not closes:
        raise BadInput(f'{table.where}: no column "Close" or "Adj Close".')
    if not columns:
        raise BadInput(f"{table.where}: no column of prices beside the dates.")
    days, found = table.dates(place), []
    for column in columns:
        name = tickers[column] if len(columns) > 1 and tickers else table.titles[column]
        prices: dict[pd.Timestamp, float] = {}
        for index, price in enumerate(table.numbers(column, amounts=True)):
            day = days[index]
            if math.isnan(price) or table.lines[index] in table.problems:
                continue
            if day is None or not day.month:
                table.complain(index, "a price has no date")
            elif price <= 0:
                table.complain(index, f"{name} is {price:g} on {day.start}; a price is above zero")
            elif prices.setdefault(pd.Timestamp(day.start), price) != price:
                table.complain(index, f"{name} has two prices on {day.start}")
        name = PurePath(file).stem if closes and len(columns) == 1 else name
        series = pd.Series(prices, pd.DatetimeIndex(list(prices)), float, name).sort_index()
        series.attrs = {"file": file, "adjusted": "adj" in (closes or "")}
        found.append(series)
    table.check(most=10)
    return found, table.notes


def _table(file: str, body: bytes) -> tuple[Table, list[str]]:
    for sheet in read_sheets(file, body):
        if (row := find_header(sheet, lambda names: names[:1] == ["ticker"])) and (
            top := _yfinance(sheet, row)
        ):
            return top, [text(cell) for cell in sheet.rows[row]]
        if (row := find_header(sheet, DATES.intersection)) is not None:
            return Table(sheet, row), []
    raise BadInput(f'{file}: no column "Date" in the first rows, so it is no price file.')


def _yfinance(sheet: Sheet, tickers: int) -> Table | None:
    """yfinance writes three header lines: Price, Ticker and Date."""
    first = [heading(row[0]) if row else "" for row in sheet.rows[tickers - 1 : tickers + 2]]
    if first[0] != "price":
        return None
    table = Table(sheet, tickers - 1, skip=2 if first[-1] in DATES else 1)
    table.headings[0] = "date"
    return table


def read_gearing(file: str, body: bytes) -> pd.DataFrame:
    """Each company's `gearing_pct` and `tax_pct`, by `name`."""
    columns = {"name": ("company",), "gearing_pct": ("gearing",), "tax_pct": ("tax", "tax_rate")}
    table = read_table(file, body, columns, list(columns))
    table.require(*columns)
    frame = pd.DataFrame({name: table.numbers(name) for name in ("gearing_pct", "tax_pct")})
    frame["name"] = [re.sub(r"\.(csv|xlsx?)$", "", name) for name in table.texts("name")]
    for index in frame.index[frame["name"].str.lower().duplicated()]:
        table.complain(index, f"{frame['name'][index]} stands twice")
    for name in "gearing_pct", "tax_pct":
        for index, value in enumerate(frame[name]):
            if (doubt := units.doubt(name, value)) and doubt.is_clear:
                table.complain(index, f"{name} {doubt.about(value)}")
            elif value < 0 or value >= 100:
                table.complain(index, f"{name} is {value:g}; give per cent, from 0 to below 100")
    table.check()
    return frame
