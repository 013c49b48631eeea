"""Read a file of share prices into each company's adjusted and plain closes."""

import math
from dataclasses import dataclass, field
from datetime import date
from pathlib import PurePath

import pandas as pd

from sources.errors import BadInput
from sources.prices.closes import Closes, closes_among
from sources.prices.content import Content
from sources.prices.currency import names_currencies, stated_currency
from sources.prices.labels import mentions_averages, role_of
from sources.prices.padding import frequency_of
from sources.prices.shapes import SPELLINGS, Column, WindowUpTo, columns_of, cut_to_window
from sources.prices.share import COLUMNS, BadPrice, PriceColumn, Prices
from sources.prices.splits import apply_splits, lists_splits, splits_of
from sources.tables.choices import Choices, found_headings, option
from sources.tables.sheets import Sheet, read_sheets
from sources.tables.shown import as_shown
from sources.tables.table import HEADER_WITHIN, text
from sources.tables.vocabulary import meaning

NAMED_IN_FULL = 8


@dataclass
class PriceFile:
    """The prices in a file, with notes and warnings on how it was read."""

    shares: list[Prices] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    on_prices: list[str] = field(default_factory=list)  # warnings of averages and of splits
    skipped: list[str] = field(default_factory=list)  # warnings on sheets and columns left out

    @property
    def warnings(self) -> list[str]:
        """All the warnings."""
        return [*self.on_prices, *self.skipped]

    @property
    def series(self) -> list[pd.Series]:
        """Each company's closes, from the column that suits the whole file."""
        return [share.checked_series() for share in self.shares]


