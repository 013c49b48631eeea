"""The appendix of observations: a year to a row, with daily ones as monthly means."""

import calendar
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from regwacc.figures.figure import Figure, mean, round_half_up
from regwacc.figures.periods import Period
from regwacc.figures.wording import listed
from regwacc.peers.groups import is_account
from regwacc.report.annex.model import Cell, Table, Value
from regwacc.report.annex.printing import MOST_PLACES, distinct, printed, text_of
from regwacc.sets.parameter_set import ParameterSet

SERIES_ACROSS = 6  # in a table of series that have one value a year
MOST_PLACES_OF_MONTHS = 3


def observation_tables(result: ParameterSet) -> Iterator[Table]:
    """Yield a table for each monthly, quarterly or daily series, and a few for all the others."""
    by_series: dict[str, list[Figure]] = defaultdict(list)
    for figure in result.figures():
        if figure.series and figure.period and figure.value is not None:
            by_series[figure.series].append(figure)
    yearly, single = {}, {}
    for series, figures in by_series.items():
        within_years = [figure for figure in figures if not figure.when.is_year]
        if len(figures) == 1:
            single[series] = figures[0]
        elif len({figure.when.year for figure in within_years}) < len(within_years):
            yield from _by_month(result, series, figures)
        else:
            yearly[series] = figures
    yield from _by_year(result, yearly)
    rows: list[list[Cell]] = [
        [result.reader.sentence(series), figure.period, _cell(figure, _places([figure]))]
        for series, figure in single.items()
    ]
    yield Table("Single observations", ["Series", "Period", "Value"], rows, [6, 1.3, 1.2])


def _places(figures: list[Figure], most: int = MOST_PLACES) -> int:
    """Return the places that the longest of these values has, as a file drops trailing zeros."""
    values = (printed(figure) or Decimal(0) for figure in figures)
    return min(most, max(0, *(-int(value.normalize().as_tuple().exponent) for value in values)))


def _cell(figure: Figure | None, places: int) -> Value:
    if figure is None or figure.value is None:
        return Value("")
    return Value(text_of(round_half_up(figure.value, places)))


def _by_month(result: ParameterSet, series: str, figures: list[Figure]) -> Iterator[Table]:
    """Yield a series' table, or one for each of its publishers if they share a period."""
    observed = [figure for figure in figures if not figure.when.is_year]
    by_publisher: dict[str, list[Figure]] = defaultdict(list)
    is_mixed = len({figure.period for figure in observed}) < len(observed)
    for figure in observed:
        by_publisher[figure.origin.publisher if is_mixed and figure.origin else ""].append(figure)
    years = {figure.when.year: figure for figure in figures if figure.when.is_year}
    for own in by_publisher.values():
        yield _grid(result.reader.sentence(series), own, {} if is_mixed else years)
    if is_mixed and years:
        yield from _by_year(result, {series: list(years.values())})


def _grid(title: str, figures: list[Figure], years: dict[int, Figure]) -> Table:
    frequencies = {figure.when.frequency for figure in figures}
    months: dict[Period, list[Figure]] = defaultdict(list)
    for figure in figures:
        months[figure.when.months_later(0)].append(figure)
    means = {month: mean(own) for month, own in months.items()}
    places = _places(list(means.values()), MOST_PLACES_OF_MONTHS)
    columns = {month: calendar.month_abbr[month] for month in range(1, 13)}
    if frequencies == {"quarterly"}:
        columns = {3 * quarter - 2: f"Q{quarter}" for quarter in range(1, 5)}
    rows: list[list[Cell]] = []
    for year in sorted({*years, *(month.year for month in means)}):
        cells = [_cell(means.get(Period.of(year, month)), places) for month in columns]
        cells += [_cell(years.get(year), MOST_PLACES_OF_MONTHS)] if years else []
        rows.append([str(year), *cells])
    publishers = distinct(f.origin.publisher for f in figures if f.origin)
    caption = f"{title} ({listed(publishers)})" if publishers else title
    if "daily" in frequencies:
        caption += f": the monthly means of {len(figures):,} days, each of which counts alike"
    headings = ["Year", *columns.values(), *(["Mean"] if years else [])]
    return Table(caption, headings, rows, [1] * len(headings), is_dense=True)


def _by_year(result: ParameterSet, by_series: dict[str, list[Figure]]) -> Iterator[Table]:
    """Yield tables with a column for each series, putting together those of the same months."""
    alike: dict[frozenset[int | None], list[str]] = defaultdict(list)
    for series, figures in by_series.items():
        alike[frozenset(figure.when.month for figure in figures)].append(series)
    for group in alike.values():
        tables = -(-len(group) // SERIES_ACROSS)
        across = -(-len(group) // tables)
        for names in (group[start : start + across] for start in range(0, len(group), across)):
            columns = [{figure.period: figure for figure in by_series[name]} for name in names]
            places = [_places(list(column.values())) for column in columns]
            rows: list[list[Cell]] = [
                [period, *(_cell(c.get(period), n) for c, n in zip(columns, places, strict=True))]
                for period in sorted({period for column in columns for period in column})
            ]
            titles = [result.reader.sentence(name) for name in names]
            kind = "The companies' accounts" if all(map(is_account, names)) else "Figures by year"
            caption = kind if names[1:] else titles[0]
            headings = ["Period", *(titles if names[1:] else ["Value"])]
            yield Table(caption, headings, rows, [1, *[1.5] * len(names)], is_dense=True)
