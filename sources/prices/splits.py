"""Apply the splits that a price file lists, where its closes do not allow for them already."""

import math
from collections.abc import Sequence

import pandas as pd

from sources.prices.content import rough_numbers
from sources.prices.shapes import Column
from sources.prices.share import COLUMNS, Prices, is_within
from sources.tables import vocabulary
from sources.tables.numbers import is_blank
from sources.tables.table import text

SMALLEST_SURE = 1.2  # a smaller split cannot be told from an ordinary move of the price


def lists_splits(column: Column) -> bool:
    return vocabulary.meaning("price_words", column.label.field) == "splits"


def splits_of(close: Column, columns: Sequence[Column]) -> dict[pd.Timestamp, float]:
    """Return the new shares for each old one, by day, from a company's column of splits."""
    splits = {}
    for column in columns:
        is_own = (column.dates, column.label.company) == (close.dates, close.label.company)
        if is_own and lists_splits(column):
            cells = column.table.cells(column.place)
            for row in column.rows:
                if (day := column.days[row]) and (ratio := _ratio(text(cells[row]))) != 1:
                    splits[pd.Timestamp(day)] = ratio
    return splits


def _ratio(written: str) -> float:
    """Parse 1.5, 3:2 or 3/2. A blank or a zero gives 1, and anything else NaN."""
    new, old, *_ = rough_numbers([*written.replace("/", ":").split(":"), "1"])
    if is_blank(written) or new == 0:
        return 1
    return new / old if new > 0 and old > 0 else math.nan


def apply_splits(share: Prices, splits: dict[pd.Timestamp, float], days: slice) -> list[str]:
    """Scale the closes before each split that they show, and return warnings on those in `days`.

    Some vendors list the splits beside closes that are adjusted for them, so the price must have
    moved by about the split's ratio on that day.
    """
    warnings = {}
    for day, ratio in sorted(splits.items()):
        for column in COLUMNS:
            prices = share.closes[column].dropna()
            before, after = prices[prices.index < day], prices[prices.index >= day]
            if before.empty or after.empty:
                continue
            fall = before.iloc[-1] / after.iloc[0]
            part = math.log(fall) / math.log(ratio)  # 1 if the split is all of the move
            is_sure = abs(part - 1) < 1 / 3 and max(ratio, 1 / ratio) >= SMALLEST_SURE
            if is_sure:
                share.closes.loc[before.index, column] /= ratio
            may_show = not abs(part) <= 1 / 2  # also if it is written as old for new, or is NaN
            if may_show and is_within(day, days) and share.best_column(days) == column:
                warnings[day] = _warning(share, day, ratio, 1 / fall - 1, is_sure)
    return list(warnings.values())


def _warning(share: Prices, day: pd.Timestamp, ratio: float, move: float, is_applied: bool) -> str:
    size = "that cannot be read" if math.isnan(ratio) else f"of {ratio:g} new shares for 1"
    outcome = (
        "The earlier closes are adjusted for it."
        if is_applied
        else "It is not applied. If the closes do not allow for it, the beta is wrong."
    )
    return (
        f"{share.where}: it lists a split {size} on {day:%Y-%m-%d}, when the closes of "
        f"{share.name} move by {move:+.0%}. {outcome}"
    )
