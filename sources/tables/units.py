"""Check the units of every incoming figure, whether from a file, a method or a what-if.

A figure's name says what it measures, and therefore which sizes are plausible in per cent.
"""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import NamedTuple


class Sizes(NamedTuple):
    """The thresholds beyond which a figure's unit is suspect; zero is never suspect."""

    fraction_below: float  # smaller values are certainly fractions
    doubtful_below: float
    doubtful_above: float = 100  # larger values look like basis points


# A yield may be of any size near zero, so a single value is never certainly a fraction.
MARKET_RATE = Sizes(0, 0.15, 150)
SIZES = {
    r"wacc_addition": Sizes(0, 0, 5),
    r"wacc|cost_of_(debt|equity)": Sizes(0, 1),
    r"(^|[._])(gearing|tax|tax_rate)_pct": Sizes(1, 1),
    r"market_premium|market_return": Sizes(0.2, 1, 25),
    r"^(yield|euribor|loan)_pct|risk_free|debt_base|growth|inflation": MARKET_RATE,
    r"corporate_spread|debt_premium": Sizes(0.1, 0.2, 25),
    r"default_spread|country_risk_premium": Sizes(0.1, 0.2, 35),
    r"premium_pct": Sizes(0.1, 0.1, 25),
    r"cds_spread": Sizes(0.01, 0.05),
    r"issuance": Sizes(0, 0.02, 5),
    r"": Sizes(0, 0.1),
}
# When the ECB's and the OECD's series had true rates within 0.15 of zero.
NEAR_ZERO_YEARS = range(2012, 2023)
YIELDS_NEAR_ZERO = ("2015-01", "2022-03")
NEAR_ZERO_IN_ANY_YEAR = ("yield_pct.jp", "yield_pct.ch")
LOWEST_USUAL_PCT, MISSING_MARKERS = -5, (-99, -99.9, -99.99, -999, -9999)
LONG_RUN_MONTHS = 12
FAR_TIMES = 5
WRONG_SIGN = "a wrong sign"
SMALLEST_INFLATION = 0.1  # as it is published with one decimal
FEWEST_HUNDREDTHS = 3  # values at 1/100 of known ones needed to show that a file has fractions


class Doubt(NamedTuple):
    """A suspicion that a value is a fraction or basis points instead of per cent."""

    looks_like: str  # "a fraction", "basis points" or WRONG_SIGN
    is_clear: bool  # certain enough to reject a table

    def about(self, value: float | Decimal) -> str:
        """Return a message that explains the suspicion and suggests the value in per cent."""
        if self.looks_like == WRONG_SIGN:
            return f"{value:g} is below zero, which a beta hardly ever is; check its sign"
        factor = 100 if self.looks_like == "a fraction" else 0.01
        return (
            f"{value:g} looks like {self.looks_like}; give per cent, as in "
            f"{float(value) * factor:g}"
        )


@cache
def _sizes(name: str) -> Sizes | None:
    if "_pct" not in name:
        return None
    return next(sizes for pattern, sizes in SIZES.items() if re.search(pattern, name))


def doubt(name: str, value: float | Decimal, period: str = "") -> Doubt | None:
    """Return a `Doubt` if a figure does not seem to be in per cent, and otherwise None.

    `period` is YYYY or YYYY-MM, or empty if the figure has none.
    """
    sizes, size = _sizes(name), abs(float(value))
    if sizes is None:
        return Doubt(WRONG_SIGN, is_clear=False) if "beta" in name and value < 0 else None
    if not size > 0 or ("inflation" in name and size == SMALLEST_INFLATION):  # NaN too
        return None
    if size > sizes.doubtful_above:
        return Doubt("basis points", is_clear=False)
    if size >= sizes.doubtful_below or (sizes is MARKET_RATE and was_near_zero(name, period)):
        return None
    return Doubt("a fraction", is_clear=value > 0 and size < sizes.fraction_below)


def was_near_zero(name: str, period: str) -> bool:
    """Return whether the rate `name` may really have been near zero in `period`."""
    if not period or name in NEAR_ZERO_IN_ANY_YEAR:
        return bool(period)
    if not name.startswith("yield_pct"):
        return int(period[:4]) in NEAR_ZERO_YEARS
    first, last = YIELDS_NEAR_ZERO
    last_month = period if "-" in period else f"{period}-12"
    return first <= last_month <= last


def is_a_hundredth(value: float, of: float) -> bool:
    """Return whether `value` is roughly a hundredth of `of`."""
    return bool(value) and 30 < of / value < 300


def is_far_from(value: float, known: float) -> bool:
    """Return whether a non-zero value differs from `known` by a factor of FAR_TIMES or more."""
    return bool(value) and not 1 / FAR_TIMES < abs(value / known) < FAR_TIMES


def are_small_as_fractions(name: str, rates: Mapping[str, float]) -> bool:
    """Return whether all of a market rate's values, by period, are as small as fractions."""
    if "inflation" in name and {*map(abs, rates.values())} <= {0, SMALLEST_INFLATION}:
        return False
    return any(rates.values()) and all(
        abs(rate) < (0.07 if was_near_zero(name, period) else 0.2) for period, rate in rates.items()
    )


def are_fractions(name: str, rates: Mapping[str, float]) -> bool:
    """Return whether a market rate's values, by period, are certainly fractions.

    Outside Japan and Switzerland, no real rate has stayed so small for a year.
    """
    return (
        _sizes(name) is MARKET_RATE
        and name not in NEAR_ZERO_IN_ANY_YEAR
        and len(rates) >= LONG_RUN_MONTHS
        and are_small_as_fractions(name, rates)
    )


def doubts_on(name: str, values: Mapping[str, float]) -> list[str]:
    """Return a warning about a series' suspect `values`, by period, if there are any."""
    doubts = [(period, x) for period, value in values.items() if (x := doubt(name, value, period))]
    if not doubts:
        return []
    period, first = doubts[0]
    more = f" So do {len(doubts) - 1} more of its values." if doubts[1:] else ""
    return [f"{name} {period}: {first.about(values[period])}.{more}"]


def doubts_on_series(name: str, values: Mapping[str, float]) -> list[str]:
    """Return a warning if any of a long series' `values` is far out, or all are too small.

    A daily yield or inflation may truly pass through zero, so a few small values mean nothing.
    """
    if _sizes(name) is None and (negative := doubts_on(name, values)):
        return negative
    low, high = usual_sizes(name)
    for period, value in values.items():
        if value in MISSING_MARKERS or ("_pct" in name and value < LOWEST_USUAL_PCT):
            return [f"{name} {period}: {value:g} is far below zero; does it mark a missing value?"]
    if large := {period: value for period, value in values.items() if abs(value) > high}:
        return doubts_on(name, large)
    if any(abs(value) >= low for value in values.values()):
        return []
    # Inflation may pass through zero in any year, but hardly stays there for three.
    is_lasting = "inflation" in name and len({period[:4] for period in values}) > 2
    if is_lasting and (largest := doubt(name, size := max(values.values(), key=abs))):
        return [f"{name}: all its values are small, and {largest.about(size)}."]
    return doubts_on(name, values)


def usual_sizes(name: str) -> tuple[float, float]:
    """Return the sizes between which a figure of this name is never suspect."""
    sizes = _sizes(name)
    return (sizes.doubtful_below, sizes.doubtful_above) if sizes else (0, math.inf)
