"""Finding and reading a method's file, and merging it with the file that it extends."""

import codecs
import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import msgspec

from regwacc.errors import InputError, nearest
from regwacc.method.checks import validate
from regwacc.method.merging import Content, merge
from regwacc.method.model import Method, MethodFile, Slot

SHIPPED = Path(__file__).parent / "shipped"
DEFAULT = "ee-2019"
LIMIT_BYTES = 1_000_000
MOST_FILES = 22  # in a chain of files that extend each other
OWN_ALONE = ("title", "published", "printed", "differences", "certainty")  # never inherited


def shipped() -> dict[str, Path]:
    """Return the paths of the shipped methods, by name."""
    return {path.stem: path for path in sorted(SHIPPED.glob("*.toml"), key=lambda p: p.stem)}


def find(method: str | Path, beside: Path = Path()) -> Path:
    """Return the file of a shipped method's name, or else of a path relative to `beside`."""
    if str(method) in shipped():
        return shipped()[str(method)]
    path = beside / method
    try:
        if path.is_file():
            return path
    except (OSError, ValueError):
        pass
    if path.suffix:
        raise InputError(f"{path}: there is no such method file.")
    raise InputError(
        f'"{method}" is neither a method nor a file. {nearest(str(method), shipped())}'
    )


def load_method(method: str | Path | Method = DEFAULT) -> Method:
    """Read and validate a method, merging in any file that it extends.

    Args:
        method: A shipped method's name, or the path of a method file. A method that is already
            loaded is returned unchanged. The default is `ee-2019`.

    Returns:
        The method, which the other functions accept in place of a name or path.

    Raises:
        InputError: If the method is unknown, or its file is unreadable or invalid.
    """
    if isinstance(method, Method):
        return method
    if not isinstance(method, str | os.PathLike):
        raise InputError(f"{method!r} is neither a method's name nor a file's path.")
    path = find(method)
    loaded = from_files(name_of(path), _read_files(path))
    return loaded if loaded.name in shipped() else replace(loaded, path=str(path.resolve()))


def name_of(path: Path) -> str:
    name = re.sub(r"^\.+", "_", path.stem)
    if name in shipped() and path != shipped()[name]:
        name += "-own"  # so that its sets are never stored as the shipped method's
    return name


def changed(method: Method, change: Content) -> Method:
    """Return the method with some content replaced, as a file that extends it would do."""
    return validate(method.name, method.file, merge(method.definition, change))


def to_json(method: Method) -> str:
    """Return the method's definition as JSON, the form in which it is stored with a set."""
    return msgspec.json.Encoder(decimal_format="number").encode(method.definition).decode()


def from_json(name: str, text: str) -> Method:
    return validate(name, name, msgspec.json.Decoder(float_hook=Decimal).decode(text))


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            body = file.read(LIMIT_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    if len(body) > LIMIT_BYTES:
        raise InputError(f"{path.name}: larger than the limit of 1 MB for a method file.")
    utf16 = body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # from PowerShell's >
    try:
        return re.sub("\r\n?", "\n", body.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = body[: error.start].count(b"\n") + 1
        raise InputError(f"{path.name}, line {line}: not UTF-8; save the file as UTF-8.") from error


def _read_files(path: Path) -> list[MethodFile]:
    """Return a method's file, followed by those that it extends."""
    paths, files = [path], []
    while True:
        files.append(MethodFile(path.name, read_text(path), path in shipped().values()))
        if (parent := parse(files[-1]).get("extends")) is None:
            return files
        try:
            path = find(str(parent), path.parent)
        except InputError as error:
            raise InputError(f"{path.name}: extends: {error}") from None
        if path.resolve() in map(Path.resolve, paths) or len(paths) >= MOST_FILES:
            chain = " -> ".join(step.name for step in (*paths, path))
            raise InputError(f"{paths[0].name}: extends: the files form a cycle: {chain}.")
        paths.append(path)


def parse(file: MethodFile) -> Content:
    """Return a file's own content, and raise InputError if it is not TOML."""
    try:
        return tomllib.loads(file.text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{file.name}: not valid TOML: {error}.") from error


def from_files(name: str, files: Sequence[MethodFile]) -> Method:
    """Build a method from its file and those that it extends. It reads nothing from the disk."""
    parent, base, inherited = None, None, set[Slot]()
    for place in reversed(range(len(files))):
        file, content = files[place], parse(files[place])
        _cite_in_full(content)
        _apply_certainty(content)
        content.pop("extends", None)
        base = _extended(parent, base, content, file.name) if parent and base else content
        method = validate(Path(file.name).stem if place else name, file.name, base, inherited)
        parent = replace(method, files=tuple(files[place:]), parent=parent)
        inherited |= {*method.rules, *(slot for each in method.decided.values() for slot in each)}
    assert parent, "a method has at least one file"
    return parent


def _extended(parent: Method, base: Content, content: Content, file: str) -> Content:
    """Merge a file's content over `base`, the content of the method that it extends."""
    base = {key: value for key, value in base.items() if key not in OWN_ALONE}
    base["title"] = f"{parent.header.title}, as changed by {file}"
    if parent.helpers:
        base["helpers"] = sorted(parent.helpers)
    if content.get("country") not in (None, base.get("country")):
        base.pop("regulator", None)
    merged = merge(base, content)
    if "applied" not in content and isinstance(sectors := merged["sectors"], dict):
        transitions = merged.get("applied", [])
        merged["applied"] = [a for a in transitions if {a["sector"], a["takes"]} <= set(sectors)]
        if lapsed := [a for a in transitions if a["takes"] not in sectors]:
            merged["lapsed"] = [*base.get("lapsed", []), *lapsed]
    return merged


def _tables(value: Any) -> list[Content]:
    """Return every table in a value, at any depth, including the value itself."""
    if isinstance(value, list):
        return [table for item in value for table in _tables(item)]
    return [value, *_tables(list(value.values()))] if isinstance(value, dict) else []


def _cite_in_full(content: Content) -> None:
    """Prefix each `cite` with the file's `citation`, so that it stays right when inherited."""
    if isinstance(citation := content.get("citation"), str) and citation:
        for table in _tables(content):
            if isinstance(table.get("cite"), str):
                table["cite"] = f"{citation}, {table['cite']}"


def _apply_certainty(content: Content) -> None:
    """Apply the file's certainty to what it cites, but not to what an extending file adds."""
    if certainty := content.get("certainty"):
        cited = [content.get(key) for key in ("formula", "inputs", "sectors", "decisions")]
        for table in _tables(cited):
            if isinstance(table.get("cite"), str):
                table.setdefault("certainty", certainty)
