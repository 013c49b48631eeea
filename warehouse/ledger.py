"""Compare each load's table with the values in force, and add a row for each that takes effect."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from warehouse import precedence, revisions
from warehouse.archive import contents
from warehouse.archive.entries import Reading
from warehouse.database import Connection
from warehouse.layouts import OBSERVATIONS, OWN, PRICES, RATE_MEASURES, TABLES
from warehouse.precedence import STANDINGS, TAKES_EFFECT, Standing

if TYPE_CHECKING:
    import pandas as pd

MOST_ADDED = 8  # how many of a file's new values a comparison lists
_MEASURES = {name: measure for measure, name in RATE_MEASURES.items()}


class Change(NamedTuple):
    """A change to one column of the row with this key."""

    key: tuple[Any, ...]
    column: str
    old: Any  # None where there was no value
    new: Any  # None where none is left


@dataclass
class Comparison:
    """The result of comparing a file with the stored values."""

    new: int = 0
    same: int = 0
    outranked: int = 0  # values that differ, but lose to a higher-ranking file
    changes: list[Change] = field(default_factory=list)
    to_store: list[int] = field(default_factory=list)  # row indexes in the frame
    rounded: int = 0  # how many of `same` have fewer decimals
    added: list[Change] = field(default_factory=list)  # the first of the values counted in `new`
    outranked_by: set[int] = field(default_factory=set)  # load ids
    displaced: list[int] = field(default_factory=list)  # the load of each change's old value


class Ledger:
    """The market tables, with the standing of each load that counts in them."""

    def __init__(self, connection: Connection, loads: Mapping[int, Standing]) -> None:
        self.connection, self.loads = connection, dict(loads)
        self._tables: dict[str, pd.DataFrame] = {}

    def table(self, reading: Reading) -> "pd.DataFrame":
        """Return a reading's table from the archive."""
        if reading.table not in self._tables:
            table = contents.read_table(reading)
            self._tables[reading.table] = revisions.frame_of(reading.kind, table)
        return self._tables[reading.table]

    def compare(self, offered: Standing, table: "pd.DataFrame | None" = None) -> Comparison:
        """Return what loading a reading, or else this `table`, would change. Nothing is loaded."""
        import numpy as np

        kind, load_id = offered.reading.kind, 0  # no load has this id
        table = self.table(offered.reading) if table is None else table
        _, keys, values = TABLES[kind]
        rows = table.assign(load_id=load_id, place=table.index)
        with self._candidates(kind, rows, table) as (candidates, types):
            matched = self.connection.execute(
                f"""{candidates}
                SELECT place, outcome, kept.load_id, kept.position > offered.position,
                    CASE WHEN outcome = 'revises' THEN {_key_and_values(kind)} END
                FROM (
                    SELECT *, {precedence.outcome(kind, types)} AS outcome
                    FROM offers JOIN in_force USING ({", ".join(keys)})
                ) ORDER BY place""",
                {"standings": precedence.standings(self.loads | {load_id: offered})},
            ).fetchall()
        result = Comparison(new=len(table) - len(matched))
        is_new, is_stored = np.ones(len(table), bool), np.ones(len(table), bool)
        for place, outcome, kept_load, kept_is_later, change in matched:
            if outcome == "outranked" or (outcome == "revises" and kept_is_later):
                result.outranked += 1
                result.outranked_by.add(kept_load)
            elif outcome == "revises":
                result.changes += _changes(kind, [change])
                result.displaced.append(kept_load)
            else:
                result.same += 1
                result.rounded += outcome == "rounds"
            is_new[place] = False
            is_stored[place] = outcome == "confirms" or (outcome == "revises" and not kept_is_later)
        first_new = table.iloc[np.flatnonzero(is_new)[:MOST_ADDED]].itertuples(index=False)
        nothing = (None,) * len(values)
        result.added = _changes(
            kind, ((r[: len(keys)], nothing, _without_nan(r[len(keys) :])) for r in first_new)
        )
        result.to_store = np.flatnonzero(is_stored).tolist()
        return result

    def load(self, load_id: int, offered: Standing, rows: list[int] | slice) -> None:
        """Add a load that ranks after all others, and put these `rows` of its table in force."""
        table = self.table(offered.reading).iloc[rows]
        self.loads[load_id] = offered
        revisions.add_rows(self.connection, offered.reading.kind, table, load_id)

    def replace(self, changed: Mapping[int, Standing | None]) -> list[Change]:
        """Give loads another standing, or none, and return the values that this changes.

        Every affected period is resolved again as if the loads had always stood so.
        """
        affected = [x for i, now in changed.items() for x in (self.loads.pop(i, None), now) if x]
        self.loads |= {load_id: now for load_id, now in changed.items() if now}
        changes = []
        for kind in dict.fromkeys(standing.reading.kind for standing in affected):
            tables = [self.table(x.reading) for x in affected if x.reading.kind == kind]
            changes += self._resolve(kind, tables)
        return changes

    def is_contradicted(self, load_id: int) -> bool:
        """Return whether a later load gives another value for one of this load's periods."""
        reading = self.loads[load_id].reading
        table, keys = self.table(reading), list(TABLES[reading.kind].keys)
        for other_id, (other, *_) in self.loads.items():
            if other_id > load_id and other.kind == reading.kind:
                theirs = self.table(other)
                if len(table.merge(theirs, on=keys)) > len(
                    table.astype(object).merge(theirs.astype(object))
                ):
                    return True
        return False

    def _resolve(self, kind: str, tables: Sequence["pd.DataFrame"]) -> list[Change]:
        """Merge all loads' candidates for the keys in `tables`, in order, and store the winners."""
        import pandas as pd

        name, keys, values = TABLES[kind]
        affected, group = pd.concat(tables), precedence.group_column(kind)
        groups, offers = affected[group].unique(), [affected[:0].assign(load_id=0)]
        for load_id, (reading, *_) in self.loads.items():
            if reading.kind == kind:
                table = self.table(reading)
                offers.append(table[table[group].isin(groups)].assign(load_id=load_id))
        by, rows = ", ".join(keys), pd.concat(offers).assign(place=0)
        with self._candidates(kind, rows, affected) as (candidates, types):
            self.connection.execute(
                f"""CREATE OR REPLACE TEMP TABLE replacements AS {candidates},
                lists AS (
                    SELECT {by}, list(offered ORDER BY offered.position) AS in_order
                    FROM offers SEMI JOIN affected USING ({by}) GROUP BY {by}
                ),
                merged AS (
                    SELECT {by}, list_reduce(in_order, lambda kept, offered:
                        if({precedence.outcome(kind, types)} IN {TAKES_EFFECT}, offered, kept)
                    ) AS winner FROM lists
                )
                SELECT {by}, kept, winner AS offered FROM merged FULL JOIN in_force USING ({by})
                WHERE kept.load_id IS DISTINCT FROM winner.load_id
                    OR NOT ({precedence.same_values(kind).replace("offered.", "winner.")})""",
                {"standings": precedence.standings(self.loads)},
            )
        # A value that nothing replaces is repeated in a row that marks it as lapsed.
        columns = ", ".join(
            f"if(lapsed, kept.{column}, offered.{column}) AS {column}"
            for column in ("load_id", *values)
        )
        self.connection.execute(
            f"INSERT INTO {name} BY NAME SELECT {by}, offered IS NULL AS lapsed, {columns}, "
            "last_entry('infinity') AS entry FROM replacements"
        )
        replaced = f"SELECT unnest({_key_and_values(kind)}) FROM (FROM replacements ORDER BY {by})"
        return _changes(kind, self.connection.execute(replaced).fetchall())

    @contextmanager
    def _candidates(
        self, kind: str, offered: "pd.DataFrame", affected: "pd.DataFrame"
    ) -> Iterator[tuple[str, dict[str, str]]]:
        """Yield the start of a query, and the SQL types of the table's columns.

        It defines `offers` for the `offered` rows, and `in_force` for the keys of the `affected`.
        """
        name, keys, values = TABLES[kind]
        described = self.connection.execute(f"FROM {name} LIMIT 0").description
        types = {column: str(sql_type) for column, sql_type, *_ in described}

        def typed(columns: Sequence[str]) -> str:
            return ", ".join(f"{column}::{types[column]} AS {column}" for column in columns)

        by = ", ".join(keys)
        self.connection.register("offered_rows", offered)
        self.connection.register("affected_rows", affected[list(keys)])
        yield (
            f"""WITH standings AS {STANDINGS},
            affected AS (SELECT {typed(keys)} FROM affected_rows),
            offers AS (
                SELECT {by}, place, {precedence.candidate(kind, types)} AS offered
                FROM (SELECT {typed([*keys, *values])}, load_id, place FROM offered_rows)
                JOIN standings USING (load_id)
            ),
            in_force AS (
                SELECT {by}, {precedence.candidate(kind, types, with_places=False)} AS kept
                FROM (
                    FROM {name} SEMI JOIN affected USING ({by})
                    QUALIFY entry = max(entry) OVER (PARTITION BY {by}) AND NOT lapsed
                ) LEFT JOIN standings USING (load_id)
            )""",
            types,
        )
        self.connection.unregister("offered_rows")
        self.connection.unregister("affected_rows")


