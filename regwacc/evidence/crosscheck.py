"""Compare the allowed cost of debt and the country premium with market data."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

import msgspec

from regwacc.figures.figure import Figure, mean, round_half_up
from regwacc.figures.notes import GET_RATES, Note
from regwacc.figures.results import WACC
from regwacc.figures.wording import CountryCode, Listing, Phrase
from regwacc.market.known import Market, Periods
from regwacc.market.rate_warnings import stale_warning
from regwacc.market.yields import months_of
from regwacc.method.rules import Context, Rule
from regwacc.method.rules.rates import PeerSpread, YieldAverage
from regwacc.method.rules.spreads import CountrySpread
from regwacc.sets.derivation import derive_set
from regwacc.sets.market_debt import TENOR, Average, average, why_not_comparable
from regwacc.sets.notes import with_series
from regwacc.sets.parameter_set import ParameterSet

BENCHMARK = "DE"
LOOK_BACK_YEARS = 10
MARKET_FIELDS = (
    "euribor_pct", "euribor_year", "euribor_months", "margin_pct", "euribor_plus_margin_pct",
    "bank_rate_pct", "bank_rate_year", "bank_rate_months", "peer_spread_pct", "peer_spread_year",
    "cds_spread_pct", "own_bond_spread_pct", "own_bond_spread_year", "own_bond_spread_months",
)  # fmt: skip


@dataclass
class Crosscheck:
    """The allowed figures of each sector in `rows`, and the figures common to all in `market`."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    market: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_comparable: bool = True

    def records(self) -> list[dict[str, Any]]:
        return [row | self.market for row in self.rows]


def crosscheck(
    result: ParameterSet, market: Market, margin_pct: Decimal | None = None
) -> Crosscheck:
    """Compare a set with market data for its year, or for the newest earlier year with data."""
    header, check = result.method.header, Crosscheck()
    why = why_not_comparable(result.method)
    if all(WACC in row.inputs for row in result.rows):
        why = "not known"
    if why:
        check.market, check.is_comparable = dict.fromkeys(MARKET_FIELDS), False
        check.rows = _rows(result, None)
        check.notes.append(
            f"The cost of debt is {why}, so it is not compared with EURIBOR or banks' loan rates, "
            "which are nominal and in euros."
        )
        return check
    if margin_pct is None and header.bank_margin:
        margin_pct = header.bank_margin.value_pct
        check.notes.append(
            f"The margin of {margin_pct} is from {header.bank_margin.cite or 'the method'}."
        )
    elif margin_pct is None:
        check.notes.append(
            Phrase(
                "The method names no bank margin; give one with --margin.",
                "The method names no bank margin.",
            )
        )
    euribor = _rate(
        check, "euribor", "6-month EURIBOR", market.monthly("euribor", TENOR), result.year, market
    )
    check.market["margin_pct"] = margin_pct
    both = euribor is not None and margin_pct is not None
    check.market["euribor_plus_margin_pct"] = (euribor or 0) + (margin_pct or 0) if both else None
    loans = market.monthly("loan", header.country)
    title = Phrase("Banks' loan rate in {country}", country=CountryCode(header.country))
    _rate(check, "bank_rate", title, loans, result.year, market)
    check.rows = _rows(result, _with_one_year_risk_free(check, result, market))
    _country_risk(check, result, market)
    return check


def _rows(result: ParameterSet, short: ParameterSet | None) -> list[dict[str, Any]]:
    return [
        {
            "sector": row.sector,
            "bound": row.bound,
            "status": row.status,
            "cost_of_debt_pct": row["cost_of_debt_pct"],
            "one_year_cost_of_debt_pct": short and short.rows[index]["cost_of_debt_pct"],
            "country_premium_pct": row["country_premium_pct"],
        }
        for index, row in enumerate(result.rows)
    ]


def _rate(
    check: Crosscheck, key: str, title: str, series: Periods, year: int, market: Market
) -> Decimal | None:
    years = range(year, year - LOOK_BACK_YEARS, -1)
    rate = next(filter(None, (average(series, candidate) for candidate in years)), None)
    _record(check, key, title, rate, year)
    if rate:
        check.notes += _titled_notes(title, stale_warning(market, series, str(rate.year)))
    return rate.value if rate else None


def _titled_notes(title: str, notes: Iterable[Note]) -> list[str]:
    series: dict[str, dict[str, None]] = {}
    for note in notes:
        series.setdefault(note.text, {})[note.series] = None
    return [_titled(title, with_series(text, of)) for text, of in series.items()]


