"""The method files that the home keeps in `methods/`, for those who upload one."""

import shutil
import tempfile
from pathlib import Path

from regwacc.errors import InputError
from regwacc.method.file import load_method, name_of, parse, read_text, shipped
from regwacc.method.model import Method, MethodFile
from warehouse.files import make_folder, write_whole
from warehouse.home import home, now


def kept_methods() -> dict[str, Path]:
    """Return the paths of the home's own method files, by the method's name."""
    return {name_of(path): path for path in sorted((home() / "methods").glob("*.toml"))}


def keep_method(path: Path) -> tuple[Method, bool]:
    """Check a method file and keep a copy. Return the method, and whether it replaced another.

    The file may extend only a shipped or a kept method, so it can make us read no other file. One
    that it replaces is moved to `methods/replaced/`.
    """
    if path.suffix != ".toml":
        raise InputError(f"{path.name}: a method file's name ends in .toml.")
    with tempfile.TemporaryDirectory(prefix="regwacc-") as folder:
        for file in *kept_methods().values(), path:
            shutil.copyfile(file, Path(folder, file.name))
        _check_parent(path, [file.name for file in kept_methods().values()])
        load_method(Path(folder, path.name))
    make_folder((target := home() / "methods" / path.name).parent)
    if is_replacing := target.exists() and target.read_bytes() != path.read_bytes():
        make_folder(earlier := target.parent / "replaced")
        write_whole(earlier / f"{target.stem}-{now():%Y%m%d-%H%M%S-%f}.toml", target.read_bytes())
    write_whole(target, path.read_bytes())
    return load_method(target), is_replacing


def _check_parent(path: Path, kept: list[str]) -> None:
    parent = parse(MethodFile(path.name, read_text(path), False)).get("extends")
    if parent is not None and parent not in (*shipped(), *kept):
        others = f" So far these are {', '.join(kept)}." if kept else ""
        raise InputError(
            f'{path.name} extends "{parent}", but an uploaded method may extend only a shipped '
            f"one, or a file that was uploaded before it.{others}"
        )