def read_price_file(
    file: str,
    body: bytes,
    choices: Choices | None = None,
    name: str = "",
    window: WindowUpTo | None = None,
) -> PriceFile:
    """Read the closes from every sheet that has prices, or raise BadInput if none has.

    A file's only company is called `name`, or by default after the file. With a `window`, only
    its rows show what a column holds, and a bad price is refused only by `Prices.checked_series`.
    """
    choices, result = choices or Choices(), PriceFile()
    sheets = [as_shown(sheet, body) for sheet in read_sheets(file, body) if sheet.rows]
    read, refusals = [], []
    for sheet in sheets:
        columns = columns_of(sheet, choices)
        if window:
            cut_to_window(columns, window)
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
        titles = _titles(sheet)
        result.on_prices += _check_averages(sheet, closes, titles)
        own_name = sheet.name if read[1:] else name or PurePath(file).stem
        shares = _shares(columns, closes, own_name, titles, is_strict=not window)
        for share, (_, column) in zip(shares, closes.named, strict=True):
            days = window(share.last_day()) if window else slice(None)
            result.on_prices += apply_splits(share, splits_of(column, columns), days)
        _add(result, columns, closes, shares)
    if skipped := [f'"{s.name}"' for s in sheets if all(s is not other for other, *_ in read)]:
        result.skipped.append(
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


def _titles(sheet: Sheet) -> list[str]:
    """Return the lines of text at the top of a sheet, such as "Currency: EUR"."""
    rows = ([cell for cell in map(text, row) if cell] for row in sheet.rows[:HEADER_WITHIN])
    return [
        " ".join(row)
        for row in rows
        if len(row) == 1 or (len(row) == 2 and meaning("row_words", row[0]) == "currency")
    ]


def _check_averages(sheet: Sheet, closes: Closes, titles: list[str]) -> list[str]:
    """Reject columns of average prices, or return warnings if the user chose them.

    A period's average lags its close, which makes the beta too low.
    """
    warnings = []
    for _, column in closes.named:
        is_daily = frequency_of(column.series.index) == "daily"
        around = [column.title] if is_daily else [column.title, sheet.name, *titles]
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


def _shares(
    columns: list[Column], closes: Closes, own_name: str, titles: list[str], is_strict: bool
) -> list[Prices]:
    """Read each company's prices. If `is_strict`, a bad close on any day refuses the file."""
    table = columns[0].table
    nameless = sum(not name for name, _ in closes.named)
    shares = []
    for name, column in closes.named:
        partner = closes.partners.get((name, column.place))
        name = name or (own_name if nameless == 1 else f"{own_name} #{column.place + 1}")
        shares.append(_prices(name, column, partner, is_strict))
        shares[-1].currencies = stated_currency(column, columns, titles)
    if len(shares) == 1 and not closes.empty and closes.named[0][1].label.company:
        shares[0].also_named, shares[0].name = shares[0].name, own_name
    table.check()
    return shares


def _add(result: PriceFile, columns: list[Column], closes: Closes, shares: list[Prices]) -> None:
    """Add a sheet's shares to the result, with notes on how they were read."""
    table = columns[0].table
    result.shares += shares
    stating = (column for column in columns if lists_splits(column) or names_currencies(column))
    used = {column.place for column in (*_used(closes), *stating)}
    doubtful = {column.place for column in closes.doubtful}
    unused = [
        c.title for c in columns if c.place not in used | doubtful and c.table.titles[c.place]
    ]
    result.notes += [_taken_as(closes, shares, list(dict.fromkeys(unused))), *table.notes]
    if closes.by_heading:
        result.notes.append(
            f"{table.where}: each column under a heading of its own is taken for a company. If "
            f"they are figures of one share, give {option('close')}."
        )
    if closes.empty:
        result.skipped.append(f"{table.where}: empty, and left out: {', '.join(closes.empty)}.")
    for what, column in closes.measures:
        result.skipped.append(
            f'{table.where}: "{column.label.company or column.title}" is not taken for a company, '
            f"as it is headed as {what}. If it is one, give {option('close')} for each company."
        )
    for column in closes.doubtful:
        holds = (
            "not labelled as a close" if column.label.role else f"it holds {column.content.value}"
        )
        result.skipped.append(
            f'{table.where}: "{column.title}" is not taken for a company, as {holds}. '
            f"If it is one, give {option('close')} for each company."
        )


def _prices(name: str, close: Column, partner: Column | None, is_strict: bool) -> Prices:
    """Read a company's closes. A bad cell in the `partner` column only leaves its day empty."""
    table = close.table
    share = Prices(name, table.sheet.file, pd.DataFrame(), where=table.where)
    closes = {_kind(column): _closes(column, share) for column in (close, partner) if column}
    share.closes = pd.DataFrame(closes).reindex(columns=list(COLUMNS)).sort_index()
    if is_strict:
        for bad in (bad for bad in share.unreadable if bad.column == _kind(close)):
            table.problems.setdefault(bad.line, []).append(bad.message)
        share.unreadable = []
    return share


def _kind(column: Column) -> PriceColumn:
    return "adjusted" if column.label.role == "adjusted" else "close"


def _closes(column: Column, share: Prices) -> pd.Series:
    """Return a column's good prices, and add the others to those that the share leaves out."""
    table, prices, kind = column.table, dict[date, float](), _kind(column)
    of_dates, table.problems = table.problems, {}
    numbers = table.numbers(column.place, amounts=True)
    of_numbers, table.problems = table.problems, of_dates
    label = dict.fromkeys(filter(None, [column.label.company, column.label.field]))
    what = " ".join(label) or share.name
    for index in column.rows:
        day, price, line = column.days[index], numbers[index], table.lines[index]
        problems = of_numbers.get(line, [])
        if line in of_dates or (math.isnan(price) and not problems):
            continue
        if day is None:
            table.complain(index, problems[0] if problems else "a price has no date")
        elif problems:
            share.unreadable.append(BadPrice(pd.Timestamp(day), kind, line, problems[0]))
        elif price <= 0:
            message = f"{what} is {price:g} on {day}"
            share.not_positive.append(BadPrice(pd.Timestamp(day), kind, line, message))
        elif prices.setdefault(day, price) != price:
            message = (
                f"{what} has two prices on {day} (if a column names the company, give "
                f"{option('company')})"
            )
            share.unreadable.append(BadPrice(pd.Timestamp(day), kind, line, message))
    return pd.Series(list(prices.values()), pd.DatetimeIndex(list(prices)), float)


def _taken_as(closes: Closes, shares: list[Prices], unused: list[str]) -> str:
    table, indexes = closes.named[0][1].table, [share.closes.index for share in shares]
    days = [day for index in indexes for day in index[:1].append(index[-1:])]
    how_often = dict.fromkeys(map(frequency_of, indexes))
    titles = dict.fromkeys(c.label.field if c.label.role else c.title for c in _used(closes))
    columns = shorten([f'"{title}"' for title in titles])
    are_names = list(titles) == [share.name for share in shares] and len(shares) > 1
    span = f", {min(days):%Y-%m-%d} to {max(days):%Y-%m-%d}" if days else ""
    return (
        f"{table.where}: taken as {' and '.join(how_often)} prices of "
        f"{shorten([share.name for share in shares])}, "
        f"from {'a column each' if are_names else columns}{span}"
        + (f"; not used: {shorten(unused)}." if unused else ".")
    )


def _used(closes: Closes) -> list[Column]:
    return [*(column for _, column in closes.named), *closes.partners.values()]


def shorten(names: list[str]) -> str:
    """Join names with commas, and count the rest of a long list."""
    more = f" and {len(names) - NAMED_IN_FULL} more" if len(names) > NAMED_IN_FULL + 2 else ""
    return ", ".join(names[:NAMED_IN_FULL] if more else names) + more
