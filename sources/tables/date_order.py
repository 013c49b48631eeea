"""Find a table's one order of day and month."""

from collections.abc import Sequence

from sources.tables.dates import Order, day_order, two_way_parts
from sources.tables.numbers import is_blank
from sources.tables.sheets import Cell


def order_in_table(
    own: set[Cell], columns: Sequence[set[Cell]], are_used: Sequence[bool], monthly: bool
) -> tuple[Order, int | None]:
    """Return the order for the cells `own`, and the place of an unused column if that shows it.

    The columns that are used are asked first, so that another cannot make the file fail.
    """
    showing = [place for place, cells in enumerate(columns) if _shows_an_order(cells)]
    used = own.union(*(columns[place] for place in showing if are_used[place]))
    if any(max(pair) > 12 for pair in two_way_parts(used)):
        return day_order(used), None
    order = day_order(own.union(*(columns[place] for place in showing)), monthly and not showing)
    return order, showing[0] if order and showing else None


def _shows_an_order(cells: set[Cell]) -> bool:
    """Return whether a column holds only dates like 01/02/2024, and one with a day above 12."""
    pairs = [pair for pair in two_way_parts(cells) if min(pair) <= 12 and max(pair) <= 31]
    filled = sum(not is_blank(cell) for cell in cells)
    return len(pairs) == filled and any(max(pair) > 12 for pair in pairs)
