"""Calculate the regulated asset base and the resulting charge (formulas 4 and 5)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from regwacc.assets.depreciation import Convention, Cutoff, roll_forward
from regwacc.assets.returns import yearly
from regwacc.assets.sectors import Base, Family, family, leave_out, working_capital
from regwacc.errors import InputError

Waccs = float | Mapping[int, float] | Callable[[list[int]], Mapping[int, float]]

COLUMNS = [
    "year", "opening", "investment", "depreciation", "disposals", "closing", "working_capital",
    "base", "allowed_return", "charge", "wacc_pct",
]  # fmt: skip


@dataclass
class Schedule:
    """The yearly asset base and charge of a register, as returned by `schedule`.

    Attributes:
        frame: One row per year, with the asset values, the allowed return and the charge.
        months: The number of months over which each year's charge is received.
        assets: The register's rows that count towards the base.
        left_out: The excluded assets, each with its `reason`.
        base: The value that earns the return: `opening`, `closing` or `average`.
        purchase_in_opening: Whether each purchase counts in the opening value of its year.
        notes: Sentences that state the assumptions and any warnings.
    """

    frame: pd.DataFrame
    months: list[float]
    assets: pd.DataFrame
    left_out: pd.DataFrame
    base: Base
    purchase_in_opening: bool
    notes: list[str]


def schedule(
    register: pd.DataFrame,
    wacc_pct: Waccs,
    *,
    sector: str | None = None,
    base: Base | None = None,
    convention: Convention = "half-year",
    purchase_in_opening: bool = False,
    cutoff: Cutoff | None = None,
    revenue: float | Mapping[int, float] | None = None,
    estonian_rules: bool = True,
) -> Schedule:
    """Calculate each year's asset base, depreciation, allowed return and charge.

    Args:
        register: One row per asset, with `cost`, `acquired` (a year or a date) and `life_years`
            (infinite for land), and optionally `asset`, `disposed` and `category`.
        wacc_pct: The WACC in per cent: one rate, a mapping by year, or a function that takes the
            schedule's years and returns such a mapping.
        sector: The sector whose asset rules apply. By default, only the categories that every
            sector excludes are excluded.
        base: The value that earns the return: `opening`, `closing` or `average`. By default,
            `average` for electricity under Estonia's rules and otherwise `closing`.
        convention: How an asset's first and last years are depreciated: `half-year` (the default)
            or `daily`.
        purchase_in_opening: Count each purchase in the opening value of its year.
        cutoff: The year in which older assets enter at their residual value, and their rate of
            depreciation from then on.
        revenue: The revenue from which working capital is calculated: one amount for every year, or
            a mapping by year. By default there is no working capital.
        estonian_rules: Whether Estonia's asset rules apply, as they do by default. Without them,
            every asset counts and there is no working capital.

    Returns:
        The schedule, which runs until the last asset is written off.

    Raises:
        InputError: If the register has a missing column or an invalid row, no asset counts, a year
            has no valid WACC, or `revenue` is given without Estonia's rules.
    """
    rules = family(sector) if estonian_rules else Family("", leaves_out=[])
    assets, left_out, notes = leave_out(_complete(register), rules)
    if not estonian_rules:
        if revenue is not None:
            raise InputError(
                "Working capital of 5 % of revenue is Estonia's rule, which this method does not "
                "follow. Leave --revenue out."
            )
        notes = ["regwacc has no asset rules for this method, so every asset counts, at its cost."]
    if assets.empty:
        raise InputError("No asset of the register counts towards the base.")
    frame = roll_forward(assets, convention, cutoff)
    years, base = frame["year"].tolist(), base or rules.base
    if purchase_in_opening:
        frame["opening"] += frame["investment"]
    waccs = wacc_pct(years) if callable(wacc_pct) else wacc_pct
    if isinstance(waccs, Mapping) and (missing := [year for year in years if year not in waccs]):
        raise InputError(f"There is no WACC for {missing[0]}.")
    frame["wacc_pct"] = [float(waccs[y] if isinstance(waccs, Mapping) else waccs) for y in years]
    frame["working_capital"], capital_notes = working_capital(years, revenue, rules)
    fixed = (frame["opening"] + frame["closing"]) / 2 if base == "average" else frame[base]
    frame["base"] = fixed + frame["working_capital"]
    frame["allowed_return"] = frame["base"] * yearly(frame["wacc_pct"], len(frame))
    frame["charge"] = frame["depreciation"] + frame["allowed_return"]
    how = "by the day" if convention == "daily" else "with half a year at each end"
    basis = [f"The return is on the {base} value, and depreciation is straight-line, {how}."]
    if purchase_in_opening:
        basis.append("A purchase counts in its year's opening value.")
    if convention == "daily" and not all(isinstance(day, date) for day in set(assets["acquired"])):
        basis.append("Where only the year is given, an asset is taken as bought at mid-year.")
    if cutoff:
        basis.append(
            f"Assets from before {cutoff.year} enter at their residual value then, and lose "
            f"{cutoff.rate_pct:g} % of it a year."
        )
    months = frame["months"].tolist()
    return Schedule(
        frame[COLUMNS],
        months,
        assets,
        left_out,
        base,
        purchase_in_opening,
        basis + notes + (capital_notes if estonian_rules else []),
    )


def _complete(register: pd.DataFrame) -> pd.DataFrame:
    """Validate a register, and add any optional columns that it does not have."""
    if missing := {"cost", "acquired", "life_years"} - set(register):
        raise InputError(f"The register has no column {', '.join(sorted(missing))}.")
    good = np.isfinite(register["cost"]) & (register["cost"] >= 0) & (register["life_years"] > 0)
    if len(bad := register.index[~(good & register["acquired"].notna())]):
        raise InputError(
            f"Row {', '.join(map(str, bad[:20]))}: a cost, a date or a life is missing or negative."
        )
    optional = {"asset": "", "disposed": None, "category": ""}
    return register.assign(
        **{name: empty for name, empty in optional.items() if name not in register}
    )
