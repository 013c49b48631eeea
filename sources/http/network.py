"""An HTTP session that works with a corporate proxy and corporate certificates."""

import re
import ssl
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter

from sources.http.proxies import LOGIN, proxy_for

CERTIFICATE_SETTING = (
    "If your office inspects TLS, add its certificate to the system's, or name its file in "
    "REQUESTS_CA_BUNDLE."
)


class OfficeAdapter(HTTPAdapter):
    """An adapter that also trusts the system's certificates and chooses the proxy itself."""

    def __init__(self) -> None:
        self.trust = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        super().__init__()

    def init_poolmanager(self, *arguments: Any, **options: Any) -> None:
        super().init_poolmanager(*arguments, **options, ssl_context=self.trust)

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        return super().proxy_manager_for(proxy, **options, ssl_context=self.trust)

    def send(self, request: requests.PreparedRequest, *arguments: Any, **options: Any) -> Any:
        proxy = proxy_for(request.url or "")
        options["proxies"] = {"all": proxy.address} if proxy else {}
        return super().send(request, *arguments, **options)


def open_session() -> requests.Session:
    """Return a session that uses `OfficeAdapter` for every request."""
    session, adapter = requests.Session(), OfficeAdapter()
    for scheme in "http://", "https://":
        session.mount(scheme, adapter)
    return session


def why_unreachable(url: str, error: requests.ConnectionError) -> str:
    """Return the explanation that follows "could not be reached" in an error message."""
    cause, proxy = _root_cause(error), proxy_for(url)
    through = f" through {proxy}" if proxy else ""
    if isinstance(cause, ssl.SSLCertVerificationError):
        reason = getattr(cause, "verify_message", "") or cause
        return f"{through}: its certificate is not trusted ({reason}). {CERTIFICATE_SETTING}"
    if isinstance(error, requests.exceptions.SSLError):
        return f" over TLS{through} ({cause})."
    if proxy is None:
        return ". If your office has a proxy, name it in HTTPS_PROXY."
    if refusal := re.search(r"Tunnel connection failed: (\d+)", str(error)):
        if refusal[1] == "407":
            return f"{through}: it wants a login (HTTP 407). {LOGIN}"
        return f"{through}: it refuses the connection (HTTP {refusal[1]})."
    reason = getattr(cause, "strerror", "") or "no answer"
    return f"{through} ({reason}). Correct that, or list the host in no_proxy."


def _root_cause(error: BaseException) -> BaseException:
    while deeper := error.__cause__ or error.__context__:
        error = deeper
    return error
