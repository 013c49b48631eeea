"""Parse irt_lt_mcby_m, Eurostat's copy of the ECB's yields, with countries in rows."""

import re

from sources.errors import BadInput
from sources.parsed import Parsed
from sources.rates.collect import summary_line
from sources.rates.columns import refuse_cut_off
from sources.rates.long import read_long
from sources.tables.choices import Choices
from sources.tables.sheets import Cell, Sheet
from sources.tables.table import HEADER_WITHIN, Table, text

CORNER = re.compile(r"\\time(_period)?$", re.I)  # as in freq,int_rt,geo\TIME_PERIOD
FLAGS = re.compile(r"\s*[a-z]{1,3}\s*$")  # after a value, as e for estimated


def refuse_eurostat_spreadsheet(sheet: Sheet) -> None:
    """Raise BadInput for a Data Browser export, which has labels in place of series codes."""
    top = " ".join(text(cell) for row in sheet.rows[:HEADER_WITHIN] for cell in row[:3])
    if re.search(r"\[ESTAT\]|\birt_lt_mcby|GEO \((Labels|Codes)\)", top):
        raise BadInput(
            f"{sheet.file}: it is Eurostat's spreadsheet, which we do not read. Download the "
            "table irt_lt_mcby_m from Eurostat as SDMX-CSV or TSV, with codes."
        )


def eurostat_header(sheet: Sheet) -> int | None:
    """Return the index of the header row of a Eurostat table, or None."""
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        if any(CORNER.search(text(cell)) for cell in row[:6]):
            return index
    return None


def read_eurostat(sheet: Sheet, header: int, choices: Choices | None = None) -> Parsed:
    """Reshape the monthly columns to one row per observation, and parse that long table."""
    refuse_cut_off(sheet)
    table = Table(sheet, header)
    table.check()
    first = 1 + next(i for i, title in enumerate(table.titles) if CORNER.search(title))
    names = CORNER.sub("", ",".join(table.titles[:first])).split(",")
    periods = sheet.rows[header][first:]
    rows: list[list[Cell]] = [[*names, "TIME_PERIOD", "OBS_VALUE"]]
    lines = [sheet.lines[header]]
    for row, line in zip(table.rows, table.lines, strict=True):
        codes = ",".join(map(text, row[:first])).split(",")
        for period, cell in zip(periods, row[first:], strict=False):
            rows.append([*codes, period, FLAGS.sub("", cell) if isinstance(cell, str) else cell])
            lines.append(line)
    parsed = read_long(Sheet(sheet.file, rows, lines, sheet.name, notes=table.notes), 0)
    parsed.taken_as = summary_line(sheet.where, parsed, "in per cent, from Eurostat's copy of them")
    return parsed
