"""Parse rate tables that have one row per observation."""

import re

from sources.catalogue.series import INTEREST
from sources.errors import BadInput
from sources.parsed import Parsed
from sources.rates.collect import (
    at_their_frequency,
    collect,
    deletion_notes,
    is_deletion,
    surviving_rows,
)
from sources.rates.columns import (
    dates_in,
    rates_in,
    refuse_cut_off,
    unit_of,
    unknown_countries,
    with_summary,
)
from sources.rates.series import DIMENSIONS, describe_series, from_dimensions
from sources.tables.choices import Choices, found_headings, option
from sources.tables.sheets import Sheet
from sources.tables.table import Table, find_header, heading

FEWEST_MARKED_MONTHLY = 4  # evenly spaced values that show a series marked monthly to be coarser


def long_header(sheet: Sheet) -> int | None:
    """Return the index of a long table's header row, or None.

    This matches the ECB's, the OECD's and Eurostat's APIs, the OECD Data Explorer, and the OECD's
    DP_LIVE and MEI_FIN files.
    """

    def fits(names: list[str]) -> bool:
        api = any(n.startswith("time_period") for n in names) and (
            any(n.startswith(("obs_value", "ref_area")) or n == "key" for n in names)
        )
        return api or {"location", "time", "value"} <= set(names)

    return find_header(sheet, fits)


def read_long(sheet: Sheet, header: int, choices: Choices | None = None) -> Parsed:
    """Parse the long table whose header is in row `header`."""
    refuse_cut_off(sheet)
    table = Table(sheet, header)
    # A label follows its code, either in the next column or after a colon. The code comes first.
    place = {
        heading(title.split(":")[0]): i for i, title in reversed(list(enumerate(table.titles)))
    }
    retired = "location" in place
    period, value = (
        _column(table, name, place.get(old if retired else new), new, choices or Choices())
        for name, old, new in (("period", "time", "time_period"), ("value", "value", "obs_value"))
    )
    names = ["key"] if "key" in place else [name for name in place if name in DIMENSIONS]
    if not names:
        raise BadInput(f'{sheet.where}: no column "KEY" or "REF_AREA" to tell the series by.')
    keys = list(zip(*(table.texts(place[name]) for name in names), strict=True))
    dimensions = {key: dict(zip(names, key, strict=True)) for key in dict.fromkeys(keys)}
    known = {key: from_dimensions(item) for key, item in dimensions.items()}
    series = [known[key] for key in keys]
    deletes = list(map(is_deletion, table.texts(place["action"]))) if "action" in place else []
    if any(deletes):
        survives = surviving_rows(keys, table.texts(period), deletes)
        series = [item if kept else None for item, kept in zip(series, survives, strict=True)]
    table.keep(series)
    families = {item: item.family for item in set(series) if item}
    _flag_other_units(table, place, [families[item].unit == INTEREST for item in series if item])
    months, values = dates_in(table, period, families.values()), rates_in(table, value)
    if table.problems:
        table.check()
    observations, others = at_their_frequency(
        list(zip(filter(None, series), months, values, strict=True)), FEWEST_MARKED_MONTHLY
    )
    unknown = [dimensions[key] for key, item in known.items() if item is None]
    others += map(describe_series, unknown)
    parsed = collect(sheet.where, observations, others, retired, sum(deletes))
    parsed.notes += [
        *unknown_countries(sheet.where, unknown),
        *deletion_notes(sheet.where, sum(deletes)),
    ]
    return with_summary(parsed, table, [value], [period])


def _column(
    table: Table, name: str, usual: int | None, usual_heading: str, choices: Choices
) -> int:
    chosen = choices.places(name, [usual_heading], table.titles)
    choices.mark_used(name, [usual_heading], table.titles)
    if place := [*chosen, *([] if usual is None else [usual])]:
        return place[0]
    raise BadInput(
        f'{table.where}: no column "{usual_heading.upper()}". {found_headings(table.titles)} '
        f"Say which it is with {option(name)}."
    )


def _flag_other_units(table: Table, place: dict[str, int], is_interest: list[bool]) -> None:
    powers = table.texts(place["unit_mult"]) if "unit_mult" in place else []
    multiplied = {power for power in set(powers) if not re.match(r"0([.,]0*)?(:|$)|$", power)}
    for index, power in enumerate(powers if multiplied else ()):
        if power in multiplied:
            table.complain(index, f"UNIT_MULT is {power}, so the value is not in per cent")
    units = table.texts(place["unit"]) if "unit" in place else []
    others = {unit for unit in set(units) if unit_of(unit) or unit.upper().startswith("PCCH")}
    for index, unit in enumerate(units if others else ()):
        if unit in others and (is_interest[index] or unit_of(unit)):
            table.complain(index, f"UNIT is {unit}, so the value is not a rate in per cent")
