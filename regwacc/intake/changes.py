"""Formatting of changed values for messages."""

from collections.abc import Sequence
from datetime import date

from warehouse.ledger import Change

SHOWN_CHANGES = 8


def listing(changes: Sequence[Change], rest_in: str = "", count: int = 0) -> list[str]:
    """Return one line for each of the largest changes.

    `rest_in` names the table with them all. `count` is their number, if only some are given.
    """
    lines, count = [], count or len(changes)
    for key, column, old, new in sorted(changes, key=_size, reverse=True)[:SHOWN_CHANGES]:
        what = " ".join(f"{part:%Y-%m}" if isinstance(part, date) else part for part in key)
        was, now = ("none" if value is None else value for value in (old, new))
        lines.append(f"  {what}, {column}: {was} -> {now}")
    if count > SHOWN_CHANGES:
        where = f"; all are in {rest_in}" if rest_in else ""
        lines.append(f"  and {count - SHOWN_CHANGES:,} more{where}")
    return lines


def _size(change: Change) -> float:
    if isinstance(change.old, float) and isinstance(change.new, float):
        return abs(change.new - change.old)
    return 0
