"""A home as commit 19926b7 wrote it, with the answers that it gave. See `make_format1.py`."""

import json
import shutil
from pathlib import Path

import pytest

import regwacc
from flows.steps import derive_and_store
from tests.support import answer, cli, column, home_files, own_csv, rows, wacc, write
from warehouse.home import now

POWER = "SELECT levered_beta FROM industry_betas WHERE edition = '2017-01-01'"
BA1 = "SELECT spread_pct FROM rating_spreads WHERE rating = 'Ba1' AND edition = '2019-01-01'"


@pytest.fixture
def released(home):
    shutil.unpack_archive(Path(__file__).parent / "format1.zip", home)
    return json.loads((home / "answers.json").read_bytes())


def as_released(found, then):
    """Later releases may add fields."""
    return [{name: row[name] for name in then[0]} for row in found] == then


def assert_same_past(released):
    for at, then in released["as_of"].items():
        assert as_released(answer("show", 2020, "--as-of", at)["rows"], then), at


def test_it_opens_with_every_value_set_and_past_answer(released):
    assert_same_past(released)
    for view, then in released["views"].items():
        columns = ", ".join(f'"{name}"' for name in then[0])
        assert answer("sql", f"SELECT {columns} FROM {view} ORDER BY ALL")["rows"] == then, view
    for stored in released["views"]["set_versions"]:
        options = "--method", stored["method"], "--stored", stored["version"]
        shown = answer("show", 2020, *options)
        assert shown["notes"] == stored["notes"]
        assert column(shown, "wacc_pct") == [
            row["wacc_pct"]
            for row in released["views"]["set_rows"]
            if (row["method"], row["version"]) == (stored["method"], stored["version"])
        ]


def test_a_query_and_a_dry_run_leave_it_as_it_is(released, home):
    before = home_files(home)
    assert len(answer("sql", "FROM load_history")["rows"]) == 11
    cli("import", write("a.csv", own_csv(("x", 2020, 1))), "--dry-run")
    assert home_files(home) == before


@pytest.mark.parametrize("lost", [False, True])
def test_rebuild_keeps_its_past_and_corrects_its_present(released, home, lost):
    assert (rows(POWER), rows(BA1)) == ([(1.6,)], [(2.5,)])
    if lost:
        (home / "warehouse.duckdb").unlink()
    said = cli("rebuild").stderr
    assert "Load 11 would be refused today: fractions.csv" in said
    assert "earlier loads change 5 of the values" in said
    assert (rows(POWER), rows(BA1)) == ([(1.2,)], [(3.0,)])
    assert sorted(rows("SELECT value FROM own_figures")) == [(0.0079,), (1.08,)]
    assert_same_past(released)
    then = now().isoformat()
    cli("withdraw", 11)
    # Rc goes from 0.01 back to the manual's 0.79, in the cost of both debt and equity.
    assert wacc("post", 2020) - wacc("post", 2020, "--as-of", then) == pytest.approx(0.78)


def test_its_files_come_back_if_its_warehouse_was_lost_before_the_upgrade(released, home):
    (home / "warehouse.duckdb").unlink()
    said = cli("rebuild").stderr
    assert "fractions.csv" in said
    assert "import it once more" in said
    assert len(rows("FROM bond_yields")) == 121


def test_a_users_method_keeps_its_name(released):
    method = write("my.toml", 'extends = "ee-2019"\ninputs.gearing_pct = 60\n')
    ((result, _),) = derive_and_store([regwacc.load_method(method)], [2020]).sets
    assert result.method.name == "my"


def test_its_sets_say_so_until_its_files_have_been_read_again(released):
    assert "`regwacc rebuild` reads them by today's rules" in answer("show", 2020)["notes"][0]
    cli("rebuild")
    assert "today's rules" not in str(answer("show", 2020)["notes"])


def test_after_the_upgrade_a_lost_warehouse_comes_back_with_every_version(released, home):
    cli("sets")
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    for view in "set_versions", "set_rows":
        columns = ", ".join(released["views"][view][0])
        found = answer("sql", f"SELECT {columns} FROM {view} ORDER BY ALL")["rows"]
        assert found == released["views"][view]


def test_a_version_that_is_not_the_printed_table_is_not_in_force(released):
    """Its own yields of 2 per cent give another WACC than the manual's Table 11."""
    stored = answer("show", 2020, "--stored", 1)
    assert (stored["rows"][0]["wacc_pct"], stored["in_force"]) == (6.35, False)
