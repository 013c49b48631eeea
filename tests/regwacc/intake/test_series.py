"""Pulling and listing the catalogue's series, and those that a method declares."""

import json
from pathlib import Path

import pytest

import regwacc
from flows import steps
from regwacc.analysis.series import series_to_pull
from regwacc.intake.pull import pull
from sources.catalogue.series import FAMILIES, Family
from tests.support import answer, cli, column, method_with, row_where, rows, run

SPOT = 'series.mine = { publisher = "ecb", key = "YC/B.U2.EUR.4F.G_N_A.SV_C_YM.SR_%s" }'
MINE = 'rule = "average", series = "mine", months = [-7, -7]'


def refresh(*series, method="ee-2019"):
    return steps.load_pulls([pull("ecb", series_to_pull(series, [regwacc.load_method(method)]))])


def flows_asked(publisher):
    asked = [path.split("/")[4] for path in publisher.paths]
    publisher.paths.clear()
    return asked


def test_a_refresh_pulls_what_is_named_and_from_then_on_until_it_is_withdrawn(publisher):
    released = ["IRS", "FM", "MIR"]
    assert refresh(method="pt-erse") == [] and flows_asked(publisher) == released
    assert refresh("ecb.inflation_pct.it") == [] and flows_asked(publisher) == [*released, "HICP"]
    assert refresh() == [] and flows_asked(publisher) == [*released, "HICP"]
    cli("withdraw", row_where(answer("loads"), title="ECB inflation")["load_id"])
    assert refresh() == [] and flows_asked(publisher) == released


def test_the_command_takes_several_names_and_pulls_what_its_method_reads(publisher, prefect):
    method = method_with(MINE, SPOT % "7Y")
    series = "--series", "ecb.inflation_pct.it", "ecb.aaa_spot_pct.10y"
    done = run("backfill", 2025, 2025, "--method", method, *series, "--format", "json")
    assert column(json.loads(done.stdout), "status") == ["final"]
    assert rows("SELECT wacc_pct FROM parameter_sets") == [(6,)]  # each day has its month's number
    assert rows(
        "SELECT series, avg_5y FROM series_averages WHERE year = 2024 AND series LIKE '%.it'"
    ) == [("ecb.inflation_pct.it", 7)]
    assert row_where(answer("series"), name="ecb.aaa_spot_pct.10y")["last"] == "2024-12-31"


@pytest.mark.parametrize("term", ["7Y", "10Y"])
def test_a_declared_series_is_listed_rebuilt_and_said_to_be_compounded(term, publisher, home):
    method = method_with(MINE, SPOT % term)
    assert refresh(method=method) == []
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    shown = answer("show", 2025, "--method", method)
    assert column(shown, "wacc_pct") == [6] and "continuously compounded" in str(shown["notes"])
    assert (
        row_where(answer("series", "mine", "--method", method), period="2024-06-03")["value"] == 6
    )


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("EXR/D.XXX.EUR.SP00.B", "No series of the ECB matches the key EXR/D.XXX.EUR.SP00.B."),
        ("EXR/D.GBP+USD.EUR.SP00.A", "matches 2 series: EXR.D.GBP.EUR.SP00.A, EXR.D.USD"),
    ],
)
def test_a_key_must_match_one_series(key, message, publisher, capsys):
    method = method_with(MINE, f'series.mine = {{ publisher = "ecb", key = "{key}" }}')
    assert refresh(method=method) == ["ECB failed."]
    assert message in capsys.readouterr().err
    assert refresh() == []  # it is not asked for again


def test_a_name_that_matches_nothing_is_said(publisher, capsys):
    assert refresh("ecb.inflation_pct.zz") == ["ECB failed."]
    assert "No series of the ECB matches ecb.inflation_pct.zz" in capsys.readouterr().err
    assert "ecb.inflation_pct.CC" in cli("refresh", "--series", "ecb.inflation.it", status=2).stderr
    assert "ecb.inflation_pct.CC" in cli("series", "ecb.inflaton_pct.it", status=2).stderr


@pytest.fixture
def one_more_entry():
    FAMILIES.append(
        Family(
            name="ecb.lending_pct", measure="lending", title="{}'s lending", plural="lending",
            feed="BSI", key="BSI/Q.{}.LOANS", dimensions="freq ref_area item", code="country",
            frequency="quarterly", unit="per cent", plausible=(0, 50),
            credit="ECB: made-up lending.", terms="It is for tests alone.",
        )
    )  # fmt: skip
    yield
    FAMILIES.pop()


def test_one_catalogue_entry_adds_a_feed_everywhere(one_more_entry, publisher):
    assert row_where(answer("series"), name="ecb.lending_pct.CC")["count"] == 0
    method = method_with('rule = "average", series = "ecb.lending_pct.it", years = [-1, -1]')
    assert refresh(method=method) == []
    listed = row_where(answer("series"), name="ecb.lending_pct.it")
    assert list(listed.values())[1:] == [
        "Italy's lending",
        "ecb",
        "quarterly",
        "per cent",
        "2024-Q1",
        "2024-Q4",
        4,
    ]
    assert row_where(answer("status"), data="lending")["last"] == "2024-Q4"
    assert rows(
        "SELECT period_start::VARCHAR, file FROM observations "
        "WHERE series = 'ecb.lending_pct.it' AND value = 2"
    ) == [("2024-04-01", "ecb/BSI")]
    assert regwacc.write_report("r.html", method, 2025).rows[0]["wacc_pct"] == 2.5
    assert "ECB: made-up lending. It is for tests alone." in Path("r.html").read_text("utf-8")
