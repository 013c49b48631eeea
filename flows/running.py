"""Run a flow in this process, with a Prefect server that lasts as long as the run."""

import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from flows.progress import STARTING, say
from flows.server import prefect_server
from regwacc.analysis.series import named_series
from regwacc.errors import InputError
from regwacc.method.file import find, load_method, shipped
from regwacc.settings import check_settings, home_methods

if TYPE_CHECKING:
    from regwacc.report.publishing import Outcome


def checked_methods(methods: Sequence[str]) -> list[str]:
    """Validate the methods and return their names, so that bad input fails early.

    This runs before the wait for the server. Paths are made absolute for use by other processes.
    """
    check_settings()
    located = (m if m in shipped() else str(find(m).resolve()) for m in methods or home_methods())
    names = list(dict.fromkeys(located))
    if len({load_method(name).name for name in names}) < len(names):
        raise InputError("Two of the method files have the same name, and would be stored as one.")
    return names


def checked_series(series: Sequence[str], methods: Sequence[str], offline: bool) -> list[str]:
    """Validate the series to pull and return them, so that a wrong name fails early."""
    if series and offline:
        raise InputError("--offline pulls nothing, so it takes no --series.")
    named_series(series, [load_method(name) for name in methods])
    return list(series)


@contextmanager
def preparing(name: str) -> Iterator[None]:
    """Notify of a failure that keeps the flow of this name from starting."""
    try:
        yield
    except Exception as error:
        from flows.notices.watching import Watch  # which is slow to import

        Watch(name).report(error)
        raise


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
    with ExitStack() as stack:
        with preparing(name):
            offline = parameters.get("offline", False)
            stack.enter_context(prefect_server(meanwhile=lambda: _preload(name, offline)))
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
