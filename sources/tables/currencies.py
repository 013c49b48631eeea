"""The currencies that a table's amounts are in, by its headings, a column of them or its cells."""

import re
from collections.abc import Mapping

from sources.errors import BadInput
from sources.tables import vocabulary
from sources.tables.choices import Choices, option
from sources.tables.heading_units import unit_in
from sources.tables.numbers import is_blank
from sources.tables.table import Table, text

SIGN = re.compile(r"[€$£]|eur|usd", re.I)  # those that a number may carry
MOST_CURRENCIES = 30


def refuse_several(table: Table, by_heading: Mapping[str, str], choices: Choices) -> None:
    """`by_heading` has each column of amounts, with its heading's currency if it names one."""
    found = set(by_heading.values()) - {""}
    for name in by_heading:
        written = " ".join(cell for cell in table.cells(name) if isinstance(cell, str))
        found |= set(map(_code, set(SIGN.findall(written))))
    if len(found) > 1:
        raise BadInput(
            f"{table.where}: its amounts are in {' and '.join(sorted(found))}. Bring them to "
            "one currency."
        )
    # Beside "loan (EUR)", such a column tells what each loan was taken in.
    if choices.denies("currency") or all(by_heading.values()):
        return
    for place, title in table.unused().items():
        if (own := _in_column(table, place)) and len(own | found) > 1:
            raise BadInput(
                f'{table.where}: by the column "{title}", its amounts are in '
                f"{' and '.join(sorted(own | found))}. Bring them to one currency. If they are in "
                f"one already, give {option('currency', '')}."
            )


def _code(written: str) -> str:
    return unit_in(vocabulary.words(written)).currency or written.upper()


def _in_column(table: Table, place: int) -> set[str]:
    """Nothing for a column that is not of currencies."""
    cells = {cell for cell in set(table.cells(place)) if not is_blank(cell)}
    if len(cells) > MOST_CURRENCIES:
        return set()
    written = [cell for cell in map(text, cells) if re.search(r"[^\d\s.,-]", cell)]
    units = [unit_in(vocabulary.words(cell)) for cell in written]
    known = sum(bool(unit.currency) and not unit.unknown for unit in units)
    is_headed_so = vocabulary.mentions("row_words", "currency", table.titles[place])
    are_codes = known > 0 and all(len(cell) <= 4 for cell in written)
    return set(map(_code, written)) if is_headed_so or are_codes or known > 1 else set()
