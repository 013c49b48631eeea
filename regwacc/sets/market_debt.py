"""The market cost of debt in a calendar year."""

from decimal import Decimal
from typing import NamedTuple

from regwacc.figures.figure import mean, round_half_up
from regwacc.figures.wording import CountryCode, Phrase
from regwacc.market.known import Market, Periods
from regwacc.market.yields import months_of
from regwacc.method.model import Method

TENOR = "6M"  # the usual base of companies' loans, by the 2014 review


class Average(NamedTuple):
    value: Decimal
    year: int
    months: int


def average(series: Periods, year: int) -> Average | None:
    """Return the average of the year's available months to 2 places, or None if it has none."""
    months = months_of(series, year)
    value = mean(months).value
    return None if value is None else Average(round_half_up(value, 2), year, len(months))


def why_not_comparable(method: Method) -> str:
    """Return why the method's debt cannot be compared with market rates, or "" if it can.

    EURIBOR and banks' loan rates are nominal and in euros, so the debt must be too.
    """
    header = method.header
    reasons = ["real"] if header.formula.input_terms == "real" else []
    if header.currency not in (None, "EUR"):
        reasons.append(f"in {header.currency}")
    return " and ".join(reasons)


def market_rate(market: Market, method: Method, year: int) -> tuple[Decimal, str] | None:
    """Return the year's market rate for debt and its description, or None if there is none.

    It is the banks' actual rate if at least six months are available, and otherwise EURIBOR plus
    the method's margin.
    """
    if why_not_comparable(method):
        return None
    country, margin = method.header.country, method.header.bank_margin
    if (rate := average(market.months_in(year, "loan", country), year)) and rate.months >= 6:
        description = Phrase(
            "banks' rate on new company loans in {country}", country=CountryCode(country)
        )
        added = Decimal(0)
    elif rate := average(market.months_in(year, "euribor", TENOR), year):
        added = margin.value_pct if margin else Decimal(0)
        description = Phrase("6-month EURIBOR of {rate}", rate=rate.value)
        if added:
            description = Phrase(
                "{euribor} plus a margin of {margin}", euribor=description, margin=added
            )
    else:
        return None
    if rate.months < 12:
        description = Phrase("{what}, from {count} months", what=description, count=rate.months)
    return rate.value + added, description
