"""Time the server of `regwacc ui`, with the requests that a browser sends."""

import itertools
import os
import subprocess
from collections.abc import Iterator

import requests

from benchmarks.measure import Cost, Result, call, in_turns
from benchmarks.running import REGWACC, command, refreshed_home


def what_if() -> Iterator[Result]:
    """Time a what-if from the request to the whole page. No value is asked for twice."""
    settings = {**os.environ, "REGWACC_HOME": refreshed_home()}
    starting = [REGWACC, "ui", "--no-browser", "--port", "0"]
    gearings = (f"{hundredths / 100}" for hundredths in itertools.count(4000))
    with subprocess.Popen(starting, stderr=subprocess.PIPE, text=True, env=settings) as server:
        try:
            assert server.stderr
            address = next(word for word in server.stderr.readline().split() if "://" in word)
            browser = requests.Session()
            browser.trust_env = False

            def ask() -> Cost:
                query = {"year": "2020", "set.gearing_pct": next(gearings)}
                return call(lambda: browser.get(address, params=query).raise_for_status())

            ours, show = in_turns(41, ask, command("show", 2020, home=refreshed_home()))
        finally:
            server.terminate()
    yield Result("A what-if on the page", ours, "`show`", show, 1 / 4)
