"""Detect subtotal rows, which would otherwise count amounts twice."""

import math
from collections.abc import Iterable, Sequence
from functools import cache

from sources.tables import vocabulary
from sources.tables.numbers import decimal_mark, is_blank, number
from sources.tables.table import Table

ROUNDING = 1e-3  # relative tolerance between a total and the sum of its rounded rows
NO_LETTERS = bytes(code for code in range(128) if not chr(code).isalpha())


def skip_subtotals(table: Table, amount: str, labels: Sequence[str], figure: str) -> list[float]:
    """Remove subtotal rows from the table and return the `amount` of each remaining row.

    `labels` are the columns that may say "Total", and `figure` is a column that is often blank in a
    total. The word alone proves nothing: Total is a company, and a total station is a surveyor's
    tool.
    """
    amounts = table.numbers(amount, amounts=True)
    columns = [table.texts(name) for name in labels]
    columns += [table.texts(place) for place in table.unused() if place == 0]
    names = {cell for column in columns for cell in column}
    subjects = {cell: subject for cell in names if (subject := _subject(cell)) is not None}
    labelled = {i: cell for cells in columns for i, cell in enumerate(cells) if cell in subjects}
    details = [0 if i in labelled or math.isnan(x) else x for i, x in enumerate(amounts)]
    groups = {"", *map(vocabulary.key, names)} if labelled else set()
    has_no_figure = list(map(is_blank, table.cells(figure)))
    totals = set()
    for index, label in labelled.items():
        subject = subjects[label]
        looks_like_total = has_no_figure[index] or subject in groups or subject.isdigit()
        above, below = range(index - 1, -1, -1), range(index + 1, len(details))
        summed = max(
            rows_summed(amounts[index], (details[i] for i in side), ROUNDING)
            for side in (above, below)
        )
        if summed > 1 or (summed and looks_like_total):
            totals.add(index)
        elif looks_like_total:
            table.complain(
                index,
                f'"{label}" looks like a total, but not of the rows next to it; delete the row, '
                "or rename it if it is none",
            )
    if totals:
        table.notes.append(
            f"{table.where}: skipped as totals of other rows: {table.list_lines(totals)}."
        )
        table.keep([index not in totals for index in range(len(amounts))])
    kept = [value for index, value in enumerate(amounts) if index not in totals]
    _check_footer_totals(table, amount, kept)
    return kept


def _check_footer_totals(table: Table, amount: str, amounts: list[float]) -> None:
    """Warn if the rows do not add up to a footer's total, which suggests a missing row."""
    place, factor = table.headings.index(amount), float(table.factors.get(amount, 1))
    for line, row in table.footers.items():
        try:
            mark = decimal_mark([*table.cells(amount), row[place]])
            total = number(row[place], mark) * factor
        except (IndexError, ValueError):
            continue
        last_group = rows_summed(total, reversed(amounts), ROUNDING)
        if not (last_group or math.isnan(total + sum(amounts))):
            table.notes.append(
                f"Warning: {table.where}, line {line}: the total is {total:,.2f}, but the rows add "
                f"up to {sum(amounts):,.2f}. Is a row missing?"
            )


def sums_of_rows_above(amounts: Sequence[float]) -> dict[int, int]:
    """Find the amounts that equal the sum of two or more amounts directly above them.

    The result maps each such amount's index to the number of amounts summed.
    """
    counts, rows, so_far = {}, 0, 0
    rows_at = {0: 0}  # running sum in cents -> the number of rows in it
    for index, amount in enumerate(amounts):
        if not amount > 0 or not (cents := round(100 * amount)):  # NaN too
            continue
        before = rows_at.get(so_far - cents)
        if before is not None and rows - before > 1:
            counts[index] = rows - before
        rows, so_far = rows + 1, so_far + cents
        rows_at[so_far] = rows
    return counts


def rows_summed(total: float, amounts: Iterable[float], margin: float = 1e-9) -> int:
    """Return how many of the leading `amounts` add up to `total`, or 0 if none do."""
    so_far = 0.0
    for count, amount in enumerate(filter(None, amounts), 1):
        so_far += amount
        if math.isclose(so_far, total, rel_tol=margin):
            return count
        if not so_far < total:
            break
    return 0


@cache
def _totals() -> tuple[str, ...]:
    return tuple(vocabulary.known("totals"))


def _subject(label: str) -> str | None:
    """Return what a label such as "Total 2018" totals, or None if it has no word for total."""
    if label.isascii():  # fast path, as splitting every label into words slows a long register
        letters = label.encode().lower().translate(None, NO_LETTERS).decode()
        if not (letters.startswith(_totals()) or letters.endswith(_totals())):
            return None
    words, totals = vocabulary.words(label), vocabulary.known("totals")
    for length in 2, 1:
        if "".join(words[:length]) in totals:
            return "".join(words[length:])
        if "".join(words[-length:]) in totals:
            return "".join(words[:-length])
    return None
