"""Serve both flows as deployments from this process, with `refresh` on a schedule."""

from typing import Any

import prefect
from prefect.client.schemas.schedules import CronSchedule
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from flows.backfill import backfill
from flows.progress import say
from flows.refresh import refresh
from regwacc.errors import InputError


def schedule(cron: str, timezone: str) -> Schedule:
    """Return the schedule for a cron expression, or raise InputError if it is invalid."""
    try:
        CronSchedule(cron=cron, timezone=timezone)
    except ValueError as error:
        raise InputError(
            f'"{cron}" in {timezone} is not a schedule. Give a minute, hour, day, month and '
            'weekday, as in "0 6 20 3 *", and a zone such as Europe/Tallinn.'
        ) from error
    return Cron(cron, timezone=timezone)


def serve(when: Schedule, methods: list[str], retry_days: int, strict: bool) -> None:
    """Serve `refresh` on the schedule `when`, and `backfill` on demand, until interrupted."""
    # Refer to the flows by module, not by file, so that a run finds them from any folder.
    shared: dict[str, Any] = {"entrypoint_type": EntrypointType.MODULE_PATH}
    deployments: list[Any] = [
        refresh.to_deployment(
            "annual",
            schedules=[when],
            parameters={"methods": methods, "strict": strict, "retry_days": retry_days},
            **shared,
        ),
        backfill.to_deployment("manual", parameters={"methods": methods}, **shared),
    ]
    say(
        f'Serving regwacc-refresh/annual at "{when.cron}" ({when.timezone}), and '
        "regwacc-backfill/manual."
    )
    # The schedule stays on at shutdown, so that a run missed meanwhile starts at the next serve.
    prefect.serve(*deployments, pause_on_shutdown=False, print_starting_message=False, limit=1)
