"""The journal under faults: a full disk, a kill, a lost entry, a torn file and a wrong clock."""

import shutil
import sys
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest

from tests.support import answer, cli, column, ecb_csv, own_csv, rows, run, wacc, write
from warehouse.home import now

PREMIUM, GAS = "ceer.debt_premium_pct.gas-distribution", "gas-distribution"
# Writing past this size fails, as on a full disk.
LIMITED = """
import resource, signal, sys
from regwacc_app.cli import main
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2)
main(sys.argv[2:])
"""
# The command dies, with no clean-up, as the named function is called for the nth time.
DYING = """
import os, sys
from regwacc_app.cli import main

def trace(frame, event, _, name=sys.argv[1], left=[int(sys.argv[2])]):
    if frame.f_code.co_name == name:
        left[0] -= 1
        if not left[0]:
            os._exit(9)

sys.settrace(trace)
main(sys.argv[3:])
"""


def load(premium):
    """The manual's WACC of 4.60 has a premium of 1.08, and moves by half of any change in it."""
    cli("import", write(f"{premium}.csv", own_csv((PREMIUM, "2019-01", premium))))


def entry(home, number):
    return home / "raw" / "journal" / f"{number:06}.json"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size")
@pytest.mark.parametrize("limit", [400, 1200])  # too little for the entry, and for DuckDB's log
def test_an_import_that_fails_on_a_full_disk_never_takes_effect(limit):
    load(1.08)
    write("typo.csv", own_csv((PREMIUM, "2019-01", 1.8)))
    failed = run(
        LIMITED, limit, "import", "typo.csv", command=[sys.executable, "-B", "-c"], status=1
    )
    assert (
        "nothing was written" if limit > 1000 else "000002.json: cannot be written"
    ) in failed.stderr
    assert "rebuild" not in " ".join(answer("show", 2020)["notes"])
    cli("import", write("other.csv", own_csv(("x", 2020, 1))))
    cli("rebuild")
    assert column(answer("loads"), "file") == ["other.csv", "1.08.csv"]
    assert wacc(GAS, 2020) == 4.60


@pytest.mark.parametrize(
    ("function", "nth", "withdrawn"),
    [("restore", 2, 0), ("restore", 3, 0), ("_mark_end", 2, 3), ("_commit", 1, 3)],
)
def test_a_killed_withdrawal_takes_back_all_of_its_loads_or_none(function, nth, withdrawn):
    for premium in 1.2, 1.4, 1.6:
        load(premium)
    run(DYING, function, nth, "withdraw", 1, 2, 3, command=[sys.executable, "-c"], status=9)
    cli("import", write("other.csv", own_csv(("x", 2020, 1))))
    cli("rebuild")
    assert sum(column(answer("loads"), "withdrawn")) == withdrawn
    assert wacc(GAS, 2020) == (4.60 if withdrawn else 4.86)


@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: write(path, '{"act')])
def test_a_lost_last_entry_is_noticed_with_the_warehouse_lost_too(home, spoil):
    load(1.8)
    cli("withdraw", 1)
    shutil.copyfile(entry(home, 2), "backup")
    spoil(entry(home, 2))
    (home / "warehouse.duckdb").unlink()
    for command in (
        ["rebuild"],
        ["show", 2020],
        ["import", "1.8.csv"],
        ["import", "1.8.csv", "--dry-run"],
    ):
        message = cli(*command, status=1).stderr
        assert f"{entry(home, 2)}: entry 2 of the journal is missing or damaged" in message
        assert "`regwacc rebuild --accept-loss`" in message
    shutil.copyfile("backup", entry(home, 2))
    cli("rebuild")
    assert wacc(GAS, 2020) == 4.60


def test_the_warehouse_restores_every_kind_of_entry_as_it_was(home):
    load(1.8)
    cli("store", 2020, "--method", write("m.toml", 'extends = "ee-2019"'))
    cli("approve", 2020, "--method", "m.toml", "--by", "The board")
    cli("withdraw", 1)
    before = {path: path.read_bytes() for path in (home / "raw" / "journal").iterdir()}
    shutil.rmtree(home / "raw" / "journal")
    assert answer("show", 2020, "--method", "m.toml")["state"] == "approved"
    cli("rebuild")
    assert {path: path.read_bytes() for path in before} == before


def test_going_on_without_an_entry_is_said_and_no_number_is_used_twice(home):
    load(1.2)
    load(1.8)
    cli("withdraw", 2)
    cli("store", 2020)
    for number in 2, 4:
        entry(home, number).unlink()
    (home / "warehouse.duckdb").unlink()
    assert "as are the entries 4" in cli("rebuild", status=1).stderr
    assert "without its lost entries 2 and 4" in cli("rebuild", "--accept-loss").stderr
    assert wacc(GAS, 2020) == 4.66
    load(1.4)
    assert answer("store", 2020)["version"] > 1
    for command in "loads", "sets":
        assert "lost entries 2 and 4" in answer(command)["notes"][0]
    assert answer("loads")["rows"][0]["load_id"] > 2
    cli("rebuild")
    assert wacc(GAS, 2020) == 4.76


def test_a_torn_receipt_is_named_and_deleting_it_loses_nothing(home):
    load(1.8)
    (receipt,) = (home / "raw" / "receipts").iterdir()
    receipt.write_bytes(receipt.read_bytes()[:40])
    message = cli("import", write("de.csv", ecb_csv({"2018-01": 1})), status=1).stderr
    assert f"{receipt}: the receipt is damaged" in message
    assert "or delete it" in message
    receipt.unlink()
    (home / "warehouse.duckdb").unlink()
    cli("import", "de.csv")
    cli("rebuild")
    assert wacc(GAS, 2020) == 4.96


@contextmanager
def clock(days):
    class Wrong:
        @staticmethod
        def now(zone):
            return datetime.now(UTC) + timedelta(days)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("warehouse.home.datetime", Wrong)
        yield


@pytest.mark.parametrize("earlier_loads", [0, 2])
def test_a_clock_that_was_ahead_misdates_only_its_own_load(home, earlier_loads):
    for premium in [1.1, 1.2][:earlier_loads]:
        load(premium)
    with clock(days=365):
        load(1.8)
    load(1.4)
    between = now()
    load(1.6)
    assert rows("SELECT max(known_at) FROM loads WHERE origin != '1.8.csv'")[0][0] <= now()
    for _ in "as loaded", "as rebuilt":
        assert (wacc(GAS, 2020), wacc(GAS, 2020, "--as-of", between.isoformat())) == (4.86, 4.76)
        (home / "warehouse.duckdb").unlink()
        cli("rebuild")
    warning = answer("show", 2020, "--as-of", between.isoformat())["notes"][0]
    assert f"too early or too late: {earlier_loads + 1}." in warning
    cli("withdraw", earlier_loads + 3)
    assert wacc(GAS, 2020) == 4.76  # the later import still outranks the misdated one


def test_a_clock_that_was_reset_changes_no_earlier_answer():
    load(1.2)
    between = now().isoformat()
    load(1.4)
    with clock(days=-3650):
        load(1.8)
    assert (wacc(GAS, 2020), wacc(GAS, 2020, "--as-of", between)) == (4.96, 4.66)
