"""The 2016 report's tables, read from the paper itself and matched to the printed digit."""

import re
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from regwacc import assets
from regwacc.assets import irr, mirr, npv, year_end_value
from regwacc.figures.figure import round_half_up
from tests.support import shared

NUMBER = re.compile(r"-?\d[\d ]*(,\d+)?( €|%)?")


class Table:
    """The tab-separated lines from a caption up to the next."""

    def __init__(self, number):
        text = shared("papers/002_b6da199c1037a3c3.txt").read_text("utf-8")
        block = re.search(rf"^Tabel {number}\. .*?(?=^Tabel \d+\. |\Z)", text, re.M | re.S)[0]
        self.lines = [line.split("\t") for line in block.splitlines() if "\t" in line]

    def row(self, title, nth=0):
        cells = [line for line in self.lines if any(cell.startswith(title) for cell in line)][nth]
        return numbers(cells)

    def has(self, rows, nth=0):
        for title, ours in rows.items():
            assert_printed(ours, self.row(title, nth), title)


def numbers(cells):
    return [Decimal(re.sub("[ €%]", "", c).replace(",", ".")) for c in cells if NUMBER.fullmatch(c)]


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
def test_table_1(nth, depreciation):
    frame = assets.charges(depreciation, 5)
    flows = [-100_000, *frame["charge"]]
    Table(1).has(
        {
            "Jääkväärtus": frame["opening"],
            "Kulum": frame["depreciation"],
            "Põhjendatud": frame["allowed_return"],
            "Rahavood": flows,
            "NPV": npv(flows, 5),
        },
        nth,
    )


@pytest.mark.parametrize(
    ("number", "day", "base"),
    [(3, date(2016, 6, 25), "closing"), (4, date(2016, 7, 14), "average")],
)
def test_tables_3_and_4(number, day, base):
    found = one_asset(100_000, day, 5, base=base, convention="daily")
    frame, earned, flows = (
        found.frame,
        assets.earnings(found),
        list(assets.dated_flows(found).values()),
    )
    rows = {
        "Põhivara kulum": frame["depreciation"],
        "Jääkväärtus aasta algul": frame["opening"],
        "Jääkväärtus aasta lõpus": frame["closing"],
        "Põhjendatud": frame["allowed_return"],
        "Kasutustasu": frame["charge"],
        "Kuine": frame["charge"] / found.months,
        "Kuiste": flows[1:],
    }
    Table(number).has({title: padded(row, 7) for title, row in rows.items()})
    Table(number).has(
        {"Rahavood": padded(flows, 8), "XIRR": earned["xirr_pct"], "XNPV": earned["xnpv"]}
    )
    assert assets.break_even_date(2016, 5, 5, base) == day


def yearly_rows(frame):
    rows = {
        "Investeering": frame["investment"],
        "Põhivara perioodi alguses": frame["opening"],
        "Kulum": frame["depreciation"],
        "Põhivara perioodi lõpus": frame["closing"],
        "Põhivara keskmine": frame["base"],
        "Põhjendatud": frame["allowed_return"],
        "Kasutustasu": frame["charge"],
        "Kuine": frame["charge"] / 12,
    }
    return {title: padded(row, 6) for title, row in rows.items()}


def test_table_5_and_the_three_timings_under_it():
    counted = one_asset(100, 2017, 5, base="average", purchase_in_opening=True)
    Table(5).has(
        yearly_rows(counted.frame) | {"Kasutustasu väärtus": assets.yearly_flows(counted)[1:]}
    )
    for nth, (found, invested) in enumerate(
        [(counted, "start"), (counted, "end"), (one_asset(100, 2017, 5, base="average"), "end")]
    ):
        earned = assets.earnings(found, invested)
        flows = assets.yearly_flows(found, invested)
        Table(5).has({"Rahavoog": flows, "IRR": earned["irr_pct"], "MIRR": earned["mirr_pct"]}, nth)


@pytest.mark.parametrize(
    ("number", "options"), [(6, {}), (7, {"interest_pct": 5}), (9, {"return_while_building": True})]
)
def test_tables_6_7_and_9(number, options):
    frame = assets.construction([100 / 3] * 3, 5, 5, rate="twelfth", **options)
    used, table = frame[4:], Table(number)
    earning = frame[1:] if number == 9 else used
    table.has(
        {
            "Investeering": -frame["investment"][:4],
            "Kulum": used["depreciation"],
            "Algväärtus": used["opening"],
            "Lõppväärtus": used["closing"],
            "Keskmine": used["base"],
            "Põhjendatud": earning["allowed_return"],
            "Kasutustasu": earning["charge"],
            "Igakuine": used["charge"] / 12,
            "Kasutustasu väärtus": used["received"],
            "Rahavood": frame["flow"],
            "IRR": irr(frame["flow"]),
            "MIRR": mirr(frame["flow"], 5),
        }
    )
    if number == 7:
        table.has(
            {"Jooksva": -frame["interest"][1:4], "Põhivara bilansiline": frame["closing"][1:4]}
        )


