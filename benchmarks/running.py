"""Start regwacc for a job, and prepare the homes that it is given."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.measure import Cost, process

REGWACC = str(shutil.which("regwacc", path=Path(sys.executable).parent))


def new_folder() -> str:
    """Create an empty folder inside the working folder, and return its path."""
    return tempfile.mkdtemp(dir=".")


def command(*arguments: object, home: str | None = None) -> Callable[[], Cost]:
    """Return a job that runs regwacc with `arguments` in `home`, or else in a new, empty home."""
    return lambda: process(REGWACC, *arguments, settings={"REGWACC_HOME": home or new_folder()})


def python(code: str) -> Callable[[], Cost]:
    """Return a job that runs `code` in a new interpreter."""
    return partial(process, sys.executable, "-c", code)


def refreshed_home() -> str:
    """Return the home after one refresh, for jobs that only read."""
    if not Path("refreshed").exists():
        command("refresh", "--year", 2027, home="refreshed")()
    return "refreshed"


def copy_of_refreshed_home() -> str:
    """Return a new copy of the refreshed home, for a job that writes."""
    return shutil.copytree(refreshed_home(), new_folder(), dirs_exist_ok=True)
