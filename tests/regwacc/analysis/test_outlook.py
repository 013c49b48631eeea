"""The outlook and its backtest, by arithmetic on made-up yields."""

import random
from decimal import Decimal
from pathlib import Path

import pytest

import regwacc
from regwacc.sets.storing import store
from tests.publisher import MANUAL
from tests.support import answer, cli, ecb_csv, home_files, months, row_where, write

PLAIN = """
title = "Plain"
country = "IT"
formula.wacc = "vanilla"
sectors.grid = {{}}
[inputs]
risk_free_pct = {{ source = "ecb", {} }}
country_premium_pct = 0
debt_premium_pct = 1
cost_of_equity_pct = 6
gearing_pct = 50
"""
RULES = [
    'rule = "yield_average", years = [-6, -2], round_each = 2',
    'rule = "yield_months", months = [-40, -4]',
    'rule = "yield_month", year = -1, month = 6',
]


def load(values, name="y.csv"):
    regwacc.import_data([write(name, ecb_csv(values, "IT"))])


def risk_free_rates(level):
    """Return Rf for 2028 to 2032 if the made-up yields are at `level` from July 2026."""
    yearly = dict.fromkeys(range(2019, 2026), 2) | MANUAL | {2026: (2 + level) / 2}
    windows = (range(year - 11, year - 1) for year in range(2028, 2033))
    means = [sum(yearly.get(year, level) for year in years) / 10 for years in windows]
    return pytest.approx(means, abs=0.0051)


def test_each_scenario_fills_the_unknown_months_and_holds_the_rest_still(made_up_home):
    before = home_files(made_up_home)
    found = answer("outlook")
    water = [row for row in found["rows"] if row["sector"] == "water"]
    assert [row["year"] for row in water[:5]] == [2028, 2029, 2030, 2031, 2032]
    assert {
        s: [r["risk_free_pct"] for r in water if r["scenario"] == s]
        for s in ("base", "low", "high")
    } == {"base": risk_free_rates(2.1), "low": risk_free_rates(1.1), "high": risk_free_rates(3.1)}
    first = row_where(found, sector="water", year=2028, scenario="base")
    assert first["known_share_pct"] == 95  # 114 of 120 months
    assert all(row["projection"] for row in found["rows"])
    held = row_where(answer("show", 2027), sector="water")
    assert {(r["asset_beta"], r["debt_premium_pct"]) for r in water} == {
        (held["asset_beta"], held["debt_premium_pct"])
    }
    for option in ["--shift", 100], ["--yield", 3.1]:
        last = row_where(answer("outlook", *option), sector="water", year=2032, scenario="base")
        assert last["risk_free_pct"] == 2.50  # Five years at 2, 2026 at 2.55, and four at 3.1.
    tree = cli("explain", 2032, "water", "--scenario", "high").stdout
    assert ("PROJECTION" in tree, "risk_free_pct = 2.50" in tree, "assumed" in tree) == (True,) * 3
    assert home_files(made_up_home) == before


def test_a_method_with_periods_says_when_the_next_starts(made_up_home):
    found = answer("outlook", "--method", "es-cnmc-gas")
    # The window of 2019 to 2024 gives 3.00, and the add-on of 0.80 is held constant.
    first = row_where(found, sector="gas-transport", year=2027, scenario="base")
    assert (found["next_period"], first["risk_free_pct"]) == (2027, 3.80)
    assert "6.46 is reported" in " ".join(found["notes"])
    assert answer("outlook", "--method", "es-cnmc-electricity")["next_period"] == 2032


def test_with_no_rule_or_no_data_there_is_no_outlook():
    assert "has no outlook" in cli("outlook", "--method", "se-ei", status=1).stderr
    assert "regwacc refresh" in cli("outlook", status=1).stderr
    cli("report", 2026, "--method", "se-ei", "-o", "r.html")
    assert "Outlook" not in Path("r.html").read_text("utf-8")


@pytest.mark.parametrize("seed", range(6))
def test_given_the_yields_that_came_it_has_the_real_sets_rf(seed):
    draw, method = random.Random(seed), write("m.toml", PLAIN.format(RULES[seed % 3]))
    every = months(2005, 2025, lambda *_: round(draw.uniform(1, 6), 3))
    cut, came = f"{draw.randint(2012, 2016)}-{draw.randint(1, 12):02}", round(draw.uniform(1, 6), 3)
    load({month: value for month, value in every.items() if month <= cut})
    projected = regwacc.project_outlook(method, yield_pct=came).scenario("base")
    with pytest.raises(regwacc.InputError, match="never stored"):
        store(projected)
    assert regwacc.derive(method, projected[0].year).status == "missing"
    assert regwacc.derive(method, projected[0].year - 1).status == "final"
    load({month: came for month in every if month > cut}, "later.csv")
    for result in projected:
        assert (
            result.rows[0]["risk_free_pct"]
            == regwacc.derive(method, result.year).rows[0]["risk_free_pct"]
        )


@pytest.mark.parametrize("seed", range(3))
def test_a_backtest_uses_no_month_from_after_its_date(seed):
    draw, method = random.Random(seed), write("m.toml", PLAIN.format(RULES[seed]))
    every, year = (
        months(2000, 2024, lambda *_: round(draw.uniform(1, 6), 3)),
        draw.randint(2010, 2018),
    )

    def projections():
        rows = regwacc.backtest_outlook(method).records()
        return {(r["made_on"].year, r["horizon"]): r["projected_pct"] for r in rows}

    load(every)
    before = projections()
    load({month: value + 1 for month, value in every.items() if month >= str(year)}, "later.csv")
    assert {
        made_in
        for (made_in, horizon), value in projections().items()
        if value != before[made_in, horizon]
    } == {made_in for made_in, _ in before if made_in > year}


def test_the_backtests_errors_on_a_yield_that_rises_by_a_point_a_year():
    load(months(2000, 2024, lambda year, _: year - 1999))
    found = regwacc.backtest_outlook(write("m.toml", PLAIN.format(RULES[0])))
    # Of five years, h are assumed, and they fall short by 1, 2, … h points.
    assert [e["mean_error_bp"] for e in found.errors()] == [
        Decimal(-20 * h * (h + 1) // 2) for h in range(1, 6)
    ]


def test_decided_inputs_are_held_still_too():
    load(months(2015, 2024, lambda _, month: 2 + month % 2))
    decision = '[[decisions]]\nyears = [2026, 2026]\ncite = "x"\n'
    decision += "inputs = { gearing_pct = 60, risk_free_pct = 9 }"
    method = write("m.toml", PLAIN.format(RULES[0]) + decision)
    first = regwacc.project_outlook(method, yield_pct=2.5).scenario("base")[0]
    assert (first.year, first.rows[0]["wacc_pct"]) == (2027, Decimal("4.5"))  # 0.6 × 3.5 + 0.4 × 6
