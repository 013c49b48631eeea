"""Many years from one pull."""

from flows import steps, tasks
from flows.progress import say
from regwacc.intake.locking import home_lock
from regwacc.report.publishing import Outcome
from regwacc.sets.derivation import year_range


@tasks.flow(name="regwacc-backfill", persist_result=False)
def backfill(
    first: int,
    last: int,
    methods: list[str] | None = None,
    offline: bool = False,
    best_effort: bool = False,
    strict: bool = False,
) -> Outcome:
    """Pull once, then derive and store every year under every method.

    Args:
        first: The first year.
        last: The last year.
        methods: Shipped names or paths; by default ee-2019.
        offline: Pull nothing.
        best_effort: Only warn of a failed source, and of years that cannot be derived.
        strict: Store only final sets, and fail otherwise.
    """
    chosen, years = tasks.load_methods(methods), year_range(first, last)
    with home_lock(progress=say):
        failed = tasks.pull_and_load(offline)
        outcome = tasks.derive_and_store(chosen, years, strict=strict)
    tasks.leave_artifact("regwacc-backfill", outcome, failed)
    return steps.conclude(outcome, failed, best_effort, strict)
