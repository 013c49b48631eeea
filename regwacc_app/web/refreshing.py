"""Run a refresh in a separate process, so that the pages keep responding."""

import subprocess
import sys
import threading
from collections.abc import Sequence
from datetime import datetime

from flows.progress import STARTING
from sources.catalogue.feeds import NAMES
from warehouse.home import now
from warehouse.pulls import pulls

STOP_SECONDS = 10


class Refresh:
    """The refresh subprocess, with its messages and exit status."""

    def __init__(self, environment: dict[str, str]) -> None:
        self.environment = environment
        self.process: subprocess.Popen[str] | None = None
        self.subject, self.view = "", "/"  # what it stores, in words and as a screen's address
        self.started = datetime.min
        self.lines: list[str] = []
        self.status: int | None = None  # the last run's exit status, once its output is read
        self.was_stopped = self.has_fetched = False

    @property
    def is_running(self) -> bool:
        return self.process is not None and self.status is None

    def start(self, methods: Sequence[str], year: int | None, subject: str, view: str) -> None:
        """Start a refresh, unless one is running. With no year it may fall back on an earlier."""
        if self.is_running:
            return
        options = [word for method in methods for word in ("--method", method)]
        options += ["--year", str(year)] if year else []
        self.subject, self.view, self.started = subject, view, now()
        self.lines, self.status, self.was_stopped = [], None, False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "flows", "refresh", "--best-effort", *options],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=self.environment,
            encoding="utf-8",
            errors="replace",
        )
        threading.Thread(target=self._listen, args=[self.process], daemon=True).start()

    def _listen(self, process: subprocess.Popen[str]) -> None:
        with process:
            for line in process.stderr or ():
                if line.strip() and not line.startswith(STARTING):
                    self.lines.append(line.rstrip())
        feeds = (feed for source in NAMES for feed in pulls(source).feeds.values())
        self.has_fetched = any(feed.last_pull and feed.last_pull >= self.started for feed in feeds)
        self.status = process.returncode

    @property
    def heading(self) -> str:
        """Say how far the refresh has come, or how it ended."""
        if self.process is None:
            return "No refresh has been started"
        if self.is_running:
            return "Refreshing"
        if self.was_stopped:
            return "The refresh was stopped"
        if not self.has_fetched:
            return "The refresh failed: nothing could be fetched"
        if self.status:
            return "The refresh failed"
        has_warnings = any("Warning:" in line for line in self.lines)
        return "The refresh has finished" + (", with warnings" if has_warnings else "")

    def steps(self) -> list[tuple[str, str]]:
        """Return each step with its state, as the run's messages show it."""
        unfinished, steps = "under way" if self.is_running else "not finished", []
        for name in NAMES.values():
            line = next((line for line in self.lines if line.startswith(f"{name} ")), "")
            state = "failed" if "FAILED" in line else "done" if line else unfinished
            steps.append((f"Fetch and load: {name}", state))
        if self.is_running:
            is_fetching = any(state == unfinished for _, state in steps)
            storing = "waiting" if is_fetching else unfinished
        else:
            storing = unfinished if self.was_stopped else "failed" if self.status else "done"
        return [*steps, ("Derive, store and report", storing)]

    def stop(self) -> None:
        """Terminate a running refresh.

        This is safe because its Prefect server exits with it, and each load is atomic.
        """
        if self.process and self.process.poll() is None:
            self.was_stopped = True
            self.process.terminate()
            try:
                self.process.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                self.process.kill()
