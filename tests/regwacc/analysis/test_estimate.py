"""Expected figures are those of ../shared/regulators.md, and of Damodaran's own table."""

import random
import shutil
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
import xlrd

import regwacc
from regwacc.market.known import open_market
from regwacc.method.blanks import filled
from regwacc.method.model import Open
from regwacc.sets.derivation import derive_set
from tests.publisher import COUNTRIES, INDUSTRIES
from tests.support import answer, cli, column, data, rows, write
from warehouse.database import writing

FIGURES = (
    "tax_pct",
    "gearing_pct",
    "equity_beta",
    "cost_of_equity_pct",
    "cost_of_debt_pct",
    "wacc_pct",
)
ESTONIA = "--country", "ee", "--industry", "utility (water)", "--region", "europe"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (ESTONIA, [20, 57.48, 0.890, 7.39, 4.52, 5.22]),
        (("--country", "Brazil", "--industry", "POWER"), [34, 46.20, 0.681, 7.90, 6.05, 6.10]),
    ],
)
def test_the_two_estimates(real_home, options, expected):
    found = answer("estimate", 2026, *options)
    assert [found["rows"][0][name] for name in FIGURES] == pytest.approx(expected, abs=0.005)
    notes = " ".join(found["notes"])
    assert all(x in notes for x in ("edition of 2026-01", "--set tax_pct", "no regulator's rate"))


def test_the_formula_gives_his_own_cost_of_capital_for_every_industry(real_home):
    sheet = xlrd.open_workbook(data("damodaran/waccEurope_2026-01.xls")).sheet_by_name(
        "Industry Averages"
    )
    head = {"risk_free_pct": (8, 3), "market_premium_pct": (9, 3), "tax_pct": (12, 5)}
    given = {name: round(100 * sheet.cell_value(*cell), 10) for name, cell in head.items()}
    his = [sheet.row_values(line) for line in range(19, sheet.nrows)]
    his = {row[0].replace("Heathcare", "Healthcare"): row for row in his if "Total" not in row[0]}
    assert len(his) == 94
    blank = regwacc.load_method("estimate").blank
    betas = dict(
        rows(
            "SELECT industry, levered_beta FROM industry_betas "
            "WHERE region = 'Europe' AND year(edition) = 2026"
        )
    )
    with open_market() as market:
        for name, row in his.items():
            own = {"equity_beta": betas[name], "cost_of_debt_pct": round(100 * row[6], 10)}
            method = filled(blank, Open(country="DE", industry=name, region="Europe"))
            result = derive_set(method, 2026, market, given | own | {"country_premium_pct": 0})
            unrounded = result.rows[0].figures["wacc_pct"].parents[0].value
            assert float(unrounded) / 100 == pytest.approx(row[10], abs=1e-6), name


def test_the_grid_has_every_pair_and_the_trees_figures(real_home):
    grid = regwacc.estimate_wacc("all", "all", 2026).records()
    countries = rows("SELECT count(*) FROM country_spreads WHERE edition = '2026-01-01'")[0][0]
    assert len(grid) == len({(row["country"], row["industry"]) for row in grid}) >= 94 * countries
    for row in random.Random(1).sample(grid, 12):
        assert regwacc.estimate_wacc(row["country"], row["industry"], 2026).records() == [row]


def test_a_pair_that_lacks_an_input_does_not_stop_the_rest(real_home):
    found = answer("estimate", 2026, "--country", "AQ", "--country", "BR", "--industry", "Power")
    assert (column(found, "status"), column(found, "wacc_pct")) == (
        ["missing", "final"],
        [None, 6.10],
    )
    assert "of AQ" in " ".join(found["notes"])


def test_an_unknown_name_gets_the_nearest(made_up_home):
    assert (
        "Estonia" in cli("estimate", "--country", "Estona", "--industry", "Power", status=2).stderr
    )
    assert (
        "Utility (Water)"
        in cli("estimate", "--country", "EE", "--industry", "water", status=2).stderr
    )


