"""The steps of a run, as plain functions that do not need Prefect."""

from collections.abc import Sequence

from flows.progress import say
from regwacc.errors import RegwaccError
from regwacc.intake.pull import Pull, load_pulled, pull
from regwacc.method.model import Method
from regwacc.report.publishing import Outcome, publish


class RunFailed(RegwaccError):
    """Part of a run failed; `outcome` holds the results of the rest."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(" ".join(outcome.failures))
        self.outcome = outcome


class PullFailed(RegwaccError):
    """A publisher failed; `pull` holds whatever it did send."""

    def __init__(self, pulled: Pull) -> None:
        super().__init__(" ".join(pulled.failures))
        self.pull = pulled


def pull_or_fail(publisher: str, series: Sequence[str] = ()) -> Pull:
    """Pull a publisher, and raise PullFailed if any feed fails, so that Prefect shows it."""
    pulled = pull(publisher, series, say)
    if pulled.failures:
        pulled.record()  # now, as the run may end before this pull is loaded
        raise PullFailed(pulled)
    return pulled


def load_pulls(pulls: Sequence[Pull], still_pulling: Sequence[str] = ()) -> list[str]:
    """Load the pulls and return a message for each source that failed.

    Files that an earlier run archived but did not load are loaded first, except those of the
    publishers that are `still_pulling`.
    """
    return load_pulled(pulls, say, still_pulling)


def derive_and_store(
    methods: Sequence[Method],
    years: Sequence[int] | None,
    fall_back: bool = False,
    strict: bool = False,
    reports: bool = False,
) -> Outcome:
    """Derive and store the parameter sets of each method for each year.

    Without `years`, each method uses the newest year whose windows have closed. Stored sets whose
    figures have changed are stored again as new versions.
    """
    return publish(
        methods, years, fall_back=fall_back, strict=strict, reports=reports, progress=say
    )


def conclude(
    outcome: Outcome, failed_sources: list[str], best_effort: bool, strict: bool
) -> Outcome:
    """Return the outcome, or raise RunFailed for failures that `best_effort` does not allow."""
    problems = outcome.unstored()
    if best_effort and failed_sources:
        say(f"Warning: {' '.join(failed_sources)} The stored and bundled data are used.")
    if not best_effort:
        outcome.failures += failed_sources
    if not best_effort or strict or len(problems) == len(outcome.sets):
        outcome.failures += (
            problems if len(problems) < 4 else [f"{len(problems)} sets were not stored."]
        )
    if outcome.failures:
        raise RunFailed(outcome)
    return outcome
