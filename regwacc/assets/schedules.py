"""The asset base and the charge that it gives: formulas 4 and 5."""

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
    frame: pd.DataFrame  # a row a year
    months: list[float]  # over which each year's charge comes in
    assets: pd.DataFrame  # those that count
    left_out: pd.DataFrame  # the others, with the reason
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
    """`register` has `cost`, `acquired` (a year or a date) and `life_years` (infinite for land).

    It may have `asset`, `disposed` and `category`. The WACC is one figure, one a year, or a
    function that is given the schedule's years. Without `estonian_rules`, every asset counts and
    there is no working capital.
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
    if isinstance(waccs, Mapping) and (lacking := [year for year in years if year not in waccs]):
        raise InputError(f"There is no WACC for {lacking[0]}.")
    frame["wacc_pct"] = [float(waccs[y] if isinstance(waccs, Mapping) else waccs) for y in years]
    frame["working_capital"], on_capital = working_capital(years, revenue, rules)
    fixed = (frame["opening"] + frame["closing"]) / 2 if base == "average" else frame[base]
    frame["base"] = fixed + frame["working_capital"]
    frame["allowed_return"] = frame["base"] * yearly(frame["wacc_pct"], len(frame))
    frame["charge"] = frame["depreciation"] + frame["allowed_return"]
    how = "by the day" if convention == "daily" else "with half a year at each end"
    said = [f"The return is on the {base} value, and depreciation is straight-line, {how}."]
    if purchase_in_opening:
        said.append("A purchase counts in its year's opening value.")
    if convention == "daily" and not all(isinstance(day, date) for day in set(assets["acquired"])):
        said.append("Where only the year is given, an asset is taken as bought at mid-year.")
    if cutoff:
        said.append(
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
        said + notes + (on_capital if estonian_rules else []),
    )


def _complete(register: pd.DataFrame) -> pd.DataFrame:
    if lacking := {"cost", "acquired", "life_years"} - set(register):
        raise InputError(f"The register has no column {', '.join(sorted(lacking))}.")
    good = np.isfinite(register["cost"]) & (register["cost"] >= 0) & (register["life_years"] > 0)
    if len(bad := register.index[~(good & register["acquired"].notna())]):
        raise InputError(
            f"Row {', '.join(map(str, bad[:20]))}: a cost, a date or a life is missing or negative."
        )
    optional = {"asset": "", "disposed": None, "category": ""}
    return register.assign(
        **{name: empty for name, empty in optional.items() if name not in register}
    )
