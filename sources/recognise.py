"""Detect a file's kind from its content, and pass it to the right parser."""

import re
from itertools import islice

from sources.catalogue.names import declared_key
from sources.damodaran import betas, country_spreads, rating_spreads
from sources.damodaran.editions import Hints
from sources.errors import BadInput
from sources.http.pages import is_html
from sources.own_figures import long as own_figures
from sources.own_figures.single import read_single
from sources.parsed import Parsed
from sources.prices.importing import read_for_import
from sources.rates import layouts, messages
from sources.rates.declared import read_declared
from sources.rates.eurostat import refuse_eurostat_spreadsheet
from sources.rates.long import long_header
from sources.tables.choices import Choices, found_headings, option
from sources.tables.sheets import Sheet, read_sheets

KINDS = (
    "ECB, Eurostat or OECD rates, Damodaran's betas, country spreads or corporate spreads, "
    "or own figures with the columns series, period and value"
)


def parse(
    file: str, body: bytes, hints: Hints | None = None, choices: Choices | None = None
) -> Parsed:
    """Parse a file of market data or own figures, or raise BadInput if it is not recognised.

    `file` is the name used in messages. `choices` defaults to the columns given in `hints`.
    """
    hints = hints or Hints(file)
    choices = choices or Choices(hints.columns)
    if hints.prices:
        return read_for_import(file, body, choices, hints.series, hints.currency)
    if declared_key(hints.series):
        return read_declared(file, body, hints.series)
    if hints.series:
        return read_single(file, body, hints.series, choices, hints.frequency)
    if not choices.pairs and (clean := own_figures.read_if_clean(file, body, hints.frequency)):
        return clean
    if start := re.match(rb"[\xef\xbb\xbf\xff\xfe\0\s]*([<{])", body):
        if start[1] == b"{":
            return messages.read_json(file, body)
        if not is_html(body):
            return messages.read_xml(file, body)
    sheets: list[Sheet] = []
    first = "industry averages", *country_spreads.SHEETS, country_spreads.TAX_SHEET
    unread = read_sheets(file, body, first)
    for sheet in unread:
        for table in betas, country_spreads, rating_spreads:
            if (top := table.header(sheet)) is not None:
                parsed: Parsed = table.read(sheet, top, hints)
                if table is country_spreads:  # the sheet of tax rates is among the first few
                    country_spreads.add_tax_rates(parsed, [*sheets, *islice(unread, 2)])
                parsed.taken_as = (
                    f"{sheet.where}: taken as Damodaran's {parsed.title}, {len(parsed.frame)} rows."
                )
                return parsed
        sheets.append(sheet)
    return _parse_table(file, body, sheets, choices, hints.frequency)


def _parse_table(
    file: str, body: bytes, sheets: list[Sheet], choices: Choices, how_often: str
) -> Parsed:
    for sheet in sheets:
        if long_header(sheet) is None and own_figures.may_be_in(sheet, choices):
            return own_figures.read(file, body, choices, how_often)
        if layouts.holds_rates(sheet):
            return layouts.read_rates(sheets, body, choices)
    for sheet in sheets:
        refuse_eurostat_spreadsheet(sheet)
    titles = own_figures.nearest_headings(sheets, choices)
    raise BadInput(
        f"{file}: it is not a table that regwacc reads. It reads {KINDS}. {found_headings(titles)} "
        f"For own figures, {option('series')} and the like say which column is which. "
        "For a table of dates and values, give --as NAME, and for share prices --prices."
    )
