"""Loads, withdrawals and rebuilding.

Table 11 of the Estonian manual of 2019 prints 4.60 for gas distribution and 5.76 for heat
producers. A debt premium of 1.80 in place of its 1.08 adds half of 0.72, which gives 4.96.
"""

import hashlib
import random
import shutil
from pathlib import Path

import pytest

import regwacc
from flows import steps
from regwacc.intake.pull import pull
from sources.errors import BadInput
from tests.publisher import betas, files
from tests.support import (
    answer,
    cli,
    column,
    ecb_csv,
    home_files,
    months,
    oecd_csv,
    own_csv,
    rows,
    wacc,
    write,
    xlsx,
)
from warehouse.home import now

PREMIUM = "ceer.debt_premium_pct.gas-distribution"
RIGHT, TYPO = own_csv((PREMIUM, "2019-01", 1.08)), own_csv((PREMIUM, "2019-01", 1.80))


def load(name, content, *options):
    return answer("import", write(name, content), *options)["rows"][0]["load_id"]


def lose_the_warehouse(home):
    (home / "warehouse.duckdb").unlink(missing_ok=True)


def test_a_withdrawal_restores_what_was_displaced_and_the_past_keeps_the_mistake():
    load("right.csv", RIGHT)
    message = cli("import", write("typo.csv", TYPO)).stderr
    assert message.splitlines()[-1] == "typo.csv is load 2; `regwacc withdraw 2` takes it back."
    steps.derive_and_store([regwacc.load_method()], [2020])
    then = now().isoformat()
    message = cli("withdraw", 2, "--reason", "A typo").stderr
    assert "1.8 -> 1.08" in message
    assert "gas-distribution wacc_pct 4.96 -> 4.6" in message
    assert wacc("gas-distribution", 2020) == 4.60
    assert wacc("gas-distribution", 2020, "--as-of", then) == 4.96
    listed = answer("loads")["rows"]
    assert [(r["load_id"], r["file"], r["rows"], r["withdrawn"], r["reason"]) for r in listed] == [
        (2, "typo.csv", 1, True, "A typo"),
        (1, "right.csv", 1, False, None),
    ]
    assert load("typo.csv", TYPO) == 3
    assert wacc("gas-distribution", 2020) == 4.96


def test_a_value_that_only_a_withdrawn_load_gave_is_gone():
    cli("withdraw", load("typo.csv", TYPO))
    assert rows("FROM own_figures") == []
    assert "own figures" not in cli("show", 2020).stdout


def test_a_load_that_changed_nothing_counts_once_the_first_is_withdrawn():
    first = load("a.csv", TYPO)
    load("b.csv", TYPO + "\n")
    cli("withdraw", first)
    assert wacc("gas-distribution", 2020) == 4.96


@pytest.mark.parametrize(("ids", "cause"), [([1, 7], "no load 7"), ([1, 2], "withdrawn already")])
def test_a_bad_id_withdraws_nothing(ids, cause):
    load("right.csv", RIGHT)
    cli("withdraw", load("typo.csv", TYPO))
    assert cause in cli("withdraw", *ids, status=2).stderr
    assert column(answer("loads"), "withdrawn") == [True, False]


def test_importing_a_file_twice_adds_nothing():
    assert load("right.csv", RIGHT) == load("right.csv", RIGHT) == 1


def test_a_dry_run_says_what_would_move_and_keeps_nothing(home):
    message = cli("import", write("typo.csv", TYPO), "--dry-run").stderr
    assert "none -> 1.8" in message
    assert not home.exists()
    load("right.csv", RIGHT)
    steps.derive_and_store([regwacc.load_method()], [2020])
    before = home_files(home)
    message = cli("import", "typo.csv", write("bad.csv", "<html>"), "--dry-run", status=2).stderr
    assert "1.08 -> 1.8" in message
    assert "ee-2019 2020 would move: gas-distribution wacc_pct 4.6 -> 4.96, " in message
    assert "kept as" not in message
    assert home_files(home) == before


