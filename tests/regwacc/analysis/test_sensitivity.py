"""Grids, shifts, point estimates and what a change is worth."""

from decimal import Decimal
from itertools import product

import openpyxl
import pytest

import regwacc
from regwacc.analysis import diff
from tests.support import (
    ROOT,
    WACC_2020,
    answer,
    cli,
    column,
    ecb_csv,
    months,
    row_where,
    wacc,
    write,
)

POINT = """extends = "fi-2009"
inputs.debt_premium_pct.point = 3.2
inputs.market_premium_pct.point = 5.2
"""


def notes(*arguments):
    return " ".join(answer("show", *arguments)["notes"])


@pytest.mark.parametrize(
    ("method", "year", "vary"),
    [
        ("ee-2019", 2020, {"gearing_pct": [0, 55.5], "gas-transmission.asset_beta": [0.2, 0.9]}),
        ("ee-2019", 2020, {"asset_beta+": [-0.1, 0, 0.1], "cost_of_debt_pct-": [0.25]}),
        ("fi-2009", 2009, {"tax_pct": [0, 20], "market_premium_pct+": [0, 1]}),
        ("es-cnmc-gas", 2026, {"equity_beta": [0.6, 0.7777], "inflation_pct": [2]}),
        ("pt-erse", 2024, {"bond_yield_pct": [-5, 2.222, 20], "slope": [0.3, 0.5]}),
        ("pt-erse", 2024, {"wacc_pct": [5.555]}),
    ],
)
def test_each_cell_is_the_same_what_if_in_show(method, year, vary):
    cli("import", write("pt.csv", ecb_csv(months(2023, 2024, 3), "PT")))
    found = regwacc.vary_inputs(method, year, vary=vary).records()
    for values in product(*vary.values()):
        what_if = {name: Decimal(str(value)) for name, value in zip(vary, values, strict=True)}
        cells = [row["wacc_pct"] for row in found if what_if.items() <= row.items()]
        assert cells == [
            row["wacc_pct"] for row in regwacc.derive(method, year, overrides=what_if).rows
        ]


def test_a_grid_starts_from_the_approved_version_and_says_what_each_change_is_worth():
    cli("store", 2020)
    cli("approve", 2020, "--by", "The board")
    cli("import", write("de.csv", ecb_csv(months(2009, 2018, 3))))
    command = "sensitivity", 2020, "--vary", "gearing_pct=40:60:10", "--asset-base", "250 000 000"
    found = answer(*command, "--sector", "water", "-o", "grid.xlsx")
    # A tenth more debt, at a premium of 1.45, makes 4.95 of 4.805.
    assert column(found, "wacc_pct") == [4.66, 4.81, 4.95]
    assert column(found, "change_per_year") == [-375_000, 0, 350_000]
    sheet = openpyxl.load_workbook("grid.xlsx")["Change a year"]
    assert [row[1:] for row in sheet.values][2:] == [(40, -375_000), (50, 0), (60, 350_000)]
    assert "+350,000" in cli(*command, "--vary", "market_premium_pct=5,6").stdout
    change = answer("diff", 2020, 2020, "--set", "gearing_pct=60", "--asset-base", 250e6)
    assert row_where(change, sector="water", input="wacc_pct")["change_per_year"] == 350_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["gearing_pct=0:99:1", "--vary", "tax_pct=0:50:0.5"], "10,100 cells"),
        (["gearing_pct=0:99:1e-12"], "the limit is 10,000"),
        (["gearing_pct=60:40:5"], "FROM:TO:STEP"),
        (["asset_beta=0,4,0,5"], "With decimal commas"),
        (["gearing_pct=50,100"], "must be from 0 to below 100"),
        (["gearing_pct+=0,50"], "must be from 0 to below 100"),
        (["gearing=50"], "Did you mean gearing_pct"),
        (["gearing_pct=50", "--vary", "gearing_pct=60"], "given twice"),
        (["gearing_pct=50", "--set", "gearing_pct=60"], "both varied and set"),
    ],
)
def test_a_grid_that_cannot_be_is_refused(options, message):
    assert message in cli("sensitivity", 2020, "--vary", *options, status=2).stderr


def test_a_shift_moves_each_sectors_own_input_once():
    before = answer("show", 2020)
    shifts = "--set", "asset_beta+=0.1", "--set", "water.asset_beta-=0.3"
    after = answer("show", 2020, *shifts)
    # Post's and the heat network's betas are means of the other networks'.
    moves = [
        new - old
        for old, new in zip(*(column(x, "asset_beta") for x in (before, after)), strict=True)
    ]
    assert moves == pytest.approx([0.1] * 7 + [-0.2])
    assert after["what_if"] == {"asset_beta+": 0.1, "water.asset_beta-": 0.3}
    higher = answer("show", 2020, "--set", "cost_of_equity_pct+=1")
    assert column(higher, "wacc_pct") == pytest.approx([x + 0.5 for x in WACC_2020])
    assert "no such input to shift" in cli("show", 2020, "--set", "debt_beta+=1", status=2).stderr


