"""The home folder that holds all state, and the clock that timestamps it."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path

from warehouse.errors import WarehouseError

_SCRATCH: ContextVar[Path | None] = ContextVar("scratch home", default=None)


def home() -> Path:
    """Return the active scratch home, or else REGWACC_HOME, or else the user's data folder."""
    if scratch := _SCRATCH.get():
        return scratch
    if chosen := os.environ.get("REGWACC_HOME"):
        return Path(chosen).expanduser().absolute()
    import platformdirs

    return platformdirs.user_data_path("regwacc", appauthor=False)


def database_path() -> Path:
    return home() / "warehouse.duckdb"


@contextmanager
def scratch_home() -> Iterator[None]:
    """Work on a temporary copy of the warehouse and the archive, discarded afterwards."""
    import tempfile

    with tempfile.TemporaryDirectory(prefix="regwacc-", ignore_cleanup_errors=True) as folder:
        try:
            _copy_home(Path(folder))
        except OSError as error:
            raise WarehouseError(f"{home()}: no scratch copy can be made: {error}.") from error
        try:
            with other_home(Path(folder)):
                yield
        except WarehouseError as error:  # a damaged file is to be mended in the real home
            raise type(error)(str(error).replace(folder, str(home()))) from error


def _copy_home(folder: Path) -> None:
    """Copy the warehouse and the archive, and close the warehouse's file only after both.

    Closing any handle of a file frees every lock that this process has on it, DuckDB's included.
    """
    with ExitStack() as open_files:
        for path in home().glob(f"{database_path().name}*"):
            if path.is_file():
                with (folder / path.name).open("wb") as copy:
                    shutil.copyfileobj(open_files.enter_context(path.open("rb")), copy)
        if (home() / "raw").is_dir():
            shutil.copytree(home() / "raw", folder / "raw")


@contextmanager
def other_home(folder: Path) -> Iterator[None]:
    """Use this folder as the home, so that the user's own is not touched."""
    token = _SCRATCH.set(folder)
    try:
        yield
    finally:
        _SCRATCH.reset(token)


def is_scratch() -> bool:
    return _SCRATCH.get() is not None


def now() -> datetime:
    """Return the time in UTC without a zone, so that every SQL client shows the same time."""
    return datetime.now(UTC).replace(tzinfo=None)


def lock_wait() -> float:
    """Return how many seconds to wait for another process to release the warehouse."""
    value = os.environ.get("REGWACC_LOCK_WAIT") or "30"
    if not value.replace(".", "", 1).isdecimal():
        raise WarehouseError(f'REGWACC_LOCK_WAIT is "{value}", but must be a number of seconds.')
    return float(value)
