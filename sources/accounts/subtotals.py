"""Rows that add up other rows, and would count their amounts twice."""

import math
from collections.abc import Iterable, Sequence
from functools import cache

from sources.tables import vocabulary
from sources.tables.numbers import decimal_mark, is_blank, number
from sources.tables.table import Table

ROUNDING = 1e-3  # of a total, against the sum of its rounded rows
NAMED_LINES = 10
NO_LETTERS = bytes(code for code in range(128) if not chr(code).isalpha())


def skip_subtotals(table: Table, amount: str, labels: Sequence[str], figure: str) -> list[float]:
    """Take them out of the table, and give the `amount` of each row that stays.

    `labels` are the columns that may say "Total", and `figure` is one that a total often lacks.
    A word alone proves nothing: Total is a company, and a total station is a surveyor's tool.
    """
    amounts = table.numbers(amount, amounts=True)
    columns = [table.texts(name) for name in labels]
    columns += [table.texts(place) for place in table.unused() if place == 0]
    names = {cell for column in columns for cell in column}
    subjects = {cell: subject for cell in names if (subject := _subject(cell)) is not None}
    labelled = {i: cell for own in columns for i, cell in enumerate(own) if cell in subjects}
    details = [0 if i in labelled or math.isnan(x) else x for i, x in enumerate(amounts)]
    groups = {"", *map(vocabulary.key, names)} if labelled else set()
    lacks_figure = list(map(is_blank, table.cells(figure)))
    totals = set()
    for index, label in labelled.items():
        subject = subjects[label]
        is_a_total_by_look = lacks_figure[index] or subject in groups or subject.isdigit()
        above, below = range(index - 1, -1, -1), range(index + 1, len(details))
        summed = max(
            rows_summed(amounts[index], (details[i] for i in side), ROUNDING)
            for side in (above, below)
        )
        if summed > 1 or (summed and is_a_total_by_look):
            totals.add(index)
        elif is_a_total_by_look:
            table.complain(
                index,
                f'"{label}" looks like a total, but not of the rows next to it; delete the row, '
                "or rename it if it is none",
            )
    if totals:
        table.notes.append(
            f"{table.where}: skipped as totals of other rows: {lines_of(table, totals)}."
        )
        table.keep([index not in totals for index in range(len(amounts))])
    kept = [value for index, value in enumerate(amounts) if index not in totals]
    _hold_against_footers(table, amount, kept)
    return kept


def lines_of(table: Table, indexes: Iterable[int]) -> str:
    lines = [str(table.lines[index]) for index in sorted(indexes)]
    more = f" and {len(lines) - NAMED_LINES} more" if lines[NAMED_LINES:] else ""
    return f"line {', '.join(lines[:NAMED_LINES])}{more}"


def _hold_against_footers(table: Table, amount: str, amounts: list[float]) -> None:
    """A last row's total that the rows do not reach is how a lost row shows."""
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
    """By index, each amount that the two or more just above it add up to, and how many they are."""
    found, rows, so_far = {}, 0, 0
    rows_at = {0: 0}  # by each running sum in cents, the number of rows that make it
    for index, amount in enumerate(amounts):
        if not amount > 0 or not (cents := round(100 * amount)):  # NaN too
            continue
        before = rows_at.get(so_far - cents)
        if before is not None and rows - before > 1:
            found[index] = rows - before
        rows, so_far = rows + 1, so_far + cents
        rows_at[so_far] = rows
    return found


def rows_summed(total: float, amounts: Iterable[float], margin: float = 1e-9) -> int:
    """How many of the first `amounts` add up to `total`, or 0."""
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
    """What a label such as "Total 2018" is the total of. None if it has no word for a total."""
    if label.isascii():  # most are, and parting each into words would slow a long register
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
