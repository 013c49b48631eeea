"""Detect prices that a vendor or a spreadsheet carried forward to days without trading."""

import numpy as np
import pandas as pd

from sources.tables.dates import SATURDAY
from sources.tables.frequency import of_prices

LONG_RUN = 4  # repeats of one price; holidays and chance give a traded share fewer
FEWEST_CHANGES = 8  # needed to show a regular schedule
MONTH_EDGE_DAYS = 4


def frequency_of(days: pd.DatetimeIndex) -> str:
    """Return the frequency of prices on these sorted days, quickly if they are daily."""
    gaps = np.diff(days.to_numpy())
    is_daily = len(gaps) > 0 and np.median(gaps) <= np.timedelta64(1, "D")
    return "daily" if is_daily else of_prices(list(days.date))


def repeats(prices: pd.Series) -> np.ndarray:
    """Return a mask of the prices that equal the previous price."""
    return np.asarray(np.diff(prices.to_numpy(), prepend=np.nan) == 0)


def carried_forward(prices: pd.Series) -> np.ndarray:
    """Return a mask of the prices that are repeats within a long run.

    A completely flat series has none. A run at the start may have been filled backwards, so its
    first day does not count as a trade either.
    """
    is_repeat = repeats(prices)
    run = np.cumsum(~is_repeat)
    is_long = np.bincount(run)[run] > LONG_RUN
    return np.asarray(is_long & (is_repeat | (run == 1)) & (run > 1).any())


def up_to_last_trade(prices: pd.Series) -> pd.Series:
    """Drop a long run of repeated prices at the end, such as follows a delisting."""
    traded = np.flatnonzero(~carried_forward(prices))
    return prices.iloc[: traded[-1] + 1] if len(traded) else prices


def without_padded_weekends(prices: pd.Series) -> pd.Series:
    """Drop the weekend prices of a daily series that only repeat the previous price."""
    if frequency_of(prices.index) != "daily":
        return prices
    return prices[~(repeats(prices) & (prices.index.day_of_week >= SATURDAY))]


def before_filling_down(prices: pd.Series) -> pd.Series | None:
    """Recover weekly or monthly prices that were copied to the days between, or return None.

    Such prices change on a calendar schedule, whereas a thinly traded share changes on any day.
    """
    changes = prices.index[~repeats(prices)][1:]
    if not FEWEST_CHANGES <= len(changes) <= len(prices) / 3:
        return None
    how_often = frequency_of(changes)
    if how_often == "daily" or (how_often != "weekly" and not _are_at_month_edges(changes)):
        return None
    if how_often not in ("weekly", "monthly"):
        return prices[changes]
    # A period may truly close where the one before it did.
    period = "W" if how_often == "weekly" else "M"
    periods = prices.index.to_period(period)
    is_unchanged = ~periods.isin(changes.to_period(period)) & (prices.index < changes[-1])
    return prices[prices.index.isin(changes) | (is_unchanged & ~periods.duplicated(keep="last"))]


def _are_at_month_edges(days: pd.DatetimeIndex) -> bool:
    is_early = days.day <= MONTH_EDGE_DAYS
    is_late = days.days_in_month - days.day <= MONTH_EDGE_DAYS
    return bool((is_early | is_late).mean() > 0.8)
