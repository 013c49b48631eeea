"""One market table in memory: what every load candidates, and which candidate is in force."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from warehouse.layouts import LAYOUTS
from warehouse.precedence import TAKES_EFFECT, Candidate, Key, MergeResult, merge_result, winner


class Change(NamedTuple):
    key: tuple[Any, ...]
    column: str
    old: Any  # None where there was no value
    new: Any  # None where none is left


@dataclass
class Comparison:
    """A file against what is stored."""

    new: int = 0
    same: int = 0
    outranked: int = 0  # they differ, but a file that ranks higher has spoken
    changes: list[Change] = field(default_factory=list)
    to_store: list[int] = field(default_factory=list)  # places in the frame
    rounded: int = 0  # of the same ones, those that have fewer decimals
    added: list[Change] = field(default_factory=list)  # the new ones
    outranked_by: set[int] = field(default_factory=set)  # loads


class Replacement(NamedTuple):
    """Another candidate comes into force, or none."""

    key: Key
    old: Candidate | None
    new: Candidate | None


class Ledger:
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.in_force: dict[Key, Candidate] = {}
        self.by_load: dict[int, dict[Key, Candidate]] = {}
        self._by_key: dict[Key, dict[int, Candidate]] = defaultdict(dict)

    def compare(self, candidates: dict[Key, Candidate]) -> Comparison:
        """What loading these would do."""
        found = Comparison()
        for place, (key, candidate) in enumerate(candidates.items()):
            old = self.in_force.get(key)
            outcome = merge_result(self.kind, old, candidate)
            if old and outcome is MergeResult.REVISES and old.ranks_from > candidate.ranks_from:
                outcome = MergeResult.OUTRANKED
            if old is None:
                found.new += 1
                found.added += self.changes([Replacement(key, old, candidate)])
            elif outcome is MergeResult.REVISES:
                found.changes += self.changes([Replacement(key, old, candidate)])
            elif outcome is MergeResult.OUTRANKED:
                found.outranked += 1
                found.outranked_by.add(old.load_id)
            else:
                found.same += 1
                found.rounded += outcome is MergeResult.ROUNDS
            if outcome in TAKES_EFFECT:
                found.to_store.append(place)
        return found

    def load(
        self, load_id: int, candidates: dict[Key, Candidate], forced: bool = False
    ) -> list[Replacement]:
        """`forced` candidates take force whatever today's rules say, as they once did."""
        self._add(load_id, candidates)
        moves = []
        for key, candidate in candidates.items():
            old = self.in_force.get(key)
            if forced or merge_result(self.kind, old, candidate) in TAKES_EFFECT:
                self.in_force[key] = candidate
                moves.append(Replacement(key, old, candidate))
        return moves

    def replace(self, candidates_by_load: dict[int, dict[Key, Candidate]]) -> list[Replacement]:
        """Settle every period that these loads touch, as if they had always claimed this."""
        keys: dict[Key, Candidate] = {}
        for load_id, candidates in candidates_by_load.items():
            earlier = self.by_load.pop(load_id, {})
            for key in earlier:
                del self._by_key[key][load_id]
            self._add(load_id, candidates)
            keys |= earlier | candidates
        return [move for key in keys if (move := self._settle(key))]

    def changes(self, moves: Iterable[Replacement]) -> list[Change]:
        """For each move that alters a value, the first column that it alters."""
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

    def _settle(self, key: Key) -> Replacement | None:
        old = self.in_force.pop(key, None)
        new = winner(self.kind, list(self._by_key[key].values()))
        if new:
            self.in_force[key] = new
        if old and new and (old.load_id, old.values) == (new.load_id, new.values):
            return None
        return Replacement(key, old, new) if old or new else None
