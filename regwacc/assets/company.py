"""A company that replaces its asset again and again: sections 3.2 and 4."""

import pandas as pd

from regwacc.assets.projects import check_years, revaluation
from regwacc.assets.returns import mirr, npv
from regwacc.errors import InputError


def replacement_cover(life_years: int, growth_pct: float, reinvest_pct: float = 0) -> float:
    """Tables 11 and 12: the per cent of a replacement that the saved depreciation pays for."""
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
    """Section 3.2, a row a year from time 0, with the return on the opening value.

    The return is paid out and the depreciation saved, by default at the WACC. A replacement is
    paid from the savings: a surplus goes to the owners, and a shortfall is new equity at book
    value, which dilutes the first owner.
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
        written = price / book_life if (year - 1) % life_years < book_life else 0
        earned = book * wacc_pct / 100
        book, savings = book - written, savings * (1 + reinvest) + written
        bought = surplus = 0.0
        if year % life_years == 0:
            bought = book = price = cost * (1 + growth_pct / 100) ** year
            surplus, savings = savings - price, 0
        first_owner = share * (earned + max(surplus, 0))
        share *= 1 + min(surplus, 0) / price
        rows.append(
            {
                "year": year, "investment": bought, "depreciation": written,
                "allowed_return": earned, "closing": book, "savings": savings,
                "new_equity": max(-surplus, 0), "company_flow": written + earned - bought,
                "owners_flow": earned + surplus, "first_owner_flow": first_owner,
                "first_owner_share_pct": 100 * share,
            }
        )  # fmt: skip
    return pd.DataFrame(rows).fillna(0)


def revaluing_company_mirr(
    wacc_pct: float, growth_pct: float, life_years: int = 5, years: int = 360, idle_years: int = 2
) -> float | None:
    """Table 16: the owners' MIRR with yearly revaluation, paid what each replacement leaves over.

    The report does not give its horizon, so this does not reproduce the table. The defaults were
    fitted to it: 360 years, no value at the end, and the MIRR over two more years with no flows.
    """
    received = revaluation(100, life_years, wacc_pct, growth_pct)["received"]
    saved = npv([0, *received], wacc_pct) * (1 + wacc_pct / 100) ** life_years
    growth = 1 + growth_pct / 100
    flows = [-100.0] + [0.0] * (years + idle_years)
    for year in range(life_years, years + 1, life_years):
        flows[year] = saved * growth ** (year - life_years) - 100 * growth**year
    return mirr(flows, wacc_pct)
