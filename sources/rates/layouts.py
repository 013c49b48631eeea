"""The two shapes that rates take in a table: a row an observation, or a column a series."""

import re

from sources.errors import BadInput
from sources.numbers import fewest_places
from sources.parsed import Parsed
from sources.rates.collect import Observation, collect
from sources.rates.series import DIMENSIONS, KEY, from_dimensions, from_key, unknown_area
from sources.sheets import Sheet
from sources.table import HEADER_WITHIN, Table, find_header, heading, text

MOST_PROBLEMS = 10


def long_header(sheet: Sheet) -> int | None:
    """Both APIs, the OECD Data Explorer, and the OECD's DP_LIVE and MEI_FIN."""

    def fits(names: list[str]) -> bool:
        api = any(n.startswith("time_period") for n in names) and (
            any(n.startswith(("obs_value", "ref_area")) or n == "key" for n in names)
        )
        return api or {"location", "time", "value"} <= set(names)

    return find_header(sheet, fits)


def wide_header(sheet: Sheet) -> int | None:
    """The ECB Data Portal, the ECB's old warehouse, and FRED."""
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        if any(KEY.search(cell) and "://" not in cell for cell in map(text, row[1:])) or (
            row and KEY.search(text(row[0])) and any("date" in heading(cell) for cell in row[1:])
        ):
            return index
    return None


def read_long(sheet: Sheet, header: int) -> Parsed:
    _refuse_cut_off(sheet)
    table = Table(sheet, header)
    # A label follows its code, either in the next column or after a colon. The code comes first.
    place = {
        heading(title.split(":")[0]): i for i, title in reversed(list(enumerate(table.titles)))
    }
    retired = "location" in place
    period, value = ("time", "value") if retired else ("time_period", "obs_value")
    for name in period, value:
        if name not in place:
            raise BadInput(f'{sheet.where}: no column "{name.upper()}".')
    names = ["key"] if "key" in place else [name for name in place if name in DIMENSIONS]
    if not names:
        raise BadInput(f'{sheet.where}: no column "KEY" or "REF_AREA" to tell the series by.')
    keys = list(zip(*(table.texts(place[name]) for name in names), strict=True))
    known = {key: from_dimensions(dict(zip(names, key, strict=True))) for key in set(keys)}
    series = [known[key] for key in keys]
    table.keep(series)
    powers = table.texts(place["unit_mult"]) if "unit_mult" in place else []
    if scaled := {power for power in set(powers) if not re.match(r"0([.,]0*)?(:|$)|$", power)}:
        for index, power in enumerate(powers):
            if power in scaled:
                table.complain(index, f"UNIT_MULT is {power}, so the value is not in per cent")
    months, values = table.dates(place[period], monthly=True), table.numbers(place[value])
    if table.problems:
        table.check(MOST_PROBLEMS)
    others = sum(found is None for found in known.values())
    observations = zip(filter(None, series), months, values, strict=True)
    parsed = collect(sheet.where, observations, others, retired)
    parsed.notes += _unknown_countries(
        sheet.where, [k for k, s in known.items() if s is None], names
    )
    return _completed(parsed, table, [place[value]])


def read_wide(sheet: Sheet, header: int) -> Parsed:
    _refuse_cut_off(sheet)
    titles = [text(cell) for cell in sheet.rows[header]]
    keys = {i: match[0] for i, title in enumerate(titles) if (match := KEY.search(title))}
    dated = [i for i, title in enumerate(titles) if re.search("date|period", title, re.I)]
    period = next((i for i in dated if i not in keys), max(min(keys) - 1, 0))
    # The old warehouse puts lines of names and units between the keys and the values.
    above = [text(row[period]) if period < len(row) else "" for row in sheet.rows[header + 1 :][:8]]
    skip = next((i for i, cell in enumerate(above) if re.search(r"\d", cell)), 0)
    retired = any(cell.lower().startswith(("period\\unit", "collection")) for cell in above[:skip])
    table = Table(sheet, header, skip)
    months = table.dates(period, monthly=True)
    ours = {i: series for i, key in keys.items() if (series := from_key(key))}
    observations: list[Observation] = []
    for column, series in ours.items():
        values = table.numbers(column)
        observations += [(series, *pair) for pair in zip(months, values, strict=True)]
    table.check(MOST_PROBLEMS)
    parsed = collect(sheet.where, observations, len(keys) - len(ours), retired)
    parsed.notes += _unknown_countries(sheet.where, [(key,) for key in keys.values()], ["key"])
    return _completed(parsed, table, list(ours))


def _unknown_countries(where: str, keys: list[tuple[str, ...]], names: list[str]) -> list[str]:
    areas = sorted({unknown_area(dict(zip(names, key, strict=True))) for key in keys} - {""})
    return (
        [f"{where}: not loaded, as we know no such country: {', '.join(areas)}."] if areas else []
    )


def _completed(parsed: Parsed, table: Table, columns: list[int]) -> Parsed:
    parsed.notes += table.notes
    parsed.fewest_places = fewest_places({cell for i in columns for cell in table.cells(i)})
    return parsed


def _refuse_cut_off(sheet: Sheet) -> None:
    if sheet.ends_mid_line and len(sheet.rows) > 2:
        last, before = sheet.rows[-1], [len(row) for row in sheet.rows[-20:-1] if row]
        a_remark = len(last) == 1 and (" " in last[0] or not last[0].strip())
        if before and len(last) < min(before) and not a_remark:
            line = sheet.lines[len(sheet.rows) - 1]
            raise BadInput(f"{sheet.where}: it is cut off in the middle of line {line}.")