def test_a_refresh_leaves_a_withdrawn_download_out_until_its_bytes_change(
    made_up_home, publisher, capsys
):
    ((load_id, digest),) = rows("SELECT load_id, sha256 FROM loads WHERE feed = 'oecd/IRLT'")
    count = "SELECT count(*) FROM bond_yields WHERE source = 'oecd'"
    whole = rows(count)
    cli("withdraw", load_id)
    assert steps.load_pulls([pull("oecd")]) == steps.load_pulls([]) == []
    assert f"the withdrawn load {load_id}" in capsys.readouterr().err
    assert rows(count) == [(0,)]
    kept = made_up_home / "raw" / digest[:2] / digest
    cli("withdraw", answer("import", kept)["rows"][0]["load_id"])

    def changed(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(kept.read_bytes() + b"\n")

    publisher.do_GET = changed
    assert steps.load_pulls([pull("oecd")]) == []
    assert rows(count) == whole


def test_recovery_does_not_bring_back_a_corrected_typo(home):
    for name, content in ("right.csv", RIGHT), ("typo.csv", TYPO), ("right.csv", RIGHT):
        load(name, content)
    lose_the_warehouse(home)
    assert "`regwacc rebuild`" in " ".join(answer("show", 2020)["notes"])
    cli("rebuild")
    assert wacc("gas-distribution", 2020) == 4.60


def test_the_archive_comes_back_after_a_lost_warehouse_was_written_to(made_up_home):
    before = rows("FROM bond_yields ORDER BY ALL")
    lose_the_warehouse(made_up_home)
    load("right.csv", RIGHT)
    cli("rebuild")
    assert rows("FROM bond_yields ORDER BY ALL") == before
    assert len(rows("FROM own_figures")) == 1


def test_a_warehouse_from_a_backup_catches_up(home):
    load("typo.csv", TYPO)
    shutil.copyfile(home / "warehouse.duckdb", "backup")
    cli("withdraw", 1)
    shutil.copyfile("backup", home / "warehouse.duckdb")
    assert load("de.csv", ecb_csv({"2018-01": 1})) == 2
    assert wacc("gas-distribution", 2020) == 4.60


def test_a_download_left_by_an_earlier_run_does_not_displace_a_later_import(publisher):
    pull("oecd")
    load("o.csv", oecd_csv({"2004-01": 9}))
    steps.load_pulls([])
    german = rows("SELECT yield_pct FROM bond_yields WHERE country = 'DE' ORDER BY month")
    assert german[0] == (9,)
    assert len(german) == 22 * 12 + 6


def test_rebuild_names_a_file_that_is_refused_now_and_keeps_what_it_held(home, monkeypatch):
    load("typo.csv", TYPO)
    load("de.csv", ecb_csv({"2018-01": 1}))

    def stricter(file, *_):
        raise BadInput(f"{file}: no longer taken.")

    monkeypatch.setattr("sources.own_figures.long.read_if_clean", stricter)
    lose_the_warehouse(home)
    assert "Load 1 would be refused today: typo.csv: no longer taken." in cli("rebuild").stderr
    assert wacc("gas-distribution", 2020) == 4.96
    assert "would be refused today" in " ".join(answer("show", 2020)["notes"])
    assert len(rows("FROM bond_yields")) == 1


def test_rebuild_makes_a_lost_table_of_the_archive_again(home):
    load("typo.csv", TYPO)
    shutil.rmtree(home / "raw" / "tables")
    assert "regwacc rebuild" in cli("withdraw", 1, status=1).stderr
    cli("rebuild")
    cli("withdraw", 1)
    assert wacc("gas-distribution", 2020) == 4.60


def betas_of_2017():
    """Return a workbook with the unlevered betas that the manual's clause 3.3 has for 2017."""
    levered = {"Power": (0.596 * 1.75, 1.0), "Utility (Water)": (0.445 * 1.75, 1.0)}
    return betas("Europe", 2017, levered)


def test_a_wrong_edition_is_warned_of_and_never_outranks_the_editions_own_file(
    publisher, monkeypatch
):
    true = betas_of_2017()
    monkeypatch.setitem(files(), "archives/betaEurope16.xls", true)
    assert steps.load_pulls([pull("damodaran")]) == []
    wrong = write("betaEurope_2026-01.xls", betas("Europe", 2026))
    message = cli("import", wrong, "--edition", "2017-01").stderr
    assert "Warning: betaEurope_2026-01.xls is dated 2026-01 inside" in message
    assert wacc("heat-producer", 2020) == 5.76
    cli("import", write("betaEurope_2017-01.xls", true))
    assert wacc("heat-producer", 2020) == 5.76


def test_a_set_that_rests_on_a_wrong_edition_says_so_until_the_true_file_comes():
    cli("import", write("betaEurope_2026-01.xls", betas("Europe", 2026)), "--edition", "2017-01")
    assert "dated 2026-01 inside" in " ".join(answer("show", 2020)["notes"])
    cli("import", write("betaEurope_2017-01.xls", betas_of_2017()))
    assert wacc("heat-producer", 2020) == 5.76
    assert "dated 2026-01 inside" not in " ".join(answer("show", 2020)["notes"])


def spreads(**years):
    table = [["Rating is", *(name.replace("_", " ") for name in years)]]
    return xlsx({"S": table + [[r, *years.values()] for r in ("Aaa/AAA", "Baa2/BBB", "B2/B")]})


@pytest.mark.parametrize("step", [1, -1])
def test_a_back_column_fills_a_gap_but_never_outranks_the_editions_own_file(step):
    files = [
        spreads(Spread_2019=0.03),
        spreads(Spread_2020=0.02, Spread_2019=0.025, Spread_2018=0.01),
    ]
    for number, content in enumerate(files[::step]):
        load(f"{number}.xlsx", content)
    found = rows("SELECT DISTINCT year(edition), spread_pct FROM rating_spreads ORDER BY 1")
    assert found == [(2018, 1), (2019, 3), (2020, 2)]


def test_an_undated_workbook_under_a_wrong_edition_yields_to_the_true_one():
    load("ratings.xlsx", spreads(Spread_is=0.01), "--edition", "2019-01")
    load("true.xlsx", spreads(Spread_2019=0.03))
    assert rows("SELECT DISTINCT spread_pct FROM rating_spreads") == [(3,)]


@pytest.mark.parametrize(
    ("copy", "in_force"),
    [
        (["3.19", "2.90"], [3.185, 2.904]),
        (["3.18", "2.95"], [3.185, 2.95]),
        (["3.2", "2.9"], [3.185, 2.904]),
        (["3.20", "2.90"], [3.2, 2.904]),
        (["3.19", "2.901"], [3.19, 2.901]),
    ],
)
def test_a_copy_with_fewer_decimals_revises_only_what_does_not_round_to_it(copy, in_force):
    load("api.csv", ecb_csv({"2025-01": 3.185, "2025-02": 2.904}))
    load("copy.csv", ecb_csv(dict(zip(["2025-01", "2025-02"], copy, strict=True))))
    assert [x for (x,) in rows("SELECT yield_pct FROM bond_yields ORDER BY month")] == in_force


def test_an_own_figure_with_fewer_decimals_is_a_correction():
    load("a.csv", own_csv((PREMIUM, "2019-01", 1.14)))
    load("b.csv", own_csv((PREMIUM, "2019-01", 1.1)))
    assert rows("SELECT value FROM own_figures") == [(1.1,)]


TABLES = ["loads", "load_history", "rate_revisions", "figure_revisions", "journal_entries"]
IN_FORCE = """
    SELECT series || period, value FROM figures_as_of('{0}')
    UNION ALL SELECT strftime(month, '%Y-%m'), rate_pct FROM rates_as_of('{0}')"""


def random_file(chance):
    """Return a file's content and its values by key. No value rounds to another."""
    if chance.random() < 0.5:
        values = {month: chance.choice([1.25, 2.25, 3.25]) for month in months(2018, 2018, 0)}
        values = dict(chance.sample(sorted(values.items())[:4], 2))
        return ecb_csv(values), values
    figures = [(name, "2020-01", chance.choice([1.0, 2.0])) for name in chance.sample("abc", 2)]
    return own_csv(*figures), {name + period: value for name, period, value in figures}


@pytest.mark.parametrize("seed", [1])
def test_any_history_is_the_same_after_a_rebuild(home, seed):
    """Beside it runs a plain model: of the loads that stand, the latest to name a period wins."""
    chance = random.Random(seed)
    files = [random_file(chance) for _ in range(5)]
    in_force, answers = [], {}
    for _ in range(14):
        if chance.random() < 0.2:
            lose_the_warehouse(home)
        if in_force and chance.random() < 0.35:
            gone = chance.choice(in_force)[0]
            cli("withdraw", gone)
            in_force = [(load_id, values) for load_id, values in in_force if load_id != gone]
        else:
            content, values = chance.choice(files)
            name = f"{hashlib.sha256(content.encode()).hexdigest()[:6]}.csv"
            in_force.append((load(name, content), values))
        answers[now().isoformat()] = {k: v for _, values in in_force for k, v in values.items()}
    tables = [rows(f"FROM {table} ORDER BY ALL") for table in TABLES]
    for lost in False, True:
        if lost:
            Path(home / "warehouse.duckdb").unlink()
        cli("rebuild")
        assert [rows(f"FROM {table} ORDER BY ALL") for table in TABLES] == tables
        assert {at: dict(rows(IN_FORCE.format(at))) for at in answers} == answers


def test_own_yields_that_are_a_hundredth_of_the_bundled_ones_are_named_as_fractions():
    # The manual's averages for 2016 to 2018 are 0.09, 0.32 and 0.41 per cent.
    fractions = [("yield_pct.de", 2016, 0.0009), ("yield_pct.de", 2017, 0.0032)]
    three = write("three.csv", own_csv(*fractions, ("yield_pct.de", 2018, 0.0041)))
    assert "look like fractions" in cli("import", three, status=2).stderr
    cli("import", write("two.csv", own_csv(*fractions)))
    assert "0.0032, where the bundled figure is 0.32" in str(answer("show", 2020)["notes"])


def test_rebuild_names_the_files_when_the_journal_is_lost_with_the_warehouse(home):
    cli("import", write("mine.csv", own_csv(("x", 2020, 1))))
    for folder in "journal", "last-entry":
        shutil.rmtree(home / "raw" / folder)
    (home / "warehouse.duckdb").unlink()
    assert "holds mine.csv, but its journal" in cli("rebuild", status=1).stderr


def test_an_import_says_when_own_yields_fall_short_of_a_year_or_outrank_it():
    own = [("yield_pct.lu", month, 2.5) for month in months(2030, 2030, 0)]
    table = own_csv(*own, ("yield_pct.lu", 2030, 2.6), ("yield_pct.lu", "2031-01", 2.7))
    message = cli("import", write("own.csv", table)).stderr
    assert (
        "yield_pct.lu 2030: no set can use it, as the twelve months of 2030 outrank it" in message
    )
    assert "yield_pct.lu 2031-01: 2031 still has missing months" in message
