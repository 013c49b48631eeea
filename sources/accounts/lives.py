"""Read assets' useful lives, which accounting systems may split into years and months."""

import math
import re
from collections.abc import Sequence

from sources.errors import BadInput
from sources.tables import vocabulary
from sources.tables.choices import Choices, option
from sources.tables.heading_units import unit_in
from sources.tables.named_columns import TableKind, name_of, unused_notes
from sources.tables.table import Table

YEARS_AND_PERIODS = re.compile(r"(\d{1,3}) ?/ ?(00\d|01[01])")  # SAP's 020/006


def read_lives(table: Table, kind: TableKind, choices: Choices) -> list[float]:
    """Return each asset's life in years, or NaN where it is blank."""
    place = table.headings.index("life_years")
    is_in_years = table.factors["life_years"] == 1
    for row, written in zip(table.rows, table.texts(place), strict=True):
        if is_in_years and (match := YEARS_AND_PERIODS.fullmatch(written)):
            row[place] = int(match[1]) + int(match[2]) / 12
            table.units["life_years"] = "years and months"
    lives = table.numbers("life_years")
    other = None if choices.is_absent("life_months") else _other_part(table, kind, is_in_years)
    if other is None:
        return lives
    parts = [value / 12 if is_in_years else value for value in table.numbers(other)]
    pairs = [(a, b) for a, b in zip(lives, parts, strict=True) if a > 0 and b > 0]
    if all(math.isclose(life, part, abs_tol=0.05) for life, part in pairs) and pairs:
        return [life if life > 0 else part for life, part in zip(lives, parts, strict=True)]
    titles = f'"{table.titles[place]}" and "{table.titles[other]}"'
    if any(min(pair) >= 1 for pair in pairs):
        raise BadInput(
            f"{table.where}: {titles} are neither the same lives nor their years and months. "
            f"Say which to take, as in {option('life_years', table.titles[place])} "
            f"{option('life_months', '')}."
        )
    outdated = unused_notes(table)
    table.headings[other] = "life_months"
    table.notes = [note for note in table.notes if note not in outdated] + unused_notes(table)
    table.units["life_years"] = f"years, as the sum of {titles}"
    return [_sum(pair) for pair in zip(lives, parts, strict=True)]


def _sum(parts: Sequence[float]) -> float:
    given = [part for part in parts if not math.isnan(part)]
    return sum(given) if given else math.nan


def _other_part(table: Table, kind: TableKind, is_in_years: bool) -> int | None:
    """Return the index of the months column that goes with a years column, or the reverse."""
    life_place = table.headings.index("life_years")
    for place, title in table.unused().items():
        words = vocabulary.words(title)
        unit = unit_in(words)
        has_months = "months" in unit.units or "m" in words
        is_life = name_of(title, kind) == "life_years"
        is_bare_unit = place == life_place + 1 and not unit.unknown and "months" in unit.units
        has_other_unit = has_months if is_in_years else "years" in unit.units
        if has_other_unit and (is_life or is_bare_unit):
            return place
    return None
