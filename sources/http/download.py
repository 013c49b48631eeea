"""Download a file with a time limit, a size limit and retries."""

import os
import re
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from email.utils import parsedate_to_datetime
from importlib.metadata import version

import requests
import tenacity
import urllib3

from sources.errors import BadInput, NotFound, SourceError, Unavailable, Unreachable
from sources.http.network import CERTIFICATE_SETTING, why_unreachable
from sources.http.pages import is_html
from sources.http.patience import Patience
from sources.http.proxies import proxy_for
from sources.limits import DOWNLOAD_BYTES, MB

ATTEMPTS, ATTEMPTS_TO_CONNECT = 5, 3
CONNECT_SECONDS = 6
RATE_LIMITED = b"You have exceeded the number of requests"  # seen with status 429, 403 and 200


@dataclass(frozen=True)
class Download:
    url: str
    body: bytes
    modified: date | None


def _seconds(variable: str, default: float) -> float:
    value = os.environ.get(variable) or str(default)
    if not re.fullmatch(r"\d+(\.\d+)?", value) or not float(value):
        raise BadInput(f'{variable} is "{value}", but must be a number of seconds above 0.')
    return float(value)


def time_limit() -> float:
    """Return the seconds that one download may take. The ECB can take two minutes to answer."""
    return _seconds("REGWACC_TIMEOUT", 180)


def download(
    session: requests.Session,
    url: str,
    headers: Mapping[str, str],
    retry: bool = True,
    patience: Patience | None = None,
) -> Download:
    """Download `url`, retrying temporary failures with exponential backoff if `retry` is set.

    Retry-After is ignored, because the OECD always sends 0.
    """
    spent, limit = patience or Patience(), time_limit()

    def attempt() -> Download:
        started = time.monotonic()
        try:
            return _attempt(session, url, headers, limit)
        except Unavailable:
            spent.lost += time.monotonic() - started
            raise

    def error_of(state: tenacity.RetryCallState) -> BaseException | None:
        return state.outcome.exception() if state.outcome else None

    def should_stop(state: tenacity.RetryCallState) -> bool:
        most = ATTEMPTS_TO_CONNECT if isinstance(error_of(state), Unreachable) else ATTEMPTS
        return not (
            retry and state.attempt_number < most and spent.allows(limit, state.upcoming_sleep)
        )

    def announce(state: tenacity.RetryCallState) -> None:
        spent.announce(error_of(state), state.attempt_number + 1, state.upcoming_sleep)

    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(Unavailable),
        wait=tenacity.wait_exponential(_seconds("REGWACC_RETRY_WAIT", 1.5)),
        stop=should_stop,
        before_sleep=announce,
        reraise=True,
    )
    return retrying(attempt)


def _attempt(
    session: requests.Session, url: str, headers: Mapping[str, str], limit: float
) -> Download:
    deadline = time.monotonic() + limit
    sent = {"User-Agent": f"regwacc/{version('regwacc')}", "Accept-Language": "en", **headers}
    timeout = min(CONNECT_SECONDS, limit), limit
    try:
        with session.get(url, headers=sent, timeout=timeout, stream=True) as response:
            if response.status_code == 404:
                raise NotFound(f"{url}: not found (HTTP 404).")
            with _cut_off_at(deadline, response):
                body = _read(url, response)
    except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError, TimeoutError) as error:
        raise Unavailable(f"{url}: no full answer within {limit:g} s.") from error
    except requests.ConnectionError as error:
        raise Unreachable(f"{url}: could not be reached{why_unreachable(url, error)}") from error
    except urllib3.exceptions.HTTPError as error:
        raise Unavailable(f"{url}: the answer was cut off.") from error
    except requests.RequestException as error:
        if proxy := proxy_for(url):
            raise Unreachable(f"{url}: cannot be requested through {proxy}.") from error
        raise SourceError(f"{url}: cannot be requested ({error}).") from error
    except OSError as error:  # raised by requests when the certificate file is missing
        raise Unreachable(f"{url}: {error}. {CERTIFICATE_SETTING}") from error
    try:
        _check_response(url, response.status_code, body)
    except SourceError as error:
        if proxy := proxy_for(url):  # the answer may be the proxy's own
            raise type(error)(f"{error} {proxy.describe_response(response.status_code)}") from None
        raise
    try:
        modified = parsedate_to_datetime(response.headers.get("Last-Modified", "")).date()
    except ValueError:
        modified = None
    return Download(url, body, modified)


@contextmanager
def _cut_off_at(deadline: float, response: requests.Response) -> Iterator[None]:
    """Raise TimeoutError at the deadline, even in the middle of a read that is blocked."""
    has_expired = threading.Event()

    def expire() -> None:
        has_expired.set()
        with suppress(OSError, RuntimeError, ValueError):  # the answer has just ended
            response.raw.shutdown()

    timer = threading.Timer(deadline - time.monotonic(), expire)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        if has_expired.is_set():
            raise TimeoutError


def _read(url: str, response: requests.Response) -> bytes:
    declared = response.headers.get("Content-Length", "")
    size = int(declared) if declared.isdigit() else 0
    body = bytearray()
    while max(size, len(body)) <= DOWNLOAD_BYTES:
        if not (chunk := response.raw.read1(1 << 16, decode_content=True)):
            if response.raw.length_remaining:
                raise Unavailable(f"{url}: the answer was cut off.")
            return bytes(body)
        body += chunk
    raise BadInput(f"{url}: larger than the limit of {DOWNLOAD_BYTES // MB} MB for a download.")


def _check_response(url: str, status: int, body: bytes) -> None:
    if status == 429 or RATE_LIMITED in body[:500]:
        raise Unavailable(f"{url}: too many requests (HTTP {status}); try again in an hour.")
    if status >= 500 or status == 408:
        raise Unavailable(f"{url}: the server failed (HTTP {status}).")
    if status != 200:
        raise SourceError(f"{url}: refused (HTTP {status}).")
    if not body.strip():
        raise Unavailable(f"{url}: the answer was empty.")
    if is_html(body):
        raise Unavailable(f"{url}: the answer was an HTML page, not data.")
