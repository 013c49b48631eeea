"""Run a flow in this process, with a Prefect server that lasts as long as the run."""

import importlib
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flows.progress import STARTING, say
from flows.server import prefect_server
from regwacc.analysis.series import named_series
from regwacc.errors import InputError
from regwacc.method.file import DEFAULT, find, load_method, shipped

if TYPE_CHECKING:
    from regwacc.report.publishing import Outcome


def checked_methods(methods: Sequence[str]) -> list[str]:
    """Validate the methods and return their names, so that bad input fails early.

    This runs before the wait for the server. Paths are made absolute for use by other processes.
    """
    names = list(
        dict.fromkeys(m if m in shipped() else str(find(m).resolve()) for m in methods or [DEFAULT])
    )
    if len({load_method(name).name for name in names}) < len(names):
        raise InputError("Two of the method files have the same name, and would be stored as one.")
    return names


def checked_series(series: Sequence[str], methods: Sequence[str], offline: bool) -> list[str]:
    """Validate the series to pull and return them, so that a wrong name fails early."""
    if series and offline:
        raise InputError("--offline pulls nothing, so it takes no --series.")
    named_series(series, [load_method(name) for name in methods])
    return list(series)


def _preload(flow: str, offline: bool) -> None:
    """Load the slow modules that the run will need while the server is still starting."""
    importlib.import_module(f"flows.{flow}")
    if not offline:
        importlib.import_module("sdmx")
    if flow == "refresh":  # a refresh always writes reports
        from regwacc.report import page, vega, workbook  # noqa: F401

        vega.warm_up()


def run_flow(name: str, **parameters: Any) -> "Outcome":
    """Run the `refresh` or `backfill` flow and return its outcome, including any failures."""
    say(STARTING)
    with prefect_server(meanwhile=lambda: _preload(name, parameters.get("offline", False))):
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        from flows.steps import RunFailed

        try:
            outcome: Outcome = getattr(sys.modules[f"flows.{name}"], name)(**parameters)
        except RunFailed as error:
            outcome = error.outcome
        finally:  # flush now, because the server is gone by the time the process exits
            APILogWorker.drain_all()
            EventsWorker.drain_all()
    return outcome
