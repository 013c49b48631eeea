"""Storing of derived sets, and detection of stored sets that the current data would change."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from regwacc.errors import InputError
from regwacc.figures.tables import as_floats
from regwacc.figures.wording import Phrase
from regwacc.market.known import Market
from regwacc.method import file as method_file
from regwacc.method.model import Method
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import differences, summarise_changes
from regwacc.sets.stored_names import as_stored_under, claim_names
from warehouse import sets
from warehouse.database import writing

# The keys of a method that affect only the text of its notes.
NOTE_KEYS = ("notes", "dated_notes", "differences")


class MovedSet(NamedTuple):
    """A stored set as it would be derived now. `changes` is empty if it no longer can be."""

    result: ParameterSet
    changes: str

    def describe(self, dry_run: bool = False) -> str:
        name = f"{self.result.method.name} {self.result.year}"
        if not self.changes:
            return f"{name} can no longer be derived, so its stored version stays, out of date"
        moved = "would move" if dry_run else "moved"
        return Phrase("{name} {moved}: {how}", name=name, moved=moved, how=self.changes)


def moves(market: Market) -> list[MovedSet]:
    """Return each stored set whose figures or statuses the current data would change."""
    moved = []
    for old in sets.newest(market.connection):
        new = derive_set(as_stored_under(old.method, old.definition), old.year, market)
        if new.status == "missing":
            moved.append(MovedSet(new, ""))
        elif changes := differences(old, new):
            moved.append(MovedSet(new, summarise_changes(changes)))
    return moved


def store(results: Sequence[ParameterSet]) -> list[tuple[int, bool]]:
    """Store the sets that changed, and return each set's version and whether it is new."""
    if hypothetical := [result.heading for result in results if result.what_if or result.scenario]:
        raise InputError(f"{hypothetical[0]}: a what-if or a projection is never stored.")
    stored = [_as_stored(result) for result in results]
    with writing() as connection:
        claim_names([result.method for result in results], connection)
        return sets.store(connection, stored)


def _as_stored(result: ParameterSet) -> sets.StoredSet:
    rows = [as_floats(record) for record in result.records()]
    # Warnings are left out: a series goes stale by the clock, with nothing changed.
    notes = [note.facts() for note in result.remarks if not note.warning]
    files = sorted({origin.sha256 for origin in result.origins()})
    facts = rows, notes, files, _without_notes(result.method)
    return sets.StoredSet(
        result.method.name,
        result.year,
        result.status,
        result.notes,
        method_file.to_json(result.method),
        hashlib.sha256(repr(facts).encode()).hexdigest(),
        rows,
    )


def _without_notes(method: Method) -> str:
    definition = {key: x for key, x in method.definition.items() if key not in NOTE_KEYS}
    return method_file.to_json(replace(method, definition=definition))
