"""Find the currency that a price file states, in a column, a heading, a title or its cells."""

import re
from collections.abc import Sequence

import pandas as pd
import pycountry

from sources.prices.labels import CLOSING
from sources.prices.shapes import Column
from sources.tables import vocabulary
from sources.tables.table import text

# A hundredth of a currency counts as that currency, as a return is the same in both. A dollar sign
# and "kr" each stand for several currencies, so they state none.
SPELLINGS = {
    "€": "EUR", "EURO": "EUR", "£": "GBP", "GBX": "GBP", "PENCE": "GBP", "ZAC": "ZAR", "ILA": "ILS",
    "ZŁ": "PLN", "US$": "USD",
}  # fmt: skip
WORD = re.compile(r"US\$|[€£]|[^\W\d_]+")


def currency_code(written: str) -> str:
    """Return the code of the currency that a word or a sign stands for, or "" if it is none."""
    word = written.strip().upper()
    is_listed = (
        pycountry.currencies.get(alpha_3=word) or vocabulary.meaning("units", word) == "currency"
    )
    return SPELLINGS.get(word, word if len(word) == 3 and is_listed else "")


def names_currencies(column: Column) -> bool:
    return vocabulary.meaning("row_words", column.label.field) == "currency"


def stated_currency(
    close: Column, columns: Sequence[Column], titles: Sequence[str]
) -> "pd.Series | str":
    """Return the currency of a column of closes: one for each day, or one for all, or "".

    `columns` are all those of its sheet, and `titles` are the lines of text above the table.
    """
    for other in columns:
        is_own = other.dates == close.dates and other.label.company in ("", close.label.company)
        if is_own and names_currencies(other):
            return _by_day(other)
    cells = close.table.cells(close.place)
    rows = close.in_window or close.rows
    in_cells = " ".join({cell for row in rows if isinstance(cell := cells[row], str)})
    in_titles = [title for title in titles if vocabulary.mentions("row_words", "currency", title)]
    for words in (
        _words_of_heading(close),
        WORD.findall(in_cells),
        WORD.findall(" ".join(in_titles)),
    ):
        if len(codes := _codes_among(words)) == 1:
            return codes.pop()
    return ""


def _by_day(column: Column) -> pd.Series:
    cells = column.table.cells(column.place)
    codes = {cell: currency_code(text(cell)) for cell in set(cells)}
    by_day = {day: codes[cells[row]] for row in column.rows if (day := column.days[row])}
    return pd.Series(list(by_day.values()), pd.DatetimeIndex(list(by_day)), object).sort_index()


def _words_of_heading(close: Column) -> list[str]:
    """Return the words of a heading that cannot be part of a name, such as EURO in EURO STOXX."""
    words = WORD.findall(" ".join(re.findall(r"[(\[](.*?)[)\]]", close.title)))
    if close.label.role in CLOSING:
        words += WORD.findall(close.label.field)
    return words + close.title.split()[1:][-1:]


def _codes_among(words: Sequence[str]) -> set[str]:
    """Return the currencies among words. ALL and TOP are codes, but "all" and "Top" are not."""
    written_as_codes = (word for word in words if word.upper() in SPELLINGS or word[:2].isupper())
    return set(map(currency_code, written_as_codes)) - {""}
