"""Store derived sets as versions, and find the stored sets that the current data would change."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version as installed_version
from typing import NamedTuple

import msgspec

from regwacc.errors import InputError
from regwacc.figures.tables import as_floats
from regwacc.figures.wording import Listing, Phrase
from regwacc.market.known import Market
from regwacc.method.file import to_json
from regwacc.method.identity import NOTE_KEYS
from regwacc.method.model import Method
from regwacc.sets.changes import differences, summarise_changes
from regwacc.sets.derivation import derive_set
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.record import keep_record
from regwacc.sets.stored import derived_again
from regwacc.sets.stored_names import as_stored_under, current_method, method_of, unclaimed_paths
from warehouse.archive.entries import Naming, Version
from warehouse.history import History, recording
from warehouse.version_log import VersionLog


class MovedSet(NamedTuple):
    """A stored set as it would be derived now. `changes` is empty if it no longer can be."""

    result: ParameterSet
    changes: str
    is_approved: bool = False
    error: str = ""  # why it cannot be derived, if that is not for missing data
    each_change: Sequence[str] = ()
    is_file_changed: bool = False  # if so, this is still the result of the stored method

    def describe(self, dry_run: bool = False, in_full: bool = False) -> str:
        """Say how the set moved, or that it stays."""
        name = f"{self.result.method.name} {self.result.year}"
        if not self.changes:
            why = f": {self.error}" if self.error else ""
            return f"{name} can no longer be derived, so its stored version stays, out of date{why}"
        moved = "would move" if dry_run else "moved"
        if self.is_approved:
            moved = "is approved and stays as it is, although the data would now give"
        if self.is_file_changed:
            moved += " (under the method as it was stored, and not its changed file)"
        how = Listing(self.each_change, "; ") if in_full else self.changes
        return Phrase("{name} {moved}: {how}", name=name, moved=moved, how=how)


def moves(market: Market, since: int | None = None) -> list[MovedSet]:
    """Return each stored set whose figures or statuses the current data would change.

    With `since`, only what the journal's entries after that number have changed counts.
    """
    moved, log = [], market.version_log
    before = None if since is None else Market(market.connection, entry=since)
    for name, year in log.sets():
        stored = log.applicable(name, year)
        method, version = as_stored_under(stored.entry, log), stored.entry
        new, problem = _derived(method, year, market)
        changes = [] if problem is not None else differences(version, new)
        if before and (changes or problem is not None):
            old, old_problem = _derived(method, year, before)
            if old_problem is None and changes:
                rows = list(map(as_floats, old.records()))
                changes = differences(msgspec.structs.replace(version, rows=rows), new)
            elif old_problem is not None and problem is not None:
                continue
        if changes or problem is not None:
            summary = summarise_changes(changes) if changes else ""
            is_approved, is_changed = stored.state == "approved", _is_changed(method, log)
            moved.append(MovedSet(new, summary, is_approved, problem or "", changes, is_changed))
    return moved


def _is_changed(stored: Method, log: VersionLog) -> bool:
    """Return whether a method's file now differs from what a version was stored with."""
    try:
        return to_json(current_method(stored.name, log)) != to_json(stored)
    except InputError:
        return True


def _derived(method: Method, year: int, market: Market) -> tuple[ParameterSet, str | None]:
    """Derive a set, with None if that succeeds, and otherwise any error's message."""
    try:
        result = derive_set(method, year, market)
    except InputError as error:
        return ParameterSet(method, year, []), str(error)
    return result, "" if result.status == "missing" else None


def describe_moves(moved: Sequence[MovedSet], dry_run: bool = False) -> list[str]:
    """Return a line on each set that moved, and one on how to store the new figures."""
    lines = [f"Stored set {move.describe(dry_run)}" for move in moved]
    if not dry_run and any(move.changes and not move.is_approved for move in moved):
        lines.append(
            "`regwacc store YEAR --method NAME` or the next refresh stores the new figures."
        )
    return lines


def store(results: Sequence[ParameterSet], reworded: bool = False) -> list[tuple[int, bool]]:
    """Store the sets that changed, and return each set's version and whether it is new.

    New words in a method's notes count as a change only with `reworded`.
    """
    if hypothetical := [result.heading for result in results if result.what_if or result.scenario]:
        raise InputError(f"{hypothetical[0]}: a what-if or a projection is never stored.")
    with recording() as history:
        if not history.is_in_sync():
            history.replay()
        methods = [result.method for result in results]
        for name, path in unclaimed_paths(methods, history.version_log).items():
            history.add_set_entry(Naming, method=name, path=path)
        return [_store_one(history, result, reworded) for result in results]


def _store_one(history: History, result: ParameterSet, reworded: bool) -> tuple[int, bool]:
    name, year, fingerprint = result.method.name, result.year, _fingerprint(result)
    for last in history.version_log.versions(name, year)[-1:]:
        if reworded and last.entry.definition != to_json(result.method):
            break
        if last.entry.fingerprint == fingerprint or _repeats_earlier_release(
            result, last.entry, history
        ):
            return last.entry.version, False
    entry = history.add_set_entry(
        Version,
        method=name,
        year=year,
        version=history.version_log.next_version(name, year),
        stored_at=history.started,
        data_entry=len(history.entries) if result.data_entry is None else result.data_entry,
        status=result.status,
        notes=result.notes,
        definition=to_json(result.method),
        fingerprint=fingerprint,
        rows=[as_floats(record) for record in result.records()],
        record=keep_record(result),
        regwacc_version=installed_version("regwacc"),
    )
    return entry.version, True


def _fingerprint(result: ParameterSet) -> str:
    """Hash what makes a new version. The wording of the notes does not."""
    rows = [as_floats(record) for record in result.records()]
    # Warnings are left out: a series goes stale by the clock, with nothing changed.
    notes = [note.facts() for note in result.remarks if not note.warning]
    files = sorted({origin.sha256 for origin in result.origins()})
    definition = {key: x for key, x in result.method.definition.items() if key not in NOTE_KEYS}
    facts = (
        rows,
        notes,
        files,
        result.in_force,
        to_json(replace(result.method, definition=definition)),
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _repeats_earlier_release(result: ParameterSet, last: Version, history: History) -> bool:
    """Return whether a version with no record has this method, these figures and these files."""
    if last.record or last.definition != to_json(result.method) or differences(last, result):
        return False
    then = derived_again(last, method_of(last), Market(history.connection))
    return then is not None and set(then.origins()) == set(result.origins())