def _without_nan(values: Iterable[Any]) -> list[Any]:
    return [None if value != value else value for value in values]


def _key_and_values(kind: str) -> str:
    """Return the expression for a row's key, its kept values and its offered values."""
    _, keys, values = TABLES[kind]
    kept, offered = (", ".join(f"{side}.{x}" for x in values) for side in ("kept", "offered"))
    return f"row(row({', '.join(keys)}), row({kept}), row({offered}))"


def _changes(kind: str, replacements: Iterable[Sequence[Sequence[Any]]]) -> list[Change]:
    """Return the first changed column of each key, old values and new values that has one."""
    names, changes = TABLES[kind].values, []
    for key, old, new in replacements:
        for name, was, now in zip(names, old, new, strict=True):
            if was != now:
                changes.append(_change(kind, tuple(key), name, was, now))
                break
    return changes


def _change(kind: str, key: tuple[Any, ...], column: str, old: Any, new: Any) -> Change:
    """Name a change as its view does: a monthly rate by its measure, source, code and month."""
    if TABLES[kind] is PRICES:
        return Change((key[0], str(key[-1])), column, old, new)
    if TABLES[kind] is not OBSERVATIONS:
        return Change((*key[:-1], date.fromisoformat(str(key[-1]))), column, old, new)
    publisher, series, period = key
    if publisher != OWN and (measure := _MEASURES.get(series.split(".")[1])):
        code, month = series.split(".")[2].upper(), date.fromisoformat(f"{period}-01")
        return Change((measure, publisher, code, month), "rate_pct", old, new)
    return Change((series, period), column, old, new)
