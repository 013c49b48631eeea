"""Present values and rates of return. Flows are a year apart, and the first is at time 0."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
import pyxirr

from regwacc.errors import InputError

Rates = float | Sequence[float]  # one for all years, or one a year
MonthlyRate = Literal["compound", "twelfth"]


def yearly(rates_pct: Rates, years: int, name: str = "WACC") -> Any:
    """A fraction for each year."""
    rates = np.atleast_1d(np.asarray(rates_pct, float))
    if len(rates) not in (1, years):
        raise InputError(f"{len(rates)} {name} figures for {years} years: give one, or one a year.")
    if not np.all((rates > -100) & (rates <= 100)):
        raise InputError(f"The {name} must be above -100 and at most 100 per cent.")
    return np.broadcast_to(rates / 100, years)


def _growth(wacc_pct: Rates, years: int) -> Any:
    return np.cumprod([1, *(1 + yearly(wacc_pct, years))])


def npv(flows: Sequence[float], wacc_pct: Rates) -> float:
    """Formula 8: Σ CF / (1 + WACC)^t."""
    return float(np.sum(np.asarray(flows) / _growth(wacc_pct, len(flows) - 1)))


def _per_cent(rate: float | None) -> float | None:
    return 100 * rate if rate is not None and math.isfinite(rate) else None


def _scaled(flows: Sequence[float]) -> list[float]:
    """pyxirr seeks an NPV within a fixed distance of zero, so the amounts' size would matter."""
    largest = max(map(abs, flows), default=0) or 1
    return [1000 * flow / largest for flow in flows]


def irr(flows: Sequence[float]) -> float | None:
    """The rate at which the NPV is zero; None where there is none."""
    return _per_cent(pyxirr.irr(_scaled(flows), silent=True))


def xirr(days: Sequence[date], flows: Sequence[float]) -> float | None:
    """The same for dated flows, with years of 365 days as in Excel."""
    return _per_cent(pyxirr.xirr(list(days), _scaled(flows), silent=True))


def mirr(flows: Sequence[float], wacc_pct: Rates) -> float | None:
    """Formula 7: receipts reinvested and outlays financed at the WACC, which may change."""
    growth = _growth(wacc_pct, len(flows) - 1)
    present = np.asarray(flows) / growth
    received, paid = present[present > 0].sum(), -present[present < 0].sum()
    if not (received and paid):
        return None
    return _per_cent(float((received * growth[-1] / paid) ** (1 / (len(flows) - 1)) - 1))


def year_end_value(
    charge: Any, wacc_pct: Any, months: Any = 12, rate: MonthlyRate = "compound"
) -> Any:
    """Formula 9: a charge received in equal monthly parts and reinvested.

    The monthly rate is formula 10's, or WACC / 12 as in some of the report's tables.
    """
    wacc = np.asarray(wacc_pct, float) / 100
    monthly = (1 + wacc) ** (1 / 12) - 1 if rate == "compound" else wacc / 12
    return -np.asarray(pyxirr.fv(monthly, months, np.asarray(charge, float) / months, 0))
