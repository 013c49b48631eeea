"""regwacc derives a regulator's cost of capital from market data, with every digit traced.

`__init__.pyi` lists the public API. Each name loads what it needs on first use, so that importing
the package costs nothing.
"""

import importlib
import sys
from typing import Any

import lazy_loader

from regwacc._compat import FINDER

_public_name, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
sys.meta_path.insert(0, FINDER)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("regwacc")
    return _public_name(name) if name in __all__ else FINDER.attribute(__name__, name)
