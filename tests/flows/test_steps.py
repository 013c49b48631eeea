"""The steps of a refresh against the tests' own publishers, without Prefect."""

import json
import re
import time
from datetime import date, datetime

import pytest

import regwacc
from flows import steps
from regwacc.analysis.status import status
from regwacc.intake.pull import pull
from regwacc.market.known import Market
from sources.catalogue.feeds import NAMES
from tests.publisher import betas
from tests.support import (
    answer,
    cli,
    ecb_csv,
    months,
    oecd_csv,
    row_counts,
    row_where,
    rows,
    write,
    xlsx,
)
from warehouse import archive
from warehouse.database import reading

FAULTS = ["503", "429", "html", "empty", "cut", "hang"]
# One function downloads from all three, so each fault is tried on one of them.
EACH_FAULT = pytest.mark.parametrize(
    ("source", "fault"), list(zip([*NAMES] * 2, FAULTS, strict=True))
)


@pytest.fixture(autouse=True)
def brief_timeout(home, monkeypatch, request):
    if "hang" in request.node.name:
        monkeypatch.setenv("REGWACC_TIMEOUT", "1")


@EACH_FAULT
def test_a_passing_fault_is_overcome_by_retrying(made_up_home, publisher, source, fault):
    publisher.faults[source] = fault, 2
    pulled = pull(source)
    assert (pulled.failures, pulled.warnings) == ([], [])
    assert len(pulled.arrivals) == {"ecb": 3, "oecd": 1, "damodaran": 5}[source]


@EACH_FAULT
def test_a_lasting_fault_names_the_source_and_spoils_nothing(
    made_up_home, publisher, monkeypatch, source, fault
):
    monkeypatch.setenv("REGWACC_TIMEOUT", "0.2" if fault == "hang" else "30")
    before, publisher.faults[source] = row_counts(), (fault, 1000)
    assert steps.load_pulls([pull(source)]) == [f"{NAMES[source]} failed."]
    assert publisher.requests[source] == 5
    assert row_counts() == before
    failed = {
        row["source"] for row in answer("status", "--year", 2027)["rows"] if row["last_failure"]
    }
    assert failed == {source}


def test_a_second_run_adds_nothing_and_pulls_no_stored_edition(made_up_home, publisher):
    method = regwacc.load_method()
    steps.derive_and_store([method], [2020, 2027])
    before, receipts = row_counts(), archive.receipts()
    assert steps.load_pulls([pull(name) for name in NAMES]) == []
    outcome = steps.derive_and_store([method], [2020, 2027])
    assert [stored for _, stored in outcome.sets] == ["version 1, unchanged"] * 2
    assert (row_counts(), archive.receipts()) == (before, receipts)
    assert [
        path for path in publisher.paths if "betaEurope22" in path or "ctryprem23" in path
    ] == []
    assert publisher.requests["oecd"] == 1


def serve_instead(publisher, body):
    def answer_with(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(body.encode())

    publisher.do_GET = answer_with


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (oecd_csv(months(2000, 2020, 2)), "a sudden loss of rows"),
        (
            oecd_csv(months(2000, 2020, 2), "FIN"),
            "the expected series oecd.yield_pct.de is missing",
        ),
        (ecb_csv(months(2000, 2020, 2)), "the expected series oecd.yield_pct.de is missing"),
        (oecd_csv(months(2000, 2020, 0.02)), "fractions"),
    ],
    ids=["loss", "country", "publisher", "fractions"],
)
def test_a_suspect_download_is_kept_but_not_trusted(made_up_home, publisher, capsys, body, cause):
    before = row_counts()
    serve_instead(publisher, body)
    assert steps.load_pulls([pull("oecd")]) == ["OECD failed."]
    assert cause in capsys.readouterr().err
    assert steps.load_pulls([]) == []
    assert row_counts() == before
    assert archive.read(archive.receipts()[-1]) == body.encode()


def test_importing_a_refused_download_accepts_its_size(made_up_home, publisher):
    serve_instead(publisher, oecd_csv(months(2000, 2020, 2)))
    steps.load_pulls([pull("oecd")])
    cli("import", archive.receipts()[-1].path)
    assert steps.load_pulls([pull("oecd")]) == []


