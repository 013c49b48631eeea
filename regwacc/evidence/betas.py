"""Estimate equity betas by regression on a market index."""

import math
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.regression.rolling import RollingOLS

from regwacc.errors import InputError
from regwacc.evidence.alignment import (
    LONGEST_RETURN_DAYS,
    align,
    coarser,
    date_warnings,
    file_of,
    without_stale_prices,
)
from regwacc.figures.figure import Figure
from regwacc.figures.formulas import debt_to_equity, unlever
from sources.prices.padding import up_to_last_trade

PERIODS = {"daily": ("D", 252), "weekly": ("W", 52), "monthly": ("M", 12)}  # code, periods a year
FEWEST_RETURNS, FEW_RETURNS = 12, 36
SPLIT_RATIO = 1.45  # the smallest common split is three for two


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


@dataclass(frozen=True)
class Prior:
    """Vasicek's prior: the distribution assumed for a beta before the regression."""

    mean: float = 1.0
    deviation: float = 0.5


@dataclass
class Estimate:
    """One company's regression beta, with its statistics and adjusted variants."""

    name: str
    equity_beta: float
    standard_error: float
    observations: int
    r_squared: float
    ci_low: float  # the 95 % confidence interval
    ci_high: float
    dimson_beta: float
    dimson_standard_error: float
    vasicek_beta: float
    blume_beta: float
    first_day: date
    last_day: date
    warnings: list[str]
    frequency: str = "weekly"  # of the returns: as requested, unless the prices are coarser

    def record(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "warnings"}


def _span(prices: pd.Series | pd.DataFrame) -> str:
    days = prices.index
    return f"{days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}" if len(days) else "no prices"


def common_days(share: pd.Series, index: pd.Series, window: Window) -> pd.DataFrame:
    """Return the closes on the days in the window when both the share and the index traded.

    The frame's `attrs` hold the `frequency` at which returns can be taken, any `warnings`, and
    `short`, which is true if the days cover only part of the window.
    """
    share, share_warnings = _while_traded(share, window)
    index, index_warnings = _while_traded(index, window)
    aligned = align(*_trim_to_window(share, index, window))
    both = aligned.closes
    if both.empty:
        raise InputError(
            f"{file_of(share)} ({_span(share)}) and {file_of(index)} ({_span(index)}) have no day "
            "in common."
        )
    end = pd.Timestamp(window.end) if window.end else both.index[-1]
    start = pd.Timestamp(window.start or end - pd.DateOffset(months=round(12 * window.years)))
    if (inside := both.loc[start:end]).empty:
        raise InputError(
            f"{file_of(share)} and {file_of(index)} have no day in common from {start:%Y-%m-%d} to "
            f"{end:%Y-%m-%d}; they overlap from {_span(both)}."
        )
    traded, stale_warnings = without_stale_prices(inside, share, index)
    if not traded.empty:
        inside = traded
    warnings = [*share_warnings, *index_warnings, *aligned.warnings, *stale_warnings]
    uncovered = (end - start) - (inside.index[-1] - inside.index[0])
    inside.attrs["short"] = uncovered > pd.Timedelta(days=62)
    inside.attrs["frequency"] = coarser(window.frequency, aligned.frequency)
    inside.attrs["warnings"] = [*warnings, *date_warnings(inside, aligned.frequency, share)]
    return inside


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
    end = pd.Timestamp(window.end or min(prices.index[-1] for prices in pair))
    start = pd.Timestamp(window.start or end - pd.DateOffset(months=round(12 * window.years)))
    margin = pd.Timedelta(days=35)
    parts = [prices.loc[start - margin : end + margin] for prices in pair]
    return parts if all(len(part) > 2 for part in parts) else pair


def returns(closes: pd.DataFrame, frequency: str) -> pd.DataFrame:
    """Return simple returns between each period's last common day, skipping any over a long gap."""
    last = closes.groupby(closes.index.to_period(PERIODS[frequency][0])).tail(1)
    gaps = closes.index.to_series().diff().dt.days
    long_gaps_so_far = (gaps > LONGEST_RETURN_DAYS).cumsum()[last.index]
    return last.pct_change()[long_gaps_so_far.diff() == 0]


