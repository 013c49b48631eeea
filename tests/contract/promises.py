"""A promise is one line of text: its kind, what it is about, and the items that must stay.

    signature regwacc:derive | method= year= * overrides= as_of= stored=
    csv show | sector bound risk_free_pct

The items of `csv`, `view` and `arguments` keep their places, and new ones go at the end. A
`signature` must take every call that it took. The items of the other kinds may be in any order.
"""

import dataclasses
import importlib
import inspect
from pathlib import Path

PACKAGES = "flows", "regwacc", "regwacc_app", "sources", "warehouse"
ORDERED = "csv", "view", "arguments"


def recorded(release):
    lines = (Path(__file__).parent / f"{release}.txt").read_text("utf-8").splitlines()
    pairs = (line.partition(" |") for line in lines if not line.startswith("#"))
    return {subject: items.split() for subject, _, items in pairs}


def as_text(promises):
    return "".join(" ".join([subject, "|", *items]) + "\n" for subject, items in promises.items())


def broken(promised, offered):
    """Return a message for each promise that the product no longer keeps."""
    return [
        f"{subject}: promised {items}, but offers {offered.get(subject)}"
        for subject, items in promised.items()
        if subject not in offered or not _keeps(subject.split()[0], items, offered[subject])
    ]


def _keeps(kind, old, new):
    if kind in ORDERED:
        return new[: len(old)] == old
    if kind != "signature":
        return set(old) <= set(new)
    return (
        _positional(new)[: len(_positional(old))] == _positional(old)
        and {name.rstrip("=") for name in old} - {"*"} <= {name.rstrip("=") for name in new}
        and _required(new) <= _required(old)
    )


def _positional(signature):
    return [name.rstrip("=") for name in [*signature, "*"][: [*signature, "*"].index("*")]]


def _required(signature):
    return {name for name in signature if name != "*" and not name.endswith("=")}


def names_in(promises):
    """Return the Python names that these promises are about, by module."""
    modules = (subject.split() for subject in promises if subject.startswith("module "))
    return {module: promises[f"module {module}"] for _, module in modules}


def of_python_names(names_by_module):
    promises = {}
    for module_name, names in names_by_module.items():
        module = importlib.import_module(module_name)
        promises[f"module {module_name}"] = [name for name in names if hasattr(module, name)]
        for name in promises[f"module {module_name}"]:
            promises |= of_object(f"{module_name}:{name}", getattr(module, name))
    return promises


def of_object(name, value):
    value = getattr(value, "fn", value)  # a Prefect flow wraps its function
    if not _is_ours(value):
        return {}
    promises = {f"signature {name}": _signature(value)}
    if inspect.isclass(value):
        promises[f"class {name}"] = members = _members(value)
        for member in members:
            if inspect.isfunction(method := getattr(value, member, None)):
                promises[f"signature {name}.{member}"] = _signature(method)
    return promises


def _is_ours(value):
    is_code = inspect.isclass(value) or inspect.isfunction(value)
    return is_code and value.__module__.split(".")[0] in PACKAGES


def _members(cls):
    names = {name for base in cls.__mro__ if _is_ours(base) for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    return sorted(name for name in names if not name.startswith("_"))


def _signature(function):
    """An argument that may be left out ends in `=`."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception with no constructor of its own
        return []
    words = []
    for parameter in parameters:
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            words.append(parameter.name + ("" if parameter.default is parameter.empty else "="))
    return words
