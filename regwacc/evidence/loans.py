"""Summarise companies' actual gearing and cost of debt, as in the manual's Tables 1 and 5.

As in those tables, a group's figure is the unweighted mean of its companies. A company's cost of
debt is the mean of its loans' rates, weighted by their amounts.
"""

import math
from typing import Any

import pandas as pd

from regwacc.sets.parameter_set import ParameterSet

# The classes of the manual's Figures 1 and 3. Each includes its lower edge.
EDGES: dict[str, list[float]] = {
    "gearing_pct": [20, 30, 40, 50, 60, 70, 80],
    "cost_of_debt_pct": [3, 3.5, 4, 4.5],
}
MEASURES = [
    "gearing_pct",
    "cost_of_debt_pct",
    "unrelated_cost_of_debt_pct",
    "repriced_cost_of_debt_pct",
]


def companies(loans: pd.DataFrame, euribor_pct: float = 0) -> pd.DataFrame:
    """Return each company's gearing and cost of debt, with one row per company.

    The repriced cost replaces the EURIBOR within each floating rate with `euribor_pct`.
    """

    def cost(rates: pd.Series, amounts: pd.Series) -> pd.Series:
        paid = (rates * amounts).groupby(loans["company"]).sum()
        return paid / amounts.groupby(loans["company"]).sum().replace(0, math.nan)

    by_company = loans.groupby("company")
    frame = by_company[["sector", "size", "equity"]].first()
    debt = by_company["loan"].sum()
    capital = debt + frame["equity"]
    repriced = loans["rate_pct"] + (euribor_pct - loans["euribor_pct"]).fillna(0)
    return frame.assign(
        gearing_pct=100 * debt / capital.where(capital > 0),
        cost_of_debt_pct=cost(loans["rate_pct"], loans["loan"]),
        unrelated_cost_of_debt_pct=cost(
            loans["rate_pct"], loans["loan"].mask(loans["related_party"], 0)
        ),
        repriced_cost_of_debt_pct=cost(repriced, loans["loan"]),
    )


def by_sector(found: pd.DataFrame, result: ParameterSet) -> list[dict[str, Any]]:
    """Return the mean and allowed values for each sector, its sizes, and then all companies."""
    groups = []
    for sector, members in found.groupby("sector"):
        groups.append((sector, "all", members))
        groups += [(sector, size, part) for size, part in members.groupby("size") if size]
    rows = []
    for sector, size, members in [*groups, ("all", "all", found)]:
        row = {"sector": sector, "size": size, "companies": len(members)}
        row |= {
            name: None if math.isnan(x := members[name].mean()) else float(x) for name in MEASURES
        }
        # The table may be coarser than the method: heat stands for heat-producer and heat-network.
        allowed = [
            r for r in result.rows if f"{r.sector}-".startswith(f"{sector}-") or sector == "all"
        ]
        for name in "gearing_pct", "cost_of_debt_pct":
            values = [value for r in allowed if (value := r[name]) is not None]
            row[f"allowed_low_{name}"] = min(values, default=None)
            row[f"allowed_high_{name}"] = max(values, default=None)
        rows.append(row)
    return rows


def distribution(found: pd.DataFrame) -> list[dict[str, Any]]:
    """Count the companies in each class of gearing and of cost of debt."""
    rows = []
    for name, edges in [*EDGES.items(), ("unrelated_cost_of_debt_pct", EDGES["cost_of_debt_pct"])]:
        values = found[name].dropna().round(9)
        for low, high in zip([None, *edges], [*edges, None], strict=True):
            count = int(values.between(low or -math.inf, high or math.inf, "left").sum())
            share = 100 * count / len(values) if len(values) else None
            rows.append(
                {
                    "measure": name,
                    "from": low,
                    "below": high,
                    "companies": count,
                    "share_pct": share,
                }
            )
    return rows


def loan_notes(found: pd.DataFrame, sectors: list[dict[str, Any]]) -> list[str]:
    """Return notes on companies excluded from a mean, and on sectors with no allowed values."""
    notes = []
    for column, why in (
        ("gearing_pct", "Left out of gearing, as debt plus equity is not above zero"),
        ("cost_of_debt_pct", "Left out of the cost of debt, as they have no loans"),
    ):
        if len(names := found.index[found[column].isna()]):
            notes.append(f"{why}: {', '.join(names)}.")
    if unknown := sorted(
        {row["sector"] for row in sectors if row["allowed_low_gearing_pct"] is None}
    ):
        notes.append(f"The method has no allowed values for: {', '.join(unknown)}.")
    return notes
