"""Parse a user's own figures, which have one row per series and period."""

from dataclasses import replace

import pandas as pd

from sources.errors import BadInput
from sources.own_figures.clean import read_clean
from sources.own_figures.rows import as_parsed, check_sizes, dates_frame, observations_of, span_of
from sources.own_figures.yields import YIELD, check_frequency
from sources.parsed import Parsed
from sources.tables import frequency
from sources.tables.choices import Choices
from sources.tables.dates import When
from sources.tables.named_columns import TableKind, best_header, read_named, taken_as
from sources.tables.numbers import is_blank
from sources.tables.sheets import Sheet
from sources.tables.table import Table, text

UNLEVERING = "unlevering_tax", "unlevering_debt_beta"  # of an asset beta; the tax is in per cent
COLUMNS = dict.fromkeys(("series", "period", "value", "source", "warning", *UNLEVERING), ())
REQUIRED = ("series", "period", "value")
FIGURES = TableKind(
    "own figures",
    "figures",
    COLUMNS,
    REQUIRED,
    units={"value": "per cent"},
    may_lack=["value", "source"],
)
MOST_NAMED = 5


class _NotClean(Exception):
    """A row has a problem, which the general reader can report by its line."""


def may_be_in(sheet: Sheet, choices: Choices) -> bool:
    """Return whether the sheet is missing at most one of the required columns."""
    return len(best_header(sheet, FIGURES, choices)[1]) <= 1


def nearest_headings(sheets: list[Sheet], choices: Choices) -> list[str]:
    """Return the likeliest header row of the first non-empty sheet, for error messages."""
    rows = [sheet.rows[best_header(sheet, FIGURES, choices)[0]] for sheet in sheets if sheet.rows]
    return list(map(text, rows[0])) if rows else []


def read(file: str, body: bytes, choices: Choices | None = None, how_often: str = "") -> Parsed:
    """Parse a file of own figures, validating their units and frequency.

    `how_often` is the frequency of all its series, if the user gave one.
    """
    table = read_named(file, body, FIGURES, choices)
    _skip_unfilled_rows(table)
    table.require(*REQUIRED)
    names = [name.lower() for name in table.texts("series")]
    moments = table.dates("period", monthly=how_often != "daily", quarters=True)
    quarters = [frequency.of_period(cell) == "quarterly" for cell in table.texts("period")]
    rows = dates_frame([moment or When(0) for moment in moments], quarters).assign(
        series=names, value=table.numbers("value"), source=table.texts("source")
    )
    rows = rows[(rows["year"] > 0) & rows["value"].notna()]
    if rows.empty:
        table.check()
    _flag_misread(table, rows)
    observations = observations_of(rows, how_often, table.complain)
    try:
        doubts = check_sizes(table.where, observations, table.complain)
    finally:  # a fault of one row comes before that of a whole series
        table.check()
    daily = set(observations["series"][observations["frequency"] == "daily"])
    if not how_often:
        doubts += check_frequency(table, moments, daily)
    cells = dict.fromkeys(table.texts("warning"))
    warnings = [part.strip() for cell in cells for part in cell.split(" | ")]
    parsed = _described(table, observations, doubts, len(table.rows))
    unleverings = _unleverings(table, observations)
    return replace(parsed, warnings=list(filter(None, warnings)), unleverings=unleverings)


def _unleverings(table: Table, observations: pd.DataFrame) -> list[tuple[str, str, float, float]]:
    """Return the series, period, tax rate and debt beta of each row that has the last two."""
    if not all(map(table.has, UNLEVERING)):
        return []
    columns = pd.DataFrame({name: table.numbers(name) for name in UNLEVERING})
    table.check()
    rows = observations[["series", "period"]].join(columns).dropna()
    return list(rows.itertuples(index=False, name=None))


def read_if_clean(file: str, body: bytes, how_often: str = "") -> Parsed | None:
    """Parse a clean CSV file quickly, as `read` would, or return None for any other file."""

    def complain(index: int, problem: str) -> None:
        raise _NotClean

    if (rows := read_clean(body)) is None:
        return None
    try:
        observations = observations_of(rows, how_often, complain)
        doubts = check_sizes(file, observations, complain)
    except (_NotClean, BadInput):
        return None
    if any(
        name.startswith(YIELD)
        for name in observations["series"][observations["frequency"] != "daily"].unique()
    ):
        return None  # their frequency is checked against all the words in the file
    start = b"\n".join(body.split(b"\n", 2)[:2])
    return _described(read_named(file, start, FIGURES), observations, doubts, len(rows))


def _described(table: Table, observations: pd.DataFrame, doubts: list[str], count: int) -> Parsed:
    parsed, names = as_parsed(observations), observations["series"]
    if not any("_pct" in series for series in names.unique()):
        table.units["value"] = "plain numbers"
    parsed.notes, parsed.doubts = table.notes, doubts
    parsed.taken_as = taken_as(table, FIGURES, span_of(observations), count)
    for how_often in "daily", "quarterly":
        if found := names[observations["frequency"] == how_often].unique().tolist():
            named = f"{len(found):,} series" if found[MOST_NAMED:] else ", ".join(found)
            parsed.notes.append(f"{table.where}: taken as {how_often}: {named}.")
    return parsed


def _skip_unfilled_rows(table: Table) -> None:
    """Drop the rows that have no value, as in a partly filled template."""
    filled = [not is_blank(cell) for cell in table.cells("value")]
    if table.rows and not any(filled):
        raise BadInput(f"{table.where}: value is empty in every row, so there is nothing to load.")
    if empty := [index for index, has_value in enumerate(filled) if not has_value]:
        table.notes.append(f"{table.where}: skipped, as value is empty: {table.list_lines(empty)}.")
        table.keep(filled)


def _flag_misread(table: Table, rows: pd.DataFrame) -> None:
    """Complain of rows that the file's layout gives another meaning than the user's."""
    columns = rows[["series", "value", "source", "is_quarter"]]
    for index, series, value, source, is_quarter in columns.itertuples():
        if table.factors["value"] != 1 and "_pct" not in series:
            unit = table.units["value"]
            table.complain(index, f"{series} is not a rate, but the heading says {unit}")
        elif source.isdigit() and value.is_integer() and table.sheet.delimiter == ",":
            table.complain(index, f"{value:g},{source} looks like a decimal comma without quotes")
        elif is_quarter and series.startswith(YIELD):
            table.complain(index, f"{series} is quarterly, but the rules for yields read months")
