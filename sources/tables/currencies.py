"""Detect the currencies of a table's amounts from its headings, columns and cells."""

import re
from collections.abc import Mapping

from sources.errors import BadInput
from sources.tables import vocabulary
from sources.tables.choices import Choices, option
from sources.tables.heading_units import unit_in
from sources.tables.numbers import is_blank
from sources.tables.table import Table, text

SIGN = re.compile(r"[€$£]|eur|usd", re.I)  # currency signs that a number may carry
MOST_CURRENCIES = 30


def refuse_several(table: Table, by_heading: Mapping[str, str], choices: Choices) -> None:
    """Raise BadInput if the table's amounts are in more than one currency.

    `by_heading` maps each amount column to the currency in its heading, or to "" if it has none.
    """
    codes = set(by_heading.values()) - {""}
    for name in by_heading:
        written = " ".join(cell for cell in table.cells(name) if isinstance(cell, str))
        codes |= set(map(_code, set(SIGN.findall(written))))
    if len(codes) > 1:
        raise BadInput(
            f"{table.where}: its amounts are in {' and '.join(sorted(codes))}. Convert them to "
            "one currency."
        )
    # Beside "loan (EUR)", a currency column only gives each loan's original currency.
    if choices.is_absent("currency") or all(by_heading.values()):
        return
    for place, title in table.unused().items():
        if (used := _in_column(table, place)) and len(used | codes) > 1:
            raise BadInput(
                f'{table.where}: by the column "{title}", its amounts are in '
                f"{' and '.join(sorted(used | codes))}. Convert them to one currency. If they are "
                f"in one already, give {option('currency', '')}."
            )


def _code(written: str) -> str:
    return unit_in(vocabulary.words(written)).currency or written.upper()


def _in_column(table: Table, place: int) -> set[str]:
    """Return the currencies in a column, or an empty set if it is not a currency column."""
    cells = {cell for cell in set(table.cells(place)) if not is_blank(cell)}
    if len(cells) > MOST_CURRENCIES:
        return set()
    written = [cell for cell in map(text, cells) if re.search(r"[^\d\s.,-]", cell)]
    units = [unit_in(vocabulary.words(cell)) for cell in written]
    known = sum(bool(unit.currency) and not unit.unknown for unit in units)
    has_heading = vocabulary.mentions("row_words", "currency", table.titles[place])
    are_codes = known > 0 and all(len(cell) <= 4 for cell in written)
    return set(map(_code, written)) if has_heading or are_codes or known > 1 else set()