def test_with_no_data_it_says_to_refresh():
    assert "regwacc refresh" in cli("estimate", *ESTONIA, status=1).stderr
    assert "--country" in cli("show", 2026, "--method", "estimate", status=1).stdout


def test_it_is_a_method_like_any_other(real_home):
    changed = cli("methods", "estimate").stdout.replace('"Baa2"', '"A2"')
    spreads = dict(
        rows("SELECT rating, spread_pct FROM rating_spreads WHERE edition = '2026-01-01'")
    )
    found = answer("estimate", 2026, *ESTONIA, "--method", write("mine.toml", changed))
    assert column(found, "debt_premium_pct") == [spreads["A2"]]
    write(
        "ee.toml",
        'extends = "estimate"\n'
        'open = { country = "EE", industry = "Utility (Water)", region = "Europe" }',
    )
    assert column(answer("show", 2026, "--method", "ee.toml"), "wacc_pct") == [5.22]
    assert "ctryprem" in cli("explain", 2026, "industry", "--method", "estimate", *ESTONIA).stdout
    for name in "e.xlsx", "e.html":
        cli("estimate", 2026, *ESTONIA, "-o", name)
    assert ("WACC, %", 5.22) in openpyxl.load_workbook("e.xlsx", data_only=True).active.values
    assert "no regulator&#39;s rate" in Path("e.html").read_text("utf-8")
    assert rows(
        "SELECT tax_pct FROM country_tax_rates WHERE country = 'BR' AND year(edition) = 2026"
    ) == [(34,)]
    assert rows("SELECT mature_premium_pct FROM mature_premiums WHERE year(edition) = 2026") == [
        (4.23,)
    ]


def test_the_made_up_publishers_grid_by_arithmetic(made_up_home):
    found = answer("estimate", 2026, "--country", "all", "--industry", "all")["rows"]
    expected = []
    for _, spread, premium, tax in (
        COUNTRIES[n] for n in ("Belgium", "Brazil", "Germany", "Estonia")
    ):
        for beta, ratio in (INDUSTRIES[name] for name in sorted(INDUSTRIES)):
            relevered = beta / (1 + 0.75 * ratio) * (1 + (1 - tax) * ratio)
            equity, debt = 2.1 + relevered * 100 * (0.04 + premium), 2.1 + 100 * (spread + 0.011)
            expected.append((equity + ratio * debt * (1 - tax)) / (1 + ratio))
    assert [row["wacc_pct"] for row in found] == pytest.approx(expected, abs=0.0051)


def test_a_home_of_format_1_gets_tax_rates_and_premiums_from_its_archive(made_up_home):
    """As the first release left it: no journal, and neither column read."""
    with writing() as connection:
        connection.execute(
            "UPDATE country_spread_revisions SET country_tax_pct = NULL, mature_premium_pct = NULL"
        )
    shutil.rmtree(made_up_home / "raw/journal")
    with writing():  # which takes the loads over, as from that release
        pass
    assert rows("FROM country_tax_rates") == []
    (row,) = answer("estimate", 2026, "--country", "BR", "--industry", "Power")["rows"]
    assert (row["tax_pct"], row["market_premium_pct"]) == (34, 4)


def test_the_grid_rounds_a_given_cost_of_debt_as_a_single_pair_does(made_up_home):
    method = write(
        "given.toml",
        """extends = "estimate"
        [inputs]
        debt_base_pct = false
        debt_premium_pct = false
        cost_of_debt_pct = { rule = "sum", of = [4.175048888, "default_spread_pct"] }
        """,
    )
    grid = regwacc.estimate_wacc("all", "all", 2026, method=method).records()
    assert {row["cost_of_debt_pct"] for row in grid if row["country"] == "BR"} == {Decimal("6.18")}
    for row in grid:
        one = regwacc.estimate_wacc(row["country"], row["industry"], 2026, method=method)
        assert one.records() == [row]
