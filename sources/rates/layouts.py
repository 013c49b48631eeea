"""Detect the layout of a rate table, and read every such sheet of a workbook."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from sources.errors import BadInput, NoMonthlyRates
from sources.parsed import Parsed
from sources.rates.collect import as_parsed
from sources.rates.eurostat import eurostat_header, read_eurostat
from sources.rates.long import long_header, read_long
from sources.rates.wide import read_wide, wide_header
from sources.tables.choices import Choices
from sources.tables.sheets import Sheet
from sources.tables.shown import as_shown

SHAPES = ((eurostat_header, read_eurostat), (long_header, read_long), (wide_header, read_wide))


def holds_rates(sheet: Sheet) -> bool:
    """Return whether the sheet has a rate table in any known layout."""
    return any(header(sheet) is not None for header, _ in SHAPES)


def read_rates(sheets: Sequence[Sheet], body: bytes, choices: Choices) -> Parsed:
    """Read and merge the sheets that hold rates, of which there must be at least one."""
    parts, refusals = [], []
    for sheet in filter(holds_rates, sheets):
        top, read = next(
            (top, read) for header, read in SHAPES if (top := header(sheet)) is not None
        )
        try:
            parts.append(read(as_shown(sheet, body), top, choices))
        except NoMonthlyRates as error:
            refusals.append(error)
    if not parts:
        raise refusals[0]
    parsed = parts[0] if len(parts) == 1 else _merged(sheets[0].file, parts)
    parsed.notes += [f"{error} That sheet is not used." for error in refusals]
    if unused := [f'"{sheet.name}"' for sheet in sheets if sheet.rows and not holds_rates(sheet)]:
        parsed.notes.append(f"{sheets[0].file}: sheets not used: {', '.join(unused)}.")
    return parsed


def _merged(file: str, parts: list[Parsed]) -> Parsed:
    table = pd.concat([part.table for part in parts]).drop_duplicates()
    for clash in table[table.duplicated(["series", "period"])].itertuples():
        raise BadInput(
            f"{file}: two sheets give {clash.code or clash.series} different values for "
            f"{clash.period}."
        )
    issued = [part.issued for part in parts if part.issued]
    titles = dict.fromkeys(title for part in parts for title in part.title.split(", "))
    return replace(
        as_parsed(", ".join(titles), table),
        issued=max(issued) if len(issued) == len(parts) else None,
        notes=[note for part in parts for note in part.notes],
        doubts=[doubt for part in parts for doubt in part.doubts],
        fewest_places=min(part.fewest_places for part in parts),
        taken_as="\n".join(part.taken_as for part in parts),
    )
