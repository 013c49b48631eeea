"""The home's `settings.toml`, which names the user's methods and whom a run notifies.

An address may hold a password, so no message here repeats one.
"""

import tomllib
from collections.abc import Sequence
from pathlib import Path

from regwacc.errors import InputError, nearest
from regwacc.method.file import DEFAULT, find, read_text, shipped
from warehouse.files import make_folder, write_whole
from warehouse.home import home

KEYS = {"methods": '["mine.toml", "pt-erse"]', "notify": '["mailtos://..."]'}  # with an example


def settings_path() -> Path:
    return home() / "settings.toml"


def _content() -> dict[str, object]:
    if not (path := settings_path()).exists():
        return {}
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}.") from None


def _texts(key: str) -> list[str]:
    value = _content().get(key, [])
    texts = value if isinstance(value, list) else [value]
    if not all(isinstance(text, str) and text.strip() for text in texts):
        raise InputError(f"{settings_path()}: {key}: give a list of texts, as in {KEYS[key]}.")
    return [str(text).strip() for text in texts]


def check_settings() -> None:
    """Raise InputError if a key is unknown or its value is of the wrong kind."""
    for key in _content():
        if key not in KEYS:
            name = "an address" if "://" in key else key
            raise InputError(f"{settings_path()}: {name}: no such key. {nearest(name, KEYS)}")
        _texts(key)


def addresses() -> list[str]:
    """Return the Apprise addresses to notify. A mistake under another key does not hide them."""
    return _texts("notify")


def home_methods() -> list[str]:
    """Return the methods that a refresh stores, as shipped names or absolute paths."""
    check_settings()
    return list(dict.fromkeys(map(_located, _texts("methods")))) or [DEFAULT]


def default_method() -> str:
    """Return the method that applies where the user names none."""
    return home_methods()[0]


def choose_home_methods(methods: Sequence[str]) -> None:
    """Write shipped names or absolute paths as the home's methods. Other settings stay."""
    import tomlkit

    _content()  # raises if the file is not valid TOML
    path, folder = settings_path(), home().resolve()
    document = tomlkit.parse(read_text(path) if path.exists() else "")
    document["methods"] = [
        Path(each).relative_to(folder).as_posix() if Path(each).is_relative_to(folder) else each
        for each in methods
    ]
    make_folder(path.parent)
    mode = path.stat().st_mode if path.exists() else None
    write_whole(path, tomlkit.dumps(document).encode())
    if mode:  # its owner may have made it private, for the addresses
        path.chmod(mode)


def _located(method: str) -> str:
    if method in shipped():
        return method
    if "://" in method:
        raise InputError(f"{settings_path()}: methods: an address belongs under notify.")
    try:
        return str(find(Path(method).expanduser(), beside=home()).resolve())
    except (InputError, RuntimeError) as error:  # the second is for an unknown ~user
        raise InputError(f"{settings_path()}: methods: {error}") from None
