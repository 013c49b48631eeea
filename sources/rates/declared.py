"""Parse a publisher's answer for a series that a method declares by its key."""

import pandas as pd

from sources.catalogue.names import declared_key, publisher_of, title_of
from sources.errors import BadInput
from sources.parsed import PLACES, Parsed
from sources.rates.collect import NAMED, as_parsed
from sources.rates.columns import refuse_cut_off
from sources.tables import frequency
from sources.tables.dates import When
from sources.tables.numbers import is_blank
from sources.tables.sheets import read_sheets
from sources.tables.table import Table


def read_declared(file: str, body: bytes, series: str) -> Parsed:
    """Parse an answer in SDMX-CSV, which must hold exactly one series."""
    sheet = next(read_sheets(file, body))
    refuse_cut_off(sheet)
    table = Table(sheet, 0)
    if not (table.has("time_period") and table.has("obs_value")):
        raise BadInput(f"{file}: the answer has no columns TIME_PERIOD and OBS_VALUE.")
    _refuse_several(table, series)
    table.keep([not is_blank(cell) for cell in table.cells("obs_value")])
    table.require("time_period")
    moments, values = table.dates("time_period", quarters=True), table.numbers("obs_value")
    table.check()
    how_often = _frequency(table, moments[0] or When(0))
    try:
        periods = [frequency.period_text(moment, how_often) for moment in moments if moment]
    except ValueError as error:
        raise BadInput(f"{file}: it is {how_often}, but one of its periods {error}.") from None
    if len(set(periods)) < len(periods):
        raise BadInput(f"{file}: it has two values for one period.")
    rows = pd.DataFrame({"period": periods, "value": [round(value, PLACES) for value in values]})
    about = {"publisher": publisher_of(series), "series": series, "frequency": how_often}
    parsed = as_parsed(title_of(series), rows.assign(**about, source="", measure="", code=""))
    parsed.taken_as = f"{file}: taken as {how_often}, {min(periods)} to {max(periods)}."
    if powers := set(table.texts("unit_mult")) - {"", "0"}:
        parsed.warnings.append(
            f"{file}: its UNIT_MULT is {', '.join(sorted(powers))}, and its values are taken as "
            "written, without that power of ten."
        )
    return parsed


def _refuse_several(table: Table, series: str) -> None:
    """Raise BadInput if the dimensions, which stand before the period, show several series."""
    # The first column is the ECB's whole key, or the OECD's flow.
    places = [0] if table.has("key") else range(1, table.headings.index("time_period"))
    keys = sorted(set(map(".".join, zip(*map(table.texts, places), strict=True))))
    if len(keys) > 1:
        more = " and more" if keys[NAMED:] else ""
        raise BadInput(
            f"The key {declared_key(series)} matches {len(keys)} series: "
            f"{', '.join(keys[:NAMED])}{more}. Give the key of one."
        )


def _frequency(table: Table, first: When) -> str:
    if frequency.of_period(table.texts("time_period")[0]):
        return "quarterly"
    return "daily" if first.day else "monthly" if first.month else "yearly"
