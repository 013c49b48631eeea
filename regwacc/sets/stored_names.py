"""The names that methods' sets are stored under. Two different methods never share a name."""

import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from regwacc.method import file as method_file
from regwacc.method.model import Method
from warehouse import sets
from warehouse.database import Connection

CALCULATION_KEYS = (
    "country",
    "formula",
    "rounding",
    "inputs",
    "sectors",
    "applied",
    "decisions",
    "open",
)
# Keys that a file inherits differently from one release of the shipped methods to the next.
INHERITED = ("enough_years", "from_series_start", "certainty", "kind")


def stored_names(
    methods: Sequence[Method], connection: Connection | None, tell: Callable[[str], object]
) -> list[Method]:
    """Return the methods, each renamed to the name that its sets are stored under.

    That is its file's name, followed by a number if another method has that name. `tell` is called
    with a message for each method that is renamed.
    """
    files, definitions = sets.method_files(connection), sets.definitions(connection)
    named = []
    for method in methods:
        name = _name(method, files, definitions)
        if name != method.name:
            tell(
                f"Another method's sets are stored as {method.name}, so those of "
                f"{method.path or method.file} are stored as {name}."
            )
        definitions.setdefault(name, [method_file.to_json(method)])
        named.append(replace(method, name=name))
    return named


def stored_name(method: Method, connection: Connection | None) -> str:
    return stored_names([method], connection, tell=lambda _: None)[0].name


def _name(method: Method, files: dict[str, str], definitions: dict[str, list[str]]) -> str:
    if method.name in method_file.shipped():
        is_taken = is_user_method(method.name, definitions.get(method.name, []))
        return f"{method.name}-shipped" if is_taken else method.name
    if method.path in files:  # the same file, edited or not
        return files[method.path]
    keys = calculation_keys(method_file.to_json(method))
    taken = {name.lower() for name in definitions}

    def is_same_method(name: str) -> bool:
        return name in definitions and keys == calculation_keys(definitions[name][-1])

    stem = Path(method.file).stem
    if is_user_method(stem, definitions.get(stem, [])) and is_same_method(stem):
        return stem
    numbered = (f"{method.name}-{number}" for number in itertools.count(2))
    for name in itertools.chain([method.name], numbered):
        if name.lower() not in taken and name not in method_file.shipped():
            return name
        if is_same_method(name):  # the file was copied or moved
            return name
    raise AssertionError("the numbers do not end")


def is_user_method(name: str, definitions: list[str]) -> bool:
    """Return whether a user's sets had a shipped method's name before that method shipped.

    The methods that shipped later all have keys that the first release refused.
    """
    if not definitions or name not in method_file.shipped():
        return False
    later = method_file.load_method(name).definition.keys() & {"decisions", "open"}
    return not later <= json.loads(definitions[0]).keys()


def calculation_keys(definition: str) -> list[Any]:
    """Return the parts of a JSON definition that determine its figures, for comparison."""

    def without_inherited(table: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in table.items() if key not in INHERITED}

    content = json.loads(definition, object_hook=without_inherited)
    return [content.get(key) for key in CALCULATION_KEYS]


def claim_names(methods: Sequence[Method], connection: Connection) -> None:
    """Record which file owns each name. A copy cannot take it from a file that still exists."""
    files = sets.method_files(connection)
    for method in methods:
        owners = [path for path, name in files.items() if name == method.name]
        if method.path and not any(Path(path).is_file() for path in owners):
            sets.set_method_file(connection, method.name, method.path)
            files[method.path] = method.name


def as_stored_under(name: str, definition: str) -> Method:
    """Return the method that now derives a name's sets: the shipped one, or the stored one."""
    if name in method_file.shipped() and not is_user_method(name, [definition]):
        return method_file.load_method(name)
    return method_file.from_json(name, definition)


def stored_methods(connection: Connection | None) -> list[Method]:
    return [
        as_stored_under(name, texts[-1]) for name, texts in sets.definitions(connection).items()
    ]
