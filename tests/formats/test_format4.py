"""A home as commit 108d9d0 wrote it, with the answers that it gave. See `make_format4.py`."""

import json
import shutil
from pathlib import Path

import duckdb
import pytest

from tests.support import answer, cli


@pytest.fixture
def answers(home):
    shutil.unpack_archive(Path(__file__).parent / "format4.zip", home)
    return json.loads((home / "answers.json").read_bytes())


def released_fields(found, then):
    """Later releases may add fields."""
    return [{name: row[name] for name in then[0]} for row in found]


def assert_same_past(answers):
    for at, years in answers["as_of"].items():
        for year, then in years.items():
            found = answer("show", year, "--as-of", at)["rows"]
            assert released_fields(found, then) == then, (at, year)


def assert_same_versions(answers):
    for then in answers["stored"]:
        found = answer(
            "show", then["year"], "--method", then["method"], "--stored", then["version"]
        )
        found["rows"] = released_fields(found["rows"], then["rows"])
        assert released_fields([found], [then]) == [then]


def test_it_opens_with_every_value_version_and_past_answer(answers):
    assert_same_past(answers)
    assert_same_versions(answers)
    for view, then in answers["views"].items():
        columns = ", ".join(f'"{name}"' for name in then[0]) if then else "*"
        found = answer("sql", f"SELECT {columns} FROM {view} ORDER BY ALL")["rows"]
        # The stored versions have become further entries of the journal.
        assert (found[: len(then)] if view == "journal_entries" else found) == then, view


def test_after_the_upgrade_a_lost_warehouse_comes_back_with_every_version(answers, home):
    listed = answer("sets")["rows"]
    assert len(listed) == len(answers["stored"])
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    assert answer("sets")["rows"] == listed
    assert_same_past(answers)
    assert_same_versions(answers)


def test_its_versions_are_kept_if_its_warehouse_was_behind_its_journal(answers, home):
    with duckdb.connect(home / "warehouse.duckdb") as connection:
        connection.execute("DELETE FROM journal_entries WHERE entry = 13")
    cli("rebuild")
    assert_same_versions(answers)


def test_a_warehouse_from_before_the_upgrade_is_put_back_and_adds_no_version(answers, home):
    shutil.copyfile(home / "warehouse.duckdb", "backup")
    cli("approve", 2020, "--by", "The board")
    listed = answer("sets")["rows"]
    shutil.copyfile("backup", home / "warehouse.duckdb")
    assert answer("show", 2020)["state"] == "approved"
    cli("rebuild")
    assert answer("sets")["rows"] == listed


def test_an_unchanged_set_gets_no_new_version_and_can_be_packed(answers):
    stored = answer("store", 2026, "--method", "es-cnmc-gas")
    assert stored["stored"] == "version 1, unchanged"
    cli("pack", 2020, "--method", "my", "--stored", 3, "-o", "p.zip")
    assert answer("verify", "p.zip")["verified"]
