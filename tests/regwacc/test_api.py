"""Whatever a command does, a program can do by one call, which prints nothing."""

import shlex
import shutil

import pytest

import regwacc
from regwacc.figures.results import FIELDS
from regwacc.report.publishing import publish
from tests.contract.promises import names_in, recorded
from tests.support import ROOT, answer, own_csv, rows, write

CALLS = {
    "show 2020": lambda: regwacc.derive("ee-2019", 2020),
    "explain 2020 water": lambda: regwacc.explain_wacc("ee-2019", 2020, "water"),
    "diff 2020 2020 --set gearing_pct=60": lambda: regwacc.diff_sets(
        2020, 2020, overrides={"gearing_pct": 60}
    ),
    "methods": regwacc.list_methods,
    "check": regwacc.check_methods,
    "status --year 2021": lambda: regwacc.data_status(year=2021),
    "import own.csv --dry-run": lambda: regwacc.import_data(["own.csv"], dry_run=True),
    "sql 'FROM bundled_figures LIMIT 3'": lambda: regwacc.run_sql("FROM bundled_figures LIMIT 3"),
    "crosscheck 2020 --loans loans-made-up.csv": lambda: regwacc.crosscheck_debt(
        "ee-2019", 2020, loans="loans-made-up.csv"
    ),
    "assets register.csv --wacc 5": lambda: regwacc.asset_charges("register.csv", 5),
    "annuity --cost 100 --years 10 --wacc 10": lambda: regwacc.annuity_charges(100, 10, 10),
}


@pytest.mark.parametrize("command", CALLS)
def test_a_call_gives_the_commands_table_in_silence(command, capsys):
    shutil.copytree(ROOT / "docs/examples", ".", dirs_exist_ok=True)
    write("own.csv", own_csv(("x", 2020, 1)))
    frame = CALLS[command]().to_frame()
    assert capsys.readouterr() == ("", "")
    printed = answer(*shlex.split(command))["rows"]
    assert (len(frame), list(frame)) == (len(printed), list(printed[0]))


def test_a_load_is_listed_withdrawn_and_rebuilt_in_silence(capsys):
    regwacc.import_data([write("own.csv", own_csv(("x", 2020, 1)))])
    assert regwacc.withdraw_loads([1], "a test").to_frame()["changed"].tolist() == [1]
    assert regwacc.rebuild_warehouse().withdrawn == 1
    assert regwacc.list_loads().to_frame()["reason"].tolist() == ["a test"]
    assert capsys.readouterr() == ("", "")


def test_no_function_is_named_as_a_released_module_is():
    released = names_in(recorded("0.1.0"))
    assert [name for name in regwacc.__all__ if f"regwacc.{name}" in released] == []


def test_the_manual_lists_the_public_api():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in regwacc.__all__ if f"`{name}" not in page] == []


def test_sql_has_a_column_for_each_field_of_the_registry():
    method = write("m.toml", 'extends = "ee-2019"\ninputs.issuance_cost_pct = 0.15')
    publish([regwacc.load_method(method)], [2020])
    assert set(FIELDS) <= {name for name, *_ in rows("DESCRIBE parameter_sets")}
    parts = "risk_free_pct + country_premium_pct + debt_premium_pct + issuance_cost_pct"
    assert set(rows(f"SELECT round({parts} - cost_of_debt_pct, 9) FROM parameter_sets")) == {(0,)}
