"""Watch a run, and notify the home's addresses of how it ended."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flows.notices import findings
from flows.notices.findings import Finding
from flows.notices.sending import send
from flows.progress import say
from regwacc.errors import RegwaccError
from regwacc.market.known import Market
from regwacc.report.publishing import Outcome
from regwacc.settings import addresses
from sources.errors import SourceError
from warehouse.errors import WarehouseError

OUR_ERRORS = RegwaccError, SourceError, WarehouseError


@dataclass
class Watch:
    """What a run has done so far. The run fills it in."""

    name: str
    has_pulled: bool = False
    outcome: Outcome | None = None

    def report(self, error: Exception | None) -> None:
        """Notify of what the run has done, and of the error that ended it."""
        notify(lambda: self._findings(error))

    def _findings(self, error: Exception | None) -> list[Finding]:
        problems = findings.problems_of(self.outcome) if self.outcome else []
        if error and not problems:
            problems = [str(error) if isinstance(error, OUR_ERRORS) else repr(error)]
        found = [findings.of_failure(self.name, problems)]
        found += findings.of_sources() if self.has_pulled else []
        return found + (findings.of_sets(self.outcome) if self.outcome else [])


@contextmanager
def watching(name: str) -> Iterator[Watch]:
    """Send at most one message when the run of this name ends, however it ends."""
    watch = Watch(name)
    try:
        yield watch
    except Exception as error:
        watch.report(error)
        raise
    watch.report(None)


def notify(find: Callable[[], list[Finding]]) -> None:
    """Send what `find` returns, if the home names any address. This never fails the run."""
    try:
        if receivers := addresses():
            send(find(), receivers, Market(None).today.year)
    except Exception as error:  # the text of a library's error might quote an address
        why = str(error) if isinstance(error, OUR_ERRORS) else f"{type(error).__name__}."
        say(f"Warning: no message could be sent. {why}")
