"""Run a flow in this process, with a Prefect server for as long as it takes."""

import importlib
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flows.progress import STARTING, say
from flows.server import prefect_server
from regwacc.errors import InputError
from regwacc.method.file import DEFAULT, find, load_method, shipped

if TYPE_CHECKING:
    from regwacc.report.publishing import Outcome


def checked_methods(methods: Sequence[str]) -> list[str]:
    """Find bad input before waiting for the server. Paths become absolute, for other processes."""
    names = list(
        dict.fromkeys(m if m in shipped() else str(find(m).resolve()) for m in methods or [DEFAULT])
    )
    if len({load_method(name).name for name in names}) < len(names):
        raise InputError("Two of the method files have the same name, and would be stored as one.")
    return names


def _get_ready(flow: str, offline: bool) -> None:
    """What the run would wait for later, while it has to wait for the server anyway."""
    importlib.import_module(f"flows.{flow}")
    if not offline:
        importlib.import_module("sdmx")
    if flow == "refresh":  # which always writes reports
        from regwacc.report import page, vega, workbook  # noqa: F401

        vega.warm_up()


def run_flow(name: str, **parameters: Any) -> "Outcome":
    """Run `refresh` or `backfill`. What failed is in the outcome."""
    say(STARTING)
    with prefect_server(meanwhile=lambda: _get_ready(name, parameters.get("offline", False))):
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        from flows.steps import RunFailed

        try:
            outcome: Outcome = getattr(sys.modules[f"flows.{name}"], name)(**parameters)
        except RunFailed as error:
            outcome = error.outcome
        finally:  # or they would be sent at exit, to a server that is gone
            APILogWorker.drain_all()
            EventsWorker.drain_all()
    return outcome
