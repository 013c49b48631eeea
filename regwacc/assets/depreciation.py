"""Depreciate a whole register on a straight line, year by year (formulas 1 to 3 and 6)."""

import calendar
import math
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from regwacc.errors import InputError

Convention = Literal["half-year", "daily"]


@dataclass(frozen=True)
class Cutoff:
    """A cut-off for old assets (formula 2).

    Assets acquired before `year` enter at their residual value in that year, and lose `rate_pct`
    per cent of that value each year.
    """

    year: int
    rate_pct: float

    def __post_init__(self) -> None:
        if not 0.5 <= self.rate_pct <= 100:
            raise InputError("The cut-off's rate must be from 0.5 to 100 per cent.")


def days_in(year: int) -> int:
    return 365 + calendar.isleap(year)


def _positions(moments: pd.Series, convention: Convention) -> tuple[Any, Any]:
    """Return each date's calendar year and its time as a fractional year. None becomes infinity."""

    def position(moment: Any) -> tuple[float, float]:
        if not isinstance(moment, date):
            return int(moment), int(moment) + 0.5
        share = moment.timetuple().tm_yday / days_in(moment.year)
        return moment.year, moment.year + (share if convention == "daily" else 0.5)

    codes, distinct = pd.factorize(moments)
    positions = np.array([*map(position, distinct), (math.inf, math.inf)])[codes]
    return positions[:, 0], positions[:, 1]


def roll_forward(
    register: pd.DataFrame, convention: Convention, cutoff: Cutoff | None
) -> pd.DataFrame:
    """Return the register's value and its movements in each year, until all is written off.

    The `months` column is the number of months for which that year's charge is received.
    """
    cost, life = (register[name].to_numpy(float, copy=True) for name in ("cost", "life_years"))
    bought, start = _positions(register["acquired"], convention)
    sold, stop = _positions(register["disposed"], convention)
    stop, first = np.maximum(stop, start), int(bought.min())
    if cutoff and first < cutoff.year:
        old, first = bought < cutoff.year, cutoff.year
        residual = cost * (1 - np.clip((first - start) / life, 0, 1)) * (sold >= first)
        cost, start = np.where(old, residual, cost), np.where(old, first, start)
        life = np.where(old & np.isfinite(life), 100 / cutoff.rate_pct, life)
    end = np.minimum(start + life, stop)
    ending = np.isfinite(end) & (cost > 0)
    last = int(max(first, bought.max(), np.ceil(end[ending] - 1e-9).max(initial=0) - 1))
    rows, value = [], np.where(bought < first, cost, 0)
    for year in range(first, last + 1):
        opening, invested = value, np.where(bought == year, cost, 0)
        used = np.clip((np.minimum(year + 1, stop) - start) / life, 0, 1)
        before_sale = np.where((bought <= year) & (sold >= year), cost * (1 - used), 0)
        value = np.where(sold == year, 0, before_sale)
        moves = opening, invested, opening + invested - before_sale, before_sale - value, value
        rows.append((year, *(float(move.sum()) for move in moves)))
    frame = pd.DataFrame(
        rows, columns=["year", "opening", "investment", "depreciation", "disposals", "closing"]
    )
    frame["months"] = 12.0
    if convention == "daily" and first < last:
        # As in Tables 3 and 4: days counted in the year of purchase, at 365 to twelve months.
        frame.loc[0, "months"] = _months(first + 1 - start.min(), first)
        if not value.any() and ending.any():
            longest = np.flatnonzero(ending)[end[ending].argmax()]
            frame.loc[len(frame) - 1, "months"] = _months(end[longest] - last, int(bought[longest]))
    return frame


def _months(share: float, year: int) -> float:
    return float(min(12, share * days_in(year) / 365 * 12)) if share > 0 else 12
