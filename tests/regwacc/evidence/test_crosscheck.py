"""A year's market rates are the means of made-up months, and the margin is the manual's 2.4.

The review is P. Sander's of the Estonian Competition Authority's method (2014). The last column of
its Table 4 follows only from a country premium of 0.99. The loans are made up.
"""

import pytest

from tests.support import ROOT, answer, cli, column, months, write

LOANS = ROOT / "docs/examples/loans-made-up.csv"
EURIBOR = "FM.M.U2.EUR.RT.MM.EURIBOR6MD_.HSTA"
ESTONIAN_BANK_LOANS = "MIR.M.EE.B.A2A.A.R.A.2240.EUR.N"
GERMAN_BOND, ESTONIAN_BOND = (f"IRS.M.{area}.L.L40.CI.0000.EUR.N.Z" for area in ("DE", "EE"))


@pytest.fixture
def market_rates(home):
    """Load rates that end in 2023. Estonia's bond starts in June 2020."""
    series = {
        EURIBOR: months(2014, 2023, lambda year, month: 1 + (year - 2014) / 10 + month / 50),
        ESTONIAN_BANK_LOANS: months(2014, 2023, lambda _, month: 4 - month / 25),
        GERMAN_BOND: months(2014, 2023, 1.5),
        ESTONIAN_BOND: {m: rate for m, rate in months(2020, 2023, 2.25).items() if m >= "2020-06"},
    }
    for key, rates in series.items():
        lines = "".join(f"{key},{month},{rate:.2f}\n" for month, rate in rates.items())
        cli("import", write(f"{key}.csv", "KEY,TIME_PERIOD,OBS_VALUE\n" + lines))


@pytest.mark.parametrize("method", ["ee-2014", "ee-2019"])
def test_a_years_market_rates_are_the_means_of_its_months(market_rates, method):
    found = answer("crosscheck", 2014, "--method", method)
    mean_month = 6.5
    for name, expected in [
        ("euribor_pct", 1 + mean_month / 50),
        ("euribor_plus_margin_pct", 1 + mean_month / 50 + 2.4),
        ("bank_rate_pct", 4 - mean_month / 25),
    ]:
        assert set(column(found, name)) == {round(expected, 2)}, name


def test_the_one_year_run_is_the_reviews_table_4():
    found = answer("crosscheck", 2014, "--method", "ee-2014", "--set", "country_premium_pct=0.99")
    assert column(found, "one_year_cost_of_debt_pct")[:2] == [3.48, 3.64]
    assert found["rows"][0]["cds_spread_pct"] == 0.89


def test_a_figure_from_part_of_a_year_or_from_another_year_says_so(market_rates):
    message = " ".join(answer("crosscheck", 2020)["notes"])
    assert "own bond over DE's: 2020, part of the year: 7 of 12 months" in message  # from June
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
