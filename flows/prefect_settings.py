"""Prefect's settings, which must be in place before it is imported because it reads them once."""

import os
import re
import tomllib
import urllib.request
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from sources.http import proxies
from warehouse.home import home

DEFAULTS = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
}


def _toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8"))
    except (OSError, ValueError):
        return {}


def users_server() -> str:
    """Return the URL of the user's own Prefect server, or "" if none is configured.

    The settings are searched in the same order as Prefect searches them.
    """
    profiles = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser() / "profiles.toml"
    saved = _toml(Path(os.environ.get("PREFECT_PROFILES_PATH", profiles)))
    profile = saved.get("profiles", {}).get(
        os.environ.get("PREFECT_PROFILE", saved.get("active")), {}
    )
    dotenv = Path(".env").read_text(errors="replace") if Path(".env").is_file() else ""
    urls = [
        os.environ.get("PREFECT_API_URL"),
        *re.findall(r"^(?:export )?PREFECT_API_URL\s*=\s*[\"']?([^\s\"']+)", dotenv, re.M),
        _toml(Path("prefect.toml")).get("api", {}).get("url"),
        _toml(Path("pyproject.toml")).get("tool", {}).get("prefect", {}).get("api", {}).get("url"),
        profile.get("PREFECT_API_URL"),
    ]
    return str(next(filter(None, urls), ""))


def hosts_without_proxy() -> str:
    """Return the hosts where Prefect's server may be, as a value for `no_proxy`.

    Only Prefect Cloud is reached through a proxy.
    """
    url = users_server()
    host = None if is_cloud(url) else urlsplit(url).hostname
    return ",".join(dict.fromkeys(["127.0.0.1", "localhost", host or "localhost"]))


def is_cloud(url: str) -> bool:
    return (urlsplit(url).hostname or "").endswith(".prefect.cloud")


def configure(quiet: bool = False) -> None:
    """Set Prefect's environment variables; `quiet` also silences its logging."""
    if urllib.request.getproxies():
        proxies.exempt_from_other_libraries(hosts_without_proxy())
    for name, value in DEFAULTS.items():
        os.environ.setdefault(name, value)
    if quiet:
        os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
    if not users_server() and "PREFECT_HOME" not in os.environ:
        os.environ["PREFECT_HOME"] = str(home() / "prefect")
        Path(os.environ["PREFECT_HOME"]).mkdir(parents=True, exist_ok=True)
