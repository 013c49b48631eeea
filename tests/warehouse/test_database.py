"""Opening, locking and migrating the warehouse."""

import shutil
import subprocess
import sys
from contextlib import contextmanager

import duckdb
import pytest

import regwacc
from flows import steps
from regwacc.intake.pull import pull
from tests.support import answer, cli, ecb_csv, months, rows, write
from warehouse import schema
from warehouse.errors import WarehouseError

YIELDS = ecb_csv(months(2018, 2018, 1))


@contextmanager
def held_open(path, read_only=True):
    script = (
        f"import duckdb; c = duckdb.connect({str(path)!r}, {read_only}); print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        yield holder.pid
        holder.communicate(b"\n")


def test_a_held_file_names_its_holder_and_the_downloads_wait_for_the_next_run(
    home, publisher, monkeypatch
):
    cli("import", write("de.csv", YIELDS))
    monkeypatch.setenv("REGWACC_LOCK_WAIT", "0.5")
    pulled = [pull("oecd")]
    with (
        held_open(home / "warehouse.duckdb") as pid,
        pytest.raises(WarehouseError, match=rf"PID {pid}\).*downloads are kept"),
    ):
        steps.load_pulls(pulled)
    assert rows("FROM bond_yields WHERE source = 'oecd'") == []
    steps.load_pulls([])
    assert len(rows("FROM bond_yields WHERE source = 'oecd'")) == len(
        pulled[0].arrivals[0].parsed.frame
    )


def test_a_warehouse_from_a_newer_regwacc_is_refused_untouched(home):
    cli("import", write("de.csv", YIELDS))
    path = home / "warehouse.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute("UPDATE schema_version SET version = 99")
    before = path.read_bytes()
    for command in (
        ["show", 2020],
        ["import", "de.csv"],
        ["rebuild"],
        ["sql", "SELECT 1"],
        ["status"],
    ):
        assert f"{path}: written by a newer regwacc" in cli(*command, status=1).stderr
    assert path.read_bytes() == before


def test_a_migration_runs_once_and_a_failed_one_changes_nothing(tmp_path, monkeypatch):
    cli("import", write("de.csv", YIELDS))
    later = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
    monkeypatch.setattr(schema, "MIGRATIONS", later)
    (later / "999_later.sql").write_text(
        "DELETE FROM observation_revisions; SELECT no_such_column;"
    )
    assert "nothing was written" in cli("show", 2020, status=1).stderr
    (later / "999_later.sql").write_text("ALTER TABLE loads ADD COLUMN remark VARCHAR;")
    assert rows("SELECT count(*) FROM bond_yields") == [(12,)]
    assert rows("SELECT version, remark FROM schema_version, loads") == [
        (len(schema.migrations()), None)
    ]


def test_a_damaged_file_says_what_to_do_and_that_works(home):
    cli("import", write("de.csv", YIELDS))
    (home / "warehouse.duckdb").write_bytes(b"not a database" * 1000)
    assert "regwacc rebuild" in cli("show", 2020, status=1).stderr
    (home / "warehouse.duckdb").unlink()
    cli("rebuild")
    assert rows("SELECT count(*) FROM bond_yields") == [(12,)]


def test_reading_creates_nothing(home):
    assert answer("sql", "SELECT count(*) AS n FROM bond_yields")["rows"] == [{"n": 0}]
    cli("show", 2020)
    cli("status", "--year", 2020)
    assert not home.exists()


def test_sql_cannot_change_the_warehouse():
    cli("import", write("de.csv", YIELDS))
    assert "read-only" in cli("sql", "DELETE FROM loads", status=2).stderr
    assert len(regwacc.query("FROM bond_yields WHERE country = ?", ["DE"])) == 12
