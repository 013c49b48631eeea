"""Unit handling and messages that all layouts of rate tables share."""

from collections.abc import Iterable

from sources.catalogue.series import Family
from sources.errors import BadInput
from sources.parsed import Parsed
from sources.rates.collect import summary_line
from sources.rates.series import KEY, unknown_area
from sources.tables.dates import When
from sources.tables.heading_units import FACTORS, scaled, units_in_text
from sources.tables.numbers import fewest_places
from sources.tables.sheets import Sheet
from sources.tables.table import Table


def unit_of(title: str) -> str:
    """Return "basis_points" or "fraction" if a heading states that unit, or "" for per cent."""
    units = units_in_text(KEY.sub("", title)).units
    return next((unit for unit in units if unit in ("basis_points", "fraction")), "")


def dates_in(table: Table, column: int, families: Iterable[Family]) -> list[When | None]:
    """Return a column's dates, read as the frequencies of these families call for."""
    frequencies = {family.frequency for family in families}
    return table.dates(column, "daily" not in frequencies, quarters="quarterly" in frequencies)


def rates_in(table: Table, column: int) -> list[float]:
    """Return a column's values converted to per cent."""
    values = table.numbers(column)
    if unit := unit_of(table.titles[column]):
        return [scaled(value, FACTORS[unit][1]) for value in values]
    return values


def unknown_countries(where: str, series: list[dict[str, str]]) -> list[str]:
    """Return a note on the series whose country is unknown, if there are any."""
    areas = sorted(set(map(unknown_area, series)) - {""})
    note = f"{where}: not loaded, as the country is unknown: {', '.join(areas)}."
    return [note] if areas else []


def with_summary(parsed: Parsed, table: Table, columns: list[int], dates: list[int]) -> Parsed:
    """Add the table's notes, decimal places and summary line to `parsed`, and return it."""
    parsed.notes += dict.fromkeys(table.notes)
    units = dict.fromkeys(unit_of(table.titles[place]) or "per cent" for place in columns)
    if list(units) == ["per cent"]:
        parsed.fewest_places = fewest_places({cell for i in columns for cell in table.cells(i)})
    values = f'"{table.titles[columns[0]]}"'
    if KEY.search(values):
        values = "each series' column"
    by = dict.fromkeys(
        f'"{table.titles[i]}"' if table.titles[i] else f"column {i + 1}" for i in dates
    )
    read = f"in {' and '.join(units).replace('_', ' ')}, from {values}, dated by {' and '.join(by)}"
    parsed.taken_as = summary_line(table.where, parsed, read)
    return parsed


def refuse_cut_off(sheet: Sheet) -> None:
    """Raise BadInput if a text file ends in the middle of a data row."""
    if sheet.ends_mid_line and len(sheet.rows) > 2:
        last, before = sheet.rows[-1], [len(row) for row in sheet.rows[-20:-1] if row]
        a_remark = len(last) == 1 and (" " in last[0] or not last[0].strip())
        if before and len(last) < min(before) and not a_remark:
            line = sheet.lines[len(sheet.rows) - 1]
            raise BadInput(f"{sheet.where}: it is cut off in the middle of line {line}.")
