"""Time and peak memory of a whole process, with the processes that it starts."""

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


class Cost(NamedTuple):
    seconds: float
    peak_mb: float | None = None


class Result(NamedTuple):
    job: str
    cost: Cost
    baseline: str
    baseline_cost: Cost
    most_ratio: float = float("inf")
    most_mb: float = float("inf")

    @property
    def ratio(self) -> float:
        return self.cost.seconds / self.baseline_cost.seconds

    @property
    def holds(self) -> bool:
        return self.ratio <= self.most_ratio and (self.cost.peak_mb or 0) <= self.most_mb


def process(*command: object, settings: Mapping[str, str] | None = None) -> Cost:
    """The memory is sampled, and summed over the processes, so shared pages count twice."""
    done, peaks = threading.Event(), [0]

    def sample(root: psutil.Process) -> None:
        started = time.perf_counter()
        while not done.wait(0.01 if time.perf_counter() - started < 1 else 0.05):
            with contextlib.suppress(psutil.Error):
                peaks.append(sum(p.memory_info().rss for p in [root, *root.children(True)]))

    with tempfile.TemporaryFile("w+", encoding="utf-8") as said:
        start = time.perf_counter()
        running = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.DEVNULL,
            stderr=said,
            env={**os.environ, **(settings or {})},
        )
        if _SAMPLING.get():
            threading.Thread(target=sample, args=[psutil.Process(running.pid)]).start()
        status = running.wait()
        seconds = time.perf_counter() - start
        done.set()
        if status:
            said.seek(0)
            raise SystemExit(f"{command} failed, so its time means nothing:\n{said.read()}")
    return Cost(seconds, max(peaks) / MB)


def call(function: Callable[[], object]) -> Cost:
    start = time.perf_counter()
    function()
    return Cost(time.perf_counter() - start)


def in_turns(rounds: int, *jobs: Callable[[], Cost]) -> list[Cost]:
    """Each job's median time, and its peak. Turns keep a busy spell from favouring one."""
    token = _SAMPLING.set(True)
    peaks = [job().peak_mb or None for job in jobs]
    _SAMPLING.reset(token)
    by_job = zip(*([job().seconds for job in jobs] for _ in range(rounds)), strict=True)
    return [Cost(statistics.median(times), peak) for times, peak in zip(by_job, peaks, strict=True)]
