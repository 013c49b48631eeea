"""Whole runs as their own processes, with the real Prefect."""

import json
import os
import re
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import requests

from tests.publisher import MANUAL
from tests.support import (
    COMMAND,
    ROOT,
    WACC_2020,
    ask_prefect,
    cli,
    column,
    ecb_csv,
    eventually,
    method_with,
    months,
    rows,
    run,
    write,
    write_settings,
)

STORED = "SELECT wacc_pct FROM parameter_sets WHERE year = 2020"


def start(*command):
    return subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )


def test_refresh_stores_reports_and_leaves_an_artifact(home, publisher, prefect, proxy):
    with pytest.MonkeyPatch.context() as office:
        office.setenv("HTTP_PROXY", proxy.address)
        done = run("refresh", "--year", 2020)
    assert sorted(urlsplit(url).path for url in proxy.asked) == sorted(publisher.paths)
    first, *pulled, stored, files = [line.split()[0] for line in done.stderr.splitlines() if line]
    assert (first, stored, files) == ("Starting", "Stored", "Parameters")
    assert sorted(pulled) == ["Damodaran", "ECB", "OECD"]
    assert "ee-2019 for 2020: final" in done.stdout
    assert [wacc for (wacc,) in rows(STORED)] == WACC_2020
    out = home / "out/ee-2019/2020"
    assert sorted(path.name for path in out.iterdir()) == [
        "parameters.csv",
        "parameters.json",
        "report.html",
        "report.xlsx",
    ]
    assert column(json.loads((out / "parameters.json").read_bytes()), "wacc_pct") == WACC_2020
    artifact = prefect("artifacts/filter", sort="CREATED_DESC", limit=1)[0]["data"]
    assert "| 4.81 |" in artifact
    assert "replaced in July 2023" in artifact


def test_backfill_goes_through_the_years_from_one_pull(publisher, prefect):
    found = json.loads(run("backfill", 2015, 2027, "--format", "json").stdout)
    assert column(found, "status") == ["provisional"] * 5 + ["final"] + ["provisional"] * 7
    ten_years = (range(year - 11, year - 1) for year in range(2015, 2028))
    means = [sum(MANUAL.get(year, 2) for year in years) / 10 for years in ten_years]
    assert column(found, "risk_free_pct") == pytest.approx(means, abs=0.0051)
    assert "missing: debt_premium_pct" in found["rows"][0]["lacking"]
    assert publisher.requests["oecd"] == 1


def test_a_failed_source_is_a_failed_task_and_one_message_and_the_rest_is_stored(
    home, publisher, prefect, receiver, monkeypatch
):
    write_settings(notify=[receiver.address])
    monkeypatch.setenv("PREFECT_LOGGING_LEVEL", "DEBUG")
    monkeypatch.setenv("PREFECT_LOGGING_EXTRA_LOGGERS", "apprise,urllib3")
    serve, others_are_done = publisher.do_GET, threading.Event()

    def oecd_fails_last(self):
        if "/oecd/" in self.path:
            others_are_done.wait(90)
        serve(self)

    publisher.do_GET, publisher.faults["oecd"], said = oecd_fails_last, ("503", 1000), ""
    with start(*COMMAND, "backfill", 2020, 2020) as process:
        for line in process.stdout:
            said += line
            if len(re.findall(r"^(ECB|Damodaran) +\d+ files pulled", said, re.M)) == 2:
                others_are_done.set()
    assert (process.returncode, "OECD failed" in said) == (1, True), said
    assert said.index("Waiting for OECD") > said.rindex("files pulled")
    assert rows("SELECT DISTINCT source FROM bond_yields") == [("ecb",)]
    assert [wacc for (wacc,) in rows(STORED)] == WACC_2020
    backfills = {"name": {"any_": ["regwacc-backfill"]}}
    (newest,) = prefect("flow_runs/filter", flows=backfills, sort="START_TIME_DESC", limit=1)

    def ended_pulls():
        tasks = prefect("task_runs/filter", flow_runs={"id": {"any_": [newest["id"]]}})
        ended = {
            t["name"]: t["state_type"] for t in tasks if t["end_time"] and "pull " in t["name"]
        }
        return len(ended) == 3 and ended

    states = eventually(ended_pulls)
    assert states == {"pull ecb": "COMPLETED", "pull oecd": "FAILED", "pull damodaran": "COMPLETED"}
    (message,) = receiver.messages
    assert "The backfill failed; OECD failed; ee-2019 2020 is new" in message
    assert "s3cret" not in said + json.dumps([newest, prefect("logs/filter")])


def allowed_origin(api, origin):
    headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
    answers = [
        requests.options(f"{api}/flows/", headers=headers),
        requests.get(f"{api}/health", headers=headers),
    ]
    (allowed,) = {answer.headers.get("access-control-allow-origin") for answer in answers}
    return allowed


