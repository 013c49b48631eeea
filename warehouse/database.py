"""Short-lived connections to the warehouse, which wait for locks and migrate old schemas."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from warehouse import adoption, schema
from warehouse.archive import journal
from warehouse.errors import Busy, QueryError, WarehouseError
from warehouse.files import make_folder
from warehouse.home import database_path, lock_wait, scratch_home

Connection = duckdb.DuckDBPyConnection

# The library's default format cannot be opened by older clients.
STORAGE: dict[str, Any] = {"storage_compatibility_version": "v1.0.0"}
COMMITTED = re.compile("commit succeeded|failed to create checkpoint", re.I)
HELD = re.compile("conflicting lock|could not set lock|already open|used by another", re.I)


@contextmanager
def reading() -> Iterator[Connection | None]:
    """Yield a read-only connection, or None if there is no warehouse yet."""
    path = database_path()
    if not path.exists():
        yield None
        return
    with closing(_connect(path, read_only=True)) as connection:
        version = schema.version(connection, path)
        if version == len(schema.migrations()) or not version:
            yield connection if version else None
            return
    with writing():  # an older schema is migrated first
        pass
    with reading() as migrated:
        yield migrated


@contextmanager
def writing() -> Iterator[Connection]:
    """Yield a connection inside one transaction. If it fails, its journal entries are taken back.

    Parse files before calling this, because a writer locks out every other process.
    """
    path = database_path()
    if not path.exists():
        _create(path)
    with closing(_connect(path, read_only=True)) as connection:
        schema.version(connection, path)  # opening it to write could already change a newer file
    with closing(_connect(path, read_only=False)) as connection:
        last_entry = None
        try:
            connection.begin()
            schema.upgrade(connection, path)
            adoption.complete_journal(connection)
            last_entry = journal.last()
            adoption.adopt_sets(connection)
            yield connection
            adoption.adopt_sets(connection)
            _commit(connection)
        except BaseException as error:
            if last_entry is not None:
                journal.end_at(last_entry)
            if isinstance(error, duckdb.Error):
                raise WarehouseError(f"{path}: nothing was written: {error}") from error
            raise


def _commit(connection: Connection) -> None:
    try:
        connection.commit()
    except duckdb.Error as error:
        # The commit is safe in DuckDB's log then, and only folding that into the file has failed.
        if not COMMITTED.search(str(error)):
            raise


@contextmanager
def trial() -> Iterator[None]:
    """Redirect all writes to a scratch copy, so that the home folder is left unchanged."""
    with ExitStack() as stack:
        with ExitStack() as copying:
            if database_path().exists():  # a reader keeps writers out
                copying.enter_context(closing(_connect(database_path(), read_only=True)))
            stack.enter_context(scratch_home())
        yield


@contextmanager
def querying() -> Iterator[Connection]:
    """Yield a connection for a user's SQL: the warehouse read-only, or an empty one in memory.

    An older warehouse is migrated in a scratch copy, so that a query never changes the home folder.
    """
    with ExitStack() as stack:
        if _is_outdated(database_path()):
            stack.enter_context(trial())
        connection = stack.enter_context(reading())
        if connection is None:
            connection = stack.enter_context(duckdb.connect())
            schema.upgrade(connection, database_path())
        try:
            yield connection
        except duckdb.Error as error:
            hint = "\nTo change the warehouse, open it in a DuckDB client."
            raise QueryError(f"{error}{hint if 'read-only' in str(error) else ''}") from error


def _is_outdated(path: Path) -> bool:
    if not path.exists():
        return False
    with closing(_connect(path, read_only=True)) as connection:
        return 0 < schema.version(connection, path) < len(schema.migrations())


def _create(path: Path) -> None:
    """Create the warehouse under a temporary name, so that a kill leaves no broken file."""
    make_folder(path.parent)
    draft = path.with_name(f".{os.getpid()}.{path.name}")
    draft.unlink(missing_ok=True)
    with closing(_connect(draft, read_only=False)) as connection:
        connection.begin()
        schema.upgrade(connection, path)
        connection.commit()
    if path.exists():
        draft.unlink()
    else:
        path.with_name(f"{path.name}.wal").unlink(missing_ok=True)  # left by a lost warehouse
        draft.replace(path)


def _connect(path: Path, read_only: bool) -> Connection:
    deadline = time.monotonic() + lock_wait()
    while True:
        try:
            return duckdb.connect(path, read_only=read_only, config={} if read_only else STORAGE)
        except duckdb.ConnectionException as error:
            raise WarehouseError(f"{path}: this program has it open; close it first.") from error
        except duckdb.Error as error:
            if not HELD.search(str(error)):
                raise WarehouseError(
                    f"{path}: cannot be opened ({error}). If it is damaged, move it away and run "
                    "`regwacc rebuild`."
                ) from error
            if time.monotonic() >= deadline:
                holder = re.search(r"(?:held|open) in\s+(.*?\(PID \d+\))", str(error), re.S)
                raise Busy(
                    f"{path}: held open by {holder[1] if holder else 'another process'} for more "
                    f"than {lock_wait():g} s. Close it there, and run again."
                ) from error
            time.sleep(0.2)
