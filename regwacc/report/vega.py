"""Conversion of Vega-Lite to SVG and PNG. Run as a program, it is `starting_early`'s subprocess.

The specifications contain their data and no URLs, so the engine makes no network requests.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

SMALLEST = {"data": {"values": [{"a": 1}]}, "mark": "text", "encoding": {"text": {"field": "a"}}}

# A control character, as JSON writes it, aborts the engine and with it the process. An escaped
# backslash is matched too, so that the letter after it is not taken for an escape.
ESCAPES = re.compile(r"(\\\\)|\\(?:u00[01][0-9a-f]|ufff[ef]|[bf])")

_RENDERER: ContextVar[subprocess.Popen[str] | None] = ContextVar("renderer", default=None)


def to_svg(specification: dict[str, Any]) -> str:
    return _svg(_as_text(specification))


def _as_text(specification: dict[str, Any]) -> str:
    return ESCAPES.sub(lambda found: found[1] or " ", json.dumps(specification))


@lru_cache(maxsize=256)  # the page, and a run with several reports, draw the same charts again
def _svg(specification: str) -> str:
    if (renderer := _RENDERER.get()) and renderer.stdin and renderer.stdout:
        with suppress(OSError, ValueError):  # on failure draw it here, where errors are visible
            print(specification, file=renderer.stdin, flush=True)
            return str(json.loads(renderer.stdout.readline()))
    import vl_convert

    return vl_convert.vegalite_to_svg(specification)


def to_png(specification: dict[str, Any]) -> bytes:
    import vl_convert

    return vl_convert.vegalite_to_png(_as_text(specification), scale=2)


def warm_up() -> None:
    to_svg(SMALLEST)


@contextmanager
def starting_early() -> Iterator[None]:
    """Start the chart engine in a subprocess, while the caller works out what to draw.

    It takes a second to start and holds the GIL meanwhile, so a thread would not help.
    """
    if "vl_convert" in sys.modules:
        yield
        return
    renderer = subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="ascii",
    )
    token = _RENDERER.set(renderer)
    try:
        yield
    finally:
        _RENDERER.reset(token)
        renderer.kill()
        with suppress(OSError):
            renderer.communicate()


if __name__ == "__main__":
    warm_up()
    for line in sys.stdin:
        print(json.dumps(_svg(line)), flush=True)
