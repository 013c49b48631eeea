"""Progress and messages, which go to standard error."""

import re
import sys

STARTING = "Starting Prefect ..."
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return CONTROL.sub("?", text)


def say(message: str) -> None:
    sys.stderr.write(printable(message) + "\n")
    sys.stderr.flush()
