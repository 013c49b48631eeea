"""Every test gets an empty home, and publishers that are a closed port unless it asks for more."""

import gc
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from contextlib import closing, contextmanager
from datetime import datetime
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import ClassVar
from urllib.parse import urlsplit

import pytest
import requests
import vl_convert  # noqa: F401  So that reports share this process's engine, and start no other.
from hypothesis import settings

from flows import prefect_settings, steps
from flows.server import free_port
from regwacc.intake.pull import pull
from tests.publisher import Publishers
from tests.support import ask_prefect
from warehouse import database
from warehouse.files import make_folder

PUBLISHERS = {
    "ecb": "ecb/service",
    "oecd": "oecd/public/rest",
    "damodaran": "damodaran/~adamodar/pc",
}

TODAY = datetime(2026, 12, 24)

# A shell's background job ignores SIGINT. The servers that tests stop with it would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def fail_if_skipped(report):
    """Turn a skip into a failure where TESTS_MUST_NOT_SKIP is set, as .ci/run does.

    The report is changed where it is made, so this also works in pytest-xdist's workers.
    """
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("TESTS_MUST_NOT_SKIP"):
        *_, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"{reason}\nTESTS_MUST_NOT_SKIP is set, so a skip is a failure."
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return fail_if_skipped((yield))


@pytest.hookimpl(tryfirst=True)  # pytest-xdist reads the groups in a hook of the same name.
def pytest_collection_modifyitems(items):
    """Give a worker whole files, but all that need a Prefect server to one, and those first."""
    with_a_server = {item.path for item in items if "prefect_api" in item.fixturenames}
    with_a_server |= {item.path for item in items if item.path.name == "test_docs.py"}
    items.sort(key=lambda item: item.path not in with_a_server)
    for item in items:
        own = f"{item.path.parent.name}-{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group("prefect" if item.path in with_a_server else own))


def pytest_collection_finish():
    """Keep the libraries' millions of objects out of the garbage collector's every round."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def new_warehouses_are_copies(tmp_path_factory):
    """Hundreds of tests start with a new warehouse, so it is really created once and then copied.

    Commands that run as processes of their own still create theirs.
    """
    first = tmp_path_factory.mktemp("empty") / "warehouse.duckdb"
    database._create(first)

    def copy(path):
        make_folder(path.parent)
        path.with_name(f"{path.name}.wal").unlink(missing_ok=True)
        shutil.copyfile(first, path)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(database, "_create", copy)
        yield


def aim(patch, base):
    for name, path in PUBLISHERS.items():
        patch.setenv(f"REGWACC_{name.upper()}_URL", f"{base}/{path}")


@pytest.fixture(autouse=True)
def home(request, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("REGWACC_", "PREFECT_"))]:
        monkeypatch.delenv(name)
    if not request.node.get_closest_marker("live"):
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            monkeypatch.delenv(name)
    monkeypatch.setenv("REGWACC_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PREFECT_PROFILES_PATH", str(tmp_path / "no-profiles.toml"))
    monkeypatch.setenv("COLUMNS", "100")
    if not request.node.get_closest_marker("live"):
        monkeypatch.setenv("REGWACC_RETRY_WAIT", "0.01")
        aim(monkeypatch, "http://127.0.0.1:1")
        # The default year and what counts as stale follow the market's date, so that is fixed.
        monkeypatch.setattr("regwacc.market.known.now", lambda: TODAY)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


@contextmanager
def serving(handler):
    server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def publishing(handler, patch):
    """Gives a handler of its own. Set `faults` on it; `paths` lists what was asked for."""

    class Own(handler):
        faults, requests, paths = {}, Counter(), []

        def do_GET(self):
            self.paths.append(self.path)
            super().do_GET()

    with serving(Own) as base:
        aim(patch, base)
        yield Own


@pytest.fixture
def publisher(home, monkeypatch):
    """The tests' own publishers, with made-up figures."""
    with publishing(Publishers, monkeypatch) as handler:
        yield handler


@pytest.fixture
def proxy():
    """A real HTTP proxy, which forwards to 127.0.0.1 alone. `asked` lists the addresses."""

    class Proxy(BaseHTTPRequestHandler):
        asked: ClassVar = []

        def do_GET(self):
            self.asked.append(self.path)
            target = urlsplit(self.path)
            assert target.hostname == "127.0.0.1"
            with closing(HTTPConnection(target.netloc)) as onward:
                onward.request(self.command, self.path.split(target.netloc)[1], None, self.headers)
                answer = onward.getresponse()
                self.send_response(answer.status)
                for name, value in answer.getheaders():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(answer.read())

        do_POST = do_CONNECT = do_GET

        def log_message(self, *_):
            pass

    with serving(Proxy) as Proxy.address:
        yield Proxy


@pytest.fixture
def receiver():
    """A real receiver of Apprise's messages. Its `address` holds a password, and a token."""

    class Receiver(BaseHTTPRequestHandler):
        messages: ClassVar = []
        status = 200

        def do_POST(self):
            sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            if self.status == 200:
                self.messages.append(f"{sent['title']}\n{sent['message']}")
            self.send_response(self.status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with serving(Receiver) as base:
        Receiver.address = base.replace("http://", "json://me:s3cret@") + "/s3cret-token"
        yield Receiver


def pulled_from(handler, folder):
    with pytest.MonkeyPatch.context() as patch, publishing(handler, patch):
        patch.setenv("REGWACC_HOME", str(folder))
        assert steps.load_pulls([pull(name) for name in PUBLISHERS]) == []
    return folder


@pytest.fixture(scope="session")
def made_up_home_template(tmp_path_factory):
    return pulled_from(Publishers, tmp_path_factory.mktemp("made-up"))


@pytest.fixture
def made_up_home(made_up_home_template, home):
    """A home with all that the tests' own publishers have."""
    return shutil.copytree(made_up_home_template, home)


@pytest.fixture(scope="session")
def prefect_api(tmp_path_factory):
    """A real Prefect server, with its scheduler."""
    folder, port = tmp_path_factory.mktemp("prefect"), free_port()
    url = f"http://127.0.0.1:{port}/api"
    environment = (
        os.environ
        | prefect_settings.DEFAULTS
        | {
            "PREFECT_HOME": str(folder),
            "PREFECT_SERVER_UI_ENABLED": "false",
            "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "1",
        }
    )
    command = [sys.executable, "-m", "flows.server", str(port), "lasting"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
        while process.poll() is None:
            try:
                requests.get(f"{url}/health", timeout=5)
                break
            except requests.ConnectionError:
                time.sleep(0.2)
        assert process.poll() is None
        yield url


@pytest.fixture
def prefect(prefect_api, home, tmp_path, monkeypatch):
    """The user has a server. Gives a function that posts to its API."""
    monkeypatch.setenv("PREFECT_API_URL", prefect_api)
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "prefect"))
    monkeypatch.setenv("DO_NOT_TRACK", "1")

    def post(path, **body):
        return ask_prefect("POST", f"{prefect_api}/{path}", body)

    return post
