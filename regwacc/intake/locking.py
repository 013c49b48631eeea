"""The lock that lets only one run at a time change a home folder."""

from collections.abc import Iterator
from contextlib import contextmanager

import filelock

from regwacc.intake.progress import Progress, silent
from warehouse.errors import WarehouseError
from warehouse.files import make_folder
from warehouse.home import home

WAIT_SECONDS = 900
WAITING = "Waiting for another regwacc run"


@contextmanager
def home_lock(name: str = "run", progress: Progress = silent) -> Iterator[None]:
    """Hold a lock on the home folder, waiting first for any other run that has it.

    The system frees the lock when its process dies, so a kill leaves nothing to clean up.
    """
    make_folder(home())
    lock = filelock.FileLock(home() / f"{name}.lock")
    try:
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            progress(f"{WAITING} in {home()} ...")
            lock.acquire(timeout=WAIT_SECONDS)
    except filelock.Timeout:
        raise WarehouseError(f"{home()}: another run has been busy for {WAIT_SECONDS} s.") from None
    except OSError as error:
        raise WarehouseError(f"{home()}: cannot be written: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()
