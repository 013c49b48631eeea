"""The formulas for assets reproduce the tables of the report of 2016, to the printed digit."""

from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from regwacc import assets
from regwacc.assets import irr, mirr, npv, year_end_value
from regwacc.figures.figure import round_half_up
from tests.regwacc.assets.printed_tables import TABLES


class Table:
    """One printed table, whose `rows` are pairs of a title and its figures."""

    def __init__(self, number):
        lines = (line.strip().split(": ") for line in TABLES[number].strip().splitlines())
        self.rows = [(title, list(map(Decimal, figures.split()))) for title, figures in lines]

    def assert_rows(self, ours, nth=0):
        """Compare each of our rows with the printed one of its title, or the nth such one."""
        for title, values in ours.items():
            printed = [figures for name, figures in self.rows if name == title]
            assert_printed(values, printed[nth], title)


def assert_printed(ours, printed, title=""):
    ours = np.atleast_1d(ours).tolist()
    shown = [
        round_half_up(Decimal(f"{x:.10f}"), -p.as_tuple().exponent)
        for x, p in zip(ours, printed, strict=True)
    ]
    assert shown == printed, title


def one_asset(cost, acquired, life, **options):
    register = pd.DataFrame({"cost": [cost], "acquired": [acquired], "life_years": [life]})
    return assets.schedule(register, 5, **options)


def padded(values, length):
    return [*values, *[0] * (length - len(values))]


@pytest.mark.parametrize(
    ("nth", "depreciation"), [(0, [20_000] * 5), (1, assets.sum_of_years(100_000, 5))]
)
def test_the_npv_is_zero_under_either_depreciation(nth, depreciation):
    frame = assets.charges(depreciation, 5)
    flows = [-100_000, *frame["charge"]]
    Table(1).assert_rows(
        {
            "Opening value": frame["opening"],
            "Depreciation": frame["depreciation"],
            "Allowed return": frame["allowed_return"],
            "Cash flow": flows,
            "NPV": npv(flows, 5),
        },
        nth,
    )


@pytest.mark.parametrize(
    ("number", "day", "base"),
    [(3, date(2016, 6, 25), "closing"), (4, date(2016, 7, 14), "average")],
)
def test_an_asset_bought_on_the_break_even_date_earns_the_wacc(number, day, base):
    found = one_asset(100_000, day, 5, base=base, convention="daily")
    frame, earned, flows = (
        found.frame,
        assets.earnings(found),
        list(assets.dated_flows(found).values()),
    )
    rows = {
        "Depreciation": frame["depreciation"],
        "Opening value": frame["opening"],
        "Closing value": frame["closing"],
        "Allowed return": frame["allowed_return"],
        "Charge": frame["charge"],
        "Monthly charge": frame["charge"] / found.months,
        "Value of monthly charges": flows[1:],
    }
    Table(number).assert_rows({title: padded(row, 7) for title, row in rows.items()})
    Table(number).assert_rows(
        {"Cash flow": padded(flows, 8), "XIRR": earned["xirr_pct"], "XNPV": earned["xnpv"]}
    )
    assert assets.break_even_date(2016, 5, 5, base) == day


def yearly_rows(frame):
    rows = {
        "Investment": frame["investment"],
        "Opening value": frame["opening"],
        "Depreciation": frame["depreciation"],
        "Closing value": frame["closing"],
        "Average value": frame["base"],
        "Allowed return": frame["allowed_return"],
        "Charge": frame["charge"],
        "Monthly charge": frame["charge"] / 12,
    }
    return {title: padded(row, 6) for title, row in rows.items()}


