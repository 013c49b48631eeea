"""Decide which value is in force when two files give one for the same period."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, IntEnum, auto
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from warehouse.archive.contents import Records
from warehouse.archive.entries import Reading
from warehouse.layouts import LAYOUTS

Key = tuple[Any, ...]
Rank = tuple[int, datetime]  # a load's place in the order of loading
Values = tuple[Any, ...]


class Priority(IntEnum):
    """A file's authority for an edition; the higher one wins regardless of load order."""

    RELABELLED = 0  # the user gave it this edition, against the file's own date
    BACK_COLUMN = 1  # a later edition's copy, which is not always faithful
    OWN = 2


class Candidate(NamedTuple):
    """The values that one load proposes for one period."""

    load_id: int
    values: Values
    rank: Rank
    priority: Priority = Priority.OWN
    issued: date | None = None
    places: tuple[int | None, ...] = ()  # each value's decimals in its file; None if empty


class MergeResult(Enum):
    """The effect of a new candidate on the one in force."""

    NEW = auto()
    REVISES = auto()
    CONFIRMS = auto()  # the same values, from a file that ranks higher
    REPEATS = auto()
    ROUNDS = auto()  # the same values, with fewer decimals
    OUTRANKED = auto()


TAKES_EFFECT = (MergeResult.NEW, MergeResult.REVISES, MergeResult.CONFIRMS)


def merge_result(kind: str, old: Candidate | None, new: Candidate) -> MergeResult:
    """Return the effect of the candidate `new`, loaded after the one in force, `old`."""
    if old is None:
        return MergeResult.NEW
    old_rank, new_rank = _ranks(kind, old, new)
    if new.values == old.values:
        # Otherwise a file that ranks between the two would win or lose by the order of loading.
        return MergeResult.CONFIRMS if new_rank > old_rank else MergeResult.REPEATS
    # The user's own figure is not a copy: 1.1 after 1.14 is a correction.
    if kind != "figures" and new.priority <= old.priority and _is_rounded_copy(old, new):
        return MergeResult.ROUNDS
    return MergeResult.OUTRANKED if new_rank < old_rank else MergeResult.REVISES


def winner(kind: str, candidates: Sequence[Candidate]) -> Candidate | None:
    """Return the candidate in force after all are merged in order, or None if there are none."""
    in_force = None
    for candidate in sorted(candidates, key=attrgetter("rank", "load_id")):
        if merge_result(kind, in_force, candidate) in TAKES_EFFECT:
            in_force = candidate
    return in_force


def _ranks(kind: str, old: Candidate, new: Candidate) -> tuple[tuple[int, date], tuple[int, date]]:
    """Rank both candidates by priority and then by date of issue; the later load wins a tie."""
    days = old.issued or date.max, new.issued or date.max
    # Undated rates are as new as their download. An undated workbook may be of any age.
    if kind != "rates" and not (old.issued and new.issued):
        days = date.max, date.max
    return (old.priority, days[0]), (new.priority, days[1])


def _is_rounded_copy(old: Candidate, new: Candidate) -> bool:
    for was, now, places in zip(old.values, new.values, new.places, strict=True):
        if was == now or places is None:
            continue
        if not (isinstance(was, float) and isinstance(now, float)):
            return False
        if abs(Decimal(repr(was)) - Decimal(repr(now))) > Decimal(5).scaleb(-places - 1):
            return False
    return True


def candidates_of(
    reading: Reading, records: Records, load_id: int, rank: Rank
) -> dict[Key, Candidate]:
    """Return the candidates that a load's records propose, by key."""
    _, key_names, value_names = LAYOUTS[reading.kind]
    key_of = itemgetter(*key_names)
    rows: dict[Key, Values] = {key_of(r): tuple(map(r.get, value_names)) for r in records}
    # A rate's decimals are those of its series, and a workbook's those of its edition's column.
    group = slice(0, -1) if reading.kind == "rates" else slice(-1, None)
    grouped: dict[Key, list[Values]] = defaultdict(list)
    for key, values in rows.items():
        grouped[key[group]].append(values)
    places = {
        name: tuple(_places(column, reading.fewest_places) for column in zip(*part, strict=True))
        for name, part in grouped.items()
    }
    issued = None if reading.relabelled else reading.issued
    return {
        key: Candidate(
            load_id, values, rank, _priority(reading, key[-1]), issued, places[key[group]]
        )
        for key, values in rows.items()
    }


def _priority(reading: Reading, period: str) -> Priority:
    if reading.relabelled:
        return Priority.RELABELLED
    return Priority.BACK_COLUMN if period in reading.back_editions else Priority.OWN


def _places(column: Sequence[Any], fewest: int) -> int | None:
    """Return the most decimals of any value in a column; a whole number counts as having one."""
    values = set(column) - {None}
    if not values:
        return None
    exponents = (Decimal(repr(x)).as_tuple().exponent for x in values if isinstance(x, float))
    return max(1, fewest, *(-int(exponent) for exponent in exponents))
