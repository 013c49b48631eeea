"""The steps of a run, as plain functions that need no Prefect."""

from collections.abc import Sequence

from flows.progress import say
from regwacc.errors import RegwaccError
from regwacc.intake.pull import Pull, load_pulled
from regwacc.method.model import Method
from regwacc.report.publishing import Outcome, publish


class RunFailed(RegwaccError):
    """Part of a run failed. `outcome` has what the rest gave."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(" ".join(outcome.failures))
        self.outcome = outcome


def load_pulls(pulls: Sequence[Pull]) -> list[str]:
    """Load the pulls, after what an earlier run left in the archive. Gives the failed sources."""
    return load_pulled(pulls, say)


def derive_and_store(
    methods: Sequence[Method],
    years: Sequence[int] | None,
    fall_back: bool = False,
    strict: bool = False,
    reports: bool = False,
) -> Outcome:
    """Without `years`, each method's newest closed one. Stored sets that moved are stored anew."""
    return publish(
        methods, years, fall_back=fall_back, strict=strict, reports=reports, progress=say
    )


def conclude(
    outcome: Outcome, failed_sources: list[str], best_effort: bool, strict: bool
) -> Outcome:
    """Raise RunFailed unless all went well, or well enough for `best_effort`."""
    unstored = [derived.result for derived in outcome.sets if not derived.is_stored]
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
