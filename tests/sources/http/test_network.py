"""Proxies and certificates are tested with real servers on 127.0.0.1."""

import os
import ssl
import sys
import threading
import urllib.request
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import trustme

from sources.errors import SourceError
from sources.http import proxies
from sources.http.download import download
from sources.http.network import open_session
from tests.conftest import serving


class Data(BaseHTTPRequestHandler):
    status = 200

    def do_GET(self):
        self.send_response(self.status)
        self.end_headers()
        self.wfile.write(b"data")

    do_CONNECT = do_GET

    def log_message(self, *_):
        pass


def fetch(url):
    with open_session() as session:
        try:
            return download(session, url, {}).body
        except SourceError as error:
            return str(error)


@pytest.mark.parametrize("variable", ["http_proxy", "HTTP_PROXY", "ALL_PROXY"])
@pytest.mark.parametrize("exceptions", ["no_proxy", "NO_PROXY"])
def test_the_settings_count_in_either_case(proxy, monkeypatch, variable, exceptions):
    monkeypatch.setenv(variable, proxy.address)
    with serving(Data) as base:
        with proxies.for_downloads_alone():
            assert (fetch(base), len(proxy.asked)) == (b"data", 1)
        for listed in "example.org, 127.0.0.1", "127.0.0.0/8":
            monkeypatch.setenv(exceptions, listed)
            with proxies.for_downloads_alone():
                assert (fetch(base), len(proxy.asked)) == (b"data", 1)
    assert os.environ[exceptions] == listed


def test_the_systems_proxy_counts_although_no_proxy_is_set(proxy, monkeypatch):
    """Linux has no such settings, so Windows' two functions are put where urllib has them there."""
    settings = {"getproxies_registry": lambda: {"http": proxy.address}}
    settings["proxy_bypass_registry"] = lambda host: host == "intranet"
    for name, function in settings.items():
        monkeypatch.setattr(urllib.request, name, function, raising=False)
    with serving(Data) as base, proxies.for_downloads_alone():
        assert (fetch(base), len(proxy.asked)) == (b"data", 1)
        assert proxies.proxy_for("http://intranet/") is None


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxys_fault_names_the_cause_and_the_setting_but_no_password(monkeypatch, scheme):
    variable, url = f"{scheme.upper()}_PROXY", f"{scheme}://127.0.0.1:1/"
    monkeypatch.setenv(variable, "http://me:secret@127.0.0.1:9")
    message = fetch(url)
    assert f"the proxy 127.0.0.1:9, which is set by {variable} (Connection refused)" in message
    assert "secret" not in message
    with serving(type("Login", (Data,), {"status": 407})) as address:
        monkeypatch.setenv(variable, address)
        assert "login" in fetch(url)


@pytest.fixture
def office_server(monkeypatch):
    """Serve HTTPS with a certificate from an office's own authority, kept as office.pem."""
    for name in "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE":
        monkeypatch.delenv(name, raising=False)
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path("office.pem")
    with ThreadingHTTPServer(("127.0.0.1", 0), Data) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"https://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_an_unknown_certificate_is_named_with_the_setting(office_server, monkeypatch):
    assert "its certificate is not trusted (unable to get local issuer" in fetch(office_server)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "absent.pem")
    assert "absent.pem" in fetch(office_server)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "office.pem")
    assert fetch(office_server) == b"data"


@pytest.mark.skipif(sys.platform != "linux", reason="only OpenSSL's store can be pointed at")
def test_the_systems_certificates_are_trusted(office_server, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", "office.pem")  # which requests by itself ignores
    assert fetch(office_server) == b"data"
