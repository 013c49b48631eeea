"""Run a refresh in a separate process, so that the pages keep responding."""

import subprocess
import sys
import threading
from collections.abc import Sequence

from flows.progress import STARTING

STOP_SECONDS = 10


class Refresh:
    """The refresh subprocess, with its messages and exit status."""

    def __init__(self, methods: Sequence[str], environment: dict[str, str]) -> None:
        self.methods, self.environment = methods, environment
        self.process: subprocess.Popen[str] | None = None
        self.lines: list[str] = []
        self.status: int | None = None  # the last run's exit status, once its output is read

    @property
    def is_running(self) -> bool:
        return self.process is not None and self.status is None

    def start(self) -> None:
        if self.is_running:
            return
        options = [word for method in self.methods for word in ("--method", method)]
        self.lines, self.status = [], None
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
        self.status = process.returncode

    @property
    def has_warnings(self) -> bool:
        return any("Warning:" in line for line in self.lines)

    def stop(self) -> None:
        """Terminate a running refresh.

        This is safe because its Prefect server exits with it, and each load is atomic.
        """
        if self.process and self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                self.process.kill()
