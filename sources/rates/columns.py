"""What the tables of rates share: their units, and what is said of them."""

from sources.errors import BadInput
from sources.parsed import Parsed
from sources.rates.collect import in_a_line
from sources.rates.series import KEY, unknown_area
from sources.tables.heading_units import FACTORS, scaled, spelt_out_in
from sources.tables.numbers import fewest_places
from sources.tables.sheets import Sheet
from sources.tables.table import Table

MOST_PROBLEMS = 10


def unit_of(title: str) -> str:
    """Basis points or a fraction, and nothing for per cent."""
    units = spelt_out_in(KEY.sub("", title)).units
    return next((unit for unit in units if unit in ("basis_points", "fraction")), "")


def rates_in(table: Table, column: int) -> list[float]:
    values = table.numbers(column)
    if unit := unit_of(table.titles[column]):
        return [scaled(value, FACTORS[unit][1]) for value in values]
    return values


def unknown_countries(where: str, series: list[dict[str, str]]) -> list[str]:
    areas = sorted(set(map(unknown_area, series)) - {""})
    return (
        [f"{where}: not loaded, as we know no such country: {', '.join(areas)}."] if areas else []
    )


def completed(parsed: Parsed, table: Table, columns: list[int], dates: list[int]) -> Parsed:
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
    parsed.taken_as = in_a_line(table.where, parsed, read)
    return parsed


def refuse_cut_off(sheet: Sheet) -> None:
    if sheet.ends_mid_line and len(sheet.rows) > 2:
        last, before = sheet.rows[-1], [len(row) for row in sheet.rows[-20:-1] if row]
        a_remark = len(last) == 1 and (" " in last[0] or not last[0].strip())
        if before and len(last) < min(before) and not a_remark:
            line = sheet.lines[len(sheet.rows) - 1]
            raise BadInput(f"{sheet.where}: it is cut off in the middle of line {line}.")