def _with_constant(*columns: pd.Series) -> Any:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def estimate(
    share: pd.Series, index: pd.Series, window: Window | None = None, prior: Prior | None = None
) -> Estimate:
    """Estimate a share's beta by OLS, with the Dimson, Vasicek and Blume variants."""
    window, prior = window or Window(), prior or Prior()
    closes = common_days(share, index, window)
    frequency = closes.attrs["frequency"]
    moves = returns(closes, frequency)
    if len(moves) < FEWEST_RETURNS:
        raise InputError(
            f"{file_of(share)}: too few observations: {len(moves)} {frequency} returns from "
            f"{_span(closes)}, and a beta needs at least {FEWEST_RETURNS}."
        )
    for column, prices in ("index", index), ("share", share):
        if moves[column].std() < 1e-10:
            raise InputError(
                f"{file_of(prices)}: it is flat from {_span(closes)}, so there is no beta."
            )
    fit = OLS(moves["share"].to_numpy(), _with_constant(moves["index"])).fit()
    beta, error = float(fit.params[1]), float(fit.bse[1])
    # Dimson: the slopes on the index's previous, same and next period, summed.
    shifted = [moves["index"].shift(lag).iloc[1:-1] for lag in (1, 0, -1)]
    lagged_fit = OLS(moves["share"].iloc[1:-1].to_numpy(), _with_constant(*shifted)).fit()
    dimson = lagged_fit.t_test([0, 1, 1, 1])
    weight = prior.deviation**2 / (prior.deviation**2 + error**2)
    low, high = map(float, fit.conf_int()[1])
    warnings = [*_jumps(closes["share"], share), *_jumps(closes["index"], index)]
    warnings += closes.attrs["warnings"]
    if frequency != window.frequency:
        warnings.append(
            f"{file_of(share)}: the returns are {frequency}, not {window.frequency}, as its prices "
            f"or the index's are only {frequency}."
        )
    if low <= 0:
        warnings.append(
            f"{file_of(share)}: its beta cannot be told from zero, or is below it. Check that "
            "these are a share's prices."
        )
    if len(moves) < FEW_RETURNS:
        warnings.append(f"{file_of(share)}: only {len(moves)} returns from {_span(closes)}.")
    if closes.attrs["short"]:
        warnings.append(
            f"{file_of(share)}: the common days cover only {_span(closes)} of the window."
        )
    return Estimate(
        name=str(share.name),
        equity_beta=beta,
        standard_error=error,
        observations=len(moves),
        r_squared=float(fit.rsquared),
        ci_low=low,
        ci_high=high,
        dimson_beta=float(dimson.effect.item()),
        dimson_standard_error=float(dimson.sd.item()),
        vasicek_beta=weight * beta + (1 - weight) * prior.mean,
        blume_beta=2 / 3 * beta + 1 / 3,
        first_day=closes.index[0].date(),
        last_day=closes.index[-1].date(),
        warnings=warnings,
        frequency=frequency,
    )


def _jumps(closes: pd.Series, prices: pd.Series) -> list[str]:
    ratios = closes / closes.shift()
    return [
        f"{file_of(prices)}: the price moves by {ratio - 1:+.0%} on {day:%Y-%m-%d}. If that is an "
        "unadjusted split, the beta is wrong: use adjusted closes."
        for day, ratio in ratios[np.abs(np.log(ratios)) > math.log(SPLIT_RATIO)].head(5).items()
    ]


def rolling(share: pd.Series, index: pd.Series, window: Window, years: float) -> pd.Series:
    """Return, for each period in the window, the beta over the preceding `years`."""
    closes = common_days(share, index, window)
    moves = returns(closes, closes.attrs["frequency"])
    length = round(years * PERIODS[closes.attrs["frequency"]][1])
    if not FEWEST_RETURNS <= length <= len(moves):
        raise InputError(
            f"{file_of(share)}: a rolling window of {length} returns must be from {FEWEST_RETURNS} "
            f"to the {len(moves)} that there are."
        )
    fit = RollingOLS(moves["share"].to_numpy(), _with_constant(moves["index"]), length).fit(
        params_only=True
    )
    return pd.Series(fit.params[:, 1], moves.index, name=share.name).dropna()


def asset_beta(
    equity_beta: float, gearing_pct: float, tax_pct: float, debt_beta: float = 0
) -> float:
    beta, gearing, tax, debt = (
        Figure(Decimal(str(x))) for x in (equity_beta, gearing_pct, tax_pct, debt_beta)
    )
    return float(unlever(beta, debt_to_equity(gearing), tax, debt).value or 0)