def test_a_pull_corrects_an_imported_value_and_says_so(made_up_home, publisher, capsys):
    cli("import", write("o.csv", oecd_csv({"2004-01": 9})))
    steps.load_pulls([pull("oecd")])
    assert "DE 2004-01, rate_pct: 9.0 -> 1.9" in capsys.readouterr().err


def test_strict_stores_only_final_sets_and_a_missing_set_is_never_stored():
    method = regwacc.load_method()
    outcome = steps.derive_and_store([method], [2020, 2021], strict=True)
    with pytest.raises(steps.RunFailed, match="2021 is provisional"):
        steps.conclude(outcome, [], best_effort=True, strict=True)
    outcome = steps.derive_and_store([method], [2010, 2022])
    with pytest.raises(steps.RunFailed, match="2010 is missing"):
        steps.conclude(outcome, [], best_effort=False, strict=False)
    assert rows("SELECT DISTINCT year FROM parameter_sets ORDER BY 1") == [(2020,), (2022,)]


def test_best_effort_falls_back_to_a_year_that_can_be_derived():
    ((result, _),) = steps.derive_and_store([regwacc.load_method()], [2030], fall_back=True).sets
    assert result.year == 2027


def test_status_gives_the_gaps_in_the_data_and_what_a_set_is_missing(made_up_home):
    greek = months(2014, 2025, lambda _, month: 8 + month / 10)
    del greek["2015-07"]
    cli("import", write("gr.csv", ecb_csv(greek, "GR")), write("b.xlsx", betas("Europe", 2017)))
    found = answer("status", "--year", 2028)
    assert row_where(found, source="ecb", data="yield")["gaps"] == "GR 2015-07"
    assert row_where(found, source="damodaran", data="betas")["gaps"] == "Europe 2018 to 2022, 2024"
    assert "all twelve months of 2026" in found["next"][0]["lacks"][0]


def test_status_names_only_the_disagreements_that_a_stored_set_uses(made_up_home):
    for country, area in ("HU", "HUN"), ("PL", "POL"):  # No set uses Poland's.
        ecb = ecb_csv(months(2004, 2013, lambda _, month: 6 + month / 10), country)
        oecd = oecd_csv(months(2004, 2013, lambda _, month: 7 + month / 10), area)
        cli("import", write("ecb.csv", ecb), write("oecd.csv", oecd))

    def notes():
        return " ".join(answer("status", "--year", 2020)["notes"])

    assert "disagree" not in notes()
    method = write("hu.toml", 'extends = "ee-2019"\ninputs.risk_free_pct.country = "HU"')
    steps.derive_and_store([regwacc.load_method(method)], [2015])
    assert "disagree on HU" in notes()
    assert notes().count("disagree") == 1


def test_status_is_quiet_about_a_series_that_ended_years_ago():
    ended, stale = ecb_csv(months(2010, 2015, 2), "GB"), ecb_csv(months(2010, 2019, 2), "FI")
    cli("import", write("gb.csv", ended), write("fi.csv", stale))
    with reading() as connection:
        found = status(Market(connection, today=date(2020, 9, 1)), [])
    assert found.warnings == ["ECB yield is stale, ending for FI in 2019-12."]


@pytest.mark.parametrize("code", [403, 500, 503])
def test_a_fault_of_one_archive_file_is_a_warning_and_the_rest_is_pulled(publisher, code):
    serve = publisher.do_GET

    def fail_early(self):
        if re.search(r"archives/betaEurope1[1-5]", self.path):
            return self.send_error(code)
        return serve(self)

    publisher.do_GET = fail_early
    pulled = pull("damodaran")
    assert [f"HTTP {code}" in warning for warning in pulled.warnings] == [True] * 5
    assert steps.load_pulls([pulled]) == []
    assert (2023,) in rows("SELECT year(edition) FROM industry_betas WHERE region = 'Europe'")
    assert [path for path in publisher.paths if re.search("bondspreads(15|20)", path)] == []


