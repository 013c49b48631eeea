"""Vega-Lite to SVG and PNG. Run as a program, this is the second process of `starting_early`.

Our specifications hold their data and name no address, so the engine asks for nothing.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

SMALLEST = {"data": {"values": [{"a": 1}]}, "mark": "text", "encoding": {"text": {"field": "a"}}}

_AIDE: ContextVar[subprocess.Popen[str] | None] = ContextVar("aide", default=None)


def to_svg(specification: dict[str, Any]) -> str:
    if (aide := _AIDE.get()) and aide.stdin and aide.stdout:
        with suppress(OSError, ValueError):  # then it is drawn here, with any error in plain view
            print(json.dumps(specification), file=aide.stdin, flush=True)
            return str(json.loads(aide.stdout.readline()))
    import vl_convert

    return vl_convert.vegalite_to_svg(specification)


def to_png(specification: dict[str, Any]) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_png(specification, scale=2)


def warm_up() -> None:
    to_svg(SMALLEST)


@contextmanager
def starting_early() -> Iterator[None]:
    """Start the engine on another core, while the caller works out what to draw.

    It takes a second to start and holds Python's lock meanwhile, so a thread would not do.
    """
    if "vl_convert" in sys.modules:
        yield
        return
    aide = subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="ascii",
    )
    token = _AIDE.set(aide)
    try:
        yield
    finally:
        _AIDE.reset(token)
        aide.kill()
        with suppress(OSError):
            aide.communicate()


if __name__ == "__main__":
    warm_up()
    for line in sys.stdin:
        print(json.dumps(to_svg(json.loads(line))), flush=True)
