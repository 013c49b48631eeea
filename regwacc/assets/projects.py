"""Model a single investment under different rules (sections 2.1, 3.1 and 4 of the report)."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd

from regwacc.assets.depreciation import days_in
from regwacc.assets.earnings import earnings
from regwacc.assets.returns import MonthlyRate, Rates, year_end_value, yearly
from regwacc.assets.schedules import schedule
from regwacc.assets.sectors import Base
from regwacc.errors import InputError


def check_years(*counts: int) -> None:
    """Raise InputError unless every count is a whole number of years from 1 to 1000."""
    if not all(1 <= count <= 1000 and count == int(count) for count in counts):
        raise InputError("A number of years must be a whole number from 1 to 1000.")


def sum_of_years(cost: float, years: int) -> list[float]:
    """Return sum-of-years depreciation: n, n − 1, …, 1 parts out of n(n + 1)/2.

    Args:
        cost: The amount to depreciate.
        years: The asset's life in years, n.

    Returns:
        The depreciation in each year.

    Raises:
        InputError: If the life is not a whole number from 1 to 1000.
    """
    check_years(years)
    return [cost * left / (years * (years + 1) / 2) for left in range(years, 0, -1)]


def charges(depreciation: Sequence[float], wacc_pct: Rates, base: Base = "opening") -> pd.DataFrame:
    """Calculate the charges under any depreciation, for an asset in use from the start of year 1.

    Args:
        depreciation: The depreciation in each year. Its sum is the asset's cost.
        wacc_pct: The WACC in per cent, either one rate for all years or one per year.
        base: The value that earns the return: `opening` (the default), `closing` or `average`.

    Returns:
        A DataFrame with the columns `year`, `opening`, `depreciation`, `closing`, `base`,
        `allowed_return` and `charge`.

    Raises:
        InputError: If a rate is out of range, or there is neither one rate nor one per year.
    """
    amounts = np.asarray(depreciation, float)
    opening = amounts[::-1].cumsum()[::-1]
    frame = pd.DataFrame({"year": range(1, len(amounts) + 1), "opening": opening})
    frame = frame.assign(depreciation=amounts, closing=opening - amounts)
    frame["base"] = opening - amounts / 2 if base == "average" else frame[base]
    frame["allowed_return"] = frame["base"] * yearly(wacc_pct, len(frame))
    return frame.assign(charge=amounts + frame["allowed_return"])


def break_even_date(year: int, life_years: float, wacc_pct: float, base: Base) -> date:
    """Return the first purchase date in a year on which the owner earns the WACC.

    A later purchase earns more. The asset is depreciated by the day.

    Args:
        year: The calendar year of the purchase.
        life_years: The asset's life in years.
        wacc_pct: The WACC in per cent.
        base: The value that earns the return: `opening`, `closing` or `average`.

    Returns:
        The first date for which the NPV of the dated flows is not negative.

    Raises:
        InputError: If no date in the year earns the WACC, or the life or the WACC is out of range.
    """
    for offset in range(days_in(year)):
        day = date(year, 1, 1) + timedelta(days=offset)
        register = pd.DataFrame({"cost": [1.0], "acquired": [day], "life_years": [life_years]})
        value = earnings(schedule(register, wacc_pct, base=base, convention="daily"))["xnpv"]
        if value is not None and value >= 0:
            return day
    raise InputError(f"No day of {year} earns the WACC.")


def construction(
    outlays: Sequence[float],
    life_years: int,
    wacc_pct: float,
    *,
    interest_pct: float = 0,
    return_while_building: bool = False,
    rate: MonthlyRate = "compound",
) -> pd.DataFrame:
    """Calculate the cash flows of an asset that takes years to build (Tables 6 to 9).

    Args:
        outlays: The amount paid at the start of each year of construction.
        life_years: The finished asset's life in years.
        wacc_pct: The WACC in per cent.
        interest_pct: The rate of interest capitalised during construction, in per cent. The default
            is 0.
        return_while_building: Let the unfinished asset earn the WACC, instead of capitalising
            interest.
        rate: The monthly rate at which charges are reinvested until the year's end: `compound` (the
            default) or `twelfth`. See `year_end_value`.

    Returns:
        A DataFrame with one row per year from time 0. `flow` is the owner's net cash flow.

    Raises:
        InputError: If both `interest_pct` and `return_while_building` are set, or the WACC or a
            number of years is out of range.
    """
    check_years(life_years, len(outlays))
    if interest_pct and return_while_building:
        raise InputError(
            "Capitalised interest and a return while building pay twice for the same wait."
        )
    building, book = [{"investment": outlays[0]}], 0.0
    for spent, following in zip(outlays, [*outlays[1:], 0], strict=True):
        interest = (book + spent) * interest_pct / 100
        book += spent + interest
        earned = book * wacc_pct / 100 * return_while_building
        building.append(
            {"investment": following, "interest": interest, "closing": book}
            | dict.fromkeys(["allowed_return", "charge", "received"], earned)
        )
    in_use = charges([book / life_years] * life_years, wacc_pct, "average")
    in_use["received"] = year_end_value(in_use["charge"], wacc_pct, rate=rate)
    frame = pd.concat([pd.DataFrame(building), in_use], ignore_index=True).fillna(0)
    return frame.assign(year=frame.index, flow=frame["received"] - frame["investment"])


def revaluation(cost: float, years: int, wacc_pct: float, growth_pct: float) -> pd.DataFrame:
    """Calculate the charges if the asset is revalued yearly to its depreciated replacement cost.

    This is Table 15 of the report.

    Args:
        cost: The asset's purchase cost.
        years: The asset's life in years.
        wacc_pct: The WACC in per cent.
        growth_pct: The yearly growth of the replacement cost, in per cent.

    Returns:
        A DataFrame with the columns of `charges`, and `received`, the year-end value of a charge
        that is paid monthly.

    Raises:
        InputError: If the life or the WACC is out of range.
    """
    check_years(years)
    frame = charges([cost / years] * years, wacc_pct)
    prices = (1 + growth_pct / 100) ** np.arange(years)
    frame = frame.drop(columns="year").mul(prices, axis=0).assign(year=frame["year"])
    return frame.assign(received=year_end_value(frame["charge"], wacc_pct))
