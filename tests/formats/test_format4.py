"""A home as commit 108d9d0 wrote it, with the answers that it gave. See `make_format4.py`."""

import json
import shutil
from pathlib import Path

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
        assert answer("sql", f"SELECT {columns} FROM {view} ORDER BY ALL")["rows"] == then, view


def test_rebuild_gives_the_same_past_when_the_warehouse_is_lost(answers, home):
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    assert_same_past(answers)
