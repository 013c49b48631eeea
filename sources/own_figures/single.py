"""Parse any table of dates and values as one series, under the name that the user gives."""

import math
import re
from collections.abc import Sequence

from sources.errors import BadInput
from sources.own_figures.rows import as_parsed, dates_frame, observations_of
from sources.own_figures.stated import CONVERTED, index_base, stated_unit
from sources.own_figures.yields import YIELD
from sources.parsed import Parsed
from sources.tables import frequency, units, vocabulary
from sources.tables.choices import Choices, found_headings, option
from sources.tables.dated_grid import DatedGrid, dated_grid
from sources.tables.dates import SWAPPED, When, are_swapped_trading_days, when
from sources.tables.heading_units import FACTORS, scaled
from sources.tables.numbers import is_blank, number
from sources.tables.sheets import Cell, Sheet, read_sheets
from sources.tables.shown import as_shown
from sources.tables.table import HEADER_WITHIN, Table, text

PARTS = "year", "quarter", "month", "day"  # of a date that is spread over several columns
FEWEST_SPACED = 3  # evenly spaced months that make a series quarterly or yearly

Places = dict[str, int]  # the column of the date, or of each of its parts


def read_single(file: str, body: bytes, name: str, choices: Choices, how_often: str = "") -> Parsed:
    """Parse the file as the series `name`, whose frequency is `how_often` if the user gave it."""
    sheet, grid, places = _the_table(file, body, choices)
    table, column = grid.table, _value_column(grid, places, choices)
    if blank := sum(map(is_blank, table.cells(column))):
        table.notes.append(f"{table.where}: rows skipped as they have no value: {blank:,}.")
        table.keep([not is_blank(cell) for cell in table.cells(column)])
    table.check()
    moments = _dates(table, places, how_often)
    stated = stated_unit(sheet, table, column)
    values, unit = _values(table, column, name, stated)
    table.check()
    dates = [moment for moment in moments if moment]
    how_often = how_often or _frequency(table, places, dates)
    if how_often == "daily" and are_swapped_trading_days(moment.start for moment in dates):
        raise BadInput(f"{table.where}: {SWAPPED}.")
    if how_often == "quarterly" and name.startswith(YIELD):
        raise BadInput(f"{table.where}: it is quarterly, but the rules for {name} read months.")
    rows = dates_frame(dates, [False] * len(dates)).assign(
        series=name, value=values, source=index_base(sheet, table, column)
    )
    observations = observations_of(rows, how_often, table.complain)
    if len(table.problems) > len(dates) / 3 > 1:
        raise BadInput(
            f"{table.where}: {len(table.problems):,} rows repeat a {how_often} period with another "
            "value, so it may hold several series. Keep the rows of one."
        )
    table.check()
    parsed = as_parsed(observations, f"own figures of {name}")
    by_period = {frequency.period_text(m, how_often): x for m, x in zip(dates, values, strict=True)}
    parsed.notes = list(dict.fromkeys(table.notes))
    parsed.doubts = [f"{table.where}: {text}" for text in units.doubts_on_series(name, by_period)]
    if stated in CONVERTED and "_pct" not in name:
        parsed.warnings.append(
            f"{table.where}: its unit is {stated.replace('_', ' ')}, and {name} is not converted "
            "to per cent, as its name has no _pct."
        )
    span = " to ".join(dict.fromkeys([min(by_period), max(by_period)]))
    dated_by = " and ".join(_title(table, place) for place in places.values())
    if len(grid.above) > 1:  # the rows above the dates then hold titles, and not their heading
        dated_by = " and ".join(f"column {place + 1}" for place in places.values())
    count = "1 value" if len(by_period) == 1 else f"{len(by_period):,} values"
    parsed.taken_as = (
        f"{table.where}: taken as the {how_often} series {name}, {count} for {span}, {unit}, "
        f"from {_title(table, column)}, dated by {dated_by}."
    )
    return parsed


def _title(table: Table, place: int) -> str:
    title = table.titles[place] if place < len(table.titles) else ""
    if not title:
        return f"column {place + 1}"
    return f'"{title[:60]}…"' if len(title) > 60 else f'"{title}"'


def _the_table(file: str, body: bytes, choices: Choices) -> tuple[Sheet, DatedGrid, Places]:
    """Return the one sheet's table that has dates, and the columns that they are in."""
    found = []
    for sheet in read_sheets(file, body):
        places = _date_columns(sheet, choices)
        first = [places.get("date", places.get("year", 0))] if places else []
        if grid := dated_grid(as_shown(sheet, body), first, with_any_value=True):
            found.append((sheet, grid, places or {"date": _only_dates(grid)}))
    if len(found) > 1:
        names = " and ".join(f'"{sheet.name}"' for sheet, *_ in found)
        raise BadInput(f"{file}: the sheets {names} each hold a table of dates. Keep one.")
    if not found:
        raise BadInput(
            f"{file}: no column of dates was found. Say which it is with {option('date')}, or with "
            f"{option('year')} {option('month')}."
        )
    return found[0]


def _date_columns(sheet: Sheet, choices: Choices) -> Places:
    """Return the columns that the user chose, or else those headed as the parts of a date."""
    rows = [list(map(text, row)) for row in sheet.rows[:HEADER_WITHIN]]
    for titles in rows:
        chosen = {n: found[0] for n in ("date", *PARTS) if (found := choices.places(n, [], titles))}
        if chosen:
            for name in chosen:
                choices.mark_used(name, [], titles)
            return {"date": chosen["date"]} if "date" in chosen else _headed(titles) | chosen
    for titles in rows:
        headed = _headed(titles)
        if "date" in headed:
            break
        if "year" in headed and sum(map(bool, titles)) > 1:
            return headed
    return {}


