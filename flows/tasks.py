"""The steps wrapped as Prefect tasks, and the artifacts and retries that a run creates."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from flows import prefect_settings

prefect_settings.configure()

from prefect import flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.deployments import run_deployment
from prefect.futures import as_completed, wait
from prefect.utilities.annotations import quote

from flows import steps
from flows.notices.findings import of_failure
from flows.notices.watching import notify
from flows.progress import say
from regwacc.figures.figure import plain
from regwacc.method.file import load_method
from regwacc.method.model import Method
from regwacc.report.publishing import Outcome
from regwacc.settings import check_settings, home_methods
from sources.catalogue.feeds import NAMES

__all__ = [
    "derive_and_store",
    "flow",
    "leave_artifact",
    "load_methods",
    "pull_and_load",
    "tell_of_the_crash",
    "try_again_tomorrow",
]

# Each download retries inside the step, so that one failure does not fetch every file again.
_step = task(cache_policy=NO_CACHE, persist_result=False)
_pull = _step(steps.pull_or_fail).with_options(task_run_name="pull {publisher}")
_load = _step(steps.load_pulls)
_derive = _step(steps.derive_and_store)


def load_methods(names: Sequence[str] | None) -> list[Method]:
    """Load each named method once, or the home's methods if none is named."""
    check_settings()
    return [load_method(name) for name in dict.fromkeys(names or home_methods())]


def pull_and_load(offline: bool, series: Sequence[str] = ()) -> list[str]:
    """Pull the publishers at once, also for these `series`, and return what failed.

    Each is loaded as soon as it is done, so a slow one does not hold up the others.
    """
    if offline:
        return _load([])
    running: list[Any] = [_pull.submit(publisher, series) for publisher in NAMES]
    waiting, failed = set(NAMES), []
    try:
        for future in as_completed(running):
            try:
                pulled = future.result()
            except steps.PullFailed as error:
                pulled = error.pull
            waiting.remove(pulled.publisher)
            pulls: Any = quote([pulled])  # quoted: Prefect need not walk it
            failed += _load(pulls, sorted(waiting))
    finally:  # the downloads go on into the archive, and the home stays locked for them
        wait(running)
    return sorted(failed)


def derive_and_store(
    methods: list[Method], years: Sequence[int] | None, **options: bool
) -> Outcome:
    """Run `steps.derive_and_store` as a Prefect task."""
    quoted: Any = quote(methods)
    return _derive(quoted, years, **options)


def leave_artifact(key: str, outcome: Outcome, failed_sources: list[str]) -> None:
    """Publish the run's parameter sets and failures as a Markdown artifact named `key`."""

    def text(value: Any) -> str:
        shown = value if isinstance(value, str) else plain(value)
        return re.sub(r"([\\`*\[\]<>|&])", r"\\\1", " ".join(shown.split()))

    lines = [*failed_sources, ""]
    for result, stored in outcome.sets:
        records = result.records()
        table = [list(records[0]), ["---"] * len(records[0]), *(row.values() for row in records)]
        lines += [f"## {text(result.heading)} ({stored})", ""]
        lines += [f"| {' | '.join(map(text, row))} |" for row in table]
        lines += ["", *(f"- {text(note)}" for note in result.notes), ""]
    create_markdown_artifact(
        "\n".join(lines), key=key, description="The parameter sets and their notes"
    )


def try_again_tomorrow(_flow: Any, run: Any, _state: Any) -> None:
    """Schedule a failed deployment run again for tomorrow, if it has retry days left.

    A scheduled run survives a restart, which a sleeping retry would not.
    """
    if run.deployment_id and (left := run.parameters.get("retry_days", 0)) > 0:
        when = datetime.now(UTC) + timedelta(days=1)
        parameters = run.parameters | {"retry_days": left - 1}
        run_deployment(
            run.deployment_id,
            parameters=parameters,
            scheduled_time=when,
            timeout=0,
            as_subflow=False,
        )
        say(f"It will be tried again on {when:%Y-%m-%d}.")


def tell_of_the_crash(flow: Any, run: Any, state: Any) -> None:
    """Notify of a deployment's run that was killed, and so could not do that itself."""
    if run.deployment_id:
        notify(lambda: [of_failure(flow.name.removeprefix("regwacc-"), [str(state.message)])])
