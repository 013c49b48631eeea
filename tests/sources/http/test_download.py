"""Downloads come from a local server that fails in the ways that publishers do."""

import time
from http.server import BaseHTTPRequestHandler

import pytest
import requests

from sources.errors import BadInput, NotFound, SourceError, Unavailable, Unreachable
from sources.http.download import download
from tests.conftest import serving


def fetch(*answers, length=None):
    """Serve the answers in turn, repeating the last, and return the outcome and the requests."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, *chunks = answers[min(len(seen), len(answers) - 1)]
            seen.append(self.headers)
            self.send_response(status)
            self.send_header("Content-Length", length or sum(map(len, chunks)))
            self.end_headers()
            for chunk in chunks:
                self.wfile.write(chunk)
                time.sleep(0.05 * (len(chunks) > 1))

        def log_message(self, *_):
            pass

    with serving(Handler) as base, requests.Session() as session:
        try:
            return download(session, base, {}).body, seen
        except SourceError as error:
            return error, seen


def test_retries_after_faults_and_sends_its_user_agent():
    body, seen = fetch(
        (503, b""),
        (403, b"You have exceeded the number of requests"),
        (200, b"<html>"),
        (200, b"data"),
    )
    assert (body, len(seen)) == (b"data", 4)
    assert seen[0]["User-Agent"].startswith("regwacc/")


@pytest.mark.parametrize(("status", "kind"), [(404, NotFound), (400, SourceError)])
def test_does_not_repeat_a_request_that_is_refused(status, kind):
    error, seen = fetch((status, b"no"))
    assert (type(error), len(seen)) == (kind, 1)


def test_refuses_a_download_past_the_limit_unread():
    error, _ = fetch((200, b"x"), length=50_000_001)
    assert isinstance(error, BadInput)
    assert "50 MB" in str(error)


def test_the_time_limit_holds_for_an_answer_that_trickles(monkeypatch):
    monkeypatch.setenv("REGWACC_TIMEOUT", "0.15")
    error, _ = fetch((200, *[b"x"] * 8))
    assert isinstance(error, Unavailable)
    assert "within 0.15 s" in str(error)


def test_a_closed_port_is_unreachable():
    with pytest.raises(Unreachable, match="could not be reached"):
        download(requests.Session(), "http://127.0.0.1:1/", {})
