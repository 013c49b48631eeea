"""An in-memory market table, with every load's candidate values and those in force."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from warehouse.layouts import LAYOUTS
from warehouse.precedence import TAKES_EFFECT, Candidate, Key, MergeResult, merge_result, winner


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
    added: list[Change] = field(default_factory=list)  # the values counted in `new`
    outranked_by: set[int] = field(default_factory=set)  # load ids


class Replacement(NamedTuple):
    """A change of the candidate in force for a key; either side may be None."""

    key: Key
    old: Candidate | None
    new: Candidate | None


class Ledger:
    """The candidates of every load for one market table, and the one in force for each key."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.in_force: dict[Key, Candidate] = {}
        self.by_load: dict[int, dict[Key, Candidate]] = {}
        self._by_key: dict[Key, dict[int, Candidate]] = defaultdict(dict)

    def compare(self, candidates: dict[Key, Candidate]) -> Comparison:
        """Return what loading these candidates would change, without loading them."""
        result = Comparison()
        for place, (key, candidate) in enumerate(candidates.items()):
            old = self.in_force.get(key)
            outcome = merge_result(self.kind, old, candidate)
            if old and outcome is MergeResult.REVISES and old.rank > candidate.rank:
                outcome = MergeResult.OUTRANKED
            if old is None:
                result.new += 1
                result.added += self.changes([Replacement(key, old, candidate)])
            elif outcome is MergeResult.REVISES:
                result.changes += self.changes([Replacement(key, old, candidate)])
            elif outcome is MergeResult.OUTRANKED:
                result.outranked += 1
                result.outranked_by.add(old.load_id)
            else:
                result.same += 1
                result.rounded += outcome is MergeResult.ROUNDS
            if outcome in TAKES_EFFECT:
                result.to_store.append(place)
        return result

    def load(
        self, load_id: int, candidates: dict[Key, Candidate], forced: bool = False
    ) -> list[Replacement]:
        """Add a load's candidates and return the replacements that they cause.

        `forced` candidates take effect regardless of the current rules, because they did so when
        they were first loaded.
        """
        self._add(load_id, candidates)
        moves = []
        for key, candidate in candidates.items():
            old = self.in_force.get(key)
            if forced or merge_result(self.kind, old, candidate) in TAKES_EFFECT:
                self.in_force[key] = candidate
                moves.append(Replacement(key, old, candidate))
        return moves

    def replace(self, candidates_by_load: dict[int, dict[Key, Candidate]]) -> list[Replacement]:
        """Replace these loads' candidates and return the replacements that result.

        Every affected period is resolved again as if the loads had always held these values.
        """
        keys: dict[Key, Candidate] = {}
        for load_id, candidates in candidates_by_load.items():
            earlier = self.by_load.pop(load_id, {})
            for key in earlier:
                del self._by_key[key][load_id]
            self._add(load_id, candidates)
            keys |= earlier | candidates
        return [move for key in keys if (move := self._resolve(key))]

    def changes(self, moves: Iterable[Replacement]) -> list[Change]:
        """Return the first changed column of each replacement that changes a value."""
        names, changes = LAYOUTS[self.kind].values, []
        nothing = (None,) * len(names)
        for key, old, new in moves:
            columns = zip(
                names, old.values if old else nothing, new.values if new else nothing, strict=True
            )
            if altered := [(name, was, now) for name, was, now in columns if was != now]:
                period = key[-1] if self.kind == "figures" else date.fromisoformat(key[-1])
                changes.append(Change((*key[:-1], period), *altered[0]))
        return changes

    def _add(self, load_id: int, candidates: dict[Key, Candidate]) -> None:
        self.by_load[load_id] = candidates
        for key, candidate in candidates.items():
            self._by_key[key][load_id] = candidate

    def _resolve(self, key: Key) -> Replacement | None:
        old = self.in_force.pop(key, None)
        new = winner(self.kind, list(self._by_key[key].values()))
        if new:
            self.in_force[key] = new
        if old and new and (old.load_id, old.values) == (new.load_id, new.values):
            return None
        return Replacement(key, old, new) if old or new else None
