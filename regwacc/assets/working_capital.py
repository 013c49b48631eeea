"""The working capital that a sector may add to its asset base."""

from collections.abc import Mapping, Sequence

from regwacc.assets.sectors import Family
from regwacc.figures.wording import spans

WORKING_CAPITAL_SHARE = 0.05


def working_capital(
    years: Sequence[int], revenue: float | Mapping[int, float] | None, rules: Family
) -> tuple[list[float], list[str]]:
    """5 % of the year's revenue; for gas, of the mean of the three years before."""
    if revenue is None:
        return [0.0] * len(years), ["No revenue was given, so there is no working capital."]
    if not isinstance(revenue, Mapping):
        return [WORKING_CAPITAL_SHARE * revenue] * len(years), []
    found, unknown, short = [], [], []
    for year in years:
        window = range(year - rules.turnover_years, year) or [year]
        known = [revenue[past] for past in window if past in revenue]
        found.append(WORKING_CAPITAL_SHARE * sum(known) / len(known) if known else 0.0)
        if not known:
            unknown.append(year)
        elif len(known) < len(window):
            short.append(year)
    notes = []
    if unknown:
        notes.append(
            f"No revenue is known for the working capital of {spans(unknown, 2)}; it is 0."
        )
    if short:
        notes.append(
            f"The working capital of {spans(short, 2)} rests on fewer than three years' turnover."
        )
    return found, notes
