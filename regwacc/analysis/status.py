"""Report each source's coverage, and the data that next year's set is still missing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from regwacc.arguments import several
from regwacc.figures.notes import Kind, MissingFigure
from regwacc.figures.periods import UNITS, MonthSpan, Period
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import Market, open_market
from regwacc.market.rate_warnings import disagreement, is_stale
from regwacc.market.windows import LONGEST_GAP, gaps_in
from regwacc.method.model import Method
from regwacc.peers.groups import is_account
from regwacc.sets.applicable import approved_version
from regwacc.sets.choosing import MethodChoice, choose_method
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored_names import as_stored_under
from regwacc.settings import home_methods
from sources.catalogue.feeds import data_of
from sources.catalogue.names import declared_key, entry_of
from sources.catalogue.series import FAMILIES, PUBLISHERS
from warehouse.home import home
from warehouse.pulls import Pulls, pulls

COVERAGE = """
SELECT publisher, frequency, series, list(period) FROM observations_as_of('infinity') GROUP BY ALL
UNION ALL SELECT 'prices', 'daily', series, list(DISTINCT day::VARCHAR)
    FROM share_prices GROUP BY ALL
UNION ALL SELECT 'damodaran', 'betas', region, list(DISTINCT strftime(edition, '%Y-%m'))
    FROM industry_betas GROUP BY ALL
UNION ALL SELECT 'damodaran', 'country spreads', '', list(DISTINCT strftime(edition, '%Y-%m'))
    FROM country_spreads GROUP BY ALL
UNION ALL SELECT 'damodaran', 'corporate spreads', '', list(DISTINCT strftime(edition, '%Y-%m'))
    FROM rating_spreads GROUP BY ALL
ORDER BY 1, 2, 3
"""
LONGEST_PRICE_GAP = 35  # in days, as prices may be monthly
ENDED_AFTER_YEARS = 2  # a series with no new value for this long is discontinued, not stale
EXPECTED = {
    name: [f.measure for f in FAMILIES if f.publisher == name and f.is_always_pulled]
    for name in PUBLISHERS
} | {"damodaran": ["betas", "country spreads", "corporate spreads"]}


@dataclass
class Status(Tabular):
    """The state of the loaded data, with one row per source and kind of data."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    next_sets: list[dict[str, Any]] = field(default_factory=list)
    lacks: list[MissingFigure] = field(default_factory=list)
    sets: list[ParameterSet] = field(default_factory=list)

    def records(self) -> Records:
        return self.rows

    def about(self) -> dict[str, Any]:
        notes = [f"Warning: {warning}" for warning in self.warnings]
        return {"home": home(), "next": self.next_sets, "notes": notes}


def data_status(methods: Sequence[MethodChoice] = (), year: int | None = None) -> Status:
    """Report each source's coverage, and the figures that a year's sets are missing.

    Args:
        methods: The methods whose sets to examine, as shipped names, paths or loaded methods.
            By default, the home's.
        year: The year of the sets. By default, next year.

    Returns:
        A table with one row per source and kind of data. Its `lacks` lists the missing figures, and
        can be passed to `write_template`.

    Raises:
        InputError: If a method or the year is invalid.
    """
    with open_market() as market:
        chosen = [choose_method(method, market) for method in several(methods) or home_methods()]
        return status(market, chosen, year)


def status(market: Market, methods: Sequence[Method], year: int | None = None) -> Status:
    """Report the coverage of an open market, and what the methods' sets for a year are missing."""
    covered: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(dict)
    for source, names in EXPECTED.items():
        failing = [data_of(feed) for feed, log in pulls(source).feeds.items() if log.failure]
        covered.update({(source, name): {} for name in (*names, *failing)})
    for source, name, code, periods in (
        market.connection.execute(COVERAGE).fetchall() if market.connection else []
    ):
        if source == "prices":
            source, name = "own", "prices"
        elif source != "damodaran":
            name, code = _data_and_code(source, code)
        if periods:
            covered[source, name][code] = sorted([*covered[source, name].get(code, []), *periods])
    report = Status()
    order = [*PUBLISHERS, "own"]
    for (source, name), series in sorted(covered.items(), key=lambda row: order.index(row[0][0])):
        log, monthly = _last_pulls(source, name), source in ("ecb", "oecd")
        current = {
            code: periods
            for code, periods in series.items()
            if not (monthly and _ended_long_ago(periods[-1], market.today))
        }
        longest = LONGEST_PRICE_GAP if name == "prices" else LONGEST_GAP
        regular = (code for code in current if not is_account(code))
        gaps = {code: _gaps(current[code], monthly, longest) for code in regular}
        report.rows.append(
            {
                "source": source,
                "data": name,
                "series": len(series),
                "first": min((periods[0] for periods in series.values()), default=None),
                "last": max((periods[-1] for periods in series.values()), default=None),
                "gaps": "; ".join(f"{code} {text}".strip() for code, text in gaps.items() if text),
                "last_pull": log.last_pull,
                "last_failure": log.last_failure,
                "failure": log.failure,
            }
        )
        if monthly:
            report.warnings += _stale(
                f"{source.upper()} {'EURIBOR' if name == 'euribor' else name}", current, market
            )
    if market.lags_behind:
        report.warnings.insert(0, str(Kind.BEHIND_THE_ARCHIVE.note().text))
    report.warnings += _disagreements(market)
    for method in methods:
        result = derive_set(method, year or market.today.year + 1, market)
        if approved := approved_version(method, result.year, market):
            report.warnings.append(
                f"Version {approved.entry.version} of {approved.entry.method} {result.year} is "
                f"approved, and stays {approved.entry.status} whatever is supplied now."
            )
        report.sets.append(result)
        report.lacks += [gap for gap in result.lacks() if gap not in report.lacks]
        report.next_sets.append(
            {
                "method": method.name,
                "year": result.year,
                "status": result.status,
                "lacks": result.lacking(),
            }
        )
    return report


