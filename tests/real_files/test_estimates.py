"""Estimates from Damodaran's workbooks of January 2026, and his own table of costs of capital."""

import random

import pytest
import xlrd

import regwacc
from regwacc.market.known import open_market
from regwacc.method.blanks import filled
from regwacc.method.model import Open
from regwacc.sets.derivation import derive_set
from tests.regwacc.analysis.test_estimate import ESTONIA, FIGURES
from tests.support import (
    answer,
    data,
    rows,
)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (ESTONIA, [20, 57.48, 0.890, 7.39, 4.52, 5.22]),
        (("--country", "Brazil", "--industry", "POWER"), [34, 46.20, 0.681, 7.90, 6.05, 6.10]),
    ],
)
def test_an_estimate_is_what_separate_arithmetic_on_his_workbooks_gives(
    real_home, options, expected
):
    found = answer("estimate", 2026, *options)
    assert [found["rows"][0][name] for name in FIGURES] == pytest.approx(expected, abs=0.005)


def test_the_formula_gives_his_own_cost_of_capital_for_every_industry(real_home):
    sheet = xlrd.open_workbook(data("damodaran/waccEurope_2026-01.xls")).sheet_by_name(
        "Industry Averages"
    )
    head = {"risk_free_pct": (8, 3), "market_premium_pct": (9, 3), "tax_pct": (12, 5)}
    given = {name: round(100 * sheet.cell_value(*cell), 10) for name, cell in head.items()}
    headings, *lines = (sheet.row_values(line) for line in range(18, sheet.nrows))
    his = {
        name.replace("Heathcare", "Healthcare"): dict(zip(headings[1:], cells, strict=True))
        for name, *cells in lines
        if "Total" not in name
    }
    assert len(his) == 94
    blank = regwacc.load_method("estimate").blank
    levered_betas = dict(
        rows(
            "SELECT industry, levered_beta FROM industry_betas "
            "WHERE region = 'Europe' AND year(edition) = 2026"
        )
    )
    with open_market() as market:
        for name, row in his.items():
            own = {
                "equity_beta": levered_betas[name],
                "cost_of_debt_pct": round(100 * row["Cost of Debt"], 10),
            }
            method = filled(blank, Open(country="DE", industry=name, region="Europe"))
            result = derive_set(method, 2026, market, given | own | {"country_premium_pct": 0})
            unrounded = result.rows[0].figures["wacc_pct"].parents[0].value
            assert float(unrounded) / 100 == pytest.approx(row["Cost of Capital"], abs=1e-6), name


def test_the_grid_has_every_pair_with_the_figures_of_a_single_estimate(real_home):
    grid = regwacc.estimate_wacc("all", "all", 2026).records()
    countries = rows("SELECT count(*) FROM country_spreads WHERE edition = '2026-01-01'")[0][0]
    assert len(grid) == len({(row["country"], row["industry"]) for row in grid}) >= 94 * countries
    for row in random.Random(1).sample(grid, 12):
        assert regwacc.estimate_wacc(row["country"], row["industry"], 2026).records() == [row]
    brazil = "SELECT tax_pct FROM country_tax_rates WHERE country = 'BR' AND year(edition) = 2026"
    assert rows(brazil) == [(34,)]
    mature = "SELECT mature_premium_pct FROM mature_premiums WHERE year(edition) = 2026"
    assert rows(mature) == [(4.23,)]
