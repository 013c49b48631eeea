"""Which proxy a download goes through: the environment's, else the system's.

Prefect's libraries read `no_proxy`, so regwacc sets that to keep them off every proxy. Python takes
any such variable as a reason to ignore the system's proxy, and so downloads choose for themselves.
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

    def on_answer(self, status: int) -> str:
        if status == 407:
            return f"A login is wanted by {self}. {LOGIN}"
        return f"The request went through {self}."


def proxy_for(url: str) -> Proxy | None:
    parts = urlsplit(url)
    if _is_excepted(parts.hostname or "", parts.netloc.rpartition("@")[2]):
        return None
    for name in f"{parts.scheme}_proxy", "all_proxy":
        for variable in name, name.upper():
            if address := os.environ.get(variable, "").strip():
                return Proxy(_with_scheme(address), variable)
    if address := _systems_proxy(parts.scheme, parts.netloc):
        return Proxy(_with_scheme(address), "the system's network settings")
    return None


def _with_scheme(address: str) -> str:
    return address if "://" in address else f"http://{address}"


def _systems_proxy(scheme: str, host: str) -> str:
    """urllib has these functions only on Windows and on macOS."""
    for system in "registry", "macosx_sysconf":
        if proxies := getattr(urllib.request, f"getproxies_{system}", None):
            bypasses = getattr(urllib.request, f"proxy_bypass_{system}")
            address = str(proxies().get(scheme, ""))
            return "" if not address or bypasses(host) else address
    return ""


def _users_exceptions() -> str:
    if USERS_EXCEPTIONS in os.environ:
        return os.environ[USERS_EXCEPTIONS]
    return ",".join(dict.fromkeys(filter(None, map(os.environ.get, EXCEPTIONS))))


def _is_excepted(host: str, host_and_port: str) -> bool:
    """By a name, a domain, a name with its port, or a network such as 10.0.0.0/8."""
    for entry in filter(None, re.split(r"[,;\s]+", _users_exceptions().lower())):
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
    """Have other libraries reach these hosts directly. Downloads still follow the user's list."""
    present = [host for name in EXCEPTIONS for host in os.environ.get(name, "").split(",") if host]
    # Windows drops a variable that is empty, so a comma stands for no exceptions.
    os.environ[USERS_EXCEPTIONS] = _users_exceptions() or ","
    wanted = dict.fromkeys([*present, *hosts.split(",")])
    for name in EXCEPTIONS:
        os.environ[name] = "*" if "*" in wanted else ",".join(wanted)


@contextmanager
def for_downloads_alone() -> Iterator[None]:
    """Meanwhile nothing else uses a proxy, in this process or in those that it starts."""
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
