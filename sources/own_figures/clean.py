"""Read the rows of a clean CSV file of own figures with pandas, which is many times faster.

A clean file is plain ASCII or UTF-8 with commas and no quotes. It has exactly our headings, ISO
dates, and a plain number in every row. Any other file is left to the general reader.
"""

import io
import re

import numpy as np
import pandas as pd

from sources.own_figures.rows import dates_frame
from sources.tables.dates import when
from sources.tables.numbers import LARGEST, is_blank
from sources.tables.table import TOTALS, heading, text

HEADER = re.compile(rb"(\xef\xbb\xbf)?series,period,value(,source)?\r?\n[^\r\n]")
PERIOD = re.compile(r"\d{4}(-\d\d){0,2}")
NUMBERS = re.compile(r"[-+.0-9eE]*")
NOT_PLAIN = b'"', b"\0", b"\t", b";", b"|"


def read_clean(body: bytes) -> pd.DataFrame | None:
    """Return the rows in the form that `observations_of` takes, or None for another file."""
    if not HEADER.match(body) or any(mark in body for mark in NOT_PLAIN):
        return None
    try:
        rows = pd.read_csv(io.BytesIO(body), dtype=object, na_filter=False)
        cells, (places, periods) = rows["value"].tolist(), rows["period"].factorize()
        # pandas takes the first cell of a row that is too long as its index.
        if not (isinstance(rows.index, pd.RangeIndex) and all(map(PERIOD.fullmatch, periods))):
            return None
        values = np.fromiter(map(float, cells), float)  # pandas' own parser is not exact
        dates = dates_frame(list(map(when, periods)), [False] * len(periods))
    except (ValueError, TypeError):
        return None
    if not (NUMBERS.fullmatch("".join(cells)) and np.all(abs(values) < LARGEST)):
        return None
    series = _cleaned(rows["series"], lower=True)
    source = (
        _cleaned(rows["source"]) if "source" in rows else pd.Categorical([""]).repeat(len(rows))
    )
    if any(is_blank(name) or heading(name) in TOTALS for name in series.categories):
        return None
    # A source of digits may be the second half of a number with a decimal comma.
    if any(map(str.isdigit, source.categories)):
        return None
    return (
        dates.take(places).reset_index(drop=True).assign(series=series, value=values, source=source)
    )


def _cleaned(column: pd.Series, lower: bool = False) -> pd.Categorical:
    places, cells = column.factorize()
    return pd.Categorical([text(x).lower() if lower else text(x) for x in cells]).take(places)
