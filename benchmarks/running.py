"""How a job starts regwacc, and the homes that it is given."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.measure import Cost, process

REGWACC = str(shutil.which("regwacc", path=Path(sys.executable).parent))


def new_folder() -> str:
    return tempfile.mkdtemp(dir=".")


def command(*arguments: object, home: str | None = None) -> Callable[[], Cost]:
    """Without `home`, each run has an empty one."""
    return lambda: process(REGWACC, *arguments, settings={"REGWACC_HOME": home or new_folder()})


def python(code: str) -> Callable[[], Cost]:
    return partial(process, sys.executable, "-c", code)


def full_home() -> str:
    """After one refresh. A job that writes takes a copy."""
    if not Path("full").exists():
        command("refresh", "--year", 2027, home="full")()
    return "full"


def copy_of_full_home() -> str:
    return shutil.copytree(full_home(), new_folder(), dirs_exist_ok=True)
