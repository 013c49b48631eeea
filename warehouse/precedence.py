"""The SQL that decides which value is in force when two files give one for the same period.

A candidate is a struct of one load's values for one key, with what ranks that load. `kept` is the
candidate in force, and `offered` is one that was loaded after it.
"""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from warehouse.archive.entries import Reading
from warehouse.layouts import TABLES

Rank = tuple[int, datetime]  # a load's place in the order of loading

# What an offered candidate does to the kept one:
#   revises    it has other values, and takes its place
#   confirms   it has the same values, and takes its place, as its file counts for more
#   repeats    it has the same values
#   rounds     it has the same values with fewer decimals
#   outranked  it has other values, but its file counts for less
TAKES_EFFECT = ("revises", "confirms")
USERS_OWN = ("figures", "prices")  # never a rounded copy: 1.1 after 1.14 is a correction

STANDINGS = """(SELECT unnest($standings::STRUCT(
    load_id INTEGER, position INTEGER, issued DATE, received DATE, relabelled BOOLEAN,
    back_editions VARCHAR[], fewest_places INTEGER)[], max_depth := 2))"""


class Standing(NamedTuple):
    """What decides how a load's values rank against those of other loads."""

    reading: Reading
    rank: Rank
    received: date  # the day on which its file arrived


def standings(loads: Mapping[int, Standing]) -> list[dict[str, Any]]:
    """Return the value of the parameter `$standings`."""
    in_order = sorted(loads, key=lambda load_id: (loads[load_id].rank, load_id))
    rows = []
    for position, load_id in enumerate(in_order):
        reading, _, received = loads[load_id]
        issued = None if reading.relabelled else reading.issued
        # Undated rates are as new as their download. An undated workbook may be of any age, so its
        # date is null, and is neither earlier nor later than another.
        if reading.kind == "rates":
            issued = issued or date(9999, 1, 1)
        rows.append(
            {
                "load_id": load_id,
                "position": position,
                "issued": issued,
                "received": received,
                "relabelled": reading.relabelled,
                "back_editions": list(reading.back_editions),
                "fewest_places": reading.fewest_places,
            }
        )
    return rows


def group_column(kind: str) -> str:
    """Return the column whose rows share their number of decimals: the series or the edition."""
    return "series" if "series" in TABLES[kind].keys else "edition"


def candidate(kind: str, types: Mapping[str, str], with_places: bool = True) -> str:
    """Return the expression that makes a candidate of a row that is joined to its standing."""
    _, keys, values = TABLES[kind]
    # An edition's own file counts for most. A later edition's copy of it is not always faithful,
    # and a file that the user gave an edition against its own date counts for least.
    priority = (
        f"CASE WHEN relabelled THEN 0 WHEN list_contains(back_editions, {keys[-1]}::VARCHAR) "
        "THEN 1 ELSE 2 END"
    )
    is_early = "final_day(period, frequency) >= received" if "frequency" in values else "false"
    fields = ["load_id", "position", "issued", *values]
    fields += [f"priority := {priority}", f"is_early := {is_early}"]
    if with_places and kind not in USERS_OWN:
        fields += [f"{name}_places := {_places(kind, name, types[name])}" for name in values]
    return f"struct_pack({', '.join(fields)})"


def _places(kind: str, column: str, sql_type: str) -> str:
    """Return the most decimals that a load has in a column of a group, or null if it is empty."""
    decimals = "0"
    if sql_type == "DOUBLE":
        decimals = f"length(rtrim(right({_exact(column)}::VARCHAR, 12), '0'))"
    return (
        f"max(CASE WHEN {column} IS NOT NULL THEN greatest(1, fewest_places, {decimals}) END) "
        f"OVER (PARTITION BY load_id, {group_column(kind)})"
    )


def _exact(value: str) -> str:
    return f"{value}::DECIMAL(38, 12)"


def same_values(kind: str) -> str:
    """Return the condition that `kept` and `offered` have the same values."""
    return " AND ".join(f"kept.{x} IS NOT DISTINCT FROM offered.{x}" for x in TABLES[kind].values)


def outcome(kind: str, types: Mapping[str, str]) -> str:
    """Return the expression for what `offered` does to `kept`. The later load wins a tie.

    A file that ranks higher confirms equal values, because a third file that ranks between the two
    would otherwise win or lose by the order of loading. A value that was loaded before its period
    had ended is confirmed by the first file that comes afterwards.
    """
    confirms = f"{_outranks('offered', 'kept')} OR (kept.is_early AND NOT offered.is_early)"
    return f"""CASE
        WHEN {same_values(kind)} THEN CASE WHEN {confirms} THEN 'confirms' ELSE 'repeats' END
        WHEN {_is_rounded_copy(kind, types)} THEN 'rounds'
        WHEN {_outranks("kept", "offered")} THEN 'outranked'
        ELSE 'revises' END"""


def _outranks(one: str, other: str) -> str:
    return (
        f"({one}.priority > {other}.priority "
        f"OR ({one}.priority = {other}.priority AND {one}.issued > {other}.issued))"
    )


def _is_rounded_copy(kind: str, types: Mapping[str, str]) -> str:
    if kind in USERS_OWN:
        return "false"
    conditions = ["offered.priority <= kept.priority", "NOT kept.is_early"]
    for name in TABLES[kind].values:
        was, now, places = f"kept.{name}", f"offered.{name}", f"offered.{name}_places"
        ways = [f"{was} IS NOT DISTINCT FROM {now}", f"{places} IS NULL"]
        if types[name] == "DOUBLE":
            half_a_unit = _exact(f"(0.5 * pow(10, -{places}))")
            ways.append(f"abs({_exact(was)} - {_exact(now)}) <= {half_a_unit}")
        conditions.append(f"({' OR '.join(ways)})")
    return " AND ".join(conditions)
