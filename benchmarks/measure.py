"""Measure the time and peak memory of a whole process, with the processes that it starts."""

import contextlib
import os
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import NamedTuple

import psutil

MB = 1_000_000

# Sampling memory takes most of a core, so it has a round of its own, which is not timed.
_SAMPLING: ContextVar[bool] = ContextVar("sampling", default=False)
# If it is set, this replaces each job's own number of rounds.
ROUNDS: ContextVar[int | None] = ContextVar("rounds", default=None)


class Cost(NamedTuple):
    """A job costs time and, where it is sampled, memory."""

    seconds: float
    peak_mb: float | None = None


class Result(NamedTuple):
    """A result compares a job's cost with its baseline's, and holds the job's limits."""

    job: str
    cost: Cost
    baseline: str
    baseline_cost: Cost
    max_ratio: float = float("inf")
    max_mb: float = float("inf")

    @property
    def ratio(self) -> float:
        """Return the job's time as a multiple of the baseline's."""
        return self.cost.seconds / self.baseline_cost.seconds

    @property
    def is_within_limits(self) -> bool:
        """Return whether the job meets its limits for both time and memory."""
        return self.ratio <= self.max_ratio and (self.cost.peak_mb or 0) <= self.max_mb


def process(*command: object, settings: Mapping[str, str] | None = None) -> Cost:
    """Run `command` with `settings` in its environment, and return its cost. Exit if it fails.

    The memory is sampled, and summed over the processes, so shared pages count twice.
    """
    done, peaks = threading.Event(), [0]

    def sample(root: psutil.Process) -> None:
        started = time.perf_counter()
        while not done.wait(0.01 if time.perf_counter() - started < 1 else 0.05):
            with contextlib.suppress(psutil.Error):
                peaks.append(sum(p.memory_info().rss for p in [root, *root.children(True)]))

    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        start = time.perf_counter()
        running = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env={**os.environ, **(settings or {})},
        )
        if _SAMPLING.get():
            threading.Thread(target=sample, args=[psutil.Process(running.pid)]).start()
        status = running.wait()
        seconds = time.perf_counter() - start
        done.set()
        if status:
            errors.seek(0)
            raise SystemExit(f"{command} failed, so its time means nothing:\n{errors.read()}")
    return Cost(seconds, max(peaks) / MB)


def call(function: Callable[[], object]) -> Cost:
    """Return the time that one call of `function` takes in this process."""
    start = time.perf_counter()
    function()
    return Cost(time.perf_counter() - start)


def in_turns(rounds: int, *jobs: Callable[[], Cost]) -> list[Cost]:
    """Run the `jobs` for `rounds` rounds, and return each one's median time and peak memory.

    They take turns, so that a busy spell on the machine favours none of them.
    """
    rounds = ROUNDS.get() or rounds
    token = _SAMPLING.set(True)
    peaks = [job().peak_mb or None for job in jobs]
    _SAMPLING.reset(token)
    by_job = zip(*([job().seconds for job in jobs] for _ in range(rounds)), strict=True)
    return [Cost(statistics.median(times), peak) for times, peak in zip(by_job, peaks, strict=True)]
