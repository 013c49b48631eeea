"""Choose the proxy for a download, from the environment or else from the system's settings.

Prefect's libraries read `no_proxy`, so regwacc sets it to keep them off every proxy. Python ignores
the system's proxy when any such variable is set, so downloads choose their own.
"""

import ipaddress
import os
import re
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

USERS_EXCEPTIONS = "REGWACC_NO_PROXY"  # what `no_proxy` was before we changed it
EXCEPTIONS = ("no_proxy", "NO_PROXY")
LOGIN = "Give it in HTTPS_PROXY, as http://NAME:PASSWORD@HOST:PORT."


class Proxy(NamedTuple):
    address: str
    setting: str  # where it is set

    def __str__(self) -> str:
        without_password = self.address.split("://")[-1].rpartition("@")[2]
        return f"the proxy {without_password}, which is set by {self.setting}"

    def describe_response(self, status: int) -> str:
        """Return a sentence on the proxy's part in a response with this HTTP status."""
        if status == 407:
            return f"A login is wanted by {self}. {LOGIN}"
        return f"The request went through {self}."


def proxy_for(url: str) -> Proxy | None:
    """Return the proxy to use for `url`, or None for a direct connection."""
    parts = urlsplit(url)
    if _bypasses_proxy(parts.hostname or "", parts.netloc.rpartition("@")[2]):
        return None
    for name in f"{parts.scheme}_proxy", "all_proxy":
        for variable in name, name.upper():
            if address := os.environ.get(variable, "").strip():
                return Proxy(_with_scheme(address), variable)
    if address := _system_proxy(parts.scheme, parts.netloc):
        return Proxy(_with_scheme(address), "the system's network settings")
    return None


def _with_scheme(address: str) -> str:
    return address if "://" in address else f"http://{address}"


def _system_proxy(scheme: str, host: str) -> str:
    """Return the system's proxy or ""; urllib can read it only on Windows and macOS."""
    for system in "registry", "macosx_sysconf":
        if proxies := getattr(urllib.request, f"getproxies_{system}", None):
            bypasses = getattr(urllib.request, f"proxy_bypass_{system}")
            address = str(proxies().get(scheme, ""))
            return "" if not address or bypasses(host) else address
    return ""


def _user_no_proxy() -> str:
    if USERS_EXCEPTIONS in os.environ:
        return os.environ[USERS_EXCEPTIONS]
    return ",".join(dict.fromkeys(filter(None, map(os.environ.get, EXCEPTIONS))))


def _bypasses_proxy(host: str, host_and_port: str) -> bool:
    """Return whether the user's `no_proxy` list covers the host.

    An entry may be a host name, a domain, a name with a port, or a network such as 10.0.0.0/8.
    """
    for entry in filter(None, re.split(r"[,;\s]+", _user_no_proxy().lower())):
        domain = entry.lstrip("*.")
        if entry == "*" or domain in (host, host_and_port.lower()) or host.endswith(f".{domain}"):
            return True
        try:
            if ipaddress.ip_address(host) in ipaddress.ip_network(entry, strict=False):
                return True
        except ValueError:
            continue
    return False


def exempt_from_other_libraries(hosts: str) -> None:
    """Make other libraries reach `hosts` directly; downloads still follow the user's list."""
    present = [host for name in EXCEPTIONS for host in os.environ.get(name, "").split(",") if host]
    # Windows drops a variable that is empty, so a comma stands for no exceptions.
    os.environ[USERS_EXCEPTIONS] = _user_no_proxy() or ","
    wanted = dict.fromkeys([*present, *hosts.split(",")])
    for name in EXCEPTIONS:
        os.environ[name] = "*" if "*" in wanted else ",".join(wanted)


@contextmanager
def for_downloads_alone() -> Iterator[None]:
    """Disable proxies for everything but downloads, in this process and its children."""
    before = {name: os.environ.get(name) for name in (*EXCEPTIONS, USERS_EXCEPTIONS)}
    exempt_from_other_libraries("*")
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
