"""What debt cost in the market in a calendar year."""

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
    """Over the months that there are, to 2 places."""
    months = months_of(series, year)
    value = mean(months).value
    return None if value is None else Average(round_half_up(value, 2), year, len(months))


def why_not_comparable(method: Method) -> str:
    """EURIBOR and banks' loan rates are nominal and in euros. Nothing where the debt is too."""
    header = method.header
    reasons = ["real"] if header.formula.input_terms == "real" else []
    if header.currency not in (None, "EUR"):
        reasons.append(f"in {header.currency}")
    return " and ".join(reasons)


def market_rate(market: Market, method: Method, year: int) -> tuple[Decimal, str] | None:
    """Banks' actual rate if half of the year is there, else EURIBOR plus the method's margin."""
    if why_not_comparable(method):
        return None
    country, margin = method.header.country, method.header.bank_margin
    if (found := average(market.months_in(year, "loan", country), year)) and found.months >= 6:
        what = Phrase("banks' rate on new company loans in {country}", country=CountryCode(country))
        added = Decimal(0)
    elif found := average(market.months_in(year, "euribor", TENOR), year):
        added = margin.value_pct if margin else Decimal(0)
        what = Phrase("6-month EURIBOR of {rate}", rate=found.value)
        if added:
            what = Phrase("{euribor} plus a margin of {margin}", euribor=what, margin=added)
    else:
        return None
    if found.months < 12:
        what = Phrase("{what}, from {count} months", what=what, count=found.months)
    return found.value + added, what
