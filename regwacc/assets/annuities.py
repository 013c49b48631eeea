"""Compare the standard annuity with the ordinary method (section 5 of the report)."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyxirr

from regwacc.assets.projects import charges, check_years
from regwacc.assets.returns import Rates, npv, yearly
from regwacc.errors import InputError


def real_wacc(wacc_pct: Any, growth_pct: float) -> Any:
    """Return the real WACC, (1 + WACC) / (1 + g) − 1 (formula 11).

    Args:
        wacc_pct: The nominal WACC in per cent, as a number or an array.
        growth_pct: The yearly growth of prices, g, in per cent.

    Returns:
        The real WACC in per cent, in the same shape as `wacc_pct`.
    """
    return 100 * ((100 + wacc_pct) / (100 + growth_pct) - 1)


def annuity(
    cost: float,
    years: int,
    wacc_pct: Rates,
    growth_pct: float = 0,
    *,
    real: bool = True,
    cost_at: Literal["start", "end"] = "end",
) -> pd.DataFrame:
    """Calculate an asset's yearly charge under the standard annuity and the ordinary method.

    Each year's annuity is calculated over the whole life, at that year's WACC. With growth it is
    the reference price: by default, the annuity on the replacement cost at the year's end, at the
    real WACC.

    Args:
        cost: The asset's purchase cost.
        years: The asset's life in years.
        wacc_pct: The WACC in per cent, either one rate for all years or one per year.
        growth_pct: The yearly growth of the replacement cost, in per cent. The default is 0.
        real: Whether the annuity uses the real WACC (the default) or the nominal one.
        cost_at: Whether the replacement cost is taken at the `end` of each year (the default) or at
            its `start`.

    Returns:
        A DataFrame with one row per year. `charge` is the annuity and `ordinary_charge` the
        ordinary method's charge. `switch_npv` is the owner's gain from using the ordinary method up
        to and including that year, and the annuity afterwards. With growth, it also has
        `real_wacc_pct` and `replacement_cost`.

    Raises:
        InputError: If the cost, the life or a rate is out of range, the number of WACCs is wrong,
            or the figures overflow.
    """
    check_years(years)
    if not (math.isfinite(cost) and cost > 0):
        raise InputError("The cost must be above zero.")
    waccs = 100 * yearly(wacc_pct, years)
    prices = cost * np.cumprod(1 + yearly(growth_pct, years, "growth"))
    prices = prices if cost_at == "end" else prices / (1 + growth_pct / 100)
    rates = real_wacc(waccs, growth_pct) if real else waccs
    ordinary = charges([cost / years] * years, waccs)
    frame = pd.DataFrame({"year": ordinary["year"]})
    frame["charge"] = -np.asarray(pyxirr.pmt(rates / 100, years, prices))
    frame["ordinary_charge"], frame["wacc_pct"] = ordinary["charge"], waccs
    if growth_pct:
        frame["real_wacc_pct"], frame["replacement_cost"] = real_wacc(waccs, growth_pct), prices
    frame["switch_npv"] = [npv([-cost, *switch(frame, year)], waccs) for year in frame["year"]]
    if not np.isfinite(frame.to_numpy()).all():
        raise InputError("These rates over so many years give figures too large to compute.")
    return frame


def switch(table: pd.DataFrame, after_year: int) -> list[float]:
    """Return the charges if the annuity replaces the ordinary method partway through (Table 24).

    Args:
        table: The result of `annuity`.
        after_year: The last year charged by the ordinary method, or 0 to use the annuity
            throughout.

    Returns:
        One charge per year.

    Raises:
        InputError: If `after_year` is negative or beyond the asset's life.
    """
    if not 0 <= after_year <= len(table):
        raise InputError(f"The switch must come after a year from 0 to {len(table)}.")
    return [*table["ordinary_charge"].iloc[:after_year], *table["charge"].iloc[after_year:]]


def present_values(flows: Sequence[float], wacc_pct: Rates) -> list[float]:
    """Return the value of the remaining charges at the end of each year (Tables 19 and 20).

    Args:
        flows: The charges, one at the end of each year.
        wacc_pct: The WACC in per cent, either one rate for all years or one per year.

    Returns:
        For each year, its own charge plus the present value of all later ones.

    Raises:
        InputError: If a rate is out of range, or there is neither one rate nor one per year.
    """
    flows, waccs = list(flows), 100 * yearly(wacc_pct, len(flows))
    return [npv(flows[i:], waccs[i + 1 :]) for i in range(len(flows))]
