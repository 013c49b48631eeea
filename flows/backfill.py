"""The flow that derives a range of years from a single download."""

from flows import steps, tasks
from flows.notices.watching import watching
from flows.progress import say
from regwacc.analysis.series import series_to_pull
from regwacc.intake.locking import home_lock
from regwacc.report.publishing import Outcome
from regwacc.sets.derivation import year_range


@tasks.flow(name="regwacc-backfill", persist_result=False, on_crashed=[tasks.tell_of_the_crash])
def backfill(
    first: int,
    last: int,
    methods: list[str] | None = None,
    offline: bool = False,
    best_effort: bool = False,
    strict: bool = False,
    series: list[str] | None = None,
) -> Outcome:
    """Pull the sources once, then derive and store each method's set for each year.

    Args:
        first: The first year to derive.
        last: The last year to derive, inclusive.
        methods: Names of shipped methods, or paths of method files. The default is the home's.
        offline: Whether to skip the downloads and use only stored and bundled data.
        best_effort: Whether to carry on when a source fails or a year cannot be derived. The
            run still fails if no set is stored.
        strict: Whether to store only final sets, and fail if any set is not final.
        series: Publishers' series to pull, besides those that the methods read.

    Returns:
        The outcome, whose `sets` hold each derived parameter set and its stored version.

    Raises:
        InputError: A method or the range of years is invalid.
        RunFailed: A source failed, a set was not stored, or an output file could not be
            written. Its `outcome` holds the results of the rest of the run.
        WarehouseError: The home folder cannot be written, or another run keeps it locked.
    """
    with watching("backfill") as watch:
        chosen, years = tasks.load_methods(methods), year_range(first, last)
        with home_lock(progress=say):
            failed = tasks.pull_and_load(offline, series_to_pull(series or [], chosen))
            watch.has_pulled = not offline
            watch.outcome = outcome = tasks.derive_and_store(chosen, years, strict=strict)
        tasks.leave_artifact("regwacc-backfill", outcome, failed)
        return steps.conclude(outcome, failed, best_effort, strict)
