"""Arithmetic on round amounts. The annuities are the 2016 report's Tables 17 to 24."""

from datetime import date

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regwacc
from regwacc import assets
from regwacc.assets.yearly_waccs import applied_waccs
from regwacc.market.known import Market
from tests.support import answer, cli, column, write

HEADER = "asset,cost,acquired,life_years,disposed,category\n"


def schedule(rows, *options):
    return answer("assets", write("register.csv", HEADER + rows), *options)


def test_one_asset_on_the_closing_and_on_the_average_base():
    assert column(schedule("pump,100,2017,5\n", "--wacc", 5, "--base", "closing"), "charge") == [
        14.5,
        23.5,
        22.5,
        21.5,
        20.5,
        10,
    ]
    for sector, base in ("electricity-distribution", 45), ("water", 90):
        assert (
            schedule("pump,100,2017,5\n", "--wacc", 5, "--sector", sector)["rows"][0]["base"]
            == base
        )


def test_a_disposal_takes_half_a_year_and_land_stays():
    found = schedule("van,100,2017,5,2019-03-01\nplot,40,2018,,,land\n", "--wacc", 5)
    assert column(found, "depreciation") == [10, 20, 10]
    assert column(found, "disposals") == [0, 0, 60]
    assert column(found, "closing") == [90, 110, 40]


def test_assets_from_before_the_cut_off_enter_at_their_residual_value():
    found = schedule("old,200,2000,20\nnew,100,2011,5\n", "--wacc", 5, "--cutoff", 2010, 25)
    first = found["rows"][0]  # 9.5 of 20 years are used up
    assert (first["year"], first["opening"], first["investment"]) == (2010, 105, 0)
    assert column(found, "depreciation") == [26.25, 36.25, 46.25, 46.25, 20, 20, 10]


@pytest.mark.parametrize(("sector", "invested"), [("water", 101), ("post", 110), ("gas", 100)])
def test_each_sector_leaves_out_its_own_categories(sector, invested):
    rows = "a,100,2017,5\nb,10,2017,5,,Connection fees\nc,1,2017,5,,unused\nd,1000,2017,5,,Grant\n"
    found = schedule(rows, "--wacc", 5, "--sector", sector)
    assert found["rows"][0]["investment"] == invested
    assert "non-repayable aid" in found["left_out"][-1]["reason"]


def test_working_capital_is_5_per_cent_of_revenue_or_for_gas_of_three_years():
    write("revenue.csv", "year,revenue\n2014,100\n2015,200\n2016,600\n2017,1000\n")
    for sector, capital in ("water", [50, 0]), ("gas", [15, 30]):
        found = schedule(
            "a,100,2017,1\n", "--wacc", 5, "--sector", sector, "--revenue", "revenue.csv"
        )
        assert column(found, "working_capital") == capital
        assert found["rows"][0]["allowed_return"] == 0.05 * (50 + capital[0])


def test_a_year_without_a_wacc_takes_the_nearest_and_says_so():
    market = Market(today=date(2026, 6, 1))
    waccs, notes = applied_waccs(regwacc.load_method(), "heat-network", [2018, 2020, 2040], market)
    assert waccs == {2018: 5.76, 2020: 5.76, 2040: 3.80}
    assert "No WACC for 2040: the nearest year's is taken, that of 2027." in notes


def test_cash_flows_with_no_rate_of_return_say_so():
    found = schedule("gift,0,2017,5\n", "--wacc", 5)
    assert (found["irr_pct"], found["mirr_pct"], found["xirr_pct"]) == (None, None, None)
    assert "no rate of return" in " ".join(found["notes"])


def test_a_bad_register_gets_status_2():
    assert (
        "line 2"
        in cli("assets", write("r.csv", HEADER + "a,-1,2017,5\n"), "--wacc", 5, status=2).stderr
    )


def test_the_annuity_command():
    command = "annuity", "--cost", 100, "--years", 10, "--wacc", 10
    assert {round(charge, 2) for charge in column(answer(*command), "charge")} == {16.27}
    assert round(answer(*command, "--growth", 3)["rows"][0]["charge"], 2) == 14.53
    assert round(answer(*command, "--last-wacc", 5.5)["earnings"]["annuity"]["npv"], 2) == -2.40
    assert round(answer(*command, "--switch-after", 4)["earnings"]["switch"]["npv"], 2) == 7.43
    assert column(answer("annuity", "--cost", 100, "--years", 4, "--wacc", 0), "charge") == [25] * 4


@given(st.lists(st.tuples(st.floats(0, 1000), st.floats(0, 25)), min_size=1, max_size=40))
def test_with_the_return_on_the_opening_value_npv_is_zero_under_any_depreciation(years):
    depreciation, waccs = zip(*years, strict=True)
    flows = [-sum(depreciation), *assets.charges(depreciation, waccs)["charge"]]
    assert assets.npv(flows, waccs) == pytest.approx(0, abs=1e-7)


@given(
    st.lists(
        st.tuples(
            st.floats(1, 1e6),
            st.dates(date(2000, 1, 1), date(2020, 12, 31)),
            st.floats(0.2, 30),
            st.none() | st.integers(2020, 2040),
        ),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(["half-year", "daily"]),
)
def test_every_euro_invested_is_depreciated_or_disposed_of(rows, convention):
    register = pd.DataFrame(rows, columns=["cost", "acquired", "life_years", "disposed"])
    frame = assets.schedule(register, 5, convention=convention).frame
    assert (frame["depreciation"] + frame["disposals"]).sum() == pytest.approx(
        register["cost"].sum()
    )
    assert frame["opening"].tolist()[1:] == frame["closing"].tolist()[:-1]
    assert frame["depreciation"].min() >= 0
