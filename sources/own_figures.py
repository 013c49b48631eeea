"""Parse a user's own figures, which have one row per series and period."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import pandas as pd

from sources.errors import BadInput
from sources.parsed import PLACES, Parsed
from sources.tables import frequency, units, vocabulary
from sources.tables.choices import Choices
from sources.tables.dates import When
from sources.tables.named_columns import TableKind, best_header, read_named, taken_as
from sources.tables.numbers import is_blank
from sources.tables.sheets import Sheet
from sources.tables.table import Table, text

COLUMNS = {"series": (), "period": (), "value": (), "source": (), "warning": ()}
REQUIRED = ("series", "period", "value")
FIGURES = TableKind("own figures", "figures", COLUMNS, REQUIRED, units={"value": "per cent"})
FEWEST_QUARTERS, FEWEST_YEARS = 4, 3  # fewer values than this may just be individual months
ADVICE = (
    "Give every month, or a year's average with the year alone as its period. If they are single "
    'months, add a column "frequency" that says "monthly".'
)
PUBLICATION = re.compile(r"\w+ (report|bulletin|review|accounts)|rapport annuel", re.I)


def may_be_in(sheet: Sheet, choices: Choices) -> bool:
    """Return whether the sheet is missing at most one of the required columns."""
    return len(best_header(sheet, FIGURES, choices)[1]) <= 1


def nearest_headings(sheets: list[Sheet], choices: Choices) -> list[str]:
    """Return the likeliest header row of the first non-empty sheet, for error messages."""
    rows = [sheet.rows[best_header(sheet, FIGURES, choices)[0]] for sheet in sheets if sheet.rows]
    return list(map(text, rows[0])) if rows else []


def read(file: str, body: bytes, choices: Choices | None = None) -> Parsed:
    """Parse a file of own figures, validating their units and frequency."""
    table = read_named(file, body, FIGURES, choices)
    _skip_unfilled_rows(table)
    table.require(*REQUIRED)
    names, moments = table.texts("series"), table.dates("period", monthly=True)
    columns = zip(names, moments, table.numbers("value"), table.texts("source"), strict=True)
    rows: dict[tuple[str, str], tuple[float, str]] = {}
    for index, (series, moment, value, source) in enumerate(columns):
        if moment is None or math.isnan(value):
            continue
        series, value = series.lower(), round(value, PLACES)
        # A beta or a premium for a year is its January figure. A yield for a year is an average.
        yearly = not moment.month and series.startswith("yield_pct.")
        period = f"{moment.year}" if yearly else f"{moment.start:%Y-%m}"
        _flag_implausible(table, index, series, value, source)
        if rows.setdefault((series, period), (value, source))[0] != value:
            table.complain(index, f"{series} already has another value for {period}")
    table.check()
    doubts = _check_units(table.where, {key: value for key, (value, _) in rows.items()})
    doubts += check_frequency(table, moments)
    frame = pd.DataFrame(
        [(*key, *rest) for key, rest in rows.items()], columns=[*REQUIRED, "source"]
    )
    span = " to ".join(dict.fromkeys([frame["period"].min(), frame["period"].max()]))
    if not any("_pct" in series for series, _ in rows):
        table.units["value"] = "plain numbers"
    cells = dict.fromkeys(table.texts("warning"))
    warnings = [part.strip() for cell in cells for part in cell.split(" | ")]
    return Parsed(
        "figures",
        "own figures",
        frame,
        notes=table.notes,
        doubts=doubts,
        warnings=list(filter(None, warnings)),
        taken_as=taken_as(table, FIGURES, span),
    )


def _skip_unfilled_rows(table: Table) -> None:
    """Drop the rows that have no value, as in a partly filled template."""
    filled = [not is_blank(cell) for cell in table.cells("value")]
    if table.rows and not any(filled):
        raise BadInput(f"{table.where}: value is empty in every row, so there is nothing to load.")
    if empty := [index for index, has_value in enumerate(filled) if not has_value]:
        table.notes.append(f"{table.where}: skipped, as value is empty: {table.list_lines(empty)}.")
        table.keep(filled)


def _flag_implausible(table: Table, index: int, series: str, value: float, source: str) -> None:
    if table.factors["value"] != 1 and "_pct" not in series:
        table.complain(
            index, f"{series} is not a rate, but the heading says {table.units['value']}"
        )
    elif source.isdigit() and value.is_integer() and table.sheet.delimiter == ",":
        table.complain(index, f"{value:g},{source} looks like a decimal comma without quotes")
    elif "beta" in series and not -1 <= value <= 5:
        table.complain(index, f"{value:g} is not a plausible beta")
    elif "_pct" in series and not -5 <= value <= 100:
        table.complain(index, f"{value:g} is not plausible in per cent")
    elif (doubt := units.doubt(series, value)) and doubt.is_clear:
        table.complain(index, doubt.about(value))


def _check_units(where: str, values: dict[tuple[str, str], float]) -> list[str]:
    """Reject series that are clearly fractions and return warnings about suspect values.

    Only a long run of small values proves that a yield is given as a fraction.
    """
    by_series: dict[str, dict[str, float]] = defaultdict(dict)
    for (series, period), value in values.items():
        by_series[series][period] = value
    doubts = []
    for series, by_period in by_series.items():
        if units.are_fractions(series, by_period):
            raise BadInput(f"{where}: the values of {series} look like fractions; give per cent.")
        doubts += [f"{where}: {message}" for message in units.doubts_on(series, by_period)]
    return doubts


def check_frequency(table: Table, moments: list[When | None]) -> list[str]:
    """Reject yields that are clearly not monthly and return warnings about doubtful ones."""
    by_row = _frequencies_by_row(table)
    months: dict[str, dict[int, date]] = defaultdict(dict)
    for index, series in enumerate(map(str.lower, table.texts("series"))):
        moment = moments[index]
        if series.startswith("yield_pct.") and moment and moment.month:
            if by_row[index] not in ("", "monthly"):
                raise BadInput(
                    f"{table.where}, line {table.lines[index]}: {series} is {by_row[index]}, as "
                    f"the row says, and would be stored as monthly. {ADVICE}"
                )
            if not by_row[index]:
                months[series][index] = moment.start
    doubts, sources = [], table.texts("source")
    around = [*table.above, table.sheet.name, table.title_of("value"), table.title_of("period")]
    for series, days in months.items():
        for words in dict.fromkeys([*around, *(sources[index] for index in days)]):
            how_often = frequency.in_words(PUBLICATION.sub("", words))
            if _are_dated_as(how_often, days.values()):
                raise BadInput(
                    f'{table.where}: {series} is {how_often}, as the file says "{words[:60]}", and '
                    f"would be stored as monthly. {ADVICE}"
                )
        how_often = frequency.coarser_than_monthly(days.values(), FEWEST_YEARS)
        message = f"{table.where}: {series} is {how_often} by its dates"
        if how_often in ("quarterly", "half-yearly") and len(days) >= FEWEST_QUARTERS:
            raise BadInput(f"{message}, and would be stored as monthly. {ADVICE}")
        if how_often:
            doubts.append(f"{message}, and each value is taken as that one month's. {ADVICE}")
    return doubts


def _frequencies_by_row(table: Table) -> list[str]:
    """Return the frequency that each row states, or "" where it states none.

    It is read from a column headed as the frequency, or from a cell that names a period average.
    """
    frequencies = [""] * len(table.rows)
    for place, title in table.unused().items():
        is_frequency_column = vocabulary.mentions("row_words", "frequency", title)
        for index, cell in enumerate(map(text, table.cells(place))):
            if is_frequency_column or vocabulary.meaning("row_words", cell) == "period_average":
                frequencies[index] = frequencies[index] or _frequency_in(cell)
    return frequencies


def _frequency_in(cell: str) -> str:
    if cell.upper() == "M" or vocabulary.mentions("row_words", "monthly", cell):
        return "monthly"
    return frequency.CODES.get(cell.upper()) or frequency.in_words(cell) or (cell and f'"{cell}"')


def _are_dated_as(how_often: str, days: Iterable[date]) -> bool:
    """Return whether the dates are spaced as the frequency `how_often` implies.

    In a title, "annual" may describe the rate, so consecutive months take precedence over it.
    """
    step = next((months for months, name in frequency.STEPS.items() if name == how_often), 0)
    counted = {12 * day.year + day.month for day in days}
    return step > 0 and len({month % step for month in counted}) == 1
