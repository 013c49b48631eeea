"""Runs for which the user starts nothing. They share a home, as a first start is slow."""

import os
import re
import signal
import socket
import sys
from pathlib import Path

import pytest

from flows.server import apart_from_the_terminal, free_port
from tests.flows.test_runs import STORED, allowed_origin, start
from tests.support import COMMAND, WACC_2020, ask_prefect, eventually, row_counts, rows, run, write

pytestmark = pytest.mark.skipif(os.name == "nt", reason="stops its processes with POSIX signals")


@pytest.fixture(autouse=True)
def prefects_folder(home, tmp_path_factory):
    kept = tmp_path_factory.getbasetemp() / "own-prefect"
    kept.mkdir(exist_ok=True)
    home.mkdir()
    (home / "prefect").symlink_to(kept)


def test_with_no_publisher_a_killed_first_start_is_followed_by_the_bundled_set(home):
    with start(*COMMAND, "refresh", "--year", 2027) as first:
        eventually(lambda: list((home / "prefect").glob("prefect.db*")))  # it is migrating
        first.kill()
        first.communicate(timeout=20)  # would hang if the server lived on with our pipe
    done = run("refresh", "--year", 2027, "--best-effort")
    assert len(re.findall("FAILED: .* could not be reached", done.stderr)) == 3
    assert "4.72  provisional" in done.stdout
    assert "INFO" not in done.stderr


def test_two_refreshes_at_once_do_no_harm_and_only_their_downloads_take_the_proxy(
    publisher, proxy, monkeypatch
):
    monkeypatch.setenv("http_proxy", proxy.address)
    monkeypatch.setenv("no_proxy", "localhost")
    both = [start(*COMMAND, "refresh", "--year", 2020) for _ in range(2)]
    output = [process.communicate(timeout=200)[0] for process in both]
    assert [process.returncode for process in both] == [0, 0], output
    assert len(proxy.asked) == len(publisher.paths) > 10
    assert sum("version 1, unchanged" in text for text in output) == 1
    assert [row_counts()["rate_revisions"]] == [
        n for (n,) in rows("SELECT count(*) FROM rates_as_of('infinity')")
    ]


def test_serve_runs_from_a_folder_with_its_own_flows_and_stops_its_server(home, publisher):
    Path("flows").mkdir()
    write("flows/__init__.py", "raise SystemExit('the wrong flows')")
    port = free_port()
    api = f"http://127.0.0.1:{port}/api"
    with start(sys.executable, "-P", "-m", "flows", "serve", "--port", port) as serving:
        try:
            assert any(line.startswith("Serving") for line in serving.stdout)
            deployed = eventually(
                lambda: len(d := ask_prefect("POST", f"{api}/deployments/filter")) == 2 and d
            )
            assert allowed_origin(api, "http://127.0.0.1:9") is None
            by_name = {deployment["name"]: deployment for deployment in deployed}
            assert by_name["annual"]["schedules"][0]["schedule"]["cron"] == "0 6 20 3 *"
            years = {"parameters": {"first": 2020, "last": 2020}}
            manual = f"{api}/deployments/{by_name['manual']['id']}"
            started = ask_prefect("POST", f"{manual}/create_flow_run", years)
            its_run = f"{api}/flow_runs/{started['id']}"
            eventually(lambda: ask_prefect("GET", its_run)["state_type"] == "COMPLETED")
        finally:
            serving.send_signal(signal.SIGINT)
            output = serving.communicate(timeout=60)[0]
    assert (serving.returncode, "Traceback" in output) == (0, False), output
    assert [wacc for (wacc,) in rows(STORED)] == WACC_2020
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", port)) != 0


def test_on_windows_the_server_is_in_a_process_group_that_ctrl_c_does_not_reach():
    assert apart_from_the_terminal("win32") == {"creationflags": 0x200}  # as in Windows' winbase.h
