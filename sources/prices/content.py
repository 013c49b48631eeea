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


def are_one_share(first: pd.Series, second: pd.Series) -> bool:
    """Return whether two columns describe one share, such as its high and its low.

    Two companies' prices drift apart. One share's figures, including its market value, stay close
    or move in step, and its dividend yield moves the opposite way.
    """
    both = np.log(pd.concat([first[first > 0], second[second > 0]], axis=1, join="inner"))
    if len(both) < 12:
        return False
    gap, moves = both.iloc[:, 0] - both.iloc[:, 1], both.diff().dropna()
    usual_move, gap_moves = moves.abs().mean().max(), gap.diff().dropna()
    in_step = gap_moves.abs().median() < 0.05 * usual_move and (moves != 0).mean().min() > 0.5
    spread = (gap - gap.median()).abs().mean()
    keeps_close = gap.abs().median() < 4 * usual_move and spread < 1.5 * gap_moves.abs().mean()
    return bool(in_step or keeps_close or _mirror_each_other(moves))


def _mirror_each_other(moves: pd.DataFrame) -> bool:
    """Return whether two columns move in opposite directions.

    Ranks are compared, because a yield jumps when the dividend changes.
    """
    ranks = moves[(moves != 0).all(axis=1)].rank()
    return len(ranks) >= 12 and bool(ranks.corr().iloc[0, 1] < -0.85)
