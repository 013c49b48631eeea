"""The statistics and variants that the `beta` command gives beside a regression's slope."""

from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.regression.rolling import RollingOLS

from regwacc.errors import InputError
from regwacc.figures.figure import Figure
from regwacc.figures.formulas import blume, debt_to_equity, unlever, vasicek
from regwacc.peers.alignment import coarser, file_of
from regwacc.peers.exchange import Exchange
from regwacc.peers.regression import (
    FEWEST_RETURNS,
    PERIODS,
    Window,
    paired_closes,
    regress,
    returns,
    span_of,
)

MOST_UNCOVERED = pd.Timedelta(days=62)  # of the window, before a warning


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


def common_days(share: pd.Series, index: pd.Series, window: Window) -> pd.DataFrame:
    """Return the closes on the days in the window when both the share and the index traded.

    The frame's `attrs` hold the `frequency` at which returns can be taken, any `warnings`, and
    `short`, which is true if the days cover only part of the window.
    """
    aligned = paired_closes(share, index, window)
    aligned.closes.attrs = {
        "short": _is_short(aligned.closes, window),
        "frequency": coarser(window.frequency, aligned.frequency),
        "warnings": aligned.warnings,
    }
    return aligned.closes


def _is_short(closes: pd.DataFrame, window: Window) -> bool:
    days, covered = window.days(closes.index[-1]), closes.index[-1] - closes.index[0]
    return bool(days.stop - days.start - covered > MOST_UNCOVERED)


def _figure(value: float) -> Figure:
    return Figure(Decimal(str(value)))


def _with_constant(*columns: pd.Series) -> Any:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def estimate(
    share: pd.Series,
    index: pd.Series,
    window: Window | None = None,
    prior: Prior | None = None,
    exchange: Exchange | None = None,
) -> Estimate:
    """Estimate a share's beta by OLS, with its interval and Dimson's, Vasicek's and Blume's."""
    window, prior = window or Window(), prior or Prior()
    regression = regress(share, index, window, exchange)
    closes, moves, (beta, error, r_squared) = (
        regression.aligned.closes,
        regression.moves,
        regression.fit,
    )
    low, high = OLS(moves["share"].to_numpy(), _with_constant(moves["index"])).fit().conf_int()[1]
    # Dimson: the slopes on the index's previous, same and next period, summed.
    shifted = [moves["index"].shift(lag).iloc[1:-1] for lag in (1, 0, -1)]
    lagged_fit = OLS(moves["share"].iloc[1:-1].to_numpy(), _with_constant(*shifted)).fit()
    dimson = lagged_fit.t_test([0, 1, 1, 1])
    if _is_short(closes, window):
        regression.warnings.append(
            f"{file_of(share)}: the common days cover only {span_of(closes)} of the window."
        )
    belief = Decimal(str(prior.mean)), Decimal(str(prior.deviation))
    return Estimate(
        name=str(share.name),
        equity_beta=beta,
        standard_error=error,
        observations=len(moves),
        r_squared=r_squared,
        ci_low=float(low),
        ci_high=float(high),
        dimson_beta=float(dimson.effect.item()),
        dimson_standard_error=float(dimson.sd.item()),
        vasicek_beta=float(vasicek(_figure(beta), _figure(error), belief).value or 0),
        blume_beta=float(blume(_figure(beta)).value or 0),
        first_day=closes.index[0].date(),
        last_day=closes.index[-1].date(),
        warnings=regression.warnings,
        frequency=regression.returns.frequency,
    )


def rolling(
    share: pd.Series,
    index: pd.Series,
    window: Window,
    years: float,
    exchange: Exchange | None = None,
) -> pd.Series:
    """Return, for each period in the window, the beta over the preceding `years`."""
    aligned = paired_closes(share, index, window, exchange)
    frequency = coarser(window.frequency, aligned.frequency)
    moves, length = returns(aligned.closes, frequency), round(years * PERIODS[frequency][1])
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
    """Unlever an equity beta."""
    beta, gearing, tax, debt = map(_figure, (equity_beta, gearing_pct, tax_pct, debt_beta))
    return float(unlever(beta, debt_to_equity(gearing), tax, debt).value or 0)
