"""The same value is in force, whatever order the files come in."""

import hashlib
import itertools
from pathlib import Path

import duckdb
import pytest

import regwacc
from flows.steps import derive_and_store
from tests.sources.damodaran.workbooks import betas, country_premiums, undated_ratings
from tests.support import answer, cli, ecb_csv, months, oecd_csv, row_counts, rows, write
from warehouse.home import now

TEN_YEARS = months(2009, 2018, 2)


def test_a_revision_is_reported_is_a_new_row_and_leaves_the_old_answer(capsys):
    cli("import", write("a.csv", oecd_csv(TEN_YEARS)))
    derive_and_store([regwacc.load_method()], [2020])
    before, then = answer("show", 2020), now().isoformat()
    message = cli("import", write("a.csv", oecd_csv(TEN_YEARS | {"2015-03": 14}))).stderr
    assert "yield oecd DE 2015-03, rate_pct: 2.0 -> 14.0" in message
    assert "ee-2019 2020 moved: heat-producer wacc_pct 6.35 -> 6.45" in message
    assert row_counts()["rate_revisions"] == 121
    assert answer("show", 2020)["rows"][0]["risk_free_pct"] == 2.10
    assert answer("show", 2020, "--as-of", then)["rows"] == before["rows"]

    derive_and_store([regwacc.load_method("fi-2009")], [2009])
    assert "Stored set ee-2019 2020 moved" in capsys.readouterr().err
    assert rows("SELECT DISTINCT version, risk_free_pct FROM parameter_sets WHERE year = 2020") == [
        (2, 2.1)
    ]
    assert rows(
        "SELECT DISTINCT risk_free_pct FROM set_rows WHERE year = 2020 AND version = 1"
    ) == [(2,)]

    cli("import", write("a.csv", oecd_csv(TEN_YEARS)))
    assert answer("show", 2020)["rows"] == before["rows"]


def test_the_order_of_editions_does_not_matter(tmp_path, monkeypatch):
    older = write("older.xlsx", country_premiums(2024, kenya_spread=0.04))
    first = write("first.xlsx", country_premiums(2026, kenya_spread=0.05))
    revised = write("revised.xlsx", country_premiums(2026, 0.06, "Updated February 16"))
    orders = [(older, first, revised), (revised, first, older), (revised, older, first)]
    seen = []
    for number, order in enumerate(orders):
        monkeypatch.setenv("REGWACC_HOME", str(tmp_path / str(number)))
        for file in order:
            cli("import", file)
        seen.append(rows("SELECT * EXCLUDE (known_at) FROM country_spreads ORDER BY ALL"))
    assert seen[0] == seen[1] == seen[2]
    digest = hashlib.sha256(Path(revised).read_bytes()).hexdigest()
    assert rows(
        "SELECT sha256, default_spread_pct FROM country_spreads "
        "WHERE country = 'KE' AND year(edition) = 2026"
    ) == [(digest, 6)]


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_a_file_from_a_closed_site_never_displaces_a_later_one(order):
    retired = "LOCATION,SUBJECT,FREQUENCY,TIME,Value\nSVK,IRLT,M,2011-02,{}\nSVK,IRLT,M,{},3\n"
    files = [
        retired.format(4.241, "2012-01"),
        retired.format(4.03, "2015-01"),
        oecd_csv({"2011-02": 4.241}, "SVK"),
    ]
    for index in order:
        cli("import", write(f"{index}.csv", files[index]))
    assert rows("SELECT yield_pct FROM bond_yields WHERE month = '2011-02-01'") == [(4.241,)]


def test_fractions_are_caught_against_what_is_stored():
    cli("import", write("a.csv", ecb_csv(TEN_YEARS)))
    few = ecb_csv({f"2018-0{month}": 0.02 for month in (1, 2, 3)})
    assert "fractions" in cli("import", write("b.csv", few), status=2).stderr
    assert rows("SELECT DISTINCT yield_pct FROM bond_yields") == [(2,)]


def test_a_bad_file_is_kept_and_does_not_stop_a_good_one(home):
    message = cli(
        "import",
        write("bad.csv", "<html>"),
        "absent.csv",
        write("a.csv", ecb_csv(TEN_YEARS)),
        status=2,
    ).stderr
    assert "bad.csv: it is an HTML page" in message
    assert "absent.csv: cannot be read" in message
    digest = hashlib.sha256(b"<html>").hexdigest()
    assert (home / "raw" / digest[:2] / digest).read_bytes() == b"<html>"
    assert row_counts()["rate_revisions"] == 120


def test_rebuild_gives_the_same_history_and_keeps_sets_and_own_tables(made_up_home):
    derive_and_store([regwacc.load_method()], [2020])
    cli(
        "import",
        write("a.csv", oecd_csv({"2015-03": 1})),
        write("own.csv", "series,period,value\nx,2020,1\n"),
    )
    tables = [
        "loads",
        "rate_revisions",
        "beta_revisions",
        "rating_spreads",
        "own_figures",
        "parameter_sets",
    ]
    before = [rows(f"FROM {table} ORDER BY ALL") for table in tables]
    with duckdb.connect(made_up_home / "warehouse.duckdb") as connection:
        connection.execute("CREATE TABLE mine AS SELECT 42; DELETE FROM observation_revisions")
    cli("rebuild")
    assert [rows(f"FROM {table} ORDER BY ALL") for table in tables] == before
    assert rows("FROM mine") == [(42,)]


def test_rebuild_from_a_damaged_archive_changes_nothing(home):
    cli("import", write("a.csv", ecb_csv(TEN_YEARS)))
    digest = hashlib.sha256(Path("a.csv").read_bytes()).hexdigest()
    (home / "raw" / digest[:2] / digest).write_text(ecb_csv({"2018-01": 9}))
    assert "no longer matches its hash" in cli("rebuild", status=1).stderr
    assert row_counts()["rate_revisions"] == 120


def test_one_edition_is_not_given_to_two_undated_workbooks():
    old_ratings = write("old.xlsx", undated_ratings(a1_spread=0.0125))
    new_ratings = write("new.xlsx", undated_ratings(a1_spread=0.0075))
    dated_betas = write("betaEurope.xlsx", betas(2023))
    message = cli(
        "import", old_ratings, new_ratings, dated_betas, "--edition", "2026-01", status=2
    ).stderr
    assert message.count("its own --edition") == 2
    assert rows("FROM rating_spreads") == []
    cli("import", new_ratings, dated_betas, "--edition", "2026-01")
    assert rows("SELECT year(edition), spread_pct FROM rating_spreads WHERE rating = 'A1'") == [
        (2026, 0.75)
    ]
    assert rows("SELECT DISTINCT year(edition) FROM industry_betas") == [(2023,)]
