"""Classify a column of a price file from its values alone."""

import contextlib
import math
from collections.abc import Sequence
from datetime import date
from enum import Enum

import numpy as np
import pandas as pd

from sources.tables.numbers import decimal_mark, is_blank, number
from sources.tables.sheets import Cell

# The median move, scaled to a year. It is about 0.2 for a utility, 0.6 for a very risky share, and
# several times that for a day's or a week's volume.
WILDEST_PRICE, WILDEST_WHOLE_NUMBERS = 1.0, 0.4
FEWEST_TO_JUDGE = 12  # fewer values do not show what a column holds


class Content(Enum):
    """The kinds of data that a column of a price file can hold."""

    PRICES = "prices"
    EMPTY = "empty"
    TEXT = "text"
    CHANGES = "changes or payments"
    VOLUMES = "volumes"
    COUNT = "a running number"
    CONSTANT = "one figure throughout"


def rough_numbers(cells: Sequence[Cell]) -> list[float]:
    """Parse cells leniently, with NaN for non-numbers, to classify them but never as prices."""
    mark, known = decimal_mark(cells) or ".", {}
    for cell in set(cells):
        with contextlib.suppress(ValueError):
            known[cell] = number(cell, mark)
    return [known.get(cell, math.nan) for cell in cells]


def by_day(cells: Sequence[Cell], days: Sequence[date | None]) -> pd.Series:
    """Return the numeric cells as a series sorted by day, keeping each day's first value."""
    series = pd.Series(rough_numbers(cells), pd.DatetimeIndex(days), float).dropna()
    series = series[series.index.notna() & ~series.index.duplicated()]
    return series.sort_index()


def content_of(cells: Sequence[Cell], series: pd.Series) -> Content:
    """Classify a column from its `cells` and the `series` that `by_day` made from them."""
    filled = [cell for cell in cells if not is_blank(cell)]
    if not filled:
        return Content.EMPTY
    if sum(not math.isnan(x) for x in rough_numbers(filled)) < len(filled) / 2 or series.empty:
        return Content.TEXT
    in_per_cent = sum(isinstance(cell, str) and "%" in cell for cell in filled) > len(filled) / 2
    if in_per_cent or (series < 0).mean() > 0.05 or (series == 0).mean() > 0.5:
        return Content.CHANGES
    if len(series) < 5:
        return Content.PRICES
    steps = series.diff().dropna()
    if (steps == 0).mean() > 0.97:
        return Content.CONSTANT
    is_whole = bool((series % 1 == 0).all())
    if is_whole and (steps == steps.median()).mean() > 0.9:
        return Content.COUNT
    moves = _moves(series)
    years = np.diff(series[series > 0].index.to_numpy()) / np.timedelta64(365, "D")
    wildness = float(np.median(moves.abs() / np.sqrt(np.maximum(years, 1 / 252))))
    # A price stays where a move has taken it, while a volume falls back.
    falls_back = len(moves) > 10 and moves.std() > 0 and moves.autocorr() < -0.2
    if wildness > WILDEST_PRICE or (wildness > WILDEST_WHOLE_NUMBERS and (is_whole or falls_back)):
        return Content.VOLUMES
    return Content.PRICES


def _moves(series: pd.Series) -> pd.Series:
    return np.log(series[series > 0]).diff().dropna()
