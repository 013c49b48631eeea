"""The names that methods' sets are stored under. Two different methods never share a name."""

import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from regwacc.errors import InputError
from regwacc.figures.notes import Kind, Note
from regwacc.figures.results import WACC
from regwacc.method.file import from_files, from_json, load_method, name_of, shipped
from regwacc.method.identity import calculation_keys
from regwacc.method.model import Method
from regwacc.sets.record import method_files
from warehouse.archive.entries import Version
from warehouse.version_log import VersionLog

# Earlier releases stored a method merged with its shipped parent, so these keys, in which the
# shipped methods have changed since, cannot tell whose they were.
CHANGED_IN_SHIPPED = ("enough_years", "from_series_start", "kind", "currency", "asset_rules")


def stored_names(
    methods: Sequence[Method], log: VersionLog, tell: Callable[[str], object]
) -> list[Method]:
    """Return the methods, each renamed to the name that its sets are stored under.

    That is its file's name, followed by a number if another method has that name. `tell` is called
    with a message for each method that is renamed.
    """
    named: list[Method] = []
    for method in methods:
        name = stored_name(method, log, named)
        if name != method.name:
            tell(
                f"Another method's sets are stored as {method.name}, so those of "
                f"{method.path or method.file} are stored as {name}."
            )
        named.append(replace(method, name=name, has_stored_name=True))
    return named


def stored_name(method: Method, log: VersionLog, unstored: Sequence[Method] = ()) -> str:
    """Return the name for a method's sets. The methods in `unstored` are about to take theirs."""
    if method.has_stored_name:
        return method.name
    if method.name in shipped():
        return f"{method.name}-shipped" if is_user_method(method.name, log) else method.name
    if method.path in log.names:  # the same file, edited or not
        return log.names[method.path]

    def is_same_method(name: str) -> bool:
        others = [method_of(log.newest[name])] if name in log.newest else []
        others += [other for other in unstored if other.name == name]
        return any(_are_one_method(method, other) for other in others)

    stem = Path(method.file).stem
    if is_user_method(stem, log) and is_same_method(stem):
        return stem
    taken = {name.lower() for name in (*log.newest, *shipped(), *(m.name for m in unstored))}
    numbered = (f"{method.name}-{number}" for number in itertools.count(2))
    names = itertools.chain([method.name], numbered)
    return next(name for name in names if name.lower() not in taken or is_same_method(name))


def _are_one_method(method: Method, stored: Method) -> bool:
    """Compare a method with a stored one, as if both extended today's shipped methods."""
    ignoring = CHANGED_IN_SHIPPED if method.extends_shipped() and not stored.files else ()
    if parent := next((file for file in stored.files if file.is_shipped), None):
        own = [file for file in stored.files if not file.is_shipped]
        try:
            stored = from_files(stored.name, [*own, *load_method(Path(parent.name).stem).files])
        except InputError:
            return False
    return calculation_keys(method, ignoring) == calculation_keys(stored, ignoring)


def is_user_method(name: str, log: VersionLog) -> bool:
    """Return whether a user's sets had a shipped method's name before that method shipped.

    For a version that has no record of its files: the methods that shipped after the first release
    all have keys that it refused.
    """
    if name not in log.first or name not in shipped():
        return False
    if files := method_files(log.first[name].record):
        return not files[0].is_shipped
    if gives_the_wacc(load_method(name)):
        return True
    later = load_method(name).definition.keys() & {"decisions", "open"}
    return not later <= json.loads(log.first[name].definition).keys()


def gives_the_wacc(method: Method) -> bool:
    """Return whether a rule or a decision gives a WACC directly, which 0.1 and 0.2 refused."""
    slots = [*method.rules, *(slot for stated in method.decided.values() for slot in stated)]
    return any(name == WACC for _, name in slots)


def method_of(version: Version) -> Method:
    """Return the method as it was when this version was stored."""
    method = replace(from_json(version.method, version.definition), has_stored_name=True)
    if not (files := method_files(version.record)):
        return method
    parent = from_files(Path(files[1].name).stem, files[1:]) if files[1:] else None
    return replace(method, file=files[0].name, files=files, parent=parent)


def as_stored_under(version: Version, log: VersionLog) -> Method:
    """Return the method by which a run derives a stored set again: the shipped one, or its own."""
    if version.method in shipped() and not is_user_method(version.method, log):
        return load_method(version.method)
    return method_of(version)


def current_method(name: str, log: VersionLog) -> Method:
    """Return the method of a stored name as its file is now, or as last stored if that is gone."""
    for path in reversed(log.names):
        if log.names[path] == name and Path(path).is_file():
            return replace(load_method(path), name=name, has_stored_name=True)
    return as_stored_under(log.newest[name], log)


def naming_warnings(method: Method, log: VersionLog) -> list[Note]:
    """Warn if the method's file is gone, or if its name is that of another method's sets."""
    if method.name not in log.newest:
        return []
    if (own := stored_name(method, log)) != method.name:
        return [Kind.ANOTHER_METHOD.note(method=method.name, own=own)]
    paths = [path for path, name in log.names.items() if name == method.name]
    if paths and not method.path and not any(Path(path).is_file() for path in paths):
        return [Kind.METHOD_GONE.note(method=method.name, path=Path(paths[-1]).name)]
    return []


def name_of_choice(choice: str | Path | Method, log: VersionLog) -> str:
    """Return the stored name for a name, a method, or a path whose file need not exist any more."""
    if isinstance(choice, Method):
        return stored_name(choice, log)
    if str(choice) in (*shipped(), *log.newest):
        return str(choice)
    path = Path(choice)
    if name := log.names.get(str(path.resolve())):
        return name
    if name_of(path) in log.names.values() and path.is_file():
        return stored_name(load_method(path), log)
    return name_of(path)


def unclaimed_paths(methods: Sequence[Method], log: VersionLog) -> dict[str, str]:
    """Return, by name, the files that now own a name. A copy cannot take it from the original."""
    owned = {name for path, name in log.names.items() if Path(path).is_file()}
    return {m.name: m.path for m in reversed(methods) if m.path and m.name not in owned}