def _titled(title: str, text: str) -> Phrase:
    return Phrase("{title}: {text}", title=title, text=text)


def _record(check: Crosscheck, key: str, title: str, rate: Average | None, year: int) -> None:
    value, used, months = rate or (None, None, None)
    check.market |= {f"{key}_pct": value, f"{key}_year": used, f"{key}_months": months}
    if rate is None:
        check.notes.append(
            _titled(title, Phrase("no data for {year}. {how}", year=year, how=GET_RATES))
        )
    elif rate.year != year or rate.months < 12:
        other = f"no data for {year}, so this is {rate.year}" if rate.year != year else str(year)
        part = f", part of the year: {rate.months} of 12 months" if rate.months < 12 else ""
        check.notes.append(_titled(title, f"{other}{part}."))


def _with_one_year_risk_free(
    check: Crosscheck, result: ParameterSet, market: Market
) -> ParameterSet | None:
    """Derive the set again with each risk-free yield average cut to its window's last year.

    This follows Table 4 of the review. Return None if the risk-free rate is not such an average.
    """
    rules = dict(result.method.rules)
    for slot, rule in rules.items():
        if slot[1] == "risk_free_pct" and isinstance(rule, YieldAverage):
            rules[slot] = msgspec.structs.replace(rule, years=(rule.years[1], rule.years[1]))
    if not any(
        slot[1] == "risk_free_pct" and isinstance(rule, YieldAverage)
        for slot, rule in result.rules().items()
    ):
        check.notes.append(
            "The method's Rf is not an average of years of 10-year yields, so there is no "
            "one-year run."
        )
        return None
    what_if = {name: x for name, x in result.what_if.items() if not name.endswith("risk_free_pct")}
    short = derive_set(
        replace(result.method, rules=rules), result.year, market.data_of(result.data_of), what_if
    )
    check.market["one_year_risk_free_pct"] = short.rows[0]["risk_free_pct"]
    check.notes.append("The one-year Rf is the last year of the method's own window.")
    return short


def _country_risk(check: Crosscheck, result: ParameterSet, market: Market) -> None:
    country = result.method.header.country

    def figure(rule: Rule, year: int) -> Figure:
        context = Context(market, year, "point", country, lambda _: Figure(None))
        return rule.figure(context).rounded(2)

    peers = PeerSpread(
        source="ecb", over=BENCHMARK, years=(0, 0), within_notches=1, currency="EUR", rating_year=0
    )
    for rule in result.method.rules.values():
        if isinstance(rule, PeerSpread) and rule.peers:  # the method's own peers come first
            peers = PeerSpread(source=rule.source, over=rule.over, years=(0, 0), peers=rule.peers)
    tries = ((year, figure(peers, year)) for year in range(result.year, result.year - 3, -1))
    year, spread = next(
        (t for t in tries if t[1].value is not None), (result.year, figure(peers, result.year))
    )
    cds = figure(CountrySpread(measure="cds_spread", year=0), result.year)
    check.market |= {
        "peer_spread_pct": spread.value,
        "peer_spread_year": year,
        "cds_spread_pct": cds.value,
    }
    for title, shown in (f"Peer spread in {year}", spread), ("CDS spread", cds):
        check.notes += _titled_notes(title, (note for part in shown.walk() for note in part.notes))
    if spread.value is not None and peers.peers:
        named = Phrase(
            "the method's own peers, {peers}.", peers=Listing(map(CountryCode, peers.peers))
        )
        check.notes.append(_titled(f"Peer spread in {year}", named))
    if cds.value is not None:
        check.notes.append(
            "CDS spread: Damodaran's later editions give it net of the US or Swiss one."
        )
    title = Phrase(
        "{own}'s own bond over {base}'s", own=CountryCode(country), base=CountryCode(BENCHMARK)
    )
    _record(check, "own_bond_spread", title, _own_bond(market, country, result.year), result.year)


def _own_bond(market: Market, country: str, last_year: int) -> Average | None:
    """Return a country's mean yield spread over Germany in the newest year with data.

    It uses only the months that both countries have, and takes both from the same publisher.
    """
    for year in range(last_year, last_year - LOOK_BACK_YEARS, -1):
        for source in "ecb", "oecd":
            own, base = (market.monthly("yield", code, source) for code in (country, BENCHMARK))
            gaps = [
                month - base[month.period] for month in months_of(own, year) if month.period in base
            ]
            if (value := mean(gaps).value) is not None:
                return Average(round_half_up(value, 2), year, len(gaps))
    return None
