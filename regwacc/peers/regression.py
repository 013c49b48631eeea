"""The one regression of a share on an index, for the `beta` command and the rule `peer_beta`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from regwacc.errors import InputError
from regwacc.figures.returns import Fit, Returns
from regwacc.peers.alignment import (
    LONGEST_RETURN_DAYS,
    Aligned,
    align,
    coarser,
    date_warnings,
    file_of,
    without_stale_prices,
)
from regwacc.peers.exchange import Exchange
from sources.prices.padding import up_to_last_trade

PERIODS = {"daily": ("D", 252), "weekly": ("W", 52), "monthly": ("M", 12)}  # code, periods a year
FEWEST_RETURNS, FEW_RETURNS = 12, 36
SPLIT_RATIO = 1.45  # the smallest common split is three for two
MARGIN = pd.Timedelta(days=35)  # of prices on each side of a window, which show how they are dated
FLAT = 1e-10  # the standard deviation of returns that do not move
INDEX_R_SQUARED = 0.9999  # a series that fits better than this is the index itself
STANDARD_ERRORS_95 = 1.96


@dataclass(frozen=True)
class Window:
    """The period of a regression, and the frequency of its returns.

    Without `start`, it covers the `years` up to `end`. Without `end`, it ends on the last day that
    the share and the index have in common.
    """

    frequency: str = "weekly"
    years: float = 5
    start: date | None = None
    end: date | None = None

    def days(self, last: pd.Timestamp) -> slice:
        """Return the window's first and last day, if the prices in common end on `last`."""
        end = pd.Timestamp(self.end or last)
        start = self.start or end - pd.DateOffset(months=round(12 * self.years))
        return slice(pd.Timestamp(start), end)


@dataclass
class Regression:
    """A share's regression on an index, with the prices and returns that went into it."""

    aligned: Aligned
    moves: pd.DataFrame  # the returns, in the columns `share` and `index`
    returns: Returns
    fit: Fit
    warnings: list[str]


def span_of(prices: pd.Series | pd.DataFrame) -> str:
    """Describe the first and the last day of some prices."""
    days = prices.index
    return f"{days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}" if len(days) else "no prices"


def paired_closes(
    share: pd.Series, index: pd.Series, window: Window, exchange: Exchange | None = None
) -> Aligned:
    """Return the closes on the days in the window when both the share and the index traded.

    With an `exchange`, the share's closes are converted to the index's currency.
    """
    share, share_warnings = _while_traded(share, window)
    index, index_warnings = _while_traded(index, window)
    aligned = align(*_trim_to_window(share, index, window))
    both = aligned.closes
    if both.empty:
        raise InputError(
            f"{file_of(share)} ({span_of(share)}) and {file_of(index)} ({span_of(index)}) have no "
            "day in common."
        )
    days = window.days(both.index[-1])
    if (inside := both.loc[days]).empty:
        raise InputError(
            f"{file_of(share)} and {file_of(index)} have no day in common from "
            f"{days.start:%Y-%m-%d} to {days.stop:%Y-%m-%d}; they overlap from {span_of(both)}."
        )
    traded, stale_warnings = without_stale_prices(inside, share, index)
    closes, unit_warnings = _in_one_unit(inside if traded.empty else traded, share, index)
    warnings = [*share_warnings, *index_warnings, *aligned.warnings, *stale_warnings]
    if exchange:
        closes, unconverted = exchange.convert(closes, aligned.frequency, share)
        warnings += unconverted
    warnings += [*unit_warnings, *date_warnings(closes, aligned.frequency, share)]
    return Aligned(closes, aligned.frequency, warnings)


def _while_traded(prices: pd.Series, window: Window) -> tuple[pd.Series, list[str]]:
    prices, warnings = prices.dropna().sort_index(), []
    traded = up_to_last_trade(prices)
    if len(traded) < len(prices) and traded.index[-1].date() < (window.end or date.max):
        warnings.append(
            f"{file_of(prices)}: its price stands still after {traded.index[-1]:%Y-%m-%d}, as "
            f"after a delisting, so the {len(prices) - len(traded)} repeats of it are left out."
        )
    return traded, warnings


def _trim_to_window(share: pd.Series, index: pd.Series, window: Window) -> list[pd.Series]:
    """Trim both series to the window plus a margin, so that other years cannot affect pairing.

    If either has almost no prices there, both are returned whole.
    """
    pair = [share, index]
    if any(prices.empty for prices in pair):
        return pair
    days = window.days(min(prices.index[-1] for prices in pair))
    parts = [prices.loc[days.start - MARGIN : days.stop + MARGIN] for prices in pair]
    return parts if all(len(part) > 2 for part in parts) else pair


