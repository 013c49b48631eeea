"""The annual flow, which refreshes the data and derives one year's parameter sets."""

from flows import steps, tasks
from flows.notices.watching import watching
from flows.progress import say
from regwacc.analysis.series import series_to_pull
from regwacc.intake.locking import home_lock
from regwacc.report.publishing import Outcome


@tasks.flow(
    name="regwacc-refresh",
    persist_result=False,
    on_failure=[tasks.try_again_tomorrow],
    on_crashed=[tasks.try_again_tomorrow, tasks.tell_of_the_crash],
)
def refresh(
    year: int | None = None,
    methods: list[str] | None = None,
    offline: bool = False,
    best_effort: bool = False,
    strict: bool = False,
    retry_days: int = 0,
    series: list[str] | None = None,
) -> Outcome:
    """Pull and load the sources, derive and store one year's sets, and write their reports.

    Args:
        year: The year in which the sets apply. The default is the newest year whose windows
            have closed.
        methods: Names of shipped methods, or paths of method files. The default is the home's.
        offline: Whether to skip the downloads and use only stored and bundled data.
        best_effort: Whether to only warn when a source fails, and to fall back to an earlier
            year when this one cannot be derived.
        strict: Whether to store only final sets, and fail if any set is not final.
        retry_days: The number of following days on which a deployment's failed run is retried.
        series: Publishers' series to pull, besides those that the methods read.

    Returns:
        The outcome, whose `sets` hold each derived parameter set and its stored version.

    Raises:
        InputError: A method or the year is invalid.
        RunFailed: A source failed, a set was not stored, or an output file could not be
            written. Its `outcome` holds the results of the rest of the run.
        WarehouseError: The home folder cannot be written, or another run keeps it locked.
    """
    with watching("refresh") as watch:
        chosen = tasks.load_methods(methods)
        with home_lock(progress=say):
            failed = tasks.pull_and_load(offline, series_to_pull(series or [], chosen))
            watch.has_pulled = not offline
            years = None if year is None else [year]
            watch.outcome = outcome = tasks.derive_and_store(
                chosen, years, fall_back=best_effort, strict=strict, reports=True
            )
        tasks.leave_artifact("regwacc-refresh", outcome, failed)
        return steps.conclude(outcome, failed, best_effort, strict)
