"""Progress messages, which are written to standard error."""

import re
import sys

STARTING = "Starting Prefect ..."
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Replace control characters, so that user-supplied text cannot control the terminal."""
    return CONTROL.sub("?", text)


def say(message: str) -> None:
    """Write one message to standard error."""
    sys.stderr.write(printable(message) + "\n")
    sys.stderr.flush()