def _in_one_unit(
    closes: pd.DataFrame, share: pd.Series, index: pd.Series
) -> tuple[pd.DataFrame, list[str]]:
    """Undo each move by a factor of about 100, which is a change between pounds and pence."""
    warnings = []
    for role, prices in ("share", share), ("index", index):
        digits = np.diff(np.log10(closes[role].to_numpy()))
        steps = np.where(abs(abs(digits) - 2) < math.log10(SPLIT_RATIO), np.sign(digits), 0)
        if steps.any():
            closes = closes.assign(**{role: closes[role] / 100 ** np.cumsum([0, *steps])})
            days = ", ".join(closes.index[1:][steps != 0][:5].strftime("%Y-%m-%d"))
            warnings.append(
                f"{file_of(prices)}: the price changes about a hundredfold on {days}. That is "
                "taken as a change of unit, as between pence and pounds, and not as a return."
            )
    return closes, warnings


def returns(
    closes: pd.DataFrame, frequency: str, breaks: Sequence[pd.Timestamp] = ()
) -> pd.DataFrame:
    """Return simple returns between each period's last common day.

    A return is left out if it spans a long gap, or one of the `breaks`, which are the days from
    which the prices are on another scale.
    """
    days, periods = closes.index, closes.index.to_period(PERIODS[frequency][0])
    is_long_gap = np.diff(days, prepend=days[:1]) > np.timedelta64(LONGEST_RETURN_DAYS, "D")
    stretch = np.cumsum(is_long_gap) + sum(days >= day for day in breaks)
    is_last = ~periods.duplicated(keep="last")
    last = closes[is_last]
    return (last / last.shift() - 1)[np.diff(stretch[is_last], prepend=-1) == 0]


def regress(
    share: pd.Series,
    index: pd.Series,
    window: Window,
    exchange: Exchange | None = None,
    breaks: Sequence[pd.Timestamp] = (),
) -> Regression:
    """Regress a share's returns on an index's, or raise InputError if they give no beta."""
    aligned = paired_closes(share, index, window, exchange)
    closes, frequency = aligned.closes, coarser(window.frequency, aligned.frequency)
    moves = returns(closes, frequency, breaks)
    if len(moves) < FEWEST_RETURNS:
        raise InputError(
            f"{file_of(share)}: too few observations: {len(moves)} {frequency} returns from "
            f"{span_of(closes)}, and a beta needs at least {FEWEST_RETURNS}."
        )
    for column, prices in ("index", index), ("share", share):
        if moves[column].std() < FLAT:
            raise InputError(
                f"{file_of(prices)}: it is flat from {span_of(closes)}, so there is no beta."
            )
    days = np.datetime_as_string(moves.index.to_numpy(), "D").tolist()
    columns = moves["share"].tolist(), moves["index"].tolist()
    paired = Returns(str(share.name), str(index.name), frequency, days, *columns)
    fit = paired.fit()
    warnings = [*_jumps(closes["share"], share), *_jumps(closes["index"], index), *aligned.warnings]
    if frequency != window.frequency:
        warnings.append(
            f"{file_of(share)}: the returns are {frequency}, not {window.frequency}, as its prices "
            f"or the index's are only {frequency}."
        )
    if fit.beta <= STANDARD_ERRORS_95 * fit.standard_error:
        warnings.append(
            f"{file_of(share)}: its beta cannot be told from zero, or is below it. Check that "
            "these are a share's prices."
        )
    if len(moves) < FEW_RETURNS:
        warnings.append(f"{file_of(share)}: only {len(moves)} returns from {span_of(closes)}.")
    return Regression(aligned, moves, paired, fit, warnings)


def _jumps(closes: pd.Series, prices: pd.Series) -> list[str]:
    values = closes.to_numpy()
    ratios = values[1:] / values[:-1]
    return [
        f"{file_of(prices)}: the price moves by {ratios[place] - 1:+.0%} on "
        f"{closes.index[place + 1]:%Y-%m-%d}. If that is an unadjusted split, the beta is wrong: "
        "use adjusted closes."
        for place in np.flatnonzero(abs(np.log(ratios)) > math.log(SPLIT_RATIO))[:5]
    ]
