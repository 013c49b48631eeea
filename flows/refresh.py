"""The annual job."""

from flows import steps, tasks
from flows.progress import say
from regwacc.intake.locking import home_lock
from regwacc.report.publishing import Outcome


@tasks.flow(
    name="regwacc-refresh",
    persist_result=False,
    on_failure=[tasks.try_again_tomorrow],
    on_crashed=[tasks.try_again_tomorrow],
)
def refresh(
    year: int | None = None,
    methods: list[str] | None = None,
    offline: bool = False,
    best_effort: bool = False,
    strict: bool = False,
    retry_days: int = 0,
) -> Outcome:
    """Pull, load, derive and store one year's sets, and write their reports.

    Args:
        year: The year in which the sets apply; by default the newest whose windows have closed.
        methods: Shipped names or paths; by default ee-2019.
        offline: Pull nothing.
        best_effort: Only warn of a failed source, and fall back to a year that can be derived.
        strict: Store only final sets, and fail otherwise.
        retry_days: On how many later days a failed run of a deployment is tried again.
    """
    chosen = tasks.load_methods(methods)
    with home_lock(progress=say):
        failed = tasks.pull_and_load(offline)
        years = None if year is None else [year]
        outcome = tasks.derive_and_store(
            chosen, years, fall_back=best_effort, strict=strict, reports=True
        )
    tasks.leave_artifact("regwacc-refresh", outcome, failed)
    return steps.conclude(outcome, failed, best_effort, strict)