def test_our_server_answers_no_page_but_its_own(prefect_api):
    own = prefect_api.removesuffix("/api")
    assert allowed_origin(prefect_api, own) == own
    assert allowed_origin(prefect_api, "http://127.0.0.1:9") is None
    assert requests.post(f"{prefect_api}/flows/", json={"name": "x"}).status_code == 403


def test_the_users_own_settings_for_the_server_stand(monkeypatch):
    write("prefect.toml", '[server.api]\ncors_allowed_origins = "http://127.0.0.1:9"')
    monkeypatch.setenv("PREFECT_HOME", str(Path.cwd()))
    script = """
from prefect.settings import get_current_settings
from flows.server import guarded
with guarded(4200):
    api = get_current_settings().server.api
    print(api.cors_allowed_origins, api.csrf_protection_enabled)
"""
    assert run("-c", script, command=[sys.executable]).stdout == "http://127.0.0.1:9 True\n"


IN_MARCH = """
import datetime, logging, regwacc.market.known
logging.disable()
from flows.refresh import refresh
from flows.steps import RunFailed
for year in 2027, 2033:
    regwacc.market.known.now = lambda: datetime.datetime(year, 3, 20, 6)
    try:
        refresh(offline=True, retry_days=7)
    except RunFailed as error:
        print(error, [(result.year, stored) for result, stored in error.outcome.sets])
"""


def test_in_later_years_an_ended_method_fails_and_one_that_rolls_on_is_stored(prefect, receiver):
    cli("import", write("de.csv", ecb_csv(months(2020, 2032, lambda year, _: year - 2020))))
    rule = 'rule = "yield_average", source = "ecb", country = "DE", years = [-2, -1]'
    write_settings(
        methods=["es-cnmc-gas", str(Path(method_with(rule)).resolve())], notify=[receiver.address]
    )
    assert run("-c", IN_MARCH, command=[sys.executable]).stdout.splitlines() == [
        f"es-cnmc-gas {year} is missing and was not stored. "
        f"[({year}, 'not stored'), ({year}, 'version 1')]"
        for year in (2027, 2033)
    ]
    stored = rows("SELECT DISTINCT method, year, wacc_pct FROM parameter_sets ORDER BY 2")
    assert stored == [("rule", 2027, (5 + 6) / 2), ("rule", 2033, (11 + 12) / 2)]
    assert [message.splitlines()[0] for message in receiver.messages] == [
        f"regwacc: The refresh failed; rule {year} is new; "
        "The decisions of es-cnmc-gas ended with 2026"
        for year in (2027, 2033)
    ]


@pytest.mark.skipif(os.name == "nt", reason="stops its processes with POSIX signals")
def test_a_worker_runs_the_deployment_on_its_schedule_and_a_failure_comes_again(
    home, publisher, prefect
):
    command = [sys.executable, "-m", "prefect", "--no-prompt"]
    Path("prefect.yaml").write_bytes((ROOT / "prefect.yaml").read_bytes())
    prefect(
        "work_pools/",
        name="regwacc",
        type="process",
        base_job_template=json.loads(
            run(
                "work-pool", "get-default-base-job-template", "--type", "process", command=command
            ).stdout
        ),
    )
    run("deploy", "--all", command=command)
    deployed = {
        d["name"]: d
        for d in prefect("deployments/filter", work_pools={"name": {"any_": ["regwacc"]}})
    }
    assert set(deployed) == {"annual", "manual"}
    annual = deployed["annual"]
    assert annual["schedules"][0]["schedule"]["cron"] == "0 6 20 3 *"

    publisher.faults["ecb"] = "503", 1000
    soon = datetime.now(UTC) + timedelta(seconds=8)
    once = {
        "schedule": {"rrule": f"DTSTART:{soon:%Y%m%dT%H%M%SZ}\nRRULE:FREQ=YEARLY;COUNT=1"},
        "parameters": {"year": 2020},
    }
    address = f"{os.environ['PREFECT_API_URL']}/deployments/{annual['id']}"
    ask_prefect("PATCH", address, {"schedules": [once]})

    def runs(state):
        found = prefect("flow_runs/filter", deployments={"id": {"any_": [annual["id"]]}})
        return [
            r for r in found if r["state_type"] == state and r["parameters"].get("year") == 2020
        ]

    with start(
        *command, "worker", "start", "--pool", "regwacc", "--prefetch-seconds", 30
    ) as worker:
        try:
            (failed,) = eventually(lambda: runs("FAILED"))
            (again,) = eventually(lambda: runs("SCHEDULED"))
        finally:
            worker.terminate()
            print(worker.communicate(timeout=60)[0])
    assert failed["auto_scheduled"]
    assert [wacc for (wacc,) in rows(STORED)] == WACC_2020
    assert again["parameters"]["retry_days"] == 6
    assert datetime.fromisoformat(again["expected_start_time"]) - soon > timedelta(hours=23)
