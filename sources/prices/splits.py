"""Apply the splits that a price file lists, where its closes do not allow for them already."""

import math
from collections.abc import Sequence

import pandas as pd

from sources.prices.content import rough_numbers
from sources.prices.shapes import Column
from sources.prices.share import COLUMNS, Prices, is_within
from sources.tables import vocabulary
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
    """Parse 1.5, 3:2 or 3/2. Anything else, such as the 0 of a day with no split, gives 1."""
    new, old, *_ = rough_numbers([*written.replace("/", ":").split(":"), "1"])
    return new / old if new > 0 and old > 0 else 1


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
            if part > 1 / 2 and is_within(day, days) and share.best_column(days) == column:
                outcome = (
                    "The earlier closes are adjusted for it."
                    if is_sure
                    else "If they are not adjusted for it, the beta is wrong: use adjusted closes."
                )
                warnings[day] = (
                    f"{share.where}: it lists a split of {ratio:g} for 1 on {day:%Y-%m-%d}, when "
                    f"the closes of {share.name} move by {1 / fall - 1:+.0%}. {outcome}"
                )
    return list(warnings.values())
