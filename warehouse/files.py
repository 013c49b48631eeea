"""Create folders and write files atomically."""

import contextlib
import os
from pathlib import Path

from warehouse.errors import WarehouseError


def make_folder(path: Path) -> None:
    """Create a folder and its parents if needed, or raise WarehouseError."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WarehouseError(f"{path}: the folder cannot be made: {error.strerror}.") from error


def write_whole(path: Path, content: bytes) -> None:
    """Write a file atomically, by writing a temporary file next to it and renaming that."""
    draft = path.parent / f".{path.name[:100]}.{os.getpid()}.tmp"
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
        raise WarehouseError(f"{path}: cannot be written: {error.strerror}.{hint}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