def test_a_plus_sign_still_sets_the_input_and_points_to_the_shift():
    found = answer("show", 2020, "--set", "risk_free_pct=+0.5")
    assert found["rows"][0]["risk_free_pct"] == 0.5
    assert "write risk_free_pct+=0.5" in str(found["notes"])


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (
            [2026, "--method", "es-cnmc-gas", "--set", "debt_premium_pct=3"],
            "cost_of_debt_pct is given",
        ),
        (
            [2009, "--method", "fi-2009", "--set", "country_exposure=2"],
            "country_premium_pct, which is zero",
        ),
        ([2024, "--method", "pt-erse", "--set", "bond_yield_pct=20"], "a cap of 7.3 holds"),
        ([2020, "--set", "gearing_pct=50"], "keeps the method's own value"),
        ([2026, "--method", "se-ei", "--set", "tax_pct+=0.001"], "smaller than the rounding"),
    ],
)
def test_a_what_if_that_cannot_move_the_result_says_why(arguments, why):
    assert why in notes(*arguments)


def test_assets_take_a_what_if():
    command = "assets", ROOT / "docs/examples/register.csv", "--sector", "water"
    found = answer(*command, "--set", "gearing_pct=60")
    assert row_where(found, year=2020)["wacc_pct"] == wacc("water", 2020, "--set", "gearing_pct=60")
    assert "WHAT-IF: gearing_pct=60" in str(found["notes"])
    assert "no effect" in cli(*command, "--wacc", 5, "--set", "tax_pct=9", status=2).stderr


def test_a_point_estimate_is_a_row_of_its_own():
    method = write("point.toml", POINT + "sectors.fixed.asset_beta.point = 0.6")
    found = answer("show", 2009, "--method", method)
    assert column(found, "bound") == ["low", "point", "high"] * 3
    expected = 0.3 * (3.93 + 3.2) + 0.7 * (3.93 + 0.6 / 0.7 * 5.2) / 0.74
    assert found["rows"][1]["wacc_pct"] == pytest.approx(expected, abs=0.005)
    assert (found["rows"][1]["status"], found["rows"][4]["status"]) == ("final", "provisional")
    assert found["rows"][4]["asset_beta"] == 1.15
    assert "its middle is assumed" in str(found["notes"])
    pairs = regwacc.diff_sets(2009, 2009, ["fi-2009", method]).bridges
    assert [bridge.change_bp for bridge in pairs] == [0] * 6
    outside = write("outside.toml", POINT.replace("3.2", "4"))
    assert "point (4) is not from low" in cli("show", 2009, "--method", outside, status=2).stderr


def test_beyond_twelve_inputs_diff_shares_nearly_as_it_would_exactly_and_says_how(monkeypatch):
    changed = (
        "risk_free_pct country_premium_pct debt_premium_pct market_premium_pct gearing_pct tax_pct "
        "inflation_pct"
    )
    added = "issuance_cost_pct size_premium_pct liquidity_premium_pct wacc_addition_pct debt_beta"
    what_if = {f"{name}+": 1 for name in changed.split()} | dict.fromkeys(added.split(), 0.2)
    what_if["asset_beta+"] = 0.1
    quick = regwacc.diff_sets(2026, 2026, ["se-ei"], overrides=what_if)
    assert "each rotation" in str(quick.notes)
    monkeypatch.setattr(diff, "MOST_EXACT", 13)
    exact = regwacc.diff_sets(2026, 2026, ["se-ei"], overrides=what_if)
    assert "each rotation" not in str(exact.notes)
    effects = ([float(row["effect_bp"]) for row in each.records()] for each in (quick, exact))
    assert next(effects) == pytest.approx(next(effects), abs=0.1)


def test_a_what_if_that_sets_a_decided_rate_aside_says_so():
    options = "--method", "es-cnmc-electricity", "--set", "risk_free_pct+=0.01"
    notes = " ".join(answer("show", 2020, *options)["notes"])
    assert "sets aside the rate of 6.003" in notes
    assert "No WACC moves" not in notes


def test_a_what_if_that_reaches_only_some_sectors_names_the_others():
    options = "--set", "water.asset_beta=0.5", "--vary", "asset_beta=0.3,0.4"
    notes = " ".join(answer("sensitivity", 2020, *options)["notes"])
    assert "The WACC of water does not follow asset_beta" in notes