def test_table_8():
    rows = [row for line in Table(8).lines if len(row := numbers(line)) == 3]
    assert len(rows) == 10
    for interest, *printed in rows:
        flows = assets.construction([100 / 3] * 3, 5, 5, interest_pct=float(interest))["flow"]
        assert_printed([irr(flows), mirr(flows, 5)], printed)


def test_table_10():
    found = one_asset(100, 2017, 3, base="average", purchase_in_opening=True)
    flows = padded(assets.yearly_flows(found), 7)
    twelfths = padded(assets.yearly_flows(found, rate="twelfth")[1:], 6)
    Table(10).has(
        yearly_rows(found.frame)
        | {
            "Kasutustasu väärtus": twelfths,
            "Rahavoog": flows,
            "IRR": irr(flows),
            "MIRR": mirr(flows, 5),
        }
    )


def test_table_11():
    rows = [row for line in Table(11).lines if len(row := numbers(line)) == 12]
    assert len(rows) == 13
    for life, *printed in rows:
        assert_printed(
            [assets.replacement_cover(int(life), growth) for growth in range(11)], printed
        )


def test_table_12():
    rows = [row for line in Table(12).lines if len(row := numbers(line)) == 13]
    assert len(rows) == 12
    for life, *printed in rows:
        assert_printed(
            [
                assets.replacement_cover(int(life), g, g * k / 2)
                for g in (2, 5)
                for k in range(1, 7)
            ],
            printed,
        )


def test_table_15():
    frame = assets.revaluation(100, 5, 5, 5)
    yearly, monthly = ([-100, *frame[name]] for name in ("charge", "received"))
    Table(15).has(
        {
            "Põhivara perioodi": frame["opening"],
            "Kulum": frame["depreciation"],
            "Põhjendatud": frame["allowed_return"],
            "Kasutustasu": frame["charge"],
            "Kuine kasutustasu": frame["charge"] / 12,
            "Rahavood (aastaste": yearly,
            "Rahavood (kuiste": monthly,
            "MIRR (kuiste": mirr(monthly, 5),
            "MIRR (aastase": mirr(yearly, 5),
            "NPV (kuiste": npv(monthly, 5),
            "NPV (aastase": npv(yearly, 5),
        }
    )


def test_the_horizon_that_was_fitted_to_table_16_fits_all_its_cells():
    rows = [row for line in Table(16).lines[2:] if (row := numbers(line))]
    ours = {
        (int(g), w): assets.revaluing_company_mirr(w, int(g))
        for g, *_ in rows
        for w in range(3, 11)
    }
    assert len(rows) == 21
    for growth, *printed in rows:  # a row's cells are those of the highest WACCs
        assert_printed([ours[growth, w] for w in range(11 - len(printed), 11)], printed, growth)


@pytest.mark.parametrize(
    ("number", "waccs"),
    [(17, [10] * 10), (19, np.linspace(10, 5.5, 10)), (20, np.linspace(5.5, 10, 10))],
)
def test_tables_17_19_and_20(number, waccs):
    frame, table, ordinary = (
        assets.annuity(100, 10, waccs),
        Table(number),
        assets.charges([10] * 10, waccs),
    )
    table.has(
        {
            "RV maksumus aasta alguses": ordinary["opening"],
            "Põhjendatud": ordinary["allowed_return"],
        }
    )
    for name, column in ("tavameetod", "ordinary_charge"), ("standardannuiteet", "charge"):
        flows = [-100, *frame[column]]
        table.has(
            {
                f"Kasutustasu ({name}": flows,
                f"IRR ({name}": irr(flows),
                f"MIRR ({name}": mirr(flows, 10),
            }
        )
        if number == 17:
            table.has({f"NPV ({name}": npv(flows, 10)})
        else:
            table.has(
                {f"PV ({name}": [npv(flows, waccs), *assets.present_values(flows[1:], waccs)[:9]]}
            )


def test_table_18():
    frame = assets.annuity(100, 10, 10)
    for nth, column in enumerate(["ordinary_charge", "charge"]):
        profit = frame[column] - 10
        Table(18).has({"Kasum": [npv([0, *profit], 10), *profit]}, nth)


@pytest.mark.parametrize(
    ("number", "options"),
    [(21, {"real": False, "cost_at": "start"}), (22, {}), (23, {"cost_at": "start"})],
)
def test_tables_21_to_23(number, options):
    frame, table = assets.annuity(100, 10, 10, 3, **options), Table(number)
    prices = "Vara asendusmaksumus (aasta " + ("lõpus" if number == 22 else "algus")
    flows = [-100, *frame["charge"]]
    table.has(
        {
            prices: frame["replacement_cost"],
            "Kasutustasu": flows,
            "WACC (reaalne": frame["real_wacc_pct"][0],
        }
    )
    if number == 23:
        flows = [-100, *year_end_value(frame["charge"], 10)]
        table.has({"Kuine": frame["charge"] / 12, "Igakuiselt": flows[1:]})
    table.has({"NPV": npv(flows, 10), "IRR": irr(flows), "MIRR": mirr(flows, 10)})


def test_table_24():
    frame = assets.annuity(100, 10, 10)
    flows = [-100, *assets.switch(frame, 4)]
    Table(24).has(
        {
            "Rahavood": flows,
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
