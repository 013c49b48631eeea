"""A regulator's cost of capital from public market data, with every digit traced.

Each name loads what it needs on first use, so that importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from regwacc.errors import InputError, RegwaccError

if TYPE_CHECKING:
    from regwacc.api import derive, query
    from regwacc.method_file import load_method
    from regwacc.parameter_set import ParameterSet
    from regwacc.stored import stored_set

__all__ = [
    "InputError",
    "ParameterSet",
    "RegwaccError",
    "derive",
    "load_method",
    "query",
    "stored_set",
]

_HOMES = {
    "derive": "api",
    "query": "api",
    "load_method": "method_file",
    "ParameterSet": "parameter_set",
    "stored_set": "stored",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("regwacc")
    if name in _HOMES:
        return getattr(importlib.import_module(f"regwacc.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'regwacc' has no attribute '{name}'")
