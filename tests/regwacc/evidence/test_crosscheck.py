"""A year's market rates are the means of the ECB's months, and the margin is the manual's 2.4.

The review's figures are those of `../shared/methods.md`. The loans are made up.
"""

import pytest

from tests.support import ROOT, answer, cli, column

LOANS = ROOT / "docs/examples/loans-made-up.csv"


@pytest.mark.parametrize("method", ["ee-2014", "ee-2019"])
def test_the_market_of_2014(real_home, method):
    row = answer("crosscheck", 2014, "--method", method)["rows"][0]
    assert (row["euribor_pct"], row["euribor_plus_margin_pct"], row["bank_rate_pct"]) == (
        0.31,
        2.71,
        2.90,
    )


def test_the_one_year_run_is_the_reviews_table_4():
    found = answer("crosscheck", 2014, "--method", "ee-2014", "--set", "country_premium_pct=0.99")
    assert column(found, "one_year_cost_of_debt_pct")[:2] == [3.48, 3.64]
    assert found["rows"][0]["cds_spread_pct"] == 0.89


def test_a_figure_from_part_of_a_year_or_from_another_year_says_so(real_home):
    said = " ".join(answer("crosscheck", 2020)["notes"])
    assert "own bond over DE's: 2020, part of the year: 7 of 12 months" in said  # from June
    assert "no data for 2025, so this is 2023" in " ".join(answer("crosscheck", 2025)["notes"])
    assert answer("crosscheck", 2018)["rows"][0]["euribor_months"] == 12


def test_loans_by_sector_and_size():
    found = answer("crosscheck", 2020, "--loans", LOANS, "--euribor", 2.3)
    rows = {(row["sector"], row["size"]): row for row in found["rows"]}
    # Company A: 300 at 2.8 floating and 100 at 6.0 from a related party; B: 5000 at 2.3 floating.
    assert rows["heat", "all"] == pytest.approx(
        {
            "sector": "heat",
            "size": "all",
            "companies": 2,
            "gearing_pct": (40 + 50) / 2,
            "cost_of_debt_pct": (3.6 + 2.3) / 2,
            "unrelated_cost_of_debt_pct": (2.8 + 2.3) / 2,
            "repriced_cost_of_debt_pct": (5.1 + 4.3) / 2,
            "allowed_low_gearing_pct": 50,
            "allowed_high_gearing_pct": 50,
            "allowed_low_cost_of_debt_pct": 3.36,
            "allowed_high_cost_of_debt_pct": 3.65,
        }
    )
    assert rows["water", "large"]["cost_of_debt_pct"] is None
    by_gearing = [c["companies"] for c in found["distribution"] if c["measure"] == "gearing_pct"]
    assert by_gearing == [2, 1, 1, 1, 1, 0, 0, 0]
    assert max(map(len, cli("crosscheck", 2020, "--loans", LOANS).stdout.splitlines())) <= 100
