"""Whole runs as their own processes, with the real Prefect."""

import json
import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.publisher import MANUAL
from tests.support import ROOT, WACC_2020, ask_prefect, column, eventually, rows, run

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
    assert [line.split()[0] for line in done.stderr.splitlines() if line] == [
        "Starting",
        "ECB",
        "OECD",
        "Damodaran",
        "Stored",
        "Parameters",
    ]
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


def test_a_failed_source_makes_status_1_and_the_rest_is_stored(publisher, prefect):
    publisher.faults["oecd"] = "503", 1000
    assert "OECD failed" in run("backfill", 2020, 2020, status=1).stderr
    assert rows("SELECT DISTINCT source FROM bond_yields") == [("ecb",)]
    assert [wacc for (wacc,) in rows(STORED)] == WACC_2020


@pytest.mark.skipif(os.name == "nt", reason="stops its processes with POSIX signals")
def test_a_worker_runs_the_deployment_on_its_schedule_and_a_failure_comes_again(
    home, publisher, prefect
):
    cli = [sys.executable, "-m", "prefect", "--no-prompt"]
    Path("prefect.yaml").write_bytes((ROOT / "prefect.yaml").read_bytes())
    prefect(
        "work_pools/",
        name="regwacc",
        type="process",
        base_job_template=json.loads(
            run(
                "work-pool", "get-default-base-job-template", "--type", "process", command=cli
            ).stdout
        ),
    )
    run("deploy", "--all", command=cli)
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

    with start(*cli, "worker", "start", "--pool", "regwacc", "--prefetch-seconds", 30) as worker:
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
