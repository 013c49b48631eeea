"""What `sql` may read and write."""

from pathlib import Path

import pytest

import regwacc
from tests.support import answer, cli, ecb_csv, home_files, write
from warehouse.errors import QueryError


@pytest.fixture(autouse=True)
def loaded(home):
    cli("import", write("de.csv", ecb_csv({"2018-01": 1.5})))


@pytest.mark.parametrize(
    "query",
    [
        "COPY (SELECT 1) TO 'home/warehouse.duckdb' (FORMAT csv)",
        "COPY (SELECT 1) TO './elsewhere/../home/raw/journal/000001.json'",
        "SELECT 1; COPY bond_yields TO ('ho' || 'me/x.csv')",
        "COPY (PIVOT bond_yields ON country USING first(yield_pct)) TO 'home/x.csv'",
        "COPY bond_yields TO '.' (PARTITION_BY country, OVERWRITE)",
        "EXPLAIN ANALYZE COPY (SELECT 1) TO 'home/x.csv'",
        "PREPARE p AS COPY (SELECT 1) TO 'home/x.csv'; EXECUTE p",
        "EXPORT DATABASE 'home/out'",
        "ATTACH 'home/other.duckdb' (READ_WRITE)",
        "SET log_query_path = 'home/warehouse.duckdb'; SELECT 1",
        "PRAGMA enable_profiling = 'json'; PRAGMA profiling_output = 'home/p.json'; SELECT 1",
        "CALL enable_logging(storage_path = 'home/log')",
    ],
)
def test_sql_changes_nothing_in_the_home_folder(home, query):
    before = home_files(home)
    assert "home folder" in cli("sql", query, status=2).stderr
    assert home_files(home) == before


def test_a_path_as_a_parameter_is_guarded_too(home):
    with pytest.raises(QueryError, match="home folder"):
        regwacc.query("COPY (SELECT 1) TO $1", [str(home / "x.csv")])


def test_sql_reads_any_file_and_writes_elsewhere():
    cli("sql", "COPY (SELECT load_id FROM 'home/raw/journal/000001.json') TO 'home-copy.csv'")
    assert Path("home-copy.csv").read_text().split() == ["load_id", "1"]
    assert answer("sql", "SET threads = 1; SELECT OBS_VALUE FROM 'de.csv'")["rows"] == [
        {"OBS_VALUE": 1.5}
    ]