@pytest.mark.parametrize("hangs", ["/damodaran/", "/archives/"])
def test_a_publisher_that_hangs_costs_two_timeouts_and_the_spare_time(
    publisher, monkeypatch, hangs
):
    """With the default timeout, that is 2 × 180 + 60 seconds, or seven minutes."""
    monkeypatch.setenv("REGWACC_TIMEOUT", "0.9")
    monkeypatch.setattr("sources.http.patience.SPARE_SECONDS", 0.6)
    serve, hung, said = publisher.do_GET, [], []

    def hang_in_the_body(self):
        if hangs not in self.path:
            serve(self)
            return
        hung.append(self.path)
        self.send_response(200)
        self.end_headers()
        time.sleep(0.8)  # so that the next read starts just before the deadline
        self.wfile.write(b"x")
        time.sleep(2)

    publisher.do_GET = hang_in_the_body
    pulled = pull("damodaran", progress=said.append)
    assert len(hung) == 2
    assert "no full answer within 0.9 s" in [*pulled.failures, *pulled.warnings][0]
    assert [line.split(",")[0] for line in said] == ["Waiting for Damodaran"]


def test_status_dates_the_feed_that_failed_and_forgets_it_after_a_success(publisher):
    serve = publisher.do_GET
    publisher.do_GET = lambda self: self.send_error(403) if "/FM/" in self.path else serve(self)
    steps.load_pulls([pull("ecb")])
    (failed,) = (row for row in answer("status")["rows"] if row["failure"])
    assert (failed["data"], failed["last_pull"]) == ("euribor", None)
    assert f"ecb euribor failed on {failed['last_failure'][:10]}" in cli("status").output
    assert row_where(answer("status"), source="ecb", data="yield")["last_pull"]
    publisher.do_GET = serve
    steps.load_pulls([pull("ecb")])
    assert not any(row["failure"] or row["last_failure"] for row in answer("status")["rows"])


def test_status_gives_a_feed_that_was_not_asked_for_no_other_feeds_address():
    steps.load_pulls([pull("ecb")])
    found = answer("status")
    assert "/IRS/" in row_where(found, source="ecb", data="yield")["failure"]
    assert row_where(found, source="ecb", data="euribor")["failure"].startswith("Not asked for")


@pytest.mark.parametrize(("pulled_in", "shown"), [("01", "Down."), ("03", "")])
def test_a_failure_that_an_earlier_release_kept_stands_until_a_success(home, pulled_in, shown):
    (home / "pulls").mkdir(parents=True)
    times = {"last_pull": f"2026-{pulled_in}-01T06:00:00", "last_failure": "2026-02-01T06:00:00"}
    write(home / "pulls/oecd.json", json.dumps(times | {"failure": "Down."}))
    assert row_where(answer("status"), source="oecd")["failure"] == shown


def test_corporate_spreads_that_change_in_april_leave_januarys(made_up_home, publisher):
    january, serve = rows("SELECT rating, spread_pct FROM rating_spreads"), publisher.do_GET
    table = [["Rating is", "Spread is"], ["AAA", 0.011], ["BBB", 0.022], ["B", 0.055]]
    table[2:2] = [[grade, 0.015] for grade in ("AA", "A+", "A", "A-")]
    table += [[grade, 0.1] for grade in ("B-", "CCC", "CC", "C", "D")]

    def changed_in_april(self):
        if not self.path.endswith("ratings.xls"):
            serve(self)
            return
        self.send_response(200)
        self.send_header("Last-Modified", "Wed, 01 Apr 2026 12:00:00 GMT")
        self.end_headers()
        self.wfile.write(xlsx({"Sheet": table}))

    publisher.do_GET = changed_in_april
    assert steps.load_pulls([pull("damodaran")]) == []
    of_month = "SELECT rating, spread_pct FROM rating_spreads WHERE month(edition) = {}"
    assert sorted(rows(of_month.format(1))) == sorted(january)
    assert ("Baa2", 2.2) in rows(of_month.format(4))


def test_a_method_whose_decisions_have_ended_falls_back_only_on_request(monkeypatch):
    monkeypatch.setattr("regwacc.market.known.now", lambda: datetime(2027, 3, 20))
    methods = [regwacc.load_method("es-cnmc-gas")]
    assert steps.derive_and_store(methods, None).unstored() == [
        "es-cnmc-gas 2027 is missing and was not stored."
    ]
    assert steps.derive_and_store(methods, None, fall_back=True).sets[0].result.year == 2026