def test_the_return_depends_on_when_the_investment_is_made():
    counted = one_asset(100, 2017, 5, base="average", purchase_in_opening=True)
    Table(5).assert_rows(
        yearly_rows(counted.frame) | {"Value of monthly charges": assets.yearly_flows(counted)[1:]}
    )
    for nth, (found, invested) in enumerate(
        [(counted, "start"), (counted, "end"), (one_asset(100, 2017, 5, base="average"), "end")]
    ):
        earned = assets.earnings(found, invested)
        flows = assets.yearly_flows(found, invested)
        Table(5).assert_rows(
            {"Cash flow": flows, "IRR": earned["irr_pct"], "MIRR": earned["mirr_pct"]}, nth
        )


@pytest.mark.parametrize(
    ("number", "options"), [(6, {}), (7, {"interest_pct": 5}), (9, {"return_while_building": True})]
)
def test_three_ways_to_treat_the_years_of_construction(number, options):
    frame = assets.construction([100 / 3] * 3, 5, 5, rate="twelfth", **options)
    used, table = frame[4:], Table(number)
    earning = frame[1:] if number == 9 else used
    table.assert_rows(
        {
            "Investment": -frame["investment"][:4],
            "Depreciation": used["depreciation"],
            "Opening value": used["opening"],
            "Closing value": used["closing"],
            "Average value": used["base"],
            "Allowed return": earning["allowed_return"],
            "Charge": earning["charge"],
            "Monthly charge": used["charge"] / 12,
            "Value of monthly charges": used["received"],
            "Cash flow": frame["flow"],
            "IRR": irr(frame["flow"]),
            "MIRR": mirr(frame["flow"], 5),
        }
    )
    if number == 7:
        table.assert_rows(
            {
                "Interest": -frame["interest"][1:4],
                "Book value while building": frame["closing"][1:4],
            }
        )


def test_the_return_rises_with_the_capitalised_interest():
    rows = Table(8).rows
    assert len(rows) == 10
    for interest, printed in rows:
        flows = assets.construction([100 / 3] * 3, 5, 5, interest_pct=float(interest))["flow"]
        assert_printed([irr(flows), mirr(flows, 5)], printed)


def test_an_asset_with_a_life_of_three_years():
    found = one_asset(100, 2017, 3, base="average", purchase_in_opening=True)
    flows = padded(assets.yearly_flows(found), 7)
    twelfths = padded(assets.yearly_flows(found, rate="twelfth")[1:], 6)
    Table(10).assert_rows(
        yearly_rows(found.frame)
        | {
            "Value of monthly charges": twelfths,
            "Cash flow": flows,
            "IRR": irr(flows),
            "MIRR": mirr(flows, 5),
        }
    )


def test_the_share_of_replacement_cost_that_depreciation_covers():
    rows = Table(11).rows
    assert len(rows) == 13
    for life, printed in rows:
        assert_printed(
            [assets.replacement_cover(int(life), growth) for growth in range(11)], printed
        )


def test_the_share_that_reinvested_depreciation_covers():
    rows = Table(12).rows
    assert len(rows) == 12
    for life, printed in rows:
        assert_printed(
            [
                assets.replacement_cover(int(life), g, g * k / 2)
                for g in (2, 5)
                for k in range(1, 7)
            ],
            printed,
        )


def test_revaluation_earns_more_than_the_wacc():
    frame = assets.revaluation(100, 5, 5, 5)
    yearly, monthly = ([-100, *frame[name]] for name in ("charge", "received"))
    Table(15).assert_rows(
        {
            "Opening value": frame["opening"],
            "Depreciation": frame["depreciation"],
            "Allowed return": frame["allowed_return"],
            "Charge": frame["charge"],
            "Monthly charge": frame["charge"] / 12,
            "Cash flow, yearly": yearly,
            "Cash flow, monthly": monthly,
            "MIRR, monthly": mirr(monthly, 5),
            "MIRR, yearly": mirr(yearly, 5),
            "NPV, monthly": npv(monthly, 5),
            "NPV, yearly": npv(yearly, 5),
        }
    )


