"""What the server refuses, and how it starts and stops."""

import csv
import os
import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import lxml.html
import psutil
import pytest
import requests

from sources.limits import FILE_BYTES
from tests.support import answer, cli, eventually, own_csv, run, serving_pages, write


@pytest.fixture
def address():
    with serving_pages() as (address, _):
        yield address


def test_another_host_name_and_a_change_from_another_origin_are_refused(address):
    cli("import", write("own.csv", own_csv(("x", 2020, 1))))
    port = urlsplit(address).port
    for host, status in (f"localhost:{port}", 200), (f"elsewhere.test:{port}", 403):
        assert requests.get(address, headers={"Host": host}).status_code == status

    def withdraw(**headers):
        return requests.post(f"{address}data/withdraw", {"load": 1}, headers=headers).status_code

    others = "http://elsewhere.test", "null", f"http://127.0.0.1:{port + 1}"
    assert [withdraw(), *(withdraw(Origin=origin) for origin in others)] == [403] * 4
    assert requests.get(f"{address}data/withdraw?load=1").status_code == 405
    assert not answer("loads")["rows"][0]["withdrawn"]
    assert withdraw(Origin=address.rstrip("/")) == 200
    assert answer("loads")["rows"][0]["withdrawn"]


def test_the_browser_names_no_path_and_sends_no_more_than_a_file_may_hold(address):
    path = Path(write("m.toml", 'extends = "ee-2019"\ntitle = "Not offered"')).absolute()
    for screen in "", "changes", "outlook", "compare", "data", "download", "unfold":
        page = requests.get(address + screen, {"method": path, "as": "csv"}).text
        assert "no such method" in page
    origin = {"Origin": address.rstrip("/")}
    files = {"files": ("../../escaped.csv", own_csv(("x", 2020, 1)))}
    page = requests.post(f"{address}data/upload", files=files, headers=origin).text
    assert "Before importing escaped.csv" in page
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("POST", "/data/upload", headers=origin | {"Content-Length": 2 * FILE_BYTES})
    assert connection.getresponse().status == 413


def test_it_holds_no_connection_and_says_when_the_warehouse_is_busy(made_up_home, address):
    assert "4.81" in requests.get(f"{address}?year=2020").text
    hold = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    command = [sys.executable, "-c", hold, made_up_home / "warehouse.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline()
        assert "The warehouse is busy" in requests.get(f"{address}?year=2020").text
        writer.communicate(b"\n")
    cli("import", write("own.csv", own_csv(("default_spread_pct.ee", "2019-01", 1.79))))
    assert "5.81" in requests.get(f"{address}?year=2020").text


def test_the_figures_follow_an_edited_method_and_an_import_from_outside():
    def method(premium):
        return write("mine.toml", f'extends = "ee-2019"\ninputs.market_premium_pct = {premium}')

    with serving_pages("--method", method(5)) as (address, _):

        def gas_distribution():
            table = requests.get(f"{address}download?as=csv&year=2020").text
            waccs = {row["sector"]: row["wacc_pct"] for row in csv.DictReader(table.splitlines())}
            return waccs["gas-distribution"]

        # Half of 2.20 plus the debt premium, and half of 2.20 plus 0.744 times the market premium.
        assert gas_distribution() == "4.60"
        method(6)
        assert gas_distribution() == "4.97"
        typo = "ceer.debt_premium_pct.gas-distribution", "2019-01", 1.8  # for 1.08
        cli("import", write("typo.csv", own_csv(typo)))
        assert gas_distribution() == "5.33"


def test_the_heading_says_when_a_set_is_no_rate_in_force(address):
    def heading(query):
        return lxml.html.fromstring(requests.get(f"{address}?{query}").text).find(".//h1")

    assert "It is not a rate in force" in requests.get(f"{address}download?as=html&year=2021").text
    # Estonia's manual has a table for 2020 alone, and Slovakia's decree covers 2025 to 2027.
    assert "not in force" in heading("year=2021").text_content()
    assert "not in force" not in heading("year=2020").text_content()
    assert "not in force" not in heading("method=sk-urso&year=2026").text_content()


def test_a_field_for_all_sectors_shows_a_value_only_if_all_have_it(address):
    page = lxml.html.fromstring(requests.get(f"{address}?method=es-cnmc-gas&year=2026").text)
    shown = {field.name: field.get("placeholder") for field in page.iter("input")}
    # The circular gives distribution's equity beta, and transport's asset beta.
    assert shown["set.gas-distribution.equity_beta"] == "0.87"
    assert shown["set.equity_beta"] == shown["set.asset_beta"] == "varies"
    assert shown["set.gearing_pct"] == "50"


def test_a_port_that_is_taken_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is taken" in run("ui", "--no-browser", "--port", port, status=1).stderr


@pytest.mark.skipif(os.name == "nt", reason="stops its process with a POSIX signal")
def test_ctrl_c_ends_it_and_a_refresh_that_it_started():
    with serving_pages() as (address, process):
        requests.post(f"{address}data/refresh", headers={"Origin": address.rstrip("/")})
        ours = psutil.Process(process.pid)
        started = eventually(lambda: len(found := ours.children(recursive=True)) > 1 and found)
        assert {c.laddr.ip for c in ours.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0

    def has_ended(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert eventually(lambda: all(map(has_ended, started)), seconds=20)
