"""Deriving and storing the sets of a run, and writing their files into out/."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from regwacc.figures.tables import Records, Tabular
from regwacc.intake.progress import Progress, silent
from regwacc.market.known import open_market
from regwacc.method.model import Method
from regwacc.report.out_files import are_written, write_files
from regwacc.sets.applicable import applicable_set
from regwacc.sets.derivation import derive_set, newest_of
from regwacc.sets.parameter_set import ParameterSet
from regwacc.sets.stored import as_stored
from regwacc.sets.stored_names import naming_warnings, stored_names
from regwacc.sets.storing import moves, store
from warehouse.errors import WarehouseError

NOT_STORED = "not stored"


class Derived(NamedTuple):
    result: ParameterSet
    stored: str  # the stored version in words, or NOT_STORED

    @property
    def is_stored(self) -> bool:
        return self.stored != NOT_STORED


@dataclass
class Outcome(Tabular):
    """The sets that a run was asked for, with one row per sector, and what failed."""

    sets: list[Derived] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    new_versions: list[tuple[str, int]] = field(default_factory=list)  # by method and year

    def records(self) -> Records:
        if len(self.sets) == 1:
            return self.sets[0].result.records()
        results = (result for result, _ in self.sets)
        return [
            {"method": r.method.name, "year": r.year} | row for r in results for row in r.records()
        ]

    def about(self) -> dict[str, Any]:
        each = [result.about() | {"stored": stored} for result, stored in self.sets]
        return each[0] if len(each) == 1 else {"sets": each}

    def unstored(self) -> list[str]:
        """Return a message for each set that was not stored."""
        results = (derived.result for derived in self.sets if not derived.is_stored)
        return [f"{r.method.name} {r.year} is {r.status} and was not stored." for r in results]


def publish(
    methods: Sequence[Method],
    years: Sequence[int] | None,
    *,
    fall_back: bool = False,
    strict: bool = False,
    reports: bool = False,
    on_request: bool = False,
    progress: Progress = silent,
) -> Outcome:
    """Derive and store each method's sets, and write their files.

    Without `years`, each method's default year is used. Stored sets that the current data changes
    are stored again as new versions. A year with an approved version is left as it is. With
    `on_request`, as for `regwacc store`, one that is asked for gets a draft beside that version.
    """
    with open_market() as market:
        of_year = partial(derive_set if on_request else applicable_set, market=market)
        asked = []
        for method in stored_names(methods, market.version_log, progress):
            for note in naming_warnings(method, market.version_log) if on_request else ():
                progress(note.for_terminal())
            for year in years or [method.default_year(market.today)]:
                result = of_year(method, year)
                if fall_back and result.status == "missing":
                    result = _earlier(
                        result, newest_of(method, market, partial(of_year, method), year), progress
                    )
                asked.append(result)
                if years and len(years) > 1:
                    progress(f"{result.method.name} {year}: {result.status}")
        moved = moves(market)
    for move in moved:
        progress(f"Stored set {move.describe()}")
    asked_for = {_key(result) for result in asked}
    others = [m.result for m in moved if m.changes and not m.is_approved]
    others = [result for result in others if _key(result) not in asked_for]
    allowed = ("final",) if strict else ("final", "provisional")
    storable = [r for r in [*asked, *others] if r.status in allowed and not r.stored]
    versions = dict(zip(map(_key, storable), store(storable, on_request), strict=True))
    with open_market() as market:
        stored = {key: as_stored(market.version_log.versions(*key)[-1], market) for key in versions}
        # An explicit store also mends the approved version's files, if writing them had failed.
        approved = (market.version_log.approved(*key) for key in asked_for if on_request)
        to_write = [*stored.values(), *(as_stored(each, market) for each in approved if each)]
    outcome = Outcome(new_versions=[key for key, (_, is_new) in versions.items() if is_new])
    for result in to_write:
        try:
            if result.state != "approved" or not are_written(result):
                write_files(result, reports and _key(result) in asked_for)
        except WarehouseError as error:
            outcome.failures.append(str(error))
    for result in asked:
        if result.stored:
            outcome.sets.append(Derived(result, f"version {result.version}, approved"))
        elif (key := _key(result)) in versions:
            version, is_new = versions[key]
            words = f"version {version}" if is_new else f"version {version}, unchanged"
            outcome.sets.append(Derived(stored[key] if on_request else result, words))
        else:
            outcome.sets.append(Derived(result, NOT_STORED))
    return outcome


def _key(result: ParameterSet) -> tuple[str, int]:
    return result.method.name, result.year


def _earlier(missing: ParameterSet, earlier: ParameterSet, progress: Progress) -> ParameterSet:
    """Fall back on an earlier year's set and say so, unless that is missing too."""
    if earlier.status == "missing":
        return missing
    name = missing.method.name
    progress(f"Warning: {name} {missing.year} cannot be derived, so this is {earlier.year}.")
    progress("\n".join(f"  {note}" for note in missing.lacking()))
    return earlier
