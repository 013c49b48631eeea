"""The files that the browser has sent, which are held in a temporary folder under a key."""

import re
import secrets
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from starlette.datastructures import UploadFile

from regwacc.errors import InputError

MOST_HELD = 5


class Uploads:
    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="regwacc-", ignore_cleanup_errors=True)
        self.held: dict[str, list[Path]] = {}

    def add(self, files: Sequence[UploadFile]) -> str:
        """Save files, and return the key that identifies them."""
        key, paths = secrets.token_hex(8), []
        for position, file in enumerate(files):
            # Keep only the base name, without characters that are special to a file system.
            name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[\\/]", file.filename or "")[-1])
            path = Path(self.folder.name, key, str(position), name[-100:].strip(". ") or "upload")
            path.parent.mkdir(parents=True)
            with path.open("wb") as target:
                shutil.copyfileobj(file.file, target)
            paths.append(path)
        self.held[key] = paths
        for old in list(self.held)[:-MOST_HELD]:
            self.discard(old)
        return key

    def paths(self, key: str) -> list[Path]:
        """Return the files under a key, or raise InputError if there are none."""
        if not self.held.get(key):
            raise InputError("Choose a file first. One that was chosen earlier is no longer held.")
        return self.held[key]

    def discard(self, key: str) -> None:
        del self.held[key]
        shutil.rmtree(Path(self.folder.name, key), ignore_errors=True)
