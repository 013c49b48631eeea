"""The state of each source, and what next year's set still lacks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from regwacc.derivation import derive_set
from regwacc.figure import Lack
from regwacc.market import BEHIND, Market
from regwacc.method import Method
from regwacc.stored_names import as_stored_under
from regwacc.yields import disagreement, is_stale
from warehouse import sets
from warehouse.pulls import pulls

COVERAGE = """
SELECT source, measure, code, list(strftime(month, '%Y-%m'))
    FROM rates_as_of('infinity') GROUP BY ALL
UNION ALL SELECT 'damodaran', 'betas', region, list(DISTINCT strftime(edition, '%Y-%m'))
    FROM industry_betas GROUP BY ALL
UNION ALL SELECT 'damodaran', 'country spreads', '', list(DISTINCT strftime(edition, '%Y-%m'))
    FROM country_spreads GROUP BY ALL
UNION ALL SELECT 'damodaran', 'corporate spreads', '', list(DISTINCT strftime(edition, '%Y-%m'))
    FROM rating_spreads GROUP BY ALL
UNION ALL SELECT 'own', 'figures', series, list(period) FROM own_figures GROUP BY ALL
ORDER BY 1, 2, 3
"""
ENDED_AFTER_YEARS = 2  # a series with no new value for so long is closed, and not stale
EXPECTED = {
    "ecb": ["yield", "euribor", "loan"],
    "oecd": ["yield"],
    "damodaran": ["betas", "country spreads", "corporate spreads"],
}


@dataclass
class Status:
    rows: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    next_sets: list[dict[str, Any]] = field(default_factory=list)
    lacks: list[Lack] = field(default_factory=list)


def status(market: Market, methods: Sequence[Method], year: int | None = None) -> Status:
    covered: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(dict)
    for source, names in EXPECTED.items():
        covered.update({(source, name): {} for name in names})
    for source, name, code, periods in (
        market.connection.execute(COVERAGE).fetchall() if market.connection else []
    ):
        if periods:
            covered[source, name][code] = sorted(periods)
    found = Status()
    for (source, name), series in covered.items():
        log, monthly = pulls(source), source in ("ecb", "oecd")
        current = {
            code: periods
            for code, periods in series.items()
            if not (monthly and _ended_long_ago(periods[-1], market.today))
        }
        gaps = {code: _gaps(periods, monthly) for code, periods in current.items()}
        found.rows.append(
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
            found.warnings += _stale(f"{source.upper()} {name}", current, market)
    if market.lags_behind:
        found.warnings.insert(0, BEHIND)
    found.warnings += _disagreements(market)
    for method in methods:
        result = derive_set(method, year or market.today.year + 1, market)
        found.lacks += [lack for lack in result.lacks() if lack not in found.lacks]
        found.next_sets.append(
            {
                "method": method.name,
                "year": result.year,
                "status": result.status,
                "lacks": result.lacking(),
            }
        )
    return found


def _ended_long_ago(last_month: str, today: date) -> bool:
    return last_month < f"{today.year - ENDED_AFTER_YEARS}-{today.month:02}"


def _disagreements(market: Market) -> Iterable[str]:
    """Between the two publishers, in the years that a stored set uses."""
    used: dict[str, set[str]] = defaultdict(set)
    for stored in sets.newest(market.connection):
        method = as_stored_under(stored.method, stored.definition)
        for figure in derive_set(method, stored.year, market).figures():
            measure, _, country = figure.series.partition(".")
            if measure == "yield_pct" and figure.origin and figure.origin.file:
                used[country.upper()].add(figure.period)
    for country, months in sorted(used.items()):
        ecb, oecd = (market.monthly("yield", country, source) for source in ("ecb", "oecd"))
        months_in = Counter(month[:4] for month in months)
        periods = {month[:4] if months_in[month[:4]] == 12 else month for month in months}
        if said := disagreement(ecb, oecd, periods):
            yield f"The ECB and the OECD disagree on {country} {said}."


def _gaps(periods: list[str], monthly: bool) -> str:
    """The months, or the Januaries, that are lacking between the first and the last."""
    years = range(int(periods[0][:4]), int(periods[-1][:4]) + 1)
    if monthly:
        every = [f"{year}-{month:02}" for year in years for month in range(1, 13)]
        every, there = every[every.index(periods[0]) : every.index(periods[-1]) + 1], set(periods)
    else:
        every, there = list(map(str, years)), {p[:4] for p in periods if p[4:] in ("", "-01")}
    runs = [list(run) for present, run in groupby(every, there.__contains__) if not present]
    spans = [run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    if monthly and len(runs) > 3:
        return f"{sum(map(len, runs))} months, the last {runs[-1][-1]}"
    return ", ".join(spans)


def _stale(title: str, series: dict[str, list[str]], market: Market) -> Iterable[str]:
    ends: dict[str, list[str]] = defaultdict(list)
    for code, months in series.items():
        if is_stale(months[-1], market.today):
            ends[months[-1]].append(code)
    if ends:
        said = (f"{' '.join(codes)} in {month}" for month, codes in sorted(ends.items()))
        yield f"{title} is stale, ending for {'; '.join(said)}."
