"""The state of each source, and what next year's set is still missing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from regwacc.arguments import several
from regwacc.figures.notes import Kind, MissingFigure
from regwacc.figures.periods import Period, months_from
from regwacc.figures.tables import Records, Tabular
from regwacc.market.known import Market, open_market
from regwacc.market.rate_warnings import disagreement, is_stale
from regwacc.method.file import DEFAULT, load_method
from regwacc.method.model import Method
from regwacc.sets.choosing import MethodChoice
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored_names import as_stored_under
from warehouse import sets
from warehouse.home import home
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
class Status(Tabular):
    """A row a source and kind of data."""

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
    """Each source's coverage, and what the methods' sets for a year lack; by default next year."""
    chosen = [load_method(method) for method in several(methods) or [DEFAULT]]
    with open_market() as market:
        return status(market, chosen, year)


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
            found.warnings += _stale(
                f"{source.upper()} {'EURIBOR' if name == 'euribor' else name}", current, market
            )
    if market.lags_behind:
        found.warnings.insert(0, str(Kind.BEHIND_THE_ARCHIVE.note().text))
    found.warnings += _disagreements(market)
    for method in methods:
        result = derive_set(method, year or market.today.year + 1, market)
        found.sets.append(result)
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
    return last_month < Period.of(today.year - ENDED_AFTER_YEARS, today.month)


def _disagreements(market: Market) -> Iterable[str]:
    """Between the two publishers, in the years that a stored set uses."""
    used: dict[str, set[Period]] = defaultdict(set)
    for stored in sets.newest(market.connection):
        method = as_stored_under(stored.method, stored.definition)
        for figure in derive_set(method, stored.year, market).figures():
            measure, _, country = figure.series.partition(".")
            if measure == "yield_pct" and figure.origin and figure.origin.file:
                used[country.upper()].add(figure.when)
    for country, months in sorted(used.items()):
        ecb, oecd = (market.monthly("yield", country, source) for source in ("ecb", "oecd"))
        months_in = Counter(month.year for month in months)
        periods = {month.whole_year() if months_in[month.year] == 12 else month for month in months}
        if said := disagreement(ecb, oecd, periods):
            yield f"The ECB and the OECD disagree on {country} {said}."


def _gaps(periods: list[str], monthly: bool) -> str:
    """The months, or the Januaries, that are lacking between the first and the last."""
    there = [Period(period) for period in periods]
    if monthly:
        every = months_from(there[0], there[-1])
    else:
        every = [Period.of(year) for year in range(there[0].year, there[-1].year + 1)]
        there = [period.whole_year() for period in there if period.is_year or period.month == 1]
    runs = [list(run) for present, run in groupby(every, set(there).__contains__) if not present]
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
