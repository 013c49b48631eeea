"""The steps of a run, as plain functions that need no Prefect."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flows import load, publish
from flows.progress import say
from flows.pull import Pull
from regwacc.derivation import derive_newest, derive_set
from regwacc.errors import RegwaccError
from regwacc.market import open_market
from regwacc.method import Method
from regwacc.parameter_set import ParameterSet
from regwacc.stored_names import stored_names
from sources.feeds import NAMES
from warehouse.errors import WarehouseError
from warehouse.pulls import record_pull


class Derived(NamedTuple):
    result: ParameterSet
    stored: str  # in words: as which version, or why not


@dataclass
class Outcome:
    sets: list[Derived] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


class RunFailed(RegwaccError):
    """Part of a run failed. `outcome` has what the rest gave."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(" ".join(outcome.failures))
        self.outcome = outcome


def load_pulls(pulls: Sequence[Pull]) -> list[str]:
    """Load the pulls, after what an earlier run left in the archive. Gives the failed sources."""
    fresh = [arrival for pull in pulls for arrival in pull.arrivals]
    try:
        left, messages = load.unloaded(besides=fresh)
        results, before = load.load_all(fresh, late=left)
    except WarehouseError as error:
        for pull in pulls:
            record_pull(pull.publisher, " ".join(pull.failures))
        kept = " The downloads are kept, and the next run loads them." if fresh else ""
        raise WarehouseError(f"{error}{kept}") from error
    for message in [*before, *messages, *(result.refused for result in results[: len(left)])]:
        if message:
            say(f"Warning: {message}")
    if left:
        _report("Archive", results[: len(left)], [], "kept by an earlier run")
    failed = []
    for pull in pulls:
        own = [
            r
            for r in results[len(left) :]
            if r.arrival.receipt.feed.startswith(f"{pull.publisher}/")
        ]
        failures = pull.failures + [result.refused for result in own if result.refused]
        record_pull(pull.publisher, " ".join(failures))
        _report(NAMES[pull.publisher], own, failures, "pulled")
        for warning in pull.warnings:
            say(f"  Warning: {warning}")
        if failures:
            failed.append(f"{NAMES[pull.publisher]} failed.")
    return failed


def _report(name: str, results: Sequence[load.Loaded], failures: Sequence[str], how: str) -> None:
    good = [result for result in results if not result.refused]
    new, revised = sum(r.comparison.new for r in good), sum(len(r.comparison.changes) for r in good)
    counts = f"{new:,} new values, {revised:,} revised" if new or revised else "nothing new"
    parts = [f"{len(good)} file{'s' * (len(good) > 1)} {how}, {counts}"] * bool(good)
    say(f"{name:<10} {'; '.join(parts + [f'FAILED: {failure}' for failure in failures])}")
    for result in good:
        if result.is_repeat:
            continue
        if not result.stays_withdrawn:
            for note in result.arrival.parsed.notes:
                if "passed over" not in note:  # other series and aggregates, which are expected
                    say(f"  {note}")
            for warning in result.warnings():
                say(f"  Warning: {warning}")
        # Back columns differ from their editions' own files as a matter of course.
        if result.comparison.changes or not result.arrival.parsed.back_editions:
            for line in result.messages():
                say(f"  {line}")


def derive_and_store(
    methods: Sequence[Method],
    years: Sequence[int] | None,
    fall_back: bool = False,
    strict: bool = False,
    reports: bool = False,
) -> Outcome:
    """Without `years`, each method's newest closed one. Stored sets that moved are stored anew."""
    with open_market() as market:
        asked = []
        for method in stored_names(methods, market.connection, say):
            for year in years or [method.newest_closed(market.today)]:
                result = derive_set(method, year, market)
                if fall_back and result.status == "missing":
                    earlier = derive_newest(method, market, latest=year)
                    if earlier.status != "missing":
                        say(
                            f"Warning: {method.name} {year} cannot be derived, so this is "
                            f"{earlier.year}."
                        )
                        say("\n".join(f"  {note}" for note in result.lacking()))
                        result = earlier
                asked.append(result)
                if len(years or ()) > 1:
                    say(f"{result.method.name} {year}: {result.status}")
        moved = publish.moved_sets(market)
    for _, how in moved:
        say(f"Stored set {how}")
    keys = {(result.method.name, result.year) for result in asked}
    others = [result for result, _ in moved if (result.method.name, result.year) not in keys]
    allowed = ("final",) if strict else ("final", "provisional")
    storable = [result for result in [*asked, *others] if result.status in allowed]
    versions = dict(zip(map(id, storable), publish.store(storable), strict=True))
    outcome = Outcome()
    for result in storable:
        try:
            publish.write_files(result, reports and (result.method.name, result.year) in keys)
        except WarehouseError as error:
            outcome.failures.append(str(error))
    for result in asked:
        if id(result) in versions:
            version, is_new = versions[id(result)]
            outcome.sets.append(
                Derived(result, f"version {version}{'' if is_new else ', unchanged'}")
            )
        else:
            outcome.sets.append(Derived(result, "not stored"))
    return outcome


def conclude(
    outcome: Outcome, failed_sources: list[str], best_effort: bool, strict: bool
) -> Outcome:
    """Raise RunFailed unless all went well, or well enough for `best_effort`."""
    unstored = [result for result, stored in outcome.sets if stored == "not stored"]
    problems = [
        f"{result.method.name} {result.year} is {result.status} and was not stored."
        for result in unstored
    ]
    if best_effort and failed_sources:
        say(f"Warning: {' '.join(failed_sources)} Going on with what is stored and bundled.")
    if not best_effort:
        outcome.failures += failed_sources
    if not best_effort or strict or len(unstored) == len(outcome.sets):
        outcome.failures += (
            problems if len(problems) < 4 else [f"{len(problems)} sets were not stored."]
        )
    if outcome.failures:
        raise RunFailed(outcome)
    return outcome
