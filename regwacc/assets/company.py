"""Model a company that replaces its asset repeatedly (sections 3.2 and 4 of the report)."""

import pandas as pd

from regwacc.assets.projects import check_years, revaluation
from regwacc.assets.returns import mirr, npv
from regwacc.errors import InputError


def replacement_cover(life_years: int, growth_pct: float, reinvest_pct: float = 0) -> float:
    """Return how much of an asset's replacement its saved depreciation covers (Tables 11, 12).

    Args:
        life_years: The asset's life in years.
        growth_pct: The yearly growth of the replacement cost, in per cent.
        reinvest_pct: The yearly return on the saved depreciation, in per cent. The default is 0.

    Returns:
        The savings at the end of the life, as a percentage of the replacement cost.

    Raises:
        InputError: If the life is not a whole number from 1 to 1000.
    """
    check_years(life_years)
    saved = sum((1 + reinvest_pct / 100) ** year for year in range(life_years)) / life_years
    return 100 * saved / (1 + growth_pct / 100) ** life_years


def company_model(
    wacc_pct: float,
    life_years: int,
    growth_pct: float = 0,
    *,
    book_life_years: int | None = None,
    reinvest_pct: float | None = None,
    years: int = 100,
    cost: float = 100,
) -> pd.DataFrame:
    """Simulate a company that replaces one asset at the end of each life (section 3.2).

    The allowed return is earned on the opening value and paid out, and the depreciation is saved. A
    replacement is paid for from the savings: a surplus goes to the owners, and a shortfall is met
    by new equity at book value, which dilutes the first owner.

    Args:
        wacc_pct: The WACC in per cent.
        life_years: The asset's technical life, which is the number of years between replacements.
        growth_pct: The yearly growth of the asset's price, in per cent. The default is 0.
        book_life_years: The years over which the asset is depreciated. By default, `life_years`.
        reinvest_pct: The yearly return on savings, in per cent. By default, the WACC.
        years: How many years to simulate. The default is 100.
        cost: The cost of the first asset. The default is 100.

    Returns:
        A DataFrame with one row per year from time 0, giving the book value, the savings, the first
        owner's share, and the cash flows of the company, all owners and the first owner.

    Raises:
        InputError: If a number of years is not a whole number from 1 to 1000, or the book life is
            longer than the technical life.
    """
    book_life = book_life_years or life_years
    check_years(life_years, book_life, years)
    if book_life > life_years:
        raise InputError("The life in the books cannot be longer than the technical life.")
    reinvest = (wacc_pct if reinvest_pct is None else reinvest_pct) / 100
    start = dict.fromkeys(["company_flow", "owners_flow", "first_owner_flow"], -cost)
    rows = [
        {"year": 0, "investment": cost, "closing": cost, "first_owner_share_pct": 100.0} | start
    ]
    price, book, savings, share = cost, cost, 0.0, 1.0
    for year in range(1, years + 1):
        depreciation = price / book_life if (year - 1) % life_years < book_life else 0
        earned = book * wacc_pct / 100
        book, savings = book - depreciation, savings * (1 + reinvest) + depreciation
        bought = surplus = 0.0
        if year % life_years == 0:
            bought = book = price = cost * (1 + growth_pct / 100) ** year
            surplus, savings = savings - price, 0
        first_owner = share * (earned + max(surplus, 0))
        share *= 1 + min(surplus, 0) / price
        rows.append(
            {
                "year": year, "investment": bought, "depreciation": depreciation,
                "allowed_return": earned, "closing": book, "savings": savings,
                "new_equity": max(-surplus, 0), "company_flow": depreciation + earned - bought,
                "owners_flow": earned + surplus, "first_owner_flow": first_owner,
                "first_owner_share_pct": 100 * share,
            }
        )  # fmt: skip
    return pd.DataFrame(rows).fillna(0)


def revaluing_company_mirr(
    wacc_pct: float, growth_pct: float, life_years: int = 5, years: int = 360, idle_years: int = 2
) -> float | None:
    """Return the owners' MIRR when the asset is revalued every year (Table 16).

    The owners receive what is left over after each replacement. The report does not give its
    horizon, so this does not reproduce the table. The defaults were fitted to it: 360 years, no
    terminal value, and the MIRR taken over two more years with no flows.

    Args:
        wacc_pct: The WACC in per cent.
        growth_pct: The yearly growth of the asset's price, in per cent.
        life_years: The years between replacements. The default is 5.
        years: The years during which the company operates.
        idle_years: Further years without cash flows that count towards the MIRR's horizon.

    Returns:
        The MIRR in per cent, or None if the owners receive nothing.

    Raises:
        InputError: If the life or the WACC is out of range.
    """
    received = revaluation(100, life_years, wacc_pct, growth_pct)["received"]
    saved = npv([0, *received], wacc_pct) * (1 + wacc_pct / 100) ** life_years
    growth = 1 + growth_pct / 100
    flows = [-100.0] + [0.0] * (years + idle_years)
    for year in range(life_years, years + 1, life_years):
        flows[year] = saved * growth ** (year - life_years) - 100 * growth**year
    return mirr(flows, wacc_pct)