def _last_pulls(source: str, data: str) -> Pulls:
    """Return the record of the feeds that have one kind of data, or else of their publisher."""
    whole = pulls(source)
    own = [log for feed, log in whole.feeds.items() if data_of(feed) == data]
    if not own:
        return Pulls() if whole.feeds else whole
    return Pulls(
        min((log.last_pull for log in own if log.last_pull), default=None),
        max((log.last_failure for log in own if log.last_failure), default=None),
        " ".join(dict.fromkeys(log.failure for log in own if log.failure)),
    )


def _data_and_code(publisher: str, series: str) -> tuple[str, str]:
    """Return the row that a series is counted in, and its name within that row."""
    if publisher == "own":
        return "figures", series
    entry = entry_of(series)
    return (
        (entry.family.measure, entry.code) if entry else ("declared series", declared_key(series))
    )


def _ended_long_ago(last: str, today: date) -> bool:
    return Period(last).months()[-1] < Period.of(today.year - ENDED_AFTER_YEARS, today.month)


def _disagreements(market: Market) -> Iterable[str]:
    """Yield a warning where the ECB and the OECD disagree on yields that a stored set uses."""
    used: dict[str, set[Period]] = defaultdict(set)
    for name, year in market.version_log.sets():
        method = as_stored_under(
            market.version_log.applicable(name, year).entry, market.version_log
        )
        for figure in derive_set(method, year, market).figures():
            measure, _, country = figure.series.partition(".")
            if measure == "yield_pct" and figure.origin and figure.origin.file:
                used[country.upper()].add(figure.when)
    for country, months in sorted(used.items()):
        ecb, oecd = (market.monthly("yield", country, source) for source in ("ecb", "oecd"))
        months_in = Counter(month.year for month in months)
        periods = {month.whole_year() if months_in[month.year] == 12 else month for month in months}
        if details := disagreement(ecb, oecd, periods):
            yield f"The ECB and the OECD disagree on {country} {details}."


def _gaps(periods: list[str], monthly: bool, longest: int) -> str:
    """Describe the periods or January editions missing between the first period and the last."""
    first, last = Period(periods[0]), Period(periods[-1])
    if first.frequency == last.frequency == "daily":
        days = [date.fromisoformat(day) for day in periods if len(day) == len(first)]
        gaps = gaps_in(days, days[0], days[-1], longest)
        return ", ".join(gaps) if len(gaps) <= 3 else f"{len(gaps)} gaps, the last {gaps[-1]}"
    loaded = [Period(period) for period in periods]
    if monthly or first.frequency == "quarterly":
        expected = MonthSpan(first.months()[0], last.months()[0]).periods(first.frequency)
    else:
        expected = [Period.of(year) for year in range(loaded[0].year, loaded[-1].year + 1)]
        loaded = [period.whole_year() for period in loaded if period.is_year or period.month == 1]
    runs = [
        list(run) for present, run in groupby(expected, set(loaded).__contains__) if not present
    ]
    spans = [run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    if monthly and len(runs) > 3:
        return f"{sum(map(len, runs))} {UNITS[first.frequency]}s, the last {runs[-1][-1]}"
    return ", ".join(spans)


def _stale(title: str, series: dict[str, list[str]], market: Market) -> Iterable[str]:
    ends: dict[str, list[str]] = defaultdict(list)
    for code, months in series.items():
        if is_stale(months[-1], market.today):
            ends[months[-1]].append(code)
    if ends:
        details = (f"{' '.join(codes)} in {month}" for month, codes in sorted(ends.items()))
        yield f"{title} is stale, ending for {'; '.join(details)}."