def _headed(titles: Sequence[str]) -> Places:
    meanings = {vocabulary.meaning("series", title): place for place, title in enumerate(titles)}
    if "month" in meanings:
        meanings.pop("quarter", None)
    names = PARTS if "year" in meanings and "month" in meanings else ("date", *PARTS)
    return {name: meanings[name] for name in names if name in meanings}


def _only_dates(grid: DatedGrid) -> int:
    """Return the column of dates. Of several, it is the only one headed so, or the first of a pair.

    The ECB's portal writes each date twice, side by side.
    """
    table, dates = grid.table, grid.dates
    headed = [i for i in dates if vocabulary.meaning("series", table.titles[i]) == "date"]
    dates = headed or dates
    if len(dates) == 1 or (headed and dates == [dates[0], dates[0] + 1]):
        return dates[0]
    raise BadInput(
        f"{table.where}: {' and '.join(_title(table, place) for place in dates)} each hold dates. "
        f"Say which with {option('date')}, by its heading or as #{dates[0] + 1}."
    )


def _value_column(grid: DatedGrid, dates: Places, choices: Choices) -> int:
    table = grid.table
    for titles in table.titles, *reversed(grid.above):
        choices.mark_used("value", [], titles)
        if len(chosen := choices.places("value", [], titles)) == 1:
            return chosen[0]
    numeric = [
        place
        for place, title in enumerate(table.titles)
        if place not in dates.values() and vocabulary.meaning("series", title) in ("", "value")
        if _holds_numbers(table.cells(place))
    ]
    headed = [i for i in numeric if vocabulary.meaning("series", table.titles[i]) == "value"]
    if len(headed or numeric) == 1:
        return (headed or numeric)[0]
    if not numeric:
        raise BadInput(f"{table.where}: no column holds numbers. {found_headings(table.titles)}")
    several = ", ".join(f"#{place + 1} {_title(table, place)}" for place in numeric[:10])
    raise BadInput(
        f"{table.where}: several columns hold values: {several}. Say which with {option('value')}, "
        f"by its heading or as #{numeric[0] + 1}."
    )


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    def is_number(cell: Cell) -> bool:
        try:
            return not math.isnan(number(cell, "."))
        except ValueError:
            return isinstance(cell, str) and cell.replace(".", "").replace(",", "").isdecimal()

    filled = [cell for cell in cells if not is_blank(cell)]
    return 2 * sum(map(is_number, filled)) > len(filled)


def _dates(table: Table, places: Places, how_often: str) -> list[When | None]:
    written = table.texts(next(iter(places.values())))
    pairs = [re.fullmatch(r"(\d{4})[/-](\d\d)", cell) for cell in written]
    if pairs[1:] and all(pair and (int(pair[1]) + 1) % 100 == int(pair[2]) for pair in pairs):
        raise BadInput(
            f"{table.where}: {written[0]} and {written[1]} look like financial years. Give each "
            "the one calendar year that it is to count for."
        )
    if "date" in places:
        moments = table.dates(places["date"], monthly=how_often != "daily", quarters=True)
    else:
        cells = zip(*(table.texts(place) for place in places.values()), strict=True)
        moments = [_from_parts(dict(zip(places, parts, strict=True))) for parts in cells]
    for index, moment in enumerate(moments):
        if moment is None and table.lines[index] not in table.problems:
            cell = " ".join(text(table.cells(place)[index]) for place in places.values())
            table.complain(index, f'"{cell.strip()}" is not a date')
    return moments


def _from_parts(parts: dict[str, str]) -> When | None:
    parts = {name: re.sub(r"[.,]0*$", "", cell) for name, cell in parts.items()}  # as in 1.0
    try:
        if "quarter" in parts:
            return frequency.quarter(f"{parts['year']}-Q{parts['quarter'].upper().strip('QT')}")
        written = [parts["year"], *(parts[name] for name in ("month", "day") if name in parts)]
        return when(" ".join(written)) if all(written) else None
    except (KeyError, ValueError):
        return None


def _values(table: Table, column: int, name: str, unit: str) -> tuple[list[float], str]:
    """Return the values, in per cent if the name says so, and words for their unit."""
    words = unit.replace("_", " ")
    if "_pct" not in name:
        described = f"as written, in {words}" if unit else "as written"
        return table.numbers(column, amounts=True), described
    values = table.numbers(column)
    if unit in CONVERTED:
        converted = [scaled(value, FACTORS[unit][1]) for value in values]
        return converted, f"converted from {words} to per cent"
    return values, "in per cent"


def _frequency(table: Table, places: Places, dates: list[When]) -> str:
    """Tell the frequency from how the dates are written, or else from how they are spaced."""
    written = table.texts(places["date"]) if "date" in places else []
    if "quarter" in places or any(frequency.of_period(cell) == "quarterly" for cell in written):
        return "quarterly"
    if not any(moment.month for moment in dates):
        return "yearly"
    days = {moment for moment in dates if moment.day}
    if len(days) > len({moment[:2] for moment in days}):
        return "daily"
    spaced = frequency.coarser_than_monthly((moment.start for moment in dates), FEWEST_SPACED)
    if spaced == "half-yearly":
        raise BadInput(
            f"{table.where}: it is half-yearly, by its dates, which regwacc has no period for. To "
            "take each value as its month's, give --frequency monthly."
        )
    return spaced or "monthly"
