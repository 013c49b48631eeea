"""Whatever a command does, a program can do by one call, which prints nothing."""

import json
import shlex
import shutil
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

import regwacc
from regwacc.figures.results import FIELDS
from regwacc.report.publishing import publish
from regwacc.sets.storing import store
from tests.contract.promises import names_in, recorded
from tests.publisher import NEWEST_MONTH
from tests.support import ROOT, answer, cli, own_csv, row_where, rows, write, write_prices


class Case(NamedTuple):
    """A function's call, and a figure that is known for the row that has the values in `keys`."""

    call: Callable
    keys: dict
    field: str
    known: object


WATER = {"sector": "water"}
# 4.81 is in Table 11 of the Estonian manual, and 4.53 is Sweden's decided rate.
CASES = {
    "show 2020": Case(lambda: regwacc.derive("ee-2019", 2020), WATER, "wacc_pct", 4.81),
    "show 2020 --stored 1": Case(
        lambda: regwacc.stored_set("ee-2019", 2020, 1), WATER, "wacc_pct", 4.81
    ),
    "sets": Case(regwacc.list_sets, {"year": 2020}, "state", "draft"),
    "explain 2020 water": Case(
        lambda: regwacc.explain_wacc("ee-2019", 2020, "water"), {"depth": 0}, "value", 4.81
    ),
    # A tenth more debt, at a premium of 1.45, makes 4.95 of 4.805.
    "diff 2020 2020 --set gearing_pct=60": Case(
        lambda: regwacc.diff_sets(2020, 2020, overrides={"gearing_pct": 60}),
        WATER | {"input": "wacc_pct"},
        "effect_bp",
        14,
    ),
    "sensitivity 2020 --vary gearing_pct=60": Case(
        lambda: regwacc.vary_inputs("ee-2019", 2020, vary={"gearing_pct": [60]}),
        WATER,
        "change_bp",
        14,
    ),
    "compare 2026": Case(
        lambda: regwacc.compare_regulators(2026), {"method": "se-ei"}, "wacc_pct", 4.53
    ),
    # The made-up yields of 2017 to 2025 sum to 14.73, and 2026 is assumed to average 2.05.
    "outlook": Case(
        regwacc.project_outlook, WATER | {"year": 2028, "scenario": "base"}, "risk_free_pct", 1.68
    ),
    # The mean of 2009 to 2018 in the manual's clause 2.1 is the outcome.
    "outlook --backtest": Case(
        regwacc.backtest_outlook, {"year": 2020, "horizon": 1}, "actual_pct", 1.41
    ),
    # Half of 2.1 + 7 × 0.8 / 1.75 × 1.66, and half of 5.2 after a tax of 34 per cent.
    "estimate 2026 --country BR --industry Power": Case(
        lambda: regwacc.estimate_wacc("BR", "Power", 2026), {"country": "BR"}, "wacc_pct", 5.42
    ),
    "methods": Case(regwacc.list_methods, {"method": "ee-2019"}, "sectors", 8),
    "check --method se-ei": Case(
        lambda: regwacc.check_methods(["se-ei"]), {"printed": 4.53}, "ours", 4.53
    ),
    "status --year 2021": Case(
        lambda: regwacc.data_status(year=2021), {"source": "oecd"}, "last", NEWEST_MONTH
    ),
    "import own.csv --dry-run": Case(
        lambda: regwacc.import_data(["own.csv"], dry_run=True), {"file": "own.csv"}, "new", 1
    ),
    "series": Case(regwacc.list_series, {"name": "ecb.yield_pct.de"}, "last", NEWEST_MONTH),
    "loads": Case(regwacc.list_loads, {"load_id": 1}, "withdrawn", False),
    "sql 'SELECT 6 * 7 AS product'": Case(
        lambda: regwacc.run_sql("SELECT 6 * 7 AS product"), {}, "product", 42
    ),
    "crosscheck 2020 --loans loans-made-up.csv": Case(
        lambda: regwacc.crosscheck_debt("ee-2019", 2020, loans="loans-made-up.csv"),
        WATER | {"size": "small"},
        "gearing_pct",
        30,  # A loan of 600 beside equity of 1,400.
    ),
    "beta share.csv --index index.csv": Case(
        lambda: regwacc.estimate_betas(["share.csv"], "index.csv"),
        {"name": "share"},
        "equity_beta",
        pytest.approx(0.6, abs=0.03),
    ),
    # The pump is depreciated by 20 in 2018, and earns 5 per cent on the 70 that is left.
    "assets pump.csv --wacc 5 --base closing": Case(
        lambda: regwacc.asset_charges("pump.csv", 5, base="closing"), {"year": 2018}, "charge", 23.5
    ),
    "annuity --cost 100 --years 10 --wacc 10": Case(
        lambda: regwacc.annuity_charges(100, 10, 10),
        {"year": 1},
        "charge",
        pytest.approx(10 / (1 - 1.1**-10)),
    ),
}


def as_in_json(value):
    """Return a value with floats for decimals and text for dates, as a command prints it."""

    def convert(item):
        if isinstance(item, Decimal):
            return float(item)
        return str(item) if isinstance(item, Path) else item.isoformat()

    return json.loads(json.dumps(value, default=convert))


@pytest.mark.parametrize("command", CASES)
def test_a_call_gives_the_commands_values_in_silence(command, made_up_home, capsys):
    shutil.copytree(ROOT / "docs/examples", ".", dirs_exist_ok=True)
    write("own.csv", own_csv(("x", 2020, 1)))
    write_prices("index", share=0.6)
    if "--stored" in command or command == "sets":
        store([regwacc.derive("ee-2019", 2020)])
    case = CASES[command]
    result = case.call()
    frame = result.to_frame()
    assert capsys.readouterr() == ("", "")

    printed = answer(*shlex.split(command))
    assert as_in_json(result.about() | {"rows": result.records()}) == printed
    assert row_where(printed, **case.keys)[case.field] == case.known
    assert list(frame) == list(dict.fromkeys(name for row in printed["rows"] for name in row))
    for name in frame.select_dtypes(exclude=["datetime", "datetimetz"]):
        values = frame[name].astype(object).where(frame[name].notna(), None)
        assert as_in_json(values.tolist()) == [row.get(name) for row in printed["rows"]], name


def test_a_methods_text_is_what_the_command_prints():
    assert regwacc.method_text("fi-2009") == cli("methods", "fi-2009").stdout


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
