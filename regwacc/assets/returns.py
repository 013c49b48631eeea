"""Present values and rates of return. Flows are a year apart, and the first is at time 0."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
import pyxirr

from regwacc.errors import InputError

Rates = float | Sequence[float]  # one rate for all years, or one per year
MonthlyRate = Literal["compound", "twelfth"]


def yearly(rates_pct: Rates, years: int, name: str = "WACC") -> Any:
    """Validate rates in per cent, and return an array with one fraction per year."""
    rates = np.atleast_1d(np.asarray(rates_pct, float))
    if len(rates) not in (1, years):
        raise InputError(f"{len(rates)} {name} figures for {years} years: give one, or one a year.")
    if not np.all((rates > -100) & (rates <= 100)):
        raise InputError(f"The {name} must be above -100 and at most 100 per cent.")
    return np.broadcast_to(rates / 100, years)


def _growth(wacc_pct: Rates, years: int) -> Any:
    return np.cumprod([1, *(1 + yearly(wacc_pct, years))])


def npv(flows: Sequence[float], wacc_pct: Rates) -> float:
    """Return the net present value, Σ CF / (1 + WACC)^t (formula 8).

    Args:
        flows: Cash flows one year apart, starting at time 0.
        wacc_pct: The WACC in per cent, either one rate for all years or one per year.

    Returns:
        The value at time 0.

    Raises:
        InputError: If a rate is out of range, or there is neither one rate nor one per year.
    """
    return float(np.sum(np.asarray(flows) / _growth(wacc_pct, len(flows) - 1)))


def _per_cent(rate: float | None) -> float | None:
    return 100 * rate if rate is not None and math.isfinite(rate) else None


def _scaled(flows: Sequence[float]) -> list[float]:
    """Scale flows to a fixed size, because pyxirr's tolerance for a zero NPV is absolute."""
    largest = max(map(abs, flows), default=0) or 1
    return [1000 * flow / largest for flow in flows]


def irr(flows: Sequence[float]) -> float | None:
    """Return the internal rate of return, at which the NPV is zero.

    Args:
        flows: Cash flows one year apart, starting at time 0.

    Returns:
        The rate in per cent, or None if there is no such rate.
    """
    return _per_cent(pyxirr.irr(_scaled(flows), silent=True))


def xirr(days: Sequence[date], flows: Sequence[float]) -> float | None:
    """Return the internal rate of return of dated flows, with 365-day years as in Excel.

    Args:
        days: The date of each flow.
        flows: The cash flows, in the same order.

    Returns:
        The yearly rate in per cent, or None if there is no such rate.
    """
    return _per_cent(pyxirr.xirr(list(days), _scaled(flows), silent=True))


def mirr(flows: Sequence[float], wacc_pct: Rates) -> float | None:
    """Return the modified internal rate of return (formula 7).

    Receipts are reinvested, and outlays financed, at the WACC.

    Args:
        flows: Cash flows one year apart, starting at time 0.
        wacc_pct: The WACC in per cent, either one rate for all years or one per year.

    Returns:
        The rate in per cent, or None unless there are both receipts and outlays.

    Raises:
        InputError: If a rate is out of range, or there is neither one rate nor one per year.
    """
    growth = _growth(wacc_pct, len(flows) - 1)
    present = np.asarray(flows) / growth
    received, paid = present[present > 0].sum(), -present[present < 0].sum()
    if not (received and paid):
        return None
    return _per_cent(float((received * growth[-1] / paid) ** (1 / (len(flows) - 1)) - 1))


def year_end_value(
    charge: Any, wacc_pct: Any, months: Any = 12, rate: MonthlyRate = "compound"
) -> Any:
    """Return the year-end value of a charge received in equal monthly parts (formula 9).

    Each part is reinvested at the WACC. The numeric arguments may be numbers or arrays.

    Args:
        charge: The year's total charge.
        wacc_pct: The yearly WACC in per cent.
        months: The number of months over which the charge is received. The default is 12.
        rate: How to derive the monthly rate. `compound` (the default) is (1 + WACC)^(1/12) − 1, as
            in formula 10; `twelfth` is WACC / 12, as in some of the report's tables.

    Returns:
        The value when the last part is received, as a NumPy number or array.
    """
    wacc = np.asarray(wacc_pct, float) / 100
    monthly = (1 + wacc) ** (1 / 12) - 1 if rate == "compound" else wacc / 12
    return -np.asarray(pyxirr.fv(monthly, months, np.asarray(charge, float) / months, 0))