def test_the_horizon_that_was_fitted_to_table_16_fits_all_its_cells():
    rows = Table(16).rows
    ours = {
        (int(g), w): assets.revaluing_company_mirr(w, int(g)) for g, _ in rows for w in range(3, 11)
    }
    assert len(rows) == 21
    for growth, printed in rows:  # a row's cells are those of the highest WACCs
        assert_printed(
            [ours[int(growth), w] for w in range(11 - len(printed), 11)], printed, growth
        )


@pytest.mark.parametrize(
    ("number", "waccs"),
    [(17, [10] * 10), (19, np.linspace(10, 5.5, 10)), (20, np.linspace(5.5, 10, 10))],
)
def test_the_annuity_and_the_ordinary_charge_as_the_wacc_moves(number, waccs):
    frame, table, ordinary = (
        assets.annuity(100, 10, waccs),
        Table(number),
        assets.charges([10] * 10, waccs),
    )
    table.assert_rows(
        {
            "Opening value": ordinary["opening"],
            "Allowed return": ordinary["allowed_return"],
        }
    )
    for name, column in ("ordinary", "ordinary_charge"), ("annuity", "charge"):
        flows = [-100, *frame[column]]
        table.assert_rows(
            {
                f"Charge, {name}": flows,
                f"IRR, {name}": irr(flows),
                f"MIRR, {name}": mirr(flows, 10),
            }
        )
        if number == 17:
            table.assert_rows({f"NPV, {name}": npv(flows, 10)})
        else:
            table.assert_rows(
                {f"PV, {name}": [npv(flows, waccs), *assets.present_values(flows[1:], waccs)[:9]]}
            )


def test_the_annuity_and_the_ordinary_charge_give_profits_of_equal_value():
    frame = assets.annuity(100, 10, 10)
    for nth, column in enumerate(["ordinary_charge", "charge"]):
        profit = frame[column] - 10
        Table(18).assert_rows({"Profit": [npv([0, *profit], 10), *profit]}, nth)


@pytest.mark.parametrize(
    ("number", "options"),
    [(21, {"real": False, "cost_at": "start"}), (22, {}), (23, {"cost_at": "start"})],
)
def test_annuities_on_a_growing_replacement_cost(number, options):
    frame, table = assets.annuity(100, 10, 10, 3, **options), Table(number)
    flows = [-100, *frame["charge"]]
    table.assert_rows(
        {
            "Replacement cost": frame["replacement_cost"],
            "Charge": flows,
            "Real WACC": frame["real_wacc_pct"][0],
        }
    )
    if number == 23:
        flows = [-100, *year_end_value(frame["charge"], 10)]
        table.assert_rows(
            {"Monthly charge": frame["charge"] / 12, "Value of monthly charges": flows[1:]}
        )
    table.assert_rows({"NPV": npv(flows, 10), "IRR": irr(flows), "MIRR": mirr(flows, 10)})


def test_a_switch_to_the_annuity_earns_more_than_the_wacc():
    frame = assets.annuity(100, 10, 10)
    flows = [-100, *assets.switch(frame, 4)]
    Table(24).assert_rows(
        {
            "Cash flow": flows,
            "NPV": frame["switch_npv"][3],
            "IRR": irr(flows),
            "MIRR": mirr(flows, 10),
        }
    )


def test_the_company_model_bears_out_section_3_2():
    def new_equity_share(growth, **options):
        model = assets.company_model(5, 20, growth, **options)
        return (model["new_equity"] / model["investment"]).max()

    assert new_equity_share(2) == 0  # figure 4
    assert 0 < new_equity_share(3) <= 0.10  # figure 5
    assert new_equity_share(3, book_life_years=10) == 0  # figure 7
    model = assets.company_model(5, 20, 10)  # figure 6
    last, flows = model.iloc[-1], model["first_owner_flow"].tolist()
    flows[-1] += last["closing"] * last["first_owner_share_pct"] / 100
    assert round(last["first_owner_share_pct"], 1) == 0.1
    assert mirr(flows, 5) == pytest.approx(5)
