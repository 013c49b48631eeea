"""The sets that the publishers' real files give.

Expected figures are printed by the regulator, or were worked out separately from the same files.
"""

import hashlib

import pytest

import regwacc
from flows import steps
from regwacc.intake.pull import pull
from regwacc.method.file import shipped
from tests.support import (
    WACC_2020,
    answer,
    cli,
    column,
    data,
    row_where,
    rows,
    wacc,
    write,
)


def test_status_gives_the_gaps_in_the_publishers_data(real_home):
    found = answer("status", "--year", 2028)
    gaps = {(row["source"], row["data"]): row["gaps"] for row in found["rows"]}
    assert gaps["ecb", "yield"] == "GR 2015-07"
    assert gaps["damodaran", "betas"] == "Europe 2018 to 2022, 2024 to 2025"
    assert "all twelve months of 2026" in found["next"][0]["lacks"][0]


def test_market_data_reproduces_the_estonian_table_for_2020(real_home):
    shown = answer("show", 2020)
    assert (shown["status"], column(shown, "wacc_pct")) == ("final", WACC_2020)
    assert column(shown, "cost_of_debt_pct") == [3.65, 3.36, 3.38, 3.48, 3.31, 3.28, 3.65, 3.65]
    (water,) = regwacc.derive(year=2020).sector("water")
    leaves = [figure for figure in water.inputs["risk_free_pct"].walk() if figure.origin]
    assert [figure.origin.publisher for figure in leaves] == ["OECD"] * 120


def test_market_data_gives_the_set_for_2027_that_was_worked_out_separately(real_home):
    shown = answer("show", 2027)
    sectors = "heat-producer", "electricity-distribution", "gas-distribution", "water"
    assert [row_where(shown, sector=s)["wacc_pct"] for s in sectors] == [4.72, 3.83, 3.82, 3.88]
    assert "below the market's 4.60 % in 2025" in " ".join(shown["notes"])


def test_the_publishers_data_give_every_table_in_force(real_home):
    for method in map(regwacc.load_method, shipped()):
        years = {printed.year for printed in method.header.printed}
        for year in filter(method.is_in_force, years):
            assert regwacc.derive(method, year).is_in_force(), (method.name, year)


def test_lithuanias_standstill_is_warned_of_where_a_set_uses_it(real_home):
    rule = '{ rule = "yield_average", source = "ecb", country = "LT", years = [-2, -2] }'
    method = write("m.toml", f'extends = "ee-2019"\ninputs.risk_free_pct = {rule}')
    warning = "stood still at 0.16 for 28 months"
    assert warning in " ".join(answer("show", 2023, "--method", method)["notes"])
    assert "stood still" not in " ".join(answer("show", 2016, "--method", method)["notes"])
    assert "stood still" not in " ".join(answer("show", 2023)["notes"])


def test_explain_reaches_the_oecds_months_and_damodarans_workbook(real_home):
    tree = answer("explain", 2020, "water")
    germany = row_where(tree, publisher="OECD", period="2018")
    assert germany["value"] == pytest.approx(0.3964, abs=5e-5)
    digest = hashlib.sha256(data("damodaran/betaEurope_2017-01.xls").read_bytes()).hexdigest()
    assert {row["sha256"] for row in tree["rows"] if row["publisher"] == "Damodaran"} == {digest}


def test_check_compares_printed_inputs_with_market_data(real_home):
    findings = answer("check")["rows"]
    found = {(row["method"], row["id"]): (row["ours"], row["result"]) for row in findings}
    assert found["es-cnmc-electricity", "decision-2026/bond_yield_pct"] == (1.41, "known")
    assert found["es-cnmc-gas", "decision-2021/bond_yield_pct"] == (2.23, "same")
    assert found["fi-energy-2016", "2019/wacc_pct"] == (5.36, "same")
    market = [row for row in findings if row["basis"] == "market data"]
    assert {row["id"]: row["ours"] for row in market if row["result"] == "known"} == {
        "decision-2026/bond_yield_pct": 1.41,
        "yield_pct.de/2018": 0.40,
        "five-years/risk_free_pct": 0.49,
        "peers/country_premium_pct": 0.44,
        "inputs/country_premium_pct": 1.00,
    }


@pytest.mark.parametrize(("year", "printed"), [(2019, 3.212), (2023, 3.154), (2024, 4.589)])
def test_a_window_in_months_comes_near_polands_rate(real_home, year, printed):
    """The window is fitted, so this reproduces nothing."""
    rule = '{ rule = "yield_months", source = "ecb", country = "PL", months = [-36, -1] }'
    found = answer(
        "show",
        year,
        "--method",
        write("m.toml", f'extends = "fi-2009"\ninputs.risk_free_pct = {rule}'),
    )
    assert found["rows"][0]["risk_free_pct"] == pytest.approx(printed, abs=0.02)


def test_the_outlooks_risk_free_rates_are_those_worked_out_separately(real_home):
    found = answer("outlook")
    water = [row for row in found["rows"] if row["sector"] == "water"]
    assert {
        scenario: [row["risk_free_pct"] for row in water if row["scenario"] == scenario]
        for scenario in ("base", "low", "high")
    } == {
        "base": [1.11, 1.40, 1.68, 2.02, 2.39],
        "low": [1.08, 1.27, 1.45, 1.69, 1.96],
        "high": [1.15, 1.53, 1.91, 2.36, 2.83],
    }
    assert row_where(found, sector="water", year=2028, scenario="base")["known_share_pct"] == 96.7
    # Spain's window of 2019 to 2024 gives 1.70, and the add-on of 0.80 is held constant.
    spain = answer("outlook", "--method", "es-cnmc-gas")
    first = row_where(spain, sector="gas-transport", year=2027, scenario="base")
    assert first["risk_free_pct"] == 2.50


def test_the_archives_excerpts_give_each_editions_own_figures(archives):
    assert steps.load_pulls([pull(name) for name in ("ecb", "oecd", "damodaran")]) == []
    ba1 = "SELECT spread_pct FROM rating_spreads WHERE rating = 'Ba1' AND edition = '2019-01-01'"
    assert rows(ba1) == [(3.0,)]
    method = 'extends = "ee-2019"\ninputs.corporate_spread_pct.rating = "Ba1"'
    assert wacc("water", 2020, "--method", write("ba1.toml", method)) == 5.68
    assert rows(
        "SELECT country_name FROM country_spreads WHERE country = 'FJ' AND edition < '2012-01-01'"
    )
    cli("check")
